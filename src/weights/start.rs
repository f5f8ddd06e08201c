//! The first working set and the first point of a block.

use super::blocks::Block;
use super::descent::Descent;
use crate::graph::{self, Pair, UnionFind, Weight};
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;

/// Weights from another problem may be too heavy for a positive definite matrix. These shares of
/// them are tried in turn; the first few give up little of a good start.
const WARM_SHARES: [f64; 5] = [1.0, 0.997, 0.99, 0.97, 0.8];

/// A warm weight below this share of a bridge's would leave a singular Laplacian all but disconnected.
const LEAST_SHARE: f64 = 1e-9;

/// The block's tree, and its pairs that have a warm weight.
pub(super) fn first_working_set<C: Solvable>(
    block: &Block<'_, C>,
    warm: &[Pair<Weight>],
) -> Vec<Candidate<C>> {
    let mut pairs = block.tree.clone();
    if !warm.is_empty() {
        for (edge, statistic) in warm.iter().zip(graph::values_in(warm, &block.pairs)) {
            pairs.extend(statistic.map(|statistic| edge.with(statistic)));
        }
        pairs.sort_by_key(Pair::key);
        pairs.dedup_by_key(|pair| pair.key());
    }
    pairs
}

/// The warm weights that are on the block's pairs, made fit to start a singular class from. Edges of
/// the tree join them up, and one factor gives them the sum of w d that every optimum has.
pub(super) fn spanning<C: Solvable>(
    block: &Block<'_, C>,
    warm: &[Pair<Weight>],
) -> Vec<Pair<Weight>> {
    let n = block.vertices.len();
    let mut weights = Vec::with_capacity(warm.len() + n);
    let mut total_share = 0.0;
    for (edge, statistic) in warm.iter().zip(graph::values_in(warm, &block.pairs)) {
        let share = statistic.map_or(0.0, |statistic| edge.weight() / C::bridge_weight(statistic));
        if share > LEAST_SHARE {
            weights.push(*edge);
            total_share += share;
        }
    }
    let mut components = UnionFind::of(n, &weights);
    let factor = (n - components.count()) as f64 / total_share;
    for edge in &mut weights {
        edge.value.0 *= factor;
    }
    let links = block.tree.iter().filter(|edge| components.join(edge));
    weights.extend(links.map(|edge| edge.with(Weight(C::bridge_weight(edge.value)))));
    graph::sort(&mut weights);
    weights
}

/// Jumps to the warm weights if they beat the optimum on the tree, and else to that. Says whether
/// rounding let either through.
pub(super) fn jump_to_first_point<C: Solvable>(
    descent: &mut Descent<'_, C>,
    warm: &[Pair<Weight>],
    tree_weights: &[Pair<Weight>],
    tree_objective: f64,
) -> Result<bool> {
    if !warm.is_empty() {
        let shares = if C::IS_SINGULAR {
            &WARM_SHARES[..1]
        } else {
            &WARM_SHARES
        };
        for &share in shares {
            if jump_to_weights(descent, warm, share, tree_objective)? {
                return Ok(true);
            }
        }
    }
    jump_to_weights(descent, tree_weights, 1.0, f64::INFINITY)
}

/// Jumps to a share of the sorted `weights`, if the objective there is below `ceiling`.
fn jump_to_weights<C: Solvable>(
    descent: &mut Descent<'_, C>,
    weights: &[Pair<Weight>],
    share: f64,
    ceiling: f64,
) -> Result<bool> {
    descent.jump(ceiling, |coordinates, x| {
        let on_pattern = graph::values_in(&coordinates.pairs, weights);
        for (x, weight) in x[coordinates.n..].iter_mut().zip(on_pattern) {
            *x = weight.map_or(0.0, |Weight(weight)| share * weight);
        }
        coordinates.match_vertices_to_weights(x);
    })
}
