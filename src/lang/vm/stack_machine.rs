//! The stack machine's loop: instructions one by one, just as they were emitted.

use super::error::RuntimeError;
use super::execute::Flow;
use super::memory::{Memory, has_room};
use super::{Abort, Execution};
use crate::analysis::explain::CallStack;
use crate::analysis::views::trace::Trace;
use crate::lang::code::{Address, CallMode, Site};

struct StackFrame {
    call: Site,
    mode: CallMode,
    /// How many saves there were before the call.
    saves: usize,
    /// How many of the values on the stack are the caller's.
    values: usize,
}

pub struct StackThread {
    site: Site,
    frames: Vec<StackFrame>,
}

impl StackThread {
    pub const START: StackThread = StackThread { site: Site::START, frames: Vec::new() };
}

impl CallStack for StackThread {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn site(&self, level: usize) -> Site {
        self.frames.get(level).map_or(self.site, |frame| frame.call)
    }

    fn is_true(&self, level: usize, index: usize, _: &mut Memory, stack: &[f64]) -> Option<bool> {
        let bottom = level.checked_sub(1).map_or(0, |caller| self.frames[caller].values);
        stack.get(bottom + index).map(|&value| value != 0.0)
    }
}

impl Execution<'_, '_> {
    pub fn stack_machine(&mut self, mut trace: Option<&mut Trace>) -> Result<(), Abort> {
        let mut thread = StackThread::START;
        while let Err(error) = self.steps(&mut thread, trace.as_deref_mut()) {
            let Some(level) = self.catch(&error, &thread) else {
                return Err(self.explain(error, &thread));
            };
            thread.frames.truncate(level);
            self.stack.push(f64::NAN);
            thread.site = self.leave(&mut thread.frames);
        }
        Ok(())
    }

    /// Ends the innermost call, and gives the instruction after it.
    fn leave(&mut self, frames: &mut Vec<StackFrame>) -> Site {
        let frame = frames.pop().expect("only a routine returns");
        let result = (frame.mode == CallMode::Value).then(|| self.pop());
        self.stack.truncate(frame.values);
        self.stack.extend(result);
        self.memory.restore(frame.saves);
        Site { address: frame.call.address.next(), ..frame.call }
    }

    fn steps(
        &mut self,
        StackThread { site, frames }: &mut StackThread,
        mut trace: Option<&mut Trace>,
    ) -> Result<(), RuntimeError> {
        let mut code = self.code_at(*site);
        loop {
            let inst = code.insts[site.address.index()];
            if inst.target().is_some_and(|to| to <= site.address) {
                self.spend(1)?;
            }
            let flow = self.execute(inst, *site);
            if let Some(trace) = &mut trace {
                self.trace(*site, &mut frames.iter().map(|frame| frame.call), trace)?;
            }
            match flow? {
                Flow::Next => site.address = site.address.next(),
                Flow::Jump(to) => site.address = self.poll().map(|()| to)?,
                Flow::Call(routine, call) => {
                    self.poll()?;
                    let fits = frames.len() < self.max_depth
                        && has_room(frames, 1)
                        && has_room(self.stack, routine.code.insts.len())
                        && has_room(
                            &mut self.memory.saves,
                            routine.params.len() + routine.locals.len(),
                        );
                    if !fits {
                        return Err(RuntimeError::TooDeep);
                    }
                    frames.push(StackFrame {
                        call: *site,
                        mode: call.mode,
                        saves: self.memory.saves.len(),
                        values: self.stack.len() - call.count as usize,
                    });
                    let arguments = self.stack.drain(self.stack.len() - call.count as usize..);
                    for param in &routine.params {
                        self.memory.bind(
                            param.slot,
                            arguments.as_slice().get(param.position as usize).copied(),
                        );
                    }
                    *site = Site { routine: Some(routine.name), address: Address(0) };
                    code = &routine.code;
                    drop(arguments);
                    self.spend(1)?;
                }
                Flow::Return => {
                    *site = self.leave(frames);
                    code = self.code_at(*site);
                }
                Flow::Stop => return Ok(()),
            }
        }
    }
}
