//! The things that a program can call, and the check of a call's arguments against them.

use super::{Argument, Call, CallMode, Routine, RoutineKind};
use crate::lang::builtin::{Builtin, Implementation, Type};
use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

/// A function written in Rust, which the program that embeds hoc (the host) has added.
pub struct HostFunction {
    pub arity: u32,
    pub body: Mutex<Box<HostBody>>,
}

type HostBody = dyn FnMut(&[f64]) -> Result<f64, String> + Send;

impl HostFunction {
    pub fn call(&self, arguments: &[f64]) -> Result<f64, String> {
        // A panic in an earlier call poisons the lock, but the closure may still be usable.
        self.body.lock().unwrap_or_else(PoisonError::into_inner)(arguments)
    }
}

/// What a name stands for when it is called.
#[derive(Clone, Copy)]
pub enum Callee<'a> {
    Routine(&'a Routine),
    Host(&'a HostFunction),
    Builtin(&'static Builtin, Implementation),
}

/// Why a call cannot be made.
#[derive(Debug)]
pub enum CallError {
    Undefined,
    /// The callee takes a number of arguments in this range.
    Count(RangeInclusive<u32>),
    /// The argument at this position should have this type.
    Type(usize, Type),
    ProcedureAsValue,
}

impl Callee<'_> {
    pub fn is_procedure(self) -> bool {
        match self {
            Callee::Routine(routine) => routine.kind == RoutineKind::Proc,
            Callee::Host(_) => false,
            Callee::Builtin(_, body) => body.is_procedure(),
        }
    }

    fn arity(self) -> RangeInclusive<u32> {
        match self {
            Callee::Routine(routine) => routine.arity().map_or(0..=u32::MAX, |count| count..=count),
            Callee::Host(host) => host.arity..=host.arity,
            Callee::Builtin(_, body) => body.arity(),
        }
    }

    /// The types of the first parameters. Any others are numbers.
    pub fn types(&self) -> &[Type] {
        match self {
            Callee::Routine(routine) => &routine.types,
            Callee::Host(_) => &[],
            Callee::Builtin(_, body) => body.types(),
        }
    }

    /// Checks the number and types of a call's arguments, and that it wants no value of a
    /// procedure.
    pub fn check(self, call: Call, arguments: &[Argument]) -> Result<Self, CallError> {
        let wanted = self.types().iter().copied().chain(std::iter::repeat(Type::Number));
        let mut pairs = arguments.iter().zip(wanted).enumerate();
        if call.mode == CallMode::Value && self.is_procedure() {
            Err(CallError::ProcedureAsValue)
        } else if !self.arity().contains(&call.count) {
            Err(CallError::Count(self.arity()))
        } else if let Some((position, (_, wanted))) =
            pairs.find(|(_, (given, wanted))| given.type_ != *wanted)
        {
            Err(CallError::Type(position, wanted))
        } else {
            Ok(self)
        }
    }
}
