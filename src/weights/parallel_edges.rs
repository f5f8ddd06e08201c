//! Pairs of edges that nearly coincide, because their ends are the same or tightly joined.
//!
//! Moving weight from one such edge to the other barely changes the objective. These are the Hessian's
//! smallest eigenvalues on images, where they line every boundary between two flat regions. The *overlap* of
//! two edges is the squared correlation of their differences x_i - x_j, and their entry in the scaled Hessian.

use crate::graph::{Adjacency, Pair};
use crate::linalg::simd::{dot_singles, vectorized};
use crate::linalg::sparse::{BLOCK, Cholesky};
use crate::support::error::Result;
use crate::support::memory;

/// The overlap from which two edges count as twins.
const MIN_OVERLAP: f64 = 0.25;
/// The same for a measured overlap, above what chance gives.
const MIN_MEASURED: f32 = 0.2;
/// The tightest neighbours that each vertex tries in an estimate.
const TIGHT: usize = 2;
/// The most vertices around one whose edges are measured against its own.
const BALL: usize = 32;
/// Their greatest distance from it, along edges, in spreads of its own.
const REACH: f64 = 1.2;
/// The most edges looked at for each of them, which keeps a hub from costing its degree squared.
const FAN: usize = 16;
/// Blocks of random signals.
const DRAWS: usize = 2;
const WHAT: &str = "the preconditioner";

/// The most twins of one edge. Four edges that join two tight pairs take three.
pub(super) const MOST: usize = 4;

/// An edge and the closest of its twins that come before it, as places in the pattern.
#[derive(Clone, Copy)]
pub(super) struct ParallelEdges {
    pub edge: u32,
    /// Closest first; `edge` itself fills the slots that are left.
    pub others: [u32; MOST],
    with_edge: [f32; MOST],
    /// The overlaps among `others`, by rows below the diagonal.
    mutual: [f32; MOST * (MOST - 1) / 2],
    /// Otherwise `mutual` is unknown.
    pub is_measured: bool,
}

impl ParallelEdges {
    fn new(edge: usize, is_measured: bool) -> Self {
        let edge = edge as u32;
        Self {
            edge,
            others: [edge; MOST],
            with_edge: [0.0; MOST],
            mutual: Default::default(),
            is_measured,
        }
    }

    #[inline(always)]
    fn offer(&mut self, other: usize, overlap: f32) {
        if overlap > self.with_edge[MOST - 1] && !self.others.contains(&(other as u32)) {
            let at = self
                .with_edge
                .iter()
                .take_while(|&&held| held >= overlap)
                .count();
            self.others.copy_within(at..MOST - 1, at + 1);
            self.with_edge.copy_within(at..MOST - 1, at + 1);
            (self.others[at], self.with_edge[at]) = (other as u32, overlap);
        }
    }

    /// The matrix of overlaps: the others, then the edge.
    pub fn overlaps(&self) -> [[f64; MOST + 1]; MOST + 1] {
        let entry = |a: usize, b: usize| match a {
            _ if a == b => 1.0,
            MOST => self.with_edge[b],
            _ => self.mutual[a * (a - 1) / 2 + b],
        };
        std::array::from_fn(|a| std::array::from_fn(|b| entry(a.max(b), a.min(b)).into()))
    }
}

/// Half the variance of x_i - x_j at the optimum, if the pair is an edge there.
fn spread(edge: &Pair) -> f64 {
    1.0 - edge.value
}

/// The twins that the correlations alone show.
pub(super) fn estimate(n: usize, edges: &[Pair]) -> Vec<ParallelEdges> {
    let mut tight = vec![[(f64::INFINITY, 0); TIGHT]; n];
    for edge in edges {
        for (v, u) in [(edge.i, edge.j), (edge.j, edge.i)] {
            let mut entry = (spread(edge), u);
            for held in &mut tight[v as usize] {
                if entry.0 < held.0 {
                    std::mem::swap(held, &mut entry);
                }
            }
        }
    }
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let mut twins: Vec<ParallelEdges> = (0..edges.len())
        .map(|e| ParallelEdges::new(e, false))
        .collect();
    for (e, edge) in edges.iter().enumerate() {
        let own = spread(edge);
        let reach = (1.0 - MIN_OVERLAP) * own;
        let near = |v: u32| {
            [(0.0, v)]
                .into_iter()
                .chain(tight[v as usize])
                .take_while(move |&(gap, _)| gap < reach)
        };
        for (gap_i, i) in near(edge.i) {
            for (gap_j, j) in near(edge.j) {
                let (gap, neighbours) = (gap_i + gap_j, graph.of(i as usize));
                if gap == 0.0 || gap > reach {
                    continue;
                }
                let Ok(at) = neighbours.binary_search_by_key(&j, |entry| entry.0) else {
                    continue;
                };
                let (f, other) = (
                    neighbours[at].1 as usize,
                    spread(&edges[neighbours[at].1 as usize]),
                );
                // The law of cosines. It is held back from 1 where the three spreads make no triangle.
                let overlap =
                    ((own + other - gap).powi(2) / (4.0 * own * other)).min(1.0 - 0.5 * gap / own);
                if overlap > MIN_OVERLAP && e != f {
                    twins[e.max(f)].offer(e.min(f), overlap as f32);
                }
            }
        }
    }
    twins.retain(|twins| twins.others[0] != twins.edge);
    twins
}

