//! A Krylov space of an operator, kept orthogonal to itself and to the locked vectors.

use rand::RngExt;

use super::locked::{Locked, Vector};
use super::operator::Operator;
use crate::linalg::eigen;
use crate::linalg::spectrum::matrix::WHAT;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

/// A new direction that is shorter than this share of the product that it came from is rounding error.
const BREAKDOWN: f64 = 1e-14;

pub(super) struct Lanczos<'a> {
    /// One more than the steps taken.
    basis: Vec<Vector<'a>>,
    /// The diagonal of the tridiagonal matrix, and what lies below each entry of it.
    alphas: Vec<f64>,
    betas: Vec<f64>,
}

/// What a step leaves of the space.
pub(super) enum Growth {
    Open,
    /// It cannot grow further.
    Closed,
    /// The operator gave no product.
    Failed,
}

/// An estimate of an eigenpair of the operator.
pub(super) struct Ritz {
    pub value: f64,
    /// The coefficient of the newest basis vector in its residual, which has no other.
    pub residual: f64,
    coordinates: Vec<f64>,
}

impl Ritz {
    /// The square of the start's component along its vector.
    pub fn share_of_start(&self) -> f64 {
        self.coordinates[0].powi(2)
    }
}

impl<'a> Lanczos<'a> {
    pub fn start(n: usize, locked: &Locked<'a>, rng: &mut Rng, run: Run<'a>) -> Result<Self> {
        let mut first = Vector::zeros(n, run)?;
        first.entries.fill_with(|| rng.random_range(-1.0..1.0));
        first.orthonormalise(locked.vectors.iter());
        Ok(Self {
            basis: vec![first],
            alphas: Vec::new(),
            betas: Vec::new(),
        })
    }

    pub fn steps(&self) -> usize {
        self.alphas.len()
    }

    pub fn step(
        &mut self,
        operator: &mut dyn Operator,
        locked: &Locked<'a>,
        run: Run<'a>,
    ) -> Result<Growth> {
        run.fail_if_stopped(WHAT)?;
        let k = self.steps();
        let newest = &self.basis[k];
        let n = newest.entries.len();
        let mut next = Vector::zeros(n, run)?;
        if !operator.apply(&newest.entries, &mut next.entries, locked)? {
            return Ok(Growth::Failed);
        }
        let alpha = next.dot(newest);
        next.add(-alpha, newest);
        let last_beta = self.betas.last().copied().unwrap_or(0.0);
        next.add(-last_beta, &self.basis[k.saturating_sub(1)]);
        let beta = next.orthonormalise(locked.vectors.iter().chain(&self.basis));

        let has_room = locked.vectors.len() + self.basis.len() < n;
        let can_grow = has_room && beta > BREAKDOWN * alpha.hypot(last_beta);
        self.alphas.push(alpha);
        self.betas.push(if can_grow { beta } else { 0.0 });
        self.basis.push(next);
        Ok(if can_grow {
            Growth::Open
        } else {
            Growth::Closed
        })
    }

    /// The largest first. It is empty if the products have overflowed.
    pub fn ritz_pairs(&self) -> Result<Vec<Ritz>> {
        if !self.alphas.iter().chain(&self.betas).all(|x| x.is_finite()) {
            return Ok(Vec::new());
        }
        let m = self.steps();
        let mut tridiagonal = memory::filled(m * m, 0.0, WHAT)?;
        for k in 0..m {
            tridiagonal[k * m + k] = self.alphas[k];
            if k + 1 < m {
                tridiagonal[k * m + k + 1] = self.betas[k];
                tridiagonal[(k + 1) * m + k] = self.betas[k];
            }
        }
        let (values, vectors) = eigen::decompose(&tridiagonal, m)?;
        memory::probe(size_of_val(&vectors[..]), WHAT)?;
        let ritz = |(&value, coordinates): (&f64, &[f64])| Ritz {
            value,
            residual: self.betas[m - 1] * coordinates[m - 1],
            coordinates: coordinates.to_vec(),
        };
        let pairs = values.iter().zip(vectors.chunks_exact(m));
        Ok(pairs.rev().map(ritz).collect())
    }

    /// The logarithm of a bound on the start's component along any eigenvector whose eigenvalue is
    /// `value` or more, which must be above every Ritz value.
    ///
    /// The newest basis vector has length 1, and is the start times the polynomial whose roots are the
    /// Ritz values, over the product of the betas.
    pub fn log_component_above(&self, value: f64, pairs: &[Ritz]) -> f64 {
        let factors = self.betas.iter().zip(pairs);
        factors
            .map(|(beta, ritz)| (beta / (value - ritz.value)).ln())
            .sum()
    }

    /// The operator times the Ritz vector, over the Ritz value. That costs no product, and damps the
    /// high frequencies in its error.
    pub fn vector_of(&self, ritz: &Ritz, run: Run<'a>) -> Result<Vector<'a>> {
        let mut vector = Vector::zeros(self.basis[0].entries.len(), run)?;
        let last = ritz.residual / ritz.value;
        for (&share, member) in ritz.coordinates.iter().chain([&last]).zip(&self.basis) {
            vector.add(share, member);
        }
        Ok(vector)
    }
}
