//! Warnings for names that a program uses, and nothing in it sets or defines. These are for a program
//! that is only checked: one that runs gets an error.

use super::names::{MAX_COMPARISONS, NameUsage, is_family};
use super::{IsSet, MAX_WARNINGS};
use crate::diagnostic::{Cause, Error, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{SymbolKind, Symbols};
use crate::lang::slot::Slot;
use crate::stdlib::builtins;
use crate::util::text::quoted;

/// A variable or an array gets one only if another name is near, since a table or `-D` may set it.
pub fn warnings(names: &NameUsage, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
    let has_value =
        |slot| names.of(slot).may_have_value() || symbols.has_store(slot) || is_set(slot);
    let has_meaning = |slot, is_routine| match is_routine {
        true => symbols.callee(slot).is_some() || symbols.type_of(slot) == Type::Routine,
        false => has_value(slot) || symbols.kind(slot) == SymbolKind::Argument,
    };
    let unset = names
        .maybe_unset
        .iter()
        .filter(|&&(slot, _, _, is_routine)| !has_meaning(slot, is_routine));
    let warnings = unset.take(MAX_COMPARISONS / symbols.count()).filter_map(
        |&(slot, ref source, span, is_routine)| {
            let name = symbols.name(slot);
            let is_like = |&other: &Slot| {
                symbols.type_of(other) == symbols.type_of(slot) && has_meaning(other, is_routine)
            };
            let others = symbols.slots().filter(is_like).map(|other| symbols.name(other));
            let others = others.filter(|other| !is_family(name, other));
            let near = suggest::nearest(
                name,
                others.chain(builtins().filter(|_| is_routine).map(|row| row.name)),
            );
            let warning = match is_routine {
                true => Error::advisory(format!("nothing defines {}", quoted(name)))
                    .label(source, span, "no routine has this name")
                    .caused_by(Cause::UndefinedRoutine(name.to_owned())),
                false => Error::advisory(format!("nothing sets {}", quoted(name))).label(
                    source,
                    span,
                    "this has no value",
                ),
            };
            (is_routine || near.is_some()).then(|| warning.did_you_mean(name, near))
        },
    );
    warnings.take(MAX_WARNINGS).collect()
}
