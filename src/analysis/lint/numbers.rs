//! Warnings for numbers that hoc does not read as their writer meant them.

use super::{LintContext, NEIGHBOURHOOD};
use crate::analysis::advice::with_rewrite;
use crate::analysis::parse::{Binary, NodeId};
use crate::diagnostic::Error;
use crate::lang::compile::token::TokenKind;
use crate::stdlib::EXACT_LIMIT;
use crate::util::numeral;
use crate::util::source::Span;
use crate::util::text::{quoted, truncated};
use num_bigint::BigUint;
use num_traits::{FromPrimitive, Num};

/// The fewest characters in an integer literal that a float may be unable to hold.
pub const MIN_INEXACT_LENGTH: u32 = 16;

/// With more commas than this, `1,200,300,…` is a list after all.
const MAX_THOUSANDS_COMMAS: usize = 4;

/// The warning about one token, if there is one.
#[inline]
pub fn check_token(context: &LintContext, index: usize) -> Option<Error> {
    let span = context.span(index);
    match context.kind(index) {
        TokenKind::Number if span.end - span.start >= MIN_INEXACT_LENGTH => {
            rounded_literal(context, index)
        }
        TokenKind::Comma => thousands(context, index),
        TokenKind::Assign => reversed_update(context, index),
        _ => None,
    }
}

/// Warns about an integer that is too large to be held exactly.
fn rounded_literal(context: &LintContext, index: usize) -> Option<Error> {
    let (text, span) = (context.text(index), context.span(index));
    let value =
        numeral::literal(text).filter(|&value| value >= EXACT_LIMIT && value.is_finite())?;
    let plain = text.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match plain.split_at(2) {
        ("0x", digits) => (16, digits),
        ("0o", digits) => (8, digits),
        ("0b", digits) => (2, digits),
        _ => (10, &*plain),
    };
    let rounded = BigUint::from_f64(value)?;
    if !digits.chars().all(|c| c.is_digit(radix))
        || BigUint::from_str_radix(digits.trim_start_matches('0'), radix).ok()? == rounded
    {
        return None;
    }
    let label = format!("this is read as {}", truncated(&rounded.to_string(), 60));
    let warning = context.warning("no float holds this whole number", span, label);
    let help =
        "whole numbers are exact only up to 2^53; if an approximation will do, write an exponent";
    Some(warning.guess(help, (context.source, span), format!("{value:e}")))
}

/// Warns about `0xffffffff81000000 + 0x1a3`, whose sum has no room for its last bits.
pub fn lost_bits(context: &LintContext, sum: Binary) -> Option<Error> {
    let is_mask = |node| {
        let text = context.source.slice(context.tree.span(context.tree.without_parens(node)));
        let has_radix = matches!(text.as_bytes(), [b'0', letter, ..] if b"xXoObB".contains(letter));
        has_radix && literal(context, node).is_some_and(|value| value >= EXACT_LIMIT)
    };
    let sign = match sum.operator.kind {
        TokenKind::Plus if is_mask(sum.left) || is_mask(sum.right) => 1.0,
        TokenKind::Minus if is_mask(sum.left) => -1.0,
        _ => return None,
    };
    if let (Some(left), Some(right)) = (literal(context, sum.left), literal(context, sum.right)) {
        let result = left + sign * right;
        if result - left == sign * right && result - sign * right == left {
            return None;
        }
    }
    let span = context.tree.span(sum.left).to(context.tree.span(sum.right));
    let warning = Error::advisory("the last bits of this are lost");
    let help = "whole numbers are exact only up to 2^53, so work on the low digits alone";
    Some(warning.label(context.source, span, "a float holds only 53 bits").help(help))
}

/// The value of an expression that is only a number, perhaps in parentheses.
fn literal(context: &LintContext, node: NodeId) -> Option<f64> {
    let token = context.tree.token(context.tree.without_parens(node))?;
    numeral::literal(context.source.slice(token.span)).filter(|_| token.kind == TokenKind::Number)
}

/// Warns about `s =+ x` and `s =- x`, which only assign.
fn reversed_update(context: &LintContext, equals: usize) -> Option<Error> {
    let sign = equals + 1;
    if !matches!(context.kind(sign), TokenKind::Plus | TokenKind::Minus)
        || !context.touches_next(equals)
        || context.touches_next(sign)
    {
        return None;
    }
    let (span, update) =
        (context.span(equals).to(context.span(sign)), format!("{}=", context.text(sign)));
    let warning = Error::advisory(format!("{} only assigns", quoted(context.source.slice(span))));
    let warning = warning.label(context.source, span, "this is `=` and a sign");
    Some(warning.guess(format!("did you mean `{update}`?"), (context.source, span), update))
}

