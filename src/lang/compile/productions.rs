//! The grammar's productions and tokens as data, which the build takes from the generated parser.
//! Whatever asks here, and not in a list of its own, follows a change to the grammar.

/// One alternative of a rule, with its optional parts either there or not. The names are those of the
/// grammar file.
#[derive(Debug)]
pub struct Production {
    pub rule: &'static str,
    pub symbols: &'static [&'static str],
    /// Its precedence. The lowest level binds tightest.
    pub level: Option<u32>,
    /// Where it is written in the grammar file, and its action if that calls the emitter.
    pub line: Option<u32>,
    pub action_line: Option<u32>,
}

// This defines three tables:
// - `PRODUCTIONS` and `TERMINALS`, in the order of the parser's numbers for them;
// - `HEADER_KEYWORDS`: the keywords of statements that `(` must follow, such as `while`.
include!(concat!(env!("OUT_DIR"), "/tables.rs"));

impl Production {
    /// Whether it only passes an expression on to the next level of precedence.
    pub fn only_changes_level(&self) -> bool {
        self.symbols == [self.rule]
    }

    /// Whether it is the one that LALRPOP adds above the grammar's first rule.
    pub fn accepts(&self) -> bool {
        self.rule.starts_with("__")
    }
}

/// The precedence of a binary operator, such as `<`.
pub fn level_of(operator: &str) -> Option<u32> {
    let is_it =
        |symbols: &[&str]| matches!(symbols, [_, token, _] if token.trim_matches('"') == operator);
    PRODUCTIONS
        .iter()
        .filter(|production| is_it(production.symbols))
        .find_map(|production| production.level)
}

/// The tokens that the grammar spells out, such as `+` and `while`.
pub fn spellings() -> impl Iterator<Item = &'static str> {
    TERMINALS.iter().filter_map(|name| name.strip_prefix('"')?.strip_suffix('"'))
}
