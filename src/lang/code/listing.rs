//! The disassembler: shows instructions as text.

use super::{CallMode, Code, Inst, Place, Symbols};
use crate::util::source::Source;
use crate::util::text::{DrawingChars, escaped, truncated};
use std::fmt::Write;

/// Each instruction with its address, beside the source line that it came from.
pub fn listing(code: &Code, source: &Source, symbols: &Symbols, chars: DrawingChars) -> String {
    let mut listing = String::new();
    let mut last_line = None;
    for (address, (&inst, span)) in code.insts.iter().zip(&code.spans).enumerate() {
        let mut row = format!("{address:>4}  {}", describe(inst, code, symbols));
        let line = source.line_number(span.start);
        if last_line.replace(line) != Some(line) {
            // Long lines are cut, since one huge line can hold many statements.
            let text = truncated(source.slice(source.line_span(span.start)), 100);
            row = format!("{row:<32} {}{line:>4}  {}", chars.vertical, escaped(text.trim()));
        }
        let _ = writeln!(listing, "{row}");
    }
    listing
}

/// One instruction, spelled much as the book spells it.
pub fn describe(inst: Inst, code: &Code, symbols: &Symbols) -> String {
    let name = |slot| symbols.type_of(slot).display_name(&truncated(symbols.name(slot), 40));
    let place = |place| match place {
        Place::Var(slot) => name(slot),
        // The dot stands for the index, which is on the stack.
        Place::Element(slot) => name(slot).replace("[]", "[.]"),
    };
    let operand = match inst {
        Inst::ConstPush(value) => format!("{value:?}").trim_end_matches(".0").to_owned(),
        Inst::Eval(target) | Inst::Cell(target) | Inst::Assign(target) | Inst::VarRead(target) => {
            place(target)
        }
        Inst::Update(target, op) => return format!("{:<9} {}", mnemonic(op) + "eq", place(target)),
        Inst::IncDec(target, step) => return format!("{:<9} {}", mnemonic(step), place(target)),
        Inst::Bltin(slot)
        | Inst::Local(slot)
        | Inst::AssignArray(slot)
        | Inst::RoutinePush(slot) => name(slot),
        Inst::FreeArrays(count) => count.to_string(),
        Inst::Call(call) => {
            let effect = if call.mode == CallMode::Effect { ", no result" } else { "" };
            format!("{}, {}{effect}", name(call.name), call.count)
        }
        _ if let Some(to) = inst.target() => to.0.to_string(),
        Inst::PrStr(text) => format!("{:?}", code.texts[text.0 as usize]),
        Inst::TestText(test, text) => {
            return format!("{:<9} {:?}", mnemonic(test), code.texts[text.0 as usize]);
        }
        Inst::Printf(id, count) | Inst::Fail(id, count) | Inst::Warn(id, count) => {
            format!("{:?}, {count}", code.formats[id.0 as usize].text)
        }
        _ => return mnemonic(inst),
    };
    format!("{:<9} {operand}", mnemonic(inst))
}

/// An enum variant's name in lower case. It comes from `Debug`, so a new instruction gets one too.
pub fn mnemonic(variant: impl std::fmt::Debug) -> String {
    let debug = format!("{variant:?}");
    debug.split('(').next().unwrap_or_default().to_lowercase()
}
