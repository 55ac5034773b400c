//! What the sniffer has found out about a file, as plain data. The scanner needs nothing else.

use super::aligned::Positions;
use super::cell::{CellParser, ColumnType, Features};
use super::split::Separator;
use super::{CellType, Hints};

/// How a line is split into cells.
#[derive(Clone, Debug)]
pub struct TableDialect {
    pub separator: Separator,
    /// Whether each row starts with the separator, as in Markdown's `| a | b |`. That first separator
    /// makes no empty cell.
    pub is_framed: bool,
    /// Whether a line that starts with `#` may be a comment.
    pub has_comments: bool,
    /// Where each column stands in the line, if the cells line up under the header.
    pub positions: Option<Positions>,
    /// The number of columns.
    pub width: usize,
    /// Whether the last column takes the rest of the line, as `ps` needs.
    pub takes_rest: bool,
}

/// Whether the table has a header, and how sure that is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Header {
    /// There is no header.
    #[default]
    None,
    /// The user has said so, or the header has text where the rows have numbers.
    Certain,
    /// The table is all text, so its first row is only assumed to be a header.
    Assumed,
    /// The header is a comment, as in `# x y`. Its words may be mere prose, so a variable that the
    /// program sets hides a column of the same name.
    Comment,
}

/// What the first lines show of one column.
#[derive(Clone, Debug)]
pub struct ColumnSample {
    pub type_: CellType,
    /// The unit that most of its numbers have. Empty if they have none.
    pub unit: String,
    pub stated: Option<ColumnType>,
    pub features: Features,
}

impl ColumnSample {
    pub fn parser(&self, hints: &Hints) -> CellParser {
        let mut parser = hints.cell_parser();
        (parser.unit, parser.stated) = (self.unit.clone(), self.stated.clone());
        parser
    }
}

#[derive(Clone, Debug)]
pub struct TableFormat {
    pub dialect: TableDialect,
    pub header: Header,
    /// The header's text, as `titles[line][column]`.
    pub titles: Vec<Vec<String>>,
    /// The cells of each line of the header as it was typed, to recognise it if it comes again.
    pub header_cells: Vec<Vec<Vec<u8>>>,
    /// The first cell of each caption line above the header, to recognise those too.
    pub title_starts: Vec<Vec<u8>>,
    pub columns: Vec<ColumnSample>,
    /// A column in which no header or caption ends in a digit. A line that has all its cells, and a
    /// digit there, is therefore a row, and needs no slower test.
    pub digit_column: Option<usize>,
    /// The lines that are skipped before scanning starts.
    pub preamble: Vec<SkippedLines>,
}

/// Why a line is not a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SkipReason {
    /// The user asked to skip it, or it is Excel's `sep=;`.
    Requested,
    Title,
    Header,
    Comment,
    /// It is blank, or all its cells are empty.
    Blank,
    /// A rule of dashes or box drawing, or the fence of a Markdown block.
    Rule,
    /// A database's count of the rows, such as `(2 rows)`.
    RowCount,
    /// A long name that `df` has put on a line of its own, above the rest of its row.
    WrappedName,
    /// It continues a quoted cell of the row above.
    Continuation,
}

/// Consecutive lines that are not rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkippedLines {
    pub first_line: usize,
    pub count: usize,
    pub reason: SkipReason,
}

impl SkippedLines {
    pub fn line(number: usize, reason: SkipReason) -> Self {
        Self { first_line: number, count: 1, reason }
    }
}

/// Adds some lines to a list, and merges them with its last entry if they continue that.
pub fn add_skipped(list: &mut Vec<SkippedLines>, lines: SkippedLines) {
    if let Some(last) = list.last_mut()
        && last.reason == lines.reason
        && last.first_line + last.count == lines.first_line
    {
        last.count += lines.count;
    } else if lines.count > 0 {
        list.push(lines);
    }
}

/// The number of the line on which a row starts. Scanning began at `first_scanned`, and `skipped` has
/// the lines from there on that are not rows, in their order.
pub fn line_of_row(row: usize, first_scanned: usize, skipped: &[SkippedLines]) -> usize {
    let mut line = first_scanned + row;
    for run in skipped {
        if run.first_line <= line {
            line += run.count;
        }
    }
    line
}

impl TableFormat {
    pub fn is_numeric(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|column| column.type_ == CellType::Number)
    }

    /// Which of `.` and `,` the first lines show to be a decimal mark.
    pub fn marks(&self) -> Features {
        let mark_columns = (0..self.columns.len()).filter(|&column| self.may_show_mark(column));
        mark_columns.fold(Features::default(), |marks, column| {
            marks.union(self.columns[column].features.proven_marks())
        })
    }

    /// Whether a column may hold plain numbers, whose decimal mark is then evidence for the other
    /// columns. A version such as `1.10` is no such number.
    pub fn may_show_mark(&self, column: usize) -> bool {
        let is_version = |titles: &Vec<String>| titles[column].to_lowercase().contains("version");
        matches!(self.columns[column].type_, CellType::Number | CellType::Missing)
            && !self.titles.iter().any(is_version)
    }

    /// The column that names the rows: the first that does not hold numbers, or else the first.
    pub fn label_column(&self) -> usize {
        (0..self.columns.len()).find(|&column| !self.is_numeric(column)).unwrap_or(0)
    }
}
