//! Actions for definitions, and for what has a meaning only inside one.

use super::{Compiled, Emitter, Expr, Mark, Var};
use crate::code::{Inst, Param, Place, Routine, RoutineKind, Slot, Span};
use crate::compile::token::{Kind, Token};
use crate::diagnostic::{ErrorKind, not_a_variable};
use crate::text::quoted;
use rustc_hash::FxHashSet;

pub(super) struct Definition {
    routine: Routine,
    /// Its parameters and locals so far.
    bound: FxHashSet<Slot>,
    /// The end of the last `local`. The next may follow no other code.
    prologue: Mark,
}

impl Emitter<'_> {
    pub fn header(
        &mut self,
        keyword: Token,
        name: Token,
        formals: Option<Vec<Token>>,
        close: Token,
    ) -> Span {
        let name = self.unreserved(name, "routine");
        let kind = if keyword.kind == Kind::Func { RoutineKind::Func } else { RoutineKind::Proc };
        let header = keyword.span.to(close.span);
        let slots = formals.iter().flatten().map(|&formal| self.unreserved(formal, "parameter"));
        let params: Vec<_> =
            slots.zip(0..).map(|(slot, position)| Param { slot, position }).collect();
        let bound = params.iter().map(|param| param.slot).collect();
        let routine = Routine {
            name,
            kind,
            arity: (!params.is_empty()).then_some(params.len() as u32),
            params,
            locals: Vec::new(),
            code: Default::default(),
            source: self.chunk.source.clone(),
            header,
            body: header,
        };
        self.definition = Some(Definition { routine, bound, prologue: self.mark() });
        self.reduced("Header", header)
    }

    pub fn define(&mut self, header: Span, body: Span) {
        let last = self.chunk.source.text().floor_char_boundary(body.end as usize - 1);
        self.emit(Inst::ProcRet, Span { start: last as u32, ..body });
        self.reduced("Defn", header.to(body));
        if let Some(Definition { routine, .. }) = self.definition.take() {
            self.compiled = Compiled::Routine(Box::new(Routine { body, ..routine }));
        }
    }

    pub fn proc_return(&mut self, keyword: Token) -> Span {
        self.assembler.code.blamed.push((keyword.span, keyword.span));
        self.leave(Inst::ProcRet, keyword, keyword.span)
    }

    pub fn func_return(&mut self, keyword: Token, value: Expr) -> Span {
        self.leave(Inst::FuncRet, keyword, keyword.span.to(value.span))
    }

    fn leave(&mut self, inst: Inst, keyword: Token, span: Span) -> Span {
        self.only_in_definition(keyword);
        self.emit(inst, span);
        self.reduced("Command", span)
    }

    /// `$n` is a variable of that name, which each call of this routine binds.
    pub fn argument(&mut self, arg: Token) -> Var {
        let written = quoted(self.text(arg.span));
        let number = self.text(arg.span)[1..].parse::<u32>().unwrap_or(0);
        let slot = self.symbols.intern(&format!("${number}"));
        self.only_in_definition(arg);
        match &mut self.definition {
            _ if number == 0 => {
                let message = format!("there is no argument {written}");
                self.refuse(self.error(message, arg.span, "arguments are `$1`, `$2` and so on"));
            }
            Some(Definition { routine, .. }) if routine.arity.is_some() => {
                let (header, param) = (routine.header, routine.params.get(number as usize - 1));
                let help =
                    param.map(|param| format!("write {}", quoted(self.symbols.name(param.slot))));
                let message = format!("{written} in a routine with named parameters");
                let error = self.error(message, arg.span, "not available here");
                self.refuse(
                    error.label(&self.chunk.source, header, "they are named here").help_if(help),
                );
            }
            Some(Definition { routine, bound, .. }) if !bound.contains(&slot) => {
                bound.insert(slot);
                routine.params.push(Param { slot, position: number - 1 });
            }
            _ => {}
        }
        Var { span: self.reduced("Var", arg.span), place: Place::Var(slot) }
    }

    pub fn local(&mut self, name: Token, value: Option<Expr>) -> Span {
        let slot = self.unreserved(name, "local");
        if value.is_none() {
            self.emit(Inst::ConstPush(0.0), name.span);
        }
        self.emit(Inst::Local(slot), name.span);
        if let Some(definition) = &mut self.definition {
            definition.bound.insert(slot);
            definition.routine.locals.push(slot);
        }
        self.reduced("Local", name.span.to(value.map_or(name.span, |value| value.span)))
    }

    pub fn locals(&mut self, keyword: Token, start: Mark, list: Vec<Span>) -> Span {
        self.only_in_definition(keyword);
        let end = self.mark();
        match &mut self.definition {
            Some(Definition { prologue, .. }) if *prologue == start => *prologue = end,
            Some(_) => {
                let error = self.error(
                    "`local` is not at the start of the routine",
                    keyword.span,
                    "too late",
                );
                self.refuse(error.help("declare locals in the first statements of the body"));
            }
            None => {}
        }
        self.reduced("Command", keyword.span.to(list[list.len() - 1]))
    }

    fn only_in_definition(&mut self, word: Token) {
        if self.definition.is_none() {
            let message = format!("{} used outside definition", quoted(self.text(word.span)));
            let help = (word.kind == Kind::Arg).then_some("to pass a value in, use `-D name=1`");
            let error = self.error(message, word.span, "not inside a `func` or `proc`");
            self.refuse_unless_lost(error.help_if(help));
        }
    }

    fn unreserved(&mut self, name: Token, role: &str) -> Slot {
        let slot = self.slot(name);
        if self.symbols.is_reserved(slot) {
            let message = format!("{} is a reserved name", quoted(self.text(name.span)));
            let error = self.error(message, name.span, "a built-in function");
            self.refuse(error.help(format!("give the {role} another name")));
        }
        slot
    }

    /// Refuses the name of a routine where a variable belongs.
    pub(super) fn check_variable(&mut self, slot: Slot, span: Span, is_assigned: bool) {
        let routine = match &self.definition {
            _ if self.symbols.is_reserved(slot) => None,
            Some(definition) if definition.bound.contains(&slot) => return,
            Some(definition) if definition.routine.name == slot => Some(&definition.routine),
            _ if self.symbols.routine(slot).is_some() => self.symbols.routine(slot),
            _ => return,
        };
        let (name, place) = (self.text(span), (&self.chunk.source, span));
        let error = not_a_variable::error(ErrorKind::Compile, name, routine, place, is_assigned);
        self.refuse_unless_lost(error);
    }
}
