//! The paths of one length, axis and member, which share terms as the `prior` lays out.

use std::collections::{BTreeMap, BTreeSet};

use super::newton::{Quadratic, Spectrum};
use super::prior::{self, Place, Scope};
use super::turns::Turns;
use crate::linalg::dense::{inversion_scratch, invert};
use crate::linalg::simd::{axpy, dot, vectorized};
use crate::signal::codebook::path::Path;
use crate::support::error::Result;
use crate::support::memory;

/// Each sweep solves for one term at a time. What is left over goes into the next round's step, and
/// 20 sweeps saved no more.
const SWEEPS: usize = 4;
/// The share of the last step that a step repeats. At 0.85 the rounds swing to and fro.
const MOMENTUM: f64 = 0.68;
/// In radians. The quadratic model holds about this far.
const LARGEST_TURN: f64 = 0.3;
/// Of any parameter in one step. An edge that is very heavy or very light turns nothing as it grows
/// more so, and this keeps it from overflowing.
const LARGEST_CHANGE: f64 = 1.0;

struct Term {
    scope: Scope,
    /// Its precision is the hierarchy's times this.
    stiffness: f64,
    value: Vec<f64>,
    /// The value in the best round so far.
    best: Vec<f64>,
    last_step: Vec<f64>,
    /// The leaves that it is a part of.
    leaves: Vec<usize>,
}

/// The path of a place that has blocks.
struct Leaf {
    spectrum: Spectrum,
    /// What the blocks have said in this round.
    turns: Turns,
}

pub(super) struct Hierarchy {
    /// The parameters of the codec's own transform.
    origin: Vec<f64>,
    /// The rows that the encoder keeps.
    kept: usize,
    precision: Vec<f64>,
    /// Sorted by scope, so the widest comes first.
    terms: Vec<Term>,
    /// Sorted.
    places: Vec<Place>,
    /// One for each place.
    leaves: Vec<Leaf>,
}

/// y += alpha A x, for a symmetric A.
fn add_product(y: &mut [f64], alpha: f64, a: &[f64], x: &[f64]) {
    vectorized!(for (column, entry) in a.chunks_exact(x.len()).zip(x) {
        axpy(y, alpha * entry, column);
    });
}

impl Hierarchy {
    /// Every path starts as `own`.
    pub fn new(
        own: &Path,
        kept: usize,
        has_fallback: bool,
        places: &BTreeSet<Place>,
    ) -> Result<Self> {
        let origin = prior::parameters_of(own);
        let mut leaves_in: BTreeMap<Scope, Vec<usize>> = BTreeMap::new();
        for (leaf, place) in places.iter().enumerate() {
            for scope in place.scopes() {
                leaves_in.entry(scope).or_default().push(leaf);
            }
        }
        let zeros = || vec![0.0; origin.len()];
        let term = |(scope, leaves): (Scope, _)| Term {
            scope,
            stiffness: scope.stiffness(has_fallback),
            value: zeros(),
            best: zeros(),
            last_step: zeros(),
            leaves,
        };
        let mut hierarchy = Self {
            terms: leaves_in.into_iter().map(term).collect(),
            precision: prior::precision(own.loops.len()),
            origin,
            kept,
            places: places.iter().copied().collect(),
            leaves: Vec::new(),
        };
        hierarchy.renew_leaves()?;
        Ok(hierarchy)
    }

    /// The vectors at a place that has blocks.
    pub fn vectors(&self, place: Place) -> &[f64] {
        &self.leaves[self.leaf_at(place)].spectrum.vectors
    }

    pub fn add_turns(&mut self, place: Place, turns: &Turns) {
        let leaf = self.leaf_at(place);
        self.leaves[leaf].turns += turns;
    }

    /// What the prior charges for the terms, in bits.
    pub fn penalty(&self) -> f64 {
        let of_term = |term: &Term| {
            let mut pull = vec![0.0; self.origin.len()];
            add_product(&mut pull, term.stiffness, &self.precision, &term.value);
            dot(&pull, &term.value) / 2.0
        };
        self.terms.iter().map(of_term).sum()
    }

    pub fn keep_as_best(&mut self) {
        for term in &mut self.terms {
            term.best.clone_from(&term.value);
        }
    }

    /// The best path for any place, with blocks or not. At a `reach` of 1 it is as learned, and at 0
    /// it is the codec's own.
    pub fn best_path(&self, place: Place, reach: f64) -> Path {
        let mut parameters = self.origin.clone();
        for term in self.terms_at(place) {
            axpy(&mut parameters, reach, &term.best);
        }
        prior::path_with(&parameters)
    }

