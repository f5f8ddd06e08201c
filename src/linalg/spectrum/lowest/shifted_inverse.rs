//! The inverse of A - shift I, by faer's L D L'. Unlike a Cholesky factor, that serves for a shift
//! inside the spectrum, and counts the eigenvalues below it.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, Par, Side};

use super::locked::Locked;
use super::operator::{Function, Operator};
use crate::linalg::dense::{on_live_thread, prepare_thread, view_mut};
use crate::linalg::simd::axpy;
use crate::linalg::sparse::star_mesh;
use crate::linalg::spectrum::matrix::{SparseMatrix, WHAT};
use crate::support::error::{Result, ensure};
use crate::support::memory::{self, Reservation};
use crate::support::{limits, run::Run};

/// What the ordering holds for each entry of the matrix, rounded up.
const ANALYSIS_BYTES_PER_ENTRY: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct FactorSize {
    pub entries: f64,
    pub multiplications: f64,
}

/// The order of elimination and the pattern of the factor.
pub(super) struct Analysis(SymbolicCholesky<usize>);

fn pattern_of(matrix: &SparseMatrix) -> SymbolicSparseColMatRef<'_, usize> {
    SymbolicSparseColMatRef::new_checked(matrix.n(), matrix.n(), &matrix.starts, None, &matrix.rows)
}

impl Analysis {
    /// For the faster kind of factor: by dense blocks where it fills in, and else by columns.
    pub fn of(matrix: &SparseMatrix, run: Run<'_>) -> Result<Self> {
        Self::with_threshold(matrix, SupernodalThreshold::AUTO, run)
    }

    /// For a factor by columns, the kind that the star-mesh transform makes.
    pub fn by_columns(matrix: &SparseMatrix, run: Run<'_>) -> Result<Self> {
        Self::with_threshold(matrix, SupernodalThreshold::FORCE_SIMPLICIAL, run)
    }

    pub fn is_by_columns(&self) -> bool {
        matches!(self.0.raw(), SymbolicCholeskyRaw::Simplicial(_))
    }

    fn with_threshold(
        matrix: &SparseMatrix,
        threshold: SupernodalThreshold,
        run: Run<'_>,
    ) -> Result<Self> {
        let bytes = ANALYSIS_BYTES_PER_ENTRY * matrix.values.len();
        let _memory = run.reserve(bytes, WHAT)?;
        let ordering = SymmetricOrdering::Amd;
        factorize_symbolic_cholesky(
            pattern_of(matrix),
            Side::Lower,
            ordering,
            CholeskySymbolicParams {
                supernodal_flop_ratio_threshold: threshold,
                ..Default::default()
            },
        )
        .map(Self)
        .map_err(|_| memory::exhausted(bytes, WHAT))
    }

    pub fn factor_entries(&self) -> usize {
        self.0.len_val()
    }

    pub fn factor_size(&self) -> FactorSize {
        let of_column = |height: usize| (height as f64).powi(2) / 2.0;
        let multiplications = match self.0.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => {
                let ends = columns.col_ptr().windows(2);
                ends.map(|ends| of_column(ends[1] - ends[0])).sum()
            }
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                let heights = |s: usize| {
                    let width = nodes.supernode_end()[s] - nodes.supernode_begin()[s];
                    let below = nodes.supernode(s).pattern().len();
                    below + 1..=below + width
                };
                (0..nodes.n_supernodes())
                    .flat_map(heights)
                    .map(of_column)
                    .sum()
            }
        };
        FactorSize {
            entries: self.factor_entries() as f64,
            multiplications,
        }
    }
}

pub(super) struct ShiftedInverse<'a> {
    matrix: &'a SparseMatrix,
    symbolic: &'a SymbolicCholesky<usize>,
    /// The matrix's values, as last shifted.
    shifted: Vec<f64>,
    factor: Vec<f64>,
    scratch: MemBuffer,
    /// What a factorisation adds to the diagonal, or the residual of a solve.
    work: Vec<f64>,
    pub shift: f64,
    is_definite: bool,
    _memory: Reservation<'a>,
}

