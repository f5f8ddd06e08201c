//! Preconditioned conjugate gradients, on `W` systems side by side.
//!
//! Each system ends when it has converged, so its solution does not depend on the others.

use super::network::{Network, WHAT};
use super::preconditioner::Preconditioner;
use super::vectors::Vectors;
use crate::linalg::simd::vectorized;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The share of the first residual that may be left, in the preconditioner's norm.
    pub reduction: f64,
    pub max_steps: usize,
}

/// The coefficients of one step. The length is 0 for a system that had ended.
#[derive(Clone, Copy)]
pub(super) struct Step<const W: usize> {
    pub length: [f64; W],
    /// r' M^-1 r before the step.
    pub squared_residual: [f64; W],
}

/// The vectors of a solve, which serve again for the next.
pub(crate) struct Conjugate<const W: usize> {
    /// The right-hand sides before a solve, and what is left of them after it.
    pub residuals: Vectors<W>,
    pub solutions: Vectors<W>,
    directions: Vectors<W>,
    /// Free between solves.
    pub(super) products: Vectors<W>,
    cluster_sums: Vec<[f64; W]>,
    pub(super) steps: Vec<Step<W>>,
}

impl<const W: usize> Conjugate<W> {
    /// Four vectors, and the clusters' sums.
    pub fn bytes(n: usize) -> usize {
        5 * size_of::<[f64; W]>() * n
    }

    pub fn new(n: usize) -> Result<Self> {
        let zeros = || Vectors::zeros(n);
        Ok(Self {
            residuals: zeros()?,
            solutions: zeros()?,
            directions: zeros()?,
            products: zeros()?,
            cluster_sums: memory::with_capacity(n + 1, WHAT)?,
            steps: Vec::new(),
        })
    }

    /// Solves for the right-hand sides in `residuals`, and says whether all reached the goal. It gives up if the
    /// run stops.
    pub fn solve(
        &mut self,
        network: &Network,
        preconditioner: &Preconditioner,
        goal: Goal,
        run: Run<'_>,
    ) -> bool {
        self.steps.clear();
        self.solutions.fill([0.0; W]);
        self.directions.fill([0.0; W]);
        self.products.fill([0.0; W]);
        let mut squares = vectorized!(self.advance([0.0; W], preconditioner));
        let enough = squares.map(|first| first * goal.reduction * goal.reduction);
        let mut turns = [0.0; W];
        loop {
            let is_open: [bool; W] = std::array::from_fn(|k| squares[k] > enough[k]);
            if !is_open.contains(&true) {
                return squares.iter().all(|square| square.is_finite());
            }
            if self.steps.len() >= goal.max_steps || run.should_stop() {
                return false;
            }
            vectorized!(self.turn(turns, preconditioner));
            let energies = vectorized!(network.multiply(&self.directions, &mut self.products));
            // Only rounding, or a matrix that is not definite, leaves a direction no energy.
            let has_energy = |k: usize| energies[k] > 0.0 && (squares[k] / energies[k]).is_normal();
            if (0..W).any(|k| is_open[k] && !has_energy(k)) {
                return false;
            }
            let where_open = |k: usize, value: f64| if is_open[k] { value } else { 0.0 };
            let length = std::array::from_fn(|k| where_open(k, squares[k] / energies[k]));
            self.steps.push(Step {
                length,
                squared_residual: squares,
            });
            let next = vectorized!(self.advance(length, preconditioner));
            turns = std::array::from_fn(|k| where_open(k, next[k] / squares[k]));
            squares = next;
        }
    }

    /// For each system, the largest entry of M^-1 r. That is about the largest error of a solution with residual r.
    pub(super) fn largest_corrections(&mut self, preconditioner: &Preconditioner) -> [f64; W] {
        self.advance([0.0; W], preconditioner);
        self.turn([0.0; W], preconditioner);
        largest_entries(&self.directions)
    }

    /// Steps along the directions, prepares the clusters' part of M^-1 r, and gives r' M^-1 r.
    #[inline(always)]
    fn advance(&mut self, length: [f64; W], preconditioner: &Preconditioner) -> [f64; W] {
        self.cluster_sums.clear();
        self.cluster_sums
            .resize(preconditioner.cluster_count(), [0.0; W]);
        let mut squares = [0.0; W];
        let vectors = self.solutions.iter_mut().zip(self.residuals.iter_mut());
        let steps = self.directions.iter().zip(self.products.iter());
        let terms = preconditioner
            .inverse_diagonal
            .iter()
            .zip(&preconditioner.owners);
        for (((solution, residual), (&direction, &product)), (&inverse, &owner)) in
            vectors.zip(steps).zip(terms)
        {
            let left: [f64; W] = std::array::from_fn(|k| residual[k] - length[k] * product[k]);
            *solution = std::array::from_fn(|k| solution[k] + length[k] * direction[k]);
            *residual = left;
            squares = std::array::from_fn(|k| squares[k] + inverse * left[k] * left[k]);
            let sum = &mut self.cluster_sums[owner as usize];
            *sum = std::array::from_fn(|k| sum[k] + left[k]);
        }
        let of_clusters = preconditioner.spread(&mut self.cluster_sums);
        std::array::from_fn(|k| squares[k] + of_clusters[k])
    }

    /// The new directions: M^-1 r, plus these shares of the old ones.
    #[inline(always)]
    fn turn(&mut self, shares: [f64; W], preconditioner: &Preconditioner) {
        let vectors = self.directions.iter_mut().zip(self.residuals.iter());
        let terms = preconditioner
            .inverse_diagonal
            .iter()
            .zip(&preconditioner.owners);
        for ((direction, &residual), (&inverse, &owner)) in vectors.zip(terms) {
            let of_clusters = self.cluster_sums[owner as usize];
            *direction = std::array::from_fn(|k| {
                inverse * residual[k] + of_clusters[k] + shares[k] * direction[k]
            });
        }
    }
}

/// The largest size in each of the vectors that lie side by side.
pub(super) fn largest_entries<const W: usize>(vectors: &[[f64; W]]) -> [f64; W] {
    vectors.iter().fold([0.0; W], |largest, values| {
        std::array::from_fn(|k| largest[k].max(values[k].abs()))
    })
}
