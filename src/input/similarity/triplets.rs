//! Reading a caller's sparse symmetric matrix.

use super::{Similarity, Storage, check_diagonal, reconcile};
use crate::graph::{self, Pair};
use crate::support::error::{At, Result, ensure, error};
use crate::support::limits;
use crate::support::memory;

const WHAT: &str = "a sparse similarity";

impl Similarity {
    /// Reads the entries `(i[k], j[k], value[k])`, diagonal included, from one triangle or both. An absent
    /// pair is 0. Entries for one pair must agree, as in [`Similarity::from_dense`]; they are not added.
    pub fn from_triplets(n: usize, i: &[usize], j: &[usize], value: &[f64]) -> Result<Self> {
        limits::check_sparse(n)?;
        limits::check_entries(value.len())?;
        let lens = (i.len(), j.len(), value.len());
        ensure!(
            lens.0 == lens.2 && lens.1 == lens.2,
            Argument,
            "i, j and value have lengths {lens:?}; make them equal"
        );
        let triplets = || {
            i.iter()
                .zip(j)
                .zip(value)
                .map(|((&i, &j), &value)| (i, j, value))
        };
        for (k, (i, j, value)) in triplets().enumerate() {
            graph::check_ends(n, k, i, j, "triplet")?;
            ensure!(
                value.is_finite(),
                Data,
                "similarity entry ({}, {}) is {value}; every entry must be finite",
                At(i),
                At(j)
            );
        }
        // A triangle that is all zero is one that was never filled in.
        let has_lower = triplets().any(|(i, j, value)| i > j && value != 0.0);
        let has_upper = triplets().any(|(i, j, value)| i < j && value != 0.0);
        let counts =
            |&(i, j, _): &(usize, usize, f64)| i == j || if i > j { has_lower } else { has_upper };
        let mut entries = memory::with_capacity(value.len(), WHAT)?;
        entries.extend(
            triplets()
                .filter(counts)
                .map(|(i, j, value)| Pair::new(i, j, value)),
        );
        entries.sort_unstable_by(|a, b| {
            a.key()
                .cmp(&b.key())
                .then_with(|| a.value.total_cmp(&b.value))
        });

        let readings = || entries.chunk_by(|a, b| a.key() == b.key());
        let mut diagonal = memory::filled(n, 0.0, WHAT)?;
        for same in readings().filter(|same| same[0].i == same[0].j) {
            check_diagonal(same[0].i as usize, same[0].value)?;
            diagonal[same[0].i as usize] = agree(same, 0.0)?;
        }
        let off_diagonal = || readings().filter(|same| same[0].i != same[0].j);
        let mut pairs = memory::with_capacity(off_diagonal().count(), WHAT)?;
        for same in off_diagonal() {
            let (i, j) = same[0].ends();
            let value = agree(same, diagonal[i].sqrt() * diagonal[j].sqrt())?;
            if value != 0.0 {
                pairs.push(same[0].with(value));
            }
        }
        Ok(Self {
            storage: Storage::Sparse { diagonal, pairs },
        })
    }
}

/// The value of an entry from all its readings, which ascend.
fn agree(readings: &[Pair], scale: f64) -> Result<f64> {
    let (low, high) = (readings[0].value, readings[readings.len() - 1].value);
    let (i, j) = readings[0].ends();
    reconcile(low, high, scale).ok_or_else(|| {
        let (i, j) = (At(i), At(j));
        error!(
            Data,
            "similarity entry ({i}, {j}) is given as both {low:?} and {high:?}; give each pair one value"
        )
    })
}
