//! A member of a family whose components have a least size, for any scores.
//!
//! If the choice that ignores the sizes meets them, it stands. Otherwise groups fix the components,
//! and the choice is made within them; or a forest of large trees is filled up.

use rand::SeedableRng;

use super::cut::Thoroughness;
use super::groups::{Grouper, Grouping, Persistence, cut_forest, sized_forest};
use super::scores::{CLEARLY_MORE, WHAT, filtered, total_score};
use super::selection::{Subgraph, complete, select_any_sizes};
use super::{exchange, feasibility};
use crate::graph::{self, Pair, Score, Scored, UnionFind, colour_greedily};
use crate::input::Constraints;
use crate::support::error::{Result, if_feasible};
use crate::support::random::Rng;
use crate::support::run::Run;

/// A filtered copy of the pairs, their neighbour lists, and the best graph so far.
const BYTES_PER_PAIR: usize = 64;

/// A member on the sorted `pairs` that keeps much score.
pub(crate) fn select<T: Scored>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    seed: u64,
    thoroughness: Thoroughness,
    run: Run<'_>,
) -> Result<Subgraph> {
    let relaxed = select_any_sizes(constraints, pairs, seed, thoroughness, run);
    if !constraints.limits_size() {
        return relaxed;
    }
    let (ceiling, relaxed_parts) = match if_feasible(relaxed)? {
        Some(relaxed) if constraints.sizes_hold(&relaxed.edges) => return Ok(relaxed),
        Some(relaxed) => (relaxed.ceiling, relaxed.parts),
        None => (f64::INFINITY, None),
    };
    let _memory = run.reserve(BYTES_PER_PAIR * pairs.len(), WHAT)?;
    let mut proposals = Proposals {
        constraints,
        pairs,
        seed,
        rng: Rng::seed_from_u64(seed),
        thoroughness,
        run,
        best: None,
    };
    // Unless something keeps the components apart, the small ones need only be joined to others.
    if constraints.fewest_components() > UnionFind::of(constraints.n, pairs).count() {
        proposals.propose_groups()?;
    }
    if proposals.best.is_none() || constraints.rations_edges() {
        if let Some(parts) = relaxed_parts {
            proposals.propose_forest(Some(parts), Persistence::Brief)?;
        }
        proposals.propose_forest(None, Persistence::Brief)?;
    }
    if proposals.best.is_none() {
        proposals.propose_groups_as_last_resort()?;
    }
    if proposals.best.is_none() {
        proposals.propose_forest(None, Persistence::LastResort)?;
    }
    match proposals.best {
        Some(best) => Ok(Subgraph { ceiling, ..best }),
        None => Err(feasibility::no_sizes_found(&constraints, run)),
    }
}

/// A member whose components are these groups, if one is found. Its ceiling holds for no other.
pub(crate) fn select_within<T: Scored>(
    constraints: Constraints<'_>,
    grouping: &Grouping,
    pairs: &[Pair<T>],
    seed: u64,
    thoroughness: Thoroughness,
    run: Run<'_>,
) -> Result<Option<Subgraph>> {
    let inside = filtered(pairs, |pair| !pair.crosses(&grouping.labels))?;
    let fixed = Constraints {
        components: Some(grouping.count()),
        ..constraints
    };
    let found = if_feasible(select_any_sizes(fixed, &inside, seed, thoroughness, run))?;
    let Some(mut selection) = found else {
        return Ok(None);
    };
    if constraints.components.is_none() {
        let parts = selection.parts.as_deref();
        selection.edges = completed(constraints, pairs, &selection.edges, parts, run)?;
    }
    Ok(Some(selection))
}

/// As [`complete`], with every edge's score.
fn completed<T: Scored>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    member: &[Pair<Score>],
    parts: Option<&[u32]>,
    run: Run<'_>,
) -> Result<Vec<Pair<Score>>> {
    let edges = complete(constraints, pairs, member, parts, run)?;
    filtered(pairs, |pair| graph::contains(&edges, pair))
}

/// Makes proposals, and keeps the best.
struct Proposals<'a, T> {
    constraints: Constraints<'a>,
    pairs: &'a [Pair<T>],
    seed: u64,
    rng: Rng,
    thoroughness: Thoroughness,
    run: Run<'a>,
    best: Option<Subgraph>,
}

