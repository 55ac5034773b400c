//! The standard streams, and the ways in which hoc waits on them.

mod blocking;
mod buffered;
mod signals;

pub use blocking::{
    Blocking, Interruptible, PausingStdin, interruptible_file, make_terminal_blocking,
    reopen_terminal,
};
pub use buffered::BufferedStdout;
