//! Writes the tables that `src/lang/compile/productions.rs` includes. Their rows come from the
//! generated parser, so they have its numbers.

use crate::grammar::{Grammar, symbols};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// A production, with the names of the grammar file. `productions.rs` explains the fields.
struct Production {
    rule: String,
    symbols: Vec<String>,
    /// The rule and then the symbols, under the names of LALRPOP's own copies.
    copy: Vec<String>,
    level: Option<u32>,
    ends_in_itself: bool,
    only_changes_level: bool,
}

pub fn write(grammar: &Grammar, generated: &str) -> Result<String, Box<dyn std::error::Error>> {
    let rows = generated.lines().skip_while(|line| !line.contains("const __TERMINAL")).skip(1);
    let terminals = Vec::from_iter(
        rows.map_while(|row| row.trim().strip_prefix("r###\"")?.strip_suffix("\"###,")),
    );
    let productions = productions(grammar, generated);
    let has_every_number = productions.keys().copied().eq(0..productions.len());
    if terminals.is_empty() || productions.is_empty() || !has_every_number {
        return Err(
            "the generated parser does not have the form that grammar/build/tables.rs expects"
                .into(),
        );
    }

    if !productions
        .values()
        .any(|production| production.symbols.first().is_some_and(|first| first == "!"))
    {
        return Err("the grammar needs a rule for errors, such as `! \"\\n\"` in `List`".into());
    }

    let entry = if generated.contains("const __ACTION: &[i8]") { "i8" } else { "i16" };
    let mut code = format!("pub type TableEntry = {entry};\n");
    writeln!(code, "pub const TERMINALS: &[&str] = &{terminals:?};")?;
    writeln!(code, "pub const HEADER_KEYWORDS: &[&str] = &{:?};", header_keywords(&productions))?;
    writeln!(code, "pub static REDUCTIONS: &[Option<Reduction>] = &[{}];", reductions(generated))?;
    writeln!(code, "#[cfg(test)] pub static COPIES: &[&[&str]] = &[")?;
    for production in productions.values() {
        writeln!(code, "&{:?},", production.copy)?;
    }
    writeln!(code, "];")?;
    writeln!(code, "pub static PRODUCTIONS: &[Production] = &[")?;
    for Production { rule, symbols, level, ends_in_itself, only_changes_level, .. } in
        productions.values()
    {
        let written = grammar.alternative(rule, symbols);
        let line = written.map(|alternative| alternative.line);
        let action_line = written.and_then(|alternative| alternative.action_line);
        writeln!(
            code,
            "Production {{ rule: {rule:?}, symbols: &{symbols:?}, level: {level:?}, ends_in_itself: {ends_in_itself}, only_changes_level: {only_changes_level}, line: {line:?}, action_line: {action_line:?} }},"
        )?;
    }
    Ok(code + "];\n")
}

/// The arms of the generated `__simulate_reduce`, as the rows of a table, which is faster to look in.
fn reductions(generated: &str) -> String {
    let lines =
        generated.lines().map(str::trim).skip_while(|line| !line.contains("fn __simulate_reduce<"));
    let mut rows = String::new();
    for line in lines.take_while(|line| !line.starts_with("_ => panic!")) {
        if let Some(length) = line.strip_prefix("states_to_pop:") {
            rows += &format!("Some(Reduction {{ length:{length}");
        } else if let Some(rule) = line.strip_prefix("nonterminal_produced:") {
            rows += &format!(" rule:{rule} }}),\n");
        } else if line.contains("SimulatedReduce::Accept") {
            rows += "None,\n";
        }
    }
    rows
}

/// Each reduction's code starts with its number, and then has a comment with its production.
fn productions(grammar: &Grammar, generated: &str) -> BTreeMap<usize, Production> {
    let mut productions = BTreeMap::new();
    let mut number = 0;
    for line in generated.lines().map(str::trim) {
        let start = line
            .strip_prefix("fn __reduce")
            .and_then(|rest| rest.strip_suffix('<'))
            .or(line.strip_suffix(" => {"));
        if let Some(digits) = start
            && let Ok(next) = digits.parse()
        {
            number = next;
        }
        if let Some((text, _)) =
            line.strip_prefix("// ").and_then(|rest| rest.rsplit_once(" => ActionFn("))
            && let [rule, "=", rest @ ..] = &symbols(text)[..]
        {
            let symbols = rest.iter().map(|symbol| grammar.source_name(symbol)).collect();
            let is_other_level = |symbol| {
                grammar.level(symbol).is_some()
                    && grammar.source_name(symbol) == grammar.source_name(rule)
            };
            productions.insert(
                number,
                Production {
                    rule: grammar.source_name(rule),
                    symbols,
                    copy: [rule].into_iter().chain(rest).map(|&name| name.to_owned()).collect(),
                    level: grammar.level(rule),
                    ends_in_itself: rest.last() == Some(rule),
                    only_changes_level: matches!(*rest, [only] if is_other_level(only)),
                },
            );
        }
    }
    // The loosest level's copy keeps the rule's own name, and so does not show its number.
    let levels = Vec::from_iter(
        productions
            .values()
            .filter_map(|production| Some((production.rule.clone(), production.level?))),
    );
    for production in productions.values_mut().filter(|production| production.level.is_none()) {
        let own = levels.iter().filter(|(rule, _)| *rule == production.rule);
        production.level = own.map(|(_, level)| level + 1).max();
    }
    productions
}

/// The keywords of statements that `(` must follow, such as `while`.
fn header_keywords(productions: &BTreeMap<usize, Production>) -> Vec<&str> {
    let mut keywords = BTreeSet::new();
    for Production { symbols, .. } in
        productions.values().filter(|production| production.rule != "Operand")
    {
        for (index, symbol) in symbols.iter().enumerate() {
            if let Some(word) = symbol.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
                && word.chars().all(char::is_alphabetic)
                && starts_with_parenthesis(&symbols[index + 1..], productions, 0)
            {
                keywords.insert(word);
            }
        }
    }
    keywords.into_iter().collect()
}

/// Whether every text that these symbols match starts with `(`.
fn starts_with_parenthesis(
    symbols: &[String],
    productions: &BTreeMap<usize, Production>,
    depth: usize,
) -> bool {
    let productions_of = |rule: &String| {
        Vec::from_iter(productions.values().filter(|production| production.rule == *rule))
    };
    // A marker is a rule that matches nothing, and is there only for its action.
    let is_marker =
        |symbol: &&String| matches!(productions_of(symbol)[..], [only] if only.symbols.is_empty());
    let Some(first) = symbols.iter().find(|symbol| !is_marker(symbol)) else { return false };
    let expansions = productions_of(first);
    if expansions.is_empty() {
        return first == "\"(\"";
    }
    // The limit on depth stops a rule that starts with itself.
    depth < 3
        && expansions
            .iter()
            .all(|production| starts_with_parenthesis(&production.symbols, productions, depth + 1))
}
