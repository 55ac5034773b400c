//! Output to a file or pipe: gathered for speed, yet never kept long and never lost to a signal.
//!
//! From a write until the next flush, a timer thread writes out what has gathered, and the main
//! thread holds back the signals that end hoc. Another thread lets them through after writing out.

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

pub enum BufferedStdout {
    /// A first line is written at once, so that a one-liner starts no threads.
    Unused,
    Used,
    Buffering(Buffer),
    /// There can be no threads, so each item is written at once.
    Direct,
}

pub struct Buffer {
    /// A ring, because taking a lock for each item would slow printing by half.
    ring: Producer<u8>,
    shared: Arc<Shared>,
    signals: Signals,
    timer: Thread,
}

struct Shared {
    drain: Mutex<Drain>,
    is_flushed: AtomicBool,
    /// The last tick wrote nothing, because there was nothing or because writing has failed. The
    /// next item then looks for a failure, and a line is written at once.
    is_idle: AtomicBool,
}

struct Drain {
    ring: Consumer<u8>,
    /// Nothing more is written until the program has heard of this.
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

    fn write_out(&self) -> MutexGuard<'_, Drain> {
        let mut drain = self.lock();
        if drain.failure.is_none() {
            // In one piece, so that a short output is not mixed with another process's.
            let mut bytes = vec![0; drain.ring.slots()];
            let (gathered, _) = drain.ring.pop_partial_slice(&mut bytes);
            drain.failure = Blocking(io::stdout()).write_all(gathered).err();
        }
        drain
    }

    fn tick(&self) {
        loop {
            while self.is_flushed.load(Relaxed) {
                thread::park();
            }
            thread::sleep(TICK);
            let is_idle = self.lock().ring.is_empty();
            self.is_idle.store(self.write_out().failure.is_some() || is_idle, Relaxed);
        }
    }
}

impl Buffer {
    fn start() -> Option<Self> {
        let (ring, consumer) = RingBuffer::new(BLOCK_SIZE);
        let drain = Mutex::new(Drain { ring: consumer, failure: None });
        let shared = Arc::new(Shared { drain, is_flushed: true.into(), is_idle: true.into() });
        let (signals, ticking, watching) = (Signals::fatal(), shared.clone(), shared.clone());
        signals.hold();
        let timer = thread::Builder::new().spawn(move || ticking.tick());
        let watcher = thread::Builder::new().spawn(move || {
            signals.watch(GRACE, move |deliver| {
                // Keeping the lock stops any further output.
                let _outlet = watching.write_out();
                deliver();
            })
        });
        signals.release();
        Some(Self { ring, shared, signals, timer: watcher.and(timer).ok()?.thread().clone() })
    }

    fn add(&mut self, item: &[u8]) -> io::Result<()> {
        if self.shared.is_flushed.load(Relaxed) {
            self.signals.hold();
            self.shared.is_flushed.store(false, Relaxed);
            self.timer.unpark();
        }
        // Only whole items go in, so that a signal never cuts a number short.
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

    /// Afterwards a signal ends hoc at once. Otherwise Ctrl-C could end the process that feeds hoc
    /// first, and hoc would print a total of half the data.
    fn flush(&mut self) -> io::Result<()> {
        let written = self.shared.write_out().take_failure();
        self.shared.is_flushed.store(true, Relaxed);
        self.signals.release();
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
                let buffer = limits::allow_threads().then(Buffer::start).flatten();
                *self = buffer.map_or(BufferedStdout::Direct, BufferedStdout::Buffering);
                return self.write_all(item);
            }
        }
        Blocking(io::stdout()).write_all(item)
    }
}
