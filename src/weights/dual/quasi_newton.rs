//! Projected L-BFGS on the dual. Each step is one dense inverse.
//!
//! The variables of the edges rest on their bounds, so the more edges there are, the fewer are left to move.

use super::ascent::{Advance, Ascent, Estimate, WHAT};
use super::certificate::{Inversion, NOISE_ULPS};
use super::point::{Point, place, rows};
use super::single_linkage;
use super::soft_stars::SoftStars;
use crate::graph::Weight;
use crate::linalg::cost::products;
use crate::linalg::simd::{dot, larger, sum, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;
use crate::weights::blocks::Block;
use crate::weights::cost;
use crate::weights::lbfgs::{Curvature, History, Trials, search_line};

/// The start is the data, or as small a share of the way to their single-linkage matrix as is definite.
const LINKAGE_SHARES: [f64; 3] = [0.1, 0.5, 1.0];

/// Spreads down to this are in the range of the history as they are.
const LEAST_PLAIN_SPREAD: f64 = 1e-6;

/// The stars are measured before these steps. That costs about half a step, and they change little once most pairs
/// have found their bounds.
const STEPS_TO_MEASURE_STARS: [usize; 4] = [0, 3, 12, 48];

/// Nine arrays of doubles, and the history.
const BYTES_PER_VARIABLE: usize = 9 * size_of::<f64>() + History::BYTES_PER_VARIABLE;

pub(super) struct QuasiNewton<'a, C: Solvable> {
    block: &'a Block<'a, C>,
    n: usize,
    /// Minus infinity where there is no pair.
    bounds: Vec<f64>,
    point: Point,
    trial: Point,
    /// The inverse of the Hessian's diagonal, or 0 for a variable that is held at its bound.
    scales: Vec<f64>,
    stars: SoftStars,
    steps: usize,
    /// Minus the search direction.
    direction: Vec<f64>,
    /// From the point to the trial. Before that it serves as scratch.
    step: Vec<f64>,
    curvature: Curvature,
    /// As the history takes them.
    units: Vec<f64>,
    inversion: Inversion<'a>,
    work: f64,
    _memory: Reservation<'a>,
}

impl<'a, C: Solvable> QuasiNewton<'a, C> {
    pub fn new(block: &'a Block<'a, C>, run: Run<'a>) -> Result<Self> {
        let n = block.vertices.len();
        let len = n * (n - 1) / 2;
        let _memory = run.reserve(len * BYTES_PER_VARIABLE, WHAT)?;
        let mut bounds = memory::filled(len, f64::NEG_INFINITY, WHAT)?;
        for pair in block.pairs.iter() {
            bounds[place(n, pair.ends())] = -C::spread(pair.value);
        }
        Ok(Self {
            block,
            n,
            bounds,
            point: Point::default(),
            trial: Point::default(),
            scales: Vec::new(),
            stars: SoftStars::default(),
            steps: 0,
            direction: Vec::new(),
            step: Vec::new(),
            curvature: Curvature::default(),
            units: Vec::new(),
            inversion: Inversion::new(n, run)?,
            work: 0.0,
            _memory,
        })
    }

