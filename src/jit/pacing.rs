//! When native code is worth having. Getting this wrong costs only time.

use std::time::{Duration, Instant};

/// A plan of up to this many ops is compiled as soon as its region is hot.
const CHEAP_OPS: usize = 100;
/// Code that exits this often within this time spends more on exits than it gains.
const EXITS: u32 = 1000;
const TOO_SOON: Duration = Duration::from_micros(200);

#[derive(Default)]
pub struct Pacing {
    ready_at: Option<Instant>,
    exits: u32,
    counted_since: Option<Instant>,
}

impl Pacing {
    /// A larger plan waits until the VM has run about as long as compiling it will take: at the
    /// usual threshold, 20 microseconds for each op. `size` is asked only once.
    pub fn is_ready(&mut self, threshold: u32, size: impl FnOnce() -> usize) -> bool {
        let wait =
            || Duration::from_nanos(u64::from(threshold) * size().saturating_sub(CHEAP_OPS) as u64);
        *self.ready_at.get_or_insert_with(|| Instant::now() + wait()) <= Instant::now()
    }

    /// Counts an exit before the region's end, and tells whether the VM should take over for a while.
    pub fn exits_too_often(&mut self) -> bool {
        self.exits = (self.exits + 1) % EXITS;
        match self.exits {
            1 => self.counted_since = Some(Instant::now()),
            0 => return self.counted_since.is_some_and(|start| start.elapsed() < TOO_SOON),
            _ => {}
        }
        false
    }
}
