//! Spectra judged in arithmetic of 800 bits, in which no sum of the tests' doubles loses a digit.

use std::collections::BTreeMap;

use dashu_float::FBig;
use lapfit::{FourierBasis, Graph, Laplacian};

use crate::problems::dot;

const BITS: usize = 800;
/// What the docs promise of a frequency, beside its size.
const PROMISED: f64 = 1e-7;

fn big(x: f64) -> FBig {
    FBig::try_from(x).unwrap().with_precision(BITS).value()
}

/// A symmetric matrix, as the entries of each row from the diagonal on.
#[derive(Clone)]
pub struct Exact {
    rows: Vec<BTreeMap<usize, FBig>>,
}

impl Exact {
    /// With this diagonal, and minus each weight off it.
    pub fn with_diagonal(diagonal: &[f64], edges: &[(usize, usize, f64)]) -> Self {
        let row = |(v, &entry): (usize, &f64)| BTreeMap::from([(v, big(entry))]);
        let mut rows: Vec<_> = diagonal.iter().enumerate().map(row).collect();
        for &(i, j, weight) in edges {
            rows[i.min(j)].insert(i.max(j), big(-weight));
        }
        Self { rows }
    }

    /// With these row sums.
    pub fn with_loops(loops: &[f64], edges: &[(usize, usize, f64)]) -> Self {
        let mut matrix = Self::with_diagonal(loops, edges);
        for &(i, j, weight) in edges {
            for v in [i, j] {
                *matrix.rows[v].get_mut(&v).unwrap() += big(weight);
            }
        }
        matrix
    }

    pub fn of(graph: &Graph) -> Self {
        let edges: Vec<_> = graph.edges().iter().map(|e| (e.i, e.j, e.weight)).collect();
        match graph.class() {
            Laplacian::Generalized => Self::with_diagonal(graph.diagonal(), &edges),
            _ => Self::with_loops(&graph.vertex_weights().unwrap(), &edges),
        }
    }

    /// The triangle that Gaussian elimination leaves of A - shift I. Its diagonal holds the pivots.
    fn eliminated(&self, shift: f64) -> Self {
        let mut rows = self.rows.clone();
        for k in 0..rows.len() {
            *rows[k].get_mut(&k).unwrap() -= big(shift);
            let row = rows[k].clone();
            for (&i, entry) in row.range(k + 1..) {
                let share = entry / &row[&k];
                for (&j, other) in row.range(i..) {
                    *rows[i].entry(j).or_insert_with(|| big(0.0)) -= &share * other;
                }
            }
        }
        Self { rows }
    }

    /// By Sylvester's law of inertia.
    fn eigenvalues_below(&self, shift: f64) -> usize {
        let rows = self.eliminated(shift).rows;
        (0..rows.len()).filter(|&k| rows[k][&k] < big(0.0)).count()
    }

    /// 2 f (A + f I)^-1 x, which is x itself if that is a vector of frequency f. Otherwise it shrinks
    /// or grows each other vector in x by the relative distance of the two frequencies.
    fn smoothed(&self, frequency: f64, x: &[f64]) -> Vec<f64> {
        let rows = self.eliminated(-frequency).rows;
        let mut y: Vec<FBig> = x.iter().map(|&x| big(2.0 * x) * big(frequency)).collect();
        for (k, row) in rows.iter().enumerate() {
            let source = &y[k] / &row[&k];
            for (&i, entry) in row.range(k + 1..) {
                y[i] -= entry * &source;
            }
        }
        for (k, row) in rows.iter().enumerate().rev() {
            let mut rest = y[k].clone();
            for (&i, entry) in row.range(k + 1..) {
                rest -= entry * &y[i];
            }
            y[k] = rest / &row[&k];
        }
        y.iter().map(|y| y.to_f64().value()).collect()
    }

    /// The vectors are orthonormal, and those of these ranks are the matrix's own, as their frequencies
    /// are. `slack` is a relative error that is allowed beyond the promised one.
    #[track_caller]
    pub fn confirm(
        &self,
        basis: &FourierBasis,
        ranks: impl IntoIterator<Item = usize>,
        slack: f64,
    ) {
        let n = self.rows.len();
        let vectors: Vec<&[f64]> = basis.vectors.chunks(n).collect();
        assert!(basis.frequencies.is_sorted());
        // What passes for 0: far below any frequency of the tests, and far above the last of the bits.
        let entries = self.rows.iter().flat_map(BTreeMap::values);
        let largest = entries.fold(1e-100, |most: f64, x| most.max(x.to_f64().value().abs()));
        let zero = 1e-150 * largest;
        for k in ranks {
            let (frequency, x) = (basis.frequencies[k], vectors[k]);
            for (l, y) in vectors.iter().enumerate() {
                let error = dot(x, y) - f64::from(k == l);
                assert!(error.abs() < 1e-8, "vectors {k} and {l}: {error:e}");
            }
            // The odd factor keeps a shift off the round numbers at which a pivot would vanish.
            let margin = 0.987_654_321 * (PROMISED + slack) * frequency.abs();
            let margin = if frequency == 0.0 { zero } else { margin };
            let (below, up_to) = (
                self.eigenvalues_below(frequency - margin),
                self.eigenvalues_below(frequency + margin),
            );
            assert!(
                below <= k && k < up_to,
                "frequency {k} is {frequency:e}, near which lie those of the ranks {below}..{up_to}"
            );
            if frequency > 0.0 && basis.frequencies[0] >= 0.0 {
                let smoothed = self.smoothed(frequency, x);
                let error = crate::problems::largest_difference(&smoothed, x);
                assert!(error <= PROMISED + slack, "vector {k} errs by {error:e}");
            }
        }
    }
}

#[test]
fn the_judge_tells_a_right_pair_from_one_that_is_nearly_right() {
    let path = Exact::with_loops(&[0.0; 3], &[(0, 1, 1.0), (1, 2, 1.0)]);
    let [a, b, c] = [3.0, 2.0, 6.0].map(|x: f64| x.sqrt().recip());
    let right = FourierBasis {
        frequencies: vec![0.0, 1.0, 3.0],
        vectors: vec![a, a, a, b, 0.0, -b, c, -2.0 * c, c],
    };
    path.confirm(&right, 0..3, 0.0);

    let mut too_high = right.clone();
    too_high.frequencies[1] += 1e-6;
    let mut turned = right.clone();
    for v in 0..3 {
        turned.vectors[3 + v] += 1e-5 * right.vectors[6 + v];
        turned.vectors[6 + v] -= 1e-5 * right.vectors[3 + v];
    }
    for wrong in [too_high, turned] {
        assert!(std::panic::catch_unwind(|| path.confirm(&wrong, 0..3, 0.0)).is_err());
    }
}
