//! Turns the instructions of one routine or statement into ops.

use super::assigned::Assigned;
use super::op::{ArrayId, Op, Pc, Relation, Test};
use super::program::{CallSite, Fallback, Function, NOWHERE, Program, Temps, each_temp, temp_bit};
use super::stack::Value;
use super::{superinstructions, unit_key};
use crate::builtins::{Body, Builtin};
use crate::code::{
    Address, Arith, Call, Callee, Code, Inst, Place, Routine, RoutineKind, Site, Slot, Symbols,
    Want,
};
use crate::math;
use crate::memory::{Cell, Memory};
use rustc_hash::FxHashMap;

/// Every method gives `None` if the code cannot be fused.
pub struct Translator<'a> {
    program: &'a mut Program,
    symbols: &'a Symbols,
    memory: &'a mut Memory,
    count_heat: bool,
    routine: Option<&'a Routine>,
    address: Address,
    assigned: Assigned,
    pub(super) stack: Vec<Value>,
    pub(super) busy: Temps,
}

impl<'a> Translator<'a> {
    pub fn new(
        program: &'a mut Program,
        symbols: &'a Symbols,
        memory: &'a mut Memory,
        count_heat: bool,
    ) -> Self {
        let (routine, address, assigned, stack, busy) = Default::default();
        Self { program, symbols, memory, count_heat, routine, address, assigned, stack, busy }
    }

    pub fn routine(mut self, routine: &'a Routine, count: u32) -> Option<()> {
        for param in routine.params.iter().filter(|param| param.position < count) {
            self.assigned.learn(param.slot, Address(0));
        }
        self.routine = Some(routine);
        self.statement(&routine.code)
    }

    pub fn statement(mut self, code: &Code) -> Option<()> {
        // For each target, the first jump to it and the last.
        let mut sources: FxHashMap<Address, (Address, Address)> = FxHashMap::default();
        for (address, inst) in (0..).map(Address).zip(&code.insts) {
            if let Some(target) = inst.target() {
                sources.entry(target).or_insert((address, address)).1 = address;
            }
        }
        let last_local = code.insts.iter().rposition(|inst| matches!(inst, Inst::Local(_)));
        let body = self.routine.map(|_| last_local.map_or(0, |address| address + 1));

        let start = self.program.end();
        let mut pcs = Vec::with_capacity(code.insts.len() + 1);
        let mut regions = Vec::new();
        for (index, &inst) in code.insts.iter().enumerate() {
            self.address = Address(index as u32);
            if body == Some(index) {
                self.mark_region(&mut regions, code.end());
            }
            pcs.push(self.program.end());
            if let Some(&(first, last)) = sources.get(&self.address) {
                self.between_statements()?;
                self.assigned.join(first);
                if last >= self.address {
                    self.mark_region(&mut regions, last.next());
                }
            }
            self.inst(inst, code.insts.get(index + 1) == Some(&Inst::Pop))?;
        }
        pcs.push(self.program.end());

        // Until now, a jump's target was an address.
        for target in self.program.ops[start.index()..].iter_mut().filter_map(Op::target_mut) {
            *target = pcs[target.index()];
        }
        self.program
            .regions
            .extend(regions.iter().map(|&(pc, end): &(Pc, Address)| pc..pcs[end.index()]));
        if !self.count_heat {
            superinstructions::combine(self.program, start);
        }
        Some(())
    }

    fn mark_region(&mut self, regions: &mut Vec<(Pc, Address)>, end: Address) {
        if self.count_heat {
            self.emit(Op::Hot((self.program.regions.len() + regions.len()) as u32));
            regions.push((self.program.end(), end));
        }
    }

    /// Jumps from the middle of an expression are beyond this fuser.
    fn between_statements(&self) -> Option<()> {
        self.stack.is_empty().then_some(())
    }

    pub(super) fn emit(&mut self, op: Op) {
        self.program.ops.push(op);
        self.program.sites.push(Site {
            routine: self.routine.map(|routine| routine.name),
            address: self.address,
        });
    }

    pub(super) fn constant(&mut self, value: f64) -> Option<Cell> {
        self.program.intern(Some(value), &mut self.memory.cells)
    }

