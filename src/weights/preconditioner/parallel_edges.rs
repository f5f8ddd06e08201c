//! Near-parallel edges: those whose ends are the same or tightly joined.
//!
//! Moving weight from one such edge to the other barely changes the objective. These are the
//! Hessian's smallest eigenvalues on images, where they line every boundary between two flat regions.
//! The *overlap* of two edges is the squared correlation of their differences x_i - x_j, and their
//! entry in the scaled Hessian.

use crate::graph::Adjacency;
use crate::model::{Candidate, Solvable};

/// The most parallel edges kept for one edge. Four edges that join two tight pairs take three.
pub(super) const MOST_PARALLEL: usize = 4;
/// Edges that overlap less slow the descent too little to be worth a row.
const LEAST_OVERLAP: f64 = 0.25;
/// The tightest neighbours that an estimate tries in place of each end.
const TIGHT_NEIGHBOURS: usize = 2;

/// An edge and the closest of its parallel edges that come before it, as places in the pattern.
#[derive(Clone, Copy)]
pub(super) struct ParallelEdges {
    pub edge: u32,
    /// Closest first; `edge` itself fills the slots that are left.
    pub others: [u32; MOST_PARALLEL],
    with_edge: [f32; MOST_PARALLEL],
    /// The overlaps among `others`, by rows below the diagonal.
    mutual: [f32; MOST_PARALLEL * (MOST_PARALLEL - 1) / 2],
    /// Otherwise `mutual` is unknown.
    pub is_measured: bool,
}

impl ParallelEdges {
    /// An edge that will take others only if they overlap it by more than `least_overlap`.
    pub fn new(edge: usize, least_overlap: f32) -> Self {
        Self {
            edge: edge as u32,
            others: [edge as u32; MOST_PARALLEL],
            with_edge: [least_overlap; MOST_PARALLEL],
            mutual: Default::default(),
            is_measured: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.others[0] == self.edge
    }

    /// Keeps `other` if it is among the closest so far.
    #[inline(always)]
    pub fn offer(&mut self, other: usize, overlap: f32) {
        const LAST: usize = MOST_PARALLEL - 1;
        if overlap > self.with_edge[LAST] && !self.others.contains(&(other as u32)) {
            let slot = self
                .with_edge
                .iter()
                .take_while(|&&held| held >= overlap)
                .count();
            self.others.copy_within(slot..LAST, slot + 1);
            self.with_edge.copy_within(slot..LAST, slot + 1);
            self.others[slot] = other as u32;
            self.with_edge[slot] = overlap;
        }
    }

    /// Records how the others overlap each other.
    #[inline(always)]
    pub fn measure_mutual(&mut self, overlap: impl Fn(usize, usize) -> f32) {
        for a in 1..MOST_PARALLEL {
            for b in 0..a {
                self.mutual[below_diagonal(a, b)] =
                    overlap(self.others[a] as usize, self.others[b] as usize);
            }
        }
        self.is_measured = true;
    }

    /// The matrix of overlaps: the others, then the edge.
    pub fn overlaps(&self) -> [[f64; MOST_PARALLEL + 1]; MOST_PARALLEL + 1] {
        let lower_entry = |a: usize, b: usize| match a {
            _ if a == b => 1.0,
            MOST_PARALLEL => self.with_edge[b],
            _ => self.mutual[below_diagonal(a, b)],
        };
        std::array::from_fn(|a| std::array::from_fn(|b| lower_entry(a.max(b), a.min(b)).into()))
    }
}

#[inline(always)]
fn below_diagonal(row: usize, column: usize) -> usize {
    row * (row - 1) / 2 + column
}

/// A vertex, and its spread from the one that it may stand in for.
#[derive(Clone, Copy)]
struct StandIn {
    vertex: u32,
    gap: f64,
}

/// The parallel edges that the data alone show: at the optimum an edge has the data's spread.
pub(super) fn estimate<C: Solvable>(n: usize, edges: &[Candidate<C>]) -> Vec<ParallelEdges> {
    let tightest = tightest_neighbours::<C>(n, edges);
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let mut parallel: Vec<_> = (0..edges.len())
        .map(|e| ParallelEdges::new(e, 0.0))
        .collect();
    for (e, edge) in edges.iter().enumerate() {
        let spread = C::spread(edge.value);
        let reach = (1.0 - LEAST_OVERLAP) * spread;
        let stand_ins = |vertex: u32| {
            let itself = StandIn { vertex, gap: 0.0 };
            let all = [itself].into_iter().chain(tightest[vertex as usize]);
            all.take_while(move |stand_in| stand_in.gap < reach)
        };
        for a in stand_ins(edge.i) {
            let neighbours = graph.of(a.vertex as usize);
            for b in stand_ins(edge.j) {
                let gap = a.gap + b.gap;
                if gap == 0.0 || gap > reach {
                    continue;
                }
                let Ok(place) = neighbours.binary_search_by_key(&b.vertex, |&(u, _)| u) else {
                    continue;
                };
                let f = neighbours[place].1 as usize;
                let overlap = overlap_from_spreads(spread, C::spread(edges[f].value), gap);
                if overlap > LEAST_OVERLAP && e != f {
                    parallel[e.max(f)].offer(e.min(f), overlap as f32);
                }
            }
        }
    }
    parallel.retain(|edges| !edges.is_empty());
    parallel
}

/// Each vertex's neighbours with the least spread, tightest first.
fn tightest_neighbours<C: Solvable>(
    n: usize,
    edges: &[Candidate<C>],
) -> Vec<[StandIn; TIGHT_NEIGHBOURS]> {
    let none = StandIn {
        vertex: 0,
        gap: f64::INFINITY,
    };
    let mut tightest = vec![[none; TIGHT_NEIGHBOURS]; n];
    for edge in edges {
        for (v, vertex) in [(edge.i, edge.j), (edge.j, edge.i)] {
            let mut offered = StandIn {
                vertex,
                gap: C::spread(edge.value),
            };
            for held in &mut tightest[v as usize] {
                if offered.gap < held.gap {
                    std::mem::swap(held, &mut offered);
                }
            }
        }
    }
    tightest
}

/// The law of cosines, held back from 1 where the three spreads make no triangle.
fn overlap_from_spreads(own: f64, other: f64, gap: f64) -> f64 {
    let squared_cosine = (own + other - gap).powi(2) / (4.0 * own * other);
    squared_cosine.min(1.0 - 0.5 * gap / own)
}
