//! The keys for editing an entry of several lines.
//!
//! rustyline has no second prompt. So each later line starts with a *margin*: some characters in
//! its buffer that are drawn as that prompt. The keys here step over margins, and indent. Only a
//! completion can rewrite the buffer freely, so a key leaves the new [`Entry`] for the completer in
//! `helper.rs`, and asks rustyline to complete.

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
/// A key that follows another this soon is taken to have been pasted.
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

    /// The entry with a range replaced, and the cursor after the new text.
    fn replaced(&self, old: Range<usize>, new: &str) -> Self {
        let text = [&self.text[..old.start], new, &self.text[old.end..]].concat();
        Self { text, cursor: old.start + new.len() }
    }

    /// The entry with a new line, indented one step more than the line of the innermost open
    /// bracket.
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

/// What the editor is reading.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    /// An entry, which may take several lines.
    #[default]
    Entry,
    /// A line of data or an answer, which Enter accepts as it is.
    Plain,
}

#[derive(Default)]
pub struct KeyState {
    /// The entry that the completer is to put in the buffer.
    pub wanted: Option<Entry>,
    pub mode: Mode,
    /// The text that Right or Tab takes, until any key is pressed.
    pub offer: Option<String>,
    last_key_at: Option<Instant>,
    /// Whether the last key was an Enter that added an indented line.
    has_indented: bool,
    is_searching: bool,
}

impl KeyState {
    pub fn set_offer(&mut self, offer: Option<String>) {
        // A tab that is already waiting was pasted, and must not take the offer.
        self.last_key_at = offer.is_some().then(Instant::now).or(self.last_key_at);
        self.offer = offer;
    }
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
        let KeyEvent(code, modifiers) = *event.get(0)?;
        let mut state = self.state();
        let last_key_at = state.last_key_at.replace(Instant::now());
        let is_pasted = last_key_at.is_some_and(|time| time.elapsed() < PASTED);
        let starts_pasted_line = std::mem::take(&mut state.has_indented) && is_pasted;
        let was_searching = state.is_searching;
        let offer = state.offer.take();
        state.wanted = None;
        state.is_searching = match (code, modifiers) {
            (KeyCode::Char('R' | 'S'), Modifiers::CTRL) => true,
            (KeyCode::Char('H'), Modifiers::CTRL) => was_searching,
            (KeyCode::Char(_) | KeyCode::Backspace, Modifiers::NONE) => was_searching,
            _ => false,
        };
        let key = match (code, modifiers) {
            // A pasted tab is part of the text, and asks for no completion.
            (KeyCode::Tab, _) if is_pasted && !starts_pasted_line => {
                return Some(Cmd::Insert(1, "\t".to_owned()));
            }
            // A search takes its own keys, and Enter runs what it found.
            _ if state.mode == Mode::Plain || was_searching => return None,
            (KeyCode::Char('J' | 'M'), Modifiers::CTRL) => KeyCode::Enter,
            (KeyCode::Char('A'), Modifiers::CTRL) => KeyCode::Home,
            (KeyCode::Char('B'), Modifiers::CTRL) => KeyCode::Left,
            (KeyCode::Char('F'), Modifiers::CTRL) => KeyCode::Right,
            (KeyCode::Char('H'), Modifiers::CTRL) => KeyCode::Backspace,
            _ => code,
        };
        let typed = Entry::of(at.line(), at.pos());
        let (cursor, start) = (typed.cursor, typed.line_start(typed.cursor));
        let (lead, after) = (&typed.text[start..cursor], &typed.text[cursor..]);
        let is_in_indentation = start > 0 && lead.trim_ascii().is_empty();
        let control = |letter| (key, modifiers) == (KeyCode::Char(letter), Modifiers::CTRL);

        state.wanted = Some(match key {
            KeyCode::Right | KeyCode::Tab if let Some(text) = offer => {
                Entry { cursor: text.len(), text }
            }
            // These change nothing in an empty entry, so rustyline would leave the offer on the screen.
            KeyCode::Left
            | KeyCode::Down
            | KeyCode::Home
            | KeyCode::End
            | KeyCode::Backspace
            | KeyCode::Delete
            | KeyCode::Esc
                if offer.is_some() =>
            {
                return Some(Cmd::Repaint);
            }
            KeyCode::Enter => {
                // Enter runs the entry from its last line, and Alt-Enter from any other.
                let is_on_last_line = !after.contains('\n');
                let runs =
                    if modifiers == Modifiers::ALT { !is_on_last_line } else { is_on_last_line };
                if runs && entry::are_complete(&typed.text) {
                    return Some(Cmd::AcceptLine);
                }
                // Checking a long entry takes time, which is no pause between keys.
                state.last_key_at = Some(Instant::now());
                state.has_indented = true;
                typed.with_new_line()
            }
            _ if control('D') && after.is_empty() && start > 0 => return Some(Cmd::AcceptLine),
            _ if after.starts_with('\n')
                && (key == KeyCode::Delete || control('D') || control('K')) =>
            {
                typed.replaced(cursor..cursor + 1 + typed.indentation(cursor + 1).len(), "")
            }
            KeyCode::Right if after.starts_with('\n') => Entry { cursor: cursor + 1, ..typed },
            // The other keys need special handling only after the first line.
            _ if start == 0 => return None,
            KeyCode::Home => Entry { cursor: start, ..typed },
            KeyCode::Left if lead.is_empty() => Entry { cursor: cursor - 1, ..typed },
            KeyCode::Backspace if is_in_indentation => {
                let step = if lead.ends_with(INDENT) { INDENT.len() } else { 1 };
                typed.replaced(cursor - step..cursor, "")
            }
            _ if control('U') || (control('W') && is_in_indentation) => {
                typed.replaced(start..cursor, "")
            }
            // A pasted line brings its own indentation.
            KeyCode::Char(' ') if starts_pasted_line => typed.replaced(start..cursor, " "),
            KeyCode::Tab if starts_pasted_line => typed.replaced(start..cursor, "\t"),
            KeyCode::Tab if is_in_indentation && !lead.ends_with('\t') => {
                typed.replaced(cursor..cursor, INDENT)
            }
            KeyCode::Char(close @ (')' | ']' | '}')) if is_in_indentation => {
                let open = *entry::open_brackets(typed.before()).last()?;
                typed.replaced(start..cursor, &format!("{}{close}", typed.indentation(open)))
            }
            _ => return None,
        });
        Some(Cmd::Complete)
    }
}
