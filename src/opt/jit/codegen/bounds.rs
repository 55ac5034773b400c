//! Bounds-check elimination: generates the checks, made once, that show a run of iterations of a
//! [counted loop](CountedLoop) to be safe.
//!
//! Each index that is a linear function of the counter is computed for the first iteration and for
//! the last. If both are in range, so is every one between. The results are kept as temporaries,
//! even those of variables, so that the checks change nothing.

use super::Codegen;
use super::numbers::{Integer, Number, VARIABLE};
use crate::lang::value::is_unset;
use crate::opt::jit::counted::{CountedLoop, INVARIANT, Stride};
use crate::opt::jit::uses::{access, pcs, reads, writes};
use crate::opt::lower::{Op, Pc, Register, temp_bit};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};

/// A loop with fewer iterations would not repay the checks.
const MIN_ITERATIONS: i64 = 6;
/// The most iterations that run without checks at a time. Interrupts are noticed only in between.
const MAX_ITERATIONS: i64 = 1 << 16;

/// An access whose index is known to be in range.
#[derive(Clone, Copy)]
pub struct ProvenAccess {
    pub stride: Stride,
    /// The element's address in the first iteration or, if the stride is 1, for a counter of 0.
    pub base: Value,
}

/// The iterations that have been shown to be safe, from one value of the counter to another.
pub struct SafeRange {
    pub first: Value,
    pub last: Value,
    pub proven: FxHashMap<Pc, ProvenAccess>,
    /// The integer ops that cannot overflow in this range, and so need no checks.
    pub exact: FxHashSet<Pc>,
    /// The loop-invariant variables that the indexes depend on, as integers.
    pub integer_variables: FxHashMap<Register, Number>,
    /// The same for the elements and quotients that these ops give.
    pub invariants: FxHashMap<Pc, Integer>,
}

impl Codegen<'_, '_> {
    /// The variables that the indexes, the step and the limit are computed from.
    fn inputs(&self, counted: &CountedLoop) -> Vec<Register> {
        let (program, mut computed) = (self.plan.program, FxHashSet::default());
        let mut inputs = vec![counted.counter, counted.step, counted.limit];
        for &(pc, _) in &counted.affine_ops {
            let op = program.ops[pc.index()];
            let operands = match (access(op), op) {
                (Some((_, index)), _) => vec![index],
                (_, Op::Len(..)) => vec![],
                _ => reads(op, program),
            };
            inputs.extend(operands.into_iter().filter(|register| !computed.contains(register)));
            computed.extend(writes(op));
        }
        inputs.retain(|register| register.is_variable());
        inputs.sort();
        inputs.dedup();
        inputs
    }

    /// Whether the variables' present values suggest that the checks will pass.
    pub(super) fn looks_provable(&self, counted: &CountedLoop) -> bool {
        let sample = |register: Register| {
            let value = self.plan.registers[register.index()];
            (temp_bit(register) == 0 && !is_unset(value)).then_some(value)
        };
        let is_short = sample(counted.limit).is_some_and(|limit| {
            !counted.is_downward
                && (1.0..MIN_ITERATIONS as f64).contains(&limit)
                && !self.written.contains(&counted.limit)
        });
        !is_short
            && self.inputs(counted).into_iter().filter_map(sample).all(|value| value.fract() == 0.0)
    }

    fn require_integer(&mut self, number: Number) -> Integer {
        self.as_integer(number).unwrap_or_else(|| {
            let float = self.float(number);
            let (integer, is_same) = self.narrowed(float);
            self.require(is_same);
            integer
        })
    }

    /// Exits unless an integer is small enough for a variable to hold.
    fn require_small(&mut self, value: Value) -> Integer {
        let narrow = self.builder.ins().ireduce(types::I32, value);
        let back = self.builder.ins().sextend(types::I64, narrow);
        let fits = self.builder.ins().icmp(IntCC::Equal, back, value);
        self.require(fits);
        Integer { value, bounds: VARIABLE }
    }

    /// Generates the checks. None if they would make no access safe.
    pub(super) fn prove(&mut self, counted: &CountedLoop) -> Option<SafeRange> {
        self.scope().temps.clear();
        for variable in self.inputs(counted) {
            let number = self.number(variable);
            let integer = Number::Integer(self.require_integer(number));
            self.scope().temps.insert(variable, integer);
        }
        let (first, integer_variables) =
            (self.integer(counted.counter)?.value, self.scope().temps.clone());
        let mut range = SafeRange {
            first,
            last: first,
            proven: FxHashMap::default(),
            exact: FxHashSet::default(),
            integer_variables,
            invariants: FxHashMap::default(),
        };
        self.indexes(counted, first, counted.before_test.end, &mut range)?;
        range.last = self.last_iteration(counted, first)?;
        self.poll_interrupt();

        let at_first = self.indexes(counted, first, counted.iteration.end, &mut range)?;
        let at_last = self.indexes(counted, range.last, counted.iteration.end, &mut range)?;
        for ((pc, stride, from), (.., to)) in at_first.into_iter().zip(at_last) {
            let (array, _) = access(self.plan.program.ops[pc.index()])?;
            self.require_element(array, from);
            if stride != INVARIANT {
                self.require_element(array, to);
            }
            let position =
                if stride == Stride::By(1) { self.builder.ins().isub(from, first) } else { from };
            range.proven.insert(pc, ProvenAccess { stride, base: self.element(array, position) });
        }
        let may_grow = |pc: Pc| {
            matches!(self.plan.program.ops[pc.index()], Op::Store(..))
                && !range.proven.contains_key(&pc)
        };
        let is_sound = !(counted.relies_on_lengths && pcs(&counted.iteration).any(may_grow));
        (is_sound && !range.proven.is_empty()).then_some(range)
    }

