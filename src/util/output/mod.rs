//! A program's output: the layout of numbers, `printf`, and the buffer that they write to.

pub mod format;
mod number;
pub mod printf;

pub use number::{full_text, rounded_text};

use super::text::escaped;
use std::borrow::Cow;
use std::io::{self, Write};

/// How numbers are written. Both dialects accept the whole language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The 1984 book: a tab before each result, and 8 digits.
    #[default]
    Book,
    /// Plan 9: no tab, and as many digits as it takes to tell the number from its neighbours.
    Plan9,
}

impl Dialect {
    /// The start value of `PREC`.
    pub(crate) fn precision(self) -> u8 {
        match self {
            Dialect::Book => 8,
            Dialect::Plan9 => 0,
        }
    }

    /// Appends a number, and gives the precision that it used.
    #[inline(always)]
    fn write(self, out: &mut Vec<u8>, value: f64, prec: Option<f64>) -> u8 {
        let valid = prec.filter(|&prec| f64::from(prec as u8) == prec && prec <= 99.0);
        let digits = valid.map_or(self.precision(), |prec| prec as u8);
        // Plan 9 has no -0.
        let value = if self == Dialect::Plan9 { value + 0.0 } else { value };
        number::write(out, value, digits.into());
        digits
    }
}

/// The I/O error for output that is past its budget.
#[derive(Debug)]
pub struct OverBudget;

impl std::fmt::Display for OverBudget {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the output is over its budget")
    }
}

impl std::error::Error for OverBudget {}

const BUFFER_SIZE: usize = 32 << 10;

/// Buffers what a program prints, on its way to a writer.
pub struct Output {
    dialect: Dialect,
    /// Whether to flush after each item, so that someone who is watching sees a slow loop's
    /// progress.
    unbuffered: bool,
    pub buffer: Vec<u8>,
    /// Without a writer, the buffer keeps everything.
    writer: Option<Box<dyn Write + Send>>,
    /// The writer gets the buffer when it holds this much.
    block_size: usize,
    /// Whether the writer has been flushed since it last got any bytes.
    is_flushed: bool,
    /// The bytes that a run may still print, if there is a budget.
    pub budget_left: Option<usize>,
    /// How many bytes of the buffer have been charged to that budget.
    charged: usize,
    /// The function that makes a remark for a result with hidden digits, and the `PREC` at which to
    /// use it.
    pub remarks: Option<(Remark, u8)>,
    /// While this is set, top-level results are collected here, each after a tab, and not printed.
    /// That is how `--by` puts a group's results on one line: see [`Self::write_results`].
    pub results: Option<Vec<u8>>,
    /// Whether control characters in a table's cells are spelt out, as a terminal needs.
    pub escapes_cells: bool,
}

/// Appends a tab and a text to a line, with the text's own tabs and line ends spelt out.
pub fn append_field(line: &mut Vec<u8>, text: &str) {
    line.push(b'\t');
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'\r' if text[at..].starts_with("\r\n") => {}
            b'\t' => line.extend(b"\\t"),
            b'\n' | b'\r' => line.extend(b"\\n"),
            _ => line.push(byte),
        }
    }
}

/// Makes the text that follows a result, from that result with all its digits.
pub type Remark = Box<dyn Fn(&str) -> String + Send>;

impl Output {
    pub fn new(dialect: Dialect, unbuffered: bool) -> Self {
        Self {
            dialect,
            unbuffered,
            buffer: Vec::new(),
            writer: None,
            block_size: 0,
            is_flushed: true,
            budget_left: None,
            charged: 0,
            remarks: None,
            results: None,
            escapes_cells: false,
        }
    }

    /// An output that goes nowhere. Reading input flushes an output before it waits, so a caller
    /// that prints nothing passes this.
    pub fn discarded() -> Self {
        Self::new(Dialect::Book, false)
    }

    /// Sends output to a writer. One that `has_buffer` of its own gets each item at once.
    pub fn set_writer(&mut self, writer: Box<dyn Write + Send>, has_buffer: bool) {
        self.writer = Some(writer);
        self.block_size = if has_buffer { 0 } else { BUFFER_SIZE };
    }

    /// Writes the value of a top-level expression. `prec` is the value of `PREC`.
    pub fn result(&mut self, value: f64, prec: Option<f64>) -> io::Result<()> {
        if let Some(line) = &mut self.results {
            line.push(b'\t');
            self.dialect.write(line, value, prec);
            return Ok(());
        }
        if self.dialect == Dialect::Book {
            self.buffer.push(b'\t');
        }
        let start = self.buffer.len();
        let digits = self.dialect.write(&mut self.buffer, value, prec);
        if let Some((remark, at_digits)) = &self.remarks
            && digits == *at_digits
            && let Some(full) = number::all_digits(value, &self.buffer[start..])
        {
            self.buffer.extend(remark(&full).bytes());
        }
        self.buffer.push(b'\n');
        self.write_if_due()
    }

