//! Rules for other names of what hoc has.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{
    DID_YOU_MEAN, HOC_HAS, LENGTH, MULTIPLY, POWER, REMAINDER, Rule, fix, guess, hint, rule,
};

const BASES: &str = "`printf` prints hexadecimal with `%x`, octal with `%o` and binary with `%b`";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("unknown:pi ( )",
        &[fix("PI", "`PI` is a variable, so it takes no `()`")])
        .example("cos(pi())", "-1"),
    rule("a=unknown:<foreign-constant> not-before:(",
        &[fix("{a}", HOC_HAS)])
        .example("true", "1"),
    rule("<statement-start> unknown:quit|halt|bye <statement-end>",
        &[guess("exit()", "`exit()` ends a program")])
        .example("quit", ""),
    rule("a=unknown:<similar-function> (",
        &[guess("{a}(", DID_YOU_MEAN)])
        .example("std(1, 2, 3)", "1"),
    rule("unknown:randn|normalvariate ( )",
        &[fix("norminv(rand())", "for a normal variate, invert the distribution")])
        .example("(randn() < 9)", "1"),
    rule("unknown:lg (",
        &[guess("log10(", "to base 10, write `log10`"), guess("log2(", "to base 2, write `log2`")])
        .example("lg(100)", "2"),
    rule("unknown:sqr ( a=<item> )",
        &[guess("sqrt({a})", "did you mean `sqrt`?"), guess("{a}^2", "a square is `^2`")])
        .example("sqr(4)", "2"),
    rule("unknown:pow|power ( a=<item> , b=<item> )",
        &[fix("{a}^{b}", POWER)])
        .example("pow(-2, 1 + 1)", "4"),
    rule("unknown:pow ( a=<item> , b=<item> , c=<item> )",
        &[fix("powmod({a}, {b}, {c})", "did you mean `powmod`?")])
        .example("pow(2, 5, 7)", "4"),
    rule("unknown:mod|fmod|rem ( a=<item> , b=<item> )",
        &[guess("{a} % {b}", REMAINDER)])
        .example("mod(4 + 3, 4)", "3"),
    rule("unknown:float|double ( a=<item> )",
        &[fix("{a}", "every value is a double already")])
        .example("float(1 + 2)", "3"),
    rule("unknown:radians ( a=<item> )",
        &[fix("{a} / DEG", "`DEG` is the degrees in a radian")])
        .example("radians(DEG + DEG)", "2"),
    rule("unknown:degrees ( a=<item> )",
        &[fix("{a} * DEG", "`DEG` is the degrees in a radian")])
        .example("degrees(1 / DEG + 1 / DEG)", "2"),
    rule("unknown:s ( a=<item> )",
        &[guess("sin({a})", "bc's `s` is `sin`")])
        .example("s(0)", "0"),
    rule("unknown:c ( a=<item> )",
        &[guess("cos({a})", "bc's `c` is `cos`")])
        .example("c(0)", "1"),
    rule("unknown:e ( a=<item> )",
        &[guess("exp({a})", "bc's `e` is `exp`")])
        .example("e(0)", "1"),
    rule("unknown:rounddown ( a=<item> , 0 )",
        &[fix("int({a})", "did you mean `int`?")])
        .example("ROUNDDOWN(2.5, 0)", "2"),
    rule("unknown:sign|sgn ( a=<item> )",
        &[fix("({a} > 0) - ({a} < 0)", "a sign is the difference of two comparisons")])
        .example("sign(x - n)", "-1"),
    rule("unknown:cot ( a=<item> )",
        &[fix("1/tan({a})", "write it with `tan`")])
        .example("round(cot(PI / 4))", "1"),
    rule("unknown:sec ( a=<item> )",
        &[fix("1/cos({a})", "write it with `cos`")])
        .example("sec(0)", "1"),
    rule("unknown:csc|cosec ( a=<item> )",
        &[fix("1/sin({a})", "write it with `sin`")])
        .example("csc(PI / 2)", "1"),
    rule("unknown:randint|randbetween ( a=<item> , b=<item> )",
        &[guess("{a} + int(({b} - {a} + 1) * rand())", "scale `rand()`, which is from 0 to 1")])
        .example("randint(1 + 1, 2)", "2"),
    rule("a=unknown:pmt|fv|pv|npv|irr|sumproduct|sumif|countif|vlookup|product (",
        &[hint("hoc has no `{a}`: write its formula, or define it with `func`")])
        .example_without_result("pmt(0.05, 10, 1000)"),
    rule("unknown:slope|intercept|linregress|linest|lm|trend|forecast (",
        &[hint("for a line, `polyfit(x[], y[], 1, c[])` puts the intercept in `c[0]` and the slope in `c[1]`")])
        .example_without_result("slope(a[], a[])"),
    rule("unknown:curve_fit|nls|lsqcurvefit (",
        &[hint("define `func model(x, p[])`, put first guesses in `p[]`, and call `fit(@model, x[], y[], p[])`")])
        .example_without_result("curve_fit(x, y)"),
    rule("<statement-start> unknown:hex|dec2hex ( a=<item> ) <statement-end>",
        &[guess("printf(\"%x\\n\", {a})", BASES)])
        .example("hex(255);", "ff"),
    rule("unknown:hex|oct|bin|dec2hex|dec2oct|dec2bin (",
        &[hint(BASES)])
        .example_without_result("bin(5)"),
    rule("unknown:percentile (",
        &[hint("use `quantile`, whose share is from 0 to 1")])
        .example_without_result("percentile(a[], 90)"),
    rule("unknown:length ( a=<name> [ ] )",
        &[fix("len({a}[])", LENGTH)])
        .example("length(a[])", "2"),
    rule("not-before:<builtin-as-spelt> unknown:log ( a=<item> )",
        &[guess("log10({a})", "a spreadsheet's LOG is `log10`"), guess("log({a})", "the natural logarithm is `log`")])
        .example("LOG(100)", "2"),
    rule("a=unknown:<builtin> (",
        &[guess("{a}(", DID_YOU_MEAN)])
        .example("SQRT(4)", "2"),
    rule("<statement-start> a=<unknown-name> <space> <error> b=<name> =",
        &[guess("{a}_{b} =", "a name has no spaces")])
        .example("net pay = 5; net_pay", "5"),
    rule("a=unknown:<run-of-variables> not-before:(|[",
        &[guess("{a}", MULTIPLY)])
        .example("(xy)", "12"),
];
