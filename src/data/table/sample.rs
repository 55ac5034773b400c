//! The first rows of a table as one separator would split them, with the kind of each cell.

use super::notation::{Cell, Notation, Proof};
use super::split::{Separator, Split, is_comment, is_filler, line_end, split, unquoted};
use crate::data::input::{decoded, is_sheet_error};
use crate::util::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Empty,
    Missing,
    Number,
    /// Text that starts with a letter, as a name does.
    Word,
    /// Other text, such as a date, `12kg` or `#DIV/0!`.
    Figure,
}

pub struct Row<'a> {
    /// Where it starts in the sample.
    pub at: usize,
    pub text: &'a [u8],
    pub cells: Vec<Span>,
    pub kinds: Vec<Kind>,
}

pub struct Sample<'a> {
    pub separator: Separator,
    pub rows: Vec<Row<'a>>,
    /// Each row starts with the separator, as in Markdown, and that makes no cell.
    pub is_framed: bool,
}

impl Kind {
    fn of(cell: &[u8], notation: &Notation) -> Self {
        let text = decoded(unquoted(cell));
        match notation.classify(cell) {
            Cell::Missing if text.is_empty() => Kind::Empty,
            Cell::Missing => Kind::Missing,
            Cell::Number(..) => Kind::Number,
            Cell::Text if is_sheet_error(&text) => Kind::Figure,
            Cell::Text
                if text.chars().find(|c| c.is_alphanumeric()).is_some_and(char::is_numeric) =>
            {
                Kind::Figure
            }
            Cell::Text => Kind::Word,
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Kind::Word | Kind::Figure)
    }
}

impl<'a> Row<'a> {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Its length without the empty cells at its end.
    pub fn filled_len(&self) -> usize {
        self.kinds.iter().rposition(|&kind| kind != Kind::Empty).map_or(0, |last| last + 1)
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.kinds.iter().filter(|&&it| it == kind).count()
    }

    pub fn cell(&self, column: usize) -> &'a [u8] {
        self.cells.get(column).map_or(&[], |cell| &self.text[cell.range()])
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.cell(column).trim_ascii().starts_with(b"\"")
    }

    pub fn words(&self) -> Vec<String> {
        (0..self.len()).map(|column| decoded(unquoted(self.cell(column))).into_owned()).collect()
    }
}

impl<'a> Sample<'a> {
    /// It stops short at a quote that does not close.
    pub fn new(text: &'a [u8], separator: Separator, notation: &Notation) -> Self {
        let (mut rows, mut at) = (Vec::new(), 0);
        while let Some(rest @ [_, ..]) = text.get(at..) {
            let mut cells = Vec::new();
            let length = match split(rest, separator, usize::MAX, &mut cells) {
                _ if is_comment(rest, separator) => {
                    cells.clear();
                    line_end(rest).unwrap_or(rest.len())
                }
                Split::Row(length) => length,
                Split::Unended => rest.len(),
                Split::InQuote(_) | Split::StrayQuote(_) => break,
            };
            if !is_filler(&rest[..length], &cells) && !cells.is_empty() {
                let kinds =
                    cells.iter().map(|cell| Kind::of(&rest[cell.range()], notation)).collect();
                rows.push(Row { at, text: &rest[..length], cells, kinds });
            }
            at += length + 1;
        }
        let is_barred = |row: &Row| row.text.trim_ascii_start().starts_with(b"|");
        let is_framed = separator == Separator::Char('|')
            && rows.iter().all(|row| row.len() == 1 || is_barred(row));
        for row in rows.iter_mut().filter(|row| is_framed && is_barred(row)) {
            (_, _) = (row.cells.remove(0), row.kinds.remove(0));
        }
        Self { separator, rows, is_framed }
    }
}

/// How many cells of each kind each column has.
pub struct Census(Vec<[u32; 5]>);

impl Census {
    pub fn of(rows: &[Row]) -> Self {
        let mut census = Self(vec![[0; 5]; rows.iter().map(Row::len).max().unwrap_or(0)]);
        rows.iter().for_each(|row| census.change(row, 1));
        census
    }

    pub fn change(&mut self, row: &Row, by: i32) {
        for (counts, &kind) in self.0.iter_mut().zip(&row.kinds) {
            counts[kind as usize] = counts[kind as usize].saturating_add_signed(by);
        }
    }

    pub fn count(&self, column: usize, kind: Kind) -> usize {
        self.0.get(column).map_or(0, |counts| counts[kind as usize] as usize)
    }

    pub fn texts(&self, column: usize) -> usize {
        self.count(column, Kind::Word) + self.count(column, Kind::Figure)
    }

    /// Whether it has numbers, and no more text than numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.count(column, Kind::Number) >= self.texts(column).max(1)
    }
}

/// The commonest of some lengths, and of two such the greater.
pub fn usual(lengths: impl Iterator<Item = usize>) -> usize {
    let mut lengths: Vec<usize> = lengths.collect();
    lengths.sort_unstable();
    lengths.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// What the numeric columns prove of the decimal mark.
pub fn proof(rows: &[Row], numeric: &[bool], notation: &Notation) -> Proof {
    let cells =
        rows.iter().flat_map(|row| (0..row.len().min(numeric.len())).map(move |at| (row, at)));
    let cells =
        cells.filter(|&(_, at)| numeric[at]).map(|(row, at)| notation.classify(row.cell(at)));
    cells.map(Proof::of).fold(Proof::default(), Proof::and)
}
