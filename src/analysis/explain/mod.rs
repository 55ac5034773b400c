//! Turns a run-time error into a message, with its place, its help and a backtrace.

mod arithmetic;
mod arrays;
mod backtrace;
mod calls;
mod logic;
mod variables;

use super::values;
use crate::diagnostic::{Error, ErrorKind, Location};
use crate::lang::builtin::Type;
use crate::lang::code::{Inst, Site, SymbolKind, Symbols};
use crate::lang::compile::lexer::string_value;
use crate::lang::slot::Slot;
use crate::lang::vm::array::IndexError;
use crate::lang::vm::{CallStack, Execution, RuntimeError};
use crate::util::output::full_text;
use crate::util::source::Span;
use crate::util::text::quoted;

/// How many names the "did you mean" search may compare in all, plus a few more for each error. So
/// a flood of errors among a flood of names still takes linear time.
pub const SUGGESTION_BUDGET: usize = 2_000_000;
const BUDGET_PER_ERROR: usize = 16;

/// Writes the message for an error, by looking at the machine as that error has left it.
pub struct Explainer<'e, 'r, 'd> {
    execution: &'e mut Execution<'r, 'd>,
    symbols: &'r Symbols,
    /// How many more names may be compared in search of suggestions.
    suggestion_budget: &'e mut usize,
}

impl<'e, 'r, 'd> Explainer<'e, 'r, 'd> {
    pub fn new(execution: &'e mut Execution<'r, 'd>, suggestion_budget: &'e mut usize) -> Self {
        Self { symbols: execution.symbols, execution, suggestion_budget }
    }
}

impl<'r> Explainer<'_, 'r, '_> {
    /// The message for an error, with a note for each call in progress from `first_listed` inward.
    #[cold]
    pub fn explain(
        &mut self,
        error: RuntimeError,
        calls: &dyn CallStack,
        first_listed: usize,
    ) -> Error {
        let is_over_budget = match &error {
            RuntimeError::Capacity(why) | RuntimeError::Index(_, IndexError::Capacity(why)) => {
                why.is_over_budget()
            }
            RuntimeError::Io(error) => match error.kind() {
                ErrorKind::Budget => true,
                ErrorKind::Runtime => false,
                // An input error already has its own place, in the data or nowhere.
                _ => return error.clone(),
            },
            other => matches!(other, RuntimeError::OutOfSteps),
        };
        // The values in the backtrace are taken first, since finding the help may unwind calls.
        let is_users = |&level: &usize| !self.symbols.is_in_stdlib(calls.site(level));
        let innermost = (0..=calls.depth()).rfind(is_users).unwrap_or(0);
        let rows = backtrace::rows(
            innermost.saturating_sub(first_listed),
            &|level| calls.site(first_listed + level),
            |level| self.describe_call(calls, first_listed + level),
        );
        let mut error = self.describe(error, calls);
        error = if is_over_budget {
            error.of_kind(ErrorKind::Budget)
        } else {
            self.suggest_short_circuit(error, calls)
        };

        // An error inside a built-in that is written in hoc is shown at the user's call of it.
        if innermost < calls.depth() {
            let (source, span) = self.execution.span_at(calls.site(innermost));
            error = error.moved_to(source, span);
        }
        rows.into_iter().fold(error, Error::note)
    }

