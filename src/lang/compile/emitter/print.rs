//! Actions for `print` and `printf`.

use super::{Emitter, Expr, Var};
use crate::diagnostic::Cause;
use crate::lang::code::{FormatId, Inst, TextId};
use crate::lang::compile::token::{Token, TokenKind};
use crate::lang::compile::{format, lexer};
use crate::util::source::Span;
use crate::util::text::quoted;

impl Emitter<'_> {
    pub fn print(&mut self, keyword: Token, list: Span) -> Span {
        self.reduced("KeywordStmt", keyword.span.to(list))
    }

    pub fn print_number(&mut self, number: Expr) -> Span {
        self.emit(Inst::PrExpr, number.span);
        self.reduced("PrItem", number.span)
    }

    pub fn print_array(&mut self, array: Var) -> Span {
        self.emit_on_array(array, Inst::PrArray);
        self.reduced("PrItem", array.span)
    }

    /// `a[]` by itself at top level, which prints each element.
    pub fn print_elements(&mut self, array: Var, newline: Token) {
        self.emit_on_array(array, Inst::PrintArray);
        self.stop(array.span, newline);
    }

    pub fn print_string(&mut self, string: Token) -> Span {
        let id = TextId(self.assembler.code.texts.len() as u32);
        let chars = lexer::unescaped(self.buffer.source.text(), string.span);
        self.assembler.code.texts.push(chars.map(|(c, _)| c).collect());
        self.emit(Inst::PrStr(id), string.span);
        self.reduced("PrItem", string.span)
    }

    /// An argument of `printf` that is an expression. It becomes a `Number` token, since the check
    /// of the format needs only to tell numbers from strings.
    pub fn printf_number(&mut self, number: Expr) -> Token {
        Token { kind: TokenKind::Number, span: self.reduced("PrintfArg", number.span) }
    }

    /// A call whose first argument is a string. That is an error unless it is a call of `printf`,
    /// or of `fail` in a built-in's source.
    pub fn printf(&mut self, name: Token, string: Token, args: Vec<Token>, close: Token) -> Span {
        let span = name.span.to(close.span);
        let slot = self.slot(name);
        let name = self.text(name.span);
        let inst = if self.options.is_stdlib && name == "fail" { Inst::Fail } else { Inst::Printf };
        if !self.options.is_stdlib && (name != "printf" || self.symbols.is_user_defined(slot)) {
            let message = format!("{} cannot take a string", quoted(name));
            let cause = if name == "printf" { Cause::Other } else { Cause::Syntax };
            let help = match name {
                "printf" => "this program's own `printf` has replaced the built-in",
                _ => "hoc has no string values; only `print` and `printf` take strings",
            };
            self.report(
                self.error(message, string.span, "not a number").help(help).caused_by(cause),
            );
        } else {
            match format::parse(&self.buffer.source, string.span, &args) {
                Ok(format) => {
                    let id = FormatId(self.assembler.code.formats.len() as u32);
                    self.assembler.code.formats.push(format);
                    let numbers = args.iter().filter(|arg| arg.kind == TokenKind::Number).count();
                    self.emit(inst(id, numbers as u32), span);
                }
                Err(error) => self.report(error),
            }
        }
        self.reduced("ArrayOrPrintf", span)
    }
}
