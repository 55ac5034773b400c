//! The tokens of the language, as patterns for logos. This is the book's `yylex`.
//!
//! A new token goes here and in the grammar's `extern` block.

use super::productions::{ends_expression, precedence_of};
use super::tables::Terminal;
use crate::util::numeral;
use crate::util::source::Span;
use crate::util::text::is_hidden;
use logos::{Lexer, Logos};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Besides spaces: no-break and thin spaces, a byte-order mark, and the DOS end mark.
#[logos(skip r"[ \t\x0b\x0c\x1a\u{a0}\u{2007}\u{2009}\u{202f}\u{feff}]+")]
#[logos(subpattern decimal = r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?")]
#[logos(subpattern hex = r"0[xX][0-9a-fA-F]+")]
#[logos(subpattern in_string = r#"[^"\\\n]|\\(.|\n)"#)]
pub enum TokenKind {
    #[regex(r"(?&decimal)|(?&hex)|\.", plain_number)]
    // `1_000`, `0b101`, `0o17` and `0xff_ff`
    #[regex(r"((?&decimal)_|\._|0[bBoO])[0-9]([0-9A-Za-z_.]|[eE][-+−][0-9])*", checked_number)]
    #[regex(r"(?&hex)_[0-9a-fA-F][0-9A-Za-z_.]*", checked_number)]
    Number,
    #[regex("[A-Za-z_][A-Za-z0-9_]*", rest_of_name)]
    #[regex(r"[^\x00-\x7f]", non_ascii, priority = 0)]
    Name,
    #[regex(r"\$[0-9]+")] Arg,
    #[regex(r#""(?&in_string)*""#)] String,
    #[regex("#.*", allow_greedy = true)] Comment,

    #[regex(r#""(?&in_string)*"#, |_| LexError::MissingQuote)]
    #[regex("['‘’“”„]([^'‘’“”\n]*['‘’“”])?", |_| LexError::Quote)]
    #[regex("//.*", |_| LexError::Comment, allow_greedy = true)]
    #[token("/*", c_comment)]
    Invalid(LexError),

    #[token("\n")] Newline,
    #[token("\\\n")] Continuation,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,

    #[token("+")] Plus,
    #[regex("[-−]")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("!")] Not,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("?")] Question,
    #[token(":")] Colon,
    #[token("@")] At,
    #[token(">")] Gt,
    #[token(">=")] Ge,
    #[token("<")] Lt,
    #[token("<=")] Le,
    #[token("==")] Eq,
    #[token("!=")] Ne,
    #[token("=")] Assign,
    #[token("+=")] AddEq,
    #[regex("[-−]=")] SubEq,
    #[token("*=")] MulEq,
    #[token("/=")] DivEq,
    #[token("%=")] ModEq,
    #[token("++")] PreInc,
    #[regex("[-−][-−]")] PreDec,

    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("for")] For,
    #[token("func")] Func,
    #[token("proc")] Proc,
    #[token("return")] Return,
    #[token("print")] Print,
    #[token("read")] Read,

    // Only their neighbours can tell these from `++`, `--` and names: see `disambiguate.rs`.
    PostInc,
    PostDec,
    AndThen,
    OrElse,
    Break,
    Continue,
    Local,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexError {
    Character,
    Number,
    MissingQuote,
    /// Text in single or curly quotes.
    Quote,
    /// A comment in the style of C.
    Comment,
    /// A brace whose partner is another kind of bracket.
    Brace,
}

/// The next token from logos. Text that matches no pattern is an `Invalid` token.
pub fn next_token(lexer: &mut Lexer<TokenKind>) -> Option<Token> {
    let mut kind = lexer.next()?.unwrap_or(TokenKind::Invalid(LexError::Character));
    // `ifé` is one name, though it starts with a keyword. So is a keyword that the grammar lacks.
    if lexer.slice().starts_with(|c: char| c.is_ascii_alphabetic())
        && (lexer.remainder().starts_with(continues_name) || Terminal::of(kind).is_none())
    {
        kind = rest_of_name(lexer);
    }
    Some(Token { kind, span: Span::new(lexer.span()) })
}

/// Rejects `1.2.3`, `1e` and `0x`. `2exp` stays a number and a name, since it lacks only a `*`.
fn plain_number(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    let rest = lexer.remainder();
    let is_malformed = match rest.as_bytes().first() {
        Some(b'.') => true,
        Some(b'e' | b'E') => !rest[1..].starts_with(continues_name),
        Some(b'x' | b'X') => lexer.slice() == "0",
        _ => false,
    };
    if !is_malformed {
        return TokenKind::Number;
    }
    lexer.bump(rest.bytes().take_while(|&c| c == b'.' || c.is_ascii_alphanumeric()).count());
    TokenKind::Invalid(LexError::Number)
}

