//! The arithmetic of the operators, and the checks on its results. This is the book's `math.c`.

use super::code::Arith;
use super::value::DomainCode;
use crate::util::numeral::POWERS_OF_TEN;

/// Why an operator or a built-in has no result.
pub enum MathError {
    DivisionByZero,
    /// The result is NaN or infinite though the arguments are finite. Or it is one of the special NaNs
    /// with which a built-in rejects its arguments: see [`DomainCode`].
    BadResult {
        arguments: Vec<f64>,
        result: f64,
    },
}

#[inline(always)]
pub fn arith(op: Arith, a: f64, b: f64) -> Result<f64, MathError> {
    match op {
        Arith::Add => Ok(a + b),
        Arith::Sub => Ok(a - b),
        Arith::Mul => Ok(a * b),
        Arith::Div | Arith::Mod if b == 0.0 => Err(MathError::DivisionByZero),
        Arith::Div => Ok(a / b),
        Arith::Mod => Ok(remainder(a, b)),
    }
}

/// Passes on the result of a built-in or of `^`, unless it shows an error. The book's `errcheck`.
#[inline(always)]
pub fn checked<const N: usize>(arguments: [f64; N], result: f64) -> Result<f64, MathError> {
    if result.is_finite() {
        return Ok(result);
    }
    std::hint::cold_path();
    checked_list(&arguments, result)
}

/// Like [`checked`], for any number of arguments.
pub fn checked_list(arguments: &[f64], result: f64) -> Result<f64, MathError> {
    let is_error = !result.is_finite()
        && (DomainCode::of(result).is_some()
            || arguments.iter().all(|argument| argument.is_finite()));
    if is_error {
        Err(MathError::BadResult { arguments: arguments.into(), result })
    } else {
        Ok(result)
    }
}

/// `x ^ y`. A square is one multiplication, which is correctly rounded.
#[inline]
pub fn power(x: f64, y: f64) -> f64 {
    match (x, y) {
        (_, 2.0) => x * x,
        (10.0, _) => exp10(y),
        _ => x.powf(y),
    }
}

/// `10 ^ n`. It gives `10^23` exactly the value of `1e23`, where C's `pow` can be off in the last bit.
pub fn exp10(n: f64) -> f64 {
    match POWERS_OF_TEN.get(n.abs() as usize) {
        _ if n.fract() != 0.0 => 10f64.powf(n),
        Some(power) if n < 0.0 => power.recip(),
        Some(&power) => power,
        None => format!("1e{}", n as i32).parse().expect("this is a number"),
    }
}

/// C's `fmod`, by way of the much faster integer division when that is exact.
#[inline]
pub fn remainder(x: f64, y: f64) -> f64 {
    let (dividend, divisor) = (x as i64, y as i64);
    let are_integers = dividend as f64 == x && divisor as f64 == y;
    if are_integers && dividend != i64::MAX && divisor != i64::MAX && divisor > 0 {
        ((dividend % divisor) as f64).copysign(x)
    } else {
        x % y
    }
}
