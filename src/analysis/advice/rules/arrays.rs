//! Rules for arrays and routines, which are not values in hoc.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{ANONYMOUS, LENGTH, Rule, fallback, fix, guess, hint, rule};
use crate::diagnostic::Setting;

const ELEMENTWISE: &str = "arithmetic takes one element at a time; loop over `a[i]`";
const GROUP: &str = "group with `( )`";
const LIST: &str = "to give an array a list, write `{a}[] = [...]`";
const LIST_OR_COPY: &str = "a whole array takes a list, `[1, 2]`, or a copy of another, `b[]`";
const ONE_INDEX: &str =
    "arrays have one dimension; use an index such as `a[row*width + column]`, as `solve` does";
const WHOLE_ARRAY: &str = "give an index; a whole array is only passed, copied or printed";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("a=<name> .length|.size|.len|.count ( )",
        &[fix("len({a}[])", LENGTH)])
        .example("a.size()", "2"),
    rule("a=<name> .length|.size|.len|.count",
        &[fix("len({a}[])", LENGTH)])
        .example("a.length", "2"),
    rule("unknown:length|size|sizeof|numel ( a=<name> )",
        &[fix("len({a}[])", LENGTH)])
        .example("length(a)", "2"),
    rule("a=<name> .append|.push|.push_back|.add ( b=<item> )",
        &[fix("{a}[len({a}[])] = {b}", "an array grows as you store past its end")])
        .example("a.append(5); a[2]", "5"),
    rule("a=<name> <no-space> . <no-space> b=<name>",
        &[hint("a name has no `.`, and a value has no fields or methods; use `{a}_{b}`, or a call")])
        .example_without_result("loan.rate = 5"),
    rule("a=unknown:<builtin> [ b=<item> ]",
        &[guess("{a}({b})", "a function's argument goes in `( )`")])
        .example("Sqrt[4]", "2"),
    rule("<name> [ <item> , <and-so-on>",
        &[fallback(ONE_INDEX)])
        .example_without_result("a[1, 2]"),
    rule("] [",
        &[fallback(ONE_INDEX)])
        .example_without_result("a[1][2]"),
    rule("[ [",
        &[fallback(ONE_INDEX)])
        .example_without_result("b[] = [[1, 2], [3, 4]]"),
    rule("<name> [ <item> : <and-so-on>",
        &[hint("hoc has no slices; loop over the indexes")])
        .example_without_result("a[0:2]"),
    rule("a=<builtin> ( <name> : <name> )",
        &[hint("hoc has no cell ranges; name a table's column, as in `{a}(price[])`").or_table()])
        .example_without_result("SUM(A1:A9)"),
    rule("a=<name> [ <number> ] = { b=<text> }",
        &[fix("{a}[] = [{b}]", LIST)])
        .example("b[2] = {1, 5}; b[1]", "5"),
    rule("a=<name> = { b=<item> , c=<text> }",
        &[fix("{a}[] = [{b}, {c}]", LIST)])
        .example("b = {1, 5}; b[1]", "5"),
    rule("a=<name> = ( b=<item> , <space> c=<text> ) <statement-end>",
        &[guess("{a}[] = [{b}, {c}]", LIST)])
        .example("b = (1, 5); b[1]", "5"),
    rule("a=<name> = unknown:c|list|array ( b=<item> , c=<text> )",
        &[guess("{a}[] = [{b}, {c}]", LIST)])
        .example("b = c(1, 5); b[1]", "5"),
    rule("a=<name> [ ] = unknown:c|list|array ( b=<text> )",
        &[guess("{a}[] = [{b}]", "a list goes in `[ ]`")])
        .example("b[] = c(1, 5); b[1]", "5"),
    rule("a=<name> = [ ] <statement-end>",
        &[fix("{a}[] = []", LIST)])
        .example("b = []; len(b[])", "0"),
    rule("a=<name> = [ b=<text> ] <statement-end>",
        &[fix("{a}[] = [{b}]", LIST)])
        .example("b = [1, 5]; b[1]", "5"),
    rule("a=sum|mean|median|min|max|var|sd ( [ b=<text> ] )",
        &[fix("{a}({b})", "give the numbers themselves")])
        .example("mean([1, 5])", "3"),
    rule("[ ] = a=<name> <statement-end>",
        &[fix("[] = {a}[]", LIST_OR_COPY)])
        .example("b[] = a; b[1]", "2"),
    rule("[ ] = <token>",
        &[fallback(LIST_OR_COPY)])
        .example_without_result("b[] = 0"),
    rule("a=<name> [ ] = b=<name> ( c=<name> [ ] )",
        &[hint(ELEMENTWISE).or_add("{a} = {b}({c})")])
        .example_without_result("b[] = log(a[])"),
    rule("[ ] not-before:= <operator>",
        &[fallback(ELEMENTWISE).or_add("c = a * b")])
        .example_without_result("a[] * 2"),
    rule("unknown:hist|histogram ( a=<text> )",
        &[hint("a histogram is drawn by a command").or_setting(("", ":hist {a}", Setting::Command))])
        .example_without_result("hist(a[])"),
    rule("a=<name> ~",
        &[hint("to search a table's cell, write `contains({a}, \"text\")`")])
        .example_without_result("memo ~ /rent/"),
    rule("[ ] before:<token>",
        &[fallback(WHOLE_ARRAY)])
        .example_without_result("if (a[]) x = 1"),
    rule("[ ] <line-end>",
        &[fallback(WHOLE_ARRAY)])
        .example_without_result("x = a[]"),
    rule("<statement-start> { a=<expression> } before:<operator>",
        &[guess("({a})", GROUP)])
        .example("{1 + 2} * 2;", "6"),
    rule("^ { a=<expression> }",
        &[guess("^({a})", GROUP)])
        .example("2^{x + 1}", "16"),
    rule("<error> [ a=<expression> ]",
        &[guess("({a})", GROUP)])
        .example("(2 * [1 + 2])", "6"),
    rule("<error> [",
        &[fallback("a list stands only after `a[] =`; name it first, then pass `a[]`")])
        .example_without_result("sort([3, 1], [2])"),
    rule("@ <error> <token>",
        &[hint(ANONYMOUS)])
        .example_without_result("root(@(v) v, 0, 2)"),
    rule("@ <name> <error> (",
        &[hint("`@` takes only a name, without arguments")])
        .example_without_result("root(@sin(x), 0, 2)"),
    rule("<error> @ <name>",
        &[fallback("a routine is not a value; `@name` stands only as an argument or a parameter")])
        .example_without_result("g = @sin"),
];
