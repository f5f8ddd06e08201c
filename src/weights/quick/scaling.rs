//! The choice of U for a given network, in the generalized class.
//!
//! The objective is u' K u - 2 sum of log u_i, beside a constant, where K is the network times the correlations, entry
//! by entry. That is convex, and its minimum is a matrix scaling. K is a network too, so Newton's method needs only
//! conjugate gradients, whose preconditioner moves each tight cluster as a whole.

use super::links::{Links, Point, WHAT};
use crate::linalg::iterative::{Conjugate, Goal, Hierarchy, Network, Preconditioner};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The next round corrects what a rough solve leaves.
const GOAL: Goal = Goal {
    reduction: 0.1,
    max_steps: 30,
};
/// A Newton step changes no unit by more than this factor, which keeps them positive.
const MOST_CHANGE: f64 = 2.0;
/// One step is enough once no unit moves by more than this share, as it then leaves the square of that.
const SMALL_CHANGE: f64 = 0.3;
const MOST_NEWTON_STEPS: usize = 8;

/// Moves the point's units to about their best. It uses the network for its own ends.
pub(super) fn rescale(
    links: &Links,
    point: &mut Point,
    network: &mut Network,
    hierarchy: &Hierarchy,
    run: Run<'_>,
) -> Result<()> {
    let Point { weights, units } = point;
    // Each pair keeps its correlation's share of its weight in K. The rest stays on the diagonal, as a loop.
    let mut loops = memory::collect(weights[links.pairs.len()..].iter().copied(), WHAT)?;
    for (pair, weight) in links.pairs.iter().zip(&*weights) {
        for v in pair.vertices() {
            loops[v] += pair.value * weight;
        }
    }

    let mut solve = Conjugate::<1>::new(links.n)?;
    for _ in 0..MOST_NEWTON_STEPS {
        // Half the Hessian is H = K + U^-2, and half the gradient is H u - 2 / u.
        let kept = links
            .pairs
            .iter()
            .zip(&*weights)
            .map(|(pair, weight)| (1.0 - pair.value) * weight);
        let curved = loops
            .iter()
            .zip(&*units)
            .map(|(own, unit)| own + 1.0 / (unit * unit));
        network.set(kept, curved, run)?;
        network.multiply(units.as_chunks().0, &mut solve.residuals);
        for ([residual], unit) in solve.residuals.iter_mut().zip(&*units) {
            *residual = 2.0 / unit - *residual;
        }
        // Any number of its steps gives a direction of descent.
        solve.solve(
            network,
            &Preconditioner::new(network, hierarchy)?,
            GOAL,
            run,
        );

        let mut largest_change: f64 = 0.0;
        for (unit, [step]) in units.iter_mut().zip(solve.solutions.iter()) {
            let change = step / *unit;
            largest_change = largest_change.max(change.abs());
            *unit *= (1.0 + change).clamp(1.0 / MOST_CHANGE, MOST_CHANGE);
        }
        if largest_change <= SMALL_CHANGE {
            break;
        }
    }
    Ok(())
}
