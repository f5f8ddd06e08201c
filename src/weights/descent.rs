//! Projected L-BFGS on a fixed pattern, in the variables of [`Coordinates`].

use super::coordinates::Coordinates;
use super::history::{self, History};
use super::preconditioner::Preconditioner;
use crate::linalg::simd::{dot, larger, largest, sum, vectorized};
use crate::linalg::sparse::{Cholesky, Order};
use crate::model::{Candidate, Class, PairCovariance};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

/// The preconditioner's factor until a step has measured it. It is cautious, so that the first step
/// seldom has to backtrack.
const FIRST_SCALE: f64 = 0.3;
/// A pair at zero is set free only by a violation above this share of the tolerance, so that noise
/// makes no edge.
const RELEASE_SHARE: f64 = 0.25;
/// Measured overlaps serve for this many steps. Then the point has moved too far.
const OVERLAP_LIFE: usize = 60;

// The line search.

/// By then the step is below 1e-6 of its first length.
const MAX_BACKTRACKS: usize = 30;
/// Armijo's usual share of the slope.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// What is kept of a step that leaves the positive definite cone.
const SHRINK_IF_INFEASIBLE: f64 = 0.4;
// Otherwise a parabola says what to keep, within these limits.
const STRONGEST_SHRINK: f64 = 0.2;
const MILDEST_SHRINK: f64 = 0.6;
/// In a large graph one region can come close to singular while the objective as a whole falls, and
/// then take many steps to recover. So a step may raise the largest variance to this,
const SAFE_VARIANCE: f64 = 3.0;
/// or by this factor, and no further. Both were tuned on pixel graphs.
const VARIANCE_GROWTH: f64 = 1.25;
/// The objective's rounding error, in units in the last place of its largest terms.
const NOISE_ULPS: f64 = 4.0;

// The cost model, in nanoseconds and in shares of an evaluation.
const FACTOR_SHARE: f64 = 0.4;
const INVERSE_SHARE: f64 = 0.6;
const SETUP_WORK_PER_VARIABLE: f64 = 150.0;
const STEP_WORK_PER_VARIABLE: f64 = 25.0;
const OVERLAP_WORK_PER_VARIABLE: f64 = 400.0;
const OVERLAP_EVALUATIONS: f64 = 3.0;

/// The points, the direction and the preconditioner; then the history.
const BYTES_PER_VARIABLE: usize = 280 + history::BYTES_PER_VARIABLE;

pub(super) struct Point {
    pub x: Vec<f64>,
    gradient: Vec<f64>,
    /// L on the pattern.
    pub laplacian: Vec<f64>,
    pub log_det: f64,
    pub objective: f64,
}

impl Point {
    fn zero(len: usize) -> Self {
        Self {
            x: vec![0.0; len],
            gradient: vec![0.0; len],
            laplacian: vec![0.0; len],
            log_det: 0.0,
            objective: 0.0,
        }
    }
}

/// What a descent has learned of the curvature. It outlives a change of pattern.
pub(super) struct Curvature {
    pub history: History,
    /// The factor on the preconditioner.
    scale: f64,
    /// Whether a step has been taken since the factor was measured.
    scale_is_stale: bool,
}

impl Default for Curvature {
    fn default() -> Self {
        Self {
            history: History::default(),
            scale: FIRST_SCALE,
            scale_is_stale: false,
        }
    }
}

/// What a descent on a similar pattern can take over.
#[derive(Default)]
pub(super) struct Legacy {
    pub curvature: Curvature,
    order: Option<Order>,
}

