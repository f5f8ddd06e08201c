//! Projected L-BFGS on a fixed pattern, in the variables of [`Coordinates`].

use super::coordinates::Coordinates;
use super::curvature::Curvature;
use super::history;
use super::newton::{self, Newton};
use super::preconditioner::Preconditioner;
use crate::linalg::simd::{dot, larger, sum, sum_by, vectorized};
use crate::linalg::sparse::{Cholesky, Order};
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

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
/// After a step shorter than this, the bounds are taken to be in the way of the direction.
const JAMMED_LENGTH: f64 = 0.05;
/// Then a weight is set aside if it would reach zero within this length,
const BLOCKING_LENGTH: f64 = 0.2;
/// and the direction is chosen again without it, up to this often.
const MAX_UNBLOCKINGS: usize = 8;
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
const BYTES_PER_VARIABLE: usize = 288 + history::BYTES_PER_VARIABLE;

#[derive(Clone)]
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

/// What a descent on a similar pattern can take over.
#[derive(Default)]
pub(super) struct Legacy {
    pub curvature: Curvature,
    order: Option<Order>,
}

pub(super) struct Descent<'a, C: Solvable> {
    pub coordinates: Coordinates<C>,
    /// Holds the factors of the current point, unless `factor_is_stale`.
    pub factor: Cholesky<'a>,
    factor_is_stale: bool,
    pub point: Point,
    /// Until it is accepted, its gradient serves as scratch.
    trial: Point,
    /// C on the pattern.
    inverse: Vec<f64>,
    trial_inverse: Vec<f64>,
    /// On the pattern.
    pub residual: f64,
    /// On the vertices and the edges alone.
    pub support_residual: f64,
    /// Whether the pairs at zero must stay there.
    support_is_closed: bool,
    release_threshold: f64,
    /// For each pair: whether it has weight, or its gradient would give it some.
    is_free: Vec<bool>,
    /// The pairs whose weight the last step took to zero.
    landed: Vec<usize>,
    /// The share of its direction that the last step went.
    last_length: f64,
    /// What the last step gained, as the gradients tell it where the objective is too coarse.
    pub last_gain: f64,
    /// Minus the search direction.
    direction: Vec<f64>,
    curvature: Curvature,
    preconditioner: Preconditioner<C>,
    /// If present, it chooses the direction.
    newton: Option<Newton<'a>>,
    /// The steps since the overlaps were measured.
    overlap_age: usize,
    /// In the cost model's nanoseconds.
    pub work: f64,
    run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a, C: Solvable> Descent<'a, C> {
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
            trial_inverse: vec![0.0; len],
            factor_is_stale: true,
            residual: f64::INFINITY,
            support_residual: f64::INFINITY,
            support_is_closed: false,
            release_threshold: RELEASE_SHARE * tolerance,
            is_free: vec![false; pairs.len()],
            landed: Vec::new(),
            last_length: 1.0,
            last_gain: 0.0,
            direction: vec![0.0; len],
            curvature: legacy.curvature,
            preconditioner: Preconditioner::new(n, &pairs),
            newton: None,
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

    /// The block of C at pair `k`.
    pub fn covariance(&self, k: usize) -> PairCovariance {
        PairCovariance::of(
            &self.pairs()[k],
            self.variances(),
            self.inverse[self.coordinates.n + k],
        )
    }

    /// How far pair `k` has more spread than its optimality condition allows.
    pub fn violation(&self, k: usize) -> f64 {
        self.covariance(k)
            .violation(C::spread(self.pairs()[k].value))
    }

    /// The part of the residual that steps can lower.
    pub fn open_residual(&self) -> f64 {
        if self.support_is_closed {
            self.support_residual
        } else {
            self.residual
        }
    }

    pub fn support_is_closed(&self) -> bool {
        self.support_is_closed
    }

    /// Holds the pairs at zero there, or lets them go.
    pub fn close_support(&mut self, is_closed: bool) {
        self.support_is_closed = is_closed;
        self.survey_point();
    }

    /// Makes the factor that of the current point.
    pub fn refresh_factor(&mut self) -> Result<()> {
        if self.factor_is_stale {
            self.jump(f64::INFINITY, |_, _| ())?;
        }
        Ok(())
    }

    /// Below this, differences in the objective are rounding error.
    pub fn noise(&self) -> f64 {
        // On the correlation scale every variance is about 1.
        let sensitivity = if C::IS_SINGULAR {
            dot(self.diagonal(), self.variances())
        } else {
            sum(self.diagonal())
        };
        NOISE_ULPS * f64::EPSILON * (sensitivity + self.point.log_det.abs())
    }

    /// What a step along the gradient's rounding error seems to gain. Each variance errs by about eps
    /// times its entry of L, and the errors add as independent ones do.
    pub fn noise_in_gain(&self) -> f64 {
        let squares = if C::IS_SINGULAR {
            sum_by(self.diagonal(), self.variances(), |l, c| (l * c).powi(2))
        } else {
            dot(self.diagonal(), self.diagonal())
        };
        f64::EPSILON.powi(2) * squares
    }

    /// The residual that rounding hides in a singular class, whose resistances are differences of variances.
    /// In the others it is found once the blocks are glued.
    pub fn rounding_residual(&self) -> f64 {
        if C::IS_SINGULAR {
            self.noise_in_gain().sqrt()
        } else {
            0.0
        }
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
            if self.last_length < JAMMED_LENGTH && self.newton.is_none() {
                self.steer_clear_of_bounds();
            }
            if self.search_line()? {
                self.take_trial_step()?;
                return Ok(true);
            }
            let was_bold = self.newton.take().is_some() | self.preconditioner.fall_back();
            if self.run.is_interrupted() {
                return Ok(false);
            }
            let was_unsteered = std::mem::take(&mut self.last_length) >= JAMMED_LENGTH;
            if self.curvature.history.is_empty() && !was_bold && !was_unsteered {
                // The plainest direction has failed.
                return Ok(false);
            }
            self.curvature = Curvature::default();
            self.survey_point();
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

    /// Goes over to Newton's method, if the class and the size allow. Says whether that is a change.
    pub fn turn_to_newton(&mut self) -> Result<bool> {
        if !C::IS_SINGULAR || self.newton.is_some() || self.pairs().len() > newton::MAX_PAIRS {
            return Ok(false);
        }
        self.newton = self
            .run
            .if_memory_allows(Newton::new(&self.coordinates, self.run))?;
        Ok(self.newton.is_some())
    }

    pub fn leave_newton(&mut self) {
        self.newton = None;
    }

    fn choose_direction(&mut self) {
        if let Some(newton) = &mut self.newton {
            self.work += newton.work();
            let Point {
                x,
                laplacian,
                gradient,
                ..
            } = &self.point;
            if newton
                .direct(
                    &self.coordinates.pairs,
                    [x, laplacian, gradient],
                    &self.is_free,
                    &mut self.direction,
                )
                .is_some()
            {
                return;
            }
        }
        let pairs = &self.coordinates.pairs;
        self.preconditioner
            .update(pairs, &self.is_free, &self.point.laplacian, &self.inverse);
        self.curvature.direct(
            &self.coordinates,
            &mut self.preconditioner,
            &self.point.gradient,
            &mut self.direction,
            &mut self.trial.gradient,
        );
    }

    /// Between near-parallel edges the direction trades much weight. If the edge that gives it has
    /// none left, the projection keeps only the other half of the trade, and no step of any length
    /// helps. This takes such edges out, and chooses the direction for the rest.
    fn steer_clear_of_bounds(&mut self) {
        let n = self.coordinates.n;
        let mut blocked = Vec::new();
        for _ in 0..MAX_UNBLOCKINGS {
            let known = blocked.len();
            let blocks = |&k: &usize| {
                self.is_free[k] && self.point.x[n + k] < BLOCKING_LENGTH * self.direction[n + k]
            };
            blocked.extend((0..self.is_free.len()).filter(blocks));
            if blocked.len() == known {
                break;
            }
            for &k in &blocked[known..] {
                self.is_free[k] = false;
                self.curvature.history.pin(n + k);
            }
            self.choose_direction();
        }
        // Those that their own gradient sends to zero go there.
        for variable in blocked.into_iter().map(|k| n + k) {
            if self.point.gradient[variable] > 0.0 {
                self.direction[variable] = self.point.x[variable];
            }
        }
    }

    /// Backtracks along the projected path until the objective falls. Says whether it found such a point,
    /// which is then the trial, inverted.
    fn search_line(&mut self) -> Result<bool> {
        let noise = self.noise();
        let variance_cap =
            (VARIANCE_GROWTH * self.coordinates.largest_variance(&self.inverse)).max(SAFE_VARIANCE);
        let mut length = 1.0;
        for _ in 0..MAX_BACKTRACKS {
            let slope = self.place_trial(length);
            let mut shrink = SHRINK_IF_INFEASIBLE;
            if slope < 0.0 && self.evaluate_trial()? {
                let mut change = self.trial.objective - self.point.objective;
                let may_have_fallen = change <= SUFFICIENT_DECREASE * slope + noise;
                if may_have_fallen {
                    self.invert_trial()?;
                    if change > -noise {
                        // The trapezium rule has the digits that the objective lacks.
                        let step = &self.trial.gradient;
                        change = 0.5 * (slope + self.coordinates.slope(&self.trial_inverse, step));
                    }
                }
                if !may_have_fallen || change > (SUFFICIENT_DECREASE * slope).max(-noise) {
                    let parabola_minimum = 0.5 * slope / (slope - change);
                    shrink = parabola_minimum.clamp(STRONGEST_SHRINK, MILDEST_SHRINK);
                } else if self.coordinates.largest_variance(&self.trial_inverse) > variance_cap {
                    shrink = MILDEST_SHRINK;
                } else {
                    self.last_length = length;
                    self.last_gain = -change;
                    return Ok(true);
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
        self.factor_is_stale = true;
        let Some(log_det) = self.factor.factor(&trial.laplacian, self.run)? else {
            return Ok(false);
        };
        let log_det = log_det - self.coordinates.log_ground(&trial.x);
        trial.log_det = log_det;
        trial.objective = self.coordinates.trace(&trial.x) - log_det;
        Ok(trial.objective.is_finite())
    }

    fn invert_trial(&mut self) -> Result<()> {
        self.work += INVERSE_SHARE * self.factor.cost();
        self.factor
            .selected_inverse(&mut self.trial_inverse, self.run)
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
        self.curvature.record(
            [&old.x, &new.x],
            [&old.gradient, &new.gradient],
            &self.coordinates.units,
        )?;
        for k in self.landed.drain(..) {
            if !self.is_free[k] {
                self.curvature.history.pin(n + k);
            }
        }

        self.overlap_age = self.overlap_age.saturating_add(1);
        Ok(())
    }

    /// Makes the inverted trial the current point.
    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.point, &mut self.trial);
        std::mem::swap(&mut self.inverse, &mut self.trial_inverse);
        self.factor_is_stale = false;
        self.work += STEP_WORK_PER_VARIABLE * self.inverse.len() as f64;
        self.survey_point();
    }

    /// Finds the current point's gradient, residuals and free pairs.
    fn survey_point(&mut self) {
        let Coordinates {
            n,
            pairs,
            couplings,
            ..
        } = &self.coordinates;
        let (variances, covariances) = self.inverse.split_at(*n);
        let (vertex_gradients, edge_gradients) = self.point.gradient.split_at_mut(*n);

        let release_threshold = if self.support_is_closed {
            f64::INFINITY
        } else {
            self.release_threshold
        };
        let mut support_residual = 0.0;
        let mut worst_violation = 0.0;
        for (gradient, &c_ii) in vertex_gradients.iter_mut().zip(variances) {
            *gradient = C::vertex_gradient(c_ii);
            support_residual = larger(support_residual, gradient.abs());
        }
        for (k, pair) in pairs.iter().enumerate() {
            let c = PairCovariance::of(pair, variances, covariances[k]);
            let spread = C::spread(pair.value);
            let violation = c.violation(spread);
            let gradient = C::edge_gradient(pair.value, couplings[k], violation, c);
            edge_gradients[k] = gradient;

            let is_edge = self.point.x[n + k] > 0.0;
            support_residual = larger(
                support_residual,
                if is_edge { violation.abs() } else { 0.0 },
            );
            worst_violation = larger(worst_violation, violation);

            // `|` and `&` take no branch, which here would be unpredictable.
            let is_free = is_edge | (gradient < -2.0 * spread * release_threshold);
            if self.is_free[k] & !is_free {
                self.curvature.history.pin(n + k);
            }
            self.is_free[k] = is_free;
        }
        self.support_residual = support_residual;
        self.residual = larger(support_residual, worst_violation);
    }
}
