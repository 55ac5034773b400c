//! A call from Rust, as a statement that is fused once and then run many times.

use crate::lang::code::{Argument, Call, Code, Inst, Place, Slot, Want};
use crate::lang::math;
use crate::lang::vm::{Halt, Machine, Supply};
use crate::opt::lower::Pc;
use crate::stdlib::Type;
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// `<result> = routine(<1>, <2>, …)`, in variables that no program can name.
pub struct KeptCall {
    pub code: Code,
    pub source: Arc<Source>,
    arguments: Box<[Slot]>,
    /// Where its ops start, unless it is not fused, and the edition of the program that has them.
    entry: Option<Pc>,
    edition: Option<u64>,
}

impl KeptCall {
    pub fn arity(&self) -> usize {
        self.arguments.len()
    }
}

impl Machine {
    pub fn keep_call(&mut self, routine: Slot, count: usize) -> KeptCall {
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
            Call { name: routine, count: count as u32, first_argument: 0, want: Want::Value };
        for inst in
            [Inst::Call(call), Inst::Assign(Place::Var(Slot::RESULT)), Inst::Pop, Inst::Stop]
        {
            code.push(inst, span);
        }
        KeptCall { code, source: Arc::new(source), arguments, entry: None, edition: None }
    }

    /// Whether its fused code still stands.
    #[inline]
    pub fn is_ready(&self, call: &KeptCall) -> bool {
        call.entry.is_some() && call.edition == Some(self.program.edition)
    }

    /// Fuses it, if that has not been tried since the names that it relies on changed.
    #[cold]
    pub fn make_ready(&mut self, call: &mut KeptCall) {
        self.memory.fit(&self.symbols);
        if call.edition != Some(self.program.edition) && self.trace.is_none() {
            call.arguments.iter().for_each(|&argument| self.memory.set(argument, Some(0.0)));
            call.entry = self.fuse(&call.code).ok().map(|statement| statement.entry);
            call.edition = Some(self.program.edition);
        }
        call.entry.take_if(|_| self.trace.is_some());
    }

    /// The call must be ready, or have just been made so.
    #[inline(always)]
    pub fn run_kept(
        &mut self,
        call: &KeptCall,
        arguments: &[f64],
        supply: &mut dyn Supply,
    ) -> Result<f64, Halt> {
        for (&variable, &value) in call.arguments.iter().zip(arguments) {
            self.memory.set(variable, Some(math::canonical(value)));
        }
        if let Err(halt) = self.start(&call.code, &call.source, call.entry, supply) {
            self.unwind();
            return Err(halt);
        }
        Ok(self.memory.get(Slot::RESULT).expect("the statement has stored it"))
    }
}
