//! Turns a table's bytes into named columns. Nothing here knows of the machine.
//!
//! | stage | files | what it gives |
//! | --- | --- | --- |
//! | open | `file.rs`, `sniff/` | a [`TableFormat`](format::TableFormat), from the first lines |
//! | cut | `source.rs` | blocks of complete lines |
//! | scan | `scan.rs`, with `lines.rs`, `split.rs`, `cells.rs` and `cell/` | for each block, a batch of the wanted columns' cells |
//! | convert | `converter.rs`, with `column.rs`, `census.rs` and `notation.rs` | for each column, its type and its values, or an error |
//!
//! `load.rs` joins the batches into a [`Table`], and `stream.rs` hands them on one at a time. The steps
//! then pick [`Rows`] from either, with the help of `order.rs`, and `write.rs` writes those.

mod aligned;
mod any;
mod batches;
mod cell;
mod cells;
mod census;
mod column;
mod converter;
mod describe;
mod doubts;
mod errors;
mod file;
mod format;
mod lines;
mod load;
mod names;
mod notation;
pub mod order;
mod rows;
mod scan;
mod short_dates;
mod simd;
mod sniff;
mod source;
mod split;
mod stream;
mod summary;
#[cfg(test)]
mod tests;
mod texts;
mod unknown_name;
mod warnings;
mod write;

pub use any::AnyTable;
use cell::{CellParser, Feature};
pub use cell::{CellType, ColumnType, DateOrder, DecimalMark};
pub use census::Census;
pub use describe::describe;
pub use doubts::Purpose;
pub use file::header_names;
pub use load::{Needs, Table};
pub use names::{FILE_NAME, Names};
pub use rows::{RowIndex, Rows, Selection};
pub use source::RowPlace;
pub use stream::{OpenStream, Stream};
pub use warnings::{PendingWarnings, near_miss};
pub use write::{TableStyle, Writer, group_key};

/// The user's settings for reading a table. Those that are given override what the sniffer would
/// find.
#[derive(Clone)]
pub struct Hints {
    pub separator: Option<char>,
    pub skip_lines: usize,
    pub has_header: Option<bool>,
    /// Whether a line that starts with `#` may be a comment.
    pub comments: bool,
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub missing: Vec<String>,
    pub column_types: Vec<(String, ColumnType)>,
    pub warns: bool,
    /// The most threads that may scan. With 1, the caller's own does.
    pub threads: usize,
    /// About how many bytes are scanned at a time.
    pub block_size: usize,
}

impl Hints {
    fn cell_parser(&self) -> CellParser {
        CellParser::new(&self.missing, self.date_order)
    }

    /// The stated type of each column. Of two for one column, the later counts.
    fn types_of(&self, names: &Names) -> Vec<Option<ColumnType>> {
        let mut types = vec![None; names.main.len()];
        for (name, type_) in &self.column_types {
            if let Some(column) = names.column(name) {
                types[column] = Some(type_.clone());
            }
        }
        types
    }
}

/// What some code needs of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    Values,
    /// The cells as they were typed, whatever they hold.
    Texts,
    /// Cells of one type, to be printed, counted or sorted: values if they are numbers, and else texts.
    Cells,
}

impl Need {
    /// Whether this is met by the texts of a column of this type, and not by its values.
    pub fn is_for_texts(self, type_: CellType) -> bool {
        self == Need::Texts || (self == Need::Cells && !type_.is_numeric())
    }
}

/// Whether two lists of values have the same bits, so that a NaN equals itself.
pub fn are_identical(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.to_bits() == b.to_bits())
}

/// A block of this size and its cells stay in a processor's second-level cache.
pub const BLOCK_SIZE: usize = 256 << 10;
