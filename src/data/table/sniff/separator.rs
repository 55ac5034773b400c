//! Tries each separator on a table's first lines, and keeps the one that makes most sense of them.

use super::header::schema;
use super::line::{Kind, SampleLine, most};
use super::sample::{FRAMES, Sample};
use super::schema::Schema;
use crate::data::input::lines::{first_line, last_line_start};
use crate::data::table::cell::{CellParser, CellType, DecimalMark, Feature};
use crate::data::table::format::Header;
use crate::data::table::lines::is_comment;
use crate::data::table::source::Block;
use crate::data::table::split::{Separator, Split, is_in_quotes};
use crate::data::table::{Hints, errors};
use crate::diagnostic::Error;
use std::sync::Arc;

/// One way to read the first lines.
pub struct Candidate<'a> {
    pub sample: Sample<'a>,
    pub schema: Schema,
}

/// How good a candidate is. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    keeps_quotes_whole: bool,
    has_valid_header: bool,
    is_all_numbers: bool,
    /// Whether most lines have the separator. False for blanks, which occur in any text.
    is_in_most_lines: bool,
    digits_in_numbers: usize,
}

/// The separator that a first line such as `sep=;` names.
pub fn stated_separator(text: &[u8]) -> Option<char> {
    let line = str::from_utf8(first_line(text)).ok()?.trim_matches('"');
    let named = line.strip_prefix("sep=").or(line.strip_prefix("SEP="))?;
    named.chars().next().filter(|c| !c.is_alphanumeric())
}

impl<'a> Candidate<'a> {
    pub fn best(block: &'a Arc<Block>, hints: &Hints) -> Result<Self, Error> {
        let by = |separator| {
            let sample = Sample::new(block, separator, hints);
            Self { schema: schema(&sample, hints.has_header), sample }
        };
        match hints.separator {
            Some(' ') => return Ok(by(Separator::Blanks)),
            Some(c) => return Ok(by(Separator::Char(c))),
            None => {}
        }
        let occurs =
            |c: &char| memchr::memmem::find(&block.text, c.to_string().as_bytes()).is_some();
        if occurs(&'\t')
            && let by_tabs = by(Separator::Char('\t'))
            && by_tabs.splits_evenly()
        {
            return Ok(by_tabs);
        }
        // Of two that do equally well, the later wins.
        let chars = [','].into_iter().chain(FRAMES).chain([';', '\t']).filter(occurs);
        let candidates = [Separator::Blanks].into_iter().chain(chars.map(Separator::Char)).map(by);
        match candidates.filter(Self::splits_rows).max_by_key(Self::score) {
            None => Ok(by(Separator::NONE)),
            Some(split) if split.has_valid_header() => Ok(split),
            Some(split) => split.or_one_column(by(Separator::NONE), hints),
        }
    }

    /// Chooses between this candidate and a single column, since a line such as `1,5` or `1 234` is
    /// either several cells or one number.
    fn or_one_column(self, single: Self, hints: &Hints) -> Result<Self, Error> {
        let parser = hints.cell_parser();
        let is_value = |row: &SampleLine| {
            let cell = parser.parse(row.text);
            match hints.decimal {
                Some(DecimalMark::Point) if cell.features.has(Feature::NeedsComma) => false,
                Some(DecimalMark::Comma) if cell.features.has(Feature::NeedsPoint) => false,
                _ => cell.type_ != CellType::Text,
            }
        };
        if single.body().is_empty() || !single.body().iter().all(is_value) {
            return Ok(self);
        }
        let is_one_word =
            single.schema.titles.last().is_some_and(|titles| !titles[0].contains([' ', ',']));
        let by_commas = self.sample.dialect.separator == Separator::Char(',');
        let mut rows = self.sample.lines.iter().filter(|line| line.has_number());
        if is_one_word || (by_commas && hints.decimal.is_some()) {
            Ok(single)
        } else if by_commas && rows.clone().any(|row| row.len() != self.schema.width) {
            let row = rows.find(|row| row.len() > 1).unwrap_or(&self.sample.lines[0]);
            Err(errors::ambiguous_commas(&self.sample.place(row)))
        } else {
            Ok(self)
        }
    }

    pub fn body(&self) -> &[SampleLine<'a>] {
        &self.sample.lines[self.schema.first..]
    }

    /// Whether every line has as many cells as the others, with no quote cut apart. A column that
    /// is empty throughout shows that the separator only indents, or lines cells up.
    fn splits_evenly(&self) -> bool {
        let lines = &self.sample.lines;
        let width = lines.first().map_or(0, SampleLine::len);
        let has_lone_quote =
            |cell: &[u8]| !memchr::memchr_iter(b'"', cell).count().is_multiple_of(2);
        let cuts_quote = |line: &SampleLine| {
            (0..width).filter(|&column| has_lone_quote(line.cell(column))).count() > 1
        };
        width > 1
            && lines.iter().all(|line| line.len() == width && !cuts_quote(line))
            && (0..width).all(|column| lines.iter().any(|line| line.kind(column) != Kind::Empty))
    }

