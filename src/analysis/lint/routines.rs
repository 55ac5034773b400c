//! Warnings that need the call graph: what routines do to their callers' variables and to globals.

use super::loops::counted_calls;
use super::names::NameUsage;
use super::{IsSet, MAX_WARNINGS, warning};
use crate::analysis::reach;
use crate::diagnostic::Error;
use crate::lang::builtin::{Implementation, Type};
use crate::lang::code::{
    Arith, CallMode, Callee, Code, Inst, Place, Routine, RoutineKind, Symbols,
};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What these lints know of the program around the code that they examine.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub symbols: &'a Symbols,
    pub names: &'a NameUsage,
    pub is_set: IsSet<'a>,
}

/// The code of a statement or a routine, with all that these lints need to examine it.
pub struct CallLints<'a> {
    pub code: &'a Code,
    pub source: &'a Arc<Source>,
    pub symbols: &'a Symbols,
    pub names: &'a NameUsage,
    pub is_set: IsSet<'a>,
    /// How many more instructions may be visited.
    pub budget: usize,
}

/// The first instruction of a routine that uses a name.
fn first_use(routine: &Routine, slot: Slot) -> Option<(Inst, Span)> {
    let (at, inst) = routine.code.iter().find(|(_, inst)| inst.used_slot() == Some(slot))?;
    Some((inst, routine.code.spans[at.index()]))
}

impl<'a> CallLints<'a> {
    fn name(&self, slot: Slot) -> String {
        quoted(self.symbols.name(slot))
    }

