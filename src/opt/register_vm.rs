//! The register VM: the dispatch loop for lowered ops, and its handovers to the stack machine and
//! to native code.

use super::Jit;
use super::lower::{Fallback, Op, Pc, Program, REGISTER_COUNT, Register, RegisterFrame};
use crate::lang::code::{Arith, Site};
use crate::lang::math::{self, arith, checked};
use crate::lang::value::{ArrayId, is_unset, truth};
use crate::lang::vm::execute::Flow;
use crate::lang::vm::memory::{Memory, SavedValue};
use crate::lang::vm::{CallStack, Execution, RuntimeError, Uncaught, with_index_in_error};
use crate::util::alloc::reserve_stack;
use std::hint::cold_path;
use std::sync::atomic::Ordering::Relaxed;

/// An instruction with more operands than this runs on the stack machine.
const MOST_CALLOUT_VALUES: usize = 6;

/// Stands for the native tier in a build without one.
#[cfg(not(feature = "jit"))]
pub enum NoJit {}

#[cfg(not(feature = "jit"))]
impl NoJit {
    pub fn new(_threshold: u32) -> Option<Self> {
        None
    }

    pub fn take_activity(&mut self, _region: usize) -> crate::opt::stats::Activity {
        match *self {}
    }
}

/// Why the dispatch loop stopped.
enum Pause {
    Stop,
    Fallback,
    /// This region has run often enough to be compiled.
    Hot(u32),
}

/// The op that the VM is at, and the calls that led there.
struct RegisterThread<'a> {
    program: &'a Program,
    /// The op after the one that is running.
    next: Pc,
    frames: &'a mut Vec<RegisterFrame>,
}

/// Runs a lowered statement to its `Stop`, or to an error that nothing catches.
#[inline]
pub fn run<'a>(
    execution: &mut Execution,
    program: &'a Program,
    entry: Pc,
    frames: &'a mut Vec<RegisterFrame>,
    jit: &mut Option<Jit>,
) -> Result<(), Uncaught<'a>> {
    let mut thread = RegisterThread { program, next: entry, frames };
    while let Err(error) = thread.run(execution, jit) {
        let level = match execution.catch(error, &thread) {
            Ok(level) => level,
            Err(error) => return Err(Uncaught { error, calls: Box::new(thread) }),
        };
        let frame = thread.frames[level - 1];
        thread.frames.truncate(level - 1);
        execution.stack.clear();
        execution.memory.restore(frame.saves as usize);
        execution.memory.values[frame.result.index()] = f64::NAN;
        thread.next = frame.resume;
    }
    Ok(())
}

/// Runs one instruction on copies of its operands: by its callout, or else on the stack machine.
#[inline]
fn fall_back(
    execution: &mut Execution,
    fallback: &Fallback,
    site: Site,
) -> Result<(), RuntimeError> {
    let mut values = [0.0; MOST_CALLOUT_VALUES];
    if let Some(callout) = &fallback.callout
        && fallback.value_count() <= values.len()
    {
        for (value, operand) in values.iter_mut().zip(&fallback.operands) {
            *value = execution.memory.values[operand.index()];
        }
        if callout.perform(execution, &mut values, fallback.operands.len()).is_some() {
            for (result, value) in fallback.results.iter().zip(values) {
                execution.memory.values[result.index()] = value;
            }
            return Ok(());
        }
    }
    for operand in &fallback.operands {
        execution.stack.push(execution.memory.values[operand.index()]);
    }
    let flow = execution.execute(fallback.inst, site)?;
    if fallback.inst.target().is_some() {
        execution.stack.push(truth(matches!(flow, Flow::Jump(_))));
    }
    for result in fallback.results.iter().rev() {
        execution.memory.values[result.index()] = execution.pop();
    }
    Ok(())
}

impl CallStack for RegisterThread<'_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn site(&self, level: usize) -> Site {
        self.program.sites[self.reached(level).index()]
    }

    fn saves_at(&self, level: usize) -> Option<usize> {
        self.frames.get(level).map(|frame| frame.saves as usize)
    }

    fn is_true(&self, level: usize, index: usize, execution: &mut Execution) -> Option<bool> {
        let memory = &mut *execution.memory;
        if let Some(inner) = self.frames.get(level) {
            memory.restore(inner.saves as usize);
        }
        self.program.is_true_at(self.reached(level), index, &memory.values)
    }
}