/// Rejects `1__0` and `0b12`. The pattern takes them whole, so that they get one error.
fn checked_number(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    rest_of_name(lexer);
    match numeral::literal(lexer.slice()) {
        Some(_) => TokenKind::Number,
        None => TokenKind::Invalid(LexError::Number),
    }
}

/// Takes a comment in the style of C, which hoc does not have, so that it gets one error. Without a
/// `*/`, it goes on in the next line only if it starts its own: `2 /* 3` is a typing mistake.
fn c_comment(lexer: &mut Lexer<TokenKind>) -> LexError {
    let (before, rest) = (&lexer.source()[..lexer.span().start], lexer.remainder());
    let starts_line = before.chars().rev().take_while(|&c| c != '\n').all(char::is_whitespace);
    lexer.bump(match rest.find("*/") {
        Some(at) => at + 2,
        None if starts_line => rest.len(),
        None => rest.trim_end_matches('\n').len(),
    });
    LexError::Comment
}

/// Whether a program could give this name to a variable or a routine, were it not reserved.
pub fn is_name(text: &str) -> bool {
    next_token(&mut TokenKind::lexer(text))
        == Some(Token { kind: TokenKind::Name, span: Span::new(0..text.len()) })
}

/// Whether the grammar has each keyword and operator that some code uses.
pub fn has_tokens_of(code: &str) -> bool {
    TokenKind::lexer(code).spanned().all(|(kind, bytes)| match kind {
        Ok(TokenKind::Name) => {
            contextual_keyword(&code[bytes]).is_none_or(|kind| Terminal::of(kind).is_some())
        }
        Ok(TokenKind::Comment | TokenKind::Continuation | TokenKind::Invalid(_)) | Err(_) => true,
        Ok(kind) => Terminal::of(kind).is_some(),
    })
}

/// The keyword that a name is in some places: see `disambiguate.rs`.
#[inline]
pub fn contextual_keyword(name: &str) -> Option<TokenKind> {
    Some(match name {
        "and" => TokenKind::AndThen,
        "or" => TokenKind::OrElse,
        "break" => TokenKind::Break,
        "continue" => TokenKind::Continue,
        "local" => TokenKind::Local,
        _ => return None,
    })
}

/// Takes the rest of a name, whose letters may be of any script. As a pattern, Unicode's classes
/// would give the lexer a stack frame of 250 KB in a debug build.
fn rest_of_name(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    let rest = lexer.remainder();
    lexer.bump(rest.len() - rest.trim_start_matches(continues_name).len());
    TokenKind::Name
}

/// A character outside ASCII that no other pattern takes: the start of a name, or else an error.
fn non_ascii(lexer: &mut Lexer<TokenKind>) -> TokenKind {
    if lexer.slice().starts_with(starts_name) {
        rest_of_name(lexer)
    } else {
        TokenKind::Invalid(LexError::Character)
    }
}

pub fn starts_name(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && !is_look_alike(c))
}

pub fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) && !is_look_alike(c)
}

/// Unicode counts these as parts of words, but they are invisible, or look like operators or quotes.
fn is_look_alike(c: char) -> bool {
    matches!(c, '·' | '\u{387}' | '・' | 'ǀ'..='ǃ' | 'ʹ' | 'ʺ' | 'ˆ'..='ˑ') || is_hidden(c)
}

impl TokenKind {
    /// Whether it is a comment, or a `\` with its line end, which the parser never sees.
    pub fn is_space(self) -> bool {
        matches!(self, Self::Comment | Self::Continuation)
    }

    pub fn ends_operand(self) -> bool {
        Terminal::of(self).is_some_and(|terminal| ends_expression(terminal.name()))
    }

    /// Whether it is a comma, or an operator that needs an operand after it.
    pub fn wants_operand(self) -> bool {
        let spelling = Terminal::of(self).and_then(Terminal::spelling);
        self == Self::Comma || (spelling.and_then(precedence_of).is_some() && !self.ends_operand())
    }
}

impl Token {
    pub fn is_keyword(self, text: &str) -> bool {
        self.kind != TokenKind::Name
            && text[self.span.range()].starts_with(|c: char| c.is_ascii_alphabetic())
    }
}
