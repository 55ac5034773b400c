//! Lowers calls of routines and built-ins. Nothing is redefined while a statement runs, so each
//! callee is looked up here.

use super::Translator;
use crate::lang::builtin::{Builtin, Implementation};
use crate::lang::code::{Call, CallMode, Callee, Inst, Routine};
use crate::opt::lower::builder::Lowered;
use crate::opt::lower::op::{Op, Pc, Register, StackValue};
use crate::opt::lower::program::{BuiltinEntry, CallSite, PureOp, each_temp, temp_bit};
use crate::opt::lower::specialize::{Caller, SpecializationKey};

impl Translator<'_> {
    pub(super) fn call(&mut self, inst: Inst, call: Call) -> Lowered {
        let caller = Caller { code: self.code, passed: self.passed, symbols: self.symbols };
        self.b.program.relies_on.insert(caller.resolve_indirect(call.name));
        let result = match caller.resolve(call) {
            Ok(Callee::Routine(routine)) => {
                self.call_routine(routine, &caller.key(routine, call), call.count)?
            }
            Ok(Callee::Builtin(_, Implementation::Len)) => {
                let array = self.b.pop()?;
                self.b.compute(&[array], |to| Op::Len(to, array))?
            }
            Ok(Callee::Builtin(row, Implementation::Unary(body))) => {
                let (a, function) = (self.b.pop()?, listed(&mut self.b.program.unaries, row, body));
                self.b.compute(&[a], |to| Op::Unary(to, a, function))?
            }
            Ok(Callee::Builtin(row, Implementation::Binary(body) | Implementation::Fold(body))) => {
                let function = listed(&mut self.b.program.binaries, row, body);
                let arguments = self.b.pop_many(call.count)?;
                (arguments[1..].iter()).try_fold(arguments[0], |a, &b| {
                    self.b.compute(&[a, b], |to| Op::Binary(to, a, b, function))
                })?
            }
            Ok(Callee::Builtin(
                _,
                body @ (Implementation::Ternary(_) | Implementation::Variadic(_)),
            )) => {
                let pure =
                    (call.mode == CallMode::Value).then_some(PureOp::Builtin(body, call.count));
                return self.fall_back_as(inst, pure);
            }
            Ok(Callee::Builtin(_, Implementation::Rand)) => self.b.compute(&[], Op::Rand)?,
            Ok(Callee::Builtin(_, Implementation::Assert)) => {
                return self.only_if_false(|this| this.fall_back(inst));
            }
            _ => return self.fall_back(inst),
        };
        match call.mode {
            CallMode::Value => self.b.push(StackValue::Register(result))?,
            CallMode::Effect => self.b.release(&[result]),
        }
        Ok(())
    }

    fn call_routine(
        &mut self,
        routine: &Routine,
        key: &SpecializationKey,
        count: u32,
    ) -> Lowered<Register> {
        let b = &mut self.b;
        let specialization = b.program.specialization_ids[key];
        let arguments = b.pop_many(count)?;
        b.spill_variables()?;
        let kept = arguments.iter().fold(b.busy, |busy, &argument| busy & !temp_bit(argument));

        let mut bindings: Vec<_> = each_temp(kept).map(|temp| (temp, temp)).collect();
        for param in b.program.specialization(specialization).params.clone() {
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
                None => b.program.intern(None, &mut b.memory.values)?,
            };
            bindings.push((param, value));
        }
        let (id, saves) = (b.program.calls.len() as u32, bindings.len() + routine.locals.len());
        b.program.calls.push(CallSite {
            specialization,
            entry: Pc(0),
            bindings: bindings.into(),
            saves,
        });
        b.busy = kept;
        b.compute(&[], |to| Op::Call(to, id))
    }
}

/// A built-in's position in a table, to which it is added if need be.
fn listed<F>(table: &mut Vec<BuiltinEntry<F>>, row: &'static Builtin, body: F) -> u16 {
    let position = table.iter().position(|function| std::ptr::eq(function.row, row));
    position.unwrap_or_else(|| {
        table.push(BuiltinEntry { row, body });
        table.len() - 1
    }) as u16
}
