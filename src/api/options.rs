//! The options that an interpreter is created with.

use crate::data::input::NumberReader;
use crate::data::table::{BLOCK_SIZE, ColumnType, DateOrder, DecimalMark, Hints, TableStyle};
use crate::lang::vm::array::ELEMENT_LIMIT;
use crate::util::output::Dialect;

/// How an [`Interpreter`](crate::Interpreter) behaves. Start from the default and change fields.
///
/// ```
/// let mut options = hoc::Options::default();
/// options.degrees = true;
/// assert_eq!(hoc::Interpreter::with_options(options).eval("sin(30)")?, 0.5);
/// # Ok::<(), hoc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How numbers are written.
    pub dialect: Dialect,
    /// The start value of `PREC`, if not the dialect's.
    pub precision: Option<u8>,
    /// Whether angles are degrees rather than radians.
    pub degrees: bool,
    /// How deep calls may nest. The default is 1,000,000.
    pub max_depth: usize,
    /// After how many iterations or calls a loop or routine is compiled to native code: 0 for at
    /// once, `None`
    /// for never. This affects only speed, and nothing without the `jit` feature.
    pub jit_threshold: Option<u32>,
    /// What separates a table's cells, a space standing for runs of blanks. It also separates the
    /// fields of `read`'s data, as white space does.
    pub field_separator: Option<char>,
    /// How many lines at the start of a table or of `read`'s data to pass over.
    pub skip_lines: usize,
    /// Whether a table has a header, if hoc is not to find that out.
    pub header: Option<bool>,
    /// A table's decimal mark, if hoc is not to find that out.
    pub decimal_mark: Option<DecimalMark>,
    /// The order of day and month in a table's dates, if hoc is not to find that out.
    pub date_order: Option<DateOrder>,
    /// Whether a table's line that starts with `#` may be a comment. The default is true.
    pub comments: bool,
    /// More words that stand for a missing cell.
    pub missing: Vec<String>,
    /// The names and types of the columns whose types hoc is not to guess.
    pub column_types: Vec<(String, ColumnType)>,
    /// How a table is written after its last [step](crate::Input::step), and how its cells print.
    pub table_style: TableStyle,
    /// How many threads may read a large table. With the default, 1, no thread is started.
    pub threads: usize,
    /// Whether each item is written at once. Otherwise output waits for a full buffer, a wait for
    /// input, an error or the end of the run.
    pub unbuffered: bool,
    /// Whether the lines in errors and views are drawn in ASCII.
    pub ascii: bool,
    /// Which warnings to look for. The default is none.
    pub warnings: Warnings,
    /// How many steps each run, evaluation or call may take. A step is an iteration of a loop, a
    /// call of a routine, or an element of an array that is used in full, as by `sum`. Past this or
    /// one of the next three caps, the error is of the kind [`Budget`](crate::ErrorKind::Budget).
    ///
    /// ```
    /// let mut options = hoc::Options::default();
    /// options.max_steps = Some(1000);
    /// let mut hoc = hoc::Interpreter::with_options(options);
    /// assert_eq!(hoc.run("while (1) {}").unwrap_err().kind(), hoc::ErrorKind::Budget);
    /// assert_eq!(hoc.eval("for (i = 0; i < 1000; i++) {}; i")?, 1000.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub max_steps: Option<u64>,
    /// How many elements all arrays together may have, if fewer than the usual 100,000,000.
    pub max_elements: Option<usize>,
    /// How many bytes each run, evaluation or call may print. The excess is cut off.
    pub max_output: Option<usize>,
    /// How many names may be in use, counting a dozen of hoc's own. Those that hold nothing are
    /// freed in any case.
    pub max_names: Option<usize>,
    /// How many bytes of a table are scanned at a time. Tests lower it, to send small tables the way
    /// of large ones. It is no part of the interface.
    #[doc(hidden)]
    pub table_block_size: usize,
}

/// Which warnings an interpreter gives. Each is an [`Error`](crate::Error) of the kind
/// [`Warning`](crate::ErrorKind::Warning); see [`take_warnings`](crate::Interpreter::take_warnings).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warnings {
    /// None, at no cost.
    Off,
    /// Those about tables and `read`'s data.
    Data,
    /// Those about the program too.
    All,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            precision: None,
            degrees: false,
            max_depth: 1_000_000,
            // The VM runs about this many iterations in the time that a compilation takes.
            jit_threshold: Some(20_000),
            field_separator: None,
            skip_lines: 0,
            header: None,
            decimal_mark: None,
            date_order: None,
            comments: true,
            missing: Vec::new(),
            column_types: Vec::new(),
            table_style: TableStyle::default(),
            threads: 1,
            unbuffered: false,
            ascii: false,
            warnings: Warnings::Off,
            max_steps: None,
            max_elements: None,
            max_output: None,
            max_names: None,
            table_block_size: BLOCK_SIZE,
        }
    }
}

impl Options {
    /// The start value of `PREC`.
    pub(super) fn start_precision(&self) -> u8 {
        self.precision.unwrap_or(self.dialect.precision())
    }

    pub(super) fn element_limit(&self) -> usize {
        self.max_elements.map_or(ELEMENT_LIMIT, |most| most.min(ELEMENT_LIMIT))
    }

    pub(super) fn data(&self) -> NumberReader {
        NumberReader::new(self.field_separator, self.skip_lines, self.warnings != Warnings::Off)
    }

    pub(super) fn table_hints(&self) -> Hints {
        Hints {
            separator: self.field_separator,
            skip_lines: self.skip_lines,
            has_header: self.header,
            decimal: self.decimal_mark,
            date_order: self.date_order,
            comments: self.comments,
            missing: self.missing.clone(),
            column_types: self.column_types.clone(),
            threads: self.threads,
            block_size: self.table_block_size,
            warns: self.warnings != Warnings::Off,
        }
    }
}
