//! Turns the instructions of one routine or statement into ops.

mod calls;
mod jumps;
mod operators;
mod places;

use super::assigned::Assigned;
use super::builder::{Builder, LowerResult};
use super::op::StackValue;
use super::specialize::{Passed, SpecializationKey};
use super::{Bailout, Fallback, Op, Program, Register, SMALL, superinstructions};
use crate::lang::code::{Address, Code, Inst, Place, Routine, RoutineKind, Site, Symbols, verify};
use crate::lang::slot::Slot;
use crate::lang::value::Reference;
use crate::lang::vm::execute::compute;
use crate::lang::vm::memory::Memory;
use crate::opt::callout::Callout;
use jumps::Paths;

pub struct Translator<'a> {
    builder: Builder<'a>,
    symbols: &'a Symbols,
    is_profiled: bool,
    code: &'a Code,
    /// None for a top-level statement.
    kind: Option<RoutineKind>,
    /// The routines that this routine's `@f` parameters refer to.
    passed_routines: &'a [Passed],
    assigned: Assigned,
    paths: Paths,
}

impl<'a> Translator<'a> {
    pub fn new(
        program: &'a mut Program,
        symbols: &'a Symbols,
        memory: &'a mut Memory,
        is_profiled: bool,
        code: &'a Code,
    ) -> Self {
        let builder = Builder::new(program, memory, Site::START);
        let (assigned, paths) = (Assigned::default(), Paths::default());
        Self {
            builder,
            symbols,
            is_profiled,
            code,
            kind: None,
            passed_routines: &[],
            assigned,
            paths,
        }
    }

    pub fn routine(mut self, routine: &Routine, key: &'a SpecializationKey) -> LowerResult {
        let mut params = routine.params.clone();
        params.sort_by_key(|param| param.position);
        for param in &params[..key.given] {
            self.assigned.mark_set(param.slot, Address(0));
        }
        (self.builder.site.routine, self.kind, self.passed_routines) =
            (Some(routine.name), Some(routine.kind), &key.passed_routines);
        self.statement()
    }

    pub fn statement(mut self) -> LowerResult {
        let code = self.code;
        self.paths = Paths::new(code, verify::depths(code).map_err(|_| Bailout::InvalidCode)?);
        self.builder.keeps_stacks = code.has_eager_logic();
        let last_local = code.insts.iter().rposition(|inst| matches!(inst, Inst::Local(_)));
        let body = self.kind.map(|_| last_local.map_or(0, |address| address + 1));

        if self.kind.is_some() {
            self.spend_step()?;
        }
        let mut falls_in = true;
        for (address, inst) in code.iter() {
            self.builder.site.address = address;
            let is_reached = self.arrive(falls_in, body == Some(address.index()))?;
            if is_reached {
                if inst.target().is_some_and(|to| to <= address) {
                    self.spend_step()?;
                }
                self.inst(inst, code.insts.get(address.index() + 1) == Some(&Inst::Pop))?;
            }
            falls_in = is_reached && inst.falls_through();
        }
        self.paths.link(self.builder.program);
        superinstructions::combine(self.builder.program);
        Ok(())
    }

