//! Splits tokens into top-level statements, and finds their syntax errors, before the parser starts.
//!
//! The [recogniser](Recogniser) says where a right statement ends. Brackets are matched here for the
//! two things that the grammar does not say: that a line end inside them is a space, and how much
//! text belongs to a statement that has an error.

use super::disambiguate::{Disambiguator, Neighbours};
use super::recogniser::Recogniser;
use super::tables::Terminal;
use super::token::{LexError, Token, TokenKind};
use crate::util::source::Span;
use TokenKind::*;

/// The most errors that one statement gets.
pub const MAX_ERRORS: usize = 100;

/// A line end under more symbols than this, within one bracket, is taken for a space without asking
/// the recogniser. To ask at each line of such a statement would take quadratic time.
const DEEPEST_ASKED: usize = 1000;

/// A token that cannot come where it stands, and how the parse goes on after it.
#[derive(Clone)]
pub struct Fault {
    /// The token's index. If the input ends too early, it is the index after the last token.
    pub at: usize,
    /// The tokens that could have come.
    pub expected: Vec<Terminal>,
    /// The innermost bracket that is open there.
    pub open: Option<Token>,
    /// How many symbols stay on the parser's stack, below the `!` that it pushes.
    pub kept: usize,
    /// Whether an earlier error may be its only cause, so that it is not reported.
    pub is_knock_on: bool,
}

#[derive(Clone, Copy)]
struct Bracket {
    token: Token,
    /// The depth of the recogniser's stack just after it.
    depth: usize,
    contents: Contents,
}

/// What becomes of the tokens inside a bracket.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Parsed,
    /// It is a block in a line that has an error. It is checked, and the rest of that line is skipped.
    ParsedAfterError,
    Skipped,
}

#[derive(Clone)]
pub struct Splitter {
    /// The tokens for the parser, each with its meaning settled.
    pub tokens: Vec<Token>,
    /// The index after each statement's last token.
    pub ends: Vec<usize>,
    pub faults: Vec<Fault>,
    /// The indexes of the tokens that are skipped after an error.
    pub skipped: Vec<usize>,
    /// At a prompt, a line goes on after an operator or a comma. If this is set, it gets each of those.
    pub continued: Option<Vec<Span>>,
    pub recogniser: Recogniser,
    disambiguator: Disambiguator,
    open: Vec<Bracket>,
    /// A line end inside brackets, until the next line shows whether it is a space.
    line_end: Option<Token>,
    is_skipping: bool,
    /// Whether a fault lists what was expected. That is most of the work in parsing a faulty line.
    lists_expected: bool,
}

impl Default for Splitter {
    fn default() -> Self {
        Self {
            tokens: Vec::new(),
            ends: Vec::new(),
            faults: Vec::new(),
            skipped: Vec::new(),
            continued: None,
            recogniser: Recogniser::START,
            disambiguator: Disambiguator::default(),
            open: Vec::new(),
            line_end: None,
            is_skipping: false,
            lists_expected: true,
        }
    }
}

impl Splitter {
    /// Makes it as good as new, but keeps its memory.
    pub fn clear(&mut self) {
        self.tokens.clear();
        self.ends.clear();
        self.faults.clear();
        self.skipped.clear();
        self.recogniser.restart();
        self.disambiguator = Disambiguator::default();
        self.open.clear();
        self.line_end = None;
        self.is_skipping = false;
    }

    /// A splitter in the same state, which goes on in another text, and only finds where that fails.
    pub fn for_trials(mut self) -> Self {
        if let Some(line_end) = self.line_end.take() {
            self.push(line_end);
        }
        for bracket in &mut self.open {
            bracket.token.span = Span::default();
        }
        let Self { recogniser, open, .. } = self;
        Self { recogniser, open, lists_expected: false, ..Self::default() }
    }

    pub fn open_braces(&self) -> usize {
        self.open.iter().filter(|bracket| bracket.token.kind == OpenBrace).count()
    }

    /// Whether the tokens so far are whole statements.
    pub fn is_complete(&self) -> bool {
        self.start() == self.tokens.len()
    }

