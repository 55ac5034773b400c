//! Decides how a column is written: with which decimal mark, or which order of day and month.

use super::cell::Features;
use super::format::TableFormat;
use super::split::Separator;
use super::{CellType, DateOrder, DecimalMark, Feature, Hints};

/// How a column is written, which decides the value of an ambiguous cell such as `1.250`.
#[derive(Clone, Copy, PartialEq)]
pub struct Notation {
    /// Whether it has a decimal comma, or the month first. Each cell then means its
    /// `alternate_value`.
    pub is_alternate: bool,
    pub basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    /// The user said so, or one of the column's own cells proves it.
    Certain,
    /// Other columns prove it, or no cell has two values.
    Likely,
    /// Other columns or files prove it, though the separator suggests the other mark.
    Borrowed,
    /// Nothing speaks against a decimal point.
    Assumed,
}

impl Notation {
    /// The notation of numbers whose mark comes from other columns or files.
    pub fn borrowed(has_comma: bool, format: &TableFormat) -> Self {
        let basis =
            if has_comma == suggests_comma(format) { Basis::Likely } else { Basis::Borrowed };
        Self { is_alternate: has_comma, basis }
    }
}

/// Semicolons are the separator in countries that write 1.250 for 1250.
pub fn suggests_comma(format: &TableFormat) -> bool {
    format.dialect.separator == Separator::Char(';')
}

/// Why a column's notation cannot be decided.
#[derive(Clone, Copy)]
pub enum NotationError {
    /// The cells with this feature go against what the user said.
    AgainstHint(Feature),
    /// There are cells with each of these features.
    Conflict(Feature, Feature),
    /// The cells with these features could have either value, and nothing says which.
    Ambiguous(&'static [Feature]),
}

/// Decides a column's decimal mark or order of dates. `own` has the features of its own cells, and
/// `others` the marks that other columns prove.
pub fn infer_notation(
    type_: CellType,
    own: Features,
    others: Features,
    format: &TableFormat,
    hints: &Hints,
) -> Result<Notation, NotationError> {
    let is_date = type_ == CellType::Date;
    let (needs_first, needs_other) = if is_date {
        (Feature::DayFirst, Feature::MonthFirst)
    } else {
        (Feature::NeedsPoint, Feature::NeedsComma)
    };
    let ambiguous: &[Feature] = if is_date {
        &[Feature::AmbiguousOrder]
    } else {
        &[Feature::AmbiguousPoint, Feature::AmbiguousComma]
    };
    let hint = if is_date {
        hints.date_order.map(|order| order == DateOrder::MonthFirst)
    } else {
        hints.decimal.map(|mark| mark == DecimalMark::Comma)
    };
    let found = |is_alternate, basis| Ok(Notation { is_alternate, basis });
    match (hint, own.has(needs_first), own.has(needs_other)) {
        (Some(true), true, _) => return Err(NotationError::AgainstHint(needs_first)),
        (Some(false), _, true) => return Err(NotationError::AgainstHint(needs_other)),
        (Some(is_alternate), ..) => return found(is_alternate, Basis::Certain),
        (None, true, true) => return Err(NotationError::Conflict(needs_first, needs_other)),
        (None, false, false) => {}
        (None, _, is_alternate) => return found(is_alternate, Basis::Certain),
    }
    let has_point = others.has(Feature::ProvesPoint);
    let has_comma = others.has(Feature::ProvesComma);
    if !is_date && has_point != has_comma {
        Ok(Notation::borrowed(has_comma, format))
    } else if !ambiguous.iter().any(|&feature| own.has(feature)) {
        found(false, Basis::Likely)
    } else if is_date || has_comma || own.has(Feature::AmbiguousComma) || suggests_comma(format) {
        Err(NotationError::Ambiguous(ambiguous))
    } else {
        found(false, Basis::Assumed)
    }
}
