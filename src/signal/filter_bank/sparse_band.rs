//! The similarity of the low band, for a sparse similarity.
//!
//! A sparse similarity is no covariance, so the learned model stands in: the values come from C, the
//! inverse of L. The pairs are the strongest of the Schur complement of L on the low band. As no two
//! high vertices are joined, that joins just the low vertices that share a high neighbour.

use super::graph_model::diagonal_with_weak_loops;
use super::level::Level;
use crate::graph::{self, Adjacency, Edge, Pair, Score};
use crate::input::{Options, Similarity};
use crate::linalg::factor::{Link, MMatrix};
use crate::linalg::iterative::{estimated_inverse, factor_would_fill};
use crate::linalg::sparse::Cholesky;
use crate::output::Graph;
use crate::support::error::Result;
use crate::support::run::{Run, Stop};

const WHAT: &str = "the similarity of the low band";
/// A high vertex joins so many of its strongest neighbours to each other, and the rest to the
/// strongest alone. A hub thus gives no more pairs than it has edges, times a constant.
const FULLY_JOINED: usize = 8;
/// Each vertex keeps so many of its strongest pairs. On a grid the Schur complement has 8.
const PAIRS_KEPT: usize = 6;
/// Keeps rounding in C from making two vertices one.
const MAX_CORRELATION: f64 = 1.0 - 1e-9;
/// The signals from which the quick solver estimates C. A later level needs it only roughly.
const SIGNALS: usize = 128;
/// What the lists of pairs hold at most, rounded up.
const BYTES_PER_VERTEX: usize = 96;
const BYTES_PER_EDGE: usize = 64 * FULLY_JOINED;

/// The similarity of the graph's low band, whose vertices keep their order. The filters multiply
/// those that have edges by about `low_gain`. `None` if rounding fails the factorisation.
pub(super) fn low_band_similarity(
    graph: &Graph,
    low_gain: f64,
    options: &Options,
    run: Run<'_>,
) -> Result<Option<Similarity>> {
    let n = graph.vertex_count();
    let _memory = run.reserve(
        BYTES_PER_VERTEX * n + BYTES_PER_EDGE * graph.edges().len(),
        WHAT,
    )?;
    // On the scale where L has a unit diagonal, a weight is a partial correlation.
    let mut units: Vec<f64> = diagonal_with_weak_loops(graph)?
        .iter()
        .map(|entry| 1.0 / entry.sqrt())
        .collect();
    let rescaled = |edge: &Edge| Edge {
        weight: edge.weight * units[edge.i] * units[edge.j],
        ..*edge
    };
    let level = Level::new(graph.edges().iter().map(rescaled).collect(), &vec![1.0; n])?;

    let pairs = thinned(n, &schur_pairs(&level));
    let Some((variances, covariances)) = model_covariances(n, &level.edges, &pairs, options, run)?
    else {
        return Ok(None);
    };

    for v in level.low.vertices() {
        units[v] *= low_gain;
    }
    let low_band = level.low_band(n)?;
    let mut places = vec![0; n];
    let mut triplets = Triplets::default();
    for (place, &v) in low_band.iter().enumerate() {
        places[v] = place;
        triplets.push(place, place, variances[v] * units[v] * units[v]);
    }
    for (pair, covariance) in pairs.iter().zip(covariances) {
        let (i, j) = pair.ends();
        let bounded = covariance.min(MAX_CORRELATION * (variances[i] * variances[j]).sqrt());
        triplets.push(places[i], places[j], bounded * units[i] * units[j]);
    }
    Similarity::from_triplets(low_band.len(), &triplets.i, &triplets.j, &triplets.values).map(Some)
}

#[derive(Default)]
struct Triplets {
    i: Vec<usize>,
    j: Vec<usize>,
    values: Vec<f64>,
}

impl Triplets {
    fn push(&mut self, i: usize, j: usize, value: f64) {
        self.i.push(i);
        self.j.push(j);
        self.values.push(value);
    }
}

