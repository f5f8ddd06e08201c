//! Local search on a cut, one vertex at a time.

use rand::RngExt;

use crate::graph::Adjacency;
use crate::support::random::Rng;
use crate::support::run::Run;
use crate::topology::scores::CLEARLY_MORE;

/// The first temperature, as a share of the mean loss from moving a vertex: warm enough to leave a
/// local optimum, and too cool to melt the cut.
const HOT: f64 = 0.25;
/// The last temperature, at which hardly a vertex still moves.
const COLD: f64 = 0.025;
/// A move that loses more than this many temperatures has no chance worth a random number.
const MAX_LOSS: f64 = 9.0;
/// A descent ends long before this; the limit only bounds its time.
const MAX_DESCENT_SWEEPS: usize = 100;
/// A smaller gain, with scores of at most 1, is the drift of the running sums.
const LEAST_GAIN: f64 = 1e-12;

/// Between calls no single move helps, so at least 1 - 1/parts of the score is cut.
#[derive(Clone)]
pub(super) struct Cut<'a> {
    graph: &'a Adjacency<f32>,
    parts: usize,
    pub labels: Vec<u32>,
    /// For each vertex and part, the score between them.
    attachment: Vec<f64>,
    /// The score across the cut.
    pub value: f64,
}

impl<'a> Cut<'a> {
    /// With no vertex attached to its part yet.
    fn unattached(graph: &'a Adjacency<f32>, parts: usize, labels: Vec<u32>) -> Self {
        Self {
            graph,
            parts,
            attachment: vec![0.0; labels.len() * parts],
            labels,
            value: 0.0,
        }
    }

    /// Puts each vertex in the part to which it has the least score so far, and descends.
    pub fn greedy(graph: &'a Adjacency<f32>, parts: usize) -> Self {
        let n = graph.vertex_count();
        let mut cut = Self::unattached(graph, parts, vec![0; n]);
        for v in 0..n {
            cut.labels[v] = cut.loosest_part(v, None) as u32;
            cut.attach(v);
        }
        cut.descend();
        cut
    }

    /// The cut of the same graph that a descent from these labels reaches.
    pub fn with_labels(&self, labels: Vec<u32>) -> Self {
        let mut cut = Self::unattached(self.graph, self.parts, labels);
        for v in 0..cut.labels.len() {
            cut.attach(v);
        }
        cut.descend();
        cut
    }

    pub fn keep_better(&mut self, other: &Self) {
        if other.value > self.value * CLEARLY_MORE {
            self.clone_from(other);
        }
    }

    /// Adds a vertex's scores to its neighbours' attachment to its part.
    fn attach(&mut self, v: usize) {
        let part = self.labels[v] as usize;
        for &(u, score) in self.graph.of(v) {
            self.attachment[u as usize * self.parts + part] += f64::from(score);
        }
    }

    /// The first part, other than `except`, to which `v` has the least score.
    #[inline]
    fn loosest_part(&self, v: usize, except: Option<usize>) -> usize {
        let attachment = &self.attachment[v * self.parts..][..self.parts];
        let first = usize::from(except == Some(0));
        let mut loosest = first;
        for part in first + 1..self.parts {
            if Some(part) != except && attachment[part] < attachment[loosest] {
                loosest = part;
            }
        }
        loosest
    }

    /// The best other part for `v`, and what moving there loses.
    #[inline(always)]
    fn best_move(&self, v: usize) -> (usize, f64) {
        let from = self.labels[v] as usize;
        let to = if self.parts == 2 {
            1 - from
        } else {
            self.loosest_part(v, Some(from))
        };
        let loss = self.attachment[v * self.parts + to] - self.attachment[v * self.parts + from];
        (to, loss)
    }

    fn move_vertex(&mut self, v: usize, to: usize) {
        let from = self.labels[v] as usize;
        self.labels[v] = to as u32;
        for &(u, score) in self.graph.of(v) {
            self.attachment[u as usize * self.parts + from] -= f64::from(score);
            self.attachment[u as usize * self.parts + to] += f64::from(score);
        }
    }

    /// Makes every move that helps, then brings `value` up to date.
    fn descend(&mut self) {
        for _ in 0..MAX_DESCENT_SWEEPS {
            let mut has_moved = false;
            for v in 0..self.labels.len() {
                let (to, loss) = self.best_move(v);
                if loss < -LEAST_GAIN {
                    self.move_vertex(v, to);
                    has_moved = true;
                }
            }
            if !has_moved {
                break;
            }
        }
        let mut twice_the_cut = 0.0;
        for (attachment, &own) in self.attachment.chunks_exact(self.parts).zip(&self.labels) {
            twice_the_cut += attachment.iter().sum::<f64>() - attachment[own as usize];
        }
        self.value = 0.5 * twice_the_cut;
    }

    /// Simulated annealing with geometric cooling.
    pub fn anneal(&mut self, sweeps: usize, rng: &mut Rng, run: Run<'_>) {
        let n = self.labels.len();
        let mean_loss = (0..n).map(|v| self.best_move(v).1).sum::<f64>() / n as f64;
        let cooling = (COLD / HOT).powf(1.0 / sweeps as f64);
        let mut temperature = HOT * mean_loss;
        for _ in 0..sweeps {
            if run.should_stop() {
                break;
            }
            for v in 0..n {
                let (to, loss) = self.best_move(v);
                if loss < MAX_LOSS * temperature
                    && rng.random::<f64>() < acceptance(loss, temperature)
                {
                    self.move_vertex(v, to);
                }
            }
            temperature *= cooling;
        }
        self.descend();
    }
}

/// Metropolis's exp(-x), as (1 - x / 16)^16, which has the same bits on every platform.
#[inline(always)]
fn acceptance(loss: f64, temperature: f64) -> f64 {
    let mut power = 1.0 - loss / (16.0 * temperature);
    for _ in 0..4 {
        power *= power;
    }
    power
}
