//! One move of the local search: a kick, the repairs that it calls for, a refill, and a refit in a window.

use rand::RngExt;

use super::moves::{Move, Survey};
use super::shape::{Shape, fingerprint};
use super::window::{Link, MAX_SIZE, Window};
use crate::graph::Pair;
use crate::topology::Rng;

/// Edges that are tried, cheapest first, to make room for a pair.
const MAX_EVICTIONS: usize = 12;
/// Further pairs that a move may force in, each where the last left room.
const CHAIN: usize = 2;
/// A link is settled if it stands to gain this share of what the move still needs; or, in a refill, this.
const LEAST_SHARE: f64 = 0.003;
const REFILL_SHARE: f64 = 0.05;
/// All further sweeps are taken to gain at most this multiple of the last.
const HOPE: f64 = 3.0;
/// A refill ends at a pair that makes up less than this share of the loss.
const GIVE_UP: f64 = 0.1;
/// The spread of the random factor on an eviction's cost, so that a repeated trial differs.
const NOISE: f64 = 0.5;

/// A graph with its whole inverse.
pub(super) struct State<'a> {
    pub n: usize,
    /// n x n: the candidates' correlations, else 0; and the inverse.
    pub r: Vec<f64>,
    pub c: Vec<f64>,
    pub variance: Vec<f64>,
    pub shape: Shape<'a>,
    pub objective: f64,
    pub fingerprint: u64,
    pub window: Window,
    pub survey: Survey,
    /// Pairs that may neither come nor go: for this trial, and the first `held` for longer.
    pub frozen: Vec<Pair>,
    pub held: usize,
    /// The ends of the edges that committed moves have changed.
    pub touched: Vec<usize>,
    pub rng: Rng,
    pub work: f64,
    pub scratch: Vec<(f64, usize, usize)>,
}

