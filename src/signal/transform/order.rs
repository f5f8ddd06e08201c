//! Scan orders.

use crate::support::error::{At, Result, ensure};

/// Keys that differ by less than this share of the largest differ by rounding alone.
const TIE: f64 = 1e-13;

/// Sorts the items by rising key. Tied items keep their order, on every processor.
pub(super) fn sorted_by(items: &[usize], key: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut keyed: Vec<(f64, usize)> = items.iter().map(|&item| key(item)).zip(0..).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let largest = keyed.iter().map(|(key, _)| key.abs()).fold(0.0, f64::max);
    for tied in keyed.chunk_by_mut(|a, b| b.0 - a.0 <= TIE * largest) {
        tied.sort_by_key(|&(_, place)| place);
    }
    keyed.iter().map(|&(_, place)| items[place]).collect()
}

/// Fails unless a caller's scan names each of `n` vectors once.
pub(super) fn check_permutation(scan: &[usize], n: usize) -> Result<()> {
    ensure!(
        scan.len() == n,
        Argument,
        "the scan has {} places for {n} vectors; give one for each",
        scan.len()
    );
    let mut is_named = vec![false; n];
    for (k, &vector) in scan.iter().enumerate() {
        ensure!(
            vector < n,
            Argument,
            "place {} of the scan names a vector that is not there; name each once",
            At(k)
        );
        ensure!(
            !is_named[vector],
            Argument,
            "place {} of the scan repeats an earlier vector; name each once",
            At(k)
        );
        is_named[vector] = true;
    }
    Ok(())
}
