//! When the dual takes over from the primal descent.

use crate::linalg::dense;
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::weights::blocks::Block;
use crate::weights::cost;

/// A smaller block is quick in any case.
const FEWEST_VERTICES: usize = 16;
/// The vertices of the samples that are tried in turn. The first costs next to nothing, and rules out most data.
const SAMPLE_SIZES: [usize; 2] = [12, 64];
/// Most pairs are taken to be edges if this share of a sample's partial correlations is positive.
const POSITIVE_SHARE: f64 = 0.95;

/// Up to this size the dense matrices of a sparse block take about a gigabyte.
const MOST_VERTICES: usize = 6000;
/// A descent hands over once it has this mean degree, and a step costs this share of a sweep. Both then
/// grow on, and it needs several times as many steps as there are sweeps.
const LEAST_DEGREE: f64 = 6.0;
const LEAST_WORK_RATIO: f64 = 0.1;
/// The spread on the best tree must be this share of that between any two vertices. It is about 0.1 or
/// less on textures, and 0.6 on the stocks.
const LEAST_SPREAD_RATIO: f64 = 0.25;
/// The pairs whose correlations stand for those of all.
const SAMPLED_PAIRS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::weights) enum Approach {
    Sweeps,
    QuasiNewton,
}

/// The approach for a block that the primal descent should not even start on, as most pairs are edges.
pub(in crate::weights) fn at_start<C: Solvable>(block: &Block<'_, C>) -> Result<Option<Approach>> {
    let n = block.vertices.len();

    if C::IS_SINGULAR || n < FEWEST_VERTICES || pair_share(block) < POSITIVE_SHARE {
        return Ok(None);
    }
    for size in SAMPLE_SIZES {
        if positive_share(block, size.min(n))? < POSITIVE_SHARE {
            return Ok(None);
        }
    }
    Ok(Some(Approach::QuasiNewton))
}

/// The share of positive partial correlations among evenly spaced vertices. If all the block's are
/// positive, so are those among any of its vertices.
fn positive_share<C: Solvable>(block: &Block<'_, C>, size: usize) -> Result<f64> {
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

/// The approach that should replace a descent that has this many edges, and whose steps take `step_work`.
pub(in crate::weights) fn instead_of_descent<C: Solvable>(
    block: &Block<'_, C>,
    edge_count: usize,
    step_work: f64,
) -> Option<Approach> {
    let n = block.vertices.len();
    let degree = 2.0 * edge_count as f64 / n as f64;
    let is_quicker = !C::IS_SINGULAR
        && (FEWEST_VERTICES..=MOST_VERTICES).contains(&n)
        && degree >= LEAST_DEGREE
        && step_work >= LEAST_WORK_RATIO * cost::sweep(n, degree)
        && has_moderate_ties(block);
    is_quicker.then_some(Approach::Sweeps)
}

/// The dual is ill-conditioned where a vertex is far closer to its best neighbours than to the other
/// vertices, as a pixel is.
fn has_moderate_ties<C: Solvable>(block: &Block<'_, C>) -> bool {
    let mean_correlation = |pairs: &[Candidate<C>]| {
        let sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLED_PAIRS));
        let count = sample.len() as f64;
        sample.map(Candidate::<C>::score).sum::<f64>() / count
    };
    let overall = pair_share(block) * mean_correlation(&block.pairs);
    1.0 - mean_correlation(&block.tree) >= LEAST_SPREAD_RATIO * (1.0 - overall)
}

/// The share of all pairs of its vertices that the block has.
fn pair_share<C: Solvable>(block: &Block<'_, C>) -> f64 {
    let n = block.vertices.len() as f64;
    2.0 * block.pairs.len() as f64 / (n * (n - 1.0))
}
