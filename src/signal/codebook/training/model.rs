//! Every path that is being learned, and the codebook that they make.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::hierarchy::Hierarchy;
use super::prior::Place;
use super::survey::Survey;
use crate::linalg::simd::axpy;
use crate::signal::codebook::book::{Codebook, OTHER_MODES};
use crate::signal::codebook::encoder::Encoder;
use crate::signal::codebook::member::{Basis, Member};
use crate::signal::codebook::modes::{MATRIX_GROUP, Modes, SetKey};
use crate::signal::codebook::offer::Candidate;
use crate::signal::codebook::path::Path;
use crate::support::error::Result;
use crate::support::run::Run;

/// When a set's members are put in order of use, the shares in the sets that are like it count as
/// this many blocks of its own. It is a guess, and matters only to sets that are hardly used.
const BORROWED_USES: f64 = 30.0;
/// A path whose kernel does not fit the encoder's bits goes this much of the way back to the
/// codec's own, until it does.
const RETREAT: f64 = 0.05;

/// Names a hierarchy.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Role {
    length: usize,
    axis: usize,
    member: usize,
}

/// The blocks that each member of each set takes.
pub(super) type Uses = BTreeMap<SetKey, Vec<f64>>;

pub(super) struct Model<'a> {
    encoder: &'a Encoder,
    /// Those that have blocks.
    sets: BTreeSet<SetKey>,
    hierarchies: BTreeMap<Role, Hierarchy>,
}

fn locate(encoder: &Encoder, set: SetKey, member: usize, axis: usize) -> (Role, Place) {
    let role = Role {
        length: set.sides()[axis],
        axis,
        member,
    };
    let place = Place {
        group: set.group,
        other_side: (!encoder.shares_kernels).then_some(set.sides()[1 - axis]),
    };
    (role, place)
}

fn own_path(encoder: &Encoder, role: Role) -> Path {
    Path::unit(
        role.length,
        encoder.untrained_member(role.member)[role.axis],
    )
}

impl<'a> Model<'a> {
    /// About the most bytes that a model of these sets holds during a step.
    pub fn bytes_for(sets: &BTreeSet<SetKey>, encoder: &Encoder) -> usize {
        // Each path has a basis and its turns, and a Hessian and an inverse of twice the order.
        const SQUARES_PER_PATH: usize = 10;
        let squares: usize = sets.iter().flat_map(|set| set.sides()).map(|n| n * n).sum();
        squares.saturating_mul(encoder.members * SQUARES_PER_PATH * size_of::<f64>())
    }

    /// Every member starts as the codec's own.
    pub fn new(sets: BTreeSet<SetKey>, encoder: &'a Encoder) -> Result<Self> {
        let mut places: BTreeMap<Role, BTreeSet<Place>> = BTreeMap::new();
        for &set in &sets {
            for member in 0..encoder.members {
                for axis in 0..2 {
                    let (role, place) = locate(encoder, set, member, axis);
                    places.entry(role).or_default().insert(place);
                }
            }
        }
        let mut hierarchies = BTreeMap::new();
        for (role, places) in places {
            let kept = encoder.kernel_rows(role.length);
            hierarchies.insert(
                role,
                Hierarchy::new(
                    &own_path(encoder, role),
                    kept,
                    !encoder.fixed.is_empty(),
                    &places,
                )?,
            );
        }
        Ok(Self {
            encoder,
            sets,
            hierarchies,
        })
    }

    /// The members of a set that has blocks, as they are now.
    pub fn candidates(&self, set: SetKey) -> Result<Vec<Candidate>> {
        let candidate = |member: usize| {
            let vectors = [0, 1].map(|axis| {
                let (role, place) = locate(self.encoder, set, member, axis);
                self.hierarchies[&role].vectors(place)
            });
            Candidate::separable(vectors, set, self.encoder)
        };
        (0..self.encoder.members).map(candidate).collect()
    }

    pub fn add_turns(&mut self, set: SetKey, survey: &Survey) {
        for (member, axes) in survey.turns.iter().enumerate() {
            for (axis, turns) in axes.iter().enumerate() {
                let (role, place) = locate(self.encoder, set, member, axis);
                let hierarchy = self.hierarchies.get_mut(&role).expect("the set has blocks");
                hierarchy.add_turns(place, turns);
            }
        }
    }

    pub fn penalty(&self) -> f64 {
        self.hierarchies.values().map(Hierarchy::penalty).sum()
    }

    pub fn keep_as_best(&mut self) {
        for hierarchy in self.hierarchies.values_mut() {
            hierarchy.keep_as_best();
        }
    }

