//! The machine code for one region: compiling it, calling it safely, and freeing it.

use super::codegen::{Functions, INLINE_DEPTH, RegionCodegen};
use super::plan::{RegionPlan, is_global_array};
use super::resources::{LOG_WORDS, NO_MEMORY, Resources, STACK_BYTES};
use super::runtime::{FixedWord, RuntimeContext};
use super::speculation::{Speculation, Speculations};
use crate::lang::vm::Execution;
use crate::lang::vm::array::INDEX_BIAS;
use crate::lang::vm::memory::Memory;
use crate::opt::lower::Register;
use crate::opt::stats::BailoutReason;
use crate::util::alloc::{self, Task};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use region::Protection;
use std::ptr;

/// The address space that is reserved for each op, and for each function's inlined calls. It is one
/// block, so that every call within it is a near call. Code that outgrows it is not compiled.
const CODE_BYTES_PER_OP: usize = 512;
const CODE_BYTES_PER_BODY: usize = 128 << 10;

pub struct NativeCode {
    /// Always `Some`, until `drop` takes it to free the code.
    module: Option<JITModule>,
    /// The address of the region's function.
    entry: usize,
    context: Box<RuntimeContext>,
    /// See [`RegionPlan::global_arrays`].
    global_arrays: Box<[Register]>,
    makes_calls: bool,
    /// The most stack, and the most of the log, that one function takes.
    frame_bytes: usize,
    frame_words: usize,
}

/// Cranelift panics if the system refuses executable memory, so we ask first.
fn may_execute() -> bool {
    region::alloc(1, Protection::READ_WRITE).is_ok_and(|page| {
        // SAFETY: the page is ours alone, and nothing reads, writes or runs it.
        unsafe { region::protect(page.as_ptr::<u8>(), page.len(), Protection::READ_EXECUTE) }
            .is_ok()
    })
}

impl NativeCode {
    pub fn compile(
        processor: OwnedTargetIsa,
        plan: &RegionPlan,
        speculations: &mut Speculations,
        execution: &Execution,
    ) -> Result<Self, BailoutReason> {
        if !may_execute() {
            return Err("the system refuses executable memory");
        }
        let size = plan
            .bodies
            .iter()
            .map(|body| CODE_BYTES_PER_BODY + CODE_BYTES_PER_OP * body.len())
            .sum();
        let mut builder = JITBuilder::with_isa(processor, default_libcall_names());
        builder.memory_provider(Box::new(
            ArenaMemoryProvider::new_with_size(size).map_err(|_| NO_MEMORY)?,
        ));
        alloc::check(Task::Cranelift { ops: plan.size() }).map_err(|_| NO_MEMORY)?;
        let fixed = FixedWord::ALL.map(|word| match word {
            FixedWord::Registers => execution.memory.values.as_ptr().addr(),
            FixedWord::Interrupt => execution.interrupter.flag().as_ptr().expose_provenance(),
            FixedWord::Bias => INDEX_BIAS.to_bits() as usize,
        });
        let mut native = Self {
            module: Some(JITModule::new(builder)),
            entry: 0,
            context: Box::new(RuntimeContext::new(fixed)),
            global_arrays: plan.global_arrays.as_slice().into(),
            makes_calls: plan.bodies.len() > 1,
            frame_bytes: 0,
            frame_words: 0,
        };

        native.define(plan, speculations).ok_or("Cranelift refused it")?;
        Ok(native)
    }

