//! The interactive prompt (the REPL): reads an entry, runs it, and goes on after any error.

mod commands;
mod edit;
mod editor;
mod help;
mod keyboard;
mod offer;
mod plot;
mod workspace;

pub use commands::{command_to_show, show};

use crate::args::Args;
use crate::console::Console;
use crate::streams::{Interruptible, interruptible_file};
use crate::style::DIM;
use editor::{Editor, entry};
use etcetera::BaseStrategy;
use hoc::{Ending, Error, ErrorKind, Input, Interpreter, Interrupter};
use keyboard::Keyboard;
use rustyline::error::ReadlineError;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use workspace::Workspace;

const INPUT_NAME: &str = "<stdin>";
const BANNER: &str =
    concat!("hoc ", env!("CARGO_PKG_VERSION"), ". Type :help for help, Ctrl-D to leave.\n");

/// From now on Ctrl-C stops this interpreter's program, not the process.
pub fn catch_interrupts(hoc: &mut Interpreter) {
    static TARGET: Mutex<Option<Interrupter>> = Mutex::new(None);
    let target = || TARGET.lock().unwrap_or_else(PoisonError::into_inner);
    if target().replace(hoc.interrupter()).is_none() {
        // Without the handler Ctrl-C ends hoc, which is no reason not to start.
        let _ = ctrlc::set_handler(move || {
            if let Some(interrupter) = &*target() {
                interrupter.interrupt();
            }
        });
    }
    hoc.set_input(Interruptible(std::io::stdin(), hoc.interrupter()));
}

struct Prompt<'a> {
    hoc: &'a mut Interpreter,
    console: &'a mut Console,
    args: &'a Args,
    keyboard: Keyboard,
    drafts: edit::Drafts,
    line_number: usize,
    table: Option<LoadedTable>,
}

/// The last `:table` command, for help that says how to repeat it with another option.
struct LoadedTable {
    /// The name that errors give the file.
    name: String,
    command: String,
}

pub fn run_prompt(hoc: &mut Interpreter, console: &mut Console, args: &Args) -> Ending {
    // Mistakes at the prompt do not count toward the exit status.
    let had_failed = console.has_failed;
    let warn = std::mem::take(&mut console.warn);
    console.end_line();
    console.print(BANNER);
    let editor = Editor::open(console.output.clone(), console.paint(), hoc.interrupter());
    let ending = editor.and_then(|editor| {
        let mut prompt = Prompt {
            hoc,
            console,
            args,
            keyboard: Keyboard::new(editor),
            drafts: edit::Drafts::default(),
            line_number: 1,
            table: None,
        };
        prompt.run_entries()
    });
    hoc.set_remarks(None);
    // This also takes `read` from the line editor, and gives it standard input again.
    catch_interrupts(hoc);
    console.end_line();
    console.has_failed = had_failed || ending.is_err();
    console.warn = warn;
    ending.unwrap_or_else(|error| {
        console.print_error(&format!("cannot read from the terminal: {error}"));
        Ending::Finished
    })
}

impl Prompt<'_> {
    fn run_entries(&mut self) -> rustyline::Result<Ending> {
        let mut ending = self.start();
        while ending == Ending::Finished {
            self.console.end_line();
            self.hoc.interrupter().reset();
            let entry = match self.keyboard.editor().entry(|| self.hoc.names()) {
                Ok(entry) => entry,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    self.console.print_error("the terminal sent text that is not UTF-8");
                    continue;
                }
                Err(error) => return Err(error),
            };
            self.hoc.set_input(self.keyboard.data());
            let command = match entry.trim() {
                // These need no colon, unless there is a variable of that name.
                word @ ("quit" | "exit" | "help") if self.hoc.get(word).is_none() => {
                    Some((word, ""))
                }
                text => entry::command(text),
            };
            ending = match command {
                Some(("quit" | "exit" | "q", "")) => break,
                Some((name, rest)) => self.command(name, rest),
                None => self.run_entry(&entry),
            };
        }
        Ok(ending)
    }

    /// Runs an entry that is no command. If its error has a fix, the editor offers the corrected entry.
    fn run_entry(&mut self, entry: &str) -> Ending {
        let (program, first_line) = (entry::program(entry), self.line_number);
        self.line_number += entry.lines().count();
        self.hoc.run_inputs([Input::typed(INPUT_NAME, first_line, program.clone())], |error| {
            if let Some(corrected) = offer::corrected(&program, first_line, &error) {
                self.keyboard.editor().offer.get_or_insert(corrected);
            }
            report(error, self.console, &self.keyboard, &self.table)
        })
    }

    /// Runs the start-up file. What the command line has defined is then defined again, so that it
    /// wins.
    fn start(&mut self) -> Ending {
        let mut ending = Ending::Finished;
        if let Some(path) = start_up_file() {
            let options = self.args.options();
            let earlier = Workspace::of(self.hoc, &options);
            self.hoc.set_input(self.keyboard.data());
            ending = self.load(&path);
            let digits = options.precision.map(|digits| format!("PREC = {digits}\n"));
            let changes = earlier.definitions_not_in(&Workspace::of(self.hoc, &options));
            self.run(Input::code("<command line>", digits.unwrap_or_default() + &changes));
        }
        let paint = self.console.paint();
        self.hoc.set_remarks(Some(Box::new(move |full| paint.on(DIM, &format!("  ({full})")))));
        ending
    }

    fn reset(&mut self) -> Ending {
        *self.hoc = self.console.interpreter(self.args);
        catch_interrupts(self.hoc);
        self.keyboard.editor().interrupter = self.hoc.interrupter();
        self.line_number = 1;
        self.start()
    }

    fn load(&mut self, path: &Path) -> Ending {
        self.run(interruptible_file(path, self.hoc.interrupter()))
    }

    fn run(&mut self, input: Input) -> Ending {
        self.hoc
            .run_inputs([input], |error| report(error, self.console, &self.keyboard, &self.table))
    }

    fn report(&mut self, error: Error) {
        report(error, self.console, &self.keyboard, &self.table);
    }
}

fn report(error: Error, console: &mut Console, keyboard: &Keyboard, table: &Option<LoadedTable>) {
    if error.kind() == ErrorKind::Interrupted {
        // Drop what was typed ahead, as a terminal does when Ctrl-C is pressed.
        keyboard.editor().drop_pending();
    }
    let file = error.location().map(|place| place.file);
    let table = table.as_ref().filter(|table| file.as_ref() == Some(&table.name));
    let command = table.map(|table| &*table.command);
    console
        .report_worded(&error.with_wording(|setting| crate::wording::for_prompt(setting, command)));
}

fn start_up_file() -> Option<PathBuf> {
    match std::env::var_os("HOC_INIT") {
        Some(path) if path.is_empty() => None,
        Some(path) => Some(path.into()),
        None => {
            let path = etcetera::choose_base_strategy().ok()?.config_dir().join("hoc/init.hoc");
            path.exists().then_some(path)
        }
    }
}
