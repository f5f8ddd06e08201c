//! A topology with its weights.

use std::borrow::Cow;

use super::fit::Fit;
use crate::model::Class;
use crate::topology::ChosenPairs;

/// What a method finds.
pub(crate) struct Solution<'a, C: Class> {
    pub choice: ChosenPairs<'a, C>,
    /// Its `iterations` count those of every fit that the method made.
    pub fit: Fit,
    /// The fit on all the candidates, if the method made one.
    pub unconstrained: Option<Fit>,
}

impl<'a, C: Class> Solution<'a, C> {
    /// What it holds, for a stage that works beside it to take from the budget.
    pub fn bytes(&self) -> usize {
        let own_pairs = match &self.choice.pairs {
            Cow::Owned(pairs) => size_of_val(&pairs[..]),
            Cow::Borrowed(_) => 0,
        };
        own_pairs + self.fit.bytes() + self.unconstrained.as_ref().map_or(0, Fit::bytes)
    }

    /// Takes over a topology and its fit, if that fit is better.
    pub fn take_if_better(&mut self, choice: ChosenPairs<'a, C>, fit: Fit) {
        if fit.beats(&self.fit) {
            self.choice = choice;
            self.fit = fit;
        }
    }
}
