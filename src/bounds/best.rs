//! The best of the bounds that hold for a family.

use super::omitted::Omitted;
use super::{best_forest, on_topology, rounding, single_linkage};
use crate::model::{Class, ClassName, Problem};
use crate::weights::Fit;

/// The gap for each vertex within which a bound counts as meeting the objective. The default
/// tolerance leaves a duality gap of at most half this.
const OPTIMALITY_GAP: f64 = 4e-8;

/// No member of the problem's family has a lower objective than this.
///
/// `fit` is a member. The bound is better if the fit on all the candidates is at hand, or the sums
/// over the candidates that the topology of `fit` leaves out.
pub(crate) fn best<C: Class>(
    problem: &Problem<'_, C>,
    fit: &Fit,
    unconstrained: Option<&Fit>,
    omitted: Option<&Omitted>,
) -> f64 {
    // Every proof in this folder is for this class.
    let ClassName::Generalized = C::NAME;

    let from_forest = if problem.constraints.acyclic {
        best_forest::bound(problem)
    } else {
        single_linkage::bound(problem)
    };
    let mut bound = from_forest - rounding::allowance(fit);
    if let Some(unconstrained) = unconstrained {
        // Its topology holds every member.
        bound = bound.max(on_topology::bound(unconstrained));
    }
    if let Some(omitted) = omitted {
        bound = bound.max(on_topology::bound(fit) - omitted.proposition4());
    }
    bound
}

/// Whether the bound leaves no room for a better member than this fit.
pub(crate) fn proves_optimal(bound: f64, fit: &Fit) -> bool {
    let n = fit.diagonal.len() as f64;
    fit.objective - bound <= OPTIMALITY_GAP * n + 2.0 * rounding::allowance(fit)
}
