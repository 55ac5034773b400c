//! Runs logos over a line at a time, so that no line is lexed twice. The patterns are in `token.rs`.

use super::token::{LexError, Token, TokenKind, next_token};
use crate::util::source::Span;
use logos::Logos;

#[derive(Default)]
pub struct Lexer {
    /// A string or C comment that the last line left open.
    open: Option<Token>,
}

impl Lexer {
    /// Hands over the tokens of `text[from..]`, which is one line with its newline.
    pub fn line(&mut self, text: &str, from: usize, mut take: impl FnMut(Token)) {
        let mut lexer = TokenKind::lexer(text);
        let mut resumed = self.open.take().map(|open| resume(open, text, from));
        lexer.bump(resumed.map_or(from, |token| token.span.end as usize));
        while let Some(token) = resumed.take().or_else(|| next_token(&mut lexer)) {
            // A string or comment that has taken the line's newline goes on in the next line.
            if token.span.end as usize == text.len() && matches!(token.kind, TokenKind::Invalid(_))
            {
                self.open = Some(token);
            } else {
                take(token);
            }
        }
    }

    /// The token that is still open, if the text ends here.
    pub fn unfinished(&self) -> Option<Token> {
        self.open
    }
}

/// The tokens of a text whose lines end in `\n`, without those that the parser does not see.
pub fn lex(text: &str) -> Vec<Token> {
    let mut tokens = lex_with_comments(text);
    tokens.retain(|token| !token.kind.is_space());
    tokens
}

pub fn lex_with_comments(text: &str) -> Vec<Token> {
    let (mut lexer, mut tokens, mut from) = (Lexer::default(), Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        lexer.line(&text[..from + line.len()], from, |token| tokens.push(token));
        from += line.len();
    }
    tokens.extend(lexer.unfinished());
    tokens
}

/// Extends an open token into the line `text[from..]`, by lexing that line as if it opened the token.
fn resume(open: Token, text: &str, from: usize) -> Token {
    let opener = if open.kind == TokenKind::Invalid(LexError::Comment) { "/*" } else { "\"" };
    let line = [opener, &text[from..]].concat();
    let rest = next_token(&mut TokenKind::lexer(&line)).expect("the opener is a token");
    let end = from + rest.span.end as usize - opener.len();
    Token { kind: rest.kind, span: Span::new(open.span.start as usize..end) }
}

/// The text that a string token stands for, without its quotes and with its escapes replaced.
pub fn string_value(text: &str, string: Span) -> String {
    unescaped(text, string).map(|(c, _)| c).collect()
}

/// The characters of a string token, each with the place where it is written.
pub fn unescaped(text: &str, string: Span) -> impl Iterator<Item = (char, Span)> {
    let start = string.start as usize + 1;
    let mut chars = text[start..string.end as usize - 1].char_indices();
    std::iter::from_fn(move || {
        let (at, c) = chars.next()?;
        let c = match c {
            '\\' => match chars.next()?.1 {
                'b' => '\x08',
                'f' => '\x0c',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => other,
            },
            _ => c,
        };
        Some((c, Span::new(start + at..start + chars.offset())))
    })
}
