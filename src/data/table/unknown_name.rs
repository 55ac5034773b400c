//! Adds help to the error for an undefined name, which may be a misspelt or misused column.

use super::AnyTable;
use super::errors::COLUMNS_LISTED;
use super::errors::OTHER_SEPARATOR;
use super::format::Header;
use super::names::name_for;
use crate::diagnostic::{Error, Setting, Step};
use crate::lang::builtin::InterruptCheck;
use crate::util::text::{quoted, truncated};

impl AnyTable<'_> {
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
                Self::Loaded(_) => as_whole_array(
                    error,
                    format!("that is a column: write `{short}[]` for all of it"),
                )
                .setting(format!("to run a statement with each row's `{short}`"), Setting::EachRow),
                Self::Streamed(_) => error
                    .help(format!("a stream has only `{short}`, in the code for each row"))
                    .setting(format!("to have `{short}[]`"), Setting::LoadTable(None)),
            });
        }
        if let Some(rejected) =
            file.rejected_headers.iter().find(|line| line.names.contains(&name_for(&name)))
        {
            let consequence = format!("so there is no column {}", quoted(&name));
            return rejected.error.clone().extend_message(&consequence);
        }
        if let Some(near) = names.nearest(&name) {
            let help = format!("did you mean the column {}?", quoted(near));
            error = error.replace_help(|error| error.with_replacement(help, &name, near));
        }
        let heading = match (names.main.len(), file.format.header) {
            (0, _) => "is empty",
            (_, Header::None) => "has no header, and these columns:",
            _ => "has these columns:",
        };
        error = error.note(format!("`{}` {heading}", file.name()));
        for (column, name) in names.main.iter().enumerate().take(COLUMNS_LISTED) {
            error =
                error.note(format!("  {}: {}", truncated(name, 60), self.contents(column, poll)));
        }
        if names.main.len() > COLUMNS_LISTED {
            error = error.note(format!("  ... and {} more", names.main.len() - COLUMNS_LISTED));
        }
        if names.main.len() == 1 && self.contents(0, poll) == "text" {
            error = error.setting(OTHER_SEPARATOR, Setting::Separator(None));
        }
        error
    }
}

/// Adds help, which has a fix if the name is a whole argument, as in `mean(price)`.
fn as_whole_array(error: Error, help: String) -> Error {
    let Some((source, span)) = error.place() else { return error.help(help) };
    let (before, after) =
        (&source.text()[..span.start as usize], &source.text()[span.end as usize..]);
    if before.trim_end().ends_with(['(', ',']) && after.trim_start().starts_with([')', ',']) {
        error.guess(help, (&source, span), format!("{}[]", source.slice(span)))
    } else {
        error.help(help)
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
