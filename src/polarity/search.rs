//! The signs of a component that is not balanced.
//!
//! The cuts of `topology` do not serve: their relaxation and their starts assume weights of one sign.

use rand::SeedableRng;

use super::correlations::{Signed, WHAT};
use super::signing::Signing;
use crate::graph::{Adjacency, Pair};
use crate::input::Options;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Trying all the signs of this many vertices takes no longer than the search.
const MAX_VERTICES_TO_ENUMERATE: usize = 16;
/// The annealings at an effort of 1, and the sweeps of each.
const ANNEALINGS: f64 = 16.0;
const SWEEPS: usize = 64;
/// Two signings, a strength, a place in the neighbour lists and in a region.
const BYTES_PER_VERTEX: usize = 64;

/// Signs that keep no less positive correlation than `tree_signs` do, nor than no flips.
pub(super) fn improve(
    pairs: &[Pair<Signed>],
    tree_signs: Vec<i8>,
    options: &Options,
    run: Run<'_>,
) -> Result<Vec<i8>> {
    run.fail_if_stopped(WHAT)?;
    let n = tree_signs.len();
    let bytes = n * BYTES_PER_VERTEX + 2 * pairs.len() * size_of::<(u32, f64)>();
    let _memory = run.reserve(bytes, WHAT)?;
    let correlations = Adjacency::new(n, pairs, |_, pair| pair.value.0);
    let strength = |v: usize| correlations.of(v).iter().map(|(_, r)| r.abs()).sum();
    let strengths: Vec<f64> = (0..n).map(strength).collect();

    // No flips come first, so that they win a tie.
    let mut best = Signing::new(&correlations, &strengths, vec![1; n]);
    if n <= MAX_VERTICES_TO_ENUMERATE {
        best.adopt_gains(&tree_signs);
        return Ok(best.best_by_enumeration());
    }
    best.descend(run)?;
    let mut from_tree = Signing::new(&correlations, &strengths, tree_signs);
    from_tree.descend(run)?;
    best.adopt_gains(&from_tree.signs);

    let mut rng = Rng::seed_from_u64(options.seed);
    for _ in 0..(ANNEALINGS * options.effort).ceil() as usize {
        let mut trial = best.clone();
        trial.anneal(SWEEPS, &mut rng, run)?;
        best.adopt_gains(&trial.signs);
    }
    best.descend(run)?;
    Ok(best.signs)
}
