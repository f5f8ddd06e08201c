//! Near-parallel edges, from a few random signals whose precision matrix is the current L.
//!
//! Unlike an estimate from the data, this sees edges whose ends are several edges apart. It errs by
//! about a fifth in 1 - overlap.

use super::parallel_edges::ParallelEdges;
use crate::graph::{Adjacency, Pair};
use crate::linalg::simd::{dot_singles, vectorized};
use crate::linalg::sparse::{BLOCK, Cholesky, Columns};
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Blocks of random signals.
const DRAWS: usize = 2;
/// With that many signals, chance seldom gives two edges more overlap than this.
const LEAST_OVERLAP: f32 = 0.2;
/// The most vertices around one whose edges are measured against its own.
const BALL_SIZE: usize = 32;
/// Their greatest distance from it, along edges, in spreads of its own. Both were tuned on pixel graphs.
const REACH: f64 = 1.2;
/// The most edges looked at for each of them, which keeps a hub from costing its degree squared.
const EDGES_PER_VERTEX: usize = 16;

const WHAT: &str = "the preconditioner";
// The signals in both precisions, and the directions and results.
const BYTES_PER_VERTEX: usize = 600;
const BYTES_PER_EDGE: usize = 400;

/// The values of all the signals at one vertex, or their differences along one edge.
type Signals = [[f32; BLOCK]; DRAWS];

#[inline(always)]
fn inner_product(a: &Signals, b: &Signals) -> f32 {
    (0..DRAWS).map(|draw| dot_singles(&a[draw], &b[draw])).sum()
}

pub(super) fn measure<C: Solvable>(
    n: usize,
    edges: &[Candidate<C>],
    factor: &Cholesky<'_>,
    run: Run<'_>,
) -> Result<Vec<ParallelEdges>> {
    let _memory = run.reserve(BYTES_PER_VERTEX * n + BYTES_PER_EDGE * edges.len(), WHAT)?;
    let directions = directions(&draw_signals(n, factor)?, edges)?;
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let spread = |e: usize| C::spread(edges[e].value);
    let mut ball = Ball::default();
    let mut parallel = Vec::new();
    vectorized!(for v in 0..n {
        let to_later_vertices = graph.of(v).iter().filter(|&&(u, _)| u as usize > v);
        let own_edges = to_later_vertices.map(|&(_, e)| e as usize);
        let radius = REACH * own_edges.clone().map(spread).fold(0.0, f64::max);
        ball.grow(&graph, v, radius, spread);

        let overlap = |e: usize, f: usize| inner_product(&directions[e], &directions[f]).powi(2);
        for e in own_edges {
            let mut found = ParallelEdges::new(e, LEAST_OVERLAP);
            for &f in ball.edges.iter().filter(|&&f| f < e) {
                found.offer(f, overlap(e, f));
            }
            if !found.is_empty() {
                found.measure_mutual(overlap);
                parallel.push(found);
            }
        }
    });
    Ok(parallel)
}

fn draw_signals(n: usize, factor: &Cholesky<'_>) -> Result<Vec<Signals>> {
    let mut signals = memory::filled(n, [[0.0; BLOCK]; DRAWS], WHAT)?;
    let mut columns = Columns::new(factor)?;
    for draw in 0..DRAWS {
        columns.draw(draw as u64)?;
        for (v, at_vertex) in signals.iter_mut().enumerate() {
            at_vertex[draw] = columns.row(v).map(|x| x as f32);
        }
    }
    Ok(signals)
}

/// Each edge's x_i - x_j over the signals, as a unit vector.
fn directions<T>(signals: &[Signals], edges: &[Pair<T>]) -> Result<Vec<Signals>> {
    let mut directions = memory::with_capacity(edges.len(), WHAT)?;
    vectorized!(for (i, j) in edges.iter().map(Pair::ends) {
        let mut difference = signals[i];
        for (x, other) in difference
            .as_flattened_mut()
            .iter_mut()
            .zip(signals[j].as_flattened())
        {
            *x -= other;
        }
        // An edge whose differences are out of a single's range overlaps nothing.
        let square = inner_product(&difference, &difference);
        let scale = if square.is_normal() {
            1.0 / square.sqrt()
        } else {
            0.0
        };
        for x in difference.as_flattened_mut() {
            *x *= scale;
        }
        directions.push(difference);
    });
    Ok(directions)
}

/// The vertices near one, and their edges.
#[derive(Default)]
struct Ball {
    /// Each with its distance from the centre.
    vertices: Vec<(u32, f64)>,
    edges: Vec<usize>,
}

impl Ball {
    /// A breadth-first search from `centre`, within `radius`.
    #[inline(always)]
    fn grow(
        &mut self,
        graph: &Adjacency<u32>,
        centre: usize,
        radius: f64,
        length: impl Fn(usize) -> f64,
    ) {
        self.vertices.clear();
        self.edges.clear();
        self.vertices.push((centre as u32, 0.0));
        let mut next = 0;
        while let Some(&(v, distance_to_v)) = self.vertices.get(next) {
            for &(u, edge) in graph.of(v as usize).iter().take(EDGES_PER_VERTEX) {
                self.edges.push(edge as usize);
                let distance = distance_to_v + length(edge as usize);
                if distance < radius
                    && self.vertices.len() < BALL_SIZE
                    && self.vertices.iter().all(|&(held, _)| held != u)
                {
                    self.vertices.push((u, distance));
                }
            }
            next += 1;
        }
    }
}
