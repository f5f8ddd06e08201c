//! The search for a cut.

use super::annealing::Cut;
use super::sdp::{self, Relaxation};
use super::thoroughness::Thoroughness;
use crate::graph::{Adjacency, Pair, Score, Scored, UnionFind, colour_greedily};
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;
use crate::topology::scores::{filtered, highest_score, total_score};

/// The share of the relaxation's value that a random hyperplane keeps on average.
const GUARANTEE: f64 = 0.87856;
/// The most hyperplanes that are tried to reach that share.
const MAX_HYPERPLANES: usize = 256;
/// Up to this size, and with more than two parts, several short annealings beat one long one.
const MAX_VERTICES_TO_RESTART: usize = 100;
const RESTARTS: usize = 4;
/// A vertex's vector of the relaxation, its labels and its place in the neighbour lists.
const BYTES_PER_VERTEX: usize = 160;

pub(crate) struct Partition {
    pub labels: Vec<u32>,
    /// No labels cut more score than this.
    pub ceiling: f64,
}

/// Labels below `parts` that cut much score. The pairs across the cut have the same components as
/// all the pairs.
pub(crate) fn partition(
    n: usize,
    pairs: &[Pair<impl Scored>],
    parts: usize,
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<Partition> {
    let mut positive = filtered(pairs, |pair| pair.score() > 0.0)?;
    let mut best = Partition {
        labels: colour_greedily(n, &positive),
        ceiling: total_score(&positive),
    };
    let cuts_everything = best.labels.iter().all(|&label| (label as usize) < parts);
    if !cuts_everything {
        // The search is in single precision, so the scores are scaled to at most 1.
        let unit = highest_score(&positive);
        for pair in &mut positive {
            pair.value = Score(pair.score() / unit);
        }
        let _memory = run.reserve(n * (BYTES_PER_VERTEX + size_of::<f64>() * parts), "the cut")?;
        let found = search(n, &positive, parts, thoroughness, rng, run)?;
        best.labels = found.labels;
        best.ceiling = best.ceiling.min(found.ceiling * unit);
    }
    join_components(pairs, &mut best.labels, parts as u32);
    Ok(best)
}

fn search(
    n: usize,
    pairs: &[Pair<Score>],
    parts: usize,
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<Partition> {
    let graph = Adjacency::new(n, pairs, |_, pair| pair.score() as f32);
    let size = n + graph.entry_count();
    let mut best = Cut::greedy(&graph, parts);

    let mut ceiling = f64::INFINITY;
    if parts == 2 && !run.should_stop() {
        let relaxation = sdp::solve(&graph, pairs, thoroughness, rng, run)?;
        round(
            &relaxation,
            thoroughness.hyperplanes(size),
            &mut best,
            rng,
            run,
        );
        ceiling = relaxation.ceiling;
    }

    let sweeps = thoroughness.annealing_sweeps(n, size);
    let (annealings, sweeps_each) = if parts > 2 || n <= MAX_VERTICES_TO_RESTART {
        (RESTARTS, sweeps / 2)
    } else {
        (1, sweeps)
    };
    for _ in 0..annealings {
        let mut cut = best.clone();
        cut.anneal(sweeps_each, rng, run);
        best.keep_better(&cut);
    }
    Ok(Partition {
        labels: best.labels,
        ceiling,
    })
}

/// Tries the `usual` number of random hyperplanes, and more while the cut is below the guarantee.
fn round(relaxation: &Relaxation, usual: usize, best: &mut Cut<'_>, rng: &mut Rng, run: Run<'_>) {
    let ceiling = relaxation.ceiling;
    for tried in 0..MAX_HYPERPLANES {
        let is_below_guarantee = ceiling.is_finite() && best.value < GUARANTEE * ceiling;
        if (tried >= usual && !is_below_guarantee) || run.should_stop() {
            break;
        }
        let cut = best.with_labels(relaxation.random_sides(rng));
        best.keep_better(&cut);
    }
}

/// Shifts the labels of whole components of the cut graph until every two that a pair joins are
/// joined across the cut. No pair between two components was cut before, so nothing is lost.
fn join_components<T>(pairs: &[Pair<T>], labels: &mut [u32], parts: u32) {
    let crossing = pairs.iter().filter(|pair| pair.crosses(labels));
    let mut components = UnionFind::of(labels.len(), crossing);
    let count = components.count();
    if count == 1 {
        return;
    }
    // A spanning forest of the components has two colours, which are their shifts.
    let component_of = components.labels();
    let mut forest = Vec::new();
    for pair in pairs {
        if components.join(pair) {
            let [a, b] = pair.vertices().map(|v| component_of[v] as usize);
            forest.push(Pair::between(a, b));
        }
    }
    let shifts = colour_greedily(count, &forest);
    for (label, &component) in labels.iter_mut().zip(&component_of) {
        *label = (*label + shifts[component as usize]) % parts;
    }
}
