//! Records which elements of some arrays are stored to, so that undoing a few stores to a large
//! array does not take a copy of all of it.
//!
//! Only the stack machine keeps the journal. While it is open, the faster engines leave every
//! store to that machine.

use crate::lang::value::ArrayId;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Journal {
    /// For each array that is watched, the positions stored to. None if any may have changed.
    stores: FxHashMap<ArrayId, Option<Vec<usize>>>,
}

impl Journal {
    pub fn is_open(&self) -> bool {
        !self.stores.is_empty()
    }

    /// Starts to watch an array afresh. Gives the positions that have been stored to since the last
    /// call, if they are known.
    pub fn restart(&mut self, array: ArrayId) -> Option<Vec<usize>> {
        self.stores.insert(array, Some(Vec::new())).flatten()
    }

    /// Notes a store to an array with room for `capacity` elements. Past a share of those, a copy is cheaper.
    pub fn note_store(&mut self, array: ArrayId, position: usize, capacity: usize) {
        match self.stores.get_mut(&array) {
            Some(Some(positions)) if positions.len() < capacity / 8 => positions.push(position),
            _ => self.note_change(array),
        }
    }

    /// Notes that any element of an array may have changed.
    pub fn note_change(&mut self, array: ArrayId) {
        if let Some(positions) = self.stores.get_mut(&array) {
            *positions = None;
        }
    }
}
