//! The signs of a component that is not balanced.
//!
//! The cuts of `topology` do not serve: their relaxation and their starts assume weights of one sign.

use rand::SeedableRng;

use super::correlations::Signed;
use super::multilevel::multilevel_signs;
use super::signing::{SignedGraph, Signing};
use crate::graph::Pair;
use crate::input::Options;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Trying all the signs of this many vertices takes no longer than the search.
const MAX_VERTICES_TO_ENUMERATE: usize = 16;
/// The rounds at an effort of 1. Eight times as many gain under 0.3 % on the Gset graphs and on noisy grids.
const ROUNDS: f64 = 8.0;
/// The sweeps of annealing in a round.
const SWEEPS: usize = 100;

/// Signs that keep no less positive correlation than `tree_signs` do, nor than no flips.
pub(super) fn improve(
    pairs: &[Pair<Signed>],
    tree_signs: Vec<i8>,
    options: &Options,
    run: Run<'_>,
) -> Result<Vec<i8>> {
    let n = tree_signs.len();
    let graph = SignedGraph::new(n, pairs, run)?;

    // No flips come first, so that they win a tie.
    let mut best = Signing::new(&graph, vec![1; n]);
    if n <= MAX_VERTICES_TO_ENUMERATE {
        best.adopt_gains(&tree_signs);
        return Ok(best.best_by_enumeration());
    }
    best.descend(run)?;
    let mut from_tree = Signing::new(&graph, tree_signs);
    from_tree.descend(run)?;
    best.adopt_gains(&from_tree.signs);

    let mut rng = Rng::seed_from_u64(options.seed);
    for _ in 0..(ROUNDS * options.effort).ceil() as usize {
        // Clusters mend the large regions of a sparse graph, and annealing does best on a dense one.
        best.adopt_gains(&multilevel_signs(&graph, &mut rng, run)?);
        let mut trial = best.clone();
        trial.anneal(SWEEPS, &mut rng, run)?;
        best.adopt_gains(&trial.signs);
    }
    best.descend(run)?;
    Ok(best.signs)
}
