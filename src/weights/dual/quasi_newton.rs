//! Projected L-BFGS on the dual. Each step is one dense inverse.
//!
//! The variables are the entries of C above its diagonal, row after row. Those of the edges rest on
//! their bounds, so the more edges there are, the fewer are left to move.

use super::ascent::{Advance, Ascent, Estimate, WHAT, inverse_work};
use super::certificate::{Inversion, NOISE_ULPS};
use super::single_linkage;
use crate::graph::Weight;
use crate::linalg::simd::{dot, larger, sum, sum_by, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;
use crate::weights::blocks::Block;
use crate::weights::history::History;

/// The start is the data, or as small a share of the way to their single-linkage matrix as is definite.
const LINKAGE_SHARES: [f64; 3] = [0.1, 0.5, 1.0];
/// A longer history saved no time on factor models.
const HISTORY_DEPTH: usize = 4;
/// By then the step is below 1e-6 of its first length.
const MAX_HALVINGS: usize = 20;
/// Armijo's usual share of the slope.
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// The arrays of doubles over the variables.
const ARRAYS: usize = 8;
/// The cost model's nanoseconds for each variable in a step.
const WORK_PER_VARIABLE: f64 = 15.0;

/// A point. Its objective is -log det C, which falls.
#[derive(Default)]
struct Point {
    x: Vec<f64>,
    /// Half the gradient: minus the entries of the inverse, which on the edges are the weights.
    gradient: Vec<f64>,
    /// Of the inverse.
    diagonal: Vec<f64>,
    objective: f64,
}

pub(super) struct QuasiNewton<'a, C: Solvable> {
    block: &'a Block<'a, C>,
    n: usize,
    /// Minus infinity where there is no pair.
    bounds: Vec<f64>,
    point: Point,
    trial: Point,
    /// The inverse of the Hessian's diagonal, or 0 for a variable that is held at its bound.
    scales: Vec<f64>,
    /// The factor on those.
    scale: f64,
    /// Minus the search direction.
    direction: Vec<f64>,
    scratch: Vec<f64>,
    history: History,
    inversion: Inversion<'a>,
    work: f64,
    _memory: Reservation<'a>,
}

/// The place of the entry (i, j), with i < j, among the variables.
fn place(n: usize, (i, j): (usize, usize)) -> usize {
    i * (2 * n - i - 3) / 2 + j - 1
}

/// The variables of each row.
fn rows(n: usize) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
    (0..n - 1).map(move |i| (i, place(n, (i, i + 1))..place(n, (i, n - 1)) + 1))
}

impl<'a, C: Solvable> QuasiNewton<'a, C> {
    pub fn new(block: &'a Block<'a, C>, run: Run<'a>) -> Result<Self> {
        let n = block.vertices.len();
        let len = n * (n - 1) / 2;
        let _memory = run.reserve(
            len * (ARRAYS * size_of::<f64>() + History::bytes_per_variable(HISTORY_DEPTH)),
            WHAT,
        )?;
        let mut bounds = memory::filled(len, f64::NEG_INFINITY, WHAT)?;
        for pair in block.pairs.iter() {
            bounds[place(n, pair.ends())] = pair.score();
        }
        Ok(Self {
            block,
            n,
            bounds,
            point: Point::default(),
            trial: Point::default(),
            scales: Vec::new(),
            scale: 1.0,
            direction: Vec::new(),
            scratch: Vec::new(),
            history: History::with_depth(HISTORY_DEPTH),
            inversion: Inversion::new(n, run)?,
            work: 0.0,
            _memory,
        })
    }

