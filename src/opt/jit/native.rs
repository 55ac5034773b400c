//! Machine code for one region: making it, calling it safely, and freeing it.

use super::State;
use super::codegen::{Functions, INLINE_DEPTH, Shared};
use super::guesses::{Guess, Guesses};
use super::plan::{Plan, is_global_array};
use super::runtime::{Context, Fixed};
use super::workspace::{LOG_WORDS, NO_MEMORY, STACK_BYTES, Workspace};
use crate::lang::vm::array::INDEX_BIAS;
use crate::lang::vm::memory::Cell;
use crate::opt::stats::Reason;
use crate::util::alloc;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use region::Protection;
use std::ptr;

/// Address space for each op and for each function's inlined calls. Code that outgrows it is
/// refused. It is one block so that every call within it is a near one.
const CODE_BYTES_FOR_OP: usize = 512;
const CODE_BYTES_FOR_BODY: usize = 128 << 10;

/// Cranelift's working memory: three times what it was seen to take.
const COMPILER_BYTES: usize = 16 << 20;
const COMPILER_BYTES_FOR_OP: usize = 40 << 10;

pub struct Native {
    /// Taken only to be freed.
    module: Option<JITModule>,
    entry: usize,
    context: Box<Context>,
    global_arrays: Box<[Cell]>,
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

impl Native {
    pub fn compile(
        processor: OwnedTargetIsa,
        plan: &Plan,
        guesses: &mut Guesses,
        state: &State,
    ) -> Result<Self, Reason> {
        may_execute().then_some(()).ok_or("the system refuses executable memory")?;
        let size = plan
            .bodies
            .iter()
            .map(|body| CODE_BYTES_FOR_BODY + CODE_BYTES_FOR_OP * body.len())
            .sum();
        let mut builder = JITBuilder::with_isa(processor, default_libcall_names());
        builder.memory_provider(Box::new(
            ArenaMemoryProvider::new_with_size(size).map_err(|_| NO_MEMORY)?,
        ));
        alloc::is_free(COMPILER_BYTES + COMPILER_BYTES_FOR_OP * plan.size())
            .then_some(())
            .ok_or(NO_MEMORY)?;
        let fixed = Fixed::ALL.map(|word| match word {
            Fixed::Cells => state.memory.cells.as_ptr().addr(),
            Fixed::Interrupt => state.interrupter.flag().as_ptr().expose_provenance(),
            Fixed::Arrays => state.memory.arrays.address(),
            Fixed::Bias => INDEX_BIAS.to_bits() as usize,
        });
        let mut native = Self {
            module: Some(JITModule::new(builder)),
            entry: 0,
            context: Box::new(Context::new(fixed)),
            global_arrays: plan.global_arrays.as_slice().into(),
            makes_calls: plan.bodies.len() > 1,
            frame_bytes: 0,
            frame_words: 0,
        };

        native.define(plan, guesses).ok_or("Cranelift refused it")?;
        Ok(native)
    }

    fn define(&mut self, plan: &Plan, guesses: &mut Guesses) -> Option<()> {
        let module = self.module.as_mut()?;
        let (mut context, mut functions) = (module.make_context(), Functions::default());
        let entry = functions.id(0, plan, module)?;
        let scratch = FunctionBuilderContext::new();
        let mut shared =
            Shared { plan, context: &self.context, guesses, functions, module, scratch };
        while let Some((body, id)) = shared.functions.next_undefined() {
            let words = shared.lower(body, &mut context.func)?;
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

    /// Whether the cells and arrays are still where this code expects them.
    pub fn fits(&self, State { memory, .. }: &State) -> bool {
        self.context.fixed[Fixed::Cells as usize] == memory.cells.as_ptr().addr()
            && self.context.fixed[Fixed::Arrays as usize] == memory.arrays.address()
            && self.global_arrays.iter().all(|&array| is_global_array(array, memory))
    }

    /// Runs the region to its next exit and gives the log of that, unless it cannot even start.
    pub fn run<'log>(
        &mut self,
        state: &mut State,
        workspace: &'log mut Workspace,
    ) -> Option<&'log [u64]> {
        let Workspace { stack, log, .. } = workspace;
        let budget = if self.makes_calls { self.call_budget(state)? } else { 1 };
        if state.interrupter.is_pending() {
            return None;
        }
        let memory = &mut *state.memory;
        self.context.spare_elements.set(memory.arrays.spare);
        let log_start = log.as_mut_ptr().expose_provenance();
        self.context.log.set(log_start);
        self.context.random.set(ptr::from_mut(&mut memory.random).expose_provenance());
        assert_eq!(
            memory.cells.as_mut_ptr().expose_provenance(),
            self.context.fixed[Fixed::Cells as usize]
        );

        assert_eq!(memory.arrays.expose(), self.context.fixed[Fixed::Arrays as usize]);

        let entry = ptr::with_exposed_provenance::<u8>(self.entry);
        // SAFETY: `entry` is finalised code with this signature, alive as long as `self.module`.
        // It touches only cells within the window, the arrays that references name (their lengths,
        // and elements below `room`), the generator and the log, all of which are borrowed exclusively here, and `self`'s own shared words. The
        // budget keeps its calls within the stack and their exit within the log.
        corosensei::on_stack(stack, || unsafe {
            std::mem::transmute::<*const u8, extern "C" fn(i32)>(entry)(budget);
        });

        memory.arrays.spare = self.context.spare_elements.get();
        Some(&log[..(self.context.log.get() - log_start) / size_of::<u64>()])
    }

    /// The guess that made the last run exit, if one did.
    pub fn wrong_guess(&self) -> Option<Guess> {
        Some(self.context.wrong_guess.take()).filter(|&word| word != 0).map(Guess)
    }

    /// Whether a counted loop has made several passes since this was last asked.
    pub fn has_run_stretch(&self) -> bool {
        self.context.has_run_stretch.take() != 0
    }

    /// How deep native calls may nest. A function with any budget left can run its inlined calls
    /// and make one more without passing the depth limit, the stack's end or the log's.
    fn call_budget(&self, state: &State) -> Option<i32> {
        let depth = (state.max_depth - state.frames.len()).checked_sub(INLINE_DEPTH)?;
        let functions =
            (STACK_BYTES / self.frame_bytes).min(LOG_WORDS / self.frame_words).checked_sub(1)?;
        i32::try_from(depth.min(functions)).ok().filter(|&budget| budget > 0)
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: only `run` enters this code, and it has returned.
            unsafe { module.free_memory() }
        }
    }
}