impl<'a> ShiftedInverse<'a> {
    /// It has no factor yet.
    pub fn new(matrix: &'a SparseMatrix, analysis: &'a Analysis, run: Run<'a>) -> Result<Self> {
        let symbolic = &analysis.0;
        let entries = analysis.factor_entries();
        ensure!(
            entries <= limits::MAX_FACTOR_ENTRIES,
            Limit,
            "the factor would have {entries} entries, past the limit of {}; use a sparser graph",
            limits::MAX_FACTOR_ENTRIES
        );
        prepare_thread()?;
        let need = symbolic
            .factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let doubles = entries + matrix.values.len() + matrix.n();
        let _memory = run.reserve(size_of::<f64>() * doubles + need.size_bytes(), WHAT)?;
        Ok(Self {
            matrix,
            symbolic,
            shifted: memory::filled(matrix.values.len(), 0.0, WHAT)?,
            factor: memory::filled(entries, 0.0, WHAT)?,
            scratch: MemBuffer::try_new(need)
                .map_err(|_| memory::exhausted(need.size_bytes(), WHAT))?,
            work: memory::filled(matrix.n(), 0.0, WHAT)?,
            shift: 0.0,
            is_definite: true,
            _memory,
        })
    }

    /// Factors at a shift, and gives the number of eigenvalues below it, unless a pivot vanishes.
    ///
    /// Each of the `grounds` gets a loop. With one in every floating component of a network
    /// and no shift, the inverse is the pseudo-inverse but for constants.
    pub fn factor_at(
        &mut self,
        shift: f64,
        grounds: &[usize],
        run: Run<'_>,
    ) -> Result<Option<usize>> {
        let matrix = self.matrix;
        self.shift = shift;
        let additions = &mut self.work;
        additions.fill(-shift);
        for &v in grounds {
            additions[v] += matrix.grounding_loop(v);
        }
        if let Some(network) = &matrix.network
            && let SymbolicCholeskyRaw::Simplicial(pattern) = self.symbolic.raw()
            && let Some(order) = self.symbolic.perm()
        {
            let loops = network
                .loops
                .iter()
                .zip(&*additions)
                .map(|(own, added)| own + added);
            let (_, column_of) = order.arrays();
            let edges = matrix.below_diagonal().map(|(i, j, entry)| (i, j, -entry));
            star_mesh::factor(edges, loops, pattern, column_of, &mut self.factor, run)?;
        } else {
            self.shifted.copy_from_slice(&matrix.values);
            for (&start, added) in matrix.starts.iter().zip(&*additions) {
                self.shifted[start] += added;
            }
            if !self.factor_shifted() {
                return Ok(None);
            }
        }
        let below = self.negative_pivots();
        self.is_definite = below == Some(0);
        Ok(below)
    }

    /// Says whether faer has found a factor.
    fn factor_shifted(&mut self) -> bool {
        let (symbolic, factor, scratch) = (self.symbolic, &mut self.factor, &mut self.scratch);
        let shifted = SparseColMatRef::new(pattern_of(self.matrix), &self.shifted);
        on_live_thread(|| {
            let outcome = symbolic.factorize_numeric_ldlt(
                factor,
                shifted,
                Side::Lower,
                Default::default(),
                Par::Seq,
                MemStack::new(scratch),
                Default::default(),
            );
            outcome.is_ok()
        })
    }

    /// `None` if a pivot is 0 or not finite.
    fn negative_pivots(&self) -> Option<usize> {
        let count = |negatives: usize, pivot: f64| {
            pivot
                .is_normal()
                .then_some(negatives + usize::from(pivot < 0.0))
        };
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(columns) => columns.col_ptr()[..columns.ncols()]
                .iter()
                .map(|&start| self.factor[start])
                .try_fold(0, count),
            SymbolicCholeskyRaw::Supernodal(nodes) => {
                let factor = SupernodalLdltRef::new(nodes, &self.factor);
                (0..nodes.n_supernodes())
                    .map(|s| factor.supernode(s).val())
                    .flat_map(|block| (0..block.ncols()).map(move |k| block[(k, k)]))
                    .try_fold(0, count)
            }
        }
    }
}

impl Operator for ShiftedInverse<'_> {
    fn function(&self) -> Function {
        Function::Inverse { shift: self.shift }
    }

    fn apply(&mut self, x: &[f64], product: &mut [f64], _: &Locked<'_>) -> Result<bool> {
        let factor = LdltRef::new(self.symbolic, &self.factor);
        let scratch = &mut self.scratch;
        let mut solve = |vector: &mut [f64]| {
            let column = view_mut(vector, x.len(), 1, x.len());
            let stack = MemStack::new(scratch);
            on_live_thread(|| factor.solve_in_place_with_conj(Conj::No, column, Par::Seq, stack));
        };
        product.copy_from_slice(x);
        solve(product);
        // With no pivoting, an indefinite factor can lose digits. A step of refinement restores them.
        if !self.is_definite {
            self.work.copy_from_slice(x);
            self.matrix
                .subtract_product(self.shift, product, &mut self.work);
            solve(&mut self.work);
            axpy(product, 1.0, &self.work);
        }
        Ok(true)
    }
}
