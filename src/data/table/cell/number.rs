//! Parses a number as a spreadsheet might show it: `1.234,50 €`, `(5)`, `45%`, `500.00-` or `3 ms`.

use super::{CellType, Feature, Features, ParsedCell, date};
use crate::data::input::is_space;
use crate::util::numeral;
use std::borrow::Cow;

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Every integer up to this is exactly a float.
const EXACT_LIMIT: f64 = (1u64 << 53) as f64;
/// The most characters in a unit.
const LONGEST_UNIT: usize = 12;

/// The fast path, for up to 15 digits with perhaps a minus and this mark. None for any other cell.
#[inline(always)]
pub fn short(mark: u8, bytes: &[u8]) -> Option<ParsedCell> {
    let (value, decimals) = numeral::only_short_decimal(mark, bytes)?;
    let features = Features::default();
    let Some(decimals) = decimals else {
        let features = features.with_if(value.abs() >= 10.0, Feature::Unmarked);
        return Some(ParsedCell::new(CellType::Number, value, features));
    };
    let digits = &bytes[usize::from(bytes[0] == b'-')..];
    let [ambiguous, needs, proves] = features_of_mark(mark);
    // One to three digits and then three more could be a group of thousands.
    if decimals == 3 && (5..=7).contains(&digits.len()) && digits[0] != b'0' {
        let thousands = (value * 1000.0).round();
        let (value, alternate_value) =
            if mark == b'.' { (value, thousands) } else { (thousands, value) };
        return Some(ParsedCell {
            alternate_value,
            ..ParsedCell::new(CellType::Number, value, features.with(ambiguous))
        });
    }
    let features = features
        .with(needs)
        .with_if(!is_month(digits), proves)
        .with_if(is_fraction(value), Feature::Fraction);
    Some(ParsedCell::new(CellType::Number, value, features))
}

/// The features of a number that is ambiguous with this mark, of one that needs it, and of one that
/// proves it.
#[inline(always)]
pub fn features_of_mark(mark: u8) -> [Feature; 3] {
    if mark == b'.' {
        [Feature::AmbiguousPoint, Feature::NeedsPoint, Feature::ProvesPoint]
    } else {
        [Feature::AmbiguousComma, Feature::NeedsComma, Feature::ProvesComma]
    }
}

/// Whether some digits look like a month and its year: `01.2024` or `2024.01`.
#[inline(always)]
fn is_month(digits: &[u8]) -> bool {
    let is_year = |year: &[u8]| matches!(year, [b'1', b'9', ..] | [b'2', b'0', ..]);
    match digits {
        [_, b'.', year @ ..] | [b'0' | b'1', _, b'.', year @ ..] if year.len() == 4 => {
            is_year(year)
        }
        [year @ .., b'.', b'0' | b'1', _] if year.len() == 4 => is_year(year),
        _ => false,
    }
}

#[inline(always)]
fn is_fraction(value: f64) -> bool {
    value != 0.0 && value.abs() < 1.0
}

/// Parses any number, which may end in this unit. None if the text is no number.
pub fn parse(text: &str, unit: &str) -> Option<ParsedCell> {
    let text = with_ascii_digits(text);
    let measure = if unit.is_empty() { None } else { text.strip_suffix(unit) };
    let (sign, digits, features) =
        without_affixes(measure.map_or(&text, |number| number.trim_end_matches(is_space)))?;
    let point = value(digits, '.', ',');
    let comma = value(digits, ',', '.');
    let size = point.or(comma)?;

    // An address such as 192.168.100.200 has the form of a number with three groups of thousands.
    let proves_mark =
        !is_month(digits.as_bytes()) && (digits.len() != 15 || digits.matches('.').count() != 3);
    let features = match (point, comma) {
        (Some(_), None) => {
            features.with(Feature::NeedsPoint).with_if(proves_mark, Feature::ProvesPoint)
        }
        (None, _) => features.with(Feature::NeedsComma).with_if(proves_mark, Feature::ProvesComma),
        _ if point == comma => features.with_if(size >= 10.0, Feature::Unmarked),
        _ => features.with(if digits.contains('.') {
            Feature::AmbiguousPoint
        } else {
            Feature::AmbiguousComma
        }),
    };
    let is_inexact = size >= EXACT_LIMIT
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && format!("{size:.0}") != digits.trim_start_matches('0');
    let features = features
        .with_if(is_inexact, Feature::Inexact)
        .with_if(is_fraction(size) && !features.has(Feature::Percent), Feature::Fraction);
    let type_ = if measure.is_some() { CellType::Measure } else { CellType::Number };
    Some(ParsedCell {
        alternate_value: sign * comma.unwrap_or(size),
        ..ParsedCell::new(type_, sign * size, features)
    })
}

