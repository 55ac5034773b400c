//! The words of the language. A new one goes here and in the grammar's `extern` block.

use crate::util::source::Span;
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Besides spaces: no-break and thin spaces, a byte-order mark, and the DOS end mark.
#[logos(skip r"[ \t\x0b\x0c\x1a\u{a0}\u{2007}\u{2009}\u{202f}\u{feff}]+")]
pub enum TokenKind {
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+−]?[0-9]+)?|0[xX][0-9a-fA-F]+|\.")] Number,
    /// The lexer adds the letters of other scripts.
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex(r"\$[0-9]+")] Arg,
    /// These three run on from their first character as far as the lexer takes them.
    #[token("\"")] String,
    #[token("#")] Comment,
    #[token("/*", |_| LexError::Comment)]
    #[token("//", |_| LexError::Comment)]
    #[regex("['‘’“”„]", |_| LexError::Quote)]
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

    // Only their neighbours can tell these from `++`, `--` and names: see `contextual.rs`.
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
    /// A `}` with no `{`.
    Brace,
}

impl TokenKind {
    pub fn ends_operand(self) -> bool {
        use TokenKind::*;
        matches!(self, Number | Name | Arg | CloseParen | CloseBracket)
    }
}

impl Token {
    pub fn is_keyword(self, text: &str) -> bool {
        self.kind != TokenKind::Name
            && text[self.span.range()].starts_with(|c: char| c.is_ascii_alphabetic())
    }

    /// Whether this is an operator, a comma or an opening bracket, so that a line cannot end in it.
    pub fn wants_more(self, text: &str) -> bool {
        use TokenKind::*;
        let ends = matches!(
            self.kind,
            String | Invalid(_) | Newline | Semicolon | OpenBrace | CloseBrace | PostInc | PostDec
        );
        !ends && !self.kind.ends_operand() && !self.is_keyword(text)
    }
}

/// The quoted names in the grammar's `extern` block, which `build.rs` copies out.
pub const SPELLINGS: &[&str] = include!(concat!(env!("OUT_DIR"), "/spellings.rs"));

pub fn keywords() -> impl Iterator<Item = &'static str> {
    SPELLINGS.iter().copied().filter(|spelling| spelling.chars().all(char::is_alphabetic))
}
