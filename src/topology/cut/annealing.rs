//! Local search on a cut, one vertex at a time.

use rand::RngExt;

use crate::graph::Adjacency;
use crate::support::run::Run;
use crate::topology::Rng;

/// The first and last temperatures, as shares of the mean loss from moving a vertex.
const HOT: f64 = 0.25;
const COLD: f64 = 0.025;
/// A move that loses more than this many temperatures is not even drawn for.
const HOPELESS: f64 = 9.0;
const MAX_DESCENT_SWEEPS: usize = 100;

/// Between calls no single move helps, so at least 1 - 1/parts of the score is cut.
#[derive(Clone)]
pub(super) struct Cut<'a> {
    graph: &'a Adjacency<f32>,
    parts: usize,
    pub labels: Vec<u32>,
    /// For each vertex and part, the score between them.
    ties: Vec<f64>,
    pub value: f64,
}

impl<'a> Cut<'a> {
    pub fn new(graph: &'a Adjacency<f32>, parts: usize, labels: Vec<u32>) -> Self {
        let mut cut = Self {
            graph,
            parts,
            ties: vec![0.0; labels.len() * parts],
            labels,
            value: 0.0,
        };
        (0..cut.labels.len()).for_each(|v| cut.announce(v));
        cut.descend();
        cut
    }

    /// Puts each vertex in the part to which it has the least score so far.
    pub fn greedy(graph: &'a Adjacency<f32>, parts: usize) -> Self {
        let n = graph.vertex_count();
        let mut cut = Self {
            graph,
            parts,
            ties: vec![0.0; n * parts],
            labels: vec![0; n],
            value: 0.0,
        };
        for v in 0..n {
            cut.labels[v] = cut.loosest(v, parts) as u32;
            cut.announce(v);
        }
        cut.descend();
        cut
    }

    pub fn keep_better(&mut self, other: &Self) {
        if other.value > self.value * (1.0 + 1e-12) {
            self.clone_from(other);
        }
    }

    fn announce(&mut self, v: usize) {
        let ties = &mut self.ties[self.labels[v] as usize..];
        self.graph
            .of(v)
            .iter()
            .for_each(|&(u, score)| ties[u as usize * self.parts] += f64::from(score));
    }

    /// The part, other than `except`, to which `v` has the least score.
    #[inline]
    fn loosest(&self, v: usize, except: usize) -> usize {
        let ties = &self.ties[v * self.parts..][..self.parts];
        let first = usize::from(except == 0);
        (first + 1..self.parts).fold(first, |best, part| {
            if part != except && ties[part] < ties[best] {
                part
            } else {
                best
            }
        })
    }

    /// The best other part for `v`, and what moving there loses.
    #[inline(always)]
    fn best_move(&self, v: usize) -> (usize, f64) {
        let from = self.labels[v] as usize;
        let to = if self.parts == 2 {
            1 - from
        } else {
            self.loosest(v, from)
        };
        (
            to,
            self.ties[v * self.parts + to] - self.ties[v * self.parts + from],
        )
    }

    fn shift(&mut self, v: usize, to: usize) {
        let from = std::mem::replace(&mut self.labels[v], to as u32) as usize;
        for &(u, score) in self.graph.of(v) {
            self.ties[u as usize * self.parts + from] -= f64::from(score);
            self.ties[u as usize * self.parts + to] += f64::from(score);
        }
    }

    fn descend(&mut self) {
        for _ in 0..MAX_DESCENT_SWEEPS {
            let mut moved = false;
            for v in 0..self.labels.len() {
                let (to, loss) = self.best_move(v);
                if loss < -1e-12 {
                    self.shift(v, to);
                    moved = true;
                }
            }
            if !moved {
                break;
            }
        }
        let across = |(ties, &own): (&[f64], &u32)| ties.iter().sum::<f64>() - ties[own as usize];
        self.value = 0.5
            * self
                .ties
                .chunks_exact(self.parts)
                .zip(&self.labels)
                .map(across)
                .sum::<f64>();
    }

    pub fn anneal(&mut self, sweeps: usize, rng: &mut Rng, run: Run<'_>) {
        let n = self.labels.len();
        let mean_loss = (0..n).map(|v| self.best_move(v).1).sum::<f64>() / n as f64;
        let (mut temperature, cooling) = (HOT * mean_loss, (COLD / HOT).powf(1.0 / sweeps as f64));
        for _ in (0..sweeps).take_while(|_| !run.should_stop()) {
            for v in 0..n {
                let (to, loss) = self.best_move(v);
                // (1 - x / 16)^16 stands in for exp(-x); it is the same on every platform.
                let chance =
                    || (0..4).fold(1.0 - loss / (16.0 * temperature), |power, _| power * power);
                if loss < HOPELESS * temperature && rng.random::<f64>() < chance() {
                    self.shift(v, to);
                }
            }
            temperature *= cooling;
        }
        self.descend();
    }
}
