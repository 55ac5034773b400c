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

/// Whether a function has failed: only finite arguments oblige it to give a finite result.
#[inline]
pub fn fails(arguments: &[f64], result: f64) -> bool {
    !result.is_finite() && arguments.iter().all(|argument| argument.is_finite())
}

/// `x ^ y`. A square is one multiplication, which is correctly rounded.
#[inline]
pub fn power(x: f64, y: f64) -> f64 {
    if y == 2.0 { x * x } else { x.powf(y) }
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

/// Circular functions on degrees, exact at the angles that people know by heart.
pub mod degrees {
    /// Splits an angle, without rounding, into quarter turns and at most 45 degrees more or less.
    fn reduce(angle: f64) -> (i32, f64) {
        let angle = angle % 360.0;
        let quarters = (angle / 90.0).round();
        (quarters as i32, angle - quarters * 90.0)
    }

    fn sine(quarters: i32, rest: f64) -> f64 {
        let value = match quarters.rem_euclid(2) {
            0 if rest.abs() == 30.0 => 0.5f64.copysign(rest),
            0 => rest.to_radians().sin(),
            _ => rest.to_radians().cos(),
        };
        if quarters.rem_euclid(4) < 2 { value + 0.0 } else { 0.0 - value }
    }

    pub fn sin(angle: f64) -> f64 {
        let (quarters, rest) = reduce(angle);
        sine(quarters, rest)
    }

    pub fn cos(angle: f64) -> f64 {
        let (quarters, rest) = reduce(angle);
        sine(quarters + 1, rest)
    }

    pub fn tan(angle: f64) -> f64 {
        let (quarters, rest) = reduce(angle);
        let slope = if rest.abs() == 45.0 { rest.signum() } else { rest.to_radians().tan() };
        if quarters % 2 == 0 { slope + 0.0 } else { -1.0 / slope }
    }

    pub fn asin(x: f64) -> f64 {
        if x.abs() == 0.5 { 30f64.copysign(x) } else { x.asin().to_degrees() }
    }

    pub fn acos(x: f64) -> f64 {
        if x.abs() == 0.5 { 90.0 - asin(x) } else { x.acos().to_degrees() }
    }

    pub fn atan(x: f64) -> f64 {
        x.atan().to_degrees()
    }

    pub fn atan2(y: f64, x: f64) -> f64 {
        y.atan2(x).to_degrees()
    }
}