    fn define(&mut self, plan: &RegionPlan, speculations: &mut Speculations) -> Option<()> {
        let module = self.module.as_mut()?;
        let (mut context, mut functions) = (module.make_context(), Functions::default());
        let entry = functions.id(0, plan, module)?;
        let scratch = FunctionBuilderContext::new();
        let mut shared = RegionCodegen {
            plan,
            context: &self.context,
            speculations,
            functions,
            module,
            scratch,
        };
        while let Some((body, id)) = shared.functions.next_undefined() {
            let words = shared.generate(body, &mut context.func)?;
            shared.module.define_function(id, &mut context).ok()?;
            // Above the frame lie the return address, the frame pointer and any arguments.
            let frame = context.compiled_code()?.buffer.frame_layout()?.frame_to_fp_offset as usize;
            self.frame_bytes =
                self.frame_bytes.max(frame + 32 + 8 * context.func.signature.params.len());
            self.frame_words = self.frame_words.max(words);
            shared.module.clear_context(&mut context);
        }
        shared.module.finalize_definitions().ok()?;
        self.entry = shared.module.get_finalized_function(entry).expose_provenance();
        Some(())
    }

    /// Whether the VM's registers and global arrays are still what this code expects.
    pub fn fits(&self, memory: &Memory) -> bool {
        self.context.fixed[FixedWord::Registers as usize] == memory.values.as_ptr().addr()
            && self.global_arrays.iter().all(|&array| is_global_array(array, memory))
    }

    /// Runs the region, within `depth` calls, until it exits. Gives the exit's log, or None if it cannot
    /// even start.
    pub fn run<'log>(
        &mut self,
        execution: &mut Execution,
        depth: usize,
        resources: &'log mut Resources,
    ) -> Option<&'log [u64]> {
        let Resources { stack, log, .. } = resources;
        let budget =
            if self.makes_calls { self.call_budget(execution.max_depth - depth)? } else { 1 };
        if execution.interrupter.is_pending() {
            return None;
        }
        let log_start = log.as_mut_ptr().expose_provenance();
        self.context.log.set(log_start);
        let registers = execution.memory.values.as_mut_ptr().expose_provenance();
        assert_eq!(registers, self.context.fixed[FixedWord::Registers as usize]);
        self.context.take_arrays(&mut execution.memory.arrays);
        self.context.execution.set(ptr::from_mut(execution).expose_provenance());

        let entry = ptr::with_exposed_provenance::<u8>(self.entry);
        // SAFETY: `entry` is finalised code with this signature, alive as long as `self.module`. It
        // touches only the VM's registers, the arrays that references name (their lengths, and
        // elements below `capacity`), and the log, and it passes `execution` to `runtime.rs`. All of
        // those are borrowed exclusively here. It also uses `self.context`. The budget keeps its calls
        // within the stack, and their exit within the log.
        corosensei::on_stack(stack, || unsafe {
            std::mem::transmute::<*const u8, extern "C" fn(i32)>(entry)(budget);
        });

        self.context.update_arrays(&mut execution.memory.arrays);
        Some(&log[..(self.context.log.get() - log_start) / size_of::<u64>()])
    }

    /// The speculation whose guard made the last run exit, if one did.
    pub fn failed_speculation(&self) -> Option<Speculation> {
        Some(self.context.failed_speculation.take()).filter(|&word| word != 0).map(Speculation)
    }

    /// Whether the unchecked copy of a counted loop has run since this was last asked.
    pub fn has_run_unchecked(&self) -> bool {
        self.context.has_run_unchecked.take() != 0
    }

    pub fn has_run_vectors(&self) -> bool {
        self.context.has_run_vectors.take() != 0
    }

    /// How deep native calls may nest. A function with any budget left can run its inlined calls
    /// and make one more without passing the depth limit, the stack's end or the log's.
    fn call_budget(&self, calls_left: usize) -> Option<i32> {
        let depth = calls_left.checked_sub(INLINE_DEPTH)?;
        let functions =
            (STACK_BYTES / self.frame_bytes).min(LOG_WORDS / self.frame_words).checked_sub(1)?;
        i32::try_from(depth.min(functions)).ok().filter(|&budget| budget > 0)
    }
}

impl Drop for NativeCode {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: only `run` enters this code, and it has returned.
            unsafe { module.free_memory() }
        }
    }
}
