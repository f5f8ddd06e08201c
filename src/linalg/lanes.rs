//! Many small problems at once, in single precision: each has a lane of the same vectors.
//!
//! No sum crosses the lanes until [`total`], so every instruction set gives the same bits. Call these
//! inside [`vectorized`](super::simd::vectorized).

use super::simd::LANES;

/// One number of each problem.
pub(crate) type Lanes = [f32; LANES];

pub(crate) const ZEROS: Lanes = [0.0; LANES];

/// Rows of a product that are summed together: with AVX2, their sums fill half of the registers.
const ROWS_AT_ONCE: usize = 4;

/// The sum over the lanes.
pub(crate) fn total(lanes: &Lanes) -> f64 {
    lanes.iter().copied().map(f64::from).sum()
}

/// Multiplies each line of `input`, of `n` entries, by a matrix with rows of `n` entries. The output
/// is transposed: it has a line for each row of the matrix. So two calls transform both axes of a block.
#[inline(always)]
pub(crate) fn multiply_lines(matrix: &[f32], n: usize, input: &[Lanes], output: &mut [Lanes]) {
    let lines = input.len() / n;
    let rows = matrix.len() / n;
    let grouped = rows - rows % ROWS_AT_ONCE;
    for row in (0..grouped).step_by(ROWS_AT_ONCE) {
        multiply_by_rows::<ROWS_AT_ONCE>(&matrix[row * n..], n, input, &mut output[row * lines..]);
    }
    for row in grouped..rows {
        multiply_by_rows::<1>(&matrix[row * n..], n, input, &mut output[row * lines..]);
    }
}

#[inline(always)]
fn multiply_by_rows<const ROWS: usize>(
    matrix: &[f32],
    n: usize,
    input: &[Lanes],
    output: &mut [Lanes],
) {
    let lines = input.len() / n;
    let mut rows = [&matrix[..n]; ROWS];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &matrix[r * n..][..n];
    }
    for (line, entries) in input.chunks_exact(n).enumerate() {
        let mut sums = [ZEROS; ROWS];
        for (i, entry) in entries.iter().enumerate() {
            for r in 0..ROWS {
                let factor = rows[r][i];
                for lane in 0..LANES {
                    sums[r][lane] += factor * entry[lane];
                }
            }
        }
        for r in 0..ROWS {
            output[r * lines + line] = sums[r];
        }
    }
}

/// The same entries with lines and places swapped. A line of `input` has `n` entries.
#[inline(always)]
pub(crate) fn transpose(input: &[Lanes], n: usize, output: &mut [Lanes]) {
    let lines = input.len() / n;
    for (line, entries) in input.chunks_exact(n).enumerate() {
        for (i, entry) in entries.iter().enumerate() {
            output[i * lines + line] = *entry;
        }
    }
}

/// The sum of log2(1 + factor x) over values x of 0 or more, in each lane. It multiplies the terms
/// and counts the product's exponent apart, so that it takes just one logarithm.
#[inline(always)]
pub(crate) fn sum_log2_1p(values: &[Lanes], factor: f32) -> Lanes {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    const FRACTION: u32 = (1 << FRACTION_BITS) - 1;
    const ONE: u32 = 1.0f32.to_bits();
    let mut mantissas = [1.0f32; LANES];
    let mut exponents = [0u32; LANES];
    for value in values {
        for lane in 0..LANES {
            let product = (mantissas[lane] * (1.0 + factor * value[lane])).to_bits();
            exponents[lane] += (product - ONE) >> FRACTION_BITS;
            mantissas[lane] = f32::from_bits(product & FRACTION | ONE);
        }
    }
    let (mantissas, exponents) = std::hint::black_box((mantissas, exponents));
    let mut sums = ZEROS;
    for lane in 0..LANES {
        sums[lane] = exponents[lane] as i32 as f32 + log2_of_mantissa(mantissas[lane]);
    }
    sums
}

/// For 1 <= x < 2, to about 1e-5, by the series of the inverse hyperbolic tangent.
#[inline(always)]
fn log2_of_mantissa(x: f32) -> f32 {
    let z = (x - 1.0) / (x + 1.0);
    let square = z * z;
    let series = 1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * (1.0 / 7.0)));
    2.0 * std::f32::consts::LOG2_E * z * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_logarithms_match_the_plain_ones() {
        let value = |k: usize, lane: usize| (1.7f32).powi(((k * 7 + lane * 3) % 70) as i32 - 10);
        let values: Vec<Lanes> = (0..300)
            .map(|k| std::array::from_fn(|lane| value(k, lane)))
            .collect();
        for (lane, sum) in sum_log2_1p(&values, 3.0).into_iter().enumerate() {
            let plain: f64 = (0..300)
                .map(|k| (1.0 + 3.0 * f64::from(value(k, lane))).log2())
                .sum();
            assert!((f64::from(sum) - plain).abs() < 1e-3);
        }
    }
}
