//! Looks at programs without running them: warnings, messages and help for errors, and views of the
//! compiler's work.

pub mod advice;
pub mod changed_arrays;
pub mod dates;
pub mod effects;
pub mod explain;
pub mod lint;
pub mod parse;
pub mod reach;
pub mod recovery;
mod values;
pub mod views;
