//! Puts a fault into words, with its place and the calls that led there.

use super::fault::Fault;
use super::{Halt, Run, backtrace};
use crate::builtins::{BUILTINS, Builtin};
use crate::code::compute::Failure;
use crate::code::{Address, BadCall, Callee, Inst, MAX_WIDTH, Site, Slot, Source, Span};
use crate::diagnostic::{Error, ErrorKind, Location, not_a_variable, suggest};
use crate::memory::{BadIndex, ELEMENT_LIMIT};
use crate::output::printf::Reason;
use crate::output::shown;
use crate::text::{clipped, counted, quoted};
use std::sync::Arc;

/// Suggestions may compare this many names at first, and a few more for each error. So a flood of
/// errors among a flood of names still takes linear time.
pub const SUGGESTION_BUDGET: usize = 2_000_000;
const BUDGET_FOR_EACH_ERROR: usize = 16;

impl<'r> Run<'r, '_> {
    /// `call` gives each of the `depth` calls in progress, the outermost at 0.
    #[cold]
    pub(super) fn explain(
        &mut self,
        fault: Fault,
        site: Site,
        depth: usize,
        call: &dyn Fn(usize) -> Site,
    ) -> Halt {
        let error = match fault {
            Fault::Exit(status) => return Halt::Exit(status),
            Fault::Other(error) if error.kind() != ErrorKind::Runtime => return Halt::Error(error),
            _ => self.describe(fault, site, depth, depth.checked_sub(1).map(call)),
        };
        let rows = backtrace::rows(depth, call, |site| {
            let (source, span) = self.place(site);
            format!("in {}, called at {}", quoted(source.slice(span)), Location::of(source, span))
        });
        Halt::Error(rows.into_iter().fold(error, Error::note))
    }

    fn place(&self, site: Site) -> (&'r Arc<Source>, Span) {
        let source = self.routine(site).map_or(self.source, |routine| &routine.source);
        (source, self.code_at(site).spans[site.address.index()])
    }

    fn error(&self, site: Site, message: impl Into<String>, label: impl Into<String>) -> Error {
        let (source, span) = self.place(site);
        Error::new(ErrorKind::Runtime, message).label(source, span, label)
    }

    fn describe(&mut self, fault: Fault, site: Site, depth: usize, caller: Option<Site>) -> Error {
        let (source, span) = self.place(site);
        let called = match self.code_at(site).insts[site.address.index()] {
            Inst::Call(call) => Some((call.name, call.count)),
            Inst::Bltin(name) => Some((name, 1)),
            _ => None,
        };
        let (callee, count) = called.unwrap_or((Slot::LAST, 0));
        let name = |slot| quoted(self.symbols.name(slot));
        match fault {
            Fault::Unset(slot) | Fault::NotAssignable(slot) if self.symbols.is_argument(slot) => {
                self.missing_argument(slot, site, caller)
            }
            Fault::Unset(slot) if self.symbols.is_assignable(slot) => {
                let error = self.error(
                    site,
                    format!("undefined variable {}", name(slot)),
                    "this has no value",
                );
                error.help_if(self.variable_advice(slot))
            }
            Fault::Unset(slot) | Fault::NotAssignable(slot) => {
                let (name, routine) = (self.symbols.name(slot), self.symbols.routine(slot));
                let assigned = matches!(fault, Fault::NotAssignable(_));
                not_a_variable::error(ErrorKind::Runtime, name, routine, (source, span), assigned)
            }
            Fault::Arithmetic(Failure::DivisionByZero) => {
                let (_, divisor) =
                    self.place(Site { address: Address(site.address.0 - 1), ..site });
                let label = match source.slice(divisor) {
                    "0" => "the divisor is 0".to_owned(),
                    divisor => format!("the divisor {} is 0", quoted(divisor)),
                };
                self.error(site, "division by zero", label)
            }
            Fault::Arithmetic(Failure::Math { arguments, result }) => {
                let arguments: Vec<String> = arguments.into_iter().map(shown).collect();
                let sum = match (called, &arguments[..]) {
                    (None, [base, exponent]) if base.starts_with('-') => {
                        format!("({base})^{exponent}")
                    }
                    (None, _) => arguments.join("^"),
                    _ => format!("{}({})", self.symbols.name(callee), arguments.join(", ")),
                };
                match result.is_nan() {
                    true => self.error(
                        site,
                        "argument out of domain",
                        format!("{sum} is not a real number"),
                    ),
                    false => self.error(
                        site,
                        "result out of range",
                        format!("{sum} is infinite or too large"),
                    ),
                }
            }
            Fault::Index { array, index, why } => self.bad_index(site, array, index, why),
            Fault::Call(why) => self.bad_call(site, callee, count, why),
            Fault::Usage => {
                let usage = Builtin::named(self.symbols.name(callee))
                    .map(|row| format!("write `{}`", row.usage()));
                self.error(site, format!("wrong kind of arguments for {}", name(callee)), "")
                    .help_if(usage)
            }
            Fault::ReturnsValue | Fault::ReturnsNoValue => {
                let routine = self.routine(site).expect("only a routine returns");
                let ran_off = site.address.next() == routine.code.end();
                let (kind, wrong, label, help) = match fault {
                    Fault::ReturnsValue => {
                        ("procedure", "value", "a value is returned here", "define it with `func`")
                    }
                    _ if ran_off => (
                        "function",
                        "no value",
                        "it ends here without a `return`",
                        "return a value, or define it with `proc`",
                    ),
                    _ => (
                        "function",
                        "no value",
                        "this needs a value",
                        "return a value, or define it with `proc`",
                    ),
                };
                let error = self.error(
                    site,
                    format!("{kind} {} returns {wrong}", name(routine.name)),
                    label,
                );
                error.label(source, routine.header, format!("defined as a {kind}")).help(help)
            }
            Fault::TooDeep if depth < self.max_depth => self.error(
                site,
                "stack too deep",
                format!("no memory for more than {}", counted(depth, "call")),
            ),
            Fault::TooDeep => self
                .error(site, "stack too deep", format!("already {} deep", counted(depth, "call")))
                .help("if the recursion does end, raise `--max-depth`"),
            Fault::Assertion => self.error(site, "assertion failed", "this is false"),
            Fault::Status(status) => self
                .error(site, format!("cannot exit with status {}", shown(status)), "")
                .help("a status is a whole number from 0 to 255"),
            Fault::Format(bad) => {
                let (field, value) = (quoted(source.slice(bad.field)), shown(bad.value));
                let message = match bad.reason {
                    Reason::Negative => format!("{field} cannot print the negative number {value}"),
                    Reason::Count => format!(
                        "`printf` width or precision {value} is past the limit of {MAX_WIDTH}"
                    ),
                };
                Error::new(ErrorKind::Runtime, message).label(
                    source,
                    bad.field,
                    format!("given {value}"),
                )
            }
            Fault::Host(message) => self.error(site, message, format!("in {}", name(callee))),
            Fault::Other(error) => error.label(source, span, ""),
            Fault::Interrupted | Fault::Exit(_) => Error::new(
                ErrorKind::Interrupted,
                "interrupted",
            )
            .label(source, span, "it had got this far"),
        }
    }

    fn missing_argument(&self, argument: Slot, site: Site, caller: Option<Site>) -> Error {
        let routine = quoted(site.routine.map_or("", |name| self.symbols.name(name)));
        let label = format!("there is no {}", quoted(self.symbols.name(argument)));
        let error = self.error(site, format!("not enough arguments for {routine}"), label);
        let Some(caller) = caller else { return error };
        let Inst::Call(call) = self.code_at(caller).insts[caller.address.index()] else {
            return error;
        };
        let (source, span) = self.place(caller);
        error.label(
            source,
            span,
            format!("called with {}", counted(call.count as usize, "argument")),
        )
    }

    fn bad_index(&self, site: Site, array: Slot, index: f64, why: BadIndex) -> Error {
        let (name, len) = (quoted(self.symbols.name(array)), self.memory.arrays.len(array));
        let (problem, help) = match why {
            BadIndex::Negative => ("is negative".to_owned(), Some("indexes start at 0".to_owned())),
            BadIndex::NotWhole => {
                ("is not a whole number".to_owned(), Some("use `int` or `round`".to_owned()))
            }
            BadIndex::PastEnd if len == 0 => (
                format!("is past the end of {name}"),
                Some("nothing has been stored in it".to_owned()),
            ),
            BadIndex::PastEnd => (
                format!("is past the end of {name}"),
                Some(format!("its last index is {}", len - 1)),
            ),
            BadIndex::PastLimit => {
                (format!("is past the limit of {ELEMENT_LIMIT} elements in all arrays"), None)
            }
            BadIndex::OutOfMemory => ("needs more memory than there is".to_owned(), None),
        };
        self.error(
            site,
            format!("index {} {problem}", shown(index)),
            format!("{name} has length {len}"),
        )
        .help_if(help)
    }

    fn bad_call(&mut self, site: Site, slot: Slot, count: u32, why: BadCall) -> Error {
        let name = quoted(self.symbols.name(slot));
        let (error, definition) = match why {
            BadCall::Undefined => {
                let error = self.error(
                    site,
                    format!("undefined function {name}"),
                    "no routine has this name",
                );
                return error.help_if(self.routine_advice(slot));
            }
            BadCall::ProcedureAsValue => {
                let error = self.error(
                    site,
                    format!("procedure {name} returns no value"),
                    "a value is needed here",
                );
                (error, "defined as a procedure".to_owned())
            }
            BadCall::Count(range) => {
                let arguments = |count: u32| counted(count as usize, "argument");
                let takes = match range.into_inner() {
                    (least, most) if least == most => arguments(most),
                    (least, u32::MAX) => format!("at least {}", arguments(least)),
                    (_, most) => format!("at most {}", arguments(most)),
                };
                let message = format!("wrong number of arguments: {name} takes {takes}");
                (
                    self.error(site, message, format!("called with {count}")),
                    format!("defined with {takes}"),
                )
            }
        };
        match self.symbols.callee(slot) {
            Some(Callee::Routine(routine)) => {
                error.label(&routine.source, routine.header, definition)
            }
            Some(Callee::Builtin(row, _)) => error.note(format!("`{}`: {}", row.usage(), row.help)),
            _ => error,
        }
    }

    fn variable_advice(&mut self, slot: Slot) -> Option<String> {
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        if slot == Slot::LAST {
            return Some("`_` is the last result, and there has been none".to_owned());
        } else if self.memory.arrays.len(slot) > 0 {
            return Some(format!(
                "there is an array of that name: write `{0}[i]` or `len({0}[])`",
                clipped(name, 60)
            ));
        } else if let Some(Callee::Builtin(row, _)) = symbols.callee(slot) {
            return Some(format!("to call the built-in, write `{}`", row.usage()));
        }
        let candidates = self.candidates().filter(|&slot| self.memory.get(slot).is_some());
        suggest::advice(name, candidates.map(|slot| symbols.name(slot)))
    }

    fn routine_advice(&mut self, slot: Slot) -> Option<String> {
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        if self.memory.get(slot).is_some() {
            return Some(format!("{} is a variable; to multiply, write `*`", quoted(name)));
        } else if self.memory.arrays.len(slot) > 0 {
            return Some(format!("{} is an array; its index goes in `[ ]`", quoted(name)));
        }
        let candidates = self.candidates().filter(|&slot| symbols.callee(slot).is_some());
        let builtins = BUILTINS.iter().map(|row| row.name);
        suggest::advice(
            name,
            candidates.map(|slot| symbols.name(slot)).chain(builtins).chain(["print"]),
        )
    }

    /// The names worth comparing with an unknown one: all, or else the latest.
    fn candidates(&mut self) -> impl Iterator<Item = Slot> + use<> {
        *self.suggestion_budget += BUDGET_FOR_EACH_ERROR;
        let count = self.symbols.count().min(*self.suggestion_budget);
        *self.suggestion_budget -= count;
        self.symbols.slots().rev().take(count)
    }
}
