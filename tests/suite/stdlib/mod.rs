//! The built-ins.

mod builtins;
mod calculus;
mod fits;