    /// The index of the first token of the statement that is not complete.
    fn start(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Takes the tokens of whole lines, as they come from the lexer but without comments, and gives how
    /// many it has taken. The others must be given again, with the next line's after them.
    pub fn add(&mut self, raw: &[Token], text: &str, is_routine: &dyn Fn(&str) -> bool) -> usize {
        let mut at = 0;
        while let Some(&token) = raw.get(at) {
            let is_in_brackets = self.is_in_brackets();
            let mut after = &raw[at + 1..];
            if is_in_brackets && matches!(token.kind, PreInc | PreDec) {
                // What these mean depends on the next token, which may be on a later line.
                let Some(next) = after.iter().position(|next| next.kind != Newline) else { break };
                after = &after[next..];
            }
            let neighbours = Neighbours {
                text,
                before: self.tokens.last().copied(),
                after,
                recogniser: &self.recogniser,
                is_routine,
                is_at_prompt: self.continued.is_some(),
            };
            let (first, second) = match token.kind {
                Invalid(LexError::MissingQuote) => self.without_closing_brace(token, text),
                OpenBrace | CloseBrace if self.is_typed_for_bracket(token, after, text) => {
                    self.open.pop_if(|_| token.kind == CloseBrace);
                    (Token { kind: Invalid(LexError::Brace), ..token }, None)
                }
                _ => self.disambiguator.settle(token, &neighbours),
            };
            if first.kind == Newline && self.takes_as_space(first) {
                // Nothing is left to do.
            } else if let Some(line_end) = self.line_end.take()
                && (self.is_skipping || !self.goes_on(first.kind))
            {
                // The token starts afresh after the line end, where it may have another meaning.
                self.end_bad_line(
                    line_end,
                    !token.is_keyword(text) && is_rest_of_brackets(&raw[at..]),
                );
                continue;
            } else {
                self.push(first);
                second.into_iter().for_each(|token| self.push(token));
            }
            at += 1;
        }
        at
    }

    /// Ends the last statement, at the end of the input. `rest` is what [`Self::add`] has not taken.
    pub fn finish(&mut self, mut rest: Vec<Token>, text: &str, is_routine: &dyn Fn(&str) -> bool) {
        if rest
            .last()
            .or(self.line_end.as_ref())
            .or(self.tokens.last())
            .is_none_or(|last| last.kind != Newline)
        {
            rest.push(Token { kind: Newline, span: Span::new(text.len() - 1..text.len()) });
        }
        let taken = self.add(&rest, text, is_routine);
        for token in self.line_end.take().into_iter().chain(rest.drain(taken..)) {
            self.push(token);
        }
        if !self.is_complete() {
            self.faults.push(self.fault(self.tokens.len()));
            self.ends.push(self.tokens.len());
        }
    }

    fn is_in_brackets(&self) -> bool {
        self.open.last().is_some_and(|bracket| bracket.token.kind != OpenBrace)
    }

    /// Takes a line end as a space, or for now at least, if it is one.
    fn takes_as_space(&mut self, line_end: Token) -> bool {
        let Some(&last) = self.tokens.last() else { return false };
        if let Some(innermost) = self.open.last().filter(|_| self.is_in_brackets()) {
            let is_space = if self.is_skipping {
                // A string without its closing quote has probably swallowed the closing bracket too.
                last.kind != Invalid(LexError::MissingQuote)
            } else {
                self.recogniser.depth() > innermost.depth + DEEPEST_ASKED
                    || !self.recogniser.fits(&[Newline])
            };
            if is_space {
                self.line_end.get_or_insert(line_end);
            }
            return is_space;
        }
        // An empty line ends the statement all the same, so that its error is shown.
        if let Some(continued) = &mut self.continued
            && continued.last() != Some(&last.span)
            && last.kind.wants_operand()
            && !self.is_skipping
            && !self.recogniser.fits(&[Newline])
        {
            continued.push(last.span);
            return true;
        }
        false
    }

    /// Whether a line goes on with the statement, after a line end inside brackets.
    fn goes_on(&self, first: TokenKind) -> bool {
        // In a list, a line that starts with `-2` may be a subtraction, or a row after a lost comma.
        let is_in_list = self.open.last().is_some_and(|bracket| bracket.token.kind == OpenBracket);
        let may_be_item =
            is_in_list && first != CloseBracket && self.recogniser.fits(&[Comma, first]);
        !may_be_item && self.recogniser.fits(&[first])
    }

    /// Appends a line end that is, or follows, an error inside brackets. If the next line is only
    /// the rest of those brackets, it is skipped too, so that one mistake gets one error.
    fn end_bad_line(&mut self, line_end: Token, skips_next_line: bool) {
        if !skips_next_line {
            return self.push(line_end);
        }
        if !std::mem::replace(&mut self.is_skipping, true) {
            self.recover();
        }
        self.skipped.push(self.tokens.len());
        self.tokens.push(line_end);
    }

    fn block_starts_on_line_of(&self, token: Token, text: &str) -> bool {
        let block = self.open.iter().rfind(|bracket| bracket.token.kind == OpenBrace);
        let open = block.map(|block| block.token.span).filter(|&open| open != Span::default());
        open.is_some_and(|open| !text[open.to(token.span).range()].contains('\n'))
    }

    /// Whether a brace is a slip for another bracket, as in `a{i]` or `f(x}`. It then opens or closes
    /// no block, and so does not spoil the lines after it.
    fn is_typed_for_bracket(&self, brace: Token, after: &[Token], text: &str) -> bool {
        let mut to_next_brace = after
            .iter()
            .take_while(|token| !matches!(token.kind, Newline | OpenBrace | CloseBrace));
        if brace.kind == OpenBrace {
            let mut depth = 0;
            return after.first().is_some_and(|next| next.span.start == brace.span.end)
                && to_next_brace.any(|token| {
                    depth += nesting(token);
                    depth < 0
                });
        }
        let another_follows =
            || after.get(to_next_brace.count()).is_some_and(|next| next.kind != Newline);
        self.is_in_brackets()
            && self.tokens.last().is_some_and(|last| last.span.end == brace.span.start)
            && (another_follows() || !self.block_starts_on_line_of(brace, text))
    }

    /// In `{ print "a }` the brace was meant to close the block. If it stayed in the string, the block
    /// would swallow the rest of the input.
    fn without_closing_brace(&self, string: Token, text: &str) -> (Token, Option<Token>) {
        let Span { start, .. } = string.span;
        if let Some(inside) = text[string.span.range()].trim_end().strip_suffix('}')
            && self.block_starts_on_line_of(string, text)
        {
            let end = start + inside.len() as u32;
            let brace = Token { kind: CloseBrace, span: Span { start: end, end: end + 1 } };
            return (Token { span: Span { start, end }, ..string }, Some(brace));
        }
        (string, None)
    }

    /// Appends a token whose meaning is settled.
    #[inline(always)]
    fn push(&mut self, token: Token) {
        let mut contents = Contents::Parsed;
        if self.is_skipping || !self.recogniser.take(token.kind) {
            contents = self.skip_or_resume(token);
        }
        self.tokens.push(token);
        match token.kind {
            OpenParen | OpenBracket | OpenBrace => {
                self.open.push(Bracket { token, depth: self.recogniser.depth(), contents })
            }
            CloseParen | CloseBracket if self.is_in_brackets() => _ = self.open.pop(),
            CloseBrace => {
                let block = self.open.pop();
                self.is_skipping |=
                    block.is_some_and(|block| block.contents == Contents::ParsedAfterError);
            }
            _ => {}
        }
        if self.recogniser.is_complete() {
            self.ends.push(self.tokens.len());
            self.recogniser.restart();
            self.open.clear();
        }
    }

    /// Deals with a token that does not fit, or that follows one. Tokens are skipped until one fits
    /// after the grammar's `!`. Gives what becomes of the token's contents, should it open a bracket.
    #[cold]
    fn skip_or_resume(&mut self, token: Token) -> Contents {
        if !self.is_skipping {
            self.recover();
        }
        if matches!(token.kind, Newline | OpenBrace | CloseBrace) {
            while self.is_in_brackets() {
                self.open.pop();
            }
        }
        let is_in_skipped =
            self.open.last().is_some_and(|bracket| bracket.contents == Contents::Skipped);
        self.is_skipping = is_in_skipped || !self.recogniser.take(token.kind);
        if self.is_skipping {
            self.skipped.push(self.tokens.len());
            return Contents::Skipped;
        }
        if token.kind == OpenBrace { Contents::ParsedAfterError } else { Contents::Parsed }
    }

    /// Records that the next token is an error, and gives up the rules that it is in.
    fn recover(&mut self) {
        let start = self.start();
        let count = self.faults.iter().rev().take_while(|fault| fault.at >= start).count();
        let fault = (count < MAX_ERRORS).then(|| self.fault(self.tokens.len()));
        let kept = self.recogniser.recover();
        self.faults.extend(fault.map(|fault| Fault { kept, ..fault }));
        for bracket in self.open.iter_mut().rev().take_while(|bracket| bracket.depth > kept) {
            bracket.contents = Contents::Skipped;
        }
    }

    fn fault(&self, at: usize) -> Fault {
        let open = self.open.last();
        // The braces after a bad header may be of a kind whose lines are no statements.
        let is_knock_on = open
            .is_some_and(|bracket| bracket.contents == Contents::ParsedAfterError)
            && self.tokens.last().is_some_and(|last| last.kind == Newline);
        let expected =
            if self.lists_expected { self.recogniser.expected_after(&[]) } else { Vec::new() };
        Fault { at, expected, open: open.map(|bracket| bracket.token), kept: 0, is_knock_on }
    }
}

/// Whether a line looks like the rest of some brackets that were opened above it, and so is no
/// statement of its own: it closes more than it opens, starts with a list, or is itself unfinished.
fn is_rest_of_brackets(line: &[Token]) -> bool {
    let line = line.split(|token| token.kind == Newline).next().unwrap_or_default();
    line.iter().map(nesting).sum::<i32>() < 0
        || starts_with_list(line)
        || line.last().is_some_and(|last| last.kind.wants_operand())
}

/// Whether a line has a comma outside brackets, before any later statement could start.
fn starts_with_list(line: &[Token]) -> bool {
    let mut depth = 0;
    for token in line.iter().take_while(|token| !matches!(token.kind, Semicolon | OpenBrace)) {
        depth += nesting(token);
        if depth == 0 && token.kind == Comma {
            return true;
        }
    }
    false
}

/// How a token changes the number of brackets that are open, leaving out braces.
fn nesting(token: &Token) -> i32 {
    match token.kind {
        OpenParen | OpenBracket => 1,
        CloseParen | CloseBracket => -1,
        _ => 0,
    }
}
