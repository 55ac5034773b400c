//! Splits the usual row 64 bytes at a time, with a bit for each byte. `split.rs` is the reference.

use crate::code::Span;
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
    let is = |part: u8x16, byte| part.simd_eq(u8x16::splat(byte));
    let (mut start, mut was_quoted, mut may_open_first) = (0, 0, 1);
    for (block, from) in text.as_chunks().0.iter().zip((0..).step_by(BLOCK)) {
        let ends = bits(block, |part| is(part, b'\n') | is(part, b'\r'));
        let row = ends ^ ends.wrapping_sub(1);
        let quotes = bits(block, |part| is(part, b'"')) & row;
        // Each quote flips all the bits from its own on.
        let quoted =
            [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, by| bits ^ bits << by) ^ was_quoted;
        let mut separators = bits(block, |part| is(part, separator)) & row & !quoted;
        let may_open = (separators | quotes) << 1 | may_open_first;
        if quoted & (ends & row | quotes & !may_open) != 0 {
            return None;
        }
        (was_quoted, may_open_first) =
            (((quoted as i64) >> 63) as u64, (separators | quotes) >> 63);

        separators |= ends & row;
        cells.extend((0..separators.count_ones()).map(|_| {
            let end = from + separators.trailing_zeros() as usize;
            separators &= separators - 1;
            Span::new(std::mem::replace(&mut start, end + 1)..end)
        }));
        if ends != 0 {
            return Some(start - 1);
        }
    }
    None
}
