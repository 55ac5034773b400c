//! Actions for `func` and `proc`, and for what belongs inside them: `return`, `$n` and `local`.

use super::{Compiled, Emitter, Expr, Fact, Mark, Var};
use crate::diagnostic::{Cause, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Inst, Param, Place, Routine, RoutineKind, not_a_variable};
use crate::lang::compile::token::{Token, TokenKind};
use crate::lang::slot::Slot;
use crate::util::source::Span;
use crate::util::text::quoted;
use rustc_hash::{FxHashMap, FxHashSet};

/// A formal parameter: its name and its type.
pub type Formal = (Token, Type);

/// What code does with a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Fetch,
    Store,
}

/// The routine that is being compiled.
pub(super) struct OpenRoutine {
    routine: Routine,
    /// The slots of its parameters and locals so far, by their names' slots and types.
    pub bound: FxHashMap<(Slot, Type), Slot>,
    /// The slots in `bound` that are arrays.
    pub arrays: FxHashSet<Slot>,
    /// How many local arrays a return must free.
    local_array_count: u32,
    /// Set if the routine has an `@f` parameter. Its parameters and locals then get private slots,
    /// since with dynamic scope they would hide the global variables that `f` uses.
    is_private: bool,
    /// The end of the code of the last `local` statement. The next must start there, or is too
    /// late.
    prologue: Mark,
}

