//! The choice between a factor and none, and the last check.

use super::allowance::Allowance;
use super::search::Search;
use super::shifted_inverse::Analysis;
use super::{by_factor, by_filter, by_gradients};
use crate::linalg::spectrum::matrix::{Eigenpairs, SparseMatrix, WHAT};
use crate::linalg::spectrum::whole::WELL_RESOLVED;
use crate::support::error::{Error, ErrorKind, Result, error};
use crate::support::memory;
use crate::support::run::Run;

/// Of a vector's residual, beside its eigenvalue. It leaves close eigenvalues' vectors about as well
/// separated as the dense method does.
const FULL_PRECISION: f64 = 1e-13;
/// Where the norm is this many times the diagonal of the lightest vertices, a polynomial takes more products than a
/// solve by conjugate gradients.
const MIXED_UNITS: f64 = 1e4;
/// An estimate that may be left out is worth this many searches of the quickest kind.
const QUICK_SEARCHES_PER_ESTIMATE: f64 = 10.0;

/// The lowest `count` eigenpairs, from 1 to n, or `None` unless the matrix itself confirms them.
///
/// The first eigenvectors are the constants of a network's floating components.
pub(crate) fn lowest(
    matrix: &SparseMatrix,
    count: usize,
    run: Run<'_>,
) -> Result<Option<Eigenpairs>> {
    let request = Request {
        matrix,
        count,
        tolerance: FULL_PRECISION,
        needs_digits: true,
        run,
    };
    Ok(request
        .by_any_method()?
        .map(|pairs| in_caller_units(pairs, matrix)))
}

/// The same with residuals within `tolerance` of their size, and no check. `None` if rounding keeps them from
/// converging, or if they take both long with no factor and a factor of over `max_factor_entries`.
pub(crate) fn estimate_lowest(
    matrix: &SparseMatrix,
    count: usize,
    tolerance: f64,
    max_factor_entries: usize,
    run: Run<'_>,
) -> Result<Option<Eigenpairs>> {
    let request = Request {
        matrix,
        count,
        tolerance,
        needs_digits: false,
        run,
    };
    let mut allowance = Allowance::before_factor(matrix, count, run)?;
    allowance.cap(QUICK_SEARCHES_PER_ESTIMATE);
    let mut found = request.before_factor(&mut allowance)?;
    if found.is_none() {
        let analysis = request.ordering(allowance.analysis)?;
        if analysis.factor_entries() <= max_factor_entries {
            found = request.search(|search| by_factor::lock_the_rest(search, &analysis))?;
        }
    }
    Ok(found.map(|pairs| in_caller_units(pairs, matrix)))
}

fn in_caller_units(mut pairs: Eigenpairs, matrix: &SparseMatrix) -> Eigenpairs {
    for value in &mut pairs.values {
        *value *= matrix.unit;
    }
    pairs
}

struct Request<'a> {
    matrix: &'a SparseMatrix,
    count: usize,
    tolerance: f64,
    /// Whether each eigenvalue must be right to 1e-7 of its size, and each pair be confirmed.
    needs_digits: bool,
    run: Run<'a>,
}

impl<'a> Request<'a> {
    fn by_any_method(&self) -> Result<Option<Eigenpairs>> {
        let mut allowance = Allowance::before_factor(self.matrix, self.count, self.run)?;
        if let Some(pairs) = self.before_factor(&mut allowance)? {
            return Ok(Some(pairs));
        }
        let obstacle = match self.with_factor(allowance.analysis) {
            Err(error) if self.is_too_large(&error) => error,
            outcome => return outcome,
        };
        if allowance.has_run_out {
            let mut allowance = Allowance::with_no_factor(self.matrix, self.count, self.run);
            if let Some(pairs) = self.with_no_factor(&mut allowance)? {
                return Ok(Some(pairs));
            }
        }
        Err(error!(
            Limit,
            "the lowest frequencies are too small or too close together to find with no factor, and a factor \
             does not fit: {obstacle}"
        ))
    }

