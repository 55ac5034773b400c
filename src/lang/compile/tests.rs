//! Every sentence of the grammar must pass the lexer, the splitter and the parser, whatever the grammar.

use super::productions::{COPIES, TERMINALS, spelling};
use super::{CompileOptions, Statement, StatementBuffer, compile};
use crate::lang::code::{Code, Symbols};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::collections::HashMap;

/// For each rule, the fewest steps in which it can become tokens. A rule for errors has none.
fn heights() -> HashMap<&'static str, usize> {
    let mut heights = HashMap::from_iter(TERMINALS.iter().map(|&terminal| (terminal, 0)));
    for _ in COPIES {
        for production in COPIES {
            if let Some(height) = height(production, &heights) {
                heights
                    .entry(production[0])
                    .and_modify(|least| *least = height.min(*least))
                    .or_insert(height);
            }
        }
    }
    heights
}

fn height(production: &[&str], heights: &HashMap<&str, usize>) -> Option<usize> {
    production[1..].iter().try_fold(1, |most, symbol| Some(most.max(heights.get(symbol)? + 1)))
}

/// Appends a random text for a symbol. At most `detours` times, a rule takes another production than
/// one of its shortest.
fn write(
    symbol: &'static str,
    detours: &mut u32,
    heights: &HashMap<&str, usize>,
    random: &mut impl Rng,
    words: &mut Vec<&str>,
) {
    if TERMINALS.contains(&symbol) {
        return words.push(spelling(symbol).unwrap_or_else(|| match symbol {
            "NUMBER" => "1",
            "NAME" => "x",
            "ARG" => "$1",
            "STRING" => "\"text\"",
            _ => panic!("give a sample of {symbol} in {}", file!()),
        }));
    }
    let is_detour = *detours > 0 && random.next_u32().is_multiple_of(3);
    *detours -= u32::from(is_detour);
    let is_choice = |production: &&&[&str]| {
        production[0] == symbol
            && height(production, heights)
                .is_some_and(|height| is_detour || height == heights[symbol])
    };
    let choices = Vec::from_iter(COPIES.iter().filter(is_choice));
    for &part in &choices[random.next_u32() as usize % choices.len()][1..] {
        write(part, detours, heights, random, words);
    }
}

#[test]
fn every_sentence_of_the_grammar_parses() {
    let (heights, mut random) = (heights(), Xoshiro256PlusPlus::seed_from_u64(1984));
    let (mut used, mut wrong) = (Vec::new(), Vec::new());
    for _ in 0..3000 {
        let mut words = Vec::new();
        write("List", &mut 40, &heights, &mut random, &mut words);
        let text = words.join(" ");
        // Older programs return variables that have the names of the newer keywords.
        if text.contains("return local") {
            continue;
        }
        let mut symbols = Symbols::new(|_| None, false);
        let mut buffer = StatementBuffer::of("sentence", &text, &symbols);
        let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
        if let Some(fault) = statement.faults().first() {
            wrong.push(format!("{text:?} is refused at its token {}", fault.at + 1));
        } else if (statement.tokens().last().unwrap().span.end as usize) < text.len() {
            wrong.push(format!("{text:?} ends too early"));
        }
        let errors =
            compile(&statement, &mut symbols, &mut Code::default(), CompileOptions::default())
                .err();
        let bad_code =
            errors.into_iter().flatten().find(|error| error.to_string().starts_with("bad code"));
        wrong.extend(bad_code.map(|error| format!("{text:?}: {error}")));
        used.extend(words);
    }
    wrong.sort_by_key(String::len);
    assert!(
        wrong.is_empty(),
        "{}\nIn src/lang/compile/, look at token.rs for how a token is spelt, disambiguate.rs for words, \
         `++` and `--`, splitter.rs for line ends, and emitter/ for bad code",
        wrong[0]
    );
    for terminal in TERMINALS.iter().filter_map(|name| spelling(name)) {
        assert!(used.contains(&terminal), "no sentence has {terminal:?}");
    }
}