/// The edges of the Schur complement, sorted, with their weights.
fn schur_pairs(level: &Level) -> Vec<Pair<Score>> {
    let mut terms = Vec::new();
    let mut strongest_first = Vec::new();
    for (_, taps) in level.high.rows() {
        strongest_first.clear();
        strongest_first.extend_from_slice(taps);
        strongest_first.sort_by(|a, b| b.coefficient.total_cmp(&a.coefficient));
        for (rank, tap) in strongest_first.iter().enumerate() {
            let partners = if rank < FULLY_JOINED { rank } else { 1 };
            for other in &strongest_first[..partners] {
                let weight = (tap.coefficient * other.coefficient).max(f64::MIN_POSITIVE);
                terms.push(Pair::new(
                    tap.neighbour as usize,
                    other.neighbour as usize,
                    Score(weight),
                ));
            }
        }
    }
    graph::sort(&mut terms);
    let sum = |same: &[Pair<Score>]| same[0].with(Score(same.iter().map(Pair::score).sum()));
    terms.chunk_by(|a, b| a.has_ends_of(b)).map(sum).collect()
}

/// Each vertex's strongest pairs, and the best forest, which keeps every component whole. Sorted.
fn thinned(n: usize, pairs: &[Pair<Score>]) -> Vec<Pair> {
    let mut kept: Vec<Pair> = graph::maximum_forest(n, pairs)
        .iter()
        .map(Pair::bare)
        .collect();
    let adjacency = Adjacency::new(n, pairs, |_, pair| pair.score());
    let mut strongest_first = Vec::new();
    for v in 0..n {
        strongest_first.clear();
        strongest_first.extend_from_slice(adjacency.of(v));
        strongest_first.sort_by(|a, b| b.1.total_cmp(&a.1));
        kept.extend(
            strongest_first
                .iter()
                .take(PAIRS_KEPT)
                .map(|&(u, _)| Pair::between(v, u as usize)),
        );
    }
    graph::sort(&mut kept);
    kept.dedup();
    kept
}

/// The inverse of the Laplacian with a unit diagonal and these edges: its diagonal, and its entries
/// on the sorted pairs, none of which is an edge.
fn model_covariances(
    n: usize,
    edges: &[Edge],
    pairs: &[Pair],
    options: &Options,
    run: Run<'_>,
) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let entries = edges
        .iter()
        .map(|edge| Pair::new(edge.i, edge.j, Some(edge.weight)));
    let mut pattern: Vec<Pair<Option<f64>>> = entries
        .chain(pairs.iter().map(|pair| pair.with(None)))
        .collect();
    graph::sort(&mut pattern);
    let link = |entry: &Pair<Option<f64>>| Link {
        i: entry.i,
        j: entry.j,
        weight: entry.value.unwrap_or(0.0),
    };
    let matrix = MMatrix {
        diagonal: vec![1.0; n],
        links: pattern.iter().map(link).collect(),
        loops: None,
    };

    let inverse = if options.is_quick() && factor_would_fill(&matrix, run)? {
        sampled_inverse(&matrix, options.seed, run)?
    } else {
        factored_inverse(&matrix, run)?
    };
    Ok(inverse.map(|(variances, covariances)| {
        let on_pattern = pattern.iter().zip(covariances);
        let on_pairs = on_pattern.filter(|(entry, _)| entry.value.is_none());
        (variances, on_pairs.map(|(_, c)| c).collect())
    }))
}

/// The diagonal of the inverse, and its entries on the links.
fn factored_inverse(matrix: &MMatrix, run: Run<'_>) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let n = matrix.n();
    let mut values = matrix.values()?;
    let mut factor = Cholesky::new(n, &matrix.links, run)?;
    if run.should_stop() || factor.factor(&values, run)?.is_none() || run.should_stop() {
        return Ok(None);
    }
    factor.selected_inverse(&mut values, run)?;
    let covariances = values.split_off(n);
    Ok(Some((values, covariances)))
}

fn sampled_inverse(
    matrix: &MMatrix,
    seed: u64,
    run: Run<'_>,
) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    match estimated_inverse(matrix, SIGNALS, seed, run)? {
        Some(estimate) if estimate.log_det.has_converged => Ok(Some((
            estimate.inverse.variances,
            estimate.inverse.covariances,
        ))),
        _ => {
            run.note_shortfall(Stop::InexactSolves);
            Ok(None)
        }
    }
}
