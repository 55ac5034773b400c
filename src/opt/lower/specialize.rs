//! Specialisation: which version of a routine a call needs.
//!
//! A routine is lowered once for each set of routines that it is passed, so that a call through
//! `@f` is as direct as any other. It is also lowered separately for calls that leave out a `$n`,
//! so that the other calls need no check that it is set.

use crate::lang::builtin::Type;
use crate::lang::code::{Call, CallError, Callee, Code, Inst, Routine, Symbols};
use crate::lang::slot::Slot;

/// A parameter such as `@f`, and the routine or built-in that it refers to.
pub type Passed = (Slot, Slot);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SpecializationKey {
    pub routine: Slot,
    /// How many of its parameters get an argument.
    pub given: usize,
    pub passed_routines: Vec<Passed>,
}

/// The code that makes a call, with the routines that its own parameters refer to.
#[derive(Clone, Copy)]
pub struct Caller<'a> {
    pub code: &'a Code,
    pub passed_routines: &'a [Passed],
    pub symbols: &'a Symbols,
}

impl<'a> Caller<'a> {
    /// The routine that a name stands for: what was passed if it is a parameter, and otherwise
    /// itself. Of two parameters with one name, the last counts.
    pub fn resolve_indirect(self, name: Slot) -> Slot {
        self.passed_routines
            .iter()
            .rfind(|&&(param, _)| param == name)
            .map_or(name, |&(_, routine)| routine)
    }

    pub fn resolve(self, call: Call) -> Result<Callee<'a>, CallError> {
        self.symbols.resolve(
            Call { name: self.resolve_indirect(call.name), ..call },
            self.code.arguments_of(call),
        )
    }

    pub fn key(self, routine: &Routine, call: Call) -> SpecializationKey {
        let pairs = routine.params.iter().zip(self.code.arguments_of(call));
        let routines = pairs.filter(|(_, argument)| argument.type_ == Type::Routine);
        SpecializationKey {
            routine: routine.name,
            given: routine.params.iter().filter(|param| param.position < call.count).count(),
            passed_routines: routines
                .filter_map(|(param, argument)| {
                    Some((param.slot, self.resolve_indirect(argument.name?)))
                })
                .collect(),
        }
    }

    /// Each call of a routine whose arguments fit it.
    pub fn routine_calls(self) -> impl Iterator<Item = (&'a Routine, Call)> {
        self.code.insts.iter().filter_map(move |&inst| {
            let Inst::Call(call) = inst else { return None };
            let Ok(Callee::Routine(routine)) = self.resolve(call) else { return None };
            Some((routine, call))
        })
    }
}
