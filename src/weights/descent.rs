//! Projected L-BFGS on a fixed pattern.
//!
//! The variables are n vertex terms u, then the edge weights w >= 0, with l_ij = -w_e and
//! l_ii = u_i + the sum of kappa_e w_e over the edges at i. With kappa = min(1, 3r) these are Laplacian
//! coordinates where correlations are strong, and the entries of L near r = 0. Each keeps the edge and
//! vertex variables from interacting in its own range.

use super::history::{DEPTH, History};
use super::parallel_edges;
use super::preconditioner::Preconditioner;
use crate::graph::Pair;
use crate::linalg::simd::{dot, larger, max_by, sum_by, vectorized};
use crate::linalg::sparse::{Cholesky, Order};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

/// The preconditioner's factor until a step has measured it.
const FIRST_SCALE: f64 = 0.3;
const MAX_BACKTRACKS: usize = 30;
/// Above a safe variance, the most that one step may multiply the largest by.
const SAFE_VARIANCE: f64 = 3.0;
const VARIANCE_GROWTH: f64 = 1.25;
/// The steps for which measured twins serve.
const MEASUREMENT_LIFE: usize = 60;

#[inline(always)]
pub fn kappa(r: f64) -> f64 {
    (3.0 * r).min(1.0)
}

/// How far the variance of x_i - x_j under C is above its target 2 - 2r, relative to it.
#[inline(always)]
pub(super) fn violation(r: f64, c_ii: f64, c_jj: f64, c_ij: f64) -> f64 {
    (0.5 * ((c_ii - c_ij) + (c_jj - c_ij)) - (1.0 - r)) / (1.0 - r)
}

#[derive(Default)]
pub(super) struct Point {
    pub x: Vec<f64>,
    gradient: Vec<f64>,
    /// L on the pattern.
    pub values: Vec<f64>,
    pub log_det: f64,
    pub objective: f64,
}

pub(super) struct Descent<'a> {
    n: usize,
    /// The pattern, sorted, with r as the value.
    pub edges: Vec<Pair>,
    kappa: Vec<f64>,
    /// The gradient of tr(R L).
    trace: Vec<f64>,
    /// Holds the factors of the current point between steps.
    pub factor: Cholesky<'a>,
    pub point: Point,
    trial: Point,
    /// C on the pattern.
    pub inverse: Vec<f64>,
    pub residual: f64,
    /// A pair at zero is set free only by a violation above this, so that noise makes no edge.
    threshold: f64,
    free: Vec<bool>,
    /// The weights that the last step took to zero.
    landed: Vec<usize>,
    direction: Vec<f64>,
    pub memory: Memory,
    preconditioner: Preconditioner,
    /// Estimated nanoseconds spent.
    pub work: f64,
    /// Steps since the twins were measured.
    age: usize,
    run: Run<'a>,
    _reservation: Reservation<'a>,
}

/// What the search has learned of the curvature; it outlives a change of pattern.
pub(super) struct Memory {
    pub history: History,
    pub order: Option<Order>,
    scale: f64,
    scale_is_stale: bool,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            history: History::default(),
            order: None,
            scale: FIRST_SCALE,
            scale_is_stale: false,
        }
    }
}

impl<'a> Descent<'a> {
    pub fn new(
        n: usize,
        edges: Vec<Pair>,
        tolerance: f64,
        mut memory: Memory,
        run: Run<'a>,
    ) -> Result<Self> {
        let len = n + edges.len();
        let factor = Cholesky::following(n, &edges, memory.order.take(), run)?;
        let _reservation = run.reserve((280 + 8 * DEPTH) * len, "the solver")?;
        let kappa: Vec<f64> = edges.iter().map(|edge| kappa(edge.value)).collect();
        let mut trace = vec![1.0; len];
        trace[n..]
            .iter_mut()
            .zip(edges.iter().zip(&kappa))
            .for_each(|(t, (edge, kappa))| *t = 2.0 * (kappa - edge.value));
        let point = || Point {
            x: vec![0.0; len],
            gradient: vec![0.0; len],
            values: vec![0.0; len],
            ..Point::default()
        };
        Ok(Self {
            n,
            kappa,
            trace,
            point: point(),
            trial: point(),
            inverse: vec![0.0; len],
            residual: f64::INFINITY,
            threshold: 0.25 * tolerance,
            free: vec![false; edges.len()],
            landed: Vec::new(),
            age: usize::MAX,
            direction: vec![0.0; len],
            memory,
            preconditioner: Preconditioner::new(n, &edges),
            work: 150.0 * len as f64 + factor.cost(),
            edges,
            factor,
            run,
            _reservation,
        })
    }

