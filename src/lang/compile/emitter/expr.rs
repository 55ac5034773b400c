//! Actions for expressions and assignment.

use super::defn::Access;
use super::{Deferred, Emitter, Label, Mark};
use crate::diagnostic::Cause;
use crate::lang::builtin::Type;
use crate::lang::code::{Arith, IncDec, Inst, Place};
use crate::lang::compile::token::Token;
use crate::lang::slot::Slot;
use crate::util::numeral;
use crate::util::source::Span;
use crate::util::text::quoted;

/// What later actions need to know about an expression, whose code has been emitted.
#[derive(Clone, Copy)]
pub struct Expr {
    pub(super) span: Span,
    /// The span without any parentheses around it.
    pub(super) bare: Span,
    pub(super) form: Form,
}

/// The kinds of expression that some enclosing rule treats specially.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// The last operand is a variable, whose `Eval` comes just after the mark. If `=` follows, that
    /// instruction is taken out again.
    EndsInVariable(Var, Mark),
    Assignment,
    /// The last operand is an assignment, as in `1+x=5`.
    EndsInAssignment,
    /// An `and` or `or`, which jumps to the label if it is false. The code between the marks turns the
    /// outcome into 1 or 0, and is dropped if the expression is used as a condition.
    ShortCircuit(Label, Mark, Mark),
    /// `c ? a : b`
    Conditional,
    Call,
    Other,
}

/// What an operator does to its operands.
pub enum Operation {
    Nothing,
    Inst(Inst),
    /// It calls the built-in of this name.
    Builtin(&'static str),
}

impl From<Inst> for Operation {
    fn from(inst: Inst) -> Self {
        Self::Inst(inst)
    }
}

impl From<&'static str> for Operation {
    fn from(name: &'static str) -> Self {
        Self::Builtin(name)
    }
}

/// A variable or an element. Only the code for an element's index has been emitted.
#[derive(Clone, Copy, PartialEq)]
pub struct Var {
    pub(super) span: Span,
    pub(super) place: Place,
}

/// The left side of an assignment. In `1+x=5`, `var` is `x` and `operators` is the deferred `Add`.
#[derive(Clone, Copy)]
pub struct Target {
    start: u32,
    var: Var,
    op: Option<Arith>,
    operators: Deferred,
}

