//! The dispatch loop for fused ops, and the handover to native code.

use super::jit::Tier;
use super::lower::{Fallback, Frame, Op, Pc, Program};
use crate::analysis::explain::Stopped;
use crate::lang::code::compute::{arith, checked};
use crate::lang::code::{Arith, Site};
use crate::lang::math::{self, truth};
use crate::lang::value::ArrayId;
use crate::lang::vm::execute::Flow;
use crate::lang::vm::fault::{Fault, indexed};
use crate::lang::vm::memory::{Cell, Memory, Save, WINDOW, has_room, is_unset};
use crate::lang::vm::{Halt, Interrupter, Run};
use std::hint::cold_path;
use std::sync::atomic::Ordering::Relaxed;

/// Stands for the native tier in a build without one.
#[cfg(not(feature = "jit"))]
pub enum NoTier {}

#[cfg(not(feature = "jit"))]
impl NoTier {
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
    Hot(u32),
}

/// The state of the dispatch loop.
struct Thread<'a> {
    program: &'a Program,
    interrupter: &'a Interrupter,
    max_depth: usize,
    /// The op after the one that is running.
    next: Pc,
    frames: &'a mut Vec<Frame>,
}

impl Run<'_, '_> {
    #[inline]
    pub fn fused(
        &mut self,
        program: &Program,
        entry: Pc,
        frames: &mut Vec<Frame>,
        mut tier: Option<&mut Tier>,
    ) -> Result<(), Halt> {
        let Self { interrupter, max_depth, .. } = *self;
        let mut thread = Thread { program, interrupter, max_depth, next: entry, frames };
        while let Err(fault) = self.drive(&mut thread, &mut tier) {
            let Some(level) = self.catch(&fault, &thread) else {
                return Err(self.explain(fault, &thread));
            };
            let frame = thread.frames[level - 1];
            thread.frames.truncate(level - 1);
            self.stack.clear();
            self.memory.restore(frame.saves as usize);
            self.memory.cells[frame.result.index()] = f64::NAN;
            thread.next = frame.resume;
        }
        Ok(())
    }

    #[inline]
    fn drive(&mut self, thread: &mut Thread, tier: &mut Option<&mut Tier>) -> Result<(), Fault> {
        loop {
            let countdowns: &mut [u32] = match tier {
                #[cfg(feature = "jit")]
                Some(tier) => &mut tier.countdowns,
                _ => &mut [],
            };
            match (thread.dispatch(self.memory, countdowns)?, &mut *tier) {
                (Pause::Stop, _) => return Ok(()),
                (Pause::Fallback, _) => {
                    // Going back to the dispatch loop costs more than most of these do.
                    while let Op::Fallback(id) = thread.program.ops[thread.next.index()] {
                        let site = thread.program.sites[thread.next.index()];
                        thread.next = thread.next.next();
                        self.fall_back(&thread.program.fallbacks[id as usize], site)?;
                    }
                }
                #[cfg(feature = "jit")]
                (Pause::Hot(region), Some(tier)) => {
                    let Thread { program, interrupter, max_depth, ref mut frames, .. } = *thread;
                    let state = crate::opt::jit::State {
                        memory: self.memory,
                        frames,
                        interrupter,
                        max_depth,
                    };
                    let reached = tier.run(program, region as usize, state);
                    thread.next = reached.unwrap_or_else(Pc::next);
                    reached.map_err(|_| Fault::TooDeep)?;
                }
                (Pause::Hot(_), _) => {}
            }
        }
    }

    #[inline]
    fn fall_back(&mut self, fallback: &Fallback, site: Site) -> Result<(), Fault> {
        for cell in &fallback.operands {
            self.stack.push(self.memory.cells[cell.index()]);
        }
        let flow = self.execute(fallback.inst, site)?;
        if fallback.inst.target().is_some() {
            self.stack.push(truth(matches!(flow, Flow::Jump(_))));
        }
        for cell in fallback.results.iter().rev() {
            self.memory.cells[cell.index()] = self.pop();
        }
        Ok(())
    }
}

