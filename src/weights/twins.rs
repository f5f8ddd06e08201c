//! Pairs of edges that nearly coincide, because their ends are the same or tightly joined.
//!
//! Moving weight from one such edge to the other barely changes the objective. These are the Hessian's
//! smallest eigenvalues on images, where they line every boundary between two flat regions.

use crate::edges::{Adjacency, Pair};

/// The squared correlation of the two edges' differences from which they count as twins.
const MIN_OVERLAP: f64 = 0.25;
/// The tightest neighbours that each vertex tries.
const TIGHT: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Twin {
    /// Places in the pattern.
    pub edges: [u32; 2],
    /// T / (1 - T) for the overlap T.
    pub boost: f32,
}

pub(super) fn find(n: usize, edges: &[Pair]) -> Vec<Twin> {
    // Half the variance of x_i - x_j at the optimum, if the pair is an edge there.
    let spread = |edge: &Pair| 1.0 - edge.value;
    let mut tight = vec![[(f64::INFINITY, 0); TIGHT]; n];
    for edge in edges {
        for (v, u) in [(edge.i, edge.j), (edge.j, edge.i)] {
            let mut entry = (spread(edge), u);
            tight[v as usize].iter_mut().for_each(|held| {
                if entry.0 < held.0 {
                    std::mem::swap(held, &mut entry)
                }
            });
        }
    }
    let graph = Adjacency::new(n, edges, |k, _| k as u32);
    let mut twins = Vec::new();
    for (e, edge) in edges.iter().enumerate() {
        let own = spread(edge);
        let near = |v: u32| {
            [(0.0, v)]
                .into_iter()
                .chain(tight[v as usize])
                .take_while(move |&(gap, _)| gap < (1.0 - MIN_OVERLAP) * own)
        };
        for (gap_i, i) in near(edge.i) {
            for (gap_j, j) in near(edge.j) {
                let gap = gap_i + gap_j;
                if gap == 0.0 || gap > (1.0 - MIN_OVERLAP) * own {
                    continue;
                }
                let neighbours = graph.of(i as usize);
                let Ok(at) = neighbours.binary_search_by_key(&j, |entry| entry.0) else { continue };
                let (f, other) = (neighbours[at].1 as usize, spread(&edges[neighbours[at].1 as usize]));
                // The law of cosines. It is held back from 1 where the three spreads make no triangle.
                let overlap = ((own + other - gap).powi(2) / (4.0 * own * other)).min(1.0 - 0.5 * gap / own);
                if overlap > MIN_OVERLAP {
                    twins.push(Twin {
                        edges: [e.min(f) as u32, e.max(f) as u32],
                        boost: (overlap / (1.0 - overlap)) as f32,
                    });
                }
            }
        }
    }
    twins.sort_by_key(|twin| twin.edges);
    twins.dedup_by_key(|twin| twin.edges);
    twins
}
