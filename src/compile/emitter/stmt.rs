//! Actions for statements, and the jumps that join them.

use super::expr::Form;
use super::{Compiled, Emitter, Expr, Held, Hole};
use crate::code::{Address, Callee, Inst, Place, Span, Want};
use crate::compile::token::{Kind, Token};

impl Emitter<'_> {
    /// A top-level expression prints its value, unless it is an assignment or a procedure call.
    pub fn print_result(&mut self, expr: Expr, newline: Token) {
        let is_procedure = |name| self.symbols.callee(name).is_some_and(Callee::is_procedure);
        match (expr.form, self.code.insts.last()) {
            (Form::Call, Some(Inst::Call(call))) if is_procedure(call.name) => {
                self.drop_value(expr)
            }
            _ if let Some(result) = self.result => {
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
        self.check_spacing(expr.span, expr.form == Form::Assignment);
        self.reduced("Stmt", expr.span)
    }

    fn drop_value(&mut self, expr: Expr) {
        match (expr.form, self.code.insts.last_mut()) {
            (Form::Call, Some(Inst::Call(call))) => {
                call.want = Want::Effect;
                self.record(format_args!("makes the call give no result"));
            }
            _ => self.emit(Inst::Pop, expr.span),
        }
    }

    pub fn block(&mut self, open: Token, close: Token) -> Span {
        self.reduced("Block", open.span.to(close.span))
    }

    pub fn cond(&mut self, open: Token, test: Expr, close: Token) -> Hole {
        let if_false = self.hole(Inst::JumpZero, test.span);
        self.reduced("Cond", open.span.to(close.span));
        if_false
    }

    /// Ends the first branch with a jump over the second, which is where a false condition goes.
    pub fn skip_else(&mut self, if_false: Hole, _first: Span, keyword: Token) -> Hole {
        let skip = self.hole(Inst::Jump, keyword.span);
        self.patch(if_false, self.code.end());
        // The condition's parenthesis is the last token before the expression that the jump tests.
        let test = self.code.spans[if_false.0.index()];
        let open = self.chunk.tokens[self.index_of(test) - 1];
        self.reduced("Then", open.span.to(keyword.span));
        skip
    }

    pub fn if_then(&mut self, keyword: Token, skip: Hole, branch: Span, end: Address) -> Span {
        self.patch(skip, end);
        self.reduced("Command", keyword.span.to(branch))
    }

    pub fn while_loop(&mut self, keyword: Token, begin: Address, exit: Hole, body: Span) -> Span {
        self.emit(Inst::Jump(begin), keyword.span);
        self.end_loop(keyword.span.to(body), Some(exit), begin)
    }

    pub fn for_init(&mut self, init: Option<Expr>) {
        if let Some(init) = init {
            self.drop_value(init);
        }
        self.reduced("Init", init.map_or(self.nowhere(), |init| init.span));
    }

    pub fn for_test(&mut self, test: Option<Expr>) -> Option<Hole> {
        let exit = test.map(|test| self.hole(Inst::JumpZero, test.span));
        self.reduced("Test", test.map_or(self.nowhere(), |test| test.span));
        exit
    }

    /// The third part is written before the body but runs after it, so its code is held back.
    pub fn for_advance(&mut self, semicolon: Token, begin: Address, advance: Option<Expr>) -> Held {
        if let Some(advance) = advance {
            self.drop_value(advance);
        }
        let held = self.take_back(begin);
        self.reduced(
            "Advance",
            advance.map_or(semicolon.span, |advance| semicolon.span.to(advance.span)),
        );
        held
    }

    pub fn for_loop(
        &mut self,
        keyword: Token,
        begin: Address,
        exit: Option<Hole>,
        advance: Held,
        body: Span,
    ) -> Span {
        let again = self.code.end();
        self.emit_again(advance);
        self.emit(Inst::Jump(begin), keyword.span);
        self.end_loop(keyword.span.to(body), exit, again)
    }

    pub fn break_or_continue(&mut self, keyword: Token) -> Span {
        let jump = self.hole(Inst::Jump, keyword.span);
        self.loose.push((jump, keyword));
        self.reduced("Command", keyword.span)
    }

    /// Sends a loop's exit and each `break` in it past the loop, and each `continue` to `again`.
    fn end_loop(&mut self, whole: Span, exit: Option<Hole>, again: Address) -> Span {
        let end = self.code.end();
        if let Some(exit) = exit {
            self.patch(exit, end);
        }
        while let Some((jump, keyword)) = self.loose.pop_if(|(_, at)| at.span.start > whole.start) {
            self.patch(jump, if keyword.kind == Kind::Break { end } else { again });
        }
        self.reduced("Command", whole)
    }
}
