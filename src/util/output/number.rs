//! Writes numbers as C's `%g`, `%e` and `%f` do.

use crate::util::numeral::POWERS_OF_TEN;
use std::io::Write;

/// This many digits tell any float from its neighbours.
const FULL_DIGITS: usize = 17;
/// A number of this many digits comes back unchanged from its nearest float.
const SAFE_DIGITS: usize = 15;

/// Writes `value` as `%.*g` does. With 0 digits, writes the fewest that read back as the same
/// float.
pub fn write(out: &mut Vec<u8>, value: f64, digits: usize) {
    if value.is_sign_negative() && !value.is_nan() {
        out.push(b'-');
    }
    match non_finite(value) {
        Some(word) => out.extend_from_slice(word.as_bytes()),
        None if is_short_integer(value.abs(), digits) => write_integer(out, value.abs() as u64),
        None if digits == 0 => shortest(out, value.abs()),
        None => general(out, value.abs(), digits, false),
    }
}

/// Whether the number is written as an integer, without an exponent. It then gets its true digits:
/// above 2^53, the shortest would have to be padded with zeros that are not its own.
fn is_short_integer(size: f64, digits: usize) -> bool {
    size < POWERS_OF_TEN[if digits == 0 { FULL_DIGITS } else { digits.min(FULL_DIGITS) }]
        && size as i64 as f64 == size
}

/// A number for a message or a listing, with every digit that matters.
pub fn full_text(value: f64) -> String {
    rounded_text(value, 0)
}

/// A number as [`write()`] writes it.
pub fn rounded_text(value: f64, digits: usize) -> String {
    let mut out = Vec::new();
    write(&mut out, value, digits);
    String::from_utf8_lossy(&out).into_owned()
}

/// The full text of a number that has been `written` with fewer digits, if the hidden ones are
/// likely to matter: it has at most 15, or is an exact integer.
pub fn all_digits(value: f64, written: &[u8]) -> Option<String> {
    let is_exact_integer = value.fract() == 0.0 && value.abs() < 2f64.powi(53);
    let digits =
        format!("{value:e}").bytes().take_while(|&c| c != b'e').filter(u8::is_ascii_digit).count();
    let full = full_text(value);
    let is_lost = str::from_utf8(written).ok()?.parse() != Ok(value) && digits <= 15;
    let is_obscured = is_exact_integer && value != 0.0 && full.as_bytes() != written;
    (value.is_finite() && (is_lost || is_obscured)).then_some(full)
}

/// The word for an infinity, without its sign, or NaN.
pub fn non_finite(value: f64) -> Option<&'static str> {
    (!value.is_finite()).then_some(if value.is_nan() { "nan" } else { "inf" })
}

// From here on, values are finite and not negative. Each function appends the significant digits
// to `out`, learns the power of ten of the first, and then arranges them where they stand.

fn shortest(out: &mut Vec<u8>, value: f64) {
    let start = out.len();
    let exponent = if is_short_decimal(value) {
        rounded_digits(out, value, SAFE_DIGITS)
    } else {
        scientific_digits(out, format_args!("{value:e}"))
    };
    arrange_general(out, start, exponent, FULL_DIGITS, false);
}

/// Whether a float is the nearest to a number with few digits and up to six decimals, as most in data are.
fn is_short_decimal(value: f64) -> bool {
    (1e-6..1e9).contains(&value) && (value * 1e6 + 0.5) as i64 as f64 / 1e6 == value
}

/// `%.*g`, or `%#.*g` if `alternate`. There is at least one digit.
pub fn general(out: &mut Vec<u8>, value: f64, digits: usize, alternate: bool) {
    let start = out.len();
    let exponent = rounded_digits(out, value, digits);
    arrange_general(out, start, exponent, digits, alternate);
}

/// `%.*e`.
pub fn exponential(out: &mut Vec<u8>, value: f64, decimals: usize, alternate: bool) {
    let start = out.len();
    let exponent = rounded_digits(out, value, decimals + 1);
    arrange_exponential(out, start, exponent, alternate);
}

