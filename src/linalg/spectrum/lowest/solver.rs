//! The passes, and the shifts between them.

use rand::SeedableRng;

use super::lanczos::{Lanczos, Ritz};
use super::locked::{Locked, Vector};
use super::shifted_inverse::{Analysis, ShiftedInverse};
use crate::linalg::spectrum::matrix::{Eigenpairs, SparseMatrix, WHAT};
use crate::linalg::spectrum::whole::WELL_RESOLVED;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

/// Of a vector's residual, beside its eigenvalue. It leaves close eigenvalues' vectors about as well
/// separated as the dense method does.
const FULL_PRECISION: f64 = 1e-13;
// A pass may take so many steps, and so many more for each eigenpair that is missing, up to a limit
// beyond which keeping the basis orthogonal costs more than starting again.
const STEPS_PER_PASS: usize = 80;
const STEPS_PER_EIGENPAIR: usize = 3;
const MAX_STEPS: usize = 400;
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
/// A shift moves up to these shares of its distance from the lowest Ritz value, tried in turn. A full
/// pass puts that value within about a thousandth of the distance from its eigenvalue.
const SHIFT_SHARES: [f64; 3] = [1.0 / 256.0, 1.0 / 16.0, 0.5];
/// Seven of the best moves use up the digits of a double.
const MAX_IDLE_PASSES: usize = 12;
/// A shift this share of the norm below the spectrum is clear of the factor's rounding.
const CLEARANCE: f64 = 1e-12;
/// The rounding of a vector's entries gives it an energy of eps^2 times the norm. So a Rayleigh quotient
/// is of use down to this share of the norm.
const LEAST_RAYLEIGH_QUOTIENT: f64 = 1e-18;

/// A matrix whose factor is laid out.
pub(crate) struct Eigensolver<'a> {
    matrix: &'a SparseMatrix,
    analysis: Analysis,
}

impl<'a> Eigensolver<'a> {
    pub fn new(matrix: &'a SparseMatrix, run: Run<'_>) -> Result<Self> {
        let analysis = Analysis::of(matrix, run)?;
        Ok(Self { matrix, analysis })
    }

    pub fn factor_entries(&self) -> usize {
        self.analysis.factor_entries()
    }

    /// The lowest `count` eigenpairs, from 1 to n, with residuals within `tolerance` of their size, as
    /// far as the factor is right. `None` if rounding keeps them from converging.
    ///
    /// The first eigenvectors are the constants of a network's floating components.
    pub fn estimate(
        &self,
        count: usize,
        tolerance: f64,
        run: Run<'_>,
    ) -> Result<Option<Eigenpairs>> {
        let found = self.search(count, tolerance, run)?;
        Ok(found.map(|pairs| self.in_caller_units(pairs)))
    }

    /// The same to full precision, or `None` unless the matrix itself confirms them.
    pub fn lowest(mut self, count: usize, run: Run<'_>) -> Result<Option<Eigenpairs>> {
        let matrix = self.matrix;
        let mut found = self.search(count, FULL_PRECISION, run)?;

        // A factor by blocks is made from the diagonal, and so errs by eps times the norm.
        let is_resolved = |pairs: &Eigenpairs| {
            let lowest = pairs.values.get(matrix.known_zeros());
            lowest.is_none_or(|&value| value >= WELL_RESOLVED * matrix.norm)
        };
        if matrix.network.is_some()
            && !self.analysis.is_by_columns()
            && !found.as_ref().is_some_and(is_resolved)
        {
            drop(found);
            self.analysis = Analysis::by_columns(matrix, run)?;
            found = self.search(count, FULL_PRECISION, run)?;
        }
        let Some(pairs) = found else {
            return Ok(None);
        };
        let vectors = pairs.vectors.chunks_exact(matrix.n());
        let is_confirmed = matrix.confirms(pairs.values.iter().copied().zip(vectors))?;
        Ok(is_confirmed.then(|| self.in_caller_units(pairs)))
    }

    fn in_caller_units(&self, mut pairs: Eigenpairs) -> Eigenpairs {
        for value in &mut pairs.values {
            *value *= self.matrix.unit;
        }
        pairs
    }

