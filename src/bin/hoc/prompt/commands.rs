//! The prompt's commands, which start with a colon.

use super::editor::entry;
use super::workspace::{self, Workspace};
use super::{LoadedTable, Prompt, help, plot};
use crate::args::{DataArgs, Operand};
use crate::console::Console;
use crate::manual::command_named;
use crate::streams::interruptible_file;
use crate::style::printable;
use crate::{limits, tables};
use clap::Parser;
use hoc::{Ending, Error, Input, Interpreter, Name, NameKind, Step, View};
use std::path::{Path, PathBuf};
use std::time::Instant;

impl Prompt<'_> {
    pub(super) fn command(&mut self, name: &str, rest: &str) -> Ending {
        let has_argument = !rest.is_empty();
        match name {
            "tokens" if has_argument => self.inspect(View::Tokens, rest),
            "parse" if has_argument => self.inspect(View::Parse, rest),
            "tree" if has_argument => self.inspect(View::Tree, rest),
            "code" if has_argument => self.inspect(View::Code, rest),
            "help" => self.help(rest),
            "load" if has_argument => return self.load(&path(rest)),
            "save" if has_argument => self.save(&path(rest)),
            "edit" if has_argument => return self.edit(rest),
            "reset" if !has_argument => return self.reset(),
            "table" if has_argument => self.load_table(rest),
            "vars" if !has_argument => self.show(name, rest),
            "plot" | "hist" if has_argument => self.show(name, rest),
            "each" if has_argument => return self.on_rows(Input::each("<stdin>", rest)),
            "where" if has_argument => return self.step(Step::Where, rest),
            "add" if has_argument => return self.step(Step::Add, rest),
            "sort" if has_argument => return self.step(Step::Sort, rest),
            _ => self.console.print_error(&match command_named(name) {
                Some((usage, _)) => format!("write `{usage}`"),
                None => format!("there is no command `:{}`; `:help` lists them", printable(name)),
            }),
        }
        Ending::Finished
    }

    fn help(&mut self, query: &str) {
        let (columns, _) = self.keyboard.editor().size();
        match help::page(query, self.hoc, self.args.options(), columns) {
            Some(page) => self.console.print(&page),
            None => self.console.print_error(&format!(
                "nothing is called `{}`, or mentions it; `:help` lists what there is",
                printable(query)
            )),
        }
    }

    fn show(&mut self, name: &str, rest: &str) {
        let size = self.keyboard.editor().size();
        if let Err(error) = show((name, rest), self.hoc, self.console, size) {
            self.report(error);
        }
    }

    fn step(&mut self, step: Step, code: &str) -> Ending {
        self.on_rows(Input::step(step, "<stdin>", code))
    }

    fn on_rows(&mut self, input: Input) -> Ending {
        if !self.hoc.names().iter().any(is_column) {
            self.console.print_error("there is no table; load one with `:table FILE`");
            return Ending::Finished;
        }
        self.hoc.run_inputs([input, Operand::empty_input()], |error| {
            super::report(error, self.console, &self.keyboard, &self.table)
        })
    }

    /// `:table FILE`, which the command line's options for data may follow.
    fn load_table(&mut self, request: &str) {
        // A file's name may have spaces, and even a word that starts with `-`.
        let ends =
            Vec::from_iter(request.match_indices(" -").map(|(at, _)| at).chain([request.len()]));
        let end = ends.iter().find(|&&end| path(request[..end].trim()).exists());
        let (file, flags) = request.split_at(*end.unwrap_or(&ends[0]));
        let words = shlex::split(&format!("table {flags}"));
        let data = match words.map(DataArgs::try_parse_from) {
            Some(Ok(data)) => data,
            Some(Err(ref error)) if let Some(why) = std::error::Error::source(error) => {
                return self.console.print_error(&why.to_string());
            }
            _ => {
                return self.console.print_error(
                    "after the file, `:table` takes -F, --skip-lines, --header, --comments, --decimal, --date-order, --missing and --type",
                );
            }
        };
        let mut options = self.args.options();
        // The command line's types name the columns of its own table.
        options.column_types.retain(|_| self.args.table.is_empty());
        data.apply(&mut options);
        options.threads = limits::thread_count();
        let path = path(file.trim());
        self.table = Some(LoadedTable {
            name: path.to_string_lossy().into_owned(),
            command: format!(":table {request}"),
        });
        let file = tables::with_progress(&path, Instant::now())
            .unwrap_or_else(|| interruptible_file(&path, self.hoc.interrupter()));
        match self.hoc.load_tables([file], &options, None) {
            Ok(()) => self.console.print(&list_user_names(self.hoc, |_| true)),
            Err(error) => self.report(error),
        }
    }

    fn inspect(&mut self, view: View, code: &str) {
        self.hoc.inspect(view, [Input::code("<stdin>", code)], |error| {
            super::report(error, self.console, &self.keyboard, &self.table)
        });
    }

    fn save(&mut self, path: &Path) {
        let name = printable(&path.to_string_lossy());
        let replaces = path.symlink_metadata().is_ok();
        if replaces
            && !path.is_dir()
            && !self.keyboard.editor().confirms(&format!("replace {name}?"))
        {
            return self.console.print("not saved\n");
        }
        let options = self.args.options();
        let left_out = workspace::convert_columns(self.hoc);
        let saved = workspace::check_memory(self.hoc).and_then(|()| {
            let workspace = Workspace::of(self.hoc, &options);
            workspace::write(path, &workspace.program(&options)?, replaces).map(|()| workspace)
        });
        match saved {
            Ok(workspace) => self.console.print(&format!("saved {workspace} in {name}\n")),
            Err(error) => return self.console.print_error(&format!("cannot save {name}: {error}")),
        }
        if !left_out.is_empty() {
            let columns = left_out.join(", ");
            self.console.print(&format!("left out, as columns that are not numbers: {columns}\n"));
        }
    }
}

