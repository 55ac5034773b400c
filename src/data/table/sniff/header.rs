//! Finds which lines of a sample are the header. The sign of one is text above numbers.

use super::line::{Kind, KindCounts, SampleLine, most};
use super::sample::Sample;
use super::schema::{Schema, headless, under};
use crate::data::table::format::{Header, SkipReason};
use crate::data::table::lines::filler;

/// A header is looked for in this many lines.
const LATEST_HEADER: usize = 100;
const MAX_HEADER_LINES: usize = 3;
/// A word of more letters than this is unlike `degC`.
const LONGEST_UNIT: usize = 4;

/// How strongly a line's cells say that it is a header.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    None,
    /// It has words above numbers, but also numbers above numbers.
    Mixed,
    Clear,
}

/// Finds a sample's header and columns. `has_header` is the user's setting, if there is one.
pub fn schema(sample: &Sample, has_header: Option<bool>) -> Schema {
    let lines = &sample.lines;
    let headless = headless(sample);
    match has_header {
        Some(false) => headless,
        Some(true) => (0..lines.len().min(LATEST_HEADER))
            .find_map(|index| under(sample, index))
            .map(|schema| {
                let may_be_row = lines
                    .get(schema.first)
                    .is_some_and(|line| has_label(line, &lines[schema.first + 1..]));
                if may_be_row { schema } else { with_adjacent_lines(sample, schema) }
            })
            .unwrap_or(Schema { mismatched_header: (!lines.is_empty()).then_some(0), ..headless }),
        None => match best_header(sample) {
            Some((_, Some(schema))) => unless_text(sample, with_adjacent_lines(sample, schema)),
            Some((index, None)) => Schema {
                first: headless.first.max(index + 1),
                mismatched_header: Some(index),
                ..headless
            },
            None => above_text(sample).unwrap_or(headless),
        },
    }
}

/// Picks the header among the lines above the data: one that fits the rows, with the most text.
/// Gives its index, and its schema if it does fit.
fn best_header(sample: &Sample) -> Option<(usize, Option<Schema>)> {
    let mut below = KindCounts::of(&sample.lines);
    let mut best = None;
    let mut best_rank = (false, 0);
    // The most numbers and cells in a line above that could be a row: it has a number above numbers.
    let (mut numbers_above, mut cells_above) = (0, 0);
    for (index, line) in sample.lines.iter().enumerate().take(LATEST_HEADER) {
        below.change(line, -1);
        let body = &sample.lines[index + 1..];
        let numbers = line.count(Kind::Number);
        let filled = line.len() - line.count(Kind::Empty);
        let evidence = if index == 0 && (has_quoted_labels(line, body) || has_corner(line, body)) {
            Evidence::Clear
        } else if cells_above >= filled || (numbers_above > 1 && numbers > 0) {
            Evidence::None
        } else if numbers > 0 {
            evidence_despite_numbers(line, body, &below)
        } else if has_text_above_values(line, &below, index == 0) {
            Evidence::Clear
        } else {
            Evidence::None
        };
        if evidence != Evidence::None {
            let displaces_text = numbers > 0 && matches!(best, Some((_, None)));
            // Above a single column, `1O` or `12 kg` may be a mistyped number.
            let starts_as_number =
                line.len() == 1 && line.cell(0).first().is_some_and(u8::is_ascii_digit);
            let is_ambiguous = evidence == Evidence::Mixed || displaces_text || starts_as_number;
            let schema = under(sample, index).map(|schema| Schema { is_ambiguous, ..schema });
            let rank = (schema.is_some(), line.text_count());
            // On a tie, the lower line is the header if it has only words, and cannot be a row.
            let wins_tie = line.count(Kind::Word) == filled
                && (!sample.follows_directly(index) || continues_header(line, body, &below));
            if rank > best_rank || (rank == best_rank && wins_tie) {
                best = Some((index, schema));
                best_rank = rank;
            }
        }
        let is_number_above_numbers =
            |column| line.kind(column) == Kind::Number && below.count(column, Kind::Number) > 0;
        if numbers > 0 && best_rank.0 {
            break;
        } else if (0..line.len()).any(is_number_above_numbers) {
            numbers_above = numbers_above.max(numbers);
            cells_above = cells_above.max(filled);
        }
    }
    best
}

