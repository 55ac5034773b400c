//! Which row of a sample is the header, where the data starts, and how wide it is.

use super::sample::{Census, Kind, Row, Sample, usual};
use super::split::{Separator, unquoted};

/// A header is looked for in this many rows.
const LATEST_HEADER: usize = 100;

#[derive(Default)]
pub struct Shape {
    /// The first row of data, by its position in the sample.
    pub first: usize,
    /// What the header calls each column. Without a header, this is empty.
    pub titles: Vec<String>,
    pub width: usize,
    /// The last column takes the rest of the line.
    pub takes_rest: bool,
    /// The header leaves the first column out.
    pub has_row_names: bool,
    /// A row that looks like a header, but does not line up with the rows below it.
    pub misfit: Option<usize>,
}

/// `has_header` is the user's word, if there is one.
pub fn shape(sample: &Sample, has_header: Option<bool>) -> Shape {
    let headless = headless(sample);
    match has_header {
        Some(false) => headless,
        Some(true) => (0..sample.rows.len().min(LATEST_HEADER))
            .find_map(|row| lined_up(sample, row))
            .unwrap_or(Shape { misfit: Some(0).filter(|_| !sample.rows.is_empty()), ..headless }),
        None => match best_header(sample) {
            Some((_, Some(shape))) => shape,
            Some((row, None)) => {
                Shape { first: headless.first.max(row + 1), misfit: Some(row), ..headless }
            }
            None => headless,
        },
    }
}

/// Of the rows above the data that could be the header: one that lines up, with the most text.
fn best_header(sample: &Sample) -> Option<(usize, Option<Shape>)> {
    let (mut below, mut best) = (Census::of(&sample.rows), None);
    let mut best_rank = (false, 0);
    // The most numbers and cells in a row above that could be data: it has a number over numbers.
    let (mut numbers_above, mut cells_above) = (0, 0);
    for (at, row) in sample.rows.iter().enumerate().take(LATEST_HEADER) {
        below.change(row, -1);
        let (numbers, filled) = (row.count(Kind::Number), row.len() - row.count(Kind::Empty));
        let is_labelled = at == 0 && has_quoted_labels(row, &sample.rows[1..]);
        let is_below_data = cells_above >= filled || (numbers_above > 1 && numbers > 0);
        if is_labelled || (!is_below_data && heads(row, &below, at == 0)) {
            let shape = lined_up(sample, at);
            let (words, figures) = (row.count(Kind::Word), row.count(Kind::Figure));
            let rank = (shape.is_some(), words + figures);
            // Of two alike, a second row of nothing but words has a title above it.
            if rank > best_rank
                || (rank == best_rank && words + row.count(Kind::Empty) == row.len())
            {
                (best, best_rank) = (Some((at, shape)), rank);
            }
        }
        if numbers > 0 && best_rank.0 {
            break;
        } else if (0..row.len())
            .any(|it| row.kind(it) == Kind::Number && below.count(it, Kind::Number) > 0)
        {
            (numbers_above, cells_above) = (numbers_above.max(numbers), cells_above.max(filled));
        }
    }
    best
}

/// Whether a row has text above a column of numbers. If it has numbers itself, nothing less than a
/// word above nothing but numbers will do.
fn heads(row: &Row, below: &Census, is_first: bool) -> bool {
    let has_numbers = row.kinds.contains(&Kind::Number);
    row.kinds.iter().enumerate().any(|(column, &kind)| {
        let [numbers, words, figures] =
            [Kind::Number, Kind::Word, Kind::Figure].map(|kind| below.count(column, kind));
        match kind {
            Kind::Word if has_numbers => numbers > 0 && words + figures == 0,
            Kind::Word => numbers + figures >= words.max(usize::from(!is_first)),
            Kind::Figure => !has_numbers && below.is_numeric(column),
            _ => false,
        }
    })
}

/// Quotes make text of a number, in a file that quotes no other number of that column.
fn has_quoted_labels(row: &Row, body: &[Row]) -> bool {
    let is_bare = |column| {
        !body.is_empty()
            && body.iter().all(|row| row.kind(column) == Kind::Number && !row.is_quoted(column))
    };
    (0..row.len()).all(|column| row.is_quoted(column) && !row.cell(column).contains(&b','))
        && (0..row.len()).any(is_bare)
}

