//! The symmetric eigenproblem, by faer on either back end.

use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::dense::{
    Update, mirror_lower, multiply_lower, on_live_thread, prepare_thread, view, view_mut,
};
use crate::support::error::{Result, ensure};
use crate::support::memory;

const WHAT: &str = "the eigenvectors";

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
