//! The checks on how code uses a table's columns.

mod column_uses;
mod counting;
mod missing_cells;
mod wrong_column;

pub use column_uses::ColumnUses;
pub use counting::{printed_count, refuse_adding_to_columns};
pub use missing_cells::MissingCells;
pub use wrong_column::{ColumnLinter, PendingStatement};
