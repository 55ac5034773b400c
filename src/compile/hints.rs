//! Help for what people really type, as a table of the tokens around a syntax error.

use super::chunk::Chunk;
use super::token::{Flaw, Kind, Token, keywords};
use crate::builtins::Builtin;
use crate::code::Span;
use crate::diagnostic::suggest;
use crate::text::quoted;

/// One pattern for each token, the one that the parser refused marked by a leading `→`. A pattern
/// lists texts, or classes in capitals (see [`is_a`]). The first row that fits gives the help.
#[rustfmt::skip]
const HINTS: &[(&[&str], &str)] = &[
    // Layout.
    (&[";", "→ else"], "leave out the `;` before `else`"),
    (&["START", "→ else"], "`else` must be on the same line as the end of its `if`, as in `} else {`"),
    (&["HEADER else", "→ NEWLINE"], "the body, or its `{`, must start on the same line"),
    (&["HEADER else", "→ ;"], "an empty body is `{}`"),
    (&["HEADER else", "→ :"], "a body needs no `:`; put several statements in `{ }`"),
    (&["HEADER", "→ ="], "a body is a statement, as in `func f(x) return x^2`"),
    (&["START", "→ func proc"], "routines are defined at top level; is a `}` missing before this?"),
    (&["OPERATOR", "→ NEWLINE"], "to go on in the next line, end this one with `\\`"),
    (&["→ \\"], "`\\` continues a line only as its very last character"),
    // Other languages.
    (&["*", "→ *"], "write a power with `^`, as in `2^3`"),
    (&["^", "→ ="], "there is no `^=`; write `x = x^2`"),
    (&["→ &"], "write `and` for logic, or `bitand(a, b)` for bits"),
    (&["→ |"], "write `or` for logic, `bitor(a, b)` for bits, or `abs(x)` for an absolute value"),
    (&["→ and or", "NEWLINE"], "to go on in the next line, end this one with `\\`"),
    (&["→ and or"], "this is an operator only between two operands"),
    (&["→ AND"], "write `and`"),
    (&["→ OR"], "write `or`"),
    (&["→ mod"], "write a remainder with `%`"),
    (&["not", "→ NAME NUMBER"], "write `!` for not"),
    (&["→ elif elsif elseif"], "write `else if`"),
    (&["<", "→ >"], "write `!=` for not equal"),
    (&["=", "→ <"], "write `<=`"),
    (&["=", "→ >"], "write `>=`"),
    (&["== !=", "→ ="], "compare with `==` or `!=`"),
    (&["<", "→ <"], "there are no shifts; multiply by a power of 2"),
    (&[">", "→ >"], "there are no shifts; divide by a power of 2"),
    (&["→ :", "="], "assign with `=`"),
    (&["?", "→ :"], "a choice has three parts: `c ? a : b`"),
    (&["OPERAND", "→ !"], "n factorial is `fact(n)`"),
    (&["→ COMMENT"], "a comment starts with `#` and runs to the end of the line"),
    (&["function def define fn fun sub", "→ NAME"], "define a function with `func`, or a procedure with `proc`"),
    (&["var let const int float double auto", "→ NAME"], "a variable needs no declaration: just assign to it"),
    (&["if while for", "→ ANY"], "the condition goes in parentheses, as in `if (x > 0)`"),
    (&["for", "(", "NAME", "=", "OPERAND", "→ ,"], "the parts of a `for` are separated by `;`"),
    (&["for", "(", "NAME", "→ in"], "count as in C: `for (i = 0; i < n; i++)`"),
    (&["func proc", "NAME", "→ ANY"], "a definition has parentheses, even if they are empty: `proc p() ...`"),
    // Strings.
    (&["→ QUOTED"], "write a string between straight double quotes, `\"`"),
    (&["print", "(", "→ STRING"], "`print` takes no parentheses: `print \"a\", x`"),
    (&["print", "(", "OPERAND", "→ ,"], "`print` takes no parentheses: `print a, b`"),
    (&["printf", "→ STRING"], "`printf` takes parentheses: `printf(\"%g\\n\", x)`"),
    (&["printf", "(", "→ STRING"], "`printf` is a procedure: it has no value to use"),
    (&["print", "→ NEWLINE"], "to print an empty line, write `print \"\\n\"`"),
    (&["STRING", "→ NAME NUMBER ARG STRING + ("], "separate the items with `,`"),
    (&["OPERAND", "→ STRING"], "separate the items with `,`"),
    (&["→ STRING"], "hoc has no string values; only `print` and `printf` take strings"),
    // Mathematics as it is written by hand.
    (&["NAME", "[", "OPERAND", "→ ,"], "arrays have one dimension; use an index such as `a[row*width + column]`"),
    (&["NUMBER", "→ i j"], "hoc has no complex numbers; to multiply, write `*`"),
    (&["NUMBER", "→ ,", "NUMBER"], "a number has no commas: write `1000`, or `2.5` with a point"),
    (&["START", "NUMBER", "→ NUMBER"], "if this is data for `read`, give it as standard input"),
    (&["→ BINARY"], "the binary digits are 0 and 1"),
    (&["→ OCTAL"], "the octal digits are 0 to 7"),
    (&["→ MALFORMED"], "numbers look like `12`, `1.5`, `2e-3`, `1_000`, `0x1F`, `0o17` and `0b101`"),
    (&["NUMBER", "→ UNDERSCORED"], "in a number, a `_` goes between two digits"),
    (&["sin cos tan atan sqrt log log10 exp abs", "→ NAME NUMBER"], "a call needs parentheses, as in `sqrt(2)`"),
    (&["OPERAND", "→ ++ --"], "this steps the variable after it; for two signs, put a space between them"),
    (&["++ --", "→ NAME NUMBER ("], "that stepped the variable before it; for two signs, put a space between them"),
    (&["NUMBER )", "→ NAME ARG ("], "to multiply, write `*`, as in `2*x` and `2*(3+4)`"),
    (&[")", "→ NUMBER"], "to multiply, write `*`"),
    (&["NUMBER", "%", "→ NEWLINE ) * + -"], "`%` is the remainder; for a percentage, divide by 100"),
    (&["→ $"], "arguments are `$1`, `$2` and so on; a variable has no `$`"),
    // Arrays and routines, which are not values.
    (&["]", "→ ["], "arrays have one dimension; use an index such as `a[row*width + column]`"),
    (&["[", "]", "→ += -= *= /= %= + - * / % ^ < <= > >= == != ++ --"], "arithmetic takes one element at a time; loop over `a[i]`"),
    (&["[", "]", "=", "→ ANY"], "a whole array takes a list, `[1, 2]`, or a copy of another, `b[]`"),
    (&["[", "]", "=", "NAME", "→ ANY"], "a whole array takes a list, `[1, 2]`, or a copy of another, `b[]`"),
    (&["[", "→ ]"], "give an index; a whole array is only passed, copied or printed"),
    (&["[", "]", "→ ANY"], "give an index; a whole array is only passed, copied or printed"),
    (&["[", "→ ["], "arrays have one dimension: write one list, and an index such as `a[row*width + column]`"),
    (&["→ ["], "a list stands only after `a[] =`; name it first, then pass `a[]`. To group, use `( )`"),
    (&["@", "→ ANY"], "hoc has no anonymous functions: define one with `func`, and pass it as `@name`"),
    (&["@", "NAME", "→ ANY"], "`@` takes only a name: define the function with `func`, and pass it as `@name`"),
    (&["→ @", "NAME"], "a routine is not a value; `@name` stands only as an argument or a parameter"),
    (&["( , =", "→ func"], "hoc has no anonymous functions: define one with `func`, and pass it as `@name`"),
    // Pasted from a typeset page.
    (&["→ ˆ ＾ ↑"], "type `^`"),
    (&["→ × · ⋅ ∙ ∗ ＊ ✕"], "type `*`"),
    (&["→ ÷ ∕ ⁄ ／"], "type `/`"),
    (&["→ – — ‐ ‑ ‒ －"], "type `-`"),
    (&["→ ＋"], "type `+`"),
    (&["→ ＝"], "type `=`"),
    (&["→ （"], "type `(`"),
    (&["→ ）"], "type `)`"),
    (&["→ ，"], "type `,`"),
    (&["→ ； \u{37e}"], "type `;`"),
    (&["→ ≤ ⩽"], "type `<=`"),
    (&["→ ≥ ⩾"], "type `>=`"),
    (&["→ ≠"], "type `!=`"),
    (&["→ ǃ ¬"], "type `!`"),
    (&["→ « » ″ ʺ ＂"], "type `\"`"),
    (&["→ ⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹ ⁻"], "type a power with `^`, as in `x^2`"),
    (&["→ √"], "type `sqrt(x)`"),
    (&["→ ∞"], "type `INF`"),
    (&["→ °"], "angles are radians: write `45/DEG`, or start hoc with `--degrees`"),
    (&["→ INVISIBLE"], "delete this invisible character"),
];

