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
