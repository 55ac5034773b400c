//! Warnings for conditions that are written as in English or algebra, and mean something else in
//! hoc.

use super::LintContext;
use crate::analysis::advice::with_rewrite;
use crate::diagnostic::Error;
use crate::lang::code::Inst;
use crate::lang::compile::token::TokenKind;
use crate::lang::compile::token::TokenKind::*;
use crate::util::source::Span;
use crate::util::text::quoted;

/// How many tokens of a condition are searched for an assignment.
const LONGEST_CONDITION: usize = 200;

fn compares(kind: TokenKind) -> bool {
    matches!(kind, Gt | Ge | Lt | Le | Eq | Ne)
}

fn joins(kind: TokenKind) -> bool {
    matches!(kind, And | Or | AndThen | OrElse)
}

/// Whether a token next to an operand of `&&` or `||` ends that operand.
fn bounds_operand(kind: TokenKind) -> bool {
    !compares(kind) && !matches!(kind, Plus | Minus | Star | Slash | Percent | Caret | Not)
}

/// Warns about `0 < x < 1`, given the span of `0 < x`.
pub fn chained(context: &LintContext, inst: Inst, span: Span) -> Option<Error> {
    let next = Some(context.index_at(span.end)).filter(|&next| compares(context.kind(next)))?;
    // In a longer chain, only the first comparison gets the warning.
    let mut depth = 0;
    let links = context.tokens[context.index_at(span.start)..next].iter().filter(|token| {
        depth += i32::from(matches!(token.kind, OpenParen | OpenBracket));
        depth -= i32::from(matches!(token.kind, CloseParen | CloseBracket));
        depth == 0 && compares(token.kind)
    });
    if links.take(2).count() != 1 {
        return None;
    }

    let orders = matches!(inst, Inst::Gt | Inst::Ge | Inst::Lt | Inst::Le);
    let label = "this gives 0 or 1, and that is what is compared next";
    // Each is a pattern and its replacement, in the notation of `advice/pattern.rs`.
    let rewrites = [
        ("SUM COMPARE SUM HERE COMPARE SUM COMPARE", "$1 $2 $3 and $3 $4 $5 and $5 $6"),
        ("SUM COMPARE SUM HERE COMPARE", "$1 $2 $3 and $3 $4"),
    ];
    let warning = context.warning("comparisons do not chain", span, label);
    if orders && matches!(context.kind(next), Eq | Ne) {
        let rewrites = [
            ("SUM COMPARE SUM HERE COMPARE SUM COMPARE SUM", "($1 $2 $3) $4 ($5 $6 $7)"),
            ("SUM COMPARE SUM HERE COMPARE", "($1 $2 $3) $4"),
        ];
        let help = "to compare the results of comparisons, put each in parentheses";
        return Some(with_rewrite(warning, help, context.span(next).start, &rewrites));
    }
    Some(with_rewrite(
        warning,
        "join two comparisons with `and`",
        context.span(next).start,
        &rewrites,
    ))
}

/// Warns about `x == 1 || 2` or `1 || 2 == x`, given the span of the comparison.
pub fn beside_constant(context: &LintContext, span: Span) -> Option<Error> {
    let (mut first, mut end) = (context.index_at(span.start), context.index_at(span.end));
    if context.kind_before(first) == OpenParen
        && context.kind(end) == CloseParen
        && joins(context.kind(end + 1))
        && matches!(context.kind(first.wrapping_sub(2)), OpenParen | Newline | Assign | Return)
    {
        (first, end) = (first - 1, end + 1);
    }
    let is_after = joins(context.kind(end))
        && context.constant_end(end + 1).is_some_and(|after| bounds_operand(context.kind(after)));
    let constant = if is_after {
        context.span(end + 1).to(context.span(context.constant_end(end + 1)? - 1))
    } else {
        let number = first.checked_sub(2).filter(|_| joins(context.kind_before(first)))?;
        let stands_alone = context.kind(number) == Number
            && bounds_operand(context.kind_before(number))
            && context.kind_before(number) != Assign;
        stands_alone.then(|| context.span(number))?
    };
    let text = quoted(context.source.slice(constant));
    let truth = if crate::util::numeral::signed(context.source.slice(constant)) == Some(0.0) {
        "false"
    } else {
        "true"
    };
    let warning = context.warning(
        format!("{text} is not compared with anything"),
        constant,
        format!("by itself, this is always {truth}"),
    );
    let rewrites = [
        (
            "SUM COMPARE SUM LOGIC HERE POWER LOGIC ahead:NUMBER POWER not:COMPARE",
            "$1 $2 $3 $4 $1 $2 $5 $6 $1 $2 $7",
        ),
        ("SUM COMPARE SUM LOGIC HERE POWER", "$1 $2 $3 $4 $1 $2 $5"),
        ("( SUM COMPARE SUM ) LOGIC HERE POWER", "($1 $2 $3) $4 ($1 $2 $5)"),
        ("HERE NUMBER LOGIC NUMBER COMPARE SUM", "$1 $4 $5 $2 $3 $4 $5"),
    ];
    Some(with_rewrite(warning, "write a whole comparison on each side", constant.start, &rewrites))
}

/// Warns about `if (x = 0)`, given the span of the condition. Extra parentheses silence this.
pub fn assignment(context: &LintContext, condition: Span) -> Option<Error> {
    let (first, end) = (context.index_at(condition.start), context.index_at(condition.end));
    let mut depth = 0;
    let (equals, value_end) = (first..end.min(first + LONGEST_CONDITION)).find_map(|index| {
        depth += i32::from(matches!(context.kind(index), OpenParen | OpenBracket));
        depth -= i32::from(matches!(context.kind(index), CloseParen | CloseBracket));
        if depth != 0 || context.kind(index) != Assign {
            return None;
        }
        let value_end = context.constant_end(index + 1)?;
        (value_end == end || joins(context.kind(value_end))).then_some((index, value_end))
    })?;
    let span = context.span(equals - 1).to(context.span(value_end - 1));
    let warning = context.warning(
        "this condition assigns a constant",
        span,
        "this sets the variable, and does not test it",
    );
    Some(warning.fix("to compare, write `==`", (context.source, context.span(equals)), "=="))
}
