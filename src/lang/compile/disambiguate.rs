//! Settles the tokens whose meaning depends on their neighbours, between the lexer and the parser.
//!
//! hoc has gained syntax since the book: `++`, `--`, `and`, `or`, `break`, `continue`, `local`, and
//! numbers such as `0b1`. Programs that were written before that must keep their meaning: `5--3` is
//! 8, and `break = 1` assigns. Spacing decides some of this, and a grammar cannot see spacing.
//!
//! What makes it hard is that statements in a block need nothing between them: `{ x=1 y=2 }` is
//! two. So a name after an operand may be an operator, or the start of the next statement.

use super::token::{LexError, Token, TokenKind, is_name};
use crate::util::source::Span;

/// What the tokens so far end in.
#[derive(Clone, Copy, PartialEq)]
enum Preceding {
    /// The end of a statement, a `{` or a header, after which only a statement can start.
    StatementEnd,
    /// A variable, to which a postfix `++` could apply.
    Variable,
    /// Any other complete operand, such as a number or a call.
    Operand,
    /// An operator or the like, after which an operand must come.
    Other,
}

/// Whether the tokens so far end in the value of a `return`.
#[derive(Clone, Copy, PartialEq)]
enum Returning {
    No,
    /// The `return` is the body of an `if`, `else` or loop, so a statement after it can run.
    Conditionally,
    Always,
}

struct Disambiguator<'a> {
    text: &'a str,
    raw: &'a [Token],
    /// The index in `raw` of the token in question.
    at: usize,
    tokens: &'a mut Vec<Token>,
    /// What the tokens before that one end in.
    preceding: Preceding,
    returning: Returning,
    /// For each open parenthesis or bracket, what the tokens will end in once it closes.
    open: Vec<Preceding>,
    /// How many braces are open.
    braces: usize,
    /// Tells whether a name is that of a routine which was defined before these tokens.
    is_routine: &'a dyn Fn(&str) -> bool,
    /// Which of the words `and` and `or` these tokens define as a routine, given by their
    /// operators.
    defined: Vec<TokenKind>,
}

/// Appends `raw` to `tokens`, with each ambiguous token given its meaning.
pub fn disambiguate(
    raw: &[Token],
    text: &str,
    is_routine: &dyn Fn(&str) -> bool,
    tokens: &mut Vec<Token>,
) {
    let mut state = Disambiguator {
        text,
        raw,
        at: 0,
        tokens,
        preceding: Preceding::StatementEnd,
        returning: Returning::No,
        open: Vec::new(),
        braces: 0,
        is_routine,
        defined: Vec::new(),
    };
    for (at, &token) in raw.iter().enumerate() {
        state.at = at;
        match token.kind {
            TokenKind::Name => {
                let kind = state.word(token.span);
                state.push(Token { kind, ..token });
            }
            TokenKind::Number | TokenKind::Invalid(LexError::Number) => state.number(token),
            TokenKind::PreInc => state.inc_dec(token, TokenKind::PostInc, TokenKind::Plus),
            TokenKind::PreDec => state.inc_dec(token, TokenKind::PostDec, TokenKind::Minus),
            _ => state.push(token),
        }
    }
}

