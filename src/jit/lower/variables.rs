//! Where each cell's value is.
//!
//! Temporaries, parameters and locals live only in Cranelift variables. Any other variable's home
//! is its cell. A function that loops works on copies of the busiest, and writes them back when it ends
//! or before a call that needs them.

use super::Lowering;
use crate::fuse::{NOWHERE, temp_bit};
use crate::jit::plan::Body;
use crate::jit::runtime::Fixed;
use crate::memory::{Cell, UNSET};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use cranelift_frontend::Variable;

impl Lowering<'_, '_> {
    pub(super) fn get(&mut self, cell: Cell) -> Value {
        if let Some(constant) = self.plan.program.constant(cell) {
            return self.b.ins().f64const(constant);
        }
        match self.private(cell).or_else(|| self.cached.get(&cell).copied()) {
            Some(variable) => self.b.use_var(variable),
            None => self.load(cell),
        }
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

    pub(super) fn set(&mut self, cell: Cell, value: Value) {
        match self.private(cell).or_else(|| self.cached.get(&cell).copied()) {
            Some(variable) => self.b.def_var(variable, value),
            None if cell == NOWHERE => {}
            None => self.store(cell, value),
        }
    }

    /// The variable of a temporary, or of the innermost binding among the inlined calls.
    pub(super) fn private(&mut self, cell: Cell) -> Option<Variable> {
        if temp_bit(cell) != 0 {
            let temps = &mut self.scopes.last_mut()?.temps;
            return Some(*temps.entry(cell).or_insert_with(|| self.b.declare_var(types::F64)));
        }
        let bindings = self.scopes.iter().flat_map(|scope| &scope.bindings[..scope.bound]);
        bindings.rev().find(|(bound, _)| *bound == cell).map(|&(_, variable)| variable)
    }

    pub(super) fn load(&mut self, cell: Cell) -> Value {
        let cells = self.fixed(Fixed::Cells);
        self.b.ins().load(types::F64, MemFlagsData::trusted(), cells, offset(cell))
    }

    pub(super) fn store(&mut self, cell: Cell, value: Value) {
        let cells = self.fixed(Fixed::Cells);
        self.b.ins().store(MemFlagsData::trusted(), value, cells, offset(cell));
    }

    /// Makes or refreshes the copies of some variables. Cranelift drops the loads that go unused.
    pub(super) fn cache<'c>(&mut self, cells: impl IntoIterator<Item = &'c Cell>) {
        for &cell in cells {
            let copy = *self.cached.entry(cell).or_insert_with(|| self.b.declare_var(types::F64));
            let value = self.load(cell);
            self.b.def_var(copy, value);
        }
    }

    /// Stores the copies of those variables that this function may have changed.
    pub(super) fn write_back<'c>(&mut self, cells: impl IntoIterator<Item = &'c Cell>) {
        for cell in cells {
            if let Some(&copy) = self.cached.get(cell).filter(|_| self.written.contains(cell)) {
                let value = self.b.use_var(copy);
                self.store(*cell, value);
            }
        }
    }

    /// Variables for a body's parameters, set to the arguments, and for its locals.
    pub(super) fn bind(&mut self, body: &Body, arguments: &[Value]) -> Vec<(Cell, Variable)> {
        let Some(unit) = body.unit.map(|unit| self.plan.program.unit(unit)) else { return vec![] };
        let cells = unit.params.iter().chain(unit.locals.iter().map(|(cell, _)| cell));
        let zero = self.b.ins().f64const(0.0);
        let bind = |(index, &cell): (usize, &Cell)| {
            let variable = self.b.declare_var(types::F64);
            self.b.def_var(variable, arguments.get(index).copied().unwrap_or(zero));
            (cell, variable)
        };
        cells.enumerate().map(bind).collect()
    }

    /// Brings the next local into force.
    pub(super) fn local(&mut self, value: Cell) {
        let value = self.get(value);
        let scope = self.scope();
        let (_, variable) = scope.bindings[scope.bound];
        scope.bound += 1;
        self.b.def_var(variable, value);
    }

    /// A test of whether the variable has a value, unless it surely has.
    fn is_set(&mut self, variable: Cell) -> Option<Value> {
        if self.private(variable).is_some() || self.plan.always_set.contains(&variable) {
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

    pub(super) fn get_or_zero(&mut self, variable: Cell) -> Value {
        let (value, zero) = (self.get(variable), self.b.ins().f64const(0.0));
        self.is_set(variable).map_or(value, |is_set| self.b.ins().select(is_set, value, zero))
    }
}

fn offset(cell: Cell) -> i32 {
    (cell.index() * size_of::<f64>()) as i32
}
