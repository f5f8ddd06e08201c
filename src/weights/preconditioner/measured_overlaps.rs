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
/// A vertex with more edges is left out of every ball. Its edges are so many that some would overlap by
/// chance, and would then be taken as parallel to all the others.
const MAX_DEGREE: usize = 32;

/// The vertices that a thread takes at a time.
const SHARE: usize = 4096;

const WHAT: &str = "the preconditioner";
// The signals in both precisions, and the directions and results.
const BYTES_PER_VERTEX: usize = 600;
const BYTES_PER_EDGE: usize = 400;

/// The values of all the signals at one vertex, or their differences along one edge.
type Signals = [[f32; BLOCK]; DRAWS];

#[inline(always)]
fn inner_product(a: &Signals, b: &Signals) -> f32 {
    // An iterator's sum would not be inlined, and so not vectorized.
    let mut sum = 0.0;
    for draw in 0..DRAWS {
        sum += dot_singles(&a[draw], &b[draw]);
    }
    sum
}

pub(super) fn measure<C: Solvable>(
    n: usize,
    edges: &[Candidate<C>],
    factor: &Cholesky<'_>,
    run: Run<'_>,
) -> Result<Vec<ParallelEdges>> {
    let _memory = run.reserve(BYTES_PER_VERTEX * n + BYTES_PER_EDGE * edges.len(), WHAT)?;
    let directions = directions(&draw_signals(n, factor, run)?, edges)?;
    run.heartbeat();
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let spread = |e: usize| C::spread(edges[e].value);
    let is_crowded = |v: u32| graph.of(v as usize).len() > MAX_DEGREE;
    let mut shares: Vec<_> = (0..n)
        .step_by(SHARE)
        .map(|first| (first, Vec::new()))
        .collect();
    run.for_each(&mut shares, true, |run, (first, parallel)| {
        if run.should_stop() {
            return;
        }
        let mut ball = Ball::default();
        vectorized!(for v in
            (*first as u32..n.min(*first + SHARE) as u32).filter(|&v| !is_crowded(v))
        {
            // An edge is measured from its lower end, unless that is crowded.
            let own = graph
                .of(v as usize)
                .iter()
                .filter(|&&(u, _)| u > v || is_crowded(u));
            let own_edges = own.map(|&(_, e)| e as usize);
            let radius = REACH * own_edges.clone().map(spread).fold(0.0, f64::max);
            ball.grow(&graph, v as usize, radius, spread);
            for e in own_edges {
                parallel.extend(parallel_among(e, &ball.edges, &directions));
            }
        });
    });
    let mut parallel: Vec<_> = shares
        .into_iter()
        .flat_map(|(_, parallel)| parallel)
        .collect();
    parallel.sort_by_key(|found| found.edge);
    Ok(parallel)
}

/// The earlier edges among `others` that are near parallel to edge `e`, if any is.
#[inline(always)]
fn parallel_among(e: usize, others: &[usize], directions: &[Signals]) -> Option<ParallelEdges> {
    let mut found = ParallelEdges::new(e, LEAST_OVERLAP);
    for &f in others {
        if f < e {
            found.offer(f, inner_product(&directions[e], &directions[f]).powi(2));
        }
    }
    if found.is_empty() {
        return None;
    }
    found.measure_mutual(
        #[inline(always)]
        |e, f| inner_product(&directions[e], &directions[f]).powi(2),
    );
    Some(found)
}

fn draw_signals(n: usize, factor: &Cholesky<'_>, run: Run<'_>) -> Result<Vec<Signals>> {
    let mut signals = memory::filled(n, [[0.0; BLOCK]; DRAWS], WHAT)?;
    let mut columns = Columns::new(factor)?;
    for draw in 0..DRAWS {
        columns.draw(draw as u64)?;
        run.heartbeat();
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
            for &(u, edge) in graph.of(v as usize) {
                self.edges.push(edge as usize);
                let distance = distance_to_v + length(edge as usize);
                if distance < radius
                    && self.vertices.len() < BALL_SIZE
                    && graph.of(u as usize).len() <= MAX_DEGREE
                    && self.vertices.iter().all(|&(held, _)| held != u)
                {
                    self.vertices.push((u, distance));
                }
            }
            next += 1;
        }
    }
}
