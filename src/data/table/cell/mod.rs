//! Parses one cell: its type, its value, and the features that show how its column is written.
//!
//! A cell is parsed by itself, so some are ambiguous and have two values: `1.250`, or `3/4/2026`.
//! `notation.rs` decides which is meant, from the features of all the column's cells.

mod column_type;
mod date;
pub mod guard;
mod number;
mod parser;
pub mod pattern;
mod plain;

pub use column_type::ColumnType;
pub use date::{DateOrder, with_year_first};
pub use guard::content;
pub use number::{DecimalMark, unit_of};
pub use parser::{CellParser, type_of};
pub use plain::PlainNumber;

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
    /// A date of three parts with two digits each, such as `31/01/29`, whose year may be first.
    ShortDate,
    /// A date that is on another day in UTC than on its own clock.
    MovedByOffset,
    /// A time such as `1:24:05`. Like the next two, it has no AM or PM.
    ThreeParts,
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

    /// Whether cells with these features are all numbers such as `12` or `-0.5`.
    pub fn are_of_plain_numbers(self) -> bool {
        use Feature::*;
        let plain = [NeedsPoint, ProvesPoint, AmbiguousPoint, Unmarked, Fraction];
        plain
            .into_iter()
            .fold(Self::default().with_type(CellType::Number), Self::with)
            .contains(self)
    }

    /// The decimal marks that a column with these features proves for other columns.
    pub fn proven_marks(self) -> Self {
        let marks = Self::default().with(Feature::ProvesPoint).with(Feature::ProvesComma);
        if self.has(Feature::DottedDigits) { Self::default() } else { Self(self.0 & marks.0) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ParsedCell {
    pub type_: CellType,
    pub features: Features,
    /// The value with a decimal point, or with the day first. NaN for a missing cell or text.
    pub value: f64,
    /// The value with a decimal comma, or with the month first. It equals `value` unless the cell is
    /// ambiguous.
    pub alternate_value: f64,
}

impl ParsedCell {
    #[inline(always)]
    fn new(type_: CellType, value: f64, features: Features) -> Self {
        Self { type_, features: features.with_type(type_), value, alternate_value: value }
    }

    pub fn without_value(type_: CellType) -> Self {
        Self::new(type_, f64::NAN, Features::default())
    }
}