    /// Makes the first trial, and says whether rounding allows one.
    fn start(&mut self) -> Result<bool> {
        self.trial.x = memory::collect(self.bounds.iter().map(|&r| larger(0.0, r)), WHAT)?;
        if self.evaluate_trial()? {
            return Ok(true);
        }
        let n = self.n;
        let linkage = single_linkage::matrix::<C>(n, &self.block.tree, n)?;
        for share in LINKAGE_SHARES {
            for (i, row) in rows(n) {
                for (k, linked) in row.zip(&linkage[i * n + i + 1..]) {
                    let r = larger(0.0, self.bounds[k]);
                    self.trial.x[k] = r + share * (linked - r);
                }
            }
            if self.evaluate_trial()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Says whether the trial is positive definite.
    fn evaluate_trial(&mut self) -> Result<bool> {
        let (n, trial) = (self.n, &mut self.trial);
        self.work += inverse_work(n) + WORK_PER_VARIABLE * self.bounds.len() as f64;
        let matrix = self.inversion.matrix();
        matrix[n * n - 1] = 1.0;
        for (i, row) in rows(n) {
            matrix[i * n + i] = 1.0;
            matrix[i * n + i + 1..(i + 1) * n].copy_from_slice(&trial.x[row]);
        }
        let Some((log_det, inverse)) = self.inversion.invert() else {
            return Ok(false);
        };
        trial.objective = -log_det;
        trial.diagonal.clear();
        trial.diagonal.extend(inverse.iter().step_by(n + 1));
        if trial.gradient.is_empty() {
            trial.gradient = memory::with_capacity(trial.x.len(), WHAT)?;
        }
        trial.gradient.clear();
        for i in 0..n {
            trial
                .gradient
                .extend(inverse[i * n + i + 1..(i + 1) * n].iter().map(|l| -l));
        }
        Ok(true)
    }

    /// The largest entry of L that an optimum would not have, times its pair's resistance.
    fn error(&self) -> f64 {
        let Point { x, gradient, .. } = &self.point;
        let mut worst = 0.0;
        for ((&x, &gradient), &bound) in x.iter().zip(gradient).zip(&self.bounds) {
            let wrong = if x > bound { gradient.abs() } else { -gradient };
            worst = larger(worst, 2.0 * (1.0 - x) * wrong);
        }
        worst
    }

    /// Finds the variables that are free at the point, and their scales.
    fn update_scales(&mut self) {
        let Point {
            x,
            gradient,
            diagonal,
            ..
        } = &self.point;
        for (i, row) in rows(self.n) {
            for (k, l_jj) in row.zip(&diagonal[i + 1..]) {
                // `|` takes no branch, which here would be unpredictable.
                let is_free = (x[k] > self.bounds[k]) | (gradient[k] < 0.0);
                if !is_free & (self.scales[k] > 0.0) {
                    self.history.pin(k);
                }
                self.scales[k] =
                    f64::from(u8::from(is_free)) / (diagonal[i] * l_jj + gradient[k] * gradient[k]);
            }
        }
    }

    fn choose_direction(&mut self) {
        self.update_scales();
        if let Some(s_dot_y) = self.history.newest(&mut self.scratch, &[]) {
            // The factor s'y / y'M y makes the scales M fit the newest step.
            let scale =
                s_dot_y / vectorized!(sum_by(&self.scratch, &self.scales, |y, m| y * y * m));
            if scale > 0.0 && scale.is_finite() {
                self.scale = scale;
            }
        }
        self.scratch.copy_from_slice(&self.point.gradient);
        self.history
            .apply(&mut self.scratch, &mut self.direction, &[], |q, product| {
                for (product, (q, m)) in product.iter_mut().zip(q.iter().zip(&self.scales)) {
                    *product = self.scale * m * q;
                }
            });
    }

    /// Halves the step along the projected path until the objective falls. Says whether it found such a trial.
    fn search_line(&mut self, run: Run<'_>) -> Result<bool> {
        let point = &self.point;
        let noise = NOISE_ULPS
            * f64::EPSILON
            * (point.diagonal.iter().sum::<f64>() + point.objective.abs());
        let mut length = 1.0;
        for _ in 0..MAX_HALVINGS {
            let (point, step) = (&self.point, &mut self.scratch);
            let moves = point.x.iter().zip(&self.direction).zip(&self.bounds);
            for ((trial, step), ((x, direction), &bound)) in
                self.trial.x.iter_mut().zip(step.iter_mut()).zip(moves)
            {
                *trial = larger(bound, x - length * direction);
                *step = *trial - x;
            }
            let slope = 2.0 * vectorized!(dot(step, &point.gradient));
            if slope < 0.0 && self.evaluate_trial()? {
                let mut change = self.trial.objective - self.point.objective;
                if change.abs() < noise {
                    // The trapezium rule has the digits that the objective lacks.
                    change = 0.5 * slope + vectorized!(dot(&self.scratch, &self.trial.gradient));
                }
                if change <= SUFFICIENT_DECREASE * slope {
                    return Ok(true);
                }
            }
            if run.should_stop() {
                break;
            }
            length *= 0.5;
        }
        Ok(false)
    }

    /// Makes a step's trial, and says whether any helps.
    fn step(&mut self, run: Run<'_>) -> Result<bool> {
        if self.scales.is_empty() {
            // An exact model needs no step, so these are not made before.
            for array in [
                &mut self.scales,
                &mut self.direction,
                &mut self.scratch,
                &mut self.trial.x,
            ] {
                *array = memory::filled(self.bounds.len(), 0.0, WHAT)?;
                run.heartbeat();
            }
        }
        self.choose_direction();
        run.heartbeat();
        while !self.search_line(run)? {
            if self.history.is_empty() || run.is_interrupted() {
                return Ok(false);
            }
            self.history.clear();
            self.choose_direction();
        }
        run.heartbeat();
        let (old, new) = (&self.point, &self.trial);
        self.history
            .push([&old.x, &new.x], [&old.gradient, &new.gradient], &[])?;
        Ok(true)
    }
}

impl<C: Solvable> Ascent for QuasiNewton<'_, C> {
    fn advance(&mut self, run: Run<'_>) -> Result<Advance> {
        let has_trial = if self.point.x.is_empty() {
            self.start()?
        } else {
            self.step(run)?
        };
        if !has_trial {
            return Ok(Advance::Halted);
        }
        std::mem::swap(&mut self.point, &mut self.trial);
        Ok(Advance::Error(self.error()))
    }

    /// The edges are the pairs that rest on their bounds.
    fn estimate(&self) -> Result<Estimate> {
        let Point {
            x,
            gradient,
            diagonal,
            ..
        } = &self.point;
        let mut loops = diagonal.clone();
        for (i, row) in rows(self.n) {
            let weights = &gradient[row];
            loops[i] -= sum(weights);
            for (at_other_end, weight) in loops[i + 1..].iter_mut().zip(weights) {
                *at_other_end -= weight;
            }
        }
        let mut weights = memory::with_capacity(self.block.pairs.len(), WHAT)?;
        for pair in self.block.pairs.iter() {
            let k = place(self.n, pair.ends());
            if x[k] == self.bounds[k] && gradient[k] > 0.0 {
                weights.push(pair.with(Weight(gradient[k])));
            }
        }
        Ok(Estimate { weights, loops })
    }

    fn work(&self) -> f64 {
        self.work
    }
}
