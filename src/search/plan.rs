//! A topology for a problem, by each of the paper's three scores.

use std::borrow::Cow;

use crate::graph::colour_greedily;
use crate::graph::{self, Pair, UnionFind};
use crate::model::problem::Problem;
use crate::output::graph::{Diagnostics, Topology};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, Stop};
use crate::topology::{self, Selection, Thoroughness, total_score};
use crate::weights::{self, Fit, Request};

const WHAT: &str = "the scores";

pub(crate) struct Plan<'a> {
    /// Sorted, with r as the value.
    pub pairs: Cow<'a, [Pair]>,
    /// Present if the constraints limit the parts.
    pub parts: Option<Vec<u32>>,
    pub score: Score,
    /// No member keeps more score.
    pub ceiling: f64,
    /// Whether the pairs include the maximum spanning forest of all the candidates.
    pub has_best_forest: bool,
}

pub(crate) enum Score {
    Correlation,
    Similarity,
    /// The weights of this unconstrained optimum, on the caller's scale.
    Weight(Fit),
}

/// The optimum over all the candidates, which no family beats.
pub(crate) fn unconstrained(
    problem: &Problem<'_>,
    start: Option<&[Pair]>,
    tolerance: f64,
    run: Run<'_>,
) -> Result<Fit> {
    let request = Request {
        tolerance,
        max_iterations: problem.options.max_iterations,
        start,
        forest: Some(problem.best_forest()),
    };
    weights::estimate(problem.n, problem.candidates()?, request, run)
}

/// The candidates with the scores of the sorted `table`. The others score 0, and rank by r.
pub(crate) fn rescore(candidates: &[Pair], table: &[Pair]) -> Result<Vec<Pair>> {
    let scored = |(pair, score): (&Pair, Option<f64>)| {
        pair.with(score.filter(|&s| s > 0.0).unwrap_or(pair.value - 1.0))
    };
    memory::collect(
        candidates
            .iter()
            .zip(graph::values_in(candidates, table))
            .map(scored),
        WHAT,
    )
}

impl<'a> Plan<'a> {
    /// Score (A2), the correlation.
    pub fn normalized(problem: &'a Problem<'_>) -> Result<Self> {
        if let Some(mut forest) = problem.optimal_forest()? {
            let has_best_forest = forest.len() == problem.best_forest().len();
            forest.sort_unstable_by_key(Pair::key);
            let ceiling = total_score(&forest);
            return Ok(Self {
                pairs: forest.into(),
                parts: None,
                score: Score::Correlation,
                ceiling,
                has_best_forest,
            });
        }
        if let Some(all) = Self::everything(problem)? {
            return Ok(all);
        }
        let constraints = problem.constraints;
        let Selection {
            edges,
            parts,
            ceiling,
        } = select(problem, problem.candidates()?)?;
        let is_spanning = constraints.is_matroid() && constraints.components == Some(1);
        Ok(Self {
            pairs: edges.into(),
            parts,
            score: Score::Correlation,
            ceiling,
            has_best_forest: is_spanning,
        })
    }

    /// Score (A1), the similarity itself.
    pub fn raw(problem: &'a Problem<'_>) -> Result<Self> {
        if let Some(all) = Self::everything(problem)? {
            return Ok(Self {
                score: Score::Similarity,
                ..all
            });
        }
        let _memory = problem
            .run
            .reserve(problem.candidate_count * size_of::<Pair>(), WHAT)?;
        let scored = memory::collect(
            problem
                .candidates()?
                .iter()
                .map(|pair| pair.with(pair.value * problem.scale(pair))),
            WHAT,
        )?;
        Ok(Self::of(
            problem,
            select(problem, &scored)?,
            Score::Similarity,
        ))
    }

    /// The baseline's score, the weight in the unconstrained optimum.
    pub fn precision(problem: &'a Problem<'_>) -> Result<Self> {
        problem.check_counts()?;
        let optimum = unconstrained(
            problem,
            problem.warm_start()?.as_deref(),
            problem.options.tolerance,
            problem.run.quiet(),
        )?;
        if let Some(all) = Self::everything(problem)? {
            return Ok(Self {
                score: Score::Weight(optimum),
                ..all
            });
        }
        let _memory = problem
            .run
            .reserve(problem.candidate_count * size_of::<Pair>(), WHAT)?;
        let scored = rescore(problem.candidates()?, &raw_weights(problem, &optimum))?;
        Ok(Self::of(
            problem,
            select(problem, &scored)?,
            Score::Weight(optimum),
        ))
    }

