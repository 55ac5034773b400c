//! Finds the arrays that a statement can change, following each one through the parameters that it is
//! passed to. This looks into the built-ins that are written in hoc too, since `fit` and others fill
//! their arguments.

use super::reach;
use crate::lang::builtin::{Implementation, Type};
use crate::lang::code::{Callee, Code, Inst, Symbols};
use crate::lang::slot::Slot;
use rustc_hash::{FxHashMap, FxHashSet};

/// A name as some code sees it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    name: Slot,
    /// The routine whose own parameter or local it is. None if it is free: scope is dynamic, so it
    /// may then be the global, or any caller's.
    routine: Option<Slot>,
}

/// An argument, and the routine that it is passed to.
struct Passed {
    argument: Binding,
    callee: Slot,
}

/// The global arrays that a statement can store into or sort.
pub fn changed_arrays(code: &Code, symbols: &Symbols) -> FxHashSet<Slot> {
    let routines = reach::routines(code, symbols, |_| true);
    let mut seen = FxHashSet::from_iter(routines.iter().map(|routine| routine.name));
    let mut waiting = Vec::from_iter(routines.into_iter().map(Some).chain([None]));
    let mut stores = Vec::new();
    let mut by_parameter = FxHashMap::<Slot, Vec<Passed>>::default();
    while let Some(routine) = waiting.pop() {
        let code = routine.map_or(code, |routine| &routine.code);
        let params = routine.iter().flat_map(|routine| &routine.params);
        let mut bound = FxHashSet::from_iter(params.map(|param| param.slot));
        for &inst in &code.insts {
            if let Inst::Local(name) = inst {
                bound.insert(name);
            }
            let array = |name: Option<Slot>| {
                let name = name.filter(|&name| symbols.type_of(name) == Type::Array)?;
                let routine = routine.filter(|_| bound.contains(&name));
                Some(Binding { name, routine: routine.map(|routine| routine.name) })
            };
            let Inst::Call(call) = inst else {
                if !matches!(inst, Inst::Eval(_) | Inst::Cell(_)) {
                    stores.extend(array(inst.used_slot()));
                }
                continue;
            };
            let arguments = code.arguments_of(call);
            match symbols.resolve(call, arguments) {
                Ok(Callee::Routine(callee)) => {
                    if seen.insert(callee.name) {
                        waiting.push(Some(callee));
                    }
                    for param in &callee.params {
                        let name = arguments
                            .get(param.position as usize)
                            .and_then(|argument| argument.name);
                        let passed =
                            array(name).map(|argument| Passed { argument, callee: callee.name });
                        by_parameter.entry(param.slot).or_default().extend(passed);
                    }
                }
                // A routine that is not known here, such as a parameter, may change all that it gets.
                Ok(Callee::Builtin(_, Implementation::InPlace(_))) | Err(_) => {
                    stores.extend(arguments.iter().filter_map(|argument| array(argument.name)))
                }
                Ok(_) => {}
            }
        }
    }
    with_arguments(stores, &by_parameter)
}

/// The free names among those that are stored to, and among the arguments that these stand for.
fn with_arguments(
    mut stores: Vec<Binding>,
    by_parameter: &FxHashMap<Slot, Vec<Passed>>,
) -> FxHashSet<Slot> {
    let mut changed = FxHashSet::default();
    while let Some(store) = stores.pop() {
        if changed.insert(store) {
            let passed = by_parameter.get(&store.name).into_iter().flatten();
            let reaches =
                |passed: &&Passed| store.routine.is_none_or(|routine| routine == passed.callee);
            stores.extend(passed.filter(reaches).map(|passed| passed.argument));
        }
    }
    changed.into_iter().filter(|store| store.routine.is_none()).map(|store| store.name).collect()
}
