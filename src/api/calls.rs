//! Calls from Rust: of a routine by its name, or of a formula that has been compiled once.

use super::Interpreter;
use super::drivers::join::{Joined, JoinedKind, STORE_RESULT, compile_joined};
use super::engine::Abort;
use super::help::add_help;
use super::prepared::PreparedCall;
use crate::analysis::advice::Adviser;
use crate::data::cells::Data;
use crate::data::input::{NumberReader, Reader};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::builtin::Type;
use crate::lang::code::{Code, Inst, Param, Routine, RoutineKind};
use crate::lang::compile::StatementBuffer;
use crate::lang::slot::Slot;
use crate::lang::vm::{DataSource, Machine};
use crate::util::output::Output;
use crate::util::source::{Source, Span};
use crate::util::text::{counted, quoted};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An expression with parameters, from [`Interpreter::compile`]. A clone is cheap. Another
/// interpreter can evaluate it too, and compiles it for itself the first time.
#[derive(Clone, Debug)]
pub struct Formula(Arc<FormulaText>);

#[derive(Debug)]
struct FormulaText {
    expression: String,
    parameters: Vec<String>,
}

/// The calls from Rust that have been prepared, so that making one again compiles nothing.
#[derive(Default)]
pub struct PreparedCalls {
    all: Vec<PreparedCall>,
    /// The positions in `all` of the calls of each name, one for each number of arguments.
    by_name: FxHashMap<Box<str>, Vec<usize>>,
    /// Each formula with the position of its call, by the address of its text. Holding the formula
    /// keeps that address from being reused.
    formulas: FxHashMap<usize, (Formula, usize)>,
    /// The name and position of the last call by name, which spares a loop the search.
    latest: Option<(Box<str>, usize)>,
    /// The internal variables that all the calls pass their arguments in.
    arguments: Vec<Slot>,
}

impl PreparedCalls {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Forgets all the calls, and gives the routines that were made for formulas.
    pub fn clear(&mut self) -> Vec<Slot> {
        let old = std::mem::take(self);
        self.arguments = old.arguments;
        old.formulas.into_values().map(|(_, index)| old.all[index].routine).collect()
    }

    /// How many formulas the embedding program still holds.
    pub fn live_formulas(&self) -> usize {
        self.formulas.values().filter(|(formula, _)| Arc::strong_count(&formula.0) > 1).count()
    }

    /// Prepares a call with this many arguments, and gives its position.
    fn add(&mut self, routine: Slot, count: usize, machine: &mut Machine) -> usize {
        while self.arguments.len() < count {
            let argument = machine.symbols.add_internal(&format!("<{}>", self.arguments.len() + 1));
            // A variable that has a value is never freed.
            machine.set(argument, Some(0.0));
            self.arguments.push(argument);
        }
        self.all.push(PreparedCall::new(routine, &self.arguments[..count], &machine.symbols));
        self.all.len() - 1
    }
}

/// Gives `read` the numbers of standard input.
struct StandardNumbers<'a>(&'a mut NumberReader, &'a mut Reader);

impl DataSource for StandardNumbers<'_> {
    fn number(&mut self, output: &mut Output) -> Result<Option<f64>, Error> {
        self.0.stream(self.1, output)
    }
}

