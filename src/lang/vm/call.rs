//! Calls and returns: the book's `call` and `ret`.

use super::array::IndexError;
use super::execute::Flow;
use super::{CallStack, Execution, RuntimeError};
use crate::diagnostic::Error;
use crate::lang::builtin::Type;
use crate::lang::code::{Address, Call, CallMode, Callee, Routine, Site};
use crate::lang::value::{Reference, canonical};
use crate::util::alloc::reserve_stack;

/// A call in progress.
pub(super) struct StackFrame {
    call: Site,
    mode: CallMode,
    /// The lengths of the stack of saved values, and of the operand stack, before the call.
    saves: usize,
    operands: usize,
}

/// The instruction that the machine is at, and the calls that led there. The frames are on the
/// heap, so a deep recursion in hoc is no recursion in Rust.
pub(super) struct StackThread {
    pub site: Site,
    pub frames: Vec<StackFrame>,
}

impl CallStack for StackThread {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn site(&self, level: usize) -> Site {
        self.frames.get(level).map_or(self.site, |frame| frame.call)
    }

    fn saves_at(&self, level: usize) -> Option<usize> {
        self.frames.get(level).map(|frame| frame.saves)
    }

    fn is_true(&self, level: usize, index: usize, execution: &mut Execution) -> Option<bool> {
        let first = if level == 0 { 0 } else { self.frames[level - 1].operands };
        execution.stack.get(first + index).map(|&value| value != 0.0)
    }
}

impl<'m> Execution<'m, '_> {
    /// Turns a call through a parameter such as `@f` into a call of the routine that it refers to.
    pub fn resolve_indirect(&self, call: Call) -> Call {
        if self.symbols.type_of(call.name) == Type::Routine
            && let Some(Reference::Routine(name)) =
                self.memory.get(call.name).and_then(Reference::of)
        {
            return Call { name, ..call };
        }
        call
    }

    /// Runs a built-in or a host function at once. A routine is left for the machine's loop to enter.
    pub(super) fn call(&mut self, call: Call, site: Site) -> Result<Flow<'m>, RuntimeError> {
        let call = self.resolve_indirect(call);
        let first = self.stack.len() - call.count as usize;
        let callee = self.symbols.resolve(call, self.code_at(site).arguments_of(call));
        let result = match callee.map_err(RuntimeError::Call)? {
            Callee::Routine(routine) => return Ok(Flow::Call(routine, call)),
            Callee::Host(host) => {
                canonical(host.call(&self.stack[first..]).map_err(RuntimeError::Host)?)
            }
            Callee::Builtin(_, body) => {
                let stack = std::mem::take(self.stack);
                let result = self.call_builtin(call.name, body, &stack[first..]);
                *self.stack = stack;
                result?
            }
        };
        self.stack.truncate(first);
        if call.mode == CallMode::Value {
            self.stack.push(result);
        }
        Ok(Flow::Next)
    }

    /// Binds a routine's parameters to the arguments on the stack, and goes to its first instruction.
    pub(super) fn enter_routine(
        &mut self,
        routine: &Routine,
        call: Call,
        thread: &mut StackThread,
    ) -> Result<(), RuntimeError> {
        self.check_interrupt()?;
        if thread.frames.len() >= self.max_depth
            || reserve_stack(&mut thread.frames, 1).is_err()
            || reserve_stack(self.stack, routine.code.insts.len()).is_err()
            || reserve_stack(&mut self.memory.saves, routine.bound_slots().count()).is_err()
        {
            return Err(RuntimeError::TooDeep);
        }
        let saves = self.memory.saves.len();
        let operands = self.stack.len() - call.count as usize;
        thread.frames.push(StackFrame { call: thread.site, mode: call.mode, saves, operands });
        for param in &routine.params {
            // A `$n` for which there is no argument is unset.
            let argument = self.stack.get(operands + param.position as usize).copied();
            self.memory.bind(param.slot, argument);
        }
        self.stack.truncate(operands);
        thread.site = Site { routine: Some(routine.name), address: Address(0) };
        self.spend_steps(1)
    }

    /// Ends the innermost call, and goes to the instruction after it.
    pub(super) fn return_from_call(&mut self, thread: &mut StackThread) {
        let frame = thread.frames.pop().expect("only a routine returns");
        if frame.mode == CallMode::Value {
            let result = self.pop();
            self.stack.truncate(frame.operands);
            self.stack.push(result);
        } else {
            self.stack.truncate(frame.operands);
        }
        self.memory.restore(frame.saves);
        thread.site = Site { address: frame.call.address.next(), ..frame.call };
    }

    /// If a call in progress [catches](Routine::catch) the error, frees the local arrays that have
    /// been made since it began, and gives its level. The engine must then return NaN from that call.
    pub fn catch(
        &mut self,
        error: RuntimeError,
        calls: &dyn CallStack,
    ) -> Result<usize, RuntimeError> {
        use RuntimeError::*;
        // Only an error that depends on the numbers is caught. A mistake in the program is not.
        match &error {
            Math(_) | Raised(_) | Assertion | Host(_) => {}
            Index(_, IndexError::Negative | IndexError::NotInteger | IndexError::PastEnd) => {}
            Warning(text) => self.warn(text, calls).map_err(Io)?,
            _ => return Err(error),
        }
        let catcher = |level| Some((level, self.routine(calls.site(level))?.catch?));
        let (level, first_array) = (1..=calls.depth()).rev().find_map(catcher).ok_or(error)?;
        self.memory.arrays.pop_from(self.memory.array(first_array));
        Ok(level)
    }

    /// Reports a built-in's warning at the user's call of it.
    fn warn(&mut self, text: &str, calls: &dyn CallStack) -> Result<(), Error> {
        let mut sites = (0..=calls.depth()).map(|level| calls.site(level));
        let call = sites.rfind(|&site| !self.symbols.is_in_stdlib(site)).unwrap_or(Site::START);
        let (source, span) = self.span_at(call);
        let mut lines = text.lines();
        let warning = Error::advisory(lines.next().unwrap_or_default())
            .label(source, span, lines.next().unwrap_or_default())
            .help_if(lines.next());
        self.data.warn(warning, self.output)
    }
}