impl Disambiguator<'_> {
    /// The kind of the token that is `count` after this one.
    fn ahead(&self, count: usize) -> TokenKind {
        self.raw.get(self.at + count).map_or(TokenKind::Newline, |token| token.kind)
    }

    /// The token that is `count` before this one.
    fn behind(&self, count: usize) -> Option<Token> {
        self.tokens.len().checked_sub(count).map(|at| self.tokens[at])
    }

    /// Decides whether a name is one of the newer keywords. It becomes a keyword only in places
    /// where an older program would have had no use for a variable of that name.
    fn word(&mut self, span: Span) -> TokenKind {
        let may_start_statement = self.preceding != Preceding::Other && self.open.is_empty();
        match &self.text[span.range()] {
            "and" => self.and_or(span, TokenKind::AndThen),
            "or" => self.and_or(span, TokenKind::OrElse),
            "break" if may_start_statement && self.stands_alone() => TokenKind::Break,
            "continue" if may_start_statement && self.stands_alone() => TokenKind::Continue,
            "local" if may_start_statement && self.ahead(1) == TokenKind::Name => TokenKind::Local,
            _ => TokenKind::Name,
        }
    }

    /// Decides whether the word `and` or `or` is its `operator`, or a name. Between two operands it
    /// is the operator, unless it could start the next statement of a block.
    fn and_or(&mut self, span: Span, operator: TokenKind) -> TokenKind {
        use TokenKind::*;
        // In `func and(x)`, take note that there is now such a routine.
        if self.behind(1).is_some_and(|token| matches!(token.kind, Func | Proc))
            && !self.defined.contains(&operator)
        {
            self.defined.push(operator);
        }
        let is_inc_dec = matches!(self.ahead(1), PreInc | PreDec);
        let next = self.ahead(if is_inc_dec { 2 } else { 1 });
        let is_between = matches!(self.preceding, Preceding::Variable | Preceding::Operand)
            && (starts_operand(next) || matches!(next, Plus | Minus | Invalid(LexError::Number)));
        if !is_between {
            return Name;
        }
        // Statements can stand side by side only directly in a block.
        if self.braces == 0 || !self.open.is_empty() {
            return operator;
        }
        let is_routine =
            self.defined.contains(&operator) || (self.is_routine)(&self.text[span.range()]);
        let touches_next = self.raw[self.at + 1].span.start == span.end;
        // Here `a and(b)` could also be two statements, the second a call of a routine named `and`.
        let is_statement = match self.returning {
            // That routine may be defined later, so with no space it counts as a call. If it never
            // is defined, the call fails with a message.
            Returning::No => is_routine || (touches_next && (is_inc_dec || next == OpenParen)),
            // After a `return`, the call would never run, and so never fail: the wrong value would
            // be returned in silence. So it takes more evidence: a list of arguments, or, where the
            // `return` may be skipped, an existing routine or `and++x`.
            _ if next == OpenParen && !self.encloses_one_expression() => true,
            Returning::Conditionally => is_routine || (touches_next && is_inc_dec),
            Returning::Always => false,
        };
        if is_statement { Name } else { operator }
    }

    /// Whether the parentheses after this token hold an operand, rather than a list of arguments.
    fn encloses_one_expression(&self) -> bool {
        use TokenKind::*;
        let mut depth = 0;
        for token in &self.raw[self.at + 1..] {
            match token.kind {
                OpenParen => depth += 1,
                CloseParen if depth > 1 => depth -= 1,
                Comma if depth == 1 => return false,
                CloseParen | Newline | OpenBrace | CloseBrace => break,
                _ => {}
            }
        }
        self.ahead(2) != CloseParen
    }

    /// Whether this token is a statement by itself, to judge by the next.
    fn stands_alone(&self) -> bool {
        use TokenKind::*;
        matches!(self.ahead(1), Newline | Semicolon | OpenBrace | CloseBrace | Name | Arg | Number)
            || self.raw[self.at + 1].is_keyword(self.text)
    }

    /// Splits what looks like a number, if it is the target of an assignment and so cannot be one.
    ///
    /// In `{ x=0b1=7 }`, older hocs see `x=0` and then `b1=7`.
    fn number(&mut self, token: Token) {
        use TokenKind::*;
        let span = token.span;
        let is_target = self.braces > 0
            && matches!(
                self.ahead(1),
                Assign | AddEq | SubEq | MulEq | DivEq | ModEq | OpenBracket
            );
        if is_target && let Some(offset) = name_in_number(&self.text[span.range()]) {
            let middle = span.start + offset as u32;
            self.push(Token { kind: Number, span: Span { end: middle, ..span } });
            self.push(Token { kind: Name, span: Span { start: middle, ..span } });
        } else {
            self.push(token);
        }
    }

    /// Decides whether `++` or `--` is postfix, prefix, or two signs.
    fn inc_dec(&mut self, token: Token, postfix: TokenKind, sign: TokenKind) {
        let span = token.span;
        let is_glued_between_operands =
            matches!(self.preceding, Preceding::Variable | Preceding::Operand)
                && self.raw[self.at - 1].span.end == span.start
                && starts_operand(self.ahead(1))
                && self.raw[self.at + 1].span.start == span.end;
        let before_variable = self.ahead(1) == TokenKind::Arg
            || (self.ahead(1) == TokenKind::Name && self.ahead(2) != TokenKind::OpenParen);
        if is_glued_between_operands || (self.preceding != Preceding::Variable && !before_variable)
        {
            let middle = self.text.ceil_char_boundary(span.start as usize + 1) as u32;
            self.push(Token { kind: sign, span: Span { end: middle, ..span } });
            self.push(Token { kind: sign, span: Span { start: middle, ..span } });
        } else if self.preceding == Preceding::Variable {
            self.push(Token { kind: postfix, span });
        } else {
            self.push(token);
        }
    }

    /// Appends a token whose meaning is settled, and updates what the tokens end in.
    #[inline(always)]
    fn push(&mut self, token: Token) {
        if token.kind == TokenKind::Return {
            let is_body = self.preceding == Preceding::StatementEnd
                && self.behind(1).is_some_and(|last| {
                    matches!(last.kind, TokenKind::CloseParen | TokenKind::Else)
                });
            self.returning = if is_body { Returning::Conditionally } else { Returning::Always };
        } else if self.returning != Returning::No && self.ends_statement(token) {
            self.returning = Returning::No;
        }
        self.preceding = match token.kind {
            TokenKind::Name | TokenKind::Arg => self.variable(1),
            TokenKind::Number | TokenKind::PostInc | TokenKind::PostDec => Preceding::Operand,
            TokenKind::OpenBracket => self.open_bracket(self.variable(2)),
            TokenKind::OpenParen => self.open_bracket(if self.opens_header() {
                Preceding::StatementEnd
            } else {
                Preceding::Operand
            }),
            TokenKind::CloseParen | TokenKind::CloseBracket => {
                self.open.pop().unwrap_or(Preceding::Operand)
            }
            TokenKind::Newline | TokenKind::OpenBrace | TokenKind::CloseBrace => {
                self.open.clear();
                match token.kind {
                    TokenKind::OpenBrace => self.braces += 1,
                    TokenKind::CloseBrace => self.braces = self.braces.saturating_sub(1),
                    _ => {}
                }
                Preceding::StatementEnd
            }
            // The string in `city == "Oslo"`.
            TokenKind::String
                if self
                    .behind(1)
                    .is_some_and(|last| matches!(last.kind, TokenKind::Eq | TokenKind::Ne)) =>
            {
                Preceding::Operand
            }
            // Any other string ends a `print`, as no operator can follow it, so a statement may come next.
            TokenKind::Semicolon | TokenKind::String => Preceding::StatementEnd,
            _ if self.leads_to_statement(token) => Preceding::StatementEnd,
            _ => Preceding::Other,
        };
        self.tokens.push(token);
    }

    /// Whether a token ends the statement before it, perhaps by starting the next one.
    fn ends_statement(&self, token: Token) -> bool {
        use TokenKind::*;
        let follows_operand = matches!(self.preceding, Preceding::Variable | Preceding::Operand);
        match token.kind {
            Newline | Semicolon | OpenBrace | CloseBrace => true,
            AndThen | OrElse => false,
            Name | Number | Arg | Read | PreInc | PreDec => follows_operand,
            _ => token.is_keyword(self.text),
        }
    }

    /// What the tokens end in after a variable, given how far back a prefix `++` or `--` would be.
    /// A variable with a prefix can take no postfix, and so is like any other operand.
    fn variable(&self, count: usize) -> Preceding {
        let has_prefix = self
            .behind(count)
            .is_some_and(|token| matches!(token.kind, TokenKind::PreInc | TokenKind::PreDec));
        if has_prefix { Preceding::Operand } else { Preceding::Variable }
    }

    /// Records a `(` or `[`, and gives what the tokens end in just after it.
    fn open_bracket(&mut self, closes_as: Preceding) -> Preceding {
        self.open.push(closes_as);
        Preceding::Other
    }

    /// Whether a `(` here belongs to an `if`, a loop or a definition, so that a statement follows its `)`.
    fn opens_header(&self) -> bool {
        self.behind(1)
            .is_some_and(|token| self.leads_to_statement(token) && token.kind != TokenKind::Else)
            || self
                .behind(2)
                .is_some_and(|token| matches!(token.kind, TokenKind::Func | TokenKind::Proc))
    }

    /// Whether this is a keyword that a statement follows, at once or after a header.
    fn leads_to_statement(&self, token: Token) -> bool {
        token.is_keyword(self.text) && !takes_operand(token.kind)
    }
}

