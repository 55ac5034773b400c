//! Compiled programs as plain data: what the compiler hands to the machines.

pub mod compute;
mod format;
mod inst;
pub mod listing;
mod routine;
mod source;
mod symbols;
pub mod verify;

pub use format::{Conversion, Count, Field, Flags, Format, MAX_WIDTH, Piece};
pub use inst::{Address, Arith, Call, FormatId, Inst, Place, Step, TextId, Want};
pub use routine::{Code, Param, Routine, RoutineKind, Site};
pub use source::{Source, Span};
pub use symbols::{BadCall, Callee, HostFunction, Slot, Symbols};