impl RegisterThread<'_> {
    /// The op that a level of the call stack is running.
    fn reached(&self, level: usize) -> Pc {
        Pc(self.frames.get(level).map_or(self.next, |frame| frame.resume).0 - 1)
    }

    /// Alternates between the dispatch loop and the other two engines.
    #[inline]
    fn run(
        &mut self,
        execution: &mut Execution,
        jit: &mut Option<Jit>,
    ) -> Result<(), RuntimeError> {
        loop {
            let countdowns: &mut [u32] = match jit {
                #[cfg(feature = "jit")]
                Some(jit) => &mut jit.countdowns,
                _ => &mut [],
            };
            match (self.dispatch(execution, countdowns)?, &mut *jit) {
                (Pause::Stop, _) => return Ok(()),
                (Pause::Fallback, _) => {
                    // Going back to the dispatch loop between fallbacks costs more than most of them.
                    while let Op::Fallback(id) = self.program.ops[self.next.index()] {
                        let site = self.program.sites[self.next.index()];
                        self.next = self.next.next();
                        fall_back(execution, &self.program.fallbacks[id as usize], site)?;
                    }
                }
                #[cfg(feature = "jit")]
                (Pause::Hot(region), Some(jit)) => {
                    match jit.run(self.program, region as usize, execution, self.frames) {
                        Ok(reached) => self.next = reached,
                        Err(call) => {
                            self.next = call.next();
                            return Err(RuntimeError::TooDeep);
                        }
                    }
                }
                (Pause::Hot(_), _) => {}
            }
        }
    }

    /// Runs the dispatch loop with a local copy of the program counter, which can stay in a
    /// processor register.
    #[inline(never)]
    fn dispatch(
        &mut self,
        execution: &mut Execution,
        countdowns: &mut [u32],
    ) -> Result<Pause, RuntimeError> {
        let mut next = self.next.index();
        let pause = self.dispatch_loop(&mut next, execution, countdowns);
        self.next = Pc(next as u32);
        pause
    }

    #[inline(always)]
    fn dispatch_loop(
        &mut self,
        next: &mut usize,
        execution: &mut Execution,
        countdowns: &mut [u32],
    ) -> Result<Pause, RuntimeError> {
        let (program, max_depth) = (self.program, execution.max_depth);
        let (memory, interrupt) = (&mut *execution.memory, execution.interrupter.flag());
        let ops = program.combined.as_slice();
        let Memory { values, saves, arrays, random, .. } = memory;
        let mut r = Registers(values.first_chunk_mut().expect("`new_memory` made enough"));

        macro_rules! jump_if {
            ($holds:expr, $to:expr) => {
                if $holds {
                    if interrupt.load(Relaxed) != 0 {
                        cold_path();
                        return Err(RuntimeError::Interrupted);
                    }
                    *next = $to.index();
                }
            };
        }
        macro_rules! jump_unless {
            ($holds:expr, $to:expr) => {{
                let holds = $holds;
                jump_if!(!holds, $to)
            }};
        }

        // Jumps back to a loop's head. Unless the countdown has run out, it then skips the
        // `Profile` op and the test after it.
        macro_rules! again_if {
            ($holds:expr, $head:expr) => {
                if $holds {
                    jump_if!(true, $head);
                    if let Op::Profile(region) = ops[*next]
                        && let countdown @ 1.. = &mut countdowns[region as usize]
                    {
                        *countdown -= 1;
                        *next += 2;
                    }
                }
            };
        }

        loop {
            let op = &ops[*next];
            *next += 1;
            match *op {
                Op::Move(to, a) => r[to] = r[a],
                Op::OrZero(to, a) => r[to] = if is_unset(r[a]) { 0.0 } else { r[a] },
                Op::Check(a) if is_unset(r[a]) => return Err(unset(a, memory)),
                Op::Check(_) => {}
                Op::Add(to, a, b) => r[to] = r[a] + r[b],
                Op::Sub(to, a, b) => r[to] = r[a] - r[b],
                Op::Mul(to, a, b) => r[to] = r[a] * r[b],
                Op::Div(to, a, b) => r[to] = arith(Arith::Div, r[a], r[b])?,
                Op::Mod(to, a, b) => r[to] = arith(Arith::Mod, r[a], r[b])?,
                Op::Power(to, a, b) => r[to] = checked([r[a], r[b]], math::power(r[a], r[b]))?,
                Op::Square(to, a) => r[to] = checked([r[a], 2.0], r[a] * r[a])?,
                Op::Negate(to, a) => r[to] = -r[a],
                Op::MulAdd(to, a, b, addend) => {
                    (r[to], *next) = (r[a] * r[b] + r[addend], *next + 1)
                }
                Op::SubMul(to, a, b, minuend) => {
                    (r[to], *next) = (r[minuend] - r[a] * r[b], *next + 1)
                }
                Op::Compare(to, test) => r[to] = truth(test.holds(r[test.a], r[test.b])),
                Op::Unary(to, a, f) => {
                    r[to] = checked([r[a]], (program.unaries[f as usize].body)(r[a]))?
                }
                Op::Binary(to, a, b, f) => {
                    r[to] = checked([r[a], r[b]], (program.binaries[f as usize].body)(r[a], r[b]))?;
                }
                Op::Rand(to) => r[to] = random.next(),

                Op::Len(to, array) => r[to] = arrays.len(ArrayId::of(r[array])) as f64,
                Op::Fetch(to, array, i) => {
                    r[to] = with_index_in_error(r[i], arrays.fetch(ArrayId::of(r[array]), r[i]))?
                }
                Op::FetchOrZero(to, array, i) => {
                    r[to] = with_index_in_error(
                        r[i],
                        arrays.fetch_or_zero(ArrayId::of(r[array]), r[i]),
                    )?;
                }
                Op::Store(array, i, a) => {
                    with_index_in_error(r[i], arrays.store(ArrayId::of(r[array]), r[i], r[a]))?
                }

                Op::Jump(to) => jump_if!(true, to),
                Op::JumpLt(a, b, to) => jump_if!(r[a] < r[b], to),
                Op::JumpLe(a, b, to) => jump_if!(r[a] <= r[b], to),
                Op::JumpEq(a, b, to) => jump_if!(r[a] == r[b], to),
                Op::JumpNotLt(a, b, to) => jump_unless!(r[a] < r[b], to),
                Op::JumpNotLe(a, b, to) => jump_unless!(r[a] <= r[b], to),
                Op::JumpNotEq(a, b, to) => jump_unless!(r[a] == r[b], to),
                Op::AddJumpLt(counter, step, limit, to) => {
                    (r[counter], *next) = (r[counter] + r[step], *next + 1);
                    jump_if!(r[counter] < r[limit], to);
                }
                Op::AddJumpLe(counter, step, limit, to) => {
                    (r[counter], *next) = (r[counter] + r[step], *next + 1);
                    jump_if!(r[counter] <= r[limit], to);
                }
                Op::Again(test, head) => again_if!(test.holds(r[test.a], r[test.b]), head),
                Op::AddAgainLt(counter, step, limit, head) => {
                    (r[counter], *next) = (r[counter] + r[step], *next + 1);
                    again_if!(r[counter] < r[limit], head);
                }
                Op::AddAgainLe(counter, step, limit, head) => {
                    (r[counter], *next) = (r[counter] + r[step], *next + 1);
                    again_if!(r[counter] <= r[limit], head);
                }

                Op::Call(result, id) => {
                    let (call, frames) = (&program.calls[id as usize], &mut *self.frames);
                    let is_full = frames.len() == frames.capacity()
                        || saves.capacity() - saves.len() < call.saves;
                    if frames.len() >= max_depth
                        || (is_full && !reserve_for_call(frames, saves, call.saves))
                    {
                        return Err(RuntimeError::TooDeep);
                    }
                    let resume = Pc(*next as u32);
                    jump_if!(true, call.entry);
                    frames.push(RegisterFrame { resume, result, saves: saves.len() as u32 });
                    for &(register, value) in &call.bindings {
                        saves.push(SavedValue { index: register.0.into(), old: r[register] });
                        r[register] = r[value];
                    }
                }
                Op::Local(variable, a) => {
                    saves.push(SavedValue { index: variable.0.into(), old: r[variable] });
                    r[variable] = r[a];
                }
                Op::Return(a) => {
                    let (value, frame) = (r[a], self.frames.pop().expect("only a routine returns"));
                    for save in saves[frame.saves as usize..].iter().rev() {
                        r[Register(save.index as u16)] = save.old;
                    }
                    saves.truncate(frame.saves as usize);
                    r[frame.result] = value;
                    *next = frame.resume.index();
                }

                Op::Stop => return Ok(Pause::Stop),
                Op::OutOfSteps => return Err(RuntimeError::OutOfSteps),
                Op::Fallback(_) => {
                    *next -= 1;
                    return Ok(Pause::Fallback);
                }
                Op::Profile(region) => match &mut countdowns[region as usize] {
                    0 => return Ok(Pause::Hot(region)),
                    countdown => *countdown -= 1,
                },
            }
        }
    }
}

#[cold]
fn unset(variable: Register, memory: &Memory) -> RuntimeError {
    RuntimeError::Unset(memory.slot_at(variable.index()).expect("only a variable is checked"))
}

#[cold]
fn reserve_for_call(
    frames: &mut Vec<RegisterFrame>,
    saves: &mut Vec<SavedValue>,
    more_saves: usize,
) -> bool {
    reserve_stack(frames, 1).is_ok() && reserve_stack(saves, more_saves).is_ok()
}

/// The register file. Every [`Register`] is within it, so indexing compiles to a plain load.
struct Registers<'a>(&'a mut [f64; REGISTER_COUNT]);

impl std::ops::Index<Register> for Registers<'_> {
    type Output = f64;

    fn index(&self, register: Register) -> &f64 {
        &self.0[register.index()]
    }
}

impl std::ops::IndexMut<Register> for Registers<'_> {
    fn index_mut(&mut self, register: Register) -> &mut f64 {
        &mut self.0[register.index()]
    }
}
