//! Writes the tables that `src/lang/compile/productions.rs` includes. Their rows come from the
//! generated parser, so they have its numbers.

use crate::grammar::{Grammar, symbols};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// A production, with the names of the grammar file.
struct Production {
    rule: String,
    symbols: Vec<String>,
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
    if terminals.is_empty() || !productions.keys().copied().eq(0..productions.len().max(1)) {
        return Err(
            "the generated parser does not have the form that build/tables.rs expects".into()
        );
    }

    let mut code = format!("pub const TERMINALS: &[&str] = &{terminals:?};\n");
    writeln!(code, "pub const HEADER_KEYWORDS: &[&str] = &{:?};", header_keywords(&productions))?;
    writeln!(code, "pub static PRODUCTIONS: &[Production] = &[")?;
    for Production { rule, symbols, level, ends_in_itself, only_changes_level } in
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

/// Each reduction's code starts with its number, and then has a comment with its production.
fn productions(grammar: &Grammar, generated: &str) -> BTreeMap<usize, Production> {
    let (mut productions, mut number) = (BTreeMap::new(), 0);
    for line in generated.lines().map(str::trim) {
        let start = line
            .strip_prefix("fn __reduce")
            .and_then(|rest| rest.strip_suffix('<'))
            .or(line.strip_suffix(" => {"));
        number = start.and_then(|digits| digits.parse().ok()).unwrap_or(number);
        if let Some((text, _)) =
            line.strip_prefix("// ").and_then(|rest| rest.rsplit_once(" => ActionFn("))
            && let [rule, "=", rest @ ..] = &symbols(text)[..]
        {
            let symbols = rest.iter().map(|symbol| grammar.folded(symbol)).collect();
            let is_other_level = |symbol| {
                grammar.level(symbol).is_some() && grammar.folded(symbol) == grammar.folded(rule)
            };
            productions.insert(
                number,
                Production {
                    rule: grammar.folded(rule),
                    symbols,
                    level: grammar.level(rule),
                    ends_in_itself: rest.last() == Some(rule),
                    only_changes_level: matches!(*rest, [only] if is_other_level(only)),
                },
            );
        }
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
            let word = symbol.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let word = word.filter(|word| word.chars().all(char::is_alphabetic));
            keywords.extend(
                word.filter(|_| starts_with_parenthesis(&symbols[index + 1..], productions, 0)),
            );
        }
    }
    keywords.into_iter().collect()
}

fn starts_with_parenthesis(
    symbols: &[String],
    productions: &BTreeMap<usize, Production>,
    depth: usize,
) -> bool {
    let of = |rule: &String| {
        Vec::from_iter(productions.values().filter(|production| production.rule == *rule))
    };
    let is_marker = |symbol: &&String| matches!(of(symbol)[..], [only] if only.symbols.is_empty());
    let Some(first) = symbols.iter().find(|symbol| !is_marker(symbol)) else { return false };
    // The limit on depth stops a rule that starts with itself.
    let does = |production: &&Production| {
        starts_with_parenthesis(&production.symbols, productions, depth + 1)
    };
    first == "\"(\"" || (depth < 3 && !of(first).is_empty() && of(first).iter().all(does))
}
