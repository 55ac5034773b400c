//! A sequence of instructions, and a routine (a `func` or `proc`), which has one as its body.

use super::{Address, Call, Inst, TextId, TextTest};
use crate::lang::builtin::Type;
use crate::lang::slot::Slot;
use crate::util::output::format::Format;
use crate::util::source::{Source, Span};
use std::sync::Arc;

/// The instructions of one top-level statement or routine, with what they refer to.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub insts: Vec<Inst>,
    /// The text that each instruction was compiled from.
    pub spans: Vec<Span>,
    /// Pairs of an instruction's span and the part of it that an error should underline, such as
    /// the divisor of a division. They are sorted by where the first span ends.
    pub operand_spans: Vec<(Span, Span)>,
    /// Pairs of an expression's span and what takes its value, sorted in the same way.
    pub consumers: Vec<(Span, Consumer)>,
    /// The arguments of all the calls. Each [`Call`] has a range of them.
    pub arguments: Vec<Argument>,
    /// The strings of `print`, and of tests of text.
    pub texts: Vec<String>,
    /// The formats of `printf`.
    pub formats: Vec<Format>,
}

impl Code {
    /// The address that the next instruction will have.
    pub fn end(&self) -> Address {
        Address(self.insts.len() as u32)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Address, Inst)> {
        (0..).map(Address).zip(self.insts.iter().copied())
    }

    /// What is known about a call's arguments. Nothing is recorded for [`Inst::Bltin`], which needs no check.
    pub fn arguments_of(&self, call: Call) -> &[Argument] {
        let first = call.first_argument as usize;
        self.arguments.get(first..first.saturating_add(call.count as usize)).unwrap_or_default()
    }

    /// Whether the code has a `&&` or `||`. Those always evaluate both sides, unlike `and` and
    /// `or`.
    pub fn has_eager_logic(&self) -> bool {
        self.insts.iter().any(|inst| matches!(inst, Inst::And | Inst::Or))
    }

    /// The part to underline, for the instruction with this span.
    pub fn operand_span(&self, outer: Span) -> Option<Span> {
        find(&self.operand_spans, outer)
    }

    /// What takes an instruction's value, if the instruction is all of an expression that has a
    /// [`Consumer`]. In `print c ? a : b`, neither `a` nor `b` has one.
    pub fn consumer(&self, address: Address) -> Option<Consumer> {
        find(&self.consumers, self.spans[address.index()])
    }

    pub fn push(&mut self, inst: Inst, span: Span) {
        self.insts.push(inst);
        self.spans.push(span);
    }

    /// Moves a later statement of the same source to the end of this code, without its `Stop`.
    pub fn append(&mut self, statement: &mut Code) {
        // Each index in the statement's instructions grows by what this code already has.
        let insts_before = self.insts.len() as u32;
        let arguments_before = self.arguments.len() as u32;
        let texts_before = self.texts.len() as u32;
        let formats_before = self.formats.len() as u32;
        statement.insts.pop();
        for (mut inst, span) in statement.insts.drain(..).zip(statement.spans.drain(..)) {
            match &mut inst {
                Inst::Call(call) => call.first_argument += arguments_before,
                Inst::PrStr(text) | Inst::TestText(_, text) => text.0 += texts_before,
                Inst::Printf(format, _) | Inst::Fail(format, _) | Inst::Warn(format, _) => {
                    format.0 += formats_before
                }
                _ => {}
            }
            if let Some(to) = inst.target_mut() {
                to.0 += insts_before;
            }
            self.push(inst, span);
        }
        for (span, mut consumer) in statement.consumers.drain(..) {
            if let Consumer::TextTest(_, text, _) = &mut consumer {
                text.0 += texts_before;
            }
            self.consumers.push((span, consumer));
        }
        self.operand_spans.append(&mut statement.operand_spans);
        self.arguments.append(&mut statement.arguments);
        self.texts.append(&mut statement.texts);
        self.formats.append(&mut statement.formats);
    }

    pub fn clear(&mut self) {
        self.insts.clear();
        self.spans.clear();
        self.operand_spans.clear();
        self.consumers.clear();
        self.arguments.clear();
        self.texts.clear();
        self.formats.clear();
    }
}

/// What is paired with a span, in a list that is sorted by where the spans end.
fn find<T: Copy>(pairs: &[(Span, T)], wanted: Span) -> Option<T> {
    let from = pairs.partition_point(|(span, _)| span.end < wanted.end);
    let mut same_end = pairs[from..].iter().take_while(|(span, _)| span.end == wanted.end);
    same_end.find(|(span, _)| *span == wanted).map(|&(_, paired)| paired)
}

/// What takes the value of an expression. If the expression is the name of a table's column, this
/// decides whether its text is needed, or its number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Consumer {
    /// The top level, which prints it.
    TopLevel,
    /// The variable for the value of a formula or a step.
    Formula,
    /// A `print` statement.
    Print,
    /// A call of this name, whose last argument it is.
    Call(Slot),
    /// A test against a string. The span is that of the whole test.
    TextTest(TextTest, TextId, Span),
}

/// What is known about an argument at compile time.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub type_: Type,
    /// For `a[]` or `@f`, the slot of that name.
    pub name: Option<Slot>,
    pub span: Span,
}

/// The position of an instruction in the running program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    /// None for the top-level statement.
    pub routine: Option<Slot>,
    pub address: Address,
}

impl Site {
    pub const START: Site = Site { routine: None, address: Address(0) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Func,
    Proc,
}

/// A `func` or `proc` that has been compiled.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: Slot,
    pub kind: RoutineKind,
    /// The named parameters, or else each `$n` that the body uses.
    pub params: Vec<Param>,
    /// The types of the named parameters.
    pub types: Vec<Type>,
    pub locals: Vec<Slot>,
    /// Only some helpers of the built-ins that are written in hoc have this. If something that such a
    /// function calls fails, it returns NaN, so that `root` can try another point. This is its first
    /// local array, whose position tells which local arrays the failed calls have left.
    pub catch: Option<Slot>,
    pub code: Code,
    pub source: Arc<Source>,
    /// From `func` or `proc` to the closing parenthesis.
    pub header: Span,
    pub body: Span,
}

impl Routine {
    /// The header on one line, without the comments that may stand among its parameters.
    pub fn header_text(&self) -> String {
        let lines = self.source.slice(self.header).lines();
        let code = lines.filter_map(|line| line.split(['#', '\\']).next()).map(str::trim);
        Vec::from_iter(code.filter(|code| !code.is_empty())).join(" ")
    }

    /// The slots that a call binds: the parameters and the locals.
    pub fn bound_slots(&self) -> impl Iterator<Item = Slot> {
        self.params.iter().map(|param| param.slot).chain(self.locals.iter().copied())
    }

    /// Whether a variable is one of this routine's parameters or locals.
    pub fn binds(&self, slot: Slot) -> bool {
        self.bound_slots().any(|bound| bound == slot)
    }

    /// The number of named parameters. None if there are none, since any count of
    /// arguments will then do.
    pub fn arity(&self) -> Option<u32> {
        (!self.types.is_empty()).then_some(self.types.len() as u32)
    }
}

/// A variable that a call binds to one of its arguments.
#[derive(Clone, Copy, Debug)]
pub struct Param {
    pub slot: Slot,
    /// Which argument, from 0.
    pub position: u32,
}
