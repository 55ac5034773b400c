//! The prompt's commands, which start with a colon.

use super::plot;
use crate::console::Console;
use crate::manual::{KEYWORDS, OPERATORS, by_subject};
use crate::streams::interruptible_file;
use hoc::{Ending, Input, Interpreter, NameKind, View};
use std::path::PathBuf;

pub const COMMANDS: &[(&str, &str)] = &[
    (":help [NAME]", "this page, or what a name means"),
    (":vars", "your variables, arrays and routines"),
    (":load FILE", "runs a file"),
    (":table FILE", "loads a table, whose columns are arrays"),
    (":plot EXPR, FROM, TO", "draws an expression in x"),
    (":tokens CODE", "what the lexer makes of a line"),
    (":tree CODE", "the grammar rules that it matches"),
    (":code CODE", "the instructions that it becomes"),
    (":quit", "leaves, as do quit, exit and Ctrl-D"),
];

/// Runs what was typed after the colon, on a terminal that is `columns` wide.
pub fn run(command: &str, hoc: &mut Interpreter, console: &mut Console, columns: usize) -> Ending {
    let (name, rest) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
    let rest = rest.trim();
    let mut inspect =
        |view| hoc.inspect(view, [Input::code("<stdin>", rest)], |error| console.report(&error));
    match (name, rest.is_empty()) {
        ("tokens", false) => inspect(View::Tokens),
        ("tree", false) => inspect(View::Tree),
        ("code", false) => inspect(View::Code),
        ("help", true) => console.print(&overview(hoc, columns)),
        ("help", false) => match help(rest, hoc) {
            Some(help) => console.print(&help),
            None => console.complain(&format!(
                "nothing is called `{}`; `:help` lists what there is",
                rest.escape_debug()
            )),
        },
        ("vars", true) => {
            let own = hoc.names().into_iter().filter(|name| name.kind < NameKind::Constant);
            console.print(&own.map(|name| name.synopsis + "\n").collect::<String>());
        }
        ("load", false) => {
            let file = interruptible_file(&path(rest), hoc.interrupter());
            return hoc.run_inputs([file], |error| console.report(&error));
        }
        ("table", false) => {
            match hoc.load_table(interruptible_file(&path(rest), hoc.interrupter())) {
                Ok(()) => return run("vars", hoc, console, columns),
                Err(error) => console.report(&error),
            }
        }
        ("plot", false) => match plot::draw(rest, hoc, columns) {
            Ok(picture) => {
                console.end_line();
                console.print(&picture);
            }
            Err(plot::Failure::Error(error)) => console.report(&error),
            Err(plot::Failure::Usage(message)) => console.complain(message),
        },
        _ => match command_named(name) {
            Some((usage, _)) => console.complain(&format!("write `{usage}`")),
            None => console.complain(&format!(
                "there is no command `:{}`; `:help` lists them",
                name.escape_debug()
            )),
        },
    }
    Ending::Finished
}

fn command_named(name: &str) -> Option<&'static (&'static str, &'static str)> {
    COMMANDS.iter().find(|(usage, _)| usage[1..].split(' ').next() == Some(name))
}

/// A path as one would give it to a shell: perhaps quoted, with `\ ` for a space or `~` for home.
fn path(text: &str) -> PathBuf {
    let text = text.trim_matches(['"', '\'']).replace("\\ ", " ");
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

fn row(term: &str, meaning: &str) -> String {
    format!("  {term:<26} {meaning}").trim_end().to_owned() + "\n"
}

fn overview(hoc: &Interpreter, columns: usize) -> String {
    let mut page =
        "Type an expression to see its value. `_` is the last result; PREC sets the digits.\n\
         An array is a[] = [1, 2, 3], a[0] and mean(a[]). `@` passes a routine: root(@cos, 0, 2).\n\n"
            .to_owned();
    page.extend(COMMANDS.iter().map(|(usage, about)| row(usage, about)));
    page += &format!("\nOperators, tightest first:\n  {OPERATORS}\n");
    let names = hoc.names();
    let keywords = ("Keywords", KEYWORDS.iter().map(|row| row.0).collect::<Vec<_>>());
    let subjects = by_subject(&names)
        .map(|(subject, names)| (subject, names.iter().map(|name| &*name.name).collect()));
    for (title, words) in [keywords].into_iter().chain(subjects) {
        let mut line = format!("{title}:");
        for word in words {
            if line.len() + 1 + word.len() >= columns.min(80) {
                page += &(std::mem::replace(&mut line, " ".to_owned()) + "\n");
            }
            line += &format!(" {word}");
        }
        page += &(line + "\n");
    }
    page
}

fn help(word: &str, hoc: &Interpreter) -> Option<String> {
    let word = word.trim_start_matches(':').trim_end_matches(['(', ')']);
    let keyword =
        KEYWORDS.iter().filter(|row| row.0 == word).map(|&(_, usage, about)| row(usage, about));
    let command = command_named(word).map(|(usage, about)| row(usage, about));
    let names =
        hoc.names().into_iter().filter(|name| name.name == word).map(|name| match name.kind {
            NameKind::Routine => name.about + "\n",
            _ => row(&name.synopsis, &name.about),
        });
    Some(keyword.chain(names).chain(command).collect::<String>()).filter(|help| !help.is_empty())
}
