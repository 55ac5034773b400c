//! Rules for numbers and formulas as people write them on paper.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{ITEMS, MULTIPLY, POWER, QUOTES, Rule, fallback, fix, guess, hint, rule};

const DATA: &str = "if this is data for `read`, give it as standard input";
const DIGITS: &str = "write a number's digits together";
const PERCENT: &str = "`%` is the remainder; for a percentage, divide by 100";
const POINT: &str = "the decimal mark is a point";
const POWER_OF_CALL: &str = "the power goes after the call";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("a=<number> % of <and-so-on>",
        &[guess("{a}/100 *", PERCENT)])
        .example("(15% of 200)", "30"),
    rule("<statement-start> a=<product> b=+|- c=<number> % <statement-end>",
        &[guess("{a} * (1 {b} {c}/100)", "for {c} per cent of what goes before, multiply"), guess("{a} {b} {c}/100", PERCENT)])
        .example("200 + 15%;", "230"),
    rule("a=<number> % not-before:% before:<operator>|)|,",
        &[guess("{a}/100", PERCENT)])
        .example("(50%)", "0.5"),
    rule("a=<name>|<number> <no-space> % <statement-end>",
        &[guess("{a}/100", PERCENT)])
        .example("z = n%; z", "0.07"),
    rule("a=<number> % <statement-end>",
        &[guess("{a}/100", PERCENT)])
        .example("z = 50 %; z", "0.5"),
    rule("a=<number> <no-space> , <no-space> before:000 b=<three-digits>",
        &[guess("{a}{b}", "a number has no commas")])
        .example("1,000", "1000"),
    rule("a=<integer> <no-space> , <no-space> b=<three-digits>",
        &[guess("{a}{b}", "a number has no commas"), guess("{a}.{b}", POINT)])
        .example("1,200", "1200"),
    rule("a=<integer> <no-space> , <no-space> b=<integer>",
        &[guess("{a}.{b}", POINT)])
        .example("1,5", "1.5"),
    rule("<number> <no-space> , <no-space> <number>",
        &[hint("a number has no commas, and its decimal mark is a point: `1234.5`")])
        .example_without_result("1.200,5"),
    rule("a=<integer> <no-space> , <no-space> b=<integer> <error> ;",
        &[guess("{a}.{b},", "separate the arguments with `,`; the decimal mark is a point")])
        .example("max(2,5; 2)", "2.5"),
    rule("<name> ( <text> ; <text> )",
        &[fallback("separate the arguments with `,`")])
        .example_without_result("max(1; 2; 3; 4)"),
    rule("<line-start> <number> <numbers> <line-end>",
        &[hint(DATA)])
        .example_without_result("1 2 3"),
    rule("a=<integer> <space> b=<three-digits>",
        &[guess("{a}{b}", DIGITS)])
        .example("(1 200)", "1200"),
    rule("a=<integer> <no-space> ' <no-space> b=<three-digits>",
        &[guess("{a}{b}", DIGITS)])
        .example("1'200", "1200"),
    rule("a=<integer> <space> b=<integer> <no-space> / <no-space> c=<integer>",
        &[guess("{a} + {b}/{c}", "a mixed number is a sum")])
        .example("1 1/2", "1.5"),
    rule("a=<number> <space> before:<number>",
        &[guess("{a},", ITEMS)])
        .example("b[] = [1 2 3]; b[2]", "3"),
    rule("<number> <no-space> : <no-space> <number>",
        &[hint("hoc has no times or ranges; to divide, write `/`")])
        .example_without_result("12:30"),
    rule("a=<number> : b=<number>",
        &[guess("{a} / {b}", "to divide, write `/`")])
        .example("(6 : 2)", "3"),
    rule("a=<number> <no-space> b=unknown:<letters-for-digits>",
        &[guess("{a}{b}", "if the letter stands for a digit, type that")])
        .example("25O", "250"),
    rule("a=<number> <no-space> unknown:f|ul|ll|u",
        &[fix("{a}", "a number needs no suffix")])
        .example("2.5f", "2.5"),
    rule("a=<number> <no-space> unknown:k",
        &[guess("{a}e3", "write thousands with `e3`")])
        .example("5k", "5000"),
    rule("<number> <no-space> unknown:i|j",
        &[hint("hoc has no complex numbers; to multiply, write `*`")])
        .example_without_result("2 + 3i"),
    rule("a=<operand> ° not-before:<number>",
        &[guess("{a}/DEG", "angles are radians").or_degrees()])
        .example("sin(90°)", "1"),
    rule("a=<number> unknown:deg|degrees",
        &[guess("{a}/DEG", "angles are radians").or_degrees()])
        .example("sin(90 deg)", "1"),
    rule("<number> unknown:<unit> before:<operator> <mixed-units>",
        &[hint("hoc has no units, and these differ: write each number in the same one")])
        .example_without_result("2GiB / 4MiB"),
    rule("a=<number> unknown:<unit>",
        &[guess("{a}", "hoc has no units: write the number alone")])
        .example("5 km", "5"),
    rule("<bad-number>",
        &[hint("numbers look like `12`, `1.5`, `2e-3` and `1_000`; `0x1F` is hexadecimal, `0o17` octal and `0b101` binary")])
        .example_without_result("1.2.3"),

    // Mathematics as it is written by hand, or in a cell.
    rule("<line-start> = a=<text> ^",
        &[guess("{a}^", "a formula needs no `=`; unlike a spreadsheet, hoc takes a power before a sign, and from the right")])
        .example("=2^3;", "8"),
    rule("<line-start> = a=<token>",
        &[fix("{a}", "a formula needs no `=` before it")])
        .example("=1 + 2;", "3"),
    rule("<name>|] = <line-end>",
        &[hint("the value is missing; to go on in the next line, end this one with `\\`")])
        .example_without_result("z ="),
    rule("<line-start> a=<expression> =|=? <line-end>",
        &[fix("{a}", "a result is printed without `=`")])
        .example("1 + 2 =", "3"),
    rule("<line-start> a=<expression> = ? <line-end>",
        &[fix("{a}", "a result is printed without `=`")])
        .example("1 + 2 = ?", "3"),
    rule("a=(|<and-or> b=<sum> = c=<sum> before:)|<and-or>",
        &[guess("{a}{b} == {c}", "to compare, write `==`")])
        .example_without_result("(x + 1 = 4)"),
    rule("<statement-start> a=<number> = b=<name> <statement-end>",
        &[guess("{b} = {a}", "the variable goes on the left")])
        .example("5 = z; z", "5"),
    rule("<statement-start> a=unknown:<name> <no-space> - <no-space> b=<name> =",
        &[guess("{a}_{b} =", "a name has no `-`")])
        .example("net-pay = 5; net_pay", "5"),
    rule("<statement-start> <error> <operand> <operator> <sum> = <and-so-on>",
        &[hint("to compare, write `==`; to solve an equation, give `root` a function that is 0 there")])
        .example_without_result("2 * x + 1 = 7"),
    rule("a=sin|cos|tan|sinh|cosh|tanh ^ -1 ( b=<item> )",
        &[guess("a{a}({b})", "the inverse is `a{a}`")])
        .example("cos^-1(1)", "0"),
    rule("a=<builtin> ^ b=<number> ( c=<item> )",
        &[fix("{a}({c})^{b}", POWER_OF_CALL)])
        .example("cos^2(0)", "1"),
    rule("a=<builtin> ^ b=<number> c=<name>",
        &[guess("{a}({c})^{b}", POWER_OF_CALL)])
        .example("sqrt^2 y", "4"),
    rule("a=<builtin> <space> b=<number> <no-space> c=<name>",
        &[guess("{a}({b}*{c})", "a call needs parentheses")])
        .example("sqrt 3x", "3"),
    rule("a=<builtin> <space> before:<name>|<number> b=<power>",
        &[guess("{a}({b})", "a call needs parentheses")])
        .example("(sqrt 4)", "2"),
    rule("a=<operand> <no-space> ! not-before:<operand>|!",
        &[fix("fact({a})", "a factorial is `fact`")])
        .example("3!", "6"),
    rule("a=<operand> <space> x|times <space> before:<operand>",
        &[guess("{a} *", MULTIPLY)])
        .example("(2 x 3)", "6"),
    rule("a=/|^ b=<number> <no-space> not-before:<unknown-name> c=<power>",
        &[guess("{a}({b}*{c})", MULTIPLY), guess("{a}{b}*{c}", MULTIPLY)])
        .example("(24/2y)", "3"),
    rule("a=<number> <no-space> before:<name> <and-so-on>",
        &[guess("{a}*", MULTIPLY)])
        .example("(2x^2)", "18"),
    rule("a=<number>|) <no-space> b=(|√",
        &[guess("{a}*{b}", MULTIPLY)])
        .example("(2(x + 1))", "8"),

    // Pasted from a typeset page.
    rule("a=<look-alike>",
        &[fix("{a}", "type `{a}`")])
        .example("(2 × 3)", "6"),
    rule("«|»|″|ʺ|＂|'|‘|’|“|”|„",
        &[hint(QUOTES)])
        .example_without_result("print «a»"),
    rule("a=<operand> b=<superscript>",
        &[fix("{a}^{b}", POWER)])
        .example("x²", "9"),
    rule("√ ( a=<text> )",
        &[fix("sqrt({a})", "a square root is `sqrt`")])
        .example("√(x + 1)", "2"),
    rule("√ a=<operand>",
        &[guess("sqrt({a})", "a square root is `sqrt`")])
        .example("√y", "2"),
    rule("°",
        &[hint("angles are radians: write `45/DEG`").or_degrees()])
        .example_without_result("12° 30"),
    rule("<invisible>",
        &[fix("", "delete this invisible character")])
        .example("(1 +\u{200b} 2)", "3"),
];
