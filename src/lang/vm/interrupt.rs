//! Stopping a program from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Stops an [`Interpreter`](crate::Interpreter) from another thread or a signal handler.
///
/// ```
/// let mut hoc = hoc::Interpreter::new();
/// let interrupter = hoc.interrupter();
/// std::thread::spawn(move || interrupter.interrupt());
///
/// let error = hoc.run("while (1) {}").unwrap_err();
/// assert_eq!(error.kind(), hoc::ErrorKind::Interrupted);
/// assert_eq!(hoc.eval("1 + 1").unwrap(), 2.0);
/// ```
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicU32>);

impl Interrupter {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Stops the program that is running, or else the next one. Variables and routines are kept.
    pub fn interrupt(&self) {
        self.0.store(i32::MAX as u32, Relaxed);
    }

    /// Withdraws an interrupt that has not stopped anything yet.
    pub fn reset(&self) {
        self.0.store(0, Relaxed);
    }

    /// Whether an interrupt is waiting. A reader or function that blocks can poll this.
    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.0.load(Relaxed) != 0
    }

    /// The flag: 0, or `i32::MAX` while an interrupt is pending. That value lets generated machine
    /// code test for an interrupt and for its limit on depth in one comparison.
    pub(crate) fn flag(&self) -> &AtomicU32 {
        &self.0
    }
}
