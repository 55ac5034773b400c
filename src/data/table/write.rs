//! Writes a table's rows, with their cells as they were typed.

use super::cell::CellParser;
use super::cell::guard::{GUARD, is_formula};
use super::format::{Header, SkipReason};
use super::split::Separator;
use super::{AnyTable, CellType, DecimalMark, Feature, Rows};
use crate::diagnostic::{Error, Setting};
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
    /// The decimal mark of the added numbers, once one has been written with it.
    mark: Option<DecimalMark>,
}

type WrittenRow<'a> = Vec<Cow<'a, str>>;

impl Writer {
    pub fn new(style: TableStyle) -> Self {
        Self { style, has_begun: false, widths: Vec::new(), mark: None }
    }

    /// The warnings about what has been written, once that is all of the table.
    pub fn warnings(&self, table: AnyTable) -> Vec<Error> {
        let Some(file) = table.first_file() else { return Vec::new() };
        let mut warnings = Vec::from_iter(
            (0..table.names().main.len()).filter_map(|column| table.other_title(column)),
        );
        let marks = table.marks();
        if table.has_several_files()
            && marks.has(Feature::ProvesPoint)
            && marks.has(Feature::ProvesComma)
        {
            let message =
                "the files have both decimal marks, and each cell is written as it was typed";
            warnings.push(Error::advisory(message).help("write each file by itself"));
        }
        let title = file.format.preamble.iter().rfind(|lines| lines.reason == SkipReason::Title);
        if let Some(title) = title.filter(|_| file.format.header == Header::None) {
            let place = file.place_of_line(title.first_line + title.count - 1);
            let warning = place.warning(
                "this line is not written with the table",
                "it is not taken for the header",
            );
            warnings.push(
                warning
                    .help("a header needs a title for each column")
                    .setting("if it is a title", Setting::SkipLines(place.line())),
            );
        }
        if self.mark == Some(DecimalMark::Point) && decimal_mark(table) == DecimalMark::Comma {
            let message = "the added numbers have a decimal point, but later rows have a comma";
            warnings.push(
                Error::advisory(message)
                    .setting("to say which from the start", Setting::DecimalMark),
            );
        }
        warnings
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
        let mark = self.mark.unwrap_or_else(|| decimal_mark(rows.table));
        if rows.selection.adds_fraction() {
            self.mark = Some(mark);
        }
        // A reader takes a semicolon, or a decimal comma in another column, as a sign that `1.125` is 1125.
        let may_mislead = separator == ';'
            || mark == DecimalMark::Comma
            || rows.table.marks().has(Feature::ProvesComma);
        let header = if self.has_begun { Vec::new() } else { header(rows.table) };
        self.has_begun = true;
        let line_at = |position| {
            let mut line = rows.table.cells_of_row(rows.row(position))?;
            for (column, cell) in line.iter_mut().enumerate() {
                if rows.selection.added(column).is_some() {
                    *cell =
                        spelt(rows.text(column, position).unwrap_or_default(), mark, may_mislead);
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
        let is_guarded = |column: usize, cell: &str| {
            let is_measure = || {
                file.sampled_type(column) == CellType::Measure
                    && file.format.columns[column]
                        .parser(&file.hints)
                        .parse(cell.as_bytes())
                        .type_
                        .is_numeric()
            };
            self.style == TableStyle::Guarded && is_formula(cell) && !is_measure()
        };
        for line in lines {
            match self.style {
                TableStyle::Terminal => self.lined_up(&line?, rows, &mut output.buffer),
                _ => separated(&line?, separator, is_guarded, &mut output.buffer),
            }
            output.buffer.push(b'\n');
            output.write_if_due().map_err(|error| Error::unwritable(&error))?;
        }
        Ok(())
    }

    fn widen(&mut self, line: &WrittenRow) {
        self.widths.resize(line.len(), 0);
        for (width, cell) in self.widths.iter_mut().zip(line) {
            *width = shown(cell).width().min(WIDEST_COLUMN).max(*width);
        }
    }

    fn lined_up(&self, line: &WrittenRow, rows: Rows, out: &mut Vec<u8>) {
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
fn header(table: AnyTable<'_>) -> Vec<WrittenRow<'_>> {
    let mut lines = Vec::new();
    if let Some(file) = table.first_file() {
        for titles in &file.format.titles {
            let mut line = WrittenRow::from_iter(titles.iter().map(Cow::from));
            for added in &table.names().titles[titles.len()..] {
                line.push(if lines.is_empty() { added.into() } else { "".into() });
            }
            lines.push(line);
        }
    }
    lines
}

/// The decimal mark for added numbers, as far as the table has shown it.
fn decimal_mark(table: AnyTable) -> DecimalMark {
    let marks = table.marks();
    let has_comma = marks.has(Feature::ProvesComma) && !marks.has(Feature::ProvesPoint);
    let stated = table.first_file().and_then(|file| file.hints.decimal);
    stated.unwrap_or(if has_comma { DecimalMark::Comma } else { DecimalMark::Point })
}

/// An added number with this mark. Where three decimals could be taken for thousands, it gets a fourth.
fn spelt(mut number: Cow<str>, mark: DecimalMark, may_mislead: bool) -> Cow<str> {
    if may_mislead
        && CellParser::default().parse(number.as_bytes()).features.has(Feature::AmbiguousPoint)
    {
        number += "0";
    }
    if mark == DecimalMark::Comma { number.replace('.', ",").into() } else { number }
}

/// Whether a line that starts with this cell could be taken for a comment, or a Markdown fence.
fn hides_line(cell: &str) -> bool {
    cell.starts_with("# ") || cell.trim_start().starts_with("```")
}

fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// A cell as the key on a group's line. People read those lines, so fewer cells get a guard or
/// quotes than in a table.
pub fn group_key(mut cell: Cow<str>, style: TableStyle) -> Cow<str> {
    let can_run = cell.starts_with('=') || (cell.contains(['(', '|']) && is_formula(&cell));
    if style == TableStyle::Guarded && can_run {
        cell = format!("{GUARD}{cell}").into();
    }
    let needs_quotes = hides_line(&cell) || cell.starts_with('"');
    if style != TableStyle::Terminal && needs_quotes { in_quotes(&cell).into() } else { cell }
}

/// Appends cells with the quotes of RFC 4180.
fn separated(
    line: &WrittenRow,
    separator: char,
    is_guarded: impl Fn(usize, &str) -> bool,
    out: &mut Vec<u8>,
) {
    // A reader skips a line of empty cells, unless the first has quotes.
    let is_blank = line.iter().all(|cell| cell.is_empty());
    for (column, cell) in line.iter().enumerate() {
        if column > 0 {
            out.extend_from_slice(separator.encode_utf8(&mut [0; 4]).as_bytes());
        }
        let cell = if is_guarded(column, cell) {
            format!("{GUARD}{cell}").into()
        } else {
            Cow::from(&**cell)
        };
        let starts_oddly = column == 0 && (cell.starts_with('#') || hides_line(&cell) || is_blank);
        if starts_oddly || cell.contains([separator, '"', '\n', '\r']) {
            out.extend(in_quotes(&cell).bytes());
        } else {
            out.extend_from_slice(cell.as_bytes());
        }
    }
}
