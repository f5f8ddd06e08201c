//! A pass of Lanczos on any operator: what it locks, and when it has shown that nothing is left.

use rand::SeedableRng;

use super::lanczos::{Growth, Lanczos, Ritz};
use super::locked::{Locked, Vector};
use super::operator::{Function, Operator};
use crate::linalg::spectrum::matrix::{Eigenpairs, SparseMatrix};
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Beyond this many steps, keeping the basis orthogonal costs more than starting again.
pub(super) const MAX_STEPS: usize = 400;
/// Finding the Ritz pairs takes the cube of the steps, so they grow by this share between looks.
const GROWTH_BETWEEN_LOOKS: f64 = 1.12;
/// A Ritz value below this share of the largest has lost four digits to it, and waits for a later pass.
const RESOLVED_SHARE: f64 = 1e-4;
/// Rounding leaves eps^2 of a locked vector in every product. So eigenvalues that are this many times
/// further from the shift than the lowest have no more than eight digits.
const MAX_SPREAD: f64 = 1e24;
/// Of a repeated eigenvalue that the count splits, this many further copies are sought, so that the
/// vectors can depend on the whole space.
const SPARE_COPIES: usize = 32;
/// An eigenvector is missed only if the random start has under this share of its usual component.
const CHANCE_OF_A_MISS: f64 = 1e-6;
/// A polynomial's Ritz value gives the eigenvalue to within this share of the norm.
const FILTER_ROUNDING: f64 = 32.0 * f64::EPSILON;
/// The rounding of a vector's entries gives it an energy of eps^2 times the norm. So a Rayleigh quotient
/// is of use down to this share of the norm.
const LEAST_RAYLEIGH_QUOTIENT: f64 = 1e-18;

/// How a pass ended.
pub(super) enum Outcome {
    /// Every eigenpair that is wanted was locked already.
    NothingLeft,
    Progress,
    /// Nothing converged. This is at or above the lowest eigenvalue that is not locked.
    Stalled(f64),
    Failed,
}

pub(super) struct Search<'a> {
    pub matrix: &'a SparseMatrix,
    pub locked: Locked<'a>,
    /// A vertex of each floating component of a network.
    pub grounds: Vec<usize>,
    count: usize,
    pub tolerance: f64,
    /// Eigenvalues up to this are sought even past the count, if the last that is wanted is no larger in size.
    pub least_cutoff: f64,
    /// Whether the last pass has found a wanted eigenpair though the count was met, as it does a further copy.
    pub has_found_copy: bool,
    rng: Rng,
    pub run: Run<'a>,
}

impl<'a> Search<'a> {
    /// For `count` eigenpairs, of which it locks the constants.
    pub fn new(
        matrix: &'a SparseMatrix,
        count: usize,
        tolerance: f64,
        run: Run<'a>,
    ) -> Result<Self> {
        let mut search = Self {
            matrix,
            locked: Locked {
                values: Vec::new(),
                vectors: Vec::new(),
            },
            grounds: Vec::new(),
            count,
            tolerance,
            least_cutoff: 0.0,
            has_found_copy: false,
            rng: Rng::seed_from_u64(0),
            run,
        };
        search.lock_constants()?;
        Ok(search)
    }

    /// Locks the null space, or as much of it as is wanted.
    fn lock_constants(&mut self) -> Result<()> {
        let matrix = self.matrix;
        for component in 0..matrix.known_zeros().min(self.count) {
            let mut constant = Vector::zeros(matrix.n(), self.run)?;
            matrix.write_constant(component, &mut constant.entries);
            self.locked.insert(0.0, constant);
            // The heaviest vertex gives a loop that the rounding of the others cannot swamp.
            let by_degree =
                |a: &usize, b: &usize| matrix.diagonal(*a).total_cmp(&matrix.diagonal(*b));
            self.grounds
                .extend(matrix.floating_vertices(component).max_by(by_degree));
        }
        Ok(())
    }

    /// How many eigenpairs are short of the count.
    pub fn missing(&self) -> usize {
        self.count.saturating_sub(self.locked.values.len())
    }

    pub fn has_locked_all(&self) -> bool {
        self.locked.values.len() == self.matrix.n()
    }

    /// Whether an inverse at this shift has left the highest wanted eigenvalue its digits.
    pub fn is_within_spread(&self, shift: f64) -> bool {
        let distance = |k: usize| self.locked.values[k] - shift;
        let is_too_wide = distance(self.count - 1) > MAX_SPREAD * distance(self.grounds.len());
        !is_too_wide
    }

    pub fn into_pairs(self) -> Result<Eigenpairs> {
        Ok(Eigenpairs {
            values: self.locked.values[..self.count].to_vec(),
            vectors: self
                .locked
                .leading_vectors(self.count, self.matrix, self.run)?,
        })
    }