/// Whether a line has a word above numbers or dates, or something like `10cm` above numbers.
fn has_text_above_values(line: &SampleLine, below: &KindCounts, is_first: bool) -> bool {
    (0..line.len()).any(|column| match line.kind(column) {
        // A first line also counts above a column that is empty.
        Kind::Word => {
            below.count(column, Kind::Number) + below.count(column, Kind::NumberLike)
                >= below.count(column, Kind::Word).max(usize::from(!is_first))
        }
        Kind::NumberLike => below.is_numeric(column),
        _ => false,
    })
}

/// Numbers above numbers make a line a row, unless they look like labels, or words outnumber them.
fn evidence_despite_numbers(
    line: &SampleLine,
    body: &[SampleLine],
    below: &KindCounts,
) -> Evidence {
    let has_only_numbers = |column| below.is_numeric(column) && below.text_count(column) == 0;
    let columns_of = |kind| (0..line.len()).filter(move |&column| line.kind(column) == kind);
    let named = Vec::from_iter(columns_of(Kind::Word).filter(|&column| has_only_numbers(column)));
    let numbered =
        Vec::from_iter(columns_of(Kind::Number).filter(|&column| below.is_numeric(column)));
    let values =
        Vec::from_iter(numbered.iter().map(|&column| line.number(column).unwrap_or(f64::NAN)));
    let steps = Vec::from_iter(values.windows(2).map(|pair| pair[1] - pair[0]));
    let is_series =
        steps.len() > 1 && steps.iter().all(|step| (step - steps[0]).abs() < 1e-9 * steps[0]);
    if named.is_empty() {
        Evidence::None
    } else if numbered.iter().all(|&column| is_year_label(line, body, column)) {
        Evidence::Clear
    } else if numbered[0] == 0 {
        Evidence::None
    } else if is_series {
        Evidence::Clear
    } else if named.len() > numbered.len()
        || (named[0] == 0 && steps.iter().all(|&step| step > 0.0))
    {
        Evidence::Mixed
    } else {
        Evidence::None
    }
}

/// Whether a cell is a year, and most of those below it are not.
pub fn is_year_label(line: &SampleLine, body: &[SampleLine], column: usize) -> bool {
    let has_year = |line: &SampleLine| line.number(column).is_some_and(is_year);
    has_year(line) && most(body, |row| !has_year(row))
}

pub fn is_year(number: f64) -> bool {
    number.fract() == 0.0 && (1800.0..2200.0).contains(&number)
}

/// Whether a line is all quoted, above a column of unquoted numbers. Its numbers are then labels.
fn has_quoted_labels(line: &SampleLine, body: &[SampleLine]) -> bool {
    let is_bare = |column| {
        !body.is_empty()
            && body.iter().all(|row| row.kind(column) == Kind::Number && !row.is_quoted(column))
    };
    (0..line.len()).all(|column| line.is_quoted(column) && !line.cell(column).contains(&b','))
        && (0..line.len()).any(is_bare)
}

/// Whether a line is text after an empty cell above row numbers, or after blanks above row names,
/// as R and pandas write.
fn has_corner(line: &SampleLine, body: &[SampleLine]) -> bool {
    let is_named = |row: &SampleLine| {
        row.len() == line.len() + 1 && row.has_number() && row.cells[0].end < line.cells[0].start
    };
    match line.kind(0) {
        Kind::Empty => {
            line.text_count() == line.len() - 1 && most(body, |row| row.kind(0) == Kind::Number)
        }
        _ => !line.has_number() && most(body, is_named),
    }
}

/// Whether a line below the header belongs to it, as units do, and is not a row with an odd cell.
fn continues_header(line: &SampleLine, body: &[SampleLine], below: &KindCounts) -> bool {
    let is_above_numbers = |column| line.kind(column) == Kind::Word && below.is_numeric(column);
    let is_like_those_below = |column| {
        line.kind(column) == Kind::NumberLike
            && most(body, |row| row.kind(column) == Kind::NumberLike)
    };
    let recurs = |column| {
        line.kind(column).is_text()
            && body.iter().any(|row| row.has_number() && row.cell(column) == line.cell(column))
    };
    !line.has_number()
        && (0..line.len()).any(is_above_numbers)
        && !(0..line.len()).any(|column| is_like_those_below(column) || recurs(column))
}

