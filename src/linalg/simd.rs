//! Vector instructions, chosen at run time.
//!
//! The loops are plain Rust with a fixed order of summation, so every instruction set gives the same bits.

/// Independent partial sums in a reduction: four AVX2 registers, which hides the latency of adding.
pub(crate) const LANES: usize = 16;

/// Compiles its body once for each instruction set and runs the best that the processor has. Only code
/// that is inlined into the body gains.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::linalg::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

#[inline(always)]
pub(crate) fn dispatch<T>(body: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(body)
}

/// The sum of `term(a[k], b[k])`.
#[inline(always)]
pub(crate) fn sum_by<A: Copy, B: Copy>(a: &[A], b: &[B], term: impl Fn(A, B) -> f64) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for k in 0..LANES {
            sums[k] += term(a[k], b[k]);
        }
    }
    let mut rest = 0.0;
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        rest += term(a, b);
    }
    // Without the barrier the compiler narrows the loop above to match this reduction.
    let sums = std::hint::black_box(sums);
    let quarter: [f64; 4] =
        std::array::from_fn(|k| (sums[k] + sums[k + 4]) + (sums[k + 8] + sums[k + 12]));
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]) + rest
}

/// The sum of the values.
#[inline(always)]
pub(crate) fn sum(values: &[f64]) -> f64 {
    sum_by(values, values, |x, _| x)
}

/// The larger of two numbers, in one instruction; `a` if either is NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The largest of 0 and `term(a[k], b[k])`.
#[inline(always)]
pub(crate) fn max_by<A: Copy, B: Copy>(a: &[A], b: &[B], term: impl Fn(A, B) -> f64) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut best = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for k in 0..LANES {
            best[k] = larger(best[k], term(a[k], b[k]));
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b));
    rest.chain(std::hint::black_box(best)).fold(0.0, larger)
}

#[inline(always)]
pub(crate) fn dot<T: Copy + Into<f64>>(a: &[T], b: &[f64]) -> f64 {
    sum_by(a, b, |a, b| a.into() * b)
}

/// The largest of 0 and the values.
#[inline(always)]
pub(crate) fn largest(values: &[f64]) -> f64 {
    max_by(values, values, |x, _| x)
}

/// y += alpha x.
#[inline(always)]
pub(crate) fn axpy<T: Copy + Into<f64>>(y: &mut [f64], alpha: f64, x: &[T]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y += alpha * x.into();
    }
}

#[inline(always)]
pub(crate) fn dot_singles(a: &[f32; 32], b: &[f32; 32]) -> f32 {
    let eighths: [f32; 8] = std::array::from_fn(|k| {
        (a[k] * b[k] + a[k + 8] * b[k + 8]) + (a[k + 16] * b[k + 16] + a[k + 24] * b[k + 24])
    });
    // Without the barrier the compiler narrows the callers' loops to match this reduction.
    let e = std::hint::black_box(eighths);
    ((e[0] + e[4]) + (e[1] + e[5])) + ((e[2] + e[6]) + (e[3] + e[7]))
}
