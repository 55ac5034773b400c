//! Warnings for statements that compute a value and drop it, often because they are written in
//! another language's syntax.

use super::{IsSet, LintContext};
use crate::analysis::advice::with_rewrite;
use crate::analysis::advice::words::ELSE_IF;
use crate::diagnostic::{Cause, Error};
use crate::lang::code::{Routine, RoutineKind};
use crate::lang::compile::parser::Fact;
use crate::lang::compile::token::TokenKind;
use crate::util::source::Span;
use crate::util::text::quoted;

/// The spans of the last store, call and dropped value among the facts so far.
#[derive(Default)]
pub struct Latest {
    store: Option<Span>,
    call: Option<Span>,
    dropped: Option<Span>,
}

fn lies_within(part: Option<Span>, outer: Span) -> bool {
    part.is_some_and(|part| outer.start <= part.start && part.end <= outer.end)
}

impl Latest {
    #[inline]
    pub fn note(&mut self, fact: Fact, span: Span) {
        match fact {
            Fact::Call => self.call = Some(span),
            Fact::Dropped => self.dropped = Some(span),
            Fact::Store => self.store = Some(span),
            _ => {}
        }
    }
}

/// The operator that an expression applies last, if it stands between two operands.
fn operator_of(context: &LintContext, expression: Span) -> Option<TokenKind> {
    Some(context.tree.binary(context.tree.with_span(expression)?)?.operator.kind)
}

/// Warns about R's `x <- 5`.
fn arrow(context: &LintContext, statement: Span) -> Option<Error> {
    use TokenKind::{Lt, Minus, Name};
    let name = context.index_at(statement.start);
    if [0, 1, 2].map(|offset| context.kind(name + offset)) != [Name, Lt, Minus]
        || !context.touches_next(name + 1)
        || operator_of(context, statement) != Some(Lt)
    {
        return None;
    }
    let arrow = context.span(name + 1).to(context.span(name + 2));
    let warning = context.warning("`<-` does not assign", arrow, "this is `<` and a minus sign");
    Some(warning.fix("assign with `=`", (context.source, arrow), "="))
}

/// Like [`arrow`]. If `x` is unset there is no warning, since running it is an error with the same help.
pub fn arrow_at_top_level(context: &LintContext, statement: Span, is_set: IsSet) -> Option<Error> {
    let name = context.text(context.index_at(statement.start));
    arrow(context, statement).filter(|_| context.symbols.find(name).is_some_and(is_set))
}

/// The warning about an expression whose value is dropped, if it deserves one.
pub fn dropped(context: &LintContext, span: Span, latest: &Latest) -> Option<Error> {
    if latest.call == Some(span) {
        return unknown_keyword(context, span);
    }
    arrow(context, span).or_else(|| unused_value(context, span, latest))
}

/// Warns about a dropped value, if computing it had no side effect.
fn unused_value(context: &LintContext, span: Span, latest: &Latest) -> Option<Error> {
    use TokenKind::*;
    if lies_within(latest.store, span) {
        return None;
    }
    let (first, end) = (context.index_at(span.start), context.index_at(span.end));
    let operator = operator_of(context, span);
    // `f(x) + 1` is a mistake whatever `f` does, but `ok and f(x)` is not.
    let is_operator = match operator {
        Some(operator) => !matches!(operator, AndThen | OrElse | Colon),
        None => matches!(context.kind(first), Minus | Not),
    };
    // Older hocs have no empty statement and no empty part of a `for`, so their programs put a
    // filler there.
    let is_in_for = context.kind_before(first) == OpenParen || context.kind(end) == CloseParen;
    let is_filler = end == first + 1 && (is_in_for || context.text(first) == "0");
    // In bc's `auto r`, the first word has had the warning already.
    let follows_word =
        context.kind_before(first) == Name && latest.dropped == Some(context.span(first - 1));
    if is_filler || follows_word || (lies_within(latest.call, span) && !is_operator) {
        return None;
    }

    let warning = context.warning("this value is thrown away", span, "computed, and never used");
    let at = |byte| (context.source, Span { start: byte, end: byte });
    let ends_function = context.routine.is_some_and(|routine| {
        let rest = &context.tokens[end..context.index_at(routine.body.end)];
        routine.kind == RoutineKind::Func
            && rest.iter().all(|token| matches!(token.kind, Newline | Semicolon | CloseBrace))
    });
    let line_above = first.checked_sub(2).filter(|&above| {
        context.kind_before(first) == Newline && context.kind(above).ends_operand()
    });
    Some(match (operator, context.kind(first), line_above) {
        (_, Plus | Minus, Some(above)) => warning.guess(
            "to go on from the line above, end that with `\\`",
            at(context.span(above).end),
            " \\",
        ),
        _ if context.kind_before(first) == String => {
            warning.guess("to print it, put a `,` before it", at(context.span(first - 1).end), ",")
        }
        _ if ends_function => {
            warning.guess("to make it the result, write `return`", at(span.start), "return ")
        }
        (Some(Eq), Name, _) => with_rewrite(
            warning,
            "to assign, write `=`",
            span.start,
            &[("<error> a=<operand> ==", "{a} =")],
        ),
        (Some(Plus), Name, _) if is_in_for => with_rewrite(
            warning,
            "to change the counter, assign to it",
            span.start,
            &[("<error> a=<name> +", "{a} +=")],
        ),
        _ if is_in_for => warning.help("to change a variable, assign to it"),
        (_, Name | Arg, _)
            if end == first + 1
                && context.kind(end) != Newline
                && context.kind(end) != CloseBrace =>
        {
            warning.help("is an operator missing?").caused_by(Cause::UnknownWord)
        }
        _ => warning
            .guess("only top level shows a value; here, use `print`", at(span.start), "print ")
            .caused_by(Cause::UnknownWord),
    })
}

/// Warns about `elif (c) {` in a body, which parses as a call and a block.
pub fn unknown_keyword(context: &LintContext, call: Span) -> Option<Error> {
    let (symbols, name) = (context.symbols, context.text(context.index_at(call.start)));
    let slot = symbols.find(name)?;
    let is_routine = |routine: &Routine| {
        routine.name == slot || routine.params.iter().any(|param| symbols.name(param.slot) == name)
    };
    let is_header =
        context.kind(context.index_at(call.end)) == TokenKind::OpenBrace || ELSE_IF.contains(&name);
    if !is_header || symbols.callee(slot).is_some() || context.routine.is_some_and(is_routine) {
        return None;
    }
    let word = context.span(context.index_at(call.start));
    let message = format!("{} is not a keyword", quoted(name));
    let warning = context.warning(message, word, "this calls a routine, and none has that name");
    Some(warning.caused_by(Cause::UnknownWord))
}
