//! Help for an error on the right side of a `&&` or `||`, which `and` or `or` would have skipped.

use super::Explainer;
use crate::diagnostic::{Error, ErrorKind};
use crate::lang::code::{Address, Code, Inst, verify};
use crate::lang::vm::CallStack;
use rustc_hash::FxHashMap;

impl Explainer<'_, '_, '_> {
    /// Adds that help, if the left side of such an operator in any call in progress had already
    /// settled its result.
    pub(super) fn suggest_short_circuit(&mut self, error: Error, calls: &dyn CallStack) -> Error {
        if error.kind() != ErrorKind::Runtime {
            return error;
        }
        // A deep recursion has few distinct sites, and each is analysed once.
        let mut known = FxHashMap::default();
        for level in (0..=calls.depth()).rev() {
            let site = calls.site(level);
            let code = self.execution.code_at(site);
            let pending =
                known.entry(site).or_insert_with(|| pending_operators(code, site.address));
            for &(inst, left) in pending.iter() {
                let (eager, lazy, value) = match (inst, calls.is_true(level, left, self.execution))
                {
                    (Inst::And, Some(false)) => ("&&", "and", "false"),
                    (Inst::Or, Some(true)) => ("||", "or", "true"),
                    _ => continue,
                };
                return error.help(format!("`{eager}` runs its right side even when the left is {value}; write `{lazy}` to skip it"));
            }
        }
        error
    }
}

/// Each `&&` and `||` whose right side contains an instruction, with the position on the stack of
/// its left side's value.
fn pending_operators(code: &Code, at: Address) -> Vec<(Inst, usize)> {
    let mut found = Vec::new();
    if !code.has_eager_logic() {
        return found;
    }
    let Ok(depths) = verify::depths(code) else { return found };
    // The values below this position have been on the stack since `at`.
    let mut untouched = u32::MAX;
    for (address, inst) in code.iter().skip(at.index()) {
        let Some(depth) = depths[address.index()] else { continue };
        let below = depth - inst.effect().0;
        if matches!(inst, Inst::And | Inst::Or) && below < untouched && address > at {
            found.push((inst, below as usize));
        }
        untouched = untouched.min(below);
    }
    found
}
