//! What each word in angle brackets means in a [pattern](super::pattern).

use super::line::OPERAND;
use super::pattern::Matcher;
use super::quotes::with_quote;
use super::words::{self, Spellings};
use crate::lang::compile::productions::level_of;
use crate::lang::compile::token::{LexError, TokenKind};
use crate::stdlib::builtin_named;
use crate::util::text::is_hidden;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

/// A test of the place before a token, which takes no text.
pub type PlaceTest = fn(&Matcher, usize) -> bool;

pub fn place_test(name: &str) -> Option<PlaceTest> {
    use TokenKind::*;
    Some(match name {
        "and-so-on" => |_, _| true,
        "error" => |matcher, at| at == matcher.error_index,
        "line-start" => |_, at| at == 0,
        "line-end" => |matcher, at| at == matcher.line.tokens.len(),
        "statement-start" => |matcher, at| matcher.line.starts_statement(at),
        "statement-end" => {
            |matcher, at| matches!(matcher.line.kind(at), Newline | Semicolon | CloseBrace)
        }
        "no-space" => |matcher, at| matcher.line.touches_previous(at),
        "space" => |matcher, at| !matcher.line.touches_previous(at),
        "brace-on-next-line" => |matcher, _| matcher.context.is_before_brace,
        "body-start" => |Matcher { line, context, .. }, at| match line.kind(0) {
            Func | Proc => {
                at > 0 && line.header_end(0) == Some(at - 1) && line.kind(at - 1) == OpenBrace
            }
            _ => at == 0 && starts_body(context.before),
        },
        "mixed-units" => |Matcher { line, .. }, at| {
            let differs = |other: &str| is_unit(other) && other != line.word(at - 1);
            (at..line.tokens.len())
                .any(|index| line.kind(index) == Number && differs(line.word(index + 1)))
        },
        _ => return None,
    })
}

/// Whether a class takes hoc code, which may need parentheses in a replacement.
pub fn is_code(class: &str) -> bool {
    matches!(class, "power" | "product" | "sum" | "test" | "expression")
}

/// Whether some lines are the header of a routine, and then nothing but declarations.
fn starts_body(lines: &str) -> bool {
    let mut first_words = lines.lines().filter_map(|line| line.split_whitespace().next());
    let declares = |word: &str| {
        word == "local"
            || word.starts_with('#')
            || words::DECLARATION_WORDS.split(' ').any(|type_| type_ == word)
    };
    matches!(first_words.next(), Some("func" | "proc")) && first_words.all(declares)
}

fn is_unit(word: &str) -> bool {
    words::UNITS.split(' ').any(|unit| unit == word)
}

fn level(operator: &str) -> u32 {
    level_of(operator).unwrap_or(OPERAND)
}

