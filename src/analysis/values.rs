//! The values of a running program as text, for traces and for an error's list of calls.

use crate::lang::builtin::Type;
use crate::lang::slot::Slot;
use crate::lang::value::Reference;
use crate::lang::vm::{CallStack, Execution};
use crate::util::output::full_text;
use crate::util::text::truncated;

/// At most this many of a call's parameters, an array's elements or a stack's values are shown.
pub const MAX_SHOWN: usize = 8;

/// Names are cut short after this many characters. That of the called routine may be twice as long.
const NAME_WIDTH: usize = 20;

/// A number, or what a reference refers to. Local arrays have no names, and so are numbered.
pub fn value_text(Execution { symbols, memory, .. }: &Execution, value: f64) -> String {
    let name = |slot| truncated(symbols.name(slot), NAME_WIDTH);
    match Reference::of(value) {
        Some(Reference::Array(array)) if memory.arrays.is_global(array) => {
            format!("{}[]", name(Slot(array.0)))
        }
        // Local arrays come after the global ones, of which there is one for each symbol.
        Some(Reference::Array(array)) => format!("#{}[]", array.index() - symbols.count() + 1),
        Some(Reference::Cell(_)) => "cell".to_owned(),
        Some(Reference::Routine(routine)) => format!("@{}", name(routine)),
        None => full_text(value),
    }
}

/// The first elements of an array, and its length if there are more.
pub fn elements_text(elements: &[f64]) -> String {
    let mut first = Vec::from_iter(elements.iter().take(MAX_SHOWN).map(|&value| full_text(value)));
    if elements.len() > MAX_SHOWN {
        first.push(format!("... ({})", elements.len()));
    }
    first.join(", ")
}

/// The routine that runs at a level, with its parameters as they are now: `tax(income = 52000)`.
/// Level 0 is the top-level statement, and so gives None.
pub fn call_text(execution: &Execution, calls: &dyn CallStack, level: usize) -> Option<String> {
    let symbols = execution.symbols;
    let routine = execution.routine(calls.site(level))?;
    let shown = routine.params.iter().take(MAX_SHOWN).filter_map(|param| {
        let name = truncated(symbols.name(param.slot), NAME_WIDTH);
        let type_ = symbols.type_of(param.slot);
        let value = calls.value_at(level, param.slot, execution.memory)?;
        Some(match type_ {
            Type::Array => type_.display_name(&name),
            Type::Routine => value_text(execution, value),
            Type::Number => format!("{name} = {}", value_text(execution, value)),
        })
    });
    let more = if routine.params.len() > MAX_SHOWN { ", ..." } else { "" };
    let name = truncated(symbols.name(routine.name), 2 * NAME_WIDTH);
    Some(format!("{name}({}{more})", Vec::from_iter(shown).join(", ")))
}
