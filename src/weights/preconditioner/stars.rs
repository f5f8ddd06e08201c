//! The correction for edges that meet at a vertex.
//!
//! Any two of them overlap a little, and in a dense graph that adds up. The scaled Hessian is
//! modelled as a diagonal matrix plus, for each vertex, m m' with an entry of m for each of its
//! edges. Woodbury's formula inverts that through an n x n system.

use crate::graph::Pair;

/// The Jacobi sweeps on that system. They approach its inverse from below, so the result is positive
/// definite after any number; this one was tuned on the stocks.
const SWEEPS: usize = 3;

/// A free edge.
struct Spoke {
    edge: u32,
    ends: [u32; 2],
    /// Its entry in each end's m.
    loadings: [f32; 2],
    /// The inverse of its entry in the diagonal matrix.
    own_inverse: f32,
}

/// A vertex's part of Woodbury's system.
#[derive(Clone, Copy)]
struct Centre {
    /// A bound on the sum of its row, which damps the sweeps.
    row_bound: f64,
    solution: f64,
    residual: f64,
}

#[derive(Default)]
pub(super) struct Stars {
    /// In the order of the pattern.
    spokes: Vec<Spoke>,
    centres: Vec<Centre>,
}

impl Stars {
    pub fn is_empty(&self) -> bool {
        self.spokes.is_empty()
    }

    /// Leaves n vertices and no edge.
    pub fn clear(&mut self, n: usize) {
        self.spokes.clear();
        self.centres.clear();
        self.centres.resize(
            n,
            Centre {
                row_bound: 1.0,
                solution: 0.0,
                residual: 0.0,
            },
        );
    }

    /// Adds the pattern's pair number `edge`, with its entries in the m of its two ends.
    #[inline]
    pub fn add<T>(&mut self, edge: usize, pair: &Pair<T>, [a, b]: [f64; 2]) {
        // The scaled Hessian has a unit diagonal.
        let own_inverse = 1.0 / (1.0 - a * a - b * b);
        self.centres[pair.i as usize].row_bound += 2.0 * a * a * own_inverse;
        self.centres[pair.j as usize].row_bound += 2.0 * b * b * own_inverse;
        self.spokes.push(Spoke {
            edge: edge as u32,
            ends: [pair.i, pair.j],
            loadings: [a as f32, b as f32],
            own_inverse: own_inverse as f32,
        });
    }

    /// Applies the model's inverse to `q`.
    pub fn solve(&mut self, q: &[f64], x: &mut [f64]) {
        let centres = &mut self.centres[..];
        for centre in centres.iter_mut() {
            centre.solution = 0.0;
        }
        for _ in 0..SWEEPS {
            for centre in centres.iter_mut() {
                centre.residual = -centre.solution;
            }
            for row in self.spokes.chunk_by(|a, b| a.ends[0] == b.ends[0]) {
                let mut row_sum = 0.0;
                for spoke in row {
                    let x = spoke.solution(q, centres);
                    row_sum += f64::from(spoke.loadings[0]) * x;
                    centres[spoke.ends[1] as usize].residual += f64::from(spoke.loadings[1]) * x;
                }
                centres[row[0].ends[0] as usize].residual += row_sum;
            }
            for centre in centres.iter_mut() {
                centre.solution += centre.residual / centre.row_bound;
            }
        }
        x.fill(0.0);
        for spoke in &self.spokes {
            x[spoke.edge as usize] = spoke.solution(q, centres);
        }
    }
}

impl Spoke {
    /// The edge's part of the answer, given the vertices'.
    #[inline(always)]
    fn solution(&self, q: &[f64], centres: &[Centre]) -> f64 {
        let from_end =
            |end: usize| f64::from(self.loadings[end]) * centres[self.ends[end] as usize].solution;
        f64::from(self.own_inverse) * (q[self.edge as usize] - from_end(0) - from_end(1))
    }
}
