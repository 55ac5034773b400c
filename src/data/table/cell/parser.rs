//! Decides what a cell is: by the type that the user has stated for its column, or else by its look.

use super::guard::unguarded;
use super::{
    CellType, ColumnType, DateOrder, Feature, Features, ParsedCell, date, number, pattern,
};
use crate::data::input::{decoded, is_space};
use crate::data::table::split::unquoted;
use crate::util::numeral;

/// The words for a missing cell, in lower case. The last is the `\N` of database dumps.
/// [`is_only_text`] must know how each starts.
const MISSING: [&str; 9] = ["na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "\\n"];

/// What the cells of a column are parsed with.
#[derive(Clone, Default)]
pub struct CellParser {
    /// The user's own words for a missing cell, in lower case.
    missing_words: Vec<String>,
    /// The values of those that are numbers, so that `-999` covers `-999.0`.
    missing_numbers: Vec<f64>,
    pub date_order: Option<DateOrder>,
    /// A number with any other unit than this is text.
    pub unit: String,
    pub stated: Option<ColumnType>,
}

impl CellParser {
    /// A parser for any column, of which nothing is known yet.
    pub fn new(missing: &[String], date_order: Option<DateOrder>) -> Self {
        let missing_words = Vec::from_iter(missing.iter().map(|word| word.trim().to_lowercase()));
        let missing_numbers =
            missing_words.iter().filter_map(|word| numeral::signed(word)).collect();
        Self { missing_words, missing_numbers, date_order, ..Self::default() }
    }

    /// The type that the column has because the user has stated it.
    pub fn stated_type(&self) -> Option<CellType> {
        Some(match self.stated.as_ref()? {
            ColumnType::Text => CellType::Text,
            ColumnType::Number if self.unit.is_empty() => CellType::Number,
            ColumnType::Number => CellType::Measure,
            ColumnType::HoursMinutes | ColumnType::MinutesSeconds => CellType::Time,
            ColumnType::Local | ColumnType::Pattern(_) => CellType::Date,
        })
    }

    /// Whether a cell that looks like a plain number always is that number.
    #[inline(always)]
    pub fn takes_plain_numbers(&self) -> bool {
        self.missing_words.is_empty()
            && !matches!(self.stated, Some(ColumnType::Text | ColumnType::Pattern(_)))
    }

    /// Parses a cell as it stands in its row.
    #[inline(always)]
    pub fn parse(&self, bytes: &[u8]) -> ParsedCell {
        if self.takes_plain_numbers()
            && let Some(cell) = number::short(b'.', bytes)
        {
            return cell;
        }
        self.parse_any(unquoted(bytes))
    }

    #[inline(never)]
    fn parse_any(&self, bytes: &[u8]) -> ParsedCell {
        let cell = match &self.stated {
            Some(ColumnType::Text) => {
                let is_empty = decoded(bytes).trim_matches(is_space).is_empty();
                ParsedCell::without_value(if is_empty { CellType::Missing } else { CellType::Text })
            }
            Some(ColumnType::Pattern(pattern)) => match pattern::parse(pattern, bytes) {
                Some(seconds) => ParsedCell::new(CellType::Date, seconds, Features::default()),
                None if self.guess(bytes).type_ == CellType::Missing => {
                    ParsedCell::without_value(CellType::Missing)
                }
                None => ParsedCell::without_value(CellType::Text),
            },
            _ => self.guess(bytes),
        };
        if self.is_called_missing(bytes, cell) {
            ParsedCell::without_value(CellType::Missing)
        } else {
            cell
        }
    }

    /// Whether a cell is spelt as one of the user's words for a missing one, or has its value.
    #[inline(always)]
    fn is_called_missing(&self, bytes: &[u8], cell: ParsedCell) -> bool {
        let is_number = cell.type_.is_numeric() && !cell.features.has(Feature::Boolean);
        let is_spelt_so = |word: &String| {
            bytes.eq_ignore_ascii_case(word.as_bytes())
                || (!bytes.is_ascii()
                    && decoded(bytes).trim_matches(is_space).to_lowercase() == *word)
        };
        (is_number && self.missing_numbers.contains(&cell.value))
            || self.missing_words.iter().any(is_spelt_so)
    }

    /// Tries the common forms on the bytes first.
    #[inline(always)]
    fn guess(&self, bytes: &[u8]) -> ParsedCell {
        if is_only_text(bytes) {
            return ParsedCell::without_value(CellType::Text);
        }
        date::iso(bytes)
            .or_else(|| number::short(b'.', bytes))
            .or_else(|| number::short(b',', bytes))
            .unwrap_or_else(|| {
                self.guess_from_text(unguarded(&decoded(bytes)).trim_matches(is_space))
            })
    }

    /// The slow path, which knows every form of cell.
    fn guess_from_text(&self, text: &str) -> ParsedCell {
        let truth = |value| {
            ParsedCell::new(CellType::Number, value, Features::default().with(Feature::Boolean))
        };
        if text.is_empty() || MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            ParsedCell::without_value(CellType::Missing)
        } else if text.eq_ignore_ascii_case("true") {
            truth(1.0)
        } else if text.eq_ignore_ascii_case("false") {
            truth(0.0)
        } else if let Some(cell) =
            date::parse(text, self).or_else(|| number::parse(text, &self.unit))
        {
            cell
        } else {
            let is_dotted = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']);
            let features = Features::default()
                .with_if(text.as_bytes().windows(3).any(is_dotted), Feature::DottedDigits);
            ParsedCell::new(CellType::Text, f64::NAN, features)
        }
    }
}

/// A cell's type, without regard to its column or to the user's settings.
pub fn type_of(bytes: &[u8]) -> CellType {
    CellParser::default().parse(bytes).type_
}

/// The fast path for text: whether a cell starts with two letters, and can be nothing but text.
fn is_only_text(bytes: &[u8]) -> bool {
    let [first @ (b'a'..=b'z' | b'A'..=b'Z'), second, ..] = *bytes else { return false };
    match &[first, second].map(|byte| byte.to_ascii_lowercase()) {
        // The words for a missing cell, for truth and for infinity, and then the months.
        b"na" | b"n/" | b"no" | b"nu" | b"tr" | b"fa" | b"in" => false,
        b"ja" | b"fe" | b"ma" | b"ap" | b"ju" | b"au" | b"se" | b"oc" | b"de" => false,
        // Text such as `v1.2` needs the slow path, which notes its dotted digits.
        _ => !bytes.contains(&b'.'),
    }
}
