//! What the line editor needs to know of hoc: completions, colours, and when an entry is whole.

use crate::manual::KEYWORDS;
use crate::prompt::commands::COMMANDS;
use hoc::syntax::{self, Class};
use hoc::{Interpreter, NameKind};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper, Result};
use std::borrow::Cow;

pub struct Editing {
    /// Each word, and the bracket that follows it.
    words: Vec<(String, &'static str)>,
}

impl Editing {
    pub fn new(hoc: &Interpreter) -> Self {
        let names = hoc.names().into_iter().map(|name| match name.kind {
            NameKind::Routine | NameKind::Builtin => (name.name, "("),
            NameKind::Array => (name.name, "["),
            _ => (name.name, ""),
        });
        let mut words: Vec<_> =
            KEYWORDS.iter().map(|row| (row.0.to_owned(), "")).chain(names).collect();
        words.sort();
        Self { words }
    }
}

/// How much of an entry is a command's name, not code.
fn command_length(entry: &str) -> usize {
    if entry.starts_with(':') { entry.find(char::is_whitespace).unwrap_or(entry.len()) } else { 0 }
}

impl Completer for Editing {
    type Candidate = Pair;

    fn complete(&self, entry: &str, at: usize, context: &Context) -> Result<(usize, Vec<Pair>)> {
        let before = &entry[..at];
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let (lead, prefix) = before.split_at(start);
        let pair = |text: String| Pair { display: text.clone(), replacement: text };
        let candidates = if before.starts_with(":load ") {
            return FilenameCompleter::new().complete(entry, at, context);
        } else if lead == ":" {
            let names = COMMANDS.iter().filter_map(|(usage, _)| usage[1..].split(' ').next());
            names
                .filter(|name| name.starts_with(prefix))
                .map(|name| pair(format!("{name} ")))
                .collect()
        } else if prefix.is_empty() || prefix.starts_with(char::is_numeric) {
            // With nothing to complete, a tab is a tab, as in an indented program.
            return Ok((at, vec![pair("\t".to_owned())]));
        } else {
            let wants_bracket = !lead.starts_with(":help") && !entry[at..].starts_with(['(', '[']);
            let words = self.words.iter().filter(|(word, _)| word.starts_with(prefix));
            words
                .map(|(word, bracket)| {
                    pair(word.clone() + if wants_bracket { bracket } else { "" })
                })
                .collect()
        };
        Ok((start, candidates))
    }
}

impl Highlighter for Editing {
    fn highlight<'l>(&self, entry: &'l str, _at: usize) -> Cow<'l, str> {
        if entry.starts_with(":load") {
            return entry.into();
        }
        let (command, code) = entry.split_at(command_length(entry));
        let (mut painted, mut done) = (command.to_owned(), 0);
        for (bytes, class) in syntax::tokens(code) {
            let color = match class {
                Class::Keyword => "1;35",
                Class::Number => "36",
                Class::String => "32",
                Class::Comment => "2",
                Class::Invalid => "31",
                _ => continue,
            };
            painted += &format!(
                "{}\x1b[{color}m{}\x1b[0m",
                &code[done..bytes.start],
                &code[bytes.clone()]
            );
            done = bytes.end;
        }
        (painted + &code[done..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, _entry: &str, _at: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

pub fn is_whole(entry: &str) -> bool {
    entry.starts_with(":help") || entry.starts_with(":load") || syntax::is_complete(entry)
}

impl Validator for Editing {
    fn validate(&self, context: &mut ValidationContext) -> Result<ValidationResult> {
        let is_whole = is_whole(context.input());
        Ok(if is_whole { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

/// Stands on the empty line of an unfinished entry, where the editor has no second prompt.
pub struct Unfinished;

impl Hint for Unfinished {
    fn display(&self) -> &str {
        "... (finish the entry, or drop it with Ctrl-C)"
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Editing {
    type Hint = Unfinished;

    fn hint(&self, entry: &str, at: usize, _context: &Context) -> Option<Unfinished> {
        let lines = entry.strip_suffix('\n').filter(|_| at == entry.len())?;
        (!syntax::is_complete(lines)).then_some(Unfinished)
    }
}

impl Helper for Editing {}
