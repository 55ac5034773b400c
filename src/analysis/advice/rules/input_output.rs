//! Rules for the words of awk and the shell, for input and output, and for strings.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{ITEMS, QUOTES, Rule, fallback, fix, guess, hint, rule};

const COLUMNS: &str =
    "in code for each row, each column has its header's name, and also `col1`, `col2` and so on";
const MONEY: &str = "a number has no currency sign";
const PRINT: &str = "print with `print`";
const READ: &str = "`read` stores into the variable in its parentheses";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    // awk and the shell.
    rule("<line-start> unknown:begin|end { <and-so-on>",
        &[hint("hoc has no BEGIN or END: give that code by itself, before or after the code for each row").or_each_row()])
        .example_without_result("BEGIN { s = 0 }"),
    rule("unknown:nr <statement-end>",
        &[hint("count the rows yourself, with `n += 1`").or_each_row()])
        .example_without_result("print NR"),
    rule("unknown:nr|fnr before:<operator>|)",
        &[hint("count the rows yourself, with `n += 1`").or_each_row()])
        .example_without_result("n / NR + 1"),
    rule("unknown:$0|$nf|nf before:<operator>|)",
        &[hint(COLUMNS).or_each_row()])
        .example_without_result("NF - 1"),
    rule("unknown:$0|$nf|nf <statement-end>",
        &[hint(COLUMNS).or_each_row()])
        .example_without_result("print NF"),
    rule("a=<dollars> <no-space> b=<number>",
        &[fix("{a}{b}", MONEY)])
        .example("$5.50", "5.5"),
    rule("a=<dollars> <no-space> , <no-space> b=<three-digits>",
        &[fix("{a}{b}", "a number has no currency sign or commas")])
        .example("$1,200", "1200"),
    rule("a=+=|`print` b=<awk-field>",
        &[guess("{a} col{b}", "in code for each row, column {b} of a table is `col{b}`").or_each_row()])
        .example("col2 = 5; print $2", "5"),
    rule("a=<awk-field>",
        &[guess("col{a}", "in code for each row, column {a} of a table is `col{a}`").or_each_row(), guess("{a}", MONEY)])
        .example("col2 = 5; $2", "5"),
    rule("a=<dollars>",
        &[guess("{a}", MONEY)])
        .example("$25", "25"),
    rule("$(( a=<text> ))",
        &[fix("{a}", "arithmetic needs no `$(( ))`")])
        .example("$((1 + 2))", "3"),
    rule("$ a=<name>",
        &[fix("{a}", "a variable has no `$`")])
        .example("$n", "7"),
    rule("$ { a=<name> }",
        &[fix("{a}", "a variable has no `$`")])
        .example("${n}", "7"),
    rule("$|€|£|¥|₹ a=<number>",
        &[fix("{a}", MONEY)])
        .example("€5", "5"),
    rule("<space> a=<shell-comparison> before:<operand>",
        &[fix("{a}", "compare with `{a}`")])
        .example("(x -gt 1)", "1"),

    // Input and output.
    rule("a=<operand> = int|float|double ( unknown:input|`read`|read|readline ( ) )",
        &[guess("read({a})", READ)])
        .example("z = int(input()); z", "1 5"),
    rule("a=<operand> = int|float|double ( unknown:input ( <string>|<misquoted> ) )",
        &[hint("print the prompt, and then write `read({a})`")])
        .example_without_result("z = float(input(\"z? \"))"),
    rule("a=<operand> = unknown:`read`|read|input|readline|getline ( )",
        &[guess("read({a})", READ)])
        .example("z = input(); z", "1 5"),
    rule("a=<operand> = unknown:input ( b=<string> )",
        &[guess("print {b}; read({a})", READ)])
        .example("z = input(\"z? \"); z", "z? 1 5"),
    rule("unknown:scanf ( <string> , & a=<operand> )",
        &[guess("read({a})", READ)])
        .example("scanf(\"%lf\", &z); z", "1 5"),
    rule("unknown:cin >> a=<operand>",
        &[guess("read({a})", READ)])
        .example("cin >> z; z", "1 5"),
    rule("unknown:`read`|read|getline|input a=<name>",
        &[guess("read({a})", READ)])
        .example("read z; z", "1 5"),
    rule("`read` ( a=<operand> , b=<operand> )",
        &[fix("read({a}) && read({b})", "`read` takes one variable")])
        .example("read(u, v); v", "1 6"),
    rule("`read` ( ) <and-so-on>",
        &[hint("`read(x)` stores the next number in `x`, and gives 0 at the end of the data")])
        .example_without_result("1 + read()"),
    rule("unknown:cout|std::cout << <and-so-on>",
        &[hint("print with `print`, as in `print \"x is \", x, \"\\n\"`")])
        .example_without_result("cout << x"),
    rule("<statement-start> unknown:console.log|system.out.println|println|puts|disp|display|writeln|echo ( a=<text> )",
        &[fix("print {a}, \"\\n\"", PRINT)])
        .example("console.log(x)", "3"),
    rule("<statement-start> unknown:echo|puts|say|write|disp a=<token>",
        &[guess("print {a}", PRINT)])
        .example("echo x", "3"),
    rule("`print` ( ) <statement-end>",
        &[fix("print \"\\n\"", "an empty line is printed like this")])
        .example("print()", ""),
    rule("`print` <statement-end>",
        &[fix("print \"\\n\"", "an empty line is printed like this")])
        .example("print", ""),
    rule("`print` a=<string> % ( b=<text> )",
        &[fix("printf({a}, {b})", "a format goes to `printf`")])
        .example("print \"%d-%d\" % (x, y)", "3-4"),
    rule("`print` a=<string> % b=<operand>",
        &[fix("printf({a}, {b})", "a format goes to `printf`")])
        .example("print \"%d\" % x", "3"),
    rule("f <no-space> <string>",
        &[hint("put values into text with `printf`, as in `printf(\"x is %g\\n\", x)`")])
        .example_without_result("print f\"{x}\""),
    rule("<statement-start> `print` ( a=<text> ) <statement-end>",
        &[guess("print {a}", "`print` is a statement, and takes no parentheses")])
        .example("print(x, y)", "3 4"),
    rule("printf before:<string> a=<text> <statement-end>",
        &[fix("printf({a})", "`printf` takes parentheses")])
        .example("printf \"%d\", x", "3"),
    rule("printf ( <error> <string>",
        &[hint("`printf` is a procedure: it has no value to use")])
        .example_without_result("z = printf(\"a\")"),
    rule("a=<misquoted>",
        &[fix("\"{a}\"", QUOTES)])
        .example("print 'a + b'", "a + b"),
    rule("unknown:str ( a=<item> )",
        &[fix("{a}", "`print` takes a number as it is")])
        .example("print str(x)", "3"),
    rule("a=<string> +|..|.|&|<< b=<token>",
        &[guess("{a}, {b}", ITEMS)])
        .example("print \"x=\" + x", "x=3"),
    rule("a=<token> +|& b=<string>",
        &[guess("{a}, {b}", ITEMS)])
        .example("print x + \"m\"", "3 m"),
    rule("a=<string> <space> before:<name>|<number>",
        &[guess("{a},", ITEMS)])
        .example("print \"x=\" x", "x=3"),
    rule("a=<name>|<number>|)|] <space> before:<string>",
        &[guess("{a},", ITEMS)])
        .example("print x \"m\"", "3 m"),
    rule("<error> a=<string> b===|!= c=<operand>",
        &[fix("{c} {b} {a}", "the string goes on the right")])
        .example_without_result("if (\"Oslo\" == city) x = 1"),
    rule("<error> <string>",
        &[fallback("hoc has no string values; only `print`, `printf`, `assert` and tests of a cell take strings")])
        .example_without_result("z = \"text\""),
];
