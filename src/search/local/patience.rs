//! Telling when perturbations have stopped paying.
//!
//! On blocks of textures nearly all that perturbations gain comes from the first few. After that most of
//! them lead straight back to the graph that they left.

use crate::input::Constraints;

// At effort 1 the search ends after this much work with no gain, in the cost model's nanoseconds. It is
// about five perturbations of an 8 x 8 block.
const WORK_PER_VERTEX: f64 = 1.9e4;
const LEAST_WORK: f64 = 1.2e6;
/// A perturbation that ends at another local optimum shows that there is more to find, so only this
/// share of its work counts.
const SHARE_IF_ELSEWHERE: f64 = 0.3;
/// Limits on degree, several components and a third part leave many local optima far apart.
const FACTOR_IF_RUGGED: f64 = 5.0;
/// A smaller gain does not renew the patience.
const LEAST_GAIN: f64 = 1e-3;

pub(super) struct Patience {
    whole: f64,
    left: f64,
    /// The objective when it was last renewed.
    objective: f64,
}

impl Patience {
    /// Above 1 the effort counts twice, so that a high one goes on to the limit of its work.
    pub fn new(constraints: &Constraints<'_>, effort: f64, objective: f64) -> Self {
        let is_rugged = constraints.limits_degree()
            || constraints.wants_several_components()
            || constraints.max_parts.is_some_and(|parts| parts > 2)
            || constraints.rule.is_some();
        let factor = if is_rugged { FACTOR_IF_RUGGED } else { 1.0 };
        let usual = LEAST_WORK.max(WORK_PER_VERTEX * constraints.n as f64);
        let whole = usual * factor * effort * effort.max(1.0);
        Self {
            whole,
            left: whole,
            objective,
        }
    }

    pub fn lasts(&self) -> bool {
        self.left > 0.0
    }

    /// Records a perturbation, after which the best member has this objective.
    pub fn record(&mut self, work: f64, ended_elsewhere: bool, objective: f64) {
        if objective < self.objective - LEAST_GAIN {
            self.objective = objective;
            self.left = self.whole;
        } else if ended_elsewhere {
            self.left -= SHARE_IF_ELSEWHERE * work;
        } else {
            self.left -= work;
        }
    }
}
