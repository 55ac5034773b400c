//! Writes a table's rows, with their cells as they were typed.

use super::cell::CellParser;
use super::split::Separator;
use super::{AnyTable, DecimalMark, Feature, Rows};
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::output::Output;
use crate::util::text::escaped;
use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

/// A longer cell does not widen its column on a terminal.
const WIDEST_COLUMN: usize = 60;

/// How a table is written, and how its cells print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableStyle {
    /// As CSV or the like, with `'` before a cell that a spreadsheet would run as a formula.
    #[default]
    Guarded,
    /// The same, with every cell as it is.
    Raw,
    /// With the columns lined up, and control characters spelt out.
    Terminal,
}

/// Writes rows in one go or in several, and the header before the first.
pub struct Writer {
    style: TableStyle,
    has_begun: bool,
    /// For a terminal, the width of each column so far.
    widths: Vec<usize>,
}

type Line<'a> = Vec<Cow<'a, str>>;

impl Writer {
    pub fn new(style: TableStyle) -> Self {
        Self { style, has_begun: false, widths: Vec::new() }
    }

    pub fn write(
        &mut self,
        rows: Rows,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<(), Error> {
        let Some(file) = rows.table.first_file() else { return Ok(()) };
        let dialect = &file.format.dialect;
        let separator = match dialect.separator {
            Separator::Char(c) if !dialect.is_framed && dialect.separator != Separator::NONE => c,
            _ => ',',
        };
        let marks = file.format.marks();
        let has_decimal_comma = match file.hints.decimal {
            Some(mark) => mark == DecimalMark::Comma,
            None => marks.has(Feature::ProvesComma) && !marks.has(Feature::ProvesPoint),
        };
        let header = if self.has_begun { Vec::new() } else { header(rows.table) };
        self.has_begun = true;
        let line_at = |position| {
            let mut line = rows.table.cells_of_row(rows.row(position))?;
            for (column, cell) in line.iter_mut().enumerate() {
                if rows.selection.added(column).is_some() {
                    let number = rows.text(column, position).unwrap_or_default();
                    *cell =
                        if has_decimal_comma { number.replace('.', ",").into() } else { number };
                }
            }
            if poll() { Err(Error::interrupted()) } else { Ok(line) }
        };
        let lines = header.into_iter().map(Ok).chain((0..rows.len()).map(line_at));
        if self.style == TableStyle::Terminal {
            for line in lines.clone() {
                self.widen(&line?);
            }
        }
        let parsers =
            Vec::from_iter(file.format.columns.iter().map(|sample| sample.parser(&file.hints)));
        for line in lines {
            match self.style {
                TableStyle::Terminal => self.lined_up(&line?, rows, &mut output.buffer),
                style => {
                    let is_guarded = |column: usize, cell: &str| {
                        style == TableStyle::Guarded
                            && is_formula(
                                cell,
                                parsers.get(column).unwrap_or(&CellParser::default()),
                            )
                    };
                    separated(&line?, separator, is_guarded, &mut output.buffer)
                }
            }
            output.buffer.push(b'\n');
            output.write_if_due().map_err(|error| Error::unwritable(&error))?;
        }
        Ok(())
    }

    fn widen(&mut self, line: &Line) {
        self.widths.resize(line.len(), 0);
        for (width, cell) in self.widths.iter_mut().zip(line) {
            *width = shown(cell).width().min(WIDEST_COLUMN).max(*width);
        }
    }

    fn lined_up(&self, line: &Line, rows: Rows, out: &mut Vec<u8>) {
        let padded = |(column, cell): (usize, &Cow<str>)| {
            let cell = shown(cell);
            let padding = " ".repeat(self.widths[column].saturating_sub(cell.width()));
            if rows.type_of(column).is_numeric() { padding + &cell } else { cell + &padding }
        };
        let cells = Vec::from_iter(line.iter().enumerate().map(padded));
        out.extend(cells.join("  ").trim_end().bytes());
    }
}

fn shown(cell: &str) -> String {
    escaped(&cell.trim().replace('\t', "\\t").replace('\n', "\\n"))
}

/// The lines of the header, with the names of added columns in the first.
fn header(table: AnyTable<'_>) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    if let Some(file) = table.first_file() {
        for titles in &file.format.titles {
            let mut line = Line::from_iter(titles.iter().map(Cow::from));
            for added in &table.names().titles[titles.len()..] {
                line.push(if lines.is_empty() { added.into() } else { "".into() });
            }
            lines.push(line);
        }
    }
    lines
}

/// Whether a spreadsheet could take a cell for a formula.
fn is_formula(cell: &str, parser: &CellParser) -> bool {
    cell.trim_start().starts_with(['=', '+', '-', '@'])
        && !parser.parse(cell.as_bytes()).type_.is_numeric()
}

/// Appends cells with the quotes of RFC 4180.
fn separated(
    line: &Line,
    separator: char,
    is_guarded: impl Fn(usize, &str) -> bool,
    out: &mut Vec<u8>,
) {
    for (column, cell) in line.iter().enumerate() {
        if column > 0 {
            out.extend_from_slice(separator.encode_utf8(&mut [0; 4]).as_bytes());
        }
        // Without quotes, these would make the line a comment, or blank.
        let hides_line =
            column == 0 && (cell.starts_with('#') || (cell.is_empty() && line.len() == 1));
        let guard = if is_guarded(column, cell) { "'" } else { "" };
        if hides_line || cell.contains([separator, '"', '\n', '\r']) {
            out.extend(format!("\"{guard}{}\"", cell.replace('"', "\"\"")).bytes());
        } else {
            out.extend_from_slice(guard.as_bytes());
            out.extend_from_slice(cell.as_bytes());
        }
    }
}
