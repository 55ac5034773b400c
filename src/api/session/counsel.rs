//! Asks for advice on a session's errors, and for warnings about its program.

use super::{Mode, Session};
use crate::analysis::lint::LintContext;
use crate::api::report::Leave;
use crate::diagnostic::Error;
use crate::lang::builtin::Type;
use crate::lang::compile::Compiled;
use std::ops::Range;

impl Session<'_> {
    /// None if the error only follows from an earlier one.
    pub(super) fn advise(&mut self, error: Error) -> Option<Error> {
        let symbols = self.dry_run.as_ref().unwrap_or(&self.engine.machine.symbols);
        let unknown = error.unknown_name().or(error.uncalled_name()).map(str::to_owned);
        let has_meaning = |slot| {
            symbols.is_stored(slot)
                || symbols.is_user_defined(slot)
                || self.engine.machine.memory.get(slot).is_some()
                || symbols
                    .find_variant(slot, Type::Array, None)
                    .is_some_and(|it| symbols.is_stored(it))
        };
        self.adviser.advise(error, &|name| {
            Some(name) != unknown.as_deref() && symbols.find(name).is_some_and(has_meaning)
        })
    }

    /// The rest of a file that is checked after an error gets no warnings.
    #[inline]
    pub(super) fn wants_warnings(&self) -> bool {
        self.linter.is_some()
            && self.reporter.wants_warnings()
            && self.dry_run.is_some() == self.is_inspecting()
    }

    fn is_inspecting(&self) -> bool {
        matches!(self.mode, Mode::Inspect(_))
    }

    /// For a statement or definition that has just compiled.
    pub(super) fn warn_of_text(
        &mut self,
        compiled: &Compiled,
        tokens: Range<usize>,
    ) -> Result<(), Leave> {
        let (will_not_run, true, Some(linter)) =
            (self.is_inspecting(), self.wants_warnings(), &mut self.linter)
        else {
            return Ok(());
        };
        let routine =
            if let Compiled::Routine(routine) = compiled { Some(&**routine) } else { None };
        let context = LintContext {
            code: routine.map_or(&self.code, |routine| &routine.code),
            routine,
            source: &self.buffer.source,
            tokens: &self.buffer.tokens[tokens],
            symbols: self.dry_run.as_ref().unwrap_or(&self.engine.machine.symbols),
        };
        let warnings = linter.check(&context, &|slot| {
            will_not_run || self.engine.machine.memory.get(slot).is_some()
        });
        self.warn(warnings)
    }

    pub(super) fn warn_before_run(&mut self) -> Result<(), Leave> {
        let (true, Some(linter)) = (self.wants_warnings(), &mut self.linter) else { return Ok(()) };
        let symbols = self.dry_run.as_ref().unwrap_or(&self.engine.machine.symbols);
        let is_set = |slot| self.engine.machine.memory.get(slot).is_some();
        let warnings = linter.check_run(&self.code, &self.buffer.source, symbols, &is_set);
        self.warn(warnings)
    }

    /// When a program is only checked, the session has all of it.
    pub(super) fn warn_of_whole(&mut self) -> Result<(), Leave> {
        let (true, Some(linter), Some(symbols)) =
            (self.wants_warnings(), &mut self.linter, &self.dry_run)
        else {
            return Ok(());
        };
        let mut warnings = linter.check_uncalled(symbols);
        if !self.reporter.has_failed {
            warnings
                .extend(linter.check_program(symbols, &|slot| {
                    self.engine.machine.memory.get(slot).is_some()
                }));
        }
        self.warn(warnings)
    }

    #[inline]
    fn warn(&mut self, warnings: Vec<Error>) -> Result<(), Leave> {
        for warning in warnings {
            if let Some(warning) = self.advise(warning) {
                self.report(warning)?;
            }
        }
        Ok(())
    }
}
