//! The factor of a positive definite Laplacian, by the faster method that keeps its digits.

use super::by_stars::StarFactor;
use super::matrix::{MMatrix, SelectedInverse, WHAT};
use crate::linalg::sparse::{BLOCK, Cholesky, Columns, Solve};
use crate::support::error::{At, Result, error};
use crate::support::memory;
use crate::support::run::Run;

/// Up to this condition a Cholesky factor keeps nine digits at the very least, and mostly twelve. A mesh of a
/// million vertices with one of them held fixed comes near it.
const WELL_CONDITIONED: f64 = 1e7;
/// Above this one it keeps under two, so the matrix is singular for all that its entries say.
const SINGULAR: f64 = 1e14;
/// Fewer vectors than this go one at a time, as a block costs about as much as so many.
const LEAST_FOR_BLOCK: usize = 6;
/// Solves on this many values take a millisecond or more, which repays starting a thread.
const PARALLEL_VALUES: usize = 1 << 16;

enum Method {
    Cholesky(Box<Cholesky<'static>>),
    StarMesh(Box<StarFactor>),
}

pub(crate) struct Factor {
    method: Method,
    n: usize,
    pub log_det: f64,
}

impl Factor {
    /// `None` unless the matrix is positive definite by more than rounding. It must have a vertex.
    pub fn new(matrix: &MMatrix, run: Run<'_>) -> Result<Option<Self>> {
        run.fail_if_stopped(WHAT)?;
        let most_condition = if matrix.loops.is_some() {
            WELL_CONDITIONED
        } else {
            SINGULAR
        };
        let mut cholesky = Cholesky::new(matrix.n(), &matrix.links, run)?;
        run.fail_if_stopped(WHAT)?;
        if let Some(log_det) = cholesky.factor(&matrix.values()?, run)?
            && is_conditioned_within(most_condition, matrix, &cholesky)?
        {
            return Ok(Some(Self {
                method: Method::Cholesky(Box::new(cholesky.into_result())),
                n: matrix.n(),
                log_det,
            }));
        }
        drop(cholesky);
        let Some(loops) = &matrix.loops else {
            return Ok(None);
        };
        Ok(StarFactor::new(matrix, loops, run)?.map(|factor| Self {
            n: matrix.n(),
            log_det: factor.log_det(),
            method: Method::StarMesh(Box::new(factor)),
        }))
    }

    /// The same, for a caller that needs the variances. `vertex_at` gives the graph's own number for a row.
    pub fn of_model(
        matrix: &MMatrix,
        vertex_at: impl Fn(usize) -> usize,
        run: Run<'_>,
    ) -> Result<Self> {
        match Self::new(matrix, run)? {
            Some(factor) => Ok(factor),
            None => Err(error!(
                Data,
                "the Laplacian is singular in the component of vertex {}, so the variances there are infinite; add a \
                 small multiple of the identity, or pass a Laplacian whose rows sum to 0",
                At(vertex_at(first_singular_vertex(matrix, run)?))
            )),
        }
    }

    /// Multiplies vectors, which lie one after another, by the inverse.
    pub fn solve(&self, vectors: &mut [f64], run: Run<'_>) -> Result<()> {
        let is_large = vectors.len() >= PARALLEL_VALUES;
        let outcomes = run.map(
            vectors.chunks_mut(BLOCK * self.n),
            is_large,
            |run, block| {
                run.fail_if_stopped("the signals")?;
                self.solve_block(block)
            },
        )?;
        outcomes.into_iter().collect()
    }

    fn solve_block(&self, vectors: &mut [f64]) -> Result<()> {
        match &self.method {
            Method::StarMesh(factor) => factor.solve_in_place(vectors)?,
            Method::Cholesky(cholesky) if vectors.len() >= LEAST_FOR_BLOCK * self.n => {
                Columns::new(cholesky)?.solve_in_place(vectors);
            }
            Method::Cholesky(cholesky) => {
                memory::probe(size_of::<f64>() * self.n, WHAT)?;
                let mut solve = Solve::default();
                for vector in vectors.chunks_exact_mut(self.n) {
                    solve.apply(cholesky, vector);
                }
            }
        }
        Ok(())
    }

    /// The inverse on the pattern of `matrix`, which must be the one that was factored.
    pub fn selected_inverse(&mut self, matrix: &MMatrix, run: Run<'_>) -> Result<SelectedInverse> {
        let cholesky = match &mut self.method {
            Method::Cholesky(cholesky) => cholesky,
            Method::StarMesh(factor) => {
                let loops = matrix
                    .loops
                    .as_ref()
                    .expect("only a network has this factor");
                return factor.selected_inverse(matrix, loops, run);
            }
        };
        let mut values = memory::filled(self.n + matrix.links.len(), 0.0, WHAT)?;
        cholesky.selected_inverse(&mut values, run)?;
        let (variances, covariances) = values.split_at(self.n);
        let resistances = matrix.links.iter().zip(covariances).map(|(link, c_ij)| {
            (variances[link.i as usize] - c_ij) + (variances[link.j as usize] - c_ij)
        });
        Ok(SelectedInverse {
            resistances: memory::collect(resistances, WHAT)?,
            variances: memory::collect(variances.iter().copied(), WHAT)?,
            covariances: memory::collect(covariances.iter().copied(), WHAT)?,
        })
    }
}

/// Whether the rounding of the diagonal moves the inverse by no more than `limit` times as much.
///
/// That factor is at most the largest of (C D u)_i / u_i, for any positive u, as the inverse C has no negative entry.
/// The vertices of a network share a unit, and any other matrix implies theirs by its diagonal D.
fn is_conditioned_within(limit: f64, matrix: &MMatrix, cholesky: &Cholesky<'_>) -> Result<bool> {
    let unit = |d: f64| {
        if matrix.loops.is_some() {
            1.0
        } else {
            d.sqrt().recip()
        }
    };
    let mut vector = memory::collect(matrix.diagonal.iter().map(|&d| d * unit(d)), WHAT)?;
    memory::probe(size_of_val(&vector[..]), WHAT)?;
    Solve::default().apply(cholesky, &mut vector);
    let is_within = |(entry, &d): (&f64, &f64)| entry.abs() <= limit * unit(d);
    Ok(vector.iter().zip(&matrix.diagonal).all(is_within))
}

/// For a matrix that has no factor, the first vertex that leaves none together with those before it.
pub(crate) fn first_singular_vertex(matrix: &MMatrix, run: Run<'_>) -> Result<usize> {
    let vertices = memory::collect(0..matrix.n() as u32, WHAT)?;
    let mut most_with_factor = 0;
    let mut fewest_without = matrix.n();
    while fewest_without > most_with_factor + 1 {
        let count = most_with_factor.midpoint(fewest_without);
        match Factor::new(&matrix.restricted_to(&vertices[..count])?, run)? {
            Some(_) => most_with_factor = count,
            None => fewest_without = count,
        }
    }
    Ok(most_with_factor)
}
