//! Gives each group of rows the variables and arrays as they stood before the first.

use super::stages::Stage;
use crate::analysis::effects::{Effects, of_type};
use crate::api::engine::Engine;
use crate::data::columns::Columns;
use crate::lang::builtin::Type;
use crate::lang::slot::Slot;
use crate::lang::vm::Machine;
use crate::lang::vm::memory::Memory;

/// An array of more elements than this is restored from the journal, and not by a copy.
const LARGE_ARRAY: usize = 4096;

/// The variables that some stages use, and the arrays that they can change.
pub struct StartState {
    variables: Vec<(Slot, Option<f64>)>,
    arrays: Vec<StartArray>,
}

struct StartArray {
    name: Slot,
    elements: Vec<f64>,
    /// Whether it has been large after some group.
    is_large: bool,
}

impl StartState {
    pub fn new(stages: &[Stage], Machine { symbols, memory, .. }: &Machine) -> Self {
        let effects = Effects::of(stages.iter().flat_map(Stage::codes), symbols);
        let variables = of_type(&effects.uses, Type::Number, symbols);
        let arrays = of_type(&effects.changes, Type::Array, symbols);
        let array =
            |name| StartArray { name, elements: memory.elements(name).to_vec(), is_large: false };
        Self {
            variables: variables.map(|slot| (slot, memory.get(slot))).collect(),
            arrays: arrays.map(array).collect(),
        }
    }

    pub fn restore(&mut self, columns: &Columns, engine: &mut Engine) {
        // A column's array is refilled for each group in any case.
        self.arrays.retain(|start| !columns.is_bound(start.name));
        for &(variable, value) in &self.variables {
            engine.set(variable, value);
        }
        let Machine { memory, symbols, .. } = &mut engine.machine;
        memory.grow_to_fit(symbols);
        let had_journal = memory.journal.is_open();
        let mut to_copy = Vec::new();
        for start in &mut self.arrays {
            let array = memory.array(start.name);
            let Memory { arrays, journal, .. } = memory;
            start.is_large |= arrays.len(array) > LARGE_ARRAY;
            if start.is_large
                && let Some(positions) = journal.restart(array)
            {
                arrays.undo(array, &positions, &start.elements);
            } else {
                arrays.clear(array);
                to_copy.push(start);
            }
        }
        if memory.journal.is_open() != had_journal {
            engine.optimizer.invalidate_all();
        }
        // All have been emptied first, so that they never pass the limit on elements.
        for start in to_copy {
            let _ = engine.machine.set_array(start.name, start.elements.clone());
        }
    }

    /// Closes the journal, after the last group.
    pub fn end(self, engine: &mut Engine) {
        if std::mem::take(&mut engine.machine.memory.journal).is_open() {
            engine.optimizer.invalidate_all();
        }
    }
}
