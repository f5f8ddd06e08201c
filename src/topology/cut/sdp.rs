//! The semidefinite relaxation of max-cut, by the mixing method, with a proven dual bound.
//!
//! Each vertex has a unit vector, and a sweep turns each away from g, the weighted sum of its
//! neighbours'. For any y with W + diag(y) positive semidefinite, no cut exceeds
//! (total score) / 2 + (sum of y) / 4. At the optimum y = |g| does it; a Cholesky factorisation
//! checks a slightly larger y.

use rand::RngExt;

use super::thoroughness::Thoroughness;
use crate::graph::{Adjacency, Pair, Score};
use crate::linalg::simd::{dot_singles, vectorized};
use crate::linalg::sparse::Cholesky;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;
use crate::topology::scores::total_score;

/// The dimension of the vectors. Optima of graphs with thousands of vertices have ranks near 20.
const RANK: usize = 32;
/// How far past the best direction a vector is turned; this speeds the sweeps up several times.
const MOMENTUM: f32 = 0.75;
/// A shorter g has no direction in single precision.
const LEAST_LENGTH: f32 = 1e-15;
/// The sweeps of the first round. Each later round has twice those of the one before.
const FIRST_SWEEPS: usize = 20;
const MAX_ROUNDS: usize = 6;
/// The neighbours that all the rounds may visit, some seconds' work.
const MAX_VISITS: usize = 1_000_000_000;
/// What turning a vector costs, in visits.
const VISITS_PER_VERTEX: usize = 8;
/// The relative gap between the value and its bound that is aimed at.
const TARGET_GAP: f64 = 5e-4;
/// If that cannot be proven, the gap grows by this factor, until it says little more than that a
/// cut is at most the total.
const GAP_GROWTH: f64 = 4.0;
const MAX_GAP: f64 = 0.2;
/// The multiplications that one check of the bound may take, about a second's work.
const MAX_CHECK_COST: f64 = 2e10;
/// Keeps the pivot of a vertex with no edge positive.
const LEAST_PIVOT: f64 = 1e-12;

type Vector = [f32; RANK];

pub(super) struct Relaxation {
    vectors: Vec<Vector>,
    /// Each vertex's |g| in the last sweep.
    duals: Vec<f64>,
    /// No cut is larger. Infinite if none was proven.
    pub ceiling: f64,
}

