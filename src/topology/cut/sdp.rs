//! The semidefinite relaxation of max-cut, by the mixing method, with a proven dual bound.
//!
//! Each vertex has a unit vector, and a sweep turns each away from g, the weighted sum of its neighbours'.
//! For any y with W + diag(y) positive semidefinite, no cut exceeds (total score) / 2 + (sum of y) / 4. At
//! the optimum y = |g| does it; a Cholesky factorisation checks a slightly larger y.

use rand::RngExt;

use crate::graph::{Adjacency, Pair};
use crate::linalg::simd::{dot_singles as dot, vectorized};
use crate::linalg::sparse::Cholesky;
use crate::support::error::{ErrorKind, Result};
use crate::support::run::Run;
use crate::topology::{Rng, Thoroughness, total_score};

/// The dimension of the vectors. Optima of graphs with thousands of vertices have ranks near 20.
const RANK: usize = 32;
/// How far past the best direction a vector is turned; this speeds the sweeps up several times.
const MOMENTUM: f32 = 0.75;
/// The relative gap between the value and its bound that is aimed at.
const GAP: f64 = 5e-4;
/// The multiplications that one check of the bound may take.
const MAX_CHECK: f64 = 2e10;
const MAX_ROUNDS: usize = 6;

type Vector = [f32; RANK];

pub(super) struct Relaxation {
    vectors: Vec<Vector>,
    /// Infinite if none was proven.
    pub ceiling: f64,
}

/// Roughly normal coordinates, so a roughly uniform direction.
fn random_direction(rng: &mut Rng) -> Vector {
    let bell = |bits: u64| {
        (0..4)
            .map(|k| f32::from((bits >> (16 * k)) as u16))
            .sum::<f32>()
            - 131_070.5
    };
    let direction: Vector = std::array::from_fn(|_| bell(rng.random()));
    let length = dot(&direction, &direction).sqrt();
    direction.map(|x| x / length)
}

impl Relaxation {
    /// The sides of a random hyperplane.
    pub fn round(&self, rng: &mut Rng) -> Vec<u32> {
        let normal = random_direction(rng);
        self.vectors
            .iter()
            .map(|vector| u32::from(dot(vector, &normal) > 0.0))
            .collect()
    }

    /// Leaves each vertex's |g| in `pull`.
    #[inline(always)]
    fn sweep(&mut self, graph: &Adjacency<f32>, pull: &mut [f64]) {
        for (v, pull) in pull.iter_mut().enumerate() {
            let mut g = [0.0; RANK];
            for &(u, score) in graph.of(v) {
                g.iter_mut()
                    .zip(&self.vectors[u as usize])
                    .for_each(|(g, x)| *g += score * x);
            }
            // The barrier lets the loop above keep g in whole vector registers.
            let g = std::hint::black_box(g);
            let length = dot(&g, &g).sqrt();
            *pull = length.into();
            if length > 1e-15 {
                let (old, step) = (&self.vectors[v], (1.0 + MOMENTUM) / length);
                let turned: Vector = std::array::from_fn(|k| -step * g[k] - MOMENTUM * old[k]);
                let scale = 1.0 / dot(&turned, &turned).sqrt();
                self.vectors[v] = std::array::from_fn(|k| scale * turned[k]);
            }
        }
    }
}

/// `pairs` are the graph's, with scores of at most 1.
pub(super) fn solve(
    graph: &Adjacency<f32>,
    pairs: &[Pair],
    thoroughness: Thoroughness,
    rng: &mut Rng,
    run: Run<'_>,
) -> Result<Relaxation> {
    let n = graph.vertex_count();
    let mut relaxation = Relaxation {
        vectors: (0..n).map(|_| random_direction(rng)).collect(),
        ceiling: f64::INFINITY,
    };
    let (mut pull, mut sweeps) = (vec![0.0; n], 20);
    let mut mix = |pull: &mut [f64], sweeps: usize| {
        (0..sweeps)
            .take_while(|_| !run.should_stop())
            .for_each(|_| vectorized!(relaxation.sweep(graph, pull)));
    };
    mix(&mut pull, sweeps);
    let mut certificate = if thoroughness == Thoroughness::Thorough && !run.should_stop() {
        Certificate::new(n, pairs, run)?
    } else {
        None
    };
    let mut sweeps_left = (1_000_000_000 / (graph.entry_count() + 8 * n)).max(sweeps);
    for _ in 0..if thoroughness == Thoroughness::Thorough {
        MAX_ROUNDS
    } else {
        1
    } {
        mix(&mut pull, sweeps);
        sweeps_left -= sweeps;
        sweeps = (2 * sweeps).min(sweeps_left);
        if let Some(certificate) = &mut certificate
            && (certificate.check(&pull, GAP, run)? || sweeps == 0)
        {
            break;
        }
    }
    if let Some(mut certificate) = certificate {
        let mut gap = GAP;
        while certificate.ceiling.is_infinite() && gap < 0.2 {
            gap *= 4.0;
            certificate.check(&pull, gap, run)?;
        }
        relaxation.ceiling = certificate.ceiling;
    }
    Ok(relaxation)
}

struct Certificate<'a> {
    factor: Cholesky<'a>,
    values: Vec<f64>,
    degree: Vec<f64>,
    total: f64,
    ceiling: f64,
}

impl<'a> Certificate<'a> {
    /// `None` if the factor would be too large; the cut is as good without.
    fn new(n: usize, pairs: &[Pair], run: Run<'a>) -> Result<Option<Self>> {
        let factor = match Cholesky::within_cost(n, pairs, MAX_CHECK, run) {
            Err(error) if error.kind() == ErrorKind::Limit => None,
            other => other?,
        };
        let mut degree = vec![0.0; n];
        pairs.iter().for_each(|pair| {
            [pair.i, pair.j]
                .iter()
                .for_each(|&v| degree[v as usize] += pair.value)
        });
        let values = degree
            .iter()
            .copied()
            .chain(pairs.iter().map(|pair| pair.value))
            .collect();
        Ok(factor.map(|factor| Self {
            factor,
            values,
            degree,
            total: total_score(pairs),
            ceiling: f64::INFINITY,
        }))
    }

    /// Tries to prove a bound that is `gap` above the value, by raising each y in step with its degree.
    fn check(&mut self, pull: &[f64], gap: f64, run: Run<'_>) -> Result<bool> {
        let value = |y: &[f64]| 0.5 * self.total + 0.25 * y.iter().sum::<f64>();
        let lift = 2.0 * gap * value(pull) / self.total;
        let y = &mut self.values[..pull.len()];
        y.iter_mut()
            .zip(pull.iter().zip(&self.degree))
            .for_each(|(y, (pull, degree))| *y = pull + lift * degree + 1e-12);
        let bound = value(y);
        let proven = !run.should_stop() && self.factor.factor(&self.values, run)?.is_some();
        if proven {
            self.ceiling = bound;
        }
        Ok(proven)
    }
}
