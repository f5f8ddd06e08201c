//! First places, by Brandes and Pich's pivot MDS.
//!
//! Let C hold the squared distances from the vertices to the pivots, centred by rows and by columns. Its two
//! leading left singular vectors approximate those of classical scaling.

use super::distances::{Pivots, WHAT};
use crate::linalg::eigen;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// Two directions need no more, and the work grows with the square of this number.
const MAX_PIVOTS: usize = 32;

pub(super) fn first_places(pivots: &Pivots, run: Run<'_>) -> Result<Vec<[f64; 2]>> {
    let n = pivots.vertex_count();
    let k = pivots.vertices.len().min(MAX_PIVOTS);
    let squares = |v: usize| {
        let distances = pivots.distances_from(v)[..k].iter();
        distances.map(|&distance| f64::from(distance).powi(2))
    };
    let mut column_means = vec![0.0; k];
    for v in 0..n {
        for (mean, square) in column_means.iter_mut().zip(squares(v)) {
            *mean += square / n as f64;
        }
    }
    let grand_mean = column_means.iter().sum::<f64>() / k as f64;
    let centred_row = |v: usize| {
        let row_mean = squares(v).sum::<f64>() / k as f64;
        let mut row = [0.0; MAX_PIVOTS];
        for ((entry, square), column_mean) in row.iter_mut().zip(squares(v)).zip(&column_means) {
            *entry = square - row_mean - column_mean + grand_mean;
        }
        row
    };

    let mut gram = vec![0.0; k * k];
    for v in 0..n {
        let row = centred_row(v);
        for (sums, left) in gram.chunks_exact_mut(k).zip(&row) {
            for (sum, right) in sums.iter_mut().zip(&row) {
                *sum += left * right;
            }
        }
    }
    run.fail_if_stopped(WHAT)?;
    let (_, vectors) = eigen::decompose(&gram, k)?;
    let axes = [k - 1, k - 2].map(|rank| &vectors[rank * k..(rank + 1) * k]);
    let project = |v: usize| {
        let row = centred_row(v);
        axes.map(|axis| axis.iter().zip(&row).map(|(a, c)| a * c).sum())
    };
    let mut places = memory::collect((0..n).map(project), WHAT)?;
    scale_to_distances(&mut places, pivots);
    Ok(places)
}

/// Makes the distances from the first pivot right in sum.
fn scale_to_distances(places: &mut [[f64; 2]], pivots: &Pivots) {
    let [x0, y0] = places[pivots.vertices[0]];
    let drawn: f64 = places.iter().map(|[x, y]| (x - x0).hypot(y - y0)).sum();
    let wanted: f64 = (0..places.len())
        .map(|v| f64::from(pivots.distances_from(v)[0]))
        .sum();
    if drawn > 0.0 {
        for coordinate in places.as_flattened_mut() {
            *coordinate *= wanted / drawn;
        }
    }
}
