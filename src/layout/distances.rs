//! Shortest paths in a connected graph: from some pivots to all vertices, and from each vertex to its nearest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lengths::Length;
use crate::graph::Adjacency;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the layout";

/// Dijkstra's algorithm, with storage that one search leaves ready for the next.
pub(super) struct PathSearch<'a> {
    /// Each vertex's shortest edges come first.
    graph: &'a Adjacency<Length>,
    distances: Vec<Length>,
    reached: Vec<u32>,
    /// The bits of a distance, which are ordered as it is, and a vertex.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<'a> PathSearch<'a> {
    pub fn new(graph: &'a Adjacency<Length>) -> Self {
        Self {
            graph,
            distances: vec![Length::INFINITY; graph.vertex_count()],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Visits the `count` vertices nearest to `source`, itself first, each with its distance.
    pub fn nearest(&mut self, source: usize, count: usize, mut visit: impl FnMut(usize, Length)) {
        self.reach(source as u32, 0.0);
        let mut visited = 0;
        while visited < count
            && let Some(Reverse((bits, v))) = self.queue.pop()
        {
            let distance = Length::from_bits(bits);
            if distance > self.distances[v as usize] {
                continue;
            }
            visit(v as usize, distance);
            visited += 1;
            // A hub's later edges cannot lead to one of the nearest.
            for &(u, length) in self.graph.of(v as usize).iter().take(count) {
                self.reach(u, distance + length);
            }
        }
        self.queue.clear();
        for v in self.reached.drain(..) {
            self.distances[v as usize] = Length::INFINITY;
        }
    }

    fn reach(&mut self, v: u32, distance: Length) {
        let known = &mut self.distances[v as usize];
        if distance < *known {
            if known.is_infinite() {
                self.reached.push(v);
            }
            *known = distance;
            self.queue.push(Reverse((distance.to_bits(), v)));
        }
    }
}

/// Vertices spread over the graph: each is the farthest from those before it.
pub(super) struct Pivots {
    pub vertices: Vec<usize>,
    /// A row for each vertex, and a column for each pivot.
    distances: Vec<Length>,
    /// For each pivot, the ascending distances of its region: the vertices that have no nearer pivot.
    regions: Vec<Vec<Length>>,
}

impl Pivots {
    pub fn choose(graph: &Adjacency<Length>, count: usize, run: Run<'_>) -> Result<Self> {
        let n = graph.vertex_count();
        let mut search = PathSearch::new(graph);
        let mut vertices = Vec::with_capacity(count);
        let mut distances = memory::filled(n * count, 0.0, WHAT)?;
        let mut nearest_pivots = vec![(Length::INFINITY, 0); n];
        for pivot in 0..count {
            run.fail_if_stopped(WHAT)?;
            let farthest = (0..n)
                .max_by_key(|&v| (nearest_pivots[v].0.to_bits(), Reverse(v)))
                .expect("a component has a vertex");
            vertices.push(farthest);
            search.nearest(farthest, n, |v, distance| {
                distances[v * count + pivot] = distance;
                if distance < nearest_pivots[v].0 {
                    nearest_pivots[v] = (distance, pivot);
                }
            });
        }
        let mut regions = vec![Vec::new(); count];
        for (distance, pivot) in nearest_pivots {
            regions[pivot].push(distance);
        }
        for region in &mut regions {
            region.sort_unstable_by(Length::total_cmp);
        }
        Ok(Self {
            vertices,
            distances,
            regions,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.distances.len() / self.vertices.len()
    }

    /// From a vertex to each pivot.
    pub fn distances_from(&self, v: usize) -> &[Length] {
        let count = self.vertices.len();
        &self.distances[v * count..(v + 1) * count]
    }

    /// How many vertices a pivot stands for, seen from this distance: those of its region within half of it.
    pub fn represented(&self, pivot: usize, distance: Length) -> usize {
        self.regions[pivot].partition_point(|&member| member <= distance / 2.0)
    }
}
