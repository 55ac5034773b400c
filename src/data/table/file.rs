//! Opens one file of a table: reads its first lines, and has them sniffed.

use super::batches::{Batches, BlockSource};
use super::cell::Features;
use super::cells::WantedColumn;
use super::format::{Header, SkipReason, SkippedLines, TableFormat, add_skipped};
use super::lines::is_comment;
use super::notation::{Basis, infer_notation};
use super::scan::ScanPlan;
use super::sniff::{RejectedHeader, sniff, stated_separator};
use super::source::{Block, BlockReader, BlockSpan};
use super::split::Separator;
use super::{CellType, Hints, Names, errors};
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, count_line_ends, first_line};
use crate::data::input::{Reader, SIZE_LIMIT};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::InterruptCheck;
use crate::lang::compile::token::has_tokens_of;
use crate::util::alloc::{self, Task};
use crate::util::output::Output;
use std::sync::Arc;

/// A file's format is sniffed from this many lines.
pub const FILE_LINES: usize = 1000;
/// A stream's format is sniffed from this many lines, and from more only if these hold no number.
const STREAM_LINES: usize = 20;
/// A sample stops at this many bytes, provided that it has `FEWEST_LINES`.
pub const SAMPLE_BYTES: usize = 1 << 20;
const FEWEST_LINES: usize = 3;

/// How many lines a format is sniffed from.
#[derive(Clone, Copy)]
pub enum Sampling<'a> {
    File,
    /// A stream that pauses may start with fewer, depending on which names its code uses.
    Stream(&'a dyn Fn(&str) -> bool),
}

pub struct TableFile {
    pub format: Arc<TableFormat>,
    pub names: Names,
    /// The user's hints, with the separator if the file states it. `skip_lines` is 0, since those
    /// lines have been consumed.
    pub hints: Hints,
    /// The first lines, and how many of their bytes come before those to scan.
    sample: Arc<Block>,
    preamble_length: usize,
    /// The number of the first line to scan.
    pub first_line: usize,
    pub rejected_headers: Vec<RejectedHeader>,
    pub warnings: Vec<Error>,
}

