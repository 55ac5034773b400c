//! Recurrences: loops such as `y[i] = y[i-1] + x[i]`, which fetch what the iteration before stored.
//!
//! A float takes about ten cycles to go through memory, and each iteration would wait for that. So
//! the unchecked copy of the loop also carries the element in a processor register.

use super::Codegen;
use super::bounds::SafeRange;
use super::numbers::Number;
use crate::opt::jit::counted::{CountedLoop, Stride};
use crate::opt::jit::uses::{access, pcs, writes};
use crate::opt::lower::{Op, Pc, Program, Register};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;
use rustc_hash::FxHashMap;

pub struct Recurrence {
    /// All of the loop's stores into one array. They have the same index.
    stores: Vec<Pc>,
    /// The fetches of the element that those stored in the iteration before.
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

            let stored = range.proven[&stores[0]].base;
            let fetched =
                self.builder.ins().iadd_imm_s(stored, -(step as i64) * size_of::<f64>() as i64);
            for (accesses, base) in [(&stores, stored), (&fetches, fetched)] {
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
            let [previous, current] = [(); 2].map(|()| self.builder.declare_var(types::F64));
            self.load_element(current, fetched, range.first);
            recurrences.push(Recurrence { stores, fetches, previous, current });
        }
        recurrences
    }

    /// Generates the start of an iteration, which may turn out to store nothing.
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

/// The index of each affine access if the variables had arbitrary values. Two indexes that differ
/// by 1 for those almost certainly always do, and the generated checks make sure of it.
fn sample_indexes(counted: &CountedLoop, program: &Program) -> FxHashMap<Pc, f64> {
    let (mut values, mut indexes) = (FxHashMap::default(), FxHashMap::default());
    for &(pc, _) in &counted.affine_ops {
        let op = program.ops[pc.index()];
        let of = |register: Register| {
            let known = program.constant(register).or(values.get(&register).copied());
            known.unwrap_or(f64::from(register.0) * 97.0)
        };
        if let Some((_, index)) = access(op) {
            indexes.insert(pc, of(index));
        }
        let result = match op {
            Op::Move(_, a) => of(a),
            Op::Add(_, a, b) => of(a) + of(b),
            Op::Sub(_, a, b) => of(a) - of(b),
            Op::Mul(_, a, b) => of(a) * of(b),
            _ => 1009.0,
        };
        if let Some(register) = writes(op) {
            values.insert(register, result);
        }
    }
    indexes
}
