//! A start for a block whose optimum is far from any one tree: the mean of the optima on many trees.
//!
//! Draw a spanning tree with odds that are the product of its edges' conductances. An edge is in it with
//! a chance that is its conductance times its effective resistance, so the mean of the optima on such
//! trees takes one evaluation, and is positive definite as they are. The conductances are improved by
//! the multiplicative rule for D-optimal designs, which needs no line search.

use super::advice;
use super::blocks::RoughWeights;
use crate::graph::{Pair, Weight};
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::run::Run;

// These were tuned on the pixel graphs of textures.

const ROUNDS: usize = 5;
/// A pair with less chance of being in the tree starts with no weight.
const LEAST_CHANCE: f64 = 0.03;

/// The values, the inverse, the conductances and the chances.
const BYTES_PER_VALUE: usize = 48;

/// Weights on some of the sorted `pairs` of a block, unless the run stops or rounding allows none.
pub(super) fn rough_start<C: Solvable>(
    n: usize,
    pairs: &[Candidate<C>],
    run: Run<'_>,
) -> Result<RoughWeights> {
    let mut start = RoughWeights::default();
    let _memory = run.reserve(BYTES_PER_VALUE * (n + pairs.len()), "the mean tree")?;
    let mut factor = advice::watched_factor(n, pairs, None, run)?;
    let mut laplacian = vec![0.0; n + pairs.len()];
    let mut inverse = laplacian.clone();
    let bridge_weight = |pair: &Candidate<C>| C::bridge_weight(pair.value);
    let heaviest = pairs.iter().map(bridge_weight).fold(0.0, f64::max);
    // Squaring the bridges' weights, and later the rule's factors, about halves the rounds that are needed.
    let mut conductances: Vec<f64> = pairs
        .iter()
        .map(|pair| bridge_weight(pair).powi(2) / heaviest)
        .collect();
    let mut chances = vec![0.0; pairs.len()];
    for round in 0..ROUNDS {
        write_grounded(pairs, &conductances, &mut laplacian);
        start.work += factor.cost();
        if run.should_stop() || factor.factor(&laplacian, run)?.is_none() {
            return Ok(start);
        }
        factor.selected_inverse(&mut inverse, run)?;
        for (k, pair) in pairs.iter().enumerate() {
            let resistance = 2.0 * PairCovariance::of(pair, &inverse, inverse[n + k]).spread();
            chances[k] = conductances[k] * resistance;
            let excess = resistance * bridge_weight(pair);
            conductances[k] *= if round == 0 { excess } else { excess * excess };
        }
    }
    let likely = pairs
        .iter()
        .zip(chances)
        .filter(|&(_, chance)| chance > LEAST_CHANCE);
    start.weights = likely
        .map(|(pair, chance)| pair.with(Weight(chance.min(1.0) * bridge_weight(pair))))
        .collect();
    Ok(start)
}

/// Writes the Laplacian of these conductances, with its best joined vertex grounded.
fn write_grounded<T>(pairs: &[Pair<T>], conductances: &[f64], laplacian: &mut [f64]) {
    let (diagonal, off_diagonal) = laplacian.split_at_mut(laplacian.len() - pairs.len());
    diagonal.fill(0.0);
    for ((pair, conductance), entry) in pairs.iter().zip(conductances).zip(off_diagonal) {
        *entry = -conductance;
        for v in pair.vertices() {
            diagonal[v] += conductance;
        }
    }
    if let Some(largest) = diagonal.iter_mut().max_by(|a, b| a.total_cmp(b)) {
        *largest *= 2.0;
    }
}
