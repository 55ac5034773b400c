//! Measures how unlike a person's writing a line is, to choose among repairs that all parse.

use super::context::AdviceContext;
use super::grouping::grouped;
use super::line::LexedLine;
use crate::lang::builtin::Type;
use crate::lang::code::Symbols;
use crate::lang::compile::productions::level_of;
use crate::lang::compile::tables::Terminal;
use crate::lang::compile::token::Token;
use crate::lang::compile::token::TokenKind::*;
use crate::stdlib::builtin_named;
use rustc_hash::FxHashSet;

// What each sign adds to a repair's cost, on the scale of those in `repair.rs`.
const ODD_SPACE: u32 = 8;
const NEEDLESS_PARENTHESES: u32 = 18;
const ODD_SIGN: u32 = 20;
const ODD_PARENTHESES: u32 = 20;
const ODD_SEPARATOR: u32 = 25;
pub const UNKNOWN_NAME: u32 = 22;
const WRONG_COUNT: u32 = 25;

/// The names that the program has before a line.
pub struct KnownNames<'a> {
    context: &'a AdviceContext<'a>,
    symbols: &'a Symbols,
    /// Those of the statement's earlier lines, each with the way in which it is used.
    earlier: FxHashSet<(std::string::String, Type)>,
    /// The line that has the error.
    line: LexedLine,
}

/// Whether a name is used as a variable, an array or a routine.
fn type_at(line: &LexedLine, name: usize) -> Type {
    match line.kind(name + 1) {
        _ if name > 0 && line.kind(name - 1) == At => Type::Routine,
        OpenParen => Type::Routine,
        OpenBracket => Type::Array,
        _ => Type::Number,
    }
}

fn names_in(line: &LexedLine) -> impl Iterator<Item = (&str, Type)> {
    (0..line.tokens.len())
        .filter(|&at| line.kind(at) == Name)
        .map(|at| (line.word(at), type_at(line, at)))
}

impl<'a> KnownNames<'a> {
    pub fn new(context: &'a AdviceContext<'a>, symbols: &'a Symbols, line: &str) -> Self {
        let earlier = names_in(&LexedLine::new(context.before))
            .map(|(name, type_)| (name.to_owned(), type_))
            .collect();
        Self { context, symbols, earlier, line: LexedLine::new(line) }
    }

    /// Whether a word is a keyword, or has any meaning in the program.
    pub fn knows(&self, name: &str) -> bool {
        Terminal::all().any(|terminal| terminal.spelling() == Some(name))
            || [Type::Number, Type::Array, Type::Routine]
                .into_iter()
                .any(|type_| self.has(name, type_))
    }

    pub fn is_familiar(&self, name: &str) -> bool {
        self.knows(name) || names_in(&self.line).any(|(other, _)| other == name)
    }

    fn has(&self, name: &str, type_: Type) -> bool {
        let (symbols, slot) = (self.symbols, self.symbols.find(name));
        let is_routine = slot.is_some_and(|slot| symbols.is_user_defined(slot));
        let array = slot.and_then(|slot| symbols.find_variant(slot, Type::Array, None));
        let is_array = array.is_some_and(|array| symbols.has_store(array));
        self.earlier.contains(&(name.to_owned(), type_))
            || match type_ {
                Type::Routine => is_routine || builtin_named(name).is_some(),
                Type::Array => is_array,
                Type::Number => {
                    slot.is_some_and(|slot| symbols.has_store(slot))
                        || (!is_routine && !is_array && (self.context.is_defined)(name))
                }
            }
    }
}

pub fn oddness(line: &LexedLine, names: &KnownNames) -> u32 {
    // A name that the line has twice is probably meant, even if it is new.
    let (mut seen, mut unknown) = (FxHashSet::default(), FxHashSet::default());
    for name @ (text, type_) in names_in(line) {
        if !seen.insert(name) {
            unknown.remove(&name);
        } else if !names.has(text, type_) && !line.binds(text) {
            unknown.insert(name);
        }
    }
    let places = (0..line.tokens.len()).map(|at| {
        spacing(line, at)
            + sign(line, at)
            + bare_value(line, at, names)
            + parentheses(line, at, names)
    });
    UNKNOWN_NAME * unknown.len() as u32 + places.sum::<u32>()
}

