//! The pairs of a block that the descent works on.
//!
//! Most candidates get no weight, and each one in the pattern costs fill in the factor. So the
//! descent runs on a working set. The pairs outside it are checked now and then, and the worst enter.

use std::cmp::Ordering;

use super::coordinates::Coordinates;
use super::descent::Descent;
use super::inverse_on_pairs::InverseOnPairs;
use super::lbfgs::NO_ORIGIN;
use super::plan::{Plan, WIDEST_MARGIN};
use crate::model::{Candidate, PairCovariance, Solvable};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

/// Lets a tiny block take in all its pairs in one round.
const SPARE_ROOM: usize = 16;
// What is first added to a diagonal that rounding has made indefinite, and how fast that grows.
const FIRST_LIFT: f64 = 1e-12;
const LIFT_GROWTH: f64 = 100.0;

/// A pair that is to join the working set.
#[derive(Clone, Copy)]
struct Entrant {
    violation: f32,
    /// In the block's pairs.
    place: u32,
}

impl Entrant {
    fn worst_first(&self, other: &Self) -> Ordering {
        let by_violation = other.violation.total_cmp(&self.violation);
        by_violation.then(self.place.cmp(&other.place))
    }
}

/// Watches the pairs of a block that are outside the working set.
pub(super) struct OutsidePairs<'a, C: Solvable> {
    all_pairs: &'a [Candidate<C>],
    inverse: InverseOnPairs<'a, C::Statistic>,
    entrants: Vec<Entrant>,
    /// The edges at the last check.
    edge_count: usize,
    _memory: Reservation<'a>,
}

impl<'a, C: Solvable> OutsidePairs<'a, C> {
    pub fn new(n: usize, all_pairs: &'a [Candidate<C>], run: Run<'a>) -> Result<Self> {
        Ok(Self {
            all_pairs,
            inverse: InverseOnPairs::new(n, all_pairs, run)?,
            entrants: Vec::new(),
            edge_count: usize::MAX,
            _memory: run.reserve(
                size_of::<Entrant>() * all_pairs.len(),
                "the pairs that may enter",
            )?,
        })
    }

    /// The estimated nanoseconds of a check.
    pub fn cost(&self, descent: &Descent<'_, C>) -> f64 {
        self.inverse.cost(&descent.factor)
    }

    /// Finds the pairs that should enter, and returns the worst violation outside the working set.
    /// `None` if the run stopped, or rounding failed the factorisation.
    pub fn check(&mut self, descent: &Descent<'_, C>, run: Run<'_>) -> Result<Option<f64>> {
        let laplacian = &descent.point.laplacian;
        let Some(covariances) =
            self.inverse
                .compute(&descent.factor, descent.pairs(), laplacian, run)?
        else {
            return Ok(None);
        };
        let variances = descent.variances();

        // One pair for each vertex may enter, and more while the edges grow faster than that.
        let edge_count = descent.edge_count();
        let growth = edge_count.saturating_sub(self.edge_count);
        self.edge_count = edge_count;
        let room = variances.len().max(2 * growth) + SPARE_ROOM;

        self.entrants.clear();
        let mut members = descent.pairs().iter().peekable();
        let mut worst: f64 = 0.0;
        // No pair below this violation can make the list.
        let mut floor = -WIDEST_MARGIN;
        for (place, (pair, &c_ij)) in self.all_pairs.iter().zip(covariances).enumerate() {
            let c = PairCovariance::of(pair, variances, c_ij);
            let spread = C::spread(pair.value);
            if c.spread() <= (1.0 + floor) * spread {
                continue;
            }
            while members
                .next_if(|member| member.key() < pair.key())
                .is_some()
            {}
            if members
                .peek()
                .is_some_and(|member| member.has_ends_of(pair))
            {
                continue;
            }
            let violation = c.violation(spread);
            worst = worst.max(violation);
            self.entrants.push(Entrant {
                violation: violation as f32,
                place: place as u32,
            });
            if self.entrants.len() == 2 * room {
                floor = keep_worst(&mut self.entrants, room);
            }
        }
        if self.entrants.len() > room {
            keep_worst(&mut self.entrants, room);
        }
        Ok(Some(worst))
    }

