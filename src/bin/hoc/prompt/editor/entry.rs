//! Looks at what is typed at the prompt: where an *entry* (a command, or the lines of one
//! statement) ends, and which brackets match.

use hoc::syntax::{self, Class};
use std::ops::Range;

/// If an entry starts with a colon, the name of its command, which may be empty, and the rest.
pub fn command(entry: &str) -> Option<(&str, &str)> {
    let command = entry.trim().strip_prefix(':')?;
    let (name, rest) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
    Some((name, rest.trim()))
}

pub fn is_name(text: &str) -> bool {
    syntax::tokens(text) == [(0..text.len(), Class::Name)]
}

/// Turns an entry into a program, by adding a `\` to each line that ends in an operator or a comma,
/// or inside parentheses. An empty line ends such a statement, so that its error is shown.
pub fn program(entry: &str) -> String {
    let text = format!("{entry}\n");
    let (mut program, mut copied) = (String::new(), 0);
    let (mut parens, mut squares) = (0, 0);
    let mut follows_operand = false;
    // Where the line's code ends, if it must go on in the next line.
    let mut unfinished_at: Option<usize> = None;
    for (bytes, class) in syntax::tokens(&text) {
        let token = &text[bytes.clone()];
        match token {
            _ if class == Class::Comment => continue,
            "\n" => match unfinished_at.take() {
                Some(end) => {
                    program += &text[copied..end];
                    program += " \\";
                    copied = bytes.start;
                    continue;
                }
                None => parens = 0,
            },
            "(" => parens += 1,
            ")" => parens -= 1,
            "[" => squares += 1,
            "]" => squares -= 1,
            "{" | "}" => (parens, squares) = (0, 0),
            _ => {}
        }
        let needs_more = match (class, token) {
            (Class::Invalid, _) | (_, "\\\n") => false,
            _ if parens > 0 => true,
            (_, ",") => squares == 0,
            (_, "and" | "or") => follows_operand,
            (_, "++" | "--" | "!") => false,
            _ => class == Class::Punctuation && token.ends_with(|c| "+-−*/%^<>=&|?:".contains(c)),
        };
        unfinished_at = (needs_more && !token.ends_with('\n')).then_some(bytes.end);
        follows_operand =
            matches!(class, Class::Name | Class::Number) || matches!(token, ")" | "]");
    }
    program + &entry[copied..]
}

fn is_complete(entry: &str) -> bool {
    match command(entry) {
        Some(("tokens" | "tree" | "code", code)) => syntax::is_complete(code),
        Some(_) => true,
        None => syntax::is_complete(&program(entry)),
    }
}

/// How many of the lines make up the first entry, if they finish it.
pub fn lines_in_first(lines: &[impl AsRef<str>]) -> Option<usize> {
    let (mut entry, mut depth) = (String::new(), 0);
    for (count, line) in (1..).zip(lines.iter().map(AsRef::as_ref)) {
        entry += line;
        // Only lines that close all brackets are checked in full, or a long routine would take
        // quadratic time.
        depth += brackets(line).map(|at| if opens(line, at) { 1 } else { -1 }).sum::<i32>();
        if (count == 1 || depth <= 0 || count == lines.len()) && is_complete(&entry) {
            return Some(count);
        }
        entry += "\n";
    }
    None
}

/// Whether the text ends with a complete entry.
pub fn are_complete(text: &str) -> bool {
    let mut lines = &Vec::from_iter(text.split('\n'))[..];
    while let Some(count) = lines_in_first(lines) {
        lines = &lines[count..];
    }
    lines.is_empty()
}

/// The positions of the brackets of all kinds, leaving out those in strings and comments.
fn brackets(text: &str) -> impl Iterator<Item = usize> {
    let is_bracket =
        |bytes: &Range<usize>| bytes.len() == 1 && "()[]{}".contains(&text[bytes.clone()]);
    syntax::tokens(text)
        .into_iter()
        .map(|(bytes, _)| bytes)
        .filter(is_bracket)
        .map(|bytes| bytes.start)
}

fn opens(text: &str, at: usize) -> bool {
    text[at..].starts_with(['(', '[', '{'])
}

/// The brackets that are still open at the end of the text, the outermost first.
pub fn open_brackets(text: &str) -> Vec<usize> {
    let mut open = Vec::new();
    for at in brackets(text) {
        if opens(text, at) { open.push(at) } else { _ = open.pop() }
    }
    open
}

/// The bracket that is under the cursor, or else just before it, and its partner.
pub fn pair_at(text: &str, cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for at in brackets(text) {
        if opens(text, at) {
            open.push(at);
        } else if let Some(partner) = open.pop() {
            pairs.push([partner, at]);
        }
    }
    pairs.retain(|pair| matches!(&pair.map(|at| text.as_bytes()[at]), b"()" | b"[]" | b"{}"));
    let with = |at| pairs.iter().copied().find(|pair| pair.contains(&at));
    with(cursor).or_else(|| with(cursor.checked_sub(1)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_waits_only_where_more_is_due() {
        let waiting = ["1 +", "x =", "print 1,", "f(", "f(1", "a and", "c ? 1 :", "2 * # two"];
        for entry in waiting.into_iter().chain(["{ x", "a[] = [1,", "f(1,\n2", "1 \\", ":code {"]) {
            assert!(!are_complete(entry), "{entry}");
        }
        let complete =
            ["x++", "5!", "print and", "1 +\n", "f(\n", "f(\"a", "# (", ":help (", ":x +"];
        for entry in
            complete.into_iter().chain(["print \"(+\"", "if (x {\ny\n}", "1 +\n2", "1;", ""])
        {
            assert!(are_complete(entry), "{entry}");
        }
    }

    #[test]
    fn continued_lines_become_a_program() {
        assert_eq!(program("f(1, # one\n2\n) +\n3"), "f(1, \\\n2 \\\n) + \\\n3");
        for unchanged in ["a[] = [1,\n2]", "1 + \\\n2", "f(1, \\\n2)", "{\nx++\n}"] {
            assert_eq!(program(unchanged), unchanged);
        }
    }
}
