//! Searches for a short text that a conflict lets the parser read in two ways.
//!
//! Two parsers start in the state of the conflict, and each makes one of its choices. From then on they
//! take the same symbols, and reduce as they please, until their stacks agree. Symbols are put in front
//! as reductions need them. The idea is that of Isradisaikul and Myers (PLDI 2015), which Bison uses too.

use crate::automaton::{Automaton, Conflict, Item, StateIndex};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashSet};
use std::hash::Hash;
use std::ops::Range;

/// The search gives up after this many pairs of stacks, which takes a few seconds.
const MOST_PAIRS: usize = 150_000;

/// Some symbols, and the two ways in which to read them. During the search, it is a pair of parses
/// that may yet become that. A `side` is an index into `readings`.
#[derive(Clone, Default)]
pub struct Ambiguity<'a> {
    pub symbols: Vec<&'a str>,
    pub readings: [Reading<'a>; 2],
    /// How many symbols stand before the conflict. Positions count from there.
    pub before: isize,
    /// The rule that holds both readings, once they have been put in a statement.
    pub rule: &'a str,
}

#[derive(Clone, Default)]
pub struct Reading<'a> {
    /// Each state, with the position at which its symbol ends.
    stack: Vec<(StateIndex, isize)>,
    /// Each rule that has been reduced, with the positions that it covers.
    pub phrases: Vec<(&'a str, Range<isize>)>,
}

/// For each rule, the tokens of its shortest text.
pub struct Samples<'a>(BTreeMap<&'a str, Vec<&'a str>>);

/// The cost of a text as an example. The cheapest is the most readable.
fn cost(tokens: &[&str]) -> usize {
    // Names make the most readable text, and no text has the tokens for errors.
    let cost_of = |token: &&str| match *token {
        "NAME" => 2,
        "error" | "INVALID" => 1000,
        _ => 3,
    };
    tokens.iter().map(cost_of).sum()
}

impl<'a> Samples<'a> {
    pub fn new(automaton: &Automaton<'a>) -> Self {
        let items = automaton.states.iter().flat_map(|state| &state.items);
        let productions = Vec::from_iter(items.filter(|item| item.next().is_none()));
        let rules = HashSet::<&str>::from_iter(productions.iter().map(|item| item.rule));
        let mut samples = Self(BTreeMap::new());
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for Item { rule, symbols, .. } in &productions {
                let is_known = symbols
                    .iter()
                    .all(|symbol| samples.0.contains_key(symbol) || !rules.contains(symbol));
                let tokens = Vec::from_iter(symbols.iter().flat_map(|symbol| samples.of(symbol)));
                if is_known && samples.0.get(rule).is_none_or(|old| cost(&tokens) < cost(old)) {
                    samples.0.insert(rule, tokens);
                    has_changed = true;
                }
            }
        }
        samples
    }

    pub fn of(&self, symbol: &'a str) -> Vec<&'a str> {
        self.0.get(symbol).cloned().unwrap_or_else(|| vec![symbol])
    }
}

/// None if the search gives up, or runs out of pairs.
pub fn find<'a>(
    automaton: &Automaton<'a>,
    conflict: &Conflict<'a>,
    samples: &Samples<'a>,
) -> Option<Ambiguity<'a>> {
    let reading = Reading { stack: vec![(conflict.state, 0)], phrases: Vec::new() };
    let start = Ambiguity { readings: [reading.clone(), reading], ..Ambiguity::default() };
    let is_shift = conflict.other.next().is_some();
    let mut found = start.reduce(0, &conflict.reduce, automaton);
    if !is_shift {
        found = found.iter().flat_map(|pair| pair.reduce(1, &conflict.other, automaton)).collect();
    }

    let mut pairs = Vec::new();
    // The cost and index of each pair that has yet to be explored, the cheapest first.
    let mut queue = BinaryHeap::new();
    let mut seen = HashSet::new();
    while pairs.len() < MOST_PAIRS {
        for pair in found
            .drain(..)
            .filter(|pair| seen.insert((pair.states(0), pair.states(1), pair.has_shifted())))
        {
            let total: usize = pair.symbols.iter().map(|symbol| cost(&samples.of(symbol))).sum();
            queue.push(Reverse((total, pairs.len())));
            pairs.push(pair);
        }
        let Reverse((_, index)) = queue.pop()?;
        let pair = &pairs[index];
        // In a shift/reduce conflict, side 1 may not reduce until it has shifted the token.
        let must_shift = is_shift && !pair.has_shifted();
        if pair.states(0) == pair.states(1) && !must_shift {
            return Some(pair.clone());
        }
        for side in 0..2 {
            for item in &automaton.states[pair.top(side)].items {
                match item.next() {
                    None if side == 0 || !must_shift => {
                        found.extend(pair.reduce(side, item, automaton))
                    }
                    Some(symbol) if must_shift && symbol != conflict.token => {}
                    // Shift only to continue a production. Starting one brings no reduction nearer.
                    Some(symbol) if must_shift || item.seen > 0 => {
                        found.extend(pair.shift(symbol, automaton))
                    }
                    _ => {}
                }
            }
        }
    }
    None
}

