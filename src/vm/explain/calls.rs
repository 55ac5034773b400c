//! Calls and returns that do not fit what is called.

use crate::builtins::{BUILTINS, Builtin};
use crate::code::{BadCall, Call, Callee, RoutineKind, Site, Slot};
use crate::diagnostic::{Error, suggest};
use crate::text::counted;
use crate::vm::Run;

fn arguments(count: u32) -> String {
    counted(count as usize, "argument")
}

impl Run<'_, '_> {
    pub(super) fn call_at(&self, site: Site) -> Call {
        self.inst_at(site).call().expect("only a call has this fault")
    }

    pub(super) fn bad_call(&mut self, site: Site, why: BadCall) -> Error {
        let call = self.call_at(site);
        let name = self.name(call.name);
        let (error, definition) = match why {
            BadCall::Undefined => {
                let error = self.error(
                    site,
                    format!("undefined function {name}"),
                    "no routine has this name",
                );
                return error.help_if(self.routine_advice(call.name));
            }
            BadCall::ProcedureAsValue => {
                let message = format!("procedure {name} returns no value");
                (
                    self.error(site, message, "a value is needed here"),
                    "defined as a procedure".to_owned(),
                )
            }
            BadCall::Count(range) => {
                let takes = match range.into_inner() {
                    (least, most) if least == most => arguments(most),
                    (least, u32::MAX) => format!("at least {}", arguments(least)),
                    (_, most) => format!("at most {}", arguments(most)),
                };
                let message = format!("wrong number of arguments: {name} takes {takes}");
                (
                    self.error(site, message, format!("called with {}", call.count)),
                    format!("defined with {takes}"),
                )
            }
        };
        match self.symbols.callee(call.name) {
            Some(Callee::Routine(routine)) => {
                error.label(&routine.source, routine.header, definition)
            }
            Some(Callee::Builtin(row, _)) => error.note(format!("`{}`: {}", row.usage(), row.help)),
            _ => error,
        }
    }

    fn routine_advice(&mut self, slot: Slot) -> Option<String> {
        let symbols = self.symbols;
        if self.memory.get(slot).is_some() {
            return Some(format!("{} is a variable; to multiply, write `*`", self.name(slot)));
        } else if self.memory.arrays.len(slot) > 0 {
            return Some(format!("{} is an array; its index goes in `[ ]`", self.name(slot)));
        }
        let routines = self.candidates().filter(|&slot| symbols.callee(slot).is_some());
        let builtins = BUILTINS.iter().map(|row| row.name).chain(["print"]);
        suggest::advice(symbols.name(slot), routines.map(|slot| symbols.name(slot)).chain(builtins))
    }

    pub(super) fn bad_usage(&self, site: Site) -> Error {
        let callee = self.call_at(site).name;
        let usage =
            Builtin::named(self.symbols.name(callee)).map(|row| format!("write `{}`", row.usage()));
        self.error(site, format!("wrong kind of arguments for {}", self.name(callee)), "")
            .help_if(usage)
    }

    pub(super) fn missing_argument(
        &self,
        site: Site,
        argument: Slot,
        caller: Option<Site>,
    ) -> Error {
        let routine = site.routine.map(|name| self.name(name)).unwrap_or_default();
        let label = format!("there is no {}", self.name(argument));
        let error = self.error(site, format!("not enough arguments for {routine}"), label);
        let Some(caller) = caller else { return error };
        let (source, span) = self.place(caller);
        error.label(source, span, format!("called with {}", arguments(self.call_at(caller).count)))
    }

    pub(super) fn bad_return(&self, site: Site) -> Error {
        const NO_VALUE: &str = "return a value, or define it with `proc`";
        let routine = self.routine(site).expect("only a routine returns");
        let (kind, wrong, label, help) = match (routine.kind, self.blamed(site)) {
            (RoutineKind::Proc, _) => {
                ("procedure", "value", "a value is returned here", "define it with `func`")
            }
            (RoutineKind::Func, Some(_keyword)) => {
                ("function", "no value", "this needs a value", NO_VALUE)
            }
            (RoutineKind::Func, None) => {
                ("function", "no value", "it ends here without a `return`", NO_VALUE)
            }
        };
        let error =
            self.error(site, format!("{kind} {} returns {wrong}", self.name(routine.name)), label);
        error.label(&routine.source, routine.header, format!("defined as a {kind}")).help(help)
    }

    pub(super) fn too_deep(&self, site: Site, depth: usize) -> Error {
        let calls = counted(depth, "call");
        if depth < self.max_depth {
            return self.error(site, "stack too deep", format!("no memory for more than {calls}"));
        }
        let error = self.error(site, "stack too deep", format!("already {calls} deep"));
        error.help("if the recursion does end, raise `--max-depth`")
    }
}
