//! Records how the program so far uses each name, for the lints that look across statements.

use super::LintContext;
use super::unused::unknown_keyword;
use crate::diagnostic::suggest;
use crate::lang::code::{Arith, Call, Inst, Place};
use crate::lang::compile::parser::Fact;
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// How many pairs of names may be compared in search of misspellings.
pub const MAX_COMPARISONS: usize = 2_000_000;

/// Whether two names differ only in a suffix, as `total` and `total2` do, or are short and differ only
/// in case. Such pairs are seldom typos.
pub fn is_family(name: &str, other: &str) -> bool {
    fn stem(name: &str) -> &str {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || "_xyz".contains(c))
    }
    stem(name) == stem(other) || (name.len() < 4 && name.eq_ignore_ascii_case(other))
}

/// How the program uses one variable or array.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub is_read: bool,
    /// Whether it gets a value from `=` or `read`, or as a parameter or local.
    pub is_assigned: bool,
    /// Whether it is changed by `+=`, `-=`, `++` or `--`.
    pub is_added_to: bool,
    /// Whether a top-level statement stores into it.
    pub is_global: bool,
    is_called: bool,
}

impl Usage {
    pub fn may_have_value(self) -> bool {
        self.is_assigned || self.is_added_to
    }
}

/// One use of a name in the source.
#[derive(Clone)]
pub struct Use {
    pub slot: Slot,
    pub source: Arc<Source>,
    pub span: Span,
}

/// The first use of a name that the program had not yet set or defined.
#[derive(Clone)]
pub enum EarlyUse {
    Variable(Use),
    Routine(Use),
}

#[derive(Clone, Default)]
pub struct NameUsage {
    usage: Vec<Usage>,
    /// The first store into each variable that deserves a warning if nothing ever reads it.
    pub suspect_stores: Vec<Use>,
    pub early_uses: Vec<EarlyUse>,
}

impl NameUsage {
    pub fn of(&self, slot: Slot) -> Usage {
        self.usage.get(slot.index()).copied().unwrap_or_default()
    }

    /// Records the uses in some code. Calls `new_global` for each variable that first becomes a
    /// global.
    pub fn note(&mut self, context: &LintContext, mut new_global: impl FnMut(Slot)) {
        let LintContext { code, routine, symbols, .. } = *context;
        self.usage.resize(symbols.count(), Usage::default());
        if let Some(routine) = routine {
            for slot in routine.bound_slots() {
                self.usage[slot.index()].is_assigned = true;
            }
        }
        let dropped = context.facts.iter().filter(|(fact, _)| *fact == Fact::Dropped);
        let dropped = FxHashSet::from_iter(dropped.map(|&(_, span)| span));
        for (index, &inst) in code.insts.iter().enumerate() {
            let span = code.spans[index];
            let used = |slot| Use { slot, source: context.source.clone(), span };
            if let Inst::Call(Call { name, .. }) | Inst::RoutinePush(name) = inst
                && !self.usage[name.index()].is_called
            {
                self.usage[name.index()].is_called = true;
                if symbols.callee(name).is_none() && unknown_keyword(context, span).is_none() {
                    self.early_uses.push(EarlyUse::Routine(used(name)));
                }
            }
            let Some(slot) = inst.used_slot() else { continue };
            let usage = &mut self.usage[slot.index()];
            let is_first_use = !usage.is_read && !usage.may_have_value();
            if let Inst::Eval(_) | Inst::Cell(_) = inst {
                if is_first_use {
                    self.early_uses.push(EarlyUse::Variable(used(slot)));
                }
                usage.is_read = true;
                continue;
            }
            let adds = matches!(inst, Inst::IncDec(..) | Inst::Update(_, Arith::Add | Arith::Sub));
            let updates = matches!(inst, Inst::IncDec(..) | Inst::Update(..));
            if is_first_use && (adds || is_suspect_assignment(context, index, slot)) {
                self.suspect_stores.push(used(slot));
            }
            usage.is_added_to |= adds;
            usage.is_assigned |= !updates;
            usage.is_read |= updates && !dropped.contains(&span);
            if routine.is_none() && !usage.is_global {
                usage.is_global = true;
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
        self.early_uses.retain(|(EarlyUse::Variable(used) | EarlyUse::Routine(used))| {
            usage[used.slot.index()].is_read || usage[used.slot.index()].is_called
        });
        self.suspect_stores.retain(|store| usage[store.slot.index()].may_have_value());
    }
}

/// Whether the store at this index sets a special variable of bc, or seems to misspell its own first
/// operand, as `totl = total + x` does.
fn is_suspect_assignment(context: &LintContext, index: usize, slot: Slot) -> bool {
    let (code, name) = (context.code, context.symbols.name(slot));
    if bc_help(name).is_some() && context.routine.is_none_or(|routine| !routine.binds(slot)) {
        return true;
    }
    // The first operand comes after the name and the `=`.
    let operand = context.text(context.index_at(code.spans[index].start) + 2);
    matches!(
        code.insts[..=index],
        [.., Inst::Add | Inst::Sub | Inst::Mul, Inst::Assign(Place::Var(_))]
    ) && suggest::nearest(name, [operand].into_iter()).is_some()
        && !is_family(name, operand)
}

/// For a special variable of the `bc` calculator, what hoc has instead.
pub fn bc_help(name: &str) -> Option<&'static str> {
    match name {
        "scale" => Some(
            "for so many decimals, write `round(x, 2)` or `printf(\"%.2f\\n\", x)`; `PREC` counts significant digits",
        ),
        "obase" => Some("to print in another base, use `printf` with `%x`, `%o` or `%b`"),
        "ibase" => Some("write a number in another base as `0x1F`, `0o17` or `0b101`"),
        _ => None,
    }
}