/// Whether the first of some rows is unlike the rest as a header of numbers would be: it has years
/// in order, the labels 0, 1, 2… after an empty corner, or a word above dates.
pub fn may_be_header(rows: &[Row]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let whole =
        |row: &Row, column| str::from_utf8(unquoted(row.cell(column))).ok()?.parse::<usize>().ok();
    let year = |row: &Row, column| whole(row, column).filter(|year| (1800..2200).contains(year));
    let is_odd_year =
        |column| 2 * body.iter().filter(|row| year(row, column).is_some()).count() < body.len();
    let has_years = (1..first.len()).any(|column| {
        let step =
            year(first, column).zip(year(first, column - 1)).and_then(|(b, a)| b.checked_sub(a));
        matches!(step, Some(1 | 5 | 10)) && is_odd_year(column) && is_odd_year(column - 1)
    });
    let has_dates = body.len() > 2 && body.iter().all(|row| row.kind(0) == Kind::Figure);
    let has_corner = first.kind(0) == Kind::Empty
        && !body.iter().any(|row| row.kind(0) == Kind::Empty)
        && (1..first.len()).all(|column| whole(first, column) == Some(column - 1));
    has_years || has_corner || (first.kind(0) == Kind::Word && has_dates)
}

/// The table that a row would be the header of, if it fits the rows below.
fn lined_up(sample: &Sample, at: usize) -> Option<Shape> {
    let (header, body) = (&sample.rows[at], &sample.rows[at + 1..]);
    let (cells, mut titles) = (header.len(), header.words());
    let shape = |titles: Vec<String>, takes_rest| {
        Some(Shape { first: at + 1, width: titles.len(), titles, takes_rest, ..Shape::default() })
    };
    let is_remark = header.text.starts_with(b"#");
    let has_row_names = !is_remark
        && body
            .iter()
            .all(|row| row.len() == cells + 1 && (row.kind(0).is_text() || row.is_quoted(0)))
        && body.iter().any(|row| row.kind(cells) != Kind::Empty);
    let with_row_names = |titles: Vec<String>| {
        let shape = shape([vec![String::new()], titles].concat(), false)?;
        Some(Shape { has_row_names: true, ..shape })
    };

    if sample.separator != Separator::Blanks {
        let is_wide = cells >= usual(body.iter().map(Row::filled_len))
            && (cells > 1 || sample.separator == Separator::NONE)
            && (!is_remark || cells == usual(body.iter().map(Row::len)));
        if sample.is_framed && cells > 1 {
            titles.pop_if(|last| last.is_empty());
        }
        return if has_row_names {
            with_row_names(titles)
        } else {
            shape(titles, false).filter(|_| is_wide)
        };
    }
    let (least, is_prose) =
        (body.iter().map(Row::len).min().unwrap_or(cells), is_prose(body, cells - 1));
    let is_phrase =
        |from: usize| header.cells[from..].windows(2).all(|it| it[1].start == it[0].end + 1);
    let has_numbers_at = |column| body.iter().all(|row| row.kind(column) == Kind::Number);
    if least < cells && self::is_prose(body, least - 1) && is_phrase(least - 1) && !is_remark {
        let last = titles.split_off(least - 1).join(" ");
        shape([titles, vec![last]].concat(), true)
    } else if has_row_names && (!is_prose || body[0].is_quoted(0)) {
        with_row_names(titles)
    } else {
        let fits = (is_prose && !(has_row_names && has_numbers_at(cells)))
            || body.is_empty()
            || body.iter().any(|row| row.len() == cells);
        shape(titles, is_prose).filter(|_| fits)
    }
}

/// Whether most of a column's cells are bare words.
fn is_prose(rows: &[Row], column: usize) -> bool {
    let is_bare = |row: &&Row| row.kind(column).is_text() && !row.is_quoted(column);
    2 * rows.iter().filter(is_bare).count() > rows.len()
}

/// The table as if it had no header: narrower lines above it are a title.
fn headless(sample: &Sample) -> Shape {
    let rows = &sample.rows[..];
    let with_numbers = || rows.iter().filter(|row| row.kinds.contains(&Kind::Number));
    let data: Vec<&Row> = if with_numbers().next().is_some() {
        with_numbers().collect()
    } else {
        rows.iter().collect()
    };
    let mut width = usual(data.iter().map(|row| row.len()));
    let mut takes_rest = false;
    if sample.separator == Separator::Blanks && width > 0 {
        // The last column is the last that every row has, among the rows that have all the numbers.
        let census = Census::of(rows);
        let is_needed = |&column: &usize| 2 * census.count(column, Kind::Number) >= data.len();
        let needed = (0..width - 1).rfind(is_needed).map_or(0, |last| last + 1);
        let least =
            data.iter().map(|row| row.len()).filter(|&len| len > needed).min().unwrap_or(width);
        let first = rows.iter().position(|row| row.len() >= least).unwrap_or(0);
        takes_rest = is_prose(&rows[first..], least - 1);
        width = if takes_rest { least } else { width };
    }
    let first = rows.iter().position(|row| row.len() >= width).unwrap_or(0);
    Shape { first, width, takes_rest, ..Shape::default() }
}
