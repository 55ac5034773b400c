//! Generates ops on numbers that are known to be integers. The result is exactly what floats would
//! give. Where that is not certain, these give None, and `arith.rs` uses floats.

use super::Codegen;
use super::numbers::{Bounds, EXACT, Integer, Number, VARIABLE};
use crate::lang::vm::array::INDEX_BIAS;
use crate::opt::jit::intrinsic::Intrinsic;
use crate::opt::lower::{Comparison, Op, Register, Relation, exact_reciprocal};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use std::mem::{Discriminant, discriminant};

/// Two factors below this limit leave their product exact, with room to add to it, as in `a[row*n +
/// k]`.
const FACTOR_LIMIT: i64 = 1 << 26;

/// A float that is the quotient of two integers.
#[derive(Clone, Copy)]
pub struct Quotient {
    float: Value,
    dividend: Integer,
    divisor: Integer,
}

/// A sum, difference or product of two integers.
#[derive(PartialEq, Eq, Hash)]
pub struct Expression {
    op: Discriminant<Op>,
    operands: [Term; 2],
}

#[derive(PartialEq, Eq, Hash)]
enum Term {
    Constant(u64),
    Value(Value),
}

impl Codegen<'_, '_> {
    /// Generates an op in integer arithmetic, if its operands are integers and its result must be
    /// exact.
    pub(super) fn integer_result(&mut self, op: Op) -> Option<Integer> {
        let (Op::Add(_, a, b) | Op::Sub(_, a, b) | Op::Mul(_, a, b)) = op else {
            return self.new_integer_result(op);
        };
        // An index such as `i + j` that is written twice gets one value, and so one bounds check.
        let expression =
            Expression { op: discriminant(&op), operands: [self.term(a)?, self.term(b)?] };
        if let Some(&known) = self.checked.results.get(&expression) {
            return Some(known);
        }
        let result = self.new_integer_result(op)?;
        self.checked.results.insert(expression, result);
        Some(result)
    }

    fn term(&mut self, register: Register) -> Option<Term> {
        match self.number(register) {
            Number::Constant(constant) => Some(Term::Constant(constant.to_bits())),
            Number::Integer(integer) => Some(Term::Value(integer.value)),
            Number::Float(_) => None,
        }
    }

