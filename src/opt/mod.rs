//! The faster engines.

#[cfg(feature = "jit")]
pub mod jit;
pub mod lower;
pub mod register_vm;
pub mod stats;
