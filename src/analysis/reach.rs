//! Walks the call graph: which routines and instructions a statement can reach.

use crate::lang::code::{Code, Inst, Routine, Site, Symbols};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::sync::Arc;

/// The routines that some code calls or passes, directly or not, going only through those that
/// `enters` accepts.
pub fn routines<'a>(
    mut code: &'a Code,
    symbols: &'a Symbols,
    enters: impl Fn(&Routine) -> bool,
) -> Vec<&'a Routine> {
    let mut found: Vec<&Routine> = Vec::new();
    let mut seen = FxHashSet::default();
    let mut visited = 0;
    loop {
        for name in code.insts.iter().filter_map(|inst| inst.named_routine()) {
            if seen.insert(name)
                && let Some(routine) = symbols.routine(name)
                && enters(routine)
            {
                found.push(routine);
            }
        }
        let Some(&next) = found.get(visited) else { return found };
        code = &next.code;
        visited += 1;
    }
}

/// Each instruction of a statement, and then of some routines.
pub fn insts<'a>(code: &'a Code, routines: Vec<&'a Routine>) -> impl Iterator<Item = (Site, Inst)> {
    let bodies = routines.into_iter().map(|routine| (Some(routine.name), &routine.code));
    [(None, code)].into_iter().chain(bodies).flat_map(|(routine, code)| {
        code.iter().map(move |(address, inst)| (Site { routine, address }, inst))
    })
}

/// The instructions that can use a name's global value. They are looked for in a routine only until
/// it binds the name, as `local x = x + 1` does.
pub fn uses<'a>(
    slot: Slot,
    code: &'a Code,
    symbols: &'a Symbols,
) -> impl Iterator<Item = (Site, Inst)> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut waiting = VecDeque::from([(None, code)]);
    while let Some((routine, code)) = waiting.pop_front() {
        for (address, inst) in code.iter().take_while(|&(_, inst)| inst != Inst::Local(slot)) {
            if inst.used_slot() == Some(slot) {
                found.push((Site { routine, address }, inst));
            } else if let Some(name) = inst.named_routine()
                && seen.insert(name)
                && let Some(callee) = symbols.routine(name)
                && !callee.params.iter().any(|param| param.slot == slot)
            {
                waiting.push_back((Some(callee.name), &callee.code));
            }
        }
    }
    found.into_iter()
}

/// The parameters and locals of some routines. Any other name in them is global, and needs no search.
fn bound_names(routines: &[&Routine]) -> FxHashSet<Slot> {
    let params = routines.iter().flat_map(|routine| &routine.params).map(|param| param.slot);
    params.chain(routines.iter().flat_map(|routine| routine.locals.iter().copied())).collect()
}

/// The global variables that a statement can change with an instruction that `is_wanted` accepts, each
/// with the site of the first such instruction.
pub fn stores(
    code: &Code,
    symbols: &Symbols,
    is_wanted: impl Fn(Inst) -> bool,
) -> Vec<(Slot, Site)> {
    let mut seen = FxHashSet::default();
    let routines = routines(code, symbols, |_| true);
    let bound = bound_names(&routines);
    let stored = |inst: Inst| inst.stored_variable().filter(|_| is_wanted(inst));
    let first_store = |(site, inst): (Site, Inst)| {
        let slot = stored(inst).filter(|&slot| seen.insert(slot))?;
        let site = if site.routine.is_none() || !bound.contains(&slot) {
            site
        } else {
            uses(slot, code, symbols).find(|&(_, inst)| stored(inst).is_some())?.0
        };
        Some((slot, site))
    };
    insts(code, routines).filter_map(first_store).collect()
}

/// The code that an instruction is in: that of a routine, or else of this statement.
pub fn code_at<'a>(site: Site, statement: &'a Code, symbols: &'a Symbols) -> &'a Code {
    site.routine.and_then(|name| symbols.routine(name)).map_or(statement, |routine| &routine.code)
}

/// The text that an instruction was compiled from. `source` is the statement's.
pub fn place<'a>(
    site: Site,
    statement: &Code,
    source: &'a Arc<Source>,
    symbols: &'a Symbols,
) -> (&'a Arc<Source>, Span) {
    let routine = site.routine.and_then(|name| symbols.routine(name));
    let (source, code) =
        routine.map_or((source, statement), |routine| (&routine.source, &routine.code));
    (source, code.spans[site.address.index()])
}

/// The names whose global values a statement can use.
pub fn outer_names(code: &Code, symbols: &Symbols) -> Vec<Slot> {
    let mut seen = FxHashSet::default();
    let routines = routines(code, symbols, |_| true);
    let bound = bound_names(&routines);
    let outer_name = |(site, inst): (Site, Inst)| {
        let slot = inst.used_slot().filter(|&slot| seen.insert(slot))?;
        (site.routine.is_none()
            || !bound.contains(&slot)
            || uses(slot, code, symbols).next().is_some())
        .then_some(slot)
    };
    insts(code, routines).filter_map(outer_name).collect()
}
