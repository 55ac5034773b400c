//! Rules for conditions and loops.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{Rule, fallback, fix, guess, hint, rule};

const CHOICE: &str = "a choice is written `c ? a : b`";
const CONDITION: &str = "the condition goes in parentheses";
const COUNT: &str = "count as in C";
const DO: &str = "hoc has no `do`: write `while (1) { ... }`, and leave it with `if (...) break`";
const FILL: &str = "fill an array with a loop";
const GROWS: &str = "an array grows as you store into it, and starts as zeros";
const ELEMENTS: &str = "loop over the indexes, and fetch each element";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("<statement-start> unknown:`if`|if|iif ( a=<sum> = b=<item> , c=<item> , d=<item> ) <statement-end>",
        &[guess("{a} == {b} ? {c} : {d}", CHOICE)])
        .example("IF(x = 3, 10, 20)", "10"),
    rule("unknown:`if`|if|iif ( a=<sum> = b=<item> , c=<item> , d=<item> )",
        &[guess("{a} == {b} ? {c} : {d}", CHOICE)])
        .example("(IF(x = 3, 10, 20))", "10"),
    rule("unknown:`if`|if|iif|ifelse ( a=<item> , b=<item> , c=<item> )",
        &[fix("{a} ? {b} : {c}", CHOICE)])
        .example("ifelse(x > 3, 10, 20)", "20"),
    rule("unknown:`if`|if|iif ( <item> ,|; <item> ,|; <item> )",
        &[hint("a choice is written `c ? a : b`, and only between numbers")])
        .example_without_result("IF(x > 3; 10; 20)"),
    rule("a=<expression> `if` not-before:( b=<expression> `else` c=<expression>",
        &[fix("{b} ? {a} : {c}", CHOICE)])
        .example("(10 if x > 3 else 20)", "20"),
    rule("a=<if-or-while> b=<test-beyond-parentheses> <and-so-on>",
        &[fix("{a} ({b})", "one pair of parentheses goes around the whole condition")])
        .example("if (x > 1) && (y > 9) print 1 else print 2", "2"),
    rule("<line-start> unknown:elif|elsif|elseif|`else` <and-so-on>",
        &[hint("`else` or `else if` must be on the same line as the end of its `if`, as in `} else {`")])
        .example_without_result("else print 1"),
    rule("unknown:elif|elsif|elseif <and-so-on>",
        &[fix("else if", "write `else if`")])
        .example("if (x > 5) print 1 elif (x > 2) print 2", "2"),
    rule("a=<token> ; `else`",
        &[fix("{a} else", "leave out the `;` before `else`")])
        .example("if (x > 5) print 1; else print 2", "2"),
    rule("`else` ( a=<text> ) {",
        &[guess("else if ({a}) {", "a second condition follows `else if`")])
        .example("if (x > 5) { print 1 } else (x > 2) { print 2 }", "2"),
    rule("<statement-start> unknown:do { a=<text> } `while` ( b=<text> )",
        &[guess("while (1) { {a}; if (!{b}) break }", "hoc has no `do`; test at the end of the body")])
        .example("do { x += 2 } while (x < 6); x", "7"),
    rule("<statement-start> unknown:do|repeat|loop before:{",
        &[hint(DO)])
        .example_without_result("do { x += 2 }"),
    rule("<line-start> unknown:do|repeat <line-end>",
        &[hint(DO)])
        .example_without_result("repeat"),
    rule("<line-start> } `while` ( <text> ) <statement-end>",
        &[hint(DO)])
        .example_without_result("} while (x < 6)"),
    rule("a=<name> [ ] = [ b=<item> `for` c=<name> in range ( d=<item> ) ]",
        &[fix("for ({c} = 0; {c} < {d}; {c}++) {a}[{c}] = {b}", FILL)])
        .example("b[] = [i * i for i in range(3)]; sum(b[])", "5"),
    rule("a=<name> = [ b=<item> `for` c=<name> in range ( d=<item> ) ]",
        &[fix("for ({c} = 0; {c} < {d}; {c}++) {a}[{c}] = {b}", FILL)])
        .example("b = [i * i for i in range(3)]; sum(b[])", "5"),
    rule("<operand> <error> `for` <name> in",
        &[hint("a loop is a statement: `for (i = 0; i < n; i++) a[i] = ...` fills an array, and `s += ...` sums")])
        .example_without_result("sum(i * i for i in a)"),
    // These are guesses, since an array that is in use keeps its other elements.
    rule("a=<name> [ ] = [ 0 ] * b=<product>",
        &[guess("{a}[{b} - 1] = 0", GROWS)])
        .example("b[] = [0] * n; len(b[])", "7"),
    rule("a=<name> = [ 0 ] * b=<product>",
        &[guess("{a}[{b} - 1] = 0", GROWS)])
        .example("b = [0] * n; len(b[])", "7"),
    rule("a=<name> = unknown:zeros ( b=<item> )",
        &[guess("{a}[{b} - 1] = 0", GROWS)])
        .example("b = zeros(n); len(b[])", "7"),
    rule("a=<name> = new <type> [ b=<item> ]",
        &[guess("{a}[{b} - 1] = 0", GROWS)])
        .example("b = new double[n]; len(b[])", "7"),
    rule("`for` a=<name> in range ( b=<integer> )",
        &[fix("for ({a} = 0; {a} < {b}; {a}++)", COUNT)])
        .example("for i in range(3): print i", "0 1 2"),
    rule("`for` a=<name> in range ( b=<integer> , c=<integer> )",
        &[fix("for ({a} = {b}; {a} < {c}; {a}++)", COUNT)])
        .example("for i in range(1, 3): print i", "1 2"),
    rule("`for` a=<name> in range ( b=<item> )",
        &[guess("for ({a} = 0; {a} < {b}; {a}++)", COUNT)])
        .example("for i in range(x): print i", "0 1 2"),
    rule("`for` a=<name> in range ( b=<item> , c=<item> )",
        &[guess("for ({a} = {b}; {a} < {c}; {a}++)", COUNT)])
        .example("for i in range(1, x): print i", "1 2"),
    rule("`for` a=<name> in range ( b=<item> , c=<item> , - d=<product> )",
        &[guess("for ({a} = {b}; {a} > {c}; {a} -= {d})", COUNT)])
        .example("for i in range(3, 1, -1): print i", "3 2"),
    rule("`for` a=<name> in range ( b=<item> , c=<item> , d=<item> )",
        &[guess("for ({a} = {b}; {a} < {c}; {a} += {d})", COUNT)])
        .example("for i in range(1, 6, 2): print i", "1 3 5"),
    rule("`for` a=<name> = b=<sum> to c=<sum> step d=<number>",
        &[fix("for ({a} = {b}; {a} <= {c}; {a} += {d})", COUNT)])
        .example("for i = 1 to 5 step 2 print i", "1 3 5"),
    rule("`for` a=<name> =|in b=<sum> to|,|: c=<sum> not-before:,|:",
        &[guess("for ({a} = {b}; {a} <= {c}; {a}++)", COUNT)])
        .example("for i = 1 to 3 print i", "1 2 3"),
    rule("`for` ( a=<name> =|in b=<sum> to|: c=<sum> )",
        &[guess("for ({a} = {b}; {a} <= {c}; {a}++)", COUNT)])
        .example("for (i in 1:3) print i", "1 2 3"),
    rule("`for` a=<name> in b=<name> :|{ <line-end>",
        &[guess("for ({a}_index = 0; {a}_index < len({b}[]); {a}_index++) { {a} = {b}[{a}_index]", ELEMENTS)])
        .example("for v in a:", ""),
    rule("`for` a=<name> in b=<name> {",
        &[guess("for ({a}_index = 0; {a}_index < len({b}[]); {a}_index++) { {a} = {b}[{a}_index];", ELEMENTS)])
        .example("for v in a { print v }", "1 2"),
    rule("`for` a=<name> in b=<name> : c=<rest>",
        &[guess("for ({a}_index = 0; {a}_index < len({b}[]); {a}_index++) { {a} = {b}[{a}_index]; {c} }", ELEMENTS)])
        .example("for v in a: print v", "1 2"),
    rule("`for` ( a=i|j|k|idx|index|key in b=<name> )",
        &[guess("for ({a} = 0; {a} < len({b}[]); {a}++)", "loop over the indexes").or_groups()])
        .example("for (k in a) print a[k]", "1 2"),
    rule("`for` ( a=<name> in|of|: b=<name> ) {",
        &[guess("for ({a}_index = 0; {a}_index < len({b}[]); {a}_index++) { {a} = {b}[{a}_index];", ELEMENTS).or_groups()])
        .example("for (v of a) { print v }", "1 2"),
    rule("`for` ( a=<name> in|of|: b=<name> ) before:<token> c=<rest>",
        &[guess("for ({a}_index = 0; {a}_index < len({b}[]); {a}_index++) { {a} = {b}[{a}_index]; {c} }", ELEMENTS).or_groups()])
        .example("for (v of a) print v", "1 2"),
    rule("`for` a=<name> = b=<item> ; c=<item> ; d=<text> before:{",
        &[fix("for ({a} = {b}; {c}; {d})", "the parts of a `for` go in parentheses")])
        .example("for i = 0; i < 2; i++ { print i }", "0 1"),
    rule("`for` not-before:( <and-so-on>",
        &[fallback("count as in C: `for (i = 0; i < n; i++)`")])
        .example_without_result("for each row"),
    rule("`for` ( a=<name> in <and-so-on>",
        &[hint("count as in C: `for ({a} = 0; {a} < n; {a}++)`")])
        .example_without_result("for (i in rows(a)) print i"),
    rule("`for` ( <text> <error> ,",
        &[fallback("each part of a `for` is one expression: set a second variable before the loop, and step it in the body")])
        .example_without_result("for (i = 0, j = 9; i < j; i++) print i"),
    rule("a=<if-or-while> [ b=<text> ]",
        &[fix("{a} ({b})", CONDITION)])
        .example("if [ x > 1 ] print 1", "1"),
    rule("a=<if-or-while> not-before:( b=<text> before::|then|do|{",
        &[fix("{a} ({b})", CONDITION)])
        .example("if x > 1: print 1", "1"),
    rule("a=<if-or-while> not-before:( b=<expression>",
        &[fix("{a} ({b})", CONDITION)])
        .example("if x > 1 print 1", "1"),
    rule("a=<if-or-while> not-before:( <and-so-on>",
        &[fallback("the condition goes in parentheses, as in `{a} (x > 0)`")])
        .example_without_result("while"),
    rule("a=`if`|`while`|`for` ( b=<text> <error> <line-end>",
        &[guess("{a} ({b})", "put in `)`")])
        .example("if (x > 1", ""),
    rule("a=`func`|`proc` b=<name> ( c=<text> <error> <line-end>",
        &[guess("{a} {b}({c})", "put in `)`")])
        .example("func g(u, v", ""),
    rule("a=<header> <error> ; then|do <and-so-on>",
        &[hint("a body goes in braces: write `{a} {`, and `}` after its last line")])
        .example_without_result("if (x > 1); then"),
    rule("a=<header> <error> unknown::|then|do|begin <line-end>",
        &[fix("{a} {", "a body goes in braces, so put a `}` after its last line too")])
        .example("if (x > 1):", ""),
    rule("a=<header> b=unknown::|then|do c=<text> ; before:<token>",
        &[guess("{a} {c};", "a body needs no `{b}`; for several statements, use braces")])
        .example("if (x > 5): print 1; print 2", "2"),
    rule("a=<header> b=unknown::|then|do c=<token> <and-so-on>",
        &[fix("{a} {c}", "a body needs no `{b}`")])
        .example("if (x > 1) then print 1", "1"),
    rule("a=<header> ; b=<token>",
        &[guess("{a} {b}", "drop the `;`: the body follows at once")])
        .example("if (x > 1); print 1", "1"),
    rule("a=<header> <error> ; <line-end>",
        &[hint("drop the `;` and start the body on this line, as in `{a} {`; an empty body is `{}`")])
        .example_without_result("if (x > 1);"),
    rule("a=<header> <error> <line-end> <brace-on-next-line>",
        &[fix("{a} \\", "the `{` must be on this line, unless this ends with `\\`")])
        .example("if (x > 1)\n{ print 1 }", "1"),
    rule("a=<header> <error> <line-end>",
        &[guess("{a} {", "the body, or its `{`, must start on the same line")])
        .example("if (x > 1)", ""),
    rule("a=unknown:end|endif|endfor|endwhile|fi|done|wend <statement-end>",
        &[guess("}", "a body ends with `}`"), guess("", "a body goes between `{` and `}`, and needs no `{a}`")])
        .example("endif", ""),
    rule("<statement-start> a=unknown:switch|case|match <and-so-on>",
        &[hint("hoc has no `{a}`; write `if (...) { ... } else if (...) { ... }`")])
        .example_without_result("switch (x) {}"),
    rule("<statement-start> unknown:next <statement-end>",
        &[guess("continue", "`continue` starts a loop's next pass")])
        .example("for (i = 0; i < 2; i++) { if (!i) next; print i }", "1"),
    rule("<statement-start> unknown:pass <statement-end>",
        &[fix("{}", "an empty statement is `{}`")])
        .example("if (x) pass", ""),
    rule("<statement-start> unknown:goto <and-so-on>",
        &[hint("hoc has no `goto`; loop with `while`, and leave with `break` or `return`")])
        .example_without_result("goto done"),
];
