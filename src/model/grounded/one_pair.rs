//! What one pair is worth, if the rest of the graph stays as it is.
//!
//! With every other vertex eliminated, a pair and the ground form a triangle of conductances: one
//! between the ends, and one from each end to the ground. Each is the triangle's own weight plus an
//! *indirect* one, that of the other paths. The determinant is x1 x2 + x1 x3 + x2 x3.

use crate::model::class::{End, PairChange};
use crate::model::optimality::PairCovariance;

/// A pair whose spread is less than this share above its target has nothing to gain: the fits that
/// rank pairs are no more accurate.
const LEAST_EXCESS: f64 = 1e-4;
/// A bridge carries all the current between its ends, and its loss would be infinite. It counts as
/// leaving this share to other paths.
const LEAST_BYPASS: f64 = 1e-6;

/// A fitted edge carries the share w d of the current between its ends.
#[inline]
pub(super) fn loss(spread: f64, weight: f64) -> f64 {
    let share = (2.0 * spread * weight).min(1.0 - LEAST_BYPASS);
    -(-share).ln_1p() - share
}

#[inline]
pub(super) fn gain(spread: f64, c: PairCovariance) -> Option<f64> {
    let excess = c.violation(spread);
    (excess > LEAST_EXCESS).then(|| excess.ln_1p() - excess / (1.0 + excess))
}

/// To second order the gain is half the squared excess.
#[inline(always)]
pub(super) fn root_gain(target: f64, spread: f64) -> f64 {
    (spread / target - 1.0) * std::f64::consts::FRAC_1_SQRT_2
}

/// Gives the edge its best weight, and leaves every row sum as it is.
#[inline(always)]
pub(super) fn best_edge(
    spread: f64,
    c: PairCovariance,
    weight: f64,
    may_be_edge: bool,
) -> Option<PairChange> {
    let distance = 2.0 * spread;
    let resistance = (c.ii - c.ij) + (c.jj - c.ij);
    let new_weight = if may_be_edge {
        (weight + 1.0 / distance - 1.0 / resistance).max(0.0)
    } else {
        0.0
    };
    let step = new_weight - weight;
    let determinant_ratio = 1.0 + step * resistance;
    let m = step / determinant_ratio;
    (resistance > 0.0 && determinant_ratio > 0.0).then(|| PairChange {
        weight: new_weight,
        objective: step * distance - determinant_ratio.ln(),
        laplacian: [step, -step, step],
        inverse: [-m, m, -m],
    })
}

/// The conductances between the ends, from i to the ground, and from j to the ground; or their costs.
type Triangle = [f64; 3];

/// Gives the edge and the loops at its ends their best weights together.
pub(super) fn best_edge_and_loops(
    spread: f64,
    c: PairCovariance,
    weight: f64,
    ends: [End; 2],
    may_be_edge: bool,
) -> Option<PairChange> {
    let (own_i, own_j) = (c.ii - c.ij, c.jj - c.ij);
    let block_determinant = own_i * own_j + c.ij * (own_i + own_j);
    if !(block_determinant > 0.0 && c.ii > 0.0) {
        return None;
    }
    let old = [c.ij, own_j, own_i].map(|entry| entry / block_determinant);
    let weights = [weight, ends[0].loop_weight, ends[1].loop_weight];
    let indirect: Triangle = std::array::from_fn(|k| (old[k] - weights[k]).max(0.0));
    let costs = [2.0 * spread, ends[0].variance, ends[1].variance];
    let change = |new: &Triangle| {
        let trace_change: f64 = (0..3).map(|k| costs[k] * (new[k] - old[k])).sum();
        trace_change - (determinant(new) * block_determinant).ln()
    };

    // The problem is convex, so its optimum is the best of those with each set of weights held at 0.
    let (objective, new) = (0..8)
        .map(|free: u8| std::array::from_fn(|k| free >> k & 1 == 1))
        .filter(|is_free: &[bool; 3]| may_be_edge || !is_free[0])
        .map(|is_free| stationary(is_free, indirect, costs))
        .filter(|new| (0..3).all(|k| new[k] >= indirect[k]))
        .map(|new| (change(&new), new))
        .filter(|(objective, _)| objective.is_finite())
        .min_by(|a, b| a.0.total_cmp(&b.0))?;

    // M = D C D - D, for the change D of L and the new block of C.
    let d_ij = old[0] - new[0];
    let d_ii = (new[1] - old[1]) - d_ij;
    let d_jj = (new[2] - old[2]) - d_ij;
    let [c_ii, c_ij, c_jj] =
        [new[0] + new[2], new[0], new[0] + new[1]].map(|entry| entry / determinant(&new));
    let form = |a: [f64; 2], b: [f64; 2]| {
        a[0] * (c_ii * b[0] + c_ij * b[1]) + a[1] * (c_ij * b[0] + c_jj * b[1])
    };
    let (row_i, row_j) = ([d_ii, d_ij], [d_ij, d_jj]);
    Some(PairChange {
        weight: new[0] - indirect[0],
        objective,
        laplacian: [d_ii, d_ij, d_jj],
        inverse: [
            form(row_i, row_i) - d_ii,
            form(row_i, row_j) - d_ij,
            form(row_j, row_j) - d_jj,
        ],
    })
}

fn determinant([a, b, c]: &Triangle) -> f64 {
    a * b + a * c + b * c
}

/// The conductances at which each free side has a resistance equal to its cost. The others stay.
fn stationary(is_free: [bool; 3], mut x: Triangle, costs: Triangle) -> Triangle {
    let others = |k: usize| ((k + 1) % 3, (k + 2) % 3);
    let first_with = |state: bool| {
        is_free
            .iter()
            .position(|&is_free| is_free == state)
            .unwrap_or(0)
    };
    match is_free.iter().filter(|&&is_free| is_free).count() {
        0 => {}
        1 => {
            let k = first_with(true);
            let (a, b) = others(k);
            let series = x[a] * x[b] / (x[a] + x[b]);
            x[k] = 1.0 / costs[k] - series;
        }
        2 => {
            // With t held, the determinant is (x_a + t)(x_b + t) - t^2, and each factor is a cost times it.
            let k = first_with(false);
            let (a, b) = others(k);
            let product = costs[a] * costs[b];
            let whole = (1.0 + (1.0 + 4.0 * product * x[k] * x[k]).sqrt()) / (2.0 * product);
            x[a] = costs[b] * whole - x[k];
            x[b] = costs[a] * whole - x[k];
        }
        _ => {
            // The costs are the resistances of a star with these arms, and the triangle is its equal.
            let arms: Triangle =
                std::array::from_fn(|k| 0.5 * (costs[others(k).0] + costs[others(k).1] - costs[k]));
            x = arms.map(|arm| arm / determinant(&arms));
        }
    }
    x
}
