//! Turns input bytes into lines of text, for the compiler, and into numbers, for `read`.

mod decode;
mod errors;
mod fields;
pub mod lines;
mod lookahead;
mod numbers;
mod queue;
mod ragged;
mod reader;
mod skipper;
mod source;
pub mod statements;

pub use decode::decoded;
pub use fields::is_sheet_error;
pub use numbers::NumberReader;
pub use queue::InputQueue;
pub use reader::{Line, Reader, SIZE_LIMIT, is_space};
pub use source::{Input, InputRole, Preview};
