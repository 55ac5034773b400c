//! Warns about code that probably does not get the column that it means, and so would give a wrong
//! number without an error.

use crate::analysis::reach;
use crate::data::each::RowVariable;
use crate::data::table::AnyTable;
use crate::diagnostic::{Error, Setting, Step};
use crate::lang::builtin::{Implementation, Type};
use crate::lang::code::{Callee, Code, Consumer, Inst, Place, Site};
use crate::lang::slot::Slot;
use crate::lang::vm::Machine;
use crate::stdlib::about_constant;
use crate::util::source::Source;
use crate::util::text::quoted;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The checks, with what they must remember from one statement to the next.
#[derive(Default)]
pub struct ColumnLinter {
    /// The names of columns that code for each row has assigned to. Such a value lasts only for its
    /// row, so each name has a warning ready in case later code reads it.
    lost_stores: Vec<(String, Type, Error)>,
    /// The columns whose arrays have been sorted, and the warning for a use of any other.
    sorted: FxHashSet<usize>,
    sort_warning: Option<Error>,
    /// The names that have had a warning.
    warned: FxHashSet<String>,
}

/// A statement that is about to run.
#[derive(Clone, Copy)]
pub struct PendingStatement<'a> {
    pub code: &'a Code,
    pub source: &'a Arc<Source>,
    pub machine: &'a Machine,
}

impl PendingStatement<'_> {
    fn warning(self, site: Site, message: String, label: &str) -> Error {
        let (source, span) = reach::place(site, self.code, self.source, &self.machine.symbols);
        Error::advisory(message).label(source, span, label)
    }
}

impl ColumnLinter {
    /// The warnings for a statement. `variables` has the columns that it uses, if it is code for
    /// each row.
    pub fn check(
        &mut self,
        statement: PendingStatement,
        table: Option<AnyTable>,
        variables: &[RowVariable],
    ) -> Vec<Error> {
        let mut warnings = self.uses_of_lost_stores(statement);
        let Some(table) = table else { return warnings };
        let PendingStatement { code, machine: Machine { symbols, .. }, .. } = statement;
        let mut seen = FxHashSet::default();
        for (site, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
            let Inst::Eval(place) = inst else { continue };
            let slot = place.slot();
            if !seen.insert(slot) || symbols.owner(slot).is_some() {
                continue;
            }
            let is_column = symbols.type_of(slot) == Type::Array
                || variables.iter().any(|variable| variable.slot == slot);
            let warning = other_column(statement, site, slot, is_column, table)
                .or_else(|| unset_array(statement, site, slot, table));
            if let Some(warning) = warning
                && self.warned.insert(symbols.display_name(slot))
            {
                warnings.push(warning);
            }
        }
        warnings.extend(self.sort_beside_another(statement, table));
        for (slot, site) in reach::stores(code, symbols, |_| !variables.is_empty()) {
            if variables.iter().any(|variable| variable.slot == slot) {
                let name = symbols.name(slot);
                let message =
                    format!("{} is a column, so later code does not see this value", quoted(name));
                let warning = statement.warning(site, message, "it lasts only for this row");
                let (source, span) = reach::place(site, code, statement.source, symbols);
                let step = Setting::Step(Step::Add, as_assignment(name, source.slice(span)));
                self.lost_stores.extend([
                    (
                        name.to_owned(),
                        Type::Number,
                        warning.clone().help("keep the value under another name"),
                    ),
                    (
                        name.to_owned(),
                        Type::Array,
                        warning.setting("to change the column itself", step),
                    ),
                ]);
            }
        }
        warnings
    }

    /// Whether there is anything to check while no table is loaded.
    pub fn awaits_uses(&self) -> bool {
        !self.lost_stores.is_empty()
    }

    fn uses_of_lost_stores(
        &mut self,
        PendingStatement { code, machine: Machine { symbols, .. }, .. }: PendingStatement,
    ) -> Vec<Error> {
        let first_use = |name: &str, type_| {
            let slot = symbols.find_variant(symbols.find(name)?, type_, None)?;
            reach::uses(slot, code, symbols).next().map(|(_, inst)| inst)
        };
        let used =
            self.lost_stores.extract_if(.., |(name, type_, _)| first_use(name, *type_).is_some());
        used.filter(|(name, type_, _)| {
            !matches!(first_use(name, *type_), Some(Inst::Assign(_) | Inst::AssignArray(_)))
        })
        .map(|(.., warning)| warning)
        .collect()
    }

