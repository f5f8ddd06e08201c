//! A member of the family for any scores.
//!
//! One mechanism serves every family: fix the components and the parts, join each component by a
//! forest, then add pairs greedily under every constraint. Each way of fixing them gives a proposal,
//! and the best wins.

use rand::SeedableRng;

use super::cut::{self, Thoroughness};
use super::draft::Draft;
use super::scores::{CLEARLY_MORE, WHAT, filtered, total_score};
use super::{exchange, feasibility, greedy, min_cut};
use crate::graph::{Pair, Score, Scored, UnionFind, colour_greedily};
use crate::input::Constraints;
use crate::support::error::Result;
use crate::support::random::Rng;
use crate::support::run::Run;

// The copies of the list of pairs, and the neighbour lists, that are alive at once.
const BYTES_PER_PAIR: usize = 40;
const BYTES_PER_PAIR_WITH_CUT: usize = 64;
const BYTES_PER_PAIR_TO_COMPLETE: usize = 48;

/// A member of the family.
pub(crate) struct Subgraph {
    /// Sorted.
    pub edges: Vec<Pair<Score>>,
    /// Present if the constraints limit the parts.
    pub parts: Option<Vec<u32>>,
    /// No member keeps more score than this. Infinite where the algorithm cannot tell.
    pub ceiling: f64,
}

/// A member on the sorted `pairs` that keeps much score, but whose components may have any size.
pub(super) fn select_any_sizes<T: Scored>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    seed: u64,
    thoroughness: Thoroughness,
    run: Run<'_>,
) -> Result<Subgraph> {
    let n = constraints.n;
    let pieces = match constraints.components {
        Some(_) => UnionFind::of(n, pairs).count(),
        None => n,
    };

    let limits_parts = constraints.max_parts.is_some();
    let bytes_per_pair = if limits_parts {
        BYTES_PER_PAIR_WITH_CUT
    } else {
        BYTES_PER_PAIR
    };
    let _memory = run.reserve(bytes_per_pair * pairs.len(), WHAT)?;
    let mut proposals = Proposals {
        constraints,
        rng: Rng::seed_from_u64(seed),
        thoroughness,
        run,
        best: None,
    };

    // First, the components that the greedy forest leaves.
    let split_into = constraints.components.filter(|&wanted| wanted > pieces);
    let mut ceiling = proposals.propose(pairs, split_into.is_some())?;

    if constraints.is_matroid() && (split_into.is_none() || constraints.acyclic) {
        // On a matroid that is exact.
        ceiling = proposals.best_score();
    } else if let Some(wanted) = split_into {
        // Otherwise, also the components that minimum cuts leave.
        ceiling = ceiling.min(proposals.propose_minimum_cuts(pairs, wanted)?);
    }

    // Under a limit on degree alone, the greedy graph keeps at least half of the best.
    let limits_more_than_degree = constraints.rule.is_some()
        || constraints.components.is_some()
        || constraints.acyclic
        || constraints.limits_edges()
        || limits_parts;
    if !limits_more_than_degree {
        ceiling = ceiling.min(2.0 * proposals.best_score());
    }
    // A greedy pass that was cut short guarantees nothing. A cut's ceiling is proven all the same.
    if run.is_interrupted() && !limits_parts {
        ceiling = f64::INFINITY;
    }

    let Some(Proposal { edges, parts, .. }) = proposals.best else {
        return Err(feasibility::none_found(&constraints, run));
    };
    Ok(Subgraph {
        edges,
        parts,
        ceiling,
    })
}

/// Adds to a member, whose components and parts stay as they are, the best other pairs that fit.
pub(crate) fn complete<T: Scored, U>(
    constraints: Constraints<'_>,
    pairs: &[Pair<T>],
    member: &[Pair<U>],
    parts: Option<&[u32]>,
    run: Run<'_>,
) -> Result<Vec<Pair<Score>>> {
    let _memory = run.reserve(BYTES_PER_PAIR_TO_COMPLETE * pairs.len(), WHAT)?;
    // The member's edges stay whatever they score.
    let draft = Draft::new(constraints, member.iter().map(|edge| edge.with(Score(0.0))));
    match parts {
        Some(parts) => greedy::fill(draft, &filtered(pairs, |pair| pair.crosses(parts))?, run),
        None => greedy::fill(draft, pairs, run),
    }
}