impl State<'_> {
    /// Makes the move if it changes the graph and moves the objective by less than `limit`.
    pub fn attempt(&mut self, kick: Move, limit: f64) -> bool {
        self.frozen.truncate(self.held);
        self.shape.forget();
        let Some(seeds) = self.open_window(kick) else {
            return false;
        };
        let mut valid = match kick {
            Move::Drop(edge) => self.cut_where(|_, pair| pair.key() == edge.key()),
            Move::Force(pair) => self.force(&pair),
            Move::Recolour { vertex, by, .. } => {
                let own = self.shape.parts[vertex];
                let colours = [
                    own,
                    (own + by) % self.shape.constraints.max_parts.unwrap_or(1) as u32,
                ];
                self.window.vertices[..seeds]
                    .iter()
                    .for_each(|&v| self.shape.swap_colours(v, colours));
                self.cut_where(|state, pair| !pair.crosses(&state.shape.parts))
            }
            Move::Detach { .. } => self.detach(seeds),
        };
        let mut links_left = if self.shape.constraints.max_degree == usize::MAX {
            0
        } else {
            CHAIN
        };
        while valid {
            self.refill();
            if self.shape.surplus() == 0 && self.is_within(limit) {
                return self.commit(limit);
            }
            let Some(pair) = self.next_in_chain().filter(|_| links_left > 0) else {
                break;
            };
            links_left -= 1;
            valid = self.force(&pair);
        }
        self.shape.undo(0);
        false
    }

    fn pair(&self, a: usize, b: usize) -> Pair {
        Pair::new(self.window.vertices[a], self.window.vertices[b], 0.0)
    }

    pub(super) fn is_frozen(&self, pair: &Pair) -> bool {
        self.frozen.iter().any(|frozen| frozen.key() == pair.key())
    }

    /// Relaxes the weights until the move is below the limit, or plainly will not get there.
    fn is_within(&mut self, limit: f64) -> bool {
        for _ in 0..20 {
            let excess = self.window.change - limit;
            if excess < 0.0 || !excess.is_finite() {
                break;
            }
            if self.window.relax((excess * LEAST_SHARE).max(1e-9)) * HOPE
                < self.window.change - limit
            {
                return false;
            }
        }
        self.window.change < limit
    }

    fn commit(&mut self, limit: f64) -> bool {
        for _ in 0..8 {
            if self.window.relax(1e-8) < 1e-6 {
                break;
            }
        }
        self.shed_idle_links();
        let difference = self
            .shape
            .edited()
            .fold(0, |hash, pair| hash ^ fingerprint(pair));
        if difference == 0 || self.window.change >= limit || !self.window.change.is_finite() {
            self.shape.undo(0);
            return false;
        }
        for link in &self.window.links {
            self.shape.graph.set_value(&Pair::new(
                self.window.vertices[link.a],
                self.window.vertices[link.b],
                link.weight,
            ));
        }
        self.window.commit(&mut self.c);
        self.objective += self.window.change;
        self.fingerprint ^= difference;
        self.touched.extend(
            self.shape
                .edited()
                .flat_map(|pair| [pair.i as usize, pair.j as usize]),
        );
        self.inverse_changed();
        true
    }

    pub fn inverse_changed(&mut self) {
        self.variance
            .iter_mut()
            .zip(self.c.iter().step_by(self.n + 1))
            .for_each(|(out, &c)| *out = c);
        self.survey.is_current = false;
    }

    /// Takes out an edge that the shape has lost, and keeps it out for this trial.
    fn release(&mut self, k: usize) {
        let mut link = self.window.links.swap_remove(k);
        self.window.settle(&mut link, false);
        self.frozen.push(self.pair(link.a, link.b));
    }

    /// Takes out every edge in the window that `is_cut`. Fails if one is held, or there is none.
    fn cut_where(&mut self, is_cut: impl Fn(&Self, &Pair) -> bool) -> bool {
        for k in (0..self.window.links.len()).rev() {
            let pair = self.pair(self.window.links[k].a, self.window.links[k].b);
            if is_cut(self, &pair) {
                if self.is_frozen(&pair) {
                    return false;
                }
                self.shape.remove(&pair);
                self.release(k);
            }
        }
        true
    }

    /// Cuts the first `size` vertices of the window loose. If the family has several components, they may
    /// not go back to their own.
    fn detach(&mut self, size: usize) -> bool {
        let is_inside = |state: &Self, v: u32| {
            state
                .window
                .place(v as usize)
                .is_some_and(|place| place < size)
        };
        let mut home = Vec::new();
        if self
            .shape
            .constraints
            .components
            .is_some_and(|wanted| wanted > 1)
        {
            let pairs =
                (0..size).flat_map(|a| (size..self.window.vertices.len()).map(move |b| (a, b)));
            home.extend(
                pairs
                    .map(|(a, b)| self.pair(a, b))
                    .filter(|pair| !self.shape.joins(pair)),
            );
        }
        let valid =
            self.cut_where(|state, pair| is_inside(state, pair.i) != is_inside(state, pair.j));
        self.frozen.append(&mut home);
        valid
    }

    fn force(&mut self, pair: &Pair) -> bool {
        let (Some(a), Some(b)) = (
            self.window.place(pair.i as usize),
            self.window.place(pair.j as usize),
        ) else {
            return false;
        };
        if self.is_frozen(pair) || (self.shape.clashes(pair) && !self.shape.separate(pair)) {
            return false;
        }
        // The weight goes in first, so that the edges which it can stand in for look cheap.
        let mut link = Link { a, b, weight: 0.0 };
        self.window.settle(&mut link, true);
        self.window.links.push(link);
        self.frozen.push(*pair);
        self.window.relax(0.01 * self.window.change.abs().min(1.0));
        for (v, place) in [(pair.i, a), (pair.j, b)] {
            if !self.shape.graph.has_room(v as usize)
                && !self.evict(|link| link.a == place || link.b == place, |_| true)
            {
                return false;
            }
        }
        let fits = |shape: &mut Shape<'_>| {
            let joins = shape.joins(pair);
            let surplus =
                shape.surplus() - isize::from(joins && shape.constraints.components.is_some());
            (joins || !shape.constraints.acyclic)
                && (0..=shape.graph.room() as isize - 1).contains(&surplus)
                && shape.admits(pair)
        };
        let fitted = fits(&mut self.shape) || self.evict(|_| true, fits);
        if fitted {
            self.shape.insert(pair);
        }
        fitted
    }

    /// Takes out the cheapest `eligible` edge without which the shape is `enough`.
    fn evict(
        &mut self,
        eligible: impl Fn(&Link) -> bool,
        enough: impl Fn(&mut Shape<'_>) -> bool,
    ) -> bool {
        let mut order = std::mem::take(&mut self.scratch);
        order.clear();
        for (k, link) in self
            .window
            .links
            .iter()
            .enumerate()
            .filter(|(_, link)| eligible(link))
        {
            if !self.is_frozen(&Pair::new(
                self.window.vertices[link.a],
                self.window.vertices[link.b],
                0.0,
            )) {
                order.push((
                    self.window.loss(link) * (1.0 + NOISE * self.rng.random::<f64>()),
                    k,
                    0,
                ));
            }
        }
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.work += 40.0 * order.len() as f64;
        let found = order
            .iter()
            .take(MAX_EVICTIONS)
            .map(|entry| entry.1)
            .find(|&k| {
                let (mark, link) = (self.shape.mark(), self.window.links[k]);
                self.shape.remove(&self.pair(link.a, link.b));
                let found = enough(&mut self.shape);
                if !found {
                    self.shape.undo(mark);
                }
                found
            });
        self.scratch = order;
        found.map(|k| self.release(k)).is_some()
    }

    /// Frees the room of edges whose weight has fallen to zero.
    fn shed_idle_links(&mut self) {
        for k in (0..self.window.links.len()).rev() {
            let (link, mark, surplus) = (
                self.window.links[k],
                self.shape.mark(),
                self.shape.surplus(),
            );
            if link.weight == 0.0 {
                self.shape.remove(&self.pair(link.a, link.b));
                if self.shape.surplus() == surplus {
                    self.window.links.swap_remove(k);
                } else {
                    self.shape.undo(mark);
                }
            }
        }
    }

    /// The most eager pair in the window that is `wanted`.
    fn most_eager(&mut self, wanted: impl Fn(&mut Self, &Pair) -> bool) -> Option<(usize, usize)> {
        let mut urges = std::mem::take(&mut self.scratch);
        self.window.list_urges(&mut urges);
        self.work += 8.0 * urges.len() as f64;
        let mut best = (0.0, None);
        for &(urge, a, b) in &urges {
            let pair = self.pair(a, b);
            if urge > best.0 && wanted(self, &pair) {
                best = (urge * (1.0 + 1e-6), Some((a, b)));
            }
        }
        self.scratch = urges;
        best.1
    }

    /// Adds the most eager pairs that the family allows.
    fn refill(&mut self) {
        let is_rationed = self.shape.constraints.rations_edges();
        for added in 0..MAX_SIZE {
            if is_rationed || added % 3 == 2 {
                self.window
                    .relax(REFILL_SHARE * self.window.change.abs().clamp(1e-4, 1.0));
                self.shed_idle_links();
            }
            let allowed = |state: &mut Self, pair: &Pair| {
                state.shape.suits(pair) && !state.is_frozen(pair) && state.shape.admits(pair)
            };
            let Some((a, b)) = (self.shape.graph.room() > 0)
                .then(|| self.most_eager(allowed))
                .flatten()
            else {
                break;
            };
            let (mut link, before) = (Link { a, b, weight: 0.0 }, self.window.change);
            self.shape.insert(&self.pair(a, b));
            self.window.settle(&mut link, true);
            self.window.links.push(link);
            if self.shape.surplus() == 0
                && before - self.window.change < GIVE_UP * self.window.change
            {
                break;
            }
        }
    }

    /// The most eager pair with room at one end only, if it could make up for what the move has lost.
    fn next_in_chain(&mut self) -> Option<Pair> {
        let wanted = |state: &mut Self, pair: &Pair| {
            let graph = &state.shape.graph;
            graph.has_room(pair.i as usize) != graph.has_room(pair.j as usize)
                && state.shape.suits(pair)
                && !state.is_frozen(pair)
                && !graph.contains(pair)
        };
        let (a, b) = self.most_eager(wanted)?;
        (self.window.urge(a, b).powi(2) > self.window.change).then(|| self.pair(a, b))
    }
}
