//! Newton's direction on a small block of a singular class, for when L-BFGS crawls.
//!
//! The edges that leave a tight cluster, the loops among them, differ by as little as the cluster's
//! width over their length. That can be 1e-8, which is past the single precision of the history and of
//! the overlaps. The Hessian itself has the digits: its entry for edges e and f is (b_e' C b_f)^2.

use super::coordinates::Coordinates;
use crate::graph::Pair;
use crate::linalg::cost;
use crate::linalg::dense::{invert, prepare_thread};
use crate::linalg::simd::{axpy, dot};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

const WHAT: &str = "Newton's method";
/// These are added in turn to the unit diagonal of the scaled Hessian, until rounding leaves it definite.
const RIDGES: [f64; 4] = [1e-11, 1e-9, 1e-6, 1e-3];

type Ends = (usize, usize);

pub(super) struct Newton<'a> {
    n: usize,
    /// C, whole.
    covariance: Vec<f64>,
    /// Of the free pairs, on the scale that gives the Hessian a unit diagonal.
    inverse_hessian: Vec<f64>,
    /// The matrix that is about to be inverted, and the inversion's scratch.
    matrix: Vec<f64>,
    scratch: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> Newton<'a> {
    pub fn new<C: Solvable>(coordinates: &Coordinates<C>, run: Run<'a>) -> Result<Self> {
        let n = coordinates.n;
        let len = n.max(coordinates.pairs.len()).pow(2);
        let _memory = run.reserve((n * n + 3 * len) * size_of::<f64>(), WHAT)?;
        prepare_thread()?;
        let zeros = |len| memory::filled(len, 0.0, WHAT);
        Ok(Self {
            n,
            covariance: zeros(n * n)?,
            inverse_hessian: zeros(len)?,
            matrix: zeros(len)?,
            scratch: zeros(len)?,
            _memory,
        })
    }

    /// Of one direction, in the cost model's nanoseconds.
    pub fn work(&self) -> f64 {
        cost::dense_inverse(self.matrix.len().isqrt())
    }

    /// Writes the direction of ascent on the free pairs, unless rounding allows none. A whole step against
    /// it makes no weight negative.
    pub fn direct<T>(
        &mut self,
        pairs: &[Pair<T>],
        [x, laplacian, gradient]: [&[f64]; 3],
        is_free: &[bool],
        direction: &mut [f64],
    ) -> Option<()> {
        let free: Vec<usize> = (0..pairs.len()).filter(|&e| is_free[e]).collect();
        let free_ends: Vec<Ends> = free.iter().map(|&e| pairs[e].ends()).collect();
        self.invert_laplacian(pairs, laplacian)?;
        let resistances: Vec<f64> = free_ends
            .iter()
            .map(|&ends| self.transfer_resistance(ends, ends))
            .collect();
        RIDGES
            .into_iter()
            .find_map(|ridge| self.invert_hessian(&free_ends, &resistances, ridge))?;

        // A weight times its resistance is the edge's share of the current. In the shares the Hessian
        // has a unit diagonal.
        let n = self.n;
        let variables = || free.iter().map(|e| n + e).zip(&resistances);
        let shares = variables()
            .map(|(k, resistance)| x[k] * resistance)
            .collect();
        let slopes: Vec<f64> = variables()
            .map(|(k, resistance)| gradient[k] / resistance)
            .collect();
        let new_shares = descend_within_bounds(
            &mut self.inverse_hessian[..free.len().pow(2)],
            &slopes,
            shares,
        );

        direction.fill(0.0);
        for ((k, resistance), new_share) in variables().zip(new_shares) {
            direction[k] = x[k] - new_share / resistance;
        }
        Some(())
    }

    /// Finds C from L on the pattern: its diagonal, then its entries on the pairs.
    fn invert_laplacian<T>(&mut self, pairs: &[Pair<T>], laplacian: &[f64]) -> Option<()> {
        let n = self.n;
        let matrix = &mut self.matrix[..n * n];
        matrix.fill(0.0);
        for v in 0..n {
            matrix[v * n + v] = laplacian[v];
        }
        for (pair, &entry) in pairs.iter().zip(&laplacian[n..]) {
            let (i, j) = pair.ends();
            matrix[i * n + j] = entry;
        }
        invert(matrix, n, n, &mut self.covariance, &mut self.scratch).map(drop)
    }

    /// b_e' C b_f: the voltage across one pair when a unit current runs between the ends of the other.
    fn transfer_resistance(&self, (i, j): Ends, (k, l): Ends) -> f64 {
        let c = |row: usize, column: usize| self.covariance[row * self.n + column];
        (c(i, k) - c(j, k)) - (c(i, l) - c(j, l))
    }

    /// Inverts the scaled Hessian of these pairs, plus the ridge, if that is positive definite.
    fn invert_hessian(&mut self, pairs: &[Ends], resistances: &[f64], ridge: f64) -> Option<()> {
        let m = pairs.len();
        for e in 0..m {
            self.matrix[e * m + e] = 1.0 + ridge;
            for f in e + 1..m {
                let transfer = self.transfer_resistance(pairs[e], pairs[f]);
                self.matrix[e * m + f] = (transfer / resistances[e]) * (transfer / resistances[f]);
            }
        }
        let inverse = &mut self.inverse_hessian[..m * m];
        invert(&mut self.matrix[..m * m], m, m, inverse, &mut self.scratch).map(drop)
    }
}

/// Moves `x` towards the minimum of the quadratic with this gradient and inverse Hessian. A variable
/// that reaches 0 stays there, and the others head for their minimum without it.
fn descend_within_bounds(inverse: &mut [f64], gradient: &[f64], mut x: Vec<f64>) -> Vec<f64> {
    let m = x.len();
    let mut to_go: Vec<f64> = (0..m)
        .map(|a| dot(&inverse[a * m..][..m], gradient))
        .collect();
    let mut column = vec![0.0; m];
    // Each round goes as far as the first bound, and holds the variable that meets it.
    for _ in 0..m {
        let first_bound = (0..m)
            .filter(|&a| to_go[a] > x[a])
            .map(|a| (a, x[a] / to_go[a]))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let share = first_bound.map_or(1.0, |(_, share)| share);
        for (x, to_go) in x.iter_mut().zip(&mut to_go) {
            *x = (*x - share * *to_go).max(0.0);
            *to_go *= 1.0 - share;
        }
        let Some((held, _)) = first_bound else { break };

        // Holding a variable takes its Schur complement in the inverse.
        column.copy_from_slice(&inverse[held * m..][..m]);
        let factor = to_go[held] / column[held];
        axpy(&mut to_go, -factor, &column);
        for (row, entry) in inverse.chunks_exact_mut(m).zip(&column) {
            axpy(row, -entry / column[held], &column);
            row[held] = 0.0;
        }
        x[held] = 0.0;
        to_go[held] = 0.0;
    }
    x
}