/// Where the name starts in `1_000`, `0b1` or `0o7`, which older hocs read as a number and a name.
fn name_in_number(text: &str) -> Option<usize> {
    let has_radix = matches!(text.as_bytes(), [b'0', b'b' | b'B' | b'o' | b'O', ..]);
    let start = if has_radix { 1 } else { text.find('_')? };
    is_name(&text[start..]).then_some(start)
}

/// The keywords that a name or an expression follows.
fn takes_operand(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, Func | Proc | Local | Return | Print | Read | AndThen | OrElse)
}

/// Whether an operand can start with this token, leaving out `+`, `-`, `++` and `--`.
fn starts_operand(kind: TokenKind) -> bool {
    matches!(
        kind,
        TokenKind::Number
            | TokenKind::Name
            | TokenKind::Arg
            | TokenKind::Read
            | TokenKind::OpenParen
            | TokenKind::Not
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Cause;
    use crate::lang::code::{Code, Symbols};
    use crate::lang::compile::productions::spellings;
    use crate::lang::compile::{CompileOptions, Statement, StatementBuffer, compile};
    use logos::Logos;

    /// Whether the parser accepts these tokens as the beginning of a statement.
    fn parses(start: &str) -> bool {
        let (mut buffer, mut symbols) = (StatementBuffer::default(), Symbols::new(|_| None, false));
        buffer.push_line(start, 1, 0);
        buffer.close(&symbols);
        let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
        let compiled =
            compile(&statement, &mut symbols, &mut Code::default(), CompileOptions::default());
        let mut errors = compiled.err().into_iter().flatten();
        !errors.any(|error| {
            *error.cause() == Cause::Syntax && (error.span().start as usize) < start.len()
        })
    }

    #[test]
    fn the_lists_of_tokens_agree_with_the_grammar() {
        for spelling in spellings().filter(|spelling| !spelling.contains(['+', '-', '\\', '}'])) {
            let Some(Ok(kind)) = TokenKind::lexer(spelling).next() else { continue };
            if kind == TokenKind::Name {
                continue;
            }
            let starts =
                parses(&format!("1 * {spelling}")) && !matches!(kind, TokenKind::CloseParen);
            assert_eq!(
                starts_operand(kind),
                starts,
                "put `{spelling}` in `starts_operand` in {}, or take it out",
                file!()
            );
            let is_word = spelling.chars().all(char::is_alphabetic);
            let takes = is_word
                && parses(&format!("{spelling} x"))
                && !parses(&format!("{spelling} while"));
            assert!(
                !takes || takes_operand(kind),
                "put `{spelling}` in `takes_operand` in {}",
                file!()
            );
        }
    }
}
