//! Actions that use a table's cell as text: `city == "Oslo"` and `contains(memo, "rent")`.
//!
//! Whether a name stands for a cell is known only when the code runs. So these actions accept any
//! variable or element, and turn its `Eval`, which has been emitted already, into a `Cell`.

use super::expr::Form;
use super::{Emitter, Expr, Fact};
use crate::diagnostic::{Cause, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Argument, Consumer, Inst, TextId, TextTest};
use crate::lang::compile::lexer;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;
use crate::util::text::quoted;

impl Emitter<'_> {
    /// `a == "text"` or `a != "text"`
    pub fn test_text(&mut self, cell: Expr, string: Token, test: TextTest) -> Expr {
        let span = cell.span.to(string.span);
        self.emit_test(cell.bare, test, string, span);
        self.expression(span, Form::Other)
    }

    /// A call whose last argument is a string. That is an error unless it is a call of `contains` or
    /// `assert`.
    pub fn call_with_string(
        &mut self,
        name: Token,
        before_string: Vec<Argument>,
        string: Token,
        close: Token,
    ) -> Expr {
        let span = name.span.to(close.span);
        if self.text(name.span) == "assert" {
            self.check_string_call(name, "assert", string);
            // The string is no argument. A failure finds its message by this span.
            self.assembler.code.operand_spans.push((span, string.span));
            self.note(Fact::Call, span);
            self.call_builtin("assert", before_string, span);
            return self.expression(span, Form::Call);
        } else if self.check_string_call(name, "contains", string) {
            match before_string[..] {
                [Argument { type_: Type::Number, span: cell, .. }] => {
                    self.emit_test(cell, TextTest::Contains, string, span)
                }
                _ => {
                    let error = self.error("wrong kind of arguments for `contains`", span, "");
                    self.report(error.help("write `contains(cell, \"text\")`"));
                }
            }
        }
        self.expression(span, Form::Other)
    }

    /// Tests the expression at `cell`, whose code has been emitted, against a string.
    fn emit_test(&mut self, cell: Span, test: TextTest, string: Token, span: Span) {
        if !self.fetch_as_cell(cell) {
            let message = "only a table's cell can be compared with a string";
            let error = self.error(message, cell, "this is a number");
            self.report(error.help("a cell is a column's name by itself, or `name[i]`"));
        }
        let string = self.add_text(string);
        self.note_consumer(self.without_parentheses(cell), Consumer::TextTest(test, string, span));
        self.emit(Inst::TestText(test, string), span);
    }

    /// If an expression is only a variable or an element, turns its `Eval` into a `Cell`. For any
    /// other expression, gives false.
    pub(super) fn fetch_as_cell(&mut self, expression: Span) -> bool {
        let expression = self.without_parentheses(expression);
        let code = &mut *self.assembler.code;
        // It need not be the last instruction, since `printf` emits all of its arguments first.
        let Some(at) = code.spans.iter().rposition(|&span| span == expression) else {
            return false;
        };
        let Inst::Eval(place) = code.insts[at] else { return false };
        code.insts[at] = Inst::Cell(place);
        self.log(format_args!("makes {at} give a cell"));
        true
    }

    /// The span of `city` in `(city)`. `(a) + (b)` gives `a) + (b`, which no instruction has.
    fn without_parentheses(&self, expression: Span) -> Span {
        let end = self.buffer.tokens().partition_point(|token| token.span.start < expression.end);
        let mut tokens = &self.buffer.tokens()[self.index_of(expression)..end];
        while let [open, inner @ .., close] = tokens
            && open.kind == TokenKind::OpenParen
            && close.kind == TokenKind::CloseParen
        {
            tokens = inner;
        }
        tokens[0].span.to(tokens[tokens.len() - 1].span)
    }

    /// Checks that a call with a string is a call of `builtin`, the only function that takes a string
    /// in that position. If not, reports an error and gives false.
    pub(super) fn check_string_call(&mut self, token: Token, builtin: &str, string: Token) -> bool {
        let slot = self.slot(token);
        let name = self.text(token.span);
        if name == builtin && !self.symbols.is_user_defined(slot) {
            return true;
        }
        let error = self.error(
            format!("{} cannot take a string", quoted(name)),
            string.span,
            "not a number",
        );
        self.report(if name == builtin {
            error.help(format!("this program's own `{name}` has replaced the built-in"))
        } else if let Some(near) = suggest::nearest(name, [builtin].into_iter()) {
            error.guess(format!("did you mean `{near}`?"), (&self.buffer.source, token.span), near)
        } else {
            let help =
                "hoc has no string values; only `print`, `printf`, `assert` and tests of a cell take strings";
            error.help(help).caused_by(Cause::Syntax)
        });
        false
    }

    pub(super) fn add_text(&mut self, string: Token) -> TextId {
        let texts = &mut self.assembler.code.texts;
        texts.push(lexer::string_value(self.buffer.source.text(), string.span));
        TextId(texts.len() as u32 - 1)
    }
}
