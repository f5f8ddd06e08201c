//! A topology with its weights.

use super::fit::Fit;
use crate::model::Class;
use crate::topology::Choice;

/// What a method finds.
pub(crate) struct Solution<'a, C: Class> {
    pub choice: Choice<'a, C>,
    /// Its `iterations` count those of every fit that the method made.
    pub fit: Fit,
    /// The fit on all the candidates, if the method made one.
    pub unconstrained: Option<Fit>,
}

impl<'a, C: Class> Solution<'a, C> {
    /// Takes over a topology and its fit, if the objective is lower there.
    pub fn take_if_better(&mut self, choice: Choice<'a, C>, fit: Fit) {
        if fit.objective < self.fit.objective {
            self.choice = choice;
            self.fit = fit;
        }
    }
}
