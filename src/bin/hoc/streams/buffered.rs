//! Output to a file or pipe. It is buffered for speed, yet never kept for long and never lost to a
//! signal.
//!
//! Between a write and the next flush, a timer thread writes out the buffer now and then, and the
//! main thread blocks the signals that end hoc. A third thread waits for those, writes out the
//! buffer, and then lets the signal through.

use super::Blocking;
use super::signals::Signals;
use crate::limits;
use rtrb::{Consumer, Producer, RingBuffer};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, Thread};
use std::time::Duration;

const BLOCK_SIZE: usize = 32 << 10;
const TICK: Duration = Duration::from_millis(20);
/// How long a signal waits for a reader that has stopped reading.
const GRACE: Duration = Duration::from_secs(2);

/// Standard output. An *item* is what one write gives it, such as a number or a string.
pub enum BufferedStdout {
    /// Nothing has been written. A first line goes out at once, so that a one-liner starts no
    /// threads.
    Unused,
    /// Only one line has been written.
    Used,
    Buffering(Buffer),
    /// There can be no threads, so each item is written at once.
    Direct,
}

pub struct Buffer {
    /// A lock-free ring buffer, because taking a lock for each item would halve the speed of
    /// printing.
    ring: Producer<u8>,
    shared: Arc<Shared>,
    signals: Signals,
    timer: Thread,
}

struct Shared {
    drain: Mutex<Drain>,
    is_flushed: AtomicBool,
    /// Set if the timer last wrote nothing, because there was nothing or because writing has
    /// failed. The next item then checks for a failure, and a line is written at once.
    is_idle: AtomicBool,
}

/// The reading end of the ring, for whichever thread writes it out.
struct Drain {
    ring: Consumer<u8>,
    /// A failed write. Nothing more is written until this has been reported to the program.
    failure: Option<io::Error>,
}

impl Drain {
    fn take_failure(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Drain> {
        self.drain.lock().expect("no thread panics")
    }

    /// Empties the ring to standard output. Gives the lock, which is still held.
    fn write_out(&self) -> MutexGuard<'_, Drain> {
        let mut drain = self.lock();
        if drain.failure.is_none() {
            // Write it in one piece, so that a short output is not mixed with another process's.
            let mut bytes = vec![0; drain.ring.slots()];
            let (gathered, _) = drain.ring.pop_partial_slice(&mut bytes);
            drain.failure = Blocking(io::stdout()).write_all(gathered).err();
        }
        drain
    }

    fn run_timer(&self) {
        loop {
            while self.is_flushed.load(Relaxed) {
                thread::park();
            }
            thread::sleep(TICK);
            let was_empty = self.lock().ring.is_empty();
            self.is_idle.store(self.write_out().failure.is_some() || was_empty, Relaxed);
        }
    }
}

impl Buffer {
    fn start() -> Option<Self> {
        let (ring, consumer) = RingBuffer::new(BLOCK_SIZE);
        let drain = Mutex::new(Drain { ring: consumer, failure: None });
        let shared = Arc::new(Shared { drain, is_flushed: true.into(), is_idle: true.into() });
        let (for_timer, for_watcher) = (shared.clone(), shared.clone());
        let signals = Signals::fatal();
        // The new threads inherit this thread's blocked signals, and keep them blocked.
        signals.block();
        let timer = thread::Builder::new().spawn(move || for_timer.run_timer());
        let watcher = thread::Builder::new().spawn(move || {
            signals.watch(GRACE, move |deliver| {
                // Keeping the lock stops any further output.
                let _drain = for_watcher.write_out();
                deliver();
            })
        });
        signals.unblock();
        let (Ok(timer), Ok(_)) = (timer, watcher) else { return None };
        Some(Self { ring, shared, signals, timer: timer.thread().clone() })
    }

    fn add(&mut self, item: &[u8]) -> io::Result<()> {
        if self.shared.is_flushed.load(Relaxed) {
            self.signals.block();
            self.shared.is_flushed.store(false, Relaxed);
            self.timer.unpark();
        }
        // Only complete items go in, so that a signal never cuts a number short.
        if self.ring.push_entire_slice(item).is_err() {
            self.shared.write_out().take_failure()?;
            if self.ring.push_entire_slice(item).is_err() {
                return Blocking(io::stdout()).write_all(item);
            }
        }
        if item.ends_with(b"\n") && self.shared.is_idle.swap(false, Relaxed) {
            return self.shared.write_out().take_failure();
        }
        self.shared.lock().take_failure()
    }

    /// Writes out the buffer, and unblocks the signals. If they stayed blocked, Ctrl-C could end
    /// the process that feeds hoc first, and hoc would print a total of half the data.
    fn flush(&mut self) -> io::Result<()> {
        let written = self.shared.write_out().take_failure();
        self.shared.is_flushed.store(true, Relaxed);
        self.signals.unblock();
        written
    }
}

impl Write for BufferedStdout {
    fn write(&mut self, item: &[u8]) -> io::Result<usize> {
        self.write_all(item).map(|()| item.len())
    }

    fn write_all(&mut self, item: &[u8]) -> io::Result<()> {
        if let BufferedStdout::Buffering(Buffer { ring, shared, .. }) = self
            && !shared.is_flushed.load(Relaxed)
            && !shared.is_idle.load(Relaxed)
            && match item {
                &[byte] => ring.push(byte).is_ok(),
                _ => ring.push_entire_slice(item).is_ok(),
            }
        {
            return Ok(());
        }
        self.write_slowly(item)
    }

    fn flush(&mut self) -> io::Result<()> {
        if let BufferedStdout::Buffering(buffer) = self { buffer.flush() } else { Ok(()) }
    }
}

impl BufferedStdout {
    #[cold]
    #[inline(never)]
    fn write_slowly(&mut self, item: &[u8]) -> io::Result<()> {
        match self {
            BufferedStdout::Buffering(buffer) => return buffer.add(item),
            BufferedStdout::Direct => {}
            BufferedStdout::Unused if item.ends_with(b"\n") => *self = BufferedStdout::Used,
            BufferedStdout::Unused | BufferedStdout::Used => {
                let buffer = if limits::can_afford_threads() { Buffer::start() } else { None };
                *self = buffer.map_or(BufferedStdout::Direct, BufferedStdout::Buffering);
                return self.write_all(item);
            }
        }
        Blocking(io::stdout()).write_all(item)
    }
}
