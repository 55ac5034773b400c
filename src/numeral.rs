//! The value of a written number, in a program or in data.

/// The value of digits without a sign: `1`, `1.`, `.5`, `1e-3` or `0x1F`.
pub fn unsigned(text: &str) -> Option<f64> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => hexadecimal(&text[2..]),
        [b'0'..=b'9' | b'.', ..] => text.parse().ok(),
        _ => None,
    }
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

fn hexadecimal(digits: &str) -> Option<f64> {
    let (mut head, mut scale) = (0u128, 1.0);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(16)?);
        if head >> 120 == 0 {
            head = head << 4 | digit;
        } else {
            // So far below the 53 bits that count, a digit can only break a tie.
            head |= u128::from(digit != 0);
            scale *= 16.0;
        }
    }
    Some(head as f64 * scale)
}
