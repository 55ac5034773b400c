//! What a lint looks at: a statement or definition that has just been compiled, and its tokens.

use crate::analysis::parse::Tree;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::parser::Fact;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::{Source, Span};
use std::sync::Arc;

pub struct LintContext<'a> {
    pub code: &'a Code,
    /// Set if the code is a routine's body.
    pub routine: Option<&'a Routine>,
    pub source: &'a Arc<Source>,
    pub tokens: &'a [Token],
    /// How the parser has grouped the tokens.
    pub tree: &'a Tree,
    /// What the emitter has found the parts to do, in the order in which they were reduced.
    pub facts: &'a [(Fact, Span)],
    pub symbols: &'a Symbols,
}

impl LintContext<'_> {
    /// The index of the first token at or after a byte.
    pub fn index_at(&self, byte: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < byte)
    }

    /// The kind of the token at an index. Any index outside the statement, even one that has
    /// wrapped below 0, gives a newline.
    pub fn kind(&self, index: usize) -> TokenKind {
        self.tokens.get(index).map_or(TokenKind::Newline, |token| token.kind)
    }

    pub fn kind_before(&self, index: usize) -> TokenKind {
        self.kind(index.wrapping_sub(1))
    }

    pub fn span(&self, index: usize) -> Span {
        self.tokens[index].span
    }

    pub fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| self.source.slice(token.span))
    }

    /// Whether there is no space between a token and the next.
    pub fn touches_next(&self, index: usize) -> bool {
        self.tokens.get(index + 1).is_some_and(|next| self.span(index).end == next.span.start)
    }

    pub fn warning(
        &self,
        message: impl Into<String>,
        span: Span,
        label: impl Into<String>,
    ) -> Error {
        super::warning(message, (self.source, span), label)
    }
}
