//! Shows a run in the program's own terms: what it stores, tests, calls, returns and prints.

use crate::analysis::values::{elements_text, value_text};
use crate::lang::code::{CallMode, Inst, Place, Site};
use crate::lang::slot::Slot;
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
        let now = [top.next().unwrap_or_default(), top.next().unwrap_or_default()];
        let operands = std::mem::replace(&mut self.operands, now);
        let site = calls.site(calls.depth());
        let symbols = execution.symbols;
        if symbols.is_in_stdlib(site) {
            return None;
        }
        let (source, span) = execution.span_at(site);
        // An instruction that has no text belongs to the loop over a table's rows.
        let mut text = Some(source.slice(span)).filter(|text| !text.is_empty())?;

        use Inst::*;
        let code = execution.code_at(site);
        let inst = code.insts[site.address.index()];
        let outcome = match (inst, flow) {
            (JumpZero(_), _) => {
                // `a or b` negates `a` before it jumps. That negation is recognised by its span, which
                // starts after `a`.
                let is_negated = code.spans[site.address.index() - 1].start >= span.end;
                (matches!(flow, Flow::Jump(_)) == is_negated).to_string()
            }
            (FuncRet, _) => value_text(execution, now[0]),
            (Call(_), Flow::Call(routine, _))
                if !symbols.is_in_stdlib(Site { routine: Some(routine.name), ..site }) =>
            {
                String::new()
            }
            (ProcRet | Jump(_), _) if matches!(text, "return" | "break" | "continue") => {
                String::new()
            }
            (AssignArray(array), _) => {
                let elements = elements_text(execution.memory.elements(array));
                format!("{}[] = [{elements}]", symbols.name(array))
            }
            (Local(slot), _) => stored(execution, Place::Var(slot), 0.0)?,
            (Assign(place) | Update(place, _), _) => stored(execution, place, operands[1])?,
            (IncDec(place, _) | VarRead(place), _) => stored(execution, place, operands[0])?,
            (Call(call), Flow::Next) if call.mode != CallMode::Value => String::new(),
            (Print | PrintArray | Printf(..), _) => String::new(),
            (PrExpr | PrArray | PrStr(_), _) => {
                text = print_statement(source, span)?;
                String::new()
            }
            _ => return None,
        };
        let text = truncated(text.trim().lines().next().unwrap_or_default(), 60);
        let outcome = if outcome == text { "" } else { &outcome };
        let arrow = if outcome.is_empty() { "" } else { "  -> " };
        let indent = 2 * calls.depth().min(MAX_INDENT);
        let line = source.line_number(span.start);
        let row = format!("{:indent$}{}:{line}: {text}{arrow}{outcome}", "", source.name);
        Some(escaped(&row) + "\n")
    }
}

/// A `print` as far as its first item. None for a later item, since they share a row.
fn print_statement(source: &Source, item: Span) -> Option<&str> {
    let before = source.text()[..item.start as usize].trim_end().strip_suffix("print")?;
    Some(&source.text()[before.len()..item.end as usize])
}

/// A variable or an element, and the value that it has now.
fn stored(execution: &Execution, place: Place, index: f64) -> Option<String> {
    let Execution { symbols, memory, .. } = execution;
    let name = truncated(symbols.name(place.slot()), 40);
    Some(match place {
        // A step's value is stored here, but the user has written no assignment.
        Place::Var(Slot::RESULT) => value_text(execution, memory.get(Slot::RESULT)?),
        Place::Var(slot) => format!("{name} = {}", value_text(execution, memory.get(slot)?)),
        Place::Element(array) => {
            let value = *memory.elements(array).get(index as usize)?;
            format!("{name}[{index}] = {}", value_text(execution, value))
        }
    })
}
