//! The one place where an error gets the help that depends on more than its own statement.

use super::row_help;
use crate::analysis::advice::{Adviser, ProgramSoFar};
use crate::data::input::InputQueue;
use crate::data::table::AnyTable;
use crate::diagnostic::{Cause, Error, Setting};
use crate::lang::builtin::Type;
use crate::lang::compile::token::has_tokens_of;
use crate::lang::vm::Machine;

/// Adds the most specific help there is. None if the error only follows from one already reported.
pub fn add_help(
    mut error: Error,
    machine: &Machine,
    table: Option<AnyTable>,
    inputs: Option<&InputQueue>,
    adviser: &mut Adviser,
) -> Option<Error> {
    let Machine { symbols, memory, interrupter, .. } = machine;
    if let Some(role) = inputs.filter(|inputs| !inputs.is_finished()).map(InputQueue::role) {
        error = row_help::for_role(error, role);
    }
    let is_numbered =
        |name: &str| name.strip_prefix("col").is_some_and(|number| number.parse::<u32>().is_ok());
    match table {
        _ if error.has_final_help() => {}
        Some(table) => error = table.explain_unknown(error, &|| interrupter.is_pending()),
        None if error.undefined_value().is_some_and(is_numbered) => {
            error = error.replace_help(|error| {
                error.setting("if standard input is a table", Setting::LoadTable(None))
            })
        }
        None => {}
    }
    if let Cause::UndefinedRoutine(name) = error.cause()
        && let Some((source, span)) = inputs.and_then(|inputs| inputs.later_definition(name))
    {
        error = error.label(&source, span, "it is defined only later").replace_help(|error| {
            error.help("statements run in order, so move the definition above its first use")
        });
    }

    // Advice treats a word as another language's only if this program has no use for it.
    let undefined = match error.cause() {
        Cause::UndefinedValue(name) | Cause::UndefinedRoutine(name) => symbols.find(name),
        _ => None,
    };
    let has_meaning = |slot| {
        let array = symbols.find_variant(slot, Type::Array, None);
        Some(slot) != undefined
            && (symbols.has_store(slot)
                || symbols.is_user_defined(slot)
                || memory.get(slot).is_some()
                || array.is_some_and(|array| symbols.has_store(array)))
    };
    let is_defined = &|name: &str| symbols.find(name).is_some_and(has_meaning);
    let is_before_brace = inputs.is_some_and(InputQueue::is_before_brace);
    let error = adviser.advise(error, &ProgramSoFar { is_defined, symbols, is_before_brace })?;
    // Help puts code between backquotes. A small grammar may lack what that code is written in.
    Some(error.retain_help(|help| help.split('`').skip(1).step_by(2).all(has_tokens_of)))
}
