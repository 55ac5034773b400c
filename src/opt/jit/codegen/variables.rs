//! Reads and writes the VM's registers in native code.
//!
//! Temporaries, parameters and locals exist only as Cranelift values. A global variable lives in
//! memory, in the VM's register file. A function that loops works on copies of the most used
//! globals, and writes them back when it ends, or before a call that needs them.

use super::Codegen;
use super::numbers::{Integer, Number, SsaVar};
use crate::lang::value::{UNSET, is_unset};
use crate::opt::jit::plan::Body;
use crate::opt::jit::runtime::FixedWord;
use crate::opt::jit::speculation::Speculation;
use crate::opt::jit::uses::index_variables;
use crate::opt::lower::{DISCARD, Pc, Register, temp_bit};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use std::ops::Range;

/// An integer copy of a float variable, which holds within the ops of a loop.
pub struct IntegerCopy {
    variable: Register,
    integer: Number,
    ops: Range<Pc>,
}

impl Codegen<'_, '_> {
    /// A register's value, in whichever representation it has.
    pub(super) fn number(&mut self, register: Register) -> Number {
        if let Some(constant) = self.plan.program.constant(register) {
            Number::Constant(constant)
        } else if let Some(&temp) = self.scope().temps.get(&register) {
            temp
        } else if let Some(integer) = self.integer_copy(register) {
            integer
        } else if let Some(ssa_var) = self.ssa_var(register) {
            self.read_ssa_var(ssa_var)
        } else {
            Number::Float(self.load(register))
        }
    }

    /// A register's value as a float.
    pub(super) fn get(&mut self, register: Register) -> Value {
        let number = self.number(register);
        self.float(number)
    }

    pub(super) fn integer(&mut self, register: Register) -> Option<Integer> {
        let number = self.number(register);
        self.as_integer(number)
    }

    /// Like [`Self::get`], for an operand that must be in a processor register. In a loop, loading
    /// a constant from memory is cheaper than the way in which Cranelift builds one.
    pub(super) fn get_in_register(&mut self, register: Register) -> Value {
        if self.plan.program.constant(register).is_some() && !self.fixed.is_empty() {
            self.load(register)
        } else {
            self.get(register)
        }
    }

    pub(super) fn set(&mut self, register: Register, number: Number) {
        if temp_bit(register) != 0 {
            self.scope().temps.insert(register, number);
        } else if let Some(ssa_var) = self.ssa_var(register) {
            self.assign(ssa_var, number);
        } else if register != DISCARD {
            self.store(register, number);
        }
    }

    /// Before the loop with these ops, speculates that the floats which its indexes are made from,
    /// and which it does not change, are integers. An example is the `half` of an outer loop that
    /// ends when `half /= 2` gives 0.5.
    pub(super) fn narrow_invariants(&mut self, ops: &Range<Pc>) {
        let body = self.scope().body;
        if !self.plan.is_entered_only_at_head(ops, body) {
            return;
        }
        let changed = self.plan.written_by(ops);
        for variable in index_variables(ops, self.plan.program) {
            if !changed.contains(&variable)
                && let Number::Float(float) = self.number(variable)
                && let integer @ Number::Integer(_) =
                    self.speculate_integer(float, Speculation::new(ops.start, variable), 0.0)
            {
                self.scope().integer_copies.push(IntegerCopy {
                    variable,
                    integer,
                    ops: ops.clone(),
                });
            }
        }
    }

    fn integer_copy(&mut self, variable: Register) -> Option<Number> {
        let scope = self.scope();
        let copy = scope
            .integer_copies
            .iter()
            .find(|copy| copy.variable == variable && copy.ops.contains(&scope.pc));
        copy.map(|copy| copy.integer)
    }

    /// A value that a variable has had. A parameter or local has none unless its routine is
    /// running, and is then taken for an integer.
    fn sample(&self, variable: Register) -> f64 {
        let value = self.plan.registers[variable.index()];
        if is_unset(value) { 0.0 } else { value }
    }

    fn ssa_var(&self, variable: Register) -> Option<SsaVar> {
        self.binding(variable).or_else(|| self.cached.get(&variable).copied())
    }