    /// One Gauss-Newton step with momentum, on the turns that were added since the last.
    pub fn step(&mut self) -> Result<()> {
        let mut steps = self.newton_steps()?;
        let mut changes = vec![vec![0.0; self.origin.len()]; self.leaves.len()];
        for (term, step) in self.terms.iter().zip(&mut steps) {
            axpy(step, MOMENTUM, &term.last_step);
            for &leaf in &term.leaves {
                axpy(&mut changes[leaf], 1.0, step);
            }
        }
        let turn_of = |(leaf, change): (&Leaf, &Vec<f64>)| leaf.spectrum.largest_turn(change);
        let largest_turn = self
            .leaves
            .iter()
            .zip(&changes)
            .map(turn_of)
            .fold(0.0, f64::max);
        let largest_change = changes
            .iter()
            .flatten()
            .fold(0.0, |most, change| change.abs().max(most));
        let length = (LARGEST_TURN / largest_turn)
            .min(LARGEST_CHANGE / largest_change)
            .min(1.0);
        for (term, step) in self.terms.iter_mut().zip(&steps) {
            term.last_step = step.iter().map(|entry| length * entry).collect();
            axpy(&mut term.value, 1.0, &term.last_step);
        }
        self.renew_leaves()
    }

    /// The change of each term that minimises the leaves' quadratics plus the penalty, by backfitting.
    fn newton_steps(&self) -> Result<Vec<Vec<f64>>> {
        let count = self.origin.len();
        let quadratic_of = |leaf: &Leaf| leaf.spectrum.quadratic(&leaf.turns);
        let mut quadratics = self
            .leaves
            .iter()
            .map(quadratic_of)
            .collect::<Result<Vec<_>>>()?;
        let inverse_of = |term| self.inverse_hessian(term, &quadratics);
        let inverses = self
            .terms
            .iter()
            .map(inverse_of)
            .collect::<Result<Vec<_>>>()?;

        let mut steps = vec![vec![0.0; count]; self.terms.len()];
        let mut gradient = vec![0.0; count];
        let mut correction = vec![0.0; count];
        for _ in 0..SWEEPS {
            for ((term, inverse), step) in self.terms.iter().zip(&inverses).zip(&mut steps) {
                gradient.fill(0.0);
                add_product(&mut gradient, term.stiffness, &self.precision, &term.value);
                add_product(&mut gradient, term.stiffness, &self.precision, step);
                for &leaf in &term.leaves {
                    axpy(&mut gradient, 1.0, &quadratics[leaf].gradient);
                }
                correction.fill(0.0);
                add_product(&mut correction, -1.0, inverse, &gradient);
                axpy(step, 1.0, &correction);
                // Each leaf's gradient stays that of the point which the steps so far lead to.
                for &leaf in &term.leaves {
                    let Quadratic { gradient, hessian } = &mut quadratics[leaf];
                    add_product(gradient, 1.0, hessian, &correction);
                }
            }
        }
        Ok(steps)
    }

    /// It is 0, so that the term stays, if the blocks are so loud that rounding swamps the prior.
    fn inverse_hessian(&self, term: &Term, quadratics: &[Quadratic]) -> Result<Vec<f64>> {
        let count = self.origin.len();
        let mut hessian = vec![0.0; count * count];
        axpy(&mut hessian, term.stiffness, &self.precision);
        for &leaf in &term.leaves {
            axpy(&mut hessian, 1.0, &quadratics[leaf].hessian);
        }
        let mut inverse = memory::filled(count * count, 0.0, "the curvature of a path")?;
        let mut scratch = vec![0.0; inversion_scratch(count)];
        if invert(&mut hessian, count, count, &mut inverse, &mut scratch).is_none() {
            inverse.fill(0.0);
        }
        Ok(inverse)
    }

    fn renew_leaves(&mut self) -> Result<()> {
        let leaf_for = |&place: &Place| {
            let mut parameters = self.origin.clone();
            for term in self.terms_at(place) {
                axpy(&mut parameters, 1.0, &term.value);
            }
            Ok(Leaf {
                spectrum: Spectrum::of(prior::path_with(&parameters), self.kept)?,
                turns: Turns::default(),
            })
        };
        self.leaves = self.places.iter().map(leaf_for).collect::<Result<_>>()?;
        Ok(())
    }

    fn leaf_at(&self, place: Place) -> usize {
        self.places
            .binary_search(&place)
            .expect("the place has blocks")
    }

    /// A scope with no blocks has no term.
    fn terms_at(&self, place: Place) -> impl Iterator<Item = &Term> {
        let find = |scope| {
            self.terms
                .binary_search_by_key(&scope, |term| term.scope)
                .ok()
        };
        place
            .scopes()
            .into_iter()
            .filter_map(find)
            .map(|at| &self.terms[at])
    }
}
