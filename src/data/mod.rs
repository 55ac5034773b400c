//! Input: bytes to lines, numbers for `read`, and tables.

pub mod columns;
pub mod each;
pub mod input;
mod missing;
pub mod table;
