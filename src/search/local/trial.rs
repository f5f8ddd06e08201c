//! The trial of one move: its first step, the repairs that it calls for, a refill, and a refit in
//! the window.

use rand::RngExt;

use super::moves::Move;
use super::neighbourhood::open_window;
use super::shape::{Shape, fingerprint};
use super::state::{Ranked, State};
use super::window::{Link, MAX_SIZE, Opening};
use crate::graph::{Pair, Weight};
use crate::model::Class;

/// The edges that are tried, cheapest first, to make room for a pair.
const MAX_EVICTIONS: usize = 12;
/// The spread of the random factor on an eviction's cost, so that a repeated trial differs.
const EVICTION_NOISE: f64 = 0.5;
/// Under a limit on degree a move may force in this many further pairs, each where the last left room.
const EJECTION_CHAIN: usize = 2;
/// A refill ends at a pair that makes up less than this share of the loss.
const LEAST_REFILL_SHARE: f64 = 0.1;
/// Where edges need not compete for room, a refill relaxes the weights only once in so many pairs.
const PAIRS_BETWEEN_SWEEPS: usize = 3;
/// A pair must beat another by this factor to be preferred, so that rounding breaks no tie.
const CLEARLY_BETTER: f64 = 1.0 + 1e-6;

// A sweep refits a link only if that stands to gain a share of what is at stake.
const SWEEP_SHARE_TO_DECIDE: f64 = 0.003;
const SWEEP_SHARE_IN_REFILL: f64 = 0.05;
const SWEEP_SHARE_AFTER_FORCING: f64 = 0.01;
/// A refill takes at least this much to be at stake.
const LEAST_STAKE: f64 = 1e-4;
/// No link is refitted for less than this.
const LEAST_LINK_GAIN: f64 = 1e-9;
/// A move that is undecided after this many sweeps is too close to matter.
const MAX_SWEEPS_TO_DECIDE: usize = 20;
/// All further sweeps are taken to gain at most this multiple of the last.
const FURTHER_GAIN: f64 = 3.0;
// A move that is made gets so many more sweeps, of the links that gain so much, until one gains so little.
const MAX_POLISHING_SWEEPS: usize = 8;
const POLISHED_LINK_GAIN: f64 = 1e-8;
const POLISHED_SWEEP_GAIN: f64 = 1e-6;

const WORK_PER_EVICTION_RANKED: f64 = 40.0;
const WORK_PER_OPENING: f64 = 8.0;

/// Makes the move if it changes the graph and moves the objective by less than `limit`.
pub(super) fn attempt<C: Class>(state: &mut State<'_, C>, first_step: Move, limit: f64) -> bool {
    state.frozen.clear();
    state.frozen.extend(state.held);
    state.shape.forget_edits();
    let Some(seeds) = open_window(state, first_step) else {
        return false;
    };
    let mut trial = Trial { state, limit };
    let is_made = trial.take_first_step(first_step, seeds) && trial.repair() && trial.commit();
    if !is_made {
        state.shape.undo_all();
    }
    is_made
}

struct Trial<'s, 'a, C: Class> {
    state: &'s mut State<'a, C>,
    limit: f64,
}

impl<C: Class> Trial<'_, '_, C> {
    /// Says whether the step was possible.
    fn take_first_step(&mut self, first_step: Move, seeds: usize) -> bool {
        match first_step {
            Move::Drop(edge) => self.cut_where(|_, pair| pair.has_ends_of(&edge)),
            Move::Force(pair) => self.force(&pair),
            Move::Recolour { vertex, by, .. } => self.recolour(seeds, vertex, by),
            Move::Detach { .. } => self.detach(seeds),
        }
    }

    /// Refills the graph, and says whether that gives a member within the limit.
    fn repair(&mut self) -> bool {
        let mut ejections_left = if self.state.shape.constraints.limits_degree() {
            EJECTION_CHAIN
        } else {
            0
        };
        loop {
            self.refill();
            if self.state.shape.components_hold() && self.relax_to_limit() {
                return true;
            }
            match self.next_in_chain() {
                Some(pair) if ejections_left > 0 && self.force(&pair) => ejections_left -= 1,
                _ => return false,
            }
        }
    }

