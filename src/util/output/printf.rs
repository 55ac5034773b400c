//! Fills a `printf` format with numbers and a table's cells.

use super::format::{Count, Field, Flags, Format, MAX_WIDTH, Piece, Specifier};
use super::number;
use crate::util::source::Span;
use jiff::fmt::StdFmtWrite;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::{SignedDuration, Timestamp};
use std::io::Write;

/// A number that a field cannot take.
#[derive(Debug)]
pub struct FormatError {
    pub field: Span,
    pub value: f64,
    pub reason: FormatProblem,
}

#[derive(Debug)]
pub enum FormatProblem {
    /// The number is negative, and the conversion is `%x`, `%o` or `%b`.
    Negative,
    /// The number is too large for the width or precision of a `*`.
    Count,
    /// The conversion is `%s`, and its argument stands for no table's cell.
    NotACell,
    /// The conversion is `%(…)T`, and the number is outside the calendar.
    NotADate,
}

/// Appends the formatted text to `out`, or on an error nothing. Stops early once `out` is longer
/// than `limit`. `text_of` gives the text of a value that refers to a table's cell.
pub fn write<'t>(
    out: &mut Vec<u8>,
    format: &Format,
    values: &[f64],
    text_of: &dyn Fn(f64) -> Option<&'t str>,
    limit: usize,
) -> Result<(), FormatError> {
    let start = out.len();
    let mut values = values.iter().copied();
    let mut next = || values.next().expect("the compiler counted the arguments");
    for piece in &format.pieces {
        match piece {
            _ if out.len() > limit => break,
            Piece::Literal(text) => out.extend_from_slice(text.as_bytes()),
            Piece::Field(field) => {
                write_field(out, field, &mut next, text_of).inspect_err(|_| out.truncate(start))?;
            }
        }
    }
    Ok(())
}

fn write_field<'t>(
    out: &mut Vec<u8>,
    field: &Field,
    next: &mut impl FnMut() -> f64,
    text_of: &dyn Fn(f64) -> Option<&'t str>,
) -> Result<(), FormatError> {
    let bad = |value, reason| FormatError { field: field.span, value, reason };
    let mut count = |count| match count {
        None => Ok(None),
        Some(Count::Fixed(count)) => Ok(Some(count as isize)),
        Some(Count::Argument) => match next() {
            value if value.abs() <= MAX_WIDTH as f64 => Ok(Some(value as isize)),
            value => Err(bad(value, FormatProblem::Count)),
        },
    };
    // As in C, a negative width aligns left and a negative precision is none.
    let width = count(field.width)?.unwrap_or(0);
    let precision = count(field.precision)?.and_then(|count| usize::try_from(count).ok());
    let flags = Flags { left: field.flags.left || width < 0, ..field.flags };

    let start = out.len();
    let zeros_at = match &field.conversion {
        Specifier::Text(text) => {
            write_text(out, text, precision);
            None
        }
        Specifier::Cell => {
            let value = next();
            write_text(out, text_of(value).ok_or(bad(value, FormatProblem::NotACell))?, precision);
            None
        }
        Specifier::Date(pattern) => {
            let value = next();
            let text = date_text(value, pattern).ok_or(bad(value, FormatProblem::NotADate))?;
            write_text(out, &text, precision);
            None
        }
        conversion => {
            let value = next();
            if value < 0.0 && bits_in_digit(conversion).is_some() {
                return Err(bad(value, FormatProblem::Negative));
            }
            write_number(out, value, conversion, flags, precision)
        }
    };

    // In UTF-8, each character has one byte that is not of the form 10xxxxxx.
    let characters = out[start..].iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
    let (at, fill) = match zeros_at {
        _ if flags.left => (out.len(), b' '),
        Some(at) if flags.zeros => (at, b'0'),
        _ => (start, b' '),
    };
    pad(out, at, fill, width.unsigned_abs().saturating_sub(characters));
    Ok(())
}

fn write_text(out: &mut Vec<u8>, text: &str, precision: Option<usize>) {
    let end = precision.and_then(|count| text.char_indices().nth(count));
    out.extend_from_slice(&text.as_bytes()[..end.map_or(text.len(), |(at, _)| at)]);
}

