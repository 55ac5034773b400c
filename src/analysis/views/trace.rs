//! Showing each instruction as the stack machine runs it.

use crate::lang::code::listing::describe;
use crate::lang::code::{Site, Slot};
use crate::lang::value::{ArrayId, Reference};
use crate::lang::vm::Execution;
use crate::lang::vm::error::RuntimeError;
use crate::stdlib::{Type, about_constant};
use crate::util::output::full_text;
use crate::util::text::{escaped, truncated};
use serde_json::json;
use std::io::Write;

/// A trace shows this much of the top of the stack and of the calls, and of an array's start.
const MAX_SHOWN: usize = 8;

pub enum Trace {
    Text(Box<dyn Write + Send>),
    Json(Box<dyn Write + Send>),
}

type CallSites<'a> = &'a mut dyn DoubleEndedIterator<Item = Site>;

impl Execution<'_, '_> {
    /// Shows an instruction with what it left.
    #[cold]
    pub fn trace(
        &mut self,
        site: Site,
        calls: CallSites,
        trace: &mut Trace,
    ) -> Result<(), RuntimeError> {
        match trace {
            Trace::Text(writer) => writer.write_all(self.row(site).as_bytes())?,
            Trace::Json(writer) => writer.write_all(self.json(site, calls).as_bytes())?,
        }
        Ok(self.output.flush()?)
    }

    fn row(&self, site: Site) -> String {
        let routine = site
            .routine
            .map_or(String::new(), |name| format!("{}:", truncated(self.symbols.name(name), 20)));
        let code = self.code_at(site);
        let inst = escaped(&describe(code.insts[site.address.index()], code, self.symbols));
        let place = format!("{routine}{}", site.address.0);
        format!("{place:>4}  {inst:<24} [{}]\n", self.top_of_stack().join(" "))
    }

    /// An instruction is known by its address and its span, which a built-in's own code lacks.
    fn json(&self, site: Site, calls: CallSites) -> String {
        let span = |site: Site| {
            let (source, span) = self.place(site);
            (!self.symbols.is_in_library(site)).then(|| source.offsets(span))
        };
        let frame = |site: Site| json!({"routine": site.routine.map(|name| self.symbols.name(name)), "address": site.address.0, "span": span(site)});
        let depth = calls.size_hint().0;
        let frames = [site].into_iter().chain(calls.rev()).take(MAX_SHOWN).map(frame);
        let step = json!({
            "frames": Vec::from_iter(frames),
            "depth": depth,
            "stack": self.top_of_stack(),
            "variables": Vec::from_iter(self.symbols.slots().filter_map(|slot| self.variable(slot))),
        });
        format!("{step}\n")
    }

    /// Its name and value, if the program has given it one.
    fn variable(&self, slot: Slot) -> Option<[String; 2]> {
        let (name, value) = (self.symbols.name(slot), self.memory.get(slot)?);
        let is_constant = about_constant(name, value).is_some();
        let text = match self.symbols.type_of(slot) {
            _ if is_constant || slot == Slot::PREC || name.starts_with('<') => return None,
            _ if self.symbols.owner(slot) == Some(Slot::LIBRARY) => return None,
            Type::Array if self.memory.arrays.is_freed(ArrayId::of(value)) => return None,
            Type::Array => {
                let elements = Some(self.memory.elements(slot)).filter(|it| !it.is_empty())?;
                let first = elements.iter().take(MAX_SHOWN).map(|&value| full_text(value));
                let rest =
                    (elements.len() > MAX_SHOWN).then(|| format!("... ({})", elements.len()));
                Vec::from_iter(first.chain(rest)).join(", ")
            }
            _ => self.traced(value),
        };
        Some([self.symbols.type_of(slot).written(&truncated(name, 40)), text])
    }

    fn top_of_stack(&self) -> Vec<String> {
        let hidden = self.stack.len().saturating_sub(MAX_SHOWN);
        let values = self.stack[hidden..].iter().map(|&value| self.traced(value));
        (hidden > 0).then(|| "...".to_owned()).into_iter().chain(values).collect()
    }

    fn traced(&self, value: f64) -> String {
        let name = |slot| truncated(self.symbols.name(slot), 20);
        match Reference::of(value) {
            Some(Reference::Array(array)) if self.memory.arrays.is_global(array) => {
                format!("{}[]", name(Slot(array.0)))
            }
            Some(Reference::Array(array)) => {
                format!("#{}[]", array.index() - self.symbols.count() + 1)
            }
            Some(Reference::Routine(routine)) => format!("@{}", name(routine)),
            None => full_text(value),
        }
    }
}
