//! The cost model's dense algebra, in nanoseconds.
//!
//! Searches ration their effort by the model and not by the clock, so that their results do not depend on
//! the machine. It is right to about a factor of two on a core with AVX2.

/// Of large products.
const MULTIPLICATIONS_PER_NANOSECOND: f64 = 40.0;
/// The passes over a matrix that is inverted: writing it, mirroring the result, and reading that.
const NANOSECONDS_PER_ENTRY: f64 = 4.0;
/// A front of a sparse factor pays for its calls, passes over its entries less often, and its small products reach
/// only this share of the full speed.
const NANOSECONDS_PER_FRONT: f64 = 600.0;
const NANOSECONDS_PER_FRONT_ENTRY: f64 = 1.5;
const FRONT_SPEED: f64 = 0.75;

/// Of so many multiplications within matrix products.
pub(crate) fn products(multiplications: f64) -> f64 {
    multiplications / MULTIPLICATIONS_PER_NANOSECOND
}

pub(crate) fn dense_inverse(n: usize) -> f64 {
    let n = n as f64;
    NANOSECONDS_PER_ENTRY * n * n + products(n * n * n)
}

pub(crate) fn front(entries: f64, multiplications: f64) -> f64 {
    NANOSECONDS_PER_FRONT
        + NANOSECONDS_PER_FRONT_ENTRY * entries
        + products(multiplications) / FRONT_SPEED
}
