//! Finds where a line's missing quote most likely belongs.

use super::context::AdviceContext;
use super::line::LexedLine;
use super::trial;
use crate::lang::compile::token::{LexError, TokenKind};
use crate::stdlib::builtin_named;

/// Adds a quote to a line whose string never ends, so that the line compiles.
pub fn with_quote(line: &LexedLine, context: &AdviceContext) -> Option<String> {
    let last = line.tokens.len().checked_sub(1)?;
    if line.kind(last) != TokenKind::Invalid(LexError::MissingQuote) {
        return None;
    }
    // A closing quote is tried before each comma and at the statement's end, and an opening quote
    // before each token.
    let text = line.text[line.start(0)..line.end_before(last + 1)].trim_end();
    let commas = text.match_indices(',').map(|(at, _)| at);
    let ends = [text.trim_end_matches([' ', ')', ';', '}']).len(), text.len()];
    let starts = (1..last).map(|index| line.start(index) - line.start(0));
    let tried = commas
        .chain(ends)
        .chain(starts)
        .map(|at| LexedLine::new(&format!("{}\"{}", &text[..at], &text[at..])));
    let compiled = Vec::from_iter(tried.filter(|candidate| trial::compiles(candidate, context)));

    // The best candidate has the fewest unknown names, and then the most known ones.
    let score = |candidate: &LexedLine| {
        let names =
            (0..candidate.tokens.len()).filter(|&index| candidate.kind(index) == TokenKind::Name);
        let is_known = |&index: &usize| {
            let name = candidate.word(index);
            (context.is_defined)(name) || candidate.binds(name) || builtin_named(name).is_some()
        };
        let known = names.clone().filter(is_known).count();
        (names.count() - known, std::cmp::Reverse(known))
    };
    compiled.into_iter().min_by_key(score).map(|candidate| candidate.text)
}