    /// A variable's innermost binding as a parameter or local, in this function and the calls
    /// inlined into it.
    pub(super) fn binding(&self, variable: Register) -> Option<SsaVar> {
        let bindings = self.scopes.iter().flat_map(|scope| &scope.bindings[..scope.bound]);
        bindings.rev().find(|(bound, _)| *bound == variable).map(|&(_, ssa_var)| ssa_var)
    }

    /// Loads a register from the VM's memory.
    pub(super) fn load(&mut self, register: Register) -> Value {
        let registers = self.fixed(FixedWord::Registers);
        self.builder.ins().load(types::F64, MemFlagsData::trusted(), registers, offset(register))
    }

    pub(super) fn store(&mut self, register: Register, number: Number) {
        let (value, registers) = (self.float(number), self.fixed(FixedWord::Registers));
        self.builder.ins().store(MemFlagsData::trusted(), value, registers, offset(register));
    }

    /// Makes copies of the most used global variables.
    pub(super) fn cache(&mut self, function: &Body) {
        for register in self.plan.most_used(function) {
            let (speculation, float) =
                (Speculation::new(function.ops.start, register), self.load(register));
            let first =
                self.speculate_integer(float, speculation, self.plan.registers[register.index()]);
            let copy = self.new_ssa_var(first, speculation);
            self.cached.insert(register, copy);
        }
    }

    /// Loads the value that a callee has left in memory.
    pub(super) fn reload(&mut self, register: Register, ssa_var: SsaVar) {
        let float = self.load(register);
        self.assign(ssa_var, Number::Float(float));
    }

    /// Stores the copies of those variables that this function may have changed.
    pub(super) fn write_back<'c>(&mut self, registers: impl IntoIterator<Item = &'c Register>) {
        for register in registers {
            if let Some(&copy) =
                self.cached.get(register).filter(|_| self.written.contains(register))
            {
                let number = self.read_ssa_var(copy);
                self.store(*register, number);
            }
        }
    }

    /// Converts a function's arguments, which arrive as floats, to integers where that is
    /// speculated.
    pub(super) fn receive(&mut self, function: &Body, floats: &[Value]) -> Vec<Number> {
        let plan = self.plan;
        let receive = |(register, &float): (Register, &Value)| {
            let speculation = Speculation::new(function.ops.start, register);
            self.speculate_integer(float, speculation, self.sample(register))
        };
        plan.bound_by(function).zip(floats).map(receive).collect()
    }

    /// Creates the variables for a body's parameters, set to the arguments, and for its locals.
    pub(super) fn bind(&mut self, body: &Body, arguments: &[Number]) -> Vec<(Register, SsaVar)> {
        let (plan, start) = (self.plan, self.scopes.last().map_or(body.ops.start, |call| call.pc));
        let bind = |(index, register): (usize, Register)| {
            let first = arguments.get(index).copied().unwrap_or(Number::Constant(0.0));
            (register, self.new_ssa_var(first, Speculation::new(start, register)))
        };
        plan.bound_by(body).enumerate().map(bind).collect()
    }

    /// Binds the next local to a value.
    pub(super) fn local(&mut self, value: Register) {
        let number = self.number(value);
        self.checked.clear();
        let scope = self.scope();
        let (_, ssa_var) = scope.bindings[scope.bound];
        scope.bound += 1;
        self.assign(ssa_var, number);
    }

    /// Generates a test of whether a variable has a value. None if it is known to have one.
    fn is_set(&mut self, variable: Register) -> Option<Value> {
        let is_integer =
            self.ssa_var(variable).is_some_and(|ssa_var| ssa_var.speculation.is_some());
        if is_integer
            || self.binding(variable).is_some()
            || self.plan.always_set.contains(&variable)
        {
            return None;
        }
        let value = self.get(variable);
        let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), value);
        Some(self.builder.ins().icmp_imm_s(IntCC::NotEqual, bits, UNSET.to_bits() as i64))
    }

    pub(super) fn check(&mut self, variable: Register) {
        if let Some(is_set) = self.is_set(variable) {
            self.require(is_set);
        }
    }

    pub(super) fn get_or_zero(&mut self, variable: Register) -> Number {
        let Some(is_set) = self.is_set(variable) else { return self.number(variable) };
        let (value, zero) = (self.get(variable), self.builder.ins().f64const(0.0));
        Number::Float(self.builder.ins().select(is_set, value, zero))
    }
}

fn offset(register: Register) -> i32 {
    (register.index() * size_of::<f64>()) as i32
}
