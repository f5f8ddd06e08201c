//! Newton's direction on a small block of a singular class, for when L-BFGS crawls.
//!
//! The edges that leave a tight cluster, the loops among them, differ by as little as the cluster's
//! width over their length. That can be 1e-8, which is past the single precision of the history and of
//! the overlaps. The Hessian itself has the digits: its entry for edges e and f is (b_e' C b_f)^2.

use super::coordinates::Coordinates;
use crate::linalg::dense::{invert, prepare_thread};
use crate::linalg::simd::{axpy, dot};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

const WHAT: &str = "Newton's method";
/// With this many pairs a direction takes about a tenth of a second.
pub(super) const MAX_PAIRS: usize = 1200;
/// These are added in turn to the unit diagonal of the scaled Hessian, until rounding leaves it definite.
const RIDGES: [f64; 4] = [1e-11, 1e-9, 1e-6, 1e-3];
const MULTIPLICATIONS_PER_NANOSECOND: f64 = 25.0;

pub(super) struct Newton<'a> {
    /// C, whole.
    covariance: Vec<f64>,
    /// L or the Hessian, the latter's inverse, and the scratch of an inversion.
    buffers: [Vec<f64>; 3],
    _memory: Reservation<'a>,
}

impl<'a> Newton<'a> {
    pub fn new<C: Solvable>(coordinates: &Coordinates<C>, run: Run<'a>) -> Result<Self> {
        let len = coordinates.n.max(coordinates.pairs.len()).pow(2);
        let _memory = run.reserve(4 * len * size_of::<f64>(), WHAT)?;
        prepare_thread()?;
        let zeros = || memory::filled(len, 0.0, WHAT);
        Ok(Self {
            covariance: zeros()?,
            buffers: [zeros()?, zeros()?, zeros()?],
            _memory,
        })
    }

    /// Of one direction, in the cost model's nanoseconds.
    pub fn work(&self) -> f64 {
        (self.covariance.len() as f64).powf(1.5) / MULTIPLICATIONS_PER_NANOSECOND
    }

    /// Writes the direction of ascent on the free pairs, unless rounding allows none. A whole step against
    /// it makes no weight negative.
    pub fn direct<C: Solvable>(
        &mut self,
        coordinates: &Coordinates<C>,
        [x, laplacian, gradient]: [&[f64]; 3],
        is_free: &[bool],
        direction: &mut [f64],
    ) -> Option<()> {
        let Coordinates { n, pairs, .. } = coordinates;
        let n = *n;
        let [matrix, inverse, scratch] = &mut self.buffers;
        matrix[..n * n].fill(0.0);
        for v in 0..n {
            matrix[v * n + v] = laplacian[v];
        }
        for (pair, &entry) in pairs.iter().zip(&laplacian[n..]) {
            let (i, j) = pair.ends();
            matrix[i * n + j] = entry;
        }
        invert(
            &mut matrix[..n * n],
            n,
            n,
            &mut self.covariance[..n * n],
            scratch,
        )?;

        let c = |i: usize, j: usize| self.covariance[i * n + j];
        let transfer_resistance = |e: usize, f: usize| {
            let ((i, j), (k, l)) = (pairs[e].ends(), pairs[f].ends());
            (c(i, k) - c(j, k)) - (c(i, l) - c(j, l))
        };
        let free: Vec<usize> = (0..pairs.len()).filter(|&e| is_free[e]).collect();
        let resistances: Vec<f64> = free.iter().map(|&e| transfer_resistance(e, e)).collect();
        let m = free.len();
        RIDGES.into_iter().find_map(|ridge| {
            for a in 0..m {
                matrix[a * m + a] = 1.0 + ridge;
                for b in a + 1..m {
                    let transfer = transfer_resistance(free[a], free[b]);
                    matrix[a * m + b] = (transfer / resistances[a]) * (transfer / resistances[b]);
                }
            }
            invert(&mut matrix[..m * m], m, m, &mut inverse[..m * m], scratch)
        })?;

        let scaled_gradient: Vec<f64> = (0..m)
            .map(|a| gradient[n + free[a]] / resistances[a])
            .collect();
        let room: Vec<f64> = (0..m).map(|a| x[n + free[a]] * resistances[a]).collect();
        let left = descend_within_bounds(&mut inverse[..m * m], &scaled_gradient, room);
        direction.fill(0.0);
        for a in 0..m {
            direction[n + free[a]] = x[n + free[a]] - left[a] / resistances[a];
        }
        Some(())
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
