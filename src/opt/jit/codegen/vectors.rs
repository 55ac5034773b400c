//! Vectorisation: runs two iterations of a counted loop at once, if each only computes elements
//! from elements. Each SIMD lane does just what one iteration would, so the bits are the same.

use super::Codegen;
use super::bounds::SafeRange;
use super::numbers::Number;
use crate::opt::jit::counted::{CountedLoop, INVARIANT, Stride};
use crate::opt::jit::intrinsic::Intrinsic;
use crate::opt::jit::runtime::RuntimeContext;
use crate::opt::jit::uses::{pcs, writes};
use crate::opt::lower::{Op, Pc, Register, temp_bit};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::offset_of;

const LANES: i64 = 2;
/// A loop of up to this many ops is unrolled four times, and a longer one twice.
const SHORT_BODY: usize = 8;
const ELEMENT_BYTES: i64 = size_of::<f64>() as i64;

impl Codegen<'_, '_> {
    /// Generates a vector loop for most of the range. That goes on to `rest`, the scalar
    /// loop, or to `again` if no iteration is left.
    pub(super) fn vectorize(
        &mut self,
        counted: &CountedLoop,
        range: &SafeRange,
        rest: Block,
        again: Block,
    ) {
        let copies = if pcs(&counted.iteration).count() <= SHORT_BODY { 4 } else { 2 };
        let [top, done, overlap] = [(); 3].map(|()| self.builder.create_block());
        let last_start = self.builder.ins().iadd_imm_s(range.last, 1 - copies * LANES);
        // The blocks that give up and go on in the scalar loop, each with the counter's value
        // there.
        let mut singly = vec![(overlap, range.first)];
        self.exit = Some(overlap);
        let is_long =
            self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, range.first, last_start);
        self.require(is_long);
        self.require_apart(counted, range);
        self.set_flag(offset_of!(RuntimeContext, has_run_vectors));
        self.builder.ins().jump(top, &[range.first.into()]);

