//! Messages for calls and returns that do not fit the routine or built-in.

use super::Explainer;
use crate::analysis::advice::with_rewrite;
use crate::diagnostic::{Cause, Error, ErrorKind, Setting, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Argument, Call, CallError, Callee, Inst, Routine, RoutineKind, Site};
use crate::lang::slot::Slot;
use crate::stdlib::{builtin_named, builtins};
use crate::util::source::Span;
use crate::util::text::{counted, truncated};

fn arguments(count: u32) -> String {
    counted(count as usize, "argument")
}

fn noun(type_: Type) -> &'static str {
    match type_ {
        Type::Number => "a number",
        Type::Array => "an array",
        Type::Routine => "a routine",
    }
}

/// Adds help on how to write an argument so that it has the wanted type. `is_own` says that the
/// callee is the program's own routine, whose parameter could be changed instead. If the argument is a
/// formula, `variable` is its unknown.
fn conversion(
    error: Error,
    text: &str,
    given: Type,
    wanted: Type,
    is_own: bool,
    variable: &str,
) -> Error {
    let name = text.trim_start_matches('@').trim_end_matches(['[', ']', ' ']);
    let is_name = name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !name.starts_with(char::is_numeric);
    let short = truncated(name, 60);
    let or_declare = if is_own {
        format!(", or declare a parameter such as `{}`", given.display_name(&short))
    } else {
        String::new()
    };
    match (given, wanted) {
        (Type::Array, Type::Number) => {
            error.help(format!("pass one element, `{short}[i]`{or_declare}"))
        }
        (Type::Routine, Type::Number) => error.help(format!("call it, `{short}(...)`{or_declare}")),
        _ if is_name => {
            let help = format!("write `{}`", wanted.display_name(&short));
            error.with_replacement(help, text, &wanted.display_name(name))
        }
        (_, Type::Array) => error.help("pass a whole array by its name, as in `a[]`"),
        _ => formula_as_function(error, variable),
    }
}

/// Adds help for `root(x^2 - 2, 0, 2)`, whose first argument must become a function of `variable`.
fn formula_as_function(error: Error, variable: &str) -> Error {
    let help = "a formula is passed as a function: define that with `func`, and pass it as `@name`";
    let definition = format!("func formula({variable}) return {{c}};");
    let alone = format!("{definition} {{b}}(@formula,");
    let after_text = format!("{definition} {{a}} {{b}}(@formula,");
    let rewrites = [
        ("<line-start> b=<name> ( <error> c=<item> ,", alone.as_str()),
        ("<line-start> a=<text> b=<name> ( <error> c=<item> ,", after_text.as_str()),
    ];
    let at = error.span().start;
    with_rewrite(error, help, at, &rewrites)
}

/// Adds the guess that a routine is of the other kind.
fn other_kind(error: Error, help: &str, routine: &Routine) -> Error {
    let keyword = Span { end: routine.header.start + "func".len() as u32, ..routine.header };
    let other = if routine.kind == RoutineKind::Func { "proc" } else { "func" };
    error.guess(help, (&routine.source, keyword), other)
}

