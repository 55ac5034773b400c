//! Keeps what code does with columns until all their cells have been seen, and then has the table
//! check each use. On a stream, that is only at its end.

use crate::analysis::reach;
use crate::data::table::{AnyTable, Need, Purpose, near_miss};
use crate::data::uses::{ColumnUse, Preparation};
use crate::diagnostic::Error;
use crate::lang::code::{Callee, Consumer, Inst, Symbols, TextTest};
use crate::lang::slot::Slot;
use crate::util::source::{Source, Span};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Default)]
pub struct ColumnUses {
    seen: FxHashSet<(Slot, Purpose)>,
    /// Each has a column, and the name under which it is used.
    unchecked: Vec<(usize, String, Purpose)>,
    unmatched: Vec<TextComparison>,
}

/// A test such as `city == "Oslo"`, which no cell has passed so far.
struct TextComparison {
    column: usize,
    string: String,
    source: Arc<Source>,
    span: Span,
}

impl ColumnUses {
    pub fn note(&mut self, used: &ColumnUse, Preparation { code, source, machine }: &Preparation) {
        let symbols = &machine.symbols;
        let own_code = reach::code_at(used.site, code, symbols);
        let purpose = match (used.inst, used.consumer) {
            (Inst::Assign(_) | Inst::AssignArray(_), _) => return,
            (_, Some(Consumer::TextTest(TextTest::Equals | TextTest::Differs, string, span))) => {
                self.unmatched.push(TextComparison {
                    column: used.column,
                    string: own_code.texts[string.0 as usize].clone(),
                    source: reach::place(used.site, code, source, symbols).0.clone(),
                    span,
                });
                Purpose::Cells
            }
            _ if used.need != Need::Values => Purpose::Cells,
            (_, Some(Consumer::Call(callee))) => purpose_of_argument(callee, symbols),
            _ => Purpose::Number,
        };
        self.note_purpose(used, purpose, symbols);
    }

    pub fn note_purpose(&mut self, used: &ColumnUse, purpose: Purpose, symbols: &Symbols) {
        if self.seen.insert((used.slot, purpose)) {
            self.unchecked.push((used.column, symbols.name(used.slot).to_owned(), purpose));
        }
    }

    /// Looks for the strings of the tests in a table, or in a stream's latest rows.
    pub fn see_rows(&mut self, table: AnyTable) {
        self.unmatched.retain(|test| table.lacks_text(test.column, &test.string));
    }

    /// The warnings about the uses so far. All of the table's rows must have been read.
    pub fn check(&mut self, table: AnyTable) -> Vec<Error> {
        self.see_rows(table);
        let mut warnings =
            Vec::from_iter(self.unmatched.drain(..).filter_map(|test| test.warning(table)));
        for (column, name, purpose) in self.unchecked.drain(..) {
            warnings.extend(table.doubts(column, &name, purpose));
        }
        warnings
    }
}

fn purpose_of_argument(callee: Slot, symbols: &Symbols) -> Purpose {
    let Some(Callee::Builtin(row, _)) = symbols.callee(callee) else { return Purpose::Number };
    match row.name {
        "hour" => Purpose::Hour,
        "year" | "month" | "day" | "weekday" => Purpose::DatePart,
        "isnan" => Purpose::Cells,
        _ => Purpose::Number,
    }
}

impl TextComparison {
    fn warning(&self, table: AnyTable) -> Option<Error> {
        let Self { column, string, source, span } = self;
        let Some((mut warning, calls)) = table.date_as_string(*column, string) else {
            return Some(near_miss(table, *column, string)?.label(source, *span, ""));
        };
        warning = warning.label(source, *span, "this compares text");
        let quote = Span { start: span.start + source.slice(*span).find('"')? as u32, ..*span };
        for call in calls {
            warning =
                warning.guess(format!("to compare dates, write `{call}`"), (source, quote), call);
        }
        Some(warning)
    }
}
