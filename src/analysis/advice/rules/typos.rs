//! Rules for typos. These fit many lines, so they come last.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{DECLARATION, MULTIPLY, Rule, hint, last_resort, rule};

const CLOSE: &str = "if the `(` ends here, close it";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("<error> <outside-braces> }",
        &[last_resort("", "unless a `{` is missing, take this out")])
        .example("print x }", "3"),
    rule("<statement-start> a=<unknown-name> <space> <error> b=<name> =",
        &[last_resort("{a}_{b} =", "a name has no spaces"), last_resort("{b} =", DECLARATION)])
        .example("net pay = 5; net_pay", "5"),
    rule("/ a=unknown:<run-of-variables> not-before:(|[",
        &[last_resort("/({a})", MULTIPLY)])
        .example("(24 / xy)", "2"),
    rule("a=unknown:<run-of-variables> not-before:(|[",
        &[last_resort("{a}", MULTIPLY)])
        .example("(xy)", "12"),
    rule("<operator> <error> <line-end>",
        &[hint("to go on in the next line, end this one with `\\`")])
        .example_without_result("1 +"),
    rule("<operand> <error> ++|--",
        &[hint("this steps the variable after it; for two signs, put a space between them")])
        .example_without_result("1 ++x"),
    rule("++|-- <error> <operand>",
        &[hint("that stepped the variable before it; for two signs, put a space between them")])
        .example_without_result("x++ 1"),
    rule("a=<token> <error> <line-end>",
        &[last_resort("{a})", CLOSE), last_resort("{a}]", "if the `[` ends here, close it")])
        .example("(1 + 2", "3"),
    rule("a=<token> <error> ; <line-end>",
        &[last_resort("{a});", CLOSE)])
        .example("z = (1 + 2;", ""),
    rule("a=<token> <error> before:{|}|<keyword>",
        &[last_resort("{a})", CLOSE), last_resort("{a};", "end the statement before this one with `;`")])
        .example("if (x > 1 print 1", "1"),
    rule("<error> )",
        &[last_resort("", "unless a `(` is missing, take this out")])
        .example("1 + 2);", "3"),
    rule(", <error> before:,|)",
        &[last_resort("", "unless an item is missing, take out this `,`")])
        .example("max(1,, 2)", "2"),
    rule("a=<operand> <error> b=<name> c==|+=|-=",
        &[last_resort("{a}; {b} {c}", "end the statement before this one with `;`"), last_resort("{a}) {b} {c}", CLOSE)])
        .example("u = 1 v = 2; u + v", "3"),
    rule("a=(|, b=<item> <error> <space> before:<operand>",
        &[last_resort("{a}{b},", "a `,` is missing here, or else an operator")])
        .example_without_result("max(1 + 1 z);"),
];
