//! Ops that compute a number. Each gives the same bits as the VM, or exits.

use super::Lowering;
use crate::fuse::{Op, Relation, Test};
use crate::jit::runtime::{self, Context};
use crate::memory::Cell;
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use std::mem::offset_of;

impl Lowering<'_, '_> {
    /// The op's result and the cell for it, or None if this is not such an op.
    pub(super) fn computation(&mut self, op: Op) -> Option<(Cell, Value)> {
        Some(match op {
            Op::Move(to, a) => (to, self.get(a)),
            Op::OrZero(to, a) => (to, self.get_or_zero(a)),
            Op::Add(to, a, b) => {
                (to, self.on(self.constant_last(a, b), |this, [a, b]| this.b.ins().fadd(a, b)))
            }
            Op::Sub(to, a, b) => (to, self.on([a, b], |this, [a, b]| this.b.ins().fsub(a, b))),
            Op::Mul(to, a, b) => {
                (to, self.on(self.constant_last(a, b), |this, [a, b]| this.b.ins().fmul(a, b)))
            }
            Op::Negate(to, a) => {
                // One instruction, where Cranelift's negation takes three.
                let (a, minus_one) = (self.get(a), self.b.ins().f64const(-1.0));
                (to, self.b.ins().fmul(a, minus_one))
            }
            Op::Div(to, a, b) => {
                self.require_divisor(b);
                (to, self.on([a, b], |this, [a, b]| this.b.ins().fdiv(a, b)))
            }
            Op::Mod(to, a, b) => (to, self.remainder(a, b)),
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
                let random = self.context_word(offset_of!(Context, random));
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
        let values = std::array::from_fn(|at| {
            if at == 0 { self.get_in_register(cells[at]) } else { self.get(cells[at]) }
        });
        compute(self, values)
    }

    /// Only the second operand of an instruction can come straight from memory.
    fn constant_last(&self, a: Cell, b: Cell) -> [Cell; 2] {
        if self.plan.program.constant(a).is_some() { [b, a] } else { [a, b] }
    }

    /// The test without its negation.
    pub(super) fn relation(&mut self, test: Test) -> Value {
        // The processor compares with its operands the other way round.
        let operands = match test.relation {
            Relation::Eq => self.constant_last(test.a, test.b),
            _ => [test.b, test.a],
        };
        self.on(operands, |this, [b, a]| this.compare(test.relation, a, b))
    }

    pub(super) fn compare(&mut self, relation: Relation, a: Value, b: Value) -> Value {
        let reversed = match relation {
            Relation::Lt => FloatCC::GreaterThan,
            Relation::Le => FloatCC::GreaterThanOrEqual,
            Relation::Eq => FloatCC::Equal,
        };
        self.b.ins().fcmp(reversed, b, a)
    }

    fn require_that(&mut self, value: Value, condition: FloatCC, bound: f64) {
        let bound = self.b.ins().f64const(bound);
        let holds = self.b.ins().fcmp(condition, value, bound);
        self.require(holds);
    }

    pub(super) fn require_divisor(&mut self, divisor: Cell) {
        if self.plan.program.constant(divisor).is_none_or(|divisor| divisor == 0.0) {
            let divisor = self.get(divisor);
            self.require_that(divisor, FloatCC::OrderedNotEqual, 0.0);
        }
    }

    /// Whether any other result is an error is for the VM to say.
    fn finite(&mut self, result: Value) -> Value {
        let zero_or_nan = self.b.ins().fsub(result, result);
        let is_finite = self.b.ins().fcmp(FloatCC::Ordered, zero_or_nan, zero_or_nan);
        self.require(is_finite);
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
                let is_bounded = matches!(function.name, "sin" | "cos" | "atan");
                if is_bounded { result } else { self.finite(result) }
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
}