/// Seconds since 1970 as a date in UTC, in a pattern of `strftime`. None if the pattern is wrong, or
/// the year has more than four digits.
pub fn date_text(seconds: f64, pattern: &str) -> Option<String> {
    if seconds.is_nan() {
        return Some("nan".to_owned());
    }
    let since_1970 = SignedDuration::from_micros((seconds * 1e6).round() as i64);
    // A timestamp knows its zone, which `%Z` and `%s` need, but it ends a day before the calendar does.
    let time = match Timestamp::from_duration(since_1970) {
        Ok(timestamp) => BrokenDownTime::from(timestamp),
        Err(_) => {
            jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0).checked_add(since_1970).ok()?.into()
        }
    };
    let mut text = StdFmtWrite(String::new());
    time.format_with_config(&Config::new().custom(PosixCustom::new()), pattern, &mut text).ok()?;
    Some(text.0)
}

fn pad(out: &mut Vec<u8>, at: usize, fill: u8, count: usize) {
    out.splice(at..at, std::iter::repeat_n(fill, count));
}

/// Appends a number. Gives the position for the padding of the `0` flag, if that flag applies.
fn write_number(
    out: &mut Vec<u8>,
    value: f64,
    conversion: &Specifier,
    flags: Flags,
    precision: Option<usize>,
) -> Option<usize> {
    use Specifier::{Binary, Decimal, Exponent, Fixed, General, Hex, Octal};
    let start = out.len();
    let is_unsigned = bits_in_digit(conversion).is_some();
    let is_integer = is_unsigned || matches!(conversion, Decimal);
    let value = if is_integer { value.trunc() + 0.0 } else { value };
    if value.is_sign_negative() && !value.is_nan() {
        out.push(b'-');
    } else if (flags.plus || flags.space) && !is_unsigned {
        out.push(if flags.plus { b'+' } else { b' ' });
    }
    let value = value.abs();
    if matches!(conversion, Hex { .. } | Binary) && flags.alternate && value.is_normal() {
        out.extend_from_slice(if let Binary = conversion { b"0b" } else { b"0x" });
    }

    let digits = out.len();
    let decimals = precision.unwrap_or(6);
    match (number::non_finite(value), conversion) {
        (Some(word), _) => out.extend_from_slice(word.as_bytes()),
        (_, Fixed) => number::fixed(out, value, decimals, flags.alternate),
        (_, Exponent { .. }) => number::exponential(out, value, decimals, flags.alternate),
        (_, General { .. }) => number::general(out, value, decimals.max(1), flags.alternate),
        _ => {
            write_digits(out, value, conversion);
            let marked_octal = matches!(conversion, Octal) && flags.alternate;
            let missing = precision.unwrap_or(1).saturating_sub(out.len() - digits);
            pad(out, digits, b'0', missing.max(marked_octal.into()));
        }
    }
    if flags.grouped {
        let count = out[digits..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        for group in 1..count.div_ceil(3) {
            out.insert(digits + count - 3 * group, b',');
        }
    }
    if let Hex { upper: true } | Exponent { upper: true } | General { upper: true } = conversion {
        out[start..].make_ascii_uppercase();
    }
    // As in C, the flag does nothing to `inf`, `nan`, or an integer with a precision.
    (value.is_finite() && !(is_integer && precision.is_some())).then_some(digits)
}

/// Appends every digit of an integer of any size. Zero has none.
fn write_digits(out: &mut Vec<u8>, mut value: f64, conversion: &Specifier) {
    const WORD: f64 = (1u64 << 63) as f64;
    let bits = match bits_in_digit(conversion) {
        _ if value == 0.0 => return,
        Some(bits) => bits,
        None if value < WORD => return number::write_integer(out, value as u64),
        None => return number::fixed(out, value, 0, false),
    };
    // A double has 53 significant bits, so the last digits of a huge one are zeros.
    let mut zeros = 0;
    while value >= WORD {
        value /= f64::from(1 << bits);
        zeros += 1;
    }
    let word = value as u64;
    let _ = match bits {
        1 => write!(out, "{word:b}"),
        3 => write!(out, "{word:o}"),
        _ => write!(out, "{word:x}"),
    };
    pad(out, out.len(), b'0', zeros);
}

fn bits_in_digit(conversion: &Specifier) -> Option<u32> {
    match conversion {
        Specifier::Binary => Some(1),
        Specifier::Octal => Some(3),
        Specifier::Hex { .. } => Some(4),
        _ => None,
    }
}