/// The unit after a number, such as the `km/h` of `5 km/h`.
pub fn unit_of(text: &str) -> Option<&str> {
    let last_digit = text.rfind(|c: char| c.is_ascii_digit())?;
    let unit = text[last_digit + 1..].trim_start_matches(is_space);
    let is_unit = unit.starts_with(|c: char| c.is_alphabetic() || c == '°')
        && unit.chars().count() <= LONGEST_UNIT
        && !unit.contains(is_space)
        && !date::is_calendar_word(unit);
    (is_unit && parse(text, unit).is_some()).then_some(unit)
}

/// Replaces the full-width digits and signs of East Asian text.
fn with_ascii_digits(text: &str) -> Cow<'_, str> {
    let is_wide = |c| matches!(c, '＄' | '％' | '（' | '）' | '＋'..='．' | '０'..='９');
    if !text.contains(is_wide) {
        return text.into();
    }
    let narrow = |c| if is_wide(c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
    text.chars().map(narrow).collect()
}

fn currency(c: char) -> Option<Feature> {
    match c {
        '$' => Some(Feature::Dollar),
        '€' => Some(Feature::Euro),
        '£' => Some(Feature::Pound),
        '¢'..='¥' | '฿' | '\u{20a0}'..='\u{20c0}' | '￥' => Some(Feature::OtherCurrency),
        _ => None,
    }
}

/// Takes off at most one sign and one currency or `%`, in any order. Gives the sign, the rest, and
/// the feature for the currency or `%`.
fn without_affixes(mut text: &str) -> Option<(f64, &str, Features)> {
    let (mut sign, mut symbol) = (None, None);
    loop {
        let first = text.chars().next()?;
        let last = text.chars().next_back()?;
        let after_first = &text[first.len_utf8()..];
        let before_last = &text[..text.len() - last.len_utf8()];
        let (rest, is_repeated) = match (first, last) {
            ('(', ')') => (&after_first[..after_first.len() - 1], sign.replace(-1.0).is_some()),
            ('-' | '−', _) => (after_first, sign.replace(-1.0).is_some()),
            ('+', _) => (after_first, sign.replace(1.0).is_some()),
            // In `500,-` the dash stands for no cents.
            (_, '-' | '−') if !before_last.ends_with(['.', ',']) => {
                (before_last, sign.replace(-1.0).is_some())
            }
            (_, '%') => (before_last, symbol.replace(Feature::Percent).is_some()),
            _ if let Some(feature) = currency(first) => {
                (after_first, symbol.replace(feature).is_some())
            }
            _ if let Some(feature) = currency(last) => {
                (before_last, symbol.replace(feature).is_some())
            }
            _ => break,
        };
        if is_repeated {
            return None;
        }
        text = rest.trim_matches(is_space);
    }
    let features = symbol.map_or(Features::default(), |feature| Features::default().with(feature));
    Some((sign.unwrap_or(1.0), text, features))
}

/// The value of unsigned digits with this decimal mark. Thousands may be set off by `group`, a space
/// or an apostrophe.
fn value(text: &str, mark: char, group: char) -> Option<f64> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return numeral::signed(text).filter(|value| value.is_infinite());
    }
    let (integer, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    let value = match integer
        .chars()
        .find(|&c| c == group || (is_space(c) && c != '\t') || "'’".contains(c))
    {
        None if mark == '.' || fraction.is_empty() => numeral::unsigned(text),
        None => numeral::unsigned(&text.replacen(mark, ".", 1)),
        Some(gap) if are_thousands(integer, gap) => {
            numeral::unsigned(&(integer.replace(gap, "") + &fraction.replacen(mark, ".", 1)))
        }
        Some(_) => None,
    };
    value.filter(|value| value.is_finite())
}

/// Whether digits are grouped as in `1,234,567`, or in the Indian way, `12,34,567`.
fn are_thousands(integer: &str, gap: char) -> bool {
    let groups = Vec::from_iter(integer.split(gap));
    let [first, ref middle @ .., last] = groups[..] else { return false };
    let all_have =
        |length| first.len() <= length && middle.iter().all(|group| group.len() == length);
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && first.starts_with(|c| c != '0')
        && last.len() == 3
        && (all_have(3) || (gap == ',' && all_have(2)))
}