    /// `unused` tells that the next instruction drops the result.
    fn inst(&mut self, inst: Inst, unused: bool) -> Option<()> {
        let kind = self.routine.map(|routine| routine.kind);
        let result = match inst {
            Inst::Eval(Place::Var(slot)) if self.is_suspect(slot) => return self.fallback(inst),
            _ if inst.stores().is_some_and(|slot| self.is_suspect(slot)) => {
                return self.fallback(inst);
            }

            Inst::ConstPush(value) => self.constant(value)?,
            Inst::Eval(Place::Var(slot)) => self.checked(slot)?,
            Inst::Assign(Place::Var(slot)) => {
                let value = self.pop()?;
                self.assign(slot, value)?
            }
            Inst::Update(Place::Var(slot), op) => {
                let (operand, mut old) = (self.pop()?, Cell::of(slot)?);
                if !self.is_set(slot) {
                    old = self.compute(&[], |to| Op::OrZero(to, old))?;
                }
                let new = self.arith(op, old, operand)?;
                self.assign(slot, new)?
            }
            Inst::Step(Place::Var(slot), step) => {
                let (variable, amount) = (self.checked(slot)?, self.constant(step.amount())?);
                let mut result = variable;
                if step.gives_old_value() && !unused {
                    result = self.compute(&[], |to| Op::Move(to, variable))?;
                }
                self.protect(|cell| cell == variable)?;
                self.emit(Op::Add(variable, variable, amount));
                result
            }

            Inst::Len(array) => {
                self.on_array(array, |this, array| this.compute(&[], |to| Op::Len(to, array)))?
            }
            Inst::Eval(Place::Element(array)) => self.on_array(array, |this, array| {
                let index = this.pop()?;
                this.compute(&[index], |to| Op::Fetch(to, array, index))
            })?,
            Inst::Assign(Place::Element(array)) => self.on_array(array, |this, array| {
                let (value, index) = (this.pop()?, this.pop()?);
                Some(this.store(array, index, value))
            })?,
            Inst::Update(Place::Element(array), op) => self.on_array(array, |this, array| {
                let (operand, index) = (this.pop()?, this.pop()?);
                let old = this.compute(&[], |to| Op::FetchOrZero(to, array, index))?;
                let new = this.arith(op, old, operand)?;
                Some(this.store(array, index, new))
            })?,
            Inst::Step(Place::Element(array), step) => self.on_array(array, |this, array| {
                let (index, amount) = (this.pop()?, this.constant(step.amount())?);
                let old = this.compute(&[], |to| Op::FetchOrZero(to, array, index))?;
                let new = this.compute(&[], |to| Op::Add(to, old, amount))?;
                this.store(array, index, new);
                let (result, other) = if step.gives_old_value() { (old, new) } else { (new, old) };
                this.release(&[other]);
                Some(result)
            })?,

            Inst::Add => self.binary(Arith::Add)?,
            Inst::Sub => self.binary(Arith::Sub)?,
            Inst::Mul => self.binary(Arith::Mul)?,
            Inst::Div => self.binary(Arith::Div)?,
            Inst::Mod => self.binary(Arith::Mod)?,
            Inst::Power => match (self.pop()?, self.pop()?) {
                (b, a) if self.program.constant(b) == Some(2.0) => {
                    self.compute(&[a], |to| Op::Square(to, a))?
                }
                (b, a) => self.compute(&[a, b], |to| Op::Power(to, a, b))?,
            },
            Inst::Negate => match self.pop()? {
                a if let Some(value) = self.program.constant(a) => self.constant(-value)?,
                a => self.compute(&[a], |to| Op::Negate(to, a))?,
            },

            Inst::Lt => return self.compare(|a, b| Test::new(a, Relation::Lt, b)),
            Inst::Le => return self.compare(|a, b| Test::new(a, Relation::Le, b)),
            Inst::Gt => return self.compare(|a, b| Test::new(b, Relation::Lt, a)),
            Inst::Ge => return self.compare(|a, b| Test::new(b, Relation::Le, a)),
            Inst::Eq => return self.compare(|a, b| Test::new(a, Relation::Eq, b)),
            Inst::Ne => return self.compare(|a, b| Test::new(a, Relation::Eq, b).not()),
            Inst::And | Inst::Or => {
                let all = inst == Inst::And;
                let ((_, right), (_, left)) =
                    (self.pop_tests(Some(all))?, self.pop_tests(Some(all))?);
                return self.push(Value::Tests { all, tests: [left, right].concat() });
            }
            Inst::Not => {
                let (all, tests) = self.pop_tests(None)?;
                return self.push(Value::Tests {
                    all: !all,
                    tests: tests.into_iter().map(Test::not).collect(),
                });
            }

            Inst::Bltin(name) => {
                return self.call(inst, Call { name, count: 1, want: Want::Value });
            }
            Inst::Call(call) => return self.call(inst, call),
            Inst::JumpZero(to) => return self.jump_if_false(to),
            Inst::Jump(to) => {
                return self.between_statements().map(|()| self.emit(Op::Jump(Pc(to.0))));
            }
            Inst::Pop => return self.pop().map(|value| self.release(&[value])),
            Inst::Local(slot) => {
                let variable = Cell::of(slot)?;
                self.assigned.learn(slot, self.address);
                return self.consume(|value| Op::Local(variable, value));
            }
            Inst::FuncRet if kind == Some(RoutineKind::Func) => return self.consume(Op::Return),
            Inst::ProcRet if kind == Some(RoutineKind::Proc) => {
                return self.constant(0.0).map(|nothing| self.emit(Op::Return(nothing)));
            }
            Inst::Stop => return self.between_statements().map(|()| self.emit(Op::Stop)),
            _ => return self.fallback(inst),
        };
        self.push(Value::Cell(result))
    }