impl Stopped for Thread<'_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn site(&self, level: usize) -> Site {
        self.program.sites[self.reached(level).index()]
    }

    fn is_true(&self, level: usize, index: usize, memory: &mut Memory, _: &[f64]) -> Option<bool> {
        if let Some(inner) = self.frames.get(level) {
            memory.restore(inner.saves as usize);
        }
        self.program.is_true_at(self.reached(level), index, &memory.cells)
    }
}

impl Thread<'_> {
    fn reached(&self, level: usize) -> Pc {
        Pc(self.frames.get(level).map_or(self.next, |frame| frame.resume).0 - 1)
    }

    #[inline(never)]
    fn dispatch(&mut self, memory: &mut Memory, countdowns: &mut [u32]) -> Result<Pause, Fault> {
        let mut next = self.next.index();
        let pause = self.ops(&mut next, memory, countdowns);
        self.next = Pc(next as u32);
        pause
    }

    #[inline(always)]
    fn ops(
        &mut self,
        next: &mut usize,
        memory: &mut Memory,
        countdowns: &mut [u32],
    ) -> Result<Pause, Fault> {
        let (program, interrupt) = (self.program, self.interrupter.flag());
        let ops = program.quick.as_slice();
        let Memory { cells, saves, arrays, random, .. } = memory;
        let mut c = Cells(cells.first_chunk_mut().expect("memory holds the window"));

        macro_rules! jump_if {
            ($holds:expr, $to:expr) => {
                if $holds {
                    if interrupt.load(Relaxed) != 0 {
                        cold_path();
                        return Err(Fault::Interrupted);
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

        // Goes past the op that counts and the test after it, unless the count has run out.
        macro_rules! again_if {
            ($holds:expr, $head:expr) => {
                if $holds {
                    jump_if!(true, $head);
                    if let Op::Hot(region) = ops[*next]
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
                Op::Move(to, a) => c[to] = c[a],
                Op::OrZero(to, a) => c[to] = if is_unset(c[a]) { 0.0 } else { c[a] },
                Op::Check(a) if is_unset(c[a]) => return Err(unset(a, memory)),
                Op::Check(_) => {}
                Op::Add(to, a, b) => c[to] = c[a] + c[b],
                Op::Sub(to, a, b) => c[to] = c[a] - c[b],
                Op::Mul(to, a, b) => c[to] = c[a] * c[b],
                Op::Div(to, a, b) => c[to] = arith(Arith::Div, c[a], c[b])?,
                Op::Mod(to, a, b) => c[to] = arith(Arith::Mod, c[a], c[b])?,
                Op::Power(to, a, b) => c[to] = checked([c[a], c[b]], math::power(c[a], c[b]))?,
                Op::Square(to, a) => c[to] = checked([c[a], 2.0], c[a] * c[a])?,
                Op::Negate(to, a) => c[to] = -c[a],
                Op::MulAdd(to, a, b, addend) => {
                    (c[to], *next) = (c[a] * c[b] + c[addend], *next + 1)
                }
                Op::SubMul(to, a, b, minuend) => {
                    (c[to], *next) = (c[minuend] - c[a] * c[b], *next + 1)
                }
                Op::Truth(to, test) => c[to] = truth(test.holds(c[test.a], c[test.b])),
                Op::Unary(to, a, f) => {
                    c[to] = checked([c[a]], (program.unaries[f as usize].body)(c[a]))?
                }
                Op::Binary(to, a, b, f) => {
                    c[to] = checked([c[a], c[b]], (program.binaries[f as usize].body)(c[a], c[b]))?;
                }
                Op::Rand(to) => c[to] = random.next(),

                Op::Len(to, array) => c[to] = arrays.len(ArrayId::of(c[array])) as f64,
                Op::Fetch(to, array, i) => {
                    c[to] = indexed(c[i], arrays.fetch(ArrayId::of(c[array]), c[i]))?
                }
                Op::FetchOrZero(to, array, i) => {
                    c[to] = indexed(c[i], arrays.fetch_or_zero(ArrayId::of(c[array]), c[i]))?;
                }
                Op::Store(array, i, a) => {
                    indexed(c[i], arrays.store(ArrayId::of(c[array]), c[i], c[a]))?
                }

                Op::Jump(to) => jump_if!(true, to),
                Op::JumpLt(a, b, to) => jump_if!(c[a] < c[b], to),
                Op::JumpLe(a, b, to) => jump_if!(c[a] <= c[b], to),
                Op::JumpEq(a, b, to) => jump_if!(c[a] == c[b], to),
                Op::JumpNotLt(a, b, to) => jump_unless!(c[a] < c[b], to),
                Op::JumpNotLe(a, b, to) => jump_unless!(c[a] <= c[b], to),
                Op::JumpNotEq(a, b, to) => jump_unless!(c[a] == c[b], to),
                Op::AddJumpLt(counter, step, limit, to) => {
                    (c[counter], *next) = (c[counter] + c[step], *next + 1);
                    jump_if!(c[counter] < c[limit], to);
                }
                Op::AddJumpLe(counter, step, limit, to) => {
                    (c[counter], *next) = (c[counter] + c[step], *next + 1);
                    jump_if!(c[counter] <= c[limit], to);
                }
                Op::Again(test, head) => again_if!(test.holds(c[test.a], c[test.b]), head),
                Op::AddAgainLt(counter, step, limit, head) => {
                    (c[counter], *next) = (c[counter] + c[step], *next + 1);
                    again_if!(c[counter] < c[limit], head);
                }
                Op::AddAgainLe(counter, step, limit, head) => {
                    (c[counter], *next) = (c[counter] + c[step], *next + 1);
                    again_if!(c[counter] <= c[limit], head);
                }

                Op::Call(result, id) => {
                    let (call, frames) = (&program.calls[id as usize], &mut *self.frames);
                    let is_tight = frames.len() == frames.capacity()
                        || saves.capacity() - saves.len() < call.saves;
                    if frames.len() >= self.max_depth
                        || (is_tight && !make_room(frames, saves, call.saves))
                    {
                        return Err(Fault::TooDeep);
                    }
                    let resume = Pc(*next as u32);
                    jump_if!(true, call.entry);
                    frames.push(Frame { resume, result, saves: saves.len() as u32 });
                    for &(cell, value) in &call.bindings {
                        saves.push(Save { cell: cell.0.into(), old: c[cell] });
                        c[cell] = c[value];
                    }
                }
                Op::Local(variable, a) => {
                    saves.push(Save { cell: variable.0.into(), old: c[variable] });
                    c[variable] = c[a];
                }
                Op::Return(a) => {
                    let (value, frame) = (c[a], self.frames.pop().expect("only a routine returns"));
                    for save in saves[frame.saves as usize..].iter().rev() {
                        c[Cell(save.cell as u16)] = save.old;
                    }
                    saves.truncate(frame.saves as usize);
                    c[frame.result] = value;
                    *next = frame.resume.index();
                }

                Op::Stop => return Ok(Pause::Stop),
                Op::OutOfSteps => return Err(Fault::OutOfSteps),
                Op::Fallback(_) => {
                    *next -= 1;
                    return Ok(Pause::Fallback);
                }
                Op::Hot(region) => match &mut countdowns[region as usize] {
                    0 => return Ok(Pause::Hot(region)),
                    countdown => *countdown -= 1,
                },
            }
        }
    }
}

#[cold]
fn unset(variable: Cell, memory: &Memory) -> Fault {
    Fault::Unset(memory.slot_at(variable.index()).expect("only a variable is checked"))
}

#[cold]
fn make_room(frames: &mut Vec<Frame>, saves: &mut Vec<Save>, more_saves: usize) -> bool {
    has_room(frames, 1) && has_room(saves, more_saves)
}

/// Every [`Cell`] is within this, so indexing it compiles to a plain load.
struct Cells<'a>(&'a mut [f64; WINDOW]);

impl std::ops::Index<Cell> for Cells<'_> {
    type Output = f64;

    fn index(&self, cell: Cell) -> &f64 {
        &self.0[cell.index()]
    }
}

impl std::ops::IndexMut<Cell> for Cells<'_> {
    fn index_mut(&mut self, cell: Cell) -> &mut f64 {
        &mut self.0[cell.index()]
    }
}
