//! A record of the parser's reductions, for people to look at. Compilation never reads it.

use super::snapshots::Snapshots;
use crate::lang::code::listing::{describe, word};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::assembler::{Assembler, Fragment};
use crate::util::source::{Source, Span};
use crate::util::text::{DrawingChars, escaped, truncated};
use std::cell::Cell;
use std::fmt::Write;
use std::rc::Rc;

/// Deeper rules are drawn at this depth, so that the drawing's size stays linear.
const DEEPEST: usize = 40;

#[derive(Default)]
pub struct Tree {
    /// In the order of their reduction.
    pub nodes: Vec<Node>,
    /// If it is wanted, it gets a frame for each node.
    pub snapshots: Option<Snapshots>,
    /// The line of the grammar whose action is running.
    pub line: u32,
    /// The nodes that no rule has claimed yet, as on the parser's own stack.
    roots: Vec<usize>,
    /// What the action that is running has done so far.
    log: Vec<String>,
    /// Where the last token that the parser has shifted starts. The parser's caller keeps this up.
    pub shifted: Rc<Cell<u32>>,
}

pub struct Node {
    pub rule: &'static str,
    pub line: u32,
    pub span: Span,
    pub log: Vec<String>,
    children: Vec<usize>,
}

impl Tree {
    pub fn with_snapshots() -> Self {
        Self { snapshots: Some(Snapshots::default()), ..Self::default() }
    }

    pub fn appended(&mut self, item: Fragment, code: &Code, symbols: &Symbols) {
        let words = match item {
            Fragment::Label(label) => return self.record(format!("{label} is {}", code.end().0)),
            Fragment::Inst(jump, _) if let Some(label) = Assembler::label_of(jump) => {
                format!("{} {label}", word(jump))
            }
            Fragment::Inst(inst, _) => describe(inst, code, symbols),
        };
        let (name, operand) = words.split_once(' ').unwrap_or((&words, ""));
        self.record(
            format!("{}: {name} {}", code.end().0, operand.trim_start()).trim_end().to_owned(),
        );
    }

    pub fn record(&mut self, entry: String) {
        self.log.push(entry);
    }

    /// A span for a rule that covers no text.
    pub fn nowhere(&self) -> Span {
        Span { start: self.shifted.get(), end: self.shifted.get() }
    }

    /// Ends an action. The rule's children are the unclaimed nodes that start inside it.
    pub fn reduced(
        &mut self,
        rule: &'static str,
        span: Span,
        assembler: &Assembler,
        symbols: &Symbols,
    ) {
        self.snapshots.iter_mut().for_each(|snapshots| snapshots.take_snapshot(assembler, symbols));
        let outside = self.roots.iter().rposition(|&node| self.nodes[node].span.start < span.start);
        let first =
            if span.start == span.end { self.roots.len() } else { outside.map_or(0, |at| at + 1) };
        let children = self.roots.split_off(first);
        self.roots.push(self.nodes.len());
        self.nodes.push(Node {
            rule,
            line: self.line,
            span,
            log: std::mem::take(&mut self.log),
            children,
        });
    }

    /// One row for each rule: its name, the source that it covers, and what its action did.
    pub fn draw(&self, source: &Source, lines: DrawingChars) -> String {
        let mut rows = Vec::new();
        // Each node with what stands before its own row, and before its children's.
        let mut todo: Vec<_> =
            self.roots.iter().rev().map(|&node| (node, String::new(), String::new())).collect();
        while let Some((node, lead, indent)) = todo.pop() {
            let node = &self.nodes[node];
            let text = truncated(source.slice(node.span), 36).replace('\n', lines.newline);
            rows.push((lead + node.rule, escaped(&text.replace('\t', " ")), node.log.join(", ")));
            let is_deepest = indent.chars().count() >= 2 * DEEPEST;
            for (index, &child) in node.children.iter().rev().enumerate() {
                let (branch, below) = if index == 0 {
                    (lines.last_branch, " ")
                } else {
                    (lines.branch, lines.vertical)
                };
                let deeper = if is_deepest { indent.clone() } else { format!("{indent}{below} ") };
                todo.push((child, format!("{indent}{branch} "), deeper));
            }
        }

        let rules = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
        let texts = rows.iter().map(|row| row.1.chars().count()).max().unwrap_or(0);
        let mut drawing = String::new();
        for (rule, text, log) in rows {
            let _ =
                writeln!(drawing, "{}", format!("{rule:rules$}  {text:texts$}  {log}").trim_end());
        }
        drawing
    }
}
