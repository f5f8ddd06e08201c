//! How much work may be done with no factor: a share of what the factor would cost.
//!
//! Costs are in nanoseconds of a model and not of the clock, so that results do not depend on the machine. At first
//! the factor's cost is a guess, since an ordering is slow on just the graphs that need none. The vertices are
//! ordered only when the work outgrows what that guess allows.

use super::shifted_inverse::{Analysis, FactorSize};
use crate::linalg::sparse::{Position, rough_multiplications};
use crate::linalg::spectrum::matrix::{SparseMatrix, WHAT};
use crate::support::error::{ErrorKind, Result};
use crate::support::memory;
use crate::support::run::Run;

/// Work that fails adds about this share to the time of the factor.
const SHARE_OF_FACTOR: f64 = 0.5;
/// The guess can be far too high, so it pays for no more than this many quick searches.
const QUICK_SEARCHES_ON_A_GUESS: f64 = 4.0;
/// The degree of the polynomial in a quick search, as on a graph of neighbours in many dimensions.
const QUICK_DEGREE: usize = 9;
/// With no factor to hand over to, the work ends after this many products for each step that a search should take.
const MAX_PRODUCTS_PER_STEP: usize = 10_000;

// A search takes about so many steps, and so many more for each eigenpair.
const STEPS_PER_PASS: usize = 40;
const STEPS_PER_EIGENPAIR: usize = 5;

// Measured on a core with AVX2, on graphs of 3,000 to 30,000 vertices. Past the cache, all take longer.
const PRODUCT_PER_ENTRY: f64 = 0.5;
const PRODUCT_PER_VERTEX: f64 = 1.5;
/// The work of conjugate gradients on their vectors.
const ITERATION_PER_VERTEX: f64 = 1.5;
/// Keeping a vector orthogonal to a basis of the usual size.
const STEP_PER_VERTEX: f64 = 25.0;
const FACTOR_PER_MULTIPLICATION: f64 = 0.07;
const SOLVE_PER_FACTOR_ENTRY: f64 = 1.4;

impl FactorSize {
    /// In linear time. The factor is taken to be one dense triangle.
    fn guess(matrix: &SparseMatrix, run: Run<'_>) -> Result<Self> {
        struct Entry(u32, u32);
        impl Position for Entry {
            fn position(&self) -> (u32, u32) {
                (self.0, self.1)
            }
        }
        // The list, its two triangles in rows, and the search.
        let _memory = run.reserve(16 * matrix.edge_count() + 24 * matrix.n(), WHAT)?;
        let mut upper = memory::with_capacity(matrix.edge_count(), WHAT)?;
        let entries = matrix.below_diagonal();
        upper.extend(entries.map(|(i, j, _)| Entry(i as u32, j as u32)));
        let multiplications = rough_multiplications(matrix.n(), &upper)?;
        Ok(Self {
            entries: (6.0 * multiplications).cbrt().powi(2) / 2.0,
            multiplications,
        })
    }

    fn cost_of_solves(self, solves: usize) -> f64 {
        SOLVE_PER_FACTOR_ENTRY * self.entries * solves as f64
    }

    fn cost_of_search(self, count: usize) -> f64 {
        let solves = STEPS_PER_PASS + STEPS_PER_EIGENPAIR * count;
        FACTOR_PER_MULTIPLICATION * self.multiplications + self.cost_of_solves(solves)
    }
}

pub(super) struct Allowance<'a> {
    pub matrix: &'a SparseMatrix,
    pub run: Run<'a>,
    count: usize,
    spent: f64,
    limit: f64,
    /// No factor is dear enough to raise the limit past this.
    ceiling: f64,
    /// Whether the limit rests on a guess.
    may_order: bool,
    /// The ordering, if it has been made.
    pub analysis: Option<Analysis>,
    passes_for_copies: usize,
    /// Whether more work has been asked for than it allows.
    pub has_run_out: bool,
}

