//! Lists the names that an interpreter knows, with a line on what each one is.

use crate::data::columns::Columns;
use crate::lang::builtin::Type;
use crate::lang::code::{Callee, SymbolKind};
use crate::lang::compile::token::has_tokens_of;
use crate::lang::slot::Slot;
use crate::lang::vm::Machine;
use crate::stdlib::{BUILTINS, about_constant};
use crate::util::output::full_text;
use crate::util::text::{counted, escaped};

const ELEMENTS_SHOWN: usize = 6;

/// One meaning of a name. A variable, an array and a built-in can share theirs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Name {
    /// The name itself.
    pub name: String,
    /// What it stands for.
    pub kind: NameKind,
    /// One line, such as `x = 3`, `func f(a, b)` or `atan2(y, x)`.
    pub synopsis: String,
    /// What a built-in or constant is for, or a routine's source. May be empty.
    pub about: String,
    /// The heading that one of hoc's own built-ins is listed under. Empty for anything else.
    pub subject: &'static str,
    /// A routine's exact source, whereas `about` spells out hidden characters. Empty for anything
    /// else.
    pub source: String,
}

/// What a [`Name`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NameKind {
    /// A variable that has been given a value.
    Variable,
    /// An array with at least one element, or a table's column.
    Array,
    /// A `func` or `proc`.
    Routine,
    /// A variable such as `PI` that still has its start value.
    Constant,
    /// A function or procedure of hoc's own, or one added from Rust.
    Builtin,
}

pub fn list(machine: &Machine, columns: &Columns) -> Vec<Name> {
    let Machine { symbols, memory, .. } = machine;
    let mut names = Vec::new();
    let mut add = |name: &str, kind, synopsis: String, about: &str| {
        let source = if kind == NameKind::Routine { about } else { "" }.to_owned();
        let about = about.lines().map(escaped).collect::<Vec<_>>().join("\n");
        names.push(Name {
            name: name.to_owned(),
            kind,
            synopsis: escaped(&synopsis),
            about,
            subject: "",
            source,
        });
    };
    for slot in symbols
        .slots()
        .filter(|&slot| symbols.owner(slot).is_none() && symbols.kind(slot) == SymbolKind::Named)
    {
        let name = symbols.name(slot);
        let is_array = symbols.type_of(slot) == Type::Array;
        if let Some(value) = memory.get(slot).filter(|_| !is_array) {
            let (kind, about) = match about_constant(name, value) {
                Some(about) => (NameKind::Constant, about),
                None if slot == Slot::PREC => {
                    (NameKind::Variable, "digits printed; 0 for as many as it takes")
                }
                None if slot == Slot::LAST => (NameKind::Variable, "the last result"),
                None => (NameKind::Variable, ""),
            };
            add(name, kind, format!("{name} = {}", full_text(value)), about);
        }
        let elements = if is_array { memory.elements(slot) } else { &[] };
        if !elements.is_empty() && columns.column(slot, symbols).is_none() {
            let mut first: Vec<String> =
                elements.iter().take(ELEMENTS_SHOWN).map(|&value| full_text(value)).collect();
            if elements.len() > ELEMENTS_SHOWN {
                first.push("...".to_owned());
            }
            let synopsis =
                format!("{name}[] = {} ({})", first.join(", "), counted(elements.len(), "element"));
            add(name, NameKind::Array, synopsis, "");
        }
        match symbols.callee(slot) {
            Some(Callee::Routine(routine)) if routine.name == slot => {
                let header = routine.header_text();
                add(
                    name,
                    NameKind::Routine,
                    header,
                    routine.source.slice(routine.header.to(routine.body)),
                );
            }
            Some(Callee::Host(host)) => {
                let params: Vec<String> =
                    (1..=host.arity).map(|number| format!("x{number}")).collect();
                add(name, NameKind::Builtin, format!("{name}({})", params.join(", ")), "");
            }
            _ => {}
        }
    }
    if let Some(table) = columns.any_table() {
        for (column, name) in table.names().main.iter().enumerate() {
            let contents = table.contents(column, &|| machine.interrupter.is_pending());
            add(name, NameKind::Array, format!("{name}[]: column {}, {contents}", column + 1), "");
        }
    }
    for (subject, row) in
        BUILTINS.iter().flat_map(|&(subject, rows)| rows.iter().map(move |row| (subject, row)))
    {
        if has_tokens_of(row.params)
            && !symbols.find(row.name).is_some_and(|slot| symbols.is_user_defined(slot))
        {
            let (name, about) = (row.name.to_owned(), row.help.to_owned());
            names.push(Name {
                name,
                kind: NameKind::Builtin,
                synopsis: row.usage(),
                about,
                subject,
                source: String::new(),
            });
        }
    }
    names.sort_by(|a, b| (a.kind, &a.name).cmp(&(b.kind, &b.name)));
    names
}
