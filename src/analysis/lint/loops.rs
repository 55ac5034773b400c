//! Finds the loops in compiled code, their counters, and the calls that they make.

use crate::lang::code::{Arith, Code, Inst, Place};
use crate::lang::slot::Slot;
use crate::util::source::Span;
use rustc_hash::FxHashSet;

/// How many instructions from a call are searched for a `return` or `break`. The limit keeps a long
/// body from taking quadratic time.
const LOOKAHEAD: usize = 16;

/// For each loop, gives each of its counters with each routine that it calls or passes, and the
/// span of that call. Each instruction that is looked at takes 1 from the `budget`.
pub fn counted_calls(code: &Code, budget: &mut usize) -> Vec<(Slot, Slot, Span)> {
    let mut found = Vec::new();
    for (end, inst) in code.iter() {
        let Some(head) = inst.target().filter(|&head| head <= end) else { continue };
        let body = &code.insts[head.index()..end.index()];
        let mut seen = FxHashSet::default();
        for counter in counters(body, end.next().0).filter(|&counter| seen.insert(counter)) {
            let calls = body.iter().enumerate().filter_map(|(at, inst)| {
                let name = inst.named_routine().filter(|_| !leaves(&body[at..], end.0))?;
                Some((counter, name, code.spans[head.index() + at]))
            });
            found.extend(calls);
            *budget = budget.saturating_sub(body.len());
            if *budget == 0 {
                return found;
            }
        }
        *budget = budget.saturating_sub(body.len());
        if *budget == 0 {
            break;
        }
    }
    found
}

/// A loop's counters: the variables that its test reads, and that it updates from their own value.
fn counters(body: &[Inst], exit: u32) -> impl Iterator<Item = Slot> {
    let is_test_end = |inst: &Inst| matches!(inst, Inst::JumpZero(to) if to.0 == exit);
    let test = &body[..body.iter().rposition(is_test_end).unwrap_or(0)];
    let tested = FxHashSet::from_iter(test.iter().filter_map(|inst| inst.used_slot()));
    let stepped = body.iter().enumerate().filter_map(|(at, inst)| match *inst {
        Inst::IncDec(Place::Var(slot), _) => Some(slot),
        Inst::Update(Place::Var(slot), op) if op != Arith::Mod => Some(slot),
        // `i = i + 1` is a load of `i`, an operand, an operator and this store.
        Inst::Assign(place @ Place::Var(slot)) if at >= 3 && body[at - 3] == Inst::Eval(place) => {
            Some(slot)
        }
        _ => None,
    });
    stepped.filter(move |slot| tested.contains(slot))
}

/// Whether the next few instructions return or break, so that the counter no longer matters.
fn leaves(rest: &[Inst], loop_end: u32) -> bool {
    let jump =
        rest.iter().take(LOOKAHEAD).find(|inst| !inst.falls_through() || inst.target().is_some());
    jump.is_some_and(|inst| !inst.falls_through() && inst.target().is_none_or(|to| to.0 > loop_end))
}
