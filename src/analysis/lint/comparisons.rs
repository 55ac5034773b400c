//! Warnings for conditions that are written as in English or algebra, and mean something else in
//! hoc.

use super::LintContext;
use crate::analysis::advice::{may_have_side_effects, with_rewrite};
use crate::analysis::parse::{Binary, NodeId, Tree};
use crate::diagnostic::Error;
use crate::lang::compile::productions::level_of;
use crate::lang::compile::token::TokenKind::*;
use crate::stdlib::CONSTANTS;
use crate::util::numeral;
use crate::util::source::Span;
use crate::util::text::quoted;

/// Whether an operator has the precedence of `<` or of `==`.
fn is_comparison(binary: &Binary) -> bool {
    binary.level.is_some() && (binary.level == level_of("<") || binary.level == level_of("=="))
}

fn is_logical(binary: &Binary) -> bool {
    matches!(binary.operator.kind, And | Or | AndThen | OrElse)
}

/// The leftmost operand of a run of `&&`, `||`, `and` and `or`.
fn first_operand(tree: &Tree, mut id: NodeId) -> NodeId {
    while let Some(binary) = tree.binary(id).filter(is_logical) {
        id = binary.left;
    }
    id
}

/// Whether an expression is a number or a name such as `PI`, perhaps after a minus.
fn is_constant(context: &LintContext, id: NodeId) -> bool {
    let tree = context.tree;
    let unsigned = match tree.prefixed(id) {
        Some((sign, operand)) if sign.kind == Minus => operand,
        _ => id,
    };
    let Some(token) = tree.token(tree.innermost(unsigned)) else { return false };
    let text = context.source.slice(token.span);
    token.kind == Number || CONSTANTS.iter().any(|&(name, ..)| name == text)
}

/// Warns about `0 < x < 1`, at the last comparison of the chain.
pub fn chained(context: &LintContext, id: NodeId, last: Binary) -> Option<Error> {
    let tree = context.tree;
    let link = |id| tree.binary(id).filter(|link| link.level == last.level);
    if link(last.left).is_none()
        || link(tree.enclosing(id)).is_some_and(|outer| outer.right > id)
        || !is_comparison(&last)
    {
        return None;
    }
    let mut links = Vec::from_iter(std::iter::successors(Some(last), |later| link(later.left)));
    links.reverse();
    let label = "this gives 0 or 1, and that is what is compared next";
    let warning = context.warning("comparisons do not chain", tree.span(links[1].left), label);

    let text = |id| context.source.slice(tree.span(id));
    let operator = |index: usize| context.source.slice(links[index].operator.span);
    let chain = (context.source, tree.span(id));
    let pair = |index: usize| {
        let left = if index == 0 { links[0].left } else { links[index - 1].right };
        format!("{} {} {}", text(left), operator(index), text(links[index].right))
    };
    let tests_equality = |index: usize| matches!(links[index].operator.kind, Eq | Ne);
    if tests_equality(0) || !tests_equality(1) {
        let joined = Vec::from_iter((0..links.len()).map(pair)).join(" and ");
        // The middle operands are written twice, which matters if they do anything.
        let middle = &links[..links.len() - 1];
        let repeats_effect = middle.iter().any(|link| may_have_side_effects(text(link.right)));
        let add = if repeats_effect { Error::guess } else { Error::fix };
        return Some(add(warning, "join two comparisons with `and`", chain, joined));
    }
    let help = "to compare the results of comparisons, put each in parentheses";
    Some(if links.len() == 3 {
        warning.guess(help, chain, format!("({}) {} ({})", pair(0), operator(1), pair(2)))
    } else {
        warning.guess(help, (context.source, tree.span(links[1].left)), format!("({})", pair(0)))
    })
}

/// Warns about `x == 1 || 2` or `1 || 2 == x`.
pub fn beside_constant(context: &LintContext, logic: Binary) -> Option<Error> {
    let tree = context.tree;
    if !is_logical(&logic) {
        return None;
    }
    let compares =
        |id| tree.binary(tree.without_parens(id)).is_some_and(|binary| is_comparison(&binary));
    // The operands on each side of this operator. In `a || b || c`, the second has `b` and `c`.
    let before = tree.binary(logic.left).filter(is_logical).map_or(logic.left, |inner| inner.right);
    let after = first_operand(tree, logic.right);
    let constant = if is_constant(context, after) && compares(before) {
        tree.span(after)
    } else {
        let is_number = tree.nodes[tree.innermost(before)].token == Some(Number);
        // `x = 1 && y > 0` is left to the warning about assignments.
        let is_assigned = context.kind_before(context.index_at(tree.span(before).start)) == Assign;
        if !is_number || is_assigned || !compares(after) {
            return None;
        }
        tree.span(before)
    };
    let text = context.source.slice(constant);
    let truth = if numeral::signed(text) == Some(0.0) { "false" } else { "true" };
    let warning = context.warning(
        format!("{} is not compared with anything", quoted(text)),
        constant,
        format!("by itself, this is always {truth}"),
    );
    // Each is a pattern and its replacement, in the notation of `advice/pattern.rs`.
    let rewrites = [
        (
            "a=<sum> b=<comparison> c=<sum> d=<and-or> <error> e=<power> f=<and-or> before:<number> g=<power> not-before:<comparison>",
            "{a} {b} {c} {d} {a} {b} {e} {f} {a} {b} {g}",
        ),
        (
            "a=<sum> b=<comparison> c=<sum> d=<and-or> <error> e=<power>",
            "{a} {b} {c} {d} {a} {b} {e}",
        ),
        (
            "( a=<sum> b=<comparison> c=<sum> ) d=<and-or> <error> e=<power>",
            "({a} {b} {c}) {d} ({a} {b} {e})",
        ),
        (
            "<error> a=<number> b=<and-or> c=<number> d=<comparison> e=<sum>",
            "{a} {d} {e} {b} {c} {d} {e}",
        ),
    ];
    Some(with_rewrite(warning, "write a whole comparison on each side", constant.start, &rewrites))
}

/// Warns about `if (x = 0)`. Extra parentheses silence this.
pub fn assignment(context: &LintContext, condition: Span) -> Option<Error> {
    let tree = context.tree;
    let assignment =
        tree.binary(tree.with_span(condition)?).filter(|binary| binary.operator.kind == Assign)?;
    let equals = assignment.operator;
    let value = first_operand(tree, assignment.right);
    if !is_constant(context, value) {
        return None;
    }
    let warning = context.warning(
        "this condition assigns a constant",
        context.span(context.index_at(equals.span.start) - 1).to(tree.span(value)),
        "this sets the variable, and does not test it",
    );
    Some(warning.guess("to compare, write `==`", (context.source, equals.span), "=="))
}