impl Interpreter {
    /// Calls a function or a built-in. Nothing is compiled, so this is far faster than
    /// [`eval`](Self::eval).
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// hoc.run("func area(w, h) return w * h")?;
    /// assert_eq!(hoc.call("area", &[3.0, 4.0])?, 12.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn call(&mut self, name: &str, arguments: &[f64]) -> Result<f64, Error> {
        let index = match &self.calls.latest {
            Some((latest, index))
                if **latest == *name && self.calls.all[*index].arity() == arguments.len() =>
            {
                *index
            }
            _ => self.find_or_prepare(name, arguments.len())?,
        };
        self.run_prepared(index, arguments)
    }

    /// Compiles an expression, to be [evaluated](Self::evaluate) many times. Its parameters are
    /// bound as a function's are, and any other name has the meaning that it has at each evaluation.
    /// Statements may come before the expression, but no definition.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// let height = hoc.compile("v*t - g*t^2/2", &["v", "t"])?;
    /// hoc.set("g", 10.0)?;
    /// assert_eq!(hoc.evaluate(&height, &[30.0, 2.0])?, 40.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn compile(&mut self, expression: &str, parameters: &[&str]) -> Result<Formula, Error> {
        let parameters = parameters.iter().map(|&name| name.to_owned()).collect();
        let formula =
            Formula(Arc::new(FormulaText { expression: expression.to_owned(), parameters }));
        self.prepare_formula(&formula).map(|_| formula)
    }

    /// The value of a [compiled](Self::compile) formula, given one argument for each parameter.
    ///
    /// ```
    /// let mut hoc = hoc::Interpreter::new();
    /// let square = hoc.compile("x^2", &["x"])?;
    /// let sum: Result<f64, _> = (1..=3).map(|x| hoc.evaluate(&square, &[x.into()])).sum();
    /// assert_eq!(sum?, 14.0);
    /// # Ok::<(), hoc::Error>(())
    /// ```
    pub fn evaluate(&mut self, formula: &Formula, arguments: &[f64]) -> Result<f64, Error> {
        if arguments.len() != formula.0.parameters.len() {
            let takes = counted(formula.0.parameters.len(), "argument");
            return Err(Error::new(
                ErrorKind::Runtime,
                format!("wrong number of arguments: the formula takes {takes}"),
            ));
        }
        let index = match self.calls.formulas.get(&Arc::as_ptr(&formula.0).addr()) {
            Some(&(.., index)) => index,
            None => self.prepare_formula(formula)?,
        };
        self.run_prepared(index, arguments)
    }

    fn find_or_prepare(&mut self, name: &str, count: usize) -> Result<usize, Error> {
        let mut known = self.calls.by_name.get(name).into_iter().flatten().copied();
        let index = match known.find(|&index| self.calls.all[index].arity() == count) {
            Some(index) => index,
            None => {
                self.collect_names();
                let routine = self.slot_for(name)?;
                let index = self.calls.add(routine, count, &mut self.engine.machine);
                self.calls.by_name.entry(name.into()).or_default().push(index);
                index
            }
        };
        self.calls.latest = Some((name.into(), index));
        Ok(index)
    }

    #[cold]
    fn prepare_formula(&mut self, formula: &Formula) -> Result<usize, Error> {
        let FormulaText { expression, parameters } = &*formula.0;
        let mut joined = Joined::default();
        self.with_code(expression, |job| {
            joined = compile_joined(job, &mut StatementBuffer::default(), JoinedKind::Formula)?;
            Ok(())
        })?;
        let mut params = Vec::<Param>::new();
        for (name, position) in parameters.iter().zip(0..) {
            let slot = self.assignable_slot(name)?;
            if params.iter().any(|param| param.slot == slot) {
                return Err(Error::new(
                    ErrorKind::Compile,
                    format!("{} is a parameter twice", quoted(name)),
                ));
            }
            params.push(Param { slot, position });
        }
        let (code, source) = returning(joined).ok_or_else(Self::no_expression)?;
        let name = self.engine.machine.symbols.add_internal("<formula>");
        let (kind, types) = (RoutineKind::Func, vec![Type::Number; params.len()]);
        let (header, body, locals) = (Span::default(), Span::default(), Vec::new());
        self.engine.define(Routine {
            name,
            kind,
            params,
            types,
            locals,
            catch: None,
            code,
            source,
            header,
            body,
        });
        let index = self.calls.add(name, parameters.len(), &mut self.engine.machine);
        self.calls.formulas.insert(Arc::as_ptr(&formula.0).addr(), (formula.clone(), index));
        Ok(index)
    }

    fn run_prepared(&mut self, index: usize, arguments: &[f64]) -> Result<f64, Error> {
        if !self.calls.all[index].is_lowered(&self.engine) {
            self.lower_call(index)?;
        }
        let Self { engine, calls, data, standard, options, columns, .. } = self;
        engine.renew_budgets(options);
        match calls.all[index].run(
            engine,
            arguments,
            &mut Data::new(&mut StandardNumbers(data, standard), columns),
        ) {
            Ok(_) if let Err(error) = engine.machine.output.flush() => {
                Err(Error::unwritable(&error))
            }
            Ok(value) => Ok(value),
            Err(abort) => Err(self.failed_call(abort)),
        }
    }

    #[cold]
    fn lower_call(&mut self, index: usize) -> Result<(), Error> {
        let call = &mut self.calls.all[index];
        if self.columns.is_loaded
            && let Err(error) =
                self.columns.prepare(&mut self.engine.preparation(&mut call.code, &call.source))
        {
            return Err(self.failed_call(error.into()));
        }
        call.lower(&mut self.engine);
        Ok(())
    }

    #[cold]
    fn failed_call(&mut self, abort: Abort) -> Error {
        // The call's own error matters more than a failure to write what it printed.
        let _ = self.engine.machine.output.flush();
        let Abort::Error(error) = abort else { return Self::no_value() };
        if error.kind() == ErrorKind::Interrupted {
            self.engine.machine.interrupter.reset();
        }
        let table = self.columns.any_table();
        let helped =
            add_help(error.clone(), &self.engine.machine, table, None, &mut Adviser::default());
        helped.unwrap_or(error).drawn_in_ascii(self.options.ascii)
    }
}

/// Turns a formula's statements into the body of a function. None unless the last is an expression.
fn returning(Joined { mut code, source, .. }: Joined) -> Option<(Code, Arc<Source>)> {
    if !code.insts.ends_with(&STORE_RESULT) {
        return None;
    }
    code.insts.pop();
    code.spans.pop();
    *code.insts.last_mut()? = Inst::FuncRet;
    Some((code, source?))
}
