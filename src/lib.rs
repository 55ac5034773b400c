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

// The register VM and the machine offer a few things that only the native tier uses.
#![cfg_attr(not(feature = "jit"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod data;
mod diagnostic;
mod lang;
mod opt;
mod stdlib;
mod util;

pub use analysis::views::View;
pub use api::syntax;
pub use api::{Ending, Formula, Interpreter, Name, NameKind, Options, Warnings};
pub use data::input::Input;
pub use data::table::{ColumnType, DateOrder, DecimalMark, TableStyle};
pub use diagnostic::{Error, ErrorFormat, ErrorKind, Fix, Location, Setting, Step};
pub use lang::vm::Interrupter;
pub use util::output::Dialect;
