//! Calls from Rust: of a routine by its name, or of a formula that was compiled once.

use super::Interpreter;
use super::prepared::PreparedCall;
use super::session::Mode;
use crate::data::input::{NumberReader, Reader};
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Code, Inst, Param, Place, Routine, RoutineKind, Slot};
use crate::lang::vm::{Abort, DataSource};
use crate::stdlib::Type;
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

/// The calls that have been prepared.
#[derive(Default)]
pub struct PreparedCalls {
    /// Each with the name that it calls.
    prepared: Vec<(Box<str>, PreparedCall)>,
    by_name: FxHashMap<Box<str>, Vec<usize>>,
    /// By the address of their text, which the entry keeps from being used again.
    formulas: FxHashMap<usize, (Formula, Slot, usize)>,
    /// The position of the last call by name, which spares a loop the search.
    latest: usize,
}

impl PreparedCalls {
    pub fn count(&self) -> usize {
        self.prepared.len()
    }

    /// Forgets them all, and gives the routines of the formulas.
    pub fn clear(&mut self) -> Vec<Slot> {
        std::mem::take(self).formulas.into_values().map(|(_, routine, _)| routine).collect()
    }

    /// How many formulas have a handle besides ours.
    pub fn wanted(&self) -> usize {
        self.formulas.values().filter(|(formula, ..)| Arc::strong_count(&formula.0) > 1).count()
    }
}

/// Gives `read` the numbers of standard input.
struct Stream<'a>(&'a mut NumberReader, &'a mut Reader);

impl DataSource for Stream<'_> {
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
        let is_it = |(its, call): &(Box<str>, PreparedCall)| {
            **its == *name && call.arity() == arguments.len()
        };
        if !self.calls.prepared.get(self.calls.latest).is_some_and(is_it) || name.starts_with('<') {
            let mut known = self.calls.by_name.get(name).into_iter().flatten().copied();
            self.calls.latest = match known.find(|&index| is_it(&self.calls.prepared[index])) {
                Some(index) => index,
                None => self.prepare_by_name(name, arguments.len())?,
            };
        }
        self.run_prepared(self.calls.latest, arguments)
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

    #[cold]
    fn prepare_by_name(&mut self, name: &str, count: usize) -> Result<usize, Error> {
        self.collect_names();
        let routine = self.slot_for(name)?;
        let index = self.prepare(routine, count);
        self.calls.by_name.entry(name.into()).or_default().push(index);
        Ok(index)
    }

    fn prepare(&mut self, routine: Slot, count: usize) -> usize {
        let call = self.machine.prepare_call(routine, count);
        self.calls.prepared.push((self.machine.symbols.name(routine).into(), call));
        self.calls.prepared.len() - 1
    }

    #[cold]
    fn prepare_formula(&mut self, formula: &Formula) -> Result<usize, Error> {
        let FormulaText { expression, parameters } = &*formula.0;
        let (_, body) = self.run_code(expression, Mode::Formula)?;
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
        let (code, source) = body.and_then(returning).ok_or_else(Self::no_expression)?;
        let name = self.machine.symbols.unlisted("<formula>");
        let (kind, types) = (RoutineKind::Func, vec![Type::Number; params.len()]);
        let (header, body, locals) = (Span::default(), Span::default(), Vec::new());
        self.machine.define(Routine {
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
        let index = self.prepare(name, parameters.len());
        self.calls.formulas.insert(Arc::as_ptr(&formula.0).addr(), (formula.clone(), name, index));
        Ok(index)
    }

    fn run_prepared(&mut self, index: usize, arguments: &[f64]) -> Result<f64, Error> {
        if !self.machine.is_ready(&self.calls.prepared[index].1) {
            self.make_ready(index)?;
        }
        let Self { machine, calls, data, standard, .. } = self;
        machine.renew_budgets();
        match machine.run_prepared(&calls.prepared[index].1, arguments, &mut Stream(data, standard))
        {
            Ok(_) if let Err(error) = machine.output.flush() => Err(Error::unwritable(&error)),
            Ok(value) => Ok(value),
            Err(abort) => Err(self.failed_call(abort, index)),
        }
    }

    #[cold]
    fn make_ready(&mut self, index: usize) -> Result<(), Error> {
        let call = &mut self.calls.prepared[index].1;
        match self.columns.as_mut().map(|columns| columns.prepare(&call.code, &mut self.machine)) {
            Some(Err(error)) => Err(self.failed_call(Abort::Error(error), index)),
            _ => {
                self.machine.make_ready(call);
                Ok(())
            }
        }
    }

    #[cold]
    fn failed_call(&mut self, abort: Abort, index: usize) -> Error {
        let _ = self.machine.output.flush();
        let Abort::Error(mut error) = abort else { return Self::no_value() };
        if error.kind() == ErrorKind::Interrupted {
            self.machine.interrupter.reset();
        }
        if let Some(columns) = &self.columns {
            error = columns.table.explain_unknown(error, &|| false);
        }
        let place = format!(", called at {}:", self.calls.prepared[index].1.source.name);
        error.without_last_note_with(&place).drawn_in_ascii(self.options.ascii)
    }
}

/// Makes statements return the value that the last of them stores as the result, if it does.
fn returning((mut code, source): (Code, Arc<Source>)) -> Option<(Code, Arc<Source>)> {
    code.insts.ends_with(&[Inst::Assign(Place::Var(Slot::RESULT)), Inst::Pop]).then_some(())?;
    code.insts.pop();
    code.spans.pop();
    *code.insts.last_mut()? = Inst::FuncRet;
    Some((code, source))
}
