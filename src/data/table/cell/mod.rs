//! Parses one cell: its type, its value, and the features that show how its column is written.
//!
//! A cell is parsed by itself, so some are ambiguous and have two values: `1.250`, or `3/4/2026`.
//! `notation.rs` decides which is meant, from the features of all the column's cells.

mod date;
mod number;
mod plain;

pub use date::DateOrder;
pub use number::{DecimalMark, unit_of};
pub use plain::PlainNumber;

use super::split::unquoted;
use crate::data::input::{decoded, is_space};
use crate::util::numeral;

/// The words for a missing cell, in lower case. The last is the `\N` of database dumps.
/// [`is_only_text`] must know how each starts.
const MISSING: [&str; 9] = ["na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "\\n"];

/// The type of a cell, or of most of a column's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellType {
    Missing,
    Number,
    /// A number with its column's unit, such as `3 ms`.
    Measure,
    Date,
    Time,
    Text,
}

/// A fact about a cell that helps to decide how its column is written, or calls for a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// It is a number only if the decimal mark is a point, as `1.5` is.
    NeedsPoint,
    /// The same for a comma: `1,5`.
    NeedsComma,
    /// It needs a decimal point, and so suggests one for the other columns too. A cell such as
    /// `2024.01` or `192.168.100.200` does not, since it may be a month or an IP address.
    ProvesPoint,
    ProvesComma,
    /// `1.250`, whose point may be a decimal one or may group thousands.
    AmbiguousPoint,
    AmbiguousComma,
    /// An integer of two or more digits, with no mark. Beside `950`, `1.250` may well be 1250.
    Unmarked,
    /// Text such as `2.0.1`, which shows that the column holds versions or addresses.
    DottedDigits,
    /// An integer that no float holds exactly.
    Inexact,
    Percent,
    /// A number between -1 and 1, other than 0, with no `%`. Beside percentages it gets a warning.
    Fraction,
    Dollar,
    Euro,
    Pound,
    OtherCurrency,
    /// `TRUE` or `FALSE`.
    Boolean,

    /// A date that exists only in one order, such as `31/1/2026`.
    DayFirst,
    MonthFirst,
    /// A date such as `3/4/2026`, which is another day in each order.
    AmbiguousOrder,
    /// A time whose parts are plain, as in `09:30`, `1:24:05` or `9:30 pm`. `1:24` may be hours or minutes.
    ClockTime,
    /// A time of two whole parts, such as `1:24`.
    HoursAndMinutes,
    /// A time of two parts with a fraction, such as `1:23.45`.
    MinutesAndSeconds,
}

impl CellType {
    /// Whether a column of this type prints as numbers, as a column of missing cells does too.
    pub fn is_numeric(self) -> bool {
        matches!(self, CellType::Missing | CellType::Number | CellType::Measure)
    }

    /// What a cell of this type is called in a message. Not for `Text`.
    pub fn noun(self) -> &'static str {
        match self {
            CellType::Date => "date",
            CellType::Time => "time",
            _ => "number",
        }
    }
}

/// All the types, with `Missing` first.
pub const TYPES: [CellType; 6] = [
    CellType::Missing,
    CellType::Number,
    CellType::Measure,
    CellType::Date,
    CellType::Time,
    CellType::Text,
];

/// A set of features and types, with a bit for each. The types have the lowest bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Feature {
    #[inline(always)]
    fn bit(self) -> u32 {
        1 << (TYPES.len() + self as usize)
    }
}

impl Features {
    #[inline(always)]
    fn with_type(self, type_: CellType) -> Self {
        Self(self.0 | 1 << type_ as u32)
    }

    #[inline(always)]
    pub fn with(self, feature: Feature) -> Self {
        self.with_if(true, feature)
    }

    #[inline(always)]
    pub fn with_if(self, holds: bool, feature: Feature) -> Self {
        Self(self.0 | (u32::from(holds) * feature.bit()))
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & feature.bit() != 0
    }

