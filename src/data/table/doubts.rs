//! The warnings that depend on how code uses a column. Each doubt about a guessed type offers the
//! types that would settle it.

use super::cell::pattern;
use super::errors::{OTHER_SEPARATOR, offer_patterns, offer_type, offer_year_first};
use super::{AnyTable, CellType, Census, ColumnType, Feature, Rows};
use crate::diagnostic::{Error, Setting, Step};
use crate::stdlib::calendar;
use crate::util::text::quoted;
use std::ops::Range;

/// Spreadsheets count days from the end of 1899. These are their counts for 1970, and for 1927 to 2173.
const SPREADSHEET_1970: u32 = 25_569;
const SPREADSHEET_DAYS: Range<f64> = 1e4..1e5;

/// What some code does with a column.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// It computes with the values.
    Number,
    /// It gives them to `hour`.
    Hour,
    /// It gives them to `year`, `month`, `day` or `weekday`.
    DatePart,
    /// It sorts or groups the rows by them.
    Key,
    /// It prints, counts or tests the cells.
    Cells,
}

impl AnyTable<'_> {
    /// The warnings about a use of a column under some name, once all of its cells have been seen.
    pub fn doubts(self, column: usize, used_name: &str, purpose: Purpose) -> Vec<Error> {
        let mut found = Vec::from_iter(self.clash(column, used_name));
        let Some(census) = self.census(column) else { return found };
        let name = self.names().name(column);
        found.extend(self.other_title(column));
        found.extend(no_value(name, census));
        if census.stated.is_none() {
            let takes_apart = matches!(purpose, Purpose::Hour | Purpose::DatePart);
            match census.type_() {
                CellType::Time => found.extend(two_parts(name, census, purpose)),
                CellType::Number if takes_apart => found.extend(all_in_1970(name, census)),
                CellType::Date if purpose != Purpose::Cells => {
                    // Each order that can be stated has the year last.
                    if self.first_file().is_none_or(|file| file.hints.date_order.is_none()) {
                        found.extend(year_first(name, census));
                    }
                    found.extend(moved_by_offset(name, census).filter(|_| takes_apart));
                }
                _ => {}
            }
        }
        found
    }

    /// Warns about a name that two lines of the header give to different columns.
    fn clash(self, column: usize, name: &str) -> Option<Error> {
        let names = self.names();
        let other = names.other_column(name)?;
        let message = format!(
            "{} is column {}, {}, though another line of the header gives that name to column {}",
            quoted(name),
            column + 1,
            quoted(&names.titles[column]),
            other + 1
        );
        let [own, other] = [column, other].map(|column| format!("`col{}`", column + 1));
        let warning = self.first_file()?.header_place().warning(message, "");
        Some(warning.help(format!("to say which, write {own} or {other}")))
    }

    /// Warns about a column whose title is another in some file, by more than case and spacing.
    pub(super) fn other_title(self, column: usize) -> Option<Error> {
        let Self::Loaded(table) = self else { return None };
        let plain =
            |title: &str| title.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_', "");
        let mut titles =
            table.files.iter().filter_map(|loaded| Some((&loaded.file, loaded.title(column)?)));
        let (first_file, first) = titles.next()?;
        let (file, other) = titles.find(|(_, title)| plain(title) != plain(&first))?;
        let message = format!("{} and {} are taken for one column", quoted(&first), quoted(&other));
        let warning = file.header_place().warning(message, "this has one title");
        let warning = first_file.header_place().label(warning, "and this the other");
        Some(warning.setting("to keep the files apart", Setting::Step(Step::By, "file".to_owned())))
    }

    /// Warns about a string that is a date, if no cell of a column of dates equals it. Gives the
    /// warning, and the calls of `date` that the string may mean.
    pub fn date_as_string(self, column: usize, string: &str) -> Option<(Error, Vec<String>)> {
        let (file, census) = (self.first_file()?, self.census(column)?);
        let first =
            census.first_of_type(&[CellType::Date]).filter(|_| census.type_() == CellType::Date)?;
        let cell = file.hints.cell_parser().parse(string.as_bytes());
        let mut calls = Vec::from_iter(
            [cell.value, cell.alternate_value].into_iter().filter_map(calendar::date_call),
        );
        calls.dedup();
        let message = format!(
            "no cell of column {} is the text {}",
            quoted(self.names().name(column)),
            quoted(string)
        );
        let warning = Error::advisory(message)
            .note(format!("its dates are typed like {}", quoted(&first.text())));
        (cell.type_ == CellType::Date).then_some((warning, calls))
    }
}

