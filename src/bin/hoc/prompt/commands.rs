//! The prompt's commands, which start with a colon.

use super::workspace::{self, Workspace};
use super::{LoadedTable, Prompt, help, plot};
use crate::args::DataArgs;
use crate::manual::command_named;
use crate::streams::interruptible_file;
use crate::style::printable;
use crate::{limits, tables};
use clap::Parser;
use hoc::{Ending, Input, NameKind, View};
use std::path::{Path, PathBuf};
use std::time::Instant;

impl Prompt<'_> {
    pub(super) fn command(&mut self, name: &str, rest: &str) -> Ending {
        let size = self.keyboard.editor().size();
        match (name, rest.is_empty()) {
            ("tokens", false) => self.inspect(View::Tokens, rest),
            ("tree", false) => self.inspect(View::Tree, rest),
            ("code", false) => self.inspect(View::Code, rest),
            ("help", _) => match help::page(rest, self.hoc, self.args.options(), size.0) {
                Some(page) => self.console.print(&page),
                None => self.console.print_error(&format!(
                    "nothing is called `{}`, or mentions it; `:help` lists what there is",
                    printable(rest)
                )),
            },
            ("vars", true) => self.list_names(),
            ("load", false) => return self.load(&path(rest)),
            ("save", false) => self.save(&path(rest)),
            ("edit", false) => return self.edit(rest),
            ("reset", true) => return self.reset(),
            ("table", false) => self.load_table(rest),
            ("plot" | "hist", false) => {
                let draw = if name == "plot" { plot::plot } else { plot::histogram };
                let picture = draw(rest, self.hoc, size, self.paint);
                self.console.end_line();
                match picture {
                    Ok(picture) => self.console.print(&picture),
                    Err(plot::PlotError::Error(error)) => self.report(error),
                    Err(plot::PlotError::Usage(message)) => self.console.print_error(message),
                }
            }
            _ => self.console.print_error(&match command_named(name) {
                Some((usage, _)) => format!("write `{usage}`"),
                None => format!("there is no command `:{}`; `:help` lists them", printable(name)),
            }),
        }
        Ending::Finished
    }

    /// `:table FILE`, which the command line's options for data may follow.
    fn load_table(&mut self, request: &str) {
        // A file's name may have spaces, and even a word that starts with `-`.
        let mut ends = request.match_indices(" -").map(|(at, _)| at).chain([request.len()]);
        let end = ends.clone().find(|&end| path(request[..end].trim()).exists()).or(ends.next());
        let (file, flags) = request.split_at(end.unwrap_or_default());
        let words = shlex::split(&format!("table {flags}"));
        let Some(Ok(data)) = words.map(DataArgs::try_parse_from) else {
            return self.console.print_error(
                "after the file, `:table` takes -F, --skip-lines, --header, --comments, --decimal, --date-order and --missing",
            );
        };
        let (path, mut options) = (path(file.trim()), self.args.options());
        data.apply(&mut options);
        let (name, command) = (path.to_string_lossy().into_owned(), format!(":table {request}"));
        self.table = Some(LoadedTable { name, command });
        options.threads = limits::thread_count();
        let file = tables::with_progress(&path, Instant::now())
            .unwrap_or_else(|| interruptible_file(&path, self.hoc.interrupter()));
        match self.hoc.load_tables([file], &options, None) {
            Ok(()) => self.list_names(),
            Err(error) => self.report(error),
        }
    }

    fn list_names(&mut self) {
        let own = self.hoc.names().into_iter().filter(|name| name.kind < NameKind::Constant);
        self.console.print(&own.map(|name| name.synopsis + "\n").collect::<String>());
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
        let workspace = Workspace::of(self.hoc, &options);
        match workspace
            .program(&options)
            .and_then(|program| workspace::write(path, &program, replaces))
        {
            Ok(()) => self.console.print(&format!("saved {workspace} in {name}\n")),
            Err(error) => return self.console.print_error(&format!("cannot save {name}: {error}")),
        }
        if !left_out.is_empty() {
            let columns = left_out.join(", ");
            self.console.print(&format!("left out, as columns that are not numbers: {columns}\n"));
        }
    }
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