    fn has_type(self, type_: CellType) -> bool {
        self.contains(Self::default().with_type(type_))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn contains(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// The decimal marks that a column with these features proves for other columns.
    pub fn proven_marks(self) -> Self {
        let marks = Self::default().with(Feature::ProvesPoint).with(Feature::ProvesComma);
        if self.has(Feature::DottedDigits) { Self::default() } else { Self(self.0 & marks.0) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub type_: CellType,
    pub features: Features,
    /// The value with a decimal point, or with the day first. NaN for a missing cell or text.
    pub value: f64,
    /// The value with a decimal comma, or with the month first. It equals `value` unless the cell is
    /// ambiguous.
    pub alternate_value: f64,
}

impl Cell {
    #[inline(always)]
    fn new(type_: CellType, value: f64, features: Features) -> Self {
        Self { type_, features: features.with_type(type_), value, alternate_value: value }
    }

    fn without_value(type_: CellType) -> Self {
        Self::new(type_, f64::NAN, Features::default())
    }
}

/// The user's own words for a missing cell.
#[derive(Clone, Default)]
pub struct MissingWords {
    words: Vec<String>,
    /// The values of those that are numbers, so that `-999` covers `-999.0`.
    numbers: Vec<f64>,
}

impl MissingWords {
    pub fn new(words: &[String]) -> Self {
        let words = Vec::from_iter(words.iter().map(|word| word.trim().to_lowercase()));
        Self { numbers: words.iter().filter_map(|word| numeral::signed(word)).collect(), words }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    fn is_missing(&self, text: &str) -> bool {
        text.is_empty()
            || MISSING.iter().any(|word| text.eq_ignore_ascii_case(word))
            || (!self.words.is_empty() && self.words.contains(&text.to_lowercase()))
    }

    /// Whether a number has the value of one of the words, or is spelt as one, as `-999,9` may be.
    fn covers_number(&self, bytes: &[u8], cell: Cell) -> bool {
        let is_number = cell.type_.is_numeric() && !cell.features.has(Feature::Boolean);
        (is_number && self.numbers.contains(&cell.value))
            || self.words.iter().any(|word| word.as_bytes() == bytes)
    }
}

/// Parses a cell as it stands in its row. A number with any other unit than `unit` is text.
#[inline(always)]
pub fn parse(bytes: &[u8], missing: &MissingWords, unit: &str) -> Cell {
    match number::short(b'.', bytes) {
        Some(cell) if missing.numbers.is_empty() => cell,
        _ => parse_any(bytes, missing, unit),
    }
}

/// A cell's type, without regard to its column's unit or the user's words for a missing cell.
pub fn type_of(bytes: &[u8]) -> CellType {
    parse(bytes, &MissingWords::default(), "").type_
}

/// Parses a cell that is not a plain short number. It tries the common forms on the bytes first.
#[inline(never)]
fn parse_any(bytes: &[u8], missing: &MissingWords, unit: &str) -> Cell {
    let bytes = unquoted(bytes);
    if missing.is_empty() {
        if is_only_text(bytes) {
            return Cell::without_value(CellType::Text);
        } else if let Some(cell) = date::iso(bytes) {
            return cell;
        }
    }
    let cell = number::short(b'.', bytes)
        .or_else(|| number::short(b',', bytes))
        .unwrap_or_else(|| parse_text(decoded(bytes).trim_matches(is_space), missing, unit));
    if missing.covers_number(bytes, cell) { Cell::without_value(CellType::Missing) } else { cell }
}

/// The slow path, which knows every form of cell.
fn parse_text(text: &str, missing: &MissingWords, unit: &str) -> Cell {
    let truth =
        |value| Cell::new(CellType::Number, value, Features::default().with(Feature::Boolean));
    if missing.is_missing(text) {
        Cell::without_value(CellType::Missing)
    } else if text.eq_ignore_ascii_case("true") {
        truth(1.0)
    } else if text.eq_ignore_ascii_case("false") {
        truth(0.0)
    } else if let Some(cell) = date::parse(text).or_else(|| number::parse(text, unit)) {
        cell
    } else {
        let is_dotted = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']);
        let features = Features::default()
            .with_if(text.as_bytes().windows(3).any(is_dotted), Feature::DottedDigits);
        Cell::new(CellType::Text, f64::NAN, features)
    }
}

/// The fast path for text: whether a cell starts with two letters, and can be nothing but text.
fn is_only_text(bytes: &[u8]) -> bool {
    let [first @ (b'a'..=b'z' | b'A'..=b'Z'), second, ..] = *bytes else { return false };
    match &[first, second].map(|byte| byte.to_ascii_lowercase()) {
        // The words for a missing cell, for truth and for infinity, and then the months.
        b"na" | b"n/" | b"no" | b"nu" | b"tr" | b"fa" | b"in" => false,
        b"ja" | b"fe" | b"ma" | b"ap" | b"ju" | b"au" | b"se" | b"oc" | b"de" => false,
        // Text such as `v1.2` needs the slow path, which notes its dotted digits.
        _ => !bytes.contains(&b'.'),
    }
}
