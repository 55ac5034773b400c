//! The fast path of `split.rs`: finds where cells end, 64 bytes at a time, with a bit for each byte.
//!
//! It takes only regular rows: those of one line, whose quotes stand at the ends of cells or in pairs.

use crate::util::source::Span;
use std::ops::Range;
use wide::u8x16;

const CHUNK: usize = 64;
/// The most bytes in one [`Index`]. They stay in a processor's first-level cache with it.
const MAX_INDEXED: usize = 8 << 10;

/// A bit for each byte of a chunk that passes a test.
#[inline(always)]
fn bits(chunk: &[u8; CHUNK], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let parts = chunk.as_chunks().0.iter().rev();
    parts.fold(0, |bits, &part| bits << 16 | u64::from(test(part.into()).to_bitmask()))
}

/// Calls `visit` with the position of each bit that is set.
#[inline(always)]
fn for_each_bit(mut bits: u64, mut visit: impl FnMut(usize)) {
    while bits != 0 {
        visit(bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}

/// What the bytes of one chunk are.
struct Masks {
    line_ends: u64,
    /// The line ends, and the separators outside quotes.
    cell_ends: u64,
    /// The bytes that make their row irregular.
    irregular: u64,
}

/// Classifies one chunk after another, from the start of a row.
struct Classifier {
    separator: u8,
    /// What the last byte of the chunk before says about the first byte of the next.
    was_quoted: u64,
    may_open_first: u64,
    follows_close_first: u64,
}

impl Classifier {
    fn new(separator: u8) -> Self {
        Self { separator, was_quoted: 0, may_open_first: 1, follows_close_first: 0 }
    }

    #[inline(always)]
    fn masks(&mut self, chunk: &[u8; CHUNK]) -> Masks {
        let is = |part: u8x16, byte| part.simd_eq(u8x16::splat(byte));
        let line_ends = bits(chunk, |part| is(part, b'\n') | is(part, b'\r'));
        let quotes = bits(chunk, |part| is(part, b'"'));
        let mut cell_ends = bits(chunk, |part| is(part, self.separator)) | line_ends;
        let mut irregular = 0;
        if quotes | self.was_quoted | self.follows_close_first != 0 {
            // Each quote flips all the bits from its own on.
            let flipped = [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by);
            let quoted = flipped ^ self.was_quoted;
            cell_ends &= !quoted;
            let closes = quotes & !quoted;
            let bad_opens = quotes & quoted & !((cell_ends | quotes) << 1 | self.may_open_first);
            let bad_closes = (closes << 1 | self.follows_close_first) & !(cell_ends | quotes);
            irregular = quoted & line_ends | bad_opens | bad_closes;
            self.was_quoted = ((quoted as i64) >> 63) as u64;
            self.follows_close_first = closes >> 63;
        }
        self.may_open_first = (cell_ends | quotes) >> 63;
        Masks { line_ends, cell_ends, irregular }
    }
}

/// Splits a regular row, and gives its length. None for any other row, and near the end of the text.
#[inline(always)]
pub fn regular_row(text: &[u8], separator: u8, cells: &mut Vec<Span>) -> Option<usize> {
    cells.clear();
    let mut classifier = Classifier::new(separator);
    let mut cell_start = 0;
    for (chunk, from) in text.as_chunks().0.iter().zip((0..).step_by(CHUNK)) {
        let Masks { line_ends, cell_ends, irregular } = classifier.masks(chunk);
        let in_row = line_ends ^ line_ends.wrapping_sub(1);
        if irregular & in_row != 0 {
            return None;
        }
        for_each_bit(cell_ends & in_row, |bit| {
            cells.push(Span::new(cell_start..from + bit));
            cell_start = from + bit + 1;
        });
        if line_ends != 0 {
            return Some(from + line_ends.trailing_zeros() as usize);
        }
    }
    None
}

/// Where the cells and the lines start in a run of regular rows. That is much faster to find for
/// many rows at once.
pub struct Index {
    /// The start of the text, and the byte after each cell's end.
    cell_starts: Box<[u16; MAX_INDEXED + 1]>,
    cell_count: usize,
    /// The byte after each line end. The CR and the LF of a CR LF each end a line.
    line_starts: Vec<u16>,
}

/// A row of an [`Index`]: the start of each cell, and the byte after its line end.
#[derive(Clone, Copy)]
pub struct IndexedRow<'a>(&'a [u16]);

impl Index {
    pub fn new() -> Self {
        Self { cell_starts: Box::new([0; _]), cell_count: 0, line_starts: Vec::new() }
    }

    /// Indexes the first lines of a text, up to any that is not regular.
    #[inline(never)]
    pub fn fill(&mut self, text: &[u8], separator: u8) {
        self.line_starts.clear();
        let mut classifier = Classifier::new(separator);
        let (cell_starts, mut count) = (&mut self.cell_starts[1..], 0);
        let chunks = text[..text.len().min(MAX_INDEXED)].as_chunks().0;
        for (chunk, from) in chunks.iter().zip((1..).step_by(CHUNK)) {
            let Masks { line_ends, cell_ends, irregular } = classifier.masks(chunk);
            let before_irregular = !irregular & irregular.wrapping_sub(1);
            for_each_bit(cell_ends & before_irregular, |bit| {
                cell_starts[count] = (from + bit) as u16;
                count += 1;
            });
            for_each_bit(line_ends & before_irregular, |bit| {
                self.line_starts.push((from + bit) as u16)
            });
            if irregular != 0 {
                break;
            }
        }
        self.cell_count = count;
    }

    /// The rows of the text that was indexed, for as long as they have this many cells and pass a test.
    #[inline(always)]
    pub fn rows(
        &self,
        text: &[u8],
        width: usize,
        mut test: impl FnMut(IndexedRow) -> bool,
    ) -> Vec<IndexedRow<'_>> {
        let mut rows = Vec::with_capacity(self.line_starts.len());
        let mut rest = &self.cell_starts[..=self.cell_count];
        for &next_line in &self.line_starts {
            if let Some(starts) = rest.get(..=width)
                && starts[width] == next_line
                && test(IndexedRow(starts))
            {
                rows.push(IndexedRow(starts));
                rest = &rest[width..];
            } else if next_line == rest[0] + 1 && text[..next_line.into()].ends_with(b"\r\n") {
                rest = &rest[1..];
            } else {
                break;
            }
        }
        rows
    }
}

impl IndexedRow<'_> {
    pub fn start(self) -> usize {
        self.0[0].into()
    }

    #[inline(always)]
    pub fn cell(self, column: usize) -> Range<usize> {
        let end = usize::from(self.0[column + 1]) - 1;
        self.0[column].into()..end
    }
}
