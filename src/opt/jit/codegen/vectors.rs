//! Two passes of a counted loop at once, where each only computes elements from elements. Each lane
//! does just what one pass would, so the bits are the same.

use super::Lowering;
use super::numbers::Number;
use super::proof::Stretch;
use crate::lang::vm::memory::Cell;
use crate::opt::jit::counted::{Counted, FIXED, Motion};
use crate::opt::jit::uses::{pcs, writes};
use crate::opt::lower::{Op, Pc, temp_bit};
use crate::stdlib::Native;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};

const LANES: i64 = 2;
/// A pass of up to so many ops is written out this many times, and a longer one twice.
const SHORT_PASS: (usize, i64) = (8, 4);
const ELEMENT_BYTES: i64 = size_of::<f64>() as i64;

impl Lowering<'_, '_> {
    /// Does most of the stretch, if it can. Then it goes to `rest`, or with nothing left to `again`.
    pub(super) fn paired_passes(
        &mut self,
        counted: &Counted,
        stretch: &Stretch,
        rest: Block,
        again: Block,
    ) {
        if !self.can_pair(counted, stretch) {
            self.b.ins().jump(rest, &[stretch.first.into()]);
            return;
        }
        let copies = if pcs(&counted.pass).count() <= SHORT_PASS.0 { SHORT_PASS.1 } else { 2 };
        let [top, done, overlap] = [(); 3].map(|()| self.b.create_block());
        let last_start = self.b.ins().iadd_imm_s(stretch.last, 1 - copies * LANES);
        let mut singly = vec![(overlap, stretch.first)];
        self.exit = Some(overlap);
        let is_long = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, stretch.first, last_start);
        self.require(is_long);
        self.require_apart(counted, stretch);
        self.b.ins().jump(top, &[stretch.first.into()]);

