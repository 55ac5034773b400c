//! Shows each move of the parser, as yacc's `yydebug` does: as text, or as JSON for a program to draw.

use crate::analysis::parse::{Event, ParseRecord, Tree};
use crate::lang::compile::productions::Production;
use crate::lang::compile::token::Token;
use crate::util::source::{Source, Span};
use crate::util::text::{escaped, truncated};
use serde_json::json;

/// Only this many symbols from the top of the stack are shown, so that the size stays linear.
const STACK_SHOWN: usize = 12;

struct Move {
    /// The stack and the next token before the move.
    stack: String,
    next: Option<(Token, &'static str)>,
    kind: &'static str,
    /// What follows its kind: a production, or what was expected.
    detail: String,
    /// What a reduction's action emitted.
    emitted: Vec<String>,
    /// Whether it is a syntax error, or a reduction whose action found an error.
    has_failed: bool,
    /// The text that it is about.
    span: Span,
    production: Option<&'static Production>,
    /// The position of the move that pops what this one has pushed.
    popped_by: Option<usize>,
}

fn moves(record: &ParseRecord) -> Vec<Move> {
    let mut tree = Tree::default();
    let mut moves: Vec<Move> = Vec::new();
    // For each node of the tree, the position of the move that pushed it.
    let mut move_of_node: Vec<usize> = Vec::new();
    for (position, &event) in record.events.iter().enumerate() {
        let (stack, next, depth) = (stack_text(&tree), tree.next, tree.stack.len());
        tree.apply(event);
        let notes = record.notes(position);
        let (kind, detail, production) = match event {
            // A token that is still waiting when the next is read has been dropped by a recovery.
            Event::Read(..) if next.is_some() => ("drop", String::new(), None),
            Event::Read(..) => continue,
            Event::Shift => ("shift", String::new(), None),
            Event::Reduce(production) if production.accepts() => ("accept", String::new(), None),
            Event::Reduce(production @ Production { rule, symbols, .. }) => {
                let symbols =
                    if symbols.is_empty() { "(nothing)".to_owned() } else { symbols.join(" ") };
                ("reduce", format!("{rule} = {symbols}"), Some(production))
            }
            Event::Fail => ("error", format!("expected one of {}", notes.join(" ")), None),
            Event::Recover(kept) => {
                ("recover", format!("pop {}, and push !", depth.saturating_sub(kept)), None)
            }
        };
        let about_token = next.map(|(token, _)| token.span).filter(|_| production.is_none());
        let span = about_token.or(tree.stack.last().map(|&top| tree.span(top))).unwrap_or_default();
        let emitted =
            notes.into_iter().filter(|_| production.is_some()).map(String::from).collect();
        if tree.nodes.len() > move_of_node.len() {
            for &child in tree.children(move_of_node.len()) {
                moves[move_of_node[child]].popped_by = Some(moves.len());
            }
            move_of_node.push(moves.len());
        }
        moves.push(Move {
            stack,
            next,
            kind,
            detail,
            emitted,
            has_failed: matches!(event, Event::Fail)
                || record.refusals.binary_search(&position).is_ok(),
            span,
            production,
            popped_by: None,
        });
    }
    moves
}

fn stack_text(tree: &Tree) -> String {
    let hidden = tree.stack.len().saturating_sub(STACK_SHOWN);
    let symbols = tree.stack[hidden..].iter().map(|&id| tree.nodes[id].symbol);
    let text = Vec::from_iter(symbols).join(" ");
    if hidden > 0 { format!("... {text}") } else { text }
}

/// A token's name in the grammar, and its text if the name does not give that.
fn token_text(next: Option<(Token, &str)>, source: &Source) -> String {
    match next {
        None => "(end)".to_owned(),
        Some((Token { span, .. }, name)) if !name.starts_with('"') => {
            format!("{name} {}", escaped(&truncated(source.slice(span), 12)))
        }
        Some((_, name)) => name.to_owned(),
    }
}

pub fn as_text(record: &ParseRecord, source: &Source) -> String {
    let mut rows = vec![["stack", "next", "move"].map(String::from)];
    for Move { stack, next, kind, detail, emitted, .. } in moves(record) {
        let mut text = format!("{kind} {detail}");
        if !emitted.is_empty() {
            text += &format!("  {{ {} }}", escaped(&emitted.join(", ")));
        }
        rows.push([stack, token_text(next, source), text]);
    }
    super::in_columns(&rows)
}

/// The moves. If the statement has compiled, also what each reduction's action did to the code.
pub fn as_json(record: &ParseRecord, source: &Source, has_compiled: bool) -> String {
    let mut snapshots = record.snapshots.list.iter();
    let mut reductions = Vec::new();
    let mut listed = Vec::new();
    for Move { stack, next, kind, detail, emitted, has_failed, span, production, popped_by } in
        moves(record)
    {
        let action = production.filter(|production| production.action_line.is_some());
        let snapshot =
            action.and_then(|action| Some((action, snapshots.next()?))).filter(|_| has_compiled);
        listed.push(json!({
            "kind": kind,
            "detail": detail,
            "deeds": emitted,
            "failed": has_failed,
            "stack": stack,
            "next": token_text(next, source),
            "span": source.offsets(span),
            "line": production.and_then(|production| production.line),
            "popped_by": popped_by,
            "reduction": snapshot.map(|_| reductions.len()),
        }));
        if let Some((action, snapshot)) = snapshot {
            let changes = snapshot.changes.iter().map(|change| {
                json!({"address": change.address.0, "text": change.text, "span": source.offsets(change.span), "patch": change.is_patch})
            });
            reductions.push(json!({
                "rule": action.rule,
                "line": action.action_line,
                "span": source.offsets(span),
                "deeds": emitted,
                "length": snapshot.length.0,
                "changes": Vec::from_iter(changes),
            }));
        }
    }
    json!({"moves": listed, "reductions": reductions, "compiled": has_compiled}).to_string()
}
