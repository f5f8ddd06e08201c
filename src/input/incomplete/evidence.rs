//! How many samples a pair must share to be measured at all.
//!
//! Over two or three samples, even noise has a correlation near 1 or -1. Nothing in a similarity tells the
//! learning how few there were, so it would take that for the strongest edge of all.

use super::margins::Margin;
use super::table::Table;
use crate::support::error::{Result, ensure};

/// By default a pair needs this share of its sparser vertex's samples, so that a short table keeps its pairs,
const DEFAULT_SHARE: f64 = 0.1;
/// but no more than this many, over which a correlation's standard error is under 0.2.
const DEFAULT_MOST: f64 = 30.0;
/// Sums of weights are rounded, and a pair that shares just enough must not fall short by that.
const ROUNDING: f64 = 1.0 - 1e-9;

/// Its weights are in the table's unit.
pub(super) struct LeastOverlap {
    /// For each vertex. A pair needs the lesser of its two.
    needs: Vec<f64>,
    /// If not, the pairs' shared weights need not be summed.
    pub may_bind: bool,
}

impl LeastOverlap {
    pub fn new(table: &Table<'_>, margins: &[Margin], given: Option<f64>) -> Result<Self> {
        let total = table.total_weight();
        if let Some(given) = given {
            let all = total * table.weight_unit;
            ensure!(
                (0.0..=all / ROUNDING).contains(&given),
                Argument,
                "the least overlap is {given:?}; use 0 to {all:?}, the number of samples"
            );
        }
        let need = |margin: &Margin| match given {
            Some(given) => given / table.weight_unit,
            None => (DEFAULT_SHARE * margin.weight).min(DEFAULT_MOST / table.weight_unit),
        };
        let needs: Vec<f64> = margins
            .iter()
            .map(|margin| ROUNDING * need(margin))
            .collect();
        // Two vertices share at least what one has beyond the gaps of the other.
        let most_lost = margins
            .iter()
            .map(|margin| total - margin.weight)
            .fold(0.0, f64::max);
        let may_bind = margins
            .iter()
            .zip(&needs)
            .any(|(margin, &need)| need > 0.0 && margin.weight - most_lost < need);
        Ok(Self { needs, may_bind })
    }

    /// `shared_weights` is as in `SharedSums`, and i > j.
    pub fn is_met(&self, i: usize, j: usize, shared_weights: &[f64]) -> bool {
        !self.may_bind
            || shared_weights[j * self.needs.len() + i] >= self.needs[i].min(self.needs[j])
    }
}
