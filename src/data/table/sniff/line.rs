//! One line of a sample, split into cells, and counts of the kinds of cell in several lines.

use crate::data::input::{decoded, is_sheet_error};
use crate::data::table::cell::{CellParser, CellType, Feature, content};
use crate::data::table::lines::is_empty;
use crate::data::table::split::unquoted;
use crate::util::source::Span;

/// What matters about a cell in finding the header.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Empty,
    Missing,
    Number,
    /// Text that starts with a letter, as a name does.
    Word,
    /// A date, a time, a truth value, or text that starts with a digit, such as `12kg`.
    NumberLike,
}

/// A line that is not blank, a rule or a comment.
pub struct SampleLine<'a> {
    /// Where it starts in the sample.
    pub at: usize,
    pub text: &'a [u8],
    pub cells: Vec<Span>,
    pub kinds: Vec<Kind>,
}

impl Kind {
    fn of(cell: &[u8], parser: &CellParser) -> Self {
        let parsed = parser.parse(cell);
        match parsed.type_ {
            CellType::Missing if is_empty(cell) => Kind::Empty,
            CellType::Missing => Kind::Missing,
            CellType::Number if !parsed.features.has(Feature::Boolean) => Kind::Number,
            CellType::Text => {
                let text = decoded(unquoted(cell));
                let first = text.chars().find(|c| c.is_alphanumeric());
                if is_sheet_error(&text) {
                    Kind::Missing
                } else if first.is_some_and(char::is_numeric) {
                    Kind::NumberLike
                } else {
                    Kind::Word
                }
            }
            _ => Kind::NumberLike,
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Kind::Word | Kind::NumberLike)
    }
}

impl<'a> SampleLine<'a> {
    pub fn new(at: usize, text: &'a [u8], cells: Vec<Span>, parser: &CellParser) -> Self {
        let kinds = cells.iter().map(|cell| Kind::of(&text[cell.range()], parser)).collect();
        Self { at, text, cells, kinds }
    }

    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }

    /// The number of its cells.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number of its cells, without the empty ones at its end.
    pub fn filled_len(&self) -> usize {
        self.kinds.iter().rposition(|&kind| kind != Kind::Empty).map_or(0, |last| last + 1)
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Empty)
    }

    pub fn count(&self, wanted: Kind) -> usize {
        self.kinds.iter().filter(|&&kind| kind == wanted).count()
    }

    pub fn text_count(&self) -> usize {
        self.count(Kind::Word) + self.count(Kind::NumberLike)
    }

    pub fn has_number(&self) -> bool {
        self.kinds.contains(&Kind::Number)
    }

    pub fn cell(&self, column: usize) -> &'a [u8] {
        self.cells.get(column).map_or(&[], |cell| &self.text[cell.range()])
    }

    /// A cell's value, if it is a plain number.
    pub fn number(&self, column: usize) -> Option<f64> {
        str::from_utf8(unquoted(self.cell(column))).ok()?.parse().ok()
    }

    pub fn is_quoted(&self, column: usize) -> bool {
        self.cell(column).trim_ascii().starts_with(b"\"")
    }

    pub fn starts_with_hash(&self) -> bool {
        self.text.starts_with(b"#")
    }

    pub fn titles(&self) -> Vec<String> {
        (0..self.len()).map(|column| content(self.cell(column)).trim().to_owned()).collect()
    }
}

/// How many cells of each kind each column of some lines has.
pub struct KindCounts(Vec<[u32; 5]>);

impl KindCounts {
    pub fn of(lines: &[SampleLine]) -> Self {
        let mut kinds = Self(vec![[0; 5]; lines.iter().map(SampleLine::len).max().unwrap_or(0)]);
        for line in lines {
            kinds.change(line, 1);
        }
        kinds
    }

    /// Adds a line, or with -1 takes it away.
    pub fn change(&mut self, line: &SampleLine, by: i32) {
        for (counts, &kind) in self.0.iter_mut().zip(&line.kinds) {
            counts[kind as usize] = counts[kind as usize].saturating_add_signed(by);
        }
    }

    pub fn count(&self, column: usize, kind: Kind) -> usize {
        self.0.get(column).map_or(0, |counts| counts[kind as usize] as usize)
    }

    pub fn text_count(&self, column: usize) -> usize {
        self.count(column, Kind::Word) + self.count(column, Kind::NumberLike)
    }

    /// Whether it has numbers, and no more text than numbers.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.count(column, Kind::Number) >= self.text_count(column).max(1)
    }
}

/// The commonest of some lengths, or on a tie the greatest of those.
pub fn usual(lengths: impl Iterator<Item = usize>) -> usize {
    let mut lengths: Vec<usize> = lengths.collect();
    lengths.sort_unstable();
    lengths.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0])
}

/// Whether more than half of some lines pass a test.
pub fn most(lines: &[SampleLine], test: impl Fn(&SampleLine) -> bool) -> bool {
    2 * lines.iter().filter(|line| test(line)).count() > lines.len()
}
