//! The standard streams, and the ways in which hoc waits on them.

mod signals;
mod spool;
mod waiting;

pub use spool::Spool;
pub use waiting::{
    Blocking, Interruptible, interruptible_file, make_terminal_blocking, reopen_terminal,
};
