//! Actions for `print` and `printf`.

use super::{Emitter, Expr, Var};
use crate::lang::code::{Consumer, FormatId, Inst};
use crate::lang::compile::format;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;

impl Emitter<'_> {
    pub fn print(&mut self, keyword: Token, items: Vec<Span>) -> Span {
        items.into_iter().fold(keyword.span, Span::to)
    }

    pub fn print_number(&mut self, number: Expr) -> Span {
        self.note_consumer(number.span, Consumer::Print);
        self.emit(Inst::PrExpr, number.span);
        number.span
    }

    pub fn print_array(&mut self, array: Var) -> Span {
        self.note_consumer(array.span, Consumer::Print);
        self.emit_on_array(array, Inst::PrArray);
        array.span
    }

    /// `a[]` by itself at top level, which prints each element.
    pub fn print_elements(&mut self, array: Var, newline: Token) {
        self.note_consumer(array.span, Consumer::TopLevel);
        self.emit_on_array(array, Inst::PrintArray);
        self.stop(newline);
    }

    pub fn print_string(&mut self, string: Token) -> Span {
        let id = self.add_text(string);
        self.emit(Inst::PrStr(id), string.span);
        string.span
    }

    /// An argument of `printf` that is an expression. It becomes a `Number` token, since the check
    /// of the format needs only to tell numbers from strings.
    pub fn printf_number(&mut self, number: Expr) -> Token {
        Token { kind: TokenKind::Number, span: number.span }
    }

    /// A call whose first argument is a string. That is an error unless it is a call of `printf`,
    /// or of `fail` or `warn` in a built-in's source.
    pub fn printf(&mut self, name: Token, string: Token, args: Vec<Token>, close: Token) -> Span {
        let span = name.span.to(close.span);
        let inst = match self.text(name.span) {
            "fail" if self.options.builtin.is_some() => Inst::Fail,
            "warn" if self.options.builtin.is_some() => Inst::Warn,
            _ => Inst::Printf,
        };
        if self.options.builtin.is_some() || self.check_string_call(name, "printf", string) {
            let source = &self.buffer.source;
            match format::parse(source, string.span, &args, &mut |arg| self.fetch_as_cell(arg)) {
                Ok(format) => {
                    let id = FormatId(self.assembler.code.formats.len() as u32);
                    self.assembler.code.formats.push(format);
                    let numbers = args.iter().filter(|arg| arg.kind == TokenKind::Number).count();
                    self.emit(inst(id, numbers as u32), span);
                }
                Err(error) => self.report(error),
            }
        }
        span
    }
}
