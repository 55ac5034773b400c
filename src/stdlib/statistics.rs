//! Statistics of an array, in which NaN means a missing number. Each takes linear time, and can be
//! interrupted.

use super::domain::Domain;
use super::elementary;
use super::exact_sum::ExactSum;
use crate::lang::builtin::{BuiltinError, BuiltinResult, InterruptCheck, Statistic};
use crate::lang::value::canonical;
use crate::util::alloc;

/// How many elements are visited between checks for an interrupt. They take a few milliseconds.
const BETWEEN_POLLS: usize = 1 << 18;

/// The exponent field of the float 1.
const EXPONENT_BIAS: u64 = 1023;

/// Up to this many numbers are put in order by [`insert`], with no allocation.
const FEW: usize = 12;

/// Applies a statistic to a list of arguments, as in `mean(1, 2, 3)`. There, a NaN gives NaN.
pub fn of_numbers(statistic: Statistic, numbers: &[f64]) -> f64 {
    if numbers.iter().any(|number| number.is_nan()) {
        return f64::NAN;
    }
    match statistic(numbers, &|| false) {
        Ok(result) => result,
        Err(BuiltinError::Domain(code)) => code.value(),
        Err(BuiltinError::Interrupted | BuiltinError::OutOfMemory) => Domain::Memory.to_nan(),
    }
}

fn check_interrupt(poll: InterruptCheck) -> BuiltinResult<()> {
    if poll() { Err(BuiltinError::Interrupted) } else { Ok(()) }
}

/// Visits each pair that has no NaN, and counts them.
#[inline(always)]
fn each_pair(
    xs: &[f64],
    ys: &[f64],
    poll: InterruptCheck,
    mut visit: impl FnMut(f64, f64),
) -> BuiltinResult<usize> {
    let (mut count, mut start) = (0, 0);
    loop {
        check_interrupt(poll)?;
        let end = xs.len().min(start + BETWEEN_POLLS);
        let pairs = xs[start..end].iter().zip(&ys[start..end]);
        for (&x, &y) in pairs.filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
            visit(x, y);
            count += 1;
        }
        if end == xs.len() {
            return Ok(count);
        }
        start = end;
    }
}

#[inline(always)]
fn each(values: &[f64], poll: InterruptCheck, mut visit: impl FnMut(f64)) -> BuiltinResult<usize> {
    each_pair(values, values, poll, |value, _| visit(value))
}

pub fn count(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    each(values, poll, |_| {}).map(|count| count as f64)
}

pub fn sum(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    let mut sum = ExactSum::new();
    each(values, poll, |value| sum.add(value)).map(|_| sum.divided_by(1))
}

pub fn mean(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    let mut sum = ExactSum::new();
    let count = each(values, poll, |value| sum.add(value))?;
    Domain::Empty.require(count > 0)?;
    Ok(sum.divided_by(count))
}

#[inline(always)]
fn extreme(
    values: &[f64],
    poll: InterruptCheck,
    mut best: f64,
    better: impl Fn(f64, f64) -> f64,
) -> BuiltinResult {
    let count = each(values, poll, |value| best = better(best, value))?;
    Domain::Empty.require(count > 0)?;
    Ok(best)
}

pub fn min(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    extreme(values, poll, f64::INFINITY, elementary::min)
}

pub fn max(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    extreme(values, poll, f64::NEG_INFINITY, elementary::max)
}

/// A mean from which to take deviations. They are scaled by a power of two, so that their squares
/// cannot overflow.
struct Centre {
    scale: f64,
    scaled_mean: f64,
}