/// The name and the rest of a command, if the text is one that [`show`] runs.
pub fn command_to_show(text: &str) -> Option<(&str, &str)> {
    entry::command(text).filter(|(name, _)| matches!(*name, "vars" | "plot" | "hist"))
}

/// Runs `:vars`, `:plot` or `:hist`, which `-e` may give too.
pub fn show(
    (name, rest): (&str, &str),
    hoc: &mut Interpreter,
    console: &mut Console,
    size: (usize, usize),
) -> Result<(), Error> {
    let shown = match name {
        "vars" => Ok(hoc.describe_table()? + &list_user_names(hoc, |name| !is_column(name))),
        "plot" => plot::plot(rest, hoc, size, console.paint()),
        _ => plot::histogram(rest, hoc, size, console.paint()),
    };
    console.end_line();
    match shown {
        Ok(text) => console.print(&text),
        Err(plot::PlotError::Error(error)) => return Err(error),
        Err(plot::PlotError::Usage(message)) => {
            console.has_failed = true;
            console.print_error(message);
        }
    }
    Ok(())
}

/// A line for each of the user's variables, arrays and routines that is wanted.
fn list_user_names(hoc: &Interpreter, is_wanted: fn(&Name) -> bool) -> String {
    let is_users =
        |name: &Name| matches!(name.kind, NameKind::Variable | NameKind::Array | NameKind::Routine);
    let names = hoc.names().into_iter().filter(|name| is_users(name) && is_wanted(name));
    names.map(|name| name.synopsis + "\n").collect()
}

/// Whether a name is a table's column. Only its synopsis tells that from another array.
fn is_column(name: &Name) -> bool {
    name.kind == NameKind::Array && name.synopsis.starts_with(&format!("{}[]:", name.name))
}

/// Reads a path as one would give it to a shell: perhaps quoted, with `\ ` for a space or `~` for
/// home.
fn path(text: &str) -> PathBuf {
    let text = text.trim_matches(['"', '\'']).replace("\\ ", " ");
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}
