//! Warnings for strings that hoc does not print as their writer meant them.

use super::{LintContext, NEIGHBOURHOOD};
use crate::analysis::advice::with_rewrite;
use crate::diagnostic::Error;
use crate::lang::compile::token::TokenKind;
use crate::util::source::Span;
use crate::util::text::{is_hidden, quoted};

/// The warning about one token, if there is one.
#[inline]
pub fn check_token(context: &LintContext, index: usize) -> Option<Error> {
    if context.kind(index) != TokenKind::String {
        return None;
    }
    unknown_escape(context, index)
        .or_else(|| format_in_print(context, index))
        .or_else(|| forward_slash(context, index))
}

/// Warns about an escape from another language, such as `\x41`.
fn unknown_escape(context: &LintContext, index: usize) -> Option<Error> {
    let text = context.text(index);
    let mut chars = text.char_indices();
    let (at, letter) =
        std::iter::from_fn(|| chars.find(|&(_, c)| c == '\\').and_then(|_| chars.next()))
            .find(|&(_, c)| c.is_ascii_alphanumeric() && !"bfnrt".contains(c))?;
    let (from, max_digits, radix) = match letter {
        'x' => (at + 1, 2, 16),
        'u' => (at + 1, 4, 16),
        'U' => (at + 1, 8, 16),
        _ => (at, 3, 8),
    };
    let length = text[from..].chars().take(max_digits).take_while(|c| c.is_digit(radix)).count();
    let meant =
        u32::from_str_radix(&text[from..from + length], radix).ok().and_then(char::from_u32);
    let end = if meant.is_some() { from + length } else { at + 1 };
    let start = context.span(index).start as usize;
    let span = Span::new(start + at - 1..start + end);

    // In C, `\303\251` is the two bytes of one character, and so its first is not `Ã`.
    let starts_utf8 = !matches!(letter, 'u' | 'U')
        && meant.is_some_and(|c| ('\u{c2}'..='\u{f4}').contains(&c))
        && text[end..].strip_prefix('\\').is_some_and(|next| next.starts_with(['x', '2']));

    let message = format!("hoc has no escape {}", quoted(context.source.slice(span)));
    let warning =
        context.warning(message, span, format!("this prints as {}", quoted(&text[at..end])));
    Some(match meant {
        Some(c) if !starts_utf8 && !is_hidden(c) && !"\"\\%".contains(c) => warning.fix("type the character itself", (context.source, span), c),
        _ if meant.is_some() || (letter == 'e' && text[end..].starts_with('[')) => {
            warning.help("the escapes are `\\b`, `\\f`, `\\n`, `\\r` and `\\t`; any other character goes in the string itself")
        }
        _ => warning.guess("for a backslash, write two", (context.source, Span { end: span.start, ..span }), "\\"),
    })
}

/// Warns about `print "x is %g\n", x`.
fn format_in_print(context: &LintContext, index: usize) -> Option<Error> {
    let text = context.text(index);
    if context.kind(index + 1) != TokenKind::Comma || !text.contains('%') {
        return None;
    }
    let mut before = (0..index).rev().take(NEIGHBOURHOOD);
    let keyword =
        before.find(|&at| context.kind(at) == TokenKind::Print || context.text(at) == "printf")?;
    if context.kind(keyword) != TokenKind::Print {
        return None;
    }
    let (at, length) = text.match_indices('%').find_map(|(at, _)| {
        let rest =
            text[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit() || "-+#'.l".contains(c));
        let after = rest.strip_prefix(['d', 'i', 'f', 'e', 'g', 'x', 's'])?;
        let length = text.len() - after.len() - at;
        let is_word = length == 2 && after.starts_with(char::is_alphabetic);
        let takes_next = context.kind(index + 2) != TokenKind::String || rest.starts_with('s');
        (!is_word && takes_next).then_some((at, length))
    })?;
    let start = context.span(index).start as usize + at;
    let span = Span::new(start..start + length);
    let warning = context.warning("`print` takes no format", span, "this prints as it stands");
    let rewrites = [
        ("`print` a=<text> before:`else`", "printf({a})"),
        ("`print` a=<text> <statement-end>", "printf({a})"),
    ];
    Some(with_rewrite(warning, "a format goes to `printf`", span.start, &rewrites))
}

/// Warns about `"%d/n"`. A unit such as `"kg/n"` or a fraction such as `"1/n"` gets no warning.
fn forward_slash(context: &LintContext, index: usize) -> Option<Error> {
    let before = context.text(index).strip_suffix("/n\"")?;
    let is_conversion = |format: &str| {
        format.trim_start_matches(|c: char| c.is_ascii_digit() || "-+.l".contains(c)).len() == 1
    };
    if before != "\"" && !before.rsplit_once('%').is_some_and(|(_, format)| is_conversion(format)) {
        return None;
    }
    let at = context.span(index).start as usize + before.len();
    let warning = Error::advisory("`/n` is not a newline").label(
        context.source,
        Span::new(at..at + 2),
        "this prints as it stands",
    );
    Some(warning.guess("did you mean `\\n`?", (context.source, Span::new(at..at + 1)), "\\"))
}