type Signals = [[f32; BLOCK]; DRAWS];

#[inline(always)]
fn product(a: &Signals, b: &Signals) -> f32 {
    (0..DRAWS).map(|draw| dot_singles(&a[draw], &b[draw])).sum()
}

/// Each edge's x_i - x_j over the random signals, as a unit vector.
fn directions(n: usize, edges: &[Pair], factor: &Cholesky<'_>) -> Result<Vec<Signals>> {
    let (mut signals, mut block) = (
        memory::filled(n, [[0.0; BLOCK]; DRAWS], WHAT)?,
        crate::linalg::sparse::Columns::new(factor)?,
    );
    for draw in 0..DRAWS {
        block.draw(draw as u64)?;
        signals
            .iter_mut()
            .enumerate()
            .for_each(|(v, out)| out[draw] = block.row(v).map(|x| x as f32));
    }
    drop(block);
    let mut directions = memory::with_capacity(edges.len(), WHAT)?;
    vectorized!(for (i, j) in edges.iter().map(Pair::ends) {
        let mut difference = signals[i];
        difference
            .as_flattened_mut()
            .iter_mut()
            .zip(signals[j].as_flattened())
            .for_each(|(a, b)| *a -= b);
        let scale = 1.0
            / product(&difference, &difference)
                .sqrt()
                .max(f32::MIN_POSITIVE);
        difference
            .as_flattened_mut()
            .iter_mut()
            .for_each(|x| *x *= scale);
        directions.push(difference);
    });
    Ok(directions)
}

/// The twins from a few random signals whose precision matrix is the
/// one factored. It sees those whose ends are several edges apart, and errs by about a fifth in 1 - overlap.
pub(super) fn measure(
    n: usize,
    edges: &[Pair],
    factor: &Cholesky<'_>,
) -> Result<Vec<ParallelEdges>> {
    let directions = directions(n, edges, factor)?;
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let (mut twins, mut ball, mut others) = (Vec::new(), Vec::with_capacity(BALL), Vec::new());
    vectorized!(for v in 0..n {
        let own = || {
            graph
                .of(v)
                .iter()
                .filter(|entry| entry.0 as usize > v)
                .map(|entry| entry.1 as usize)
        };
        let reach = REACH * own().map(|e| spread(&edges[e])).fold(0.0, f64::max);
        ball.clear();
        ball.push((v as u32, 0.0));
        others.clear();
        let mut next = 0;
        while let Some(&(at, distance)) = ball.get(next) {
            for &(u, f) in graph.of(at as usize).iter().take(FAN) {
                let distance = distance + spread(&edges[f as usize]);
                others.push(f as usize);
                if distance < reach && ball.len() < BALL && ball.iter().all(|entry| entry.0 != u) {
                    ball.push((u, distance));
                }
            }
            next += 1;
        }
        for e in own() {
            let overlap = |e: usize, f: usize| product(&directions[e], &directions[f]).powi(2);
            let mut found = ParallelEdges::new(e, true);
            found.with_edge = [MIN_MEASURED; MOST];
            others
                .iter()
                .filter(|&&f| f < e)
                .for_each(|&f| found.offer(f, overlap(e, f)));
            if found.others[0] != found.edge {
                let slots = (1..MOST).flat_map(|a| (0..a).map(move |b| (a, b)));
                found
                    .mutual
                    .iter_mut()
                    .zip(slots)
                    .for_each(|(out, (a, b))| {
                        *out = overlap(found.others[a] as usize, found.others[b] as usize)
                    });
                twins.push(found);
            }
        }
    });
    Ok(twins)
}
