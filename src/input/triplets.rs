//! Reading a caller's sparse symmetric matrix.

use super::asymmetry::{check_undirected, reconcile};
use super::role::Role;
use super::similarity::{Entry, Similarity, Storage};
use crate::graph::{self, Pair};
use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

const WHAT: &str = "a sparse matrix";

/// What one triplet says of its pair.
#[derive(Clone, Copy)]
struct Reading {
    entry: f64,
    is_below_diagonal: bool,
}

impl Similarity {
    /// Reads the entries `(i[k], j[k], value[k])`, diagonal included, from one triangle or both. An
    /// absent pair is 0. Entries for one pair must agree, as in [`Similarity::from_dense`]; they
    /// are not added.
    pub fn from_triplets(n: usize, i: &[usize], j: &[usize], value: &[f64]) -> Result<Self> {
        let (diagonal, pairs) = read_triplets(n, i, j, value, Role::Similarity)?;
        Ok(Self {
            storage: Storage::Sparse { diagonal, pairs },
        })
    }
}

/// The diagonal, and the sorted entries above it that are not zero.
pub(crate) fn read_triplets(
    n: usize,
    i: &[usize],
    j: &[usize],
    value: &[f64],
    role: Role,
) -> Result<(Vec<f64>, Vec<Pair<Entry>>)> {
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
    let readings = sorted_readings(n, triplets, role)?;
    let by_entry = || readings.chunk_by(|a, b| a.has_ends_of(b));

    let mut diagonal = memory::filled(n, 0.0, WHAT)?;
    for same in by_entry().filter(|same| same[0].i == same[0].j) {
        diagonal[same[0].i as usize] = agreed_value(same, 0.0, role)?;
    }

    let off_diagonal = || by_entry().filter(|same| same[0].i != same[0].j);
    if role.may_be_directed() {
        check_undirected(&diagonal, off_diagonal().map(both_ways), role)?;
    }
    let mut pairs = memory::with_capacity(off_diagonal().count(), WHAT)?;
    for same in off_diagonal() {
        let (i, j) = same[0].ends();
        let value = agreed_value(
            same,
            diagonal[i].abs().sqrt() * diagonal[j].abs().sqrt(),
            role,
        )?;
        if value != 0.0 {
            pairs.push(same[0].with(Entry(value)));
        }
    }
    Ok((diagonal, pairs))
}

/// The ends of one pair, with a reading from above the diagonal and one from below.
fn both_ways(readings: &[Pair<Reading>]) -> (usize, usize, [Option<f64>; 2]) {
    let mut sides = [None; 2];
    for Pair { value, .. } in readings {
        sides[usize::from(value.is_below_diagonal)] = Some(value.entry);
    }
    let (i, j) = readings[0].ends();
    (i, j, sides)
}

/// The checked triplets, sorted by pair.
fn sorted_readings(
    n: usize,
    triplets: impl ExactSizeIterator<Item = (usize, usize, f64)>,
    role: Role,
) -> Result<Vec<Pair<Reading>>> {
    let mut readings = memory::with_capacity(triplets.len(), WHAT)?;
    for (k, (i, j, value)) in triplets.enumerate() {
        graph::check_ends(n, k, i, j, "triplet")?;
        ensure!(
            value.is_finite(),
            Data,
            "{} entry ({}, {}) is {value}; every entry must be finite",
            role.name(),
            At(i),
            At(j)
        );
        readings.push(Pair::new(
            i,
            j,
            Reading {
                entry: value,
                is_below_diagonal: i > j,
            },
        ));
    }
    readings.sort_unstable_by_key(Pair::key);
    Ok(readings)
}

/// The value of an entry from all its readings.
fn agreed_value(readings: &[Pair<Reading>], scale: f64, role: Role) -> Result<f64> {
    // A side of the diagonal that holds only zeros is absent.
    let mut side_has_value = [false; 2];
    for Pair { value, .. } in readings {
        side_has_value[usize::from(value.is_below_diagonal)] |= value.entry != 0.0;
    }
    let entries = readings
        .iter()
        .filter(|pair| side_has_value[usize::from(pair.value.is_below_diagonal)])
        .map(|pair| pair.value.entry);
    let low = entries.clone().reduce(f64::min).unwrap_or(0.0);
    let high = entries.reduce(f64::max).unwrap_or(0.0);
    let (i, j) = readings[0].ends();
    reconcile(low, high, scale).ok_or_else(|| {
        error!(
            Data,
            "{} entry ({}, {}) is given as both {low:?} and {high:?}; give each pair one value",
            role.name(),
            At(i),
            At(j)
        )
    })
}