    fn search(&self, count: usize, tolerance: f64, run: Run<'_>) -> Result<Option<Eigenpairs>> {
        let matrix = self.matrix;
        let mut search = Search {
            matrix,
            inverse: ShiftedInverse::new(matrix, &self.analysis, run)?,
            locked: Locked {
                values: Vec::new(),
                vectors: Vec::new(),
            },
            grounds: Vec::new(),
            count,
            tolerance,
            rng: Rng::seed_from_u64(0),
            run,
        };
        search.lock_constants()?;
        let constants = search.locked.values.len();
        if constants < count {
            let clearance = CLEARANCE * matrix.norm;
            if !search.shift_to_one_of([0.0, -clearance, matrix.floor - clearance])? {
                return Ok(None);
            }
            let first_shift = search.inverse.shift;
            if !search.lock_the_rest()? {
                return Ok(None);
            }
            let distance = |k: usize| search.locked.values[k] - first_shift;
            if distance(count - 1) > MAX_SPREAD * distance(constants) {
                return Ok(None);
            }
        }
        let Search { locked, .. } = search;
        Ok(Some(Eigenpairs {
            values: locked.values[..count].to_vec(),
            vectors: locked.leading_vectors(count, matrix, run)?,
        }))
    }
}

/// How a pass ended.
enum Outcome {
    /// Every eigenpair that is wanted was locked already.
    NothingLeft,
    Progress,
    /// Nothing converged. This is at or above the lowest eigenvalue that is not locked.
    Stalled(f64),
    Failed,
}

struct Search<'a> {
    matrix: &'a SparseMatrix,
    inverse: ShiftedInverse<'a>,
    locked: Locked<'a>,
    /// A vertex of each floating component of a network.
    grounds: Vec<usize>,
    count: usize,
    tolerance: f64,
    rng: Rng,
    run: Run<'a>,
}

impl<'a> Search<'a> {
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

