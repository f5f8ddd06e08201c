//! The state of a descent, and the evaluation of its points.

use crate::linalg::simd::{dot, larger, sum, sum_by};
use crate::linalg::sparse::{Cholesky, Order};
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;
use crate::weights::coordinates::Coordinates;
use crate::weights::hubs::Hubs;
use crate::weights::lbfgs::{Curvature, History};
use crate::weights::newton::Newton;
use crate::weights::plan::Plan;
use crate::weights::preconditioner::Preconditioner;
use crate::weights::{advice, cost};

/// A pair at zero is set free only by a violation above this share of the tolerance, so that noise
/// makes no edge.
const RELEASE_SHARE: f64 = 0.25;
/// The objective's rounding error, in units in the last place of its largest terms.
const NOISE_ULPS: f64 = 4.0;

/// The points, the direction and the preconditioner; then the history.
const BYTES_PER_VARIABLE: usize = 360 + History::BYTES_PER_VARIABLE;

#[derive(Clone)]
pub(in crate::weights) struct Point {
    pub x: Vec<f64>,
    pub(super) gradient: Vec<f64>,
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
pub(in crate::weights) struct Legacy {
    pub curvature: Curvature,
    order: Option<Order>,
}

pub(in crate::weights) struct Descent<'a, C: Solvable> {
    pub coordinates: Coordinates<C>,
    /// Holds the factors of the current point, unless `factor_is_stale`.
    pub factor: Cholesky<'a>,
    factor_is_stale: bool,
    pub point: Point,
    pub(super) trial: Point,
    /// From the point to the trial. While a direction is chosen, it serves as scratch.
    pub(super) step: Vec<f64>,
    /// C on the pattern.
    pub(super) inverse: Vec<f64>,
    pub(super) trial_inverse: Vec<f64>,
    /// On the pattern.
    pub residual: f64,
    /// On the vertices and the edges alone.
    pub support_residual: f64,
    /// Whether the pairs at zero must stay there.
    support_is_closed: bool,
    release_threshold: f64,
    /// For each pair: whether it has weight, or its gradient would give it some.
    pub(super) is_free: Vec<bool>,
    /// The pairs whose weight the last step took to zero.
    pub(super) landed: Vec<usize>,
    /// The share of its direction that the last step went.
    pub(super) last_length: f64,
    /// What the last step gained, as the gradients tell it where the objective is too coarse.
    pub last_gain: f64,
    /// Minus the search direction.
    pub(super) direction: Vec<f64>,
    pub(super) curvature: Curvature,
    pub(super) preconditioner: Preconditioner<C>,
    /// If present, it chooses the direction.
    pub(super) newton: Option<Newton<'a>>,

