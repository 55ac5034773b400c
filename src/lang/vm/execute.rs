//! The machine's loop, and what each instruction does: the book's `execute`.
//!
//! This is the reference for the language. Any faster engine must give the same results, and
//! hands over to [`Execution::execute`] the instructions that it does not know.

use super::call::StackThread;
use super::print::Printed;
use super::{Execution, RuntimeError, Tracer, Uncaught};
use crate::lang::code::{
    Address, Arith, Call, CallError, FormatId, Inst, Place, Routine, RoutineKind, Site,
};
use crate::lang::math::{self, MathError, arith, checked};
use crate::lang::slot::Slot;
use crate::lang::value::{ArrayId, Reference, truth};
use crate::util::output::printf;

/// Where to go on after an instruction.
pub enum Flow<'m> {
    Next,
    Jump(Address),
    Call(&'m Routine, Call),
    Return,
    Stop,
}

impl<'m> Execution<'m, '_> {
    /// Runs the statement to its `Stop`, or to an error that nothing catches.
    pub fn run(&mut self, mut tracer: Option<&mut dyn Tracer>) -> Result<(), Uncaught<'static>> {
        let mut thread = StackThread { site: Site::START, frames: Vec::new() };
        while let Err(error) = self.run_thread(&mut thread, &mut tracer) {
            let level = match self.catch(error, &thread) {
                Ok(level) => level,
                Err(error) => return Err(Uncaught { error, calls: Box::new(thread) }),
            };
            thread.frames.truncate(level);
            self.stack.push(f64::NAN);
            self.return_from_call(&mut thread);
        }
        Ok(())
    }

    fn run_thread(
        &mut self,
        thread: &mut StackThread,
        tracer: &mut Option<&mut dyn Tracer>,
    ) -> Result<(), RuntimeError> {
        self.check_interrupt()?;
        let mut code = self.code_at(thread.site);
        loop {
            let inst = code.insts[thread.site.address.index()];
            if inst.target().is_some_and(|to| to <= thread.site.address) {
                self.spend_steps(1)?;
            }
            let flow = self.execute(inst, thread.site);
            if let Some(tracer) = tracer {
                tracer.trace(self, thread, flow.as_ref().ok())?;
                self.output.flush()?;
            }
            let (from, depth) = (thread.site, thread.frames.len());
            match flow? {
                Flow::Next => thread.site.address = thread.site.address.next(),
                Flow::Jump(to) => {
                    self.check_interrupt()?;
                    thread.site.address = to;
                }
                Flow::Call(routine, call) => {
                    self.enter_routine(routine, call, thread)?;
                    code = &routine.code;
                }
                Flow::Return => {
                    self.return_from_call(thread);
                    code = self.code_at(thread.site);
                }
                Flow::Stop => return Ok(()),
            }
            if let Some(tracer) = tracer
                && thread.frames.len() != depth
            {
                tracer.changed_frames(self, thread, from)?;
            }
        }
    }

    /// Runs one instruction. Those that need nothing but the stack are in [`compute`], below.
    pub fn execute(&mut self, inst: Inst, site: Site) -> Result<Flow<'m>, RuntimeError> {
        match inst {
            Inst::Eval(place) => {
                let lvalue = self.lvalue(place);
                let value = self.fetch(lvalue)?;
                self.stack.push(value);
            }
            Inst::Assign(place) => {
                let value = self.pop();
                let lvalue = self.lvalue(place);
                self.store(lvalue, value)?;
                self.stack.push(value);
            }
            Inst::Update(place, op) => {
                let operand = self.pop();
                let lvalue = self.lvalue(place);
                let value = arith(op, self.fetch_or_zero(lvalue)?, operand)?;
                self.store(lvalue, value)?;
                self.stack.push(value);
            }
            Inst::IncDec(place, op) => {
                let lvalue = self.lvalue(place);
                // An unset variable counts as 0 for `++`, but not for `--`, or a misspelt
                // `while (--n)` would never end.
                let old = match place {
                    Place::Var(_) if op.amount() < 0.0 => self.fetch(lvalue)?,
                    _ => self.fetch_or_zero(lvalue)?,
                };
                self.store(lvalue, old + op.amount())?;
                self.stack.push(if op.gives_old_value() { old } else { old + op.amount() });
            }
            Inst::Local(variable) => {
                let value = self.pop();
                self.memory.bind(variable, Some(value));
            }

            Inst::VarRead(place) => {
                let has_number = self.read(place)?;
                self.stack.push(truth(has_number));
            }

            Inst::NewArray => self.stack.push(self.memory.arrays.push()?.value()),
            Inst::Append => {
                let (value, array) = (self.pop(), self.pop());
                self.memory.arrays.grow(ArrayId::of(array), 1)?.fill(value);
                self.stack.push(array);
            }
            Inst::CopyArray => {
                let original = self.pop_array()?;
                self.stack.push(self.memory.arrays.push_copy(original)?.value());
            }
            Inst::AssignArray(name) => {
                self.pop();
                self.memory.journal.note_change(self.memory.array(name));
                self.memory.arrays.pop_into(self.memory.array(name));
            }
            Inst::FreeArrays(count) => self.memory.arrays.pop(count as usize),

            Inst::RoutinePush(name) => {
                self.symbols.callee(name).ok_or(RuntimeError::Call(CallError::Undefined))?;
                self.stack.push(Reference::to_routine(name));
            }
            _ if let Some(call) = inst.call() => return self.call(call, site),
            Inst::FuncRet | Inst::ProcRet => {
                let expected =
                    if inst == Inst::FuncRet { RoutineKind::Func } else { RoutineKind::Proc };
                if self.routine(site).is_some_and(|routine| routine.kind != expected) {
                    return Err(RuntimeError::WrongReturn);
                }
                return Ok(Flow::Return);
            }
            Inst::Stop => return Ok(Flow::Stop),

            Inst::Cell(place) => {
                let cell = self.fetch_cell(place)?;
                self.stack.push(cell);
            }
            Inst::TestText(test, string) => {
                let value = self.pop();
                let cell = self.take_cell(value).ok_or(RuntimeError::NotACell)?;
                let string = &self.code_at(site).texts[string.0 as usize];
                self.stack.push(truth(test.holds(&cell.text, string)));
            }

            Inst::Print => {
                if let Some(value) = self.print_top(Printed::AsResult)? {
                    self.memory.set(Slot::LAST, Some(value));
                }
            }
            Inst::PrExpr => _ = self.print_top(Printed::AsItem)?,
            Inst::PrintArray => self.print_elements(site, Printed::AsResult)?,
            Inst::PrArray => self.print_elements(site, Printed::AsItem)?,
            Inst::PrStr(text) => self.output.text(&self.code_at(site).texts[text.0 as usize])?,
            Inst::Printf(format, count) => self.printf(site, format, count)?,
            Inst::Fail(format, count) => {
                return Err(RuntimeError::Raised(self.message(site, format, count)?));
            }
            Inst::Warn(format, count) => {
                return Err(RuntimeError::Warning(self.message(site, format, count)?));
            }

            _ => return Ok(compute(inst, self.stack)?.expect("`execute` or `compute` has a case")),
        }
        Ok(Flow::Next)
    }

    /// The text of a `fail` or a `warn`, whose numbers are on the stack.
    fn message(&self, site: Site, format: FormatId, count: u32) -> Result<String, RuntimeError> {
        let format = &self.code_at(site).formats[format.0 as usize];
        let numbers = &self.stack[self.stack.len() - count as usize..];
        let mut text = Vec::new();
        printf::write(&mut text, format, numbers, &|_| None, usize::MAX)?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> f64 {
        pop(self.stack)
    }
}