    /// Factors at the first of these shifts below which every eigenvalue is locked, if there is one.
    fn shift_to_one_of(&mut self, shifts: impl IntoIterator<Item = f64>) -> Result<bool> {
        for shift in shifts {
            let (grounds, locked_below) = if shift == 0.0 {
                (&self.grounds[..], 0)
            } else {
                (&[][..], self.locked.count_up_to(shift))
            };
            if self.inverse.factor_at(shift, grounds, self.run)? == Some(locked_below) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Says whether that succeeded.
    fn lock_the_rest(&mut self) -> Result<bool> {
        let mut idle_passes = 0;
        while self.locked.values.len() < self.matrix.n() && idle_passes < MAX_IDLE_PASSES {
            match self.pass()? {
                Outcome::NothingLeft => return Ok(true),
                Outcome::Failed => return Ok(false),
                Outcome::Progress => idle_passes = 0,
                Outcome::Stalled(lowest) => {
                    idle_passes += 1;
                    let old = self.inverse.shift;
                    let nearer = SHIFT_SHARES.map(|share| lowest - share * (lowest - old));
                    if !self.shift_to_one_of(nearer.into_iter().chain([old]))? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(idle_passes < MAX_IDLE_PASSES)
    }

    /// No eigenvalue above this is wanted, if these `further` ones are locked too.
    fn cutoff(&self, further: impl Iterator<Item = f64>) -> f64 {
        let mut values: Vec<f64> = self.locked.values.iter().copied().chain(further).collect();
        values.sort_by(f64::total_cmp);
        let Some(&last) = values.get(self.count - 1) else {
            return f64::INFINITY;
        };
        let width = self.matrix.tie_width(last);
        let has_spare_copies = values
            .get(self.count - 1 + SPARE_COPIES)
            .is_some_and(|&spare| spare <= last + width);
        if has_spare_copies {
            last - width.max(self.tolerance * (last - self.inverse.shift))
        } else {
            last + width
        }
    }

    fn eigenvalue_of(&self, ritz: &Ritz) -> f64 {
        self.inverse.shift + 1.0 / ritz.value
    }

    fn has_converged(&self, ritz: &Ritz) -> bool {
        let distance = 1.0 / ritz.value;
        let residual = ritz.residual.abs() * distance * distance;
        residual <= self.tolerance * self.eigenvalue_of(ritz).abs().max(distance)
    }

    /// Whether a pass has shown that no eigenvalue up to the cutoff is left.
    fn rules_out(&self, cutoff: f64, lanczos: &Lanczos<'_>, pairs: &[Ritz]) -> bool {
        let inverse_cutoff = 1.0 / (cutoff - self.inverse.shift);
        let least_component = CHANCE_OF_A_MISS / (self.matrix.n() as f64).sqrt();
        cutoff.is_finite()
            && inverse_cutoff > pairs[0].value
            && lanczos.log_component_above(inverse_cutoff, pairs) < least_component.ln()
    }

    fn pass(&mut self) -> Result<Outcome> {
        let cutoff = self.cutoff(std::iter::empty());
        if cutoff <= self.inverse.shift {
            return Ok(Outcome::NothingLeft);
        }
        let missing = self.count.saturating_sub(self.locked.values.len());
        let max_steps = MAX_STEPS.min(STEPS_PER_PASS + STEPS_PER_EIGENPAIR * missing);
        let mut lanczos = Lanczos::start(self.matrix.n(), &self.locked, &mut self.rng, self.run)?;
        let mut next_look = 1;
        loop {
            self.run.fail_if_stopped(WHAT)?;
            let can_grow = lanczos.step(&mut self.inverse, &self.locked, self.run)?;
            let is_last = !can_grow || lanczos.steps() == max_steps;
            if !is_last && lanczos.steps() < next_look {
                continue;
            }
            next_look = (GROWTH_BETWEEN_LOOKS * lanczos.steps() as f64) as usize + 2;

            if let Some(outcome) = self.look(&lanczos, cutoff, is_last)? {
                return Ok(outcome);
            }
        }
    }

    /// Ends the pass if it has done what it can, or if this step `is_last`.
    fn look(
        &mut self,
        lanczos: &Lanczos<'a>,
        cutoff: f64,
        is_last: bool,
    ) -> Result<Option<Outcome>> {
        let pairs = lanczos.ritz_pairs()?;
        if !pairs.is_empty() && self.rules_out(cutoff, lanczos, &pairs) {
            return Ok(Some(Outcome::NothingLeft));
        }
        let Some(top) = pairs.first().filter(|top| top.value > 0.0) else {
            return Ok(Some(Outcome::Failed));
        };
        let resolved = pairs.partition_point(|ritz| ritz.value >= RESOLVED_SHARE * top.value);
        let leading = pairs[..resolved].iter();
        let converged = leading.take_while(|ritz| self.has_converged(ritz)).count();
        let (converged, open) = pairs[..resolved].split_at(converged);
        if converged.is_empty() {
            return Ok(is_last.then(|| Outcome::Stalled(self.eigenvalue_of(top))));
        }
        if self.eigenvalue_of(top) > cutoff {
            return Ok(is_last.then_some(Outcome::NothingLeft));
        }
        let new_cutoff = self.cutoff(converged.iter().map(|ritz| self.eigenvalue_of(ritz)));
        let wants_next = open
            .first()
            .is_some_and(|next| self.eigenvalue_of(next) <= new_cutoff);
        if wants_next && !is_last {
            return Ok(None);
        }
        for ritz in converged {
            self.lock(lanczos, ritz)?;
        }
        Ok(Some(Outcome::Progress))
    }

    fn lock(&mut self, lanczos: &Lanczos<'a>, ritz: &Ritz) -> Result<()> {
        let mut vector = lanczos.vector_of(ritz, self.run)?;
        vector.orthonormalise(self.locked.vectors.iter());
        // The Ritz value has the factor's error, and a Rayleigh quotient only the square of that.
        let mut value = self.eigenvalue_of(ritz);
        if value.abs() >= LEAST_RAYLEIGH_QUOTIENT * self.matrix.norm {
            value = self.matrix.energy(&vector.entries);
        }
        self.locked.insert(value, vector);
        Ok(())
    }
}
