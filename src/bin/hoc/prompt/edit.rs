//! `:edit NAME`, which opens a routine in the user's text editor and then defines it again.

use super::Prompt;
use super::editor::entry::is_name;
use crate::style::printable;
use hoc::{Ending, ErrorKind, Input, NameKind, View};
use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// For each routine whose last edit had errors, the file that keeps that text.
pub type Drafts = HashMap<String, PathBuf>;

impl Prompt<'_> {
    pub(super) fn edit(&mut self, name: &str) -> Ending {
        let mut names = self.hoc.names().into_iter().filter(|known| known.name == name);
        let text = match names.find(|known| known.kind == NameKind::Routine) {
            Some(routine) => routine.source + "\n",
            None if is_name(name) => {
                format!("func {name}(x) {{\n    return x\n}}\n")
            }
            None => {
                self.console.print_error("write `:edit NAME`, with the name of a routine");
                return Ending::Finished;
            }
        };
        let draft = self.drafts.remove(name).filter(|path| path.exists());
        let path = match draft.map_or_else(|| new_file(name, &text), Ok) {
            Ok(path) => path,
            Err(error) => {
                self.console.print_error(&format!("cannot make a file to edit: {error}"));
                return Ending::Finished;
            }
        };
        let mut is_valid = true;
        if let Err(why) = open_editor(&path) {
            self.console.print_error(&why);
            is_valid = false;
        }
        self.hoc.interrupter().reset();
        let edited = fs::read(&path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        if edited.as_ref().is_ok_and(|edited| *edited == text) {
            let _ = fs::remove_file(path);
            self.console.print("nothing has changed\n");
            return Ending::Finished;
        } else if is_valid {
            self.hoc.inspect(View::Errors, [Input::file(&path)], |error| {
                if error.kind() != ErrorKind::Warning {
                    is_valid = false;
                    super::report(error, self.console, &self.keyboard, &self.table);
                }
            });
        }
        if !is_valid {
            let place = printable(&path.to_string_lossy());
            self.console
                .print(&format!("your text is kept in {place}; `:edit {name}` opens it again\n"));
            self.drafts.insert(name.to_owned(), path);
            return Ending::Finished;
        }
        self.keyboard.editor().remember(edited.unwrap_or_default().trim_end());
        let file = fs::File::open(&path).map(|file| Input::reader(&format!("<edit {name}>"), file));
        let ending = self.run(file.unwrap_or_else(|_| Input::file(&path)));
        let _ = fs::remove_file(path);
        ending
    }
}

fn new_file(name: &str, text: &str) -> io::Result<PathBuf> {
    let name: String = name.chars().take(40).collect();
    let mut file = tempfile::Builder::new().prefix(&(name + "-")).suffix(".hoc").tempfile()?;
    file.write_all(text.as_bytes())?;
    Ok(file.keep()?.1)
}

/// Runs the editor that VISUAL or EDITOR names. That may include options, so a shell runs it, as
/// git does.
fn open_editor(path: &Path) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .flat_map(env::var)
        .find(|command| !command.trim().is_empty());
    let editor = chosen.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    let status = if cfg!(windows) {
        Command::new("cmd").arg("/C").args(editor.split_whitespace()).arg(path).status()
    } else {
        Command::new("sh").args(["-c", &format!("{editor} \"$1\""), "sh"]).arg(path).status()
    };
    let why = match status {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(error) => error.to_string(),
    };
    Err(format!("`{}` failed ({why}); VISUAL or EDITOR names the editor", printable(&editor)))
}
