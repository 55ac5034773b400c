//! Works out a table's columns, given which line is its header, or that none is.

use super::line::{Kind, KindCounts, SampleLine, most, usual};
use super::positions;
use super::sample::Sample;
use crate::data::input::decoded;
use crate::data::table::aligned::Positions;
use crate::data::table::format::Header;
use crate::data::table::split::{Separator, unquoted};
use std::ops::Range;

/// A table's header and columns. Lines are given by their indexes in the sample.
#[derive(Default)]
pub struct Schema {
    pub header: Header,
    pub header_lines: Range<usize>,
    /// A title for each column from each line of the header.
    pub titles: Vec<Vec<String>>,
    /// The first row.
    pub first: usize,
    pub width: usize,
    pub takes_rest: bool,
    pub positions: Option<Positions>,
    /// Whether the header leaves the first column out.
    pub has_row_names: bool,
    /// Whether the header could as well be a row.
    pub is_ambiguous: bool,
    /// A lower line of the header that could be a row with text among its numbers.
    pub ambiguous_row: Option<usize>,
    /// A line that looks like a header, but does not fit the rows below it.
    pub mismatched_header: Option<usize>,
}

impl Schema {
    /// A title for each column from a line that stands beside the `main` line of the header.
    pub fn titles_in(&self, line: &SampleLine, main: &SampleLine) -> Option<Vec<String>> {
        if let Some(positions) = &self.positions
            && let Some(titles) = placed_titles(positions, line)
        {
            return Some(titles);
        }
        let mut titles = line.titles();
        if self.has_row_names && line.len() == main.len() {
            titles.insert(0, String::new());
        }
        (titles.len() == self.width).then_some(titles)
    }

    /// Whether a line below the header only names the first column, as pandas prints it.
    pub fn is_index_name(&self, line: &SampleLine) -> bool {
        self.has_row_names
            && self.positions.is_some()
            && line.kinds == [Kind::Word]
            && line.cells[0].start == 0
    }
}

fn placed_titles(positions: &Positions, line: &SampleLine) -> Option<Vec<String>> {
    let cells = positions.cells(line.text)?;
    let titles = cells.iter().map(|cell| decoded(unquoted(&line.text[cell.range()])).into_owned());
    Some(titles.collect())
}

/// The schema if this line is the header. None if it does not fit the rows below.
pub fn under(sample: &Sample, index: usize) -> Option<Schema> {
    let header = &sample.lines[index];
    let body = &sample.lines[index + 1..];
    let cells = header.len();
    let mut titles = header.titles();
    let schema = |titles: Vec<String>| Schema {
        header: Header::Certain,
        header_lines: index..index + 1,
        first: index + 1,
        width: titles.len(),
        titles: vec![titles],
        ..Schema::default()
    };
    let with_row_names = |titles: Vec<String>| Schema {
        has_row_names: true,
        ..schema([vec![String::new()], titles].concat())
    };
    let has_row_names = !header.starts_with_hash() && have_row_names(body, cells);

    if sample.dialect.separator != Separator::Blanks {
        let is_wide = cells >= usual(body.iter().map(SampleLine::filled_len))
            && (cells > 1
                || sample.dialect.separator == Separator::NONE
                || sample.dialect.is_framed)
            && (!header.starts_with_hash() || cells == usual(body.iter().map(SampleLine::len)));
        return if has_row_names {
            Some(with_row_names(titles))
        } else {
            is_wide.then(|| schema(titles))
        };
    }
    if let Some(positions) = positions::under(header, sample.below(header), body)
        && let Some(titles) = placed_titles(&positions, header)
    {
        let takes_rest = is_text_column(body, titles.len() - 1);
        return Some(Schema {
            has_row_names: titles[0].is_empty(),
            takes_rest,
            positions: Some(positions),
            ..schema(titles)
        });
    }
    let least = body.iter().map(SampleLine::len).min().unwrap_or(cells);
    let takes_rest = is_text_column(body, cells - 1);
    let is_phrase =
        |from: usize| header.cells[from..].windows(2).all(|pair| pair[1].start == pair[0].end + 1);
    if least < cells
        && is_text_column(body, least - 1)
        && is_phrase(least - 1)
        && !header.starts_with_hash()
    {
        // The last title has several words, as `Mounted on` has.
        let last = titles.split_off(least - 1).join(" ");
        Some(Schema { takes_rest: true, ..schema([titles, vec![last]].concat()) })
    } else if has_row_names && (!takes_rest || body[0].is_quoted(0)) {
        Some(with_row_names(titles))
    } else {
        let ends_in_numbers =
            has_row_names && body.iter().all(|row| row.kind(cells) == Kind::Number);
        let fits = (takes_rest && !ends_in_numbers)
            || body.is_empty()
            || body.iter().any(|row| row.len() == cells);
        fits.then(|| Schema { takes_rest, ..schema(titles) })
    }
}

/// Whether each row has one cell more than `cells`, and the first is its name or its number.
fn have_row_names(body: &[SampleLine], cells: usize) -> bool {
    let are_named = body.iter().all(|row| row.kind(0).is_text() || row.is_quoted(0));
    let are_counted_from = |first: u32| {
        body.len() > 1
            && body.iter().zip(first..).all(|(row, number)| row.number(0) == Some(number.into()))
    };
    body.iter().all(|row| row.len() == cells + 1)
        && body.iter().any(|row| row.kind(cells) != Kind::Empty)
        && (are_named || are_counted_from(0) || are_counted_from(1))
}

/// Whether most of a column's cells are bare words.
fn is_text_column(rows: &[SampleLine], column: usize) -> bool {
    most(rows, |row| row.kind(column).is_text() && !row.is_quoted(column))
}

/// The schema if there is no header. Narrower lines above the rows are titles.
pub fn headless(sample: &Sample) -> Schema {
    let lines = &sample.lines[..];
    let has_numbers = lines.iter().any(SampleLine::has_number);
    let rows = Vec::from_iter(lines.iter().filter(|line| line.has_number() || !has_numbers));
    let mut width = usual(rows.iter().map(|row| row.len()));
    let mut takes_rest = false;
    let first_of = |width| lines.iter().position(|line| line.len() >= width).unwrap_or(0);
    if sample.dialect.separator == Separator::Blanks && width > 0 {
        // The last column is the last that every row has, among the rows that have all the numbers.
        let kinds = KindCounts::of(lines);
        let needed = (0..width - 1)
            .rfind(|&column| 2 * kinds.count(column, Kind::Number) >= rows.len())
            .map_or(0, |last| last + 1);
        let least =
            rows.iter().map(|row| row.len()).filter(|&len| len > needed).min().unwrap_or(width);
        takes_rest = is_text_column(&lines[first_of(least)..], least - 1);
        if takes_rest {
            width = least;
        }

        // `wc` and `uniq -c` write counts at the right of their columns, and then any text.
        let counts = (0..width)
            .take_while(|&column| kinds.count(column, Kind::Number) == lines.len())
            .count();
        let is_ragged =
            lines.iter().any(|line| line.len() < width || (line.len() > width && !takes_rest));
        let is_padded = lines.iter().any(|line| line.text.starts_with(b" "));
        if is_ragged && is_padded && counts > 0 && kinds.text_count(counts) > 0 {
            return Schema { width: counts + 1, takes_rest: true, ..Schema::default() };
        }
    }
    Schema { first: first_of(width), width, takes_rest, ..Schema::default() }
}
