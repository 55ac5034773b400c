//! Finds the lines in a text of bytes. A line ends in LF, CR or CR LF.

use super::decoded;
use crate::util::source::{Source, Span};
use std::ops::Range;
use std::sync::Arc;

/// A byte-order mark, which `cat` leaves at the start of each file that it joins.
pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The most bytes that an excerpt shows from the start of its part on.
const LONGEST_EXCERPT: usize = 16 << 10;

/// The text up to its first line end.
pub fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())]
}

/// Where the next line starts, given where one ends.
#[inline(always)]
pub fn after_line_end(text: &[u8], end: usize) -> usize {
    match text[end..] {
        [] => end,
        [b'\r', b'\n', ..] => end + 2,
        _ => end + 1,
    }
}

/// Where the last line of a text starts.
pub fn last_line_start(text: &[u8]) -> usize {
    memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)
}

/// How many line ends there are in a text. CR LF counts as one.
pub fn count_line_ends(text: &[u8]) -> usize {
    let lone_returns =
        memchr::memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
    memchr::memchr_iter(b'\n', text).count() + lone_returns.count()
}

/// The line in which a part of a text starts, and its span there. The text starts in its file at
/// `line_number`, after `offset` bytes.
pub fn excerpt(
    file: &Arc<str>,
    text: &[u8],
    part: Range<usize>,
    line_number: usize,
    offset: usize,
) -> (Arc<Source>, Span) {
    let start = last_line_start(&text[..part.start]);
    let rest = &text[part.start..text.len().min(part.start + LONGEST_EXCERPT)];
    let end = part.start + first_line(rest).len();
    let pieces = [start..part.start, part.start..part.end.min(end), part.end.min(end)..end];
    let [before, within, after] = pieces.map(|piece| decoded(&text[piece]));
    let mut source = Source::new(file.clone());
    let line = [&*before, &within, &after].concat();
    source.push_line(&line, line_number + count_line_ends(&text[..start]), offset + start);
    (Arc::new(source), Span::new(before.len()..before.len() + within.len()))
}
