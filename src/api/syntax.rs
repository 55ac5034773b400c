//! The lexer's and the parser's view of a text, for editors and prompts.

use crate::analysis::parse::{Detail, ParseRecord};
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::lexer::lex_with_comments;
use crate::lang::compile::parser::Fact;
use crate::lang::compile::productions::{precedence_of, precedence_of_prefix};
use crate::lang::compile::splitter::Splitter;
use crate::lang::compile::tables::Terminal;
use crate::lang::compile::token::{self, LexError, Token, TokenKind};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer, compile};
use crate::stdlib::builtin_named;
use crate::util::source::Span;
use std::cell::RefCell;
use std::ops::Range;

/// What a token is, as far as highlighting cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// A word such as `while`.
    Keyword,
    /// A variable, array, routine or built-in, or an argument such as `$1`.
    Name,
    /// A number.
    Number,
    /// A string with its quotes.
    String,
    /// From `#` to the end of the line.
    Comment,
    /// An operator or bracket, a comma, or the end of a statement.
    Punctuation,
    /// Text that is no token.
    Invalid,
}

/// The tokens of a text whose lines end in `\n`, in order, each with its bytes.
///
/// ```
/// use hoc::syntax::{Class, tokens};
///
/// assert_eq!(tokens("print 12"), [(0..5, Class::Keyword), (6..8, Class::Number)]);
/// assert_eq!(tokens("\"a\" #"), [(0..3, Class::String), (4..5, Class::Comment)]);
/// ```
pub fn tokens(text: &str) -> Vec<(Range<usize>, Class)> {
    let ended = format!("{text}\n");
    let raw = lex_with_comments(&ended).into_iter();
    let (mut tokens, code): (Vec<Token>, _) = raw.partition(|token| token.kind.is_space());
    let mut splitter = Splitter::default();
    splitter.finish(code, &ended, &|_| false);
    tokens.extend(splitter.tokens);
    tokens.sort_by_key(|token| token.span.start);

    let classify = |token @ Token { kind, span }: Token| {
        let class = match kind {
            TokenKind::Name | TokenKind::Arg => Class::Name,
            TokenKind::Number => Class::Number,
            TokenKind::String => Class::String,
            // A string whose last line ends in a backslash may yet be closed.
            TokenKind::Invalid(LexError::MissingQuote) if span.end as usize == ended.len() => {
                Class::String
            }
            TokenKind::Comment => Class::Comment,
            TokenKind::Invalid(_) => Class::Invalid,
            _ if token.is_keyword(&ended) => Class::Keyword,
            _ => Class::Punctuation,
        };
        (span.start as usize..text.len().min(span.end as usize), class)
    };
    tokens.into_iter().map(classify).filter(|(bytes, _)| !bytes.is_empty()).collect()
}

/// Where a text gives a name a meaning or a value, as far as it parses. Each name's bytes come with
/// those of its routine, if it is a parameter or a local.
///
/// ```
/// let found = hoc::syntax::definitions("func f(x) y = x");
/// assert_eq!(found, [(5..6, None), (7..8, Some(0..16)), (10..11, None)]);
/// ```
pub fn definitions(text: &str) -> Vec<(Range<usize>, Option<Range<usize>>)> {
    let found = definitions_in_statements(text).into_iter();
    found.map(|(name, statement, bound_from)| (name, bound_from.map(|_| statement))).collect()
}

/// Like [`definitions`], but each name comes with the bytes of its top-level statement and, if it is
/// a parameter or a local, the byte from which it is bound. This serves the language server, and is
/// no part of the stable interface.
#[doc(hidden)]
pub fn definitions_in_statements(text: &str) -> Vec<(Range<usize>, Range<usize>, Option<usize>)> {
    let mut symbols = Symbols::new(builtin_named, false);
    let mut buffer = StatementBuffer::of("", text, &symbols);
    let (record, mut found) = (RefCell::new(ParseRecord::default()), Vec::new());
    while buffer.has_statement() {
        let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
        record.borrow_mut().begin(Detail::Moves);
        let options = CompileOptions { observer: Some(&record), ..CompileOptions::default() };
        let _ = compile(&statement, &mut symbols, &mut Code::default(), options);
        let whole =
            statement.tokens().iter().map(|token| token.span).reduce(Span::to).unwrap_or_default();
        for &(fact, span) in &record.borrow().facts {
            let tokens = statement.tokens();
            let first = tokens[tokens.partition_point(|token| token.span.start < span.start)];
            if matches!(fact, Fact::Store | Fact::Routine | Fact::Binding)
                && first.kind == TokenKind::Name
            {
                // A local's first value is computed before the name is bound, as in `local x = x + 1`.
                let bound_from = (fact == Fact::Binding).then_some(span.end as usize);
                found.push((first.span.range(), whole.range(), bound_from));
            }
        }
    }
    found.sort_by_key(|(name, ..)| name.start);
    found
}

/// Whether a text can run as it is: no bracket is open, and its last line is not continued.
///
/// ```
/// assert!(!hoc::syntax::is_complete("func f(x) {"));
/// assert!(hoc::syntax::is_complete("func f(x) {\n  return x\n}"));
/// ```
pub fn is_complete(text: &str) -> bool {
    let (mut buffer, symbols) = (StatementBuffer::default(), Symbols::new(builtin_named, false));
    text.split('\n').fold(true, |_, line| buffer.push_line(line, 1, 0, &symbols))
}

/// Takes typed lines until they are complete. Gives them as a program, and whether they are. At a
/// prompt a line goes on after an operator or a comma, so there the program has a `\`. This serves
/// the prompt, and is no part of the stable interface.
#[doc(hidden)]
pub fn first_entry<'t>(lines: impl Iterator<Item = &'t str>) -> (String, bool) {
    let (mut buffer, symbols) = (StatementBuffer::default(), Symbols::new(builtin_named, false));
    buffer.splitter.continued = Some(Vec::new());
    let is_complete = lines.into_iter().any(|line| buffer.push_line(line, 1, 0, &symbols));
    let (source, mut program, mut copied) = (&buffer.source, String::new(), 0);
    for last in buffer.splitter.continued.iter().flatten() {
        program += &source.text()[copied..last.end as usize];
        program += " \\";
        copied = source.line_span(last.start).end as usize;
    }
    (program + &source.text()[copied..], is_complete)
}

/// The keywords, operators and punctuation of the grammar. Each operator comes with its level of
/// precedence, where a lower one binds more tightly. This serves the command's help, and is no part
/// of the stable interface.
#[doc(hidden)]
pub fn terminals() -> Vec<(&'static str, Option<u32>)> {
    let mut terminals = Vec::new();
    for spelling in Terminal::all().filter_map(Terminal::spelling) {
        let levels = [precedence_of_prefix(spelling), precedence_of(spelling)]
            .map(|found| Some(found?.level));
        terminals.extend(levels.into_iter().flatten().map(|level| (spelling, Some(level))));
        if levels == [None, None] {
            terminals.push((spelling, None));
        }
    }
    terminals
}

/// Whether the grammar has each keyword and operator that some code uses. This serves the command's
/// help, and is no part of the stable interface.
#[doc(hidden)]
pub fn has_tokens_of(code: &str) -> bool {
    token::has_tokens_of(code)
}

/// The value of a number as `read` takes it: perhaps signed, perhaps `inf` or `nan`.
///
/// ```
/// assert_eq!(hoc::syntax::number("-0x10"), Some(-16.0));
/// assert_eq!(hoc::syntax::number("1/3"), None);
/// ```
pub fn number(text: &str) -> Option<f64> {
    crate::util::numeral::signed(text)
}
