//! Finds where the columns are, in a command's output that lines up under its header.

use super::line::{SampleLine, most};
use crate::data::table::aligned::{Positions, overlap, placed_words};
use std::ops::Range;

/// Where a line's words start and end, counted in characters.
type WordSpans = Vec<Range<usize>>;

fn word_spans(line: &[u8]) -> WordSpans {
    placed_words(line).into_iter().map(|word| word.chars).collect()
}

/// The columns' positions, from the dashes `below` the header if it has any, and otherwise from its
/// words. None unless at least half of the rows line up with them.
pub fn under(header: &SampleLine, below: &[u8], body: &[SampleLine]) -> Option<Positions> {
    let is_padded = |line: &SampleLine| {
        line.text.starts_with(b" ") || memchr::memmem::find(line.text, b"  ").is_some()
    };
    let dashes = word_spans(below);
    let positions = if dashes.len() > 1 && below.iter().all(|byte| b"-= ".contains(byte)) {
        Positions { spans: dashes, is_ruled: true }
    } else if !body.is_empty()
        && !header.starts_with_hash()
        && (is_padded(header) || body.iter().any(is_padded))
    {
        Positions { spans: title_spans(header, body), is_ruled: false }
    } else {
        return None;
    };
    let is_ragged = most(body, |row| positions.cells(row.text).is_none());
    (positions.spans.len() > 1 && !is_ragged).then_some(positions)
}

fn title_spans(header: &SampleLine, body: &[SampleLine]) -> WordSpans {
    let rows = Vec::from_iter(body.iter().map(|row| word_spans(row.text)));
    let words = word_spans(header.text);
    let mut spans = WordSpans::new();
    // The first column may have no title, as in the output of `free`:
    //           total   used
    //     Mem:   7820   1204
    let starts_untitled = |row: &&WordSpans| {
        let starts_at_margin =
            row.first().is_some_and(|first| first.start == 0 && first.end < words[0].start);
        starts_at_margin && (row.len() == 1 || row.iter().any(|word| overlap(word, &words[0])))
    };
    if 2 * rows.iter().filter(starts_untitled).count() > rows.len() {
        spans.push(0..1);
    }
    for word in words {
        // A title of one character, or the untitled column, never takes in the next word.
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

/// Whether two words of a header, with one space between them, stand above one cell in some row,
/// and above two in none.
fn are_one_title(left: &Range<usize>, right: &Range<usize>, rows: &[WordSpans]) -> bool {
    let both = left.start..right.end;
    let words_under = |row: &WordSpans| {
        let first = row.partition_point(|word| word.end <= both.start);
        row[first..].iter().take_while(|word| overlap(word, &both)).count()
    };
    rows.iter().all(|row| words_under(row) <= 1) && rows.iter().any(|row| words_under(row) == 1)
}
