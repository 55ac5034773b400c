//! Writes the man page and the shell completion scripts.

use super::examples::operator_meanings;
use super::topics::TOPICS;
use super::{COMMANDS, by_subject, keywords, operators, overview};
use crate::args::{Args, EXAMPLES, STATUS};
use clap::CommandFactory;
use clap_mangen::roff::{Roff, bold, roman};
use hoc::Interpreter;

const ENVIRONMENT: &[(&str, &str)] = &[
    ("HOC_DIALECT", "book or plan9, unless an option says otherwise"),
    ("HOC_WARNINGS", "auto, on, off, error or strict, unless --warnings says otherwise"),
    ("HOC_HISTORY", "the file for the prompt's history; empty for none"),
    (
        "HOC_INIT",
        "the prompt's start-up file, if not $XDG_CONFIG_HOME/hoc/init.hoc; empty for none",
    ),
    ("VISUAL, EDITOR", "the editor for :edit"),
    ("NO_COLOR", "turns colour off, unless --color says otherwise"),
    ("CLICOLOR_FORCE", "turns colour on for a pipe or file too, unless it is 0"),
    ("CLICOLOR", "0 turns colour off"),
    ("TERM", "dumb turns colour off, and keeps drawings to ASCII"),
];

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
    roff.control("SH", ["LANGUAGE"]).text([roman(overview())]);
    roff.control("PP", [])
        .text([roman("Operators, tightest first:")])
        .control("PP", [])
        .text([bold(operators())]);
    let mut section = |title: &str, text: &str, items: &mut dyn Iterator<Item = (&str, &str)>| {
        roff.control("SH", [title]);
        if !text.is_empty() {
            roff.text([roman(text)]);
        }
        for (term, meaning) in items {
            roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
    };
    section("STATEMENTS", "", &mut keywords().into_iter().map(|(_, usage, about)| (usage, about)));
    section("OPERATORS", "", &mut operator_meanings().map(|(_, usage, about)| (usage, about)));
    for (subject, names) in by_subject(&Interpreter::new().names()) {
        let mut rows = names.iter().map(|name| (&*name.synopsis, &*name.about));
        section(&subject.to_uppercase(), "", &mut rows);
    }
    for topic in TOPICS {
        section(&topic.name.to_uppercase(), topic.text, &mut topic.rows.iter().copied());
    }
    section("PROMPT COMMANDS", "", &mut COMMANDS.iter().copied());
    section("EXIT STATUS", STATUS, &mut [].into_iter());
    section("ENVIRONMENT", "", &mut ENVIRONMENT.iter().copied());
    roff.control("SH", ["EXAMPLES"]).control("nf", []);
    for line in EXAMPLES.lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(page)
}