        let first = self.b.append_block_param(top, types::I64);
        self.b.switch_to_block(top);
        for ahead in (0..copies).map(|copy| copy * LANES) {
            let (counter, failed) = (self.b.ins().iadd_imm_s(first, ahead), self.cold_block());
            singly.push((failed, counter));
            self.exit = Some(failed);
            self.set_counter(counted, counter);
            self.pair(counted, stretch, first, ahead);
        }
        let next = self.b.ins().iadd_imm_s(first, copies * LANES);
        let has_more = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, next, last_start);
        self.b.ins().brif(has_more, top, &[next.into()], done, &[]);

        self.b.switch_to_block(done);
        self.set_counter(counted, next);
        let has_rest = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, next, stretch.last);
        self.b.ins().brif(has_rest, rest, &[next.into()], again, &[]);
        for (block, counter) in singly {
            self.b.switch_to_block(block);
            self.b.ins().jump(rest, &[counter.into()]);
        }
    }

    /// An op that can fail must come before any store, so that the pair can be left to single passes.
    fn can_pair(&self, counted: &Counted, stretch: &Stretch) -> bool {
        let (program, mut has_stored) = (self.plan.program, false);
        let mut suits = |pc: Pc| {
            let (op, motion) =
                (program.ops[pc.index()], stretch.proven.get(&pc).map(|it| it.motion));
            has_stored |= matches!(op, Op::Store(..));
            let suits = match op {
                _ if stretch.fixed_elements.contains_key(&pc) => true,
                Op::Store(..) => motion == Some(Motion::By(1)),
                Op::Fetch(..) | Op::FetchOrZero(..) => {
                    matches!(motion, Some(FIXED | Motion::By(1)))
                }
                Op::Move(..) | Op::Add(..) | Op::Sub(..) | Op::Mul(..) | Op::Negate(..) => true,
                Op::Div(_, _, b) => !has_stored || program.constant(b).is_some_and(|it| it != 0.0),
                Op::Square(..) => !has_stored,
                Op::Unary(_, _, function) => match program.unaries[function as usize].row.native {
                    Native::Sqrt => !has_stored,
                    native => native == Native::Abs,
                },
                _ => false,
            };
            suits && writes(op).is_none_or(|result| temp_bit(result) != 0)
        };
        let rises_by_one = !counted.is_downward
            && !counted.subtracts
            && program.constant(counted.step) == Some(1.0);
        rises_by_one
            && counted.stepping.next() == counted.pass.end
            && pcs(&(counted.pass.start..counted.stepping)).all(&mut suits)
    }

    /// One lane must not touch what the other stores, under whatever name.
    fn require_apart(&mut self, counted: &Counted, stretch: &Stretch) {
        let mut compared = FxHashSet::default();
        let accesses = Vec::from_iter(
            pcs(&counted.pass).filter_map(|pc| Some((pc, *stretch.proven.get(&pc)?))),
        );
        for &(_, store) in accesses
            .iter()
            .filter(|(pc, _)| matches!(self.plan.program.ops[pc.index()], Op::Store(..)))
        {
            for &(_, other) in accesses.iter().filter(|(_, other)| {
                compared.insert([store.base, other.base])
                    && !compared.contains(&[other.base, store.base])
            }) {
                let gap = self.b.ins().isub(other.base, store.base);
                let is_apart = if other.motion == FIXED {
                    let counter = self.b.ins().sshr_imm_u(gap, i64::from(ELEMENT_BYTES.ilog2()));
                    let [it, last] =
                        [counter, stretch.last].map(|it| self.b.ins().isub(it, stretch.first));
                    self.b.ins().icmp(IntCC::UnsignedGreaterThan, it, last)
                } else {
                    // Only a gap of one element, either way, comes to 0.
                    let shifted = self.b.ins().iadd_imm_s(gap, ELEMENT_BYTES);
                    self.b.ins().band_imm_s(shifted, !(2 * ELEMENT_BYTES))
                };
                self.require(is_apart);
            }
        }
    }

    /// The passes for `counter + ahead` and the next.
    fn pair(&mut self, counted: &Counted, stretch: &Stretch, counter: Value, ahead: i64) {
        let (flags, offset) = (MemFlagsData::new().with_notrap(), (ahead * ELEMENT_BYTES) as i32);
        let mut lanes = FxHashMap::default();
        for pc in pcs(&(counted.pass.start..counted.stepping)) {
            let (op, proven) =
                (self.plan.program.ops[pc.index()], stretch.proven.get(&pc).copied());
            let address = proven.and_then(|proven| self.proven_address(proven, counter));
            let of = |this: &mut Self, cell| this.in_lanes(cell, &lanes, counted);
            let result = match (op, address) {
                _ if let Some(&element) = stretch.fixed_elements.get(&pc) => {
                    let element = self.float(Number::Integer(element));
                    self.b.ins().splat(types::F64X2, element)
                }
                (Op::Store(.., value), Some(address)) => {
                    let value = of(self, value);
                    self.b.ins().store(flags, value, address, offset);
                    continue;
                }
                (_, Some(address)) if proven.is_some_and(|it| it.motion == FIXED) => {
                    let element = self.b.ins().load(types::F64, flags, address, 0);
                    self.b.ins().splat(types::F64X2, element)
                }
                (_, Some(address)) => self.b.ins().load(types::F64X2, flags, address, offset),
                (Op::Add(_, a, b) | Op::Sub(_, a, b) | Op::Mul(_, a, b) | Op::Div(_, a, b), _) => {
                    let (is_constant, a, b) = (
                        self.plan.program.constant(b).is_some_and(|it| it != 0.0),
                        of(self, a),
                        of(self, b),
                    );
                    match op {
                        Op::Add(..) => self.b.ins().fadd(a, b),
                        Op::Sub(..) => self.b.ins().fsub(a, b),
                        Op::Mul(..) => self.b.ins().fmul(a, b),
                        _ => {
                            if !is_constant {
                                self.require_lanes(b, FloatCC::NotEqual);
                            }
                            self.b.ins().fdiv(a, b)
                        }
                    }
                }
                (Op::Move(_, a) | Op::Negate(_, a) | Op::Square(_, a) | Op::Unary(_, a, _), _) => {
                    let a = of(self, a);
                    self.unary_lanes(op, a)
                }
                _ => unreachable!("`can_pair` allows no other op"),
            };
            lanes.extend(writes(op).map(|cell| (cell, result)));
        }
    }

    fn unary_lanes(&mut self, op: Op, a: Value) -> Value {
        match op {
            Op::Negate(..) => self.b.ins().fneg(a),
            Op::Square(..) => {
                let square = self.b.ins().fmul(a, a);
                let zero_or_nan = self.b.ins().fsub(square, square);
                self.require_lanes(zero_or_nan, FloatCC::Equal);
                square
            }
            Op::Unary(_, _, function)
                if self.plan.program.unaries[function as usize].row.native == Native::Sqrt =>
            {
                self.require_lanes(a, FloatCC::GreaterThanOrEqual);
                self.b.ins().sqrt(a)
            }
            Op::Unary(..) => self.b.ins().fabs(a),
            _ => a,
        }
    }

    fn in_lanes(&mut self, cell: Cell, lanes: &FxHashMap<Cell, Value>, counted: &Counted) -> Value {
        if let Some(&both) = lanes.get(&cell) {
            return both;
        }
        let one = self.get(cell);
        let both = self.b.ins().splat(types::F64X2, one);
        if cell != counted.counter {
            return both;
        }
        let steps = self
            .b
            .func
            .dfg
            .constants
            .insert([0f64, 1.0].map(f64::to_le_bytes).as_flattened().into());
        let steps = self.b.ins().vconst(types::F64X2, steps);
        self.b.ins().fadd(both, steps)
    }

    /// Both lanes must stand in this relation to 0.
    fn require_lanes(&mut self, values: Value, relation: FloatCC) {
        let zero = self.b.ins().f64const(0.0);
        let zeros = self.b.ins().splat(types::F64X2, zero);
        let each = self.b.ins().fcmp(relation, values, zeros);
        let both = self.b.ins().vall_true(each);
        self.require(both);
    }
}