impl TableFile {
    /// Sniffs the format from the first lines, and leaves them in the reader.
    pub fn open(
        reader: &mut Reader,
        hints: &Hints,
        sampling: Sampling,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Self, Error> {
        if !has_tokens_of("a[]") {
            return Err(Error::new(
                ErrorKind::Input,
                "a table needs arrays, which this grammar does not have",
            ));
        }
        let (hints, mut preamble) = skip_lines(reader, hints.clone(), output)?;
        let is_stream = matches!(sampling, Sampling::Stream(_));
        let mut lines = if is_stream { STREAM_LINES } else { FILE_LINES };
        let (sample, mut findings) = loop {
            let (length, has_paused) = first_lines(reader, lines, is_stream, output)?;
            // An interrupted wait looks like the end of the text.
            if poll() {
                return Err(Error::interrupted());
            }
            alloc::check(Task::Sniff { bytes: length }).map_err(|_| errors::no_memory())?;
            let sample = Arc::new(copy_ahead(reader, length));
            let findings = sniff(&sample, &hints);
            if has_paused && let Sampling::Stream(is_used) = sampling {
                match findings {
                    Ok(findings) if findings.are_plain(is_used) => break (sample, findings),
                    _ => continue,
                }
            }
            let findings = findings?;
            if findings.has_number || sample.is_last || lines >= FILE_LINES {
                break (sample, findings);
            }
            lines += STREAM_LINES;
        };
        for &lines in &findings.format.preamble {
            add_skipped(&mut preamble, lines);
        }
        findings.format.preamble = preamble;
        let format = findings.format;
        let preamble_lines = count_line_ends(&sample.text[..findings.preamble_length]);
        Ok(Self {
            names: findings.names,
            format: Arc::new(format),
            hints,
            first_line: sample.first_line() + preamble_lines,
            sample,
            preamble_length: findings.preamble_length,
            rejected_headers: findings.rejected_headers,
            warnings: findings.warnings,
        })
    }

    pub fn name(&self) -> &Arc<str> {
        &self.sample.file
    }

    /// The type that the first lines show at a position.
    pub fn sampled_type(&self, position: usize) -> CellType {
        self.format.columns.get(position).map_or(CellType::Missing, |sample| sample.type_)
    }

    /// Whether the first lines were all that there is.
    pub fn is_all_sampled(&self) -> bool {
        self.sample.is_last
    }

    /// The blocks to scan, from the reader with which the file was opened.
    pub fn blocks(&self, mut reader: Reader, is_live: bool) -> BlockSource {
        reader.consume(self.preamble_length);
        BlockSource::Reader(BlockReader::new(reader, self.hints.block_size, is_live))
    }

    /// The header's first line, or else the file's.
    pub fn header_place(&self) -> BlockSpan {
        let header = self.format.preamble.iter().find(|lines| lines.reason == SkipReason::Header);
        self.place_of_line(header.map_or(0, |header| header.first_line))
    }

    /// One of the first lines, by its number.
    pub fn place_of_line(&self, number: usize) -> BlockSpan {
        let text = &self.sample.text;
        let mut start = 0;
        for _ in self.sample.first_line()..number {
            start = after_line_end(text, start + first_line(&text[start..]).len());
        }
        BlockSpan::of_line(&self.sample, start)
    }

    /// Starts a scan for the columns at these positions, each with whether its texts are wanted. With
    /// `keeps_values` off, it only counts.
    pub fn scan(
        &self,
        source: BlockSource,
        positions: &[(usize, bool)],
        keeps_values: bool,
    ) -> Batches {
        let format = &self.format;
        let marks = format.marks();
        let wanted = |&(position, keeps_texts): &(usize, bool)| {
            let sample = &format.columns[position];
            let likely =
                infer_notation(sample.type_, sample.features, marks, format, &self.hints).ok();
            WantedColumn {
                position,
                parser: sample.parser(&self.hints),
                keeps_values: keeps_values && sample.type_ != CellType::Text,
                keeps_texts,
                uses_alternate: likely.is_some_and(|likely| likely.is_alternate),
                // A column that is empty so far may hold dates, which a decimal mark does not settle.
                is_settled: sample.type_ != CellType::Missing
                    && likely.is_some_and(|likely| likely.basis == Basis::Certain),
            }
        };
        let columns = Vec::from_iter(positions.iter().map(wanted));
        let searches_marks =
            marks == Features::default() && keeps_values && self.hints.decimal.is_none();
        let mark_columns = (0..format.dialect.width)
            .filter(|&column| searches_marks && format.may_show_mark(column))
            .collect();
        let plan = ScanPlan {
            format: format.clone(),
            parser: self.hints.cell_parser(),
            columns,
            mark_columns,
        };
        Batches::new(plan, source, self.first_line, self.hints.threads)
    }

    /// A reader that starts the file again, and ends with the last of these blocks.
    pub fn reread(&self, blocks: &[Arc<Block>]) -> Result<Reader, Error> {
        let mut text = self.sample.text[..self.preamble_length].to_vec();
        for block in blocks {
            // A block may start with the end of the one before it.
            text.truncate(block.offset - self.sample.offset);
            alloc::reserve(&mut text, block.text.len()).map_err(|_| errors::no_memory())?;
            text.extend(&block.text);
        }
        let sample = &self.sample;
        Ok(Reader::of_bytes(sample.file.clone(), text, sample.first_line(), sample.offset))
    }
}

/// The names of a table's columns, if it has a header that is not a comment.
pub fn header_names(mut reader: Reader, hints: &Hints, output: &mut Output) -> Option<Vec<String>> {
    let file = TableFile::open(&mut reader, hints, Sampling::File, output, &|| false).ok()?;
    matches!(file.format.header, Header::Certain | Header::Assumed).then_some(file.names.main)
}

fn copy_ahead(reader: &Reader, length: usize) -> Block {
    Block {
        file: reader.name.clone(),
        text: reader.ahead()[..length].to_vec(),
        offset: reader.position(),
        first_line: (reader.line_number() + 1).into(),
        is_last: reader.has_ended() && length == reader.ahead().len(),
    }
}

/// Consumes a byte-order mark, the lines to skip, a line such as `sep=;`, and all but the last of
/// any opening comments. Gives the hints for the rest of the file, and the skipped lines.
fn skip_lines(
    reader: &mut Reader,
    mut hints: Hints,
    output: &mut Output,
) -> Result<(Hints, Vec<SkippedLines>), Error> {
    reader.put_line_back();
    first_lines(reader, 1, false, output)?;
    if reader.ahead().starts_with(BYTE_ORDER_MARK) {
        reader.consume(BYTE_ORDER_MARK.len());
    }
    let stated = stated_separator(reader.ahead());
    hints.separator = hints.separator.or(stated);
    let mut skipped = Vec::new();
    for _ in 0..std::mem::take(&mut hints.skip_lines).max(usize::from(stated.is_some())) {
        let Some(line) = reader.next_line(output)? else { break };
        add_skipped(&mut skipped, SkippedLines::line(line.number, SkipReason::Requested));
    }
    while hints.comments && has_two_comments_ahead(reader, output)? {
        reader.next_line(output)?;
        add_skipped(&mut skipped, SkippedLines::line(reader.line_number(), SkipReason::Comment));
    }
    Ok((hints, skipped))
}

fn has_two_comments_ahead(reader: &mut Reader, output: &mut Output) -> Result<bool, Error> {
    let (length, _) = first_lines(reader, 2, false, output)?;
    let lines = reader.ahead()[..length].split(|byte| matches!(byte, b'\n' | b'\r'));
    // The separator is not known yet, and if it is a tab, `#` and a tab may start the header.
    Ok(lines.filter(|line| is_comment(line, Separator::Char('\t'))).count() == 2)
}

/// Waits for this many lines. Gives their length in bytes, and whether a pause has cut the wait
/// short. Comments count only among the first `FEWEST_LINES`.
fn first_lines(
    reader: &mut Reader,
    lines: usize,
    stops_at_pause: bool,
    output: &mut Output,
) -> Result<(usize, bool), Error> {
    let (mut length, mut searched, mut count) = (0, 0, 0);
    while count < lines && (length < SAMPLE_BYTES || count < FEWEST_LINES) {
        reader.finish_line_end();
        let text = reader.ahead();
        match memchr::memchr2(b'\n', b'\r', &text[searched..]).map(|at| searched + at) {
            end if end.unwrap_or(text.len()) - length > SIZE_LIMIT => {
                return Err(errors::too_long(reader.excerpt(length..length)));
            }
            Some(end) => {
                let is_note = match text[length..end] {
                    [b'#', b' ', ..] => true,
                    // A stream whose rows start with `#` must not wait for ever.
                    [b'#', ..] => lines == FILE_LINES,
                    _ => false,
                };
                let counts = !is_note || count < FEWEST_LINES;
                count += usize::from(counts && !text[..=end].ends_with(b"\r\n"));
                length = end + 1;
                searched = length;
            }
            None if reader.has_ended() => return Ok((text.len(), false)),
            None => {
                searched = text.len();
                if !stops_at_pause {
                    reader.read_more(output)?;
                } else if reader.read_until_pause(output)? {
                    return Ok((length, true));
                }
            }
        }
    }
    Ok((length, false))
}
