//! Actions for an array that is used as one thing, as in `a[] = [1, 2]`.

use super::{Emitter, Expr, Fact, Var};
use crate::lang::builtin::Type;
use crate::lang::code::{Inst, Place};
use crate::lang::compile::token::Token;
use crate::lang::slot::Slot;
use crate::util::source::Span;

impl Emitter<'_> {
    /// `a[]`
    pub fn array(&mut self, name: Token, close: Token) -> Var {
        let name_slot = self.slot(name);
        let place = Place::Var(self.resolve_name(name_slot, Type::Array));
        Var { span: name.span.to(close.span), place }
    }

    /// Emits code that pushes a reference to an array, and then `inst`, which takes it.
    pub(super) fn emit_on_array(&mut self, array: Var, inst: Inst) {
        self.emit(Inst::Eval(array.place), array.span);
        self.emit(inst, array.span);
    }

    /// Records that the code stores into a variable, an element or an array.
    pub(super) fn note_target(&mut self, target: Var) {
        self.note(Fact::Store, target.span);
        self.note_store(target.place.slot());
    }

    /// Records that a global variable or array may get a value. Using an array that nothing stores
    /// into is an error, since its name is probably misspelt.
    pub(super) fn note_store(&mut self, name: Slot) {
        if self.definition.as_ref().is_none_or(|definition| !definition.arrays.contains(&name)) {
            self.symbols.note_store(name);
        }
    }

    /// `a[] = …`, where the right side has left a new array on the stack.
    pub fn assign_array(&mut self, array: Var, _equals: Token, elements: Span) -> Span {
        let span = array.span.to(elements);
        self.note_target(array);
        self.emit(Inst::AssignArray(array.place.slot()), span);
        span
    }

    /// The `b[]` of `a[] = b[]`.
    pub fn copy_array(&mut self, original: Var) -> Span {
        self.emit_on_array(original, Inst::CopyArray);
        original.span
    }

    pub fn list_start(&mut self, open: Token) -> Token {
        self.emit(Inst::NewArray, open.span);
        open
    }

    pub fn list_item(&mut self, item: Expr) -> Span {
        self.emit(Inst::Append, item.span);
        item.span
    }

    pub fn list_end(&mut self, open: Token, close: Token) -> Span {
        open.span.to(close.span)
    }
}