/// Help for a syntax error at the token `found`, where a statement was or was not expected.
pub fn find(chunk: &Chunk, found: usize, statement_expected: bool) -> Option<String> {
    let source = chunk.source.text();
    let token = |index: Option<usize>| {
        let beyond = Token { kind: Kind::Newline, span: Span::default() };
        index.and_then(|index| chunk.tokens.get(index)).copied().unwrap_or(beyond)
    };
    let fits = |patterns: &[&str]| {
        let marked = patterns.iter().position(|pattern| pattern.starts_with('→')).unwrap_or(0);
        patterns.iter().enumerate().all(|(index, pattern)| {
            let token = token((found + index).checked_sub(marked));
            let mut choices = pattern.trim_start_matches("→ ").split(' ');
            choices.any(|choice| is_a(choice, token, source, statement_expected))
        })
    };

    let [before, this, after] = [found.checked_sub(1), Some(found), Some(found + 1)].map(token);
    let as_name = match () {
        _ if this.kind == Kind::Assign => Some(before),
        _ if matches!(before.kind, Kind::Func | Kind::Proc) || after.kind == Kind::Assign => {
            Some(this)
        }
        _ => None,
    };
    if let Some(keyword) = as_name.filter(|word| word.is_keyword(source)) {
        return Some(format!(
            "`{}` is a keyword, so choose another name",
            &source[keyword.span.range()]
        ));
    }
    if let Some(list) = list_for_variable(chunk, found) {
        return Some(format!("to give an array a list, write {}", quoted(&list)));
    }
    let row = HINTS.iter().find(|(patterns, _)| fits(patterns)).map(|(_, help)| help.to_string());
    let misspelt =
        misspelt_keyword(chunk, found).map(|keyword| format!("did you mean `{keyword}`?"));
    let side_by_side = statement_expected && before.kind.ends_operand();
    misspelt
        .or(row)
        .or(side_by_side.then(|| "end the statement before this one with `;`".to_owned()))
}

