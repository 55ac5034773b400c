//! The grammar's productions and tokens as data, which the build takes from the generated parser.
//!
//! Code that needs the keywords or an operator's precedence should get them here. Unlike a list of
//! its own, these tables stay right when the grammar changes.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// One alternative of a rule, with the names of the grammar file. Optional parts are expanded, so
/// `NAME ("=" Expr)?` makes two productions: `NAME` and `NAME "=" Expr`.
#[derive(Debug)]
pub struct Production {
    pub rule: &'static str,
    pub symbols: &'static [&'static str],
    /// Its level of precedence, if it belongs to `Expr`. A lower level binds more tightly.
    pub level: Option<u32>,
    /// Whether its last symbol is its own rule at its own level, as for an operator that groups to the right.
    pub ends_in_itself: bool,
    /// Whether it only passes an expression on to the next level of precedence. LALRPOP adds such a
    /// production to each level. The parser's [`Observer`](super::parser::Observer) never sees one.
    pub only_changes_level: bool,
    /// Its line in the grammar file, if it is written there.
    pub line: Option<u32>,
    /// The line of its action, if that calls the emitter.
    pub action_line: Option<u32>,
}

/// What reducing by a production does to a stack of states.
#[derive(Clone, Copy)]
pub struct Reduction {
    /// How many states it pops.
    pub length: u8,
    /// The parser's number for its rule.
    pub rule: u16,
}

// This defines `TableEntry`, the type of the numbers in the parser's tables, and:
// - `PRODUCTIONS`, `REDUCTIONS` and `TERMINALS`, in the order of the parser's numbers for them;
// - `COPIES`, for tests: each production's rule and symbols, under the names of LALRPOP's own copies
//   of a rule, such as `Expr30` and `Stmt<"else">`;
// - `HEADER_KEYWORDS`: the keywords of statements that `(` must follow, such as `while`.
include!(concat!(env!("OUT_DIR"), "/productions.rs"));

impl Production {
    /// Whether reducing it ends the parse. LALRPOP adds such a production above the grammar's first rule.
    pub fn accepts(&self) -> bool {
        self.rule.starts_with("__")
    }
}

/// How tightly an operator binds. If `a < b`, then `a` binds more tightly than `b`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence {
    pub level: u32,
    pub groups_right: bool,
}

/// Where an operator stands. `-` has one precedence as a prefix, and another after an operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fixity {
    Prefix,
    AfterOperand,
}

/// The precedence of each operator, by its spelling and position.
static OPERATORS: LazyLock<BTreeMap<(&str, Fixity), Precedence>> = LazyLock::new(|| {
    let mut operators = BTreeMap::new();
    for production in PRODUCTIONS {
        // Level 0 has the operands. Their tokens, such as the `(` of a group, are not operators.
        if let Some(level) = production.level
            && level > 0
        {
            let precedence = Precedence { level, groups_right: production.ends_in_itself };
            for operator in operators_of(production) {
                operators.insert(operator, precedence);
            }
        }
    }
    operators
});

/// The operators of a production of `Expr`. They may be in a rule that it starts with, as the `and` of
/// `AndLeft Expr` is in `AndLeft`.
fn operators_of(production: &'static Production) -> Vec<(&'static str, Fixity)> {
    let mut operators = Vec::new();
    let mut to_search = vec![production];
    while let Some(current) = to_search.pop() {
        for (index, symbol) in current.symbols.iter().enumerate() {
            if let Some(operator) = spelling(symbol) {
                let position = if index == 0 { Fixity::Prefix } else { Fixity::AfterOperand };
                operators.push((operator, position));
            }
        }
        // The search would never end if it followed a rule that starts with itself.
        // The tokens of a left operand, such as the `[` of `a[i] = 1`, are no operators.
        if let Some(&first) = current.symbols.first()
            && first != current.rule
            && first != production.rule
            && (current.symbols.len() == 1 || !ends_expression(first))
        {
            to_search.extend(PRODUCTIONS.iter().filter(|inner| inner.rule == first));
        }
    }
    operators
}

/// The rules and terminals that an expression can end in.
static EXPRESSION_ENDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let expressions = PRODUCTIONS.iter().filter(|production| production.level.is_some());
    let mut ends = Vec::from_iter(expressions.map(|production| production.rule).take(1));
    let mut searched = 0;
    while let Some(&rule) = ends.get(searched) {
        for production in PRODUCTIONS.iter().filter(|production| production.rule == rule) {
            ends.extend(production.symbols.last().filter(|last| !ends.contains(last)));
        }
        searched += 1;
    }
    ends
});

pub fn ends_expression(symbol: &str) -> bool {
    EXPRESSION_ENDS.contains(&symbol)
}

/// The precedence of an operator that follows an operand, such as `<`.
pub fn precedence_of(operator: &str) -> Option<Precedence> {
    OPERATORS.get(&(operator, Fixity::AfterOperand)).copied()
}

pub fn precedence_of_prefix(operator: &str) -> Option<Precedence> {
    OPERATORS.get(&(operator, Fixity::Prefix)).copied()
}

pub fn level_of(operator: &str) -> Option<u32> {
    precedence_of(operator).map(|precedence| precedence.level)
}

/// The text of a symbol that the grammar writes in quotes. None for a rule, or a token such as `NAME`.
pub fn spelling(symbol: &str) -> Option<&str> {
    Some(match symbol.strip_prefix('"')?.strip_suffix('"')? {
        r"\n" => "\n",
        // The grammar shows with an `x` on which side of its variable an operator stands.
        text if text.ends_with(['+', '-']) || text.starts_with(['+', '-']) => {
            text.trim_matches('x')
        }
        text => text,
    })
}
