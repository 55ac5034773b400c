//! Calls of routines and built-ins. Nothing is redefined while a statement runs, so each is resolved here.

use super::Translator;
use crate::lang::code::{Call, Callee, Inst, Routine, Want};
use crate::lang::vm::memory::Cell;
use crate::opt::lower::builder::Fused;
use crate::opt::lower::op::{Op, Pc, Value};
use crate::opt::lower::program::{CallSite, Function, Pure, each_temp, temp_bit};
use crate::opt::lower::units::{Caller, UnitKey};
use crate::stdlib::{Body, Builtin};

impl Translator<'_> {
    pub(super) fn call(&mut self, inst: Inst, call: Call) -> Fused {
        let caller = Caller { code: self.code, passed: self.passed, symbols: self.symbols };
        self.b.program.relies_on.insert(caller.direct(call.name));
        let result = match caller.resolve(call) {
            Ok(Callee::Routine(routine)) => {
                self.call_routine(routine, &caller.key(routine, call), call.count)?
            }
            Ok(Callee::Builtin(_, Body::Len)) => {
                let array = self.b.pop()?;
                self.b.compute(&[array], |to| Op::Len(to, array))?
            }
            Ok(Callee::Builtin(row, Body::Unary(body))) => {
                let (a, function) = (self.b.pop()?, listed(&mut self.b.program.unaries, row, body));
                self.b.compute(&[a], |to| Op::Unary(to, a, function))?
            }
            Ok(Callee::Builtin(row, Body::Binary(body) | Body::Fold(body))) => {
                let function = listed(&mut self.b.program.binaries, row, body);
                let arguments = self.b.pop_many(call.count)?;
                (arguments[1..].iter()).try_fold(arguments[0], |a, &b| {
                    self.b.compute(&[a, b], |to| Op::Binary(to, a, b, function))
                })?
            }
            Ok(Callee::Builtin(_, body @ (Body::Ternary(_) | Body::Statistic(_)))) => {
                let pure = (call.want == Want::Value).then_some(Pure::Builtin(body, call.count));
                return self.fall_back_as(inst, pure);
            }
            Ok(Callee::Builtin(_, Body::Rand)) => self.b.compute(&[], Op::Rand)?,
            Ok(Callee::Builtin(_, Body::Assert)) => {
                return self.only_if_false(|this| this.fall_back(inst));
            }
            _ => return self.fall_back(inst),
        };
        match call.want {
            Want::Value => self.b.push(Value::Cell(result))?,
            Want::Effect => self.b.release(&[result]),
        }
        Ok(())
    }

    fn call_routine(&mut self, routine: &Routine, key: &UnitKey, count: u32) -> Fused<Cell> {
        let b = &mut self.b;
        let unit = b.program.unit_ids[key];
        let arguments = b.pop_many(count)?;
        b.protect_all()?;
        let kept = arguments.iter().fold(b.busy, |busy, &argument| busy & !temp_bit(argument));

        let mut bindings: Vec<_> = each_temp(kept).map(|temp| (temp, temp)).collect();
        for param in b.program.unit(unit).params.clone() {
            // Of two parameters with one name, the last counts.
            let named = routine
                .params
                .iter()
                .rfind(|named| Some(named.slot) == b.memory.slot_at(param.index()));
            let value = match named.and_then(|named| arguments.get(named.position as usize)) {
                // As in f(b, a): an earlier binding would overwrite this argument.
                Some(&value) if bindings.iter().any(|&(bound, _)| bound == value) => {
                    b.compute(&[], |to| Op::Move(to, value))?
                }
                Some(&value) => value,
                None => b.program.intern(None, &mut b.memory.cells)?,
            };
            bindings.push((param, value));
        }
        let (id, saves) = (b.program.calls.len() as u32, bindings.len() + routine.locals.len());
        b.program.calls.push(CallSite { unit, entry: Pc(0), bindings: bindings.into(), saves });
        b.busy = kept;
        b.compute(&[], |to| Op::Call(to, id))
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
