//! A call from Rust, as a statement that is fused once and then run many times.

use crate::lang::code::{Argument, Call, CallMode, Code, Inst, Place, Slot};
use crate::lang::math;
use crate::lang::vm::{Abort, DataSource, Machine};
use crate::opt::lower::Pc;
use crate::stdlib::Type;
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// `<result> = routine(<1>, <2>, …)`, in variables that no program can name.
pub struct PreparedCall {
    pub code: Code,
    pub source: Arc<Source>,
    arguments: Box<[Slot]>,
    /// Where its ops start, unless it is not fused, and the edition of the program that has them.
    entry: Option<Pc>,
    generation: Option<u64>,
}

impl PreparedCall {
    pub fn arity(&self) -> usize {
        self.arguments.len()
    }
}

impl Machine {
    pub fn prepare_call(&mut self, routine: Slot, count: usize) -> PreparedCall {
        let names = Vec::from_iter((1..=count).map(|number| format!("<{number}>")));
        let text = format!("{}({})", self.symbols.name(routine), names.join(", "));
        let (mut source, mut code) = (Source::new("<call>".into()), Code::default());
        source.push_line(&text, 1, 0);
        let span = Span::new(0..text.len());

        let arguments: Box<[Slot]> = names.iter().map(|name| self.symbols.intern(name)).collect();
        for &argument in &arguments {
            code.push(Inst::Eval(Place::Var(argument)), span);
            code.arguments.push(Argument { type_: Type::Number, name: None, span });
        }
        let call =
            Call { name: routine, count: count as u32, first_argument: 0, mode: CallMode::Value };
        for inst in
            [Inst::Call(call), Inst::Assign(Place::Var(Slot::RESULT)), Inst::Pop, Inst::Stop]
        {
            code.push(inst, span);
        }
        PreparedCall { code, source: Arc::new(source), arguments, entry: None, generation: None }
    }

    /// Whether its fused code still stands.
    #[inline]
    pub fn is_ready(&self, call: &PreparedCall) -> bool {
        call.entry.is_some() && call.generation == Some(self.program.generation)
    }

    /// Fuses it, if that has not been tried since the names that it relies on changed.
    #[cold]
    pub fn make_ready(&mut self, call: &mut PreparedCall) {
        self.memory.fit(&self.symbols);
        if call.generation != Some(self.program.generation) && self.trace.is_none() {
            call.arguments.iter().for_each(|&argument| self.memory.set(argument, Some(0.0)));
            call.entry = self.lower(&call.code).ok().map(|statement| statement.entry);
            call.generation = Some(self.program.generation);
        }
        call.entry.take_if(|_| self.trace.is_some());
    }

    /// The call must be ready, or have just been made so.
    #[inline(always)]
    pub fn run_prepared(
        &mut self,
        call: &PreparedCall,
        arguments: &[f64],
        data: &mut dyn DataSource,
    ) -> Result<f64, Abort> {
        for (&variable, &value) in call.arguments.iter().zip(arguments) {
            self.memory.set(variable, Some(math::canonical(value)));
        }
        if let Err(abort) = self.start(&call.code, &call.source, call.entry, data) {
            self.unwind();
            return Err(abort);
        }
        Ok(self.memory.get(Slot::RESULT).expect("the statement has stored it"))
    }
}
