//! The symmetric eigenproblem, by faer on either back end.

use faer::Par;
use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::dense::{prepare_thread, view, view_mut};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The eigenvalues of an n x n matrix, ascending, and its eigenvectors, one after another.
pub(crate) fn decompose(a: &[f64], n: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    const WHAT: &str = "the eigenvectors";
    prepare_thread()?;
    let mut values = vec![0.0; n];
    let mut vectors = memory::filled(n * n, 0.0, WHAT)?;
    let need =
        self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    let mut scratch =
        MemBuffer::try_new(need).map_err(|_| memory::exhausted(need.size_bytes(), WHAT))?;
    let outcome = self_adjoint_evd(
        view(a, n, n, n),
        DiagMut::from_slice_mut(&mut values),
        Some(view_mut(&mut vectors, n, n, n)),
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    );
    let is_finite = values.iter().chain(&vectors).all(|x| x.is_finite());
    ensure!(
        outcome.is_ok() && is_finite,
        Data,
        "the eigenvalues did not converge; bring the vertices to similar units"
    );
    Ok((values, vectors))
}
