//! What may differ between an entry and its mirror image.

use super::role::Role;
use crate::support::error::{At, Result, error};
use crate::support::memory;

/// Asymmetry up to this, on the correlation scale, is what single precision leaves in a long sum,
/// and is averaged away. The last factor keeps the documented limit itself inside.
const MAX_ASYMMETRY: f64 = 1e-4 * (1.0 + 1e-9);

/// The mean of two readings of one entry, unless they differ by more than rounding. `scale` is the
/// product of the two vertices' standard deviations.
#[inline]
pub(super) fn reconcile(a: f64, b: f64, scale: f64) -> Option<f64> {
    if a == b {
        return Some(a);
    }
    let is_close = (a - b).abs() <= MAX_ASYMMETRY * scale.max(a.abs()).max(b.abs());
    is_close.then_some(0.5 * a + 0.5 * b)
}

/// Fails if these finite entries off the diagonal are those of a directed graph. Each comes as i < j, with
/// what is given for (i, j) and for (j, i).
///
/// Like a symmetric matrix of which each pair is given once, such a graph has entries whose mirror images are 0
/// or absent. But filling those in would give a matrix that is the Laplacian of no graph.
pub(super) fn check_undirected(
    diagonal: &[f64],
    pairs: impl Iterator<Item = (usize, usize, [Option<f64>; 2])>,
    role: Role,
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
        // The weights of a graph must agree by themselves, however heavy the loops beside them.
        let scale = || match role {
            Role::Laplacian => diagonal[i].abs().sqrt() * diagonal[j].abs().sqrt(),
            _ => 0.0,
        };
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
    // Only the triplets of a spectrum may give each pair once, on whichever side.
    let is_whole_matrix = has_upper && has_lower && (has_mirror_images || role != Role::Laplacian);
    if is_whole_matrix || all_vanish(&row_sums) || all_vanish(&column_sums) {
        let (matrix, remedy) = match role {
            Role::Adjacency => ("adjacency matrix", "average it with its transpose"),
            _ => (
                "Laplacian",
                "average its weights with their transpose and form the Laplacian of those",
            ),
        };
        return Err(error!(
            Data,
            "the {matrix} is not symmetric: entry ({i}, {j}) is {upper:?} but entry ({j}, {i}) is {lower:?}; \
             a directed graph has no orthonormal basis, so {remedy}"
        ));
    }
    Ok(())
}
