//! Adapts to the limits that `ulimit` sets on the stack and on memory, which would otherwise crash
//! hoc.

/// With less stack than this, parsing the command line or drawing an error may overflow it.
const LEAST_STACK: u64 = 1 << 20;
/// The memory for an interpreter's first allocations, and the margin that `util/alloc.rs` keeps
/// free.
const LEAST_MEMORY: usize = 2 << 20;

/// Calls `run`, on a larger stack if the system's is small. None if there is too little memory for
/// that.
pub fn within_limits<T>(run: impl FnOnce() -> T) -> Option<T> {
    let stack = if stack_limit() < LEAST_STACK {
        Some(corosensei::stack::DefaultStack::new(LEAST_STACK as usize).ok()?)
    } else {
        None
    };
    // If memory is limited, try an allocation. `black_box` keeps the optimiser from removing it.
    if memory_limit() < u64::MAX {
        std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(LEAST_MEMORY).ok()?;
    }
    Some(match stack {
        Some(stack) => corosensei::on_stack(stack, run),
        None => run(),
    })
}

/// Whether there is memory to spare for threads. The C library reserves 64 MiB of address space for
/// each.
pub fn can_afford_threads() -> bool {
    memory_limit() >= 1 << 30
}

/// How many threads may parse a table. One thread reads the file, and cannot feed more than eight.
pub fn thread_count() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if can_afford_threads() { cores.min(8) } else { 1 }
}

cfg_select! {
    unix => {
        use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

        fn limit(resource: Resource) -> u64 {
            let soft = getrlimit(resource).ok().map(|(soft, _)| soft);
            let finite = soft.filter(|&soft| soft != RLIM_INFINITY);
            // The type of a limit is signed on some systems.
            finite.and_then(|soft| i128::from(soft).try_into().ok()).unwrap_or(u64::MAX)
        }

        /// Like the others here, this is in bytes, and `u64::MAX` if there is no limit.
        fn stack_limit() -> u64 {
            limit(Resource::RLIMIT_STACK)
        }

        fn memory_limit() -> u64 {
            let data = limit(Resource::RLIMIT_DATA);
            cfg_select! {
                target_os = "linux" => data.min(limit(Resource::RLIMIT_AS)),
                _ => data,
            }
        }
    }
    _ => {
        fn stack_limit() -> u64 {
            u64::MAX
        }

        fn memory_limit() -> u64 {
            u64::MAX
        }
    }
}
