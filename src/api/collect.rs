//! Frees the names that nothing needs any more, so that a long-lived interpreter does not grow.

use super::Interpreter;
use crate::lang::builtin::Type;
use crate::lang::code::SymbolKind;
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::Machine;

/// With fewer names and prepared calls than this, a search for the unused ones is not worthwhile.
const MIN_SIZE_TO_COLLECT: usize = 1024;

impl Interpreter {
    /// Frees the unused names, if the number of names has doubled since the last time or is nearing
    /// its cap. A slot that the caller holds may be freed too.
    pub(super) fn collect_names(&mut self) {
        let Self { engine, calls, size_after_collection, .. } = self;
        let size = engine.machine.symbols.in_use() + calls.count();
        let doubled = (2 * *size_after_collection).max(MIN_SIZE_TO_COLLECT);
        let halfway_to_cap = match self.options.max_names {
            Some(cap) => cap.midpoint(*size_after_collection).min(cap),
            None => usize::MAX,
        };
        if size < doubled.min(halfway_to_cap) {
            return;
        }
        // A formula that the embedding program still holds is compiled again at its next use.
        let live_formulas = calls.live_formulas();
        engine.optimizer.invalidate_all();
        let machine = &mut engine.machine;
        for routine in calls.clear() {
            machine.symbols.undefine(routine);
        }
        machine.memory.grow_to_fit(&machine.symbols);
        let unused = unused_slots(machine);
        machine.symbols.free(&unused);
        if let Some(linter) = &mut self.linter {
            linter.forget(&unused);
        }
        *size_after_collection = machine.symbols.in_use() + 2 * live_formulas;
    }
}

/// The slots that hold nothing, and that no routine refers to.
fn unused_slots(Machine { symbols, memory, .. }: &Machine) -> Vec<Slot> {
    let mut is_used = vec![false; symbols.count()];
    // A variant is found by its original and its owner, so neither may be freed before it is.
    let mut mark = |slot: Slot| {
        for slot in std::iter::successors(Some(slot), |&slot| symbols.original(slot)) {
            is_used[slot.index()] = true;
            if let Some(owner) = symbols.owner(slot) {
                is_used[owner.index()] = true;
            }
        }
    };
    for slot in symbols.slots() {
        let has_value = match symbols.type_of(slot) {
            Type::Array => symbols.has_store(slot) || memory.arrays.len(ArrayId::global(slot)) > 0,
            _ => memory.get(slot).is_some(),
        };
        if has_value || slot.index() < Slot::FIXED_COUNT || symbols.is_user_defined(slot) {
            mark(slot);
        }
        if let Some(routine) = symbols.routine(slot) {
            let named = routine
                .code
                .insts
                .iter()
                .filter_map(|inst| inst.used_slot().or(inst.named_routine()));
            for slot in named.chain(routine.bound_slots()) {
                mark(slot);
            }
        }
    }
    let is_unused = |&slot: &Slot| !is_used[slot.index()] && symbols.kind(slot) != SymbolKind::Free;
    symbols.slots().filter(is_unused).collect()
}
