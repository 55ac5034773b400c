//! Functions on integers, which are computed exactly and rounded once at the end.

use super::domain::{Domain, error_as_nan};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::LazyLock;

/// Every integer up to this is exactly a float.
pub const EXACT_LIMIT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
/// The last number whose factorial is finite.
const LAST_FACTORIAL: usize = 170;
/// Pascal's triangle is kept for both parts of a split below this. Its largest entry fits in 128 bits.
const TRIANGLE_SIDE: usize = 64;

fn natural(x: f64) -> Result<u64, Domain> {
    Domain::Natural.require((0.0..=EXACT_LIMIT).contains(&x) && x as i64 as f64 == x)?;
    Ok(x as i64 as u64)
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
        let (fewer, more) = (k.min(rest), k.max(rest));
        Ok(small_binom(fewer, more).unwrap_or_else(|| large_binom(fewer, more)))
    })
}

/// The fast path of [`large_binom`]: from Pascal's triangle, or else while the products fit in 64 bits.
fn small_binom(fewer: u64, more: u64) -> Option<f64> {
    static TRIANGLE: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
        let mut row = [1u128; TRIANGLE_SIDE];
        let next_row = |_| {
            let floats = row.map(|ways| ways as f64).into();
            for column in 1..TRIANGLE_SIDE {
                row[column] = row[column].saturating_add(row[column - 1]);
            }
            floats
        };
        (0..TRIANGLE_SIDE).map(next_row).collect()
    });
    if more < TRIANGLE_SIDE as u64 {
        return Some(TRIANGLE[fewer as usize][more as usize]);
    }
    let ways =
        (1..=fewer).try_fold(1u64, |ways, taken| Some(ways.checked_mul(more + taken)? / taken))?;
    Some(ways as f64)
}

/// The ways to split `fewer + more` things into so many and so many.
fn large_binom(fewer: u64, more: u64) -> f64 {
    // Each step gives another binomial coefficient, so each division is exact. It also at least
    // doubles the result, which after 1,024 steps is too large for a float, and stays so.
    let mut ways = BigUint::from(1u8);
    for taken in 1..=fewer {
        ways *= more + taken;
        ways /= taken;
        if ways.bits() > f64::MAX_EXP as u64 {
            break;
        }
    }
    nearest(&ways)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_binomials_agree_with_large_ones() {
        let sizes =
            (0..if cfg!(debug_assertions) { 150 } else { 30_000 }).chain([1 << 31, 1 << 52]);
        for (fewer, more) in
            sizes.flat_map(|more| (0..=more.min(70)).map(move |fewer| (fewer, more)))
        {
            assert_eq!(
                binom((fewer + more) as f64, fewer as f64),
                large_binom(fewer, more),
                "{fewer}, {more}"
            );
        }
    }
}
