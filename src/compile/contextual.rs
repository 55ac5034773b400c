//! The words whose meaning depends on their neighbours.
//!
//! Programs older than `--`, `break`, `continue` and `local` must keep their meaning: `5--3` is 8,
//! and `break = 1` assigns. Spacing decides some of this, and a grammar cannot see spacing.

use super::token::{Kind, Token};
use crate::code::Span;

/// What the tokens so far end in.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// A place where a statement can start.
    Statement,
    /// A variable that `++` could step.
    Variable,
    Operand,
    Other,
}

/// Appends `raw` to `tokens` with each such word settled.
pub fn disambiguate(raw: &[Token], text: &str, tokens: &mut Vec<Token>) {
    let mut end = End::Statement;
    // For each open parenthesis or bracket, what its closing will end.
    let mut open: Vec<End> = Vec::new();
    for (index, &Token { mut kind, span }) in raw.iter().enumerate() {
        let ahead = |count: usize| raw.get(index + count).map_or(Kind::Newline, |token| token.kind);
        let behind = |count| tokens.len().checked_sub(count).map(|at: usize| tokens[at].kind);
        let stepped = |count| matches!(behind(count), Some(Kind::PreInc | Kind::PreDec));
        let variable = |count| if stepped(count) { End::Operand } else { End::Variable };

        if kind == Kind::Name && end != End::Other && open.is_empty() {
            kind = match &text[span.range()] {
                "break" if ends_statement(ahead(1)) => Kind::Break,
                "continue" if ends_statement(ahead(1)) => Kind::Continue,
                "local" if ahead(1) == Kind::Name => Kind::Local,
                _ => kind,
            };
        } else if matches!(kind, Kind::PreInc | Kind::PreDec) {
            let (postfix, sign) = match kind {
                Kind::PreInc => (Kind::PostInc, Kind::Plus),
                _ => (Kind::PostDec, Kind::Minus),
            };
            let between_operands = matches!(end, End::Variable | End::Operand)
                && raw[index - 1].span.end == span.start
                && starts_operand(ahead(1))
                && raw[index + 1].span.start == span.end;
            let before_variable =
                ahead(1) == Kind::Arg || (ahead(1) == Kind::Name && ahead(2) != Kind::OpenParen);
            if between_operands || (end != End::Variable && !before_variable) {
                let middle = text.ceil_char_boundary(span.start as usize + 1) as u32;
                tokens.push(Token { kind: sign, span: Span { end: middle, ..span } });
                tokens.push(Token { kind: sign, span: Span { start: middle, ..span } });
                end = End::Other;
                continue;
            } else if end == End::Variable {
                kind = postfix;
            }
        }

        end = match kind {
            Kind::Name | Kind::Arg => variable(1),
            Kind::Number | Kind::PostInc | Kind::PostDec => End::Operand,
            Kind::OpenBracket => {
                open.push(variable(2));
                End::Other
            }
            Kind::OpenParen => {
                let header = matches!(behind(1), Some(Kind::If | Kind::While | Kind::For))
                    || matches!(behind(2), Some(Kind::Func | Kind::Proc));
                open.push(if header { End::Statement } else { End::Operand });
                End::Other
            }
            Kind::CloseParen | Kind::CloseBracket => open.pop().unwrap_or(End::Operand),
            Kind::Newline | Kind::OpenBrace | Kind::CloseBrace => {
                open.clear();
                End::Statement
            }
            Kind::Semicolon | Kind::Else | Kind::Break | Kind::Continue => End::Statement,
            // No operator can follow a string.
            Kind::String => End::Statement,
            _ => End::Other,
        };
        tokens.push(Token { kind, span });
    }
}

fn starts_operand(kind: Kind) -> bool {
    matches!(kind, Kind::Number | Kind::Name | Kind::Arg | Kind::Read | Kind::OpenParen | Kind::Not)
}

/// Whether a name before this token is a whole statement.
fn ends_statement(next: Kind) -> bool {
    use Kind::*;
    matches!(next, Newline | Semicolon | OpenBrace | CloseBrace | Else)
        || matches!(next, If | While | For | Print | Return | Read | Name | Arg | Number)
}
