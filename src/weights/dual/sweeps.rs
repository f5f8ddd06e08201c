//! Block coordinate ascent on the dual, with over-relaxation.
//!
//! With the rest of C fixed, the best row for vertex v is C b, where b is the regression of v on its
//! neighbours with no negative coefficient. Then l_vv is the inverse of the variance that is left, and
//! the weights at v are l_vv b. For d edges at a vertex, a sweep over all the rows takes d n^2 products.

use super::ascent::{Advance, Ascent, Estimate, WHAT};
use super::regression::{Regression, Regressor, sum_rows};
use super::single_linkage;
use crate::graph::{self, Adjacency, Pair, Weight};
use crate::linalg::simd::{max_by, vectorized};
use crate::model::Solvable;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;
use crate::weights::blocks::Block;
use crate::weights::cost;

// These were tuned on the stocks, on noise and on nearest neighbours.

/// A vertex is regressed again, up to this often, while a neighbour falls short by more than this share
/// of the last sweep's change.
const MAX_PASSES: usize = 12;
const SHORTFALL_SHARE: f64 = 0.05;
/// The regressors may double in a pass, or grow by this many.
const LEAST_ROOM: usize = 8;
/// A smaller shortfall is rounding error.
const LEAST_SHORTFALL: f64 = 1e-15;
/// The relaxation rises by this much after each sweep that converges too slowly, up to the limit.
const RELAXATION_STEP: f64 = 0.1;
const MAX_RELAXATION: f64 = 1.7;
/// Once the mean squared degree passes this many times n, quasi-Newton steps are quicker. The first
/// rows of a sweep are too few to tell.
const MAX_SQUARED_DEGREE: usize = 40;
const ROWS_OF_GRACE: usize = 4;
const ROWS_BETWEEN_POLLS: usize = 32;

/// Its two entries in the neighbour lists, and in the regressions if it is an edge.
const BYTES_PER_PAIR: usize = 96;

pub(super) struct Sweeps<'a> {
    n: usize,
    /// C, with rows `stride` apart.
    covariance: Vec<f64>,
    stride: usize,
    /// With each pair's correlation.
    neighbours: Adjacency<f64>,
    regressors: Vec<Vec<Regressor>>,
    /// The diagonal of L, as each vertex's last regression gave it.
    diagonal: Vec<f64>,
    /// A row moves this many times as far as to its best.
    relaxation: f64,
    /// The largest change of an entry in the last sweep.
    change: f64,
    regression: Regression,
    /// The best row for the vertex at hand.
    row: Vec<f64>,
    /// Its neighbours that fall short of their correlation, each with the shortfall.
    entrants: Vec<(f64, Regressor)>,
    work: f64,
    _memory: Reservation<'a>,
}

impl<'a> Sweeps<'a> {
    pub fn new<C: Solvable>(block: &Block<'_, C>, run: Run<'a>) -> Result<Self> {
        let n = block.vertices.len();
        // With an odd number of cache lines in a row, a column spreads over the whole cache.
        let stride = 8 * (n.div_ceil(8) | 1);
        let bytes = size_of::<f64>() * n * stride + BYTES_PER_PAIR * block.pairs.len();
        let _memory = run.reserve(bytes, WHAT)?;
        let mut covariance = single_linkage::matrix::<C>(n, &block.tree, stride)?;
        for entry in &mut covariance {
            *entry = 1.0 - *entry;
        }
        Ok(Self {
            n,
            covariance,
            stride,
            neighbours: Adjacency::new(n, &block.pairs, |_, pair| pair.score()),
            regressors: vec![Vec::new(); n],
            diagonal: vec![1.0; n],
            relaxation: 1.0,
            change: 1.0,
            regression: Regression::default(),
            row: vec![0.0; n],
            entrants: Vec::new(),
            work: 0.0,
            _memory,
        })
    }

    /// Regresses a vertex on the neighbours that it needs, and leaves its best row in `row`.
    #[inline(always)]
    fn find_best_row(&mut self, v: usize) {
        for _ in 0..MAX_PASSES {
            let regressors = &mut self.regressors[v];
            self.regression
                .solve(regressors, &self.covariance, self.stride);
            let term = |k: usize| {
                let Regressor {
                    vertex,
                    coefficient,
                    ..
                } = regressors[k];
                (
                    coefficient,
                    &self.covariance[vertex as usize * self.stride..],
                )
            };
            sum_rows(regressors.len(), term, &mut self.row);
            self.work += cost::sweep(self.n, regressors.len() as f64) / self.n as f64;
            // These are exact where the regression is only close.
            self.row[v] = 1.0;
            for regressor in regressors.iter() {
                self.row[regressor.vertex as usize] = regressor.correlation;
            }
            if self.admit_entrants(v) <= SHORTFALL_SHARE * self.change {
                break;
            }
        }
    }

