//! Arithmetic whose exact results hoc defines itself. Every engine calls these.

/// The powers of ten that a double holds exactly.
pub const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The value of a comparison.
pub fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

/// A number from outside, without any NaN payload that could be taken for an unset variable.
pub fn canonical(x: f64) -> f64 {
    if x.is_nan() { f64::NAN } else { x }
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

/// For a whole `n` this is the literal `1en`, which the C library's `pow` can miss.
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
    let whole = dividend as f64 == x && divisor as f64 == y;
    if whole && dividend != i64::MAX && divisor != i64::MAX && divisor > 0 {
        ((dividend % divisor) as f64).copysign(x)
    } else {
        x % y
    }
}

/// `1 / x`, if multiplying by it always gives the same bits as dividing by `x`.
pub fn exact_reciprocal(x: f64) -> Option<f64> {
    let power_of_two = x.to_bits() << 12 == 0;
    (power_of_two && x.is_normal() && x.recip().is_normal()).then(|| x.recip())
}

/// Truncates; adding zero turns -0 into 0.
pub fn int(x: f64) -> f64 {
    x.trunc() + 0.0
}

/// The smaller number, or NaN if either is NaN. -0 is below 0.
pub fn min(x: f64, y: f64) -> f64 {
    if x.is_nan() || x < y || (x == y && x.is_sign_negative()) { x } else { y }
}

/// The larger number, or NaN if either is NaN. 0 is above -0.
pub fn max(x: f64, y: f64) -> f64 {
    -min(-x, -y)
}
