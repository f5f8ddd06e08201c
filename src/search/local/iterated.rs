//! The outer loop: descend to a local optimum, perturb it, and descend again.

use super::moves::{self, Move};
use super::patience::Patience;
use super::shape::{Shape, fingerprint};
use super::state::State;
use super::trial::attempt;
use super::whole_inverse::WHAT;
use crate::linalg::{cost, dense};
use crate::model::Class;
use crate::search::incumbent::{Incumbent, Member};
use crate::support::error::Result;
use crate::support::memory;
use crate::weights::definite_diagonal;

/// A move of a descent must gain this much: twice what a window's refit leaves undone.
const LEAST_GAIN: f64 = 2e-6;
/// The search moves on from a graph that is worse than the best by this share of the gap to the
/// bound, for each vertex.
const SLACK: f64 = 0.1;
/// What a full refit may gain over the refits in windows.
const REFIT_GAIN: f64 = 0.01;

/// The inverse, that of home, and the inversion's scratch. The class's statistic comes on top.
const BYTES_PER_ENTRY: usize = 3 * size_of::<f64>();
/// The window's panels and the lists of edges.
const BYTES_PER_VERTEX: usize = 2048;

const WORK_PER_TRIAL: f64 = 100.0;
const WORK_PER_COPIED_ENTRY: f64 = 0.3;

/// Improves the incumbent until its gains dry up, or its work is used up.
pub(in crate::search) fn search<C: Class>(incumbent: &mut Incumbent<'_, '_, C>) -> Result<()> {
    let problem = incumbent.problem;
    let n = problem.n;
    let _memory = problem.run.reserve(
        (BYTES_PER_ENTRY + size_of::<C::Statistic>()) * n * n + BYTES_PER_VERTEX * n,
        WHAT,
    )?;
    dense::prepare_thread()?;
    let first = incumbent.best.clone();
    let mut search = Search {
        state: State::new(problem, incumbent.candidates)?,
        home: Home {
            member: first.clone(),
            inverse: memory::filled(n * n, 0.0, WHAT)?,
            fingerprint: 0,
        },
        is_awake: vec![true; n],
        moves: Vec::new(),
        inversion_scratch: memory::filled(n * n, 0.0, WHAT)?,
        incumbent,
    };
    if !search.move_home(first) {
        return Ok(());
    }

    search.descend();
    search.accept_or_go_home()?;
    let objective = search.incumbent.best.fit.objective;
    let mut patience = Patience::new(&problem.constraints, problem.options.effort, objective);
    while patience.lasts() && search.has_work() {
        let work_before = search.incumbent.work_left;
        let ended_elsewhere = search.excursion()?;
        search.charge_work();
        let Incumbent {
            work_left, best, ..
        } = &*search.incumbent;
        patience.record(work_before - work_left, ended_elsewhere, best.fit.objective);
    }
    Ok(())
}

/// The local optimum that perturbations start from.
struct Home {
    member: Member,
    inverse: Vec<f64>,
    fingerprint: u64,
}

struct Search<'s, 'a, 'p, C: Class> {
    incumbent: &'s mut Incumbent<'a, 'p, C>,
    state: State<'p, C>,
    home: Home,
    /// The vertices near which a move may help: all at first, then those whose edges changed.
    is_awake: Vec<bool>,
    moves: Vec<Move>,
    inversion_scratch: Vec<f64>,
}

