//! Ops that compute a number. Each gives the same bits as the VM, or exits.

use super::Lowering;
use crate::fuse::{Op, Relation, Test};
use crate::jit::runtime::{self, Context};
use crate::math;
use crate::memory::{Cell, INDEX_BIAS};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value, types};
use std::mem::offset_of;

impl Lowering<'_, '_> {
    /// The op's result and the cell for it, or None if this is not such an op.
    pub(super) fn computation(&mut self, op: Op) -> Option<(Cell, Value)> {
        Some(match op {
            Op::Move(to, a) => (to, self.get(a)),
            Op::OrZero(to, a) => (to, self.get_or_zero(a)),
            Op::Add(to, a, b) => (to, self.on([a, b], |this, [a, b]| this.b.ins().fadd(a, b))),
            Op::Sub(to, a, b) => (to, self.on([a, b], |this, [a, b]| this.b.ins().fsub(a, b))),
            Op::Mul(to, a, b) => (to, self.on([a, b], |this, [a, b]| this.b.ins().fmul(a, b))),
            Op::Negate(to, a) => (to, self.on([a], |this, [a]| this.b.ins().fneg(a))),
            Op::Div(to, a, b) => {
                self.require_divisor(b);
                (to, self.on([a, b], |this, [a, b]| this.b.ins().fdiv(a, b)))
            }
            Op::Mod(to, a, b) => {
                self.require_divisor(b);
                (to, self.remainder(a, b))
            }
            Op::Square(to, a) => {
                let square = self.on([a], |this, [a]| this.b.ins().fmul(a, a));
                (to, self.finite(square))
            }
            Op::Power(to, a, b) => {
                let power =
                    self.on([a, b], |this, both| this.call_runtime(runtime::power as _, &both));
                (to, self.finite(power))
            }
            Op::Truth(to, test) => {
                let holds = self.relation(test);
                let holds = self.b.ins().uextend(types::I32, holds);
                let holds = self.b.ins().bxor_imm_u(holds, i64::from(test.negated));
                (to, self.b.ins().fcvt_from_sint(types::F64, holds))
            }
            Op::Unary(to, a, function) => {
                (to, self.on([a], |this, [a]| this.unary(function.into(), a)))
            }
            Op::Binary(to, a, b, function) => {
                (to, self.on([a, b], |this, [a, b]| this.binary(function.into(), a, b)))
            }
            Op::Rand(to) => {
                let (context, field) =
                    (self.word(self.addresses.context), offset_of!(Context, random) as i32);
                let random = self.b.ins().load(types::I64, MemFlagsData::trusted(), context, field);
                (to, self.call_runtime(runtime::random as _, &[random]))
            }
            Op::Len(to, array) => (to, self.length(array)),
            Op::Fetch(to, array, index) => (to, self.fetch_element(array, index)),
            Op::FetchOrZero(to, array, index) => (to, self.fetch_element_or_zero(array, index)),
            _ => return None,
        })
    }

    fn on<const N: usize>(
        &mut self,
        cells: [Cell; N],
        compute: impl FnOnce(&mut Self, [Value; N]) -> Value,
    ) -> Value {
        let values = cells.map(|cell| self.get(cell));
        compute(self, values)
    }

    /// The test without its negation.
    pub(super) fn relation(&mut self, test: Test) -> Value {
        let condition = match test.relation {
            Relation::Lt => FloatCC::LessThan,
            Relation::Le => FloatCC::LessThanOrEqual,
            Relation::Eq => FloatCC::Equal,
        };
        self.on([test.a, test.b], |this, [a, b]| this.b.ins().fcmp(condition, a, b))
    }

    fn require_that(&mut self, value: Value, condition: FloatCC, bound: f64) {
        let bound = self.b.ins().f64const(bound);
        let holds = self.b.ins().fcmp(condition, value, bound);
        self.require(holds);
    }

    fn require_divisor(&mut self, divisor: Cell) {
        if self.plan.program.constant(divisor).is_none_or(|divisor| divisor == 0.0) {
            let divisor = self.get(divisor);
            self.require_that(divisor, FloatCC::OrderedNotEqual, 0.0);
        }
    }

