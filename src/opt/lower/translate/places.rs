//! Fetching from variables and array elements, and storing to them.

use super::Translator;
use crate::lang::code::{Arith, Place, Slot, Step};
use crate::lang::vm::memory::Cell;
use crate::opt::lower::builder::Fused;
use crate::opt::lower::op::Op;
use crate::opt::lower::program::Refusal;

/// A [`Place`] whose index has been taken from the stack.
#[derive(Clone, Copy)]
enum Lvalue {
    Var(Slot, Cell),
    Element(Cell, Cell),
}

impl Translator<'_> {
    /// Fusing happens between statements, so a variable that is set now is set in every scope.
    fn is_set(&self, slot: Slot) -> bool {
        self.assigned.is_set(slot) || self.b.memory.get(slot).is_some()
    }

    /// Whether this is a missing argument or a routine's name, which is not even to be assigned.
    pub(super) fn is_suspect(&mut self, slot: Slot) -> bool {
        self.b.program.relies_on.insert(slot);
        !self.is_set(slot) && !self.symbols.is_assignable(slot)
    }

    pub(super) fn cell_of(&mut self, slot: Slot) -> Fused<Cell> {
        self.b.memory.cell(slot).ok_or(Refusal::Names)
    }

    fn lvalue(&mut self, place: Place) -> Fused<Lvalue> {
        Ok(match place {
            Place::Var(slot) => Lvalue::Var(slot, self.cell_of(slot)?),
            Place::Element(array) => Lvalue::Element(self.cell_of(array)?, self.b.pop()?),
        })
    }

    fn checked(&mut self, slot: Slot, variable: Cell) -> Cell {
        if !self.is_set(slot) {
            self.b.emit(Op::Check(variable));
            self.assigned.learn(slot, self.b.site.address);
        }
        variable
    }

    fn fetch_or_zero(&mut self, lvalue: Lvalue) -> Fused<Cell> {
        match lvalue {
            Lvalue::Var(slot, variable) if self.is_set(slot) => Ok(variable),
            Lvalue::Var(_, variable) => self.b.compute(&[], |to| Op::OrZero(to, variable)),
            Lvalue::Element(array, index) => {
                self.b.compute(&[], |to| Op::FetchOrZero(to, array, index))
            }
        }
    }

    /// Gives the cell that has the value afterwards.
    fn store(&mut self, lvalue: Lvalue, value: Cell) -> Fused<Cell> {
        match lvalue {
            Lvalue::Var(slot, variable) => {
                self.b.protect(|cell| cell == variable)?;
                self.b.transfer(variable, value);
                self.assigned.learn(slot, self.b.site.address);
                Ok(variable)
            }
            Lvalue::Element(array, index) => {
                self.b.emit(Op::Store(array, index, value));
                self.b.release(&[index]);
                Ok(value)
            }
        }
    }

    pub(super) fn eval(&mut self, place: Place) -> Fused<Cell> {
        match self.lvalue(place)? {
            Lvalue::Var(slot, variable) => Ok(self.checked(slot, variable)),
            Lvalue::Element(array, index) => {
                self.b.compute(&[index], |to| Op::Fetch(to, array, index))
            }
        }
    }

    pub(super) fn assign(&mut self, place: Place) -> Fused<Cell> {
        let (value, lvalue) = (self.b.pop()?, self.lvalue(place)?);
        self.store(lvalue, value)
    }

    pub(super) fn update(&mut self, place: Place, op: Arith) -> Fused<Cell> {
        let (operand, lvalue) = (self.b.pop()?, self.lvalue(place)?);
        let old = self.fetch_or_zero(lvalue)?;
        let new = self.arith(op, old, operand)?;
        self.store(lvalue, new)
    }

    pub(super) fn step(&mut self, place: Place, step: Step, unused: bool) -> Fused<Cell> {
        let (lvalue, amount) = (self.lvalue(place)?, self.b.constant(step.amount())?);
        let wants_old = step.gives_old_value() && !unused;
        let mut old = match lvalue {
            Lvalue::Var(slot, variable) if step.amount() < 0.0 => self.checked(slot, variable),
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

    pub(super) fn local(&mut self, slot: Slot) -> Fused {
        let variable = self.cell_of(slot)?;
        self.assigned.learn(slot, self.b.site.address);
        self.consume(|value| Op::Local(variable, value))
    }
}
