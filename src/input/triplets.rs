//! Reading a caller's sparse symmetric matrix.

use super::similarity::{Entry, Similarity, Storage, check_diagonal};
use super::symmetric_matrix::reconcile;
use crate::graph::{self, Pair};
use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

const WHAT: &str = "a sparse similarity";

impl Similarity {
    /// Reads the entries `(i[k], j[k], value[k])`, diagonal included, from one triangle or both. An
    /// absent pair is 0. Entries for one pair must agree, as in [`Similarity::from_dense`]; they
    /// are not added.
    pub fn from_triplets(n: usize, i: &[usize], j: &[usize], value: &[f64]) -> Result<Self> {
        limits::check_sparse(n)?;
        limits::check_entries(value.len())?;
        ensure!(
            i.len() == value.len() && j.len() == value.len(),
            Argument,
            "i, j and value have lengths {:?}; make them equal",
            (i.len(), j.len(), value.len())
        );
        let triplets = i
            .iter()
            .zip(j)
            .zip(value)
            .map(|((&i, &j), &value)| (i, j, value));
        let readings = sorted_readings(n, triplets)?;
        let by_entry = || readings.chunk_by(|a, b| a.has_ends_of(b));

        let mut diagonal = memory::filled(n, 0.0, WHAT)?;
        for same in by_entry().filter(|same| same[0].i == same[0].j) {
            let v = same[0].i as usize;
            check_diagonal(v, same[0].value.0)?;
            diagonal[v] = agreed_value(same, 0.0)?;
        }

        let off_diagonal = || by_entry().filter(|same| same[0].i != same[0].j);
        let mut pairs = memory::with_capacity(off_diagonal().count(), WHAT)?;
        for same in off_diagonal() {
            let (i, j) = same[0].ends();
            let value = agreed_value(same, diagonal[i].sqrt() * diagonal[j].sqrt())?;
            if value != 0.0 {
                pairs.push(same[0].with(Entry(value)));
            }
        }
        Ok(Self {
            storage: Storage::Sparse { diagonal, pairs },
        })
    }
}

/// The checked triplets, sorted by pair and then by value.
fn sorted_readings(
    n: usize,
    triplets: impl ExactSizeIterator<Item = (usize, usize, f64)> + Clone,
) -> Result<Vec<Pair<Entry>>> {
    let mut has_lower = false;
    let mut has_upper = false;
    for (k, (i, j, value)) in triplets.clone().enumerate() {
        graph::check_ends(n, k, i, j, "triplet")?;
        ensure!(
            value.is_finite(),
            Data,
            "similarity entry ({}, {}) is {value}; every entry must be finite",
            At(i),
            At(j)
        );
        has_lower |= i > j && value != 0.0;
        has_upper |= i < j && value != 0.0;
    }
    let mut readings = memory::with_capacity(triplets.len(), WHAT)?;
    for (i, j, value) in triplets {
        // A triangle that is all zero is one that was never filled in.
        if i == j || (i > j && has_lower) || (i < j && has_upper) {
            readings.push(Pair::new(i, j, Entry(value)));
        }
    }
    readings.sort_unstable_by(|a, b| {
        a.key()
            .cmp(&b.key())
            .then_with(|| a.value.0.total_cmp(&b.value.0))
    });
    Ok(readings)
}

/// The value of an entry from all its readings, which ascend.
fn agreed_value(readings: &[Pair<Entry>], scale: f64) -> Result<f64> {
    let Entry(low) = readings[0].value;
    let Entry(high) = readings[readings.len() - 1].value;
    let (i, j) = readings[0].ends();
    reconcile(low, high, scale).ok_or_else(|| {
        error!(
            Data,
            "similarity entry ({}, {}) is given as both {low:?} and {high:?}; give each pair one value",
            At(i),
            At(j)
        )
    })
}
