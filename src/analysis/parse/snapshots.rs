//! Snapshots of the code after each reduction, for a viewer that steps through a compilation.

use crate::lang::code::listing::{describe, mnemonic};
use crate::lang::code::{Address, Inst, Symbols};
use crate::lang::compile::assembler::Assembler;
use crate::util::source::Span;

/// An instruction that a reduction wrote, or a jump whose target it settled.
pub struct Change {
    pub address: Address,
    pub text: String,
    pub span: Span,
    /// Whether the instruction was there before, and only its target is new.
    pub is_patch: bool,
}

pub struct Snapshot {
    /// How many instructions there are.
    pub length: Address,
    pub changes: Vec<Change>,
}

/// Each snapshot is found by comparing all the code with what it last was, so no action has to
/// report its changes.
#[derive(Default)]
pub struct Snapshots {
    pub list: Vec<Snapshot>,
    /// Each instruction at the last snapshot, with its span and the target of its jump.
    last: Vec<(Inst, Span, Option<Address>)>,
}

impl Snapshots {
    pub fn take_snapshot(&mut self, assembler: &Assembler, symbols: &Symbols) {
        let code = &*assembler.code;
        let mut address_of = assembler.addresses();
        let mut now = Vec::new();
        let mut changes = Vec::new();
        for (address, inst) in code.iter() {
            let span = code.spans[address.index()];
            let label = Assembler::label_of(inst);
            let target = label.map(&mut address_of);
            now.push((inst, span, target));
            let is_patch = match self.last.get(address.index()) {
                Some(&old) if old == (inst, span, target) => continue,
                Some(&(old_inst, old_span, _)) => {
                    (old_inst, old_span) == (inst, span) && target != Some(Address::UNKNOWN)
                }
                None => false,
            };
            let text = match (label, target) {
                (Some(label), Some(Address::UNKNOWN)) => format!("{:<9} {label}?", mnemonic(inst)),
                (_, Some(to)) => format!("{:<9} {}", mnemonic(inst), to.0),
                _ => describe(inst, code, symbols),
            };
            changes.push(Change { address, text, span, is_patch });
        }
        self.list.push(Snapshot { length: code.end(), changes });
        self.last = now;
    }
}