    /// Adds the neighbours whose entries in `row` fall shortest to the regressors. Returns the worst shortfall.
    fn admit_entrants(&mut self, v: usize) -> f64 {
        self.entrants.clear();
        for &(vertex, correlation) in self.neighbours.of(v) {
            let shortfall = correlation - self.row[vertex as usize];
            if shortfall > LEAST_SHORTFALL {
                self.entrants.push((
                    shortfall,
                    Regressor {
                        vertex,
                        correlation,
                        coefficient: 0.0,
                    },
                ));
            }
        }
        let regressors = &mut self.regressors[v];
        let room = regressors.len().max(LEAST_ROOM);
        if self.entrants.len() > room {
            self.entrants
                .select_nth_unstable_by(room, |a, b| b.0.total_cmp(&a.0));
            self.entrants.truncate(room);
        }
        if !self.entrants.is_empty() {
            regressors.extend(self.entrants.iter().map(|&(_, regressor)| regressor));
            regressors.sort_by_key(|regressor| regressor.vertex);
        }
        self.entrants
            .iter()
            .map(|&(shortfall, _)| shortfall)
            .fold(0.0, f64::max)
    }

    /// Moves row and column `v` of C towards `row`, and past it. Returns how far they were from it.
    #[inline(always)]
    fn relax(&mut self, v: usize) -> f64 {
        let own = &mut self.covariance[v * self.stride..][..self.n];
        let distance = max_by(own, &self.row, |old, best| (best - old).abs());
        for (old, best) in own.iter_mut().zip(&mut self.row) {
            *old += self.relaxation * (*best - *old);
            *best = *old;
        }
        for (other, &entry) in self.covariance.chunks_exact_mut(self.stride).zip(&self.row) {
            other[v] = entry;
        }
        distance
    }
}

impl Ascent for Sweeps<'_> {
    fn advance(&mut self, run: Run<'_>) -> Result<Advance> {
        let mut change: f64 = 0.0;
        let mut squared_degrees = 0;
        for v in 0..self.n {
            if (v + 1).is_multiple_of(ROWS_BETWEEN_POLLS) && run.should_stop() {
                return Ok(Advance::Halted);
            }
            vectorized!(self.find_best_row(v));
            let regressors = &self.regressors[v];
            let explained: f64 = regressors
                .iter()
                .map(|a| a.coefficient * a.correlation)
                .sum();
            if explained >= 1.0 || explained.is_nan() {
                return Ok(Advance::Halted);
            }
            self.diagonal[v] = 1.0 / (1.0 - explained);
            squared_degrees += regressors
                .iter()
                .filter(|a| a.coefficient > 0.0)
                .count()
                .pow(2);
            if squared_degrees > MAX_SQUARED_DEGREE * self.n * (v + ROWS_OF_GRACE) {
                return Ok(Advance::TooDense);
            }
            change = change.max(vectorized!(self.relax(v)));
        }
        // At its best value the rate of convergence is the relaxation less 1, and below that it is slower.
        let rate = change / self.change;
        if rate > self.relaxation - 1.0 + RELAXATION_STEP && self.change < 1.0 {
            self.relaxation = (self.relaxation + RELAXATION_STEP).min(MAX_RELAXATION);
        }
        self.change = change;
        Ok(Advance::Error(change))
    }

    /// An edge has a weight from each end, and takes their mean.
    fn estimate(&self) -> Result<Estimate> {
        let mut halves = memory::with_capacity(self.regressors.iter().map(Vec::len).sum(), WHAT)?;
        let mut loops = self.diagonal.clone();
        for (v, regressors) in self.regressors.iter().enumerate() {
            for regressor in regressors.iter().filter(|a| a.coefficient > 0.0) {
                let weight = self.diagonal[v] * regressor.coefficient;
                loops[v] -= weight;
                halves.push(Pair::between(v, regressor.vertex as usize).with(Weight(0.5 * weight)));
            }
        }
        graph::sort(&mut halves);
        halves.dedup_by(|second, first| {
            let is_same = second.has_ends_of(first);
            if is_same {
                first.value.0 += second.weight();
            }
            is_same
        });
        Ok(Estimate {
            weights: halves,
            loops,
        })
    }

    fn work(&self) -> f64 {
        self.work
    }
}
