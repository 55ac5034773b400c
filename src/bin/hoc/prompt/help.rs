//! The pages of `:help`.

use crate::manual::examples::{self, operator_meanings};
use crate::manual::topics::TOPICS;
use crate::manual::{self, COMMANDS, by_subject, command_name, keywords};
use hoc::{Dialect, Input, Interpreter, Name, NameKind, Options};

/// The widest that a page is, and the width of its column of terms.
const WIDEST: usize = 100;
const TERM_WIDTH: usize = 28;

/// Something that `:help` knows.
struct HelpItem {
    /// The words that find it, separated by spaces.
    names: String,
    term: String,
    meaning: String,
    /// True for a keyword, operator or built-in. Examples are found by name, which a command or
    /// one of the user's names may share.
    may_have_example: bool,
}

/// The overview for an empty query. Otherwise what the word means, or else a list of what mentions
/// it.
pub fn page(query: &str, hoc: &Interpreter, options: Options, columns: usize) -> Option<String> {
    let names = hoc.names();
    let width = columns.clamp(TERM_WIDTH + 20, WIDEST) - 1;
    if query.is_empty() {
        return Some(overview(&names, width));
    }
    let word = query.strip_prefix(':').filter(|rest| !rest.is_empty()).unwrap_or(query);
    // `sin()` means `sin`, but `[]` is an operator.
    let bare = word.trim_end_matches(['(', ')', '[', ']']);
    let word = if bare.is_empty() { word } else { bare };
    let items = items(&names);
    let mut page = String::new();
    for item in items.iter().filter(|item| item.names.split(' ').any(|name| name == word)) {
        page += &if item.term.is_empty() {
            format!("{}\n", item.meaning)
        } else {
            row(&item.term, &item.meaning, width)
        };
        if item.may_have_example
            && let Some((domain, example)) = examples::of(word)
        {
            if !domain.is_empty() {
                page += &row("domain", domain, width);
            }
            // A small grammar may have no `;`, or lack something else that the example uses.
            let spellings = [example.to_owned(), example.replace("; ", "\n")];
            if let Some(example) = spellings.iter().find(|text| hoc::syntax::has_tokens_of(text)) {
                page += &run_example(example, options.clone());
            }
        }
    }
    if let Some(topic) = TOPICS.iter().find(|topic| topic.name == word) {
        page += &(wrapped("", topic.text.split(' '), 0, width) + "\n");
        page.extend(topic.rows.iter().map(|(term, meaning)| row(term, meaning, width)));
    }
    if page.is_empty() {
        let words = Vec::from_iter(word.split_whitespace().map(str::to_lowercase));
        let mentions = |text: String| words.iter().all(|word| text.to_lowercase().contains(word));
        for item in items.iter().filter(|item| mentions(format!("{} {}", item.term, item.meaning)))
        {
            let term = if item.term.is_empty() { &item.names } else { &item.term };
            page += &row(term, item.meaning.lines().next().unwrap_or_default(), width);
        }
        for topic in
            TOPICS.iter().filter(|topic| mentions(format!("{} {:?}", topic.text, topic.rows)))
        {
            page += &row(&format!(":help {}", topic.name), "mentions it", width);
        }
    }
    (!page.is_empty()).then_some(page)
}

fn items(names: &[Name]) -> Vec<HelpItem> {
    let syntax =
        keywords().into_iter().chain(operator_meanings()).map(|(names, usage, about)| HelpItem {
            names: names.to_owned(),
            term: usage.to_owned(),
            meaning: about.to_owned(),
            may_have_example: true,
        });
    let names = names.iter().map(|name| HelpItem {
        names: name.name.clone(),
        term: if name.kind == NameKind::Routine { String::new() } else { name.synopsis.clone() },
        meaning: name.about.clone(),
        may_have_example: name.kind == NameKind::Builtin,
    });
    let commands = COMMANDS.iter().map(|&(usage, about)| HelpItem {
        names: command_name(usage).to_owned(),
        term: usage.to_owned(),
        meaning: about.to_owned(),
        may_have_example: false,
    });
    syntax.chain(names).chain(commands).collect()
}

/// Runs an example in an interpreter of its own, and gives it with its output.
fn run_example(example: &str, mut options: Options) -> String {
    options.dialect = Dialect::Plan9;
    options.precision = None;
    let mut hoc = Interpreter::with_options(options);
    let mut errors = String::new();
    hoc.set_input(examples::DATA.as_bytes());
    hoc.run_inputs([Input::code("example", example)], |error| {
        errors += &format!("error: {error}\n")
    });
    let output = hoc.take_output() + &errors;
    let output = output.lines().map(|line| format!("  {}\n", line.trim_end()));
    format!("\n  hoc> {}\n{}", example.replace('\n', "\n  hoc> "), output.collect::<String>())
}

/// Wraps words into lines. The first begins with `start`, and the others are indented.
fn wrapped<'a>(
    start: &str,
    words: impl Iterator<Item = &'a str>,
    indent: usize,
    width: usize,
) -> String {
    let (mut text, mut line) = (String::new(), start.to_owned());
    for word in words {
        if line.chars().count() + word.chars().count() > width {
            text += line.trim_end();
            text += "\n";
            line = " ".repeat(indent);
        }
        line += &format!("{word} ");
    }
    text + line.trim_end() + "\n"
}

fn row(term: &str, meaning: &str, width: usize) -> String {
    wrapped(&format!("  {term:TERM_WIDTH$} "), meaning.split(' '), TERM_WIDTH + 3, width)
}

fn overview(names: &[Name], width: usize) -> String {
    let mut page = wrapped("", manual::overview().split(' '), 0, width) + "\n";
    let has_arrays = hoc::syntax::has_tokens_of("a[]");
    let commands = COMMANDS.iter().filter(|(usage, _)| has_arrays || !usage.contains("[]"));
    page.extend(commands.map(|(usage, about)| row(usage, about, width)));
    page += "\nOperators, tightest first:\n";
    page += &wrapped("  ", manual::operators().split(' '), 2, width);
    if !keywords().is_empty() {
        page += &wrapped("Keywords: ", keywords().iter().map(|row| row.0), 2, width);
    }
    for (subject, names) in by_subject(names) {
        page += &wrapped(&format!("{subject}: "), names.iter().map(|name| &*name.name), 2, width);
    }
    page + &wrapped("More help: ", TOPICS.iter().map(|topic| topic.name), 2, width)
}
