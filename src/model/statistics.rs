//! What the data say of a pair.

use crate::graph::{Pair, Scored};

/// An allowed pair that can be an edge of an optimum, with its statistic.
pub(crate) type Candidate<C> = Pair<<C as Statistics>::Statistic>;

/// All numbers are on the model's scale.
pub(crate) trait Statistics: Copy + Send + Sync + 'static {
    /// All that the objective needs to know of a pair. Its score is the paper's (A2): positive
    /// exactly for the candidates, and the higher, the more a bridge there gains.
    type Statistic: Scored + Send + Sync;

    /// The pair's spread in the data; see [`PairCovariance`](super::PairCovariance).
    fn spread(pair: Self::Statistic) -> f64;
    /// The least true spread of any pair that ranks no higher than this one, given the ties of the
    /// ranking and the rounding of a statistic.
    fn least_spread(pair: Self::Statistic) -> f64;
}