    /// Whether any other result is an error is for the VM to say.
    fn finite(&mut self, result: Value) -> Value {
        let size = self.b.ins().fabs(result);
        self.require_that(size, FloatCC::LessThan, f64::INFINITY);
        result
    }

    fn unary(&mut self, function: usize, x: Value) -> Value {
        let function = &self.plan.program.unaries[function];
        match function.name {
            "abs" => self.b.ins().fabs(x),
            "ceil" => self.b.ins().ceil(x),
            "floor" => self.b.ins().floor(x),
            "int" => {
                let (whole, zero) = (self.b.ins().trunc(x), self.b.ins().f64const(0.0));
                self.b.ins().fadd(whole, zero)
            }
            "sqrt" => {
                self.require_that(x, FloatCC::GreaterThanOrEqual, 0.0);
                self.b.ins().sqrt(x)
            }
            _ => {
                let body = self.word((function.body as *const ()).expose_provenance());
                let result = self.call_runtime(runtime::unary as _, &[body, x]);
                self.finite(result)
            }
        }
    }

    fn binary(&mut self, function: usize, x: Value, y: Value) -> Value {
        let function = &self.plan.program.binaries[function];
        match function.name {
            "min" => self.b.ins().fmin(x, y),
            "max" => self.b.ins().fmax(x, y),
            _ => {
                let body = self.word((function.body as *const ()).expose_provenance());
                let result = self.call_runtime(runtime::binary as _, &[body, x, y]);
                self.finite(result)
            }
        }
    }

    fn remainder(&mut self, a: Cell, b: Cell) -> Value {
        let (x, y) = (self.get(a), self.get(b));
        let constant = self.plan.program.constant(b);
        if let Some(reciprocal) = constant.filter(|&y| y >= 1.0).and_then(math::exact_reciprocal) {
            // With a power of two, each of these steps is exact.
            let reciprocal = self.b.ins().f64const(reciprocal);
            let quotient = self.b.ins().fmul(x, reciprocal);
            let quotient = self.b.ins().trunc(quotient);
            let multiple = self.b.ins().fmul(quotient, y);
            let rest = self.b.ins().fsub(x, multiple);
            return self.b.ins().fcopysign(rest, x);
        }

        let (general, done) = (self.cold_block(), self.b.create_block());
        let result = self.b.append_block_param(done, types::F64);
        let size = self.b.ins().fabs(x);
        let dividend = self.small_whole(size, general);
        let divisor = match constant.filter(|&y| y >= 1.0 && y < INDEX_BIAS && y.fract() == 0.0) {
            Some(y) => self.word(y as usize),
            None => self.small_whole(y, general),
        };
        let rest = self.b.ins().urem(dividend, divisor);
        let rest = self.b.ins().fcvt_from_sint(types::F64, rest);
        let rest = self.b.ins().fcopysign(rest, x);
        self.b.ins().jump(done, &[rest.into()]);

        self.b.switch_to_block(general);
        let rest = self.call_runtime(runtime::remainder as _, &[x, y]);
        self.b.ins().jump(done, &[rest.into()]);
        self.b.switch_to_block(done);
        result
    }

    /// A whole number from 0 to 2^52 as an integer. Any other number goes to `otherwise`.
    fn small_whole(&mut self, value: Value, otherwise: Block) -> Value {
        let (integer, is_exact) = self.integer(value);
        self.unless(is_exact, otherwise);
        let is_small = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, integer, INDEX_BIAS as i64);
        self.unless(is_small, otherwise);
        integer
    }

    /// A number as an integer, and whether it was whole. Both mean nothing if the integer, taken as
    /// unsigned, is 2^52 or more. See [`INDEX_BIAS`].
    pub(super) fn integer(&mut self, value: Value) -> (Value, Value) {
        let bias = self.b.ins().f64const(INDEX_BIAS);
        let biased = self.b.ins().fadd(value, bias);
        let rounded = self.b.ins().fsub(biased, bias);
        // One jump, where `Equal` takes two. A NaN passes this test, but its integer is huge.
        let is_exact = self.b.ins().fcmp(FloatCC::UnorderedOrEqual, rounded, value);
        let bits = self.b.ins().bitcast(types::I64, MemFlagsData::new(), biased);
        (self.b.ins().iadd_imm_s(bits, -(INDEX_BIAS.to_bits() as i64)), is_exact)
    }
}
