//! The warnings about a table's lines and cells, where it may not mean what hoc takes it to mean.

use super::lines::Ambiguity;
use super::scan::Batch;
use super::source::BlockSpan;
use super::split::Separator;
use super::{AnyTable, Census, Feature};
use crate::data::input::lines::count_line_ends;
use crate::diagnostic::{Error, Setting};
use crate::util::text::quoted;
use rustc_hash::FxHashSet;

/// The warnings that have not been reported yet.
#[derive(Default)]
pub struct PendingWarnings {
    pub are_wanted: bool,
    waiting: Vec<Error>,
    /// The file, the byte and the message of each warning so far, so that none is given twice.
    given: FxHashSet<(String, usize, String)>,
    ambiguities: Vec<Ambiguity>,
}

impl PendingWarnings {
    pub fn new(are_wanted: bool) -> Self {
        Self {
            are_wanted,
            waiting: Vec::new(),
            given: FxHashSet::default(),
            ambiguities: Vec::new(),
        }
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

    /// Warns about the first line with each kind of ambiguity.
    pub(super) fn about_lines(&mut self, batch: &Batch) {
        for (ambiguity, place) in &batch.ambiguities {
            if !self.ambiguities.contains(ambiguity) {
                self.ambiguities.push(*ambiguity);
                self.extend([about_line(*ambiguity, place)]);
            }
        }
    }
}

fn about_line(ambiguity: Ambiguity, place: &BlockSpan) -> Error {
    match ambiguity {
        Ambiguity::CommentOrRow => place
            .warning("this line is taken for a comment, but may be a row", "it has a row's cells")
            .setting("if it is a row", Setting::NoComments),
        Ambiguity::OtherSeparator(separator) => place
            .warning(
                format!("this row is short, and holds {}", Separator::Char(separator)),
                "its last cells are taken as missing",
            )
            .help("if that separates its cells, write the row as the others are written"),
        Ambiguity::CellOrRows => {
            let file = &place.block.file;
            let first = place.line();
            let last = first + count_line_ends(place.text());
            let message =
                format!("a quote makes one row of this line and those down to {file}:{last}");
            place
                .warning(message, "each of them has a row's cells")
                .note(format!("the next is {file}:{}", first + 1))
                .help("if they are rows, take the quotes out, as with `tr -d '\"'`")
        }
    }
}

/// The warnings about a column's values that its cells alone call for.
pub fn about_cells(name: &str, census: &Census) -> Vec<Error> {
    let name = quoted(name);
    let mixtures: [(&str, &[Feature]); 2] = [
        ("currencies", &[Feature::Dollar, Feature::Euro, Feature::Pound, Feature::OtherCurrency]),
        ("percentages and fractions", &[Feature::Percent, Feature::Fraction]),
    ];
    let mut found = Vec::new();
    for (what, features) in mixtures {
        let mut cells =
            Vec::from_iter(features.iter().filter_map(|&feature| census.first(&[feature])));
        cells.sort_by_key(|cell| cell.row);
        if let [first, second, ..] = cells[..] {
            let message = format!("column {name} mixes {what}");
            let warning = second.place.warning(message, "this is of one kind");
            let warning = first.place.label(warning, "unlike this");
            found.push(warning.help("write all its cells in one way"));
        }
    }
    if let Some(cell) = census.first(&[Feature::Inexact]) {
        let message = format!("column {name} has a whole number that no float holds");
        let help = "numbers past 2^53 that differ only in their last digits may compare as equal";
        found.push(cell.place.warning(message, "this is rounded").help(help));
    }
    found
}

/// Warns about a column whose decimal point is only assumed, if the point may well group thousands.
pub fn assumed_point(name: &str, census: &Census) -> Option<Error> {
    census.first(&[Feature::Unmarked, Feature::Euro])?;
    let message = format!("the point in column {} is taken for a decimal mark", quoted(name));
    let warning =
        census.first(&[Feature::AmbiguousPoint])?.place.warning(message, "it may group thousands");
    Some(warning.setting("to say which mark is the decimal one", Setting::DecimalMark))
}

/// Warns about a column whose decimal mark other columns decide, against what the separator suggests.
pub fn borrowed_mark(name: &str, census: &Census, is_comma: bool) -> Option<Error> {
    let cell = census.first(&[Feature::AmbiguousPoint, Feature::AmbiguousComma])?;
    let mark = if is_comma { "comma" } else { "point" };
    let message = format!(
        "{} in column {} is read with a decimal {mark}",
        quoted(&cell.text()),
        quoted(name)
    );
    let warning = cell.place.warning(message, "only other columns or files suggest that");
    Some(warning.setting("to say which mark is the decimal one", Setting::DecimalMark))
}

/// For a string that no cell of a column equals, a warning if one nearly does.
pub fn near_miss(table: AnyTable, column: usize, string: &str) -> Option<Error> {
    let texts = table.texts(column)?;
    // A number that differs in one digit is another number, not a typo.
    let near = texts
        .nearest(string)
        .filter(|near| near.contains(char::is_alphabetic) || *near == string.trim())?;
    let message =
        format!("no cell of column {} is {}", quoted(table.names().name(column)), quoted(string));
    Some(Error::advisory(format!("{message}, though {} is one", quoted(near))))
}
