//! The line editor, built on rustyline. Entries, data for `read` and answers to questions all come
//! through it, so that lines which were pasted together are taken in their order.
//!
//! The reedline crate has a second prompt of its own, but it asks the terminal where the cursor is,
//! and hangs on one that does not answer.

pub mod entry;
mod helper;
mod history;
mod keys;

use crate::console::{Stdout, write_stderr};
use crate::streams::{Interruptible, make_terminal_blocking};
use crate::style::{self, Paint};
use helper::Helper;
use history::History;
use hoc::{Interrupter, Name};
use keys::{Keys, Mode, SECOND_PROMPT, with_margins, without_margins};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{ColorMode, CompletionType, Config, Event, EventHandler, Result};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Write};

const PROMPT: &str = "hoc> ";
const DATA_PROMPT: &str = "read> ";

pub struct Editor {
    editor: LineEditor,
    keys: Keys,
    paint: Paint,
    history: Option<History>,
    output: Stdout,
    /// Lines that are on the screen, and that nothing has taken yet.
    pending: VecDeque<String>,
    /// A corrected entry, which the next prompt shows dimmed.
    pub offer: Option<String>,
    pub interrupter: Interrupter,
}

type LineEditor = rustyline::Editor<Helper, DefaultHistory>;

fn line_editor(keys: &Keys, paint: Paint) -> Result<LineEditor> {
    // Colour is forced because the helper draws the margins. The list shows at the first Tab, since
    // waiting for a second would misread the keys that ask for a completion.
    let config = Config::builder()
        .max_history_size(history::MAX_ENTRIES)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(ColorMode::Forced);
    let mut editor = LineEditor::with_config(config.build())?;
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
    editor.set_helper(Some(Helper {
        names: Vec::new(),
        rows: 0,
        keys: keys.clone(),
        paint,
        is_final: false.into(),
    }));
    Ok(editor)
}

/// Whether rustyline edits on this kind of terminal. It keeps its list of the others private, and on
/// those it bypasses the keys that continue an entry.
fn can_edit() -> bool {
    let name = std::env::var_os("TERM").unwrap_or_default();
    !["dumb", "cons25", "emacs"].iter().any(|other| name.eq_ignore_ascii_case(other))
}

impl Editor {
    pub fn open(output: Stdout, paint: Paint, interrupter: Interrupter) -> Result<Self> {
        let keys = Keys::default();
        let editor = line_editor(&keys, paint)?;
        let mut this = Self {
            editor,
            keys,
            paint,
            history: History::locate(),
            output,
            pending: VecDeque::new(),
            offer: None,
            interrupter,
        };
        match this.history.as_ref().map_or(Ok(Vec::new()), History::entries) {
            Ok(entries) => {
                for entry in entries {
                    let _ = this.editor.add_history_entry(with_margins(&entry));
                }
            }
            Err(error) => this.give_up_history(&error),
        }
        Ok(this)
    }

    /// The terminal's columns and rows.
    pub fn size(&mut self) -> (usize, usize) {
        // For a terminal that has no size, rustyline reports the most rows possible.
        let size = self.editor.dimensions().filter(|&(_, rows)| rows < u16::MAX);
        size.map_or(style::DEFAULT_SIZE, |(columns, rows)| (columns.into(), rows.into()))
    }

    /// The next entry, which is complete unless Ctrl-D has cut it short.
    pub fn entry(&mut self, names: impl FnOnce() -> Vec<Name>) -> Result<String> {
        let offer = self.offer.take();
        if self.pending.is_empty() {
            self.keys.state().set_offer(offer);
            let (_, rows) = self.size();
            if let Some(helper) = self.editor.helper_mut() {
                helper.names = names();
                helper.rows = rows;
            }
            let text = self.edit(PROMPT, Mode::Entry)?;
            self.pending.extend(text.split('\n').map(str::to_owned));
        }
        let count =
            entry::lines_in_first(self.pending.make_contiguous()).unwrap_or(self.pending.len());
        let entry = Vec::from_iter(self.pending.drain(..count)).join("\n");
        self.remember(entry.trim_end());
        Ok(entry)
    }

    /// The next line for `read`, or None at the end of the data. Once there has been some data, a
    /// line that starts like code ends it and becomes the next entry, as it would on a pipe.
    pub fn data(&mut self, has_data: bool) -> Result<Option<String>> {
        if self.pending.is_empty() {
            // The editor clears its line, so a question that the program has printed is the prompt.
            let (columns, _) = self.size();
            let question = self.output.take_partial_line(columns);
            let text = self.edit(question.as_deref().unwrap_or(DATA_PROMPT), Mode::Plain)?;
            self.pending.extend(text.split('\n').map(str::to_owned));
        }
        let is_data = |line: &mut String| {
            let word = line.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
            let is_code =
                word.starts_with(char::is_alphabetic) || line.starts_with([':', '_', '{', '(']);
            !has_data || !is_code || hoc::syntax::number(word).is_some()
        };
        Ok(self.pending.pop_front_if(is_data))
    }

    pub fn confirms(&mut self, question: &str) -> bool {
        let answer = self.edit(&format!("{question} [y/N] "), Mode::Plain).unwrap_or_default();
        matches!(&*answer.trim().to_lowercase(), "y" | "yes")
    }

    pub fn drop_pending(&mut self) {
        self.pending.clear();
        // Only a new editor forgets the keys that it has read ahead.
        if let Ok(mut new) = line_editor(&self.keys, self.paint) {
            for entry in self.editor.history() {
                let _ = new.add_history_entry(entry);
            }
            self.editor = new;
        }
    }

    fn edit(&mut self, prompt: &str, mode: Mode) -> Result<String> {
        make_terminal_blocking();
        self.keys.state().mode = mode;
        if !can_edit() {
            self.read_from_dumb_terminal(prompt, mode)
        } else {
            self.editor.readline(prompt).map(|buffer| without_margins(&buffer))
        }
    }

    /// Reads without editing. rustyline can do that too, but then it ignores Ctrl-C.
    fn read_from_dumb_terminal(&mut self, mut prompt: &str, mode: Mode) -> Result<String> {
        // A byte at a time, so that what is typed ahead stays in the terminal.
        let terminal = Interruptible(io::stdin(), self.interrupter.clone());
        let mut keys = BufReader::with_capacity(1, terminal);
        let mut text = String::new();
        loop {
            self.output.prompt(prompt)?;
            if keys.read_line(&mut text)? == 0 || self.interrupter.is_pending() {
                self.output.write_all(b"\n")?;
                if self.interrupter.is_pending() {
                    return Err(ReadlineError::Interrupted);
                }
                return text.strip_suffix('\n').map(str::to_owned).ok_or(ReadlineError::Eof);
            }
            let lines = text.strip_suffix('\n').unwrap_or(&text);
            if mode == Mode::Plain || entry::are_complete(lines) {
                return Ok(lines.to_owned());
            }
            prompt = SECOND_PROMPT;
        }
    }

    /// Adds an entry to the history.
    pub fn remember(&mut self, entry: &str) {
        let is_added = self.editor.add_history_entry(with_margins(entry)).unwrap_or(false);
        if is_added
            && let Some(history) = &self.history
            && let Err(error) = history.record(entry)
        {
            self.give_up_history(&error);
        }
    }

    /// Stops keeping the history, with one warning.
    fn give_up_history(&mut self, why: &io::Error) {
        if let Some(History { path }) = self.history.take() {
            write_stderr(&format!("warning: no history is kept in {path:?}: {why}\n"));
        }
    }
}
