//! Appends instructions, and keeps their jumps right when code is moved.
//!
//! A jump names a [`Label`], which may be placed before or after it. Labels become addresses only
//! when the statement is finished, so an action never sees one.

use crate::lang::code::{Address, Code, Inst};
use crate::util::source::Span;
use std::fmt;

/// A place to jump to.
#[derive(Clone, Copy, PartialEq)]
pub struct Label(u32);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}

/// A position in the code so far, to which the assembler can [rewind](Assembler::rewind).
#[derive(Clone, Copy, PartialEq)]
pub struct Mark {
    insts: u32,
    placed: u32,
}

/// Code that has been removed by a rewind, to be emitted later. This is its start in
/// [`Assembler::deferred`].
#[derive(Clone, Copy)]
pub struct Deferred(u32);

/// An instruction or a label, before it has an address.
#[derive(Clone, Copy)]
pub enum Fragment {
    Inst(Inst, Span),
    Label(Label),
}

#[derive(Clone, Copy)]
enum LabelTarget {
    At(Address),
    SameAs(Label),
}

pub struct Assembler<'c> {
    /// Until it is linked, each jump holds its label's number.
    pub code: &'c mut Code,
    /// What each label stands for, by its number.
    targets: Vec<LabelTarget>,
    /// The labels that have been placed, in that order.
    placed: Vec<(Label, Address)>,
    deferred: Vec<Fragment>,
}

impl<'c> Assembler<'c> {
    pub fn new(code: &'c mut Code) -> Self {
        Self { code, targets: Vec::new(), placed: Vec::new(), deferred: Vec::new() }
    }

    /// A new label, which is not placed yet.
    pub fn label(&mut self) -> Label {
        self.targets.push(LabelTarget::At(Address::UNKNOWN));
        Label(self.targets.len() as u32 - 1)
    }

    /// Makes a jump instruction of the given kind, such as `Inst::JumpZero`, to a label.
    pub fn jump(kind: fn(Address) -> Inst, to: Label) -> Inst {
        let jump = kind(Address(to.0));
        assert!(jump.target().is_some(), "{jump:?} jumps, so list it in `Inst::target_mut`");
        jump
    }

    /// The label of a jump that is not linked yet.
    pub fn label_of(jump: Inst) -> Option<Label> {
        jump.target().map(|number| Label(number.0))
    }

    #[inline(always)]
    pub fn append(&mut self, item: Fragment) {
        match item {
            Fragment::Inst(inst, span) => {
                self.code.insts.push(inst);
                self.code.spans.push(span);
            }
            Fragment::Label(label) => self.placed.push((label, self.code.end())),
        }
    }

    /// Makes jumps to `from` go to `to`. Then `from` need not be placed.
    pub fn redirect(&mut self, from: Label, to: Label) {
        self.targets[from.0 as usize] = LabelTarget::SameAs(to);
    }

    pub fn mark(&self) -> Mark {
        Mark { insts: self.code.end().0, placed: self.placed.len() as u32 }
    }

    /// Removes the instructions and labels since the mark, and keeps them for
    /// [`Self::take_deferred`].
    pub fn rewind(&mut self, mark: Mark) -> Deferred {
        let deferred = Deferred(self.deferred.len() as u32);
        let Code { insts, spans, .. } = self.code;
        let mut labels = self.placed.drain(mark.placed as usize..).peekable();
        let taken = insts.drain(mark.insts as usize..).zip(spans.drain(mark.insts as usize..));
        for (address, (inst, span)) in (mark.insts..).map(Address).zip(taken) {
            while let Some((label, _)) = labels.next_if(|&(_, at)| at == address) {
                self.deferred.push(Fragment::Label(label));
            }
            self.deferred.push(Fragment::Inst(inst, span));
        }
        self.deferred.extend(labels.map(|(label, _)| Fragment::Label(label)));
        deferred
    }

    /// Drops the first instruction of some deferred code.
    pub fn drop_first(&mut self, deferred: Deferred) {
        self.deferred.remove(deferred.0 as usize);
    }

    /// Hands back deferred code. The code that was deferred last must be taken first.
    pub fn take_deferred(&mut self, deferred: Deferred) -> Vec<Fragment> {
        self.deferred.split_off(deferred.0 as usize)
    }

    /// Gives a function from each label to its address so far, which may be [`Address::UNKNOWN`].
    pub fn addresses(&self) -> impl FnMut(Label) -> Address + use<> {
        let mut targets = self.targets.clone();
        resolve_placed(&self.placed, &mut targets);
        move |label| address_of(label, &mut targets)
    }

    /// Gives each jump the address of its label, or [`Address::UNKNOWN`] if that was never placed.
    pub fn link(mut self) -> &'c mut Code {
        // Most statements have no labels, and so no jumps to look for.
        if self.targets.is_empty() {
            return self.code;
        }
        resolve_placed(&self.placed, &mut self.targets);
        for to in self.code.insts.iter_mut().filter_map(Inst::target_mut) {
            *to = address_of(Label(to.0), &mut self.targets);
        }
        self.code
    }
}

fn resolve_placed(placed: &[(Label, Address)], targets: &mut [LabelTarget]) {
    for &(label, address) in placed {
        targets[label.0 as usize] = LabelTarget::At(address);
    }
}

/// Follows redirections, and shortens them so that a long chain is followed only once.
fn address_of(mut label: Label, targets: &mut [LabelTarget]) -> Address {
    let mut chain = Vec::new();
    let address = loop {
        match targets.get(label.0 as usize) {
            Some(&LabelTarget::At(address)) => break address,
            // A chain with more links than there are labels is a cycle.
            Some(&LabelTarget::SameAs(next)) if chain.len() < targets.len() => {
                chain.push(std::mem::replace(&mut label, next));
            }
            _ => break Address::UNKNOWN,
        }
    };
    for link in chain {
        targets[link.0 as usize] = LabelTarget::At(address);
    }
    address
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_moves_with_the_code_that_it_was_placed_in() {
        let mut code = Code::default();
        let mut assembler = Assembler::new(&mut code);
        let [stays, moves, alias] = [(); 3].map(|()| assembler.label());
        let inst = |inst| Fragment::Inst(inst, Span::default());
        for to in [stays, moves, alias] {
            assembler.append(inst(Assembler::jump(Inst::Jump, to)));
        }
        assembler.append(Fragment::Label(stays));
        let mark = assembler.mark();
        assembler.append(Fragment::Label(moves));
        assembler.append(inst(Assembler::jump(Inst::JumpZero, stays)));
        assembler.redirect(alias, moves);

        let deferred = assembler.rewind(mark);
        assembler.append(inst(Inst::Pop));
        for fragment in assembler.take_deferred(deferred) {
            assembler.append(fragment);
        }
        let targets: Vec<_> =
            assembler.link().insts.iter().filter_map(|inst| inst.target()).collect();
        assert_eq!(targets, [3, 4, 4, 3].map(Address));
    }
}
