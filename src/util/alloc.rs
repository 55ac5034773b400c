//! Checks that memory is available before it is allocated, since a failed allocation aborts the
//! process. Anything whose size the user controls asks here first, and gets an ordinary error.

/// Always left free, for small allocations and for the error that says that memory ran out.
const MARGIN: usize = 1 << 20;

/// The most entries on any of the machine's stacks, whatever the limit on the depth of calls.
const MAX_STACK_LENGTH: usize = 100_000_000;

#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory;

/// Work that makes many small allocations, and so must be estimated beforehand.
pub enum Task {
    /// Compiling a statement, while the symbol table has this many names.
    Compile { tokens: usize, bytes: usize, names: usize },
    /// Recording the parser's moves for this many tokens, and building their tree.
    RecordParse { tokens: usize },
    /// Lowering this many instructions for the register VM.
    Lower { instructions: usize },
    /// Running Cranelift on this many ops.
    Cranelift { ops: usize },
    /// Decoding a line of this length, and copying it again if an error shows it.
    DecodeLine { bytes: usize },
    /// Working out the layout of a CSV file or other table from this much of its start.
    Sniff { bytes: usize },
    /// Splitting a table's row into this many cells.
    SplitRow { cells: usize },
    /// Parsing this many of a table's cells.
    Scan { values: usize },
}

/// Checks that there is enough memory for a task. The figures come from measurements.
pub fn check(task: Task) -> Result<(), OutOfMemory> {
    probe(match task {
        Task::Compile { tokens, bytes, names } => {
            // No statement within the limit of 16 MiB has needed more than 1,280 MiB.
            (1280 << 20).min(200 * tokens + 8 * bytes) + 200 * names
        }
        Task::RecordParse { tokens: ..200 } => return Ok(()),
        Task::RecordParse { tokens } => 1500 * tokens,
        Task::Lower { instructions } => 128 * instructions,
        // This is three times what Cranelift was seen to take.
        Task::Cranelift { ops } => (16 << 20) + (40 << 10) * ops,
        Task::DecodeLine { bytes } => 8 * bytes,
        Task::Sniff { bytes } => 96 * bytes,
        Task::SplitRow { cells } => 24 * cells,
        Task::Scan { values } => 48 * values,
    })
}

/// Checks that this many bytes could be allocated now, with the margin to spare.
pub fn probe(bytes: usize) -> Result<(), OutOfMemory> {
    let mut trial = Vec::<u8>::new();
    // Without `black_box`, the optimiser assumes that an allocation which nobody uses succeeds.
    let reserved = std::hint::black_box(&mut trial).try_reserve_exact(bytes.saturating_add(MARGIN));
    reserved.map_err(|_| OutOfMemory)
}

/// Like [`probe`], for this many items. A few cannot use up the margin.
#[inline]
pub fn probe_for<T>(count: usize) -> Result<(), OutOfMemory> {
    let bytes = count.saturating_mul(size_of::<T>());
    if bytes <= MARGIN / 16 { Ok(()) } else { probe(bytes) }
}

/// Makes sure that `more` pushes onto a vector cannot fail.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if items.capacity() - items.len() >= more { Ok(()) } else { grow(items, more) }
}

/// Like [`reserve`], for a stack, whose length is limited too.
pub fn reserve_stack<T>(stack: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if stack.len() + more > MAX_STACK_LENGTH { Err(OutOfMemory) } else { reserve(stack, more) }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    let old_capacity = items.capacity();
    // Near the end of memory, doubling fails where a smaller step would not.
    for step in [items.len(), items.len() / 16] {
        if items.try_reserve_exact(step.max(more).max(4)).is_ok() {
            // A few KiB cannot use up the margin, so a small vector needs no probe.
            let is_small = items.capacity() * size_of::<T>() <= MARGIN / 256;
            if is_small || probe(0).is_ok() {
                return Ok(());
            }
        }
        items.shrink_to(old_capacity);
    }
    Err(OutOfMemory)
}
