//! The library, as a Rust program uses it.

mod budgets;
mod calls;
mod library;
mod robustness;