impl Matcher<'_> {
    /// Where the text of a class ends, and what a replacement gets for it.
    pub fn class(&self, class: &str, at: usize) -> Option<(usize, String)> {
        use TokenKind::*;
        let (line, kind, word) = (self.line, self.line.kind(at), self.line.word(at));
        let phrase = |end: Option<usize>| end.map(|end| (end, self.text(at..end)));
        let token = |fits: bool| fits.then(|| (at + 1, word.to_owned()));
        let converted = |text: Option<&str>| text.map(|text| (at + 1, text.to_owned()));
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        match class {
            "token" => token(kind != Newline),
            "name" => token(kind == Name),
            "unknown-name" => {
                token(kind == Name && !self.is_known(at) && builtin_named(word).is_none())
            }
            "keyword" => token(self.is_keyword(at)),
            "if-or-while" => token(line.takes_header(at) && kind != For),
            "number" => token(kind == Number && word != "."),
            "integer" => token(kind == Number && digits == word.len()),
            "three-digits" => token(kind == Number && digits == 3),
            "string" => token(kind == String),
            "open-comment" => token(kind == Invalid(LexError::Comment) && !word.ends_with("*/")),
            "bad-number" => token(kind == Invalid(LexError::Number)),
            "invisible" => {
                token(kind == Invalid(LexError::Character) && word.starts_with(is_hidden))
            }
            "comparison" => token(matches!(kind, Gt | Ge | Lt | Le | Eq | Ne)),
            "and-or" => token(matches!(kind, And | Or | AndThen | OrElse)),
            "operator" => token(kind.wants_operand()),
            "type" => token(
                kind == Name
                    && words::DECLARATION_WORDS
                        .split(' ')
                        .any(|type_| type_.eq_ignore_ascii_case(word)),
            ),
            "unit" => token(is_unit(word)),

            // These capture hoc's spelling of the text, in place of the text itself.
            "dollars" => converted(word.strip_prefix('$').filter(|_| kind == Arg)),
            "awk-field" => converted(word.strip_prefix('$').filter(|digit| digit.len() == 1)),
            "c-comment" => converted(word.strip_prefix("/*")?.strip_suffix("*/").map(str::trim)),
            "misquoted" if kind == Invalid(LexError::Quote) && word.chars().count() > 1 => {
                let mut inside = word.chars();
                inside.next();
                inside.next_back();
                Some((at + 1, inside.as_str().replace('"', "\\\"")))
            }
            "builtin-as-spelt" => token(builtin_named(word).is_some()),
            "builtin" => converted(builtin_named(&word.to_lowercase()).map(|row| row.name)),
            "run-of-variables" => {
                let letters = Vec::from_iter(word.matches(|_| true));
                let is_product = (2..=3).contains(&letters.len())
                    && letters.iter().all(|letter| (self.context.is_defined)(letter));
                (kind == Name && is_product).then(|| (at + 1, letters.join("*")))
            }
            "superscript" => {
                let lower =
                    |index| SUPERSCRIPTS.chars().position(|c| line.word(index).starts_with(c));
                let text: std::string::String =
                    (at..).map_while(lower).map(|at| b"0123456789-"[at] as char).collect();
                (!text.is_empty()).then_some((at + text.len(), text))
            }
            "letters-for-digits" => {
                let digits = word.replace(['O', 'o'], "0").replace(['l', 'I'], "1");
                let fits =
                    kind == Name && word != "l" && digits.bytes().all(|c| c.is_ascii_digit());
                fits.then_some((at + 1, digits))
            }
            "line-with-a-quote-missing" => {
                Some((line.tokens.len(), with_quote(line, self.context)?))
            }
            "foreign-function" => self.translate(words::FUNCTIONS, at),
            "similar-function" => self.translate(words::SIMILAR_FUNCTIONS, at),
            "foreign-constant" => self.translate(words::CONSTANTS, at),
            "library-constant" => self.translate(words::LIBRARY_CONSTANTS, at),
            "foreign-operator" => self.translate(words::OPERATORS, at),
            "shell-comparison" => self.translate(words::SHELL_COMPARISONS, at),
            "look-alike" => self.translate(words::LOOK_ALIKES, at),
            "misquoted" => None,

            "operand" => phrase(line.expression_end(at, OPERAND)),
            "power" => phrase(line.expression_end(at, level("^"))),
            "product" => phrase(line.expression_end(at, level("*"))),
            "sum" => phrase(line.expression_end(at, level("+"))),
            "test" => phrase(line.expression_end(at, level("<").max(level("==")))),
            "expression" => phrase(line.expression_end(at, level("or"))),
            "test-beyond-parentheses" => {
                let close = line.balanced_end(at).filter(|_| kind == OpenParen)?;
                self.class("comparison", close).or_else(|| self.class("and-or", close))?;
                phrase(line.expression_end(at, level("or")).filter(|&end| end > close))
            }
            "header" => phrase(line.header_end(at)),
            "numbers" => {
                phrase((at..).find(|&end| line.kind(end) != Number).filter(|&end| end > at))
            }
            "rest" => Some((line.tokens.len(), self.text(at..line.tokens.len()))),
            _ => unreachable!("a pattern has the unknown class {class}"),
        }
    }

    /// Where a spelling from a table ends, and hoc's spelling of it.
    fn translate(&self, table: Spellings, at: usize) -> Option<(usize, String)> {
        table.iter().find_map(|&(spellings, ours)| {
            let end = spellings.split(' ').find_map(|spelling| self.literal(spelling, at))?;
            Some((end, ours.to_owned()))
        })
    }
}
