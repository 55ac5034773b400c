//! Splits the usual row 64 bytes at a time, with a bit for each byte. `split.rs` is the reference.

use crate::util::source::Span;
use wide::u8x16;

const BLOCK: usize = 64;

#[inline(always)]
fn bits(block: &[u8; BLOCK], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let parts = block.as_chunks().0.iter().rev();
    parts.fold(0, |bits, &part| bits << 16 | u64::from(test(part.into()).to_bitmask()))
}

/// The length of a row that is one line, in which quotes open only where a cell starts or in
/// pairs. None for any other, and near the end of the text.
#[inline(always)]
pub fn regular_row(text: &[u8], separator: u8, cells: &mut Vec<Span>) -> Option<usize> {
    cells.clear();
    let mut start = 0;
    scan(text, separator, |from, mut cell_ends| {
        cells.extend((0..cell_ends.count_ones()).map(|_| {
            let end = from + cell_ends.trailing_zeros() as usize;
            cell_ends &= cell_ends - 1;
            Span::new(std::mem::replace(&mut start, end + 1)..end)
        }));
    })
}

/// The same, if the row has just this many cells.
#[inline(always)]
pub fn row_of_width(text: &[u8], separator: u8, width: usize) -> Option<usize> {
    let mut count = 0;
    scan(text, separator, |_, cell_ends| count += cell_ends.count_ones() as usize)
        .filter(|_| count == width)
}

/// `visit` gets where each block starts, and a bit for each byte in it that ends a cell.
#[inline(always)]
fn scan(text: &[u8], separator: u8, mut visit: impl FnMut(usize, u64)) -> Option<usize> {
    let is = |part: u8x16, byte| part.simd_eq(u8x16::splat(byte));
    let (mut was_quoted, mut may_open_first) = (0, 1);
    for (block, from) in text.as_chunks().0.iter().zip((0..).step_by(BLOCK)) {
        let ends = bits(block, |part| is(part, b'\n') | is(part, b'\r'));
        let row = ends ^ ends.wrapping_sub(1);
        let quotes = bits(block, |part| is(part, b'"')) & row;
        // Each quote flips all the bits from its own on.
        let quoted =
            [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by) ^ was_quoted;
        let separators = bits(block, |part| is(part, separator)) & row & !quoted;
        let may_open = (separators | quotes) << 1 | may_open_first;
        if quoted & (ends & row | quotes & !may_open) != 0 {
            return None;
        }
        (was_quoted, may_open_first) =
            (((quoted as i64) >> 63) as u64, (separators | quotes) >> 63);

        visit(from, separators | ends & row);
        if ends != 0 {
            return Some(from + ends.trailing_zeros() as usize);
        }
    }
    None
}
