//! The bound for all graphs on the topology of a fit.
//!
//! Proof. The optimum splits at cut vertices: it is that of the bridges, plus what each other block
//! adds to its own vertices' objective with no edge. So the blocks' bounds add in the same way.

use super::{near_optimum, rounding, single_linkage};
use crate::weights::{BlockEvidence, Fit};

pub(super) fn bound(fit: &Fit) -> f64 {
    let mut bound = fit.evidence.bridges_objective;
    for block in &fit.evidence.blocks {
        bound += block_bound(block) - block.vertex_count as f64;
    }
    bound - rounding::allowance(fit)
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