/// The symbols of the cheapest steps that lead from `start` to an end. `steps` gives the symbols of each step from a place, and where it leads.
fn cheapest_path<'a, Place: Clone + Ord + Hash>(
    start: Place,
    is_end: impl Fn(&Place) -> bool,
    steps: impl Fn(&Place) -> Vec<(Vec<&'a str>, Place)>,
    samples: &Samples<'a>,
) -> Option<Vec<&'a str>> {
    let mut queue = BinaryHeap::from([Reverse((0, Vec::new(), start))]);
    let mut seen = HashSet::new();
    while let Reverse((total, symbols, place)) = queue.pop()?
        && seen.len() < MOST_PAIRS
    {
        if is_end(&place) {
            return Some(symbols);
        } else if seen.insert(place.clone()) {
            for (more, next) in steps(&place) {
                let extra: usize = more.iter().map(|symbol| cost(&samples.of(symbol))).sum();
                queue.push(Reverse((total + extra, [&symbols[..], &more].concat(), next)));
            }
        }
    }
    None
}

impl<'a> Ambiguity<'a> {
    /// Adds the symbols before and after it that make it a whole top-level statement.
    pub fn in_statement(
        mut self,
        automaton: &Automaton<'a>,
        samples: &Samples<'a>,
    ) -> Option<Self> {
        let states = &automaton.states;
        let own = self.states(0);
        self.rule = states[self.top(0)].symbol;

        let shifts = |&state: &StateIndex| {
            Vec::from_iter(states[state].next.iter().map(|(&symbol, &to)| (vec![symbol], to)))
        };
        let front = cheapest_path(0, |&state| state == own[0], shifts, samples)?;
        let mut stack = vec![0];
        for symbol in &front {
            stack.push(states[stack[stack.len() - 1]].next[symbol]);
        }
        stack.extend(&own[1..]);

        // Each step supplies the rest of a production that has been begun, and reduces it.
        let reductions = |stack: &Vec<StateIndex>| {
            let begun = states[stack[stack.len() - 1]].items.iter().filter(|item| item.seen > 0);
            Vec::from_iter(begun.filter_map(|item| {
                let mut stack = stack[..stack.len().checked_sub(item.seen)?].to_vec();
                stack.push(*states[*stack.last()?].next.get(item.rule)?);
                Some((item.symbols[item.seen..].to_vec(), stack))
            }))
        };
        let is_statement =
            |stack: &Vec<StateIndex>| matches!(stack[..], [_, top] if states[top].symbol == "List");
        let back = cheapest_path(stack, is_statement, reductions, samples)?;
        self.before += front.len() as isize;
        self.symbols = [front, self.symbols, back].concat();
        Some(self)
    }

    fn states(&self, side: usize) -> Vec<StateIndex> {
        self.readings[side].stack.iter().map(|&(state, _)| state).collect()
    }

    fn top(&self, side: usize) -> StateIndex {
        self.readings[side].stack.last().expect("a stack keeps its first state").0
    }

    fn end(&self) -> isize {
        self.symbols.len() as isize - self.before
    }

    fn has_shifted(&self) -> bool {
        self.end() > 0
    }

    fn shift(&self, symbol: &'a str, automaton: &Automaton<'a>) -> Option<Self> {
        let next = |side| automaton.states[self.top(side)].next.get(symbol).copied();
        let (states, mut pair) = ([next(0)?, next(1)?], self.clone());
        pair.symbols.push(symbol);
        for (reading, state) in pair.readings.iter_mut().zip(states) {
            reading.stack.push((state, self.end() + 1));
        }
        Some(pair)
    }

    /// The outcomes of a reduction by one parser. There are several if symbols must be put in front.
    fn reduce(&self, side: usize, item: &Item<'a>, automaton: &Automaton<'a>) -> Vec<Self> {
        let stack = &self.readings[side].stack;
        if stack.len() <= item.symbols.len() {
            let bottom = &automaton.states[stack[0].0];
            let starting_in = |&previous: &StateIndex| {
                let mut pair = self.clone();
                pair.symbols.insert(0, bottom.symbol);
                pair.before += 1;
                for reading in &mut pair.readings {
                    reading.stack.insert(0, (previous, -pair.before));
                }
                pair.reduce(side, item, automaton)
            };
            return bottom.previous.iter().flat_map(starting_in).collect();
        }
        let kept = stack.len() - item.symbols.len();
        let (below, start) = stack[kept - 1];
        let Some(&state) = automaton.states[below].next.get(item.rule) else { return Vec::new() };
        let mut pair = self.clone();
        let reading = &mut pair.readings[side];
        reading.stack.splice(kept.., [(state, self.end())]);
        reading.phrases.push((item.rule, start..self.end()));
        vec![pair]
    }
}
