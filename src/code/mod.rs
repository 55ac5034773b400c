//! Compiled programs as plain data: what the compiler hands to the machines.

mod callee;
pub mod compute;
mod format;
mod inst;
pub mod listing;
pub mod reach;
mod reference;
mod routine;
mod source;
mod symbols;
mod unused;
pub mod verify;

pub use crate::builtins::Type;
pub use callee::{BadCall, Callee, HostFunction};
pub use format::{Conversion, Count, Field, Flags, Format, MAX_WIDTH, Piece};
pub use inst::{Address, Arith, Call, FormatId, Inst, Place, Step, TextId, Want};
pub use reference::{ArrayId, Reference};
pub use routine::{Argument, Code, Param, Routine, RoutineKind, Site};
pub use source::{Source, Span};
pub use symbols::{Slot, Symbols};
