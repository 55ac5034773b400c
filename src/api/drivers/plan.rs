//! The plan of a table's program: what its inputs need of the columns, and their effects.
//!
//! A table is read before its program runs, but a statement is compiled only when its turn comes,
//! since it may follow a definition, or be the data of a `read`. So the plan is made by an interpreter
//! of its own, which compiles copies of the inputs with the usual drivers, and runs nothing.

use super::lints::Runs;
use super::stages::{self, RowAction, Stage};
use super::{DataLines, Job};
use crate::analysis::effects::Effects;
use crate::analysis::reach;
use crate::api::report::Break;
use crate::api::syntax::{Class, tokens};
use crate::api::{Interpreter, Options, Warnings};
use crate::data::input::{InputRole, Preview};
use crate::data::table::{FILE_NAME, Need, Needs};
use crate::data::uses;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Routine, Symbols};
use crate::lang::compile::{CompileOptions, Statement, StatementBuffer};
use crate::lang::run::{Driver, Outcome, run};
use crate::lang::slot::Slot;
use rustc_hash::FxHashSet;

pub struct Plan {
    pub needs: Needs,
    pub inputs: Vec<PlannedInput>,
    /// The symbols as they will be after the last input.
    pub symbols: Symbols,
}

#[derive(Default)]
pub struct PlannedInput {
    /// Whether it is a step, or code for each row.
    pub is_for_rows: bool,
    /// Whether it sorts or groups.
    pub has_keys: bool,
    pub effects: Effects,
    /// The routines that it defines.
    pub defines: FxHashSet<Slot>,
    /// The name that it adds as a column.
    pub adds: Option<Slot>,
}

impl Plan {
    pub fn new(program: Vec<Preview>, symbols: &Symbols) -> Self {
        let mut needs = Needs::default();
        for input in &program {
            needs
                .names
                .extend(names(&input.text).into_iter().map(|name| (name.to_owned(), Need::Values)));
        }
        let mut hoc =
            Interpreter::with_options(Options { warnings: Warnings::Off, ..Options::default() });
        hoc.engine.machine.symbols = symbols.clone();
        let (mut inputs, mut ignore) = (Vec::new(), |_| {});
        let program = program.into_iter().map(Preview::into_input);
        Job::new(&mut hoc, program, &mut ignore).for_each_input(|job| {
            let mut planner = Planner { job, needs: &mut needs, input: PlannedInput::default() };
            let outcome = planner.compile_input();
            inputs.push(PlannedInput {
                defines: std::mem::take(&mut planner.job.defined),
                ..planner.input
            });
            outcome
        });
        let symbols = hoc.engine.machine.symbols;
        let mut changed = inputs.iter().flat_map(|input| &input.effects.changes);
        needs.has_own_file = changed.any(|&slot| symbols.name(slot) == FILE_NAME);
        Self { needs, inputs, symbols }
    }
}

/// The words that may be columns' names. They are found without compiling, so that those in a
/// command such as `:plot x`, or in a statement with an error, are among them.
fn names(text: &str) -> Vec<&str> {
    let mut words = tokens(text).into_iter().map(|(bytes, class)| (&text[bytes], class)).peekable();
    let mut names = Vec::new();
    while let Some((word, class)) = words.next() {
        let is_called = words.peek().is_some_and(|&(next, _)| next == "(");
        // A word such as `local` may also be a name.
        if matches!(class, Class::Name | Class::Keyword) && !is_called {
            names.push(word);
        }
    }
    names
}

/// The driver that adds one input to a plan.
struct Planner<'p, 'a> {
    job: &'p mut Job<'a>,
    needs: &'p mut Needs,
    input: PlannedInput,
}

impl Planner<'_, '_> {
    fn compile_input(&mut self) -> Result<(), Break> {
        if self.job.io.inputs.role() == InputRole::Program {
            return run(&mut StatementBuffer::default(), self);
        }
        self.input.is_for_rows = true;
        self.needs.has_row_code = true;
        for stage in stages::compile(self.job)? {
            self.add_stage(&stage);
        }
        Ok(())
    }

    fn add_stage(&mut self, stage: &Stage) {
        for code in stage.codes() {
            self.add_code(code);
        }
        match stage {
            Stage::Rows(RowAction::Add(name), _) => self.input.adds = Some(*name),
            Stage::Sort(keys) | Stage::By(keys) => {
                self.input.has_keys = true;
                for name in keys.iter().filter_map(|key| key.name) {
                    self.add_need(name.slot, name.need);
                }
            }
            Stage::Write(_) => self.needs.writes = true,
            Stage::Rows(..) | Stage::Statement { .. } => {}
        }
    }

    fn add_code(&mut self, code: &Code) {
        let symbols = &self.job.engine.machine.symbols;
        for (site, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
            if let Some(slot) = inst.used_slot() {
                let consumer = reach::code_at(site, code, symbols).consumer(site.address);
                let need = uses::need(inst, consumer, symbols);
                self.needs.names.insert((symbols.name(slot).to_owned(), need));
            }
        }
        self.input.effects.add(code, symbols);
    }

    fn add_need(&mut self, name: Slot, need: Need) {
        self.needs.names.insert((self.job.engine.machine.symbols.name(name).to_owned(), need));
    }
}

impl Driver for Planner<'_, '_> {
    type Break = Break;

    fn read(&mut self, buffer: &mut StatementBuffer) -> Result<bool, Break> {
        self.job.read(buffer, DataLines::Keep)
    }

    fn context(&mut self, statement: &Statement) -> (&mut Symbols, CompileOptions<'_>) {
        self.job.compile_context(statement, None, None)
    }

    fn define(&mut self, routine: Routine, statement: &Statement) -> Result<Outcome, Break> {
        self.job.define(routine, statement, Runs::LaterOrNever)
    }

    fn execute(&mut self, code: &mut Code, _: &Statement) -> Result<Outcome, Break> {
        self.add_code(code);
        Ok(Outcome::Done)
    }

    /// Goes on, since lines that do not compile may be data. Errors are reported when the input runs.
    fn reject(&mut self, _: Vec<Error>, _: &Statement) -> Result<(), Break> {
        Ok(())
    }
}
