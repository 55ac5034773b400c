//! Rules for the operators of other languages.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{FLOOR, HOC_HAS, POWER, REMAINDER, Rule, fallback, fix, guess, hint, rule};

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("a=<operand> b=**=|^= c=<expression>",
        &[guess("{a} = {a}^{c}", "there is no `{b}`")])
        .example("x **= 1 + 1; x", "9"),
    rule("**|.^",
        &[fix("^", POWER)])
        .example("(2 ** 3)", "8"),
    rule("unknown:random ( a=<item> )",
        &[guess("int({a} * rand())", "scale `rand()`, which is from 0 to 1")])
        .example("random(1)", "0"),
    rule("a=unknown:<foreign-function> (",
        &[fix("{a}(", HOC_HAS)])
        .example("ln(E)", "1"),
    rule("a=<foreign-operator>",
        &[fix("{a}", HOC_HAS)])
        .example("(x <> 3)", "0"),
    rule("<statement-start> a=unknown:<name> ==",
        &[guess("{a} =", "to assign, write `=`")])
        .example("z == 5; z", "5"),
    rule("<statement-start> a=unknown:<name> <-",
        &[fix("{a} =", "assign with `=`")])
        .example("z <- 5; z", "5"),
    // `&` and `|`: between comparisons they join conditions, and before a number they work on bits.
    rule("a=<comparison> b=<sum> & c=<sum> before:<comparison>",
        &[fix("{a} {b} and {c}", "join conditions with `and`")])
        .example("(x > 1 & y > 1)", "1"),
    rule("a=<comparison> b=<sum> | c=<sum> before:<comparison>",
        &[fix("{a} {b} or {c}", "join conditions with `or`")])
        .example("(x > 5 | y > 1)", "1"),
    rule("before:( a=<operand> & before:(",
        &[guess("{a} and", "join conditions with `and`, or bits with `bitand(a, b)`")])
        .example("((x > 1) & (y > 1))", "1"),
    rule("before:( a=<operand> | before:(",
        &[guess("{a} or", "join conditions with `or`, or bits with `bitor(a, b)`")])
        .example("((x > 5) | (y > 1))", "1"),
    rule("a=<sum> & b=<sum>",
        &[guess("bitand({a}, {b})", "for the bits in both, use `bitand`"), guess("{a} and {b}", "join conditions with `and`")])
        .example("(n & x)", "3"),
    rule("| a=<sum> |",
        &[fix("abs({a})", "an absolute value is `abs`")])
        .example("|x - n|", "4"),
    rule("a=<sum> | b=<sum>",
        &[guess("bitor({a}, {b})", "for the bits in either, use `bitor`"), guess("{a} or {b}", "join conditions with `or`")])
        .example("(x | y)", "7"),
    rule("a=<sum> unknown:xor b=<sum>",
        &[guess("bitxor({a}, {b})", "for the bits in just one, use `bitxor`")])
        .example("(x xor 1)", "2"),
    rule("a=<sum> << b=<sum>",
        &[guess("{a} * 2^{b}", "there are no shifts; multiply by a power of 2")])
        .example("(1 + 1 << 1 + 1)", "8"),
    rule("a=<sum> >> b=<sum>",
        &[guess("floor({a} / 2^{b})", "there are no shifts; divide by a power of 2")])
        .example("(n + 1 >> 1 + 1)", "2"),
    rule("unknown:`and`|and ( a=<item> , b=<text> )",
        &[fix("{a} and {b}", "`and` goes between its conditions")])
        .example("AND(x > 1, y > 1)", "1"),
    rule("unknown:`or`|or ( a=<item> , b=<text> )",
        &[fix("{a} or {b}", "`or` goes between its conditions")])
        .example("OR(x > 5, y > 1)", "1"),
    // In a block, `x and(y)` could be two statements, the second a call of a routine named `and`.
    rule("a=unknown:`and`|and|`or`|or <no-space> (",
        &[fix("{a} (", "within braces, the operator needs a space before a `(`")])
        .example_without_result("{ z = x and(y) }"),
    rule("<error> a=<and-or>",
        &[fallback("`{a}` goes between two operands, on the line of the first")])
        .example_without_result("&& y > 1"),
    rule("unknown:not a=<test>",
        &[guess("!{a}", "write `!` for not")])
        .example("(not x == 4)", "1"),
    rule("unknown:is not",
        &[fix("!=", "write `!=` for not equal")])
        .example("(x is not 4)", "1"),
    rule("a=<operand> unknown:is before:<operand>",
        &[fix("{a} ==", "compare with `==`")])
        .example("(x is 3)", "1"),
    rule("a=<operand> unknown:mod|modulo before:<operand>",
        &[guess("{a} %", REMAINDER)])
        .example("(n mod 4)", "3"),
    rule("a=<product> unknown:div|%/% b=<power>",
        &[guess("floor({a} / {b})", FLOOR)])
        .example("(n div 2)", "3"),
];

/// Rules whose patterns fit more than their own mistakes, so that they are tried after all others.
#[rustfmt::skip]
pub const LAST_RULES: &[Rule] = &[
    rule("<operator> <error> <line-end>",
        &[hint("to go on in the next line, end this one with `\\`")])
        .example_without_result("1 +"),
    rule("<operand> <error> ++|-- before:<name>",
        &[hint("this steps the variable after it; for two signs, put a space between them")])
        .example_without_result("1 ++x"),
    rule("<error> \\",
        &[hint("`\\` continues a line only as its very last character; to divide, write `/`")])
        .example_without_result("n \\ 2"),
    rule("<statement-start> <name> , <name> before:=|, <and-so-on>",
        &[hint("assign one variable at a time; to swap two, use a third, as in `t = a; a = b; b = t`")])
        .example_without_result("x, y = y, x"),
];
