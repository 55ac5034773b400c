//! Generates `%` on floats, in several ways that are all exact and faster than C's `fmod`.

use super::Codegen;
use super::numbers::Number;
use crate::lang::vm::array::INDEX_BIAS;
use crate::opt::jit::runtime;
use crate::opt::lower::{Comparison, Pc, Register, Relation, exact_reciprocal, temp_bit};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_module::Module;

impl Codegen<'_, '_> {
    fn small_constant(&self, register: Register) -> Option<i64> {
        let is_small = |value: &f64| (0.0..INDEX_BIAS).contains(value) && value.fract() == 0.0;
        self.plan.program.constant(register).filter(is_small).map(|value| value as i64)
    }

    /// The next op's test and target, if that op compares `result` with a small constant and is
    /// the only one to use it. A failing `assert` uses it again.
    fn only_compared(&mut self, result: Register) -> Option<(Comparison, i64, Pc)> {
        let next = self.scope().pc.next();
        let (test, to) =
            self.plan.program.ops[next.index()].branch().filter(|&(_, to)| to > next)?;
        let dies_here = temp_bit(result) & !self.live_at(next.next()) != 0;
        let is_only_use = test.a == result && dies_here && matches!(test.relation, Relation::Eq);
        let wanted = self.small_constant(test.b).filter(|_| is_only_use)?;
        Some((test, wanted, to))
    }

    /// Generates `a % b` together with the next op, if that only compares it with a constant, as in
    /// `if (n % 2 == 0)`. The remainder of an integer then never has to become a float again.
    pub(super) fn branch_on_remainder(
        &mut self,
        result: Register,
        a: Register,
        b: Register,
    ) -> Option<()> {
        let next = self.scope().pc.next();
        let (test, wanted, to) = self.only_compared(result)?;
        let divisor = self.small_constant(b).filter(|&divisor| divisor > 0)?;
        let Number::Float(x) = self.number(a) else { return None };
        let (taken, onward) = (self.edge_to(to), self.edge_to(next.next()));
        let targets = if test.negated { [onward, taken] } else { [taken, onward] };

        let general = self.cold_block();
        let (dividend, is_integer) = self.unbiased(x);
        self.branch_unless(is_integer, general);
        let excess = self.builder.ins().ushr_imm_u(dividend, INDEX_BIAS.log2() as i64);
        let is_small = self.builder.ins().icmp_imm_u(IntCC::Equal, excess, 0);
        self.branch_unless(is_small, general);
        let rest = self.builder.ins().urem_imm_u(dividend, divisor);
        let is_equal = self.builder.ins().icmp_imm_u(IntCC::Equal, rest, wanted);
        self.builder.ins().brif(is_equal, targets[0], &[], targets[1], &[]);

        // Going by way of cold blocks keeps this path's register moves out of the hot code.
        self.builder.switch_to_block(general);
        let (rest, wanted) = (self.remainder(result, a, b), self.get(test.b));
        let is_equal = self.builder.ins().fcmp(FloatCC::Equal, rest, wanted);
        let ways = [self.cold_block(), self.cold_block()];
        self.builder.ins().brif(is_equal, ways[0], &[], ways[1], &[]);
        for (way, target) in ways.into_iter().zip(targets) {
            self.builder.switch_to_block(way);
            self.builder.ins().jump(target, &[]);
        }
        Some(())
    }

    pub(super) fn remainder(&mut self, result: Register, a: Register, b: Register) -> Value {
        let (x, y) = (self.get(a), self.get(b));
        if let Some(rest) = self.by_power_of_two(x, y, b) {
            rest
        } else if self.tests_divisibility(result) {
            // Whatever the signs, this is 0 just if `y` divides `x`, and no more is asked of it.
            let rest = self.less_multiple(x, y);
            self.finite(rest)
        } else if self.module.isa().has_native_fma() {
            self.by_division(x, y)
        } else {
            self.require_divisor(b);
            self.call_runtime(runtime::remainder as _, &[x, y])
        }
    }

    /// Whether a remainder is only compared with 0, and [`Self::less_multiple`] can stand for it.
    pub(super) fn tests_divisibility(&mut self, result: Register) -> bool {
        self.module.isa().has_native_fma() && matches!(self.only_compared(result), Some((_, 0, _)))
    }

    /// `x - q*y` with a single rounding, where `q` is the whole part of the rounded quotient.
    fn less_multiple(&mut self, x: Value, y: Value) -> Value {
        let quotient = self.builder.ins().fdiv(x, y);
        let quotient = self.builder.ins().trunc(quotient);
        let quotient = self.builder.ins().fneg(quotient);
        self.builder.ins().fma(quotient, y, x)
    }

    /// If [`Self::less_multiple`] lies from 0 up to `y`, then its `q` was the true quotient, and a
    /// true remainder needs no rounding at all. Anything else is left to the VM.
    fn by_division(&mut self, x: Value, y: Value) -> Value {
        let (dividend, divisor) = (self.builder.ins().fabs(x), self.builder.ins().fabs(y));
        let rest = self.less_multiple(dividend, divisor);
        // Compared as unsigned bits, a negative number or a NaN is above any divisor but a NaN.
        let [rest_bits, limit] = [rest, divisor]
            .map(|value| self.builder.ins().bitcast(types::I64, MemFlagsData::new(), value));
        let is_in_range = self.builder.ins().icmp(IntCC::UnsignedLessThan, rest_bits, limit);
        self.require(is_in_range);
        self.builder.ins().fcopysign(rest, x)
    }

    /// With a power of two as divisor, each of these steps is exact for any dividend.
    fn by_power_of_two(&mut self, x: Value, y: Value, divisor: Register) -> Option<Value> {
        let divisor = self.plan.program.constant(divisor).filter(|&divisor| divisor >= 1.0)?;
        let reciprocal = self.builder.ins().f64const(exact_reciprocal(divisor)?);
        let quotient = self.builder.ins().fmul(x, reciprocal);
        let quotient = self.builder.ins().trunc(quotient);
        let multiple = self.builder.ins().fmul(quotient, y);
        let rest = self.builder.ins().fsub(x, multiple);
        Some(self.builder.ins().fcopysign(rest, x))
    }
}
