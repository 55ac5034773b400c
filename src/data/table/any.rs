//! What a loaded table and a stream have in common: their columns, and help for a name that is none.

use super::file::TableFile;
use super::format::Header;
use super::names::name_for;
use super::texts::Texts;
use super::{Census, Clue, Names, RowPlace, Stream, Table};
use crate::diagnostic::{Error, Setting, Step};
use crate::lang::builtin::InterruptCheck;
use crate::util::text::{counted, quoted, truncated};
use std::borrow::Cow;

const COLUMNS_LISTED: usize = 30;

/// A loaded table, or a stream's latest rows.
#[derive(Clone, Copy)]
pub enum AnyTable<'a> {
    Loaded(&'a Table),
    Streamed(&'a Stream),
}

impl<'a> AnyTable<'a> {
    pub fn names(self) -> &'a Names {
        match self {
            Self::Loaded(table) => &table.names,
            Self::Streamed(stream) => stream.names(),
        }
    }

    /// Whether a column is known to be named somewhere in the program.
    pub fn is_named_by_program(self, column: usize) -> bool {
        matches!(self, Self::Loaded(table) if table.is_converted(column))
    }

    pub fn row_count(self) -> usize {
        match self {
            Self::Loaded(table) => table.row_count,
            Self::Streamed(stream) => stream.row_count,
        }
    }

    pub fn type_of(self, column: usize) -> Clue {
        match self {
            Self::Loaded(table) => table.type_of(column),
            Self::Streamed(stream) => stream.file.sampled_type(column),
        }
    }

    pub(super) fn values(self, column: usize) -> Option<&'a [f64]> {
        match self {
            Self::Loaded(table) => table.values(column)?.ok(),
            Self::Streamed(stream) => stream.values(column),
        }
    }

    pub(super) fn texts(self, column: usize) -> Option<&'a Texts> {
        match self {
            Self::Loaded(table) => table.texts(column),
            Self::Streamed(stream) => stream.texts(column),
        }
    }

    pub fn census(self, column: usize) -> Option<&'a Census> {
        match self {
            Self::Loaded(table) => table.census(column, &|| false),
            Self::Streamed(stream) => stream.census(column),
        }
    }

    pub(super) fn cells_of_row(self, row: usize) -> Result<Vec<Cow<'a, str>>, Error> {
        match self {
            Self::Loaded(table) => table.cells_of_row(row),
            Self::Streamed(stream) => Ok(stream.cells_of_row(row)),
        }
    }

    pub(super) fn place_of_row(self, row: usize) -> RowPlace {
        match self {
            Self::Loaded(table) => table.place_of_row(row),
            Self::Streamed(stream) => stream.place_of_row(row),
        }
    }

    pub(super) fn first_file(self) -> Option<&'a TableFile> {
        match self {
            Self::Loaded(table) => table.files.first().map(|loaded| &loaded.file),
            Self::Streamed(stream) => Some(&stream.file),
        }
    }

    /// What a column holds, such as "3 numbers, 1 missing". Without a census, its first lines tell.
    pub fn contents(self, column: usize, poll: InterruptCheck) -> String {
        if column >= self.names().own.len() - self.names().added_count {
            return "added".to_owned();
        }
        let census = match self {
            Self::Loaded(table) => table.census(column, poll),
            Self::Streamed(_) => None,
        };
        let Some(census) = census else {
            return match self.first_file().and_then(|file| file.format.columns.get(column)) {
                Some(sample) if sample.type_ != Clue::Text => format!("{}s", sample.type_.noun()),
                Some(_) => "text".to_owned(),
                None => "not in every file".to_owned(),
            };
        };
        if census.len() < self.row_count() {
            return "not in every file".to_owned();
        }
        let type_ = census.type_();
        let missing = census.count_of(Clue::Missing);
        let values = if type_ == Clue::Missing { 0 } else { census.count_of(type_) };
        let mut contents =
            if type_ == Clue::Text { "text".to_owned() } else { counted(values, type_.noun()) };
        let others = census.len() - values - missing;
        if others > 0 {
            contents += &format!(", {}", counted(others, "other cell"));
        }
        if missing > 0 {
            contents += &format!(", {missing} missing");
        }
        contents
    }

    /// Improves an error about a name that stands for nothing. Any other stays as it is.
    pub fn explain_unknown(self, mut error: Error, poll: InterruptCheck) -> Error {
        let Some(name) = error.undefined_value().map(str::to_owned) else { return error };
        let Some(file) = self.first_file() else { return error };
        let names = self.names();
        if names.column(&name).is_some() {
            let short = truncated(&name, 60);
            let condition =
                enclosing_index(&error).filter(|index| index.contains(['=', '<', '>', '"']));
            return error.replace_help(|error| match self {
                Self::Loaded(_) if let Some(condition) = condition => error
                    .help("an index is one number, and cannot pick rows")
                    .setting("to keep only some rows", Setting::Step(Step::Where, condition)),
                Self::Loaded(_) => error
                    .help(format!("that is a column: write `{short}[]` for all of it"))
                    .setting(
                        format!("to run a statement with each row's `{short}`"),
                        Setting::EachRow,
                    ),
                Self::Streamed(_) => error
                    .help(format!("a stream has only `{short}`, in the code for each row"))
                    .setting(format!("to have `{short}[]`"), Setting::LoadTable(None)),
            });
        }
        if let Some(rejected) = &file.rejected_header
            && rejected.names.contains(&name_for(&name))
        {
            let consequence = format!("so there is no column {}", quoted(&name));
            return rejected.error.clone().extend_message(&consequence);
        }
        if let Some(near) = names.nearest(&name) {
            let help = format!("did you mean the column {}?", quoted(near));
            error = error.replace_help(|error| error.with_replacement(help, &name, near));
        }
        let heading = match (names.own.len(), file.format.header) {
            (0, _) => "is empty",
            (_, Header::None) => "has no header, and these columns:",
            _ => "has these columns:",
        };
        error = error.note(format!("`{}` {heading}", file.name()));
        for (column, name) in names.own.iter().enumerate().take(COLUMNS_LISTED) {
            error =
                error.note(format!("  {}: {}", truncated(name, 60), self.contents(column, poll)));
        }
        if names.own.len() > COLUMNS_LISTED {
            error = error.note(format!("  ... and {} more", names.own.len() - COLUMNS_LISTED));
        }
        error
    }
}

/// The text between the brackets that an error's place stands in.
fn enclosing_index(error: &Error) -> Option<String> {
    let (source, span) = error.place()?;
    let (before, after) = source.text().split_at(span.start as usize);
    let start = before.rsplit_once('[')?.1;
    let end = after.split_once(']')?.0;
    (!start.contains([']', '\n'])).then(|| format!("{start}{end}"))
}
