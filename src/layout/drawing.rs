//! The steps of a layout.

use super::distances::{Pivots, WHAT};
use super::lengths::edge_lengths;
use super::packing::{pack, set_upright};
use super::pivot_mds::first_places;
use super::separation::separate;
use super::stress::Stress;
use crate::graph::{Adjacency, Pair, Weight};
use crate::input::Options;
use crate::output::WeightedGraph;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The pivots times the graph's vertices and edges, which is about a second of work.
const PIVOT_WORK: usize = 4_000_000;
/// The fewest that Ortmann, Klimenta and Brandes tried.
const MIN_PIVOTS: usize = 50;
/// Up to this size every vertex is a pivot, and the stress is the full one.
const MAX_PIVOTS: usize = 400;
// Generous sums of the lists that are not terms or distances.
const BYTES_PER_VERTEX: usize = 256;
const BYTES_PER_EDGE: usize = 80;

/// A place in the plane for each vertex, from the graph's own structure.
///
/// Heavier edges are shorter, and a usual strong one has a length of about 1. Loops play no part. The components
/// stand side by side, and no two vertices coincide. Time and memory grow about as the vertices and edges do.
///
/// Of the options, only the time limit, the callback and the memory budget count. There is no partial result,
/// so a call that is stopped fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
pub fn layout(graph: impl AsRef<WeightedGraph>, options: &Options) -> Result<Vec<[f64; 2]>> {
    with_run(&options.run, |run| lay_out(graph.as_ref(), run))
}

fn lay_out(graph: &WeightedGraph, run: Run<'_>) -> Result<Vec<[f64; 2]>> {
    let n = graph.vertex_count();
    let m = graph.edges().len();
    let _memory = run.reserve(BYTES_PER_VERTEX * n + BYTES_PER_EDGE * m, WHAT)?;

    // Each component numbers its own vertices from 0.
    let labels = graph.components();
    let mut sizes = vec![0; graph.component_count()];
    let mut ranks = memory::with_capacity(n, WHAT)?;
    for &component in labels {
        ranks.push(sizes[component]);
        sizes[component] += 1;
    }
    let mut edge_lists = vec![Vec::new(); sizes.len()];
    for edge in graph.edges() {
        let pair = Pair::new(ranks[edge.i], ranks[edge.j], Weight(edge.weight));
        edge_lists[labels[edge.i]].push(pair);
    }

    let pivot_count = (PIVOT_WORK / (n + m)).clamp(MIN_PIVOTS, MAX_PIVOTS);
    let mut components = memory::with_capacity(sizes.len(), WHAT)?;
    for (&size, edges) in sizes.iter().zip(&edge_lists) {
        run.fail_if_stopped(WHAT)?;
        components.push(lay_out_component(size, edges, pivot_count.min(size), run)?);
    }
    pack(&mut components);
    memory::collect((0..n).map(|v| components[labels[v]][ranks[v]]), WHAT)
}

fn lay_out_component(
    n: usize,
    edges: &[Pair<Weight>],
    pivot_count: usize,
    run: Run<'_>,
) -> Result<Vec<[f64; 2]>> {
    if n == 1 {
        return Ok(vec![[0.0; 2]]);
    }
    let _memory = run.reserve(n * Stress::bytes_per_vertex(pivot_count), WHAT)?;
    let graph = Adjacency::new(n, &edge_lengths(n, edges), |_, edge| edge.value);
    let pivots = Pivots::choose(&graph, pivot_count, run)?;
    let mut places = first_places(&pivots, run)?;
    Stress::new(&graph, &pivots, run)?.minimise(&mut places, run)?;
    separate(&mut places, run)?;
    set_upright(&mut places);
    Ok(places)
}
