//! Finds where the columns are, in a command's output that lines up under its header.

use super::line::{Line, most};
use crate::data::table::aligned::{Positions, overlap, placed_words};
use std::ops::Range;

/// The places of a line's words, counted in characters.
type Places = Vec<Range<usize>>;

fn places(line: &[u8]) -> Places {
    placed_words(line).into_iter().map(|word| word.chars).collect()
}

/// The positions that a header gives, or the line `below` it if that is a rule of dashes. None unless
/// at least half of the rows line up with them.
pub fn under(header: &Line, below: &[u8], body: &[Line]) -> Option<Positions> {
    let is_padded = |line: &Line| {
        line.text.starts_with(b" ") || memchr::memmem::find(line.text, b"  ").is_some()
    };
    let dashes = places(below);
    let positions = if dashes.len() > 1 && below.iter().all(|byte| b"-= ".contains(byte)) {
        Positions { spans: dashes, is_ruled: true }
    } else if !body.is_empty()
        && !header.is_hashed()
        && (is_padded(header) || body.iter().any(is_padded))
    {
        Positions { spans: title_spans(header, body), is_ruled: false }
    } else {
        return None;
    };
    let lines_up = |row: &Line| positions.cells(row.text).is_some();
    (positions.spans.len() > 1 && !most(body, |row| !lines_up(row))).then_some(positions)
}

fn title_spans(header: &Line, body: &[Line]) -> Places {
    let rows = Vec::from_iter(body.iter().map(|row| places(row.text)));
    let words = places(header.text);
    let mut spans = Places::new();
    // Row names have no title, and start at the margin.
    let named = rows.iter().filter(|row| {
        row.first().is_some_and(|first| first.start == 0 && first.end < words[0].start)
    });
    let is_under_title = |row: &Places| row.iter().any(|word| overlap(word, &words[0]));
    if 2 * named.filter(|row| is_under_title(row) || row.len() == 1).count() > rows.len() {
        spans.push(0..1);
    }
    for word in words {
        if let Some(last) = spans.last_mut()
            && last.end + 1 == word.start
            && last.len() > 1
            && are_one_title(last, &word, &rows)
        {
            last.end = word.end;
        } else {
            spans.push(word);
        }
    }
    spans
}

/// Whether two words of a header, with one space between them, stand above one cell in most rows,
/// and above two in none.
fn are_one_title(left: &Range<usize>, right: &Range<usize>, rows: &[Places]) -> bool {
    let both = left.start..right.end;
    let words_under = |row: &Places| {
        let first = row.partition_point(|word| word.end <= both.start);
        row[first..].iter().take_while(|word| overlap(word, &both)).count()
    };
    rows.iter().all(|row| words_under(row) <= 1) && rows.iter().any(|row| words_under(row) == 1)
}
