//! Compiled programs as plain data: what the compiler hands to the machines.

mod callee;
#[allow(dead_code, reason = "no grammar uses every instruction")]
mod inst;
pub mod listing;
pub mod not_a_variable;
mod routine;
mod symbols;
pub mod verify;

pub use callee::{CallError, Callee, HostFunction};
pub use inst::{Address, Arith, Call, CallMode, FormatId, IncDec, Inst, Place, TextId, TextTest};
pub use routine::{Argument, Code, Consumer, Param, Routine, RoutineKind, Site};
pub use symbols::{SymbolKind, Symbols};
