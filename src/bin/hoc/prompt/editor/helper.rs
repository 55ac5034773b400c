//! rustyline's helper, which supplies the line editor with completions, colours and hints.

use super::entry;
use super::keys::{Entry, Keys, MARGIN, Mode, SECOND_PROMPT, with_margins};
use crate::manual::{COMMANDS, command_name, keywords};
use crate::style::{DIM, Paint, printable};
use hoc::syntax::{self, Class};
use hoc::{Name, NameKind};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::line_buffer::LineBuffer;
use rustyline::validate::Validator;
use rustyline::{Changeset, Context, Result};
use std::borrow::Cow;
use std::cell::Cell;

/// The terminal's code for a pair of matching brackets: bold and reversed.
const MATCHED: &str = "1;7";

pub struct Helper {
    pub names: Vec<Name>,
    /// The height of the terminal.
    pub rows: usize,
    pub keys: Keys,
    pub paint: Paint,
    /// Set when the entry is drawn for the last time, and so must show no matching brackets.
    pub is_final: Cell<bool>,
}

fn takes_file(entry: &str) -> bool {
    matches!(entry::command(entry), Some(("load" | "save" | "table", _)))
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..]
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, entry: &str, at: usize, context: &Context) -> Result<(usize, Vec<Pair>)> {
        let prefix = last_word(&entry[..at]);
        let lead = &entry[..at - prefix.len()];
        let pair = |text: String| Pair { display: text.clone(), replacement: text };
        let mut words: Vec<String> = if self.keys.state().wanted.is_some() {
            // `keys.rs` wants to rewrite the buffer. Any one candidate makes rustyline call
            // `update`.
            return Ok((at, vec![pair("a key's own edit".to_owned())]));
        } else if takes_file(entry) && lead.contains(' ') {
            let (start, mut files) = FilenameCompleter::new().complete(entry, at, context)?;
            // The editor would send a name's control characters straight to the terminal.
            files.retain(|file| printable(&file.replacement) == file.replacement);
            return Ok((start, files));
        } else if lead == ":" {
            COMMANDS.iter().map(|(usage, _)| format!("{} ", command_name(usage))).collect()
        } else if prefix.is_empty() || prefix.starts_with(char::is_numeric) {
            // With nothing to complete, a tab is a tab, as in an indented program.
            vec![format!("{prefix}\t")]
        } else {
            let is_bare = matches!(entry::command(lead), Some(("help" | "edit", _)))
                || lead.ends_with('@')
                || entry[at..].starts_with(['(', '[']);
            let names = self.names.iter().map(|name| match name.kind {
                NameKind::Routine | NameKind::Builtin if !is_bare => format!("{}(", name.name),
                NameKind::Array if !is_bare => format!("{}[", name.name),
                _ => name.name.clone(),
            });
            keywords().iter().map(|row| row.0.to_owned()).chain(names).collect()
        };
        words.retain(|word| word.starts_with(prefix));
        words.sort();
        words.dedup();
        Ok((lead.len(), words.into_iter().map(pair).collect()))
    }

    fn update(&self, buffer: &mut LineBuffer, start: usize, word: &str, changes: &mut Changeset) {
        match self.keys.state().wanted.take() {
            Some(entry) => buffer.update(
                &with_margins(&entry.text),
                with_margins(entry.before()).len(),
                changes,
            ),
            None => buffer.replace(start..buffer.pos(), word, changes),
        }
    }
}

impl Helper {
    fn coloured(&self, Entry { text, cursor }: &Entry) -> String {
        // A command's name and a file's name are not code, and get no colour.
        let start = if takes_file(text) {
            text.len()
        } else if entry::command(text).is_some() {
            text.find(char::is_whitespace).unwrap_or(0)
        } else {
            0
        };
        let pair = if self.is_final.get() { None } else { entry::pair_at(text, *cursor) };
        let (mut painted, mut done) = (String::new(), 0);
        for (bytes, class) in syntax::tokens(&text[start..]) {
            let bytes = start + bytes.start..start + bytes.end;
            let style = match class {
                _ if pair.is_some_and(|pair| pair.contains(&bytes.start)) => MATCHED,
                Class::Keyword => "1;35",
                Class::Number => "36",
                Class::String => "32",
                Class::Comment => DIM,
                Class::Invalid => "31",
                _ => continue,
            };
            painted += &text[done..bytes.start];
            painted += &self.paint.on(style, &text[bytes.clone()]);
            done = bytes.end;
        }
        painted + &text[done..]
    }

    /// The usage of the innermost call that is being typed.
    fn usage(&self, before: &str) -> Option<String> {
        entry::open_brackets(before).into_iter().rev().find_map(|open| {
            if !before[open..].starts_with('(') {
                return None;
            }
            let callee = last_word(before[..open].trim_end());
            let is_callee = |name: &&Name| {
                name.name == callee && matches!(name.kind, NameKind::Routine | NameKind::Builtin)
            };
            let name = self.names.iter().find(is_callee)?;
            Some(match name.kind {
                NameKind::Builtin => format!("{}: {}", name.synopsis, name.about),
                _ => name.synopsis.clone(),
            })
        })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, buffer: &'l str, at: usize) -> Cow<'l, str> {
        let painted = self.coloured(&Entry::of(buffer, at));
        let lines = buffer.split('\n').zip(painted.split('\n')).map(|(raw, painted)| {
            // The margin is drawn with as many columns as it has in the buffer, even if some were
            // deleted.
            let width = raw.matches(MARGIN).count();
            format!("{SECOND_PROMPT:width$.width$}{painted}")
        });
        lines.collect::<Vec<_>>().join("\n").into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.paint.on(DIM, hint).into()
    }

    fn highlight_char(&self, _buffer: &str, _at: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        !self.is_final.get()
    }
}

/// A hint after the entry. rustyline only shows it, and does not take it as a completion.
pub struct HintLine(String);

impl Hint for HintLine {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = HintLine;

    fn hint(&self, buffer: &str, at: usize, context: &Context) -> Option<HintLine> {
        if let Some(offer) = &self.keys.state().offer {
            let lines = Vec::from_iter(offer.lines().map(printable));
            let shown = lines.join(&format!("\n{SECOND_PROMPT}"));
            return Some(HintLine(format!("{shown}\n     Tab takes this")));
        }
        let typed = Entry::of(buffer, at);
        let is_recalled = context.history_index() < context.history().len();
        let hint = match typed.text.rsplit_once('\n') {
            _ if self.keys.state().mode == Mode::Plain => return None,
            _ if let Some(usage) = self.usage(typed.before()) => usage,
            Some((earlier, _)) if is_recalled && earlier.lines().count() + 2 > self.rows => {
                "this is taller than the screen; `:edit NAME` opens a routine in your editor".into()
            }
            Some(_) if is_recalled => {
                "on an earlier line, Enter adds a line and Alt-Enter runs".into()
            }
            Some((_, last))
                if last.trim().is_empty() && !entry::are_complete(typed.text.trim_end()) =>
            {
                "Ctrl-C drops this entry; Ctrl-D shows what it lacks".into()
            }
            _ => return None,
        };
        Some(HintLine(format!("\n     {hint}")))
    }
}

impl Validator for Helper {}

impl rustyline::Helper for Helper {}
