//! Input: bytes to lines, numbers for `read`, and tables.
//!
//! `input/` and `table/` know nothing of the stack machine. Three files give it a table's columns:
//! as arrays in `columns.rs`, as variables in `each.rs`, and as text in `cells.rs`. `uses.rs` finds
//! which columns some code needs. `misses.rs` and `missing.rs` warn about that code.

pub mod cells;
pub mod columns;
pub mod each;
pub mod input;
pub mod misses;
pub mod missing;
pub mod table;
pub mod uses;
