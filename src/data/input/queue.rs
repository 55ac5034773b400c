//! The inputs of one run, in the order in which they run.

use super::source::{InputKind, open};
use super::{Input, InputRole, Preview, Reader};
use crate::diagnostic::Error;
use std::collections::VecDeque;
use std::sync::Arc;

pub struct InputQueue<'a> {
    /// The inputs that have not finished. The first is the running one.
    pub(super) queue: VecDeque<InputKind>,
    /// Standard input is only borrowed, since it outlives any one run.
    pub(super) standard: &'a mut Reader,
}

impl<'a> InputQueue<'a> {
    pub fn new(inputs: impl IntoIterator<Item = Input>, standard: &'a mut Reader) -> Self {
        Self { queue: inputs.into_iter().map(|input| input.0).collect(), standard }
    }

    pub fn is_finished(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn next_input(&mut self) {
        self.queue.pop_front();
    }

    /// Whether the running input goes on after an error.
    pub fn keeps_going(&self) -> bool {
        matches!(self.queue[0], InputKind::Standard) || self.is_interactive()
    }

    /// Whether all of the running input is in memory, so that reading it never waits.
    pub fn has_text_at_hand(&self) -> bool {
        matches!(self.queue[0], InputKind::Text { .. })
    }

    /// The role of the running input.
    pub fn role(&self) -> InputRole {
        self.queue[0].role()
    }

    /// The roles of the inputs after the running one.
    pub fn later_roles(&self) -> impl Iterator<Item = InputRole> {
        self.queue.iter().skip(1).map(InputKind::role)
    }

    /// All the inputs, from the running one on. None if the text of one cannot be seen.
    pub fn previews(&self) -> Option<Vec<Preview>> {
        self.queue.iter().map(InputKind::preview).collect()
    }

    /// Takes all of standard input, for a table.
    pub fn take_standard(&mut self) -> Result<Reader, Error> {
        Input::standard().into_reader(self.standard)
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self.queue[0], InputKind::Text { is_interactive: true, .. })
    }

    /// Opens the running input, and gives its name.
    pub fn open(&mut self) -> Result<Arc<str>, Error> {
        Ok(self.reader(0)?.name.clone())
    }

    /// The reader of the running input.
    pub fn running(&mut self) -> Result<&mut Reader, Error> {
        self.reader(0)
    }

    /// Where standard input is in the queue.
    pub(super) fn standard_position(&self) -> Option<usize> {
        self.queue.iter().position(|input| matches!(input, InputKind::Standard))
    }

    pub(super) fn reader(&mut self, position: usize) -> Result<&mut Reader, Error> {
        match &mut self.queue[position] {
            InputKind::File(_, Some(reader)) | InputKind::Text { reader, .. } => Ok(reader),
            InputKind::Standard => Ok(self.standard),
            InputKind::File(path, unopened) => Ok(unopened.insert(open(path)?)),
        }
    }
}
