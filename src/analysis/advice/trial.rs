//! Compiles a corrected line in its statement, so that no fix is offered that would not work.

use super::context::AdviceContext;
use super::line::LexedLine;
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer, compile};
use crate::stdlib::builtin_named;

/// What a compilation takes from the budget for each byte, and for a start.
const WORK_PER_BYTE: usize = 3;
const WORK_TO_START: usize = 100;

pub fn compiles(line: &LexedLine, context: &AdviceContext) -> bool {
    first_error(line, context).is_none()
}

/// The byte at which the line goes wrong, if it does. It may leave blocks open.
pub fn first_error(line: &LexedLine, context: &AdviceContext) -> Option<usize> {
    let AdviceContext { before, after, .. } = context;
    let body = if line.text.ends_with('\\') { "\n{}" } else { "" };
    let text = format!("{before}{}{body}{after}", line.text);
    if !context.budget.spend(WORK_PER_BYTE * text.len() + WORK_TO_START) {
        return Some(0);
    }
    let mut symbols = Symbols::new(builtin_named, false);
    let open_braces = StatementBuffer::of("", &text, &symbols).splitter.open_braces();
    let mut buffer = StatementBuffer::of("", &(text + &"\n}".repeat(open_braces)), &symbols);
    while buffer.has_statement() {
        let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
        let errors =
            compile(&statement, &mut symbols, &mut Code::default(), CompileOptions::default())
                .err();
        let mut places = errors.iter().flatten().map(|error| error.span().start as usize);
        if let Some(at) =
            places.find_map(|at| at.checked_sub(before.len()).filter(|&at| at <= line.text.len()))
        {
            return Some(at);
        }
    }
    None
}
