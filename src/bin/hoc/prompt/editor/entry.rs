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

/// Turns an entry into a program, by adding a `\` to each line that ends in an operator or a comma.
/// An empty line ends such a statement, so that its error is shown.
pub fn program(entry: &str) -> String {
    let (mut lines, mut program) = (entry.split('\n').peekable(), String::new());
    while lines.peek().is_some() {
        program += &syntax::first_entry(&mut lines).0;
    }
    program
}

/// How many of the lines make up the first entry, if they finish it.
pub fn lines_in_first(lines: &[impl AsRef<str>]) -> Option<usize> {
    let lines = lines.iter().map(AsRef::as_ref);
    match command(lines.clone().next()?) {
        Some(("tokens" | "parse" | "tree" | "code", code)) => {
            let lines = Vec::from_iter([code].into_iter().chain(lines.skip(1)));
            (1..=lines.len()).find(|&count| syntax::is_complete(&lines[..count].join("\n")))
        }
        Some(_) => Some(1),
        None => {
            let (program, is_complete) = syntax::first_entry(lines);
            is_complete.then(|| program.matches('\n').count())
        }
    }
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
        for entry in waiting.into_iter().chain([
            "{ x",
            "{ a and",
            "f(\n",
            "a[] = [1,",
            "f(1,\n2",
            "1 \\",
            ":code {",
        ]) {
            assert!(!are_complete(entry), "{entry}");
        }
        let complete =
            ["x++", "5!", "print and", "1 +\n", "|x|", "f(\"a", "# (", ":help (", ":x +"];
        for entry in
            complete.into_iter().chain(["print \"(+\"", "if (x {\ny\n}", "1 +\n2", "1;", ""])
        {
            assert!(are_complete(entry), "{entry}");
        }
    }

    #[test]
    fn continued_lines_become_a_program() {
        assert_eq!(program("f(1, # one\n2\n) + # two\n3"), "f(1, # one\n2\n) + \\\n3\n");
        assert_eq!(program("1\n{ return a and\nb }"), "1\n{ return a and \\\nb }\n");
        for unchanged in ["a[] = [1,\n2]", "1 + \\\n2", "f(1, \\\n2)", "{\nx++\n}"] {
            assert_eq!(program(unchanged), format!("{unchanged}\n"));
        }
    }
}
