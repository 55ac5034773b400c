//! Compiles a program without running it, to find which columns of a table it needs, and whether
//! its steps can run on a stream, one batch of rows at a time.

use super::syntax::{Class, tokens};
use crate::analysis::effects::Effects;
use crate::analysis::reach;
use crate::data::input::{InputRole, Preview};
use crate::data::table::{FILE_NAME, Names, Need, Needs, OpenStream};
use crate::data::uses;
use crate::diagnostic::Step;
use crate::lang::builtin::Type;
use crate::lang::code::{Code, Symbols};
use crate::lang::compile::{CompileOptions, Compiled, Statement, StatementBuffer, compile};
use crate::lang::slot::Slot;
use crate::lang::vm::memory::Memory;
use rustc_hash::FxHashSet;

pub struct Survey {
    pub needs: Needs,
    symbols: Symbols,
    inputs: Vec<SurveyedInput>,
}

struct SurveyedInput {
    role: InputRole,
    effects: Effects,
    /// The routines that it defines.
    defines: FxHashSet<Slot>,
    /// The name that it adds as a column.
    adds: Option<Slot>,
}

impl SurveyedInput {
    fn is_for_rows(&self) -> bool {
        self.role != InputRole::Program
    }
}

impl Survey {
    pub fn new(program: &[Preview], symbols: &Symbols) -> Self {
        let needs = Needs {
            names: FxHashSet::default(),
            has_row_code: program.iter().any(|input| input.role != InputRole::Program),
            writes: program
                .last()
                .is_some_and(|last| matches!(last.role, InputRole::Step(step) if step != Step::By)),
        };
        let mut survey = Self { needs, symbols: symbols.clone(), inputs: Vec::new() };
        for input in program {
            survey.see_names(&input.text);
            survey.see_code(input);
        }
        survey
    }

    /// Treats every name as a possible column, even one in a statement that does not compile.
    fn see_names(&mut self, text: &str) {
        let tokens = tokens(text);
        for (index, (bytes, class)) in tokens.iter().enumerate() {
            let is_called =
                tokens.get(index + 1).is_some_and(|(next, _)| &text[next.clone()] == "(");
            // A word such as `local` may also be a name.
            if matches!(class, Class::Name | Class::Keyword) && !is_called {
                self.needs.names.insert((text[bytes.clone()].to_owned(), Need::Values));
            }
        }
    }

    fn see_code(&mut self, &Preview { role, ref text }: &Preview) {
        let mut input = SurveyedInput {
            role,
            effects: Effects::default(),
            defines: FxHashSet::default(),
            adds: None,
        };
        let (mut buffer, mut code) = (
            StatementBuffer::of("", &Vec::from_iter(text.lines()).join("\n"), &self.symbols),
            Code::default(),
        );
        while buffer.has_statement() {
            let statement = Statement { tokens: buffer.take_statement(), buffer: &buffer };
            let result = matches!(role, InputRole::Step(_)).then_some(Slot::RESULT);
            match compile(
                &statement,
                &mut self.symbols,
                &mut code,
                CompileOptions { result, ..CompileOptions::default() },
            ) {
                Ok(Compiled::Routine(routine)) => {
                    input.defines.insert(routine.name);
                    self.symbols.define(*routine);
                }
                Ok(Compiled::Statement) => self.see_statement(&mut code, &mut input),
                _ => {}
            }
        }
        self.inputs.push(input);
    }

    fn see_statement(&mut self, code: &mut Code, input: &mut SurveyedInput) {
        let symbols = &self.symbols;
        let mut need = |slot, need| self.needs.names.insert((symbols.name(slot).to_owned(), need));
        match (input.role, uses::key_variable(code)) {
            (InputRole::Step(Step::By), Some((key, false))) => _ = need(key, Need::Texts),
            (InputRole::Step(Step::Sort), Some((key, _))) => _ = need(key, Need::Cells),
            (InputRole::Step(Step::Add), _) => input.adds = uses::take_assigned_name(code),
            _ => {}
        }
        for (site, inst) in reach::insts(code, reach::routines(code, symbols, |_| true)) {
            if let Some(slot) = inst.used_slot() {
                let consumer = reach::code_at(site, code, symbols).consumer(site.address);
                need(slot, uses::need(inst, consumer, symbols));
            }
        }
        input.effects.add(code, symbols);
    }

