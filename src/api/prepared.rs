//! A call from Rust, as a statement that is lowered once and then run many times.

use super::engine::{Abort, Author, Engine};
use crate::lang::builtin::Type;
use crate::lang::code::{Argument, Call, CallMode, Code, Inst, Place, Symbols};
use crate::lang::slot::Slot;
use crate::lang::value::canonical;
use crate::lang::vm::DataSource;
use crate::opt::lower::Pc;
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// The statement `result = routine(argument, ...)`, all of whose variables are internal ones.
pub struct PreparedCall {
    pub code: Code,
    pub source: Arc<Source>,
    pub routine: Slot,
    arguments: Box<[Slot]>,
    /// Where the statement's ops start. None if it runs on the stack machine.
    entry: Option<Pc>,
    /// The optimizer's generation when lowering was last tried.
    generation: Option<u64>,
}

impl PreparedCall {
    /// `arguments` are the variables through which the arguments are to be passed.
    pub fn new(routine: Slot, arguments: &[Slot], symbols: &Symbols) -> Self {
        let names = Vec::from_iter(arguments.iter().map(|&argument| symbols.name(argument)));
        let text = format!("{}({})", symbols.name(routine), names.join(", "));
        let (mut source, mut code) = (Source::new("<call>".into()), Code::default());
        source.push_line(&text, 1, 0);
        let span = Span::new(0..text.len());

        for &argument in arguments {
            code.push(Inst::Eval(Place::Var(argument)), span);
            code.arguments.push(Argument { type_: Type::Number, name: None, span });
        }
        let count = arguments.len() as u32;
        let call = Call { name: routine, count, first_argument: 0, mode: CallMode::Value };
        for inst in
            [Inst::Call(call), Inst::Assign(Place::Var(Slot::RESULT)), Inst::Pop, Inst::Stop]
        {
            code.push(inst, span);
        }
        let (source, arguments) = (Arc::new(source), arguments.into());
        Self { code, source, routine, arguments, entry: None, generation: None }
    }

    pub fn arity(&self) -> usize {
        self.arguments.len()
    }

    /// Whether the statement has been lowered, and its ops are still there.
    #[inline]
    pub fn is_lowered(&self, engine: &Engine) -> bool {
        self.entry.is_some() && self.generation == Some(engine.optimizer.generation())
    }

    /// Lowers the statement, unless that has already failed in this generation.
    #[cold]
    pub fn lower(&mut self, engine: &mut Engine) {
        // With values, the arguments need no check in the lowered code.
        for &argument in &self.arguments {
            engine.set(argument, Some(0.0));
        }
        if engine.trace.is_some() {
            self.entry = None;
        } else if self.generation != Some(engine.optimizer.generation()) {
            let lowered = engine.optimizer.lower(&self.code, &mut engine.machine);
            self.entry = lowered.ok().map(|statement| statement.entry);
            self.generation = Some(engine.optimizer.generation());
        }
    }

    /// Makes the call. Unless it [is lowered](Self::is_lowered), call [`Self::lower`] first.
    #[inline(always)]
    pub fn run(
        &self,
        engine: &mut Engine,
        arguments: &[f64],
        data: &mut dyn DataSource,
    ) -> Result<f64, Abort> {
        for (&variable, &value) in self.arguments.iter().zip(arguments) {
            engine.machine.memory.set(variable, Some(canonical(value)));
        }
        if let Err(abort) =
            engine.run_from(self.entry, &self.code, &self.source, data, Author::Rust)
        {
            engine.unwind();
            return Err(abort);
        }
        Ok(engine.machine.memory.get(Slot::RESULT).expect("the statement has stored it"))
    }
}
