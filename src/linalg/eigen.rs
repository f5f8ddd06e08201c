//! The symmetric eigenproblem, by faer on either back end.

use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::dense::{
    Update, mirror_lower, multiply_lower, on_live_thread, prepare_thread, view, view_mut,
};
use super::{eigenspace, jacobi};
use crate::support::error::{Result, ensure};
use crate::support::memory;

const WHAT: &str = "the eigenvectors";
/// An eigenvalue below this share of the largest has fewer than nine right digits.
const WELL_RESOLVED: f64 = 1e-7;
/// Jacobi's method gains about as many digits as the diagonal spans, and is worth it from two.
const GRADED_DIAGONAL: f64 = 100.0;
/// Eigenvalues are one if they differ by this share of what their error is relative to. The copies of
/// a repeated one come out some tens of eps apart.
const REPEATED: f64 = 1e-13;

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
/// its rows, and the vectors of a repeated eigenvalue depend on their space alone.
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
    let has_relative_accuracy = better.is_some();
    let (values, mut vectors) = better.unwrap_or((values, vectors));

    let norm = values[0].abs().max(values[n - 1].abs());
    let are_one =
        |a: &f64, b: &f64| b - a <= REPEATED * if has_relative_accuracy { *b } else { norm };
    let mut first = 0;
    for copies in values.chunk_by(are_one).map(<[f64]>::len) {
        if copies > 1 && norm.is_finite() {
            eigenspace::standardise(&mut vectors[first * n..][..copies * n], n);
        }
        first += copies;
    }
    Ok((values, vectors))
}

/// The matrix with these eigenvalues, none of them negative, and eigenvectors.
pub(crate) fn compose(
    values: impl ExactSizeIterator<Item = f64>,
    vectors: &[f64],
) -> Result<Vec<f64>> {
    prepare_thread()?;
    let n = values.len();
    let mut root = memory::with_capacity(n * n, WHAT)?;
    for (value, vector) in values.zip(vectors.chunks_exact(n)) {
        root.extend(vector.iter().map(|entry| value.sqrt() * entry));
    }
    let root = view(&root, n, n, n);
    let mut matrix = memory::filled(n * n, 0.0, WHAT)?;
    multiply_lower(
        view_mut(&mut matrix, n, n, n),
        Update::Replace,
        1.0,
        root,
        root.transpose(),
    );
    mirror_lower(&mut matrix, n, n);
    Ok(matrix)
}
