//! Lowers calls of routines and built-ins. Nothing is redefined while a statement runs, so each
//! callee is looked up here.

use super::Translator;
use crate::lang::builtin::{Builtin, Implementation};
use crate::lang::code::{Call, CallMode, Callee, Inst, Routine};
use crate::lang::value::UNSET;
use crate::opt::callout::Callout;
use crate::opt::lower::builder::LowerResult;
use crate::opt::lower::op::{Op, Pc, Register, StackValue};
use crate::opt::lower::program::{BuiltinEntry, CallSite, each_temp, temp_bit};
use crate::opt::lower::specialize::{Caller, SpecializationKey};

impl Translator<'_> {
    pub(super) fn call(&mut self, inst: Inst, call: Call) -> LowerResult {
        let caller = Caller {
            code: self.code,
            passed_routines: self.passed_routines,
            symbols: self.symbols,
        };
        self.builder.program.relies_on.insert(caller.resolve_indirect(call.name));
        let result = match caller.resolve(call) {
            Ok(Callee::Routine(routine)) => {
                self.call_routine(routine, &caller.key(routine, call), call.count)?
            }
            Ok(Callee::Builtin(_, Implementation::Len)) => {
                let array = self.builder.pop()?;
                self.builder.emit_to_temp(&[array], |to| Op::Len(to, array))?
            }
            Ok(Callee::Builtin(row, Implementation::Unary(body))) => {
                let (a, function) = (
                    self.builder.pop()?,
                    position_or_insert(&mut self.builder.program.unaries, row, body),
                );
                self.builder.emit_to_temp(&[a], |to| Op::Unary(to, a, function))?
            }
            Ok(Callee::Builtin(row, Implementation::Binary(body) | Implementation::Fold(body))) => {
                let function = position_or_insert(&mut self.builder.program.binaries, row, body);
                let arguments = self.builder.pop_many(call.count)?;
                (arguments[1..].iter()).try_fold(arguments[0], |a, &b| {
                    self.builder.emit_to_temp(&[a, b], |to| Op::Binary(to, a, b, function))
                })?
            }
            Ok(Callee::Builtin(_, Implementation::Rand)) => {
                self.builder.emit_to_temp(&[], Op::Rand)?
            }
            Ok(Callee::Builtin(_, Implementation::Assert)) => {
                // A true assertion does nothing, so only a false one needs the stack machine.
                return self.if_top_is_false(|this| this.fall_back(inst));
            }
            Ok(Callee::Builtin(_, body)) if body.types().is_empty() || !self.has_budget() => {
                let callout = Callout::Builtin(caller.resolve_indirect(call.name), body);
                return self.emit_fallback(inst, Some(callout));
            }
            _ => return self.fall_back(inst),
        };
        match call.mode {
            CallMode::Value => self.builder.push(StackValue::Register(result))?,
            CallMode::Effect => self.builder.release(&[result]),
        }
        Ok(())
    }

    fn call_routine(
        &mut self,
        routine: &Routine,
        key: &SpecializationKey,
        count: u32,
    ) -> LowerResult<Register> {
        let builder = &mut self.builder;
        let specialization = builder.program.specialization_ids[key];
        let arguments = builder.pop_many(count)?;
        builder.copy_stacked_variables()?;
        // The temporaries that hold the caller's unfinished expression, such as `a` in `a + f(b)`.
        let argument_temps =
            arguments.iter().fold(0, |temps, &argument| temps | temp_bit(argument));
        let live_temps = builder.temps_in_use & !argument_temps;

        // The callee uses the same temporaries. Binding each to itself saves it until the return.
        let mut bindings: Vec<_> = each_temp(live_temps).map(|temp| (temp, temp)).collect();
        for param in builder.program.specialization(specialization).params.clone() {
            // Of two parameters with one name, the last counts.
            let declared = routine
                .params
                .iter()
                .rfind(|formal| Some(formal.slot) == builder.memory.slot_at(param.index()));
            let value = match declared.and_then(|formal| arguments.get(formal.position as usize)) {
                // As in f(b, a): an earlier binding would overwrite this argument.
                Some(&value) if bindings.iter().any(|&(bound, _)| bound == value) => {
                    builder.emit_to_temp(&[], |to| Op::Move(to, value))?
                }
                Some(&value) => value,
                None => builder.constant(UNSET)?, // A `$n` that the call does not pass.
            };
            bindings.push((param, value));
        }
        let (id, saves) =
            (builder.program.calls.len() as u32, bindings.len() + routine.locals.len());
        builder.program.calls.push(CallSite {
            specialization,
            entry: Pc::default(), // Filled in once the callee has been lowered.
            bindings: bindings.into(),
            saves,
        });
        builder.temps_in_use = live_temps;
        builder.emit_to_temp(&[], |to| Op::Call(to, id))
    }
}

/// A built-in's position in a table, to which it is added if need be.
fn position_or_insert<F>(table: &mut Vec<BuiltinEntry<F>>, row: &'static Builtin, body: F) -> u16 {
    let position = table.iter().position(|function| std::ptr::eq(function.row, row));
    position.unwrap_or_else(|| {
        table.push(BuiltinEntry { row, body });
        table.len() - 1
    }) as u16
}
