//! Bytes to lines of text, for the compiler, and to numbers, for `read`.

mod data;
mod decode;
mod fields;
mod operands;
mod programs;
mod ragged;
mod reader;
mod skipper;
pub mod statements;
mod unopened;

pub use data::Data;
pub use decode::decoded;
pub use fields::is_sheet_error;
pub use programs::{Input, Programs};
pub use reader::{Line, Reader, SIZE_LIMIT, is_space};
