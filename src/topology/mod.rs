//! Topology inference: a member of the family that keeps as much score as it can.
//!
//! The input is a sorted list of scored pairs. A value of 0 or less is a score of 0, and only breaks ties.
//! One mechanism serves every family: fix the components and the parts, join each component by a forest,
//! then add pairs greedily under every constraint. Each way of fixing them gives a proposal; the best wins.

mod cut;
mod draft;
mod exchange;
mod feasibility;
mod greedy;
mod min_cut;
mod rewire;

use rand::SeedableRng;

use crate::graph::colour_greedily;
use crate::graph::{Pair, UnionFind};
use crate::input::Constraints;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;
pub(crate) use draft::{Editable, other_end};
pub(crate) use feasibility::check_counts;

pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

#[inline]
pub(crate) fn score(pair: &Pair) -> f64 {
    pair.value.max(0.0)
}

pub(crate) fn total_score(pairs: &[Pair]) -> f64 {
    crate::linalg::simd::sum_by(pairs, pairs, |pair, _| score(&pair))
}

/// A member of the family.
pub(crate) struct Selection {
    /// Sorted.
    pub edges: Vec<Pair>,
    /// Present if the constraints limit the parts.
    pub parts: Option<Vec<u32>>,
    /// No member keeps more score than this. Infinite where the algorithm cannot tell.
    pub ceiling: f64,
}

/// How hard to look for a cut.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thoroughness {
    /// Search long, and prove a ceiling.
    Thorough,
    /// A start for refinement.
    Quick,
}

pub(crate) fn select(
    constraints: Constraints<'_>,
    pairs: &[Pair],
    seed: u64,
    thoroughness: Thoroughness,
    run: Run<'_>,
) -> Result<Selection> {
    let n = constraints.n;
    let pieces = if constraints.components.is_some() {
        UnionFind::of(n, pairs).count()
    } else {
        n
    };
    check_counts(&constraints, pieces)?;
    let _memory = run.reserve(
        if constraints.max_parts.is_some() {
            64
        } else {
            40
        } * pairs.len(),
        "choosing the topology",
    )?;
    let mut search = Search {
        constraints,
        rng: Rng::seed_from_u64(seed),
        thoroughness,
        run,
        best: None,
    };
    let must_split = constraints.components.filter(|&wanted| wanted > pieces);
    let mut ceiling = search.propose_parts(pairs, must_split.is_some())?;
    let limits_parts = constraints.max_parts.is_some();
    if constraints.is_matroid() && (must_split.is_none() || constraints.acyclic) {
        ceiling = search.kept();
    } else if let Some(wanted) = must_split
        && let Some(groups) = min_cut::split(n, pairs, wanted, run)?
    {
        let inside = keep(pairs, |pair| !pair.crosses(&groups))?;
        search.propose_parts(&inside, false)?;
        // Repeated minimum cuts remove at most 2 - 2/J times the least that any J components do.
        let (total, factor) = (total_score(pairs), 2.0 - 2.0 / wanted as f64);
        ceiling = ceiling.min(total - (total - total_score(&inside)) / factor);
    }
    let only_degree = constraints.rule.is_none()
        && constraints.components.is_none()
        && !constraints.acyclic
        && !limits_parts;
    if only_degree && constraints.max_edges == usize::MAX && run.interruption().is_none() {
        ceiling = ceiling.min(2.0 * search.kept());
    }
    if run.interruption().is_some() && !limits_parts {
        ceiling = f64::INFINITY;
    }
    let (_, edges, parts) = search
        .best
        .ok_or_else(|| feasibility::none_found(&constraints, run))?;
    Ok(Selection {
        edges,
        parts,
        ceiling,
    })
}

/// Adds to a member, whose components and parts stay as they are, the best other pairs that fit.
pub(crate) fn complete(
    constraints: Constraints<'_>,
    pairs: &[Pair],
    member: &[Pair],
    parts: Option<&[u32]>,
    run: Run<'_>,
) -> Result<Vec<Pair>> {
    let _memory = run.reserve(48 * pairs.len(), "choosing the topology")?;
    let crossing = parts
        .map(|parts| keep(pairs, |pair| pair.crosses(parts)))
        .transpose()?;
    greedy::fill(
        draft::Draft::with(constraints, member),
        crossing.as_deref().unwrap_or(pairs),
        run,
    )
}

fn keep(pairs: &[Pair], wanted: impl Fn(&Pair) -> bool) -> Result<Vec<Pair>> {
    let mut kept = memory::with_capacity(pairs.len(), "choosing the topology")?;
    kept.extend(pairs.iter().filter(|pair| wanted(pair)));
    Ok(kept)
}

struct Search<'a> {
    constraints: Constraints<'a>,
    rng: Rng,
    thoroughness: Thoroughness,
    run: Run<'a>,
    /// The score, edges and parts of the best proposal.
    best: Option<(f64, Vec<Pair>, Option<Vec<u32>>)>,
}

impl Search<'_> {
    fn kept(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.0)
    }

    fn offer(&mut self, edges: Option<Vec<Pair>>, parts: Option<Vec<u32>>) {
        if let Some(edges) = edges {
            let kept = total_score(&edges);
            if self.best.is_none() || kept > self.kept() * (1.0 + 1e-12) {
                self.best = Some((kept, edges, parts));
            }
        }
    }

    /// A graph on these pairs under every constraint but the parts.
    fn build(&mut self, pairs: &[Pair]) -> Result<Option<Vec<Pair>>> {
        let Some(skeleton) = greedy::skeleton(self.constraints, pairs, &mut self.rng, self.run)
        else {
            return Ok(None);
        };
        let locked = skeleton.edges.clone();
        let edges = greedy::fill(skeleton, pairs, self.run)?;
        Ok(Some(exchange::improve(
            self.constraints,
            pairs,
            edges,
            &locked,
            self.run,
        )))
    }

    /// Cuts `guide` into parts, proposes a graph across them, and returns a ceiling on any such cut.
    fn propose_cut(&mut self, pairs: &[Pair], guide: &[Pair], parts: usize) -> Result<f64> {
        let (labels, ceiling) = cut::partition(
            self.constraints.n,
            guide,
            parts,
            self.thoroughness,
            &mut self.rng,
            self.run,
        )?;
        let edges = self.build(&keep(pairs, |pair| pair.crosses(&labels))?)?;
        self.offer(edges, Some(labels));
        Ok(ceiling)
    }

    /// Proposes graphs on these pairs, and returns a ceiling on their score.
    fn propose_parts(&mut self, pairs: &[Pair], splits: bool) -> Result<f64> {
        let Some(parts) = self.constraints.max_parts else {
            let edges = self.build(pairs)?;
            self.offer(edges, None);
            return Ok(f64::INFINITY);
        };
        let ceiling = self.propose_cut(pairs, pairs, parts)?;
        // Where other limits leave out most pairs, only those that they keep should guide the cut.
        if (splits || self.constraints.rations_edges())
            && let Some(uncut) = self.build(pairs)?
        {
            self.propose_cut(pairs, &uncut, parts)?;
        }
        // A forest has two parts, so if there is a member at all, there is one around a forest.
        if self.best.is_none()
            && let Some(skeleton) =
                greedy::skeleton(self.constraints, pairs, &mut self.rng, self.run)
        {
            let labels = colour_greedily(self.constraints.n, &skeleton.edges);
            let edges = greedy::fill(
                skeleton,
                &keep(pairs, |pair| pair.crosses(&labels))?,
                self.run,
            )?;
            self.offer(Some(edges), Some(labels));
        }
        Ok(ceiling)
    }
}
