//! Draws the parse tree.

use crate::analysis::parse::{Event, NodeId, ParseRecord, Tree};
use crate::util::source::Source;
use crate::util::text::{DrawingChars, escaped, truncated};

/// Deeper rules are drawn at this depth, so that the drawing's size stays linear.
const DEEPEST: usize = 40;

/// One row for each rule that has an action: its name, the source that it covers, and what the action
/// did. After a syntax error, this is what had been reduced before it.
pub fn draw(record: &ParseRecord, source: &Source, chars: DrawingChars) -> String {
    let end = record.events.iter().position(|event| matches!(event, Event::Fail));
    let tree = Tree::of(&record.events[..end.unwrap_or(record.events.len())]);
    let mut rows = Vec::new();
    // The nodes still to draw, each with the lines that go before its own row and before its children's.
    let roots = with_actions(&tree, &tree.stack).into_iter().rev();
    let mut todo = Vec::from_iter(roots.map(|id| (id, String::new(), String::new())));
    while let Some((id, lead, indent)) = todo.pop() {
        let node = &tree.nodes[id];
        let text = truncated(source.slice(node.span).trim_end_matches(['\n', ';']), 36)
            .replace('\n', chars.newline);
        rows.push([
            lead + node.symbol,
            escaped(&text.replace('\t', " ")),
            record.notes(node.event).join(", "),
        ]);
        let is_deepest = indent.chars().count() >= 2 * DEEPEST;
        for (index, child) in with_actions(&tree, tree.children(id)).into_iter().rev().enumerate() {
            let (branch, below) =
                if index == 0 { (chars.last_branch, " ") } else { (chars.branch, chars.vertical) };
            let deeper = if is_deepest { indent.clone() } else { format!("{indent}{below} ") };
            todo.push((child, format!("{indent}{branch} "), deeper));
        }
    }
    super::in_columns(&rows)
}

/// Those of some nodes that have an action, with the others replaced by their children.
fn with_actions(tree: &Tree, nodes: &[NodeId]) -> Vec<NodeId> {
    let mut found = Vec::new();
    let mut todo = Vec::from_iter(nodes.iter().rev().copied());
    while let Some(id) = todo.pop() {
        if tree.nodes[id].production.is_some_and(|production| production.action_line.is_some()) {
            found.push(id);
        } else {
            todo.extend(tree.children(id).iter().rev());
        }
    }
    found
}
