//! Actions for statements, and the jumps that join them.

use super::expr::Form;
use super::{Compiled, Deferred, Emitter, Expr, Label, Mark};
use crate::lang::code::{CallMode, Callee, Inst, Place};
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;

/// A rule that ends in a jump over whatever follows it.
#[derive(Clone, Copy)]
pub struct PendingJump {
    pub(super) to: Label,
    pub(super) span: Span,
}

impl Emitter<'_> {
    /// A top-level expression prints its value, unless it is an assignment or a procedure call.
    pub fn print_result(&mut self, expr: Expr, newline: Token) {
        let is_procedure = |name| self.symbols.callee(name).is_some_and(Callee::is_procedure);
        match (expr.form, self.assembler.code.insts.last()) {
            (Form::Call, Some(Inst::Call(call))) if is_procedure(call.name) => {
                self.drop_value(expr)
            }
            _ if let Some(result) = self.options.result => {
                self.emit(Inst::Assign(Place::Var(result)), expr.span);
                self.emit(Inst::Pop, expr.span);
            }
            (Form::Assignment, _) => self.drop_value(expr),
            _ => self.emit(Inst::Print, expr.span),
        }
        self.stop(expr.span, newline);
    }

    pub fn stop(&mut self, statement: Span, newline: Token) {
        self.emit(Inst::Stop, newline.span);
        self.compiled = Compiled::Statement;
        self.reduced("List", statement);
    }

    pub fn discard(&mut self, expr: Expr) -> Span {
        self.drop_value(expr);
        self.reduced("Stmt", expr.span)
    }

    /// An operand that stands as a statement beside the one before.
    pub fn beside(&mut self, before: Span, operand: Expr) -> Span {
        self.check_spacing(before, operand);
        self.discard(operand)
    }

    fn drop_value(&mut self, expr: Expr) {
        match (expr.form, self.assembler.code.insts.last_mut()) {
            (Form::Call, Some(Inst::Call(call))) => {
                call.mode = CallMode::Effect;
                self.log(format_args!("makes the call give no result"));
            }
            _ => self.emit(Inst::Pop, expr.span),
        }
    }

    pub fn block(&mut self, open: Token, close: Token) -> Span {
        self.reduced("Block", open.span.to(close.span))
    }

    pub fn cond(&mut self, open: Token, test: Expr, close: Token) -> PendingJump {
        let to = self.test(test);
        PendingJump { to, span: self.reduced("Cond", open.span.to(close.span)) }
    }

    /// Ends the first branch with a jump over the second, which is where a false condition goes.
    pub fn skip_else(&mut self, cond: PendingJump, _first: Span, keyword: Token) -> PendingJump {
        let to = self.jump_ahead(Inst::Jump, keyword.span);
        self.place(cond.to);
        PendingJump { to, span: self.reduced("ThenElse", cond.span.to(keyword.span)) }
    }

    pub fn if_then(&mut self, keyword: Token, skip: PendingJump, branch: Span, end: Label) -> Span {
        self.redirect(skip.to, end);
        self.reduced("KeywordStmt", keyword.span.to(branch))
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
        self.reduced_over("ForInit", init.map(|init| init.span));
    }

    /// Gives the loop's exit.
    pub fn for_test(&mut self, test: Option<Expr>) -> Label {
        let exit = match test {
            Some(test) => self.test(test),
            None => self.assembler.label(),
        };
        self.reduced_over("ForTest", test.map(|test| test.span));
        exit
    }

    /// The third part is written before the body but runs after it, so its code is held back.
    pub fn for_advance(&mut self, mark: Mark, advance: Option<Expr>) -> Deferred {
        if let Some(advance) = advance {
            self.drop_value(advance);
        }
        let deferred = self.rewind(mark);
        self.reduced_over("ForStep", advance.map(|advance| advance.span));
        deferred
    }

    pub fn for_loop(
        &mut self,
        keyword: Token,
        begin: Label,
        exit: Label,
        advance: Deferred,
        body: Span,
    ) -> Span {
        let again = self.here();
        self.emit_deferred(advance);
        self.jump(Inst::Jump, begin, keyword.span);
        self.end_loop(keyword.span.to(body), exit, again)
    }

    pub fn break_or_continue(&mut self, keyword: Token) -> Span {
        let label = self.jump_ahead(Inst::Jump, keyword.span);
        self.break_list.push((label, keyword));
        self.reduced("KeywordStmt", keyword.span)
    }

    /// Places a loop's exit. Each `break` in the loop goes there, and each `continue` to `again`.
    fn end_loop(&mut self, whole: Span, exit: Label, again: Label) -> Span {
        self.place(exit);
        while let Some((label, keyword)) =
            self.break_list.pop_if(|(_, at)| at.span.start > whole.start)
        {
            self.redirect(label, if keyword.kind == TokenKind::Break { exit } else { again });
        }
        self.reduced("KeywordStmt", whole)
    }
}
