//! Counts a column's cells by type. For messages, it keeps the first cell of each type, and the first
//! with each [`Feature`], such as a decimal comma.

use super::cell::{CellParser, Features, TYPES};
use super::short_dates::ShortDates;
use super::source::BlockSpan;
use super::split::unquoted;
use super::{CellType, Feature};
use crate::data::input::decoded;
use std::borrow::Cow;

/// The first cell in which some type or feature was seen.
#[derive(Clone)]
pub struct Example {
    pub type_: CellType,
    features: Features,
    pub row: usize,
    pub place: BlockSpan,
}

impl Example {
    /// The cell without its quotes.
    pub fn text(&self) -> Cow<'_, str> {
        decoded(unquoted(self.place.text()))
    }
}

/// How many cells a column has of each type, and which features they have.
#[derive(Clone, Default)]
pub struct Census {
    counts: [usize; TYPES.len()],
    /// The features that any cell has, and the types too.
    pub features: Features,
    examples: Vec<Example>,
    /// The type that the user has stated.
    pub stated: Option<CellType>,
    /// Whether some value, taken as a date, is not in 1970.
    pub is_beyond_1970: bool,
    pub short_dates: ShortDates,
}

impl Census {
    pub fn new(parser: &CellParser) -> Self {
        Self { stated: parser.stated_type(), ..Self::default() }
    }

    #[inline(always)]
    pub fn count(
        &mut self,
        type_: CellType,
        features: Features,
        row: usize,
        place: impl FnOnce() -> BlockSpan,
    ) {
        self.counts[type_ as usize] += 1;
        if !self.features.contains(features) {
            self.add_example(Example { type_, features, row, place: place() });
        }
    }

    /// Counts some cells that have no new feature.
    pub fn count_more(&mut self, type_: CellType, count: usize) {
        self.counts[type_ as usize] += count;
    }

    #[cold]
    fn add_example(&mut self, example: Example) {
        self.features = self.features.union(example.features);
        self.examples.push(example);
    }

    /// Adds the census of the cells from `first_row` on.
    pub fn append(&mut self, later: &Census, first_row: usize) {
        self.stated = self.stated.or(later.stated);
        self.is_beyond_1970 |= later.is_beyond_1970;
        self.short_dates.append(&later.short_dates);
        for (count, more) in self.counts.iter_mut().zip(later.counts) {
            *count += more;
        }
        for example in &later.examples {
            if !self.features.contains(example.features) {
                self.add_example(Example { row: first_row + example.row, ..example.clone() });
            }
        }
    }

    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn count_of(&self, type_: CellType) -> usize {
        self.counts[type_ as usize]
    }

    /// The first cell that has any of these features.
    pub fn first(&self, features: &[Feature]) -> Option<&Example> {
        self.examples
            .iter()
            .find(|example| features.iter().any(|&feature| example.features.has(feature)))
    }

    /// The first cell that is not missing.
    pub fn first_present(&self) -> Option<&Example> {
        self.first_of_type(&TYPES[1..])
    }

    /// The first cell that has any of these types.
    pub fn first_of_type(&self, types: &[CellType]) -> Option<&Example> {
        self.examples.iter().find(|example| types.contains(&example.type_))
    }

    /// The stated type, or else the commonest other than `Missing`. A tie goes to the type that was
    /// seen first.
    pub fn type_(&self) -> CellType {
        if let Some(stated) = self.stated {
            return stated;
        }
        let present = TYPES.into_iter().filter(|&type_| type_ != CellType::Missing);
        let most = present.clone().map(|type_| self.count_of(type_)).max().unwrap_or(0);
        let commonest = Vec::from_iter(present.filter(|&type_| self.count_of(type_) == most));
        self.first_of_type(&commonest).map_or(CellType::Missing, |first| first.type_)
    }

    /// The first cell that does not fit a column of this type. Any cell fits a column of text.
    pub fn type_mismatch(&self, type_: CellType) -> Option<&Example> {
        if type_ == CellType::Text { None } else { self.first_without_number(type_) }
    }

    /// The first cell that is not missing, and yet gives no number in a column of this type.
    pub fn first_without_number(&self, type_: CellType) -> Option<&Example> {
        self.examples.iter().find(|example| match example.type_ {
            CellType::Missing => false,
            CellType::Text => true,
            other => other != type_ && type_ != CellType::Text,
        })
    }
}
