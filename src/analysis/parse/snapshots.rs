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
        let (code, mut address_of) = (&*assembler.code, assembler.addresses());
        let rows = code.insts.iter().zip(&code.spans);
        let now =
            Vec::from_iter(rows.map(|(&inst, &span)| {
                (inst, span, Assembler::label_of(inst).map(&mut address_of))
            }));
        let changes =
            (0..).map(Address).zip(&now).filter_map(|(address, &(inst, span, target))| {
                let old =
                    self.last.get(address.index()).filter(|old| (old.0, old.1) == (inst, span));
                let text = match (Assembler::label_of(inst), target) {
                    _ if old.is_some_and(|old| old.2 == target) => return None,
                    (Some(label), Some(Address::UNKNOWN)) => {
                        format!("{:<9} {label}?", mnemonic(inst))
                    }
                    (_, Some(to)) => format!("{:<9} {}", mnemonic(inst), to.0),
                    _ => describe(inst, code, symbols),
                };
                Some(Change { address, text, span, is_patch: old.is_some() })
            });
        self.list.push(Snapshot { length: code.end(), changes: changes.collect() });
        self.last = now;
    }
}
