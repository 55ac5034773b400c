//! Puts a fault into words, with its place and the calls that led there.

mod arithmetic;
mod arrays;
mod backtrace;
mod calls;
mod logic;
mod variables;

use crate::diagnostic::{Error, ErrorKind, Location};
use crate::lang::code::{Inst, Site, Slot};
use crate::lang::vm::array::IndexError;
use crate::lang::vm::error::RuntimeError;
use crate::lang::vm::memory::Memory;
use crate::lang::vm::{Abort, Execution};
use crate::stdlib::Type;
use crate::util::output::full_text;
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use std::sync::Arc;

/// Suggestions may compare this many names at first, and a few more for each error. So a flood of
/// errors among a flood of names still takes linear time.
pub const SUGGESTION_BUDGET: usize = 2_000_000;
const BUDGET_FOR_EACH_ERROR: usize = 16;

/// Where an engine stood when it failed. Level 0 is the statement, and each call is one more.
pub trait CallStack {
    /// The innermost level.
    fn depth(&self) -> usize;
    /// The instruction that a level had reached.
    fn site(&self, level: usize) -> Site;
    /// Whether a value on a level's stack is true, if that is known. It may undo the levels within.
    fn is_true(
        &self,
        level: usize,
        index: usize,
        memory: &mut Memory,
        stack: &[f64],
    ) -> Option<bool>;
}

impl<'r> Execution<'r, '_> {
    #[cold]
    pub fn explain(&mut self, error: RuntimeError, calls: &dyn CallStack) -> Abort {
        let (depth, call) = (calls.depth(), &|level| calls.site(level));
        let site = calls.site(depth);
        let (source, span) = self.place(site);
        let is_over_budget = match &error {
            RuntimeError::CapacityError(why)
            | RuntimeError::Index(_, IndexError::CapacityError(why)) => why.is_over_budget(),
            RuntimeError::Other(error) => error.kind() == ErrorKind::Budget,
            error => matches!(error, RuntimeError::OutOfSteps),
        };
        let error = match error {
            RuntimeError::Exit(status) => return Abort::Exit(status),
            RuntimeError::Other(error) if error.kind() != ErrorKind::Runtime && !is_over_budget => {
                return Abort::Error(error);
            }
            RuntimeError::Other(error) => error.label(source, span, ""),
            RuntimeError::Unset(slot) | RuntimeError::NotAssignable(slot)
                if self.symbols.is_argument(slot) =>
            {
                self.missing_argument(site, slot, depth.checked_sub(1).map(call))
            }
            RuntimeError::Unset(slot) if self.symbols.is_assignable(slot) => {
                self.undefined_variable(site, slot)
            }
            RuntimeError::Unset(slot) => self.routine_as_variable(site, slot, false),
            RuntimeError::NotAssignable(slot) => self.routine_as_variable(site, slot, true),
            RuntimeError::Index(index, why) => self.bad_index(site, index, why),
            RuntimeError::CapacityError(why) => self.error(site, format!("this array {why}"), ""),
            RuntimeError::NeverStored(array) => self.never_stored(site, array),
            RuntimeError::Arithmetic(failure) => self.bad_arithmetic(site, failure),
            RuntimeError::Format(bad) => self.bad_format(site, bad),
            RuntimeError::Call(why) => self.bad_call(site, why),
            RuntimeError::Usage => self.bad_usage(site),
            RuntimeError::ReturnsValue | RuntimeError::ReturnsNoValue => self.bad_return(site),
            RuntimeError::TooDeep => self.too_deep(site, depth),
            RuntimeError::Raised(words) => {
                let mut lines = words.lines();
                let [message, label] = [(); 2].map(|()| lines.next().unwrap_or_default());
                self.error(site, message, label).help_if(lines.next())
            }
            RuntimeError::OutOfSteps => {
                self.error(site, "the program is over its budget of steps", "it had got this far")
            }
            RuntimeError::Assertion => self.error(site, "assertion failed", "this is false"),
            RuntimeError::Status(status) => self
                .error(site, format!("cannot exit with status {}", full_text(status)), "")
                .help("a status is a whole number from 0 to 255"),
            RuntimeError::Host(message) => {
                self.error(site, message, format!("in {}", self.name(self.call_at(site).name)))
            }
            RuntimeError::Interrupted => Error::new(ErrorKind::Interrupted, "interrupted").label(
                source,
                span,
                "it had got this far",
            ),
        };
        let mut error = match is_over_budget {
            true => error.of_kind(ErrorKind::Budget),
            false => self.offer_lazy_logic(error, calls),
        };
        // The inside of a built-in is no place to point at, though it may be written in hoc.
        let outside =
            (0..=depth).rfind(|&level| !self.symbols.is_in_library(call(level))).unwrap_or(0);
        if outside < depth {
            let (source, span) = self.place(call(outside));
            error = error.moved_to(source, span);
        }
        let rows = backtrace::rows(outside, call, |site| match (self.place(site), site.routine) {
            // A built-in's helpers mean nothing to the user.
            (_, Some(routine)) if self.symbols.is_in_library(site) => self
                .symbols
                .builtin(routine)
                .map(|row| format!("in the routine that `{}` was passed", row.name)),
            ((source, span), _) => Some(format!(
                "in {}, called at {}",
                quoted(source.slice(span)),
                Location::of(source, span)
            )),
        });
        Abort::Error(rows.into_iter().fold(error, Error::note))
    }

    pub fn place(&self, site: Site) -> (&'r Arc<Source>, Span) {
        let source = self.routine(site).map_or(self.source, |routine| &routine.source);
        (source, self.code_at(site).spans[site.address.index()])
    }

    fn inst_at(&self, site: Site) -> Inst {
        self.code_at(site).insts[site.address.index()]
    }

    /// The part of an instruction's source that the emitter noted for its error.
    fn operand_text(&self, site: Site) -> Option<&'r str> {
        let (source, span) = self.place(site);
        self.code_at(site).operand_span(span).map(|part| source.slice(part))
    }

    fn name(&self, slot: Slot) -> String {
        quoted(self.symbols.name(slot))
    }

    fn error(&self, site: Site, message: impl Into<String>, label: impl Into<String>) -> Error {
        let (source, span) = self.place(site);
        Error::new(ErrorKind::Runtime, message).label(source, span, label)
    }

    /// The elements of the array that the failing code would mean by this name.
    fn elements_named(&self, site: Site, name: &str) -> &[f64] {
        let variant =
            |owner| self.symbols.find_variant(self.symbols.find(name)?, Type::Array, owner);
        let array =
            site.routine.and_then(|routine| variant(Some(routine))).or_else(|| variant(None));
        array.map_or(&[], |array| self.memory.elements(array))
    }

    /// The names of a type that are worth comparing with an unknown one: all, or else the latest.
    fn candidates(&mut self, site: Site, type_: Type) -> impl Iterator<Item = Slot> + use<'r> {
        *self.suggestion_budget += BUDGET_FOR_EACH_ERROR;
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
