//! The grammar's productions and tokens as data, which the build takes from the generated parser.
//! Whatever asks here, and not in a list of its own, follows a change to the grammar.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// One alternative of a rule, with its optional parts either there or not. The names are those of the
/// grammar file.
#[derive(Debug)]
pub struct Production {
    pub rule: &'static str,
    pub symbols: &'static [&'static str],
    /// Its precedence. The lowest level binds tightest.
    pub level: Option<u32>,
    /// Whether its last symbol is its own rule at its own level, as for an operator that groups to the right.
    pub ends_in_itself: bool,
    /// Whether it only passes an expression on to the next level of precedence. No observer is told of that.
    pub only_changes_level: bool,
    /// Where it is written in the grammar file, and its action if that calls the emitter.
    pub line: Option<u32>,
    pub action_line: Option<u32>,
}

// This defines three tables:
// - `PRODUCTIONS` and `TERMINALS`, in the order of the parser's numbers for them;
// - `HEADER_KEYWORDS`: the keywords of statements that `(` must follow, such as `while`.
include!(concat!(env!("OUT_DIR"), "/tables.rs"));

impl Production {
    /// Whether it is the one that LALRPOP adds above the grammar's first rule.
    pub fn accepts(&self) -> bool {
        self.rule.starts_with("__")
    }
}

/// How tightly an operator binds. The least binds tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence {
    pub level: u32,
    pub groups_right: bool,
}

/// The operators, each by its spelling and by whether it comes before its only operand.
static OPERATORS: LazyLock<BTreeMap<(&str, bool), Precedence>> = LazyLock::new(|| {
    let mut operators = BTreeMap::new();
    for production in PRODUCTIONS {
        let Some(level @ 1..) = production.level else { continue };
        let precedence = Precedence { level, groups_right: production.ends_in_itself };
        // An operator may be in a rule that starts the production, as `and` is in `AndLeft`.
        let mut waiting = vec![production];
        while let Some(Production { symbols, rule, .. }) = waiting.pop() {
            let spelt = symbols
                .iter()
                .enumerate()
                .filter_map(|(index, symbol)| Some((spelling(symbol)?, index == 0)));
            operators.extend(spelt.map(|operator| (operator, precedence)));
            let first = symbols.first().filter(|&first| first != rule && *first != production.rule);
            waiting.extend(PRODUCTIONS.iter().filter(|inner| first == Some(&inner.rule)));
        }
    }
    operators
});

/// The precedence of an operator that follows an operand, such as `<`.
pub fn precedence_of(operator: &str) -> Option<Precedence> {
    OPERATORS.get(&(operator, false)).copied()
}

pub fn precedence_of_prefix(operator: &str) -> Option<Precedence> {
    OPERATORS.get(&(operator, true)).copied()
}

pub fn level_of(operator: &str) -> Option<u32> {
    precedence_of(operator).map(|precedence| precedence.level)
}

fn spelling(symbol: &str) -> Option<&str> {
    symbol.strip_prefix('"')?.strip_suffix('"')
}

/// The tokens that the grammar spells out, such as `+` and `while`.
pub fn spellings() -> impl Iterator<Item = &'static str> {
    TERMINALS.iter().filter_map(|name| spelling(name))
}
