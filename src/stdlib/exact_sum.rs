//! An exact sum of floats, rounded only at the end.
//!
//! Two floats hold most sums: the rounded sum, and what the roundings have lost. A term that would
//! make them inexact goes to a fixed-point number that is wide enough for any float.

const DIGIT_BITS: usize = 32;
/// There are two digits below the smallest float, for a quotient, and some above the largest, for
/// carries.
const LOW_DIGITS: usize = 2;
const DIGITS: usize = 70;
const LOWEST_EXPONENT: i32 = -1074 - (LOW_DIGITS * DIGIT_BITS) as i32;

/// A count below this has few enough bits for [`quotient`] to multiply by it exactly.
const SMALL_COUNT: usize = 1 << 26;

pub struct ExactSum {
    high: f64,
    low: f64,
    rest: Option<Box<FixedPoint>>,
}

impl ExactSum {
    pub fn new() -> Self {
        Self { high: 0.0, low: 0.0, rest: None }
    }

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let (high, error) = two_sum(self.high, term);
        let (low, lost) = two_sum(self.low, error);
        // After an overflow, or with a term that is not finite, `lost` is NaN.
        if lost == 0.0 {
            (self.high, self.low) = (high, low);
        } else {
            self.rest = Some(plus(self.rest.take(), term));
        }
    }

    /// The float that is nearest to the sum divided by `count`.
    #[inline(always)]
    pub fn divided_by(self, count: usize) -> f64 {
        self.with_correction_divided_by(0.0, count)
    }

    /// The same after one more term, which is probably too small for the two floats to take it.
    #[inline(always)]
    pub fn with_correction_divided_by(self, term: f64, count: usize) -> f64 {
        if self.rest.is_none()
            && let Some(quotient) = quotient(self.high, self.low, term, count)
        {
            return quotient;
        }
        let mut sum = plus(self.rest, term);
        sum.add(self.high);
        sum.add(self.low);
        sum.divided_by(count)
    }
}

/// Knuth's error-free sum: the rounded sum, and what that lacks.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part_of_b = sum - a;
    (sum, (a - (sum - part_of_b)) + (b - part_of_b))
}

/// The float that is nearest to `(high + low + least) / count`, if floats are enough to tell.
#[inline(always)]
fn quotient(high: f64, low: f64, least: f64, count: usize) -> Option<f64> {
    let (high, low) = two_sum(high, low);
    let divisor = count as i64 as f64;
    if least == 0.0 && (count == 1 || low == 0.0) {
        return Some(high / divisor);
    } else if !(1e-200..1e200).contains(&high.abs()) || count >= SMALL_COUNT {
        return None;
    } else if least == 0.0 && count.is_power_of_two() {
        return Some(high / divisor);
    }
    // The estimate has 26 bits, so its product and the difference from `high` are exact.
    let reciprocal = divisor.recip();
    let estimate = f64::from_bits((high * reciprocal).to_bits() & u64::MAX << 27);
    let correction = (high - estimate * divisor + low) * reciprocal;
    // The correction has been rounded thrice. The result stands if a larger error would not change it.
    let error = correction.abs() * (4.0 * f64::EPSILON) + 2.0 * least.abs();
    let result = estimate + (correction + error);
    (result == estimate + (correction - error)).then_some(result)
}

#[cold]
fn plus(sum: Option<Box<FixedPoint>>, term: f64) -> Box<FixedPoint> {
    let mut sum = sum.unwrap_or_else(|| Box::new(FixedPoint::ZERO));
    sum.add(term);
    sum
}

struct FixedPoint {
    /// The digits, lowest first. Each can take the carries of 2^31 terms, more than any array or
    /// call can hold.
    digits: [i64; DIGITS],
    /// The sum of the terms that are not finite.
    infinite: f64,
}

impl FixedPoint {
    const ZERO: Self = Self { digits: [0; DIGITS], infinite: 0.0 };

    fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.infinite += term;
            return;
        }
        let exponent = term.abs().to_bits() >> 52;
        let fraction = term.to_bits() & ((1 << 52) - 1);
        // A subnormal float, whose exponent field is 0, has no leading 1 and the scale of exponent 1.
        let mantissa = fraction | u64::from(exponent > 0) << 52;
        let shift = exponent.max(1) as usize - 1;
        let shifted = u128::from(mantissa) << (shift % DIGIT_BITS);
        // 1 or -1, without a branch.
        let sign = term.to_bits() as i64 >> 63 | 1;
        for (index, digit) in
            self.digits[LOW_DIGITS + shift / DIGIT_BITS..][..3].iter_mut().enumerate()
        {
            *digit += sign * i64::from((shifted >> (index * DIGIT_BITS)) as u32);
        }
    }

    fn divided_by(mut self, count: usize) -> f64 {
        if self.infinite != 0.0 {
            return self.infinite;
        }
        let is_negative = self.carry(1) < 0;
        if is_negative {
            self.carry(-1);
        }
        // Long division, until the quotient has more bits than a double.
        let (mut quotient, mut remainder, mut digits) = (0u128, 0u64, &self.digits[..]);
        while quotient >> 64 == 0
            && let [lower @ .., digit] = digits
        {
            let dividend = remainder << DIGIT_BITS | *digit as u64;
            if dividend != 0 || quotient != 0 {
                quotient = quotient << DIGIT_BITS | u128::from(dividend / count as u64);
                remainder = dividend % count as u64;
            }
            digits = lower;
        }
        // The rest of the digits can only break a tie in the rounding.
        quotient |= u128::from(remainder != 0 || digits.iter().any(|&digit| digit != 0));
        let size =
            libm::scalbn(quotient as f64, LOWEST_EXPONENT + (digits.len() * DIGIT_BITS) as i32);
        if is_negative { -size } else { size }
    }

    /// Multiplies by a sign, brings each digit into range, and gives what is carried out of the top.
    fn carry(&mut self, sign: i64) -> i64 {
        self.digits.iter_mut().fold(0, |carried, digit| {
            let total = sign * *digit + carried;
            *digit = i64::from(total as u32);
            total >> DIGIT_BITS
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn two_floats_agree_with_fixed_point() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..if cfg!(debug_assertions) { 30_000 } else { 5_000_000 } {
            let (mut quick, mut slow) = (ExactSum::new(), FixedPoint::ZERO);
            let count = 1 + case % 13;
            let scale = [1.0, 1e-310, 1e-199, 1e199, 1e308][case % 5];
            for _ in 0..count {
                let bits = random.next_u64();
                let term = match case / 65 % 4 {
                    0 => f64::from_bits(bits),
                    1 => bits as i16 as f64 / 100.0,
                    2 => bits as i64 as f64 / 2f64.powi(63) * scale,
                    _ => ((1 << 53) | (bits % 8)) as f64 / (1u64 << (bits >> 60)) as f64,
                };
                quick.add(term);
                slow.add(term);
            }
            let divisor = [1, count, count * 999_983][case % 3];
            let correction = [0.0, 0.0, 1e-33, -1e-17, 0.25, -3e-16, f64::INFINITY][case % 7];
            slow.add(correction);
            let (quick, slow) =
                (quick.with_correction_divided_by(correction, divisor), slow.divided_by(divisor));
            assert!(
                quick.to_bits() == slow.to_bits() || slow.is_nan() && quick.is_nan(),
                "case {case}: {quick:e}, {slow:e}"
            );
        }
    }
}
