//! Actions for `and`, `or` and `?:`, which skip an operand.

use super::expr::Form;
use super::{Emitter, Expr, Label, Skip};
use crate::lang::code::Inst;
use crate::lang::compile::token::Token;
use crate::util::source::Span;

impl Emitter<'_> {
    /// Makes the expression just emitted a condition, and gives the label that it goes to if false.
    pub(super) fn test(&mut self, condition: Expr) -> Label {
        let Form::Decision(if_false, value) = condition.form else {
            return self.jump_ahead(Inst::JumpZero, condition.span);
        };
        let unwanted = self.take_back(value);
        self.assembler.release(unwanted);
        if_false
    }

    pub fn skip_if_false(&mut self, left: Expr, op: Token, rule: &'static str) -> Skip {
        Skip { to: self.test(left), span: self.reduced(rule, left.span.to(op.span)) }
    }

    pub fn skip_if_true(&mut self, left: Expr, op: Token) -> Skip {
        let to = if let Form::Decision(..) = left.form {
            let (if_false, if_true) = (self.test(left), self.jump_ahead(Inst::Jump, op.span));
            self.place(if_false);
            if_true
        } else {
            self.emit(Inst::Not, left.span);
            self.jump_ahead(Inst::JumpZero, left.span)
        };
        Skip { to, span: self.reduced("Or", left.span.to(op.span)) }
    }

    pub fn and(&mut self, left: Skip, right: Expr) -> Expr {
        let if_false = self.test(right);
        self.redirect(left.to, if_false);
        self.decision(if_false, left.span.to(right.span))
    }

    pub fn or(&mut self, left: Skip, right: Expr) -> Expr {
        let if_false = self.test(right);
        self.place(left.to);
        self.decision(if_false, left.span.to(right.span))
    }

    /// Gives 1, or 0 by way of the label.
    fn decision(&mut self, if_false: Label, span: Span) -> Expr {
        let form = Form::Decision(if_false, self.mark());
        self.emit(Inst::ConstPush(1.0), span);
        let end = self.jump_ahead(Inst::Jump, span);
        self.place(if_false);
        self.emit(Inst::ConstPush(0.0), span);
        self.place(end);
        self.expression("Expr", span, form)
    }

    pub fn otherwise(&mut self, condition: Skip, first: Expr, colon: Token) -> Skip {
        if matches!(first.form, Form::Assignment | Form::EndsInAssignment) {
            self.refuse_skippable_assignment(first.span);
        }
        let to = self.jump_ahead(Inst::Jump, colon.span);
        self.place(condition.to);
        Skip { to, span: self.reduced("Otherwise", condition.span.to(colon.span)) }
    }

    pub fn choice(&mut self, first: Skip, second: Expr) -> Expr {
        self.place(first.to);
        self.expression("Expr", first.span.to(second.span), Form::Choice)
    }

    pub(super) fn refuse_skippable_assignment(&mut self, span: Span) {
        let message = "an assignment after `and`, `or`, `?` or `:` needs parentheses";
        let error = self.error(message, span, "an operand here may be skipped");
        self.refuse(error.help("to compare, write `==`; to assign, put the assignment in `( )`"));
    }
}