/// `pairs` are the graph's, with scores of at most 1.
pub(super) fn solve(
    graph: &Adjacency<f32>,
    pairs: &[Pair<Score>],
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<Relaxation> {
    let n = graph.vertex_count();
    let mut relaxation = Relaxation {
        vectors: (0..n).map(|_| random_direction(rng)).collect(),
        duals: vec![0.0; n],
        ceiling: f64::INFINITY,
    };
    relaxation.mix(graph, FIRST_SWEEPS, run);
    if thoroughness == Thoroughness::Quick {
        relaxation.mix(graph, FIRST_SWEEPS, run);
        return Ok(relaxation);
    }

    // Mix in ever longer rounds, until the bound is proven or the sweeps run out.
    let mut certificate = Certificate::new(n, pairs, run)?;
    let visits_per_sweep = graph.entry_count() + VISITS_PER_VERTEX * n;
    let mut sweeps_left = (MAX_VISITS / visits_per_sweep).max(FIRST_SWEEPS);
    let mut sweeps = FIRST_SWEEPS;
    for _ in 0..MAX_ROUNDS {
        relaxation.mix(graph, sweeps, run);
        sweeps_left -= sweeps;
        sweeps = (2 * sweeps).min(sweeps_left);
        if let Some(certificate) = &mut certificate {
            relaxation.ceiling = certificate.prove(&relaxation.duals, TARGET_GAP, run)?;
        }
        if relaxation.ceiling.is_finite() || sweeps == 0 {
            break;
        }
    }

    // Failing that, settle for a looser bound.
    if let Some(certificate) = &mut certificate {
        let mut gap = TARGET_GAP;
        while relaxation.ceiling.is_infinite() && gap < MAX_GAP {
            gap *= GAP_GROWTH;
            relaxation.ceiling = certificate.prove(&relaxation.duals, gap, run)?;
        }
    }
    Ok(relaxation)
}

/// A roughly uniform unit vector. Each coordinate is a sum of four uniform numbers, so roughly
/// normal.
fn random_direction(rng: &mut Rng) -> Vector {
    /// Near the mean of the sum, and no integer, so that no coordinate is 0.
    const CENTRE: f32 = 131_070.5;
    let direction: Vector = std::array::from_fn(|_| {
        let word: u64 = rng.random();
        let sum: f32 = (0..4).map(|k| f32::from((word >> (16 * k)) as u16)).sum();
        sum - CENTRE
    });
    let length = dot_singles(&direction, &direction).sqrt();
    direction.map(|x| x / length)
}

impl Relaxation {
    /// The sides of a random hyperplane.
    pub fn random_sides(&self, rng: &mut Rng) -> Vec<u32> {
        let normal = random_direction(rng);
        let side = |vector| u32::from(dot_singles(vector, &normal) > 0.0);
        self.vectors.iter().map(side).collect()
    }

    fn mix(&mut self, graph: &Adjacency<f32>, sweeps: usize, run: Run<'_>) {
        for _ in 0..sweeps {
            if run.should_stop() {
                break;
            }
            vectorized!(self.sweep(graph));
        }
    }

    #[inline(always)]
    fn sweep(&mut self, graph: &Adjacency<f32>) {
        for (v, dual) in self.duals.iter_mut().enumerate() {
            let mut g = [0.0; RANK];
            for &(u, score) in graph.of(v) {
                for (g, x) in g.iter_mut().zip(&self.vectors[u as usize]) {
                    *g += score * x;
                }
            }
            // The barrier lets the loop above keep g in whole vector registers.
            let g = std::hint::black_box(g);
            let length = dot_singles(&g, &g).sqrt();
            *dual = length.into();
            if length > LEAST_LENGTH {
                let old = &self.vectors[v];
                let step = (1.0 + MOMENTUM) / length;
                let turned: Vector = std::array::from_fn(|k| -step * g[k] - MOMENTUM * old[k]);
                let scale = 1.0 / dot_singles(&turned, &turned).sqrt();
                self.vectors[v] = std::array::from_fn(|k| scale * turned[k]);
            }
        }
    }
}

/// Checks whether W + diag(y) is positive definite.
struct Certificate<'a> {
    factor: Cholesky<'a>,
    /// y, then the scores.
    values: Vec<f64>,
    /// The row sums of W.
    degrees: Vec<f64>,
    total_score: f64,
}

impl<'a> Certificate<'a> {
    /// `None` if the run has stopped, or the factor would be too large; the cut is as good without.
    fn new(n: usize, pairs: &[Pair<Score>], run: Run<'a>) -> Result<Option<Self>> {
        if run.should_stop() {
            return Ok(None);
        }
        let analysed = Cholesky::within_cost(n, pairs, MAX_CHECK_COST, run);
        let Some(factor) = run.if_memory_allows(analysed)?.flatten() else {
            return Ok(None);
        };
        let mut degrees = vec![0.0; n];
        for pair in pairs {
            for v in pair.vertices() {
                degrees[v] += pair.score();
            }
        }
        let mut values = vec![0.0; n];
        values.extend(pairs.iter().map(Pair::score));
        Ok(Some(Self {
            factor,
            values,
            degrees,
            total_score: total_score(pairs),
        }))
    }

    /// Tries to prove a bound that is `gap` above the value of `duals`, by raising each y in step
    /// with its degree. Gives the bound, or infinity.
    fn prove(&mut self, duals: &[f64], gap: f64, run: Run<'_>) -> Result<f64> {
        let value_of = |y: &[f64]| 0.5 * self.total_score + 0.25 * y.iter().sum::<f64>();
        let rise_per_degree = 2.0 * gap * value_of(duals) / self.total_score;
        let y = &mut self.values[..duals.len()];
        for (y, (dual, degree)) in y.iter_mut().zip(duals.iter().zip(&self.degrees)) {
            *y = dual + rise_per_degree * degree + LEAST_PIVOT;
        }
        let bound = value_of(y);
        let is_proven = !run.should_stop() && self.factor.factor(&self.values, run)?.is_some();
        Ok(if is_proven { bound } else { f64::INFINITY })
    }
}
