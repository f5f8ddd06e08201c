//! Sorted lists of pairs: making them from a caller's, and looking things up in them.

use super::pair::{Edge, Pair};
use crate::support::error::{At, Result, ensure, error};
use crate::support::{limits, memory};

/// Sorts a list that has no pair twice.
pub(crate) fn sort<T>(pairs: &mut [Pair<T>]) {
    pairs.sort_unstable_by_key(Pair::key);
}

/// The place of a pair in a sorted list.
pub(crate) fn position<T, U>(sorted: &[Pair<T>], pair: &Pair<U>) -> Option<usize> {
    sorted.binary_search_by_key(&pair.key(), Pair::key).ok()
}

/// Whether a sorted list has a pair with these ends.
pub(crate) fn contains<T, U>(sorted: &[Pair<T>], pair: &Pair<U>) -> bool {
    position(sorted, pair).is_some()
}

/// For each of the sorted `pairs`, its value in the sorted `table`, by one pass over both.
pub(crate) fn values_in<'a, T, U: Copy>(
    pairs: &'a [Pair<T>],
    table: &'a [Pair<U>],
) -> impl ExactSizeIterator<Item = Option<U>> + 'a {
    let mut next = 0;
    pairs.iter().map(move |pair| {
        while table
            .get(next)
            .is_some_and(|entry| entry.key() < pair.key())
        {
            next += 1;
        }
        let entry = table.get(next)?;
        entry.has_ends_of(pair).then_some(entry.value)
    })
}

/// Fails unless both ends of item `k` of a caller's list are among `n` vertices.
pub(crate) fn check_ends(n: usize, k: usize, i: usize, j: usize, what: &str) -> Result<()> {
    ensure!(
        i < n && j < n,
        Argument,
        "{what} {} is ({}, {}), but the {n} vertices run from {} to {}; correct the index",
        At(k),
        At(i),
        At(j),
        At(0),
        At(n - 1)
    );
    Ok(())
}

/// A caller's pairs, sorted, without loops and repeats.
pub(crate) fn read_pairs(n: usize, pairs: &[(usize, usize)], what: &str) -> Result<Vec<Pair>> {
    limits::check_entries(pairs.len())?;
    let mut sorted = memory::with_capacity(pairs.len(), "a list of pairs")?;
    for (k, &(i, j)) in pairs.iter().enumerate() {
        check_ends(n, k, i, j, what)?;
        if i != j {
            sorted.push(Pair::between(i, j));
        }
    }
    sorted.sort_unstable_by_key(Pair::key);
    sorted.dedup();
    Ok(sorted)
}

/// A caller's graph, sorted. It must have positive weights, no loop and no pair twice.
pub(crate) fn read_edges(n: usize, edges: &[Edge]) -> Result<Vec<Edge>> {
    limits::check_entries(edges.len())?;
    let mut sorted = memory::with_capacity(edges.len(), "a list of edges")?;
    for (k, &Edge { i, j, weight }) in edges.iter().enumerate() {
        check_ends(n, k, i, j, "edge")?;
        ensure!(
            i != j,
            Argument,
            "edge {} joins vertex {} to itself; put a loop on the diagonal",
            At(k),
            At(i)
        );
        ensure!(
            weight.is_finite(),
            Data,
            "edge {} has weight {weight:?}; it must be finite",
            At(k)
        );
        ensure!(
            weight > 0.0,
            Argument,
            "edge {} has weight {weight:?}; use a weight above 0",
            At(k)
        );
        sorted.push(Edge {
            i: i.min(j),
            j: i.max(j),
            weight,
        });
    }
    let ends = |edge: &Edge| (edge.i, edge.j);
    sorted.sort_unstable_by_key(ends);
    match sorted.windows(2).find(|two| ends(&two[0]) == ends(&two[1])) {
        Some(two) => Err(error!(
            Argument,
            "vertices {} and {} are joined twice; list each edge once",
            At(two[0].i),
            At(two[0].j)
        )),
        None => Ok(sorted),
    }
}