    /// The residual when the Hessian's row sums were last measured.
    pub residual_at_row_sums: f64,
    hubs: Hubs,
    /// The steps since the overlaps were measured.
    pub(super) overlap_age: usize,
    /// In the cost model's nanoseconds.
    pub work: f64,
    pub(super) run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a, C: Solvable> Descent<'a, C> {
    /// A descent on the sorted `pairs`. It has no point until it has jumped to one.
    pub fn new(
        n: usize,
        pairs: Vec<Candidate<C>>,
        plan: Plan,
        legacy: Legacy,
        run: Run<'a>,
    ) -> Result<Self> {
        let len = n + pairs.len();
        let factor = advice::watched_factor(n, &pairs, legacy.order, run)?;
        let _memory = run.reserve(BYTES_PER_VARIABLE * len, "the solver")?;
        Ok(Self {
            point: Point::zero(len),
            trial: Point::zero(len),
            step: vec![0.0; len],
            inverse: vec![0.0; len],
            trial_inverse: vec![0.0; len],
            factor_is_stale: true,
            residual: f64::INFINITY,
            support_residual: f64::INFINITY,
            support_is_closed: false,
            release_threshold: RELEASE_SHARE * plan.tolerance,
            is_free: vec![false; pairs.len()],
            landed: Vec::new(),
            last_length: 1.0,
            last_gain: 0.0,
            direction: vec![0.0; len],
            curvature: legacy.curvature,
            preconditioner: Preconditioner::new(n, &pairs, plan.fewest_edges_for_stars()),
            newton: None,
            residual_at_row_sums: f64::INFINITY,
            hubs: Hubs::new(plan.hubs(&pairs)),
            overlap_age: usize::MAX,
            work: cost::setup(len, factor.cost()),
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

    pub fn edge_count(&self) -> usize {
        self.weights()
            .iter()
            .filter(|&&weight| weight > 0.0)
            .count()
    }

    /// Of a step on this pattern, with its share of setting the pattern up, in the cost model's nanoseconds.
    pub fn step_work(&self) -> f64 {
        cost::setup(self.inverse.len(), self.factor.cost())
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
            sum(self.diagonal()) + self.hubs.rounding(self.diagonal())
        };
        NOISE_ULPS * f64::EPSILON * (sensitivity + self.point.log_det.abs())
    }

    /// What a step along the gradient's rounding error seems to gain. Each variance errs by about eps
    /// times its entry of L, and the errors add as independent ones do.
    pub fn noise_in_gain(&self) -> f64 {
        let squares = if C::IS_SINGULAR {
            sum_by(self.diagonal(), self.variances(), |l, c| (l * c).powi(2))
        } else {
            dot(self.diagonal(), self.diagonal()) + self.hubs.rounding(self.diagonal()).powi(2)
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

    /// Gives the trial's hubs their best diagonal, factors it and computes its objective. Says whether it
    /// is positive definite.
    pub(super) fn evaluate_trial(&mut self) -> Result<bool> {
        if !self.hubs.vertices.is_empty() && !self.settle_hubs()? {
            return Ok(false);
        }
        let Some(log_det) = self.factor_trial()? else {
            return Ok(false);
        };
        let trial = &mut self.trial;
        trial.log_det = log_det - self.coordinates.log_ground(&trial.x);
        trial.objective = self.coordinates.trace(&trial.x) - trial.log_det;
        Ok(trial.objective.is_finite())
    }

    /// Says whether any diagonal at the hubs was found to make the trial positive definite.
    fn settle_hubs(&mut self) -> Result<bool> {
        // They start from more than they can need: twice what they have at the point, or at the trial.
        self.coordinates
            .write_laplacian(&self.trial.x, &mut self.trial.laplacian);
        for &v in &self.hubs.vertices {
            let diagonal = self.trial.laplacian[v];
            self.trial.x[v] += 2.0 * diagonal.max(self.point.laplacian[v]) - diagonal;
        }
        if self.factor_trial()?.is_none() {
            return Ok(false);
        }
        Ok(self
            .hubs
            .settle(&self.factor, &mut self.trial.x[..self.coordinates.n]))
    }

    /// The log determinant of the trial, or `None` unless it is positive definite.
    fn factor_trial(&mut self) -> Result<Option<f64>> {
        let trial = &mut self.trial;
        self.coordinates
            .write_laplacian(&trial.x, &mut trial.laplacian);
        self.work += cost::factor(self.factor.cost());
        self.factor_is_stale = true;
        self.factor.factor(&trial.laplacian, self.run)
    }

    pub(super) fn invert_trial(&mut self) -> Result<()> {
        self.work += cost::selected_inverse(self.factor.cost());
        self.factor
            .selected_inverse(&mut self.trial_inverse, self.run)
    }

    /// Makes the inverted trial the current point.
    pub(super) fn accept_trial(&mut self) {
        std::mem::swap(&mut self.point, &mut self.trial);
        std::mem::swap(&mut self.inverse, &mut self.trial_inverse);
        self.factor_is_stale = false;
        self.work += cost::direction(self.inverse.len());
        self.survey_point();
    }

    /// Finds the current point's gradient, residuals and free pairs.
    pub(super) fn survey_point(&mut self) {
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