    /// Whether the program gives the same on a stream with these columns as on a loaded table. On a
    /// stream, the inputs for rows take turns, and any ordinary code among them runs before them all.
    pub fn can_stream(&self, names: &Names) -> bool {
        if self.inputs.iter().any(|input| self.needs_all_rows(input, names)) {
            return false;
        }
        let end =
            self.inputs.iter().rposition(SurveyedInput::is_for_rows).map_or(0, |last| last + 1);
        for (index, input) in self.inputs.iter().enumerate() {
            if !input.is_for_rows() {
                continue;
            }
            let later = &self.inputs[index + 1..end];
            if later.iter().any(|later| self.must_keep_order(input, later, names))
                || (input.effects.is_ordered && self.needs.writes)
                || self.uses_name_before_it_is_added(index, names)
            {
                return false;
            }
        }
        true
    }

    /// Whether the program prints a column whose first lines are empty. How those print depends on
    /// its type, which only a later line can show.
    pub fn prints_empty_column(&self, stream: &OpenStream) -> bool {
        let printed = self.needs.names.iter().filter(|(_, need)| *need == Need::Cells);
        printed
            .filter_map(|(name, _)| stream.names().column(name))
            .any(|column| stream.has_unknown_type(column))
    }

    /// Whether the program uses the column of files' names, which only a loaded table has.
    pub fn uses_file_column(&self, stream: &OpenStream, memory: &Memory) -> bool {
        let is_file = |&slot: &Slot| {
            self.symbols.name(slot) == FILE_NAME
                && !self.symbols.has_store(slot)
                && memory.get(slot).is_none()
        };
        stream.names().column(FILE_NAME).is_none()
            && self.inputs.iter().flat_map(|input| &input.effects.uses).any(is_file)
    }

    fn is_column(&self, slot: Slot, names: &Names) -> bool {
        let name = self.symbols.name(slot);
        let mut added = self.inputs.iter().filter_map(|input| input.adds);
        names.column(name).is_some() || added.any(|added| self.symbols.name(added) == name)
    }

    fn needs_all_rows(&self, input: &SurveyedInput, names: &Names) -> bool {
        let is_column_array =
            |&slot: &Slot| self.symbols.type_of(slot) == Type::Array && self.is_column(slot, names);
        matches!(input.role, InputRole::Step(Step::Sort | Step::By))
            || input.effects.uses.iter().any(is_column_array)
    }

    /// Whether it matters that one input has ended before the other starts.
    fn must_keep_order(&self, one: &SurveyedInput, other: &SurveyedInput, names: &Names) -> bool {
        // Code for rows gets a column's variable afresh for each row, whatever has changed it.
        let is_reset =
            |slot| one.is_for_rows() && other.is_for_rows() && self.is_column(slot, names);
        let redefines = |name| one.effects.calls.contains(name) || one.effects.uses.contains(name);
        one.effects.conflicts(&other.effects).any(|slot| !is_reset(slot))
            || other.defines.iter().any(redefines)
            || (one.effects.is_ordered && other.effects.is_ordered)
    }

    /// Until a column is added its name is an ordinary variable, which a stream would overwrite.
    fn uses_name_before_it_is_added(&self, index: usize, names: &Names) -> bool {
        let (earlier, rest) = self.inputs.split_at(index);
        rest.iter().filter_map(|later| later.adds).any(|added| {
            self.inputs[index].effects.uses.contains(&added)
                && names.column(self.symbols.name(added)).is_none()
                && earlier.iter().all(|input| input.adds != Some(added))
        })
    }
}
