//! Finds sums and counts that code for each row would get wrong.

use crate::analysis::reach;
use crate::data::uses::ColumnUse;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Arith, Code, Consumer, IncDec, Inst, Symbols};
use crate::util::source::{Source, Span};
use crate::util::text::{quoted, truncated};
use std::sync::Arc;

/// Adding to a column's variable is an error, since the next row would overwrite it.
pub fn refuse_adding_to_columns(
    code: &Code,
    source: &Arc<Source>,
    uses: &[ColumnUse],
    symbols: &Symbols,
) -> Result<(), Error> {
    let adds = |used: &&ColumnUse| {
        matches!(
            used.inst,
            Inst::Update(_, Arith::Add) | Inst::IncDec(_, IncDec::PreInc | IncDec::PostInc)
        )
    };
    let Some(&ColumnUse { slot, site, .. }) = uses.iter().find(adds) else { return Ok(()) };
    let (source, span) = reach::place(site, code, source, symbols);
    let name = symbols.name(slot);
    let message = format!("cannot add to {}, which is a column", quoted(name));
    Err(Error::new(ErrorKind::Compile, message)
        .label(source, span, "the next row would undo this")
        .help(format!("keep the sum under another name, such as `all_{}`", truncated(name, 60))))
}

/// A warning about `n[k]++` as a statement, which prints a number for every row.
pub fn printed_count(code: &Code, source: &Arc<Source>) -> Option<Error> {
    let (at, _) = code.iter().find(|&(at, inst)| {
        matches!(inst, Inst::IncDec(_, IncDec::PostInc))
            && code.consumer(at) == Some(Consumer::TopLevel)
    })?;
    let span = code.spans[at.index()];
    let operator = Span { start: span.end - 2, ..span };
    let warning = Error::advisory("this counts, but also prints a number for each row")
        .label(source, span, "")
        .fix("to count in silence, write `+= 1`", (source, operator), " += 1");
    Some(warning)
}