    /// The worst violation on any pair at the last check, had L been rescaled by these factors.
    pub fn worst_if_rescaled(&self, variances: &[f64], factors: &[f64]) -> f64 {
        let violation = |(pair, &c_ij): (&Candidate<C>, &f64)| {
            PairCovariance::of(pair, variances, c_ij)
                .rescaled(pair, factors)
                .violation(C::spread(pair.value))
        };
        self.all_pairs
            .iter()
            .zip(self.inverse.latest())
            .map(violation)
            .fold(0.0, f64::max)
    }

    /// Moves the descent to a new working set, after a check that found the violation `worst`. The
    /// entrants come in at weight zero, and the pairs at zero that are far from violated leave.
    pub fn admit<'r>(
        &mut self,
        descent: Descent<'r, C>,
        worst: f64,
        plan: Plan,
        run: Run<'r>,
    ) -> Result<Descent<'r, C>> {
        let n = descent.coordinates.n;
        let margin = plan.margin(worst);
        self.entrants
            .retain(|entrant| f64::from(entrant.violation) > -margin);
        let mut members = Vec::new();
        for (k, pair) in descent.pairs().iter().enumerate() {
            if descent.weights()[k] > 0.0 || descent.violation(k) > -margin {
                members.push((*pair, (n + k) as u32));
            }
        }
        // Two sorted runs, which a stable sort merges in one pass.
        self.entrants.sort_unstable_by_key(|entrant| entrant.place);
        for entrant in &self.entrants {
            members.push((self.all_pairs[entrant.place as usize], NO_ORIGIN));
        }
        members.sort_by_key(|(pair, _)| pair.key());

        let mut origins: Vec<u32> = (0..n as u32).collect();
        origins.extend(members.iter().map(|&(_, origin)| origin));
        let pairs = members.into_iter().map(|(pair, _)| pair).collect();
        let (old_point, mut legacy) = descent.end();
        legacy.curvature.history.renumber(&origins)?;
        let mut descent = Descent::new(n, pairs, plan, legacy, run)?;
        resume_at(&mut descent, &old_point, &origins)?;
        Ok(descent)
    }
}

/// Keeps the `count` worst entrants, and returns the least violation among them.
fn keep_worst(entrants: &mut Vec<Entrant>, count: usize) -> f64 {
    let (_, last, _) = entrants.select_nth_unstable_by(count - 1, Entrant::worst_first);
    let least = last.violation.into();
    entrants.truncate(count);
    least
}

/// Jumps to the point whose variable k is `old_point[origins[k]]`, or 0 if it has no origin.
fn resume_at<C: Solvable>(
    descent: &mut Descent<'_, C>,
    old_point: &[f64],
    origins: &[u32],
) -> Result<()> {
    // It is the same matrix, but in a new order rounding can fail a barely positive pivot.
    let mut lift = 0.0;
    loop {
        let write_point = |coordinates: &Coordinates<C>, x: &mut [f64]| {
            for (x, &origin) in x.iter_mut().zip(origins) {
                *x = old_point.get(origin as usize).copied().unwrap_or(0.0);
            }
            let (vertex_terms, weights) = x.split_at_mut(coordinates.n);
            for variable in if C::IS_SINGULAR {
                weights
            } else {
                vertex_terms
            } {
                *variable += lift;
            }
        };
        if descent.jump(f64::INFINITY, write_point)? {
            return Ok(());
        }
        lift = LIFT_GROWTH * lift + FIRST_LIFT;
        assert!(
            lift.is_finite(),
            "a large enough diagonal makes any finite matrix positive definite"
        );
    }
}