/// The statement `a = [1, 2]` as it should have been written.
fn list_for_variable(chunk: &Chunk, found: usize) -> Option<String> {
    let [name, equals, open] = *chunk.tokens[..=found].last_chunk()?;
    ([name.kind, equals.kind, open.kind] == [Kind::Name, Kind::Assign, Kind::OpenBracket])
        .then_some(())?;
    let mut rest = chunk.tokens[found..].iter().take_while(|token| token.kind != Kind::Newline);
    let mut depth = 0;
    let close = rest.find(|token| {
        depth += i32::from(token.kind == Kind::OpenBracket)
            - i32::from(token.kind == Kind::CloseBracket);
        depth == 0
    });
    let list = close.map(|close| chunk.source.slice(open.span.to(close.span)));
    let list =
        list.filter(|list| list.len() < 40 && !list.contains('\n') && !list.starts_with("[["));
    Some(format!("{}[] = {}", chunk.source.slice(name.span), list.unwrap_or("[...]")))
}

/// The keyword that the first word of the line is nearly, as in `whlie (x) ...`.
fn misspelt_keyword(chunk: &Chunk, found: usize) -> Option<&'static str> {
    let before = &chunk.tokens[..found];
    let line = before.iter().rposition(|token| token.kind == Kind::Newline).map_or(0, |at| at + 1);
    let [first, second] = *chunk.tokens[line..=found].first_chunk()?;
    let is_header = second.kind == Kind::OpenParen && before.last()?.kind == Kind::CloseParen;
    let is_word = matches!(second.kind, Kind::Name | Kind::Number | Kind::String);
    let name = (first.kind == Kind::Name && (is_header || is_word)).then_some(first.span)?;
    let name = Some(chunk.source.slice(name)).filter(|name| Builtin::named(name).is_none())?;
    suggest::nearest(name, keywords().filter(|&word| word != "and" && word != "or"))
}

fn is_a(choice: &str, token: Token, source: &str, statement_expected: bool) -> bool {
    use Kind::*;
    let (kind, text) = (token.kind, &source[token.span.range()]);
    match choice {
        "ANY" => true,
        "NAME" => kind == Name,
        "NUMBER" => kind == Number,
        "ARG" => kind == Arg,
        "STRING" => kind == String,
        "OPERAND" => kind.ends_operand(),
        "OPERATOR" => token.wants_more(source) && !matches!(kind, OpenParen | OpenBracket),
        "NEWLINE" => kind == Newline,
        "START" => matches!(kind, Newline | Semicolon | OpenBrace),
        "HEADER" => kind == CloseParen && statement_expected,
        "COMMENT" => kind == Bad(Flaw::Comment),
        "QUOTED" => kind == Bad(Flaw::Quote),
        "BINARY" => kind == Bad(Flaw::Number) && (text.starts_with("0b") || text.starts_with("0B")),
        "OCTAL" => kind == Bad(Flaw::Number) && (text.starts_with("0o") || text.starts_with("0O")),
        "UNDERSCORED" => kind == Name && text.starts_with('_'),
        "MALFORMED" => kind == Bad(Flaw::Number),
        "INVISIBLE" => kind == Bad(Flaw::Character) && text.starts_with(crate::text::is_hidden),
        _ => choice == text,
    }
}
