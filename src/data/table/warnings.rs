//! The warnings about a table's lines and cells, where it may not mean what hoc takes it to mean.

use super::census::Example;
use super::lines::LineDoubt;
use super::scan::Batch;
use super::{Census, Clue, Table};
use crate::diagnostic::{Error, Setting};
use crate::util::text::quoted;
use rustc_hash::FxHashSet;

/// The warnings that have not been reported yet.
pub struct Warnings {
    pub are_wanted: bool,
    waiting: Vec<Error>,
    /// The file, the byte and the message of each so far, so that none is given twice.
    given: FxHashSet<(String, usize, String)>,
    doubts: Vec<LineDoubt>,
}

impl Warnings {
    pub fn new(are_wanted: bool) -> Self {
        Self { are_wanted, waiting: Vec::new(), given: FxHashSet::default(), doubts: Vec::new() }
    }

    pub fn extend(&mut self, warnings: impl IntoIterator<Item = Error>) {
        for warning in warnings {
            let (file, at) =
                warning.location().map(|place| (place.file, place.bytes.start)).unwrap_or_default();
            if self.are_wanted && self.given.insert((file, at, warning.to_string())) {
                self.waiting.push(warning);
            }
        }
    }

    pub fn take(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.waiting)
    }

    /// Warns of the first line that each doubt is about.
    pub(super) fn about_lines(&mut self, batch: &Batch) {
        for (doubt, place) in &batch.doubts {
            if !self.doubts.contains(doubt) {
                self.doubts.push(*doubt);
                self.extend([match doubt {
                    LineDoubt::CommentOrRow => place
                        .warning(
                            "this line is taken for a comment, but may be a row",
                            "it has a row's cells",
                        )
                        .setting("if it is a row", Setting::NoComments),
                    LineDoubt::CellOrRows => {
                        let last = place.line() + crate::data::input::count_line_ends(place.text());
                        let message = format!(
                            "a quote makes one row of this line and those down to {}:{last}",
                            place.block.file
                        );
                        let warning = place.warning(message, "each of them has a row's cells");
                        let warning = warning.note(format!(
                            "the next is {}:{}",
                            place.block.file,
                            place.line() + 1
                        ));
                        warning.help("if they are rows, take the quotes out, as with `tr -d '\"'`")
                    }
                }]);
            }
        }
    }
}

/// The warnings about a column's values that its cells alone call for.
pub fn about_cells(name: &str, census: &Census) -> Vec<Error> {
    let name = quoted(name);
    let mixed = |what: &str, mut cells: Vec<&Example>| {
        cells.sort_by_key(|cell| cell.row);
        let [first, second, ..] = cells[..] else { return None };
        let warning =
            second.place.warning(format!("column {name} mixes {what}"), "this is of one kind");
        Some(first.place.label(warning, "unlike this").help("write all its cells in one way"))
    };
    let firsts =
        |clues: &[Clue]| Vec::from_iter(clues.iter().filter_map(|&clue| census.first(&[clue])));
    let mut found = Vec::new();
    found.extend(mixed(
        "currencies",
        firsts(&[Clue::Dollar, Clue::Euro, Clue::Pound, Clue::OtherCurrency]),
    ));
    found.extend(mixed("percentages and fractions", firsts(&[Clue::Percent, Clue::Fraction])));
    found.extend(mixed(
        "hours:minutes and minutes:seconds",
        firsts(&[Clue::HoursAndMinutes, Clue::MinutesAndSeconds]),
    ));
    if let Some(cell) = census.first(&[Clue::Inexact]) {
        let warning = cell.place.warning(
            format!("column {name} has a whole number that no float holds"),
            "this is rounded",
        );
        found.push(
            warning.help(
                "numbers past 2^53 that differ only in their last digits may compare as equal",
            ),
        );
    }
    if let (Some(cell), false) = (census.first(&[Clue::Time]), census.clues.has(Clue::ClockTime)) {
        let warning = cell.place.warning(
            format!("the times in column {name} are read as hours and minutes"),
            "its value is in seconds",
        );
        found.push(warning.help("if they are minutes and seconds, as in `ps`, divide by 60"));
    }
    found
}

/// For a column in which a decimal point is only assumed: a warning, if thousands are likely.
pub fn assumed_point(name: &str, census: &Census) -> Option<Error> {
    census.first(&[Clue::Unmarked, Clue::Euro])?;
    let message = format!("the point in column {} is taken for a decimal mark", quoted(name));
    let warning =
        census.first(&[Clue::OpenPoint])?.place.warning(message, "it may group thousands");
    Some(warning.setting("to say which mark is the decimal one", Setting::DecimalMark))
}

/// A warning if no cell of a column equals a string, but one nearly does.
pub fn near_miss(table: &Table, column: usize, string: &str) -> Option<Error> {
    let texts = table.texts(column).filter(|texts| texts.find(string).is_none())?;
    // Numbers that differ in one digit are no slips of each other.
    let near = texts
        .nearest(string)
        .filter(|near| near.contains(char::is_alphabetic) || *near == string.trim())?;
    let message =
        format!("no cell of column {} is {}", quoted(&table.names.own[column]), quoted(string));
    Some(Error::advisory(format!("{message}, though {} is one", quoted(near))))
}