impl Emitter<'_> {
    /// Ends the action of a rule that is an expression.
    pub(super) fn expression(&mut self, span: Span, form: Form) -> Expr {
        debug_assert!(
            span.start < span.end && span.end == self.token_before(1).span.end,
            "the action that has just read `{}` gives a span that does not end there. It must run from the \
             rule's first token to its last: for an operator after its operand, use `c.postfix_operator`",
            self.text(self.token_before(1).span).escape_debug(),
        );
        Expr { span, bare: span, form }
    }

    /// Emits an operator. If it divides, an error will underline its last operand.
    fn emit_on(&mut self, last_operand: Expr, inst: Inst, span: Span) {
        if inst.divides() {
            self.assembler.code.operand_spans.push((span, last_operand.bare));
        }
        self.emit(inst, span);
    }

    /// Ends the action of an operand that is one instruction.
    pub(super) fn operand(&mut self, inst: Inst, span: Span, form: Form) -> Expr {
        self.emit(inst, span);
        self.expression(span, form)
    }

    pub fn number(&mut self, number: Token) -> Expr {
        // The lexer's only number without a digit is a lone point, which is 0.
        let value = numeral::literal(self.text(number.span)).unwrap_or(0.0);
        self.operand(Inst::ConstPush(value), number.span, Form::Other)
    }

    /// `(a)`
    pub fn group(&mut self, open: Token, inner: Expr, close: Token) -> Expr {
        let form = if let Form::ShortCircuit(..) = inner.form { inner.form } else { Form::Other };
        Expr { bare: inner.bare, ..self.expression(open.span.to(close.span), form) }
    }

    /// An operator before its operand.
    pub fn unary(&mut self, op: Token, operand: Expr, operation: impl Into<Operation>) -> Expr {
        self.operator(op.span.to(operand.span), &[operand], operation.into())
    }

    /// An operator around its operand, as in `|x|`.
    pub fn bracketed(
        &mut self,
        open: Token,
        operand: Expr,
        close: Token,
        operation: impl Into<Operation>,
    ) -> Expr {
        self.operator(open.span.to(close.span), &[operand], operation.into())
    }

    /// An operator after its operand, as in `5!`.
    pub fn postfix_operator(
        &mut self,
        operand: Expr,
        op: Token,
        operation: impl Into<Operation>,
    ) -> Expr {
        self.operator(operand.span.to(op.span), &[operand], operation.into())
    }

    pub fn binary(&mut self, left: Expr, right: Expr, operation: impl Into<Operation>) -> Expr {
        self.operator(left.span.to(right.span), &[left, right], operation.into())
    }

    /// Emits an operator, after the code of its operands. The span covers them all.
    #[inline(always)]
    fn operator(&mut self, span: Span, operands: &[Expr], operation: Operation) -> Expr {
        let last = operands[operands.len() - 1];
        match operation {
            Operation::Nothing => {}
            Operation::Inst(inst) => self.emit_on(last, inst, span),
            Operation::Builtin(name) => {
                let arguments = operands.iter().map(|&operand| self.pass_number(operand)).collect();
                self.call_builtin(name, arguments, span);
            }
        }
        let ends_in_variable =
            matches!(last.form, Form::EndsInVariable(..)) && last.span.end == span.end;
        self.expression(span, if ends_in_variable { last.form } else { Form::Other })
    }

    pub fn variable(&mut self, name: Token) -> Var {
        let slot = self.slot(name);
        let slot = self.resolve_name(slot, Type::Number);
        self.check_variable(slot, name.span, Access::Fetch);
        Var { span: name.span, place: Place::Var(slot) }
    }

    /// `a[i]`
    pub fn element(&mut self, name: Token, close: Token) -> Var {
        let slot = self.slot(name);
        let place = Place::Element(self.resolve_name(slot, Type::Array));
        Var { span: name.span.to(close.span), place }
    }

    /// Emits code that replaces the index on top of the stack by that element of an array, such as
    /// the `a[]` that [`Self::array`] gives.
    pub(super) fn fetch_element(&mut self, array: Var) {
        self.emit(Inst::Eval(Place::Element(array.place.slot())), array.span);
    }

    /// A variable that is used for its value.
    pub fn eval(&mut self, var: Var) -> Expr {
        self.operand(Inst::Eval(var.place), var.span, Form::EndsInVariable(var, self.mark()))
    }

    /// `++x` or `--x`
    pub fn prefix(&mut self, op: Token, var: Var, kind: IncDec) -> Expr {
        self.note_target(var);
        self.operand(Inst::IncDec(var.place, kind), op.span.to(var.span), Form::Other)
    }

    /// `x++` or `x--`
    pub fn postfix(&mut self, var: Var, op: Token, kind: IncDec) -> Expr {
        self.note_target(var);
        self.operand(Inst::IncDec(var.place, kind), var.span.to(op.span), Form::Other)
    }

    pub fn read(&mut self, read: Token, var: Var, close: Token) -> Expr {
        self.note_target(var);
        self.operand(Inst::VarRead(var.place), read.span.to(close.span), Form::Other)
    }

    /// The left side and the `=` or `+=` of an assignment.
    ///
    /// The parser has already reduced the left side as an expression, which fetches the variable.
    /// This removes that fetch, and defers any operators after it until the value has been stored.
    pub fn target(&mut self, left: Expr, op: Option<Arith>) -> Target {
        let (var, operators) = if let Form::EndsInVariable(var, fetch) = left.form {
            let operators = self.rewind(fetch);
            self.assembler.drop_first(operators);
            self.check_target(var);
            (var, operators)
        } else {
            self.not_assignable(left);
            // The code will never run, so any target will do for the rest of the parse.
            (Var { span: left.span, place: Place::Var(Slot::LAST) }, self.rewind(self.mark()))
        };
        Target { start: left.span.start, var, op, operators }
    }

    /// Emits code that stores the top of the stack in a variable, and leaves it on the stack.
    pub(super) fn store(&mut self, var: Var, span: Span) {
        self.check_target(var);
        self.emit(Inst::Assign(var.place), span);
    }

    fn check_target(&mut self, var: Var) {
        if let Place::Var(slot) = var.place {
            self.check_variable(slot, var.span, Access::Store);
        }
        self.note_target(var);
    }

    /// `x = value`, for a grammar in which only a variable can stand before the `=`.
    pub fn assign_to(&mut self, var: Var, value: Expr) -> Expr {
        let span = var.span.to(value.span);
        self.store(var, span);
        self.expression(span, Form::Assignment)
    }

    /// Ends an assignment, after the code for its value.
    pub fn assign(&mut self, target: Target, value: Expr) -> Expr {
        let Var { span, place } = target.var;
        let store = target.op.map_or(Inst::Assign(place), |op| Inst::Update(place, op));
        self.emit_on(value, store, span.to(value.span));
        self.emit_deferred(target.operators);
        let form =
            if target.start == span.start { Form::Assignment } else { Form::EndsInAssignment };
        self.expression(Span { start: target.start, ..value.span }, form)
    }

    fn not_assignable(&mut self, left: Expr) {
        if matches!(left.form, Form::ShortCircuit(..) | Form::Conditional) && left.bare == left.span
        {
            return self.report_skippable_assignment(left.span);
        }
        let message = format!("cannot assign to {}", quoted(self.text(left.span)));
        let help = match left.form {
            Form::Call => "a function is defined like this: `func f(x) return x^2`",
            _ => "to compare, write `==`",
        };
        self.report(
            self.error(message, left.span, "not a variable").help(help).caused_by(Cause::Syntax),
        );
    }
}
