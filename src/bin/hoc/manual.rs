//! A short manual, for `:help`, the man page and an editor's hover. The grammar says which keywords
//! and operators there are. Each may have a row here, and an example in `manual/examples.rs`.

pub mod examples;
pub mod page;
pub mod topics;

use hoc::{Name, NameKind, syntax};
use std::collections::BTreeMap;

/// Each keyword, how it is used, and what it does.
#[rustfmt::skip]
const KEYWORDS: &[(&str, &str, &str)] = &[
    ("print", "print e, \"text\\n\", ...", "prints numbers and strings"),
    ("read", "read(x)", "stores the next number of the data; 0 at its end"),
    ("if", "if (e) s", "runs s if e is not 0"),
    ("else", "if (e) s else t", "`else` goes on the line where s ends"),
    ("and", "a and b", "1 if neither is 0; skips b if a is 0, which && does not"),
    ("or", "a or b", "1 if either is not 0; skips b if a is not 0, which || does not"),
    ("while", "while (e) s", "repeats s; { } groups statements"),
    ("for", "for (start; test; step) s", "a loop as in C"),
    ("break", "break", "leaves the innermost loop"),
    ("continue", "continue", "starts the next iteration of the innermost loop"),
    ("func", "func f(a, b) return a*b", "defines a function; with () it takes $1, $2, ..."),
    ("proc", "proc p(a) s", "defines a procedure, which has no value"),
    ("return", "return e", "leaves a routine"),
    ("local", "local a, b = e, t[]", "first in a body: variables and arrays of this call"),
];

/// The sentences of the overview, each with some code that it is about.
#[rustfmt::skip]
const OVERVIEW: &[(&str, &str)] = &[
    ("1", "Every value is a double. An expression at top level prints its value and sets _; an assignment prints nothing."),
    ("1", "PREC sets the number of digits, and # starts a comment."),
    (";", "A newline or ; ends a statement."),
    ("a[]", "a[i] is an array element, counted from 0, and a[] is the whole array: a[] = [1, 2, 3] fills it and mean(a[]) passes it."),
    ("@f", "@f passes a routine, as in root(@cos, 0, 2)."),
    ("local", "Variables are global, except that parameters and locals are restored when their routine ends."),
];

pub fn overview() -> String {
    let sentences = OVERVIEW.iter().filter(|(code, _)| syntax::has_tokens_of(code));
    Vec::from_iter(sentences.map(|&(_, sentence)| sentence)).join(" ")
}

/// The grammar's keywords, each with how it is used and what it does, as far as that is known.
pub fn keywords() -> Vec<(&'static str, &'static str, &'static str)> {
    let mut rows =
        Vec::from_iter(KEYWORDS.iter().copied().filter(|row| syntax::has_tokens_of(row.0)));
    for (word, _) in syntax::terminals() {
        if word.starts_with(char::is_alphabetic) && rows.iter().all(|row| row.0 != word) {
            rows.push((word, word, "a keyword"));
        }
    }
    for (word, usage, _) in rows.iter_mut().filter(|row| !syntax::has_tokens_of(row.1)) {
        *usage = word;
    }
    rows
}

/// The grammar's operators, tightest first, with a wide space between two levels of precedence.
pub fn operators() -> String {
    let mut levels = BTreeMap::<u32, Vec<&str>>::new();
    for (spelling, level) in syntax::terminals() {
        // `++` and `--` are part of an operand, and so have no level in the grammar.
        if let Some(level) = level.or(matches!(spelling, "++" | "--").then_some(0))
            && let operators = levels.entry(level).or_default()
            && !operators.contains(&spelling)
        {
            operators.push(spelling);
        }
    }
    Vec::from_iter(levels.values().map(|operators| operators.join(" "))).join("   ")
}

/// The prompt's commands.
#[rustfmt::skip]
pub const COMMANDS: &[(&str, &str)] = &[
    (":help [WORD]", "what a name or operator means; or a search"),
    (":vars", "your variables, arrays and routines, and a summary of the table"),
    (":save FILE", "writes them as a program"),
    (":load FILE", "runs a file"),
    (":edit NAME", "opens a routine in your editor"),
    (":reset", "starts afresh"),
    (":table FILE [OPTIONS]", "loads a table, whose columns are arrays"),
    (":each CODE", "runs code for each of its rows"),
    (":where EXPR", "keeps only some of its rows"),
    (":add NAME = EXPR", "adds a column"),
    (":sort KEY", "orders the rows; -KEY reverses"),
    (":plot EXPR, ..., FROM, TO", "draws expressions in x"),
    (":plot a[]", "draws an array"),
    (":plot x[], y[], ...", "draws arrays against the first"),
    (":hist a[] [, BINS]", "draws a histogram"),
    (":tokens CODE", "what the lexer makes of a line"),
    (":parse CODE", "each move that the parser makes"),
    (":tree CODE", "the grammar rules that it matches"),
    (":code CODE", "the instructions that it becomes"),
    (":quit", "leaves, as do quit, exit and Ctrl-D"),
];

/// The built-ins under their headings, and then the constants.
pub fn by_subject(names: &[Name]) -> impl Iterator<Item = (&str, Vec<&Name>)> {
    let mut subjects = BTreeMap::<_, Vec<_>>::new();
    for name in names.iter().filter(|name| name.kind == NameKind::Builtin) {
        subjects.entry(name.subject).or_default().push(name);
    }
    let constants = names.iter().filter(|name| name.kind == NameKind::Constant).collect();
    subjects.into_iter().chain([("Constants", constants)])
}

/// The name in a command's usage, without its colon.
pub fn command_name(usage: &str) -> &str {
    usage[1..].split(' ').next().unwrap_or_default()
}

pub fn command_named(name: &str) -> Option<&'static (&'static str, &'static str)> {
    COMMANDS.iter().find(|(usage, _)| command_name(usage) == name)
}
