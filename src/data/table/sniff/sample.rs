//! The first lines of a table as one separator would split them, with the kind of each cell.

use super::line::{Kind, SampleLine, usual};
use crate::data::input::lines::{BYTE_ORDER_MARK, after_line_end, first_line};
use crate::data::table::Hints;
use crate::data::table::format::TableDialect;
use crate::data::table::lines::{are_empty, filler, is_comment};
use crate::data::table::source::{Block, BlockSpan};
use crate::data::table::split::{Separator, Split};
use std::sync::Arc;

/// The characters that can also stand before a row's first cell.
pub const FRAMES: [char; 4] = ['|', '│', '┃', '║'];
/// Of a file's opening lines that start with `#`, only the last few can be its header.
const HASHED_HEADER_LINES: usize = 20;
/// A repeat of one of this many first lines is left out, since it may be the header or its title.
const REPEATED_LINES: usize = 5;

pub struct Sample<'a> {
    pub block: &'a Arc<Block>,
    /// Only its separator, its frame and its comments are settled. Its width is the first split line's.
    pub dialect: TableDialect,
    pub lines: Vec<SampleLine<'a>>,
    /// Every line before this byte is a comment.
    pub start: usize,
}

impl<'a> Sample<'a> {
    /// Splits the lines of a block, up to any quote that does not close.
    pub fn new(block: &'a Arc<Block>, separator: Separator, hints: &Hints) -> Self {
        let dialect = TableDialect {
            separator,
            is_framed: false,
            has_comments: hints.comments,
            positions: None,
            width: 0,
            takes_rest: false,
        };
        let mut sample = Self { block, dialect, lines: Vec::new(), start: 0 };
        sample.split(hints);
        let starts_with_frame = |line: &SampleLine| {
            line.len() == 1 || (line.kind(0) == Kind::Empty && !line.is_quoted(0))
        };
        if matches!(separator, Separator::Char(c) if FRAMES.contains(&c))
            && sample.lines.iter().all(starts_with_frame)
            && sample.lines.iter().any(|line| line.len() > 1)
        {
            sample.dialect.is_framed = true;
            sample.split(hints);
        }
        if hints.comments {
            sample.drop_opening_comments();
        }
        sample
    }

    fn split(&mut self, hints: &Hints) {
        let text = &self.block.text[..];
        let separator = self.dialect.separator;
        let mut at = 0;
        let parser = hints.cell_parser();
        self.lines.clear();
        self.dialect.width = 0;
        while at < text.len() {
            if text[at..].starts_with(BYTE_ORDER_MARK) {
                at += BYTE_ORDER_MARK.len();
            }
            let mut line = first_line(&text[at..]);
            let mut cells = Vec::new();
            if filler(line, separator).is_none() && !(hints.comments && is_comment(line, separator))
            {
                let Split::Row(length) = self.dialect.split(&text[at..], &mut cells) else { break };
                line = &text[at..at + length];
                let is_repeat = |earlier: &SampleLine| {
                    earlier.text == line && earlier.kinds.contains(&Kind::Word)
                };
                if !are_empty(line, &cells)
                    && !self.lines.iter().take(REPEATED_LINES).any(is_repeat)
                {
                    if self.dialect.width < 2 {
                        self.dialect.width = cells.len();
                    }
                    self.lines.push(SampleLine::new(at, line, cells, &parser));
                }
            }
            at = after_line_end(text, at + line.len());
        }
    }

    /// Drops a long opening of lines such as `#note`, which would outvote the rows.
    fn drop_opening_comments(&mut self) {
        let Some(opening) = self.lines.iter().position(|line| !line.starts_with_hash()) else {
            return;
        };
        let width = usual(self.lines[opening..].iter().map(SampleLine::len));
        let early = &self.lines[..opening.saturating_sub(HASHED_HEADER_LINES)];
        if let Some(last) = early.last()
            && !early.iter().all(|line| line.len() == width && line.has_number())
        {
            self.start = after_line_end(&self.block.text, last.end());
            self.lines.drain(..early.len());
        }
    }

    pub fn place(&self, line: &SampleLine) -> BlockSpan {
        BlockSpan { block: self.block.clone(), bytes: line.at..line.end() }
    }

    /// The text of the line directly below one, whatever that is.
    pub fn below(&self, line: &SampleLine) -> &'a [u8] {
        first_line(&self.block.text[after_line_end(&self.block.text, line.end())..])
    }

    /// Whether a line stands directly below the one before it in the sample.
    pub fn follows_directly(&self, index: usize) -> bool {
        index > 0
            && after_line_end(&self.block.text, self.lines[index - 1].end()) == self.lines[index].at
    }
}
