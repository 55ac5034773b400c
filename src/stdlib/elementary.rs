//! Elementary functions whose handling of NaN and -0 differs from the standard library's.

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
