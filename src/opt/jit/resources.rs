//! What all native code shares: a description of the processor, a stack, and the log for exits.
//!
//! Native code has a stack of its own because the thread's cannot be trusted: its size may be
//! misreported, and under a limit on address space it may fail to grow. This one is mapped in full
//! at the start, above a guard page.

use crate::opt::stats::BailoutReason;
use crate::util::alloc;
use corosensei::stack::DefaultStack;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

/// The size of that stack. A deeper recursion exits, and goes on in the VM's frames on the heap.
pub const STACK_BYTES: usize = 4 << 20;
/// Extra stack for the C library and for signal handlers.
const SPARE_STACK: usize = 128 << 10;
pub const LOG_WORDS: usize = 1 << 19;

pub const NO_MEMORY: BailoutReason = "there is not enough memory";

pub struct Resources {
    pub processor: OwnedTargetIsa,
    /// The stack for native code, and for Cranelift while it compiles.
    pub stack: DefaultStack,
    pub log: Vec<u64>,
}

impl Resources {
    pub fn new() -> Result<Self, BailoutReason> {
        let mut stack = DefaultStack::new(STACK_BYTES + SPARE_STACK).map_err(|_| NO_MEMORY)?;
        alloc::probe(LOG_WORDS * size_of::<u64>()).map_err(|_| NO_MEMORY)?;
        let processor = corosensei::on_stack(&mut stack, this_processor);
        let processor = processor.ok_or("this processor is not supported")?;
        Ok(Self { processor, stack, log: vec![0; LOG_WORDS] })
    }
}

fn this_processor() -> Option<OwnedTargetIsa> {
    let mut flags = settings::builder();
    flags.set("opt_level", "speed").ok()?;
    flags.set("unwind_info", "false").ok()?;
    // A frame larger than a page touches each page in turn, and so cannot step over the guard.
    flags.set("enable_probestack", "true").ok()?;
    flags.set("probestack_strategy", "inline").ok()?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
    let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
    (isa.pointer_bits() == 64 && isa.has_round()).then_some(isa)
}
