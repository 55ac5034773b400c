//! Explains a conflict in the words of the grammar file.

use crate::ambiguity::{self, Ambiguity, Samples};
use crate::automaton::{Automaton, Item};
use crate::grammar::Grammar;
use std::collections::BTreeSet;

/// An example is sought for this many conflicts, one after the other.
const MOST_TRIED: usize = 8;

/// `states` is LALRPOP's report of the states, and `reports` what it has printed. None if it has
/// failed for another reason than a conflict.
pub fn explain(grammar: &Grammar, states: &str, reports: &str) -> Option<String> {
    let automaton = Automaton::read(states);
    let samples = Samples::new(&automaton);
    // A name makes the most readable example.
    let mut conflicts = Vec::from_iter(&automaton.conflicts);
    conflicts.sort_by_key(|conflict| conflict.token != "NAME");
    let with_example = conflicts.into_iter().take(MOST_TRIED).find_map(|conflict| {
        let ambiguity = ambiguity::find(&automaton, conflict, &samples)?;
        Some((conflict, Some(ambiguity.in_statement(&automaton, &samples)?)))
    });
    let (conflict, ambiguity) = with_example.unwrap_or((automaton.conflicts.first()?, None));
    let kind = if conflict.other.next().is_some() { "shift/reduce" } else { "reduce/reduce" };
    let mut lines = vec![
        format!(
            "{} has a {kind} conflict. With {} as the next token, the parser could",
            grammar.path, conflict.token
        ),
        choice(grammar, &conflict.reduce),
        choice(grammar, &conflict.other),
        String::new(),
    ];
    match ambiguity {
        Some(ambiguity) => {
            lines.push(format!(
                "So in `{}`, the rule {} can be read in two ways:",
                text(&ambiguity, None, &samples, grammar),
                grammar.source_name(ambiguity.rule),
            ));
            lines.extend(
                [0, 1].map(|side| format!("  {}", text(&ambiguity, Some(side), &samples, grammar))),
            );
        }
        None => lines.push(
            "No short text reads in two ways, so the parser may only need to see further ahead."
                .to_owned(),
        ),
    }
    lines.push(
        "\ndocs/experiments/README.md says what to do. LALRPOP's own report is:\n".to_owned(),
    );
    lines.extend(with_source_names(clearest(reports, &grammar.path), &automaton, grammar));
    Some(lines.join("\n"))
}

/// The line that describes one of the parser's two choices.
fn choice(grammar: &Grammar, item: &Item) -> String {
    let mut symbols = Vec::from_iter(item.symbols.iter().map(|symbol| grammar.source_name(symbol)));
    let rule = grammar.source_name(item.rule);
    let line = grammar
        .alternative(&rule, &symbols)
        .map(|alternative| format!("  (line {})", alternative.line));
    // One precedence level's copy of a rule is reduced to the next level's.
    if item.next().is_none()
        && let [only] = item.symbols[..]
        && let Some(level) = grammar.level(only)
        && grammar.source_name(only) == rule
    {
        return format!(
            "  reduce  the {rule} so far, and so take no more operators of level {level}"
        );
    }
    symbols.insert(item.seen, ".".to_owned());
    let verb = if item.next().is_some() { "shift " } else { "reduce" };
    format!("  {verb}  {rule} = {}{}", symbols.join(" "), line.unwrap_or_default())
}

/// The text of an ambiguity. With a `side`, it has brackets that show that reading.
fn text<'a>(
    ambiguity: &Ambiguity<'a>,
    side: Option<usize>,
    samples: &Samples<'a>,
    grammar: &Grammar,
) -> String {
    let mut names = ('a'..='z').cycle();
    let mut spelt = |token: &str| match token {
        "NAME" => names.next().unwrap_or('a').to_string(),
        "NUMBER" => "1".to_owned(),
        "ARG" => "$1".to_owned(),
        "STRING" => "\"text\"".to_owned(),
        "\"\\n\"" => ";".to_owned(),
        // The grammar writes the prefix and postfix operators with an `x`, as in `"x++"`.
        _ if token.contains("++") || token.contains("--") => token.replace(['"', 'x'], ""),
        _ => token.trim_matches('"').to_owned(),
    };
    let words = |&symbol: &&'a str| {
        Vec::from_iter(samples.of(symbol).into_iter().map(&mut spelt)).join(" ")
    };
    let mut parts = Vec::from_iter(ambiguity.symbols.iter().map(words));
    if let Some(side) = side {
        add_brackets(&mut parts, ambiguity, side, grammar);
    }
    parts.retain(|part| !part.is_empty());
    // The line end that ends the statement goes without saying.
    parts.pop_if(|last| last == ";");
    parts.join(" ").replace("( ", "(").replace(" )", ")").replace(" ]", "]")
}

/// Puts brackets around the phrases that only one reading has. There is a part for each symbol.
fn add_brackets(parts: &mut [String], ambiguity: &Ambiguity, side: usize, grammar: &Grammar) {
    let phrases = |side: usize| {
        ambiguity.readings[side].phrases.iter().filter(|(_, range)| !range.is_empty())
    };
    let extents =
        |side| BTreeSet::from_iter(phrases(side).map(|(_, range)| (range.start, range.end)));
    // The names of rules count only if this reading has no group that the other lacks.
    let differ_in_extent = !extents(side).is_subset(&extents(1 - side));
    let mut shown = BTreeSet::new();
    for (rule, range) in phrases(side) {
        let is_shared = phrases(1 - side).any(|(other_rule, other_range)| {
            other_range == range && (differ_in_extent || other_rule == rule)
        });
        if !is_shared && shown.insert((range.start, range.end)) {
            parts[(range.start + ambiguity.before) as usize]
                .insert_str(0, &format!("{}[", grammar.source_name(rule)));
            parts[(range.end + ambiguity.before) as usize - 1].push(']');
        }
    }
}

/// Picks the first of LALRPOP's reports that gives an example, rather than a parser state.
fn clearest<'r>(reports: &'r str, path: &str) -> &'r str {
    let starts = Vec::from_iter(
        reports.match_indices(&format!("\n{path}:")).map(|(at, _)| at + 1).chain([reports.len()]),
    );
    let mut each = starts.windows(2).map(|pair| reports[pair[0]..pair[1]].trim_end());
    each.clone()
        .find(|report| !report.contains("Conflict detected"))
        .or(each.next())
        .unwrap_or(reports)
}

/// A report with the grammar file's names. In its drawings, which are indented, each name is
/// padded to the width of the one that it replaces.
fn with_source_names(report: &str, automaton: &Automaton, grammar: &Grammar) -> Vec<String> {
    let mut copies = Vec::from_iter(
        automaton.states.iter().flat_map(|state| &state.items).map(|item| item.rule),
    );
    // The longest come first, since one name may be the start of another.
    copies.sort_by_key(|&copy| (std::cmp::Reverse(copy.len()), copy));
    copies.dedup();
    let rename = |line: &str| {
        copies.iter().fold(line.to_owned(), |line, &copy| {
            let name = grammar.source_name(copy);
            let width = if line.starts_with("    ") { copy.len() } else { 0 };
            line.replace(&format!("─{copy}"), &format!("─{name:─<width$}"))
                .replace(copy, &format!("{name:width$}"))
        })
    };
    let mut lines = Vec::from_iter(report.lines().map(rename));
    lines.dedup();
    lines
}