impl Centre {
    /// The mean of those `values` whose partner is not NaN.
    #[inline(always)]
    fn of(values: &[f64], partners: &[f64], poll: InterruptCheck) -> BuiltinResult<Self> {
        let (mut sum, mut largest) = (ExactSum::new(), 0f64);
        let count = each_pair(values, partners, poll, |value, _| {
            sum.add(value);
            // `f64::max` is slower, since it must allow for NaN.
            largest = if value.abs() > largest { value.abs() } else { largest };
        })?;
        Domain::Single.require(count > 1)?;
        let exponent = (largest.to_bits() >> 52).clamp(EXPONENT_BIAS - 1000, EXPONENT_BIAS + 1000);
        let scale = f64::from_bits((2 * EXPONENT_BIAS - exponent) << 52);
        Ok(Self { scale, scaled_mean: sum.divided_by(count) * scale })
    }

    fn deviation(&self, value: f64) -> f64 {
        value * self.scale - self.scaled_mean
    }
}

/// The sample covariance of two series of deviations. Their means were rounded, so the deviations
/// do not quite sum to 0, and this corrects for that.
fn covariance(
    xs: &[f64],
    ys: &[f64],
    poll: InterruptCheck,
    deviations: impl Fn(f64, f64) -> (f64, f64),
) -> BuiltinResult {
    let (mut products, mut firsts, mut seconds) = (ExactSum::new(), 0.0, 0.0);
    let count = each_pair(xs, ys, poll, |x, y| {
        let (first, second) = deviations(x, y);
        products.add(first * second);
        firsts += first;
        seconds += second;
    })?;
    Ok(products.with_correction_divided_by(-firsts * seconds / count as f64, count - 1))
}

/// The variance of the scaled values, and their scale.
fn scaled_variance(values: &[f64], poll: InterruptCheck) -> BuiltinResult<(f64, f64)> {
    let centre = Centre::of(values, values, poll)?;
    let variance =
        covariance(values, values, poll, |x, _| (centre.deviation(x), centre.deviation(x)))?;
    Ok((variance, centre.scale))
}

pub fn var(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    scaled_variance(values, poll).map(|(variance, scale)| variance / scale / scale)
}

pub fn sd(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    scaled_variance(values, poll).map(|(variance, scale)| variance.sqrt() / scale)
}

pub fn corr(xs: &[f64], ys: &[f64], poll: InterruptCheck) -> BuiltinResult {
    Domain::Lengths.require(xs.len() == ys.len())?;
    let (x_centre, y_centre) = (Centre::of(xs, ys, poll)?, Centre::of(ys, xs, poll)?);
    let xx = covariance(xs, ys, poll, |x, _| (x_centre.deviation(x), x_centre.deviation(x)))?;
    let yy = covariance(xs, ys, poll, |_, y| (y_centre.deviation(y), y_centre.deviation(y)))?;
    let xy = covariance(xs, ys, poll, |x, y| (x_centre.deviation(x), y_centre.deviation(y)))?;
    Domain::Constant.require(xx != 0.0 && yy != 0.0)?;
    Ok((xy / (xx * yy).sqrt()).clamp(-1.0, 1.0))
}

pub fn median(values: &[f64], poll: InterruptCheck) -> BuiltinResult {
    quantile(values, 0.5, poll)
}

pub fn quantile(values: &[f64], share: f64, poll: InterruptCheck) -> BuiltinResult {
    Domain::Probability.require((0.0..=1.0).contains(&share))?;
    let (below, above, part) = if values.len() <= FEW {
        check_interrupt(poll)?;
        neighbours_of_few(values, share)
    } else {
        neighbours(values, share, poll)
    }?;
    // Interpolate from the nearer end, which loses the fewest digits, unless the gap overflows.
    Ok(match above - below {
        _ if part == 0.5 || above == below => below.midpoint(above),
        gap if !gap.is_finite() => below * (1.0 - part) + above * part,
        gap if part < 0.5 => below + gap * part,
        gap => above - gap * (1.0 - part),
    })
}

