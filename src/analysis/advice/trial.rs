//! Compiles a corrected line by itself, so that no fix is offered that would not work.

use super::line::Line;
use crate::lang::code::Symbols;
use crate::lang::compile::token::TokenKind;
use crate::lang::compile::{StatementBuffer, compile_definitions};
use crate::stdlib::builtin_named;

/// The byte at which the line goes wrong, if it does. It may leave blocks open, and if it
/// `is_nested` it may also close them, and do what a routine or a loop can.
pub fn first_fault(line: &Line, is_nested: bool) -> Option<usize> {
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
    if is_nested {
        let blocks = closed.max(usize::from(line.word(0) != "local"));
        before = format!("proc p() {{ {}", "while (1) if (1) { ".repeat(blocks));
        open += 1 + blocks - closed;
    }
    let (mut buffer, mut symbols) =
        (StatementBuffer::default(), Symbols::new(builtin_named, false));
    buffer.begin(&"".into());
    buffer.push_line(&format!("{before}{}", line.text), 1, 0);
    buffer.push_line(&"}".repeat(open), 2, 0);
    buffer.close(&symbols);

    let errors = compile_definitions(&mut buffer, &mut symbols, false).err()?;
    let at = errors.first().map_or(0, |error| error.span().start as usize);
    Some(at.saturating_sub(before.len()).min(line.text.len()))
}
