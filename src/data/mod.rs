//! Input: bytes to lines, numbers for `read`, and tables.
//!
//! `input/` and `table/` know nothing of the stack machine. Three files give it a table's columns:
//! as arrays in `columns.rs`, as variables in `each.rs`, and as text in `cells.rs`. `uses.rs` finds
//! which columns some code needs. `lint/` warns about that code.

pub mod cells;
pub mod columns;
pub mod each;
pub mod input;
pub mod lint;
pub mod table;
pub mod uses;
