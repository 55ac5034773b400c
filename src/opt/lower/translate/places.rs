//! Lowers fetches from variables and array elements, and stores to them.

use super::Translator;
use crate::lang::code::{Arith, IncDec, Place};
use crate::lang::slot::Slot;
use crate::opt::lower::builder::LowerResult;
use crate::opt::lower::op::{Op, Register};
use crate::opt::lower::program::Bailout;

/// A [`Place`] whose index has been taken from the stack.
#[derive(Clone, Copy)]
enum Destination {
    Var(Slot, Register),
    Element(Register, Register),
}

impl Translator<'_> {
    /// Whether a variable is sure to have a value. One that is set now, between statements, stays set:
    /// a call can only bind it to another value. (A `$n` can be bound to none, but is never set now.)
    fn is_set(&self, slot: Slot) -> bool {
        self.assigned.is_set(slot) || self.builder.memory.get(slot).is_some()
    }

    /// Whether a slot may be a missing `$n` or a routine's name, to which an assignment would be an
    /// error.
    pub(super) fn assignment_may_fail(&mut self, slot: Slot) -> bool {
        // The answer changes if a routine gets this name, and the ops must then be dropped.
        self.builder.program.relies_on.insert(slot);
        !self.is_set(slot) && !self.symbols.is_assignable(slot)
    }

    pub(super) fn register_of(&self, slot: Slot) -> LowerResult<Register> {
        Register::of(slot).ok_or(Bailout::TooManyNames)
    }

    fn lvalue(&mut self, place: Place) -> LowerResult<Destination> {
        Ok(match place {
            Place::Var(slot) => Destination::Var(slot, self.register_of(slot)?),
            Place::Element(array) => {
                Destination::Element(self.register_of(array)?, self.builder.pop()?)
            }
        })
    }

    /// Emits a check that a variable is set, unless that is known.
    fn checked(&mut self, slot: Slot, variable: Register) -> Register {
        if !self.is_set(slot) {
            self.builder.emit(Op::Check(variable));
            self.assigned.mark_set(slot, self.builder.site.address);
        }
        variable
    }

    fn fetch_or_zero(&mut self, lvalue: Destination) -> LowerResult<Register> {
        match lvalue {
            Destination::Var(slot, variable) if self.is_set(slot) => Ok(variable),
            Destination::Var(_, variable) => {
                self.builder.emit_to_temp(&[], |to| Op::OrZero(to, variable))
            }
            Destination::Element(array, index) => {
                self.builder.emit_to_temp(&[], |to| Op::FetchOrZero(to, array, index))
            }
        }
    }

    /// Emits a store, and gives the register that has the value afterwards.
    fn store(&mut self, lvalue: Destination, value: Register) -> LowerResult<Register> {
        match lvalue {
            Destination::Var(slot, variable) => {
                self.builder.copy_stack_values_if(|register| register == variable)?;
                self.builder.move_into(variable, value);
                self.assigned.mark_set(slot, self.builder.site.address);
                Ok(variable)
            }
            Destination::Element(array, index) => {
                self.builder.emit(Op::Store(array, index, value));
                self.builder.release(&[index]);
                Ok(value)
            }
        }
    }

    pub(super) fn eval(&mut self, place: Place) -> LowerResult<Register> {
        match self.lvalue(place)? {
            Destination::Var(slot, variable) => Ok(self.checked(slot, variable)),
            Destination::Element(array, index) => {
                self.builder.emit_to_temp(&[index], |to| Op::Fetch(to, array, index))
            }
        }
    }

    pub(super) fn assign(&mut self, place: Place) -> LowerResult<Register> {
        let (value, lvalue) = (self.builder.pop()?, self.lvalue(place)?);
        self.store(lvalue, value)
    }

    pub(super) fn update(&mut self, place: Place, op: Arith) -> LowerResult<Register> {
        let (operand, lvalue) = (self.builder.pop()?, self.lvalue(place)?);
        let old = self.fetch_or_zero(lvalue)?;
        let new = self.arith(op, old, operand)?;
        self.store(lvalue, new)
    }

    pub(super) fn inc_dec(
        &mut self,
        place: Place,
        step: IncDec,
        is_result_dropped: bool,
    ) -> LowerResult<Register> {
        let (lvalue, amount) = (self.lvalue(place)?, self.builder.constant(step.amount())?);
        let wants_old = step.gives_old_value() && !is_result_dropped;
        // As on the stack machine, `--` needs its variable to be set, and `++` does not.
        let mut old = match lvalue {
            Destination::Var(slot, variable) if step.amount() < 0.0 => self.checked(slot, variable),
            _ => self.fetch_or_zero(lvalue)?,
        };
        if wants_old && old.is_variable() {
            old = self.builder.emit_to_temp(&[], |to| Op::Move(to, old))?;
        }
        let new = self.builder.emit_to_temp(&[], |to| Op::Add(to, old, amount))?;
        let new = self.store(lvalue, new)?;
        let (result, other) = if wants_old { (old, new) } else { (new, old) };
        self.builder.release(&[other]);
        Ok(result)
    }

    pub(super) fn local(&mut self, slot: Slot) -> LowerResult {
        let variable = self.register_of(slot)?;
        self.assigned.mark_set(slot, self.builder.site.address);
        self.emit_with_top(|value| Op::Local(variable, value))
    }
}