    /// No eigenvalue above this is wanted, if these `further` ones are locked too.
    fn cutoff(&self, function: Function, further: impl Iterator<Item = f64>) -> f64 {
        let mut values: Vec<f64> = self.locked.values.iter().copied().chain(further).collect();
        values.sort_by(f64::total_cmp);
        let Some(&last) = values.get(self.count - 1) else {
            return f64::INFINITY;
        };
        let width = self.matrix.tie_width(last);
        let has_spare_copies = values
            .get(self.count - 1 + SPARE_COPIES)
            .is_some_and(|&spare| spare <= last + width);
        match function {
            Function::Inverse { shift } if has_spare_copies => {
                last - width.max(self.tolerance * (last - shift))
            }
            Function::Inverse { .. } => last + width,
            Function::Filter(_) => {
                let margin = width + FILTER_ROUNDING * self.matrix.norm;
                if has_spare_copies {
                    last - margin
                } else if last.abs() < self.least_cutoff {
                    self.least_cutoff + margin
                } else {
                    last + margin
                }
            }
        }
    }

    /// Whether a pass has shown that no eigenvalue up to the cutoff is left.
    fn rules_out(
        &self,
        function: Function,
        cutoff: f64,
        lanczos: &Lanczos<'_>,
        pairs: &[Ritz],
    ) -> bool {
        let least_value = function.value_at(cutoff);
        let least_component = CHANCE_OF_A_MISS / (self.matrix.n() as f64).sqrt();
        cutoff.is_finite()
            && least_value > pairs[0].value
            && lanczos.log_component_above(least_value, pairs) < least_component.ln()
    }

    /// A Krylov space from a new random vector.
    pub fn start(&mut self) -> Result<Lanczos<'a>> {
        Lanczos::start(self.matrix.n(), &self.locked, &mut self.rng, self.run)
    }

    pub fn pass(&mut self, operator: &mut dyn Operator, max_steps: usize) -> Result<Outcome> {
        self.has_found_copy = false;
        let function = operator.function();
        let cutoff = self.cutoff(function, std::iter::empty());
        if matches!(function, Function::Inverse { shift } if cutoff <= shift) {
            return Ok(Outcome::NothingLeft);
        }
        let mut lanczos = self.start()?;
        let mut next_look = 1;
        loop {
            let is_last = match lanczos.step(operator, &self.locked, self.run)? {
                Growth::Open => lanczos.steps() == max_steps,
                Growth::Closed => true,
                Growth::Failed => return Ok(Outcome::Failed),
            };
            if !is_last && lanczos.steps() < next_look {
                continue;
            }
            next_look = (GROWTH_BETWEEN_LOOKS * lanczos.steps() as f64) as usize + 2;

            if let Some(outcome) = self.look(function, &lanczos, cutoff, is_last)? {
                return Ok(outcome);
            }
        }
    }

    /// Ends the pass if it has done what it can, or if this step `is_last`.
    fn look(
        &mut self,
        function: Function,
        lanczos: &Lanczos<'a>,
        cutoff: f64,
        is_last: bool,
    ) -> Result<Option<Outcome>> {
        let eigenvalue_of = |ritz: &Ritz| function.eigenvalue_of(ritz.value);
        let tolerance = self.tolerance;
        let has_converged =
            |ritz: &&Ritz| function.has_converged(ritz.value, ritz.residual, tolerance);
        let pairs = lanczos.ritz_pairs()?;
        if !pairs.is_empty() && self.rules_out(function, cutoff, lanczos, &pairs) {
            return Ok(Some(Outcome::NothingLeft));
        }
        let Some(top) = pairs.first().filter(|top| top.value > 0.0) else {
            return Ok(Some(Outcome::Failed));
        };
        let resolved = pairs.partition_point(|ritz| ritz.value >= RESOLVED_SHARE * top.value);
        let leading = pairs[..resolved].iter();
        let converged = leading.take_while(has_converged).count();
        let (converged, open) = pairs[..resolved].split_at(converged);
        if converged.is_empty() {
            return Ok(is_last.then(|| Outcome::Stalled(eigenvalue_of(top))));
        }
        if eigenvalue_of(top) > cutoff {
            return Ok(is_last.then_some(Outcome::NothingLeft));
        }
        let new_cutoff = self.cutoff(function, converged.iter().map(eigenvalue_of));
        let wants_next = open
            .first()
            .is_some_and(|next| eigenvalue_of(next) <= new_cutoff);
        if wants_next && !is_last {
            return Ok(None);
        }
        if let Some(&last) = self.locked.values.get(self.count - 1) {
            let margin = self.matrix.tie_width(last) + FILTER_ROUNDING * self.matrix.norm;
            self.has_found_copy = eigenvalue_of(top) <= last + margin;
        }
        for ritz in converged {
            self.lock(function, lanczos, ritz)?;
        }
        Ok(Some(Outcome::Progress))
    }

    fn lock(&mut self, function: Function, lanczos: &Lanczos<'a>, ritz: &Ritz) -> Result<()> {
        let mut vector = lanczos.vector_of(ritz, self.run)?;
        vector.orthonormalise(self.locked.vectors.iter());
        // The Ritz value has the operator's error, and a Rayleigh quotient only the square of that.
        let mut value = function.eigenvalue_of(ritz.value);
        let is_filtered = matches!(function, Function::Filter(_));
        if is_filtered || value.abs() >= LEAST_RAYLEIGH_QUOTIENT * self.matrix.norm {
            value = self.matrix.energy(&vector.entries);
        }
        self.locked.insert(value, vector);
        Ok(())
    }
}