/// `%.*f`.
pub fn fixed(out: &mut Vec<u8>, value: f64, decimals: usize, alternate: bool) {
    match scaled_and_rounded(value, decimals as i32) {
        Some(scaled) if decimals > 0 => {
            let start = out.len();
            write_integer(out, scaled);
            let exponent = (out.len() - start) as i32 - 1 - decimals as i32;
            arrange_positional(out, start, exponent, false);
        }
        _ => {
            let point = if alternate && decimals == 0 { "." } else { "" };
            let _ = write!(out, "{value:.decimals$}{point}");
        }
    }
}

fn arrange_general(out: &mut Vec<u8>, start: usize, exponent: i32, digits: usize, alternate: bool) {
    while !alternate && out.len() > start + 1 && out.last() == Some(&b'0') {
        out.pop();
    }
    if exponent < -4 || exponent >= digits as i32 {
        arrange_exponential(out, start, exponent, alternate);
    } else {
        arrange_positional(out, start, exponent, alternate);
    }
}

fn arrange_exponential(out: &mut Vec<u8>, start: usize, exponent: i32, always_point: bool) {
    arrange_positional(out, start, 0, always_point);
    out.extend_from_slice(if exponent < 0 { b"e-" } else { b"e+" });
    if exponent.abs() < 10 {
        out.push(b'0');
    }
    write_integer(out, exponent.unsigned_abs().into());
}

fn arrange_positional(out: &mut Vec<u8>, start: usize, exponent: i32, always_point: bool) {
    if exponent < 0 {
        let (end, zeros) = (out.len(), exponent.unsigned_abs() as usize + 1);
        out.resize(end + zeros, b'0');
        out.copy_within(start..end, start + zeros);
        out[start..start + zeros].fill(b'0');
        out[start + 1] = b'.';
        return;
    }
    let point = start + exponent as usize + 1;
    if out.len() < point {
        out.resize(point, b'0');
    }
    if always_point || out.len() > point {
        out.insert(point, b'.');
    }
}

/// Appends exactly `count` correctly rounded digits, and gives the first one's power of ten.
fn rounded_digits(out: &mut Vec<u8>, value: f64, count: usize) -> i32 {
    if count <= SAFE_DIGITS {
        // log10(2) is close to 1233/4096, so the estimate is right or one too small.
        let estimate = (((value.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
        for exponent in [estimate, estimate + 1] {
            let Some(digits) = scaled_and_rounded(value, count as i32 - 1 - exponent) else {
                break;
            };
            let limit = POWERS_OF_TEN[count] as u64;
            if digits < limit / 10 {
                break;
            } else if digits < limit {
                write_integer(out, digits);
                return exponent;
            }
        }
    }
    scientific_digits(out, format_args!("{value:.*e}", count - 1))
}

/// `value * 10^power` to the nearest integer, if one rounded operation is enough to tell.
///
/// Below 2^52 every half is a double, and rounding is monotonic. So a product that does not land
/// on a half is on the same side of it as the exact product.
fn scaled_and_rounded(value: f64, power: i32) -> Option<u64> {
    let scale = POWERS_OF_TEN.get(power.unsigned_abs() as usize)?;
    let scaled = if power < 0 { value / scale } else { value * scale };
    let integer = scaled as i64;
    let fraction = scaled - integer as f64;
    (scaled < 4e15 && fraction != 0.5).then(|| integer as u64 + u64::from(fraction > 0.5))
}

/// Appends the digits of Rust's own `d.ddde±n`, which is exact, and gives `n`.
fn scientific_digits(out: &mut Vec<u8>, number: std::fmt::Arguments) -> i32 {
    let start = out.len();
    let _ = out.write_fmt(number);
    let e = out.iter().rposition(|&byte| byte == b'e').expect("scientific notation has an `e`");
    let exponent = String::from_utf8_lossy(&out[e + 1..]).parse().expect("and an exponent");
    out.truncate(e);
    if e > start + 1 {
        out.remove(start + 1);
    }
    exponent
}

pub fn write_integer(out: &mut Vec<u8>, value: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}
