//! Lowers fetches from variables and array elements, and stores to them.

use super::Translator;
use crate::lang::code::{Arith, IncDec, Place};
use crate::lang::slot::Slot;
use crate::opt::lower::builder::Lowered;
use crate::opt::lower::op::{Op, Register};
use crate::opt::lower::program::Bailout;

/// A [`Place`] whose index has been taken from the stack.
#[derive(Clone, Copy)]
enum Destination {
    Var(Slot, Register),
    Element(Register, Register),
}

impl Translator<'_> {
    /// Whether a variable is sure to have a value. Lowering happens between statements, so one that
    /// is set now is set in every scope.
    fn is_set(&self, slot: Slot) -> bool {
        self.assigned.is_set(slot) || self.b.memory.get(slot).is_some()
    }

    /// Whether a slot may be a missing `$n` or a routine's name, to which an assignment would be an
    /// error.
    pub(super) fn may_not_assign(&mut self, slot: Slot) -> bool {
        self.b.program.relies_on.insert(slot);
        !self.is_set(slot) && !self.symbols.is_assignable(slot)
    }

    pub(super) fn register_of(&self, slot: Slot) -> Lowered<Register> {
        Register::of(slot).ok_or(Bailout::Names)
    }

    fn lvalue(&mut self, place: Place) -> Lowered<Destination> {
        Ok(match place {
            Place::Var(slot) => Destination::Var(slot, self.register_of(slot)?),
            Place::Element(array) => Destination::Element(self.register_of(array)?, self.b.pop()?),
        })
    }

    /// Emits a check that a variable is set, unless that is known.
    fn checked(&mut self, slot: Slot, variable: Register) -> Register {
        if !self.is_set(slot) {
            self.b.emit(Op::Check(variable));
            self.assigned.learn(slot, self.b.site.address);
        }
        variable
    }

    fn fetch_or_zero(&mut self, lvalue: Destination) -> Lowered<Register> {
        match lvalue {
            Destination::Var(slot, variable) if self.is_set(slot) => Ok(variable),
            Destination::Var(_, variable) => self.b.compute(&[], |to| Op::OrZero(to, variable)),
            Destination::Element(array, index) => {
                self.b.compute(&[], |to| Op::FetchOrZero(to, array, index))
            }
        }
    }

    /// Emits a store, and gives the register that has the value afterwards.
    fn store(&mut self, lvalue: Destination, value: Register) -> Lowered<Register> {
        match lvalue {
            Destination::Var(slot, variable) => {
                self.b.spill_changed(|register| register == variable)?;
                self.b.transfer(variable, value);
                self.assigned.learn(slot, self.b.site.address);
                Ok(variable)
            }
            Destination::Element(array, index) => {
                self.b.emit(Op::Store(array, index, value));
                self.b.release(&[index]);
                Ok(value)
            }
        }
    }

    pub(super) fn eval(&mut self, place: Place) -> Lowered<Register> {
        match self.lvalue(place)? {
            Destination::Var(slot, variable) => Ok(self.checked(slot, variable)),
            Destination::Element(array, index) => {
                self.b.compute(&[index], |to| Op::Fetch(to, array, index))
            }
        }
    }

    pub(super) fn assign(&mut self, place: Place) -> Lowered<Register> {
        let (value, lvalue) = (self.b.pop()?, self.lvalue(place)?);
        self.store(lvalue, value)
    }

    pub(super) fn update(&mut self, place: Place, op: Arith) -> Lowered<Register> {
        let (operand, lvalue) = (self.b.pop()?, self.lvalue(place)?);
        let old = self.fetch_or_zero(lvalue)?;
        let new = self.arith(op, old, operand)?;
        self.store(lvalue, new)
    }

    pub(super) fn inc_dec(
        &mut self,
        place: Place,
        step: IncDec,
        unused: bool,
    ) -> Lowered<Register> {
        let (lvalue, amount) = (self.lvalue(place)?, self.b.constant(step.amount())?);
        let wants_old = step.gives_old_value() && !unused;
        let mut old = match lvalue {
            Destination::Var(slot, variable) if step.amount() < 0.0 => self.checked(slot, variable),
            _ => self.fetch_or_zero(lvalue)?,
        };
        if wants_old && old.is_variable() {
            old = self.b.compute(&[], |to| Op::Move(to, old))?;
        }
        let new = self.b.compute(&[], |to| Op::Add(to, old, amount))?;
        let new = self.store(lvalue, new)?;
        let (result, other) = if wants_old { (old, new) } else { (new, old) };
        self.b.release(&[other]);
        Ok(result)
    }

    pub(super) fn local(&mut self, slot: Slot) -> Lowered {
        let variable = self.register_of(slot)?;
        self.assigned.learn(slot, self.b.site.address);
        self.consume(|value| Op::Local(variable, value))
    }
}
