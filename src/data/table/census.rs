//! The cells of one column: their values, a census of them, and what that says about the column.

use super::Clue;
use super::cell::{Cell, Clues, TYPES};
use super::source::Place;

/// The first cell in which some clues were seen.
#[derive(Clone)]
pub struct Example {
    clues: Clues,
    pub row: usize,
    pub place: Place,
}

impl Example {
    pub fn type_(&self) -> Clue {
        TYPES.into_iter().find(|&type_| self.clues.has(type_)).unwrap_or(Clue::Text)
    }
}

/// How many cells a column has of each type, and the first with each clue.
#[derive(Clone, Default)]
pub struct Census {
    counts: [usize; TYPES.len()],
    pub clues: Clues,
    examples: Vec<Example>,
}

impl Census {
    #[inline(always)]
    pub fn count(&mut self, cell: Cell, row: usize, place: impl FnOnce() -> Place) {
        self.counts[cell.type_ as usize] += 1;
        if !self.clues.contains(cell.clues) {
            self.add_example(Example { clues: cell.clues, row, place: place() });
        }
    }

    #[cold]
    fn add_example(&mut self, example: Example) {
        self.clues = self.clues.union(example.clues);
        self.examples.push(example);
    }

    /// Adds the census of the cells that come next, the first of which is in this row.
    pub fn append(&mut self, later: &Census, first_row: usize) {
        for (count, more) in self.counts.iter_mut().zip(later.counts) {
            *count += more;
        }
        for example in &later.examples {
            if !self.clues.contains(example.clues) {
                self.add_example(Example { row: first_row + example.row, ..example.clone() });
            }
        }
    }

    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn count_of(&self, type_: Clue) -> usize {
        self.counts[type_ as usize]
    }

    /// The first cell that has any of these clues.
    pub fn first(&self, clues: &[Clue]) -> Option<&Example> {
        self.examples.iter().find(|example| clues.iter().any(|&clue| example.clues.has(clue)))
    }

    /// The type of most of the cells that are not missing, or on a tie, of the first of those.
    pub fn type_(&self) -> Clue {
        let most = TYPES[1..].iter().map(|&type_| self.count_of(type_)).max().unwrap_or(0);
        let commonest = Vec::from_iter(
            TYPES[1..].iter().copied().filter(|&type_| self.count_of(type_) == most),
        );
        self.first(&commonest).map_or(Clue::Missing, Example::type_)
    }

    /// The first cell that does not fit a column of this type. Any cell fits a column of text.
    pub fn misfit(&self, type_: Clue) -> Option<&Example> {
        if type_ == Clue::Text { None } else { self.without_value(type_) }
    }

    /// The first cell, other than a missing one, that has no value in a column of this type.
    pub fn without_value(&self, type_: Clue) -> Option<&Example> {
        let lacks_value = |cell: Clue| {
            cell == Clue::Text || (cell != type_ && cell != Clue::Missing && type_ != Clue::Text)
        };
        self.examples.iter().find(|example| lacks_value(example.type_()))
    }
}
