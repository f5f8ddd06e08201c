//! Colouring a given graph.

use std::collections::{BTreeSet, VecDeque};

use crate::graph::{Adjacency, Pair};
use crate::support::error::{Result, ensure};

const NONE: u32 = u32::MAX;
/// Neighbours that the exact search may visit, beyond a few passes over the graph.
const SEARCH_STEPS: usize = 20_000_000;

/// Gives each vertex, in breadth-first order, the least colour that no neighbour has. That takes 2 colours
/// on a bipartite graph, and at most d + 1 at degree d.
pub(crate) fn colour_greedily(n: usize, edges: &[Pair]) -> Vec<u32> {
    let graph = Adjacency::new(n, edges, |_, _| ());
    let (mut colour, mut queued, mut queue) = (vec![NONE; n], vec![false; n], VecDeque::new());
    let mut taken_at = vec![usize::MAX; n + 1];
    for root in 0..n {
        if !std::mem::replace(&mut queued[root], true) {
            queue.push_back(root);
        }
        while let Some(v) = queue.pop_front() {
            for u in graph.of(v).iter().map(|&(u, ())| u as usize) {
                if colour[u] != NONE {
                    taken_at[colour[u] as usize] = v;
                } else if !std::mem::replace(&mut queued[u], true) {
                    queue.push_back(u);
                }
            }
            colour[v] = taken_at.iter().take_while(|&&at| at == v).count() as u32;
        }
    }
    colour
}

/// Whether `k` colours suffice. That is NP-complete from k = 3, so the search has a limit.
pub(super) fn is_colourable(n: usize, edges: &[Pair], k: usize) -> Result<bool> {
    let enough = colour_greedily(n, edges)
        .iter()
        .all(|&colour| (colour as usize) < k);
    if enough || k <= 2 {
        return Ok(enough);
    }
    let graph = Adjacency::new(n, edges, |_, _| ());
    let core = core(&graph, k);
    let uses = crate::support::memory::filled(n * k, 0, "colouring the graph")?;
    let open = (0..n)
        .filter(|&v| core[v])
        .map(|v| (0, graph.of(v).len(), v))
        .collect();
    Search {
        graph: &graph,
        k,
        uses,
        saturation: vec![0; n],
        open,
    }
    .run()
}

/// What is left when vertices with fewer than k neighbours, which always find a colour, are peeled off.
fn core(graph: &Adjacency<()>, k: usize) -> Vec<bool> {
    let mut degree: Vec<usize> = (0..graph.vertex_count())
        .map(|v| graph.of(v).len())
        .collect();
    let mut peeled: Vec<usize> = (0..degree.len()).filter(|&v| degree[v] < k).collect();
    while let Some(v) = peeled.pop() {
        for &(u, ()) in graph.of(v) {
            degree[u as usize] -= 1;
            if degree[u as usize] == k - 1 {
                peeled.push(u as usize);
            }
        }
    }
    degree.iter().map(|&degree| degree >= k).collect()
}

/// Backtracking that always colours the vertex with the fewest colours left (DSATUR).
struct Search<'a> {
    graph: &'a Adjacency<()>,
    k: usize,
    /// For each vertex and colour, the neighbours that have it.
    uses: Vec<u32>,
    saturation: Vec<usize>,
    /// Uncoloured vertices as (saturation, degree, vertex).
    open: BTreeSet<(usize, usize, usize)>,
}

impl Search<'_> {
    fn key(&self, v: usize) -> (usize, usize, usize) {
        (self.saturation[v], self.graph.of(v).len(), v)
    }

    /// Tells the neighbours of `v` that it takes (1) or gives up (-1) a colour.
    fn announce(&mut self, v: usize, colour: usize, change: i32) {
        for u in self.graph.of(v).iter().map(|&(u, ())| u as usize) {
            let before = self.uses[u * self.k + colour];
            self.uses[u * self.k + colour] = before.wrapping_add_signed(change);
            if before == 0 || self.uses[u * self.k + colour] == 0 {
                let was_open = self.open.remove(&self.key(u));
                self.saturation[u] = self.saturation[u].wrapping_add_signed(change as isize);
                if was_open {
                    self.open.insert(self.key(u));
                }
            }
        }
    }

    fn run(mut self) -> Result<bool> {
        // Each step is a vertex, its colour, and the number of colours in use so far.
        let mut trail: Vec<(usize, usize, usize)> = Vec::new();
        let (mut steps, k) = (0, self.k);
        while let Some((_, _, mut v)) = self.open.pop_last() {
            let mut first = 0;
            loop {
                steps += self.graph.of(v).len();
                ensure!(
                    steps <= SEARCH_STEPS + 4 * self.graph.entry_count(),
                    Limit,
                    "the search could not decide whether the graph has {k} parts; set its parts as the family's partition"
                );
                let in_use = trail.last().map_or(0, |step| step.2);
                if let Some(colour) =
                    (first..k.min(in_use + 1)).find(|&colour| self.uses[v * k + colour] == 0)
                {
                    self.announce(v, colour, 1);
                    trail.push((v, colour, in_use.max(colour + 1)));
                    break;
                }
                self.open.insert(self.key(v));
                let Some((previous, colour, _)) = trail.pop() else {
                    return Ok(false);
                };
                self.announce(previous, colour, -1);
                (v, first) = (previous, colour + 1);
            }
        }
        Ok(true)
    }
}
