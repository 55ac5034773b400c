//! Numbers that an operator, a built-in or a format cannot take.

use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::compute::Failure;
use crate::lang::code::{Inst, Site};
use crate::lang::vm::Run;
use crate::stdlib::domain;
use crate::util::output::format::MAX_WIDTH;
use crate::util::output::printf::{BadValue, Reason};
use crate::util::output::shown;
use crate::util::text::quoted;

const MOST_SHOWN: usize = 6;

impl Run<'_, '_> {
    pub fn bad_arithmetic(&self, site: Site, failure: Failure) -> Error {
        let Failure::Math { arguments, result } = failure else {
            let label = match self.blamed(site) {
                None | Some("0") => "the divisor is 0".to_owned(),
                Some(divisor) => format!("the divisor {} is 0", quoted(divisor)),
            };
            return self.error(site, "division by zero", label);
        };
        let mut arguments: Vec<String> = arguments.into_iter().map(shown).collect();
        if arguments.len() > MOST_SHOWN {
            arguments.splice(MOST_SHOWN.., ["...".to_owned()]);
        }
        let sum = match (self.inst_at(site), &arguments[..]) {
            (inst, []) if let Some(call) = inst.call() => self.name(self.direct(call).name),
            (Inst::Power, [base, exponent]) if base.starts_with('-') => {
                format!("({base})^{exponent}")
            }
            (Inst::Power, _) => arguments.join("^"),
            (inst, _) if let Some(call) = inst.call() => {
                format!("{}({})", self.symbols.name(self.direct(call).name), arguments.join(", "))
            }
            _ => format!("the result for {}", arguments.join(" and ")),
        };
        match result.is_nan() {
            _ if let Some(needs) = domain::needs(result) => {
                self.error(site, "argument out of domain", format!("{sum} needs {needs}"))
            }
            true => {
                self.error(site, "argument out of domain", format!("{sum} is not a real number"))
            }
            false => {
                self.error(site, "result out of range", format!("{sum} is infinite or too large"))
            }
        }
    }

    pub fn bad_format(&self, site: Site, bad: BadValue) -> Error {
        let (source, _) = self.place(site);
        let (field, value) = (quoted(source.slice(bad.field)), shown(bad.value));
        let message = match bad.reason {
            Reason::Negative => format!("{field} cannot print the negative number {value}"),
            Reason::Count => {
                format!("`printf` width or precision {value} is past the limit of {MAX_WIDTH}")
            }
        };
        Error::new(ErrorKind::Runtime, message).label(source, bad.field, format!("given {value}"))
    }
}
