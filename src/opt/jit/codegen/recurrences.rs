//! Recurrences: loops such as `y[i] = y[i-1] + x[i]`, which fetch what the iteration before stored.
//!
//! A float takes about ten cycles to go through memory, and each iteration would wait for that. So
//! the unchecked copy of the loop also carries the element in a processor register.

use super::Codegen;
use super::bounds::SafeRange;
use super::numbers::Number;
use crate::opt::jit::counted::{CountedLoop, Stride};
use crate::opt::jit::uses::{access, pcs, reads, writes};
use crate::opt::lower::{Op, Pc, Program, Register};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;
use rustc_hash::FxHashMap;

/// Made-up values are multiples of this. That keeps them further apart than a likely step, and yet
/// small enough for a product of several to be exact.
const SAMPLE_SPACING: f64 = 100.0;

pub struct Recurrence {
    /// All of the loop's stores into one array. They have the same index.
    stores: Vec<Pc>,
    /// The fetches of the element that `stores` wrote in the iteration before.
    fetches: Vec<Pc>,
    /// The value of that element.
    previous: Variable,
    /// The value of the element that this iteration stores.
    current: Variable,
}

impl Codegen<'_, '_> {
    /// Finds the loop's recurrences, and generates the checks that make it safe to carry them.
    pub(super) fn recurrences(
        &mut self,
        counted: &CountedLoop,
        range: &SafeRange,
    ) -> Vec<Recurrence> {
        let program = self.plan.program;
        let Some(step) = program.constant(counted.step) else { return Vec::new() };
        let step = if counted.subtracts { -step } else { step };
        let mut samples = sample_indexes(counted, program);
        samples.retain(|pc, _| {
            range.proven.get(pc).is_some_and(|access| access.stride == Stride::By(1))
        });

        let mut recurrences = Vec::new();
        for array in counted.stored_arrays(program) {
            let (stores, mut fetches): (Vec<Pc>, Vec<Pc>) = pcs(&counted.iteration)
                .filter(|pc| access(program.ops[pc.index()]).is_some_and(|(used, _)| used == array))
                .partition(|pc| matches!(program.ops[pc.index()], Op::Store(..)));
            let Some(&index) = samples.get(&stores[0]) else { continue };
            fetches.retain(|pc| samples.get(pc) == Some(&(index - step)));
            if fetches.is_empty() || stores.iter().any(|pc| samples.get(pc) != Some(&index)) {
                continue;
            }

            let store_base = range.proven[&stores[0]].base;
            let fetch_base =
                self.builder.ins().iadd_imm_s(store_base, -(step as i64) * size_of::<f64>() as i64);
            for (accesses, base) in [(&stores, store_base), (&fetches, fetch_base)] {
                for pc in accesses {
                    let is_same =
                        self.builder.ins().icmp(IntCC::Equal, range.proven[pc].base, base);
                    self.require(is_same);
                }
            }
            for other in counted.stored_arrays(program) {
                if other != array {
                    self.require_distinct(array, other);
                }
            }
            let previous = self.builder.declare_var(types::F64);
            let current = self.builder.declare_var(types::F64);
            // The first iteration's `advance` moves this into `previous`.
            self.load_element(current, fetch_base, range.first);
            recurrences.push(Recurrence { stores, fetches, previous, current });
        }
        recurrences
    }

    /// Generates the start of an iteration. It loads `current`, in case the iteration skips the store.
    pub(super) fn advance(&mut self, recurrence: &Recurrence, range: &SafeRange, counter: Value) {
        let last_stored = self.builder.use_var(recurrence.current);
        self.builder.def_var(recurrence.previous, last_stored);
        self.load_element(recurrence.current, range.proven[&recurrence.stores[0]].base, counter);
    }

    fn load_element(&mut self, variable: Variable, base: Value, counter: Value) {
        let address = self.offset_by(base, counter);
        let element = self.builder.ins().load(types::F64, MemFlagsData::trusted(), address, 0);
        self.builder.def_var(variable, element);
    }

    /// Generates the current op's part in a recurrence, and tells whether that replaces the op.
    pub(super) fn carry(&mut self, recurrence: &Recurrence, op: Op) -> bool {
        let pc = self.scope().pc;
        match op {
            Op::Store(.., value) if recurrence.stores.contains(&pc) => {
                let value = self.get(value);
                self.builder.def_var(recurrence.current, value);
                false
            }
            Op::Fetch(result, ..) | Op::FetchOrZero(result, ..)
                if recurrence.fetches.contains(&pc) =>
            {
                let element = self.builder.use_var(recurrence.previous);
                self.set(result, Number::Float(element));
                true
            }
            _ => false,
        }
    }
}

/// Computes the index of each affine access from made-up values, to guess which indexes differ by
/// the loop's step. The generated checks catch a wrong guess.
fn sample_indexes(counted: &CountedLoop, program: &Program) -> FxHashMap<Pc, f64> {
    let (mut values, mut indexes) = (FxHashMap::default(), FxHashMap::default());
    for &(pc, _) in &counted.affine_ops {
        let op = program.ops[pc.index()];
        for register in reads(op, program) {
            let made_up = SAMPLE_SPACING * (values.len() + 1) as f64;
            values.entry(register).or_insert(program.constant(register).unwrap_or(made_up));
        }
        let value_of = |register: Register| values[&register];
        if let Some((_, index)) = access(op) {
            indexes.insert(pc, value_of(index));
        }
        let result = match op {
            Op::Move(_, a) => value_of(a),
            Op::Add(_, a, b) => value_of(a) + value_of(b),
            Op::Sub(_, a, b) => value_of(a) - value_of(b),
            Op::Mul(_, a, b) => value_of(a) * value_of(b),
            _ => SAMPLE_SPACING / 2.0,
        };
        if let Some(register) = writes(op) {
            values.insert(register, result);
        }
    }
    indexes
}
