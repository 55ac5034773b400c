//! Elementary functions that differ from the standard library's, as for NaN and -0.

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

/// MinGW's C library gets `sin(1e22)` wrong, and rounds 0.49999999999999994 to 1. There, the libm
/// crate takes its place.
const IS_MINGW: bool = cfg!(all(windows, target_env = "gnu"));

pub const SIN: fn(f64) -> f64 = if IS_MINGW { libm::sin } else { f64::sin };
pub const COS: fn(f64) -> f64 = if IS_MINGW { libm::cos } else { f64::cos };
pub const TAN: fn(f64) -> f64 = if IS_MINGW { libm::tan } else { f64::tan };
pub const ROUND: fn(f64) -> f64 = if IS_MINGW { libm::round } else { f64::round };
