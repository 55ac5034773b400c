//! Decides from a plan whether a program gives the same on a stream as on a loaded table.

use super::plan::{Plan, PlannedInput};
use crate::data::table::{FILE_NAME, Names, Need, OpenStream};
use crate::lang::builtin::Type;
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;

impl Plan {
    /// Whether the inputs for rows can take turns on each batch of a table with these columns. Any
    /// ordinary code among them then runs before them all.
    pub fn can_take_turns(&self, names: &Names) -> bool {
        if self.inputs.iter().any(|input| self.needs_all_rows(input, names)) {
            return false;
        }
        let end =
            self.inputs.iter().rposition(|input| input.is_for_rows).map_or(0, |last| last + 1);
        for (index, input) in self.inputs.iter().enumerate() {
            if !input.is_for_rows {
                continue;
            }
            let later = &self.inputs[index + 1..end];
            if later.iter().any(|later| self.must_keep_order(input, later, names))
                || (input.effects.is_ordered && self.needs.writes)
                || self.uses_name_before_it_is_added(index, names)
            {
                return false;
            }
        }
        true
    }

    /// Whether the program prints a column whose first lines are empty. How those print depends on
    /// its type, which only a later line can show.
    pub fn prints_empty_column(&self, stream: &OpenStream) -> bool {
        let printed = self.needs.names.iter().filter(|(_, need)| *need == Need::Cells);
        printed
            .filter_map(|(name, _)| stream.names().column(name))
            .any(|column| stream.has_unknown_type(column))
    }

    /// Whether the program uses the column of files' names, which only a loaded table has.
    pub fn uses_file_column(&self, stream: &OpenStream, memory: &Memory) -> bool {
        let is_file = |&slot: &Slot| {
            self.symbols.name(slot) == FILE_NAME
                && !self.symbols.has_store(slot)
                && memory.get(slot).is_none()
        };
        stream.names().column(FILE_NAME).is_none()
            && self.inputs.iter().flat_map(|input| &input.effects.uses).any(is_file)
    }

    fn is_column(&self, slot: Slot, names: &Names) -> bool {
        let name = self.symbols.name(slot);
        let mut added = self.inputs.iter().filter_map(|input| input.adds);
        names.column(name).is_some() || added.any(|added| self.symbols.name(added) == name)
    }

    fn needs_all_rows(&self, input: &PlannedInput, names: &Names) -> bool {
        let is_column_array =
            |&slot: &Slot| self.symbols.type_of(slot) == Type::Array && self.is_column(slot, names);
        input.has_keys || input.effects.uses.iter().any(is_column_array)
    }

    /// Whether it matters that one input has ended before the other starts.
    fn must_keep_order(&self, one: &PlannedInput, other: &PlannedInput, names: &Names) -> bool {
        // Code for rows gets a column's variable afresh for each row, whatever has changed it.
        let is_reset = |slot| one.is_for_rows && other.is_for_rows && self.is_column(slot, names);
        let redefines = |name| one.effects.calls.contains(name) || one.effects.uses.contains(name);
        one.effects.conflicts(&other.effects).any(|slot| !is_reset(slot))
            || other.defines.iter().any(redefines)
            || (one.effects.is_ordered && other.effects.is_ordered)
    }

    /// Until a column is added its name is an ordinary variable, which a stream would overwrite.
    fn uses_name_before_it_is_added(&self, index: usize, names: &Names) -> bool {
        let (earlier, rest) = self.inputs.split_at(index);
        rest.iter().filter_map(|later| later.adds).any(|added| {
            self.inputs[index].effects.uses.contains(&added)
                && names.column(self.symbols.name(added)).is_none()
                && earlier.iter().all(|input| input.adds != Some(added))
        })
    }
}
