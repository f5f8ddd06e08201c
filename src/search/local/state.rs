//! The graph that the local search stands on, and its working storage.

use rand::SeedableRng;

use super::shape::Shape;
use super::survey::Survey;
use super::whole_inverse::WholeInverse;
use super::window::{Opening, Window};
use crate::graph::Pair;
use crate::model::{Candidate, Class, Problem};
use crate::support::error::Result;
use crate::support::random::Rng;

/// A place in some list, and what it is ranked by.
#[derive(Clone, Copy)]
pub(super) struct Ranked {
    pub key: f64,
    pub place: usize,
}

pub(super) struct State<'a, C: Class> {
    pub shape: Shape<'a>,
    pub inverse: WholeInverse<C>,
    pub objective: f64,
    /// Of the edges; see [`super::shape::fingerprint`].
    pub fingerprint: u64,
    pub survey: Survey,
    pub window: Window<C>,
    /// The pairs that may neither come nor go in this trial.
    pub frozen: Vec<Pair>,
    /// A pair that is frozen in every trial, so that a perturbation is not simply taken back.
    pub held: Option<Pair>,
    /// The ends of the edges that committed moves have changed.
    pub touched: Vec<usize>,
    pub rng: Rng,
    pub work: f64,
    // Scratch, so that a trial allocates nothing.
    pub ranking: Vec<Ranked>,
    pub openings: Vec<Opening>,
}

impl<'a, C: Class> State<'a, C> {
    /// A state with no graph yet.
    pub fn new(problem: &Problem<'a, C>, candidates: &[Candidate<C>]) -> Result<Self> {
        Ok(Self {
            shape: Shape::new(problem.constraints, &[], None),
            inverse: WholeInverse::new(problem, candidates)?,
            objective: 0.0,
            fingerprint: 0,
            survey: Survey::default(),
            window: Window::new(problem.n),
            frozen: Vec::new(),
            held: None,
            touched: Vec::new(),
            rng: Rng::seed_from_u64(problem.options.seed),
            work: 0.0,
            ranking: Vec::new(),
            openings: Vec::new(),
        })
    }

    #[inline]
    pub fn is_frozen<T>(&self, pair: &Pair<T>) -> bool {
        self.frozen.iter().any(|frozen| frozen.has_ends_of(pair))
    }

    pub fn inverse_changed(&mut self) {
        self.inverse.read_diagonal();
        self.survey.is_current = false;
    }

    pub fn update_survey(&mut self) {
        self.survey
            .update(&self.inverse, &self.shape, &mut self.work);
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> f64 {
        let counters = [&mut self.work, &mut self.shape.work, &mut self.window.work];
        counters.map(std::mem::take).iter().sum()
    }
}