    /// An interruption leaves some paths where they were.
    pub fn step(&mut self, run: Run<'_>) -> Result<()> {
        // The longest paths go first, so that the threads end together.
        let mut jobs: Vec<_> = self
            .hierarchies
            .values_mut()
            .rev()
            .map(|one| (one, Ok(())))
            .collect();
        run.for_each(&mut jobs, true, |run, (hierarchy, outcome)| {
            if !run.should_stop() {
                *outcome = hierarchy.step();
            }
        });
        jobs.into_iter().try_for_each(|(_, outcome)| outcome)
    }

    /// The sets of the best round, with their members in order of use.
    pub fn best_codebook(&self, uses: &Uses) -> Result<Codebook> {
        let mut bases = BTreeMap::new();
        let mut book = Codebook::new(self.encoder)?;
        for set in self.sets_to_fill() {
            let is_learned = self.may_borrow(set);
            let order = if is_learned {
                self.order_of_use(set, uses)
            } else {
                (0..self.encoder.members).collect()
            };
            let mut members = Vec::new();
            for member in order {
                let mut basis_along = |axis: usize| -> Result<Arc<Basis>> {
                    let (role, place) = locate(self.encoder, set, member, axis);
                    let key = (role, is_learned.then_some(place));
                    if let Entry::Vacant(entry) = bases.entry(key) {
                        entry.insert(self.best_basis(role, key.1)?);
                    }
                    Ok(bases[&key].clone())
                };
                members.push(Member::Separable([basis_along(0)?, basis_along(1)?]));
            }
            book.sets.insert(set, members);
        }
        Ok(book)
    }

    /// A group with no blocks keeps the codec's own transforms if borrowing is a risk: where no fixed
    /// transform is left to fall back on, and for matrix prediction, which is unlike the other modes.
    fn may_borrow(&self, set: SetKey) -> bool {
        let is_matrix = self.encoder.modes != Modes::Plain && set.group == MATRIX_GROUP;
        let is_risky = is_matrix || self.encoder.fixed.is_empty();
        !is_risky || self.sets.iter().any(|other| other.group == set.group)
    }

    /// The sets that have blocks, and with them all of VVC's, or each plain shape's for other modes.
    fn sets_to_fill(&self) -> BTreeSet<SetKey> {
        let mut sets = self.sets.clone();
        match self.encoder.modes {
            Modes::Plain => sets.extend(self.sets.iter().map(|&set| SetKey {
                group: OTHER_MODES,
                ..set
            })),
            Modes::Vvc { .. } => sets.extend(self.encoder.modes.vvc_sets()),
        }
        sets
    }

    /// With no place, it is the codec's own.
    fn best_basis(&self, role: Role, place: Option<Place>) -> Result<Arc<Basis>> {
        if let Some((hierarchy, place)) = self.hierarchies.get(&role).zip(place) {
            let mut reach = 1.0;
            while reach > 0.0 {
                let basis = Basis::of_path(hierarchy.best_path(place, reach))?;
                if basis.fits(self.encoder) {
                    return Ok(basis);
                }
                reach -= RETREAT;
            }
        }
        Basis::of_path(own_path(self.encoder, role))
    }

    /// The members, with the most used first. The shares are estimated from ever fewer sets, and
    /// each estimate is the prior of the next, so a set with few blocks follows those like it.
    fn order_of_use(&self, set: SetKey, uses: &Uses) -> Vec<usize> {
        // The codec's own order is that of a unary code.
        let halving = std::iter::successors(Some(0.5), |share| Some(share / 2.0));
        let by_codec: Vec<f64> = halving.take(self.encoder.members).collect();
        let in_all_sets = shares_in(uses, |_| true, &by_codec);
        let in_group = shares_in(uses, |other| other.group == set.group, &in_all_sets);
        let in_set = shares_in(uses, |other| other == set, &in_group);

        let mut order: Vec<usize> = (0..self.encoder.members).collect();
        order.sort_by(|&a, &b| in_set[b].total_cmp(&in_set[a]));
        order
    }
}

/// Each member's share of use in the sets that count, with `prior` as so many more blocks.
fn shares_in(uses: &Uses, does_count: impl Fn(SetKey) -> bool, prior: &[f64]) -> Vec<f64> {
    let mut blocks: Vec<f64> = prior.iter().map(|share| share * BORROWED_USES).collect();
    for (_, uses) in uses.iter().filter(|&(&set, _)| does_count(set)) {
        axpy(&mut blocks, 1.0, uses);
    }
    let total: f64 = blocks.iter().sum();
    blocks.iter().map(|count| count / total).collect()
}
