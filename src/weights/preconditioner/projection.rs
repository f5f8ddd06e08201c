//! The projection of a step on the bounds, in the preconditioner's own metric.
//!
//! Between near-parallel edges a step trades much weight. If the edge that gives it runs out, plain
//! clipping keeps only the other half of the trade, and the step must be cut to almost nothing. The nearest
//! point in the metric M is x + M p instead, for pushes p >= 0 on the edges at zero. It takes back from
//! the one edge what the other could not give. Projected Gauss-Seidel finds the pushes.

use super::whitening::Whitening;

/// One sweep is exact for a pair of edges, but with it copied columns take twice the steps. Ten gain nothing.
const SWEEPS: usize = 4;

#[derive(Default)]
pub(super) struct Projection {
    /// Each edge that has been below zero, with its push.
    pushes: Vec<(usize, f64)>,
    is_listed: Vec<bool>,
}

impl Projection {
    /// For M = D G' G D, with the `scales` D. A few weights may be left below zero.
    pub fn apply(&mut self, whitening: &mut Whitening, scales: &[f64], weights: &mut [f64]) {
        self.is_listed.resize(weights.len(), false);
        for (e, &weight) in weights.iter().enumerate() {
            self.list_if_negative(e, weight);
        }
        if !self.pushes.is_empty() {
            whitening.index_columns(weights.len());
        }
        for _ in 0..SWEEPS {
            // A push can take other edges below zero, which then join this sweep.
            let mut k = 0;
            while k < self.pushes.len() {
                self.adjust_push(k, whitening, scales, weights);
                k += 1;
            }
        }
        for (e, _) in self.pushes.drain(..) {
            self.is_listed[e] = false;
        }
    }

    #[inline]
    fn list_if_negative(&mut self, e: usize, weight: f64) {
        if weight < 0.0 && !std::mem::replace(&mut self.is_listed[e], true) {
            self.pushes.push((e, 0.0));
        }
    }

    /// Sets push k so that its edge is at zero, or to zero if that would take a pull.
    fn adjust_push(
        &mut self,
        k: usize,
        whitening: &Whitening,
        scales: &[f64],
        weights: &mut [f64],
    ) {
        let (e, push) = self.pushes[k];
        let own_response = scales[e] * whitening.diagonal_entry(e);
        let weight = weights[e];
        let to_zero = -weight / own_response;
        let change = to_zero.max(-push);
        if change == 0.0 || !change.is_finite() {
            return;
        }
        self.pushes[k].1 += change;
        whitening.for_each_off_diagonal(e, |f, entry| {
            weights[f] += scales[f] * entry * change;
            self.list_if_negative(f, weights[f]);
        });
        weights[e] = if change == to_zero {
            0.0
        } else {
            weight + own_response * change
        };
    }
}