/// Adds the lines of text directly below and above a header to it, if they have its width.
fn with_adjacent_lines(sample: &Sample, mut schema: Schema) -> Schema {
    let lines = &sample.lines;
    let main = schema.header_lines.start;
    while schema.titles.len() < MAX_HEADER_LINES
        && let Some(line) = lines.get(schema.first)
        && sample.follows_directly(schema.first)
        && let body = &lines[schema.first + 1..]
        && (schema.is_index_name(line) || continues_header(line, body, &KindCounts::of(body)))
        && let Some(titles) = schema.titles_in(line, &lines[main])
    {
        schema.titles.push(titles);
        schema.first += 1;
        schema.header_lines.end += 1;
    }
    while schema.titles.len() < MAX_HEADER_LINES
        && sample.follows_directly(schema.header_lines.start)
        && let line = &lines[schema.header_lines.start - 1]
        && !line.has_number()
        && line.len() == lines[main].len()
        && line.starts_with_hash() == lines[main].starts_with_hash()
        && let Some(titles) = schema.titles_in(line, &lines[main])
    {
        schema.titles.insert(0, titles);
        schema.header_lines.start -= 1;
    }
    schema
}

/// Whether a line has a word above more of them, as a row's name has, and a row of units need not.
fn has_label(line: &SampleLine, body: &[SampleLine]) -> bool {
    let is_label = |column| {
        line.kind(column) == Kind::Word && most(body, |row| row.kind(column) == Kind::Word)
    };
    (0..line.len()).any(|column| {
        is_label(column) && !line.cell(column).to_ascii_lowercase().starts_with(b"unit")
    })
}

/// Reconsiders a header that has other full lines of text, since those may be a header and its
/// rows. They are, if numbers are the exception in their columns. Otherwise a lower line is marked
/// as ambiguous, unless it looks like units.
fn unless_text(sample: &Sample, schema: Schema) -> Schema {
    let lines = &sample.lines;
    let last = schema.header_lines.end - 1;
    let is_full = |index: usize| {
        lines[index].text_count() == schema.width && !lines[index].starts_with_hash()
    };
    let top = (0..=last)
        .rev()
        .take_while(|&index| {
            is_full(index) && (index == last || sample.follows_directly(index + 1))
        })
        .last();
    let Some(top) = top.filter(|&top| top < last) else { return schema };
    let below_top = KindCounts::of(&lines[top + 1..]);
    let body = &lines[last + 1..];
    if !(0..schema.width).any(|column| below_top.is_numeric(column)) && !body.is_empty() {
        return under(sample, top).unwrap_or(schema);
    }
    let is_like_unit = |title: &String| {
        title.chars().count() <= LONGEST_UNIT || !title.chars().all(char::is_alphabetic)
    };
    let has_units = |line: &SampleLine| {
        line.titles()
            .iter()
            .enumerate()
            .all(|(column, title)| !below_top.is_numeric(column) || is_like_unit(title))
    };
    let ambiguous_row =
        (top + 1..=last).find(|&index| has_label(&lines[index], body) && !has_units(&lines[index]));
    Schema { ambiguous_row, ..schema }
}

/// The header of a table that is all text: its first line, unless that has a date or the like above
/// more of them.
fn above_text(sample: &Sample) -> Option<Schema> {
    let (first, body) = sample.lines.split_first()?;
    let is_row = (0..first.len()).any(|column| {
        first.kind(column) == Kind::NumberLike && !most(body, |row| row.kind(column) == Kind::Word)
    });
    if is_row
        || !first.kinds.contains(&Kind::Word)
        || sample.lines.iter().any(SampleLine::has_number)
    {
        return None;
    }
    let is_ruled = filler(sample.below(first), sample.dialect.separator) == Some(SkipReason::Rule);
    Some(Schema {
        header: if is_ruled { Header::Certain } else { Header::Assumed },
        ..under(sample, 0)?
    })
}
