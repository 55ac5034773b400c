//! Generates code for the ops that compute a number. The code gives the same bits as the register
//! VM would, or else exits to it.

use super::Codegen;
use super::numbers::Number;
use crate::opt::jit::intrinsic::Intrinsic;
use crate::opt::jit::runtime::{self, RuntimeContext};
use crate::opt::lower::{Comparison, Op, Register, Relation};
use crate::stdlib::decimal;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use std::mem::offset_of;

impl Codegen<'_, '_> {
    /// Generates an op and gives its result. None if the op is not one that computes a number.
    pub(super) fn computation(&mut self, op: Op) -> Option<Number> {
        Some(match op {
            Op::Move(_, a) => self.number(a),
            Op::OrZero(_, a) => self.get_or_zero(a),
            _ if let Some(integer) = self.integer_result(op) => Number::Integer(integer),
            _ => {
                let float = self.float_result(op)?;
                self.note_quotient(op, float);
                Number::Float(float)
            }
        })
    }

    fn float_result(&mut self, op: Op) -> Option<Value> {
        Some(match op {
            Op::Add(_, a, b) => self.with_floats(self.constant_last(a, b), |this, [a, b]| {
                this.builder.ins().fadd(a, b)
            }),
            Op::Sub(_, a, b) => {
                self.with_floats([a, b], |this, [a, b]| this.builder.ins().fsub(a, b))
            }
            Op::Mul(_, a, b) => self.with_floats(self.constant_last(a, b), |this, [a, b]| {
                this.builder.ins().fmul(a, b)
            }),
            Op::Negate(_, a) => {
                // One instruction, where Cranelift's negation takes three.
                let (a, minus_one) = (self.get(a), self.builder.ins().f64const(-1.0));
                self.builder.ins().fmul(a, minus_one)
            }
            Op::Div(_, a, b) => {
                self.require_divisor(b);
                self.with_floats([a, b], |this, [a, b]| this.builder.ins().fdiv(a, b))
            }
            Op::Mod(result, a, b) => self.remainder(result, a, b),
            Op::Square(_, a) => {
                let square = self.with_floats([a], |this, [a]| this.builder.ins().fmul(a, a));
                self.finite(square)
            }
            Op::Power(_, a, b) => {
                let power = self.with_floats([a, b], |this, both| {
                    this.call_runtime(runtime::power as _, &both)
                });
                self.finite(power)
            }
            Op::Unary(_, a, function) => {
                self.with_floats([a], |this, [a]| this.unary(function.into(), a))
            }
            Op::Binary(_, a, b, function)
                if Intrinsic::of(self.plan.program.binaries[function as usize].row)
                    == Intrinsic::Round
                    && let Some(scale) = self.plan.program.constant(b).and_then(decimal::scale) =>
            {
                self.with_floats([a, b], |this, [a, b]| this.round(function.into(), a, b, scale))
            }
            Op::Binary(_, a, b, function) => {
                self.with_floats([a, b], |this, [a, b]| this.binary(function.into(), a, b))
            }
            Op::Rand(_) => {
                let execution = self.context_word(offset_of!(RuntimeContext, execution));
                self.call_runtime(runtime::random as _, &[execution])
            }
            _ => return None,
        })
    }

    /// Reads some registers as floats, and generates `compute` on them.
    fn with_floats<const N: usize>(
        &mut self,
        registers: [Register; N],
        compute: impl FnOnce(&mut Self, [Value; N]) -> Value,
    ) -> Value {
        let values = std::array::from_fn(|at| {
            if at == 0 { self.get_in_register(registers[at]) } else { self.get(registers[at]) }
        });
        compute(self, values)
    }

    /// Orders the operands of a commutative op so that a constant comes second, since only the
    /// second operand of a machine instruction can come straight from memory.
    pub(super) fn constant_last(&self, a: Register, b: Register) -> [Register; 2] {
        if self.plan.program.constant(a).is_some() { [b, a] } else { [a, b] }
    }