    /// Makes the edited graph the current one, unless it is the same graph or is past the limit.
    fn commit(&mut self) -> bool {
        for _ in 0..MAX_POLISHING_SWEEPS {
            if self.state.window.relax(POLISHED_LINK_GAIN) < POLISHED_SWEEP_GAIN {
                break;
            }
        }
        self.shed_idle_links();
        let state = &mut *self.state;
        let difference = fingerprint(state.shape.edited_pairs());
        let change = state.window.change;
        if difference == 0 || change >= self.limit || !change.is_finite() {
            return false;
        }
        for link in &state.window.links {
            state
                .shape
                .graph
                .set_value(state.window.pair_of(link).with(Weight(link.weight)));
        }
        state.window.commit(&mut state.inverse);
        state.inverse_changed();
        state.objective += change;
        state.fingerprint ^= difference;
        state
            .touched
            .extend(state.shape.edited_pairs().flat_map(Pair::vertices));
        true
    }

    /// Relaxes the weights until the move is below the limit, or plainly will not get there.
    fn relax_to_limit(&mut self) -> bool {
        let window = &mut self.state.window;
        for _ in 0..MAX_SWEEPS_TO_DECIDE {
            let excess = window.change - self.limit;
            if excess < 0.0 || !excess.is_finite() {
                break;
            }
            let gain = window.relax((excess * SWEEP_SHARE_TO_DECIDE).max(LEAST_LINK_GAIN));
            if gain * FURTHER_GAIN < window.change - self.limit {
                return false;
            }
        }
        window.change < self.limit
    }

    /// Takes the weight off link `k`, which the shape has lost, and keeps it out for this trial.
    fn release(&mut self, k: usize) {
        let link = self.state.window.remove_link(k);
        self.state.frozen.push(self.state.window.pair_of(&link));
    }

