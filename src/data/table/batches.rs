//! Scans a file's blocks in order, on several threads if it is large and the caller allows them.
//!
//! Each block is scanned as if it began with a row. That is wrong only if the block before it ended
//! inside a quoted cell, or in a line that needs the next. The two are then joined and scanned again.

use super::errors;
use super::lines::NoRecord;
use super::scan::{Batch, ScanPlan, Stop};
use super::source::{Block, BlockReader, BlockSpan};
use crate::data::input::SIZE_LIMIT;
use crate::diagnostic::Error;
use crate::lang::builtin::InterruptCheck;
use crate::util::alloc;
use crate::util::output::Output;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

/// Threads are started once this many blocks have been scanned without them.
const BLOCKS_BEFORE_THREADS: usize = 4;
/// How many blocks are read ahead for each thread, so that none runs out of work.
const BLOCKS_AHEAD: usize = 3;
/// A record of more bytes than this is not scanned again for each block that arrives.
const LONG_RECORD: usize = 64 << 10;

/// Where the blocks come from.
pub enum BlockSource {
    Reader(BlockReader),
    /// The blocks of an earlier scan. Each already starts with what the one before it left over.
    Kept(std::vec::IntoIter<Arc<Block>>),
}

/// A block for a thread to scan, and where to send the result.
type Request = (Arc<Block>, Sender<Batch>);
type Queue = Arc<Mutex<Receiver<Request>>>;

pub struct Batches {
    pub plan: Arc<ScanPlan>,
    source: BlockSource,
    max_threads: usize,
    blocks_read: usize,
    /// The two ends of the threads' queue of work. They end when the first is dropped.
    requests: Option<(Sender<Request>, Queue)>,
    /// The results that the threads are working on, in the order of their blocks.
    pending: VecDeque<Receiver<Batch>>,
    /// The start of a record that the last block cut short.
    leftover: Option<BlockSpan>,
    /// The error at which the last batch stopped.
    error: Option<Error>,
    next_line: usize,
}

impl Batches {
    pub fn new(plan: ScanPlan, source: BlockSource, first_line: usize, max_threads: usize) -> Self {
        Self {
            plan: Arc::new(plan),
            source,
            max_threads,
            blocks_read: 0,
            requests: None,
            pending: VecDeque::new(),
            leftover: None,
            error: None,
            next_line: first_line,
        }
    }

    /// The next batch, or None at the end. The rows before a bad one come first, and then its error.
    pub fn next(
        &mut self,
        output: &mut Output,
        poll: InterruptCheck,
    ) -> Result<Option<Batch>, Error> {
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let scanned = match self.leftover.take() {
            Some(leftover) => Some(self.complete(&leftover, output)?),
            None => self.next_scanned(output)?,
        };
        // An interrupted wait looks like the end of the text, which may be cut short.
        if poll() {
            return Err(Error::interrupted());
        }
        let Some(mut batch) = scanned else { return Ok(None) };
        let first_line = *batch.block.first_line.get_or_init(|| self.next_line);
        self.next_line = first_line + batch.line_count;
        for lines in &mut batch.skipped {
            lines.first_line += first_line;
        }
        match batch.stop.take() {
            None => {}
            Some((Stop::NoRecord(NoRecord::NeedsMore), _))
                if matches!(self.source, BlockSource::Kept(_)) => {}
            Some((Stop::NoRecord(NoRecord::NeedsMore), line))
                if line.block.text.len() - line.bytes.start <= SIZE_LIMIT =>
            {
                self.leftover = Some(line)
            }
            Some((stop, line)) => {
                self.error = Some(errors::bad_row(&stop, &line, &self.plan.format))
            }
        }
        Ok(Some(batch))
    }

