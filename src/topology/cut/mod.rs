//! Maximum cuts: Goemans and Williamson's algorithm for two parts, and local search for any number.

mod annealing;
mod sdp;

use super::{Rng, Thoroughness, keep, total_score};
use crate::graph::colour_greedily;
use crate::graph::{Adjacency, Pair, UnionFind};
use crate::linalg::simd::max_by;
use crate::support::error::Result;
use crate::support::run::Run;
use annealing::Cut;

/// The share of the relaxation's value that a random hyperplane keeps on average.
const GUARANTEE: f64 = 0.87856;
const MAX_HYPERPLANES: usize = 256;

/// Labels below `parts` that cut much score, and a ceiling on what any labels cut. The pairs across the
/// cut have the same components as all the pairs.
pub(super) fn partition(
    n: usize,
    pairs: &[Pair],
    parts: usize,
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<(Vec<u32>, f64)> {
    let mut scored = keep(pairs, |pair| pair.value > 0.0)?;
    let (mut labels, mut ceiling) = (colour_greedily(n, &scored), total_score(&scored));
    if labels.iter().any(|&label| label as usize >= parts) {
        let unit = max_by(&scored, &scored, |pair, _| pair.value);
        scored.iter_mut().for_each(|pair| pair.value /= unit);
        let _memory = run.reserve(n * (160 + 8 * parts), "the cut")?;
        let found = search(n, &scored, parts, thoroughness, rng, run)?;
        (labels, ceiling) = (found.0, ceiling.min(found.1 * unit));
    }
    connect(pairs, &mut labels, parts as u32);
    Ok((labels, ceiling))
}

fn search(
    n: usize,
    pairs: &[Pair],
    parts: usize,
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<(Vec<u32>, f64)> {
    let graph = Adjacency::new(n, pairs, |_, pair| pair.value as f32);
    let size = n + graph.entry_count();
    let (mut best, mut ceiling) = (Cut::greedy(&graph, parts), f64::INFINITY);
    if parts == 2 && !run.should_stop() {
        let relaxation = sdp::solve(&graph, pairs, thoroughness, rng, run)?;
        ceiling = relaxation.ceiling;
        let usual = (20_000_000 / size).clamp(
            4,
            if thoroughness == Thoroughness::Thorough {
                32
            } else {
                8
            },
        );
        for tried in 0..MAX_HYPERPLANES {
            let below_guarantee = ceiling.is_finite() && best.value < GUARANTEE * ceiling;
            if (tried >= usual && !below_guarantee) || run.should_stop() {
                break;
            }
            best.keep_better(&Cut::new(&graph, 2, relaxation.round(rng)));
        }
    }
    // Annealing costs about one visit to each vertex and an eighth of the pairs for a sweep.
    let affordable = (if thoroughness == Thoroughness::Thorough {
        100_000_000
    } else {
        12_000_000
    } / (n + size / 8))
        .max(20);
    let sweeps = affordable.min(if thoroughness == Thoroughness::Thorough {
        300 + 4 * n
    } else {
        100 + n / 2
    });
    let restarts = if parts > 2 || n <= 100 { 4 } else { 1 };
    for _ in 0..restarts {
        let mut cut = best.clone();
        cut.anneal(sweeps / restarts.min(2), rng, run);
        best.keep_better(&cut);
    }
    Ok((best.labels, ceiling))
}

/// Shifts the labels of whole components of the cut graph until every two that a pair joins are joined
/// across the cut. No pair between two components was cut before, so nothing is lost.
fn connect(pairs: &[Pair], labels: &mut [u32], parts: u32) {
    let mut sets = UnionFind::of(
        labels.len(),
        pairs.iter().filter(|pair| pair.crosses(labels)),
    );
    if sets.count() == 1 {
        return;
    }
    let (count, component) = (sets.count(), sets.labels());
    let link = |pair: &Pair| {
        Pair::new(
            component[pair.i as usize] as usize,
            component[pair.j as usize] as usize,
            0.0,
        )
    };
    let links: Vec<Pair> = pairs
        .iter()
        .filter(|pair| sets.join(pair))
        .map(link)
        .collect();
    let shift = colour_greedily(count, &links);
    labels
        .iter_mut()
        .zip(&component)
        .for_each(|(label, &c)| *label = (*label + shift[c as usize]) % parts);
}
