//! Messages for variables that have no value.

use super::Explainer;
use crate::analysis::advice::{statement_start, with_rewrite};
use crate::diagnostic::{Cause, Error, ErrorKind, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Inst, Place, Site, not_a_variable};
use crate::lang::slot::Slot;
use crate::util::source::Span;
use crate::util::text::truncated;

/// Adds help for an array's name that lacks its brackets.
fn whole_array(error: Error, name: &str) -> Error {
    let (name, at) = (truncated(name, 60), error.span().start);
    let help =
        format!("there is an array of that name: write `{name}[i]`, or `{name}[]` for all of it");
    let rewrites = [
        ("length|size|sizeof|numel ( <error> a=<name> )", "len({a}[])"),
        ("<error> a=<name> before:)|,", "{a}[]"),
        ("`print` <error> a=<name> <statement-end>", "print {a}[]"),
        ("<line-start> <error> a=<name> <statement-end>", "{a}[]"),
    ];
    with_rewrite(error, &help, at, &rewrites)
}

impl Explainer<'_, '_, '_> {
    pub(super) fn undefined_variable(&mut self, site: Site, slot: Slot) -> Error {
        if let Some(error) = self.mistyped_argument(site, slot) {
            return error;
        }
        let error = self.error(
            site,
            format!("undefined variable {}", self.name(slot)),
            "this has no value",
        );
        let (symbols, name) = (self.symbols, self.symbols.name(slot));
        let error = error.caused_by(Cause::UndefinedValue(name.to_owned()));
        if !self.elements_named(site, name).is_empty() {
            return whole_array(error, name);
        } else if let Some(help) = self.other_meaning(slot) {
            return error.help(help);
        }
        let candidates = Vec::from_iter(self.candidates(site, Type::Number));
        let set = candidates.iter().filter(|&&slot| self.execution.memory.get(slot).is_some());
        let near = suggest::nearest(name, set.map(|&slot| symbols.name(slot)));
        if near.is_some() {
            return error.did_you_mean(name, near);
        }
        let mut routines = candidates.iter().filter_map(|&name| symbols.routine(name));
        let Some(owner) = routines.find(|routine| routine.binds(slot)) else {
            let Some(start) = self.start_value(site, slot) else { return error };
            let help = format!("start it before this first runs, as in `{start}`");
            // A routine may be called many times, so only top-level code has a place for this.
            let (source, span) = self.execution.span_at(site);
            let at = statement_start(source, span.start);
            return if site.routine.is_none() {
                error.guess(help, (source, Span { start: at, end: at }), format!("{start}; "))
            } else {
                error.help(help)
            };
        };
        let (routine, name) = (self.name(owner.name), self.name(slot));
        let error = error.label(&owner.source, owner.header, format!("{name} belongs to this"));
        error.help(format!(
            "{name} lasts only while {routine} runs; return its value, or keep that in a global"
        ))
    }

    /// An assignment to start a variable that is first set from itself, as in `m = max(m, x)`.
    fn start_value(&self, site: Site, slot: Slot) -> Option<String> {
        let (code, (_, span)) = (self.execution.code_at(site), self.execution.span_at(site));
        let stores = |&at: &usize| {
            code.insts[at] == Inst::Assign(Place::Var(slot)) && code.spans[at].start < span.start
        };
        let store = (site.address.index()..code.insts.len()).find(stores)?;
        let value = match code.insts[store - 1] {
            Inst::Call(call) if self.symbols.name(call.name) == "max" => "-INF",
            Inst::Call(call) if self.symbols.name(call.name) == "min" => "INF",
            Inst::Mul | Inst::Div => "1",
            _ => "0",
        };
        Some(format!("{} = {value}", self.symbols.name(slot)))
    }

    /// Help for a name that has no value as a variable, but does mean something else.
    fn other_meaning(&self, slot: Slot) -> Option<String> {
        if slot == Slot::LAST {
            return Some("`_` is the last result, and there has been none".to_owned());
        }
        let name = truncated(self.symbols.name(slot), 60);
        if let Some(owner) = self.private_owner(slot) {
            let owner = self.name(owner);
            return Some(format!("{owner} takes a routine, so it keeps its `{name}` to itself"));
        }
        let usage = self.symbols.builtin(slot)?.usage();
        Some(format!("to call the built-in, write `{usage}`; to pass it to a routine, `@{name}`"))
    }

    /// The innermost routine in progress that has a private parameter or local with this slot's name.
    fn private_owner(&self, slot: Slot) -> Option<Slot> {
        let memory = &self.execution.memory;
        memory.saves.iter().rev().find_map(|save| {
            let bound = memory.slot_at(save.index as usize)?;
            let owner = self.symbols.owner(bound)?;
            (self.symbols.find_variant(slot, Type::Number, Some(owner)) == Some(bound))
                .then_some(owner)
        })
    }

    pub(super) fn routine_as_variable(&self, site: Site, slot: Slot, is_assigned: bool) -> Error {
        let (name, routine) = (self.symbols.name(slot), self.symbols.routine(slot));
        not_a_variable::error(
            ErrorKind::Runtime,
            name,
            routine,
            self.execution.span_at(site),
            is_assigned,
        )
    }
}
