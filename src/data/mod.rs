//! Input: bytes to lines, numbers for `read`, and tables.

pub mod columns;
pub mod input;
pub mod missing;
pub mod table;
