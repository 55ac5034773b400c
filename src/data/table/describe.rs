//! Says how a table was read, and sums up each of its columns.

use super::format::{Header, SkipReason, SkippedLines};
use super::load::LoadedFile;
use super::split::Separator;
use super::texts::{TextCode, Texts};
use super::{AnyTable, CellType, Rows, Table};
use crate::lang::builtin::{InterruptCheck, Statistic};
use crate::stdlib::{calendar, statistics};
use crate::util::output::rounded_text;
use crate::util::text::{counted, escaped, quoted};

const COMMONEST: usize = 3;
/// The most ranges of skipped lines that are listed for one reason.
const RANGES_LISTED: usize = 20;
const DIGITS: usize = 8;

/// Describes a table. Its columns must have been converted, with the texts kept of those that have
/// no values.
pub fn describe(table: &Table, rows: Rows, poll: InterruptCheck) -> String {
    let mut lines = Vec::from_iter(table.files.iter().flat_map(how_read));
    if rows.len() != table.row_count {
        let all = counted(table.row_count, "row");
        lines.push(format!("{} of the {all} are selected", rows.len()));
    }
    for (column, name) in table.names.main.iter().enumerate() {
        let summary = summary(table, rows, column, poll);
        lines.push(format!("{name}[]: column {}, {summary}", column + 1));
    }
    lines.iter().map(|line| escaped(line) + "\n").collect()
}

fn how_read(loaded: &LoadedFile) -> Vec<String> {
    let format = &loaded.file.format;
    let separator = match format.dialect.separator {
        Separator::NONE => "no separator".to_owned(),
        Separator::Blanks if format.dialect.positions.is_some() => "cells by position".to_owned(),
        Separator::Blanks => "blanks as separator".to_owned(),
        Separator::Char('\t') => "a tab as separator".to_owned(),
        Separator::Char(c) => format!("`{c}` as separator"),
    };
    let header = match format.header {
        Header::None => "no header",
        Header::Certain => "a header",
        Header::Assumed => "its first line as the header",
        Header::Comment => "a comment as the header",
    };
    let rows = counted(loaded.rows.len(), "row");
    let mut lines = vec![format!("{}: {rows}, {separator}, {header}", loaded.file.name())];
    let mut skipped = Vec::from_iter(format.preamble.iter().chain(&loaded.skipped));
    skipped.sort_by_key(|lines| lines.reason as u8);
    for same in skipped.chunk_by(|a, b| a.reason == b.reason) {
        let range = |&&SkippedLines { first_line, count, .. }: &&SkippedLines| match count {
            1 => first_line.to_string(),
            _ => format!("{first_line}-{}", first_line + count - 1),
        };
        let mut listed = Vec::from_iter(same.iter().take(RANGES_LISTED).map(range));
        if same.len() > RANGES_LISTED {
            listed.push(format!("and {} more", same.len() - RANGES_LISTED));
        }
        let noun = if let [SkippedLines { count: 1, .. }] = same { "line" } else { "lines" };
        lines.push(format!("  {noun} {}: {}", listed.join(", "), reason(same[0].reason)));
    }
    lines
}

fn reason(reason: SkipReason) -> &'static str {
    match reason {
        SkipReason::Requested => "skipped",
        SkipReason::Title => "a title",
        SkipReason::Header => "the header",
        SkipReason::Comment => "a comment",
        SkipReason::Blank => "blank",
        SkipReason::Rule => "a rule",
        SkipReason::RowCount => "a count of rows",
        SkipReason::WrappedName => "a name above the rest of its row",
        SkipReason::Continuation => "the rest of a quoted cell",
    }
}

fn summary(table: &Table, rows: Rows, column: usize, poll: InterruptCheck) -> String {
    let type_ = rows.type_of(column);
    if let Some(values) = rows.values(column, 0..rows.len()) {
        value_summary(&values, type_, poll)
    } else if type_ == CellType::Text
        && let Some((texts, codes)) = rows.codes(column, 0..rows.len())
    {
        text_summary(texts, &codes)
    } else if let Some(Err(error)) = table.values(column) {
        format!("{}; {error}", rows.table.contents(column, poll))
    } else {
        rows.table.contents(column, poll)
    }
}

fn with_missing(contents: String, missing: usize) -> String {
    if missing == 0 { contents } else { format!("{contents}, {missing} missing") }
}

fn value_summary(values: &[f64], type_: CellType, poll: InterruptCheck) -> String {
    let missing = values.iter().filter(|value| value.is_nan()).count();
    let contents = with_missing(counted(values.len() - missing, type_.noun()), missing);
    let all: [(&str, Statistic); 4] = [
        ("least", statistics::min),
        ("median", statistics::median),
        ("mean", statistics::mean),
        ("greatest", statistics::max),
    ];
    let figure = |&(name, statistic): &(&str, Statistic)| {
        let value = statistic(values, poll).ok()?;
        let shown = match type_ {
            CellType::Date => calendar::date_text(value)?,
            CellType::Time => calendar::time_text(value),
            _ => rounded_text(value, DIGITS),
        };
        Some(format!("{name} {shown}"))
    };
    let figures = Vec::from_iter(all.iter().filter_map(figure));
    if figures.is_empty() { contents } else { format!("{contents}; {}", figures.join(", ")) }
}

fn text_summary(texts: &Texts, codes: &[TextCode]) -> String {
    let mut counts = Vec::from_iter((0..texts.distinct_count()).map(|code| (code as u32, 0)));
    for &code in codes.iter().filter(|&&code| !texts.is_missing(code)) {
        counts[code as usize].1 += 1;
    }
    counts.retain(|&(_, count)| count > 0);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let present: usize = counts.iter().map(|&(_, count)| count).sum();
    let commonest = counts
        .iter()
        .take(COMMONEST)
        .map(|&(code, count)| format!("{} ({count})", quoted(texts.text(code))));
    let contents = with_missing("text".to_owned(), codes.len() - present);
    format!(
        "{contents}; {} distinct, commonest {}",
        counts.len(),
        Vec::from_iter(commonest).join(", ")
    )
}

impl AnyTable<'_> {
    /// What a column holds, such as "3 numbers, 1 missing". If its cells cannot be counted, this
    /// goes by the first lines.
    pub fn contents(self, column: usize, poll: InterruptCheck) -> String {
        if column >= self.names().main.len() - self.names().added_count {
            return "added".to_owned();
        }
        let census = match self {
            Self::Loaded(table) => table.census(column, poll),
            Self::Streamed(_) => None,
        };
        let Some(census) = census else {
            return match self.first_file().and_then(|file| file.format.columns.get(column)) {
                Some(sample) if sample.type_ != CellType::Text => {
                    format!("{}s", sample.type_.noun())
                }
                Some(_) => "text".to_owned(),
                None => "not in every file".to_owned(),
            };
        };
        if census.len() < self.row_count() {
            return "not in every file".to_owned();
        }
        let type_ = census.type_();
        let missing = census.count_of(CellType::Missing);
        let values = if type_ == CellType::Missing { 0 } else { census.count_of(type_) };
        let mut contents =
            if type_ == CellType::Text { "text".to_owned() } else { counted(values, type_.noun()) };
        let others = census.len() - values - missing;
        if others > 0 {
            contents += &format!(", {}", counted(others, "other cell"));
        }
        with_missing(contents, missing)
    }
}
