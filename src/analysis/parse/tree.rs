//! Replays the parser's moves on a stack of its own, and so finds the shape of what was parsed.

use super::Event;
use crate::lang::compile::productions::Production;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::Span;
use std::ops::Range;

/// A node's position in [`Tree::nodes`].
pub type NodeId = usize;

/// A token or a rule that has stood on the parser's stack.
pub struct Node {
    pub symbol: &'static str,
    pub span: Span,
    pub token: Option<TokenKind>,
    pub production: Option<&'static Production>,
    pub parent: Option<NodeId>,
    /// The position of the event that made it.
    pub event: usize,
    children: Range<usize>,
    /// Where the last token that had been shifted then ends.
    read_to: u32,
}

#[derive(Default)]
pub struct Tree {
    /// In the order in which they were pushed.
    pub nodes: Vec<Node>,
    pub stack: Vec<NodeId>,
    /// The next token, and its name in the grammar.
    pub next: Option<(Token, &'static str)>,
    /// The children of all the nodes. Each node has a range of these.
    children: Vec<NodeId>,
    event_count: usize,
}

/// An expression with an operator between two operands.
#[derive(Clone, Copy)]
pub struct Binary {
    pub left: NodeId,
    pub operator: Token,
    pub right: NodeId,
    pub level: Option<u32>,
}

impl Tree {
    pub fn of(events: &[Event]) -> Self {
        let mut tree = Self::default();
        for &event in events {
            tree.apply(event);
        }
        tree
    }

    pub fn apply(&mut self, event: Event) {
        match event {
            Event::Read(token, name) => self.next = Some((token, name)),
            Event::Shift => {
                let (token, name) =
                    self.next.take().expect("only a token that has been read is shifted");
                let node = self.push(name, 0);
                node.span = token.span;
                node.read_to = token.span.end;
                node.token = Some(token.kind);
            }
            Event::Reduce(production) if production.accepts() => {}
            Event::Reduce(production) => {
                self.push(production.rule, production.symbols.len()).production = Some(production);
            }
            Event::Fail => {}
            Event::Recover(kept) => {
                self.push("!", self.stack.len().saturating_sub(kept));
            }
        }
        self.event_count += 1;
    }

    /// Pushes a node in the place of this many, which become its children.
    fn push(&mut self, symbol: &'static str, child_count: usize) -> &mut Node {
        let (id, first) = (self.nodes.len(), self.children.len());
        self.children.extend(self.stack.drain(self.stack.len().saturating_sub(child_count)..));
        for &child in &self.children[first..] {
            self.nodes[child].parent = Some(id);
        }
        let spans = self.children[first..].iter().map(|&child| self.nodes[child].span);
        let here = self.next.map_or(0, |(token, _)| token.span.start);
        let span = spans
            .filter(|span| span.start < span.end)
            .reduce(Span::to)
            .unwrap_or(Span { start: here, end: here });
        self.nodes.push(Node {
            symbol,
            span,
            token: None,
            production: None,
            parent: None,
            event: self.event_count,
            children: first..self.children.len(),
            read_to: self.nodes.last().map_or(0, |last| last.read_to),
        });
        self.stack.push(id);
        &mut self.nodes[id]
    }

    pub fn children(&self, id: NodeId) -> &[NodeId] {
        &self.children[self.nodes[id].children.clone()]
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id].span
    }

    pub fn token(&self, id: NodeId) -> Option<Token> {
        Some(Token { kind: self.nodes[id].token?, span: self.span(id) })
    }

    /// The innermost node that has just this text.
    pub fn with_span(&self, span: Span) -> Option<NodeId> {
        let first = self.nodes.partition_point(|node| node.read_to < span.end);
        let ending_here = self.nodes[first..].iter().take_while(|node| node.read_to == span.end);
        ending_here.into_iter().position(|node| node.span == span).map(|index| first + index)
    }

    /// The innermost node that has the same text, which may be a token.
    pub fn innermost(&self, mut id: NodeId) -> NodeId {
        while let [only] = *self.children(id) {
            id = only;
        }
        id
    }

    /// The first node above this one that has more text, or else the outermost.
    pub fn enclosing(&self, mut id: NodeId) -> NodeId {
        while let Some(parent) = self.nodes[id].parent {
            id = parent;
            if self.children(id).len() > 1 {
                break;
            }
        }
        id
    }

    /// The expression without any parentheses around it.
    pub fn without_parens(&self, mut id: NodeId) -> NodeId {
        loop {
            id = self.innermost(id);
            match *self.children(id) {
                [open, inside, _] if self.nodes[open].token == Some(TokenKind::OpenParen) => {
                    id = inside
                }
                _ => return id,
            }
        }
    }

    /// The parts of a binary expression or an assignment. The operator may end a rule of its own, as in
    /// `AndLeft`.
    pub fn binary(&self, id: NodeId) -> Option<Binary> {
        let id = self.innermost(id);
        let (left, operator, right) = match *self.children(id) {
            [left, operator, right] => (left, operator, right),
            [front, right] if let [left, operator] = *self.children(front) => {
                (left, operator, right)
            }
            _ => return None,
        };
        if self.token(left).is_some() {
            return None;
        }
        let level = self.nodes[id].production?.level;
        Some(Binary { left, operator: self.token(operator)?, right, level })
    }

    /// The operator and the operand of an expression such as `-x`.
    pub fn prefixed(&self, id: NodeId) -> Option<(Token, NodeId)> {
        let [operator, operand] = *self.children(self.innermost(id)) else { return None };
        Some((self.token(operator)?, operand))
    }
}
