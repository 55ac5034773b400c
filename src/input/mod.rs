//! Bytes to lines of text, for the compiler, and to numbers, for `read`.

mod decode;
mod feed;
mod fields;
mod reader;

pub use feed::{Feed, Input, Standard};
pub use reader::{Line, SIZE_LIMIT};
