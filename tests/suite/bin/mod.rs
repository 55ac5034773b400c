//! The command, the prompt and the language server.

mod command;
mod editing;
mod history;
#[cfg(target_os = "linux")]
mod limits;
mod lsp;
mod plots;
mod prompt;
#[cfg(target_os = "linux")]
mod streams;
mod workspace;