    /// Appends blocks to a record that was cut short, until it is complete, and scans the result.
    fn complete(&mut self, leftover: &BlockSpan, output: &mut Output) -> Result<Batch, Error> {
        let file = &leftover.block.file;
        let offset = leftover.block.offset + leftover.bytes.start;
        let mut text = leftover.block.text[leftover.bytes.start..].to_vec();
        let mut is_last = false;
        loop {
            // Growing by a quarter at least keeps the time for a very long record linear.
            let wanted = text.len() + if text.len() > LONG_RECORD { text.len() / 4 } else { 1 };
            while text.len() < wanted && !is_last {
                let next = self.next_scanned(output)?.map(|batch| batch.block);
                let more = next.as_ref().map_or(&[][..], |block| &block.text);
                alloc::reserve(&mut text, more.len()).map_err(|_| errors::no_memory())?;
                text.extend(more);
                is_last = next.is_none_or(|block| block.is_last);
            }
            alloc::probe(text.len()).map_err(|_| errors::no_memory())?;
            let batch = self.plan.scan(Arc::new(Block {
                file: file.clone(),
                text: text.clone(),
                offset,
                first_line: OnceLock::new(),
                is_last,
            }));
            let needs_more = matches!(batch.stop, Some((Stop::NoRecord(NoRecord::NeedsMore), _)));
            if !needs_more || batch.line_count > 0 || text.len() > SIZE_LIMIT {
                return Ok(batch);
            }
        }
    }

    /// Takes the blocks away, for another scan. None of them may have been read.
    pub fn take_source(&mut self) -> BlockSource {
        std::mem::replace(&mut self.source, BlockSource::Kept(Vec::new().into_iter()))
    }

    /// Whether the last batch took all of its block.
    pub fn is_between_rows(&self) -> bool {
        self.leftover.is_none() && self.error.is_none()
    }

    fn next_scanned(&mut self, output: &mut Output) -> Result<Option<Batch>, Error> {
        while self.pending.is_empty()
            || (self.pending.len() < BLOCKS_AHEAD * self.max_threads && self.may_read_ahead())
        {
            let block = match &mut self.source {
                BlockSource::Reader(reader) => reader.next(output)?.map(Arc::new),
                BlockSource::Kept(blocks) => blocks.next(),
            };
            let Some(block) = block else { break };
            self.blocks_read += 1;
            if self.requests.is_none()
                && self.blocks_read > BLOCKS_BEFORE_THREADS
                && self.may_read_ahead()
            {
                self.start_threads();
            }
            let Some((requests, _)) = &self.requests else {
                return Ok(Some(self.plan.scan(block)));
            };
            let (sender, receiver) = channel();
            requests.send((block, sender)).expect("the threads outlive their queue");
            self.pending.push_back(receiver);
        }
        let Some(result) = self.pending.pop_front() else { return Ok(None) };
        loop {
            if let Ok(batch) = result.try_recv() {
                return Ok(Some(batch));
            }
            // This thread scans too, since waking it for each result would cost more than it saves.
            match self.waiting_request() {
                Some((block, result)) => _ = result.send(self.plan.scan(block)),
                None => return Ok(Some(result.recv().expect("a thread answers each request"))),
            }
        }
    }

    fn waiting_request(&self) -> Option<Request> {
        let (_, queue) = self.requests.as_ref()?;
        queue.try_lock().ok()?.try_recv().ok()
    }

    fn may_read_ahead(&self) -> bool {
        match &self.source {
            BlockSource::Reader(reader) => reader.may_read_ahead(),
            BlockSource::Kept(_) => true,
        }
    }

    /// Starts as many threads as are allowed and available, counting the caller's own.
    fn start_threads(&mut self) {
        if self.max_threads < 2 {
            return;
        }
        let (requests, queue) = channel::<Request>();
        let queue = Arc::new(Mutex::new(queue));
        let mut started = 1;
        while started < self.max_threads {
            let queue = queue.clone();
            let plan = self.plan.clone();
            let next_request = move || queue.lock().ok()?.recv().ok();
            let work = move || {
                while let Some((block, result)) = next_request() {
                    // After an error, nobody waits for the result.
                    let _ = result.send(plan.scan(block));
                }
            };
            if without_signals(|| thread::Builder::new().spawn(work)).is_err() {
                break;
            }
            started += 1;
        }
        self.max_threads = started;
        if started > 1 {
            self.requests = Some((requests, queue));
        }
    }
}

/// Calls `spawn` with all signals blocked, which a new thread inherits. The command blocks signals
/// in its own threads until its output is safe, and one that came to a scanning thread instead would
/// end the process at once.
fn without_signals<T>(spawn: impl FnOnce() -> T) -> T {
    cfg_select! {
        all(unix, feature = "cli") => {
            use nix::sys::signal::{SigSet, SigmaskHow};

            let old_mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK);
            let spawned = spawn();
            let _ = old_mask.and_then(|mask| mask.thread_set_mask());
            spawned
        }
        _ => spawn(),
    }
}
