//! A caller's signals on the vertices of a graph.

use crate::support::error::{At, Result, ensure};

/// No transform or filter bank takes values of this size to infinity.
const MAX_MAGNITUDE: f64 = 1e200;

/// Fails unless the values are whole signals of `n` finite values each. `name` is the word for one.
pub(crate) fn check_signals(values: &[f64], n: usize, name: &str) -> Result<()> {
    check(values, n, name, |value| value.abs() <= MAX_MAGNITUDE)
}

/// The same, where NaN is a missing value.
pub(crate) fn check_signals_with_gaps(values: &[f64], n: usize) -> Result<()> {
    check(values, n, "signal", |value| {
        value.abs() <= MAX_MAGNITUDE || value.is_nan()
    })
}

/// Fails unless so many values make up signals of `n` each.
pub(crate) fn check_whole_signals(value_count: usize, n: usize, name: &str) -> Result<()> {
    ensure!(
        value_count.is_multiple_of(n),
        Argument,
        "there are {value_count} values, but each {name} has {n}; pass a multiple of that"
    );
    Ok(())
}

fn check(values: &[f64], n: usize, name: &str, is_sound: impl Fn(f64) -> bool) -> Result<()> {
    check_whole_signals(values.len(), n, name)?;
    for (at, value) in values.iter().enumerate() {
        ensure!(
            is_sound(*value),
            Data,
            "value {} of {name} {} is {value:?}; every value must be finite, and at most {MAX_MAGNITUDE:e} in size",
            At(at % n),
            At(at / n)
        );
    }
    Ok(())
}
