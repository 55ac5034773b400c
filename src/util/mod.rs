//! Small helpers that know nothing of the language.

pub mod alloc;
pub mod numeral;
pub mod output;
pub mod source;
pub mod text;
