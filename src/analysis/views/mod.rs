//! Views of the compiler's work, for people: tokens, the parse tree, listings and traces.

pub mod trace;
pub mod tree;

use crate::lang::code::listing::listing;
use crate::lang::code::{Routine, Symbols};
use crate::lang::compile::StatementBuffer;
use crate::util::source::{Source, Span};
use crate::util::text::{DrawingChars, escaped};
use serde_json::json;
use tree::Tree;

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
    /// The tokens, the reductions and the code, for a program to draw: a line of JSON for each run
    /// of tokens and each statement. The time that it takes grows with the square of a statement's
    /// size.
    Json,
}

/// A routine's header and its instructions.
pub fn routine(routine: &Routine, symbols: &Symbols, chars: DrawingChars) -> String {
    let header = escaped(routine.source.slice(routine.header));
    format!("{header}:\n{}", listing(&routine.code, &routine.source, symbols, chars))
}

/// A row for each token: its line and column, its kind and its text.
pub fn tokens(buffer: &StatementBuffer) -> String {
    let source = &buffer.source;
    let (mut table, mut column, mut counted_to) = (String::new(), 1, 0);
    for token in &buffer.tokens {
        // Columns are counted on from the last token, so that a long line takes linear time.
        let line_start = source.line_span(token.span.start).start;
        if counted_to < line_start {
            (column, counted_to) = (1, line_start);
        }
        column += source.slice(Span { start: counted_to, end: token.span.start }).chars().count();
        counted_to = token.span.start;
        let place = format!("{}:{column}", source.line_number(token.span.start));
        let text = escaped(&source.slice(token.span).replace('\n', "\\n"));
        table += &format!("{place:<7} {:<13} {text}\n", format!("{:?}", token.kind));
    }
    table
}

pub fn tokens_as_json(StatementBuffer { tokens, source, .. }: &StatementBuffer) -> String {
    let each = tokens.iter().map(
        |token| json!({"kind": format!("{:?}", token.kind), "span": source.offsets(token.span)}),
    );
    json!({"tokens": Vec::from_iter(each)}).to_string()
}

/// Each reduction, with what its action did to the code.
pub fn reductions_as_json(tree: &Tree, source: &Source) -> String {
    let list = tree.snapshots.iter().flat_map(|snapshots| &snapshots.list);
    let each = tree.nodes.iter().zip(list).map(|(node, snapshot)| {
        let changes = snapshot.changes.iter().map(|change| {
        json!({"address": change.address.0, "text": change.text, "span": source.offsets(change.span), "patch": change.is_patch})
        });
        json!({
            "rule": node.rule,
            "line": node.line,
            "span": source.offsets(node.span),
            "deeds": node.log,
            "length": snapshot.length.0,
            "changes": Vec::from_iter(changes),
        })
    });
    json!({"reductions": Vec::from_iter(each)}).to_string()
}
