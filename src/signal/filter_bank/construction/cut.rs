//! A heavy cut of a band, by simulated annealing.

use rand::{Rng as _, SeedableRng};

use super::band::{Band, WHAT};
use crate::graph::{self, Pair};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Against none, these save about 0.08 dB on points in no order. 80 would save only 0.02 dB more.
const SWEEPS: usize = 30;
/// The most that a move may lose at the first sweep and at the last, as a share of its vertex's degree.
/// The result hardly depends on them. Below 1, they never undo the cut of a bipartite graph.
const FIRST_TEMPERATURE: f64 = 0.45;
const LAST_TEMPERATURE: f64 = 0.15;
/// Sweeps at the end that take only gains. After a few, almost no vertex moves.
const MOST_GREEDY_SWEEPS: usize = 10;

/// The sorted edges of a heavy cut, with their strengths. Every vertex has at least one.
pub(super) fn heavy_cut(band: &Band, run: Run<'_>) -> Result<Vec<Pair<f64>>> {
    let mut cut = Cut::greedy(band)?;
    let mut random = Rng::seed_from_u64(0);
    for sweep in 0..SWEEPS {
        run.fail_if_stopped(WHAT)?;
        let progress = sweep as f64 / (SWEEPS - 1) as f64;
        let temperature = FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * progress;
        // A uniform draw stands in for Metropolis's exponential one, whose last bit would vary by system.
        cut.sweep(|| temperature * uniform(&mut random));
    }
    for _ in 0..MOST_GREEDY_SWEEPS {
        run.fail_if_stopped(WHAT)?;
        if !cut.sweep(|| 0.0) {
            break;
        }
    }
    cut.give_each_vertex_an_edge();

    let crossing = || band.edges.iter().filter(|edge| edge.crosses(&cut.sides));
    let mut edges = memory::with_capacity(crossing().count(), WHAT)?;
    edges.extend(crossing());
    Ok(edges)
}

/// In [0, 1), from the generator's own bits: how a crate turns them into a double may change.
#[inline]
fn uniform(random: &mut Rng) -> f64 {
    let bits = (random.next_u64() >> u32::BITS) as u32;
    f64::from(bits) / (1u64 << u32::BITS) as f64
}

/// What cutting an edge is worth. A vertex is predicted mostly from its nearest neighbour, so one strong
/// edge matters more than several weak ones. The cube saves 0.03 dB, and 0.02 bits lossless.
#[inline]
fn worth(strength: f64) -> f64 {
    strength * strength * strength
}

struct Cut<'a> {
    band: &'a Band,
    /// 1 or -1 for each vertex.
    sides: Vec<i8>,
    /// For each vertex, the sum over its edges of their worth times the other end's side.
    fields: Vec<f64>,
    /// For each vertex, the worth of all its edges.
    degrees: Vec<f64>,
}

impl<'a> Cut<'a> {
    /// Each vertex in turn takes the side that cuts more. Breadth first, this cuts all of a bipartite graph.
    fn greedy(band: &'a Band) -> Result<Self> {
        let n = band.vertex_count();
        let mut cut = Self {
            band,
            sides: memory::filled(n, 0, WHAT)?,
            fields: memory::filled(n, 0.0, WHAT)?,
            degrees: memory::filled(n, 0.0, WHAT)?,
        };
        for visit in graph::breadth_first_order(&band.adjacency) {
            let v = visit.vertex;
            cut.place(v, if cut.fields[v] > 0.0 { -1 } else { 1 });
            for &(_, strength) in band.adjacency.of(v) {
                cut.degrees[v] += worth(strength);
            }
        }
        Ok(cut)
    }

    #[inline]
    fn place(&mut self, v: usize, side: i8) {
        let change = f64::from(side - self.sides[v]);
        self.sides[v] = side;
        for &(neighbour, strength) in self.band.adjacency.of(v) {
            self.fields[neighbour as usize] += change * worth(strength);
        }
    }

    /// Moves each vertex in turn that would lose less than a share of its degree. Says whether any moved.
    fn sweep(&mut self, mut allowed_share: impl FnMut() -> f64) -> bool {
        let mut has_moved = false;
        for v in 0..self.sides.len() {
            let gain = f64::from(self.sides[v]) * self.fields[v];
            if gain > -allowed_share() * self.degrees[v] {
                self.place(v, -self.sides[v]);
                has_moved = true;
            }
        }
        has_moved
    }

    /// The sweeps may end before the last such vertex has moved. Moving it takes no edge out of the cut.
    fn give_each_vertex_an_edge(&mut self) {
        for v in 0..self.sides.len() {
            let mut neighbours = self.band.adjacency.neighbours(v);
            if neighbours.all(|u| self.sides[u] == self.sides[v]) {
                self.place(v, -self.sides[v]);
            }
        }
    }
}