/// Warns about `11^18 % 19` or `2 * -(11^18) % 19`, whose power is rounded.
pub fn rounded_power(context: &LintContext, remainder: Binary) -> Option<Error> {
    let tree = context.tree;
    if remainder.operator.kind != TokenKind::Percent {
        return None;
    }
    let product = tree.binary(remainder.left).filter(|product| product.level == remainder.level);
    let factor = product.map_or(remainder.left, |product| product.right);
    let unsigned = tree.prefixed(factor).map_or(factor, |(_, operand)| operand);
    let power_node = tree.without_parens(unsigned);
    let power = tree.binary(power_node).filter(|power| power.operator.kind == TokenKind::Caret)?;
    let (base, exponent) = (literal(context, power.left)?, literal(context, power.right)?);
    if base.fract() != 0.0 || exponent.fract() != 0.0 || !(2.0..EXACT_LIMIT).contains(&base) {
        return None;
    }
    // Factors of 2 only change a float's exponent, so they cause no rounding.
    let odd_part = (base as u64 >> (base as u64).trailing_zeros()) as f64;
    if odd_part.powf(exponent) < EXACT_LIMIT && base.powf(exponent).is_finite() {
        return None;
    }

    let span = tree.span(power_node);
    let warning = context.warning(
        "this is the remainder of a rounded power",
        span,
        "no float holds this exactly",
    );
    if product.is_some_and(|product| product.operator.kind != TokenKind::Star) {
        return Some(warning.help("whole numbers are exact only up to 2^53"));
    }
    let text = |node| context.source.slice(tree.span(tree.without_parens(node)));
    let call =
        format!("powmod({}, {}, {})", text(power.left), text(power.right), text(remainder.right));
    // A factor may be replaced by its remainder only if that of the product is still taken.
    let last = if product.is_some() { unsigned } else { remainder.right };
    let replaced = tree.span(unsigned).to(tree.span(last));
    Some(warning.guess("`powmod` gives the exact remainder", (context.source, replaced), call))
}

/// Warns about `25% + 4`, which is the remainder of 25 and +4.
pub fn percentage(context: &LintContext, remainder: Binary) -> Option<Error> {
    if remainder.operator.kind != TokenKind::Percent {
        return None;
    }
    let index = context.index_at(remainder.operator.span.start);
    let looks_like_percentage = context.kind_before(index) == TokenKind::Number
        && context.touches_next(index - 1)
        && !context.touches_next(index)
        && matches!(context.kind(index + 1), TokenKind::Plus | TokenKind::Minus);
    if !looks_like_percentage {
        return None;
    }
    let span = context.span(index - 1).to(context.span(index));
    let warning = context.warning(
        "`%` is the remainder, not a percentage",
        span,
        "the sign after this starts the divisor",
    );
    let rewrites = [("<error> a=<number> %", "{a}/100")];
    Some(with_rewrite(warning, "for a percentage, divide by 100", span.start, &rewrites))
}

/// Whether a comma looks like a thousands separator, as in `2,400`.
fn groups_digits(context: &LintContext, comma: usize) -> bool {
    let digits = |index| context.text(index).bytes().take_while(u8::is_ascii_digit).count();
    context.kind_before(comma) == TokenKind::Number
        && context.kind(comma + 1) == TokenKind::Number
        && context.touches_next(comma - 1)
        && context.touches_next(comma)
        && digits(comma + 1) == 3
        && digits(comma - 1) == context.text(comma - 1).len()
        && digits(comma - 1) <= 3
}

/// Warns about `max(2,400, 950)`. The evidence is a space after the other commas, or a leading 0 as
/// in `1,000`.
fn thousands(context: &LintContext, comma: usize) -> Option<Error> {
    let follows_group = comma >= 2
        && context.kind(comma - 2) == TokenKind::Comma
        && groups_digits(context, comma - 2);
    if !groups_digits(context, comma) || follows_group || context.text(comma - 1).starts_with('0') {
        return None;
    }
    let commas = (comma..)
        .step_by(2)
        .take_while(|&at| context.kind(at) == TokenKind::Comma && groups_digits(context, at));
    let commas = Vec::from_iter(commas.take(MAX_THOUSANDS_COMMAS + 1));
    let last = commas.last()? + 1;
    let looks_grouped = context.text(comma + 1).starts_with('0')
        || has_spaced_comma(context, last.., 1)
        || has_spaced_comma(context, (0..comma).rev(), -1);
    if !looks_grouped || commas.len() > MAX_THOUSANDS_COMMAS {
        return None;
    }
    let span = context.span(comma - 1).to(context.span(last));
    let warning = context.warning(
        "a comma separates numbers, and does not group digits",
        span,
        "these are separate numbers",
    );
    let number = context.source.slice(span).replace(',', "");
    Some(warning.guess("for one number, leave out the comma", (context.source, span), number))
}

/// Whether a list has a comma with a space after it, among the tokens that `indexes` visits before
/// it leaves the list. `direction` is 1 if it goes right, and -1 if it goes left.
fn has_spaced_comma(
    context: &LintContext,
    indexes: impl Iterator<Item = usize>,
    direction: i32,
) -> bool {
    use TokenKind::*;
    let mut depth = 0;
    for index in indexes.take(NEIGHBOURHOOD) {
        match context.kind(index) {
            OpenParen | OpenBracket => depth += direction,
            CloseParen | CloseBracket => depth -= direction,
            Newline | Semicolon | Print => break,
            Comma if depth == 0 && is_spaced(context, index) => return true,
            _ => {}
        }
        if depth < 0 {
            break;
        }
    }
    false
}

/// Whether a space follows a comma within its line. A comma after a string does not count.
fn is_spaced(context: &LintContext, comma: usize) -> bool {
    let Some(next) = context.tokens.get(comma + 1) else { return false };
    let gap = context.source.slice(Span { start: context.span(comma).end, end: next.span.start });
    context.kind_before(comma) != TokenKind::String && !gap.is_empty() && !gap.contains('\n')
}
