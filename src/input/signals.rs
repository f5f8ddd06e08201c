//! A caller's signals on the vertices of a graph.

use crate::support::error::{At, Result, ensure};

/// No transform or filter bank takes values of this size to infinity.
const MAX_MAGNITUDE: f64 = 1e200;

/// Fails unless the values are whole signals of `n` finite values each. `name` is the word for one.
pub(crate) fn check_signals(values: &[f64], n: usize, name: &str) -> Result<()> {
    ensure!(
        values.len().is_multiple_of(n),
        Argument,
        "there are {} values, but each {name} has {n}; pass a multiple of that",
        values.len()
    );
    for (at, value) in values.iter().enumerate() {
        ensure!(
            value.abs() <= MAX_MAGNITUDE,
            Data,
            "value {} of {name} {} is {value:?}; every value must be finite, and at most {MAX_MAGNITUDE:e} in size",
            At(at % n),
            At(at / n)
        );
    }
    Ok(())
}