    pub fn weights(&self) -> &[f64] {
        &self.point.x[self.n..]
    }

    /// Moves to the point that `fill` writes, unless it is not positive definite or not below `ceiling`.
    /// After a refusal the factor is stale.
    pub fn jump(&mut self, ceiling: f64, fill: impl FnOnce(&mut [f64])) -> Result<bool> {
        self.trial.x.copy_from_slice(&self.point.x);
        fill(&mut self.trial.x);
        let taken = self.evaluate_trial()? && self.trial.objective < ceiling;
        if taken {
            self.invert_trial()?;
            self.accept_trial();
        }
        Ok(taken)
    }

    /// As `jump`, to the weights that `fill` writes, with the diagonal that an optimum with those weights
    /// has: L C = I gives l_ii = 1 + the sum of w_e r_e.
    pub fn jump_to_weights(
        &mut self,
        ceiling: f64,
        fill: impl FnOnce(&[Pair], &mut [f64]),
    ) -> Result<bool> {
        let mut x = std::mem::take(&mut self.direction);
        let (u, weights) = x.split_at_mut(self.n);
        fill(&self.edges, weights);
        u.fill(1.0);
        for ((edge, w), t) in self.edges.iter().zip(&*weights).zip(&self.trace[self.n..]) {
            u[edge.i as usize] -= 0.5 * t * w;
            u[edge.j as usize] -= 0.5 * t * w;
        }
        let taken = self.jump(ceiling, |out| out.copy_from_slice(&x));
        self.direction = x;
        taken
    }

    /// Whether the trial point is positive definite.
    fn evaluate_trial(&mut self) -> Result<bool> {
        let Point {
            x,
            values,
            log_det,
            objective,
            ..
        } = &mut self.trial;
        let (diagonal, off_diagonal) = values.split_at_mut(self.n);
        diagonal.copy_from_slice(&x[..self.n]);
        for ((edge, kappa), (l, w)) in self
            .edges
            .iter()
            .zip(&self.kappa)
            .zip(off_diagonal.iter_mut().zip(&x[self.n..]))
        {
            *l = -w;
            diagonal[edge.i as usize] += kappa * w;
            diagonal[edge.j as usize] += kappa * w;
        }
        self.work += 0.4 * self.factor.cost();
        let Some(value) = self.factor.factor(values, self.run)? else {
            return Ok(false);
        };
        (*log_det, *objective) = (value, vectorized!(dot(&self.trace, x)) - value);
        Ok(objective.is_finite())
    }

    fn invert_trial(&mut self) -> Result<()> {
        self.work += 0.6 * self.factor.cost();
        self.factor.selected_inverse(&mut self.inverse, self.run)
    }

    fn largest_variance(&self) -> f64 {
        let variances = &self.inverse[..self.n];
        vectorized!(max_by(variances, variances, |c, _| c))
    }