impl Explainer<'_, '_, '_> {
    pub(super) fn call_at(&self, site: Site) -> Call {
        self.execution
            .resolve_indirect(self.inst_at(site).call().expect("only a call has this error"))
    }

    pub(super) fn bad_call(&mut self, site: Site, why: CallError) -> Error {
        if let Inst::RoutinePush(name) = self.inst_at(site) {
            return self.undefined_routine(site, name);
        }
        let call = self.call_at(site);
        let name = self.name(call.name);
        match why {
            CallError::Undefined => self.undefined_routine(site, call.name),
            CallError::Type(position, wanted) => self.wrong_type(site, position, wanted, "x"),
            CallError::ProcedureAsValue => {
                let message = format!("procedure {name} returns no value");
                let mut error = self.error(site, message, "a value is needed here");
                if let Some(Callee::Routine(routine)) = self.symbols.callee(call.name)
                    && routine.name == call.name
                    && routine.kind == RoutineKind::Proc
                    && routine.code.insts.contains(&Inst::FuncRet)
                {
                    error = other_kind(error, "define it with `func`", routine);
                }
                self.with_definition(error, call, "defined as a procedure".to_owned())
            }
            CallError::Count(range) => {
                let takes = match range.into_inner() {
                    (least, most) if least == most => arguments(most),
                    (least, u32::MAX) => format!("at least {}", arguments(least)),
                    (0, most) => format!("at most {}", arguments(most)),
                    (least, most) if least + 1 == most => format!("{least} or {}", arguments(most)),
                    (least, most) => format!("{least} to {}", arguments(most)),
                };
                let message = format!("wrong number of arguments: {name} takes {takes}");
                let error = self.error(site, message, format!("called with {}", call.count));
                self.with_definition(error, call, format!("defined with {takes}"))
            }
        }
    }

    /// The message for an argument of the wrong type. If that is a formula, `variable` is its unknown.
    fn wrong_type(&self, site: Site, position: usize, wanted: Type, variable: &str) -> Error {
        let call = self.call_at(site);
        let Argument { type_: given, span, .. } =
            self.execution.code_at(site).arguments_of(call)[position];
        let (source, _) = self.execution.span_at(site);
        let name = self.name(call.name);
        let message =
            format!("wrong kind of argument: {name} needs {}, not {}", noun(wanted), noun(given));
        let error = Error::new(ErrorKind::Runtime, message).label(source, span, noun(given));
        let is_own = self.symbols.routine(call.name).is_some();
        let error = conversion(error, source.slice(span), given, wanted, is_own, variable);
        self.with_definition(error, call, format!("argument {} is {}", position + 1, noun(wanted)))
    }

    /// Shows what a call should have been: by a label on a routine's header, or by a built-in's usage.
    fn with_definition(&self, error: Error, call: Call, label: String) -> Error {
        match (self.symbols.callee(call.name), self.symbols.builtin(call.name)) {
            (Some(Callee::Routine(routine)), _) if routine.name == call.name => {
                let error = error.label(&routine.source, routine.header, label);
                // In awk, extra parameters after a wider gap are the locals.
                let has_locals = (call.count as usize) < routine.types.len()
                    && routine.source.slice(routine.header).contains(",  ");
                if has_locals {
                    error.help("for a variable of its own, start the body with `local`")
                } else {
                    error
                }
            }
            (Some(Callee::Builtin(..)), Some(row)) if row.name == "rand" => {
                let at = error.span().start;
                let pattern = "<error> rand ( a=<item> , b=<item> )";
                let help = "`rand()` is from 0 up to 1; for a whole number in a range, scale it";
                with_rewrite(error, help, at, &[(pattern, "{a} + int(({b} - {a} + 1) * rand())")])
            }
            (Some(Callee::Builtin(..) | Callee::Routine(_)), Some(row)) => {
                error.note(format!("`{}`: {}", row.usage(), row.help))
            }
            _ => error,
        }
    }

    /// If an unset variable is in an argument where `a[]` or `@f` is wanted, the error of that call.
    pub(super) fn mistyped_argument(&self, site: Site, variable: Slot) -> Option<Error> {
        let (code, (_, span)) = (self.execution.code_at(site), self.execution.span_at(site));
        let is_this = |argument: &Argument| {
            argument.span.start <= span.start && span.end <= argument.span.end
        };
        for (address, inst) in code.iter().skip(site.address.index()) {
            let Some(call) = inst.call() else { continue };
            let arguments = code.arguments_of(call);
            if arguments.iter().any(is_this)
                && let Err(CallError::Type(position, wanted)) =
                    self.symbols.resolve(self.execution.resolve_indirect(call), arguments)
                && is_this(&arguments[position])
            {
                let variable = self.symbols.name(variable);
                return Some(self.wrong_type(Site { address, ..site }, position, wanted, variable));
            }
        }
        None
    }

    fn undefined_routine(&mut self, site: Site, slot: Slot) -> Error {
        let (symbols, is_call) = (self.symbols, self.inst_at(site).call().is_some());
        let (name, quoted) = (symbols.name(slot), self.name(slot));
        let error =
            self.error(site, format!("undefined function {quoted}"), "no routine has this name");
        let is_parameter =
            |routine: &Routine| routine.params.iter().any(|param| param.slot == slot);
        let (source, span) = self.execution.span_at(site);
        let inside = (source.slice(span).split_once('('))
            .and_then(|(_, rest)| rest.strip_suffix(')'))
            .filter(|_| self.inst_at(site).call().is_some_and(|call| call.count == 1));
        let offer = |error: Error, help: String, open, close| match inside {
            Some(inside) => {
                error.guess(help, (source, span), format!("{name}{open}{inside}{close}"))
            }
            None => error.help(help),
        };
        if self.execution.routine(site).is_some_and(is_parameter) {
            let declare = format!("to take a routine, declare `@{}`", truncated(name, 60));
            return offer(error, "to multiply, write `*`".to_owned(), "*(", ")").help(declare);
        } else if is_call && self.execution.memory.get(slot).is_some() {
            if self.call_at(site).count == 0 {
                let help = format!("{quoted} is a variable, so it takes no `()`");
                return error.guess(help, (source, span), name);
            }
            let help = format!("{quoted} is a variable; to multiply, write `*`");
            return offer(error, help, "*(", ")");
        } else if is_call && !self.elements_named(site, name).is_empty() {
            let help = format!("{quoted} is an array; its index goes in `[ ]`, and counts from 0");
            return offer(error, help, "[", "]");
        }
        let routines =
            self.candidates(site, Type::Number).filter(|&slot| symbols.callee(slot).is_some());
        let builtins = builtins().map(|row| row.name);
        let near = suggest::nearest(name, routines.map(|slot| symbols.name(slot)).chain(builtins));
        error.caused_by(Cause::UndefinedRoutine(name.to_owned())).did_you_mean(name, near)
    }

    /// The message for a `printf` or `contains` without its string.
    pub(super) fn bad_usage(&self, site: Site) -> Error {
        let callee = self.call_at(site).name;
        let usage =
            builtin_named(self.symbols.name(callee)).map(|row| format!("write `{}`", row.usage()));
        self.error(site, format!("wrong kind of arguments for {}", self.name(callee)), "")
            .help_if(usage)
    }

    /// The message for a `$n` that the call did not pass.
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
        let (source, span) = self.execution.span_at(caller);
        error.label(source, span, format!("called with {}", arguments(self.call_at(caller).count)))
    }

    pub(super) fn bad_return(&self, site: Site) -> Error {
        const NO_VALUE: &str = "return a value, or define it with `proc`";
        let routine = self.execution.routine(site).expect("only a routine returns");
        let (kind, wrong, label, help) = match (routine.kind, self.operand_text(site)) {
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
        let error = error.label(&routine.source, routine.header, format!("defined as a {kind}"));
        let is_mixed =
            routine.kind == RoutineKind::Func && routine.code.insts.contains(&Inst::FuncRet);
        if is_mixed { error.help(help) } else { other_kind(error, help, routine) }
    }

    pub(super) fn too_deep(&self, site: Site, depth: usize) -> Error {
        let calls = counted(depth, "call");
        if depth < self.execution.max_depth {
            return self.error(site, "stack too deep", format!("no memory for more than {calls}"));
        }
        let error = self.error(site, "stack too deep", format!("already {calls} deep"));
        error.setting("if the recursion does end", Setting::MaxDepth)
    }
}
