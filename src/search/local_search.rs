//! Iterated local search: descend, then knock the graph off its local optimum and descend again.

use rand::{RngExt, SeedableRng};

use super::moves::{Move, Survey};
use super::shape::{Shape, fingerprint};
use super::trial::State;
use super::window::Window;
use super::{Member, Refinement};
use crate::linalg::dense;
use crate::support::error::Result;
use crate::support::memory;
use crate::topology::Rng;

const WHAT: &str = "the local search";
/// A move must gain this much.
const LEAST_GAIN: f64 = 2e-6;
/// A perturbation is drawn at this power of a uniform number along a list that has the best first.
const BIAS: f64 = 3.0;
/// The search moves on from a graph that is worse than the best by this much of each vertex's gap.
const SLACK: f64 = 0.1;
/// What a full refit may gain over the refits in windows.
const NEARLY: f64 = 0.01;

struct Search<'a, 'p, 'r> {
    refinement: &'r mut Refinement<'a, 'p>,
    state: State<'p>,
    /// The local optimum that perturbations start from, with its inverse and fingerprint.
    home: Member,
    home_inverse: Vec<f64>,
    home_fingerprint: u64,
    awake: Vec<bool>,
    kicks: Vec<Move>,
    scratch: Vec<f64>,
}

pub(super) fn run(refinement: &mut Refinement<'_, '_>) -> Result<()> {
    let (problem, home) = (refinement.problem, refinement.best.clone());
    let n = problem.n;
    let _memory = problem.run.reserve(32 * n * n + 2048 * n, WHAT)?;
    dense::prepare_thread()?;
    let square = || memory::filled(n * n, 0.0, WHAT);
    let mut r = square()?;
    for pair in refinement.candidates {
        let (i, j) = pair.ends();
        (r[i * n + j], r[j * n + i]) = (pair.value, pair.value);
    }
    let state = State {
        n,
        r,
        c: square()?,
        variance: vec![0.0; n],
        shape: Shape::new(problem.constraints, &[], None),
        objective: 0.0,
        fingerprint: 0,
        window: Window::new(n),
        survey: Survey::default(),
        frozen: Vec::new(),
        held: 0,
        touched: Vec::new(),
        rng: Rng::seed_from_u64(problem.options.seed),
        work: 0.0,
        scratch: Vec::new(),
    };
    let (home_inverse, scratch, awake) = (square()?, square()?, vec![true; n]);
    let mut search = Search {
        refinement,
        state,
        home: home.clone(),
        home_inverse,
        home_fingerprint: 0,
        awake,
        kicks: Vec::new(),
        scratch,
    };
    if search.move_home(home) {
        search.iterate()?;
    }
    Ok(())
}

