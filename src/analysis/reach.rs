//! Walks the call graph: which routines and instructions a statement can reach.

use crate::lang::code::{Code, Inst, Routine, Site, Symbols};
use crate::lang::slot::Slot;
use rustc_hash::FxHashSet;

/// The routines that some code calls or passes, directly or not, going only through those that
/// `enters` accepts.
pub fn routines<'a>(
    code: &'a Code,
    symbols: &'a Symbols,
    enters: impl Fn(&Routine) -> bool,
) -> Vec<&'a Routine> {
    let (mut found, mut seen, mut next) =
        (Vec::<&Routine>::new(), FxHashSet::default(), Some(code));
    for visited in 0.. {
        let Some(code) = next else { break };
        let named = code.insts.iter().filter_map(|inst| inst.named_routine());
        let new = named.filter(|&name| seen.insert(name)).filter_map(|name| symbols.routine(name));
        found.extend(new.filter(|routine| enters(routine)));
        next = found.get(visited).map(|routine| &routine.code);
    }
    found
}

/// Each instruction of a statement, and then of some routines.
pub fn insts<'a>(code: &'a Code, routines: Vec<&'a Routine>) -> impl Iterator<Item = (Site, Inst)> {
    let bodies = routines.into_iter().map(|routine| (Some(routine.name), &routine.code));
    [(None, code)].into_iter().chain(bodies).flat_map(|(routine, code)| {
        code.iter().map(move |(address, inst)| (Site { routine, address }, inst))
    })
}

/// The instructions that can use a name's global value. Routines that bind the name are left out.
pub fn uses<'a>(
    slot: Slot,
    code: &'a Code,
    symbols: &'a Symbols,
) -> impl Iterator<Item = (Site, Inst)> {
    insts(code, routines(code, symbols, |routine| !routine.binds(slot)))
        .filter(move |(_, inst)| inst.used_slot() == Some(slot))
}

/// The wanted names whose global values a statement can use, each with the first such instruction.
pub fn outer_names(
    code: &Code,
    symbols: &Symbols,
    is_wanted: impl Fn(Slot) -> bool,
) -> Vec<(Slot, Inst)> {
    let mut seen = FxHashSet::default();
    let first_use = |(site, inst): (Site, Inst)| {
        let slot = inst.used_slot().filter(|&slot| seen.insert(slot) && is_wanted(slot))?;
        let inst = if site.routine.is_none() { inst } else { uses(slot, code, symbols).next()?.1 };
        Some((slot, inst))
    };
    insts(code, routines(code, symbols, |_| true)).filter_map(first_use).collect()
}
