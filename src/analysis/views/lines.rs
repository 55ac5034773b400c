//! Shows a run in the program's own terms: what it stores, tests, calls, returns and prints.

use crate::analysis::values::{elements_text, value_text};
use crate::lang::code::{Inst, Place, Site};
use crate::lang::vm::execute::Flow;
use crate::lang::vm::{CallStack, Execution};
use crate::util::source::{Source, Span};
use crate::util::text::{escaped, truncated};

/// Deeper calls are indented no further.
const MAX_INDENT: usize = 20;

#[derive(Default)]
pub struct LineTrace {
    /// The top two values of the stack before the instruction, the top one first. A store has used up
    /// its index by the time that it is traced.
    operands: [f64; 2],
    /// Where the last row was written, if it was for something printed.
    printed_at: Option<(Site, usize)>,
}

impl LineTrace {
    /// The row for the instruction that has just run, if it has one.
    pub fn row(
        &mut self,
        execution: &Execution,
        calls: &dyn CallStack,
        flow: &Flow,
    ) -> Option<String> {
        let mut top = execution.stack.iter().rev().copied();
        let now = [(); 2].map(|()| top.next().unwrap_or_default());
        let operands = std::mem::replace(&mut self.operands, now);
        let site = Some(calls.site(calls.depth()))
            .filter(|&site| !execution.symbols.is_in_stdlib(site))?;
        let (source, span) = execution.span_at(site);
        let (mut text, line) = (source.slice(span), source.line_number(span.start));

        use Inst::*;
        let code = execution.code_at(site);
        let inst = code.insts[site.address.index()];
        let prints = matches!(inst, Print | PrExpr | PrintArray | PrArray | PrStr(_) | Printf(..));
        let outcome = match (inst, flow) {
            (JumpZero(_), _) => {
                // An `or` negates its left side before the jump, with an instruction that lies after that.
                let is_negated = code.spans[site.address.index() - 1].start >= span.end;
                (matches!(flow, Flow::Jump(_)) == is_negated).to_string()
            }
            (FuncRet, _) => value_text(execution, now[0]),
            (Call(_), Flow::Call(routine, _))
                if !execution
                    .symbols
                    .is_in_stdlib(Site { routine: Some(routine.name), ..site }) =>
            {
                String::new()
            }
            (ProcRet | Jump(_), _) if matches!(text, "return" | "break" | "continue") => {
                String::new()
            }
            (AssignArray(array), _) => {
                format!(
                    "{}[] = [{}]",
                    execution.symbols.name(array),
                    elements_text(execution.memory.elements(array))
                )
            }
            (Local(slot), _) => stored(execution, Place::Var(slot), 0.0)?,
            (Assign(place) | Update(place, _), _) => stored(execution, place, operands[1])?,
            (IncDec(place, _) | VarRead(place), _) => stored(execution, place, operands[0])?,
            _ if prints => {
                // The items of one `print` share a row.
                let before = self.printed_at.replace((site, line));
                let goes_on = |(last, its_line): (Site, usize)| {
                    its_line == line && last.routine == site.routine && last.address < site.address
                };
                if before.is_some_and(goes_on) && inst != Print {
                    return None;
                }
                text = if matches!(inst, Print | PrintArray | Printf(..)) {
                    text
                } else {
                    from_keyword(source, span)
                };
                String::new()
            }
            _ => return None,
        };
        self.printed_at = self.printed_at.filter(|_| prints);
        let text = truncated(text.trim().lines().next().unwrap_or_default(), 60);
        let outcome = if outcome == text { "" } else { &outcome };
        let (indent, arrow) =
            (2 * calls.depth().min(MAX_INDENT), if outcome.is_empty() { "" } else { "  -> " });
        Some(
            escaped(&format!("{:indent$}{}:{line}: {text}{arrow}{outcome}", "", source.name))
                + "\n",
        )
    }
}

/// The rest of a line, from the `print` that an item belongs to.
fn from_keyword(source: &Source, item: Span) -> &str {
    let line = source.line_span(item.start);
    let keyword = source.slice(Span { end: item.start, ..line }).rfind("print").unwrap_or(0);
    &source.slice(line)[keyword..]
}

/// A variable or an element, and the value that it has now.
fn stored(execution: &Execution, place: Place, index: f64) -> Option<String> {
    let Execution { symbols, memory, .. } = execution;
    let name = truncated(symbols.name(place.slot()), 40);
    Some(match place {
        Place::Var(slot) => format!("{name} = {}", value_text(execution, memory.get(slot)?)),
        Place::Element(array) => {
            format!(
                "{name}[{index}] = {}",
                value_text(execution, *memory.elements(array).get(index as usize)?)
            )
        }
    })
}
