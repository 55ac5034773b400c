//! `round` to some digits and `log` to a base, which give the answers that people get on paper.

use super::domain::Domain;
use crate::lang::math;
use crate::lang::value::truth;
use crate::util::numeral::POWERS_OF_TEN;

/// A scaled number is near a tie within this share of its size. That is far more than scaling can be
/// off by, and makes any number of more than 14 digits near one.
pub const TIE_TOLERANCE: f64 = 5e-15;

/// Rounds the shortest decimal that reads back as `x`. So 2.675 rounds up, though its float is
/// less.
pub fn round(x: f64, digits: f64) -> f64 {
    round_by_scaling(x, digits).unwrap_or_else(|| round_as_text(x, digits))
}

/// The power of ten for so many decimals, if a float holds that exactly.
pub fn scale(digits: f64) -> Option<f64> {
    POWERS_OF_TEN
        .get(digits as i32 as usize)
        .copied()
        .filter(|_| f64::from(digits as i32) == digits)
}

/// The fast path, for a result of up to 14 digits. Near a tie, it compares with the decimal halfway
/// between two results. That has at most 15 digits, so it is the shortest for its float, and comparing
/// floats decides as the text would.
fn round_by_scaling(x: f64, digits: f64) -> Option<f64> {
    let scale = scale(digits)?;
    let scaled = x.abs() * scale;
    // Adding 2^52 leaves no room for a fraction.
    let mut units = scaled + 2f64.powi(52) - 2f64.powi(52);
    if (scaled - units).abs() >= 0.5 - scaled * TIE_TOLERANCE {
        let below = scaled.floor();
        units = below + truth(x.abs() >= (below + 0.5) / scale);
    }
    (scaled < 1e14).then(|| (units / scale).copysign(x))
}

#[cold]
fn round_as_text(x: f64, digits: f64) -> f64 {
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn scaling_rounds_as_text_does() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..if cfg!(debug_assertions) { 20_000 } else { 5_000_000 } {
            let decimals = case % 23;
            let units = random.next_u64() as i64 >> (8 + case % 53);
            let tie: f64 = format!("{units}5e-{}", decimals + 1).parse().unwrap();
            let x = [tie, tie.next_up(), tie.next_down(), tie * 1.37, tie * 2.0][case % 5];
            let digits = decimals as f64;
            assert_eq!(
                round(x, digits).to_bits(),
                round_as_text(x, digits).to_bits(),
                "{x:e}, {digits}"
            );
        }
    }
}
