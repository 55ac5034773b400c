//! Bessel functions of integer order.

use super::domain::{Domain, error_as_nan};

/// The order is limited, since the time and the rounding error both grow with it.
const HIGHEST_ORDER: f64 = 100_000.0;

fn order(n: f64) -> Result<i32, Domain> {
    Domain::Order.require(n.fract() == 0.0 && n.abs() <= HIGHEST_ORDER)?;
    Ok(n as i32)
}

pub fn j(n: f64, x: f64) -> f64 {
    error_as_nan(|| Ok(libm::jn(order(n)?, x)))
}

pub fn y(n: f64, x: f64) -> f64 {
    error_as_nan(|| if x < 0.0 { Err(Domain::Positive) } else { Ok(libm::yn(order(n)?, x)) })
}
