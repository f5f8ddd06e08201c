//! The symmetric eigenproblem, by faer on either back end.

use faer::diag::{DiagMut, DiagRef};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{
    ComputeEigenvectors, EvdError, self_adjoint_evd, self_adjoint_evd_scratch,
    tridiagonal_self_adjoint_evd,
};
use faer::{MatMut, Par};

use super::dense::{
    Update, mirror_lower, multiply_lower, on_live_thread, prepare_thread, view, view_mut,
};
use super::tridiagonal::{Tridiagonal, WHAT};
use crate::support::error::{Error, Result, error};
use crate::support::memory;
use crate::support::run::Run;

/// Up to this order the whole decomposition takes some tens of milliseconds.
const MAX_UNSTAGED_ORDER: usize = 512;

pub(super) fn not_converged() -> Error {
    error!(
        Data,
        "the eigenvalues did not converge; bring the vertices to similar units"
    )
}

/// The eigenvalues of a finite n x n matrix, ascending, and its eigenvectors, one after another. Each
/// eigenvalue errs by about eps times the largest.
pub(crate) fn decompose(a: &[f64], n: usize) -> Result<(Vec<f64>, Vec<f64>)> {
    let unit = largest_magnitude(a);
    let scaled = memory::collect(a.iter().map(|x| x / unit), WHAT)?;
    by_faer(n, unit, |values, vectors, stack| {
        let a = view(&scaled, n, n, n);
        self_adjoint_evd(
            a,
            values,
            Some(vectors),
            Par::Seq,
            stack,
            Default::default(),
        )
    })
}

/// The same, in stages between which the run can stop.
pub(super) fn decompose_in_stages(
    mut a: Vec<f64>,
    n: usize,
    run: Run<'_>,
) -> Result<(Vec<f64>, Vec<f64>)> {
    run.fail_if_stopped(WHAT)?;
    if n <= MAX_UNSTAGED_ORDER {
        return decompose(&a, n);
    }
    let unit = largest_magnitude(&a);
    for entry in &mut a {
        *entry /= unit;
    }
    let form = Tridiagonal::of(a, n, run)?;
    let (values, mut vectors) = by_faer(n, unit, |values, vectors, stack| {
        tridiagonal_self_adjoint_evd(
            DiagRef::from_slice(&form.diagonal),
            DiagRef::from_slice(&form.below),
            values,
            Some(vectors),
            Par::Seq,
            stack,
            Default::default(),
        )
    })?;
    form.turn_back(&mut vectors, run)?;
    Ok((values, vectors))
}

fn largest_magnitude(a: &[f64]) -> f64 {
    a.iter().map(|x| x.abs()).fold(f64::MIN_POSITIVE, f64::max)
}

/// Gives one of faer's solvers its buffers, checks its answer, and takes the eigenvalues times `unit`.
fn by_faer(
    n: usize,
    unit: f64,
    solve: impl FnOnce(
        DiagMut<'_, f64>,
        MatMut<'_, f64>,
        &mut MemStack,
    ) -> std::result::Result<(), EvdError>
    + Send,
) -> Result<(Vec<f64>, Vec<f64>)> {
    prepare_thread()?;
    let mut values = vec![0.0; n];
    let mut vectors = memory::filled(n * n, 0.0, WHAT)?;
    let need =
        self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default());
    let mut scratch =
        MemBuffer::try_new(need).map_err(|_| memory::exhausted(need.size_bytes(), WHAT))?;
    let outcome = on_live_thread(|| {
        solve(
            DiagMut::from_slice_mut(&mut values),
            view_mut(&mut vectors, n, n, n),
            MemStack::new(&mut scratch),
        )
    });
    if outcome.is_err() || !values.iter().chain(&vectors).all(|x| x.is_finite()) {
        return Err(not_converged());
    }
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
