//! Telling a directed Laplacian from a symmetric one of which each pair is given once.
//!
//! Either has entries whose mirror images are 0 or absent. Filling those in would turn a directed graph
//! into a matrix that is the Laplacian of no graph.

use super::symmetric_matrix::{MAX_ASYMMETRY, reconcile};
use crate::support::error::{At, Result, error};
use crate::support::memory;

/// Fails if these finite entries off the diagonal are those of a directed graph. Each comes as i < j, with
/// what is given for (i, j) and for (j, i).
pub(super) fn check_undirected(
    diagonal: &[f64],
    pairs: impl Iterator<Item = (usize, usize, [Option<f64>; 2])>,
) -> Result<()> {
    let mut row_sums = memory::collect(diagonal.iter().copied(), "the row sums")?;
    let mut column_sums = memory::collect(diagonal.iter().copied(), "the column sums")?;
    let mut first_one_way = None;
    let (mut has_upper, mut has_lower, mut has_mirror_images) = (false, false, false);
    for (i, j, given) in pairs {
        has_mirror_images |= given.iter().all(Option::is_some);
        let [upper, lower] = given.map(|entry| entry.unwrap_or(0.0));
        has_upper |= upper != 0.0;
        has_lower |= lower != 0.0;
        row_sums[i] += upper;
        row_sums[j] += lower;
        column_sums[j] += upper;
        column_sums[i] += lower;
        let scale = || diagonal[i].abs().sqrt() * diagonal[j].abs().sqrt();
        if first_one_way.is_none() && upper != lower && reconcile(upper, lower, scale()).is_none() {
            first_one_way = Some((At(i), At(j), upper, lower));
        }
    }
    let Some((i, j, upper, lower)) = first_one_way else {
        return Ok(());
    };
    // Half of an undirected Laplacian has sums of half its degrees, so this finds even an acyclic graph.
    let all_vanish = |sums: &[f64]| {
        let vanishes = |(sum, degree): (&f64, &f64)| sum.abs() <= MAX_ASYMMETRY * degree.abs();
        sums.iter().zip(diagonal).all(vanishes)
    };
    let is_whole_matrix = has_upper && has_lower && has_mirror_images;
    if is_whole_matrix || all_vanish(&row_sums) || all_vanish(&column_sums) {
        return Err(error!(
            Data,
            "the Laplacian is not symmetric: entry ({i}, {j}) is {upper:?} but entry ({j}, {i}) is {lower:?}; \
             a directed graph has no orthonormal basis, so average its weights with their transpose and \
             form the Laplacian of those"
        ));
    }
    Ok(())
}
