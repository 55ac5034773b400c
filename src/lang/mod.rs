//! The book's hoc.

pub mod builtin;
pub mod code;
pub mod compile;
pub mod math;
pub mod slot;
pub mod value;
pub mod vm;
