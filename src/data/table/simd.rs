//! The fast path of `split.rs`: splits a regular row 64 bytes at a time, with a bit for each byte.

use crate::util::source::Span;
use wide::u8x16;

const CHUNK: usize = 64;

/// A bit for each byte of a chunk that passes a test.
#[inline(always)]
fn bits(chunk: &[u8; CHUNK], test: impl Fn(u8x16) -> u8x16) -> u64 {
    let parts = chunk.as_chunks().0.iter().rev();
    parts.fold(0, |bits, &part| bits << 16 | u64::from(test(part.into()).to_bitmask()))
}

/// Splits a row that is one line, and whose quotes stand only at the ends of cells or in pairs.
/// Gives its length. None for any other row, and near the end of the text.
#[inline(always)]
pub fn regular_row(text: &[u8], separator: u8, cells: &mut Vec<Span>) -> Option<usize> {
    let is = |part: u8x16, byte| part.simd_eq(u8x16::splat(byte));
    cells.clear();
    let mut cell_start = 0;
    // What the last byte of the chunk before says about the first byte of this one.
    let (mut was_quoted, mut may_open_first, mut follows_close_first) = (0, 1, 0);
    for (chunk, from) in text.as_chunks().0.iter().zip((0..).step_by(CHUNK)) {
        let line_ends = bits(chunk, |part| is(part, b'\n') | is(part, b'\r'));
        let in_row = line_ends ^ line_ends.wrapping_sub(1);
        let quotes = bits(chunk, |part| is(part, b'"')) & in_row;
        let mut cell_ends = (bits(chunk, |part| is(part, separator)) | line_ends) & in_row;
        let mut closes = 0;
        if quotes | was_quoted | follows_close_first != 0 {
            // Each quote flips all the bits from its own on.
            let quoted =
                [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by) ^ was_quoted;
            cell_ends &= !quoted;
            closes = quotes & !quoted;
            let bad_opens = quotes & quoted & !((cell_ends | quotes) << 1 | may_open_first);
            let bad_closes = (closes << 1 | follows_close_first) & !(cell_ends | quotes);
            if quoted & line_ends & in_row | bad_opens | bad_closes != 0 {
                return None;
            }
            was_quoted = ((quoted as i64) >> 63) as u64;
        }
        may_open_first = (cell_ends | quotes) >> 63;
        follows_close_first = closes >> 63;

        while cell_ends != 0 {
            let end = from + cell_ends.trailing_zeros() as usize;
            cells.push(Span::new(cell_start..end));
            cell_start = end + 1;
            cell_ends &= cell_ends - 1;
        }
        if line_ends != 0 {
            return Some(from + line_ends.trailing_zeros() as usize);
        }
    }
    None
}