impl<'a, T: Scored> Proposals<'a, T> {
    fn offer(&mut self, selection: Subgraph) {
        let score = total_score(&selection.edges);
        let is_beaten = |best: &Subgraph| score > total_score(&best.edges) * CLEARLY_MORE;
        if self.best.as_ref().is_none_or(is_beaten) {
            self.best = Some(selection);
        }
    }

    /// Whether there is a member, and no time for more.
    fn must_stop(&self) -> bool {
        self.best.is_some() && self.run.should_stop()
    }

    fn grouper(&self, wanted: usize) -> Result<Grouper<'a>> {
        let Constraints { n, min_size, .. } = self.constraints;
        Grouper::new(n, self.pairs, wanted, min_size, self.run)
    }

    /// Groups from single vertices and from eigenvectors; or, if those are too uneven to repair, from
    /// equal pieces.
    fn propose_groups(&mut self) -> Result<()> {
        let grouper = self.grouper(self.constraints.fewest_components())?;
        self.propose_from(&grouper, &singletons(self.constraints.n))?;
        if self.thoroughness == Thoroughness::Thorough
            && !self.must_stop()
            && let Some(guess) = grouper.spectral_guess(&mut self.rng)?
        {
            self.propose_from(&grouper, &guess)?;
        }
        if self.best.is_none() {
            self.propose_from(&grouper, &grouper.even_guess())?;
        }
        Ok(())
    }

    /// Groups that heed the sizes before the scores: cut from a spanning forest, or as many and so as
    /// small as can be, which suits a tight limit on degree.
    fn propose_groups_as_last_resort(&mut self) -> Result<()> {
        let Constraints { n, min_size, .. } = self.constraints;
        let forest = graph::maximum_forest(n, self.pairs);
        let piece_sizes = UnionFind::of(n, &forest).sizes();
        let fewest = self.constraints.fewest_components().max(piece_sizes.len());
        self.propose_from(&self.grouper(fewest)?, &cut_forest(n, &forest, min_size))?;
        if self.best.is_none() && self.constraints.components.is_none() {
            let most = self.constraints.components_that_fit(&piece_sizes);
            self.propose_from(&self.grouper(most)?, &singletons(n))?;
        }
        Ok(())
    }

    fn propose_from(&mut self, grouper: &Grouper<'_>, guess: &[u32]) -> Result<()> {
        let Some(grouping) = grouper.settle(guess) else {
            return Ok(());
        };
        let grouping = grouper.polished(&grouping);
        let Self {
            constraints,
            pairs,
            seed,
            thoroughness,
            run,
            ..
        } = *self;
        if let Some(selection) =
            select_within(constraints, &grouping, pairs, seed, thoroughness, run)?
        {
            self.offer(selection);
        }
        Ok(())
    }

    /// A graph around a forest of large trees, across these parts if they are given.
    fn propose_forest(&mut self, parts: Option<Vec<u32>>, persistence: Persistence) -> Result<()> {
        if self.must_stop() {
            return Ok(());
        }
        let Self {
            constraints,
            pairs,
            run,
            ..
        } = *self;
        let across = |parts: Option<&Vec<u32>>| {
            filtered(pairs, |pair| parts.is_none_or(|parts| pair.crosses(parts)))
        };
        let found = sized_forest(
            constraints,
            &across(parts.as_ref())?,
            persistence,
            &mut self.rng,
            run,
        );
        let Some(forest) = found else {
            return Ok(());
        };
        // A forest has two parts.
        let parts = parts.or_else(|| {
            constraints
                .max_parts
                .map(|_| colour_greedily(constraints.n, &forest))
        });
        let usable = across(parts.as_ref())?;
        let edges = completed(constraints, &usable, &forest, None, run)?;
        self.offer(Subgraph {
            edges: exchange::improve(constraints, &usable, edges, forest, run),
            parts,
            ceiling: f64::INFINITY,
        });
        Ok(())
    }
}

/// A label of its own for each vertex.
fn singletons(n: usize) -> Vec<u32> {
    (0..n as u32).collect()
}
