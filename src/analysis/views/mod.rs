//! Views of the compiler's work, for people: tokens, the parser's moves and tree, listings and traces.

pub mod lines;
pub mod moves;
pub mod trace;
pub mod tree;

use crate::lang::code::listing::listing;
use crate::lang::code::{Routine, Symbols};
use crate::lang::compile::StatementBuffer;
use crate::util::source::Span;
use crate::util::text::{DrawingChars, escaped};
use serde_json::json;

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
    /// The tokens, the parser's moves and the code, for a program to draw: a line of JSON for each run
    /// of tokens and each statement. The time that it takes grows with the square of a statement's
    /// size.
    Json,
    /// Each move of the parser, with its stack and its next token.
    Parse,
}

/// A routine's header and its instructions.
pub fn routine(routine: &Routine, symbols: &Symbols, chars: DrawingChars) -> String {
    let header = escaped(&routine.header_text());
    format!("{header}:\n{}", listing(&routine.code, &routine.source, symbols, chars))
}

/// A row for each token: its line and column, its kind and its text.
pub fn tokens(buffer: &StatementBuffer) -> String {
    let source = &buffer.source;
    let mut table = String::new();
    let (mut column, mut counted_to) = (1, 0);
    for token in buffer.tokens() {
        // Columns are counted on from the last token, so that a long line takes linear time.
        let line_start = source.line_span(token.span.start).start;
        if counted_to < line_start {
            column = 1;
            counted_to = line_start;
        }
        column += source.slice(Span { start: counted_to, end: token.span.start }).chars().count();
        counted_to = token.span.start;
        let place = format!("{}:{column}", source.line_number(token.span.start));
        let text = escaped(&source.slice(token.span).replace('\n', "\\n"));
        table += &format!("{place:<7} {:<13} {text}\n", format!("{:?}", token.kind));
    }
    table
}

pub fn tokens_as_json(buffer: &StatementBuffer) -> String {
    let each = buffer.tokens().iter().map(
        |token| json!({"kind": format!("{:?}", token.kind), "span": buffer.source.offsets(token.span)}),
    );
    json!({"tokens": Vec::from_iter(each)}).to_string()
}

/// Lines up some rows of three cells.
fn in_columns(rows: &[[String; 3]]) -> String {
    let [first, second] =
        [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter()
        .map(|[a, b, c]| format!("{a:first$}  {b:second$}  {c}").trim_end().to_owned() + "\n")
        .collect()
}
