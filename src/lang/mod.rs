//! The book's hoc.

pub mod code;
pub mod compile;
pub mod math;
pub mod value;
pub mod vm;
