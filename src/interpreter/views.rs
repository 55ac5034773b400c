//! The stages of compilation, drawn for people.

use crate::code::listing::listing;
use crate::code::{Code, Source, Span, Symbols};
use crate::compile::{Chunk, Compiled};
use crate::text::{Lines, visible};

/// What [`Interpreter::inspect`](crate::Interpreter::inspect) shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// Nothing but compile-time errors.
    Errors,
    /// Each token with its place and text.
    Tokens,
    /// The grammar's rules as the parser reduced them.
    Tree,
    /// The instructions beside their source.
    Code,
}

/// The instructions of a definition, or else of the statement that is in `code`.
pub fn code(
    compiled: &Compiled,
    code: &Code,
    source: &Source,
    symbols: &Symbols,
    lines: Lines,
) -> String {
    match compiled {
        Compiled::Routine(routine) => {
            let header = visible(source.slice(routine.header));
            format!("{header}:\n{}", listing(&routine.code, source, symbols, lines))
        }
        _ => listing(code, source, symbols, lines),
    }
}

pub fn tokens(chunk: &Chunk) -> String {
    let source = &chunk.source;
    let (mut table, mut column, mut counted_to) = (String::new(), 1, 0);
    for token in &chunk.tokens {
        // Counting on from the last token keeps a long line linear.
        let line_start = source.line_span(token.span.start).start;
        if counted_to < line_start {
            (column, counted_to) = (1, line_start);
        }
        column += source.slice(Span { start: counted_to, end: token.span.start }).chars().count();
        counted_to = token.span.start;
        let place = format!("{}:{column}", source.line_number(token.span.start));
        let text = visible(&source.slice(token.span).replace('\n', "\\n"));
        table += &format!("{place:<7} {:<13} {text}\n", format!("{:?}", token.kind));
    }
    table
}