impl Emitter<'_> {
    /// `func f(x, a[])`, which starts a definition.
    pub fn header(
        &mut self,
        keyword: Token,
        name: Token,
        formals: Option<Vec<Formal>>,
        close: Token,
    ) -> Span {
        let header = keyword.span.to(close.span);
        let formals = formals.unwrap_or_default();
        self.note(Fact::Routine, name.span);
        let routine = Routine {
            name: self.declared_name(name, "routine"),
            kind: if keyword.kind == TokenKind::Func {
                RoutineKind::Func
            } else {
                RoutineKind::Proc
            },
            params: Vec::new(),
            types: formals.iter().map(|&(_, type_)| type_).collect(),
            locals: Vec::new(),
            catch: None,
            code: Default::default(),
            source: self.buffer.source.clone(),
            header,
            body: header,
        };
        self.definition = Some(OpenRoutine {
            bound: FxHashMap::default(),
            arrays: FxHashSet::default(),
            local_array_count: 0,
            is_private: routine.types.contains(&Type::Routine),
            prologue: self.mark(),
            routine,
        });
        for ((name, type_), position) in formals.into_iter().zip(0..) {
            self.note(Fact::Binding, name.span);
            let slot = self.bind(name, type_, "parameter");
            if let Some(definition) = &mut self.definition {
                definition.routine.params.push(Param { slot, position });
            }
        }
        if self
            .options
            .builtin
            .is_some_and(|source| source.catching.contains(&self.text(name.span)))
        {
            self.emit_catch(header);
        }
        header
    }

    /// Gives the routine the hidden local array that [`Routine::catch`] needs.
    fn emit_catch(&mut self, header: Span) {
        let name = self.symbols.add_internal("<catch>");
        let array = self.symbols.variant(name, Type::Array, None);
        self.emit(Inst::NewArray, header);
        self.emit(Inst::Local(array), header);
        let prologue = self.mark();
        if let Some(definition) = &mut self.definition {
            definition.routine.locals.push(array);
            definition.routine.catch = Some(array);
            definition.local_array_count += 1;
            definition.prologue = prologue;
        }
    }

    /// Declares a parameter or a local, and gives its slot. `role` says which, for a message.
    fn bind(&mut self, name: Token, type_: Type, role: &str) -> Slot {
        // An array may have a reserved name, since `sin[]` cannot be taken for a call.
        let name =
            if type_ == Type::Array { self.slot(name) } else { self.declared_name(name, role) };
        if type_ == Type::Number {
            self.note_store(name);
        }
        let Some(definition) = &mut self.definition else { return name };
        // `PREC` is never private, since `print` reads only the global slot.
        let is_private = definition.is_private && (name, type_) != (Slot::PREC, Type::Number);
        let slot = self.symbols.variant(name, type_, is_private.then_some(definition.routine.name));
        definition.bound.insert((name, type_), slot);
        if type_ == Type::Array {
            definition.arrays.insert(slot);
        }
        slot
    }

    /// Ends a definition, with a return for a body that runs off its end.
    pub fn define(&mut self, _header: Span, body: Span) {
        let last = self.buffer.source.text().floor_char_boundary(body.end as usize - 1);
        self.emit_return(Inst::ProcRet, Span { start: last as u32, ..body });
        if let Some(OpenRoutine { routine, .. }) = self.definition.take() {
            self.compiled = Compiled::Routine(Box::new(Routine { body, ..routine }));
        }
    }

    /// `return` with no value.
    pub fn proc_return(&mut self, keyword: Token) -> Span {
        // This entry lets a message tell a written `return` from the one at the end of the body.
        self.assembler.code.operand_spans.push((keyword.span, keyword.span));
        self.return_statement(Inst::ProcRet, keyword, keyword.span)
    }

    pub fn func_return(&mut self, keyword: Token, value: Expr) -> Span {
        self.return_statement(Inst::FuncRet, keyword, keyword.span.to(value.span))
    }

    fn return_statement(&mut self, inst: Inst, keyword: Token, span: Span) -> Span {
        self.only_in_definition(keyword);
        self.emit_return(inst, span);
        span
    }

    fn emit_return(&mut self, inst: Inst, span: Span) {
        if let Some(definition) = &self.definition
            && definition.local_array_count > 0
        {
            self.emit(Inst::FreeArrays(definition.local_array_count), span);
        }
        self.emit(inst, span);
    }

    /// `$n` is a variable of that name, which each call of this routine binds.
    pub fn numbered_argument(&mut self, arg: Token) -> Var {
        let written = quoted(self.text(arg.span));
        let number = self.text(arg.span)[1..].parse::<u32>().unwrap_or(0);
        let slot = self.symbols.argument(number);
        self.only_in_definition(arg);
        match &mut self.definition {
            _ if number == 0 => {
                let message = format!("there is no argument {written}");
                self.report(self.error(message, arg.span, "arguments are `$1`, `$2` and so on"));
            }
            Some(OpenRoutine { routine, .. }) if routine.arity().is_some() => {
                let header = routine.header;
                let param = routine.params.get(number as usize - 1);
                let name = param.map(|param| self.symbols.display_name(param.slot));
                let message = format!("{written} in a routine with named parameters");
                let error = self.error(message, arg.span, "not available here");
                let error = error.label(&self.buffer.source, header, "they are named here");
                self.report(error.did_you_mean(self.text(arg.span), name.as_deref()));
            }
            Some(OpenRoutine { routine, bound, .. })
                if !bound.contains_key(&(slot, Type::Number)) =>
            {
                bound.insert((slot, Type::Number), slot);
                routine.params.push(Param { slot, position: number - 1 });
            }
            _ => {}
        }
        Var { span: arg.span, place: Place::Var(slot) }
    }

    /// The `x` or `x = 1` of a `local` statement.
    pub fn local(&mut self, name: Token, value: Option<Expr>) -> Span {
        if value.is_none() {
            self.emit(Inst::ConstPush(0.0), name.span);
        }
        self.emit_local(name, Type::Number, value.map_or(name.span, |value| value.span))
    }

    /// The `a[]` or `a[] = …` of a `local` statement.
    pub fn local_array(&mut self, name: Token, close: Token, elements: Option<Span>) -> Span {
        if elements.is_none() {
            self.emit(Inst::NewArray, name.span.to(close.span));
        }
        self.emit_local(name, Type::Array, elements.unwrap_or(close.span))
    }

    fn emit_local(&mut self, name: Token, type_: Type, last: Span) -> Span {
        self.note(Fact::Binding, name.span.to(last));
        let slot = self.bind(name, type_, "local");
        self.emit(Inst::Local(slot), name.span);
        if let Some(definition) = &mut self.definition {
            definition.routine.locals.push(slot);
            definition.local_array_count += u32::from(type_ == Type::Array);
        }
        name.span.to(last)
    }

    /// Ends a `local` statement, whose code begins at `start`.
    pub fn locals(&mut self, keyword: Token, start: Mark, list: Vec<Span>) -> Span {
        self.only_in_definition(keyword);
        let end = self.mark();
        match &mut self.definition {
            Some(OpenRoutine { prologue, .. }) if *prologue == start => *prologue = end,
            Some(_) => {
                let error = self.error(
                    "`local` is not at the start of the routine",
                    keyword.span,
                    "too late",
                );
                self.report_secondary(
                    error.help("declare locals in the first statements of the body"),
                );
            }
            None => {}
        }
        keyword.span.to(list[list.len() - 1])
    }

    fn only_in_definition(&mut self, word: Token) {
        if self.definition.is_none() {
            let message = format!("{} used outside definition", quoted(self.text(word.span)));
            let error = self.error(message, word.span, "not inside a `func` or `proc`");
            self.report_secondary(error.caused_by(Cause::Syntax));
        }
    }

    /// The slot of a name that is being declared, which must not be a reserved one.
    fn declared_name(&mut self, name: Token, role: &str) -> Slot {
        let slot = self.slot(name);
        if self.symbols.is_reserved(slot) {
            let message = format!("{} is a reserved name", quoted(self.text(name.span)));
            let error = self.error(message, name.span, "a built-in function");
            self.report(error.help(format!("give the {role} another name")));
        }
        slot
    }

    /// Reports an error if a name that is used as a variable belongs to a routine or a built-in.
    pub(super) fn check_variable(&mut self, slot: Slot, span: Span, access: Access) {
        let is_assigned = access == Access::Store;
        let usage = (&self.buffer.source, span);
        let routine = match &self.definition {
            // A built-in has no definition for the error to point at.
            _ if self.symbols.is_reserved(slot) => None,
            // A parameter or local may have the name of a routine.
            Some(_) if self.find_bound(slot, Type::Number).is_some() => return,
            // The routine that is being compiled is not in the symbol table yet.
            Some(definition) if definition.routine.name == slot => Some(&definition.routine),
            Some(definition) if self.find_bound(slot, Type::Routine).is_some() => {
                let header = definition.routine.header;
                let error = not_a_variable::parameter(self.text(span), header, usage, is_assigned);
                return self.report_secondary(error);
            }
            _ if let Some(routine) = self.symbols.routine(slot) => Some(routine),
            _ => return,
        };
        let name = self.text(span);
        let error = not_a_variable::error(ErrorKind::Compile, name, routine, usage, is_assigned);
        self.report_secondary(error.caused_by(Cause::Syntax));
    }
}
