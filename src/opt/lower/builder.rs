//! Appends ops, and keeps the stack as the fuser imagines it. A push emits nothing: it only notes
//! where the value is, or which comparisons would give it, until an instruction comes that uses it.

use super::op::{Op, Pc, Relation, Test, Value};
use super::program::{Program, Refusal, TEMPS, Temps, temp_bit};
use crate::lang::code::Site;
use crate::lang::vm::memory::{Cell, Memory};

/// Each store searches the stack, so its depth is bounded.
pub const DEEPEST: usize = 256;
const KEPT_VALUES: usize = 16;
const MOST_TESTS: usize = 8;

pub type Fused<T = ()> = Result<T, Refusal>;

pub struct Builder<'a> {
    pub program: &'a mut Program,
    pub memory: &'a mut Memory,
    /// The instruction that is being fused.
    pub site: Site,
    stack: Vec<Value>,
    /// Whether an error will want to know what was on the stack.
    pub keeps_stacks: bool,
    pub busy: Temps,
    /// No other path joins the ops from here on.
    straight_from: Pc,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a mut Program, memory: &'a mut Memory, site: Site) -> Self {
        Self {
            straight_from: program.end(),
            program,
            memory,
            site,
            stack: Vec::new(),
            keeps_stacks: false,
            busy: 0,
        }
    }

    pub fn emit(&mut self, op: Op) {
        if self.keeps_stacks && op.can_fail() && !self.stack.is_empty() {
            let bottom = self.stack[..self.stack.len().min(KEPT_VALUES)].into();
            self.program.stacks.push((self.program.end(), bottom));
        }
        self.program.ops.push(op);
        self.program.sites.push(self.site);
    }

    pub fn constant(&mut self, value: f64) -> Fused<Cell> {
        self.program.intern(Some(value), &mut self.memory.cells)
    }

    pub fn push(&mut self, value: Value) -> Fused {
        self.stack.push(value);
        if self.stack.len() <= DEEPEST { Ok(()) } else { Err(Refusal::Deep) }
    }

    /// A temporary that is not in use.
    pub fn temp(&mut self) -> Fused<Cell> {
        let cell = Cell(self.busy.trailing_ones() as u16);
        self.busy |= temp_bit(cell);
        if cell.0 < TEMPS { Ok(cell) } else { Err(Refusal::Deep) }
    }

    pub fn release(&mut self, cells: &[Cell]) {
        cells.iter().for_each(|&cell| self.busy &= !temp_bit(cell));
    }

    /// Emits an op that uses up `operands`, and gives the temporary that holds its result.
    pub fn compute(&mut self, operands: &[Cell], op: impl FnOnce(Cell) -> Op) -> Fused<Cell> {
        self.release(operands);
        let result = self.temp()?;
        self.emit(op(result));
        Ok(result)
    }

    /// Uses up a value by putting it in a cell. If the last op made it, that op does this too.
    pub fn transfer(&mut self, to: Cell, value: Cell) {
        let last = self.program.ops[self.straight_from.index()..].last_mut();
        match last.and_then(Op::result_mut) {
            Some(result) if *result == value && temp_bit(value) != 0 => *result = to,
            _ => self.emit(Op::Move(to, value)),
        }
        self.release(&[value]);
    }

    fn pop_value(&mut self) -> Value {
        self.stack.pop().expect("the code has been verified")
    }

    pub fn pop(&mut self) -> Fused<Cell> {
        let value = self.pop_value();
        self.in_cell(value)
    }

    /// The top `count` values, the deepest first.
    pub fn pop_many(&mut self, count: u32) -> Fused<Vec<Cell>> {
        let values = self.stack.split_off(self.stack.len() - count as usize);
        values.into_iter().map(|value| self.in_cell(value)).collect()
    }

    fn in_cell(&mut self, value: Value) -> Fused<Cell> {
        let (all, tests) = match value {
            Value::Cell(cell) => return Ok(cell),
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
            return Ok(total);
        }
        let any = self.is_true(total)?;
        self.compute(&[total], |to| Op::Truth(to, any))
    }

    pub fn is_true(&mut self, cell: Cell) -> Fused<Test> {
        Ok(Test::new(cell, Relation::Eq, self.constant(0.0)?).not())
    }

    /// The top value as tests, and whether all must hold. `wanted` insists on the answer to that.
    pub fn pop_tests(&mut self, wanted: Option<bool>) -> Fused<(bool, Vec<Test>)> {
        match (self.pop_value(), wanted) {
            (Value::Tests { all, tests }, None) => Ok((all, tests)),
            (Value::Tests { all, tests }, Some(wanted))
                if tests.len() == 1 || (wanted == all && tests.len() < MOST_TESTS) =>
            {
                Ok((wanted, tests))
            }
            (value, _) => {
                let cell = self.in_cell(value)?;
                Ok((wanted.unwrap_or(true), vec![self.is_true(cell)?]))
            }
        }
    }

    /// Copies out the values that wait in cells about to change.
    pub fn protect(&mut self, changes: impl Fn(Cell) -> bool + Copy) -> Fused {
        for index in 0..self.stack.len() {
            if self.stack[index].cells_mut().any(|cell| changes(*cell)) {
                self.own(index)?;
            }
        }
        Ok(())
    }

    pub fn protect_all(&mut self) -> Fused {
        self.protect(Cell::is_variable)
    }

    /// Gives a value on the stack a temporary of its own.
    fn own(&mut self, index: usize) -> Fused<Cell> {
        let temp = match self.stack[index].clone() {
            Value::Cell(temp) if temp_bit(temp) != 0 => temp,
            Value::Cell(cell) => self.compute(&[], |to| Op::Move(to, cell))?,
            tests => self.in_cell(tests)?,
        };
        self.stack[index] = Value::Cell(temp);
        Ok(temp)
    }

    /// Puts the bottom `depth` values in any temporaries, as the first path to a join may.
    pub fn lay_out(&mut self, depth: usize) -> Fused<Vec<Cell>> {
        (0..depth).map(|index| self.own(index)).collect()
    }

    /// Puts the bottom values in the temporaries that another path chose.
    pub fn conform(&mut self, layout: &[Cell]) -> Fused {
        for (index, &wanted) in layout.iter().enumerate() {
            if self.own(index)? == wanted {
                continue;
            } else if self.busy & temp_bit(wanted) != 0 {
                let spare = self.compute(&[], |to| Op::Move(to, wanted))?;
                let uses = self.stack.iter_mut().flat_map(Value::cells_mut);
                uses.filter(|cell| **cell == wanted).for_each(|cell| *cell = spare);
            }
            let value = self.own(index)?;
            self.transfer(wanted, value);
            self.busy |= temp_bit(wanted);
            self.stack[index] = Value::Cell(wanted);
        }
        Ok(())
    }

    /// Takes up the stack that a jump has brought.
    pub fn adopt(&mut self, layout: &[Cell]) {
        self.stack = layout.iter().copied().map(Value::Cell).collect();
        self.busy = layout.iter().fold(0, |busy, &temp| busy | temp_bit(temp));
    }

    /// Notes that another path can join at the next op. The stack must have been laid out.
    pub fn join(&mut self) {
        self.straight_from = self.program.end();
        self.program.joins.pop_if(|(pc, _)| *pc == self.straight_from);
        self.program.joins.extend((self.busy != 0).then_some((self.straight_from, self.busy)));
    }
}
