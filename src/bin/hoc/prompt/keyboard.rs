//! Gives a running program's `read` the lines that are typed at the prompt.

use super::editor::Editor;
use rustyline::error::ReadlineError;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The line editor, shared between the prompt and a running program.
#[derive(Clone)]
pub struct Keyboard(Arc<Mutex<Editor>>);

impl Keyboard {
    pub fn new(editor: Editor) -> Self {
        Self(Arc::new(Mutex::new(editor)))
    }

    pub fn editor(&self) -> MutexGuard<'_, Editor> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A reader of typed data for one entry. The next entry gets a new one, so that neither the end
    /// of the data nor a typo in it lasts.
    pub fn data(&self) -> impl Read + Send + 'static {
        KeyboardData { keyboard: self.clone(), line: VecDeque::new(), has_data: false }
    }
}

struct KeyboardData {
    keyboard: Keyboard,
    line: VecDeque<u8>,
    has_data: bool,
}

impl Read for KeyboardData {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.is_empty() {
            let mut editor = self.keyboard.editor();
            match editor.data(self.has_data) {
                Ok(Some(line)) => {
                    self.has_data |= !line.trim().is_empty();
                    self.line.extend((line + "\n").bytes());
                }
                Ok(None) | Err(ReadlineError::Eof) => {}
                Err(ReadlineError::Interrupted) => editor.interrupter.interrupt(),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        self.line.read(buffer)
    }
}
