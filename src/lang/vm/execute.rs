//! What the instructions that use variables, calls, input or output do. With `code/compute.rs`, this
//! is the reference: the faster engines must agree with it, and hand it what they do not know.

use super::Execution;
use super::error::{RuntimeError, indexed};
use crate::lang::code::compute::{self, Computed, arith};
use crate::lang::code::{Address, Call, CallError, Inst, Place, Routine, RoutineKind, Site, Slot};
use crate::lang::math::truth;
use crate::lang::value::{ArrayId, Reference};
use crate::util::output::{Output, printf};
use std::io;

/// Where to go on after an instruction.
pub enum Flow<'r> {
    Next,
    Jump(Address),
    Call(&'r Routine, Call),
    Return,
    Stop,
}

/// A [`Place`] whose index has been taken from the stack.
#[derive(Clone, Copy)]
enum Lvalue {
    Var(Slot),
    Element(ArrayId, f64),
}

impl<'r> Execution<'r, '_> {
    pub fn execute(&mut self, inst: Inst, site: Site) -> Result<Flow<'r>, RuntimeError> {
        match inst {
            Inst::Eval(place) => {
                let lvalue = self.lvalue(place);
                let value = self.fetch(lvalue)?;
                self.stack.push(value);
            }
            Inst::Assign(place) => {
                let (value, lvalue) = (self.pop(), self.lvalue(place));
                self.store(lvalue, value)?;
                self.stack.push(value);
            }
            Inst::Update(place, op) => {
                let (operand, lvalue) = (self.pop(), self.lvalue(place));
                let value = arith(op, self.fetch_or_zero(lvalue)?, operand)?;
                self.store(lvalue, value)?;
                self.stack.push(value);
            }
            Inst::IncDec(place, step) => {
                let lvalue = self.lvalue(place);
                // Counting down from nothing is a slip, and `while (--n)` would never end.
                let old = match lvalue {
                    Lvalue::Var(_) if step.amount() < 0.0 => self.fetch(lvalue)?,
                    _ => self.fetch_or_zero(lvalue)?,
                };
                self.store(lvalue, old + step.amount())?;
                self.stack.push(if step.gives_old_value() { old } else { old + step.amount() });
            }
            Inst::VarRead(place) => self.read(place)?,
            Inst::NextRow => {
                let has_row =
                    self.data.row(self.memory, self.output).map_err(RuntimeError::Other)?;
                self.stack.push(truth(has_row));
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
                self.memory.arrays.pop_into(self.memory.array(name));
            }
            Inst::FreeArrays(count) => self.memory.arrays.pop(count as usize),
            Inst::RoutinePush(name) => {
                self.symbols.callee(name).ok_or(RuntimeError::Call(CallError::Undefined))?;
                self.stack.push(Reference::to_routine(name));
            }

            _ if let Some(call) = inst.call() => return self.call(call, site),
            Inst::FuncRet if self.is_in(RoutineKind::Proc, site) => {
                return Err(RuntimeError::ReturnsValue);
            }
            Inst::ProcRet if self.is_in(RoutineKind::Func, site) => {
                return Err(RuntimeError::ReturnsNoValue);
            }
            Inst::FuncRet | Inst::ProcRet => return Ok(Flow::Return),

            Inst::Print => {
                let value = self.pop();
                self.memory.set(Slot::LAST, Some(value));
                self.output.result(value, self.memory.get(Slot::PREC))?;
            }
            Inst::PrExpr => {
                let value = self.pop();
                self.output.item(value, self.memory.get(Slot::PREC))?;
            }
            Inst::PrintAll => self.print_all(Output::result)?,
            Inst::PrAll => self.print_all(Output::item)?,
            Inst::PrStr(text) => self.output.text(&self.code_at(site).texts[text.0 as usize])?,
            Inst::Printf(format, count) => {
                let format = &self.code_at(site).formats[format.0 as usize];
                let numbers = self.stack.drain(self.stack.len() - count as usize..);
                let most = self.output.most_to_buffer();
                printf::write(&mut self.output.buffer, format, numbers.as_slice(), most)
                    .map_err(RuntimeError::Format)?;
                self.output.write_if_due()?;
            }
            Inst::Fail(format, count) => {
                let (format, mut words) =
                    (&self.code_at(site).formats[format.0 as usize], Vec::new());
                printf::write(
                    &mut words,
                    format,
                    &self.stack[self.stack.len() - count as usize..],
                    usize::MAX,
                )
                .map_err(RuntimeError::Format)?;
                return Err(RuntimeError::Raised(String::from_utf8_lossy(&words).into()));
            }
            Inst::Local(variable) => {
                let value = self.pop();
                self.memory.bind(variable, Some(value));
            }
            Inst::Stop => return Ok(Flow::Stop),

            _ => match compute::compute(inst, self.stack)? {
                Computed::Next => {}
                Computed::Jump(to) => return Ok(Flow::Jump(to)),
                Computed::NeedsMachine => unreachable!("{inst:?} needs a case in this match"),
            },
        }
        Ok(Flow::Next)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> f64 {
        compute::pop(self.stack)
    }

    fn is_in(&self, kind: RoutineKind, site: Site) -> bool {
        self.routine(site).is_some_and(|routine| routine.kind == kind)
    }

    fn lvalue(&mut self, place: Place) -> Lvalue {
        match place {
            Place::Var(variable) => Lvalue::Var(variable),
            Place::Element(array) => Lvalue::Element(self.memory.array(array), self.pop()),
        }
    }

    fn fetch(&mut self, lvalue: Lvalue) -> Result<f64, RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => self.memory.get(variable).ok_or(RuntimeError::Unset(variable)),
            Lvalue::Element(array, index) => indexed(index, self.memory.arrays.fetch(array, index)),
        }
    }

    /// What a place holds before it is stored to. This fails if it is no place to store to.
    #[inline]
    fn fetch_or_zero(&mut self, lvalue: Lvalue) -> Result<f64, RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => match self.memory.get(variable) {
                None if !self.symbols.is_assignable(variable) => {
                    Err(RuntimeError::NotAssignable(variable))
                }
                value => Ok(value.unwrap_or(0.0)),
            },
            Lvalue::Element(array, index) => {
                indexed(index, self.memory.arrays.fetch_or_zero(array, index))
            }
        }
    }

    #[inline]
    fn store(&mut self, lvalue: Lvalue, value: f64) -> Result<(), RuntimeError> {
        match lvalue {
            Lvalue::Var(variable) => {
                self.fetch_or_zero(lvalue).map(|_| self.memory.set(variable, Some(value)))
            }
            Lvalue::Element(array, index) => {
                indexed(index, self.memory.arrays.store(array, index, value))
            }
        }
    }

    fn read(&mut self, place: Place) -> Result<(), RuntimeError> {
        let lvalue = self.lvalue(place);
        // A bad place must not cost a number of the data.
        self.fetch_or_zero(lvalue)?;
        let number = self.data.number(self.output).map_err(RuntimeError::Other)?;
        if number.is_none() {
            // An interrupted wait looks like the end of the data.
            self.poll()?;
        }
        if number.is_some() || matches!(lvalue, Lvalue::Var(_)) {
            self.store(lvalue, number.unwrap_or(0.0))?;
        }
        self.stack.push(truth(number.is_some()));
        Ok(())
    }

    fn pop_array(&mut self) -> Result<ArrayId, RuntimeError> {
        let reference = self.pop();
        self.whole_array(reference)
    }

    /// A slip in an array's name must not pass for an empty one.
    pub fn stored_array(&self, reference: f64) -> Result<ArrayId, RuntimeError> {
        let (array, arrays) = (ArrayId::of(reference), &self.memory.arrays);
        let is_slip = arrays.len(array) == 0
            && arrays.is_global(array)
            && !self.symbols.is_stored(Slot(array.0));
        if is_slip { Err(RuntimeError::NeverStored(Slot(array.0))) } else { Ok(array) }
    }

    fn print_all(
        &mut self,
        print: fn(&mut Output, f64, Option<f64>) -> io::Result<()>,
    ) -> Result<(), RuntimeError> {
        let array = self.pop_array()?;
        for &element in self.memory.arrays.elements(array) {
            self.poll()?;
            print(self.output, element, self.memory.get(Slot::PREC))?;
        }
        Ok(())
    }
}
