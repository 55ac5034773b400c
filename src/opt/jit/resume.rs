//! Rebuilds the VM's state from the log of an exit.
//!
//! Native code keeps parameters, locals and temporaries in registers. As it unwinds, each call in
//! progress, the innermost first, logs its temporaries, then its parameters and locals, then the
//! set of those temporaries, then the op that it had reached. Read backward, the log is the calls
//! in the order in which the VM would have made them.

use crate::lang::vm::memory::{Cell, Memory, Save, has_room};
use crate::opt::lower::{Frame, Op, Pc, Program, each_temp};

/// Gives the op at which the VM goes on, or else the call for whose frame there is no memory.
pub fn replay(
    mut log: &[u64],
    program: &Program,
    memory: &mut Memory,
    frames: &mut Vec<Frame>,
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
            let unit = program.unit(call.unit);
            if !has_room(frames, 1) || !has_room(&mut memory.saves, call.saves) {
                return Err(caller);
            }
            frames.push(Frame { resume: caller.next(), result, saves: memory.saves.len() as u32 });

            let values = take_last(&mut log, unit.params.len() + unit.locals.len());
            let locals = unit.locals.iter().take_while(|(_, bound_at)| *bound_at < pc);
            for &(temp, _) in &call.bindings[..call.bindings.len() - unit.params.len()] {
                save(memory, temp);
            }
            for (&cell, &value) in
                unit.params.iter().chain(locals.map(|(cell, _)| cell)).zip(values)
            {
                save(memory, cell);
                memory.cells[cell.index()] = f64::from_bits(value);
            }
        }
        let values = take_last(&mut log, temps.count_ones() as usize);
        for (temp, &value) in each_temp(*temps).zip(values) {
            memory.cells[temp.index()] = f64::from_bits(value);
        }
        reached = Some(pc);
    }
    Ok(reached.expect("an exit logs at least the region"))
}

fn take_last<'a>(log: &mut &'a [u64], count: usize) -> &'a [u64] {
    log.split_off(log.len() - count..).expect("the range is within the log")
}

fn save(memory: &mut Memory, cell: Cell) {
    memory.saves.push(Save { cell: cell.0.into(), old: memory.cells[cell.index()] });
}
