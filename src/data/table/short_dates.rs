//! Measures how much time dates such as `31/01/29` span in each order of their parts. The dates in a
//! table are usually close together, so the shortest span points to the right order.

use super::cell::{ParsedCell, with_year_first};

#[derive(Clone, Default)]
pub struct ShortDates {
    /// The earliest and the latest, with the day, the month or the year first.
    extremes: [Option<[f64; 2]>; 3],
    /// Set if one of them does not exist with its year first.
    has_year_last: bool,
}

impl ShortDates {
    #[inline(never)]
    pub fn see(&mut self, cell: ParsedCell, text: &[u8]) {
        let Some(year_first) = with_year_first(text) else {
            self.has_year_last = true;
            return;
        };
        let days =
            [cell.value, cell.alternate_value, year_first].map(|date| (date / 86_400.0).floor());
        self.append(&Self { extremes: days.map(|day| Some([day; 2])), has_year_last: false });
    }

    pub fn append(&mut self, other: &Self) {
        self.has_year_last |= other.has_year_last;
        for (own, other) in self.extremes.iter_mut().zip(other.extremes) {
            if let Some([earliest, latest]) = other {
                let own = own.get_or_insert([earliest, latest]);
                *own = [own[0].min(earliest), own[1].max(latest)];
            }
        }
    }

    pub fn may_have_year_first(&self) -> bool {
        !self.has_year_last && self.extremes[0].is_some()
    }

    pub fn are_closest_with_year_first(&self) -> bool {
        let [day_first, month_first, year_first] =
            self.extremes.map(|both| both.map_or(0.0, |[earliest, latest]| latest - earliest));
        !self.has_year_last && year_first < day_first.min(month_first)
    }
}
