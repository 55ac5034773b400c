//! What a table can say of a name that a program used in vain.

use super::faults::{about_row, line_of};
use super::layout::Reading;
use super::names::name_for;
use super::{Poll, Table};
use crate::data::input::Reader;
use crate::diagnostic::{Error, Setting, suggest};
use crate::util::text::{quoted, truncated};

const COLUMNS_LISTED: usize = 30;

/// A line that was not taken for the header, though the user may think it is.
pub struct Doubt {
    names: Vec<String>,
    /// For a program that uses one of those.
    error: Error,
}

impl Doubt {
    pub fn of(reader: &Reader, reading: &Reading) -> Option<Self> {
        let (rows, shape) = (&reading.sample.rows, &reading.shape);
        let (row, error) = if let Some(misfit) = shape.misfit {
            let label =
                format!("this has {} cells, and the rows have {}", rows[misfit].len(), shape.width);
            let error = about_row(
                reader,
                "the header does not line up with the rows",
                &rows[misfit],
                &label,
            );
            (
                misfit,
                error
                    .help("use `col1`, `col2` and so on")
                    .setting("if the cells were split wrongly", Setting::Separator(None))
                    .setting("if a comma is part of a number", Setting::DecimalMark),
            )
        } else {
            let end = if shape.titles.is_empty() { shape.first + 1 } else { shape.first - 1 };
            let row = rows.iter().take(end).rposition(|row| row.len() >= shape.width)?;
            let label = if row < shape.first { "taken for a title" } else { "taken for a row" };
            let error =
                about_row(reader, "this line was not taken for the header", &rows[row], label);
            let setting = if row > 0 {
                Setting::HeaderAfter(line_of(&error) - 1)
            } else {
                Setting::Header(Some(true))
            };
            (row, error.setting("if it is the header", setting))
        };
        Some(Self { names: rows[row].words().iter().map(|title| name_for(title)).collect(), error })
    }
}

impl Table {
    /// Improves an error about a name that stands for nothing. Any other stays as it is.
    pub fn explain_unknown(&self, error: Error, poll: Poll) -> Error {
        let Some(name) = error.undefined_value().map(str::to_owned) else { return error };
        let (own, short) = (&self.names.own, truncated(&name, 60));
        let spelt = name_for(&name);
        if self.names.column(&name).is_some() {
            return error.replace_help(|error| match self.rows {
                Some(_) => error
                    .help(format!("that is a column: write `{short}[]` for all of it"))
                    .setting(
                        format!("to run a statement with each row's `{short}`"),
                        Setting::EachRow,
                    ),
                None => error
                    .help(format!("a stream has only `{short}`, in the code for each row"))
                    .setting(format!("to have `{short}[]`"), Setting::LoadTable(None)),
            });
        } else if let Some(doubt) = self.doubt.as_ref().filter(|doubt| doubt.names.contains(&spelt))
        {
            return doubt
                .error
                .clone()
                .extend_message(&format!("so there is no column {}", quoted(&name)));
        }
        let nearest = (self.names.column(&spelt).map(|_| spelt.as_str()))
            .or_else(|| suggest::nearest(&name, own.iter().map(String::as_str)));
        let error = match nearest {
            Some(near) => error.replace_help(|error| {
                error.with_replacement(
                    format!("did you mean the column {}?", quoted(near)),
                    &name,
                    near,
                )
            }),
            None => error,
        };
        let describe = |(column, name): (usize, &String)| {
            format!("  {}: {}", truncated(name, 60), self.contents(column, poll))
        };
        let heading = match own.len() {
            0 => "is empty".to_owned(),
            _ if self.has_header => "has these columns:".to_owned(),
            _ => "has no header, and these columns:".to_owned(),
        };
        let more = (own.len() > COLUMNS_LISTED)
            .then(|| format!("  ... and {} more", own.len() - COLUMNS_LISTED));
        let listed = own.iter().enumerate().take(COLUMNS_LISTED).map(describe).chain(more);
        listed.fold(error.note(format!("`{}` {heading}", self.reader.name)), Error::note)
    }
}
