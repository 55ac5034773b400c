//! Rules for comments, declarations and definitions.
//!
//! `mod.rs` says how to read a rule, and `../pattern.rs` how to read its pattern.

use super::{ANONYMOUS, DECLARATION, FLOOR, Rule, fallback, fix, guess, hint, rule};

const AS_FUNC: &str = "define a function with `func`";
const COMMENT: &str = "a comment starts with `#`";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    // Comments, and what looks like one.
    rule("<line-start> a=<line-with-a-quote-missing>",
        &[guess("{a}", "if a quote is missing here, add it")])
        .example("print \"Total: , n, \"\\n\"", "Total: 7"),
    rule("a=<operand> //= b=<expression>",
        &[fix("{a} = floor({a} / {b})", FLOOR)])
        .example("n //= 1 + 1; n", "3"),
    rule("a=<product> // before:<number>|( b=<power> not-before:<name>|<number>|<string>",
        &[fix("floor({a} / {b})", FLOOR)])
        .example("(n // 2)", "3"),
    rule("a=<product> // not-before:<unknown-name> b=<power> not-before:<name>|<number>|<string>",
        &[guess("floor({a} / {b})", FLOOR), guess("{a} # {b}", COMMENT)])
        .example("(n // x)", "2"),
    rule("<error> //",
        &[guess("#", COMMENT)])
        .example("// a note", ""),
    rule("a=<c-comment> <line-end>",
        &[fix("# {a}", COMMENT)])
        .example("n /* days */", "7"),
    rule("<open-comment>",
        &[hint("a comment starts with `#`, on each of its lines")])
        .example_without_result("/* a note"),
    rule("a=<c-comment> b=<rest>",
        &[guess("{b} # {a}", "a comment starts with `#`, and runs to the end of the line")])
        .example("/* days */ n", "7"),
    rule("<line-start> %|'|(* <and-so-on>",
        &[guess("#", COMMENT)])
        .example("% a note", ""),
    rule("<line-start> --|!|rem <space> before:<name> <and-so-on>",
        &[guess("#", COMMENT)])
        .example("rem a note", ""),
    rule("<space> %|-- <space> a=<unknown-name> before:<name>|<number> <and-so-on>",
        &[guess("# {a}", COMMENT)])
        .example("n % some days", "7"),

    // Keywords as names.
    rule("a=<keyword> =",
        &[fallback("`{a}` is a keyword, so choose another name")])
        .example_without_result("print = 3"),
    rule("`func`|`proc` a=<keyword>",
        &[fallback("`{a}` is a keyword, so choose another name")])
        .example_without_result("func read(x) return x"),

    // Declarations and definitions.
    rule("<statement-start> unknown:import|from|using|require|include|use|library <rest>",
        &[guess("", "take this out: the built-ins need no import, and a file of your own is named on the command line")])
        .example("import math", ""),
    rule("a=unknown:<library-constant>",
        &[fix("{a}", "the constant is `{a}`")])
        .example("cos(math.pi)", "-1"),
    rule("a=unknown:math.|np.|numpy. b=round|var",
        &[guess("{b}", "a built-in needs no `{a}`, but hoc's `{b}` can give another result")])
        .example("np.round(2.4)", "2"),
    rule("a=unknown:math.|np.|numpy.|statistics.|random.|std:: b=<name>",
        &[fix("{b}", "a built-in needs no `{a}`")])
        .example("math.sqrt(4)", "2"),
    rule("<statement-start> unknown:<type> main ( <and-so-on>",
        &[hint("hoc has no `main`: statements outside any routine run in order")])
        .example_without_result("int main() { return 0 }"),
    rule("<statement-start> unknown:void a=<name> ( void )",
        &[fix("proc {a}()", "define a procedure with `proc`")])
        .example("void p(void) { print 1 }; p()", "1"),
    rule("<statement-start> unknown:<type> a=<name> ( void )",
        &[guess("func {a}()", AS_FUNC)])
        .example("double one(void) { return 1 }; one()", "1"),
    rule("<statement-start> unknown:void|procedure|sub|subroutine a=<name>",
        &[fix("proc {a}", "define a procedure with `proc`")])
        .example("void p() print 1; p()", "1"),
    rule("<statement-start> unknown:function|def|define|fn|fun|<type> a=<name> (",
        &[guess("func {a}(", AS_FUNC)])
        .example("def half(v): return v / 2; half(3)", "1.5"),
    rule("<statement-start> unknown:function|def|define|fn|fun a=<name>",
        &[guess("func {a}", AS_FUNC)])
        .example("function one { return 1 }; one()", "1"),
    rule("<body-start> unknown:<type> a=<name> <and-so-on>",
        &[guess("local {a}", "declare a routine's own variables with `local`")])
        .example("func g() { let x = 1; return x }; g() + x", "4"),
    rule("<statement-start> unknown:<type> <name> [ <item> ] <statement-end>",
        &[hint("an array needs no declaration: it grows as you store into it")])
        .example_without_result("double b[10]"),
    rule("<body-start> local|`local` a=<name> [ <item> ] <and-so-on>",
        &[guess("local {a}[]", "an array needs no size: it grows as you store into it")])
        .example("func g() { local b[5]; return len(b[]) }; g()", "0"),
    rule("<statement-start> unknown:<type> [ ] a=<name>",
        &[guess("{a}", DECLARATION)])
        .example("double[] b = [1, 5]; b[1]", "5"),
    rule("<statement-start> unknown:<type> a=<name> <statement-end>",
        &[guess("{a} = 0", DECLARATION)])
        .example("double z; z", "0"),
    rule("<statement-start> a=unknown:<type> b=<name> ,",
        &[guess("{b} = 0; {a}", DECLARATION)])
        .example("double u, v; u + v", "0"),
    rule("unknown:<type> a=<name>",
        &[guess("{a}", "a variable needs no declaration, and is global unless its routine starts with `local`")])
        .example("let z = 5; z", "5"),
    rule("( int|long ) a=<operand>",
        &[fix("int({a})", "to drop a fraction, call `int`")])
        .example("(int) 2.5", "2"),
    rule("( unknown:<type> ) a=<operand>",
        &[guess("{a}", "every value is a double already")])
        .example("(double) n", "7"),
    rule("<statement-start> a=<name> = b=<name> =>|-> c=<expression>",
        &[guess("func {a}({b}) return {c}", AS_FUNC)])
        .example("g = v => 2 * v; g(3)", "6"),
    rule("<statement-start> a=<name> = ( b=<text> ) =>|-> c=<expression>",
        &[guess("func {a}({b}) return {c}", AS_FUNC)])
        .example("g = (u, v) => u * v; g(2, 3)", "6"),
    rule("<statement-start> a=<name> = lambda b=<text> : c=<expression>",
        &[fix("func {a}({b}) return {c}", AS_FUNC)])
        .example("g = lambda v: 2 * v; g(3)", "6"),
    rule("<statement-start> a=<name> = @ ( b=<text> ) c=<rest>",
        &[fix("func {a}({b}) return {c}", AS_FUNC)])
        .example("g = @(v) 2 * v; g(3)", "6"),
    rule("<statement-start> a=<name> =|<- function|`func` ( b=<text> ) before:{|`return` <and-so-on>",
        &[fix("func {a}({b})", AS_FUNC)])
        .example("g = function(v) { return 2 * v }; g(3)", "6"),
    rule("<statement-start> a=<name> =|<- function|`func` ( b=<text> ) c=<rest>",
        &[fix("func {a}({b}) return {c}", AS_FUNC)])
        .example("g = function(v) 2 * v; g(3)", "6"),
    rule("<name> ( <name> =>|-> <and-so-on>",
        &[hint(ANONYMOUS)])
        .example_without_result("root(v => v - 1, 0, 2)"),
    rule("(|,|= lambda|`func`|function before:<name>|( <and-so-on>",
        &[hint(ANONYMOUS)])
        .example_without_result("root(lambda v: v - 1, 0, 2)"),
    rule("<statement-start> a=<name> ( b=<text> ) =|:= c=<rest>",
        &[guess("func {a}({b}) return {c}", AS_FUNC)])
        .example("g(v) = 2 * v; g(3)", "6"),
    rule("<statement-start> a=<name> ( b=<item> ) =",
        &[guess("{a}[{b}] =", "an array's index goes in `[ ]`")])
        .example("{ a(1) = 5 }; a[1]", "5"),
    rule("a=<header> =|=>",
        &[fix("{a} return", "a function's body is a statement, such as `return`")])
        .example("func g(v) = 2 * v; g(3)", "6"),
    rule("a=`func`|`proc` b=<name> not-before:( <and-so-on>",
        &[fix("{a} {b}()", "a definition has parentheses, even if they are empty")])
        .example("proc p { print 1 }; p()", "1"),
    rule("<statement-start> <error> before:`func`|`proc`",
        &[hint("routines are defined at top level; is a `}` missing before this?")])
        .example_without_result("{ func g() return 1 }"),
];
