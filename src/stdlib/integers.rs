//! Functions on integers, which are computed exactly and rounded once at the end.

use super::domain::{Domain, error_as_nan};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::LazyLock;

/// Every integer up to this is exactly a float.
pub const EXACT_LIMIT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// The last number whose factorial is finite.
const LAST_FACTORIAL: usize = 170;

fn natural(x: f64) -> Result<u64, Domain> {
    Domain::Natural.require(x <= EXACT_LIMIT && x as u64 as f64 == x)?;
    Ok(x as u64)
}

/// The absolute value of an integer.
fn magnitude(x: f64) -> Result<u64, Domain> {
    natural(x.abs()).map_err(|_| Domain::Integer)
}

fn nearest(exact: &BigUint) -> f64 {
    exact.to_f64().unwrap_or(f64::INFINITY)
}

pub fn fact(n: f64) -> f64 {
    static FACTORIALS: LazyLock<[f64; LAST_FACTORIAL + 1]> = LazyLock::new(|| {
        let mut product = BigUint::from(1u8);
        std::array::from_fn(|n| {
            product *= n.max(1);
            nearest(&product)
        })
    });
    error_as_nan(|| {
        let n = usize::try_from(natural(n)?).unwrap_or(usize::MAX);
        Ok(FACTORIALS.get(n).copied().unwrap_or(f64::INFINITY))
    })
}

pub fn gamma(x: f64) -> f64 {
    if x >= 1.0 && natural(x).is_ok() { fact(x - 1.0) } else { libm::tgamma(x) }
}

pub fn binom(n: f64, k: f64) -> f64 {
    error_as_nan(|| {
        let (n, k) = (natural(n)?, natural(k)?);
        let Some(rest) = n.checked_sub(k) else { return Ok(0.0) };
        // Each step gives another binomial coefficient, so each division is exact. It also at least
        // doubles the result, which after 1,024 steps is too large for a float, and stays so.
        let mut ways = BigUint::from(1u8);
        for taken in 1..=k.min(rest) {
            ways *= k.max(rest) + taken;
            ways /= taken;
            if ways.bits() > f64::MAX_EXP as u64 {
                break;
            }
        }
        Ok(nearest(&ways))
    })
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

pub fn gcd(a: f64, b: f64) -> f64 {
    error_as_nan(|| Ok(common_divisor(magnitude(a)?, magnitude(b)?) as f64))
}

pub fn lcm(a: f64, b: f64) -> f64 {
    error_as_nan(|| {
        let (a, b) = (magnitude(a)?, magnitude(b)?);
        Ok((a / common_divisor(a, b).max(1)) as f64 * b as f64)
    })
}

pub fn powmod(base: f64, exponent: f64, modulus: f64) -> f64 {
    error_as_nan(|| {
        let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, natural(modulus)?);
        Domain::Modulus.require(modulus > 0)?;
        let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64;
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev().map(|bit| exponent >> bit & 1);
        let step = |power, bit| {
            if bit == 1 { times(times(power, power), base) } else { times(power, power) }
        };
        Ok(bits.fold(1 % modulus, step) as f64)
    })
}

#[inline]
pub fn bitwise(a: f64, b: f64, op: impl Fn(i64, i64) -> i64) -> f64 {
    let bits = |x: f64| {
        let is_valid = (0.0..EXACT_LIMIT).contains(&x) && x as i64 as f64 == x;
        if is_valid { Ok(x as i64) } else { Err(Domain::Bits) }
    };
    error_as_nan(|| Ok(op(bits(a)?, bits(b)?) as f64))
}
