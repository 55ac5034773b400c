//! The forms that a number takes in native code, and the way between them. See `guesses.rs`.

use super::Lowering;
use crate::lang::vm::array::INDEX_BIAS;
use crate::opt::jit::guesses::Guess;
use crate::opt::jit::runtime::Fixed;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;

/// A variable that is kept as an integer fits in this many bits and a sign.
const VARIABLE_BITS: u32 = 32;
pub const VARIABLE: Bounds = Bounds(-1 << VARIABLE_BITS, (1 << VARIABLE_BITS) - 1);
/// Every integer within these is also a double.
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

    /// The integer within these bounds that is exactly this double.
    fn integer(self, number: f64) -> Option<i128> {
        let integer = number as i128;
        let is_same = (integer as f64).to_bits() == number.to_bits();
        (is_same && self.contain(Bounds(integer, integer))).then_some(integer)
    }
}

/// A Cranelift variable. With a guess it holds an integer within [`VARIABLE`], or else a double.
#[derive(Clone, Copy)]
pub struct Holder {
    variable: Variable,
    pub guess: Option<Guess>,
}

impl Lowering<'_, '_> {
    pub(super) fn float(&mut self, number: Number) -> Value {
        match number {
            Number::Constant(constant) => self.b.ins().f64const(constant),
            Number::Float(value) => value,
            Number::Integer(whole) => self.b.ins().fcvt_from_sint(types::F64, whole.value),
        }
    }

    pub(super) fn as_integer(&mut self, number: Number) -> Option<Integer> {
        match number {
            Number::Constant(constant) => EXACT.integer(constant).map(|integer| Integer {
                value: self.b.ins().iconst(types::I64, integer as i64),
                bounds: Bounds(integer, integer),
            }),
            Number::Float(_) => None,
            Number::Integer(whole) => Some(whole),
        }
    }

    /// A double as an integer, and whether it was whole. Both mean nothing if the integer, taken as
    /// unsigned, is 2^52 or more. See [`INDEX_BIAS`].
    pub(super) fn unbiased(&mut self, value: Value) -> (Value, Value) {
        let bias = self.b.ins().f64const(INDEX_BIAS);
        let biased = self.b.ins().fadd(value, bias);
        let rounded = self.b.ins().fsub(biased, bias);
        // One jump, where `Equal` takes two. A NaN passes this test, but its integer is huge.
        let is_exact = self.b.ins().fcmp(FloatCC::UnorderedOrEqual, rounded, value);
        let (bits, bias) = (
            self.b.ins().bitcast(types::I64, MemFlagsData::new(), biased),
            self.fixed(Fixed::Bias),
        );
        (self.b.ins().bxor(bits, bias), is_exact)
    }

    pub(super) fn allowed(&self, guess: Guess) -> Option<Guess> {
        (self.may_guess && self.guesses.allows(guess)).then_some(guess)
    }

    /// A double as an integer, if the guess allows that and `sample`, a value that it has had, agrees.
    pub(super) fn adopt(&mut self, float: Value, guess: Guess, sample: f64) -> Number {
        if VARIABLE.integer(sample).is_none() {
            self.guesses.withdraw(guess);
        }
        let Some(guess) = self.allowed(guess) else { return Number::Float(float) };
        let (whole, is_same) = self.narrowed(float);
        self.rely_on(is_same, guess);
        Number::Integer(whole)
    }

    /// A double as an integer within [`VARIABLE`], and whether that is the same number.
    pub(super) fn narrowed(&mut self, float: Value) -> (Integer, Value) {
        // This leaves a small whole number, of either sign, in the low bits.
        let bias = self.b.ins().f64const(1.5 * INDEX_BIAS);
        let biased = self.b.ins().fadd(float, bias);
        let bits = self.b.ins().bitcast(types::I64, MemFlagsData::new(), biased);
        let spare = i64::from(i64::BITS - 1 - VARIABLE_BITS);
        let shifted = self.b.ins().ishl_imm_u(bits, spare);
        let value = self.b.ins().sshr_imm_u(shifted, spare);
        let back = self.b.ins().fcvt_from_sint(types::F64, value);
        let [before, after] =
            [float, back].map(|value| self.b.ins().bitcast(types::I64, MemFlagsData::new(), value));
        (Integer { value, bounds: VARIABLE }, self.b.ins().icmp(IntCC::Equal, before, after))
    }

    /// A new holder, which is an integer if its first value is one and the guess is allowed.
    pub(super) fn hold(&mut self, first: Number, guess: Guess) -> Holder {
        let guess = self.allowed(guess).filter(|_| self.as_integer(first).is_some());
        let variable = self.b.declare_var(if guess.is_some() { types::I64 } else { types::F64 });
        let holder = Holder { variable, guess };
        self.assign(holder, first);
        holder
    }

    /// A new holder for a double, which has no value yet.
    pub(super) fn float_holder(&mut self) -> Holder {
        Holder { variable: self.b.declare_var(types::F64), guess: None }
    }

    pub(super) fn held(&mut self, holder: Holder) -> Number {
        let value = self.b.use_var(holder.variable);
        let whole = Number::Integer(Integer { value, bounds: VARIABLE });
        match holder.guess {
            None => Number::Float(value),
            Some(guess) if self.guesses.allows(guess) => whole,
            // Spreading the news at once saves attempts.
            Some(_) => Number::Float(self.float(whole)),
        }
    }

    /// Can exit only for an integer that may not be within [`VARIABLE`].
    pub(super) fn assign(&mut self, holder: Holder, number: Number) {
        let value = match holder.guess.map(|guess| (guess, self.as_integer(number))) {
            None => self.float(number),
            Some((guess, Some(Integer { value, bounds }))) => {
                // These limits are tighter than need be, but each fits in an instruction.
                for (may_pass, within, limit) in [
                    (bounds.0 < VARIABLE.0, IntCC::SignedGreaterThanOrEqual, i32::MIN),
                    (bounds.1 > VARIABLE.1, IntCC::SignedLessThanOrEqual, i32::MAX),
                ] {
                    if may_pass {
                        let fits = self.b.ins().icmp_imm_s(within, value, i64::from(limit));
                        self.rely_on(fits, guess);
                    }
                }
                value
            }
            Some((guess, None)) => {
                self.guesses.withdraw(guess);
                self.must_start_over = true;
                return;
            }
        };
        self.b.def_var(holder.variable, value);
    }
}