        let first = self.builder.append_block_param(top, types::I64);
        self.builder.switch_to_block(top);
        for ahead in (0..copies).map(|copy| copy * LANES) {
            let (counter, failed) =
                (self.builder.ins().iadd_imm_s(first, ahead), self.cold_block());
            singly.push((failed, counter));
            self.exit = Some(failed);
            self.set_counter(counted, counter);
            self.vector_iteration(counted, range, first, ahead);
        }
        let next = self.builder.ins().iadd_imm_s(first, copies * LANES);
        let has_more = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, next, last_start);
        self.builder.ins().brif(has_more, top, &[next.into()], done, &[]);

        self.builder.switch_to_block(done);
        self.set_counter(counted, next);
        let has_rest = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, next, range.last);
        self.builder.ins().brif(has_rest, rest, &[next.into()], again, &[]);
        for (block, counter) in singly {
            self.builder.switch_to_block(block);
            self.builder.ins().jump(rest, &[counter.into()]);
        }
    }

    /// Whether every op has a vector form. An op that can fail must also come before any store, so
    /// that the scalar loop can redo both iterations.
    pub(super) fn can_vectorize(&self, counted: &CountedLoop, range: &SafeRange) -> bool {
        let (program, mut has_stored) = (self.plan.program, false);
        let mut suits = |pc: Pc| {
            let op = program.ops[pc.index()];
            let stride = range.proven.get(&pc).map(|access| access.stride);
            has_stored |= matches!(op, Op::Store(..));
            let suits = match op {
                _ if range.invariants.contains_key(&pc) => true,
                Op::Store(..) => stride == Some(Stride::By(1)),
                Op::Fetch(..) | Op::FetchOrZero(..) => {
                    matches!(stride, Some(INVARIANT | Stride::By(1)))
                }
                Op::Move(..) | Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Negate(..) => true,
                Op::Div(_, _, b) => {
                    !has_stored || program.constant(b).is_some_and(|divisor| divisor != 0.0)
                }
                Op::Square(..) => !has_stored,
                Op::Unary(_, _, function) => {
                    match Intrinsic::of(program.unaries[function as usize].row) {
                        Intrinsic::Sqrt => !has_stored,
                        intrinsic => intrinsic == Intrinsic::Abs,
                    }
                }
                _ => false,
            };
            suits && writes(op).is_none_or(|result| temp_bit(result) != 0)
        };
        let rises_by_one = !counted.is_downward
            && !counted.subtracts
            && program.constant(counted.step) == Some(1.0);
        rises_by_one
            && counted.increment.next() == counted.iteration.end
            && pcs(&(counted.iteration.start..counted.increment)).all(&mut suits)
    }

    /// Exits if one lane could touch an element that the other stores, under whatever name.
    fn require_apart(&mut self, counted: &CountedLoop, range: &SafeRange) {
        let mut compared = FxHashSet::default();
        let accesses = Vec::from_iter(
            pcs(&counted.iteration).filter_map(|pc| Some((pc, *range.proven.get(&pc)?))),
        );
        for &(_, store) in accesses
            .iter()
            .filter(|(pc, _)| matches!(self.plan.program.ops[pc.index()], Op::Store(..)))
        {
            for &(_, other) in accesses.iter().filter(|(_, other)| {
                compared.insert([store.base, other.base])
                    && !compared.contains(&[other.base, store.base])
            }) {
                let gap = self.builder.ins().isub(other.base, store.base);
                let is_apart = if other.stride == INVARIANT {
                    let counter =
                        self.builder.ins().sshr_imm_u(gap, i64::from(ELEMENT_BYTES.ilog2()));
                    let [offset, last] = [counter, range.last]
                        .map(|value| self.builder.ins().isub(value, range.first));
                    self.builder.ins().icmp(IntCC::UnsignedGreaterThan, offset, last)
                } else {
                    // This comes to 0 only for a gap of one element, in either direction.
                    let shifted = self.builder.ins().iadd_imm_s(gap, ELEMENT_BYTES);
                    self.builder.ins().band_imm_s(shifted, !(2 * ELEMENT_BYTES))
                };
                self.require(is_apart);
            }
        }
    }

    /// Generates the iteration for `counter + ahead` and the one after it.
    fn vector_iteration(
        &mut self,
        counted: &CountedLoop,
        range: &SafeRange,
        counter: Value,
        ahead: i64,
    ) {
        let (flags, offset) = (MemFlagsData::new().with_notrap(), (ahead * ELEMENT_BYTES) as i32);
        let mut lanes = FxHashMap::default();
        for pc in pcs(&(counted.iteration.start..counted.increment)) {
            let (op, proven) = (self.plan.program.ops[pc.index()], range.proven.get(&pc).copied());
            let address = proven.and_then(|proven| self.proven_address(proven, counter));
            let of = |this: &mut Self, register| this.in_lanes(register, &lanes, counted);
            let result = match (op, address) {
                _ if let Some(&element) = range.invariants.get(&pc) => {
                    let element = self.float(Number::Integer(element));
                    self.builder.ins().splat(types::F64X2, element)
                }
                (Op::Store(.., value), Some(address)) => {
                    let value = of(self, value);
                    self.builder.ins().store(flags, value, address, offset);
                    continue;
                }
                (_, Some(address)) if proven.is_some_and(|access| access.stride == INVARIANT) => {
                    let element = self.builder.ins().load(types::F64, flags, address, 0);
                    self.builder.ins().splat(types::F64X2, element)
                }
                (_, Some(address)) => self.builder.ins().load(types::F64X2, flags, address, offset),
                (Op::Add(_, a, b) | Op::Sub(_, a, b) | Op::Mul(_, a, b) | Op::Div(_, a, b), _) => {
                    let is_constant =
                        self.plan.program.constant(b).is_some_and(|divisor| divisor != 0.0);
                    let (a, b) = (of(self, a), of(self, b));
                    match op {
                        Op::Add(..) => self.builder.ins().fadd(a, b),
                        Op::Sub(..) => self.builder.ins().fsub(a, b),
                        Op::Mul(..) => self.builder.ins().fmul(a, b),
                        _ => {
                            if !is_constant {
                                self.require_lanes(b, FloatCC::NotEqual);
                            }
                            self.builder.ins().fdiv(a, b)
                        }
                    }
                }
                (Op::Move(_, a) | Op::Negate(_, a) | Op::Square(_, a) | Op::Unary(_, a, _), _) => {
                    let a = of(self, a);
                    self.unary_lanes(op, a)
                }
                _ => unreachable!("`can_vectorize` allows no other op"),
            };
            if let Some(register) = writes(op) {
                lanes.insert(register, result);
            }
        }
    }

    fn unary_lanes(&mut self, op: Op, a: Value) -> Value {
        match op {
            Op::Negate(..) => self.builder.ins().fneg(a),
            Op::Square(..) => {
                let square = self.builder.ins().fmul(a, a);
                let zero_or_nan = self.builder.ins().fsub(square, square);
                self.require_lanes(zero_or_nan, FloatCC::Equal);
                square
            }
            Op::Unary(_, _, function)
                if Intrinsic::of(self.plan.program.unaries[function as usize].row)
                    == Intrinsic::Sqrt =>
            {
                self.require_lanes(a, FloatCC::GreaterThanOrEqual);
                self.builder.ins().sqrt(a)
            }
            Op::Unary(..) => self.builder.ins().fabs(a),
            _ => a,
        }
    }

    /// A register's value in both lanes. `lanes` has those that this iteration has computed.
    fn in_lanes(
        &mut self,
        register: Register,
        lanes: &FxHashMap<Register, Value>,
        counted: &CountedLoop,
    ) -> Value {
        if let Some(&both) = lanes.get(&register) {
            return both;
        }
        let one = self.get(register);
        let both = self.builder.ins().splat(types::F64X2, one);
        if register != counted.counter {
            return both;
        }
        let steps = self
            .builder
            .func
            .dfg
            .constants
            .insert([0f64, 1.0].map(f64::to_le_bytes).as_flattened().into());
        let steps = self.builder.ins().vconst(types::F64X2, steps);
        self.builder.ins().fadd(both, steps)
    }

    /// Exits unless both lanes stand in this relation to 0.
    fn require_lanes(&mut self, values: Value, relation: FloatCC) {
        let zero = self.builder.ins().f64const(0.0);
        let zeros = self.builder.ins().splat(types::F64X2, zero);
        let each = self.builder.ins().fcmp(relation, values, zeros);
        let both = self.builder.ins().vall_true(each);
        self.require(both);
    }
}
