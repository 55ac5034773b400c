//! `round` to some digits and `log` to a base, which give the answers that people get on paper.

use super::domain::Domain;
use crate::lang::math;

/// Rounds the shortest decimal that reads back as `x`. So 2.675 rounds up, though its float is
/// less.
pub fn round(x: f64, digits: f64) -> f64 {
    if digits.fract() != 0.0 {
        return Domain::Digits.to_nan();
    } else if !x.is_finite() {
        return x;
    }
    let shortest = format!("{:e}", x.abs());
    let (mantissa, exponent) = shortest.split_once('e').expect("scientific notation has an `e`");
    let figures = mantissa.replace('.', "");
    // No float has a figure 400 places from the point, so the limit changes no result.
    let digits = digits.clamp(-400.0, 400.0) as i32;
    // How many of the figures come before the place of rounding.
    let kept = exponent.parse::<i32>().expect("the exponent is an integer") + 1 + digits;
    let Ok(kept) = usize::try_from(kept) else { return 0f64.copysign(x) };
    let Some(&first_dropped) = figures.as_bytes().get(kept) else { return x };
    let units = figures[..kept].parse::<u64>().unwrap_or(0) + u64::from(first_dropped >= b'5');
    format!("{units}e{}", -digits).parse::<f64>().expect("this is a number").copysign(x)
}

pub fn log(x: f64, base: f64) -> f64 {
    let quotient = match base {
        ..=0.0 | 1.0 | f64::INFINITY => return Domain::Base.to_nan(),
        2.0 => x.log2(),
        10.0 => x.log10(),
        _ => x.ln() / base.ln(),
    };
    // The logarithm of an exact power is an integer, which the division may just miss.
    let integer = quotient.round();
    let is_near = (quotient - integer).abs() <= 4.0 * f64::EPSILON * integer.abs();
    if is_near && math::power(base, integer) == x { integer + 0.0 } else { quotient }
}
