//! The bound for all graphs on the topology of a fit.
//!
//! Proof. The optimum splits at cut vertices: it is that of the bridges, plus what each other block
//! adds to its own vertices' objective with no edge. So the blocks' bounds add in the same way.

use super::{near_optimum, rounding, single_linkage};
use crate::model::{Class, Solvable};
use crate::weights::{BlockEvidence, Fit};

pub(super) fn bound<C: Class>(fit: &Fit) -> f64 {
    let mut bound = fit.evidence.bridges_objective;
    for block in &fit.evidence.blocks {
        bound += if C::Solved::IS_SINGULAR {
            grounded_block_bound(block)
        } else {
            block_bound(block) - block.vertex_count as f64
        };
    }
    bound - rounding::allowance::<C>(fit)
}

fn block_bound(block: &BlockEvidence) -> f64 {
    let n = block.vertex_count;
    let from_tree = single_linkage::from_log_spread(n, block.tree_log_spread);
    let from_checks = block
        .checks
        .iter()
        .map(|check| near_optimum::bound(n, check));
    from_checks.fold(from_tree, f64::max)
}

/// A grounded block has one vertex fewer, and its lone vertices add nothing. `combinatorial` has the
/// proof for its tree.
fn grounded_block_bound(block: &BlockEvidence) -> f64 {
    let rank = block.vertex_count - 1;
    let from_tree = single_linkage::from_log_spread(rank, block.tree_log_spread);
    block
        .checks
        .iter()
        .map(|check| near_optimum::grounded_bound(rank, check))
        .fold(from_tree, f64::max)
}