    /// Makes the first trial, and says whether rounding allows one.
    fn start(&mut self) -> Result<bool> {
        let n = self.n;
        // A pair that is not in the block starts as far apart as the farthest that is.
        let farthest = self
            .block
            .pairs
            .iter()
            .map(|pair| C::spread(pair.value))
            .fold(0.0, larger);
        if farthest < LEAST_PLAIN_SPREAD {
            self.units = memory::filled(self.bounds.len(), farthest, WHAT)?;
        }
        let in_data = |bound: f64| larger(-farthest, bound);
        self.trial.x = memory::collect(self.bounds.iter().copied().map(in_data), WHAT)?;
        if self.evaluate_trial()? {
            return Ok(true);
        }
        let linkage = single_linkage::matrix::<C>(n, &self.block.tree, n)?;
        for share in LINKAGE_SHARES {
            for (i, row) in rows(n) {
                for (k, spread) in row.zip(&linkage[i * n + i + 1..]) {
                    let x = in_data(self.bounds[k]);
                    self.trial.x[k] = larger(x, x + share * (-spread - x));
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
        self.work += cost::dual_step(self.n);
        self.trial.evaluate::<C>(self.n, &mut self.inversion)
    }

    /// The largest entry of L that an optimum would not have, times its pair's resistance.
    fn error(&self) -> f64 {
        const LANES: usize = 8;
        let Point { x, gradient, .. } = &self.point;
        // A maximum for each lane lets the loop be vectorized.
        let mut worst = [0.0; LANES];
        let chunks = x
            .chunks(LANES)
            .zip(gradient.chunks(LANES))
            .zip(self.bounds.chunks(LANES));
        vectorized!(for ((x, gradient), bounds) in chunks {
            for (((worst, &x), &gradient), &bound) in
                worst.iter_mut().zip(x).zip(gradient).zip(bounds)
            {
                let wrong = larger(-gradient, gradient * f64::from(u8::from(x > bound)));
                *worst = larger(*worst, -2.0 * x * wrong);
            }
        });
        worst.into_iter().fold(0.0, larger)
    }

    /// Finds the variables that are free at the point, and their scales.
    fn update_scales(&mut self) {
        let Point {
            x,
            gradient,
            diagonal,
            ..
        } = &self.point;
        let new_scales = &mut self.step;
        vectorized!(for (i, row) in rows(self.n) {
            let variables = x[row.clone()]
                .iter()
                .zip(&self.bounds[row.clone()])
                .zip(&gradient[row.clone()]);
            for ((scale, ((x, bound), &gradient)), l_jj) in new_scales[row]
                .iter_mut()
                .zip(variables)
                .zip(&diagonal[i + 1..])
            {
                // `|` takes no branch, which here would be unpredictable.
                let is_free = (x > bound) | (gradient < 0.0);
                *scale = f64::from(u8::from(is_free)) / (diagonal[i] * l_jj + gradient * gradient);
            }
        });
        for (k, (&old, &new)) in self.scales.iter().zip(&*new_scales).enumerate() {
            if (old > 0.0) & (new == 0.0) {
                self.curvature.history.pin(k);
            }
        }
        std::mem::swap(&mut self.scales, new_scales);
    }

    fn choose_direction(&mut self, run: Run<'_>) -> Result<()> {
        self.update_scales();
        if C::IS_SINGULAR && STEPS_TO_MEASURE_STARS.contains(&self.steps) {
            self.stars
                .measure(&self.point, &self.scales, &mut self.inversion, run)?;
            self.work += products((self.n as f64).powi(3));
        }
        self.stars.update(&self.point.diagonal, &self.scales);
        let precondition = |q: &[f64], factor: f64, product: &mut [f64]| {
            for (product, (q, scale)) in product.iter_mut().zip(q.iter().zip(&self.scales)) {
                *product = factor * scale * q;
            }
            self.stars.add_product(&self.scales, q, factor, product);
        };
        self.curvature.direct(
            &self.point.gradient,
            &self.units,
            precondition,
            &mut self.direction,
            &mut self.step,
        );
        Ok(())
    }

    /// Makes a step's trial, and says whether any helps.
    fn take_step(&mut self, run: Run<'_>) -> Result<bool> {
        if self.scales.is_empty() {
            // An exact model needs no step, so these are not made before.
            for array in [
                &mut self.scales,
                &mut self.direction,
                &mut self.step,
                &mut self.trial.x,
            ] {
                *array = memory::filled(self.bounds.len(), 0.0, WHAT)?;
                run.heartbeat();
            }
        }
        loop {
            self.choose_direction(run)?;
            run.heartbeat();
            if search_line(self, 1.0, run)?.is_some() {
                break;
            }
            if self.curvature.history.is_empty() || run.is_interrupted() {
                return Ok(false);
            }
            self.curvature = Curvature::default();
        }
        self.steps += 1;
        run.heartbeat();
        let (old, new) = (&self.point, &self.trial);
        self.curvature.record(
            [&old.x, &new.x],
            [&old.gradient, &new.gradient],
            &self.units,
        )?;
        Ok(true)
    }
}

impl<C: Solvable> Trials for QuasiNewton<'_, C> {
    fn noise(&self) -> f64 {
        let Point {
            x,
            diagonal,
            objective,
            ..
        } = &self.point;
        // Twice a vertex's spread from the last is its variance in a singular class, and at most 2 in the other.
        let sensitivity = |(i, row): (usize, std::ops::Range<usize>)| {
            diagonal[i] * larger(f64::from(!C::IS_SINGULAR), -2.0 * x[row.end - 1])
        };
        NOISE_ULPS * f64::EPSILON * (rows(self.n).map(sensitivity).sum::<f64>() + objective.abs())
    }

    fn place(&mut self, length: f64) -> f64 {
        let moves = self.point.x.iter().zip(&self.direction).zip(&self.bounds);
        let outputs = self.trial.x.iter_mut().zip(&mut self.step);
        vectorized!(
            for ((trial, step), ((x, direction), &bound)) in outputs.zip(moves) {
                *trial = larger(bound, x - length * direction);
                *step = *trial - x;
            }
        );
        2.0 * vectorized!(dot(&self.step, &self.point.gradient))
    }

    fn change(&mut self) -> Result<Option<f64>> {
        let is_definite = self.evaluate_trial()?;
        Ok(is_definite.then_some(self.trial.objective - self.point.objective))
    }

    fn slope_at_trial(&self) -> f64 {
        2.0 * vectorized!(dot(&self.step, &self.trial.gradient))
    }
}

impl<C: Solvable> Ascent for QuasiNewton<'_, C> {
    fn advance(&mut self, run: Run<'_>) -> Result<Advance> {
        let has_trial = if self.point.x.is_empty() {
            self.start()?
        } else {
            self.take_step(run)?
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
