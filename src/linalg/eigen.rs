//! The symmetric eigenproblem, by faer on either back end.

use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::dense::{on_live_thread, prepare_thread, view, view_mut};
use super::jacobi;
use crate::support::error::{Result, ensure};
use crate::support::memory;

const WHAT: &str = "the eigenvectors";
/// An eigenvalue below this share of the largest has fewer than nine right digits.
const WELL_RESOLVED: f64 = 1e-7;
/// Jacobi's method gains about as many digits as the diagonal spans, and is worth it from two.
const GRADED_DIAGONAL: f64 = 100.0;

/// The eigenvalues of a finite n x n matrix, ascending, and its eigenvectors, one after another. Each
/// eigenvalue errs by about eps times the largest.
pub(crate) fn decompose(a: &[f64], n: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    prepare_thread()?;
    let unit = a.iter().map(|x| x.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let scaled = memory::collect(a.iter().map(|x| x / unit), WHAT)?;
    let mut values = vec![0.0; n];
    let mut vectors = memory::filled(n * n, 0.0, WHAT)?;
    let need =
        self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    let mut scratch =
        MemBuffer::try_new(need).map_err(|_| memory::exhausted(need.size_bytes(), WHAT))?;
    let outcome = on_live_thread(|| {
        self_adjoint_evd(
            view(&scaled, n, n, n),
            DiagMut::from_slice_mut(&mut values),
            Some(view_mut(&mut vectors, n, n, n)),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
    });
    let is_finite = values.iter().chain(&vectors).all(|x| x.is_finite());
    ensure!(
        outcome.is_ok() && is_finite,
        Data,
        "the eigenvalues did not converge; bring the vertices to similar units"
    );
    for value in &mut values {
        *value *= unit;
    }
    Ok((values, vectors))
}

/// The same, but the small eigenvalues of a positive definite matrix lose no digits to the scales of
/// its rows.
pub(crate) fn decompose_accurately(a: &[f64], n: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    let (values, vectors) = decompose(a, n)?;
    let diagonal = || (0..n).map(|v| a[v * n + v]);
    let is_graded =
        diagonal().fold(0.0, f64::max) > GRADED_DIAGONAL * diagonal().fold(f64::INFINITY, f64::min);
    let is_in_doubt = values[0] <= 0.0 || (is_graded && values[0] < WELL_RESOLVED * values[n - 1]);
    let better = if is_in_doubt && values[n - 1].is_finite() {
        jacobi::decompose(a, n)?
    } else {
        None
    };
    Ok(better.unwrap_or((values, vectors)))
}
