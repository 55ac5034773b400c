//! Decides which routines the lints in `routines.rs` examine, and remembers those that are done.
//!
//! Any name can be redefined, so a routine is examined just before a statement that can reach it
//! runs. It is examined again only if a name that it relies on has changed.

use super::names::NameUsage;
use super::routines::CallLints;
use super::{IsSet, LintContext};
use crate::analysis::reach;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Inst, Routine, Symbols};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The budget for those lints, in instructions visited: this many at first, and more for each
/// instruction that is compiled. That keeps their time in proportion to the program.
const INITIAL_BUDGET: usize = 2_000_000;
const BUDGET_PER_INSTRUCTION: usize = 32;

#[derive(Clone, Default)]
pub struct LintCache {
    examined: FxHashSet<Slot>,
    /// The names that those routines call or bind. If one changes, they are all examined again.
    relied_on: FxHashSet<Slot>,
    /// The places that have had a warning, so that none gets it twice.
    warned: Vec<(Arc<Source>, Span)>,
    /// The budget that have been added to the budget, and taken from it.
    earned: usize,
    spent: usize,
}

impl LintCache {
    /// Takes note of a statement or definition that has compiled.
    pub fn note(&mut self, context: &LintContext) {
        self.earned += BUDGET_PER_INSTRUCTION * context.code.insts.len();
        if let Some(routine) = context.routine {
            self.examined.remove(&routine.name);
            self.forget_if_relying_on(routine.name);
        }
    }

    pub fn forget_if_relying_on(&mut self, name: Slot) {
        if self.relied_on.contains(&name) {
            self.forget();
        }
    }

    pub fn forget(&mut self) {
        self.examined.clear();
        self.relied_on.clear();
    }

    /// The warnings for a statement, and for the routines that it can reach and that are not done.
    pub fn statement(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        symbols: &Symbols,
        names: &NameUsage,
        is_set: IsSet,
    ) -> Vec<Error> {
        // These lints are about calls, and about `*=` on a variable that nothing sets.
        let can_cause_warning = |inst: &Inst| matches!(inst, Inst::Call(_) | Inst::Update(..));
        if !code.insts.iter().any(can_cause_warning) || self.budget_left() == 0 {
            return Vec::new();
        }
        let routines =
            reach::routines(code, symbols, |routine| !self.examined.contains(&routine.name));
        let mut warnings = self.examine(code, source, None, (symbols, names, is_set));
        for routine in routines {
            warnings.extend(self.examine(
                &routine.code,
                &routine.source,
                Some(routine),
                (symbols, names, is_set),
            ));
        }
        warnings
    }

    /// The warnings for routines that no statement calls.
    pub fn routines(
        &mut self,
        routines: Vec<&Routine>,
        symbols: &Symbols,
        names: &NameUsage,
    ) -> Vec<Error> {
        // A variable that the program never sets may get its value from outside, so assume that it does.
        let is_set = &|slot| !names.of(slot).may_have_value();
        let mut warnings = Vec::new();
        // Routines with an owner are parts of built-ins.
        for routine in routines.into_iter().filter(|routine| symbols.owner(routine.name).is_none())
        {
            if !self.examined.contains(&routine.name) {
                warnings.extend(self.examine(
                    &routine.code,
                    &routine.source,
                    Some(routine),
                    (symbols, names, is_set),
                ));
            }
        }
        warnings
    }

    fn budget_left(&self) -> usize {
        (INITIAL_BUDGET + self.earned).saturating_sub(self.spent)
    }

    fn examine(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        routine: Option<&Routine>,
        (symbols, names, is_set): (&Symbols, &NameUsage, IsSet),
    ) -> Vec<Error> {
        let before = self.budget_left();
        let budget = &mut before.saturating_sub(code.insts.len());
        let mut lints = CallLints { code, source, symbols, names, is_set, budget };
        let mut warnings = lints.products_of_unset_variables(routine);
        warnings.extend(lints.unused_call_results());
        warnings.extend(lints.clobbered_loop_counters());
        if let Some(routine) = routine {
            warnings.extend(lints.hidden_globals(routine));
            self.examined.insert(routine.name);
            self.relied_on.extend(
                routine
                    .bound_slots()
                    .chain(code.insts.iter().filter_map(|inst| inst.named_routine())),
            );
        }
        self.spent += before - *budget;

        self.warned.retain(|(source, _)| Arc::strong_count(source) > 1);
        warnings.retain(|warning| {
            let Some((source, span)) = warning.place() else { return true };
            let is_new = !self.warned.iter().any(|(old_source, old_span)| {
                Arc::ptr_eq(old_source, &source) && *old_span == span
            });
            self.spent += self.warned.len();
            if is_new {
                self.warned.push((source, span));
            }
            is_new
        });
        warnings
    }
}