    fn new_integer_result(&mut self, op: Op) -> Option<Integer> {
        let (value, bounds) = match op {
            Op::Add(_, a, b) => {
                let [(a, x), (b, y)] = self.integers([a, b])?;
                (self.builder.ins().iadd(a, b), Bounds(x.0 + y.0, x.1 + y.1))
            }
            Op::Sub(_, a, b) => {
                let [(a, x), (b, y)] = self.integers([a, b])?;
                (self.builder.ins().isub(a, b), Bounds(x.0 - y.1, x.1 - y.0))
            }
            Op::Mul(_, a, b) => self.product(self.constant_last(a, b))?,
            Op::Square(_, a) => self.product([a, a])?,
            // The processor divides floats faster than integers.
            Op::Mod(result, _, b)
                if self.plan.program.constant(b).is_none() && self.tests_divisibility(result) =>
            {
                return None;
            }
            Op::Mod(_, a, b) => {
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                let rest = self.divide(a, b, |this, a, b| this.builder.ins().urem(a, b))?;
                (rest, Bounds(0, a.bounds.1.min(b.bounds.1 - 1).max(0)))
            }
            Op::Compare(_, test) => {
                let holds = self
                    .integer_relation(test)
                    .unwrap_or_else(|| self.float_relation_as_integer(test));
                let holds = self.builder.ins().uextend(types::I64, holds);
                (self.builder.ins().bxor_imm_u(holds, i64::from(test.negated)), Bounds(0, 1))
            }
            Op::Len(_, array) => (self.length(array), Bounds(0, VARIABLE.1)),
            Op::Unary(_, a, function) => {
                match Intrinsic::of(self.plan.program.unaries[function as usize].row) {
                    Intrinsic::Abs => {
                        let [(a, x)] = self.integers([a])?;
                        (self.builder.ins().iabs(a), Bounds(0, x.1.max(-x.0)))
                    }
                    Intrinsic::Int | Intrinsic::Floor => self.rounded_down(a)?,
                    _ => return None,
                }
            }
            Op::Binary(_, a, b, function) => {
                match Intrinsic::of(self.plan.program.binaries[function as usize].row) {
                    Intrinsic::Min => {
                        let [(a, x), (b, y)] = self.integers([a, b])?;
                        (self.builder.ins().smin(a, b), Bounds(x.0.min(y.0), x.1.min(y.1)))
                    }
                    Intrinsic::Max => {
                        let [(a, x), (b, y)] = self.integers([a, b])?;
                        (self.builder.ins().smax(a, b), Bounds(x.0.max(y.0), x.1.max(y.1)))
                    }
                    op @ (Intrinsic::BitAnd | Intrinsic::BitOr | Intrinsic::BitXor) => {
                        let (a, b) = (self.bits_of(a)?, self.bits_of(b)?);
                        self.bitwise(op, a, b)?
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        EXACT.contain(bounds).then_some(Integer { value, bounds })
    }

    pub(super) fn integer_relation(&mut self, test: Comparison) -> Option<Value> {
        let [(a, _), (b, _)] = self.integers([test.a, test.b])?;
        let condition = match test.relation {
            Relation::Lt => IntCC::SignedLessThan,
            Relation::Le => IntCC::SignedLessThanOrEqual,
            Relation::Eq => IntCC::Equal,
        };
        Some(self.builder.ins().icmp(condition, a, b))
    }

    /// If `op` made `float` by dividing integers, remembers them for an `int` that may follow.
    pub(super) fn note_quotient(&mut self, op: Op, float: Value) -> Option<()> {
        let (dividend, divisor) = match op {
            Op::Div(_, a, b) => (a, self.number(b)),
            // Lowering turns a division by a power of two into a multiplication.
            Op::Mul(_, a, b) => {
                (a, Number::Constant(exact_reciprocal(self.plan.program.constant(b)?)?))
            }
            _ => return None,
        };
        let (dividend, divisor) = (self.integer(dividend)?, self.as_integer(divisor)?);
        self.quotient = Some(Quotient { float, dividend, divisor });
        Some(())
    }

    fn integers<const N: usize>(
        &mut self,
        registers: [Register; N],
    ) -> Option<[(Value, Bounds); N]> {
        let each = registers
            .into_iter()
            .map(|register| self.integer(register).map(|integer| (integer.value, integer.bounds)));
        each.collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// A multiplication. As floats, zero times a negative number is -0, which no integer is. So one
    /// factor must be positive, or neither negative.
    fn product(&mut self, factors: [Register; 2]) -> Option<(Value, Bounds)> {
        let [(a, x), (b, y)] = self.integers(factors)?;
        let bounds = if y.0 > 0 {
            Bounds((x.0 * y.0).min(x.0 * y.1), (x.1 * y.0).max(x.1 * y.1))
        } else if y.1 < 0 {
            return None;
        } else {
            let (speculation, both) = (self.speculate_on_result()?, self.builder.ins().bor(a, b));
            let are_small =
                self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, both, FACTOR_LIMIT);
            self.guard(are_small, speculation);
            Bounds(0, i128::from(FACTOR_LIMIT - 1).pow(2))
        };
        Some((self.builder.ins().imul(a, b), bounds))
    }

    /// An operand of `bitand` or the like. A float is speculated to be a natural number below 2^52.
    fn bits_of(&mut self, register: Register) -> Option<(Value, Bounds)> {
        let Number::Float(float) = self.number(register) else {
            return Some(self.integers([register])?[0]);
        };
        let speculation = self.speculate_on_result()?;
        let (bits, is_integer) = self.unbiased(float);
        self.guard(is_integer, speculation);
        let excess = self.builder.ins().ushr_imm_u(bits, INDEX_BIAS.log2() as i64);
        let is_small = self.builder.ins().icmp_imm_u(IntCC::Equal, excess, 0);
        self.guard(is_small, speculation);
        Some((bits, Bounds(0, INDEX_BIAS as i128 - 1)))
    }

    /// `bitand`, `bitor` or `bitxor`. It exits for a negative operand, which is an error for the VM
    /// to report.
    fn bitwise(
        &mut self,
        op: Intrinsic,
        (a, x): (Value, Bounds),
        (b, y): (Value, Bounds),
    ) -> Option<(Value, Bounds)> {
        let all_ones = (x.1.max(y.1).max(0) as u128 + 1).next_power_of_two() as i128 - 1;
        let either = (all_ones < EXACT.1).then(|| self.builder.ins().bor(a, b))?;
        let are_natural = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, either, 0);
        self.require(are_natural);
        Some(match op {
            Intrinsic::BitAnd => (self.builder.ins().band(a, b), Bounds(0, x.1.min(y.1).max(0))),
            Intrinsic::BitOr => (either, Bounds(0, all_ones)),
            _ => (self.builder.ins().bxor(a, b), Bounds(0, all_ones)),
        })
    }

    /// An unsigned division or remainder. Negative numbers are left to floats, since they can give
    /// -0.
    fn divide(
        &mut self,
        dividend: Integer,
        divisor: Integer,
        divide: impl FnOnce(&mut Self, Value, Value) -> Value,
    ) -> Option<Value> {
        for (Integer { value, bounds }, least) in [(dividend, 0), (divisor, 1)] {
            if bounds.0 < least.into() {
                let speculation = self.speculate_on_result()?;
                let holds =
                    self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, least);
                self.guard(holds, speculation);
            }
        }
        let is_constant = divisor.bounds.0 == divisor.bounds.1;
        if is_constant || dividend.bounds.1.max(divisor.bounds.1) > u32::MAX.into() {
            return Some(divide(self, dividend.value, divisor.value));
        }
        // A 32-bit division is faster than a 64-bit one.
        let [a, b] = [dividend, divisor]
            .map(|integer| self.builder.ins().ireduce(types::I32, integer.value));
        let result = divide(self, a, b);
        Some(self.builder.ins().uextend(types::I64, result))
    }

    /// `int` or `floor`, which agree on integers and on numbers that are not negative.
    fn rounded_down(&mut self, a: Register) -> Option<(Value, Bounds)> {
        if let Some([integer]) = self.integers([a]) {
            return Some(integer);
        }
        let float = self.get(a);
        // The float quotient of small integers is never rounded up to the next integer, so an
        // integer division gives the same result.
        if let Some(Quotient { dividend, divisor, .. }) =
            self.quotient.filter(|quotient| quotient.float == float)
            && dividend.bounds.1 + divisor.bounds.1 < EXACT.1
        {
            let integer =
                self.divide(dividend, divisor, |this, a, b| this.builder.ins().udiv(a, b))?;
            return Some((integer, Bounds(0, dividend.bounds.1.max(0) / divisor.bounds.0.max(1))));
        }
        // Compared as unsigned bits, a NaN and anything with a minus sign are above the limit.
        let (speculation, limit) =
            (self.speculate_on_result()?, (VARIABLE.1 as f64).to_bits() as i64);
        let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), float);
        let fits = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, bits, limit);
        self.guard(fits, speculation);
        Some((self.builder.ins().fcvt_to_sint_sat(types::I64, float), Bounds(0, VARIABLE.1)))
    }
}
