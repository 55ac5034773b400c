//! Finds where some code uses a table's columns, and what it needs of them there.

use super::table::{CellType, Names, Need};
use crate::analysis::reach;
use crate::lang::builtin::Type;
use crate::lang::code::{Callee, Code, Consumer, Inst, Place, Site, Symbols};
use crate::lang::slot::Slot;
use crate::lang::vm::Machine;
use crate::util::source::Source;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A statement that is about to run. Preparing its columns may change both its code and the
/// machine.
pub struct Preparation<'a> {
    pub code: &'a mut Code,
    pub source: &'a Arc<Source>,
    pub machine: &'a mut Machine,
}

/// An instruction that uses a column's variable or its array.
#[derive(Clone, Copy)]
pub struct ColumnUse {
    pub slot: Slot,
    pub column: usize,
    pub site: Site,
    pub inst: Inst,
    pub consumer: Option<Consumer>,
    pub need: Need,
}

/// What an instruction needs of the name that it uses, should that be a column's.
pub fn need(inst: Inst, consumer: Option<Consumer>, symbols: &Symbols) -> Need {
    let is_count = |name| match symbols.callee(name) {
        Some(Callee::Builtin(row, _)) => matches!(row.name, "len" | "count"),
        _ => false,
    };
    match (inst, consumer) {
        (Inst::Eval(_) | Inst::Cell(_), Some(Consumer::TopLevel | Consumer::Print)) => Need::Cells,
        (Inst::Eval(Place::Var(slot)), Some(Consumer::Call(name)))
            if symbols.type_of(slot) == Type::Array && is_count(name) =>
        {
            Need::Cells
        }
        (Inst::Cell(_), _) => Need::Texts,
        _ => Need::Values,
    }
}

/// The uses of columns as variables, or as arrays, in a statement and the routines that it can call.
pub fn of(type_: Type, code: &Code, names: &Names, symbols: &Symbols) -> Vec<ColumnUse> {
    let column = |slot| {
        let is_global = symbols.type_of(slot) == type_ && symbols.owner(slot).is_none();
        if is_global { names.column(symbols.name(slot)) } else { None }
    };
    let (mut found, mut searched) = (Vec::new(), FxHashSet::default());
    for (site, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
        let Some(slot) = inst.used_slot() else { continue };
        let Some(column) = column(slot) else { continue };
        let mut add = |site: Site, inst| {
            let consumer = reach::code_at(site, code, symbols).consumer(site.address);
            let need = need(inst, consumer, symbols);
            found.push(ColumnUse { slot, column, site, inst, consumer, need });
        };
        if site.routine.is_none() {
            add(site, inst);
        } else if searched.insert(slot) {
            for (site, inst) in
                reach::uses(slot, code, symbols).filter(|(site, _)| site.routine.is_some())
            {
                add(site, inst);
            }
        }
    }
    // A variable that has been stored to prints its value, and not its cell.
    let stored = FxHashSet::from_iter(found.iter().filter_map(|used| used.inst.stored_variable()));
    for used in &mut found {
        if used.need == Need::Cells && stored.contains(&used.slot) {
            used.need = Need::Values;
        }
    }
    found
}

/// Turns `Eval` into `Cell` where a text, a date or a time is fetched only to be printed, so that
/// it prints as it was typed. The emitter cannot do this, since it does not know which names are
/// columns.
pub fn print_as_typed(
    uses: &[ColumnUse],
    type_of: impl Fn(usize) -> CellType,
    Preparation { code, machine, .. }: &mut Preparation,
) {
    for &ColumnUse { slot, column, site, inst, need, .. } in uses {
        let is_whole_array =
            inst == Inst::Eval(Place::Var(slot)) && machine.symbols.type_of(slot) == Type::Array;
        if let Inst::Eval(place) = inst
            && need == Need::Cells
            && !is_whole_array
            && !type_of(column).is_numeric()
        {
            let code = match site.routine {
                Some(routine) => machine.symbols.code_mut(routine),
                None => &mut **code,
            };
            code.insts[site.address.index()] = Inst::Cell(place);
        }
    }
}
