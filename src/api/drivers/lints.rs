//! Runs the lints on a job's statements, and reports their warnings.

use super::Job;
use super::rows::RowCode;
use super::stages::{Key, Stage};
use crate::analysis::effects::Effects;
use crate::analysis::lint::{self, LintContext, Linter};
use crate::analysis::parse::Tree;
use crate::analysis::{dates, reach};
use crate::api::report::Break;
use crate::data::input::InputRole;
use crate::diagnostic::Error;
use crate::lang::code::{Code, Inst, Routine};
use crate::lang::compile::Statement;
use crate::lang::vm::Machine;
use crate::util::source::Source;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// When a statement that is being linted runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Runs {
    Now,
    /// Any variable may then turn out to be set.
    LaterOrNever,
}

impl Job<'_> {
    /// The linter and the machine, unless warnings are off, or a statement is too plain to get any.
    #[inline]
    pub(super) fn linter_for(&mut self, statement: &Statement) -> Option<(&mut Linter, &Machine)> {
        let linter = self.linter.as_deref_mut()?;
        let is_wanted = self.io.reporter.wants_warnings() && !lint::is_plain(statement.tokens());
        is_wanted.then_some((linter, &self.engine.machine))
    }

    /// Warns about a statement by itself.
    #[inline]
    pub(super) fn lint_text(
        &mut self,
        statement: &Statement,
        code: &Code,
        routine: Option<&Routine>,
        runs: Runs,
    ) -> Result<(), Break> {
        // If there is a table, a date that is read as arithmetic counts as a warning about data.
        let has_table = || self.columns.is_loaded || self.io.inputs.role() != InputRole::Program;
        if (self.linter.is_some() || (self.wants_data_warnings() && has_table()))
            && self.io.reporter.wants_warnings()
            && let Some(warning) = dates::bare_date(statement.tokens(), statement.source())
        {
            self.report(warning)?;
        }
        if self.linter_for(statement).is_none() {
            return Ok(());
        }
        let tree = &Tree::of(&self.record.get_mut().events);
        let facts = &std::mem::take(&mut self.record.get_mut().facts);
        let (linter, Machine { symbols, memory, .. }) =
            self.linter_for(statement).expect("it has just been found");
        let context = LintContext {
            code,
            routine,
            tree,
            facts,
            source: statement.source(),
            tokens: statement.tokens(),
            symbols,
        };
        let is_set = |slot| runs == Runs::LaterOrNever || memory.get(slot).is_some();
        let warnings = linter.check(&context, &is_set);
        self.report_all(warnings)
    }

    /// Warns about how a statement works with the routines that it can call.
    #[inline]
    pub(super) fn lint_calls(&mut self, statement: &Statement, code: &Code) -> Result<(), Break> {
        if self.linter_for(statement).is_some() {
            self.lint_routines(code, statement.source())
        } else {
            Ok(())
        }
    }

    /// Warns if the groups print only through `print` or `printf`, and so never show which is which.
    pub(super) fn lint_groups(&mut self, keys: &[Key], stages: &[Stage]) -> Result<(), Break> {
        let symbols = &self.engine.machine.symbols;
        let codes = || stages.iter().flat_map(Stage::codes);
        let insts = || {
            codes().flat_map(|code| reach::insts(code, reach::routines(code, symbols, |_| true)))
        };
        let prints = insts().any(|(_, inst)| {
            matches!(inst, Inst::PrExpr | Inst::PrArray | Inst::PrStr(_) | Inst::Printf(..))
        });
        let has_lines = insts().any(|(_, inst)| matches!(inst, Inst::Print | Inst::PrintArray))
            || matches!(stages.last(), Some(Stage::Write(_)));
        let columns_of = |effects: Effects| {
            let column = |slot| self.columns.table.names.column(symbols.name(slot));
            FxHashSet::from_iter(effects.uses.into_iter().filter_map(column))
        };
        let key_columns =
            columns_of(Effects::of(keys.iter().map(|key| &key.stage.code.code), symbols));
        let names_key = !key_columns.is_disjoint(&columns_of(Effects::of(codes(), symbols)));
        if self.linter.is_none() || !prints || has_lines || names_key {
            return Ok(());
        }
        let RowCode { code, source, .. } = &keys[0].stage.code;
        let key =
            code.spans.iter().copied().max_by_key(|span| span.range().len()).unwrap_or_default();
        let warning = Error::advisory("nothing shows which group each line is for")
            .label(source, key, "the code prints, but never names this key")
            .help(
                "print the key too, or leave `print` out, since a bare value gets its group's key",
            );
        self.report(warning)
    }

    pub(super) fn lint_routines(&mut self, code: &Code, source: &Arc<Source>) -> Result<(), Break> {
        let Some(linter) = &mut self.linter else { return Ok(()) };
        let Machine { symbols, memory, .. } = &self.engine.machine;
        let warnings = linter.check_run(code, source, symbols, &|slot| memory.get(slot).is_some());
        self.report_all(warnings)
    }
}