impl<C: Class> Search<'_, '_, '_, C> {
    fn charge_work(&mut self) {
        self.incumbent.work_left -= WORK_PER_TRIAL + self.state.take_work();
    }

    fn has_work(&mut self) -> bool {
        self.charge_work();
        self.incumbent.has_work()
    }

    /// Perturbs home and descends again. Says whether that led to another local optimum.
    fn excursion(&mut self) -> Result<bool> {
        if !self.perturb() {
            return Ok(false);
        }
        self.descend();
        self.release_held_pair();
        let ended_elsewhere = !self.is_home();
        self.accept_or_go_home()?;
        Ok(ended_elsewhere)
    }

    fn is_home(&self) -> bool {
        self.state.fingerprint == self.home.fingerprint
    }

    /// Makes every move that helps, around the vertices that are awake.
    fn descend(&mut self) {
        self.wake_touched();
        while self.is_awake.contains(&true) {
            self.state.update_survey();
            moves::list(
                &self.state.survey,
                &self.state.shape,
                &self.is_awake,
                &mut self.moves,
            );
            self.is_awake.fill(false);
            for k in 0..self.moves.len() {
                if !self.has_work() {
                    return;
                }
                if attempt(&mut self.state, self.moves[k], -LEAST_GAIN) && self.is_home() {
                    // No move helps from there.
                    self.state.touched.clear();
                    return;
                }
            }
            self.wake_touched();
        }
    }

    fn wake_touched(&mut self) {
        for v in self.state.touched.drain(..) {
            self.is_awake[v] = true;
        }
    }

    /// Makes a random move whatever it costs, and holds its first change against being taken back.
    fn perturb(&mut self) -> bool {
        let state = &mut self.state;
        state.update_survey();
        let Some(first_step) = moves::draw(&state.survey, &state.shape.constraints, &mut state.rng)
        else {
            return false;
        };
        self.is_awake.fill(false);
        let has_moved = attempt(state, first_step, f64::MAX);
        if has_moved {
            state.held = state.frozen.first().copied();
        }
        has_moved
    }

    /// Lets go of the held pair, now that the graph has settled round it, and descends from there.
    fn release_held_pair(&mut self) {
        if let Some(pair) = self.state.held.take()
            && !self.is_home()
        {
            self.state.touched.extend(pair.vertices());
            self.descend();
        }
    }

    /// Refits the current graph in full if it may be good enough, and makes it home if it is.
    fn accept_or_go_home(&mut self) -> Result<()> {
        let best = self.incumbent.best.fit.objective;
        let slack = SLACK * (best - self.incumbent.bound) / self.state.inverse.n as f64;
        let threshold = self.home.member.fit.objective.max(best + slack);
        if !self.is_home() && self.state.objective < threshold + REFIT_GAIN {
            let shape = &self.state.shape;
            let edges = shape.graph.edges();
            let member = Member {
                fit: self.incumbent.fit_coarsely(edges.clone(), &edges)?,
                parts: shape.constraints.max_parts.map(|_| shape.parts.clone()),
            };
            self.incumbent.offer(&member);
            if member.fit.objective < threshold {
                self.move_home(member);
                return Ok(());
            }
        }
        self.go_home();
        Ok(())
    }

    /// Makes a member the home and goes there. If rounding leaves it without an inverse, this ends
    /// the search and returns false.
    fn move_home(&mut self, member: Member) -> bool {
        let n = self.state.inverse.n;
        // The current inverse is about to be replaced, so its storage can hold L.
        let laplacian = &mut self.state.inverse.entries;
        laplacian.fill(0.0);
        for (v, l) in definite_diagonal::<C>(&member.fit).into_iter().enumerate() {
            laplacian[v * n + v] = l;
        }
        for edge in &member.fit.weights {
            let (i, j) = edge.ends();
            laplacian[i * n + j] = -edge.weight();
        }
        self.state.work += cost::dense_inverse(n);
        if dense::invert(
            laplacian,
            n,
            n,
            &mut self.home.inverse,
            &mut self.inversion_scratch,
        )
        .is_none()
        {
            self.incumbent.work_left = 0.0;
            return false;
        }
        self.home.fingerprint = fingerprint(&member.fit.weights);
        self.home.member = member;
        self.go_home();
        true
    }

    fn go_home(&mut self) {
        let state = &mut self.state;
        let Member { fit, parts } = &self.home.member;
        state.shape = Shape::new(state.shape.constraints, &fit.weights, parts.as_deref());
        state.objective = fit.objective;
        state.fingerprint = self.home.fingerprint;
        state.inverse.entries.copy_from_slice(&self.home.inverse);
        for (end, &weight) in state.inverse.ends.iter_mut().zip(&fit.loops) {
            end.loop_weight = weight;
        }
        state.inverse_changed();
        state.work += WORK_PER_COPIED_ENTRY * self.home.inverse.len() as f64;
    }
}
