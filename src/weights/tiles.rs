//! A start for a large sparse block, from rough fits of overlapping tiles.
//!
//! Far from the optimum, one line search on a large graph is held back by its worst region. A weight
//! depends little on what lies a few edges away, so each tile can make that part of the way at its
//! own pace.

use std::borrow::Cow;

use super::blocks::{Block, RoughWeights};
use super::fit::Request;
use super::gluing::Pieces;
use super::plan::TILE_SIZE;
use crate::graph::{self, Adjacency, Pair};
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::run::Run;

// These were tuned on the pixel graphs of textures.

/// The depth of the halo, in edges.
const HALO_DEPTH: usize = 4;
/// The cut at the halo's rim leaves errors of about this size anyway.
const TOLERANCE: f64 = 0.05;
const MAX_ITERATIONS: usize = 60;

// The neighbour lists, the bisection and the tiles' weights.
const BYTES_PER_PAIR: usize = 64;
const BYTES_PER_VERTEX: usize = 40;

/// Weights on some of a block's pairs.
pub(super) fn rough_start<C: Solvable>(block: &Block<'_, C>, run: Run<'_>) -> Result<RoughWeights> {
    let (n, pairs) = (block.vertices.len(), &block.pairs[..]);
    let _memory = run.reserve(
        BYTES_PER_PAIR * pairs.len() + BYTES_PER_VERTEX * n,
        "the tiles",
    )?;
    let tiling = Tiling::<C>::new(n, pairs);
    let graph = &tiling.graph;
    let mut vertices: Vec<u32> = (0..graph.vertex_count() as u32).collect();
    let cores = graph::bisect(graph, &mut vertices, TILE_SIZE);
    let tiles = run.map(cores, true, |run, core| {
        if run.should_stop() {
            return Ok(RoughWeights::default());
        }
        fit_tile(&tiling, core, run.quiet())
    })?;
    let mut whole = RoughWeights::default();
    for outcome in tiles {
        let tile = outcome?;
        whole.weights.extend(tile.weights);
        whole.work += tile.work;
    }
    graph::sort(&mut whole.weights);
    Ok(whole)
}

/// A block as the tiles see it. The ground of a dominant graph is its last vertex, and is next to every
/// other. So it is no part of the neighbour lists, and joins every tile.
struct Tiling<'a, C: Solvable> {
    pairs: Cow<'a, [Candidate<C>]>,
    graph: Adjacency<u32>,
    /// The pair from each vertex to the ground, if there is a ground.
    loops: Vec<Candidate<C>>,
}

impl<'a, C: Solvable> Tiling<'a, C> {
    fn new(n: usize, all_pairs: &'a [Candidate<C>]) -> Self {
        let is_loop = |pair: &Candidate<C>| pair.j as usize == n - 1;
        let has_ground =
            C::IS_SINGULAR && all_pairs.iter().filter(|pair| is_loop(pair)).count() == n - 1;
        let (loops, pairs): (_, Cow<'_, _>) = if has_ground {
            let (loops, others): (Vec<_>, Vec<_>) =
                all_pairs.iter().partition(|pair| is_loop(pair));
            (loops, others.into())
        } else {
            (Vec::new(), all_pairs.into())
        };
        let graph = Adjacency::new(n - usize::from(has_ground), &pairs, |k, _| k as u32);
        Self {
            pairs,
            graph,
            loops,
        }
    }
}

/// The weights of the edges whose lower end is in the ascending `core`.
fn fit_tile<C: Solvable>(
    tiling: &Tiling<'_, C>,
    core: &[u32],
    run: Run<'_>,
) -> Result<RoughWeights> {
    let Tiling {
        pairs,
        graph,
        loops,
    } = tiling;
    let mut vertices = with_halo(graph, core);
    let mut tile_pairs = Vec::new();
    for (i, &v) in vertices.iter().enumerate() {
        for &(u, k) in graph.of(v as usize) {
            if u > v
                && let Ok(j) = vertices.binary_search(&u)
            {
                tile_pairs.push(Pair::new(i, j, pairs[k as usize].value));
            }
        }
        tile_pairs.extend(
            loops
                .get(v as usize)
                .map(|pair| Pair::new(i, vertices.len(), pair.value)),
        );
    }
    vertices.extend(loops.first().map(|pair| pair.j));
    let request = Request {
        tolerance: TOLERANCE,
        max_iterations: MAX_ITERATIONS,
        start: &[],
        is_interim: true,
    };

    let fit =
        Pieces::<C>::new(vertices.len(), &tile_pairs, None, &[], run)?.fit(request, 0.0, run)?;
    let weights = fit.weights.iter().map(|edge| edge.among(&vertices));
    Ok(RoughWeights {
        weights: weights
            .filter(|edge| core.binary_search(&edge.i).is_ok())
            .collect(),
        work: fit.work,
    })
}

/// The core and the vertices near it, ascending.
fn with_halo(graph: &Adjacency<u32>, core: &[u32]) -> Vec<u32> {
    let mut vertices = core.to_vec();
    let mut ring = core.to_vec();
    for _ in 0..HALO_DEPTH {
        let neighbours = ring.iter().flat_map(|&v| graph.neighbours(v as usize));
        ring = neighbours
            .map(|u| u as u32)
            .filter(|u| vertices.binary_search(u).is_err())
            .collect();
        ring.sort_unstable();
        ring.dedup();
        // A hub would bring in the whole graph.
        ring.truncate(TILE_SIZE);
        vertices.extend(&ring);
        vertices.sort();
    }
    vertices
}