/// The two values on either side of a quantile, and how far it is from the first to the second.
fn neighbours(values: &[f64], share: f64, poll: InterruptCheck) -> BuiltinResult<(f64, f64, f64)> {
    let mut present = Vec::new();
    alloc::reserve(&mut present, values.len())?;
    let (index, part) = position(share, each(values, poll, |value| present.push(value))?)?;
    let (_, &mut below, higher) = present.select_nth_unstable_by(index, f64::total_cmp);
    Ok((below, if part == 0.0 { below } else { min(higher, poll)? }, part))
}

fn neighbours_of_few(values: &[f64], share: f64) -> BuiltinResult<(f64, f64, f64)> {
    let (mut keys, mut count) = ([0; FEW], 0);
    for &value in values.iter().filter(|value| !value.is_nan()) {
        count += 1;
        insert(&mut keys[..count], value);
    }
    let (index, part) = position(share, count)?;
    Ok((from_key(keys[index]), from_key(keys[index + usize::from(part != 0.0)]), part))
}

/// Where a quantile is among this many sorted values: an index, and a part of the way to the next.
fn position(share: f64, count: usize) -> BuiltinResult<(usize, f64)> {
    Domain::Empty.require(count > 0)?;
    let position = share * (count as i64 - 1) as f64;
    let index = position as i64;
    Ok((index as usize, position - index as f64))
}

/// Puts a number among sorted keys, of which the last is spare. A key is an integer that sorts as
/// `f64::total_cmp` does. Integers are compared without a branch, which data would mispredict.
#[inline(always)]
fn insert(keys: &mut [i64], number: f64) {
    let mut key = flip_if_negative(number.to_bits() as i64);
    if let [sorted @ .., last] = keys {
        for other in sorted {
            (*other, key) = (key.min(*other), key.max(*other));
        }
        *last = key;
    }
}

fn from_key(key: i64) -> f64 {
    f64::from_bits(flip_if_negative(key) as u64)
}

fn flip_if_negative(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

/// Sorts in ascending order, with NaN last. A large array is first split about its median, so that
/// interrupts can be checked between the parts.
pub fn sort(values: &mut [f64], poll: InterruptCheck) -> BuiltinResult<()> {
    const UNSPLIT: usize = 1 << 22;
    for value in values.iter_mut() {
        *value = canonical(*value);
    }
    if values.len() <= FEW {
        check_interrupt(poll)?;
        let mut keys = [0; FEW];
        for (index, &value) in values.iter().enumerate() {
            insert(&mut keys[..=index], value);
        }
        for (value, key) in values.iter_mut().zip(keys) {
            *value = from_key(key);
        }
        return Ok(());
    }
    let mut parts = vec![values];
    while let Some(part) = parts.pop() {
        check_interrupt(poll)?;
        if part.len() <= UNSPLIT {
            part.sort_unstable_by(f64::total_cmp);
        } else {
            let (lower, _, higher) = part.select_nth_unstable_by(part.len() / 2, f64::total_cmp);
            parts.extend([higher, lower]);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn a_few_numbers_are_ordered_as_many_are() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let special = [0.0, -0.0, 1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
        for case in 0..if cfg!(debug_assertions) { 10_000 } else { 2_000_000 } {
            let number = |bits: u64| {
                special.get(bits as usize % 16).copied().unwrap_or(bits as i32 as f64 / 7.0)
            };
            let mut values =
                Vec::from_iter((0..case % (FEW + 1)).map(|_| number(random.next_u64())));
            let share = (case % 11) as f64 / 10.0;
            let bits = |(below, above, part)| [below, above, part].map(f64::to_bits);
            let slow = neighbours(&values, share, &|| false).ok().map(bits);
            assert_eq!(neighbours_of_few(&values, share).ok().map(bits), slow, "{values:?}");

            let mut expected = values.clone();
            expected.sort_by(f64::total_cmp);
            assert!(sort(&mut values, &|| false).is_ok());
            assert_eq!(format!("{values:?}"), format!("{expected:?}"));
        }
    }
}