/// The oddness of a statement that only computes a value, in a line of several.
fn bare_value(line: &LexedLine, at: usize, names: &KnownNames) -> u32 {
    let may_be_procedure = || {
        let name = line.word(at);
        line.kind(at + 1) == OpenParen
            && names.has(name, Type::Routine)
            && builtin_named(name).is_none()
    };
    let is_in_header =
        || (0..at).any(|keyword| line.header_end(keyword).is_some_and(|end| end > at));
    if !matches!(line.kind(at), Name | Number)
        || may_be_procedure()
        || !line.starts_statement(at)
        || is_in_header()
    {
        return 0;
    }
    let goes_on = |token: &&Token| {
        !matches!(token.kind, Semicolon | CloseBrace) && !token.is_keyword(&line.text)
    };
    let length = line.tokens[at..].iter().take_while(goes_on).count();
    let stores = |index| {
        matches!(line.word(index), "++" | "--") || level_of(line.word(index)) == level_of("=")
    };
    ODD_SEPARATOR * u32::from(length < line.tokens.len() && !(at..at + length).any(stores))
}

/// The oddness of a sign that is a plus, or stands apart from its operand.
fn sign(line: &LexedLine, at: usize) -> u32 {
    let is_sign = at == 0 || !line.kind(at - 1).ends_operand();
    let is_odd = match line.kind(at) {
        Plus => true,
        Minus => !line.touches_previous(at + 1),
        _ => false,
    };
    ODD_SIGN * u32::from(is_sign && is_odd)
}

/// The oddness of the gap before a token.
fn spacing(line: &LexedLine, at: usize) -> u32 {
    let Some(previous) = at.checked_sub(1).map(|previous| line.kind(previous)) else { return 0 };
    let (kind, touches) = (line.kind(at), line.touches_previous(at));
    let is_odd = match (previous, kind) {
        (_, Semicolon) if matches!(line.kind(at + 1), Newline | OpenBrace) => return ODD_SEPARATOR,
        (_, CloseBrace) if touches && previous != OpenBrace => return ODD_SEPARATOR,
        (OpenParen | OpenBracket, _) | (Name, OpenParen | OpenBracket) => !touches,
        (_, Comma | Semicolon | CloseParen | CloseBracket) => !touches,
        (Comma | Semicolon, _) | (CloseParen, Name | Number) if touches => true,
        (_, Name | Number | Arg) if previous.ends_operand() && !line.starts_statement(at) => {
            return ODD_SEPARATOR;
        }
        // An operator between two operands has a space on both sides, or on neither.
        _ if previous.ends_operand() && kind.wants_operand() && !line.starts_statement(at) => {
            touches != line.touches_previous(at + 1)
        }
        _ => false,
    };
    if is_odd { ODD_SPACE } else { 0 }
}

/// The oddness of what a `(` or `[` encloses.
fn parentheses(line: &LexedLine, open: usize, names: &KnownNames) -> u32 {
    let Some(end) =
        line.balanced_end(open).filter(|_| matches!(line.kind(open), OpenParen | OpenBracket))
    else {
        return 0;
    };
    let inside = &line.text[line.start(open + 1)..line.start(end - 1)];
    if open > 0 && line.kind(open - 1) == Name {
        let name = line.word(open - 1);
        let routine = names.symbols.find(name).and_then(|slot| names.symbols.routine(slot));
        let has_wrong_count = match routine {
            _ if line.kind(open) == OpenBracket => false,
            Some(routine) => {
                routine.arity().is_some_and(|count| count != line.argument_count(open))
            }
            None => line.has_wrong_count(open),
        };
        // An argument or an index is seldom a test or an assignment, and an index is usually short.
        let is_test = inside.contains("= ") && !inside.contains('"')
            || LexedLine::new(inside)
                .loosest_operator()
                .is_some_and(|loosest| Some(loosest.level) > level_of("+"));
        let is_long = line.kind(open) == OpenBracket && inside.contains('[');
        return WRONG_COUNT * u32::from(has_wrong_count)
            + ODD_PARENTHESES * u32::from(is_test || is_long);
    }
    if open > 0 && line.takes_header(open - 1) {
        // A condition is seldom an assignment.
        let assigns = line.kind(open - 1) != For && inside.contains(" = ") && !inside.contains('(');
        return ODD_PARENTHESES * u32::from(assigns);
    }
    let (before, after) = (&line.text[..line.start(open)], &line.text[line.end_before(end)..]);
    let is_needless = line.kind(open) == OpenParen && grouped(before, inside, after) == inside;
    let has_one_token = end - open == 3;
    NEEDLESS_PARENTHESES * u32::from(is_needless)
        + ODD_PARENTHESES * u32::from(is_needless && has_one_token)
}
