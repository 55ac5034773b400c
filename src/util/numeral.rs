//! Parses a written number, in a program or in data.

/// The powers of ten that a double holds exactly.
pub const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The value of digits without a sign: `1`, `1.`, `.5`, `1e-3` or `0x1F`.
pub fn unsigned(text: &str) -> Option<f64> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => integer(&text[2..], 16),
        [b'0'..=b'9' | b'.', ..] => match short_decimal(text.as_bytes()) {
            Some((value, length)) if length == text.len() => Some(value),
            _ => text.parse().or_else(|_| text.replace('−', "-").parse()).ok(),
        },
        _ => None,
    }
}

/// The value of a number in a program, which may also be `0b101` or `0o17`, or have `_` between
/// digits.
pub fn literal(text: &str) -> Option<f64> {
    let radix = match text.as_bytes() {
        [b'0', b'b' | b'B', _, ..] => 2,
        [b'0', b'o' | b'O', _, ..] => 8,
        [b'0', b'x' | b'X', _, ..] => 16,
        bytes if !bytes.contains(&b'_') => return unsigned(text),
        _ => 10,
    };
    let digits = if radix == 10 { text } else { &text[2..] };
    let is_digit = |c: char| c.is_digit(radix);
    let is_between_digits =
        |(at, _)| digits[..at].ends_with(is_digit) && digits[at + 1..].starts_with(is_digit);
    if !digits.match_indices('_').all(is_between_digits) {
        return None;
    }
    let digits = digits.replace('_', "");
    if radix == 10 { unsigned(&digits) } else { integer(&digits, radix) }
}

/// The value of a field of data, which may also have a sign or be `inf` or `nan`.
pub fn signed(text: &str) -> Option<f64> {
    let (sign, digits) = match text.strip_prefix(['-', '−']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let is = |word| digits.eq_ignore_ascii_case(word);
    match unsigned(digits) {
        Some(value) => Some(sign * value),
        None if is("inf") || is("infinity") => Some(sign * f64::INFINITY),
        None => is("nan").then_some(f64::NAN),
    }
}

/// The value and length of the plain decimal that `bytes` start with, such as `-12.5`, if it is
/// short enough for one exact division to round it correctly. Most data is like that.
#[inline]
pub fn short_decimal(bytes: &[u8]) -> Option<(f64, usize)> {
    leading_decimal(b'.', bytes).map(|(value, length, _)| (value, length))
}

/// Like [`short_decimal`], for all of the bytes and any decimal mark. Gives the value, and the count
/// of digits after the mark if there is one.
#[inline(always)]
pub fn only_short_decimal(mark: u8, bytes: &[u8]) -> Option<(f64, Option<usize>)> {
    let (value, length, decimals) = leading_decimal(mark, bytes)?;
    (length == bytes.len()).then_some((value, decimals))
}

/// The value of the decimal that `bytes` start with, its length, and its count of digits after the mark.
#[inline(always)]
fn leading_decimal(mark: u8, bytes: &[u8]) -> Option<(f64, usize, Option<usize>)> {
    const MAX_DIGITS: usize = 15;
    let sign = usize::from(bytes.first() == Some(&b'-'));
    let (mut digits, mut end) = (0i64, sign);
    let mut take_digits = |end: &mut usize| {
        let start = *end;
        while let Some(digit @ b'0'..=b'9') = bytes.get(*end) {
            digits = digits.wrapping_mul(10).wrapping_add((digit - b'0').into());
            *end += 1;
        }
        *end - start
    };
    let integer = take_digits(&mut end);
    let mut decimals = None;
    if bytes.get(end) == Some(&mark) {
        end += 1;
        decimals = Some(take_digits(&mut end));
    }
    if !(1..=MAX_DIGITS).contains(&(integer + decimals.unwrap_or(0))) {
        return None;
    }
    let value = decimals.map_or(digits as f64, |decimals| digits as f64 / POWERS_OF_TEN[decimals]);
    Some((if sign == 1 { -value } else { value }, end, decimals))
}

/// The value of an integer in a radix that is a power of two, correctly rounded.
fn integer(digits: &str, radix: u32) -> Option<f64> {
    let (mut head, mut scale) = (0u128, 1.0);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(radix)?);
        if head >> 120 == 0 {
            head = head << radix.ilog2() | digit;
        } else {
            // This far below the 53 bits that a float keeps, a digit can only break a tie in the
            // rounding.
            head |= u128::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    Some(head as f64 * scale)
}
