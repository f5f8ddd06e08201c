//! Dropping the weights that the optimum does not have.
//!
//! Where the optimum has both a zero weight and a zero gradient, as on every absent pair of an exact
//! model, descent leaves a weight of the order of the residual. So a converged descent drops its
//! negligible weights, and goes on with all the pairs at zero held there. If the tolerance can be met
//! that way, none of them was needed. If not, they are let go. The dual's estimates are pruned by the same rule.

use super::descent::Descent;
use super::fit::Request;
use crate::graph;
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;

/// A weight is negligible if it moves its pair's spread by less than some number of tolerances. A
/// false weight seldom does more than this many,
const MOST_TOLERANCES: f64 = 1e4;
/// and most do less than this many.
const FEWEST_TOLERANCES: f64 = 30.0;
/// Between the two, the number is this over the edges. At the default tolerance, about one fit in a
/// hundred on sampled data then drops a true edge, and pays for a second descent.
const TOLERANCES_FOR_ALL_EDGES: f64 = 1e5;
/// Whatever the tolerance, a weight that moves its spread by more is not negligible.
const LARGEST_NEGLIGIBLE: f64 = 1e-4;
/// Each time that a dropped weight proves needed, the limit falls by this factor.
const CAUTION: f64 = 100.0;
/// An edge of the tree may be all that joins its ends. It goes only if its score is this many times
/// its weight, so that other paths must explain it.
const TREE_EDGE_RATIO: f64 = 1e3;
/// Once the edges are optimal to this share of a held pair's violation, that violation is its own.
pub(super) const CONCLUSIVE_SHARE: f64 = 1e-3;

pub(super) struct Pruning {
    tolerance: f64,
    /// The share of the limit that is still trusted.
    trust: f64,
}

impl Pruning {
    pub fn new(request: Request<'_>) -> Self {
        Self {
            tolerance: request.tolerance,
            trust: if request.is_interim { 0.0 } else { 1.0 },
        }
    }

    /// Among this many edges, a weight that moves its spread by less than this is negligible.
    fn limit(&self, edge_count: usize) -> f64 {
        let tolerances = (TOLERANCES_FOR_ALL_EDGES / edge_count as f64)
            .clamp(FEWEST_TOLERANCES, MOST_TOLERANCES);
        if self.trust * tolerances < CONCLUSIVE_SHARE {
            return 0.0;
        }
        self.trust * (tolerances * self.tolerance).min(LARGEST_NEGLIGIBLE)
    }

    /// For a graph of so many edges in a block with this best tree: whether a pair has a weight that may go.
    pub fn test<'t, C: Solvable>(
        &self,
        edge_count: usize,
        tree: &'t [Candidate<C>],
    ) -> impl Fn(&Candidate<C>, f64) -> bool + use<'t, C> {
        let limit = self.limit(edge_count);
        move |pair, weight| {
            let is_explained =
                || pair.score() > TREE_EDGE_RATIO * weight || !graph::contains(tree, pair);
            weight > 0.0 && 2.0 * weight * C::spread(pair.value) < limit && is_explained()
        }
    }

    /// A dropped weight has proved needed.
    pub fn lose_trust(&mut self) {
        self.trust /= CAUTION;
    }

    /// Drops the negligible weights and closes the support. Says whether there were any.
    pub fn prune<C: Solvable>(
        &mut self,
        descent: &mut Descent<'_, C>,
        tree: &[Candidate<C>],
    ) -> Result<bool> {
        let is_negligible = self.test::<C>(descent.edge_count(), tree);
        let mut weighted_pairs = descent.pairs().iter().zip(descent.weights());
        if !weighted_pairs.any(|(pair, &weight)| is_negligible(pair, weight)) {
            return Ok(false);
        }
        let has_moved = descent.jump(f64::INFINITY, |coordinates, x| {
            for (pair, weight) in coordinates.pairs.iter().zip(&mut x[coordinates.n..]) {
                if is_negligible(pair, *weight) {
                    *weight = 0.0;
                }
            }
        })?;
        descent.close_support(has_moved);
        Ok(has_moved)
    }

    /// Whether more accuracy on the closed support could yet bring the held pairs within the tolerance.
    pub fn may_yet_hold<C: Solvable>(&self, descent: &Descent<'_, C>) -> bool {
        let violation = descent.residual.max(self.tolerance);
        descent.support_is_closed() && descent.support_residual > CONCLUSIVE_SHARE * violation
    }

    /// Lets the held pairs go, and says whether any were held.
    pub fn give_way<C: Solvable>(&mut self, descent: &mut Descent<'_, C>) -> bool {
        let was_closed = descent.support_is_closed();
        if was_closed {
            descent.close_support(false);
            self.lose_trust();
        }
        was_closed
    }
}
