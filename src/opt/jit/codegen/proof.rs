//! The checks, made once, that prove a stretch of a counted loop safe. Each steady index is computed
//! for the first pass and for the last.
//!
//! Results go among the scope's temporaries, even a variable's, so that nothing changes.

use super::Lowering;
use super::numbers::{Integer, Number, VARIABLE};
use crate::lang::vm::memory::{Cell, is_unset};
use crate::opt::jit::counted::{Counted, FIXED, Motion, access};
use crate::opt::jit::uses::{pcs, reads, writes};
use crate::opt::lower::{Op, Pc, temp_bit};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};

/// A loop of fewer passes would not repay the proof.
const FEWEST_PASSES: i64 = 6;
/// The copy looks for an interrupt only between stretches of this many passes.
const MOST_PASSES: i64 = 1 << 16;

/// An access whose index is known to be in range.
#[derive(Clone, Copy)]
pub struct Proven {
    pub motion: Motion,
    /// Its address on the first pass; or, if it moves by 1, when the counter is 0.
    pub base: Value,
}

/// The passes that are proved safe, by the counter's values.
pub struct Stretch {
    pub first: Value,
    pub last: Value,
    pub proven: FxHashMap<Pc, Proven>,
    /// The ops whose own checks hold throughout.
    pub exact: FxHashSet<Pc>,
    /// The fixed variables and elements that indexes come from, as integers.
    pub whole_variables: FxHashMap<Cell, Number>,
    pub fixed_elements: FxHashMap<Pc, Integer>,
}

impl Lowering<'_, '_> {
    /// The variables that the steady ops, the step and the limit start from.
    fn origins(&self, counted: &Counted) -> Vec<Cell> {
        let (program, mut computed) = (self.plan.program, FxHashSet::default());
        let mut origins = vec![counted.counter, counted.step, counted.limit];
        for &(pc, _) in &counted.steady {
            let op = program.ops[pc.index()];
            let operands = match (access(op), op) {
                (Some((_, index)), _) => vec![index],
                (_, Op::Len(..)) => vec![],
                _ => reads(op, program),
            };
            origins.extend(operands.into_iter().filter(|cell| !computed.contains(cell)));
            computed.extend(writes(op));
        }
        origins.retain(|cell| cell.is_variable());
        origins.sort();
        origins.dedup();
        origins
    }

    /// Whether the values that the variables have now suggest that the proof will succeed.
    pub(super) fn is_promising(&self, counted: &Counted) -> bool {
        let sample = |cell: Cell| {
            Some(self.plan.cells[cell.index()]).filter(|&it| temp_bit(cell) == 0 && !is_unset(it))
        };
        let is_short = sample(counted.limit).is_some_and(|limit| {
            !counted.is_downward
                && (1.0..FEWEST_PASSES as f64).contains(&limit)
                && !self.written.contains(&counted.limit)
        });
        !is_short
            && self
                .origins(counted)
                .into_iter()
                .filter_map(sample)
                .all(|value| value.fract() == 0.0)
    }

    fn require_whole(&mut self, number: Number) -> Integer {
        self.as_integer(number).unwrap_or_else(|| {
            let float = self.float(number);
            let (whole, is_same) = self.narrowed(float);
            self.require(is_same);
            whole
        })
    }

    /// Requires an integer to be one that a variable can hold.
    fn require_small(&mut self, value: Value) -> Integer {
        let narrow = self.b.ins().ireduce(types::I32, value);
        let back = self.b.ins().sextend(types::I64, narrow);
        let fits = self.b.ins().icmp(IntCC::Equal, back, value);
        self.require(fits);
        Integer { value, bounds: VARIABLE }
    }

    /// None if the loop has nothing that can be proved.
    pub(super) fn prove(&mut self, counted: &Counted) -> Option<Stretch> {
        self.scope().temps.clear();
        for variable in self.origins(counted) {
            let number = self.number(variable);
            let whole = Number::Integer(self.require_whole(number));
            self.scope().temps.insert(variable, whole);
        }
        let (first, whole_variables) =
            (self.integer(counted.counter)?.value, self.scope().temps.clone());
        let (proven, exact, fixed_elements) = Default::default();
        let mut stretch =
            Stretch { first, last: first, proven, exact, whole_variables, fixed_elements };
        self.indexes(counted, first, counted.before_test.end, &mut stretch)?;
        stretch.last = self.last_pass(counted, first)?;
        let plenty = self.b.ins().iconst(types::I32, 1);
        self.poll(plenty);

        let at_first = self.indexes(counted, first, counted.pass.end, &mut stretch)?;
        let at_last = self.indexes(counted, stretch.last, counted.pass.end, &mut stretch)?;
        for ((pc, motion, from), (.., to)) in at_first.into_iter().zip(at_last) {
            let (array, _) = access(self.plan.program.ops[pc.index()])?;
            self.require_element(array, from);
            if motion != FIXED {
                self.require_element(array, to);
            }
            let position =
                if motion == Motion::By(1) { self.b.ins().isub(from, first) } else { from };
            stretch.proven.insert(pc, Proven { motion, base: self.element(array, position) });
        }
        let may_grow = |pc: Pc| {
            matches!(self.plan.program.ops[pc.index()], Op::Store(..))
                && !stretch.proven.contains_key(&pc)
        };
        let is_sound = !(counted.relies_on_lengths && pcs(&counted.pass).any(may_grow));
        (is_sound && !stretch.proven.is_empty()).then_some(stretch)
    }

