//! Trigonometric functions in degrees. They are correctly rounded at multiples of 30 and 45.

use std::f64::consts::FRAC_1_SQRT_2;

const SQRT_3: f64 = 1.7320508075688772;
const FRAC_1_SQRT_3: f64 = 0.5773502691896257;

/// Splits an angle, without rounding, into quarter turns and a rest from -45 to 45 degrees.
fn reduce(angle: f64) -> (i32, f64) {
    let angle = angle % 360.0;
    let quarters = (angle / 90.0).round();
    (quarters as i32, angle - quarters * 90.0)
}

/// The sine of an angle that [`reduce`] has split. An odd number of quarter turns makes it a cosine.
fn sine(quarters: i32, rest: f64) -> f64 {
    let value = match (quarters.rem_euclid(2), rest.abs()) {
        (0, 30.0) => 0.5f64.copysign(rest),
        (0, 45.0) => FRAC_1_SQRT_2.copysign(rest),
        (0, _) => rest.to_radians().sin(),
        (_, 30.0) => SQRT_3 / 2.0,
        (_, 45.0) => FRAC_1_SQRT_2,
        (_, _) => rest.to_radians().cos(),
    };
    // Both forms turn -0 into 0.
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
    match (quarters.rem_euclid(2), rest.abs()) {
        (0, 30.0) => FRAC_1_SQRT_3.copysign(rest),
        (0, 45.0) => rest.signum(),
        (0, _) => rest.to_radians().tan() + 0.0,
        (_, 30.0) => SQRT_3.copysign(-rest),
        (_, 45.0) => -rest.signum(),
        (_, _) => -1.0 / rest.to_radians().tan(),
    }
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
