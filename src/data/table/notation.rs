//! What a cell says: a number as a spreadsheet might show it, nothing, or text.

use super::split::unquoted;
use crate::data::input::{decoded, is_space};
use crate::util::numeral;

const MISSING: [&str; 8] = ["na", "n/a", "#n/a", "nan", "null", "none", "-", "?"];

/// The character between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

use DecimalMark::{Comma, Point};

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    Missing,
    /// Its value under a decimal point and under a decimal comma. It has at least one.
    Number(Option<f64>, Option<f64>),
    Text,
}

/// Which marks some cells have proved, by being no number under the other one.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Proof {
    point: bool,
    comma: bool,
}

impl Proof {
    pub fn of(cell: Cell) -> Self {
        let (point, comma) =
            (matches!(cell, Cell::Number(_, None)), matches!(cell, Cell::Number(None, _)));
        Self { point, comma }
    }

    pub fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }
}

/// Why a cell has no value.
#[derive(Clone, Copy, PartialEq)]
pub enum Unreadable {
    Text,
    /// It has two readings, and nothing has proved one.
    Ambiguous,
    /// It is a number only under the mark that the table does not have, or the table has both.
    OtherMark,
}

#[derive(Clone)]
pub struct Notation {
    /// The user's own words for a missing cell, and the values of those that are numbers.
    words: Vec<String>,
    sentinels: Vec<f64>,
    chosen: Option<DecimalMark>,
    /// Whether `1.234` has a decimal point until something proves otherwise.
    trusts_point: bool,
    proof: Proof,
    /// The mark of the cells that can be read without a second thought, or else a digit.
    sure_mark: u8,
}

impl Notation {
    pub fn new(missing: &[String], chosen: Option<DecimalMark>) -> Self {
        let words: Vec<String> = missing.iter().map(|word| word.trim().to_lowercase()).collect();
        let sentinels = words.iter().filter_map(|word| numeral::signed(word)).collect();
        let notation = Self {
            words,
            sentinels,
            chosen,
            trusts_point: true,
            proof: Proof::default(),
            sure_mark: 0,
        };
        notation.knowing(Proof::default(), true)
    }

    /// The same, given what a table's cells have shown.
    pub fn knowing(self, proof: Proof, trusts_point: bool) -> Self {
        let proof =
            self.chosen.map_or(proof, |mark| Proof { point: mark == Point, comma: mark == Comma });
        let sure_mark = match (proof.point, proof.comma) {
            (true, false) => b'.',
            (false, true) => b',',
            (false, false) if trusts_point => b'.',
            _ => b'0',
        };
        Self { proof, trusts_point, sure_mark, ..self }
    }

    /// The same, having seen all of the table.
    pub fn proved(self, proof: Proof) -> Self {
        let trusts_point = self.trusts_point;
        self.knowing(proof, trusts_point)
    }

    pub fn is_open(&self) -> bool {
        self.proof == Proof::default()
    }

    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// A cell's value, which is NaN if it is missing.
    #[inline(always)]
    pub fn value(&self, cell: &[u8]) -> Result<f64, Unreadable> {
        match numeral::short_decimal_with(self.sure_mark, cell) {
            Some((value, length)) if length == cell.len() && self.sentinels.is_empty() => Ok(value),
            _ => self.unusual_value(cell),
        }
    }

    #[inline(never)]
    fn unusual_value(&self, cell: &[u8]) -> Result<f64, Unreadable> {
        let Proof { point: has_point, comma: has_comma } = self.proof;
        let value = match self.classify(cell) {
            Cell::Missing => return Ok(f64::NAN),
            Cell::Text => return Err(Unreadable::Text),
            Cell::Number(point, comma) if point == comma => point,
            _ if has_point && has_comma => None,
            Cell::Number(_, comma) if has_comma => comma,
            Cell::Number(Some(_), Some(_))
                if !has_point && (cell.contains(&b',') || !self.trusts_point) =>
            {
                return Err(Unreadable::Ambiguous);
            }
            Cell::Number(point, _) => point,
        };
        let value = value.ok_or(Unreadable::OtherMark)?;
        Ok(if self.sentinels.contains(&value) { f64::NAN } else { value })
    }