    /// Makes the inverted trial point current, with its gradient and residual.
    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.point, &mut self.trial);
        self.work += 25.0 * self.inverse.len() as f64;
        let (n, (variance, covariance)) = (self.n, self.inverse.split_at(self.n));
        let (vertex_gradient, edge_gradient) = self.point.gradient.split_at_mut(n);
        let mut residual = 0.0;
        for (g, c) in vertex_gradient.iter_mut().zip(variance) {
            *g = 1.0 - c;
            residual = larger(residual, g.abs());
        }
        for (k, edge) in self.edges.iter().enumerate() {
            let (c_ii, c_jj, r) = (
                variance[edge.i as usize],
                variance[edge.j as usize],
                edge.value,
            );
            let excess = violation(r, c_ii, c_jj, covariance[k]);
            edge_gradient[k] =
                -2.0 * (1.0 - r) * excess - (1.0 - self.kappa[k]) * (2.0 - c_ii - c_jj);
            let is_edge = self.point.x[n + k] > 0.0;
            residual = larger(residual, if is_edge { excess.abs() } else { excess });
            let is_free = is_edge | (edge_gradient[k] < -2.0 * (1.0 - r) * self.threshold);
            if std::mem::replace(&mut self.free[k], is_free) & !is_free {
                self.memory.history.pin(n + k);
            }
        }
        self.residual = residual;
    }

    /// Below this, differences in the objective are rounding error.
    pub fn noise(&self) -> f64 {
        let diagonal = &self.point.values[..self.n];
        4.0 * f64::EPSILON * (sum_by(diagonal, diagonal, |l, _| l) + self.point.log_det.abs())
    }

    /// Leaves minus the search direction in `direction`.
    fn choose_direction(&mut self) {
        let (
            Memory {
                history,
                scale,
                scale_is_stale,
                ..
            },
            preconditioner,
        ) = (&mut self.memory, &mut self.preconditioner);
        let (edges, values, scratch) = (
            &self.edges[..],
            &self.point.values[..],
            &mut self.trial.gradient,
        );
        preconditioner.update(edges, &self.free, values, &self.inverse);
        if let Some((y, curvature)) = history.newest().filter(|_| std::mem::take(scale_is_stale)) {
            scratch
                .iter_mut()
                .zip(y)
                .for_each(|(out, &y)| *out = y.into());
            preconditioner.apply(edges, scratch, 1.0, &mut self.direction);
            let measured = curvature / vectorized!(dot(scratch, &self.direction));
            if measured > 0.0 && measured.is_finite() {
                *scale = measured;
            }
        }
        scratch.copy_from_slice(&self.point.gradient);
        history.apply(scratch, &mut self.direction, |q, out| {
            preconditioner.apply(edges, q, *scale, out)
        });
    }

    /// Backtracks along the projected path until the objective falls, or rises by no more than noise.
    fn search_line(&mut self) -> Result<bool> {
        let (n, noise, mut length) = (self.n, self.noise(), 1.0);
        // In a large graph one corner can come close to singular while the objective as a whole falls,
        // and then take many steps to recover.
        let variance_cap = (VARIANCE_GROWTH * self.largest_variance()).max(SAFE_VARIANCE);
        for _ in 0..MAX_BACKTRACKS {
            let (point, trial) = (&self.point, &mut self.trial);
            let slope = vectorized!({
                trial
                    .x
                    .iter_mut()
                    .zip(point.x.iter().zip(&self.direction))
                    .for_each(|(out, (x, d))| *out = x - length * d);
                trial.x[n..].iter_mut().for_each(|w| *w = larger(0.0, *w));
                trial
                    .gradient
                    .iter_mut()
                    .zip(trial.x.iter().zip(&point.x))
                    .for_each(|(step, (new, old))| *step = new - old);
                dot(&trial.gradient, &point.gradient)
            });
            let mut shrink = 0.4;
            if slope < 0.0 && self.evaluate_trial()? {
                let change = self.trial.objective - self.point.objective;
                if change <= 1e-4 * slope + noise {
                    self.invert_trial()?;
                    if self.largest_variance() <= variance_cap {
                        return Ok(true);
                    }
                    shrink = 0.6;
                } else {
                    shrink = (0.5 * slope / (slope - change)).clamp(0.2, 0.6);
                }
            }
            if self.run.should_stop() {
                break;
            }
            length *= shrink;
        }
        Ok(false)
    }

    /// Fits the preconditioner to the current point, unless that was done lately. It costs about five steps.
    pub fn measure_overlaps(&mut self) -> Result<()> {
        if self.age < MEASUREMENT_LIFE || self.preconditioner.is_dense() {
            return Ok(());
        }
        let _memory = self
            .run
            .reserve(600 * self.n + 400 * self.edges.len(), "the preconditioner")?;
        self.preconditioner
            .measure_overlaps(parallel_edges::measure(self.n, &self.edges, &self.factor)?);
        self.work += 400.0 * self.inverse.len() as f64 + 3.0 * self.factor.cost();
        self.age = 0;
        Ok(())
    }

    /// Takes one step, or says that none helps.
    pub fn step(&mut self) -> Result<bool> {
        loop {
            self.choose_direction();
            if self.search_line()? {
                break;
            }
            let was_sharp = self.preconditioner.blunt();
            if (self.memory.history.is_empty() && !was_sharp) || self.run.interruption().is_some() {
                if self.run.interruption().is_none() {
                    self.jump(f64::INFINITY, |_| ())?;
                }
                return Ok(false);
            }
            self.memory = Memory::default();
        }
        let weights = self.trial.x[self.n..]
            .iter()
            .zip(&self.point.x[self.n..])
            .enumerate();
        self.landed.extend(
            weights
                .filter(|(_, (new, old))| **new == 0.0 && **old > 0.0)
                .map(|(k, _)| k),
        );
        self.accept_trial();
        let (old, new) = (&self.trial, &self.point);
        self.memory
            .history
            .push((&old.x, &old.gradient), (&new.x, &new.gradient))?;
        self.landed
            .drain(..)
            .filter(|&k| !self.free[k])
            .for_each(|k| self.memory.history.pin(self.n + k));
        self.memory.scale_is_stale = true;
        self.age = self.age.saturating_add(1);
        Ok(true)
    }
}