impl<'a> Allowance<'a> {
    /// For `count` eigenpairs, where there can be no factor.
    pub fn with_no_factor(matrix: &'a SparseMatrix, count: usize, run: Run<'a>) -> Self {
        let ceiling = cost_of_pass(matrix, MAX_PRODUCTS_PER_STEP, count);
        Self {
            matrix,
            run,
            count,
            spent: 0.0,
            limit: ceiling,
            ceiling,
            may_order: false,
            analysis: None,
            passes_for_copies: 0,
            has_run_out: false,
        }
    }

    /// For `count` eigenpairs, after which the factor takes over.
    pub fn before_factor(matrix: &'a SparseMatrix, count: usize, run: Run<'a>) -> Result<Self> {
        let guess = SHARE_OF_FACTOR * FactorSize::guess(matrix, run)?.cost_of_search(count);
        let quick_search = cost_of_pass(matrix, QUICK_DEGREE, count);
        Ok(Self {
            limit: guess.min(QUICK_SEARCHES_ON_A_GUESS * quick_search),
            may_order: true,
            ..Self::with_no_factor(matrix, count, run)
        })
    }

    /// Allows no more than the work of so many quick searches, whatever the factor costs.
    pub fn cap(&mut self, quick_searches: f64) {
        self.ceiling = quick_searches * cost_of_pass(self.matrix, QUICK_DEGREE, self.count);
        self.limit = self.limit.min(self.ceiling);
    }

    /// Whether it is worth starting.
    pub fn covers_quick_search(&mut self) -> Result<bool> {
        self.covers_pass(QUICK_DEGREE, self.count)
    }

    /// Whether what is left should pay for the `missing` eigenpairs, at so many products a step.
    pub fn covers_pass(&mut self, products: usize, missing: usize) -> Result<bool> {
        self.covers(cost_of_pass(self.matrix, products, missing))
    }

    /// Pays for a step of Lanczos with so many products, and says whether it could.
    pub fn pay_for_step(&mut self, products: usize) -> Result<bool> {
        self.pay(cost_of_step(self.matrix, products))
    }

    /// The same for an iteration of conjugate gradients.
    pub fn pay_for_iteration(&mut self) -> Result<bool> {
        self.pay(cost_of_product(self.matrix) + ITERATION_PER_VERTEX * self.matrix.n() as f64)
    }

    /// Notes a pass that has found a further copy of an eigenvalue. The factor would need one too.
    pub fn add_pass_for_copies(&mut self) {
        self.passes_for_copies += 1;
        self.follow_analysis();
    }

    fn pay(&mut self, cost: f64) -> Result<bool> {
        let is_covered = self.covers(cost)?;
        self.spent += cost;
        Ok(is_covered)
    }

    fn covers(&mut self, cost: f64) -> Result<bool> {
        if self.spent + cost > self.limit && self.may_order {
            self.may_order = false;
            self.run.fail_if_stopped(WHAT)?;
            match Analysis::of(self.matrix, self.run) {
                Ok(analysis) => self.analysis = Some(analysis),
                // The ordering may yet fit when the vectors are gone.
                Err(error) if error.kind() == ErrorKind::Limit => {}
                Err(error) => return Err(error),
            }
            self.follow_analysis();
        }
        let is_covered = self.spent + cost <= self.limit;
        self.has_run_out |= !is_covered;
        Ok(is_covered)
    }

    fn follow_analysis(&mut self) {
        if let Some(analysis) = &self.analysis {
            let size = analysis.factor_size();
            let for_copies = size.cost_of_solves(STEPS_PER_PASS * self.passes_for_copies);
            let cost = size.cost_of_search(self.count) + for_copies;
            self.limit = (SHARE_OF_FACTOR * cost).min(self.ceiling);
        }
    }
}

fn cost_of_product(matrix: &SparseMatrix) -> f64 {
    PRODUCT_PER_ENTRY * (2 * matrix.edge_count()) as f64 + PRODUCT_PER_VERTEX * matrix.n() as f64
}

fn cost_of_step(matrix: &SparseMatrix, products: usize) -> f64 {
    products as f64 * cost_of_product(matrix) + STEP_PER_VERTEX * matrix.n() as f64
}

fn cost_of_pass(matrix: &SparseMatrix, products: usize, missing: usize) -> f64 {
    (STEPS_PER_PASS + STEPS_PER_EIGENPAIR * missing) as f64 * cost_of_step(matrix, products)
}
