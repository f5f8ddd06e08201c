//! Colouring a given graph.

use std::collections::BTreeSet;

use super::adjacency::Adjacency;
use super::breadth_first::{Visit, breadth_first_order};
use super::pair::Pair;
use crate::support::error::{Result, ensure};
use crate::support::memory;

const UNCOLOURED: u32 = u32::MAX;
/// Neighbours that the exact search may visit, which bounds its time to seconds.
const SEARCH_STEPS: usize = 20_000_000;
/// Whatever the size of the graph, the search may also pass over it this often.
const FREE_PASSES: usize = 4;

/// Gives each vertex, in breadth-first order, the least colour that no neighbour has. That takes 2
/// colours on a bipartite graph, and at most d + 1 at degree d.
pub(crate) fn colour_greedily<T>(n: usize, edges: &[Pair<T>]) -> Vec<u32> {
    let graph = Adjacency::new(n, edges, |_, _| ());
    let mut colours = vec![UNCOLOURED; n];
    // For each colour, the latest vertex that has seen it on a neighbour.
    let mut seen_by = vec![usize::MAX; n + 1];
    for Visit { vertex: v, .. } in breadth_first_order(&graph) {
        for u in graph.neighbours(v).filter(|&u| colours[u] != UNCOLOURED) {
            seen_by[colours[u] as usize] = v;
        }
        colours[v] = seen_by.iter().take_while(|&&seer| seer == v).count() as u32;
    }
    colours
}

/// A colouring with at most `k` colours, if there is one. That is NP-complete from k = 3, so the
/// search has a limit.
pub(crate) fn colour_with<T>(n: usize, edges: &[Pair<T>], k: usize) -> Result<Option<Vec<u32>>> {
    let greedy = colour_greedily(n, edges);
    if greedy.iter().all(|&colour| (colour as usize) < k) {
        return Ok(Some(greedy));
    }
    if k <= 2 {
        return Ok(None);
    }
    let graph = Adjacency::new(n, edges, |_, _| ());
    let (core, peeled) = k_core(&graph, k);
    let mut search = Dsatur {
        graph: &graph,
        k,
        neighbours_with: memory::filled(n * k, 0, "colouring the graph")?,
        saturation: vec![0; n],
        uncoloured: BTreeSet::new(),
    };
    search.uncoloured = core.iter().map(|&v| search.priority(v)).collect();
    let Some(assignments) = search.run()? else {
        return Ok(None);
    };

    let mut colours = vec![UNCOLOURED; n];
    for assignment in assignments {
        colours[assignment.vertex] = assignment.colour as u32;
    }
    for &v in peeled.iter().rev() {
        let is_free = |&colour: &u32| graph.neighbours(v).all(|u| colours[u] != colour);
        colours[v] = (0..k as u32)
            .find(is_free)
            .expect("fewer than k neighbours were peeled later");
    }
    Ok(Some(colours))
}

/// What is left when vertices with fewer than k neighbours, which always find a colour, are peeled
/// off; then those vertices, in that order.
fn k_core(graph: &Adjacency<()>, k: usize) -> (Vec<usize>, Vec<usize>) {
    let n = graph.vertex_count();
    let mut degrees: Vec<usize> = (0..n).map(|v| graph.of(v).len()).collect();
    let mut peeled: Vec<usize> = (0..n).filter(|&v| degrees[v] < k).collect();
    let mut next = 0;
    while let Some(&v) = peeled.get(next) {
        next += 1;
        for u in graph.neighbours(v) {
            degrees[u] -= 1;
            if degrees[u] == k - 1 {
                peeled.push(u);
            }
        }
    }
    ((0..n).filter(|&v| degrees[v] >= k).collect(), peeled)
}

/// The greatest is coloured next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    saturation: usize,
    degree: usize,
    vertex: usize,
}

/// A choice that the search may have to take back.
struct Assignment {
    vertex: usize,
    colour: usize,
    colours_in_use: usize,
}

/// Backtracking that always colours the vertex with the fewest colours left (DSATUR).
struct Dsatur<'a> {
    graph: &'a Adjacency<()>,
    k: usize,
    /// For each vertex and colour, the neighbours that have it.
    neighbours_with: Vec<u32>,
    /// For each vertex, the different colours among its neighbours.
    saturation: Vec<usize>,
    uncoloured: BTreeSet<Priority>,
}

impl Dsatur<'_> {
    fn priority(&self, vertex: usize) -> Priority {
        Priority {
            saturation: self.saturation[vertex],
            degree: self.graph.of(vertex).len(),
            vertex,
        }
    }

    /// Tells the neighbours of `v` that it takes (1) or gives up (-1) a colour.
    fn tell_neighbours(&mut self, v: usize, colour: usize, change: i32) {
        for u in self.graph.neighbours(v) {
            let before = self.neighbours_with[u * self.k + colour];
            let after = before.wrapping_add_signed(change);
            self.neighbours_with[u * self.k + colour] = after;
            if before == 0 || after == 0 {
                let was_uncoloured = self.uncoloured.remove(&self.priority(u));
                self.saturation[u] = self.saturation[u].wrapping_add_signed(change as isize);
                if was_uncoloured {
                    self.uncoloured.insert(self.priority(u));
                }
            }
        }
    }

    fn run(mut self) -> Result<Option<Vec<Assignment>>> {
        let k = self.k;
        let max_steps = SEARCH_STEPS + FREE_PASSES * self.graph.entry_count();
        let mut steps = 0;
        let mut trail: Vec<Assignment> = Vec::new();
        while let Some(Priority { mut vertex, .. }) = self.uncoloured.pop_last() {
            let mut first_colour = 0;
            loop {
                steps += self.graph.of(vertex).len();
                ensure!(
                    steps <= max_steps,
                    Limit,
                    "the search could not decide whether the graph has {k} parts; set its parts as \
                     the family's partition"
                );
                // Unused colours are all alike, so only the first of them is tried.
                let in_use = trail.last().map_or(0, |last| last.colours_in_use);
                let mut colours = first_colour..k.min(in_use + 1);
                if let Some(colour) = colours.find(|&c| self.neighbours_with[vertex * k + c] == 0) {
                    self.tell_neighbours(vertex, colour, 1);
                    trail.push(Assignment {
                        vertex,
                        colour,
                        colours_in_use: in_use.max(colour + 1),
                    });
                    break;
                }
                // A dead end: the vertex before takes its next colour.
                self.uncoloured.insert(self.priority(vertex));
                let Some(previous) = trail.pop() else {
                    return Ok(None);
                };
                self.tell_neighbours(previous.vertex, previous.colour, -1);
                vertex = previous.vertex;
                first_colour = previous.colour + 1;
            }
        }
        Ok(Some(trail))
    }
}
