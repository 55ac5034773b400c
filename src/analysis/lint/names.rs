//! Records how the program so far uses each name, and warns about variables that it never reads.

use super::unused::unknown_keyword;
use super::{IsSet, LintContext, warning};
use crate::diagnostic::{Error, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Arith, Call, Inst, Place, Symbols};
use crate::lang::compile::token::continues_name;
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use crate::util::text::quoted;
use std::sync::Arc;

/// The special variables of the `bc` calculator, each with what hoc has instead.
const SETTINGS: &[(&str, &str)] = &[
    (
        "scale",
        "for so many decimals, write `round(x, 2)` or `printf(\"%.2f\\n\", x)`; `PREC` counts significant digits",
    ),
    ("obase", "to print in another base, use `printf` with `%x`, `%o` or `%b`"),
    ("ibase", "write a number in another base as `0x1F`, `0o17` or `0b101`"),
];
/// How many pairs of names may be compared in search of misspellings.
pub const MAX_COMPARISONS: usize = 2_000_000;

/// Whether one name is the other with another ending, as `total2` is, which is seldom a mistake.
pub fn is_family(name: &str, other: &str) -> bool {
    let stem = |name: &str| {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || "_xyz".contains(c)).to_owned()
    };
    stem(name) == stem(other) || (name.len() < 4 && name.eq_ignore_ascii_case(other))
}

/// How the program uses one variable or array.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    is_read: bool,
    /// Whether it gets a value from `=` or `read`, or as a parameter or local.
    is_assigned: bool,
    /// Whether it is changed by `+=`, `-=`, `++` or `--`.
    is_added_to: bool,
    /// Whether a top-level statement stores into it.
    pub is_global: bool,
    is_called: bool,
}

impl Usage {
    pub fn may_have_value(self) -> bool {
        self.is_assigned || self.is_added_to
    }
}

#[derive(Clone, Default)]
pub struct NameUsage {
    usage: Vec<Usage>,
    /// Where each variable that may never be read was first stored.
    maybe_unread: Vec<(Slot, Arc<Source>, Span)>,
    /// Where each name that had no meaning then was first used, and whether as a routine.
    pub maybe_unset: Vec<(Slot, Arc<Source>, Span, bool)>,
}

impl NameUsage {
    pub fn of(&self, slot: Slot) -> Usage {
        self.usage.get(slot.index()).copied().unwrap_or_default()
    }

    /// Records the uses in some code. Calls `new_global` for each variable that first becomes a
    /// global.
    pub fn note(&mut self, context: &LintContext, new_global: &mut dyn FnMut(Slot)) {
        let LintContext { code, routine, symbols, .. } = *context;
        self.usage.resize(symbols.count(), Usage::default());
        if let Some(routine) = routine {
            for slot in routine.bound_slots() {
                self.usage[slot.index()].is_assigned = true;
            }
        }
        for (index, &inst) in code.insts.iter().enumerate() {
            let used =
                |slot, is_routine| (slot, context.source.clone(), code.spans[index], is_routine);
            if let Inst::Call(Call { name, .. }) | Inst::RoutinePush(name) = inst
                && !std::mem::replace(&mut self.usage[name.index()].is_called, true)
                && symbols.callee(name).is_none()
                && inst
                    .call()
                    .is_none_or(|call| unknown_keyword(context, call, code.spans[index]).is_none())
            {
                self.maybe_unset.push(used(name, true));
            }
            let Some(slot) = inst.used_slot() else { continue };
            let usage = &mut self.usage[slot.index()];
            if let Inst::Eval(_) | Inst::Cell(_) = inst {
                if !usage.is_read && !usage.may_have_value() {
                    self.maybe_unset.push(used(slot, false));
                }
                usage.is_read = true;
                continue;
            }
            let adds = matches!(inst, Inst::IncDec(..) | Inst::Update(_, Arith::Add | Arith::Sub));
            let is_setting = || {
                routine.is_none_or(|routine| !routine.binds(slot))
                    && SETTINGS.iter().any(|row| row.0 == symbols.name(slot))
            };
            // In `totl = total + x`, the name that was meant is the first operand.
            let copies_near_name = || {
                let target = context.index_at(code.spans[index].start);
                let operand = context.text(target + 2);
                matches!(
                    code.insts[..=index],
                    [.., Inst::Add | Inst::Sub | Inst::Mul, Inst::Assign(Place::Var(_))]
                ) && suggest::nearest(symbols.name(slot), [operand].into_iter()).is_some()
                    && !is_family(symbols.name(slot), operand)
            };
            if !usage.may_have_value()
                && !usage.is_read
                && (adds || is_setting() || copies_near_name())
            {
                self.maybe_unread.push((slot, context.source.clone(), code.spans[index]));
            }
            usage.is_added_to |= adds;
            usage.is_assigned |= !adds && !matches!(inst, Inst::Update(..));
            usage.is_read |=
                code.insts[index + 1] != Inst::Pop && (adds || matches!(inst, Inst::Update(..)));
            if routine.is_none() && !std::mem::replace(&mut usage.is_global, true) {
                new_global(slot);
            }
        }
    }

