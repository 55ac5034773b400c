//! Appends ops, while it simulates the operand stack. A push emits nothing. It only records which
//! register has the value, or which comparisons would give it, until an instruction uses it.

use super::op::StackValue;
use super::program::TEMPS;
use super::{Bailout, Comparison, Op, Pc, Program, Register, Relation, Temps, temp_bit};
use crate::lang::code::Site;
use crate::lang::vm::memory::Memory;

/// The deepest stack that is lowered. It is limited because each store searches the stack.
pub const DEEPEST: usize = 256;
/// How many values from the bottom of the stack are recorded in [`Program::stacks`].
const KEPT_VALUES: usize = 16;
/// The most comparisons that one value on the stack can stand for.
const MAX_TESTS: usize = 8;

/// The result of a step of lowering, which may give up.
pub type LowerResult<T = ()> = Result<T, Bailout>;

pub struct Builder<'a> {
    pub program: &'a mut Program,
    pub memory: &'a mut Memory,
    /// The instruction that is being lowered.
    pub site: Site,
    stack: Vec<StackValue>,
    /// Whether to record the stack at each op that can fail, for the help of its error.
    pub keeps_stacks: bool,
    /// The temporaries that are in use.
    pub temps_in_use: Temps,
    /// The start of the current basic block: no other path joins the ops from here on.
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
            temps_in_use: 0,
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

    pub fn constant(&mut self, value: f64) -> LowerResult<Register> {
        self.program.intern(value, &mut self.memory.values)
    }

    pub fn push(&mut self, value: StackValue) -> LowerResult {
        self.stack.push(value);
        if self.stack.len() <= DEEPEST { Ok(()) } else { Err(Bailout::TooDeep) }
    }

    /// A temporary that is not in use.
    pub fn temp(&mut self) -> LowerResult<Register> {
        let register = Register(self.temps_in_use.trailing_ones() as u16);
        self.temps_in_use |= temp_bit(register);
        if register.0 < TEMPS { Ok(register) } else { Err(Bailout::TooDeep) }
    }

    /// Marks the temporaries among these registers as free.
    pub fn release(&mut self, registers: &[Register]) {
        for &register in registers {
            self.temps_in_use &= !temp_bit(register);
        }
    }

    /// Emits an op, and gives the temporary for its result. The temporaries in `last_uses` are freed first.
    pub fn emit_to_temp(
        &mut self,
        last_uses: &[Register],
        op: impl FnOnce(Register) -> Op,
    ) -> LowerResult<Register> {
        self.release(last_uses);
        let result = self.temp()?;
        self.emit(op(result));
        Ok(result)
    }

    /// Moves a value to a register. If the last op computed the value, that op writes there
    /// directly.
    pub fn move_into(&mut self, to: Register, value: Register) {
        let last = self.program.ops[self.straight_from.index()..].last_mut();
        match last.and_then(Op::result_mut) {
            Some(result) if *result == value && temp_bit(value) != 0 => *result = to,
            _ => self.emit(Op::Move(to, value)),
        }
        self.release(&[value]);
    }

    fn pop_value(&mut self) -> StackValue {
        self.stack.pop().expect("the code has been verified")
    }

    pub fn pop(&mut self) -> LowerResult<Register> {
        let value = self.pop_value();
        self.in_register(value)
    }

    /// The top `count` values, the deepest first.
    pub fn pop_many(&mut self, count: u32) -> LowerResult<Vec<Register>> {
        let values = self.stack.split_off(self.stack.len() - count as usize);
        values.into_iter().map(|value| self.in_register(value)).collect()
    }

    fn in_register(&mut self, value: StackValue) -> LowerResult<Register> {
        let (all, tests) = match value {
            StackValue::Register(register) => return Ok(register),
            StackValue::Comparisons { all, tests } => (all, tests),
        };
        let mut truths = Vec::new();
        for &test in &tests {
            truths.push(self.emit_to_temp(&[test.a, test.b], |to| Op::Compare(to, test))?);
        }
        let combine = if all { Op::Mul } else { Op::Add };
        let total = (truths[1..].iter())
            .try_fold(truths[0], |a, &b| self.emit_to_temp(&[a, b], |to| combine(to, a, b)))?;
        if all || tests.len() == 1 {
            return Ok(total);
        }
        let any = self.is_true(total)?;
        self.emit_to_temp(&[total], |to| Op::Compare(to, any))
    }

    pub fn is_true(&mut self, register: Register) -> LowerResult<Comparison> {
        Ok(Comparison::new(register, Relation::Eq, self.constant(0.0)?).not())
    }

    /// Pops a value as a list of comparisons, with a flag: true if all must hold, false if any may.
    pub fn pop_tests(&mut self) -> LowerResult<(bool, Vec<Comparison>)> {
        match self.pop_value() {
            StackValue::Comparisons { all, tests } => Ok((all, tests)),
            StackValue::Register(register) => Ok((true, vec![self.is_true(register)?])),
        }
    }

    /// Pops a value as comparisons that can join others: of which `all` must hold, or else any may.
    pub fn pop_tests_to_join(&mut self, all: bool) -> LowerResult<Vec<Comparison>> {
        match self.pop_value() {
            StackValue::Comparisons { all: own, tests }
                if tests.len() == 1 || (own == all && tests.len() < MAX_TESTS) =>
            {
                Ok(tests)
            }
            value => {
                let register = self.in_register(value)?;
                Ok(vec![self.is_true(register)?])
            }
        }
    }

    /// Copies to temporaries the values on the stack that refer to registers which are about to
    /// change.
    pub fn copy_stack_values_if(
        &mut self,
        changes: impl Fn(Register) -> bool + Copy,
    ) -> LowerResult {
        for index in 0..self.stack.len() {
            if self.stack[index].registers_mut().any(|register| changes(*register)) {
                self.move_to_temp(index)?;
            }
        }
        Ok(())
    }

    pub fn copy_stacked_variables(&mut self) -> LowerResult {
        self.copy_stack_values_if(Register::is_variable)
    }

    /// Gives a value on the stack a temporary of its own.
    fn move_to_temp(&mut self, index: usize) -> LowerResult<Register> {
        let temp = match self.stack[index].clone() {
            StackValue::Register(temp) if temp_bit(temp) != 0 => temp,
            StackValue::Register(register) => {
                self.emit_to_temp(&[], |to| Op::Move(to, register))?
            }
            tests => self.in_register(tests)?,
        };
        self.stack[index] = StackValue::Register(temp);
        Ok(temp)
    }

    /// Puts the bottom `depth` values in temporaries, and gives those. The first path to a join
    /// chooses this layout.
    pub fn choose_layout(&mut self, depth: usize) -> LowerResult<Vec<Register>> {
        (0..depth).map(|index| self.move_to_temp(index)).collect()
    }

    /// Puts the bottom values in the temporaries that another path chose.
    pub fn match_layout(&mut self, layout: &[Register]) -> LowerResult {
        for (index, &wanted) in layout.iter().enumerate() {
            if self.move_to_temp(index)? == wanted {
                continue;
            } else if self.temps_in_use & temp_bit(wanted) != 0 {
                let spare = self.emit_to_temp(&[], |to| Op::Move(to, wanted))?;
                let uses = self.stack.iter_mut().flat_map(StackValue::registers_mut);
                for register in uses.filter(|register| **register == wanted) {
                    *register = spare;
                }
            }
            let value = self.move_to_temp(index)?;
            self.move_into(wanted, value);
            self.temps_in_use |= temp_bit(wanted);
            self.stack[index] = StackValue::Register(wanted);
        }
        Ok(())
    }

    /// Replaces the stack with the layout that a jump has brought.
    pub fn adopt(&mut self, layout: &[Register]) {
        self.stack = layout.iter().copied().map(StackValue::Register).collect();
        self.temps_in_use =
            layout.iter().fold(0, |temps_in_use, &temp| temps_in_use | temp_bit(temp));
    }

    /// Notes that another path can join at the next op. The stack must have been laid out.
    pub fn join(&mut self) {
        self.straight_from = self.program.end();
        self.program.joins.pop_if(|(pc, _)| *pc == self.straight_from);
        if self.temps_in_use != 0 {
            self.program.joins.push((self.straight_from, self.temps_in_use));
        }
    }
}
