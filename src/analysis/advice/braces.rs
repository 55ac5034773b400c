//! Finds a missing or extra brace by the indentation around it.

use super::line::LexedLine;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::compile::lexer::Lexer;
use crate::lang::compile::productions::HEADER_KEYWORDS;
use crate::lang::compile::token::{Token, TokenKind};
use crate::util::source::{Source, Span};
use std::sync::Arc;

pub enum BraceError {
    /// The block's indented lines end at `last`, and the token `next` is outside it.
    Unclosed { open: Span, last: Span, next: Option<Span> },
    /// The `}` is indented further than the line of the `{` that it closes.
    Early { open: Span, close: Span },
    /// The `}` lines up with a header such as `if (x)`, which ends at `header` and has no `{`.
    Unopened { header: Span, close: Span },
}

struct OpenBlock {
    open: Span,
    indent: usize,
    has_indented_line: bool,
}

fn margin(source: &Source, at: u32) -> &str {
    let line = source.slice(source.line_span(at));
    &line[..line.len() - line.trim_start().len()]
}

/// How far the line that holds a byte is indented, with a tab stop every 8 columns.
pub fn indent(source: &Source, at: u32) -> usize {
    let advance = |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 };
    margin(source, at).chars().fold(0, advance)
}

/// The tokens of each line that has any.
fn lines(source: &Source) -> impl Iterator<Item = Vec<Token>> {
    let text = source.text();
    let mut lexer = Lexer::default();
    let mut from = 0;
    let lex = move |line: &str| {
        let mut tokens = Vec::new();
        lexer.line(&text[..from + line.len()], from, |token| tokens.push(token));
        from += line.len();
        tokens.retain(|token| !matches!(token.kind, TokenKind::Newline | TokenKind::Comment));
        tokens
    };
    text.split_inclusive('\n').map(lex).filter(|tokens| !tokens.is_empty())
}

/// Whether a line is a header such as `if (x)` or `} else`, with nothing after it.
fn is_bare_header(source: &Source, first: Token, last: Token) -> bool {
    let starts_header =
        first.kind == TokenKind::CloseBrace || HEADER_KEYWORDS.contains(&source.slice(first.span));
    if !starts_header || !matches!(last.kind, TokenKind::CloseParen | TokenKind::Else) {
        return false;
    }
    let line = LexedLine::new(source.slice(first.span.to(last.span)));
    line.starts_statement(line.tokens.len())
}

/// The first place where the indentation and the braces disagree. If `is_unclosed`, this looks only
/// for a block that is left open, and otherwise only for one that is closed early.
pub fn find(source: &Source, is_unclosed: bool) -> Option<BraceError> {
    let mut blocks: Vec<OpenBlock> = Vec::new();
    // The last token of the line above.
    let mut previous: Option<Token> = None;
    // The indentation and the last token of each header that has no `{`.
    let mut bare_headers: Vec<(usize, Span)> = Vec::new();
    for tokens in lines(source) {
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let indent = indent(source, first.span.start);
        if let Some(block) = blocks.last_mut()
            && let Some(previous) = previous
            && !matches!(previous.kind, TokenKind::Continuation | TokenKind::Comma)
        {
            let open = block.open;
            let closes = first.kind == TokenKind::CloseBrace;
            let is_outside = if closes {
                indent < block.indent && block.has_indented_line
            } else {
                let starts_definition = matches!(first.kind, TokenKind::Func | TokenKind::Proc);
                let follows_one_line_block =
                    previous.span != open && open.end > source.line_span(previous.span.start).start;
                indent <= block.indent
                    && (block.has_indented_line || starts_definition || follows_one_line_block)
            };
            if is_unclosed && is_outside {
                return Some(BraceError::Unclosed {
                    open,
                    last: previous.span,
                    next: Some(first.span),
                });
            } else if !is_unclosed && closes && indent > block.indent {
                let header =
                    bare_headers.iter().rfind(|&&(header_indent, _)| header_indent == indent);
                return Some(match header {
                    Some(&(_, header)) => BraceError::Unopened { header, close: first.span },
                    None => BraceError::Early { open, close: first.span },
                });
            }
            block.has_indented_line |= indent > block.indent;
        }
        if is_bare_header(source, first, last) {
            bare_headers.push((indent, last.span));
        }
        for token in tokens {
            match token.kind {
                TokenKind::OpenBrace => {
                    blocks.push(OpenBlock { open: token.span, indent, has_indented_line: false })
                }
                TokenKind::CloseBrace => _ = blocks.pop(),
                _ => {}
            }
        }
        previous = Some(last);
    }
    if !is_unclosed {
        return None;
    }
    Some(BraceError::Unclosed { open: blocks.pop()?.open, last: previous?.span, next: None })
}

impl BraceError {
    /// The syntax error that reports this, with its fix.
    pub fn error(&self, source: &Arc<Source>) -> Error {
        let error = |message: &str, span, label| {
            Error::new(ErrorKind::Compile, format!("syntax error: {message}"))
                .label(source, span, label)
        };
        let after = |span: Span| Span { start: span.end, ..span };
        let error = match *self {
            BraceError::Unclosed { open, last, next } => {
                let error = error("`{` is never closed", open, "opened here");
                match next {
                    Some(next) => {
                        error.label(source, next, "by its indentation, this is outside it")
                    }
                    None => error.label(source, after(last), "the input ends here, without a `}`"),
                }
            }
            BraceError::Early { open, close } => error(
                "this `}` ends a block too early",
                close,
                "indented as if inside it",
            )
            .label(source, open, "it closes this"),
            BraceError::Unopened { header, close } => error(
                "a `{` is missing",
                after(header),
                "the body should open here",
            )
            .label(source, close, "by its indentation, this closes it"),
        };
        self.add_fix(source, error)
    }

    /// Adds the fix to an error.
    pub fn add_fix(&self, source: &Arc<Source>, error: Error) -> Error {
        let at = |byte| (source, Span { start: byte, end: byte });
        match *self {
            BraceError::Unclosed { open, last, .. }
                if source.line_span(open.start).end >= last.end =>
            {
                error.guess("close it", at(last.end), " }")
            }
            BraceError::Unclosed { open, last, .. } => {
                let brace = format!("\n{}}}", margin(source, open.start));
                error.guess("close it", at(source.line_span(last.end).end), brace)
            }
            BraceError::Early { close, .. } => {
                let help = format!("take out the `}}` of line {}", source.line_number(close.start));
                error.guess(help, (source, close), "")
            }
            BraceError::Unopened { header, .. } => error.guess("add it", at(header.end), " {"),
        }
    }
}
