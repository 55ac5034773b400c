//! hoc, Kernighan and Pike's programmable floating-point calculator, as a library.
//!
//! ```
//! let mut hoc = hoc::Interpreter::new();
//! hoc.set("rate", 0.25)?;
//! hoc.run("func grown(amount, years) return amount * (1 + rate)^years")?;
//! assert_eq!(hoc.eval("grown(1600, 2)")?, 2500.0);
//! # Ok::<(), hoc::Error>(())
//! ```
//!
//! An [`Interpreter`] has no global state, and never prints or exits by itself. The cargo feature
//! `cli` is only for the `hoc` command; `jit` adds native code for hot loops.

// Fused code and memory offer a few things that only the native tier uses.
#![cfg_attr(not(feature = "jit"), allow(dead_code, unused_imports))]

mod advice;
mod builtins;
mod code;
mod compile;
mod diagnostic;
mod fuse;
mod input;
mod interpreter;
#[cfg(feature = "jit")]
mod jit;
mod lint;
mod math;
mod memory;
mod numeral;
mod output;
mod room;
mod stats;
pub mod syntax;
mod table;
mod text;
mod vm;

pub use diagnostic::{Error, ErrorFormat, ErrorKind, Fix, Location};
pub use input::Input;
pub use interpreter::{Ending, Formula, Interpreter, Name, NameKind, Options, View, Warnings};
pub use memory::Interrupter;
pub use output::Dialect;
pub use table::DecimalMark;
