//! The representations of a number in native code (constant, float or integer), and the conversions
//! between them. `speculation.rs` says when a number is taken for an integer.

use super::Codegen;
use crate::lang::vm::array::INDEX_BIAS;
use crate::opt::jit::runtime::FixedWord;
use crate::opt::jit::speculation::Speculation;
use crate::opt::lower::DISCARD;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;

/// A variable that is kept as an integer fits in this many bits and a sign.
const VARIABLE_BITS: u32 = 32;
/// The bounds of a variable that is kept as an integer.
pub const VARIABLE: Bounds = Bounds(-1 << VARIABLE_BITS, (1 << VARIABLE_BITS) - 1);
/// The bounds within which every integer is exactly a float.
pub const EXACT: Bounds = Bounds(-1 << f64::MANTISSA_DIGITS, 1 << f64::MANTISSA_DIGITS);

#[derive(Clone, Copy)]
pub enum Number {
    Constant(f64),
    Float(Value),
    Integer(Integer),
}

/// A 64-bit integer. It never stands for -0.
#[derive(Clone, Copy)]
pub struct Integer {
    pub value: Value,
    pub bounds: Bounds,
}

/// The least and the most that an integer can be.
#[derive(Clone, Copy)]
pub struct Bounds(pub i128, pub i128);

impl Bounds {
    pub fn contain(self, other: Bounds) -> bool {
        self.0 <= other.0 && other.1 <= self.1
    }

    /// The integer that equals this float, if there is one within these bounds.
    fn integer(self, number: f64) -> Option<i128> {
        let integer = number as i128;
        let is_same = (integer as f64).to_bits() == number.to_bits();
        (is_same && self.contain(Bounds(integer, integer))).then_some(integer)
    }
}

/// A Cranelift variable. With a speculation it holds an integer within [`VARIABLE`], and otherwise
/// a float.
#[derive(Clone, Copy)]
pub struct SsaVar {
    variable: Variable,
    pub speculation: Option<Speculation>,
}

impl Codegen<'_, '_> {
    pub(super) fn float(&mut self, number: Number) -> Value {
        match number {
            Number::Constant(constant) => self.builder.ins().f64const(constant),
            Number::Float(value) => value,
            Number::Integer(integer) => {
                self.builder.ins().fcvt_from_sint(types::F64, integer.value)
            }
        }
    }

    pub(super) fn as_integer(&mut self, number: Number) -> Option<Integer> {
        match number {
            Number::Constant(constant) => EXACT.integer(constant).map(|integer| Integer {
                value: self.builder.ins().iconst(types::I64, integer as i64),
                bounds: Bounds(integer, integer),
            }),
            Number::Float(_) => None,
            Number::Integer(integer) => Some(integer),
        }
    }

    /// Converts a float by adding [`INDEX_BIAS`]. Gives the integer, and whether the float had no
    /// fraction. Both mean nothing if the integer, taken as unsigned, is 2^52 or more.
    pub(super) fn unbiased(&mut self, value: Value) -> (Value, Value) {
        let bias = self.builder.ins().f64const(INDEX_BIAS);
        let biased = self.builder.ins().fadd(value, bias);
        let rounded = self.builder.ins().fsub(biased, bias);
        // One jump, where `Equal` takes two. A NaN passes this test, but its integer is huge.
        let is_exact = self.builder.ins().fcmp(FloatCC::UnorderedOrEqual, rounded, value);
        let (bits, bias) = (
            self.builder.ins().bitcast(types::I64, MemFlagsData::new(), biased),
            self.fixed(FixedWord::Bias),
        );
        (self.builder.ins().bxor(bits, bias), is_exact)
    }

    /// The speculation, unless it has been ruled out.
    pub(super) fn allowed(&self, speculation: Speculation) -> Option<Speculation> {
        (self.may_speculate && self.speculations.allows(speculation)).then_some(speculation)
    }

    /// The speculation about the current op's result, unless that has been ruled out.
    pub(super) fn speculate_on_result(&mut self) -> Option<Speculation> {
        let pc = self.scope().pc;
        self.allowed(Speculation::new(pc, DISCARD))
    }

