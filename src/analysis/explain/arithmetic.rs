//! Messages for numbers that an operator, a built-in or a `printf` format cannot take.

use super::Explainer;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Inst, Site};
use crate::lang::math::MathError;
use crate::stdlib::domain;
use crate::util::output::format::MAX_WIDTH;
use crate::util::output::full_text;
use crate::util::output::printf::{FormatError, FormatProblem};
use crate::util::text::quoted;

/// The most arguments that a message lists.
const MAX_SHOWN: usize = 6;

impl Explainer<'_, '_, '_> {
    pub(super) fn bad_arithmetic(&self, site: Site, why: MathError) -> Error {
        let MathError::BadResult { arguments, result } = why else {
            let label = match self.operand_text(site) {
                None | Some("0") => "the divisor is 0".to_owned(),
                Some(divisor) => format!("the divisor {} is 0", quoted(divisor)),
            };
            return self.error(site, "division by zero", label);
        };
        let mut arguments: Vec<String> = arguments.into_iter().map(full_text).collect();
        if arguments.len() > MAX_SHOWN {
            arguments.splice(MAX_SHOWN.., ["...".to_owned()]);
        }
        let inst = self.inst_at(site);
        let operation = if inst.call().is_some() {
            let callee = self.call_at(site).name;
            if arguments.is_empty() {
                self.name(callee)
            } else {
                format!("{}({})", self.symbols.name(callee), arguments.join(", "))
            }
        } else if inst == Inst::Power {
            match &arguments[..] {
                [base, exponent] if base.starts_with('-') => format!("({base})^{exponent}"),
                _ => arguments.join("^"),
            }
        } else {
            format!("the result for {}", arguments.join(" and "))
        };
        if let Some(needs) = domain::needs(result) {
            self.error(site, "argument out of domain", format!("{operation} needs {needs}"))
        } else if result.is_nan() {
            self.error(site, "argument out of domain", format!("{operation} is not a real number"))
        } else {
            self.error(site, "result out of range", format!("{operation} is infinite or too large"))
        }
    }

    pub(super) fn bad_format(&self, site: Site, bad: FormatError) -> Error {
        let (source, _) = self.execution.span_at(site);
        let (field, value) = (quoted(source.slice(bad.field)), full_text(bad.value));
        let error = |message: String| {
            Error::new(ErrorKind::Runtime, message).label(
                source,
                bad.field,
                format!("given {value}"),
            )
        };
        match bad.reason {
            FormatProblem::Negative => {
                error(format!("{field} cannot print the negative number {value}"))
            }
            FormatProblem::NotACell => {
                error(format!("{field} needs a string or a table's cell, not a number"))
                    .help("`%g` prints a number")
            }
            FormatProblem::NotADate => error(format!("{field} cannot print {value} as a date"))
                .help("a date is the seconds since 1970, and its year has at most four digits"),
            FormatProblem::Count => error(format!(
                "`printf` width or precision {value} is past the limit of {MAX_WIDTH}"
            )),
        }
    }
}