    fn consume(&mut self, op: impl FnOnce(Cell) -> Op) -> Option<()> {
        let value = self.pop()?;
        self.emit(op(value));
        self.release(&[value]);
        Some(())
    }

    /// Fusing happens between statements, so a variable that is set now is set in every scope.
    fn is_set(&self, slot: Slot) -> bool {
        self.assigned.is_set(slot) || self.memory.get(slot).is_some()
    }

    /// Whether this is a missing argument or a routine's name, which is not even to be assigned.
    fn is_suspect(&mut self, slot: Slot) -> bool {
        self.program.relies_on.insert(slot);
        !self.is_set(slot) && !self.symbols.is_assignable(slot)
    }

    fn checked(&mut self, slot: Slot) -> Option<Cell> {
        let variable = Cell::of(slot)?;
        if !self.is_set(slot) {
            self.emit(Op::Check(variable));
            self.assigned.learn(slot, self.address);
        }
        Some(variable)
    }

    fn assign(&mut self, slot: Slot, value: Cell) -> Option<Cell> {
        let variable = Cell::of(slot)?;
        self.protect(|cell| cell == variable)?;
        match self.program.ops.last_mut().and_then(Op::result_mut) {
            Some(result) if *result == value && temp_bit(value) != 0 => *result = variable,
            _ => self.emit(Op::Move(variable, value)),
        }
        self.release(&[value]);
        self.assigned.learn(slot, self.address);
        Some(variable)
    }

    fn on_array(
        &mut self,
        array: Slot,
        fuse: impl FnOnce(&mut Self, ArrayId) -> Option<Cell>,
    ) -> Option<Cell> {
        fuse(self, ArrayId(array.0.try_into().ok()?))
    }

    fn store(&mut self, array: ArrayId, index: Cell, value: Cell) -> Cell {
        self.emit(Op::Store(array, index, value));
        self.release(&[index]);
        value
    }

    fn binary(&mut self, op: Arith) -> Option<Cell> {
        let (b, a) = (self.pop()?, self.pop()?);
        self.arith(op, a, b)
    }

    fn arith(&mut self, op: Arith, a: Cell, mut b: Cell) -> Option<Cell> {
        let op = match op {
            Arith::Add => Op::Add,
            Arith::Sub => Op::Sub,
            Arith::Mul => Op::Mul,
            Arith::Mod => Op::Mod,
            Arith::Div => match self.program.constant(b).and_then(math::exact_reciprocal) {
                Some(reciprocal) => {
                    b = self.constant(reciprocal)?;
                    Op::Mul
                }
                None => Op::Div,
            },
        };
        self.compute(&[a, b], |to| op(to, a, b))
    }

    fn compare(&mut self, test: impl FnOnce(Cell, Cell) -> Test) -> Option<()> {
        let (b, a) = (self.pop()?, self.pop()?);
        self.push(Value::Tests { all: true, tests: vec![test(a, b)] })
    }