    /// Converts a float to an integer under a guard, if the speculation is allowed and `sample`, a
    /// value that the float has had, is an integer.
    pub(super) fn speculate_integer(
        &mut self,
        float: Value,
        speculation: Speculation,
        sample: f64,
    ) -> Number {
        if VARIABLE.integer(sample).is_none() {
            self.speculations.withdraw(speculation);
        }
        let Some(speculation) = self.allowed(speculation) else { return Number::Float(float) };
        let (integer, is_same) = self.narrowed(float);
        self.guard(is_same, speculation);
        Number::Integer(integer)
    }

    /// Converts a float to an integer within [`VARIABLE`], and gives also whether that is the same
    /// number.
    pub(super) fn narrowed(&mut self, float: Value) -> (Integer, Value) {
        // Adding this leaves a small integer, of either sign, in the low bits.
        let bias = self.builder.ins().f64const(1.5 * INDEX_BIAS);
        let biased = self.builder.ins().fadd(float, bias);
        let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), biased);
        let spare = i64::from(i64::BITS - 1 - VARIABLE_BITS);
        let shifted = self.builder.ins().ishl_imm_u(bits, spare);
        let value = self.builder.ins().sshr_imm_u(shifted, spare);
        let back = self.builder.ins().fcvt_from_sint(types::F64, value);
        let [before, after] = [float, back]
            .map(|value| self.builder.ins().bitcast(types::I64, MemFlagsData::new(), value));
        (Integer { value, bounds: VARIABLE }, self.builder.ins().icmp(IntCC::Equal, before, after))
    }

    /// A new variable, which is an integer if its first value is one and the speculation is
    /// allowed.
    pub(super) fn new_ssa_var(&mut self, first: Number, speculation: Speculation) -> SsaVar {
        let speculation = self.allowed(speculation).filter(|_| self.as_integer(first).is_some());
        let variable =
            self.builder.declare_var(if speculation.is_some() { types::I64 } else { types::F64 });
        let ssa_var = SsaVar { variable, speculation };
        self.assign(ssa_var, first);
        ssa_var
    }

    /// A new variable for a float, which has no value yet.
    pub(super) fn float_ssa_var(&mut self) -> SsaVar {
        SsaVar { variable: self.builder.declare_var(types::F64), speculation: None }
    }

    pub(super) fn read_ssa_var(&mut self, ssa_var: SsaVar) -> Number {
        let value = self.builder.use_var(ssa_var.variable);
        let integer = Number::Integer(Integer { value, bounds: VARIABLE });
        match ssa_var.speculation {
            None => Number::Float(value),
            Some(speculation) if self.speculations.allows(speculation) => integer,
            // The speculation has just been withdrawn. Giving a float now shows this attempt which
            // other variables are floats too, and so saves further attempts.
            Some(_) => Number::Float(self.float(integer)),
        }
    }

    /// Assigns to a variable. If that holds an integer, the code exits for one that is too large.
    pub(super) fn assign(&mut self, ssa_var: SsaVar, number: Number) {
        let value =
            match ssa_var.speculation.map(|speculation| (speculation, self.as_integer(number))) {
                None => self.float(number),
                Some((speculation, Some(Integer { value, bounds }))) => {
                    // These limits are tighter than need be, but each fits in an instruction.
                    for (may_pass, within, limit) in [
                        (bounds.0 < VARIABLE.0, IntCC::SignedGreaterThanOrEqual, i32::MIN),
                        (bounds.1 > VARIABLE.1, IntCC::SignedLessThanOrEqual, i32::MAX),
                    ] {
                        if may_pass {
                            let fits =
                                self.builder.ins().icmp_imm_s(within, value, i64::from(limit));
                            self.guard(fits, speculation);
                        }
                    }
                    value
                }
                Some((speculation, None)) => {
                    self.speculations.withdraw(speculation);
                    self.must_start_over = true;
                    return;
                }
            };
        self.builder.def_var(ssa_var.variable, value);
    }
}
