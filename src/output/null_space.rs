//! The spectrum of a combinatorial Laplacian, whose null space is known.

use crate::graph::{Pair, UnionFind};
use crate::linalg::spectrum;
use crate::support::error::Result;
use crate::support::memory;

/// No eigenvalue is above twice the largest diagonal entry, so this multiple of it is clear of them all.
const CLEAR_OF_SPECTRUM: f64 = 3.0;

/// Each vertex's component, if no entry above the diagonal is positive and every row sums to zero within
/// the rounding of that sum.
pub(super) fn components_if_combinatorial(
    diagonal: &[f64],
    upper: impl Iterator<Item = (usize, usize, f64)>,
) -> Option<Vec<u32>> {
    let n = diagonal.len();
    let mut components = UnionFind::new(n);
    let mut degrees = vec![0.0; n];
    let mut terms = vec![0.0; n];
    for (i, j, entry) in upper.filter(|&(_, _, entry)| entry != 0.0) {
        if entry > 0.0 {
            return None;
        }
        for v in [i, j] {
            degrees[v] -= entry;
            terms[v] += 1.0;
        }
        components.join(&Pair::between(i, j));
    }
    let sums_to_zero = |v: usize| {
        let degree: f64 = degrees[v];
        degree.is_finite() && (diagonal[v] - degree).abs() <= terms[v] * f64::EPSILON * degree
    };
    (0..n).all(sums_to_zero).then(|| components.labels())
}

/// The eigenvalues and the eigenvectors, of which the first are the components' own constants.
pub(super) fn decompose(laplacian: &[f64], labels: &[u32]) -> Result<(Vec<f64>, Vec<f64>)> {
    let n = labels.len();
    let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
    let mut sizes = vec![0.0f64; count];
    for &label in labels {
        sizes[label as usize] += 1.0;
    }

    // Moving the null space to the top of the spectrum keeps it out of the other vectors.
    let largest = laplacian.iter().step_by(n + 1).copied().fold(0.0, f64::max);
    let unit = if largest > 0.0 { largest } else { 1.0 };
    let shifted = |(at, entry): (usize, &f64)| {
        let label = labels[at / n];
        entry / unit
            + f64::from(label == labels[at % n]) * CLEAR_OF_SPECTRUM / sizes[label as usize]
    };
    let shifted = memory::collect(
        laplacian.iter().enumerate().map(shifted),
        "the eigenvectors",
    )?;
    let (mut values, mut vectors) = spectrum::decompose_accurately(&shifted, n)?;

    values.rotate_right(count);
    values[..count].fill(0.0);
    for value in &mut values {
        *value = value.max(0.0) * unit;
    }
    vectors.rotate_right(count * n);
    vectors[..count * n].fill(0.0);
    for (v, &label) in labels.iter().enumerate() {
        vectors[label as usize * n + v] = 1.0 / sizes[label as usize].sqrt();
    }
    Ok((values, vectors))
}