    /// The counter's value in the last iteration of the range.
    fn last_iteration(&mut self, counted: &CountedLoop, first: Value) -> Option<Value> {
        let (step, limit) = (self.integer(counted.step)?.value, self.integer(counted.limit)?.value);
        self.require_small(step);
        // Distances are in the direction of travel.
        let stride = if counted.is_downward == counted.subtracts {
            step
        } else {
            self.builder.ins().ineg(step)
        };
        let (from, to) = if counted.is_downward { (limit, first) } else { (first, limit) };
        let distance = self.builder.ins().isub(to, from);
        let distance = self.builder.ins().iadd_imm_s(distance, -i64::from(!counted.is_inclusive));
        let [least, most] = [MIN_ITERATIONS, MAX_ITERATIONS]
            .map(|iterations| self.builder.ins().imul_imm_s(stride, iterations - 1));
        let is_long = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, distance, least);
        self.require(is_long);
        let advances = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, stride, 0);
        self.require(advances);

        let mut distance = self.builder.ins().smin(distance, most);
        if self.plan.program.constant(counted.step).is_none_or(|step| step.abs() != 1.0) {
            let excess = self.builder.ins().urem(distance, stride);
            distance = self.builder.ins().isub(distance, excess);
        }
        let mut onward = |from, by| {
            if counted.is_downward {
                self.builder.ins().isub(from, by)
            } else {
                self.builder.ins().iadd(from, by)
            }
        };
        let last = onward(first, distance);
        let after_last = onward(last, stride);
        self.require_small(after_last);
        Some(last)
    }

    /// Generates the affine ops before `end` for one value of the counter. Gives each access whose
    /// index comes out as an integer, with its stride and that index.
    fn indexes(
        &mut self,
        counted: &CountedLoop,
        counter: Value,
        end: Pc,
        range: &mut SafeRange,
    ) -> Option<Vec<(Pc, Stride, Value)>> {
        self.scope()
            .temps
            .insert(counted.counter, Number::Integer(Integer { value: counter, bounds: VARIABLE }));
        let mut indexes = Vec::new();
        for &(pc, stride) in counted.affine_ops.iter().take_while(|&&(pc, _)| pc < end) {
            let op = self.plan.program.ops[pc.index()];
            self.scope().pc = pc;
            let integer = match (access(op), op) {
                (Some((array, index)), _) if counted.invariant_fetches.contains(&pc) => {
                    let known = range.invariants.get(&pc).copied();
                    let element =
                        known.or_else(|| self.invariant_element(counted, array, index))?;
                    Some(*range.invariants.entry(pc).or_insert(element))
                }
                (Some((_, index)), _) => {
                    indexes.extend(self.integer(index).map(|index| (pc, stride, index.value)));
                    continue;
                }
                (_, Op::Move(_, a)) => self.integer(a),
                (_, Op::Div(_, a, b) | Op::Mul(_, a, b))
                    if stride == INVARIANT && self.is_quotient(op, a, b) =>
                {
                    let quotient = self.computation(op)?;
                    let quotient = self.require_integer(quotient);
                    Some(*range.invariants.entry(pc).or_insert(quotient))
                }
                _ => self.integer_result(op),
            };
            let result = writes(op)?;
            let integer = integer.map(|integer| {
                if result.is_variable() { self.require_small(integer.value) } else { integer }
            });
            if integer.is_some() {
                range.exact.insert(pc);
            }
            // Any other result is recorded as 0.5, so that nothing computed from it counts as an
            // integer.
            self.scope()
                .temps
                .insert(result, integer.map_or(Number::Constant(0.5), Number::Integer));
        }
        Some(indexes)
    }

    /// Whether an op divides an integer, as in `i < n/2`. Lowering turns a division by a power of
    /// two into a multiplication.
    fn is_quotient(&mut self, op: Op, a: Register, b: Register) -> bool {
        let divides = match op {
            Op::Div(..) => self.integer(b).is_some(),
            _ => self.plan.program.constant(b).is_some_and(|factor| factor.fract() != 0.0),
        };
        divides && self.integer(a).is_some()
    }

    /// Fetches an element that must be an integer, from an array that the loop must not store into
    /// under any name.
    fn invariant_element(
        &mut self,
        counted: &CountedLoop,
        array: Register,
        index: Register,
    ) -> Option<Integer> {
        let position = self.integer(index)?.value;
        self.require_element(array, position);
        for stored in counted.stored_arrays(self.plan.program) {
            self.require_distinct(array, stored);
        }
        let address = self.element(array, position);
        let element = self.builder.ins().load(types::F64, MemFlagsData::trusted(), address, 0);
        Some(self.require_integer(Number::Float(element)))
    }
}
