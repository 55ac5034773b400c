//! What some code can use and change. Streams, groups and cached statistics all decide by this.

use super::changed_arrays::changed_arrays;
use super::reach;
use crate::lang::builtin::{Implementation, Type};
use crate::lang::code::{Callee, Code, Inst, Symbols};
use crate::lang::slot::Slot;
use rustc_hash::FxHashSet;

/// The effects of some statements, with the routines that they call.
#[derive(Default)]
pub struct Effects {
    /// The global variables and arrays that they use, which include those that they change.
    pub uses: FxHashSet<Slot>,
    pub changes: FxHashSet<Slot>,
    /// The routines that they call or pass.
    pub calls: FxHashSet<Slot>,
    /// Whether they print, read, or do something else whose order shows.
    pub is_ordered: bool,
}

impl Effects {
    pub fn of<'c>(statements: impl IntoIterator<Item = &'c Code>, symbols: &Symbols) -> Self {
        let mut effects = Self::default();
        for code in statements {
            effects.add(code, symbols);
        }
        effects
    }

    pub fn add(&mut self, code: &Code, symbols: &Symbols) {
        for (_, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
            self.calls.extend(inst.named_routine());
            self.is_ordered |= is_ordered(inst, symbols);
            // Printing uses `PREC` and may set `_`, though no instruction names them.
            if matches!(inst, Inst::Print | Inst::PrExpr | Inst::PrintArray | Inst::PrArray) {
                self.uses.insert(Slot::PREC);
            }
            if inst == Inst::Print {
                self.uses.insert(Slot::LAST);
                self.changes.insert(Slot::LAST);
            }
        }
        self.uses.extend(reach::outer_names(code, symbols));
        let variables = reach::stores(code, symbols, |_| true).into_iter().map(|(slot, _)| slot);
        let changed = variables.chain(changed_arrays(code, symbols));
        self.changes.extend(changed.filter(|slot| self.uses.contains(slot)));
        // A step's value passes through this, and is taken at once.
        self.uses.remove(&Slot::RESULT);
        self.changes.remove(&Slot::RESULT);
    }

    /// The variables and arrays that one of the two changes, and the other uses.
    pub fn conflicts<'e>(&'e self, other: &'e Self) -> impl Iterator<Item = Slot> {
        self.changes
            .intersection(&other.uses)
            .chain(other.changes.intersection(&self.uses))
            .copied()
    }
}

/// Those of some names that are of a type.
pub fn of_type<'n>(
    names: &'n FxHashSet<Slot>,
    type_: Type,
    symbols: &'n Symbols,
) -> impl Iterator<Item = Slot> {
    names.iter().copied().filter(move |&slot| symbols.type_of(slot) == type_)
}

fn is_ordered(inst: Inst, symbols: &Symbols) -> bool {
    use {Implementation::*, Inst::*};
    match inst.named_routine().and_then(|name| symbols.callee(name)) {
        Some(Callee::Host(_) | Callee::Builtin(_, Rand | Srand | Exit)) => true,
        _ => matches!(
            inst,
            Print | PrExpr | PrintArray | PrArray | PrStr(_) | Inst::Printf(..) | VarRead(_)
        ),
    }
}