    /// Takes out every edge in the window that `is_cut`. Fails if one is frozen.
    fn cut_where(&mut self, is_cut: impl Fn(&State<'_, C>, &Pair) -> bool) -> bool {
        for k in (0..self.state.window.links.len()).rev() {
            let pair = self.state.window.pair_of(&self.state.window.links[k]);
            if is_cut(self.state, &pair) {
                if self.state.is_frozen(&pair) {
                    return false;
                }
                self.state.shape.remove(&pair);
                self.release(k);
            }
        }
        true
    }

    /// Exchanges, among the seeds, the part of `vertex` with the one `by` further round.
    fn recolour(&mut self, seeds: usize, vertex: usize, by: u32) -> bool {
        let State { shape, window, .. } = &mut *self.state;
        let own = shape.parts[vertex];
        let other = (own + by) % shape.constraints.max_parts.unwrap_or(1) as u32;
        for &v in &window.vertices[..seeds] {
            shape.swap_colours(v, [own, other]);
        }
        self.cut_where(|state, pair| !pair.crosses(&state.shape.parts))
    }

    /// Cuts the seeds loose. They may not go back to their own component.
    fn detach(&mut self, seeds: usize) -> bool {
        let State { shape, window, .. } = &*self.state;
        let mut ways_back = Vec::new();
        for seed in 0..seeds {
            let pairs = (seeds..window.size()).map(|other| window.pair(seed, other));
            ways_back.extend(pairs.filter(|pair| !shape.joins(pair)));
        }
        let is_possible = self.cut_where(|state, pair| {
            let [i_is_seed, j_is_seed] = pair
                .vertices()
                .map(|v| state.window.place(v).is_some_and(|place| place < seeds));
            i_is_seed != j_is_seed
        });
        self.state.frozen.append(&mut ways_back);
        is_possible
    }

    /// Puts a pair in, and evicts what is in its way. Says whether that was possible.
    fn force(&mut self, pair: &Pair) -> bool {
        let state = &mut *self.state;
        let [Some(a), Some(b)] = pair.vertices().map(|v| state.window.place(v)) else {
            return false;
        };
        if state.is_frozen(pair) || (state.shape.clashes(pair) && !state.shape.separate(pair)) {
            return false;
        }
        // The weight goes in first, so that the edges which it can stand in for look cheap.
        state.window.add_link(a, b);
        state.frozen.push(*pair);
        state
            .window
            .relax(SWEEP_SHARE_AFTER_FORCING * state.window.change.abs().min(1.0));

        for (v, place) in pair.vertices().into_iter().zip([a, b]) {
            let is_at_vertex = |link: &Link| link.a == place || link.b == place;
            if !self.state.shape.graph.has_room(v) && !self.evict(is_at_vertex, |_| true) {
                return false;
            }
        }
        let can_take = |shape: &mut Shape<'_>| shape.can_take(pair);
        let has_room = can_take(&mut self.state.shape) || self.evict(|_| true, can_take);
        if has_room {
            self.state.shape.insert(pair);
        }
        has_room
    }

    /// Takes out the cheapest eligible edge without which the shape `is_content`, if there is one.
    fn evict(
        &mut self,
        is_eligible: impl Fn(&Link) -> bool,
        is_content: impl Fn(&mut Shape<'_>) -> bool,
    ) -> bool {
        let state = &mut *self.state;
        state.ranking.clear();
        for (place, link) in state.window.links.iter().enumerate() {
            if is_eligible(link) && !state.is_frozen(&state.window.pair_of(link)) {
                let noise = 1.0 + EVICTION_NOISE * state.rng.random::<f64>();
                state.ranking.push(Ranked {
                    key: state.window.loss(link) * noise,
                    place,
                });
            }
        }
        state
            .ranking
            .sort_unstable_by(|a, b| a.key.total_cmp(&b.key));
        state.work += WORK_PER_EVICTION_RANKED * state.ranking.len() as f64;

        for &Ranked { place, .. } in state.ranking.iter().take(MAX_EVICTIONS) {
            let mark = state.shape.mark();
            state
                .shape
                .remove(&state.window.pair_of(&state.window.links[place]));
            if is_content(&mut state.shape) {
                self.release(place);
                return true;
            }
            state.shape.undo_to(mark);
        }
        false
    }

    /// Frees the room of edges whose weight has fallen to zero, unless a component needs them.
    fn shed_idle_links(&mut self) {
        let State { shape, window, .. } = &mut *self.state;
        for k in (0..window.links.len()).rev() {
            if window.links[k].weight != 0.0 {
                continue;
            }
            let mark = shape.mark();
            let flaws = shape.flaws();
            shape.remove(&window.pair_of(&window.links[k]));
            if shape.flaws() == flaws {
                window.links.swap_remove(k);
            } else {
                shape.undo_to(mark);
            }
        }
    }

    /// Adds the most promising pairs that the family allows.
    fn refill(&mut self) {
        let is_rationed = self.state.shape.constraints.rations_edges();
        for added in 1..=MAX_SIZE {
            if is_rationed || added % PAIRS_BETWEEN_SWEEPS == 0 {
                let stake = self.state.window.change.abs().clamp(LEAST_STAKE, 1.0);
                self.state.window.relax(SWEEP_SHARE_IN_REFILL * stake);
                self.shed_idle_links();
            }
            if self.state.shape.graph.spare_edges() == 0 {
                break;
            }
            let is_allowed = |state: &mut State<'_, C>, pair: &Pair| {
                state.shape.suits(pair) && !state.is_frozen(pair) && state.shape.admits(pair)
            };
            let Some(Opening { a, b, .. }) = self.best_opening(is_allowed) else {
                break;
            };

            let State { shape, window, .. } = &mut *self.state;
            let change_before = window.change;
            shape.insert(&window.pair(a, b));
            window.add_link(a, b);
            let gain = change_before - window.change;
            if shape.components_hold() && gain < LEAST_REFILL_SHARE * window.change {
                break;
            }
        }
    }

    /// The most promising pair with room at one end only, if it could make up for what the move
    /// has lost.
    fn next_in_chain(&mut self) -> Option<Pair> {
        let is_wanted = |state: &mut State<'_, C>, pair: &Pair| {
            let graph = &state.shape.graph;
            let [room_at_i, room_at_j] = pair.vertices().map(|v| graph.has_room(v));
            room_at_i != room_at_j
                && state.shape.suits(pair)
                && !state.is_frozen(pair)
                && !graph.contains(pair)
        };
        let Opening { a, b, root_gain } = self.best_opening(is_wanted)?;
        let window = &self.state.window;
        (root_gain.powi(2) > window.change).then(|| window.pair(a, b))
    }

    /// The pair in the window with the most to gain, among those that are wanted.
    fn best_opening(
        &mut self,
        is_wanted: impl Fn(&mut State<'_, C>, &Pair) -> bool,
    ) -> Option<Opening> {
        let state = &mut *self.state;
        let mut openings = std::mem::take(&mut state.openings);
        state.window.list_openings(&mut openings);
        state.work += WORK_PER_OPENING * openings.len() as f64;
        let mut best = None;
        let mut to_beat = 0.0;
        for &opening in &openings {
            if opening.root_gain > to_beat
                && is_wanted(state, &state.window.pair(opening.a, opening.b))
            {
                best = Some(opening);
                to_beat = opening.root_gain * CLEARLY_BETTER;
            }
        }
        state.openings = openings;
        best
    }
}