    pub fn forget(&mut self, freed: &[Slot]) {
        for slot in freed {
            if let Some(usage) = self.usage.get_mut(slot.index()) {
                *usage = Usage::default();
            }
        }
        let usage = &self.usage;
        self.maybe_unset
            .retain(|(slot, ..)| usage[slot.index()].is_read || usage[slot.index()].is_called);
        self.maybe_unread.retain(|(slot, ..)| usage[slot.index()].may_have_value());
    }

    pub fn never_read(&mut self, symbols: &Symbols, is_set: IsSet) -> Vec<Error> {
        let mut maybe_unread = std::mem::take(&mut self.maybe_unread);
        maybe_unread.retain(|&(slot, ..)| !self.of(slot).is_read);
        maybe_unread.truncate(super::MAX_WARNINGS.min(MAX_COMPARISONS / symbols.count()));
        let judge = |(slot, source, span): (Slot, Arc<Source>, Span)| {
            let name = symbols.name(slot);
            if let Some((_, help)) =
                SETTINGS.iter().find(|row| row.0 == name && !self.of(slot).is_added_to)
            {
                let message = format!("{} is only a variable, and nothing reads it", quoted(name));
                let warning =
                    warning(message, (&source, span), "unlike in bc, this changes no result");
                return Some(warning.help(help));
            }
            if !self.of(slot).is_added_to {
                let value = source.slice(span).split_once('=')?.1.trim_start();
                let near = value.split(|c| !continues_name(c)).next();
                let warning = Error::advisory(format!("{} is set, but never read", quoted(name)));
                return Some(
                    warning
                        .label(&source, span, "a new variable starts here")
                        .did_you_mean(name, near),
                );
            }
            let near = self.likely_name(slot, symbols, is_set)?;
            let message = format!("{} is added to, but never read", quoted(name));
            Some(
                warning(message, (&source, span), "a new variable starts here")
                    .did_you_mean(name, Some(near)),
            )
        };
        maybe_unread.into_iter().filter_map(judge).collect()
    }

    /// The name that was probably meant, where a variable is added to but never read. None if the
    /// variable is also assigned, or is one of a family such as `sumx` and `sumy`.
    fn likely_name<'s>(&self, slot: Slot, symbols: &'s Symbols, is_set: IsSet) -> Option<&'s str> {
        let stem = |slot| {
            let name = symbols.name(slot);
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || "xyz".contains(c));
            if stem == name { &name[..name.floor_char_boundary(name.len() - 1)] } else { stem }
        };
        let is_candidate = |&other: &Slot| {
            let usage = self.of(other);
            let is_variable = symbols.type_of(other) == Type::Number && is_set(other);
            symbols.type_of(other) == symbols.type_of(slot)
                && (usage.is_read || usage.is_assigned || is_variable)
                && !(usage.is_added_to && stem(other) == stem(slot))
        };
        let others = symbols.slots().filter(is_candidate).map(|other| symbols.name(other));
        suggest::nearest(symbols.name(slot), others).filter(|_| !self.of(slot).is_assigned)
    }
}
