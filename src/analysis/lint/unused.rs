//! Warnings for statements that compute a value and drop it, often because they are written in
//! another language's syntax.

use super::{IsSet, LintContext};
use crate::analysis::advice::with_rewrite;
use crate::analysis::advice::words::ELSE_IF;
use crate::analysis::parse::{Binary, NodeId};
use crate::diagnostic::{Cause, Error};
use crate::lang::code::{Call, CallMode, Inst, RoutineKind};
use crate::lang::compile::token::TokenKind;
use crate::util::source::Span;
use crate::util::text::quoted;

/// The spans of the last store and the last call in the instructions so far.
#[derive(Default)]
pub struct SideEffects {
    store: Option<Span>,
    call: Option<Span>,
}

fn lies_within(part: Option<Span>, outer: Span) -> bool {
    part.is_some_and(|part| outer.start <= part.start && part.end <= outer.end)
}

impl SideEffects {
    #[inline]
    pub fn note(&mut self, inst: Inst, span: Span) {
        match inst {
            Inst::Call(_) => self.call = Some(span),
            _ if inst.stored_place().is_some() => self.store = Some(span),
            _ => {}
        }
    }
}

/// Whether a statement starts as R's `x <- 5` does, at the token with this index.
fn starts_with_arrow(context: &LintContext, name: usize) -> bool {
    [0, 1, 2].map(|offset| context.kind(name + offset))
        == [TokenKind::Name, TokenKind::Lt, TokenKind::Minus]
        && context.touches_next(name + 1)
}

/// Warns about a statement `x <- 5`. If it is at top level and `x` is unset, there is no warning, since
/// running it is an error with the same help.
pub fn arrow(context: &LintContext, id: NodeId, binary: Binary, is_set: IsSet) -> Option<Error> {
    let tree = context.tree;
    if binary.operator.kind != TokenKind::Lt {
        return None;
    }
    let name = context.index_at(tree.span(id).start);
    let is_statement = match tree.nodes[tree.nodes[id].parent?].symbol {
        "List" => is_set(context.symbols.find(context.text(name))?),
        rule => matches!(rule, "Stmt" | "ForInit" | "ForStep"),
    };
    if !is_statement || !starts_with_arrow(context, name) {
        return None;
    }
    let arrow = context.span(name + 1).to(context.span(name + 2));
    let warning = context.warning("`<-` does not assign", arrow, "this is `<` and a minus sign");
    Some(warning.fix("assign with `=`", (context.source, arrow), "="))
}

/// Warns about the value that the `Pop` at this index drops, if computing it had no side effect.
pub fn unused_value(context: &LintContext, index: usize, effects: &SideEffects) -> Option<Error> {
    use Inst::*;
    let (span, last) = (context.code.spans[index], context.code.insts[index - 1]);
    if lies_within(effects.store, span) {
        return None;
    }
    let (first, end) = (context.index_at(span.start), context.index_at(span.end));
    // An operator may call a built-in, whose name is then not in the text.
    let is_written = |name| context.symbols.name(name) == context.text(first);
    let is_operator = context.code.spans[index - 1] == span
        && !last.call().is_some_and(|call| is_written(call.name))
        && last.used_slot().is_none()
        && last.effect().0 > 0;
    // Older hocs have no empty statement and no empty part of a `for`, so their programs put a
    // filler there.
    let is_in_for = context.kind_before(first) == TokenKind::OpenParen
        || context.kind(end) == TokenKind::CloseParen;
    let is_filler = end == first + 1 && (is_in_for || context.text(first) == "0");
    // In bc's `auto r`, the first word has had the warning already.
    let follows_word = context.kind_before(first) == TokenKind::Name
        && matches!(context.code.insts[..index], [.., Eval(_), Pop, _]);
    if is_filler || follows_word || (lies_within(effects.call, span) && !is_operator) {
        return None;
    }

    let warning = context.warning("this value is thrown away", span, "computed, and never used");
    let at = |byte| (context.source, Span { start: byte, end: byte });
    let ends_function = context.routine.is_some_and(|routine| routine.kind == RoutineKind::Func)
        && matches!(context.code.insts[index + 1..], [ProcRet] | [FreeArrays(_), ProcRet]);
    let line_above = first.checked_sub(2).filter(|&above| {
        context.kind_before(first) == TokenKind::Newline && context.kind(above).ends_operand()
    });
    Some(match (last, context.kind(first), line_above) {
        (Lt, ..) if starts_with_arrow(context, first) => return None,
        (_, TokenKind::Plus | TokenKind::Minus, Some(above)) => warning.guess(
            "to go on from the line above, end that with `\\`",
            at(context.span(above).end),
            " \\",
        ),
        _ if context.kind_before(first) == TokenKind::String => {
            warning.guess("to print it, put a `,` before it", at(context.span(first - 1).end), ",")
        }
        _ if ends_function => {
            warning.guess("to make it the result, write `return`", at(span.start), "return ")
        }
        (Eq, TokenKind::Name, _) => with_rewrite(
            warning,
            "to assign, write `=`",
            span.start,
            &[("<error> a=<operand> ==", "{a} =")],
        ),
        (Add, TokenKind::Name, _) if is_in_for => with_rewrite(
            warning,
            "to change the counter, assign to it",
            span.start,
            &[("<error> a=<name> +", "{a} +=")],
        ),
        _ if is_in_for => warning.help("to change a variable, assign to it"),
        (Eval(_), ..)
            if end == first + 1
                && context.kind(end) != TokenKind::Newline
                && context.kind(end) != TokenKind::CloseBrace =>
        {
            warning.help("is an operator missing?").caused_by(Cause::UnknownWord)
        }
        _ => warning
            .guess("only top level shows a value; here, use `print`", at(span.start), "print ")
            .caused_by(Cause::UnknownWord),
    })
}

/// Warns about `elif (c) {` in a body, which parses as a call and a block.
pub fn unknown_keyword(context: &LintContext, call: Call, span: Span) -> Option<Error> {
    let (symbols, own_name) = (context.symbols, context.routine.map(|routine| routine.name));
    if call.mode != CallMode::Effect
        || symbols.callee(call.name).is_some()
        || own_name == Some(call.name)
    {
        return None;
    }
    let name = symbols.name(call.name);
    let is_header = symbols.owner(call.name).is_none()
        && (context.kind(context.index_at(span.end)) == TokenKind::OpenBrace
            || ELSE_IF.contains(&name));
    if !is_header {
        return None;
    }
    let word = context.span(context.index_at(span.start));
    let message = format!("{} is not a keyword", quoted(name));
    let warning = context.warning(message, word, "this calls a routine, and none has that name");
    Some(warning.caused_by(Cause::UnknownWord))
}
