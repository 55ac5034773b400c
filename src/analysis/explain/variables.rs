//! Messages for variables that have no value.

use super::Explainer;
use crate::diagnostic::{Cause, Error, ErrorKind, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Site, not_a_variable};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::SavedValue;
use crate::util::text::truncated;

impl Explainer<'_, '_, '_> {
    pub(super) fn undefined_variable(&mut self, site: Site, slot: Slot) -> Error {
        if let Some(error) = self.mistyped_argument(site) {
            return error;
        }
        let error = self.error(
            site,
            format!("undefined variable {}", self.name(slot)),
            "this has no value",
        );
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        let error = error.caused_by(Cause::UndefinedValue(name.to_owned()));
        if let Some(help) = self.other_meaning(site, slot) {
            return error.help(help);
        }
        let candidates = Vec::from_iter(self.candidates(site, Type::Number));
        let set = candidates.iter().filter(|&&slot| self.execution.memory.get(slot).is_some());
        let near = suggest::nearest(name, set.map(|&slot| symbols.name(slot)));
        let mut routines = candidates.iter().filter_map(|&name| symbols.routine(name));
        let owner = routines.find(|routine| routine.binds(slot) && near.is_none());
        let error = error.did_you_mean(name, near);
        let Some(owner) = owner else { return error };
        let (routine, name) = (self.name(owner.name), self.name(slot));
        let error = error.label(&owner.source, owner.header, format!("{name} belongs to this"));
        error.help(format!(
            "{name} lasts only while {routine} runs; return its value, or keep that in a global"
        ))
    }

    /// Help for a name that has no value as a variable, but does mean something else.
    fn other_meaning(&self, site: Site, slot: Slot) -> Option<String> {
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        let slot_of = |save: &SavedValue| self.execution.memory.slot_at(save.index as usize);
        let is_hidden = |save: &&SavedValue| {
            slot_of(save).is_some_and(|bound| {
                symbols.owner(bound).is_some_and(|owner| {
                    symbols.find_variant(slot, Type::Number, Some(owner)) == Some(bound)
                })
            })
        };
        let owner = self
            .execution
            .memory
            .saves
            .iter()
            .rfind(is_hidden)
            .and_then(|save| symbols.owner(slot_of(save)?));
        let short = truncated(name, 60);
        if slot == Slot::LAST {
            return Some("`_` is the last result, and there has been none".to_owned());
        } else if let Some(owner) = owner {
            return Some(format!(
                "{} takes a routine, so it keeps its `{short}` to itself",
                self.name(owner)
            ));
        } else if !self.elements_named(site, name).is_empty() {
            return Some(format!(
                "there is an array of that name: write `{short}[i]`, or `{short}[]` for all of it"
            ));
        } else if let Some(row) = symbols.builtin(slot) {
            return Some(format!(
                "to call the built-in, write `{}`; to pass it to a routine, `@{short}`",
                row.usage()
            ));
        }
        None
    }

    pub(super) fn routine_as_variable(&self, site: Site, slot: Slot, is_assigned: bool) -> Error {
        let (name, routine) = (self.symbols.name(slot), self.symbols.routine(slot));
        not_a_variable::error(
            ErrorKind::Runtime,
            name,
            routine,
            self.execution.span_at(site),
            is_assigned,
        )
    }
}