    /// Whether the separator splits the rows, and not only a line above them.
    fn splits_rows(&self) -> bool {
        let body = self.body();
        let is_framed = self.sample.dialect.is_framed;
        let is_split = |row: &SampleLine| row.len() > 1 || is_framed;
        let is_bar = |title: &String| title.parse().is_ok_and(|c| FRAMES.contains(&c));
        if self.schema.titles.iter().flatten().any(is_bar) {
            return false;
        }
        let has_value =
            |line: &SampleLine| line.has_number() || line.kinds.contains(&Kind::NumberLike);
        // Without a number to go by, only a header that every row fits makes lines of text a table.
        if !self.sample.lines.iter().any(has_value) {
            return self.sample.lines.first().is_some_and(is_split)
                && self.schema.first == self.schema.header_lines.len()
                && self.fits_all_rows()
                && !most(body, |row| !is_split(row));
        }
        (self.schema.width > 1 || is_framed)
            && (body.is_empty() || body.iter().any(is_split))
            && (self.has_valid_header() || !most(body, |row| !is_split(row)))
    }

    fn fits_all_rows(&self) -> bool {
        let Schema { width, takes_rest, ref positions, .. } = self.schema;
        self.body().iter().all(|row| match self.sample.dialect.separator {
            Separator::Char(_) => row.filled_len() <= width,
            Separator::Blanks => {
                row.len() == width
                    || (takes_rest && row.len() > width)
                    || positions
                        .as_ref()
                        .is_some_and(|positions| positions.cells(row.text).is_some())
            }
        })
    }

    /// Whether there is a header that every row fits, and that is not just the first of the rows.
    fn has_valid_header(&self) -> bool {
        let (Header::Certain, Some(titles)) = (self.schema.header, self.schema.titles.last())
        else {
            return false;
        };
        // Tabs that only line columns up leave gaps in the header.
        let has_gap = self.sample.dialect.separator == Separator::Char('\t')
            && self.schema.titles.iter().all(|titles| {
                !titles[0].is_empty()
                    && titles.windows(2).any(|pair| pair[0].is_empty() && !pair[1].is_empty())
            });
        let starts_with_digit = |title: &String| title.starts_with(|c: char| c.is_ascii_digit());
        let is_ambiguous = has_gap
            || (self.schema.has_row_names && titles.len() == 2)
            || titles.iter().all(starts_with_digit);
        !is_ambiguous && self.fits_all_rows()
    }

    /// Whether no cell ends within quotes, as some do when the separator is wrong. The mark for
    /// inches does not open a quote.
    fn keeps_quotes_whole(&self) -> bool {
        let columns = 0..self.schema.width - usize::from(self.schema.takes_rest);
        let is_whole = |cell: &[u8]| {
            let mut quotes = memchr::memrchr_iter(b'"', cell)
                .filter(|&at| !cell[..at].ends_with(b"\\") || at + 1 == cell.len());
            let opens = |at: usize| cell[..at].last().is_none_or(u8::is_ascii_whitespace);
            is_in_quotes(cell)
                || !quotes.next().is_some_and(opens)
                || !quotes.count().is_multiple_of(2)
        };
        let with_header = &self.sample.lines[self.schema.first.saturating_sub(1)..];
        with_header.iter().all(|line| columns.clone().all(|column| is_whole(line.cell(column))))
    }

    fn score(&self) -> Score {
        let digits = |row: &SampleLine| -> usize {
            let numbers = (0..row.len()).filter(|&column| row.kind(column) == Kind::Number);
            numbers.flat_map(|column| row.cell(column)).filter(|byte| byte.is_ascii_digit()).count()
        };
        let dialect = &self.sample.dialect;
        Score {
            keeps_quotes_whole: self.keeps_quotes_whole(),
            has_valid_header: self.has_valid_header(),
            is_all_numbers: self.body().iter().all(|row| row.text_count() == 0),
            is_in_most_lines: dialect.separator != Separator::Blanks
                && (dialect.is_framed || !most(&self.sample.lines, |line| line.len() == 1)),
            digits_in_numbers: self.body().iter().map(digits).sum(),
        }
    }

    /// Where no other line is the header, a comment directly above the rows may be, as in `# x y`.
    pub fn take_header_from_comment(&mut self, hints: &Hints) {
        if self.schema.header != Header::None || hints.has_header.is_some() || !hints.comments {
            return;
        }
        let Some(first) = self.body().first() else { return };
        let above = &self.sample.block.text[..first.at];
        let above = above
            .strip_suffix(b"\r\n")
            .or(above.split_last().map(|(_, rest)| rest))
            .unwrap_or_default();
        let comment = &above[last_line_start(above)..];
        let mut cells = Vec::new();
        if is_comment(comment, self.sample.dialect.separator)
            && let Split::Row(_) = self.sample.dialect.split(&comment[1..], &mut cells)
            && let line = SampleLine::new(0, &comment[1..], cells, &CellParser::default())
            && line.len() == self.schema.width
            && !line.has_number()
            && line.text_count() > 0
        {
            self.schema.header = Header::Comment;
            self.schema.titles = vec![line.titles()];
        }
    }
}
