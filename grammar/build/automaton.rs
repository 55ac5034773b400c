//! Reads the parser's states from the report that LALRPOP writes, which it does after a conflict too.

use crate::grammar::symbols;
use std::collections::BTreeMap;

pub type StateIndex = usize;

/// A production, and how many of its symbols have been seen.
#[derive(Clone, PartialEq)]
pub struct Item<'a> {
    pub rule: &'a str,
    pub symbols: Vec<&'a str>,
    pub seen: usize,
}

#[derive(Default)]
pub struct State<'a> {
    pub items: Vec<Item<'a>>,
    /// The state that follows each token or rule.
    pub next: BTreeMap<&'a str, StateIndex>,
    /// The states that this one follows, and the symbol that leads here.
    pub previous: Vec<StateIndex>,
    pub symbol: &'a str,
}

pub struct Conflict<'a> {
    pub state: StateIndex,
    pub reduce: Item<'a>,
    /// What else the parser could do: another reduction, or else a shift of the token.
    pub other: Item<'a>,
    pub token: &'a str,
}

pub struct Automaton<'a> {
    pub states: Vec<State<'a>>,
    /// The conflicts of the first state that has any. LALRPOP stops there, so later ones may not
    /// be real.
    pub conflicts: Vec<Conflict<'a>>,
}

impl<'a> Item<'a> {
    pub fn next(&self) -> Option<&'a str> {
        self.symbols.get(self.seen).copied()
    }

    /// Among the symbols, a `.` follows those that have been seen. Without one, all have been.
    fn new(rule: &'a str, symbols: &[&'a str]) -> Self {
        let seen = symbols.iter().position(|&symbol| symbol == ".").unwrap_or(symbols.len());
        Self {
            rule,
            symbols: symbols.iter().copied().filter(|&symbol| symbol != ".").collect(),
            seen,
        }
    }
}

impl<'a> Automaton<'a> {
    pub fn read(report: &'a str) -> Self {
        let (mut states, mut conflicts) = (Vec::new(), Vec::new());
        for (index, text) in
            report.split("\nState ").filter(|text| text.starts_with(char::is_numeric)).enumerate()
        {
            let mut parts = text.split("/reduce conflict");
            let text = parts.next().unwrap_or_default();
            let mut state = State::default();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("lookahead")) {
                match symbols(line)[..] {
                    [rule, "->", ref rest @ ..] => state.items.push(Item::new(rule, rest)),
                    [symbol, .., "goto", number] if let Ok(to) = number.parse() => {
                        state.next.insert(symbol, to);
                    }
                    _ => {}
                }
            }
            if conflicts.is_empty() {
                conflicts.extend(parts.filter_map(|part| Conflict::read(index, &state, part)));
            }
            states.push(state);
        }
        for from in 0..states.len() {
            for (symbol, to) in states[from].next.clone() {
                states[to].previous.push(from);
                states[to].symbol = symbol;
            }
        }
        Self { states, conflicts }
    }
}

impl<'a> Conflict<'a> {
    fn read(index: StateIndex, state: &State<'a>, text: &'a str) -> Option<Self> {
        let mut lines = text.lines().skip(1).map(symbols);
        let reduction = |line: &[&'a str]| match line {
            ["reduction", rule, "->", rest @ ..] => Some(Item::new(rule, rest)),
            _ => None,
        };
        let reduce = reduction(&lines.next()?)?;
        let second = lines.next()?;
        let token = *lines.next()?.get(1)?;
        let other = reduction(&second)
            .or_else(|| state.items.iter().find(|item| item.next() == Some(token)).cloned())?;
        Some(Self { state: index, reduce, other, token })
    }
}
