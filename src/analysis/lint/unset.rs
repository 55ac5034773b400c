//! Warnings for names that a program uses but never sets or defines. They are given only when the
//! program is checked without running, since running it gives an error instead.

use super::names::{EarlyUse, MAX_COMPARISONS, NameUsage, Use, is_family};
use super::{IsSet, MAX_WARNINGS};
use crate::diagnostic::{Cause, Error, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{SymbolKind, Symbols};
use crate::lang::slot::Slot;
use crate::stdlib::builtins;
use crate::util::text::quoted;

pub fn warnings(names: &NameUsage, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
    let is_routine =
        |slot| symbols.callee(slot).is_some() || symbols.type_of(slot) == Type::Routine;
    let has_value = |slot| {
        names.of(slot).may_have_value()
            || symbols.has_store(slot)
            || is_set(slot)
            || symbols.kind(slot) == SymbolKind::Argument
    };
    let (mut warnings, mut searches) = (Vec::new(), 0);
    for early in &names.early_uses {
        if warnings.len() == MAX_WARNINGS || searches == MAX_COMPARISONS / symbols.count() {
            break;
        }
        match early {
            EarlyUse::Routine(used) if !is_routine(used.slot) => {
                warnings.push(undefined_routine(used, symbols, is_routine));
            }
            EarlyUse::Variable(used) if !has_value(used.slot) => {
                warnings.extend(unset_variable(used, symbols, has_value));
            }
            _ => continue,
        }
        searches += 1;
    }
    warnings
}

fn undefined_routine(used: &Use, symbols: &Symbols, is_routine: impl Fn(Slot) -> bool) -> Error {
    let name = symbols.name(used.slot);
    let routines = candidates(used.slot, symbols, is_routine);
    let near = suggest::nearest(name, routines.chain(builtins().map(|row| row.name)));
    Error::advisory(format!("nothing defines {}", quoted(name)))
        .label(&used.source, used.span, "no routine has this name")
        .caused_by(Cause::UndefinedRoutine(name.to_owned()))
        .did_you_mean(name, near)
}

/// Warns only if the name looks like a typo, since a table or the host may still set the variable.
fn unset_variable(
    used: &Use,
    symbols: &Symbols,
    has_value: impl Fn(Slot) -> bool,
) -> Option<Error> {
    let name = symbols.name(used.slot);
    let near = suggest::nearest(name, candidates(used.slot, symbols, has_value))?;
    let warning = Error::advisory(format!("nothing sets {}", quoted(name)));
    Some(warning.label(&used.source, used.span, "this has no value").did_you_mean(name, Some(near)))
}

/// The names of which this slot's may be a typo.
fn candidates(
    slot: Slot,
    symbols: &Symbols,
    is_defined: impl Fn(Slot) -> bool,
) -> impl Iterator<Item = &str> {
    symbols
        .slots()
        .filter(move |&other| symbols.type_of(other) == symbols.type_of(slot) && is_defined(other))
        .map(|other| symbols.name(other))
        .filter(move |other| !is_family(symbols.name(slot), other))
}