struct Proposal {
    score: f64,
    edges: Vec<Pair<Score>>,
    parts: Option<Vec<u32>>,
}

/// Makes proposals, and keeps the best.
struct Proposals<'a> {
    constraints: Constraints<'a>,
    rng: Rng,
    thoroughness: Thoroughness,
    run: Run<'a>,
    best: Option<Proposal>,
}

impl Proposals<'_> {
    fn best_score(&self) -> f64 {
        self.best.as_ref().map_or(0.0, |best| best.score)
    }

    fn offer(&mut self, edges: Vec<Pair<Score>>, parts: Option<Vec<u32>>) {
        let score = total_score(&edges);
        if self
            .best
            .as_ref()
            .is_none_or(|best| score > best.score * CLEARLY_MORE)
        {
            self.best = Some(Proposal {
                score,
                edges,
                parts,
            });
        }
    }

    /// A graph on these pairs under every constraint but the parts, if one is found.
    fn build(&mut self, pairs: &[Pair<impl Scored>]) -> Result<Option<Vec<Pair<Score>>>> {
        let Some(draft) = greedy::skeleton(self.constraints, pairs, &mut self.rng, self.run) else {
            return Ok(None);
        };
        let skeleton = draft.edges.clone();
        let edges = greedy::fill(draft, pairs, self.run)?;
        Ok(Some(exchange::improve(
            self.constraints,
            pairs,
            edges,
            skeleton,
            self.run,
        )))
    }

    /// Proposes graphs on these pairs, and returns a ceiling on their score. `must_split` says that
    /// the family has more components than the pairs do.
    fn propose(&mut self, pairs: &[Pair<impl Scored>], must_split: bool) -> Result<f64> {
        let Some(parts) = self.constraints.max_parts else {
            if let Some(edges) = self.build(pairs)? {
                self.offer(edges, None);
            }
            return Ok(f64::INFINITY);
        };
        let ceiling = self.propose_across_cut(pairs, pairs, parts)?;

        // Where other limits leave out most pairs, only those that they keep should guide the cut.
        if (must_split || self.constraints.rations_edges())
            && let Some(uncut) = self.build(pairs)?
        {
            self.propose_across_cut(pairs, &uncut, parts)?;
        }

        // A forest has two parts, so if there is a member at all, there is one around a forest.
        if self.best.is_none()
            && let Some(forest) = greedy::skeleton(self.constraints, pairs, &mut self.rng, self.run)
        {
            let labels = colour_greedily(self.constraints.n, &forest.edges);
            let crossing = filtered(pairs, |pair| pair.crosses(&labels))?;
            let edges = greedy::fill(forest, &crossing, self.run)?;
            self.offer(edges, Some(labels));
        }
        Ok(ceiling)
    }

    /// Cuts `guide` into parts, proposes a graph across them, and returns a ceiling on any such cut.
    fn propose_across_cut(
        &mut self,
        pairs: &[Pair<impl Scored>],
        guide: &[Pair<impl Scored>],
        parts: usize,
    ) -> Result<f64> {
        let n = self.constraints.n;
        let cut = cut::partition(n, guide, parts, self.thoroughness, &mut self.rng, self.run)?;
        let crossing = filtered(pairs, |pair| pair.crosses(&cut.labels))?;
        if let Some(edges) = self.build(&crossing)? {
            self.offer(edges, Some(cut.labels));
        }
        Ok(cut.ceiling)
    }

    /// Proposes graphs within the components that minimum cuts leave, and returns a ceiling on the
    /// score of any graph with that many.
    fn propose_minimum_cuts(&mut self, pairs: &[Pair<impl Scored>], wanted: usize) -> Result<f64> {
        let Some(labels) = min_cut::split(self.constraints.n, pairs, wanted, self.run)? else {
            return Ok(f64::INFINITY);
        };
        let inside = filtered(pairs, |pair| !pair.crosses(&labels))?;
        self.propose(&inside, false)?;

        // Repeated minimum cuts remove at most 2 - 2/J times the least that any J components do.
        let total = total_score(pairs);
        let removed = total - total_score(&inside);
        let approximation_ratio = 2.0 - 2.0 / wanted as f64;
        Ok(total - removed / approximation_ratio)
    }
}
