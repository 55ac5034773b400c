//! Rules for a word that is spelt otherwise in hoc. Later rules would take it for a variable.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{DID_YOU_MEAN, HOC_HAS, Rule, fix, last_resort, rule};

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("a=unknown:<foreign-function> (",
        &[fix("{a}(", HOC_HAS)])
        .example("ln(E)", "1"),
    rule("<statement-start> a=unknown:<misspelt-keyword> before:(|<name>|<number>|<string> <and-so-on>",
        &[last_resort("{a}", DID_YOU_MEAN)])
        .example("whle (x < 5) x++; x", "5"),
    rule("} a=unknown:<misspelt-keyword> <and-so-on>",
        &[last_resort("} {a}", DID_YOU_MEAN)])
        .example("if (x > 5) { print 1 } esle print 2", "2"),
];
