//! Removes the block parameters that always receive one value (in the textbooks, trivial phi nodes).
//!
//! Cranelift gives a loop's block a parameter for a variable that only an outer loop changes. What
//! is computed from that variable would then never be moved out of the inner loop.

use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value};

pub fn remove_trivial(function: &mut Function) {
    let flow = ControlFlowGraph::with_function(function);
    let blocks = Vec::from_iter(function.layout.blocks());
    // Removing one parameter can leave another with a single value.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &blocks {
            let jumps = Vec::from_iter(flow.pred_iter(block).map(|predecessor| predecessor.inst));
            for index in (0..function.dfg.num_block_params(block)).rev() {
                if let Some(value) = only_value(function, &jumps, block, index) {
                    replace(function, &jumps, block, index, value);
                    changed = true;
                }
            }
        }
    }
}

/// The one value, other than itself, that the jumps to a block pass for one of its parameters.
fn only_value(function: &Function, jumps: &[Inst], block: Block, index: usize) -> Option<Value> {
    let graph = &function.dfg;
    let mut only = None;
    for &jump in jumps {
        let targets =
            graph.insts[jump].branch_destination(&graph.jump_tables, &graph.exception_tables);
        for target in targets.iter().filter(|target| target.block(&graph.value_lists) == block) {
            let value = target.args(&graph.value_lists).nth(index)?.as_value()?;
            let value = graph.resolve_aliases(value);
            if value != graph.block_params(block)[index] && *only.get_or_insert(value) != value {
                return None;
            }
        }
    }
    only
}

fn replace(function: &mut Function, jumps: &[Inst], block: Block, index: usize, value: Value) {
    let graph = &mut function.dfg;
    for &jump in jumps {
        let targets = graph.insts[jump]
            .branch_destination_mut(&mut graph.jump_tables, &mut graph.exception_tables);
        for target in targets {
            if target.block(&graph.value_lists) == block {
                target.remove(index, &mut graph.value_lists);
            }
        }
    }
    let param = graph.block_params(block)[index];
    graph.remove_block_param(param);
    graph.change_to_alias(param, value);
}