    /// All operands have been computed, so the comparisons themselves may stop early.
    fn jump_if_false(&mut self, to: Address) -> Option<()> {
        let (all, tests) = self.pop_tests(None)?;
        self.between_statements()?;
        let (to, onward) = (Pc(to.0), Pc(self.address.next().0));
        for (index, &test) in tests.iter().enumerate() {
            let decides = all || index + 1 == tests.len();
            self.emit(if decides { test.not().jump(to) } else { test.jump(onward) });
        }
        self.busy = 0;
        Some(())
    }

    fn call(&mut self, inst: Inst, call: Call) -> Option<()> {
        self.program.relies_on.insert(call.name);
        let result = match self.symbols.resolve(call) {
            Ok(Callee::Routine(routine)) => self.call_routine(routine, call.count)?,
            Ok(Callee::Builtin(row, Body::Unary(body))) => {
                let (a, function) = (self.pop()?, listed(&mut self.program.unaries, row, body));
                self.compute(&[a], |to| Op::Unary(to, a, function))?
            }
            Ok(Callee::Builtin(row, Body::Binary(body) | Body::Fold(body))) => {
                let function = listed(&mut self.program.binaries, row, body);
                let arguments = self.pop_many(call.count)?;
                (arguments[1..].iter()).try_fold(arguments[0], |a, &b| {
                    self.compute(&[a, b], |to| Op::Binary(to, a, b, function))
                })?
            }
            Ok(Callee::Builtin(_, Body::Rand)) => self.compute(&[], Op::Rand)?,
            Ok(Callee::Builtin(_, Body::Assert)) => {
                // Only a failing assertion is left to the stack machine.
                let value = self.pop()?;
                self.between_statements()?;
                let holds = self.is_true(value)?;
                self.emit(holds.jump(Pc(self.address.next().0)));
                self.push(Value::Cell(value))?;
                return self.fallback(inst);
            }
            _ => return self.fallback(inst),
        };
        match call.want {
            Want::Value => self.push(Value::Cell(result))?,
            Want::Effect => self.release(&[result]),
        }
        Some(())
    }

    fn call_routine(&mut self, routine: &Routine, count: u32) -> Option<Cell> {
        let unit = *self.program.unit_ids.get(&unit_key(routine, count))?;
        let arguments = self.pop_many(count)?;
        self.protect_all()?;
        let kept = arguments.iter().fold(self.busy, |busy, &argument| busy & !temp_bit(argument));

        let mut bindings: Vec<_> = each_temp(kept).map(|temp| (temp, temp)).collect();
        for param in self.program.unit(unit).params.clone() {
            // Of two parameters with one name, the last counts.
            let named = routine.params.iter().rfind(|named| Some(named.slot) == param.slot())?;
            let value = match arguments.get(named.position as usize) {
                // As in f(b, a): an earlier binding would overwrite this argument.
                Some(&value) if bindings.iter().any(|&(bound, _)| bound == value) => {
                    self.compute(&[], |to| Op::Move(to, value))?
                }
                Some(&value) => value,
                None => self.program.intern(None, &mut self.memory.cells)?,
            };
            bindings.push((param, value));
        }
        let (id, saves) = (self.program.calls.len() as u32, bindings.len() + routine.locals.len());
        self.program.calls.push(CallSite { unit, entry: Pc(0), bindings: bindings.into(), saves });
        self.busy = kept;
        self.compute(&[], |to| Op::Call(to, id))
    }

    fn fallback(&mut self, inst: Inst) -> Option<()> {
        if inst.target().is_some() {
            return None;
        }
        let (count, results) = inst.effect();
        let operands = self.pop_many(count)?;
        self.protect_all()?;
        self.release(&operands);
        let id = self.program.fallbacks.len() as u32;
        self.program.fallbacks.push(Fallback { inst, operands: operands.into() });
        if let Some(slot) = inst.stores() {
            self.assigned.learn(slot, self.address);
        }
        if results > 0 {
            let result = self.compute(&[], |to| Op::Fallback(to, id))?;
            return self.push(Value::Cell(result));
        }
        self.emit(Op::Fallback(NOWHERE, id));
        Some(())
    }
}

/// A built-in's position in a table, to which it is added if need be.
fn listed<F>(table: &mut Vec<Function<F>>, row: &'static Builtin, body: F) -> u16 {
    let known = table.iter().position(|function| std::ptr::eq(function.row, row));
    known.unwrap_or_else(|| {
        table.push(Function { row, body });
        table.len() - 1
    }) as u16
}
