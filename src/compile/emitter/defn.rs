//! Actions for definitions, and for what has a meaning only inside one.

use super::{Compiled, Emitter, Expr, Var};
use crate::code::{Inst, Param, Place, Routine, RoutineKind, Slot, Span};
use crate::compile::token::{Kind, Token};
use crate::diagnostic::{Error, ErrorKind, not_a_variable};
use crate::text::quoted;
use rustc_hash::FxHashSet;

pub(super) struct Definition {
    routine: Routine,
    /// Its parameters and locals so far.
    bound: FxHashSet<Slot>,
    /// The header or the last `local`: the only things that a `local` may follow.
    prologue: Span,
}

impl Emitter<'_> {
    pub fn proc_name(&mut self, name: Token) -> Token {
        self.unreserved(name, "routine");
        self.reduced("ProcName", name.span);
        name
    }

    pub fn formals(&mut self, names: Option<Vec<Token>>) -> Vec<Token> {
        let names = names.unwrap_or_default();
        let span = names.first().zip(names.last()).map(|(first, last)| first.span.to(last.span));
        self.reduced("Formals", span.unwrap_or(self.nowhere()));
        names
    }

    pub fn header(
        &mut self,
        keyword: Token,
        name: Token,
        formals: Vec<Token>,
        close: Token,
        kind: RoutineKind,
    ) -> Span {
        let header = keyword.span.to(close.span);
        let slots = formals.iter().map(|&formal| self.unreserved(formal, "parameter"));
        let params: Vec<_> =
            slots.zip(0..).map(|(slot, position)| Param { slot, position }).collect();
        let bound = params.iter().map(|param| param.slot).collect();
        let routine = Routine {
            name: self.slot(name),
            kind,
            arity: (!params.is_empty()).then_some(params.len() as u32),
            params,
            locals: Vec::new(),
            code: Default::default(),
            source: self.chunk.source.clone(),
            header,
        };
        self.definition = Some(Definition { routine, bound, prologue: header });
        self.reduced("Header", header)
    }

    pub fn define(&mut self, header: Span, body: Span) {
        let last = self.chunk.tokens[self.lookahead.get() - 1];
        self.emit(Inst::ProcRet, last.span);
        self.reduced("Defn", header.to(body));
        if let Some(Definition { routine, .. }) = self.definition.take() {
            self.compiled = Compiled::Routine(Box::new(routine));
        }
    }

    pub fn proc_return(&mut self, keyword: Token) -> Span {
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

    pub fn locals(&mut self, keyword: Token, list: Span) -> Span {
        let span = keyword.span.to(list);
        self.only_in_definition(keyword);
        let before = &self.chunk.tokens[..self.index_of(keyword.span)];
        if let Some(Definition { routine, prologue, .. }) = &mut self.definition {
            let mut between = (before.iter().rev())
                .take_while(|token| token.span.start >= prologue.end)
                .filter(|token| !matches!(token.kind, Kind::Newline | Kind::Semicolon));
            let opens_body =
                |token: &Token| token.kind == Kind::OpenBrace && *prologue == routine.header;
            if between.next().is_none_or(opens_body) && between.next().is_none() {
                *prologue = span;
            } else {
                let message = "`local` is not at the start of the routine";
                let error = self.error(message, keyword.span, "too late");
                self.refuse(error.help("declare locals in the first statements of the body"));
            }
        }
        self.reduced("Command", span)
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
    pub(super) fn check_variable(&mut self, slot: Slot, span: Span) {
        let routine = match &self.definition {
            _ if self.symbols.is_reserved(slot) => None,
            Some(definition) if definition.bound.contains(&slot) => return,
            Some(definition) if definition.routine.name == slot => Some(&definition.routine),
            _ if self.symbols.routine(slot).is_some() => self.symbols.routine(slot),
            _ => return,
        };
        let next = self.chunk.tokens[self.lookahead.get()];
        let assigned = matches!(self.text(next.span), "=" | "+=" | "-=" | "*=" | "/=" | "%=");
        let place = (&self.chunk.source, span);
        let error: Error =
            not_a_variable::error(ErrorKind::Compile, self.text(span), routine, place, assigned);
        self.refuse_unless_lost(error);
    }
}
