//! The language in brief, for `:help` and the man page, and the other text that hoc can print
//! about itself.

use crate::args::Args;
use clap::CommandFactory;
use clap_mangen::roff::{Roff, bold, roman};
use hoc::{Interpreter, Name, NameKind};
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
    ("continue", "continue", "starts the next pass of the innermost loop"),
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

const ENVIRONMENT: &[(&str, &str)] = &[
    ("HOC_DIALECT", "book or plan9, unless an option says otherwise"),
    ("HOC_WARNINGS", "auto, on, off or error, unless --warnings says otherwise"),
    ("HOC_HISTORY", "the file for the prompt's history; empty for none"),
    ("NO_COLOR", "turns colour off, unless --color says otherwise"),
    ("CLICOLOR_FORCE", "turns colour on for a pipe or file too, unless it is 0"),
    ("CLICOLOR", "0 turns colour off"),
    ("TERM", "dumb turns colour off, and keeps drawings to ASCII"),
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

/// The completion script or man page, if the command line asks for one.
pub fn requested(args: &Args) -> Option<String> {
    let mut text = Vec::new();
    if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut Args::command(), "hoc", &mut text);
    } else if args.man {
        man_page(&mut text).expect("writing to memory succeeds");
    } else {
        return None;
    }
    Some(String::from_utf8_lossy(&text).into_owned())
}

fn man_page(page: &mut Vec<u8>) -> std::io::Result<()> {
    let man = clap_mangen::Man::new(Args::command());
    man.render_title(page)?;
    man.render_name_section(page)?;
    man.render_synopsis_section(page)?;
    man.render_options_section(page)?;

    let mut roff = Roff::new();
    roff.control("SH", ["LANGUAGE"]).text([roman(OVERVIEW)]);
    roff.control("PP", [])
        .text([roman("Operators, tightest first:")])
        .control("PP", [])
        .text([bold(OPERATORS)]);
    let mut section = |title: &str, items: &mut dyn Iterator<Item = (&str, &str)>| {
        roff.control("SH", [title]);
        for (term, meaning) in items {
            roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
    };
    section("STATEMENTS", &mut KEYWORDS.iter().map(|&(_, usage, about)| (usage, about)));
    for (subject, names) in by_subject(&Interpreter::new().names()) {
        let mut rows = names.iter().map(|name| (&*name.synopsis, &*name.about));
        section(&subject.to_uppercase(), &mut rows);
    }
    section("ENVIRONMENT", &mut ENVIRONMENT.iter().copied());
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in crate::args::EXAMPLES.lines().skip(1) {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(page)
}
