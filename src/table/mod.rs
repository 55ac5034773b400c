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
mod unknown;

pub use notation::DecimalMark;
pub use rows::Cursor;

use crate::diagnostic::{Error, ErrorKind};
use crate::input::Reader;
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
}

fn go_on(poll: Poll) -> Result<(), Error> {
    if poll() { Err(Error::new(ErrorKind::Interrupted, "interrupted")) } else { Ok(()) }
}