pub(super) struct Descent<'a, C: Class> {
    pub coordinates: Coordinates<C>,
    /// Holds the factors of the current point between steps.
    pub factor: Cholesky<'a>,
    pub point: Point,
    /// Until it is accepted, its gradient serves as scratch.
    trial: Point,
    /// C on the pattern.
    inverse: Vec<f64>,
    /// On the pattern.
    pub residual: f64,
    release_threshold: f64,
    /// For each pair: whether it has weight, or its gradient would give it some.
    is_free: Vec<bool>,
    /// The pairs whose weight the last step took to zero.
    landed: Vec<usize>,
    /// Minus the search direction.
    direction: Vec<f64>,
    curvature: Curvature,
    preconditioner: Preconditioner<C>,
    /// The steps since the overlaps were measured.
    overlap_age: usize,
    /// In the cost model's nanoseconds.
    pub work: f64,
    run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a, C: Class> Descent<'a, C> {
    /// A descent on the sorted `pairs`. It has no point until it has jumped to one.
    pub fn new(
        n: usize,
        pairs: Vec<Candidate<C>>,
        tolerance: f64,
        legacy: Legacy,
        run: Run<'a>,
    ) -> Result<Self> {
        let len = n + pairs.len();
        let factor = Cholesky::following(n, &pairs, legacy.order, run)?;
        let _memory = run.reserve(BYTES_PER_VARIABLE * len, "the solver")?;
        Ok(Self {
            point: Point::zero(len),
            trial: Point::zero(len),
            inverse: vec![0.0; len],
            residual: f64::INFINITY,
            release_threshold: RELEASE_SHARE * tolerance,
            is_free: vec![false; pairs.len()],
            landed: Vec::new(),
            direction: vec![0.0; len],
            curvature: legacy.curvature,
            preconditioner: Preconditioner::new(n, &pairs),
            overlap_age: usize::MAX,
            work: SETUP_WORK_PER_VARIABLE * len as f64 + factor.cost(),
            coordinates: Coordinates::new(n, pairs),
            factor,
            run,
            _memory,
        })
    }

    /// Frees all but the current point and what a descent on another pattern can use.
    pub fn end(self) -> (Vec<f64>, Legacy) {
        let order = Some(self.factor.order().clone());
        (
            self.point.x,
            Legacy {
                curvature: self.curvature,
                order,
            },
        )
    }

    pub fn pairs(&self) -> &[Candidate<C>] {
        &self.coordinates.pairs
    }

    pub fn weights(&self) -> &[f64] {
        &self.point.x[self.coordinates.n..]
    }

    pub fn diagonal(&self) -> &[f64] {
        &self.point.laplacian[..self.coordinates.n]
    }

    /// The diagonal of C.
    pub fn variances(&self) -> &[f64] {
        &self.inverse[..self.coordinates.n]
    }

    /// How far pair `k` has more spread than its optimality condition allows.
    pub fn violation(&self, k: usize) -> f64 {
        let pair = &self.pairs()[k];
        let c_ij = self.inverse[self.coordinates.n + k];
        PairCovariance::of(pair, self.variances(), c_ij).violation(C::spread(pair.value))
    }

    /// Below this, differences in the objective are rounding error.
    pub fn noise(&self) -> f64 {
        NOISE_ULPS * f64::EPSILON * (sum(self.diagonal()) + self.point.log_det.abs())
    }

    /// Moves to the point that `edit` makes of the current one, unless that is not positive definite
    /// or not below `ceiling`. After a refusal the factor is stale.
    pub fn jump(
        &mut self,
        ceiling: f64,
        edit: impl FnOnce(&Coordinates<C>, &mut [f64]),
    ) -> Result<bool> {
        self.trial.x.copy_from_slice(&self.point.x);
        edit(&self.coordinates, &mut self.trial.x);
        let is_taken = self.evaluate_trial()? && self.trial.objective < ceiling;
        if is_taken {
            self.invert_trial()?;
            self.accept_trial();
        }
        Ok(is_taken)
    }

    /// Takes one step, or says that none helps.
    pub fn step(&mut self) -> Result<bool> {
        loop {
            self.choose_direction();
            if self.search_line()? {
                self.take_trial_step()?;
                return Ok(true);
            }
            let was_bold = self.preconditioner.fall_back();
            if self.run.is_interrupted() {
                return Ok(false);
            }
            if self.curvature.history.is_empty() && !was_bold {
                // The plainest direction has failed. Put the current point's factors back.
                self.jump(f64::INFINITY, |_, _| ())?;
                return Ok(false);
            }
            self.curvature = Curvature::default();
        }
    }

    /// Fits the preconditioner to the current point, unless that was done lately. It costs about
    /// five steps.
    pub fn measure_overlaps(&mut self) -> Result<()> {
        if self.overlap_age < OVERLAP_LIFE || self.preconditioner.is_dense() {
            return Ok(());
        }
        self.preconditioner
            .measure_overlaps(&self.coordinates.pairs, &self.factor, self.run)?;
        self.work += OVERLAP_WORK_PER_VARIABLE * self.inverse.len() as f64
            + OVERLAP_EVALUATIONS * self.factor.cost();
        self.overlap_age = 0;
        Ok(())
    }

    fn choose_direction(&mut self) {
        let pairs = &self.coordinates.pairs;
        self.preconditioner
            .update(pairs, &self.is_free, &self.point.laplacian, &self.inverse);
        if self.curvature.scale_is_stale {
            self.measure_scale();
        }
        let Curvature { history, scale, .. } = &mut self.curvature;
        let gradient = &mut self.trial.gradient;
        gradient.copy_from_slice(&self.point.gradient);
        history.apply(gradient, &mut self.direction, |q, product| {
            self.preconditioner
                .apply(&self.coordinates.pairs, q, *scale, product);
        });
    }

    /// Scales the preconditioner M by s'y / y'M y, so that it fits the newest step.
    fn measure_scale(&mut self) {
        let Some((newest_y, s_dot_y)) = self.curvature.history.newest() else {
            return;
        };
        let y = &mut self.trial.gradient;
        for (double, &single) in y.iter_mut().zip(newest_y) {
            *double = single.into();
        }
        self.preconditioner
            .apply(&self.coordinates.pairs, y, 1.0, &mut self.direction);
        let scale = s_dot_y / vectorized!(dot(y, &self.direction));
        if scale > 0.0 && scale.is_finite() {
            self.curvature.scale = scale;
        }
        self.curvature.scale_is_stale = false;
    }

    /// Backtracks along the projected path until the objective falls, or rises by no more than
    /// noise. Says whether it found such a point, which is then the trial, inverted.
    fn search_line(&mut self) -> Result<bool> {
        let noise = self.noise();
        let variance_cap = (VARIANCE_GROWTH * self.largest_variance()).max(SAFE_VARIANCE);
        let mut length = 1.0;
        for _ in 0..MAX_BACKTRACKS {
            let slope = self.place_trial(length);
            let mut shrink = SHRINK_IF_INFEASIBLE;
            if slope < 0.0 && self.evaluate_trial()? {
                let change = self.trial.objective - self.point.objective;
                if change <= SUFFICIENT_DECREASE * slope + noise {
                    self.invert_trial()?;
                    if self.largest_variance() <= variance_cap {
                        return Ok(true);
                    }
                    shrink = MILDEST_SHRINK;
                } else {
                    let parabola_minimum = 0.5 * slope / (slope - change);
                    shrink = parabola_minimum.clamp(STRONGEST_SHRINK, MILDEST_SHRINK);
                }
            }
            if self.run.should_stop() {
                break;
            }
            length *= shrink;
        }
        Ok(false)
    }

    /// Puts the trial this far along the direction, with no negative weight. Returns the change in
    /// the objective that the gradient predicts.
    fn place_trial(&mut self, length: f64) -> f64 {
        let Point { x, gradient, .. } = &self.point;
        let Point {
            x: trial,
            gradient: step,
            ..
        } = &mut self.trial;
        vectorized!({
            for (trial, (x, direction)) in trial.iter_mut().zip(x.iter().zip(&self.direction)) {
                *trial = x - length * direction;
            }
            for weight in &mut trial[self.coordinates.n..] {
                *weight = larger(0.0, *weight);
            }
            for (step, (trial, x)) in step.iter_mut().zip(trial.iter().zip(x)) {
                *step = trial - x;
            }
            dot(step, gradient)
        })
    }

    /// Factors the trial and computes its objective. Says whether it is positive definite.
    fn evaluate_trial(&mut self) -> Result<bool> {
        let trial = &mut self.trial;
        self.coordinates
            .write_laplacian(&trial.x, &mut trial.laplacian);
        self.work += FACTOR_SHARE * self.factor.cost();
        let Some(log_det) = self.factor.factor(&trial.laplacian, self.run)? else {
            return Ok(false);
        };
        trial.log_det = log_det;
        trial.objective = self.coordinates.trace(&trial.x) - log_det;
        Ok(trial.objective.is_finite())
    }

    fn invert_trial(&mut self) -> Result<()> {
        self.work += INVERSE_SHARE * self.factor.cost();
        self.factor.selected_inverse(&mut self.inverse, self.run)
    }

    fn largest_variance(&self) -> f64 {
        vectorized!(largest(self.variances()))
    }

    /// Accepts the trial that the line search found, and remembers the step to it.
    fn take_trial_step(&mut self) -> Result<()> {
        let n = self.coordinates.n;
        for (k, (&new, &old)) in self.trial.x[n..].iter().zip(&self.point.x[n..]).enumerate() {
            if new == 0.0 && old > 0.0 {
                self.landed.push(k);
            }
        }
        self.accept_trial();

        let (old, new) = (&self.trial, &self.point);
        let history = &mut self.curvature.history;
        history.push([&old.x, &new.x], [&old.gradient, &new.gradient])?;
        for k in self.landed.drain(..) {
            if !self.is_free[k] {
                history.pin(n + k);
            }
        }
        self.curvature.scale_is_stale = true;
        self.overlap_age = self.overlap_age.saturating_add(1);
        Ok(())
    }

    /// Makes the inverted trial the current point, with its gradient, residual and free pairs.
    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.point, &mut self.trial);
        self.work += STEP_WORK_PER_VARIABLE * self.inverse.len() as f64;
        let Coordinates {
            n,
            pairs,
            couplings,
            ..
        } = &self.coordinates;
        let (variances, covariances) = self.inverse.split_at(*n);
        let (vertex_gradients, edge_gradients) = self.point.gradient.split_at_mut(*n);

        let mut residual = 0.0;
        for (gradient, &c_ii) in vertex_gradients.iter_mut().zip(variances) {
            *gradient = C::vertex_gradient(c_ii);
            residual = larger(residual, gradient.abs());
        }
        for (k, pair) in pairs.iter().enumerate() {
            let c = PairCovariance::of(pair, variances, covariances[k]);
            let spread = C::spread(pair.value);
            let violation = c.violation(spread);
            let gradient = C::edge_gradient(pair.value, couplings[k], violation, c);
            edge_gradients[k] = gradient;

            let is_edge = self.point.x[n + k] > 0.0;
            residual = larger(residual, if is_edge { violation.abs() } else { violation });

            // `|` and `&` take no branch, which here would be unpredictable.
            let is_free = is_edge | (gradient < -2.0 * spread * self.release_threshold);
            if self.is_free[k] & !is_free {
                self.curvature.history.pin(n + k);
            }
            self.is_free[k] = is_free;
        }
        self.residual = residual;
    }
}
