//! Signs from ever coarser graphs.
//!
//! On a sparse graph one misleading pair turns a whole region of the spanning tree the wrong way, and
//! flips of single vertices cannot turn it back. Between clusters the correlations add up, so there the
//! misleading pair is outvoted.

use rand::RngExt;

use super::correlations::{Signed, WHAT};
use super::forest::forest_signs;
use super::signing::{SignedGraph, Signing};
use crate::graph::{self, Pair, UnionFind};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

/// A pair competes with between this share of its strength and all of it, so that the clusters vary.
const LEAST_SHARE: f64 = 0.5;

/// Contracts clusters, signs the graph of those in the same way, and descends from what that gives.
pub(super) fn multilevel_signs(
    graph: &SignedGraph<'_>,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<Vec<i8>> {
    let n = graph.vertex_count();
    let mut clusters = UnionFind::new(n);
    let forest = join_strong_neighbours(graph, &mut clusters, rng)?;
    let mut signs = forest_signs(n, &forest)?;
    let labels = clusters.labels();

    let coarse_pairs = contract(graph.pairs, &labels, &signs)?;
    if !coarse_pairs.is_empty() {
        let coarse = SignedGraph::new(clusters.count(), &coarse_pairs, run)?;
        let cluster_signs = multilevel_signs(&coarse, rng, run)?;
        for (sign, &label) in signs.iter_mut().zip(&labels) {
            *sign *= cluster_signs[label as usize];
        }
    }
    let mut signing = Signing::new(graph, signs);
    signing.descend(run)?;
    Ok(signing.signs)
}

/// Puts each vertex in the cluster of a strong neighbour, which at least halves those that have any.
/// Returns the forest of the pairs that did so.
fn join_strong_neighbours(
    graph: &SignedGraph<'_>,
    clusters: &mut UnionFind,
    rng: &mut Rng,
) -> Result<Vec<Pair<Signed>>> {
    let mut forest = memory::with_capacity(graph.vertex_count(), WHAT)?;
    for v in 0..graph.vertex_count() {
        let offers = graph.of(v).iter().map(|&(u, r)| {
            let strength = r.abs() * rng.random_range(LEAST_SHARE..1.0);
            (strength, Pair::new(u as usize, v, Signed(r)))
        });
        if let Some((_, pair)) = offers.max_by(|a, b| a.0.total_cmp(&b.0))
            && clusters.join(&pair)
        {
            forest.push(pair);
        }
    }
    Ok(forest)
}

/// The sorted pairs of clusters, each with the sum of the correlations between them under these signs.
fn contract(pairs: &[Pair<Signed>], labels: &[u32], signs: &[i8]) -> Result<Vec<Pair<Signed>>> {
    let mut coarse = memory::with_capacity(pairs.len(), WHAT)?;
    for pair in pairs.iter().filter(|pair| pair.crosses(labels)) {
        let (i, j) = pair.ends();
        let r = pair.value.0 * f64::from(signs[i] * signs[j]);
        coarse.push(Pair::new(labels[i] as usize, labels[j] as usize, Signed(r)));
    }
    graph::sort(&mut coarse);
    coarse.dedup_by(|next, kept| {
        let is_parallel = next.has_ends_of(kept);
        if is_parallel {
            kept.value.0 += next.value.0;
        }
        is_parallel
    });
    coarse.retain(|pair| pair.value.0 != 0.0);
    coarse.shrink_to_fit();
    Ok(coarse)
}
