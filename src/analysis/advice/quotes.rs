//! Finds where a line's missing quote most likely belongs.

use super::context::Context;
use super::line::Line;
use super::trial;
use crate::lang::compile::token::{LexError, TokenKind};
use crate::stdlib::builtin_named;

/// The line with one more quote, if it has a string that never ends, and then compiles.
pub fn with_quote(line: &Line, context: &Context) -> Option<String> {
    let last = line.tokens.len().checked_sub(1)?;
    if line.kind(last) != TokenKind::Invalid(LexError::MissingQuote) {
        return None;
    }
    // A string ends before a comma or at the end of its statement. It starts at a backslash or a word.
    let text = line.text[line.start(0)..line.end_before(last + 1)].trim_end();
    let commas = text.match_indices(',').map(|(at, _)| at);
    let ends = [text.trim_end_matches([' ', ')', ';', '}']).len(), text.len()];
    let starts = (1..last).map(|index| line.start(index) - line.start(0));
    let tried = commas
        .chain(ends)
        .chain(starts)
        .map(|at| Line::new(&format!("{}\"{}", &text[..at], &text[at..])));
    let compiled = Vec::from_iter(tried.filter(|new| trial::compiles(new, context)));

    // The best candidate has the fewest unknown names, and then the most known ones.
    let score = |new: &Line| {
        let names = (0..new.tokens.len()).filter(|&index| new.kind(index) == TokenKind::Name);
        let is_known = |&index: &usize| {
            let name = new.word(index);
            (context.is_defined)(name) || new.binds(name) || builtin_named(name).is_some()
        };
        let known = names.clone().filter(is_known).count();
        (names.count() - known, std::cmp::Reverse(known))
    };
    compiled.into_iter().min_by_key(score).map(|new| new.text)
}
