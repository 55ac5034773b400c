//! Where each cell's value is.
//!
//! Temporaries, parameters and locals live only in registers. Any other variable's home is its
//! cell. A function that loops works on copies of the busiest, and writes them back when it ends or
//! before a call that needs them.

use super::Lowering;
use super::numbers::{Holder, Integer, Number};
use crate::lang::vm::memory::{Cell, UNSET, is_unset};
use crate::opt::jit::guesses::Guess;
use crate::opt::jit::plan::Body;
use crate::opt::jit::runtime::Fixed;
use crate::opt::lower::{NOWHERE, temp_bit};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};

impl Lowering<'_, '_> {
    pub(super) fn number(&mut self, cell: Cell) -> Number {
        if let Some(constant) = self.plan.program.constant(cell) {
            Number::Constant(constant)
        } else if let Some(&temp) = self.scope().temps.get(&cell) {
            temp
        } else if let Some(holder) = self.holder(cell) {
            self.held(holder)
        } else {
            Number::Float(self.load(cell))
        }
    }

    pub(super) fn get(&mut self, cell: Cell) -> Value {
        let number = self.number(cell);
        self.float(number)
    }

    pub(super) fn integer(&mut self, cell: Cell) -> Option<Integer> {
        let number = self.number(cell);
        self.as_integer(number)
    }

    /// For an operand that the processor wants in a register: in a loop, loading a constant is
    /// cheaper than the way in which Cranelift builds one.
    pub(super) fn get_in_register(&mut self, cell: Cell) -> Value {
        if self.plan.program.constant(cell).is_some() && !self.fixed.is_empty() {
            self.load(cell)
        } else {
            self.get(cell)
        }
    }

    pub(super) fn set(&mut self, cell: Cell, number: Number) {
        if temp_bit(cell) != 0 {
            self.scope().temps.insert(cell, number);
        } else if let Some(holder) = self.holder(cell) {
            self.assign(holder, number);
        } else if cell != NOWHERE {
            self.store(cell, number);
        }
    }

    fn holder(&self, variable: Cell) -> Option<Holder> {
        self.binding(variable).or_else(|| self.cached.get(&variable).copied())
    }

    /// The innermost among the inlined calls.
    pub(super) fn binding(&self, variable: Cell) -> Option<Holder> {
        let bindings = self.scopes.iter().flat_map(|scope| &scope.bindings[..scope.bound]);
        bindings.rev().find(|(bound, _)| *bound == variable).map(|&(_, holder)| holder)
    }

    pub(super) fn load(&mut self, cell: Cell) -> Value {
        let cells = self.fixed(Fixed::Cells);
        self.b.ins().load(types::F64, MemFlagsData::trusted(), cells, offset(cell))
    }

    pub(super) fn store(&mut self, cell: Cell, number: Number) {
        let (value, cells) = (self.float(number), self.fixed(Fixed::Cells));
        self.b.ins().store(MemFlagsData::trusted(), value, cells, offset(cell));
    }

    /// Makes copies of the busiest variables.
    pub(super) fn cache(&mut self, function: &Body) {
        for cell in self.plan.busiest(function) {
            let (guess, float) = (Guess::new(function.ops.start, cell), self.load(cell));
            let first = self.adopt(float, guess, self.plan.cells[cell.index()]);
            let copy = self.hold(first, guess);
            self.cached.insert(cell, copy);
        }
    }

    /// Takes up the value that a callee has left in a cell.
    pub(super) fn reload(&mut self, cell: Cell, holder: Holder) {
        let float = self.load(cell);
        self.assign(holder, Number::Float(float));
    }

    /// Stores the copies of those variables that this function may have changed.
    pub(super) fn write_back<'c>(&mut self, cells: impl IntoIterator<Item = &'c Cell>) {
        for cell in cells {
            if let Some(&copy) = self.cached.get(cell).filter(|_| self.written.contains(cell)) {
                let number = self.held(copy);
                self.store(*cell, number);
            }
        }
    }

    /// A function's own arguments, which arrive as doubles.
    pub(super) fn receive(&mut self, function: &Body, floats: &[Value]) -> Vec<Number> {
        let plan = self.plan;
        let receive = |(cell, &float): (Cell, &Value)| {
            // A parameter has no value to go by unless its routine is running.
            let sample = Some(plan.cells[cell.index()]).filter(|&value| !is_unset(value));
            self.adopt(float, Guess::new(function.ops.start, cell), sample.unwrap_or(0.0))
        };
        plan.bound_by(function).zip(floats).map(receive).collect()
    }

    /// Holders for a body's parameters, set to the arguments, and for its locals.
    pub(super) fn bind(&mut self, body: &Body, arguments: &[Number]) -> Vec<(Cell, Holder)> {
        let (plan, start) = (self.plan, self.scopes.last().map_or(body.ops.start, |call| call.pc));
        let bind = |(index, cell): (usize, Cell)| {
            let first = arguments.get(index).copied().unwrap_or(Number::Constant(0.0));
            (cell, self.hold(first, Guess::new(start, cell)))
        };
        plan.bound_by(body).enumerate().map(bind).collect()
    }

    /// Brings the next local into force.
    pub(super) fn local(&mut self, value: Cell) {
        let number = self.number(value);
        self.known.clear();
        let scope = self.scope();
        let (_, holder) = scope.bindings[scope.bound];
        scope.bound += 1;
        self.assign(holder, number);
    }

    /// A test of whether the variable has a value, unless it surely has.
    fn is_set(&mut self, variable: Cell) -> Option<Value> {
        let is_whole = self.holder(variable).is_some_and(|holder| holder.guess.is_some());
        if is_whole || self.binding(variable).is_some() || self.plan.always_set.contains(&variable)
        {
            return None;
        }
        let value = self.get(variable);
        let bits = self.b.ins().bitcast(types::I64, MemFlagsData::new(), value);
        Some(self.b.ins().icmp_imm_s(IntCC::NotEqual, bits, UNSET as i64))
    }

    pub(super) fn check(&mut self, variable: Cell) {
        if let Some(is_set) = self.is_set(variable) {
            self.require(is_set);
        }
    }

    pub(super) fn get_or_zero(&mut self, variable: Cell) -> Number {
        let Some(is_set) = self.is_set(variable) else { return self.number(variable) };
        let (value, zero) = (self.get(variable), self.b.ins().f64const(0.0));
        Number::Float(self.b.ins().select(is_set, value, zero))
    }
}

fn offset(cell: Cell) -> i32 {
    (cell.index() * size_of::<f64>()) as i32
}
