//! Actions for `and`, `or` and `?:`, which compile to jumps, so that an operand can be skipped.

use super::expr::Form;
use super::{Emitter, Expr, Fact, Label, PendingJump};
use crate::lang::code::Inst;
use crate::lang::compile::token::Token;
use crate::util::source::Span;

impl Emitter<'_> {
    /// Uses the expression just emitted as a condition. The code jumps to the returned label if it
    /// is false, and falls through if it is true.
    pub(super) fn test(&mut self, condition: Expr) -> Label {
        self.note(Fact::Condition, condition.span);
        match condition.form {
            // An `and` or `or` has made the jump already, so its 1 or 0 is dropped. But if code has
            // been emitted since, such as a `Not`, that code needs the value.
            Form::ShortCircuit(if_false, start, end) if end == self.mark() => {
                let unwanted = self.rewind(start);
                self.assembler.take_deferred(unwanted);
                if_false
            }
            _ => self.jump_ahead(Inst::JumpZero, condition.span),
        }
    }

    /// `a and` or `a ?`: jumps over what follows if `a` is false.
    pub fn skip_if_false(&mut self, left: Expr, op: Token) -> PendingJump {
        PendingJump { to: self.test(left), span: left.span.to(op.span) }
    }

    /// `a or`: jumps over what follows if `a` is true.
    pub fn skip_if_true(&mut self, left: Expr, op: Token) -> PendingJump {
        let to = if let Form::ShortCircuit(..) = left.form {
            let if_false = self.test(left);
            let if_true = self.jump_ahead(Inst::Jump, op.span);
            self.place_label(if_false);
            if_true
        } else {
            self.emit(Inst::Not, op.span);
            self.jump_ahead(Inst::JumpZero, left.span)
        };
        PendingJump { to, span: left.span.to(op.span) }
    }

    pub fn and(&mut self, left: PendingJump, right: Expr) -> Expr {
        let if_false = self.test(right);
        self.redirect(left.to, if_false);
        self.short_circuit_value(if_false, left.span.to(right.span))
    }

    pub fn or(&mut self, left: PendingJump, right: Expr) -> Expr {
        let if_false = self.test(right);
        self.place_label(left.to);
        self.short_circuit_value(if_false, left.span.to(right.span))
    }

    /// Emits code that pushes 1, or 0 if it is reached by a jump to `if_false`.
    fn short_circuit_value(&mut self, if_false: Label, span: Span) -> Expr {
        let start = self.mark();
        self.emit(Inst::ConstPush(1.0), span);
        let end = self.jump_ahead(Inst::Jump, span);
        self.place_label(if_false);
        self.emit(Inst::ConstPush(0.0), span);
        self.place_label(end);
        self.expression(span, Form::ShortCircuit(if_false, start, self.mark()))
    }

    /// `c ? a :`, which ends in a jump over the second branch.
    pub fn cond_colon(&mut self, condition: PendingJump, first: Expr, colon: Token) -> PendingJump {
        if matches!(first.form, Form::Assignment | Form::EndsInAssignment) {
            self.report_skippable_assignment(first.span);
        }
        let to = self.jump_ahead(Inst::Jump, colon.span);
        self.place_label(condition.to);
        PendingJump { to, span: condition.span.to(colon.span) }
    }

    /// Ends `c ? a : b`.
    pub fn conditional(&mut self, first: PendingJump, second: Expr) -> Expr {
        self.place_label(first.to);
        self.expression(first.span.to(second.span), Form::Conditional)
    }

    /// Rejects `a and x = 1`, where it is unclear what is assigned to, and whether that always
    /// happens.
    pub(super) fn report_skippable_assignment(&mut self, span: Span) {
        let message = "an assignment after `and`, `or`, `?` or `:` needs parentheses";
        let error = self.error(message, span, "an operand here may be skipped");
        self.report(error.help("to compare, write `==`; to assign, put the assignment in `( )`"));
    }
}