    /// All the candidates, if no constraint can leave one out.
    fn everything(problem: &'a Problem<'_>) -> Result<Option<Self>> {
        let constraints = problem.constraints;
        problem.check_counts()?;
        let is_free = constraints.is_matroid()
            && !constraints.acyclic
            && constraints.max_edges >= problem.candidate_count
            && constraints
                .components
                .is_none_or(|wanted| wanted + problem.best_forest().len() == problem.n);
        let all = |pairs: &'a [Pair]| Self {
            pairs: pairs.into(),
            parts: None,
            score: Score::Correlation,
            ceiling: 0.0,
            has_best_forest: true,
        };
        is_free.then(|| problem.candidates().map(all)).transpose()
    }

    /// From a selection with any values.
    pub fn of(problem: &Problem<'_>, selection: Selection, score: Score) -> Self {
        let Selection {
            mut edges,
            parts,
            ceiling,
        } = selection;
        edges
            .iter_mut()
            .for_each(|edge| *edge = problem.correlation(edge));
        Self {
            pairs: edges.into(),
            parts,
            score,
            ceiling,
            has_best_forest: false,
        }
    }

    pub fn diagnostics(&self, problem: &Problem<'_>) -> Result<Diagnostics> {
        let removed = problem.removed(&self.pairs)?;
        let (score_kept, score_removed) = match &self.score {
            Score::Correlation => (total_score(&self.pairs), removed.correlation),
            Score::Similarity => (
                self.pairs
                    .iter()
                    .map(|pair| pair.value * problem.scale(pair))
                    .sum(),
                removed.similarity,
            ),
            Score::Weight(optimum) => {
                let weights = raw_weights(problem, optimum);
                let add = |(kept, lost), (edge, found): (&Pair, Option<f64>)| match found {
                    Some(_) => (kept + edge.value, lost),
                    None => (kept, lost + edge.value),
                };
                weights
                    .iter()
                    .zip(graph::values_in(&weights, &self.pairs))
                    .fold((0.0, 0.0), add)
            }
        };
        let excess = self.ceiling - score_kept * (1.0 + 1e-13);
        Ok(Diagnostics {
            score_kept,
            score_removed,
            approximation_error: if excess <= 0.0 {
                0.0
            } else {
                excess.min(score_removed)
            },
            theorem4_bound: removed.theorem4(),
            proposition4_bound: removed.proposition4(),
        })
    }

    /// The labels that the caller sees, for a graph with these edges.
    pub fn part_labels(&self, problem: &Problem<'_>, edges: &[Pair]) -> Option<Vec<usize>> {
        let family = problem.family;
        let limit = family.max_parts.unwrap_or(usize::MAX);
        match (&self.parts, family.partition.as_deref()) {
            (Some(parts), _) => Some(number_in_order(parts.iter().map(|&part| part as usize))),
            (None, Some(own)) if own.iter().all(|&label| label < limit) => Some(own.clone()),
            (None, Some(own)) if family.partition_fits(limit) => {
                Some(number_in_order(own.iter().copied()))
            }
            _ => family.max_parts.map(|_| {
                colour_greedily(problem.n, edges)
                    .into_iter()
                    .map(|part| part as usize)
                    .collect()
            }),
        }
    }

    pub fn into_topology(self, problem: &Problem<'_>) -> Result<Topology> {
        Ok(Topology {
            pairs: memory::collect(self.pairs.iter().map(Pair::ends), "the topology")?,
            components: component_labels(problem.n, &self.pairs),
            parts: self.part_labels(problem, &self.pairs),
            diagnostics: self.diagnostics(problem)?,
            stop: problem.run.interruption().unwrap_or(Stop::Converged),
        })
    }
}

fn select(problem: &Problem<'_>, scored: &[Pair]) -> Result<Selection> {
    topology::select(
        problem.constraints,
        scored,
        problem.options.seed,
        Thoroughness::Thorough,
        problem.run,
    )
}

fn raw_weights(problem: &Problem<'_>, fit: &Fit) -> Vec<Pair> {
    fit.weights
        .iter()
        .map(|edge| edge.with(edge.value / problem.scale(edge)))
        .collect()
}

pub(crate) fn component_labels(n: usize, edges: &[Pair]) -> Vec<usize> {
    UnionFind::of(n, edges)
        .labels()
        .into_iter()
        .map(|label| label as usize)
        .collect()
}

/// Renames labels 0, 1, ... in the order in which they first appear.
fn number_in_order(labels: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut names = std::collections::BTreeMap::new();
    let rename = |label| {
        let next = names.len();
        *names.entry(label).or_insert(next)
    };
    labels.map(rename).collect()
}

impl Problem<'_> {
    fn check_counts(&self) -> Result<()> {
        let pieces = if self.constraints.components.is_some() {
            self.n - self.best_forest().len()
        } else {
            0
        };
        topology::check_counts(&self.constraints, pieces)
    }

    /// The best edges of the best forest, as many as the family allows. No forest in the family does better.
    pub fn leading_forest(&self) -> &[Pair] {
        let forest = self.best_forest();
        let spanning = self
            .n
            .saturating_sub(self.constraints.components.unwrap_or(0));
        &forest[..forest.len().min(self.constraints.max_edges).min(spanning)]
    }

    /// The family's global optimum, if it holds only forests and has no other limit.
    pub fn optimal_forest(&self) -> Result<Option<Vec<Pair>>> {
        self.check_counts()?;
        Ok((self.constraints.acyclic && self.constraints.is_matroid())
            .then(|| self.leading_forest().to_vec()))
    }
}
