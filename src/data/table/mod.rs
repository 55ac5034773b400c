//! Bytes to named columns of numbers. Nothing here knows of the machine.
//!
//! `open.rs` settles the layout from the first lines. After that a table keeps only its text, which
//! is split again for each use, so a column that no program names is never converted.

mod columns;
mod faults;
mod header;
mod layout;
mod names;
mod notation;
mod open;
mod regular;
mod rows;
mod sample;
mod split;
mod totals;
mod unknown;

pub use notation::DecimalMark;
pub use rows::Cursor;
pub use totals::Totals;

use super::input::Reader;
use crate::diagnostic::Error;
use columns::Tally;
use layout::Layout;
use names::Names;
use notation::Notation;
use std::cell::OnceCell;
use unknown::Doubt;

/// What the user has said of a table, which overrules what hoc would find.
#[derive(Clone)]
pub struct Hints {
    pub separator: Option<char>,
    pub skip_lines: usize,
    pub has_header: Option<bool>,
    pub decimal: Option<DecimalMark>,
    pub missing: Vec<String>,
    pub warns: bool,
}

/// Tells whether to stop.
pub type Poll<'a> = &'a dyn Fn() -> bool;

pub struct Table {
    /// What it has ahead starts with a row: the first, unless this is a stream.
    reader: Reader,
    layout: Layout,
    notation: Notation,
    pub names: Names,
    has_header: bool,
    doubt: Option<Doubt>,
    /// How many rows there are, unless this is a stream.
    rows: Option<usize>,
    tallies: OnceCell<Vec<Tally>>,
    /// The column that names the rows.
    label_column: usize,
    /// Whether warnings are wanted.
    pub warns: bool,
    warnings: Vec<Error>,
    /// The places that have had one, by their first byte.
    warned: Vec<usize>,
}

impl Table {
    /// Keeps a warning about the data, unless its place has had one.
    pub fn warn(&mut self, warning: Error) {
        let at = warning.location().map_or(0, |place| place.bytes.start);
        if !self.warned.contains(&at) {
            self.warned.push(at);
            self.warnings.push(warning);
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.warnings)
    }
}

fn go_on(poll: Poll) -> Result<(), Error> {
    if poll() { Err(Error::interrupted()) } else { Ok(()) }
}
