//! Shows each instruction as the stack machine runs it.

use super::lines::LineTrace;
use crate::analysis::values::{MAX_SHOWN, elements_text, value_text};
use crate::lang::builtin::Type;
use crate::lang::code::listing::describe;
use crate::lang::code::{Address, Site, SymbolKind};
use crate::lang::slot::Slot;
use crate::lang::value::ArrayId;
use crate::lang::vm::execute::Flow;
use crate::lang::vm::{CallStack, Execution, Tracer};
use crate::stdlib::about_constant;
use crate::util::text::{escaped, truncated};
use serde_json::json;
use std::io::{self, Write};

/// Where a trace goes, and in which form.
pub enum Trace {
    Text(Box<dyn Write + Send>),
    Json(Box<dyn Write + Send>),
    Lines(Box<dyn Write + Send>, LineTrace),
}

impl Tracer for Trace {
    fn trace(
        &mut self,
        execution: &Execution,
        calls: &dyn CallStack,
        flow: Option<&Flow>,
    ) -> io::Result<()> {
        match self {
            Trace::Text(writer) => {
                writer.write_all(as_text(execution, calls.site(calls.depth())).as_bytes())
            }
            Trace::Lines(writer, lines) => {
                let row = flow.and_then(|flow| lines.row(execution, calls, flow));
                writer.write_all(row.unwrap_or_default().as_bytes())
            }
            Trace::Json(writer) => {
                let site = calls.site(calls.depth());
                let is_shown = match flow {
                    Some(Flow::Call(..) | Flow::Return) => false,
                    Some(_) => !execution.symbols.is_in_stdlib(site),
                    None => true,
                };
                if is_shown {
                    writer.write_all(as_json(execution, calls, site, flow.is_none()).as_bytes())?;
                }
                Ok(())
            }
        }
    }

    fn changed_frames(
        &mut self,
        execution: &Execution,
        calls: &dyn CallStack,
        from: Site,
    ) -> io::Result<()> {
        let Trace::Json(writer) = self else { return Ok(()) };
        let (symbols, to) = (execution.symbols, calls.site(calls.depth()));
        let is_call = to.address == Address(0);
        // A built-in that is written in hoc is one step, like any other: its call, once it has returned.
        let ran = match (symbols.is_in_stdlib(from), symbols.is_in_stdlib(to)) {
            (false, true) if is_call => return Ok(()),
            (false, _) => from,
            (true, false) if !is_call => Site { address: Address(to.address.0 - 1), ..to },
            (true, _) => return Ok(()),
        };
        writer.write_all(as_json(execution, calls, ran, false).as_bytes())
    }
}

/// An instruction's address, the instruction, and the stack that it has left.
fn as_text(execution: &Execution, site: Site) -> String {
    let (code, symbols) = (execution.code_at(site), execution.symbols);
    let address = match site.routine {
        Some(name) => format!("{}:{}", truncated(symbols.name(name), 20), site.address.0),
        None => site.address.0.to_string(),
    };
    let inst = escaped(&describe(code.insts[site.address.index()], code, symbols));
    format!("{address:>4}  {inst:<24} [{}]\n", top_of_stack(execution).join(" "))
}

/// A line of JSON with the instruction that `ran`, and the calls, stack and variables that it has left.
fn as_json(execution: &Execution, calls: &dyn CallStack, ran: Site, has_failed: bool) -> String {
    let symbols = execution.symbols;
    let span_of = |site| {
        let (source, span) = execution.span_at(site);
        // The source of a built-in is not the user's, so there is no span to show.
        (!symbols.is_in_stdlib(site)).then(|| source.offsets(span))
    };
    let frame = |level| {
        let site = calls.site(level);
        let routine = site.routine.map(|name| symbols.name(name));
        let params = execution.routine(site).into_iter().flat_map(|routine| &routine.params);
        let arguments = params.take(MAX_SHOWN).filter_map(|param| {
            Some(value_text(execution, calls.value_at(level, param.slot, execution.memory)?))
        });
        let arguments = Vec::from_iter(arguments);
        json!({"routine": routine, "arguments": arguments, "address": site.address.0, "span": span_of(site)})
    };
    let step = json!({
        "ran": {"address": ran.address.0, "span": span_of(ran)},
        "frames": Vec::from_iter((0..=calls.depth()).rev().take(MAX_SHOWN).map(frame)),
        "depth": calls.depth(),
        "failed": has_failed,
        "stack": top_of_stack(execution),
        "variables": Vec::from_iter(symbols.slots().filter_map(|slot| variable(execution, slot))),
    });
    format!("{step}\n")
}

/// The name and value of a variable or array, if the program has given it a value.
fn variable(execution: &Execution, slot: Slot) -> Option<[String; 2]> {
    let Execution { symbols, memory, .. } = execution;
    let (name, value) = (symbols.name(slot), memory.get(slot)?);
    let owner = symbols.owner(slot);
    if slot == Slot::PREC
        || about_constant(name, value).is_some()
        || symbols.kind(slot) == SymbolKind::Internal
        || [owner, owner.and_then(|routine| symbols.owner(routine))].contains(&Some(Slot::STDLIB))
    {
        return None;
    }
    let text = if symbols.type_of(slot) == Type::Array {
        if memory.arrays.is_freed(ArrayId::of(value)) || memory.elements(slot).is_empty() {
            return None;
        }
        elements_text(memory.elements(slot))
    } else {
        value_text(execution, value)
    };
    Some([symbols.type_of(slot).display_name(&truncated(name, 40)), text])
}

fn top_of_stack(execution: &Execution) -> Vec<String> {
    let hidden = execution.stack.len().saturating_sub(MAX_SHOWN);
    let mut shown = if hidden > 0 { vec!["...".to_owned()] } else { Vec::new() };
    shown.extend(execution.stack[hidden..].iter().map(|&value| value_text(execution, value)));
    shown
}
