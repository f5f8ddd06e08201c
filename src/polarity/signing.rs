//! Signs on one component, and the moves that improve them.

use rand::RngExt;

use super::correlations::{Signed, WHAT};
use crate::graph::{Adjacency, Pair};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::random::Rng;
use crate::support::run::Run;

/// A gain below this share of the correlation at stake is rounding, which would let the units break ties.
const LEAST_GAIN: f64 = 1e-12;
/// A descent ends long before this; the limit only bounds its time.
const MAX_DESCENT_SWEEPS: usize = 100;
/// The first and the last temperature, as shares of the mean loss from flipping a vertex: warm enough
/// to leave a local optimum, and so cool that hardly a vertex still flips. Both are guesses.
const HOT: f64 = 0.6;
const COLD: f64 = 0.05;
/// A flip that loses more than this many temperatures has no chance worth a random number.
const MAX_LOSS: f64 = 9.0;
/// Covers two signings, a strength, a place in the neighbour lists, and the clusters of the next level.
const BYTES_PER_VERTEX: usize = 96;
/// Two places in the neighbour lists, and one in the list of the next level.
const BYTES_PER_PAIR: usize = 48;

/// Correlations as neighbour lists.
pub(super) struct SignedGraph<'a> {
    pub pairs: &'a [Pair<Signed>],
    neighbours: Adjacency<f64>,
    /// For each vertex v, the sum of |r_uv|.
    strengths: Vec<f64>,
    _memory: Reservation<'a>,
}

impl<'a> SignedGraph<'a> {
    pub fn new(n: usize, pairs: &'a [Pair<Signed>], run: Run<'a>) -> Result<Self> {
        run.fail_if_stopped(WHAT)?;
        let _memory = run.reserve(n * BYTES_PER_VERTEX + pairs.len() * BYTES_PER_PAIR, WHAT)?;
        let neighbours = Adjacency::new(n, pairs, |_, pair| pair.value.0);
        let strength = |v: usize| neighbours.of(v).iter().map(|(_, r)| r.abs()).sum();
        Ok(Self {
            pairs,
            strengths: memory::collect((0..n).map(strength), WHAT)?,
            neighbours,
            _memory,
        })
    }

    pub fn vertex_count(&self) -> usize {
        self.strengths.len()
    }

    /// The neighbours of `v`, each with its correlation.
    #[inline(always)]
    pub fn of(&self, v: usize) -> &[(u32, f64)] {
        self.neighbours.of(v)
    }
}

#[derive(Clone)]
pub(super) struct Signing<'a> {
    graph: &'a SignedGraph<'a>,
    pub signs: Vec<i8>,
    /// For each vertex v, the sum of r_uv s_u.
    fields: Vec<f64>,
}

impl<'a> Signing<'a> {
    pub fn new(graph: &'a SignedGraph<'a>, signs: Vec<i8>) -> Self {
        let field = |v: usize| {
            let terms = graph.of(v).iter();
            terms.map(|&(u, r)| r * f64::from(signs[u as usize])).sum()
        };
        Self {
            graph,
            fields: (0..signs.len()).map(field).collect(),
            signs,
        }
    }

    /// The positive correlation that flipping `v` loses.
    #[inline(always)]
    fn loss(&self, v: usize) -> f64 {
        f64::from(self.signs[v]) * self.fields[v]
    }

    #[inline]
    fn flip(&mut self, v: usize) {
        self.signs[v] = -self.signs[v];
        let change = 2.0 * f64::from(self.signs[v]);
        for &(u, r) in self.graph.of(v) {
            self.fields[u as usize] += change * r;
        }
    }

    /// The best of all signs, and these if none are better. A Gray code visits them one flip apart.
    pub fn best_by_enumeration(mut self) -> Vec<i8> {
        let least_gain = LEAST_GAIN * self.graph.strengths.iter().sum::<f64>();
        let mut best = self.signs.clone();
        let mut shortfall = 0.0;
        // The last vertex keeps its sign, as flipping all changes nothing.
        for step in 1..1_usize << (self.signs.len() - 1) {
            let v = step.trailing_zeros() as usize;
            shortfall += self.loss(v);
            self.flip(v);
            if shortfall < -least_gain {
                best.copy_from_slice(&self.signs);
                shortfall = 0.0;
            }
        }
        best
    }

    /// Flips single vertices while that gains.
    pub fn descend(&mut self, run: Run<'_>) -> Result<()> {
        for _ in 0..MAX_DESCENT_SWEEPS {
            run.fail_if_stopped(WHAT)?;
            let mut has_flipped = false;
            for v in 0..self.signs.len() {
                if self.loss(v) < -LEAST_GAIN * self.graph.strengths[v] {
                    self.flip(v);
                    has_flipped = true;
                }
            }
            if !has_flipped {
                break;
            }
        }
        Ok(())
    }

    /// Simulated annealing from a local optimum to another, which may be worse.
    pub fn anneal(&mut self, sweeps: usize, rng: &mut Rng, run: Run<'_>) -> Result<()> {
        let n = self.signs.len();
        let mean_loss = (0..n).map(|v| self.loss(v)).sum::<f64>() / n as f64;
        for sweep in 0..sweeps {
            run.fail_if_stopped(WHAT)?;
            let progress = sweep as f64 / sweeps as f64;
            let temperature = mean_loss * (HOT + (COLD - HOT) * progress);
            for v in 0..n {
                let loss = self.loss(v);
                if loss < MAX_LOSS * temperature
                    && rng.random::<f64>() < (-loss / temperature).exp()
                {
                    self.flip(v);
                }
            }
        }
        self.descend(run)
    }

    /// Takes from other signs whatever is better in them, and so ends no worse than either.
    ///
    /// The vertices at which the two differ fall into connected regions. No pair joins two of those, so
    /// each can be flipped or left on its own merit. The same holds for the opposite of the other signs.
    pub fn adopt_gains(&mut self, other: &[i8]) {
        let n = self.signs.len();
        let mut region = Vec::new();
        for orientation in [1, -1] {
            let differs: Vec<bool> = (0..n)
                .map(|v| self.signs[v] != orientation * other[v])
                .collect();
            let mut is_seen = vec![false; n];
            for start in 0..n {
                if !differs[start] || is_seen[start] {
                    continue;
                }
                if self.explore(start, &differs, &mut is_seen, &mut region) {
                    for &v in &region {
                        self.flip(v);
                    }
                }
            }
        }
    }

    /// Lists the connected region of differing vertices around `start`. Says whether flipping it gains.
    fn explore(
        &self,
        start: usize,
        differs: &[bool],
        is_seen: &mut [bool],
        region: &mut Vec<usize>,
    ) -> bool {
        region.clear();
        region.push(start);
        is_seen[start] = true;
        // Only the pairs on the region's boundary change sign.
        let mut loss = 0.0;
        let mut at_stake = 0.0;
        let mut next = 0;
        while let Some(&v) = region.get(next) {
            next += 1;
            for &(u, r) in self.graph.of(v) {
                let u = u as usize;
                if !differs[u] {
                    loss += r * f64::from(self.signs[u] * self.signs[v]);
                    at_stake += r.abs();
                } else if !is_seen[u] {
                    is_seen[u] = true;
                    region.push(u);
                }
            }
        }
        loss < -LEAST_GAIN * at_stake
    }
}
