//! Turns input bytes into lines of text, for the compiler, and into numbers, for `read`.

mod decode;
mod fields;
mod mistaken;
mod numbers;
mod queue;
mod ragged;
mod reader;
mod skipper;
pub mod statements;

pub use decode::decoded;
pub use fields::is_sheet_error;
pub use numbers::NumberReader;
pub use queue::{Input, InputQueue, InputRole, Preview};
pub use reader::{Line, Reader, SIZE_LIMIT, count_line_ends, excerpt, is_space};
