//! Actions for statements, and the jumps that join them.

use super::expr::Form;
use super::{Compiled, Deferred, Emitter, Expr, Fact, Label, Mark};
use crate::lang::code::{CallMode, Callee, Consumer, Inst, Place};
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;

/// The value of a rule that ends in a forward jump. The enclosing rule must place the label.
#[derive(Clone, Copy)]
pub struct PendingJump {
    pub(super) to: Label,
    pub(super) span: Span,
}

impl Emitter<'_> {
    /// A top-level expression prints its value, unless it is an assignment or a procedure call.
    pub fn print_result(&mut self, expr: Expr, newline: Token) {
        self.note(Fact::Result, expr.span);
        let is_procedure = |name| self.symbols.callee(name).is_some_and(Callee::is_procedure);
        match (expr.form, self.assembler.code.insts.last()) {
            (Form::Call, Some(Inst::Call(call))) if is_procedure(call.name) => {
                self.drop_value(expr)
            }
            _ if let Some(result) = self.options.result => {
                self.note_consumer(expr.span, Consumer::Formula);
                self.emit(Inst::Assign(Place::Var(result)), expr.span);
                self.emit(Inst::Pop, expr.span);
            }
            (Form::Assignment, _) => self.drop_value(expr),
            _ => {
                self.note_consumer(expr.span, Consumer::TopLevel);
                self.emit(Inst::Print, expr.span);
            }
        }
        self.stop(newline);
    }

    /// Ends a top-level statement.
    pub fn stop(&mut self, newline: Token) {
        self.emit(Inst::Stop, newline.span);
        self.compiled = Compiled::Statement;
    }

    /// An expression that is used as a statement, so that its value is dropped.
    pub fn discard(&mut self, expr: Expr) -> Span {
        self.drop_value(expr);
        expr.span
    }

    /// An operand that is a statement directly after another, such as the `f()` in `{ x=1 f() }`.
    pub fn adjacent_operand(&mut self, before: Span, operand: Expr) -> Span {
        self.check_spacing(before, operand);
        self.discard(operand)
    }

    fn drop_value(&mut self, expr: Expr) {
        self.note(Fact::Dropped, expr.span);
        match (expr.form, self.assembler.code.insts.last_mut()) {
            (Form::Call, Some(Inst::Call(call))) => {
                call.mode = CallMode::Effect;
                self.log(format_args!("makes the call give no result"));
            }
            _ => self.emit(Inst::Pop, expr.span),
        }
    }

    pub fn block(&mut self, open: Token, close: Token) -> Span {
        open.span.to(close.span)
    }

    /// The `(a)` of an `if` or a `while`, which jumps if `a` is false.
    pub fn cond(&mut self, open: Token, test: Expr, close: Token) -> PendingJump {
        let to = self.test(test);
        PendingJump { to, span: open.span.to(close.span) }
    }

    /// At an `else`: emits a jump over the second branch, which is where a false condition lands.
    pub fn then_else(&mut self, cond: PendingJump, _first: Span, keyword: Token) -> PendingJump {
        let to = self.jump_ahead(Inst::Jump, keyword.span);
        self.place_label(cond.to);
        PendingJump { to, span: cond.span.to(keyword.span) }
    }

    /// Ends an `if`, with or without an `else`. `skip` is the jump over its last branch.
    pub fn if_then(&mut self, keyword: Token, skip: PendingJump, branch: Span, end: Label) -> Span {
        self.redirect(skip.to, end);
        keyword.span.to(branch)
    }

    pub fn while_loop(
        &mut self,
        keyword: Token,
        begin: Label,
        cond: PendingJump,
        body: Span,
    ) -> Span {
        self.jump(Inst::Jump, begin, keyword.span);
        self.end_loop(keyword.span.to(body), cond.to, begin)
    }

    pub fn for_init(&mut self, init: Option<Expr>) {
        if let Some(init) = init {
            self.drop_value(init);
        }
    }

    /// The second part of a `for`. Gives the label of the loop's exit.
    pub fn for_test(&mut self, test: Option<Expr>) -> Label {
        match test {
            Some(test) => self.test(test),
            None => self.assembler.label(),
        }
    }

    /// The third part of a `for`. It is written before the body but runs after it, so it is
    /// deferred.
    pub fn for_step(&mut self, mark: Mark, step: Option<Expr>) -> Deferred {
        if let Some(step) = step {
            self.drop_value(step);
        }
        self.rewind(mark)
    }

    pub fn for_loop(
        &mut self,
        keyword: Token,
        begin: Label,
        exit: Label,
        step: Deferred,
        body: Span,
    ) -> Span {
        let again = self.here();
        self.emit_deferred(step);
        self.jump(Inst::Jump, begin, keyword.span);
        self.end_loop(keyword.span.to(body), exit, again)
    }

    /// Emits a jump whose target is settled when the enclosing loop ends.
    pub fn break_or_continue(&mut self, keyword: Token) -> Span {
        let label = self.jump_ahead(Inst::Jump, keyword.span);
        self.break_list.push((label, keyword));
        keyword.span
    }

    /// Places a loop's exit. Each `break` in the loop goes there, and each `continue` to `again`.
    fn end_loop(&mut self, outer: Span, exit: Label, again: Label) -> Span {
        self.place_label(exit);
        while let Some((label, keyword)) =
            self.break_list.pop_if(|(_, at)| at.span.start > outer.start)
        {
            self.redirect(label, if keyword.kind == TokenKind::Break { exit } else { again });
        }
        outer
    }
}