/// Runs an instruction that needs nothing but the stack. For any other, does nothing and gives None.
///
/// Every engine can call this, so a new operator needs only a case here.
#[inline(always)]
pub fn compute(inst: Inst, stack: &mut Vec<f64>) -> Result<Option<Flow<'static>>, MathError> {
    use Inst::*;
    match inst {
        ConstPush(value) => stack.push(value),
        Pop => _ = pop(stack),
        Dup => stack.push(stack[stack.len() - 1]),

        Add => binary(stack, |a, b| arith(Arith::Add, a, b))?,
        Sub => binary(stack, |a, b| arith(Arith::Sub, a, b))?,
        Mul => binary(stack, |a, b| arith(Arith::Mul, a, b))?,
        Div => binary(stack, |a, b| arith(Arith::Div, a, b))?,
        Mod => binary(stack, |a, b| arith(Arith::Mod, a, b))?,
        Power => binary(stack, |a, b| checked([a, b], math::power(a, b)))?,
        Negate => unary(stack, |a| Ok(-a))?,
        Gt => binary(stack, |a, b| Ok(truth(a > b)))?,
        Ge => binary(stack, |a, b| Ok(truth(a >= b)))?,
        Lt => binary(stack, |a, b| Ok(truth(a < b)))?,
        Le => binary(stack, |a, b| Ok(truth(a <= b)))?,
        Eq => binary(stack, |a, b| Ok(truth(a == b)))?,
        Ne => binary(stack, |a, b| Ok(truth(a != b)))?,
        And => binary(stack, |a, b| Ok(truth(a != 0.0 && b != 0.0)))?,
        Or => binary(stack, |a, b| Ok(truth(a != 0.0 || b != 0.0)))?,
        Not => unary(stack, |a| Ok(truth(a == 0.0)))?,

        Jump(to) => return jump_if(true, to),
        JumpZero(to) => return jump_if(pop(stack) == 0.0, to),

        Eval(_) | Assign(_) | Update(..) | IncDec(..) | VarRead(_) | Local(_) | NewArray
        | Append | CopyArray | AssignArray(_) | FreeArrays(_) | RoutinePush(_) | Bltin(_)
        | Call(_) | FuncRet | ProcRet | Print | PrExpr | PrintArray | PrArray | PrStr(_)
        | Printf(..) | Fail(..) | Warn(..) | Cell(_) | TestText(..) | Stop => return Ok(None),
    }
    Ok(Some(Flow::Next))
}

fn pop(stack: &mut Vec<f64>) -> f64 {
    stack.pop().expect("the emitter balances the stack")
}

fn unary(
    stack: &mut Vec<f64>,
    op: impl FnOnce(f64) -> Result<f64, MathError>,
) -> Result<(), MathError> {
    let result = op(pop(stack))?;
    stack.push(result);
    Ok(())
}

fn binary(
    stack: &mut Vec<f64>,
    op: impl FnOnce(f64, f64) -> Result<f64, MathError>,
) -> Result<(), MathError> {
    let b = pop(stack);
    unary(stack, |a| op(a, b))
}

fn jump_if(condition: bool, to: Address) -> Result<Option<Flow<'static>>, MathError> {
    Ok(Some(if condition { Flow::Jump(to) } else { Flow::Next }))
}