    fn is_too_large(&self, error: &Error) -> bool {
        error.kind() == ErrorKind::Limit && !self.run.is_interrupted()
    }

    /// With no factor, if that promises to be quicker.
    fn before_factor(&self, allowance: &mut Allowance<'a>) -> Result<Option<Eigenpairs>> {
        // The constants take no operator at all.
        if self.count <= self.matrix.known_zeros() {
            return self.search(|_| Ok(true));
        }
        if !allowance.covers_quick_search()? {
            return Ok(None);
        }
        match self.with_no_factor(allowance) {
            // The passes on a factor hold fewer vectors.
            Err(error) if self.is_too_large(&error) => {
                allowance.has_run_out = true;
                Ok(None)
            }
            outcome => outcome,
        }
    }

    fn with_no_factor(&self, allowance: &mut Allowance<'a>) -> Result<Option<Eigenpairs>> {
        let mut methods = [by_filter::lock_the_rest, by_gradients::lock_the_rest];
        if self.has_mixed_units()? {
            methods.reverse();
        }
        for lock_the_rest in methods {
            let found =
                self.search(|search| lock_the_rest(search, allowance, self.needs_digits))?;
            let found = self.if_confirmed(found)?;
            if found.is_some() || allowance.has_run_out {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The wanted eigenvalues are about as large as the least entries of the diagonal, or smaller.
    fn has_mixed_units(&self) -> Result<bool> {
        let matrix = self.matrix;
        let mut diagonal = memory::collect((0..matrix.n()).map(|v| matrix.diagonal(v)), WHAT)?;
        let (_, light, _) = diagonal.select_nth_unstable_by(self.count - 1, f64::total_cmp);
        Ok(matrix.norm > MIXED_UNITS * *light)
    }

    fn ordering(&self, made_earlier: Option<Analysis>) -> Result<Analysis> {
        made_earlier.map_or_else(|| Analysis::of(self.matrix, self.run), Ok)
    }

    fn with_factor(&self, made_earlier: Option<Analysis>) -> Result<Option<Eigenpairs>> {
        let matrix = self.matrix;
        let mut analysis = self.ordering(made_earlier)?;
        let mut found = self.search(|search| by_factor::lock_the_rest(search, &analysis))?;

        // A factor by blocks is made from the diagonal, and so errs by eps times the norm.
        let is_resolved = |pairs: &Eigenpairs| {
            let lowest = pairs.values.get(matrix.known_zeros());
            lowest.is_none_or(|&value| value >= WELL_RESOLVED * matrix.norm)
        };
        if matrix.network.is_some()
            && !analysis.is_by_columns()
            && !found.as_ref().is_some_and(is_resolved)
        {
            drop(found);
            analysis = Analysis::by_columns(matrix, self.run)?;
            found = self.search(|search| by_factor::lock_the_rest(search, &analysis))?;
        }
        self.if_confirmed(found)
    }

    /// Locks the constants, and leaves the rest to a method.
    fn search(
        &self,
        lock_the_rest: impl FnOnce(&mut Search<'a>) -> Result<bool>,
    ) -> Result<Option<Eigenpairs>> {
        let mut search = Search::new(self.matrix, self.count, self.tolerance, self.run)?;
        if !lock_the_rest(&mut search)? {
            return Ok(None);
        }
        search.into_pairs().map(Some)
    }

    fn if_confirmed(&self, found: Option<Eigenpairs>) -> Result<Option<Eigenpairs>> {
        match found {
            Some(pairs) if self.needs_digits => {
                let vectors = pairs.vectors.chunks_exact(self.matrix.n());
                let is_confirmed = self
                    .matrix
                    .confirms(pairs.values.iter().copied().zip(vectors))?;
                Ok(is_confirmed.then_some(pairs))
            }
            found => Ok(found),
        }
    }
}