    /// Lowers one instruction. `is_result_dropped` says that the next one drops its result.
    fn inst(&mut self, inst: Inst, is_result_dropped: bool) -> LowerResult {
        use Inst::*;
        match inst {
            _ if self.is_wasteful(inst) => self.fall_back(inst),
            Eval(Place::Var(slot)) if self.assignment_may_fail(slot) => self.fall_back(inst),
            _ if inst.stored_variable().is_some_and(|slot| self.assignment_may_fail(slot)) => {
                self.fall_back(inst)
            }
            Assign(Place::Element(_))
            | Update(Place::Element(_), _)
            | IncDec(Place::Element(_), _)
                if self.builder.memory.journal.is_open() =>
            {
                self.fall_back(inst)
            }

            ConstPush(value) => self.push_result(|this| this.builder.constant(value)),
            Eval(place) => self.push_result(|this| this.eval(place)),
            Assign(place) => self.push_result(|this| this.assign(place)),
            Update(place, op) => self.push_result(|this| this.update(place, op)),
            IncDec(place, step) => {
                self.push_result(|this| this.inc_dec(place, step, is_result_dropped))
            }
            RoutinePush(name) if self.symbols.callee(name).is_some() => {
                self.push_result(|this| this.builder.constant(Reference::to_routine(name)))
            }
            Local(slot) => self.local(slot),
            NewArray => self.emit_fallback(inst, Some(Callout::NewArray)),
            Append => self.emit_fallback(inst, Some(Callout::Append)),
            FreeArrays(count) => self.emit_fallback(inst, Some(Callout::FreeArrays(count))),
            CopyArray if !self.has_budget() => self.emit_fallback(inst, Some(Callout::CopyArray)),
            AssignArray(_) if !self.builder.memory.journal.is_open() => {
                self.emit_fallback(inst, Some(Callout::AssignArray))
            }
            Pop => self.builder.pop().map(|value| self.builder.release(&[value])),

            Add | Sub | Mul | Div | Mod | Power => self.push_result(|this| this.binary(inst)),
            Negate => self.push_result(Self::negate),
            Gt | Ge | Lt | Le | Eq | Ne => self.compare(inst),
            And | Or => self.combine(inst == And),
            Not => self.not(),

            _ if let Some(call) = inst.call() => self.call(inst, call),
            FuncRet if self.kind == Some(RoutineKind::Func) => self.emit_with_top(Op::Return),
            ProcRet if self.kind == Some(RoutineKind::Proc) => {
                self.builder.constant(0.0).map(|nothing| self.builder.emit(Op::Return(nothing)))
            }
            Jump(to) => self.jump(to),
            JumpZero(to) => self.jump_if_false(to),
            Stop => {
                self.builder.emit(Op::Stop);
                Ok(())
            }
            _ => self.fall_back(inst),
        }
    }

    /// Whether an instruction is a constant outside any loop, at a time when registers for
    /// constants are scarce. It then falls back, and leaves the registers to code that repeats.
    fn is_wasteful(&self, inst: Inst) -> bool {
        matches!(inst, Inst::ConstPush(value) if self.builder.program.is_costly(value))
            && self.code.insts.len() > SMALL
            && !self.paths.is_in_loop(self.builder.site.address)
    }

    /// Whether steps are counted. Using a whole array then takes some from a variable, which no
    /// callout can do.
    fn has_budget(&self) -> bool {
        self.builder.memory.get(Slot::STEPS).is_some()
    }

    fn push_result(
        &mut self,
        result: impl FnOnce(&mut Self) -> LowerResult<Register>,
    ) -> LowerResult {
        let result = result(self)?;
        self.builder.push(StackValue::Register(result))
    }

    /// Emits an op that takes the top of the stack and has no result.
    fn emit_with_top(&mut self, op: impl FnOnce(Register) -> Op) -> LowerResult {
        let value = self.builder.pop()?;
        self.builder.emit(op(value));
        self.builder.release(&[value]);
        Ok(())
    }

    /// Leaves an instruction to the stack machine. For that, only its effect on the stack must be
    /// known.
    fn fall_back(&mut self, inst: Inst) -> LowerResult {
        // A trial on made-up operands shows whether the instruction needs only the stack.
        let (takes, _) = inst.effect();
        let needs_machine = matches!(compute(inst, &mut vec![1.0; takes as usize]), Ok(None));
        self.emit_fallback(inst, if needs_machine { None } else { Some(Callout::Compute(inst)) })
    }

    fn emit_fallback(&mut self, inst: Inst, callout: Option<Callout>) -> LowerResult {
        let (takes, leaves) = inst.effect();
        let mut operands = self.builder.pop_many(takes)?;
        if let (Inst::AssignArray(name), Some(_)) = (inst, callout) {
            operands.push(self.register_of(name)?);
        }
        if callout.is_none() {
            self.builder.copy_stacked_variables()?;
        }
        self.builder.release(&operands);
        let count = leaves + u32::from(inst.target().is_some());
        let results: Box<[Register]> =
            (0..count).map(|_| self.builder.temp()).collect::<LowerResult<_>>()?;
        results.iter().try_for_each(|&result| self.builder.push(StackValue::Register(result)))?;

        let fallbacks = &mut self.builder.program.fallbacks;
        fallbacks.push(Fallback { inst, operands: operands.into(), results, callout });
        let id = fallbacks.len() as u32 - 1;
        self.builder.emit(Op::Fallback(id));
        if let Some(slot) = inst.stored_variable() {
            self.assigned.mark_set(slot, self.builder.site.address);
        }
        match inst.target() {
            Some(to) if inst.falls_through() => self.not().and_then(|()| self.jump_if_false(to)),
            Some(to) => self.inst(Inst::Pop, false).and_then(|()| self.jump(to)),
            None => Ok(()),
        }
    }
}
