//! Compiles a corrected line by itself, so that no fix is offered that would not work.

use super::context::Context;
use super::line::Line;
use crate::lang::code::Symbols;
use crate::lang::compile::token::TokenKind;
use crate::lang::compile::{StatementBuffer, compile_definitions};
use crate::stdlib::builtin_named;

/// What a compilation takes from the budget for each token.
const WORK_PER_TOKEN: usize = 30;
/// The fixed cost of a compilation, as a number of tokens.
const EXTRA_TOKENS: usize = 30;

pub fn compiles(line: &Line, context: &Context) -> bool {
    first_error(line, context).is_none()
}

/// The byte at which the line goes wrong, if it does. It may leave blocks open, and if it is nested
/// it may also close them, and do what a routine or a loop can.
pub fn first_error(line: &Line, context: &Context) -> Option<usize> {
    if !context.budget.spend(WORK_PER_TOKEN * (line.tokens.len() + EXTRA_TOKENS)) {
        return Some(0);
    }
    let (mut open, mut closed) = (0, 0);
    for token in &line.tokens {
        match token.kind {
            TokenKind::OpenBrace => open += 1,
            TokenKind::CloseBrace if open == 0 => closed += 1,
            TokenKind::CloseBrace => open -= 1,
            _ => {}
        }
    }
    let mut before = String::new();
    if context.is_nested {
        let blocks = closed.max(usize::from(line.word(0) != "local"));
        before = format!("proc p() {{ {}", "while (1) if (1) { ".repeat(blocks));
        open += 1 + blocks - closed;
    }
    let mut symbols = Symbols::new(builtin_named, false);
    let body = if line.text.trim_end().ends_with('\\') { "{}" } else { "" };
    let text = format!("{before}{}\n{body}{}", line.text, "}".repeat(open));
    let mut buffer = StatementBuffer::of("", &text, &symbols);

    let errors = compile_definitions(&mut buffer, &mut symbols, false).err()?;
    let at = errors.first().map_or(0, |error| error.span().start as usize);
    Some(at.saturating_sub(before.len()).min(line.text.len()))
}
