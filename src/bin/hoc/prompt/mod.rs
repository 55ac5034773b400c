//! The prompt: reads an entry, runs it, and goes on whatever happens.

mod commands;
mod editor;
mod plot;

use crate::console::{Console, tell};
use crate::streams::{Interruptible, make_terminal_blocking};
use crate::style;
use editor::helper::{self as editing, Editing};
use editor::history::{self, History};
use hoc::{Ending, Input, Interpreter};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};
use std::io::{BufRead, BufReader};

const BANNER: &str =
    concat!("hoc ", env!("CARGO_PKG_VERSION"), ". Type :help for help, Ctrl-D to leave.\n");
const PROMPT: &str = "hoc> ";

/// From now on Ctrl-C stops the running program, not the process.
pub fn catch_interrupts(hoc: &mut Interpreter) {
    let interrupter = hoc.interrupter();
    // Without the handler Ctrl-C ends hoc, which is no reason not to start.
    let _ = ctrlc::set_handler(move || interrupter.interrupt());
    hoc.set_input(Interruptible(std::io::stdin(), hoc.interrupter()));
}

pub fn converse(hoc: &mut Interpreter, console: &mut Console) -> Ending {
    // Mistakes at the prompt do not count toward the exit status.
    let (had_failed, warn) = (console.has_failed, std::mem::take(&mut console.warn));
    let ending = entries(hoc, console);
    (console.has_failed, console.warn) = (had_failed || ending.is_err(), warn);
    ending.unwrap_or_else(|error| {
        console.complain(&format!("cannot read from the terminal: {error}"));
        Ending::Finished
    })
}

fn entries(hoc: &mut Interpreter, console: &mut Console) -> rustyline::Result<Ending> {
    let config = Config::builder()
        .max_history_size(history::MOST_ENTRIES)?
        .completion_type(CompletionType::List)
        .color_mode(if console.color.is_on(true) {
            ColorMode::Forced
        } else {
            ColorMode::Disabled
        });
    let mut editor: Editor<Editing, DefaultHistory> = Editor::with_config(config.build())?;
    console.end_line();
    console.print(BANNER);
    let mut history = History::locate();
    match history.as_ref().map_or(Ok(Vec::new()), History::entries) {
        Ok(entries) => entries.into_iter().for_each(|entry| _ = editor.add_history_entry(entry)),
        Err(error) => give_up(&mut history, &error),
    }

    let mut line_number = 1;
    loop {
        console.end_line();
        make_terminal_blocking();
        editor.set_helper(Some(Editing::new(hoc)));
        let entry = if style::is_dumb() { unedited(hoc, console) } else { editor.readline(PROMPT) };
        let entry = match entry {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Ending::Finished),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console.complain("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(error),
        };
        if editor.add_history_entry(entry.trim_end())?
            && let Some(Err(error)) = history.as_ref().map(|kept| kept.record(entry.trim_end()))
        {
            give_up(&mut history, &error);
        }
        hoc.interrupter().reset();
        // An end of the data, or a slip in typing it, lasts only for one entry.
        hoc.set_input(Interruptible(std::io::stdin(), hoc.interrupter()));

        let word = entry.trim();
        let is_bare_command = matches!(word, "quit" | "exit" | "help") && hoc.get(word).is_none();
        let command = if is_bare_command { Some(word) } else { word.strip_prefix(':') };
        let ending = if let Some("quit" | "exit" | "q") = command {
            return Ok(Ending::Finished);
        } else if let Some(command) = command {
            let columns = editor.dimensions().map_or(80, |(columns, _)| columns.into());
            commands::run(command, hoc, console, columns)
        } else {
            let input = Input::typed("<stdin>", line_number, entry.as_str());
            line_number += entry.lines().count();
            hoc.run_inputs([input], |error| console.report(&error))
        };
        if ending != Ending::Finished {
            console.end_line();
            return Ok(ending);
        }
    }
}

/// An entry from a dumb terminal. The editor's own way of reading one does not heed Ctrl-C.
fn unedited(hoc: &Interpreter, console: &mut Console) -> rustyline::Result<String> {
    console.prompt(PROMPT);
    hoc.interrupter().reset();
    // A byte at a time, so that what is typed ahead stays for `read`.
    let mut keys = BufReader::with_capacity(1, Interruptible(std::io::stdin(), hoc.interrupter()));
    let mut entry = String::new();
    while keys.read_line(&mut entry)? > 0 && !hoc.interrupter().is_pending() {
        let lines = entry.strip_suffix('\n').unwrap_or(&entry);
        if editing::is_whole(lines) {
            return Ok(lines.to_owned());
        }
    }
    console.print("\n");
    Err(if hoc.interrupter().is_pending() {
        ReadlineError::Interrupted
    } else {
        ReadlineError::Eof
    })
}

/// Says once that no history is kept.
fn give_up(history: &mut Option<History>, why: &std::io::Error) {
    if let Some(History { path }) = history.take() {
        tell(&format!("warning: no history is kept in {path:?}: {why}\n"));
    }
}