impl Search<'_, '_, '_> {
    fn iterate(&mut self) -> Result<()> {
        self.descend();
        self.conclude()?;
        while self.has_work() {
            if self.perturb() {
                self.descend();
                self.release();
                self.conclude()?;
            }
        }
        Ok(())
    }

    fn has_work(&mut self) -> bool {
        let state = &mut self.state;
        self.refinement.work_left -= 100.0
            + [
                &mut state.work,
                &mut state.shape.work,
                &mut state.window.work,
            ]
            .map(std::mem::take)
            .iter()
            .sum::<f64>();
        self.refinement.has_work()
    }

    /// Makes a member the home and goes there. Fails if rounding leaves it without an inverse.
    fn move_home(&mut self, member: Member) -> bool {
        let (n, laplacian) = (self.state.n, &mut self.state.c);
        laplacian.fill(0.0);
        member
            .fit
            .diagonal
            .iter()
            .enumerate()
            .for_each(|(v, &l)| laplacian[v * n + v] = l);
        member
            .fit
            .weights
            .iter()
            .for_each(|edge| laplacian[edge.i as usize * n + edge.j as usize] = -edge.value);
        self.state.work += 2.0 * (n * n) as f64 + (n * n * n) as f64 / 50.0;
        if dense::invert(laplacian, n, n, &mut self.home_inverse, &mut self.scratch).is_none() {
            self.refinement.work_left = 0.0;
            return false;
        }
        self.home_fingerprint = member
            .fit
            .weights
            .iter()
            .fold(0, |hash, edge| hash ^ fingerprint(edge));
        self.home = member;
        self.go_home();
        true
    }

    fn go_home(&mut self) {
        let (state, home) = (&mut self.state, &self.home);
        state.c.copy_from_slice(&self.home_inverse);
        state.shape = Shape::new(
            state.shape.constraints,
            &home.fit.weights,
            home.parts.as_deref(),
        );
        (state.objective, state.fingerprint) = (home.fit.objective, self.home_fingerprint);
        state.work += 0.3 * state.c.len() as f64;
        state.inverse_changed();
    }

    /// Wakes the vertices where edges changed.
    fn wake(&mut self) {
        for v in self.state.touched.drain(..) {
            self.awake[v] = true;
        }
    }

    /// Makes every move that helps, around the vertices that are awake.
    fn descend(&mut self) {
        self.wake();
        while self.awake.contains(&true) {
            self.state.list_moves(&self.awake, &mut self.kicks);
            self.awake.fill(false);
            for k in 0..self.kicks.len() {
                if !self.has_work() {
                    return;
                }
                if self.state.attempt(self.kicks[k], -LEAST_GAIN)
                    && self.state.fingerprint == self.home_fingerprint
                {
                    return self.state.touched.clear();
                }
            }
            self.wake();
        }
    }

    /// Makes a random move whatever it costs, and holds its first change against being taken back.
    fn perturb(&mut self) -> bool {
        let state = &mut self.state;
        state.update_survey();
        let (constraints, rng) = (state.shape.constraints, &mut state.rng);
        // The promising moves come first, and are drawn more often.
        let mut draw = |list: &[crate::graph::Pair]| {
            list.get((rng.random::<f64>().powf(BIAS) * list.len() as f64) as usize)
                .copied()
        };
        let (edge, pair) = (draw(&state.survey.edges), draw(&state.survey.pairs));
        let vertex = pair
            .filter(|_| rng.random_ratio(3, 4))
            .map_or(rng.random_range(0..state.n), |pair| {
                [pair.i, pair.j][rng.random_range(0..2)] as usize
            });
        let size = 1 + (rng.random::<u32>() | 128).trailing_zeros() as usize;
        let mut choices = Vec::new();
        if let Some(parts) = constraints.max_parts {
            choices.push(Move::Recolour {
                vertex,
                size,
                by: rng.random_range(1..parts as u32),
            });
        }
        if constraints.components.is_some_and(|wanted| wanted > 1) {
            choices.push(Move::Detach { vertex, size });
        }
        if constraints.rations_edges() {
            choices.extend(
                edge.map(Move::Drop)
                    .into_iter()
                    .chain(pair.map(Move::Force)),
            );
        }
        let Some(&kick) = choices.get(rng.random_range(0..choices.len().max(1))) else {
            return false;
        };
        self.awake.fill(false);
        let moved = state.attempt(kick, f64::MAX);
        state.held = if moved { state.frozen.len().min(1) } else { 0 };
        moved
    }

    /// Lets go of the held change, now that the graph has settled round it, and descends from there.
    fn release(&mut self) {
        let state = &mut self.state;
        if std::mem::take(&mut state.held) > 0 && state.fingerprint != self.home_fingerprint {
            state
                .touched
                .extend(<[usize; 2]>::from(state.frozen[0].ends()));
            self.descend();
        }
    }

    /// Refits the current graph in full if it may beat home, and makes it home if it does.
    fn conclude(&mut self) -> Result<()> {
        let state = &self.state;
        let slack =
            SLACK * (self.refinement.best.fit.objective - self.refinement.bound) / state.n as f64;
        let bar = self
            .home
            .fit
            .objective
            .max(self.refinement.best.fit.objective + slack);
        if state.fingerprint != self.home_fingerprint && state.objective < bar + NEARLY {
            let weights = state.shape.graph.edges();
            let parts = state
                .shape
                .constraints
                .max_parts
                .map(|_| state.shape.parts.clone());
            let member = Member {
                fit: self.refinement.fit(weights.clone(), &weights)?,
                parts,
            };
            self.refinement.offer(&member);
            if member.fit.objective < bar {
                self.move_home(member);
                return Ok(());
            }
        }
        self.go_home();
        Ok(())
    }
}