    /// Writes a number for `print`.
    pub fn item(&mut self, value: f64, prec: Option<f64>) -> io::Result<()> {
        self.dialect.write(&mut self.buffer, value, prec);
        self.buffer.push(b' ');
        self.write_if_due()
    }

    /// Writes one line: `fields`, which come from [`append_field`], and then the collected
    /// [results](Self::results). With no results, writes nothing.
    pub fn write_results(&mut self, fields: &[u8]) -> io::Result<()> {
        let Some(results) = self.results.as_ref().filter(|results| !results.is_empty()) else {
            return Ok(());
        };
        // Each field and result has a tab before it, but the line must not start with one.
        self.buffer.extend(fields.iter().chain(results).skip(1));
        self.buffer.push(b'\n');
        self.write_if_due()
    }

    /// The text to print for a table's cell. If cells are escaped, only line ends stay as they are.
    pub fn shown<'t>(&self, cell: Cow<'t, str>) -> Cow<'t, str> {
        if self.escapes_cells {
            Vec::from_iter(cell.lines().map(escaped)).join("\n").into()
        } else {
            cell
        }
    }

    /// Writes a table's cell where a top-level value would stand.
    pub fn text_result(&mut self, text: &str) -> io::Result<()> {
        if let Some(line) = &mut self.results {
            append_field(line, text);
            return Ok(());
        }
        self.text(&format!("{}{text}\n", if self.dialect == Dialect::Book { "\t" } else { "" }))
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        // If nothing is waiting and the writer has a buffer, the text need not be copied here
        // first.
        if self.block_size == 0
            && !self.unbuffered
            && self.buffer.is_empty()
            && self.budget_left.is_none()
            && let Some(writer) = &mut self.writer
        {
            self.is_flushed = false;
            return writer.write_all(text.as_bytes());
        }
        self.buffer.extend_from_slice(text.as_bytes());
        self.write_if_due()
    }

    /// Writes or flushes if that is due. Whoever adds to the buffer calls this afterwards.
    #[inline(always)]
    pub fn write_if_due(&mut self) -> io::Result<()> {
        if let Some(budget_left) = self.budget_left {
            self.charge(budget_left)?;
        }
        match self.block_size {
            0 if !self.unbuffered => self.write(),
            size if self.unbuffered || self.buffer.len() >= size => self.flush(),
            _ => Ok(()),
        }
    }

    /// Charges what is new in the buffer to the budget, and cuts off any excess at a character's
    /// end.
    #[inline(never)]
    fn charge(&mut self, budget_left: usize) -> io::Result<()> {
        let length = self.buffer.len();
        let mut end = length.min(self.buffer_limit());
        // In UTF-8, a byte of the form 10xxxxxx continues a character.
        while end > self.charged && self.buffer.get(end).is_some_and(|byte| byte & 0xc0 == 0x80) {
            end -= 1;
        }
        self.buffer.truncate(end);
        self.budget_left = Some(budget_left - (end - self.charged));
        self.charged = end;
        if end < length { Err(io::Error::other(OverBudget)) } else { Ok(()) }
    }

    /// The length that the budget allows the buffer to reach.
    pub fn buffer_limit(&self) -> usize {
        self.budget_left.map_or(usize::MAX, |budget_left| self.charged.saturating_add(budget_left))
    }

    /// Takes the output that has been kept because there is no writer.
    pub fn take(&mut self) -> Vec<u8> {
        self.charged = 0;
        std::mem::take(&mut self.buffer)
    }

    #[inline(always)]
    fn write(&mut self) -> io::Result<()> {
        let Some(writer) = &mut self.writer else { return Ok(()) };
        if self.buffer.is_empty() {
            return Ok(());
        }
        let written = writer.write_all(&self.buffer);
        self.buffer.clear();
        self.charged = 0;
        // A writer that has failed is not flushed, which would only give the error again.
        self.is_flushed = written.is_err();
        written
    }

    #[inline]
    pub fn flush(&mut self) -> io::Result<()> {
        self.write()?;
        let was_flushed = std::mem::replace(&mut self.is_flushed, true);
        match &mut self.writer {
            Some(writer) if !was_flushed => writer.flush(),
            _ => Ok(()),
        }
    }
}
