//! Variables that have no value, and elements that do not exist.

use crate::code::{Callee, Site, Slot};
use crate::diagnostic::{Error, ErrorKind, not_a_variable, suggest};
use crate::memory::{BadIndex, ELEMENT_LIMIT};
use crate::output::shown;
use crate::text::clipped;
use crate::vm::Run;

impl Run<'_, '_> {
    pub(super) fn undefined_variable(&mut self, site: Site, slot: Slot) -> Error {
        let error = self.error(
            site,
            format!("undefined variable {}", self.name(slot)),
            "this has no value",
        );
        error.help_if(self.variable_advice(slot))
    }

    fn variable_advice(&mut self, slot: Slot) -> Option<String> {
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        if slot == Slot::LAST {
            return Some("`_` is the last result, and there has been none".to_owned());
        } else if self.memory.arrays.len(slot) > 0 {
            let name = clipped(name, 60);
            return Some(format!(
                "there is an array of that name: write `{name}[i]` or `len({name}[])`"
            ));
        } else if let Some(Callee::Builtin(row, _)) = symbols.callee(slot) {
            return Some(format!("to call the built-in, write `{}`", row.usage()));
        }
        let candidates = self.candidates().filter(|&slot| self.memory.get(slot).is_some());
        suggest::advice(name, candidates.map(|slot| symbols.name(slot)))
    }

    pub(super) fn routine_as_variable(&self, site: Site, slot: Slot, is_assigned: bool) -> Error {
        let (name, routine) = (self.symbols.name(slot), self.symbols.routine(slot));
        not_a_variable::error(ErrorKind::Runtime, name, routine, self.place(site), is_assigned)
    }

    pub(super) fn bad_index(&self, site: Site, array: Slot, index: f64, why: BadIndex) -> Error {
        let (name, len) = (self.name(array), self.memory.arrays.len(array));
        let problem = match why {
            BadIndex::Negative => "is negative".to_owned(),
            BadIndex::NotWhole => "is not a whole number".to_owned(),
            BadIndex::PastEnd => format!("is past the end of {name}"),
            BadIndex::PastLimit => {
                format!("is past the limit of {ELEMENT_LIMIT} elements in all arrays")
            }
            BadIndex::OutOfMemory => "needs more memory than there is".to_owned(),
        };
        let error = self.error(
            site,
            format!("index {} {problem}", shown(index)),
            format!("{name} has length {len}"),
        );
        match why {
            BadIndex::Negative => error.help("indexes start at 0"),
            BadIndex::NotWhole => error.help("use `int` or `round`"),
            BadIndex::PastEnd if len == 0 => error.help("nothing has been stored in it"),
            BadIndex::PastEnd => error.help(format!("its last index is {}", len - 1)),
            BadIndex::PastLimit | BadIndex::OutOfMemory => error,
        }
    }
}
