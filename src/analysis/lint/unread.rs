//! Warnings for variables that a program stores into but never reads, which are often typos.

use super::names::{MAX_COMPARISONS, NameUsage, Use, bc_help};
use super::{IsSet, MAX_WARNINGS, warning};
use crate::diagnostic::{Error, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::Symbols;
use crate::lang::compile::token::continues_name;
use crate::lang::slot::Slot;
use crate::util::text::quoted;

/// The warnings, once all of the program is known.
pub fn warnings(names: &mut NameUsage, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
    std::mem::take(&mut names.suspect_stores)
        .iter()
        .filter(|store| !names.of(store.slot).is_read)
        .take(MAX_WARNINGS.min(MAX_COMPARISONS / symbols.count()))
        .filter_map(|store| unread_store(store, names, symbols, is_set))
        .collect()
}

fn unread_store(store: &Use, names: &NameUsage, symbols: &Symbols, is_set: IsSet) -> Option<Error> {
    const NEW_VARIABLE: &str = "a new variable starts here";
    let Use { slot, ref source, span } = *store;
    let name = symbols.name(slot);
    if names.of(slot).is_added_to {
        let near = likely_name(slot, names, symbols, is_set)?;
        let message = format!("{} is added to, but never read", quoted(name));
        Some(warning(message, (source, span), NEW_VARIABLE).did_you_mean(name, Some(near)))
    } else if let Some(help) = bc_help(name) {
        let message = format!("{} is only a variable, and nothing reads it", quoted(name));
        Some(warning(message, (source, span), "unlike in bc, this changes no result").help(help))
    } else {
        let (_, value) = source.slice(span).split_once('=')?;
        let first_operand = value.trim_start().split(|c| !continues_name(c)).next();
        let warning = Error::advisory(format!("{} is set, but never read", quoted(name)));
        Some(warning.label(source, span, NEW_VARIABLE).did_you_mean(name, first_operand))
    }
}

/// The name that was probably meant, where a variable is added to but never read. None if the
/// variable is also assigned, or is one of a family such as `sumx` and `sumy`.
fn likely_name<'s>(
    slot: Slot,
    names: &NameUsage,
    symbols: &'s Symbols,
    is_set: IsSet,
) -> Option<&'s str> {
    if names.of(slot).is_assigned {
        return None;
    }
    let stem = |slot| {
        let name = symbols.name(slot);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || "xyz".contains(c));
        if stem == name { &name[..name.floor_char_boundary(name.len() - 1)] } else { stem }
    };
    let is_candidate = |&other: &Slot| {
        let usage = names.of(other);
        let is_variable = symbols.type_of(other) == Type::Number && is_set(other);
        symbols.type_of(other) == symbols.type_of(slot)
            && (usage.is_read || usage.is_assigned || is_variable)
            && !(usage.is_added_to && stem(other) == stem(slot))
    };
    let others = symbols.slots().filter(is_candidate).map(|other| symbols.name(other));
    suggest::nearest(symbols.name(slot), others)
}
