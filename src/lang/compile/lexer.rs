//! Text to tokens, a line at a time, so that no line is lexed twice.

use super::token::{LexError, Token, TokenKind};
use crate::util::numeral;
use crate::util::source::Span;
use crate::util::text::is_hidden;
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
        lexer.bump(from);
        loop {
            let (kind, start) = match self.open.take() {
                Some(open) => (open.kind, open.span.start as usize),
                None => match lexer.next() {
                    Some(kind) => (
                        kind.unwrap_or(TokenKind::Invalid(LexError::Character)),
                        lexer.span().start,
                    ),
                    None => return,
                },
            };
            let so_far = &text[start..lexer.span().end];
            let first_on_line = || start < from || text[from..start].trim_end().is_empty();
            let (kind, more) = finish(kind, so_far, lexer.remainder(), first_on_line);
            lexer.bump(more);
            let token = Token { kind, span: Span::new(start..lexer.span().end) };
            if more > 0 && lexer.remainder().is_empty() {
                self.open = Some(token);
                return;
            }
            take(token);
        }
    }

    /// The token that is still open, if the text ends here.
    pub fn unfinished(&self) -> Option<Token> {
        self.open
    }
}

/// Whether a program could give this name to a variable or a routine, were it not reserved.
pub fn is_name(text: &str) -> bool {
    last_token(text) == Some(Token { kind: TokenKind::Name, span: Span::new(0..text.len()) })
}

/// The token that some text ends in.
pub fn last_token(text: &str) -> Option<Token> {
    let mut last = None;
    Lexer::default().line(&format!("{text}\n"), 0, |token| {
        last = Some(token).filter(|token| token.span.end as usize <= text.len()).or(last);
    });
    last
}

/// Completes what logos began: the token's final kind, and how many bytes of `rest` it takes.
/// A token that takes all of `rest`, newline included, goes on in the next line.
fn finish(
    kind: TokenKind,
    so_far: &str,
    rest: &str,
    first_on_line: impl Fn() -> bool,
) -> (TokenKind, usize) {
    let line = rest.len().saturating_sub(1);
    let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(line);
    match kind {
        TokenKind::String => string(rest),
        TokenKind::Comment => (kind, line),
        TokenKind::Number if has_newer_spelling(so_far, rest) => {
            let more = rest_of_number(so_far, rest);
            let is_number = numeral::literal(&[so_far, &rest[..more]].concat()).is_some();
            (if is_number { kind } else { TokenKind::Invalid(LexError::Number) }, more)
        }
        TokenKind::Number if is_malformed(so_far, rest) => {
            (TokenKind::Invalid(LexError::Number), run(|c| c == '.' || c.is_ascii_alphanumeric()))
        }
        TokenKind::Invalid(LexError::Comment) if so_far == "//" => (kind, line),
        TokenKind::Invalid(LexError::Comment) => match rest.find("*/") {
            Some(at) => (kind, at + 2),
            None => (kind, if first_on_line() { rest.len() } else { line }),
        },
        TokenKind::Invalid(LexError::Quote) => {
            let close = rest.char_indices().find(|(_, c)| "'‘’“”".contains(*c));
            (kind, close.map_or(0, |(at, c)| at + c.len_utf8()))
        }
        TokenKind::Invalid(_) if so_far.starts_with(starts_name) => {
            (TokenKind::Name, run(continues_name))
        }
        _ if rest.starts_with(|c: char| !c.is_ascii() && continues_name(c))
            && so_far.starts_with(starts_name) =>
        {
            (TokenKind::Name, run(continues_name))
        }
        _ => (kind, 0),
    }
}

fn string(rest: &str) -> (TokenKind, usize) {
    let mut bytes = rest.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return (TokenKind::String, at + 1),
            b'\n' => return (TokenKind::Invalid(LexError::MissingQuote), at),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    (TokenKind::String, rest.len())
}

/// `1_000`, `0b1` and `0o7`, which the older hocs read as a number and a name.
fn has_newer_spelling(number: &str, rest: &str) -> bool {
    match rest.as_bytes() {
        [b'_', next, ..] => {
            next.is_ascii_digit() || (is_hexadecimal(number) && next.is_ascii_hexdigit())
        }
        [b'b' | b'B' | b'o' | b'O', b'0'..=b'9', ..] => number == "0",
        _ => false,
    }
}

fn is_hexadecimal(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', b'x' | b'X', ..])
}

fn rest_of_number(number: &str, rest: &str) -> usize {
    let is_exponents_sign = |at: usize, c: char| {
        "+-−".contains(c)
            && !is_hexadecimal(number)
            && rest[..at].ends_with(['e', 'E'])
            && rest[at + c.len_utf8()..].starts_with(|c: char| c.is_ascii_digit())
    };
    let end = rest
        .char_indices()
        .find(|&(at, c)| !continues_name(c) && c != '.' && !is_exponents_sign(at, c));
    end.map_or(rest.len(), |(at, _)| at)
}

/// Where the name starts, if the older hocs read this text as a number and then a name.
pub fn name_in_number(text: &str) -> Option<usize> {
    let mut lexer = TokenKind::lexer(text);
    lexer.next();
    (has_newer_spelling(lexer.slice(), lexer.remainder()) && is_name(lexer.remainder()))
        .then(|| lexer.span().end)
}

/// `1.2.3`, `1e` and `0x`, but not `2exp`, which lacks only a `*`.
fn is_malformed(number: &str, rest: &str) -> bool {
    let alone = || !rest[1..].starts_with(continues_name);
    match rest.as_bytes().first() {
        Some(b'.') => true,
        Some(b'e' | b'E') => alone(),
        Some(b'x' | b'X') => number == "0",
        _ => false,
    }
}

/// Unicode counts these as parts of words, but they look like operators and quotes.
fn is_look_alike(c: char) -> bool {
    matches!(c, '·' | '\u{387}' | '・' | 'ǀ'..='ǃ' | 'ʹ' | 'ʺ' | 'ˆ'..='ˑ') || is_hidden(c)
}

pub fn starts_name(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && !is_look_alike(c))
}

pub fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) && !is_look_alike(c)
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