    /// Warns if a sorted column is used together with an unsorted one, since their elements no
    /// longer come from the same rows.
    fn sort_beside_another(
        &mut self,
        statement: PendingStatement,
        table: AnyTable,
    ) -> Option<Error> {
        let PendingStatement { code, machine: Machine { symbols, .. }, .. } = statement;
        let column = |array: Slot| {
            let column = table.names().column(symbols.name(array))?;
            reach::uses(array, code, symbols).next().map(|_| column)
        };
        let mut paired = Vec::new();
        for (site, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
            match inst {
                Inst::Eval(Place::Element(array)) => paired.push(array),
                Inst::Call(call) => {
                    let arguments = reach::code_at(site, code, symbols).arguments_of(call).iter();
                    let arrays = Vec::from_iter(
                        arguments
                            .filter(|argument| argument.type_ == Type::Array)
                            .filter_map(|argument| argument.name),
                    );
                    if let Some(Callee::Builtin(_, Implementation::InPlace(_))) =
                        symbols.callee(call.name)
                    {
                        let was_unsorted = self.sorted.is_empty();
                        self.sorted.extend(arrays.into_iter().filter_map(column));
                        if was_unsorted && !self.sorted.is_empty() {
                            self.sort_warning = Some(lone_sort(statement, site));
                        }
                    } else if arrays.len() > 1 {
                        paired.extend(arrays);
                    }
                }
                _ => {}
            }
        }
        self.sort_warning.take_if(|_| {
            paired.into_iter().filter_map(column).any(|column| !self.sorted.contains(&column))
        })
    }
}

/// A store to a variable as `NAME = EXPR`, which a step needs.
fn as_assignment(name: &str, store: &str) -> String {
    let Some((target, value)) = store.split_once('=') else {
        return format!("{name} = {name} - 1");
    };
    match target.strip_prefix(name).unwrap_or_default().trim() {
        "" => store.to_owned(),
        operator => format!("{name} = {name} {operator} ({})", value.trim()),
    }
}

fn lone_sort(statement: PendingStatement, site: Site) -> Error {
    let message = "this sorts one column, and the others keep their order".to_owned();
    statement.warning(site, message, "its elements leave their rows").help(
        "sort a copy, as in `s[] = a[]; sort(s[])`, \
         or the columns together, as in `sort(a[], b[])`",
    )
}

/// Warns about a name that is spelt exactly as a column's title, but stands for a constant or for
/// another column.
fn other_column(
    statement: PendingStatement,
    site: Site,
    slot: Slot,
    is_column: bool,
    table: AnyTable,
) -> Option<Error> {
    let Machine { symbols, memory, .. } = statement.machine;
    let names = table.names();
    let name = symbols.name(slot);
    let is_constant =
        !is_column && memory.get(slot).and_then(|value| about_constant(name, value)).is_some();
    let actual = names
        .column(name)
        .filter(|&column| is_column && names.titles.get(column).is_some_and(|title| title != name));
    if !is_constant && actual.is_none() {
        return None;
    }
    let meant = names.titles.iter().position(|title| title == name)?;
    if symbols.find(&names.main[meant]).is_some() || table.is_named_by_program(meant) {
        return None;
    }
    let meaning = match actual {
        Some(column) => format!("the column headed {}", quoted(&names.titles[column])),
        None => "the constant".to_owned(),
    };
    let message = format!("{} is {meaning}, not the column headed {0}", quoted(name));
    let warning = statement.warning(site, message, "");
    Some(warning.help(format!("that column's name is {}", quoted(&names.main[meant]))))
}

/// Warns about `len` of an array that nothing sets, if its name is close to a column's. That gives
/// 0 and no error, so the typo would go unnoticed.
fn unset_array(
    statement: PendingStatement,
    site: Site,
    slot: Slot,
    table: AnyTable,
) -> Option<Error> {
    let symbols = &statement.machine.symbols;
    let consumer = reach::code_at(site, statement.code, symbols).consumer(site.address)?;
    let Consumer::Call(callee) = consumer else { return None };
    let is_measured = matches!(symbols.callee(callee)?, Callee::Builtin(_, Implementation::Len));
    if !is_measured || symbols.type_of(slot) != Type::Array || symbols.has_store(slot) {
        return None;
    }
    reach::uses(slot, statement.code, symbols).next()?;
    let name = symbols.name(slot);
    let near = table.names().nearest(name).filter(|&near| near != name)?;
    let message = format!("nothing sets {}, so its length is 0", quoted(&format!("{name}[]")));
    let warning = statement.warning(site, message, "");
    Some(warning.with_replacement(format!("did you mean the column {}?", quoted(near)), name, near))
}
