//! Editing an entry of several lines.
//!
//! rustyline has no second prompt, so each later line starts with a margin that is part of its
//! buffer, and is drawn as one. The keys here step over margins, and indent. Only a completion can
//! rewrite that buffer freely, so a key leaves a [`Entry`] for the completer and asks for one.

use super::entry;
use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub const SECOND_PROMPT: &str = "...> ";
/// One column of a margin. It is a private-use character, which no keyboard has.
pub const MARGIN: char = '\u{f000}';
const INDENT: &str = "    ";
/// A key that follows Enter this soon was pasted.
const PASTED: Duration = Duration::from_millis(10);

/// An entry without its margins.
pub struct Entry {
    pub text: String,
    pub cursor: usize,
}

pub fn with_margins(text: &str) -> String {
    text.replace('\n', &format!("\n{}", MARGIN.to_string().repeat(SECOND_PROMPT.len())))
}

pub fn without_margins(buffer: &str) -> String {
    buffer.replace(MARGIN, "")
}

impl Entry {
    pub fn of(buffer: &str, cursor: usize) -> Self {
        Self { text: without_margins(buffer), cursor: without_margins(&buffer[..cursor]).len() }
    }

    pub fn before(&self) -> &str {
        &self.text[..self.cursor]
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind('\n').map_or(0, |newline| newline + 1)
    }

    fn indentation(&self, at: usize) -> &str {
        let line = &self.text[self.line_start(at)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// With the cursor after what is new.
    fn replaced(&self, old: Range<usize>, new: &str) -> Self {
        let text = [&self.text[..old.start], new, &self.text[old.end..]].concat();
        Self { text, cursor: old.start + new.len() }
    }

    /// The new line is a step further in than that of the innermost open bracket.
    fn with_new_line(&self) -> Self {
        let indentation = match entry::open_brackets(self.before()).last() {
            // Blanks could become part of a string.
            _ if self.before().ends_with('\\') => String::new(),
            Some(&open) => self.indentation(open).to_owned() + INDENT,
            None => String::new(),
        };
        self.replaced(self.cursor..self.cursor, &format!("\n{indentation}"))
    }
}

#[derive(Default)]
pub struct KeyState {
    /// What the buffer is to become.
    pub wanted: Option<Entry>,
    /// Enter takes any line as it is.
    pub is_plain: bool,
    indented_at: Option<Instant>,
    is_searching: bool,
}

#[derive(Clone, Default)]
pub struct Keys(Arc<Mutex<KeyState>>);

impl Keys {
    pub fn state(&self) -> MutexGuard<'_, KeyState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, at: &EventContext) -> Option<Cmd> {
        let (KeyEvent(code, modifiers), mut state) = (*event.get(0)?, self.state());
        let is_pasted = state.indented_at.take().is_some_and(|time| time.elapsed() < PASTED);
        let was_searching = state.is_searching;
        state.wanted = None;
        state.is_searching = match (code, modifiers) {
            (KeyCode::Char('R' | 'S'), Modifiers::CTRL) => true,
            (KeyCode::Char('H'), Modifiers::CTRL) => was_searching,
            (KeyCode::Char(_) | KeyCode::Backspace, Modifiers::NONE) => was_searching,
            _ => false,
        };
        let key = match (code, modifiers) {
            // A search takes its own keys, and Enter runs what it found.
            _ if state.is_plain || was_searching => return None,
            (KeyCode::Char('J' | 'M'), Modifiers::CTRL) => KeyCode::Enter,
            (KeyCode::Char('A'), Modifiers::CTRL) => KeyCode::Home,
            (KeyCode::Char('B'), Modifiers::CTRL) => KeyCode::Left,
            (KeyCode::Char('F'), Modifiers::CTRL) => KeyCode::Right,
            (KeyCode::Char('H'), Modifiers::CTRL) => KeyCode::Backspace,
            _ => code,
        };
        let it = Entry::of(at.line(), at.pos());
        let (cursor, start) = (it.cursor, it.line_start(it.cursor));
        let (lead, after) = (&it.text[start..cursor], &it.text[cursor..]);
        let is_in_indentation = start > 0 && lead.trim_ascii().is_empty();
        let control = |letter| (key, modifiers) == (KeyCode::Char(letter), Modifiers::CTRL);

        state.wanted = Some(match key {
            KeyCode::Enter => {
                if after.contains('\n') == (modifiers == Modifiers::ALT)
                    && entry::are_complete(&it.text)
                {
                    return Some(Cmd::AcceptLine);
                }
                state.indented_at = Some(Instant::now());
                it.with_new_line()
            }
            _ if control('D') && after.is_empty() && start > 0 => return Some(Cmd::AcceptLine),
            _ if after.starts_with('\n')
                && (key == KeyCode::Delete || control('D') || control('K')) =>
            {
                it.replaced(cursor..cursor + 1 + it.indentation(cursor + 1).len(), "")
            }
            KeyCode::Right if after.starts_with('\n') => Entry { cursor: cursor + 1, ..it },
            // The rest is for the later lines.
            _ if start == 0 => return None,
            KeyCode::Home => Entry { cursor: start, ..it },
            KeyCode::Left if lead.is_empty() => Entry { cursor: cursor - 1, ..it },
            KeyCode::Backspace if is_in_indentation => {
                let step = if lead.ends_with(INDENT) { INDENT.len() } else { 1 };
                it.replaced(cursor - step..cursor, "")
            }
            _ if control('U') || (control('W') && is_in_indentation) => {
                it.replaced(start..cursor, "")
            }
            // A pasted line brings its own indentation.
            KeyCode::Char(' ') if is_pasted => it.replaced(start..cursor, " "),
            KeyCode::Tab if is_pasted => it.replaced(start..cursor, "\t"),
            KeyCode::Tab if is_in_indentation && !lead.ends_with('\t') => {
                it.replaced(cursor..cursor, INDENT)
            }
            KeyCode::Char(close @ (')' | ']' | '}')) if is_in_indentation => {
                let open = *entry::open_brackets(it.before()).last()?;
                it.replaced(start..cursor, &format!("{}{close}", it.indentation(open)))
            }
            _ => return None,
        });
        Some(Cmd::Complete)
    }
}
