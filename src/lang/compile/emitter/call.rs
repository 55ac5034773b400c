//! Actions for calls and their arguments.

use super::expr::Form;
use super::{Emitter, Expr, Fact, Var};
use crate::lang::builtin::{Implementation, Type};
use crate::lang::code::{Argument, Call, CallMode, Callee, Consumer, Inst, Place};
use crate::lang::compile::builtin_source;
use crate::lang::compile::token::Token;
use crate::lang::slot::Slot;
use crate::util::source::Span;

impl Emitter<'_> {
    /// An argument that is an expression, whose code has been emitted already.
    pub fn pass_number(&mut self, number: Expr) -> Argument {
        Argument { type_: Type::Number, name: None, span: number.span }
    }

    /// The argument `a[]`.
    pub fn pass_array(&mut self, array: Var) -> Argument {
        self.emit(Inst::Eval(array.place), array.span);
        Argument { type_: Type::Array, name: Some(array.place.slot()), span: array.span }
    }

    /// The argument `@f`.
    pub fn pass_routine(&mut self, at: Token, name: Token) -> Argument {
        let span = at.span.to(name.span);
        let name = self.callee_slot(name);
        let is_parameter = self.symbols.type_of(name) == Type::Routine;
        self.emit(
            if is_parameter { Inst::Eval(Place::Var(name)) } else { Inst::RoutinePush(name) },
            span,
        );
        Argument { type_: Type::Routine, name: Some(name), span }
    }

    pub fn call(&mut self, name: Token, arguments: Option<Vec<Argument>>, close: Token) -> Expr {
        let arguments = arguments.unwrap_or_default();
        let span = name.span.to(close.span);
        let name = self.callee_slot(name);
        // A reserved built-in cannot be redefined, so it need not be looked up at run time.
        if self.symbols.is_reserved(name)
            && matches!(arguments[..], [Argument { type_: Type::Number, .. }])
        {
            return self.operand(Inst::Bltin(name), span, Form::Other);
        }
        // A routine may fill an array that it is passed. No built-in that is written in Rust does.
        for argument in &arguments {
            if let Argument { type_: Type::Array, name: Some(array), .. } = *argument
                && !matches!(self.symbols.callee(name), Some(Callee::Builtin(..)))
            {
                self.note_store(array);
            }
        }
        self.note(Fact::Call, span);
        if let Some(last) = arguments.last() {
            self.note_consumer(last.span, Consumer::Call(name));
        }
        let call = self.new_call(name, arguments);
        self.operand(call, span, Form::Call)
    }

    /// Emits a call of a built-in, which leaves its result on the stack. Each argument comes from
    /// [`Self::pass_number`] or [`Self::pass_array`]. A routine of the same name changes nothing.
    pub(super) fn call_builtin(&mut self, name: &str, arguments: Vec<Argument>, span: Span) {
        let name = self.symbols.intern(name);
        let name = self.symbols.variant(name, Type::Number, Some(Slot::STDLIB));
        let call = self.new_call(name, arguments);
        self.emit(call, span);
    }

    fn new_call(&mut self, name: Slot, arguments: Vec<Argument>) -> Inst {
        let all = &mut self.assembler.code.arguments;
        let call = Call {
            name,
            count: arguments.len() as u32,
            first_argument: all.len() as u32,
            mode: CallMode::Value,
        };
        all.extend(arguments);
        Inst::Call(call)
    }

    /// The slot that a call of this name uses: a parameter such as `@f`, or else the global name. A
    /// built-in that is written in hoc is compiled here, on first use.
    fn callee_slot(&mut self, token: Token) -> Slot {
        let name = self.slot(token);
        if let Some(Callee::Builtin(row, Implementation::InHoc(source))) = self.symbols.callee(name)
            && builtin_source::load(row.name, source, self.symbols).is_err()
        {
            let message =
                format!("`{}` is written in hoc, and this grammar cannot compile it", row.name);
            self.report(self.error(message, token.span, "needs the full grammar"));
        }
        self.find_bound(name, Type::Routine).unwrap_or(name)
    }
}
