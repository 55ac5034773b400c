//! Statements that are dense in contextual words, `++`, `--` and odd spacing compile as they do in a
//! released hoc. `.ci/released` builds one, and gives its path in `HOC_RELEASED`.

use crate::support::shell::HOC;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::collections::BTreeMap;
use std::process::Command;

/// Each rule with its alternatives. It is looser than hoc's grammar, so that some statements are wrong.
const RULES: &[(&str, &str)] = &[
    (
        "Top",
        "S | E | { L } | func f ( ) while ( x ) { L } | func f ( ) while ( x ) { L } | proc p ( ) { local N L } | proc p ( ) { $1 ++ L } | while ( x ) { L }",
    ),
    ("L", "S | S S | S S | S S S | S ; L"),
    (
        "S",
        "E | E | V = E | V += E | break | continue | return | return E | return E | print E | print \"s\" | { L } \
        | if ( E ) S | if ( E ) S else S | while ( E ) S | for ( ; E ; E ) S | local N | a [ ] = [ E ] | print a [ ] \
        | printf ( \"s\" ) | 0b1 = E | 1_0 += E",
    ),
    (
        "E",
        "O | O | O | O | O | E and E | E or E | E and E | E + E | E - E | E * E | O ++ O | O -- O | - E | ! E \
        | ( E ) | E ? O : O | V == \"s\"",
    ),
    (
        "O",
        "V | V | V | 1 | 2.5 | ++ V | -- V | V ++ | V -- | N ( E ) | N ( ) | N ( E , E ) | read ( V ) | ( E )",
    ),
    ("V", "N | N | N | N | N | N | N [ E ]"),
    ("N", "x | x | x | y | y | y | and | or | local | break | continue"),
];

fn expand(symbol: &str, depth: usize, random: &mut impl Rng, text: &mut String) {
    let Some((_, alternatives)) = RULES.iter().find(|(rule, _)| *rule == symbol) else {
        let is_word = |c: char| c.is_alphanumeric() || c == '$';
        if (text.ends_with(is_word) && symbol.starts_with(is_word))
            || random.next_u32().is_multiple_of(2)
        {
            text.push(' ');
        }
        return text.push_str(symbol);
    };
    let alternatives = Vec::from_iter(alternatives.split('|'));
    // The first alternative of each rule leads to an end.
    let is_deep = depth > 4 && symbol != "N";
    let choice = if is_deep { 0 } else { random.next_u32() as usize % alternatives.len() };
    for part in alternatives[choice].split_whitespace() {
        expand(part, depth + 1, random, text);
    }
}

/// The listing of each line that compiles, by the line's number.
fn listings(hoc: &str, file: &std::path::Path) -> BTreeMap<usize, String> {
    let output =
        Command::new(hoc).args(["--emit", "code", "--error-format", "short"]).arg(file).output();
    let text = String::from_utf8(output.unwrap().stdout).unwrap();
    let mut listings = BTreeMap::<_, String>::new();
    for listing in text.split_terminator("\n\n") {
        let number = listing.split(['│', '|']).nth(1).unwrap().split_whitespace().next().unwrap();
        listings.entry(number.parse().unwrap()).or_default().push_str(listing);
    }
    listings
}

#[test]
#[ignore = "needs a released hoc; .ci/released runs it"]
fn what_a_release_compiles_has_the_same_code() {
    let released = std::env::var("HOC_RELEASED").unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1984);
    let (mut compiled, mut newly_compiled, mut changed) = (0, Vec::new(), String::new());
    for routines in ["", "func and() return 1", "func or() return 1", "func and() {}; func or() {}"]
    {
        let mut lines = vec![routines.to_owned(), "0".to_owned()];
        for _ in 0..25_000 {
            let mut statement = String::new();
            expand("Top", 0, &mut random, &mut statement);
            // A plain line keeps a wrong statement's recovery from the next one.
            lines.extend([statement, "0".to_owned()]);
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, lines.join("\n")).unwrap();
        let (old, new) = (listings(&released, file.path()), listings(HOC, file.path()));
        for (line, number) in lines.iter().zip(1..).step_by(2) {
            match (old.get(&number), new.get(&number)) {
                (None, None) => {}
                (None, Some(_)) => newly_compiled.push(line.clone()),
                (old, new) if old == new => compiled += 1,
                _ => changed += &format!("{line}\n"),
            }
        }
    }
    println!("{compiled} compile alike, and {} only now", newly_compiled.len());
    newly_compiled.sort_by_key(String::len);
    println!("the shortest of those: {:#?}", &newly_compiled[..newly_compiled.len().min(10)]);
    assert!(changed.is_empty() && compiled > 20_000, "{compiled} are alike, but not:\n{changed}");
}
