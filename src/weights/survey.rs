//! What a plan measures of a block's data.

use super::blocks::Block;
use crate::linalg::dense;
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;

/// The pairs whose spreads stand for those of all.
const SAMPLED_PAIRS: usize = 1000;
/// A pair nearly ties with the best pair of each end if it has at most this many times its spread.
const NEAR_TIE: f64 = 1.5;
/// Correlations with more spread than this hardly compete, so their ties count for nothing.
const STRONG_SPREAD: f64 = 0.1;

/// The share of all pairs of its vertices that the block has.
pub(super) fn pair_share<C: Solvable>(block: &Block<'_, C>) -> f64 {
    let n = block.vertices.len() as f64;
    2.0 * block.pairs.len() as f64 / (n * (n - 1.0))
}

/// The mean spread on the best tree, over that between any two vertices. It is about 0.1 or less on textures,
/// 0.6 on the stocks, and 0.9 on noise.
pub(super) fn evenness<C: Solvable>(block: &Block<'_, C>) -> f64 {
    let mean_spread = |pairs: &[Candidate<C>]| {
        let sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLED_PAIRS));
        let count = sample.len() as f64;
        sample.map(|pair| C::spread(pair.value)).sum::<f64>() / count
    };
    // An absent pair is uncorrelated. A singular class knows nothing of its spread.
    let share = if C::IS_SINGULAR {
        1.0
    } else {
        pair_share(block)
    };
    mean_spread(&block.tree) / (share * mean_spread(&block.pairs) + (1.0 - share))
}

/// The share of positive partial correlations among so many evenly spaced vertices of a generalized block.
/// If all the block's are positive, so are those among any of its vertices.
pub(super) fn positive_share<C: Solvable>(block: &Block<'_, C>, size: usize) -> Result<f64> {
    let size = size.min(block.vertices.len());
    let vertex = |k: usize| k * block.vertices.len() / size;
    let mut matrix = vec![0.0; size * size];
    for a in 0..size {
        matrix[a * size + a] = 1.0;
        let row_start = |i: usize| block.pairs.partition_point(|pair| (pair.i as usize) < i);
        let row = &block.pairs[row_start(vertex(a))..row_start(vertex(a) + 1)];
        for b in a + 1..size {
            let found = row.binary_search_by_key(&vertex(b), |pair| pair.j as usize);
            matrix[a * size + b] = found.map_or(0.0, |k| row[k].score());
        }
    }
    let mut inverse = vec![0.0; size * size];
    let mut scratch = vec![0.0; dense::inversion_scratch(size)];
    if !scratch.is_empty() {
        dense::prepare_thread()?;
    }
    if dense::invert(&mut matrix, size, size, &mut inverse, &mut scratch).is_none() {
        return Ok(0.0);
    }
    let positive = inverse.iter().filter(|&&l| l < 0.0).count();
    Ok(positive as f64 / (size * (size - 1)) as f64)
}

/// The strong pairs that nearly tie with the best pair of each of their ends.
pub(super) fn near_ties<C: Solvable>(block: &Block<'_, C>) -> usize {
    let mut least_spreads = vec![f64::INFINITY; block.vertices.len()];
    for pair in block.pairs.iter() {
        for v in pair.vertices() {
            least_spreads[v] = least_spreads[v].min(C::spread(pair.value));
        }
    }
    let is_near_tie = |pair: &&Candidate<C>| {
        let spread = C::spread(pair.value);
        let is_strong = C::IS_SINGULAR || spread < STRONG_SPREAD;
        is_strong
            && pair
                .vertices()
                .iter()
                .all(|&v| spread <= NEAR_TIE * least_spreads[v])
    };
    block.pairs.iter().filter(is_near_tie).count()
}

/// The least spread on the best tree over the mean there. One copied column makes it tiny.
pub(super) fn tightest_share<C: Solvable>(block: &Block<'_, C>) -> f64 {
    let spreads = || block.tree.iter().map(|pair| C::spread(pair.value));
    spreads().fold(f64::INFINITY, f64::min) * block.tree.len() as f64 / spreads().sum::<f64>()
}
