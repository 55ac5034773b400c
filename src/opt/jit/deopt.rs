//! Deoptimisation: rebuilds the register VM's state from the log that native code writes as it
//! exits.
//!
//! Native code keeps parameters, locals and temporaries in the processor's registers. As it
//! unwinds, each call in progress, the innermost first, logs its temporaries, then its parameters
//! and locals, then the set of those temporaries, then the op that it had reached. Read backward,
//! the log has the calls in the order in which the VM would have made them.

use crate::lang::vm::memory::{Memory, SavedValue};
use crate::opt::lower::{Op, Pc, Program, Register, RegisterFrame, each_temp};
use crate::util::alloc::reserve_stack;

/// Gives the op at which the VM goes on. An `Err` is the call for whose frame there is no memory.
pub fn rebuild_frames(
    mut log: &[u64],
    program: &Program,
    memory: &mut Memory,
    frames: &mut Vec<RegisterFrame>,
) -> Result<Pc, Pc> {
    let mut reached: Option<Pc> = None;
    while let [rest @ .., temps, pc] = log {
        let pc = Pc(*pc as u32);
        log = rest;
        if let Some(caller) = reached {
            let Op::Call(result, id) = program.ops[caller.index()] else {
                unreachable!("only calls nest")
            };
            let call = &program.calls[id as usize];
            let specialization = program.specialization(call.specialization);
            if reserve_stack(frames, 1).is_err()
                || reserve_stack(&mut memory.saves, call.saves).is_err()
            {
                return Err(caller);
            }
            frames.push(RegisterFrame {
                resume: caller.next(),
                result,
                saves: memory.saves.len() as u32,
            });

            let values =
                take_last(&mut log, specialization.params.len() + specialization.locals.len());
            let locals = specialization.locals.iter().take_while(|(_, bound_at)| *bound_at < pc);
            for &(temp, _) in &call.bindings[..call.bindings.len() - specialization.params.len()] {
                save(memory, temp);
            }
            for (&register, &value) in
                specialization.params.iter().chain(locals.map(|(register, _)| register)).zip(values)
            {
                save(memory, register);
                memory.values[register.index()] = f64::from_bits(value);
            }
        }
        let values = take_last(&mut log, temps.count_ones() as usize);
        for (temp, &value) in each_temp(*temps).zip(values) {
            memory.values[temp.index()] = f64::from_bits(value);
        }
        reached = Some(pc);
    }
    Ok(reached.expect("an exit logs at least the region"))
}

fn take_last<'a>(log: &mut &'a [u64], count: usize) -> &'a [u64] {
    log.split_off(log.len() - count..).expect("the range is within the log")
}

fn save(memory: &mut Memory, register: Register) {
    memory
        .saves
        .push(SavedValue { index: register.0.into(), old: memory.values[register.index()] });
}
