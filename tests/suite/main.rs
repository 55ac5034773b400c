//! Every test, in one binary so that it links once.

mod array_loops;
mod budgets;
mod builtins;
mod c_library;
mod calculus;
mod calls;
mod engines;
mod fits;
mod generator;
mod input;
mod integer_loops;
mod invariants;
mod json_views;
mod layers;
mod library;
mod local_arrays;
mod mistakes;
mod names;
mod plan9;
mod programs;
mod read_back;
mod robustness;
mod slips;
mod spacing;
mod stats;
mod steps;
mod support;
mod tables;
mod warnings;

#[cfg(all(feature = "cli", unix))]
mod command;
#[cfg(all(feature = "cli", unix))]
mod docs;
#[cfg(all(feature = "cli", unix))]
mod doubts;
#[cfg(all(feature = "cli", unix))]
mod editing;
#[cfg(all(feature = "cli", unix))]
mod history;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod limits;
#[cfg(all(feature = "cli", unix))]
mod lsp;
#[cfg(all(feature = "cli", unix))]
mod plots;
#[cfg(all(feature = "cli", unix))]
mod prompt;
#[cfg(all(feature = "cli", unix))]
mod released;
#[cfg(all(feature = "cli", unix))]
mod shell;
#[cfg(all(feature = "cli", unix))]
mod small_grammars;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod streams;
#[cfg(all(feature = "cli", unix))]
mod table_files;
#[cfg(all(feature = "cli", unix))]
mod terminal;
#[cfg(all(feature = "cli", unix))]
mod workspace;
