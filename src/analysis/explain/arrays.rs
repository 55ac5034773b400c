//! Messages for a bad index, and for an array that is used though nothing stores into it.

use super::Explainer;
use crate::analysis::advice::with_rewrite;
use crate::diagnostic::{Cause, Error, ErrorKind, suggest};
use crate::lang::builtin::Type;
use crate::lang::code::{Inst, Site};
use crate::lang::slot::Slot;
use crate::lang::vm::array::IndexError;
use crate::util::output::full_text;
use crate::util::text::truncated;

impl<'r> Explainer<'_, 'r, '_> {
    pub(super) fn bad_index(&mut self, site: Site, index: f64, why: IndexError) -> Error {
        let place = match self.inst_at(site) {
            Inst::Eval(place) | Inst::Cell(place) => place,
            inst => inst.stored_place().expect("only these take an index"),
        };
        let array = place.slot();
        let name = self.name(array);
        let len = self.execution.memory.elements(array).len();
        let problem = match why {
            IndexError::Negative => "is negative".to_owned(),
            IndexError::NotInteger if index.is_nan() => "is a missing value".to_owned(),
            IndexError::NotInteger => "is not a whole number".to_owned(),
            IndexError::PastEnd => format!("is past the end of {name}"),
            IndexError::Capacity(why) => why.to_string(),
        };
        let error = self.error(
            site,
            format!("index {} {problem}", full_text(index)),
            format!("{name} has length {len}"),
        );
        match why {
            IndexError::Negative => {
                let name = truncated(self.symbols.name(array), 60);
                let help = format!(
                    "indexes start at 0, and the last element is `{name}[len({name}[]) - 1]`"
                );
                let at = error.span().start;
                let from_end = ("<error> a=<name> [ - b=<product> ]", "{a}[len({a}[]) - {b}]");
                with_rewrite(error, &help, at, &[from_end])
            }
            IndexError::NotInteger if index.is_nan() => error
                .help("if it comes from a table, that cell is missing; test it first with `isnan`"),
            IndexError::NotInteger => error.help("use `int` or `round`"),
            IndexError::PastEnd if len == 0 => {
                let error = error.help("nothing has been stored in it");
                let error =
                    error.did_you_mean(self.symbols.name(array), self.nearest_array(site, array));
                if self.symbols.has_store(array) {
                    error
                } else {
                    error.caused_by(Cause::UndefinedValue(self.symbols.name(array).to_owned()))
                }
            }
            IndexError::PastEnd => error.help(format!("its last index is {}", len - 1)),
            IndexError::Capacity(_) => error,
        }
    }

    pub(super) fn never_stored(&mut self, site: Site, array: Slot) -> Error {
        let (source, span) = self.execution.span_at(site);
        let arguments =
            self.inst_at(site).call().map(|call| self.execution.code_at(site).arguments_of(call));
        let argument =
            arguments.into_iter().flatten().find(|argument| argument.name == Some(array));
        let error = Error::new(ErrorKind::Runtime, format!("undefined array {}", self.name(array)));
        let error = error.label(
            source,
            argument.map_or(span, |argument| argument.span),
            "nothing stores into this",
        );
        let name = self.symbols.name(array);
        let is_variable =
            self.symbols.find(name).is_some_and(|slot| self.execution.memory.get(slot).is_some());
        let error = error.caused_by(Cause::UndefinedValue(name.to_owned()));
        let near = self.nearest_array(site, array);
        if is_variable && near.is_none() {
            error.help(format!("{} is a variable, written without `[]`", self.name(array)))
        } else {
            error.did_you_mean(name, near)
        }
    }

    /// The name of an existing array that is spelt most like this one.
    fn nearest_array(&mut self, site: Site, array: Slot) -> Option<&'r str> {
        let (symbols, known) = (self.symbols, self.candidates(site, Type::Array));
        let exists = |&slot: &Slot| {
            symbols.has_store(slot) || !self.execution.memory.elements(slot).is_empty()
        };
        suggest::nearest(symbols.name(array), known.filter(exists).map(|slot| symbols.name(slot)))
    }
}
