//! The stack as the fuser imagines it. A push emits nothing: it only notes where the value is, or
//! which comparisons would give it, until an instruction comes that uses it.

use super::op::{Op, Relation, Test};
use super::program::{TEMPS, temp_bit};
use super::translate::Translator;
use crate::memory::Cell;

/// Each store searches the stack, so its depth is bounded.
pub const DEEPEST: usize = 256;
const MOST_TESTS: usize = 8;

pub enum Value {
    Cell(Cell),
    /// 1 if all the tests hold, or if any does.
    Tests {
        all: bool,
        tests: Vec<Test>,
    },
}

impl Value {
    fn mentions(&self, wanted: impl Fn(Cell) -> bool) -> bool {
        match self {
            Value::Cell(cell) => wanted(*cell),
            Value::Tests { tests, .. } => tests.iter().any(|test| wanted(test.a) || wanted(test.b)),
        }
    }
}

impl Translator<'_> {
    pub(super) fn push(&mut self, value: Value) -> Option<()> {
        self.stack.push(value);
        (self.stack.len() <= DEEPEST).then_some(())
    }

    /// A temporary that is not in use.
    pub(super) fn temp(&mut self) -> Option<Cell> {
        let cell = Cell(self.busy.trailing_ones() as u16);
        self.busy |= temp_bit(cell);
        (cell.0 < TEMPS).then_some(cell)
    }

    pub(super) fn release(&mut self, cells: &[Cell]) {
        cells.iter().for_each(|&cell| self.busy &= !temp_bit(cell));
    }

    /// Emits an op that uses up `operands`, and gives the temporary that holds its result.
    pub(super) fn compute(
        &mut self,
        operands: &[Cell],
        op: impl FnOnce(Cell) -> Op,
    ) -> Option<Cell> {
        self.release(operands);
        let result = self.temp()?;
        self.emit(op(result));
        Some(result)
    }

    pub(super) fn pop(&mut self) -> Option<Cell> {
        let value = self.stack.pop()?;
        self.in_cell(value)
    }

    /// The top `count` values, the deepest first.
    pub(super) fn pop_many(&mut self, count: u32) -> Option<Vec<Cell>> {
        let values = self.stack.split_off(self.stack.len().checked_sub(count as usize)?);
        values.into_iter().map(|value| self.in_cell(value)).collect()
    }

    fn in_cell(&mut self, value: Value) -> Option<Cell> {
        let (all, tests) = match value {
            Value::Cell(cell) => return Some(cell),
            Value::Tests { all, tests } => (all, tests),
        };
        let mut truths = Vec::new();
        for &test in &tests {
            truths.push(self.compute(&[test.a, test.b], |to| Op::Truth(to, test))?);
        }
        let combine = if all { Op::Mul } else { Op::Add };
        let total = (truths[1..].iter())
            .try_fold(truths[0], |a, &b| self.compute(&[a, b], |to| combine(to, a, b)))?;
        if all || tests.len() == 1 {
            return Some(total);
        }
        let any = self.is_true(total)?;
        self.compute(&[total], |to| Op::Truth(to, any))
    }

    pub(super) fn is_true(&mut self, cell: Cell) -> Option<Test> {
        Some(Test::new(cell, Relation::Eq, self.constant(0.0)?).not())
    }

    /// The top value as tests, and whether all must hold. `wanted` insists on the answer to that.
    pub(super) fn pop_tests(&mut self, wanted: Option<bool>) -> Option<(bool, Vec<Test>)> {
        match self.stack.pop()? {
            Value::Tests { all, tests } if wanted.is_none() => Some((all, tests)),
            Value::Tests { all, tests }
                if tests.len() == 1 || (wanted == Some(all) && tests.len() < MOST_TESTS) =>
            {
                Some((wanted?, tests))
            }
            value => {
                let cell = self.in_cell(value)?;
                Some((wanted.unwrap_or(true), vec![self.is_true(cell)?]))
            }
        }
    }

    /// Copies out the values that wait in variables about to change.
    pub(super) fn protect(&mut self, changes: impl Fn(Cell) -> bool + Copy) -> Option<()> {
        for index in 0..self.stack.len() {
            if self.stack[index].mentions(changes) {
                let copy = match std::mem::replace(&mut self.stack[index], Value::Cell(Cell(0))) {
                    Value::Cell(variable) => self.compute(&[], |to| Op::Move(to, variable))?,
                    tests => self.in_cell(tests)?,
                };
                self.stack[index] = Value::Cell(copy);
            }
        }
        Some(())
    }

    pub(super) fn protect_all(&mut self) -> Option<()> {
        self.protect(|cell| cell.slot().is_some())
    }
}
