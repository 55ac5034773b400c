//! The instructions that have no op of their own, but neither read, print nor use a variable. The
//! register VM and native code both have Rust perform them, on copies of their operands.

use crate::lang::builtin::Implementation;
use crate::lang::code::Inst;
use crate::lang::slot::Slot;
use crate::lang::value::{ArrayId, truth};
use crate::lang::vm::Execution;
use crate::lang::vm::execute::{Flow, compute};

#[derive(Clone, Copy)]
pub enum Callout {
    /// An instruction that needs only its operands.
    Compute(Inst),
    /// A call of a built-in, by its name.
    Builtin(Slot, Implementation),
    // The instructions of these names.
    NewArray,
    Append,
    CopyArray,
    FreeArrays(u32),
    /// Its second operand is the array that is assigned to.
    AssignArray,
}

impl Callout {
    /// Whether it can add, free, move or change an array.
    pub fn changes_arrays(self) -> bool {
        match self {
            Self::Compute(_) => false,
            Self::Builtin(_, body) => matches!(body, Implementation::InPlace(_)),
            _ => true,
        }
    }

    /// Replaces the `count` operands at the start of `values` with the results, for which that has
    /// room. None if it fails. The stack machine must then run the instruction, to get its error.
    #[inline(always)]
    pub fn perform(
        &self,
        execution: &mut Execution,
        values: &mut [f64],
        count: usize,
    ) -> Option<()> {
        let arrays = &mut execution.memory.arrays;
        match *self {
            Self::Compute(inst) => compute_on(inst, execution.stack, values, count)?,
            Self::Builtin(name, body) => {
                values[0] = execution.call_builtin(name, body, &values[..count]).ok()?
            }
            Self::NewArray => values[0] = arrays.push().ok()?.value(),
            Self::Append => arrays.grow(ArrayId::of(values[0]), 1).ok()?[0] = values[1],
            Self::CopyArray => {
                let original = execution.use_array(values[0]).ok()?;
                values[0] = execution.memory.arrays.push_copy(original).ok()?.value();
            }
            Self::FreeArrays(count) => arrays.pop(count as usize),
            Self::AssignArray => arrays.pop_into(ArrayId::of(values[1])),
        }
        Some(())
    }
}

/// Performs a [`Callout::Compute`], by way of a stack that is empty before and after.
#[inline(never)]
fn compute_on(inst: Inst, stack: &mut Vec<f64>, values: &mut [f64], count: usize) -> Option<()> {
    stack.extend_from_slice(&values[..count]);
    let flow = compute(inst, stack).ok().flatten();
    if let Some(flow) = &flow {
        assert_eq!(
            stack.len(),
            inst.effect().1 as usize,
            "{inst:?} does not have the effect that it claims"
        );
        // A jump has one more result, which says whether it is taken.
        if inst.target().is_some() {
            stack.push(truth(matches!(flow, Flow::Jump(_))));
        }
        values[..stack.len()].copy_from_slice(stack);
    }
    stack.clear();
    flow.map(drop)
}
