//! The parse tree, rebuilt from the parser's reductions for people to look at. Compilation never
//! reads it.

use crate::analysis::parse::snapshots::Snapshots;
use crate::lang::code::listing::{describe, mnemonic};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::Observer;
use crate::lang::compile::assembler::{Assembler, Fragment};
use crate::util::source::{Source, Span};
use crate::util::text::{DrawingChars, escaped, truncated};
use std::fmt::Write;

/// Deeper rules are drawn at this depth, so that the drawing's size stays linear.
const DEEPEST: usize = 40;

#[derive(Default)]
pub struct Tree {
    /// In the order of their reduction.
    pub nodes: Vec<Node>,
    /// If they are wanted, a snapshot of the code for each node.
    pub snapshots: Option<Snapshots>,
    /// The line of the grammar whose action is running.
    line: u32,
    /// The nodes that have no parent yet, as on the parser's own stack.
    roots: Vec<usize>,
    /// What the action that is running has done so far.
    log: Vec<String>,
}

pub struct Node {
    pub rule: &'static str,
    pub line: u32,
    pub span: Span,
    pub log: Vec<String>,
    children: Vec<usize>,
}

impl Observer for Tree {
    fn begin_action(&mut self, line: u32) {
        self.line = line;
    }

    fn emitted(&mut self, fragment: Fragment, code: &Code, symbols: &Symbols) {
        let address = code.end().0;
        let text = match fragment {
            Fragment::Label(label) => return self.logged(format!("{label} is {address}")),
            Fragment::Inst(jump, _) if let Some(label) = Assembler::label_of(jump) => {
                format!("{} {label}", mnemonic(jump))
            }
            Fragment::Inst(inst, _) => describe(inst, code, symbols),
        };
        let (name, operand) = text.split_once(' ').unwrap_or((&text, ""));
        self.logged(format!("{address}: {name} {}", operand.trim_start()).trim_end().to_owned());
    }

    fn logged(&mut self, entry: String) {
        self.log.push(entry);
    }

    /// The new node's children are the nodes without a parent that start inside its span.
    fn reduced(
        &mut self,
        rule: &'static str,
        span: Span,
        assembler: &Assembler,
        symbols: &Symbols,
    ) {
        if let Some(snapshots) = &mut self.snapshots {
            snapshots.take_snapshot(assembler, symbols);
        }
        let is_inside =
            |&&node: &&usize| span.start < span.end && self.nodes[node].span.start >= span.start;
        let child_count = self.roots.iter().rev().take_while(is_inside).count();
        let children = self.roots.split_off(self.roots.len() - child_count);
        self.roots.push(self.nodes.len());
        self.nodes.push(Node {
            rule,
            line: self.line,
            span,
            log: std::mem::take(&mut self.log),
            children,
        });
    }
}

impl Tree {
    pub fn with_snapshots() -> Self {
        Self { snapshots: Some(Snapshots::default()), ..Self::default() }
    }

    /// One row for each rule: its name, the source that it covers, and what its action did.
    pub fn draw(&self, source: &Source, chars: DrawingChars) -> String {
        let mut rows = Vec::new();
        // The nodes still to draw, each with the lines that go before its own row and before its
        // children's.
        let mut todo: Vec<_> =
            self.roots.iter().rev().map(|&node| (node, String::new(), String::new())).collect();
        while let Some((node, lead, indent)) = todo.pop() {
            let node = &self.nodes[node];
            let text = truncated(source.slice(node.span), 36).replace('\n', chars.newline);
            rows.push((lead + node.rule, escaped(&text.replace('\t', " ")), node.log.join(", ")));
            let is_deepest = indent.chars().count() >= 2 * DEEPEST;
            for (index, &child) in node.children.iter().rev().enumerate() {
                let (branch, below) = if index == 0 {
                    (chars.last_branch, " ")
                } else {
                    (chars.branch, chars.vertical)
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
