//! Comparing a learned graph with a reference, or with other data.

use super::graph::Graph;
use crate::graph::{self, Pair};
use crate::input::{Role, Similarity, SymmetricMatrix};
use crate::support::error::{At, Result, ensure};

/// 2 tp / (2 tp + fp + fn), where two empty sets agree.
fn f_score(common: usize, found: usize, expected: usize) -> f64 {
    if found + expected == 0 {
        1.0
    } else {
        2.0 * common as f64 / (found + expected) as f64
    }
}

impl Graph {
    /// The F-score of the edges against reference pairs, in either order; repeats and loops are ignored.
    pub fn edge_f_score(&self, reference: &[(usize, usize)]) -> Result<f64> {
        let reference = graph::read_pairs(self.vertex_count(), reference, "reference edge")?;
        let common = self
            .edges()
            .iter()
            .filter(|e| graph::contains(&reference, &Pair::between(e.i, e.j)));
        Ok(f_score(common.count(), self.edges().len(), reference.len()))
    }

    /// |reference - L| / |reference| in the Frobenius norm, for the n x n `reference[i * stride + j]`.
    pub fn relative_error(&self, n: usize, reference: &[f64], stride: usize) -> Result<f64> {
        let own = self.vertex_count();
        ensure!(
            n == own,
            Argument,
            "the graph has {own} vertices but the reference has {n}; make them agree"
        );
        let mut difference = SymmetricMatrix::read(n, reference, stride, Role::Reference)?.values;
        let size = Norm::of(&difference);
        ensure!(
            size.largest > 0.0,
            Argument,
            "the reference is all zero, so no error is relative to it; pass a Laplacian"
        );
        for (v, l) in self.diagonal().iter().enumerate() {
            difference[v * n + v] -= l;
        }
        for (i, j, l) in self.weighted.off_diagonal() {
            difference[i * n + j] -= l;
            difference[j * n + i] -= l;
        }
        Ok(Norm::of(&difference).over(&size))
    }

    /// -log det L + tr(S L) on another similarity, such as that of held-out samples, with no penalty or ridge.
    /// A combinatorial graph takes the pseudo-determinant.
    pub fn objective_on(&self, similarity: &Similarity) -> Result<f64> {
        let (n, m) = (self.vertex_count(), similarity.vertex_count());
        ensure!(
            n == m,
            Argument,
            "the graph has {n} vertices but the similarity has {m}; make them agree"
        );
        let objective = self.trace_with(similarity) - self.log_det;
        ensure!(
            objective.is_finite(),
            Data,
            "the objective overflows; pass a similarity in the units that the graph was learned in"
        );
        Ok(objective)
    }

    fn trace_with(&self, similarity: &Similarity) -> f64 {
        let on_diagonal = |entries: &[f64]| {
            entries
                .iter()
                .enumerate()
                .map(|(v, l)| l * similarity.entry(v, v))
                .sum::<f64>()
        };
        let Some(loops) = &self.weighted.loops else {
            let off_diagonal: f64 = self
                .weighted
                .off_diagonal()
                .map(|(i, j, l)| l * similarity.entry(i, j))
                .sum();
            return on_diagonal(self.diagonal()) + 2.0 * off_diagonal;
        };
        // By distances, an offset that all the entries share costs no digits.
        let distance = |i: usize, j: usize| {
            (similarity.entry(i, i) - similarity.entry(i, j))
                + (similarity.entry(j, j) - similarity.entry(i, j))
        };
        on_diagonal(loops)
            + self
                .edges()
                .iter()
                .map(|edge| edge.weight * distance(edge.i, edge.j))
                .sum::<f64>()
    }
}

/// A Frobenius norm as two factors, so that no square overflows.
struct Norm {
    /// The largest magnitude.
    largest: f64,
    rest: f64,
}

impl Norm {
    fn of(values: &[f64]) -> Self {
        let largest = values.iter().map(|x| x.abs()).fold(0.0, f64::max);
        let unit = largest.max(f64::MIN_POSITIVE);
        let squares: f64 = values.iter().map(|x| (x / unit) * (x / unit)).sum();
        Self {
            largest,
            rest: squares.sqrt(),
        }
    }

    fn over(&self, other: &Self) -> f64 {
        if self.largest.is_finite() {
            self.largest / other.largest * (self.rest / other.rest)
        } else {
            f64::INFINITY
        }
    }
}

/// The F-score of side 1 of a two-sided partition against side 1 of a reference. Sides have no names, so
/// this is the better of the two ways to match them. Labels must be 0 or 1.
pub fn partition_f_score(labels: &[usize], reference: &[usize]) -> Result<f64> {
    let (n, m) = (labels.len(), reference.len());
    ensure!(
        n == m && n > 0,
        Argument,
        "the partitions have {n} and {m} labels; give both one for each vertex"
    );
    let mut counts = [[0; 2]; 2];
    for (v, (&a, &b)) in labels.iter().zip(reference).enumerate() {
        ensure!(
            a < 2 && b < 2,
            Argument,
            "vertex {} has the labels {a} and {b}; a side is 0 or 1",
            At(v)
        );
        counts[a][b] += 1;
    }
    let matched = |side: usize| {
        f_score(
            counts[side][1],
            counts[side][0] + counts[side][1],
            counts[0][1] + counts[1][1],
        )
    };
    Ok(matched(0).max(matched(1)))
}
