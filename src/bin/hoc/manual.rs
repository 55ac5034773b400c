//! A short manual, for `:help`, the man page and an editor's hover. A new keyword or operator needs
//! an entry here, and may have an example in `manual/examples.rs`.

pub mod examples;
pub mod page;
pub mod topics;

use hoc::{Name, NameKind};
use std::collections::BTreeMap;

/// Each keyword, how it is used, and what it does.
#[rustfmt::skip]
pub const KEYWORDS: &[(&str, &str, &str)] = &[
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

pub const OPERATORS: &str =
    "^   ! - ++ --   * / %   + -   > >= < <= == !=   && and   || or   ? :   = += -= *= /= %=";

const OVERVIEW: &str = "Every value is a double. A newline or ; ends a statement and # starts a comment. \
An expression at top level prints its value and sets _; an assignment prints nothing. \
PREC sets the number of digits. a[i] is an array element, counted from 0, and a[] is the whole array: \
a[] = [1, 2, 3] fills it and mean(a[]) passes it. @f passes a routine, as in root(@f, 0, 1). \
Variables are global, except that parameters and locals are restored when their routine ends.";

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