    /// The routines that some code can reach, going only through those that `enters` accepts. None
    /// once the budget has run out.
    fn reached(
        &mut self,
        code: &'a Code,
        enters: impl Fn(&Routine) -> bool,
    ) -> Option<Vec<&'a Routine>> {
        if self.budget == 0 {
            return None;
        }
        let routines = reach::routines(code, self.symbols, enters);
        let cost = code.insts.len()
            + routines.iter().map(|routine| routine.code.insts.len()).sum::<usize>();
        self.budget = self.budget.saturating_sub(cost);
        Some(routines)
    }

    /// Warns about `p *= k` where nothing gives `p` a value, or only a `local p` that makes it 0.
    pub fn products_of_unset_variables(&mut self, routine: Option<&Routine>) -> Vec<Error> {
        let (code, source) = (self.code, self.source);
        let mut seen = FxHashSet::default();
        let mut warnings = Vec::new();
        for (at, inst) in code.iter() {
            let Inst::Update(Place::Var(slot), Arith::Mul | Arith::Div | Arith::Mod) = inst else {
                continue;
            };
            if !seen.insert(slot) {
                continue;
            }
            let message = format!("{} starts at 0, so this gives 0", self.name(slot));
            let warning = warning(message, (source, code.spans[at.index()]), "nothing has set it");
            if !self.names.of(slot).may_have_value() && !(self.is_set)(slot) {
                let help = format!("set it first, as in `{} = 1`", self.symbols.name(slot));
                warnings.push(warning.help(help));
            } else if routine.is_some_and(|routine| routine.locals.contains(&slot))
                && let Some(local) = self.bare_local(slot)
            {
                let after = Span { start: local.end, ..local };
                warnings.push(warning.guess("give it a start value", (source, after), " = 1"));
            }
            if warnings.len() == MAX_WARNINGS {
                break;
            }
        }
        warnings
    }

    /// The span of a local's declaration, if it has no start value and is only ever multiplied or
    /// divided.
    fn bare_local(&mut self, slot: Slot) -> Option<Span> {
        let code = self.code;
        let routines = self.reached(code, |routine| !routine.binds(slot))?;
        let sets = |(_, inst): (_, Inst)| {
            inst.stored_variable() == Some(slot)
                && !matches!(inst, Inst::Update(_, Arith::Mul | Arith::Div | Arith::Mod))
        };
        let at = code.insts.iter().position(|&inst| inst == Inst::Local(slot))?;
        // The implicit 0 of a bare `local p` has the span of the declaration itself.
        let has_start_value = code.spans[at - 1] != code.spans[at];
        if has_start_value || reach::insts(code, routines).any(sets) {
            return None;
        }
        Some(code.spans[at])
    }

    /// Warns about a statement that calls a function with no side effects, and drops its result.
    pub fn unused_call_results(&mut self) -> Vec<Error> {
        let (code, source) = (self.code, self.source);
        let warnings = code.iter().filter_map(|(at, inst)| {
            let call = inst
                .call()
                .filter(|call| call.mode == CallMode::Effect && self.only_computes(call.name))?;
            let span = code.spans[at.index()];
            let warning = warning(
                "this value is thrown away",
                (source, span),
                format!("{} only computes", self.name(call.name)),
            );
            let is_in_for = source.text()[span.end as usize..].trim_start().starts_with(')');
            let help = "only top level shows a value; here, use `print`, or assign it";
            Some(if is_in_for {
                warning.help(help)
            } else {
                warning.guess(help, (source, Span { end: span.start, ..span }), "print ")
            })
        });
        warnings.take(MAX_WARNINGS).collect()
    }

    /// Whether a call of this name has no side effects.
    fn only_computes(&mut self, name: Slot) -> bool {
        let symbols = self.symbols;
        let may_only_compute = |name| match symbols.callee(name) {
            Some(Callee::Routine(routine)) => {
                routine.kind == RoutineKind::Func && routine.name == name
            }
            Some(Callee::Builtin(_, body)) => {
                !body.is_procedure() && !matches!(body, Implementation::Rand)
            }
            _ => false,
        };
        let is_harmless = |routine: &Routine| {
            routine.code.insts.iter().all(|&inst| match inst {
                Inst::Call(call) => may_only_compute(call.name),
                Inst::VarRead(_)
                | Inst::PrExpr
                | Inst::PrArray
                | Inst::PrStr(_)
                | Inst::Printf(..) => false,
                Inst::Eval(_) | Inst::Cell(_) => true,
                _ => inst.used_slot().is_none_or(|slot| {
                    routine.locals.contains(&slot)
                        || (routine.binds(slot) && symbols.type_of(slot) == Type::Number)
                }),
            })
        };
        if !may_only_compute(name) {
            return false;
        }
        let Some(routine) = symbols.routine(name) else { return true };
        let Some(callees) = self.reached(&routine.code, |_| true) else { return false };
        is_harmless(routine) && callees.into_iter().all(is_harmless)
    }

    /// Warns if a loop calls a routine whose first use of the loop's counter assigns to it.
    pub fn clobbered_loop_counters(&mut self) -> Vec<Error> {
        let (source, symbols) = (self.source, self.symbols);
        let mut warnings = Vec::new();
        for (counter, callee, call) in counted_calls(self.code, &mut self.budget) {
            let Some(callee) = symbols.routine(callee).filter(|callee| !callee.binds(counter))
            else {
                continue;
            };
            let Some(further) = self.reached(&callee.code, |routine| !routine.binds(counter))
            else {
                break;
            };
            let setter = [callee].into_iter().chain(further).find_map(|routine| {
                match first_use(routine, counter)? {
                    (Inst::Assign(_), span) => Some((routine, span)),
                    _ => None,
                }
            });
            let Some((setter, span)) = setter else { continue };
            let (routine, name) = (self.name(setter.name), self.name(counter));
            let message = format!("{routine} sets {name}, the counter of a loop that calls it");
            let warning = warning(message, (&setter.source, span), format!("{name} is not local"));
            let warning = warning.label(source, call, format!("this is in a loop over {name}"));
            warnings.push(declare_local(warning, setter, symbols.name(counter)));
            if warnings.len() == MAX_WARNINGS {
                break;
            }
        }
        warnings
    }

    /// Warns about surprises of dynamic scope. A callee gets this routine's parameter where it may
    /// want the global of that name. Or this routine has private names, and a callee gets the
    /// global where it may want the parameter.
    pub fn hidden_globals(&mut self, routine: &Routine) -> Vec<Error> {
        let symbols = self.symbols;
        let mut warnings = Vec::new();
        let mut callees = self.code.insts.iter().filter_map(|inst| inst.named_routine());
        if !callees.any(|name| symbols.routine(name).is_some()) {
            return warnings;
        }
        for own in routine.bound_slots().filter(|&slot| symbols.type_of(slot) != Type::Routine) {
            let is_private = symbols.owner(own).is_some();
            let type_ = symbols.type_of(own);
            let outer = symbols
                .find(symbols.name(own))
                .and_then(|name| symbols.find_variant(name, type_, None));
            let Some(outer) = outer.filter(|&slot| slot != Slot::PREC && slot != Slot::LAST) else {
                continue;
            };
            let is_global =
                self.names.of(outer).is_global || (type_ == Type::Number && (self.is_set)(outer));
            if !is_private && !is_global {
                continue;
            }
            let Some(callees) = self.reached(self.code, |callee| !callee.binds(outer)) else {
                break;
            };
            let user = callees.into_iter().find_map(|callee| match first_use(callee, outer)? {
                (Inst::Assign(Place::Var(_)) | Inst::VarRead(_) | Inst::AssignArray(_), _) => None,
                (_, span) => Some((callee, span)),
            });
            let Some((user, span)) = user else { continue };
            let [name, caller, callee] =
                [outer, routine.name, user.name].map(|slot| self.name(slot));
            let (message, reason, help) = if is_private {
                (
                    format!("{callee} does not get the {name} of {caller}"),
                    "this takes a routine, so it keeps its names to itself".to_owned(),
                    format!("pass {name} as an argument, or rename one of the two"),
                )
            } else {
                (
                    format!("{callee} gets the {name} of {caller}, not the global one"),
                    format!("this has its own {name}, which whatever it calls sees"),
                    format!("rename {name} in {caller}, or make it a parameter of {callee}"),
                )
            };
            let warning = warning(message, (&user.source, span), "used here");
            warnings.push(warning.label(&routine.source, routine.header, reason).help(help));
            if warnings.len() == MAX_WARNINGS {
                break;
            }
        }
        warnings
    }
}

/// Adds the fix that declares a name `local` in a routine.
fn declare_local(warning: Error, routine: &Routine, name: &str) -> Error {
    const HELP: &str = "declare it `local`";
    let (source, body) = (&routine.source, routine.body);
    let text = source.slice(body);
    if text.starts_with('{') {
        let inside = Span { start: body.start + 1, end: body.start + 1 };
        warning.guess(HELP, (source, inside), format!(" local {name};"))
    } else {
        warning.guess(HELP, (source, body), format!("{{ local {name}; {text} }}"))
    }
}
