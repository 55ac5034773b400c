//! Decides which routines the lints in `routines.rs` examine, and remembers which it has.
//!
//! Any name can be redefined, so a routine is examined just before a statement that can reach it
//! runs. It is examined again only if a name that it relies on has changed.

use super::LintContext;
use super::routines::{CallLints, Environment};
use crate::analysis::reach;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Inst, Routine};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use rustc_hash::FxHashSet;
use std::sync::{Arc, Weak};

/// The budget for the lints that search the call graph, in instructions visited: this many at first, and more for each
/// instruction that is compiled. That keeps their time in proportion to the program.
const INITIAL_BUDGET: usize = 2_000_000;
const BUDGET_PER_INSTRUCTION: usize = 32;

#[derive(Clone, Default)]
pub struct LintCache {
    examined: FxHashSet<Slot>,
    /// The names that the examined routines call or bind. If one changes, they are all examined again.
    relied_on: FxHashSet<Slot>,
    /// The places that have had a warning, so that none gets it twice. Each is dropped once its source is.
    warned: Vec<(Weak<Source>, Span)>,
    /// How much compiled code has added to the initial budget.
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

    /// The warnings for a statement, and for the unexamined routines that it can reach.
    pub fn statement(
        &mut self,
        code: &Code,
        source: &Arc<Source>,
        environment: Environment,
    ) -> Vec<Error> {
        // These lints are about calls, and about `*=` on a variable that nothing sets.
        let can_cause_warning = |inst: &Inst| matches!(inst, Inst::Call(_) | Inst::Update(..));
        if !code.insts.iter().any(can_cause_warning) || self.budget_left() == 0 {
            return Vec::new();
        }
        let is_new = |routine: &Routine| !self.examined.contains(&routine.name);
        let routines = reach::routines(code, environment.symbols, is_new);
        let mut warnings = self.examine(code, source, None, environment);
        warnings.extend(self.routines(routines, environment));
        warnings
    }

    /// The warnings for those of some routines that have not been examined.
    pub fn routines<'a>(
        &mut self,
        routines: impl IntoIterator<Item = &'a Routine>,
        environment: Environment,
    ) -> Vec<Error> {
        let mut warnings = Vec::new();
        for routine in routines {
            if !self.examined.contains(&routine.name) {
                warnings.extend(self.examine(
                    &routine.code,
                    &routine.source,
                    Some(routine),
                    environment,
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
        Environment { symbols, names, is_set }: Environment,
    ) -> Vec<Error> {
        let before = self.budget_left();
        let budget = before.saturating_sub(code.insts.len());
        let mut lints = CallLints { code, source, symbols, names, is_set, budget };
        let mut warnings = lints.products_of_unset_variables(routine);
        warnings.extend(lints.unused_call_results());
        warnings.extend(lints.clobbered_loop_counters());
        if let Some(routine) = routine {
            warnings.extend(lints.hidden_globals(routine));
            self.examined.insert(routine.name);
            self.relied_on.extend(routine.bound_slots());
            self.relied_on.extend(code.insts.iter().filter_map(|inst| inst.named_routine()));
        }
        self.spent += before - lints.budget;

        self.warned.retain(|(source, _)| source.strong_count() > 0);
        warnings.retain(|warning| self.is_first_at_its_place(warning));
        warnings
    }

    /// Whether a warning's place has had none before. The place is then remembered.
    fn is_first_at_its_place(&mut self, warning: &Error) -> bool {
        let Some((source, span)) = warning.place() else { return true };
        let source = Arc::downgrade(&source);
        self.spent += self.warned.len();
        if self.warned.iter().any(|(old, old_span)| old.ptr_eq(&source) && *old_span == span) {
            return false;
        }
        self.warned.push((source, span));
        true
    }
}