    /// Generates a comparison, ignoring its `negated` flag.
    pub(super) fn relation(&mut self, test: Comparison) -> Value {
        if let Some(holds) = self.integer_relation(test) {
            return holds;
        }
        if let (Relation::Eq, [value, zero]) = (test.relation, self.constant_last(test.a, test.b))
            && self.plan.program.constant(zero) == Some(0.0)
        {
            // One jump, where comparing doubles for equality takes two.
            let value = self.get(value);
            let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), value);
            let unsigned = self.builder.ins().ishl_imm_u(bits, 1);
            return self.builder.ins().icmp_imm_u(IntCC::Equal, unsigned, 0);
        }
        // The processor compares with its operands the other way round.
        let operands = match test.relation {
            Relation::Eq => self.constant_last(test.a, test.b),
            _ => [test.b, test.a],
        };
        self.with_floats(operands, |this, [b, a]| this.compare(test.relation, a, b))
    }

    /// A comparison of floats as 0 or 1, ignoring its `negated` flag. It is made in a vector, since
    /// x86 writes a scalar outcome to part of a register, and so waits for what the rest held.
    pub(super) fn float_relation_as_integer(&mut self, test: Comparison) -> Value {
        let [a, b] = [test.a, test.b].map(|operand| {
            let value = self.get(operand);
            self.builder.ins().splat(types::F64X2, value)
        });
        let lanes = self.compare(test.relation, a, b);
        let bits = self.builder.ins().vhigh_bits(types::I32, lanes);
        self.builder.ins().band_imm_u(bits, 1)
    }

    pub(super) fn compare(&mut self, relation: Relation, a: Value, b: Value) -> Value {
        let reversed = match relation {
            Relation::Lt => FloatCC::GreaterThan,
            Relation::Le => FloatCC::GreaterThanOrEqual,
            Relation::Eq => FloatCC::Equal,
        };
        self.builder.ins().fcmp(reversed, b, a)
    }

    fn require_that(&mut self, value: Value, condition: FloatCC, bound: f64) {
        let bound = self.builder.ins().f64const(bound);
        let holds = self.builder.ins().fcmp(condition, value, bound);
        self.require(holds);
    }

    /// Exits if the divisor is 0, so that the VM reports the error.
    pub(super) fn require_divisor(&mut self, divisor: Register) {
        match self.number(divisor) {
            Number::Constant(0.0) => {
                let never = self.word(0);
                self.require(never);
            }
            Number::Constant(_) => {}
            Number::Float(divisor) => self.require_that(divisor, FloatCC::OrderedNotEqual, 0.0),
            Number::Integer(divisor) => self.require(divisor.value),
        }
    }

    /// Exits unless a result is finite. The VM decides whether an infinity or a NaN is an error.
    pub(super) fn finite(&mut self, result: Value) -> Value {
        let zero_or_nan = self.builder.ins().fsub(result, result);
        let is_finite = self.builder.ins().fcmp(FloatCC::Ordered, zero_or_nan, zero_or_nan);
        self.require(is_finite);
        result
    }

    fn unary(&mut self, function: usize, x: Value) -> Value {
        let function = &self.plan.program.unaries[function];
        match Intrinsic::of(function.row) {
            Intrinsic::Abs => self.builder.ins().fabs(x),
            Intrinsic::Ceil => self.builder.ins().ceil(x),
            Intrinsic::Floor => self.builder.ins().floor(x),
            Intrinsic::Int => {
                let (integer, zero) =
                    (self.builder.ins().trunc(x), self.builder.ins().f64const(0.0));
                self.builder.ins().fadd(integer, zero)
            }
            Intrinsic::Sqrt => {
                self.require_that(x, FloatCC::GreaterThanOrEqual, 0.0);
                self.builder.ins().sqrt(x)
            }
            _ => {
                let body = self.word((function.body as *const ()).expose_provenance());
                let result = self.call_runtime(runtime::unary as _, &[body, x]);
                let is_bounded = Intrinsic::of(function.row) == Intrinsic::UncheckedCall;
                if is_bounded { result } else { self.finite(result) }
            }
        }
    }

    fn binary(&mut self, function: usize, x: Value, y: Value) -> Value {
        let function = &self.plan.program.binaries[function];
        match Intrinsic::of(function.row) {
            which @ (Intrinsic::Min | Intrinsic::Max) => self.min_or_max(which, x, y),
            _ => {
                let body = self.word((function.body as *const ()).expose_provenance());
                let result = self.call_runtime(runtime::binary as _, &[body, x, y]);
                self.finite(result)
            }
        }
    }

    /// `round` to a constant number of decimals, as in [`decimal::round`]. Near a tie it calls that.
    fn round(&mut self, function: usize, x: Value, digits: Value, scale: f64) -> Value {
        let (near_tie, done) = (self.cold_block(), self.builder.create_block());
        let result = self.builder.append_block_param(done, types::F64);
        let [scale, half, tolerance] = [scale, 0.5, decimal::TIE_TOLERANCE]
            .map(|constant| self.builder.ins().f64const(constant));
        let scaled = self.builder.ins().fmul(x, scale);
        let units = self.builder.ins().nearest(scaled);
        let [distance, size] = [self.builder.ins().fsub(scaled, units), scaled]
            .map(|value| self.builder.ins().fabs(value));
        let margin = self.builder.ins().fmul(size, tolerance);
        let limit = self.builder.ins().fsub(half, margin);
        let is_clear = self.builder.ins().fcmp(FloatCC::LessThan, distance, limit);
        self.branch_unless(is_clear, near_tie);
        let rounded = self.builder.ins().fdiv(units, scale);
        self.builder.ins().jump(done, &[rounded.into()]);

        self.builder.switch_to_block(near_tie);
        let rounded = self.binary(function, x, digits);
        self.builder.ins().jump(done, &[rounded.into()]);
        self.builder.switch_to_block(done);
        result
    }

    /// Cranelift's own `fmin` and `fmax` branch on which is less. The processor's instructions do
    /// not, but they give their second operand for a NaN or two zeros. So this tries both orders,
    /// which seldom disagree.
    fn min_or_max(&mut self, which: Intrinsic, x: Value, y: Value) -> Value {
        let [one, other] = [(x, y), (y, x)].map(|(a, b)| {
            let is_less = self.builder.ins().fcmp(FloatCC::LessThan, a, b);
            let (if_less, if_not) = if which == Intrinsic::Min { (a, b) } else { (b, a) };
            self.builder.ins().select(is_less, if_less, if_not)
        });
        if let Some(speculation) = self.speculate_on_result() {
            // Nothing waits for this check, as it would for the combining below.
            let difference = self.builder.ins().bxor(one, other);
            let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), difference);
            let agree = self.builder.ins().icmp_imm_u(IntCC::Equal, bits, 0);
            self.guard(agree, speculation);
            return one;
        }
        let are_numbers = self.builder.ins().fcmp(FloatCC::Ordered, x, y);
        self.require(are_numbers);
        // Combining the bits ranks -0 below 0.
        if which == Intrinsic::Min {
            self.builder.ins().bor(one, other)
        } else {
            self.builder.ins().band(one, other)
        }
    }
}