    pub fn classify(&self, cell: &[u8]) -> Cell {
        let bytes = unquoted(cell);
        if let Some(value) = plain(bytes) {
            // Only three decimals could be a group of thousands instead.
            match bytes.iter().rev().position(|&byte| byte == b'.') {
                _ if self.sentinels.contains(&value) => return Cell::Missing,
                None => return Cell::Number(Some(value), Some(value)),
                Some(3) => {}
                Some(_) => return Cell::Number(Some(value), None),
            }
        }
        let text = decoded(bytes);
        let text = text.trim_matches(is_space);
        if text.is_empty()
            || MISSING.iter().any(|word| text.eq_ignore_ascii_case(word))
            || (!self.words.is_empty() && self.words.contains(&text.to_lowercase()))
        {
            return Cell::Missing;
        }
        let Some((sign, digits)) = undressed(text) else { return Cell::Text };
        match [('.', ','), (',', '.')].map(|marks| number(digits, marks).map(|it| sign * it)) {
            [None, None] => Cell::Text,
            [point, comma] => Cell::Number(point, comma),
        }
    }
}

/// The value of nothing but digits, with perhaps a minus and a point.
fn plain(bytes: &[u8]) -> Option<f64> {
    match numeral::short_decimal(bytes) {
        Some((value, length)) => (length == bytes.len()).then_some(value),
        None if bytes.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-')) => {
            str::from_utf8(bytes).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
        }
        None => None,
    }
}

fn is_currency(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '฿' | '\u{20a0}'..='\u{20c0}' | '￥')
}

/// A number's sign, and what is left without that, its parentheses and its currency or `%`.
fn undressed(mut text: &str) -> Option<(f64, &str)> {
    let (mut sign, mut has_unit) = (None, false);
    loop {
        let parenthesised = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let unit =
            || text.strip_prefix(is_currency).or(text.strip_suffix(|c| c == '%' || is_currency(c)));
        let (rest, was_seen) = if let Some(rest) = text.strip_prefix(['-', '−']).or(parenthesised)
        {
            (rest, sign.replace(-1.0).is_some())
        } else if let Some(rest) = text.strip_prefix('+') {
            (rest, sign.replace(1.0).is_some())
        } else if let Some(rest) = unit() {
            (rest, std::mem::replace(&mut has_unit, true))
        } else {
            return Some((sign.unwrap_or(1.0), text));
        };
        text = (!was_seen).then(|| rest.trim_matches(is_space))?;
    }
}

/// The value of unsigned digits, under a decimal mark and the other, which may group thousands.
fn number(text: &str, (mark, other): (char, char)) -> Option<f64> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return numeral::signed(text).filter(|value| value.is_infinite());
    }
    let (whole, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    let value = match whole.chars().find(|&c| c == other || is_space(c) || "'’".contains(c)) {
        None if mark == '.' || fraction.is_empty() => numeral::unsigned(text),
        None => numeral::unsigned(&text.replacen(mark, ".", 1)),
        Some(gap) => are_thousands(whole, gap).then(|| {
            numeral::unsigned(&(whole.replace(gap, "") + &fraction.replacen(mark, ".", 1)))
        })?,
    };
    value.filter(|value| value.is_finite())
}

/// `1,234,567`, or in the Indian way `12,34,567`.
fn are_thousands(whole: &str, gap: char) -> bool {
    let groups: Vec<&str> = whole.split(gap).collect();
    let [first, ref middle @ .., last] = groups[..] else { return false };
    let all_have =
        |length| first.len() <= length && middle.iter().all(|group| group.len() == length);
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && first.starts_with(|c| c != '0')
        && last.len() == 3
        && (all_have(3) || (gap == ',' && all_have(2)))
}