impl Rows<'_> {
    /// Warns that the rows at two positions are in one group, though their keys are typed differently.
    pub fn merged_keys(self, column: usize, positions: [usize; 2]) -> Option<Error> {
        let census = self.table.census(column).filter(|census| census.stated.is_none())?;
        let name = self.table.names().name(column);
        let texts = positions.map(|position| self.text(column, position).unwrap_or_default());
        let stated_missing = &self.table.first_file()?.hints.missing;
        if texts
            .iter()
            .all(|text| text.is_empty() || stated_missing.iter().any(|word| word == text))
        {
            return None;
        }
        let [one, other] = texts
            .map(|text| if text.is_empty() { "an empty cell".to_owned() } else { quoted(&text) });
        let message = format!("{one} and {other} in column {} make one group", quoted(name));
        let warning = self.place_of_row(positions[1]).add_to(Error::advisory(message), "first in");
        let warning = offer_type(warning, "to keep them apart", name, &ColumnType::Text);
        let is_numeric = census.type_().is_numeric();
        Some(if is_numeric {
            offer_type(warning, "if they are the same", name, &ColumnType::Number)
        } else {
            warning
        })
    }
}

fn no_value(name: &str, census: &Census) -> Option<Error> {
    let first =
        census.first_of_type(&[CellType::Missing]).filter(|_| census.first_present().is_none())?;
    let warning = first.place.warning(
        format!("column {} has no value in any row", quoted(name)),
        "this is its first cell",
    );
    Some(warning.setting(OTHER_SEPARATOR, Setting::Separator(None)))
}

fn two_parts(name: &str, census: &Census, purpose: Purpose) -> Option<Error> {
    let cell = census.first(&[Feature::HoursAndMinutes])?;
    let matters = match purpose {
        Purpose::Number | Purpose::DatePart => true,
        Purpose::Key => census.first(&[Feature::ThreeParts, Feature::MinutesAndSeconds]).is_some(),
        Purpose::Hour | Purpose::Cells => false,
    };
    let message =
        format!("{} in column {} is read as hours and minutes", quoted(&cell.text()), quoted(name));
    let warning = cell.place.warning(message, "it may be minutes and seconds");
    let warning =
        offer_type(warning, "if it is minutes and seconds", name, &ColumnType::MinutesSeconds);
    matters
        .then(|| offer_type(warning, "if it is hours and minutes", name, &ColumnType::HoursMinutes))
}

fn all_in_1970(name: &str, census: &Census) -> Option<Error> {
    let cell = census.first_present().filter(|_| !census.is_beyond_1970)?;
    let text = cell.text();
    let message = format!(
        "the numbers in column {} are read as seconds, so every date is in 1970",
        quoted(name)
    );
    let mut warning = cell.place.warning(message, "this is no date as it stands");
    if text.parse().is_ok_and(|days| SPREADSHEET_DAYS.contains(&days)) {
        let seconds = format!("{name} = ({name} - {SPREADSHEET_1970}) * 86400");
        warning = warning.setting(
            "if it is a spreadsheet's count of days, first",
            Setting::Step(Step::Add, seconds),
        );
    }
    let warning = offer_patterns(warning, name, &text, pattern::suggestions(&text));
    Some(offer_type(warning, "if it is seconds", name, &ColumnType::Number))
}

fn moved_by_offset(name: &str, census: &Census) -> Option<Error> {
    let cell = census.first(&[Feature::MovedByOffset])?;
    let message = format!("the dates in column {} are taken apart in UTC", quoted(name));
    let warning = cell.place.warning(message, "there, this is on another day");
    Some(offer_type(warning, "to go by each date's own clock", name, &ColumnType::Local))
}

fn year_first(name: &str, census: &Census) -> Option<Error> {
    let cell = census
        .first(&[Feature::ShortDate])
        .filter(|_| census.short_dates.are_closest_with_year_first())?;
    let message = format!("the dates in column {} are read with the year last", quoted(name));
    let warning = cell.place.warning(message, "with the year first, they span less time");
    let mut others = pattern::suggestions(&cell.text());
    others.retain(|pattern| !pattern.starts_with("%y"));
    Some(offer_patterns(offer_year_first(warning, name, cell), name, &cell.text(), others))
}