    /// The counter's value on the last pass of the stretch.
    fn last_pass(&mut self, counted: &Counted, first: Value) -> Option<Value> {
        let (step, limit) = (self.integer(counted.step)?.value, self.integer(counted.limit)?.value);
        self.require_small(step);
        // Distances are in the direction of travel.
        let stride =
            if counted.is_downward == counted.subtracts { step } else { self.b.ins().ineg(step) };
        let (from, to) = if counted.is_downward { (limit, first) } else { (first, limit) };
        let distance = self.b.ins().isub(to, from);
        let distance = self.b.ins().iadd_imm_s(distance, -i64::from(!counted.is_inclusive));
        let [least, most] =
            [FEWEST_PASSES, MOST_PASSES].map(|passes| self.b.ins().imul_imm_s(stride, passes - 1));
        let is_long = self.b.ins().icmp(IntCC::SignedGreaterThanOrEqual, distance, least);
        self.require(is_long);
        let advances = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThan, stride, 0);
        self.require(advances);

        let mut distance = self.b.ins().smin(distance, most);
        if self.plan.program.constant(counted.step).is_none_or(|step| step.abs() != 1.0) {
            let excess = self.b.ins().urem(distance, stride);
            distance = self.b.ins().isub(distance, excess);
        }
        let mut onward = |from, by| match counted.is_downward {
            true => self.b.ins().isub(from, by),
            false => self.b.ins().iadd(from, by),
        };
        let last = onward(first, distance);
        let after = onward(last, stride);
        self.require_small(after);
        Some(last)
    }

    /// The whole-number indexes that the steady ops before `end` give for one value of the counter.
    fn indexes(
        &mut self,
        counted: &Counted,
        counter: Value,
        end: Pc,
        stretch: &mut Stretch,
    ) -> Option<Vec<(Pc, Motion, Value)>> {
        self.scope()
            .temps
            .insert(counted.counter, Number::Integer(Integer { value: counter, bounds: VARIABLE }));
        let mut indexes = Vec::new();
        for &(pc, motion) in counted.steady.iter().take_while(|&&(pc, _)| pc < end) {
            let op = self.plan.program.ops[pc.index()];
            self.scope().pc = pc;
            let whole = match (access(op), op) {
                (Some((array, index)), _) if counted.fixed_fetches.contains(&pc) => {
                    let known = stretch.fixed_elements.get(&pc).copied();
                    let element = known.or_else(|| self.fixed_element(counted, array, index))?;
                    Some(*stretch.fixed_elements.entry(pc).or_insert(element))
                }
                (Some((_, index)), _) => {
                    indexes.extend(self.integer(index).map(|index| (pc, motion, index.value)));
                    continue;
                }
                (_, Op::Move(_, a)) => self.integer(a),
                _ => self.integer_result(op),
            };
            let result = writes(op)?;
            let whole = whole
                .map(|it| if result.is_variable() { self.require_small(it.value) } else { it });
            stretch.exact.extend(whole.map(|_| pc));
            // Nothing that is computed from a fraction passes for an integer.
            self.scope().temps.insert(result, whole.map_or(Number::Constant(0.5), Number::Integer));
        }
        Some(indexes)
    }

    /// A whole element of an array that the loop does not store into, under any name.
    fn fixed_element(&mut self, counted: &Counted, array: Cell, index: Cell) -> Option<Integer> {
        let (position, zero) = (self.integer(index)?.value, self.word(0));
        self.require_element(array, position);
        for pc in pcs(&counted.pass) {
            if let Op::Store(stored, ..) = self.plan.program.ops[pc.index()] {
                let [one, other] = [array, stored].map(|array| self.element(array, zero));
                let differ = self.b.ins().icmp(IntCC::NotEqual, one, other);
                self.require(differ);
            }
        }
        let address = self.element(array, position);
        let element = self.b.ins().load(types::F64, MemFlagsData::trusted(), address, 0);
        Some(self.require_whole(Number::Float(element)))
    }
}
