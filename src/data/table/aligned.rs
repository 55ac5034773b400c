//! Splits a row by position, where a command's output lines up under its header.
//!
//! Position tells what blanks cannot: that a gap is a missing cell, or that a name holds a space.

use super::split::words;
use crate::util::source::Span;
use std::ops::Range;

/// Where a table's columns are in a line.
#[derive(Clone, Debug, PartialEq)]
pub struct Positions {
    /// The characters that each column's title covers, or its dashes.
    pub spans: Vec<Range<usize>>,
    /// Set if the spans come from a rule of dashes, and so may be wider than any cell.
    pub is_ruled: bool,
}

/// A word of a line: its bytes, and its place counted in characters.
#[derive(Clone)]
pub struct Word {
    pub bytes: Span,
    pub chars: Range<usize>,
}

pub fn placed_words(line: &[u8]) -> Vec<Word> {
    let (mut counted_to, mut count) = (0, 0);
    let mut chars_before = |at: u32| {
        count += line[counted_to..at as usize].iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        counted_to = at as usize;
        count
    };
    words(line)
        .into_iter()
        .map(|bytes| Word { bytes, chars: chars_before(bytes.start)..chars_before(bytes.end) })
        .collect()
}

pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

fn share_an_edge(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start == b.start || a.end == b.end
}

impl Positions {
    /// Splits a line into a span for each column, which is empty at a gap. None if the line does
    /// not line up: each cell must start or end just where its title does.
    pub fn cells(&self, line: &[u8]) -> Option<Vec<Span>> {
        if line.contains(&b'\t') {
            return None;
        }
        let words = placed_words(line);
        let last = self.spans.len() - 1;
        let mut cells: Vec<Option<Word>> = vec![None; last + 1];
        let mut column = 0;
        for (index, word) in words.iter().enumerate() {
            // The first column that does not end before this word.
            let next = self.spans.partition_point(|span| span.end <= word.chars.start).min(last);
            let follows_closely = index > 0 && words[index - 1].chars.end + 1 == word.chars.start;
            if overlap(&self.spans[next], &word.chars) || !follows_closely {
                column = next;
            }
            if self.spans.get(column + 1).is_some_and(|span| span.start < word.chars.end) {
                return None;
            }
            match &mut cells[column] {
                // Two numbers under one title are two cells, of a row that is out of line.
                Some(cell)
                    if column < last
                        && is_number(line, cell.bytes)
                        && is_number(line, word.bytes) =>
                {
                    return None;
                }
                Some(cell) => {
                    cell.bytes.end = word.bytes.end;
                    cell.chars.end = word.chars.end;
                }
                cell => *cell = Some(word.clone()),
            }
        }
        let end = Span::new(line.len()..line.len());
        let placed = cells.into_iter().zip(&self.spans).map(|(cell, span)| match cell {
            None => Some(end),
            Some(cell) if self.is_ruled || share_an_edge(&cell.chars, span) => Some(cell.bytes),
            Some(_) => None,
        });
        placed.collect()
    }
}

fn is_number(line: &[u8], word: Span) -> bool {
    line[word.range()].iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',' | b'-' | b'%'))
}
