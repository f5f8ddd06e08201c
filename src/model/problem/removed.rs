//! Sums over the candidates that a topology leaves out, from which the paper's error bounds follow.

use super::Problem;
use crate::graph::{self, Pair};
use crate::linalg::simd::{larger, max_by, sum_by, vectorized};
use crate::support::error::Result;
use crate::weights::closed_form::weight;

/// Sums over a set of candidates.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// Of r.
    pub correlation: f64,
    /// Of k_ij.
    pub similarity: f64,
    /// Of r^2 / (1 - r^2).
    pub odds: f64,
    /// The largest k_ij / (k_ii k_jj - k_ij^2), which no optimum's weight on these pairs exceeds.
    pub weight_cap: f64,
}

impl Totals {
    /// Theorem 4: the optimum on the other candidates is at most this far above that of any family.
    pub fn theorem4(&self) -> f64 {
        if self.similarity == 0.0 || self.weight_cap == 0.0 {
            0.0
        } else {
            2.0 * self.weight_cap * self.similarity
        }
    }

    /// Proposition 4: the same, with each pair's own cap on its weight.
    pub fn proposition4(&self) -> f64 {
        2.0 * self.odds
    }
}

impl Problem<'_> {
    /// The totals of the candidates that are not among the sorted `kept`.
    pub fn removed(&self, mut kept: &[Pair]) -> Result<Totals> {
        let mut totals = Totals::default();
        if kept.len() == self.candidate_count {
            return Ok(totals);
        }
        let Some(matrix) = self.dense else {
            let candidates = self.candidates()?;
            for (pair, _) in candidates
                .iter()
                .zip(graph::values_in(candidates, kept))
                .filter(|(_, kept)| kept.is_none())
            {
                let (r, scale) = (pair.value, self.scale(pair));
                totals.correlation += r;
                totals.similarity += r * scale;
                totals.odds += r * weight(r);
                totals.weight_cap = totals.weight_cap.max(weight(r) / scale);
            }
            return Ok(totals);
        };
        let (mut correlations, mut weights) = (vec![0.0; self.n], vec![0.0; self.n]);
        for i in 0..self.n {
            let (here, later) = kept.split_at(kept.partition_point(|pair| pair.i as usize == i));
            kept = later;
            let (r, w, rescale) = (
                &mut correlations[i + 1..],
                &mut weights[i + 1..],
                self.row_rescaler(i),
            );
            let (row, inverse) = (&matrix.row(i)[i + 1..], &self.inverse_deviation[i + 1..]);
            vectorized!({
                r.iter_mut()
                    .zip(row.iter().zip(inverse))
                    .for_each(|(r, (&s, &other))| *r = larger(0.0, rescale(s, other)));
                here.iter()
                    .for_each(|pair| r[pair.j as usize - i - 1] = 0.0);
                w.iter_mut().zip(&*r).for_each(|(w, &r)| *w = weight(r));
                totals.correlation += sum_by(r, r, |r, _| r);
                totals.similarity +=
                    self.deviation[i] * sum_by(r, &self.deviation[i + 1..], |r, other| r * other);
                totals.odds += sum_by(r, w, |r, w| r * w);
                totals.weight_cap = totals
                    .weight_cap
                    .max(self.inverse_deviation[i] * max_by(w, inverse, |w, other| w * other));
            });
        }
        Ok(totals)
    }
}
