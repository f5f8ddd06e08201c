//! A result as a matrix, and its eigenvectors.

use super::arguments::{fill, matrix, output, required};
use super::guard::{guard, lapfit_status};
use super::result::lapfit_result;
use crate::FourierBasis;
use crate::support::error::Result;

/// Writes L as an n x n matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_laplacian(
    result: Option<&lapfit_result>,
    capacity: usize,
    laplacian: *mut f64,
) -> lapfit_status {
    guard(|| {
        let graph = &required(result, "result")?.0;
        // SAFETY: the header asks for room for `capacity` elements.
        let laplacian = unsafe {
            output(
                laplacian,
                capacity,
                graph.vertex_count().saturating_pow(2),
                "the Laplacian",
            )
        }?;
        graph.laplacian().map(|values| fill(laplacian, values))
    })
}

/// Writes L in compressed sparse columns, with both triangles and ascending rows: n + 1 column starts,
/// and n + 2 * edges rows and values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_laplacian_csc(
    result: Option<&lapfit_result>,
    start_capacity: usize,
    starts: *mut usize,
    entry_capacity: usize,
    rows: *mut usize,
    values: *mut f64,
) -> lapfit_status {
    guard(|| {
        let graph = &required(result, "result")?.0;
        let n = graph.vertex_count();
        let len = n + 2 * graph.edges().len();
        // SAFETY: the header asks for three separate buffers with these capacities.
        let (starts, rows, values) = unsafe {
            (
                output(starts, start_capacity, n + 1, "starts")?,
                output(rows, entry_capacity, len, "rows")?,
                output(values, entry_capacity, len, "values")?,
            )
        };
        let columns = graph.sparse_laplacian()?;
        fill(starts, columns.starts);
        fill(rows, columns.rows);
        fill(values, columns.values);
        Ok(())
    })
}

/// Writes the graph Fourier transform: the n eigenvalues of L, ascending, and its n x n orthonormal basis.
/// Vector k is basis[k * n .. k * n + n - 1]; its first entry above 1e-6 of its largest is positive.
/// The vectors of a repeated frequency depend on their space alone, and not on rounding.
/// It takes about 6 n^2 doubles, and time in n^3. Vertices in very different units cost the low
/// frequencies no digits, but take a slower method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_result_fourier(
    result: Option<&lapfit_result>,
    frequency_capacity: usize,
    frequencies: *mut f64,
    basis_capacity: usize,
    basis: *mut f64,
) -> lapfit_status {
    guard(|| {
        let graph = &required(result, "result")?.0;
        // SAFETY: the header asks for two separate buffers with these capacities.
        unsafe {
            write_fourier(
                graph.vertex_count(),
                || graph.fourier_basis(),
                (frequencies, frequency_capacity),
                (basis, basis_capacity),
            )
        }
    })
}

/// The same for any symmetric matrix, whose entry (i, j) is laplacian[i * stride + j].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_fourier(
    n: usize,
    laplacian: *const f64,
    stride: usize,
    frequency_capacity: usize,
    frequencies: *mut f64,
    basis_capacity: usize,
    basis: *mut f64,
) -> lapfit_status {
    guard(|| {
        // SAFETY: the header asks for an array that spans n and the stride.
        let laplacian = unsafe { matrix(laplacian, n, stride, "laplacian") }?;
        let compute = || FourierBasis::from_laplacian(n, laplacian, stride);
        // SAFETY: the header asks for two separate buffers with these capacities.
        unsafe {
            write_fourier(
                n,
                compute,
                (frequencies, frequency_capacity),
                (basis, basis_capacity),
            )
        }
    })
}

/// Checks the buffers before the work.
///
/// # Safety
/// As for [`output`], for each pointer with its capacity.
unsafe fn write_fourier(
    n: usize,
    compute: impl FnOnce() -> Result<FourierBasis>,
    frequencies: (*mut f64, usize),
    basis: (*mut f64, usize),
) -> Result<()> {
    // SAFETY: the caller's promise is the same.
    let (frequencies, basis) = unsafe {
        (
            output(frequencies.0, frequencies.1, n, "the frequencies")?,
            output(basis.0, basis.1, n.saturating_pow(2), "the basis")?,
        )
    };
    let transform = compute()?;
    fill(frequencies, transform.frequencies);
    fill(basis, transform.vectors);
    Ok(())
}
