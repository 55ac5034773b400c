//! The line editor.

pub mod helper;
pub mod history;
