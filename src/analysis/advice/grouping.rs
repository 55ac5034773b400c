//! Adds parentheses to an expression that a fix inserts, where the operators beside it would
//! otherwise bind to only a part of it.

use super::line::LexedLine;
use crate::lang::compile::productions::{Precedence, precedence_of_prefix};
use crate::lang::compile::token::TokenKind;

const LOOSEST: Precedence = Precedence { level: u32::MAX, groups_right: false };

/// An expression, in parentheses if a neighbour would take an operand from it. If it has another mistake,
/// which hides how it groups, it is taken to be looser than any operator.
pub fn grouped(before: &str, text: &str, after: &str) -> String {
    let line = LexedLine::new(text);
    let loosest = if line.is_expression() { line.loosest_operator() } else { Some(LOOSEST) };
    let is_split = loosest.is_some_and(|own| {
        takes_from_left(&LexedLine::new(before), &line, own)
            || takes_from_right(&LexedLine::new(after), own)
    });
    if is_split { format!("({text})") } else { text.to_owned() }
}

/// Whether a token may be another language's operator, of which nothing is known.
fn is_foreign(line: &LexedLine, index: usize) -> bool {
    matches!(line.kind(index), TokenKind::Invalid(_)) && !matches!(line.word(index), "`" | "\\")
}

fn takes_from_left(before: &LexedLine, line: &LexedLine, own: Precedence) -> bool {
    let Some(last) = before.tokens.len().checked_sub(1) else { return false };
    let word = before.word(last);
    // `**` is two tokens.
    let first = last - usize::from(before.text.trim_end().ends_with("**"));
    let follows_operand =
        last > 0 && before.kind(last - 1).ends_operand() && !before.starts_statement(last);
    let prefix = precedence_of_prefix(word).filter(|_| !follows_operand);
    match prefix.or(before.operator(first).map(|(precedence, _)| precedence)) {
        // `a * b/c` is as good as `a * (b/c)`.
        Some(left) if left.level == own.level && prefix.is_none() && first == last => {
            !matches!(word, "*" | "+" | "and" | "or") || line.text.contains('%')
        }
        Some(left) => left.level <= own.level,
        None => is_foreign(before, last),
    }
}

fn takes_from_right(after: &LexedLine, own: Precedence) -> bool {
    match after.operator(0) {
        Some((right, _)) => {
            right.level < own.level || (right.level == own.level && right.groups_right)
        }
        None => is_foreign(after, 0) || after.kind(0) == TokenKind::Not,
    }
}
