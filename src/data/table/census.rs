//! The cells of one column: their values, a census of them, and what that says about the column.

use super::cell::{self, Cell, Clues, MissingWords, TYPES};
use super::format::Format;
use super::scan::WantedColumn;
use super::source::{Block, Place};
use super::split::Separator;
use super::{Clue, DateOrder, DecimalMark, Hints};
use crate::util::source::Span;
use std::sync::Arc;

/// A column's cells in one block.
#[derive(Default)]
pub struct Cells {
    /// Where each cell is in the block.
    pub spans: Vec<Span>,
    /// The likely value of each cell.
    pub values: Vec<f64>,
    /// The rows of the cells that have a second reading, with that.
    pub second_readings: Vec<(usize, f64)>,
    pub census: Census,
}

impl Cells {
    /// Parses the cells, once all their spans are known.
    pub fn parse(
        &mut self,
        block: &Arc<Block>,
        column: &WantedColumn,
        missing: &MissingWords,
        unit: &str,
    ) {
        let spans = std::mem::take(&mut self.spans);
        if column.keeps_values {
            self.values.reserve_exact(spans.len());
        }
        for (row, span) in spans.iter().enumerate() {
            let cell = cell::parse(&block.text[span.range()], missing, unit);
            self.census.count(cell, row, || Place { block: block.clone(), bytes: span.range() });
            if column.keeps_values {
                self.push(cell, column);
            }
        }
        if column.keeps_texts {
            self.spans = spans;
        }
    }

    #[inline(always)]
    fn push(&mut self, cell: Cell, column: &WantedColumn) {
        let (likely, second) = if column.reads_other {
            (cell.other_value, cell.value)
        } else {
            (cell.value, cell.other_value)
        };
        if !column.is_settled && likely.to_bits() != second.to_bits() {
            self.second_readings.push((self.values.len(), second));
        }
        self.values.push(likely);
    }
}

/// The first cell in which some clues were seen.
#[derive(Clone)]
pub struct Example {
    clues: Clues,
    pub row: usize,
    pub place: Place,
}

impl Example {
    pub fn type_(&self) -> Clue {
        TYPES.into_iter().find(|&type_| self.clues.has(type_)).unwrap_or(Clue::Text)
    }
}

/// How many cells a column has of each type, and the first with each clue.
#[derive(Clone, Default)]
pub struct Census {
    counts: [usize; TYPES.len()],
    pub clues: Clues,
    examples: Vec<Example>,
}

impl Census {
    #[inline(always)]
    pub fn count(&mut self, cell: Cell, row: usize, place: impl FnOnce() -> Place) {
        self.counts[cell.type_ as usize] += 1;
        if !self.clues.contains(cell.clues) {
            self.add_example(Example { clues: cell.clues, row, place: place() });
        }
    }

    #[cold]
    fn add_example(&mut self, example: Example) {
        self.clues = self.clues.union(example.clues);
        self.examples.push(example);
    }

    /// Adds the census of the cells that come next, the first of which is in this row.
    pub fn append(&mut self, later: &Census, first_row: usize) {
        for (count, more) in self.counts.iter_mut().zip(later.counts) {
            *count += more;
        }
        for example in &later.examples {
            if !self.clues.contains(example.clues) {
                self.add_example(Example { row: first_row + example.row, ..example.clone() });
            }
        }
    }

    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn count_of(&self, type_: Clue) -> usize {
        self.counts[type_ as usize]
    }

    /// The first cell that has any of these clues.
    pub fn first(&self, clues: &[Clue]) -> Option<&Example> {
        self.examples.iter().find(|example| clues.iter().any(|&clue| example.clues.has(clue)))
    }

    /// The type of most of the cells that are not missing, or on a tie, of the first of those.
    pub fn type_(&self) -> Clue {
        let most = TYPES[1..].iter().map(|&type_| self.count_of(type_)).max().unwrap_or(0);
        let commonest = Vec::from_iter(
            TYPES[1..].iter().copied().filter(|&type_| self.count_of(type_) == most),
        );
        self.first(&commonest).map_or(Clue::Missing, Example::type_)
    }

    /// The first cell that does not fit a column of this type. Any cell fits a column of text.
    pub fn misfit(&self, type_: Clue) -> Option<&Example> {
        if type_ == Clue::Text { None } else { self.without_value(type_) }
    }

    /// The first cell, other than a missing one, that has no value in a column of this type.
    pub fn without_value(&self, type_: Clue) -> Option<&Example> {
        let lacks_value = |cell: Clue| {
            cell == Clue::Text || (cell != type_ && cell != Clue::Missing && type_ != Clue::Text)
        };
        self.examples.iter().find(|example| lacks_value(example.type_()))
    }
}

/// Which value is meant by the cells of a column that have two.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading {
    /// Whether it is their `other_value`: that with a decimal comma, or with the month first.
    pub is_other: bool,
    pub basis: Basis,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    /// The user said so, or one of the column's own cells proves it.
    Certain,
    /// Other columns prove it, or no cell has two values.
    Likely,
    /// Nothing speaks against a decimal point.
    Assumed,
}

/// Why a column has no reading.
#[derive(Clone, Copy)]
pub enum Unreadable {
    /// The cells with this clue go against what the user said.
    AgainstHint(Clue),
    /// There are cells with each of these clues.
    Conflict(Clue, Clue),
    /// Nothing settles the cells with these clues.
    Open(&'static [Clue]),
}

/// Settles a column's decimal mark or order of dates. `own` has the clues in its own cells, and
/// `others` the marks that other columns vouch for.
pub fn reading(
    type_: Clue,
    own: Clues,
    others: Clues,
    format: &Format,
    hints: &Hints,
) -> Result<Reading, Unreadable> {
    let is_date = type_ == Clue::Date;
    let (needs_first, needs_other) = if is_date {
        (Clue::DayFirst, Clue::MonthFirst)
    } else {
        (Clue::NeedsPoint, Clue::NeedsComma)
    };
    let open: &[Clue] =
        if is_date { &[Clue::OpenOrder] } else { &[Clue::OpenPoint, Clue::OpenComma] };
    let hint = if is_date {
        hints.date_order.map(|order| order == DateOrder::MonthFirst)
    } else {
        hints.decimal.map(|mark| mark == DecimalMark::Comma)
    };
    let found = |is_other, basis| Ok(Reading { is_other, basis });
    match (hint, own.has(needs_first), own.has(needs_other)) {
        (Some(true), true, _) => return Err(Unreadable::AgainstHint(needs_first)),
        (Some(false), _, true) => return Err(Unreadable::AgainstHint(needs_other)),
        (Some(is_other), ..) => return found(is_other, Basis::Certain),
        (None, true, true) => return Err(Unreadable::Conflict(needs_first, needs_other)),
        (None, false, false) => {}
        (None, _, is_other) => return found(is_other, Basis::Certain),
    }
    let has_point = others.has(Clue::PlainPoint);
    let has_comma = others.has(Clue::PlainComma);
    if !is_date && has_point != has_comma {
        found(has_comma, Basis::Likely)
    } else if !open.iter().any(|&clue| own.has(clue)) {
        found(false, Basis::Likely)
    } else if is_date
        || has_comma
        || own.has(Clue::OpenComma)
        || format.dialect.separator == Separator::Char(';')
    {
        // Semicolons separate in just those countries that write 1.250 for 1250.
        Err(Unreadable::Open(open))
    } else {
        found(false, Basis::Assumed)
    }
}
