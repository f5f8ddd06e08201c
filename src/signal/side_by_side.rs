//! Several signals with their values at each vertex side by side, so that an edge is a few vector instructions.

/// Enough signals to fill a cache line at each vertex.
pub(super) const WIDE: usize = 8;
/// Fewer signals than this go one at a time, as a wide pass costs about as much as so many.
pub(super) const LEAST_FOR_WIDE: usize = 3;

#[inline(always)]
pub(super) fn add_multiple<const W: usize>(sums: &mut [f64; W], factor: f64, values: [f64; W]) {
    for k in 0..W {
        sums[k] += factor * values[k];
    }
}

/// Sets up to `WIDE` signals, which lie one after another, side by side. The other lanes get zeros.
pub(super) fn interleave<T: Copy + Default>(signals: &[T], x: &mut [[T; WIDE]]) {
    let n = x.len();
    for (v, values) in x.iter_mut().enumerate() {
        *values = std::array::from_fn(|k| signals.get(k * n + v).copied().unwrap_or_default());
    }
}

/// The reverse.
pub(super) fn separate<T: Copy>(x: &[[T; WIDE]], signals: &mut [T]) {
    let n = x.len();
    let count = signals.len() / n;
    for (v, values) in x.iter().enumerate() {
        for (k, &value) in values[..count].iter().enumerate() {
            signals[k * n + v] = value;
        }
    }
}
