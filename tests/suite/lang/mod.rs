//! The language: what compiles, and what it prints.

mod input;
mod names;
mod plan9;
mod programs;
#[cfg(all(feature = "cli", unix))]
mod released;
#[cfg(all(feature = "cli", unix))]
mod small_grammars;
mod spacing;