    fn describe(&mut self, error: RuntimeError, calls: &dyn CallStack) -> Error {
        use RuntimeError::*;
        let (depth, site) = (calls.depth(), calls.site(calls.depth()));
        let (source, span) = self.execution.span_at(site);
        match error {
            Io(error) => error.label(source, span, ""),
            Unset(slot) | NotAssignable(slot)
                if self.symbols.kind(slot) == SymbolKind::Argument =>
            {
                let caller = depth.checked_sub(1).map(|level| calls.site(level));
                self.missing_argument(site, slot, caller)
            }
            Unset(slot) if self.symbols.is_assignable(slot) => self.undefined_variable(site, slot),
            Unset(slot) => self.routine_as_variable(site, slot, false),
            NotAssignable(slot) => self.routine_as_variable(site, slot, true),
            Index(index, why) => self.bad_index(site, index, why),
            Capacity(why) => self.error(site, format!("this array {why}"), ""),
            NeverStored(array) => self.never_stored(site, array),
            Math(why) => self.bad_arithmetic(site, why),
            Format(why) => self.bad_format(site, why),
            Call(why) => self.bad_call(site, why),
            NoString => self.bad_usage(site),
            NotACell => self
                .error(site, "only a table's cell can be compared with a string", "this has a number")
                .help("a cell is a column's name in code for each row, or `name[i]` while the array is as it was loaded"),
            WrongReturn => self.bad_return(site),
            TooDeep => self.too_deep(site, depth),
            Raised(text) | Warning(text) => {
                let mut lines = text.lines();
                let message = lines.next().unwrap_or_default();
                let label = lines.next().unwrap_or_default();
                self.error(site, message, label).help_if(lines.next())
            }
            OutOfSteps => {
                self.error(site, "the program is over its budget of steps", "it had got this far")
            }
            Assertion => self.error(site, self.assertion_message(site), "this is false"),
            BadStatus(status) => self
                .error(site, format!("cannot exit with status {}", full_text(status)), "")
                .help("a status is a whole number from 0 to 255"),
            Host(message) => {
                self.error(site, message, format!("in {}", self.name(self.call_at(site).name)))
            }
            Interrupted => Error::interrupted().label(source, span, "it had got this far"),
            Exit(_) => unreachable!("`exit` is no error, and gets no message"),
        }
    }

    /// A row of the backtrace. The helpers of a built-in that is written in hoc get none.
    fn describe_call(&self, calls: &dyn CallStack, level: usize) -> Option<String> {
        let site = calls.site(level);
        if self.symbols.is_in_stdlib(site) {
            let builtin = self.symbols.builtin(site.routine?)?;
            return Some(format!("in the routine that `{}` was passed", builtin.name));
        }
        let (source, span) = self.execution.span_at(site);
        let is_builtin = self.symbols.is_in_stdlib(calls.site(level + 1));
        let call = if is_builtin {
            quoted(source.slice(span))
        } else {
            format!("`{}`", values::call_text(self.execution, calls, level + 1)?)
        };
        Some(format!("in {call}, called at {}", Location::of(source, span)))
    }

    fn inst_at(&self, site: Site) -> Inst {
        self.execution.code_at(site).insts[site.address.index()]
    }

    /// The part of an instruction's text that the emitter has marked for errors, such as a divisor.
    fn operand_text(&self, site: Site) -> Option<&'r str> {
        let (source, span) = self.execution.span_at(site);
        self.execution.code_at(site).operand_span(span).map(|part| source.slice(part))
    }

    /// The string that an `assert` was given, unless it has none or a blank one.
    fn assertion_message(&self, site: Site) -> String {
        let string = self.operand_text(site).unwrap_or("\"\"");
        match string_value(string, Span::new(0..string.len())).trim_end() {
            "" => "assertion failed".to_owned(),
            text => text.to_owned(),
        }
    }

    fn name(&self, slot: Slot) -> String {
        quoted(self.symbols.name(slot))
    }

    fn error(&self, site: Site, message: impl Into<String>, label: impl Into<String>) -> Error {
        let (source, span) = self.execution.span_at(site);
        Error::new(ErrorKind::Runtime, message).label(source, span, label)
    }

    /// The elements of the array that the failing code would mean by this name.
    fn elements_named(&self, site: Site, name: &str) -> &[f64] {
        let variant =
            |owner| self.symbols.find_variant(self.symbols.find(name)?, Type::Array, owner);
        let array =
            site.routine.and_then(|routine| variant(Some(routine))).or_else(|| variant(None));
        array.map_or(&[], |array| self.execution.memory.elements(array))
    }

    /// The names of a type to compare with an unknown one: all of them, or the newest that the
    /// budget allows.
    fn candidates(&mut self, site: Site, type_: Type) -> impl Iterator<Item = Slot> + use<'r> {
        *self.suggestion_budget += BUDGET_PER_ERROR;
        let count = self.symbols.count().min(*self.suggestion_budget);
        *self.suggestion_budget -= count;
        let symbols = self.symbols;
        let is_visible =
            move |slot| symbols.owner(slot).is_none_or(|owner| Some(owner) == site.routine);
        symbols
            .slots()
            .rev()
            .take(count)
            .filter(move |&slot| symbols.type_of(slot) == type_ && is_visible(slot))
    }
}
