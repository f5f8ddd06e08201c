//! One problem on the model's scale, with its candidates.

use std::cell::OnceCell;

use super::class::Class;
use super::dense_rows::{Census, DenseRows};
use super::prim;
use super::scale::Scale;
use super::statistics::Candidate;
use crate::graph::{self, Pair, Scored, Weight};
use crate::input::{
    CallerWeight, Constraints, Family, Options, Similarity, Storage, SymmetricMatrix,
};
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// Covers the arrays over vertices and forests of every stage.
const BYTES_PER_VERTEX: usize = 256;
/// Keeps a warm start from other units finite. No optimum on the model's scale has a heavier edge.
const MAX_WARM_WEIGHT: f64 = 1e12;

/// A sorted list of candidates, with its share of the memory budget.
struct CandidateList<'a, C: Class> {
    pairs: Vec<Candidate<C>>,
    _memory: Reservation<'a>,
}

impl<'a, C: Class> CandidateList<'a, C> {
    fn with_capacity(capacity: usize, run: Run<'a>) -> Result<Self> {
        const WHAT: &str = "the candidate pairs";
        let _memory = run.reserve(capacity * size_of::<Candidate<C>>(), WHAT)?;
        Ok(Self {
            pairs: memory::with_capacity(capacity, WHAT)?,
            _memory,
        })
    }
}

/// A similarity, a family and options that fit each other, and for which an optimum exists.
pub(crate) struct Problem<'a, C: Class> {
    pub n: usize,
    pub family: &'a Family,
    pub constraints: Constraints<'a>,
    pub options: &'a Options,
    pub run: Run<'a>,
    pub scale: Scale,
    pub candidate_count: usize,
    at_start: (f64, f64),
    similarity: &'a Similarity,
    /// The matrix, if its rows can stand for the candidates. They are then listed only on demand.
    uniform_matrix: Option<&'a SymmetricMatrix>,
    candidates: OnceCell<CandidateList<'a, C>>,
    best_forest: OnceCell<Vec<Candidate<C>>>,
    _memory: Reservation<'a>,
}

impl<'a, C: Class> Problem<'a, C> {
    pub fn new(
        similarity: &'a Similarity,
        family: &'a Family,
        options: &'a Options,
        run: Run<'a>,
    ) -> Result<Self> {
        let n = similarity.vertex_count();
        options.check_sizes(n)?;
        let mask = family.mask(n)?;
        let _memory = run.reserve(BYTES_PER_VERTEX * n, "the vertices")?;
        let scale = C::scale(similarity, options)?;
        let is_uniform =
            mask.is_none() && family.partition.is_none() && options.penalty_matrix.is_none();
        let mut problem = Self {
            n,
            family,
            constraints: family.constraints(n),
            options,
            run: run.reporting(scale.objective_offset),
            scale,
            candidate_count: 0,
            at_start: (0.0, 0.0),
            similarity,
            uniform_matrix: match &similarity.storage {
                Storage::Dense(matrix) if is_uniform => Some(matrix),
                _ => None,
            },
            candidates: OnceCell::new(),
            best_forest: OnceCell::new(),
            _memory,
        };

        let census = match problem.dense_rows() {
            Some(rows) => rows.census(options.ridge)?,
            None => {
                let list = problem.list_candidates(mask.as_deref())?;
                census_of(
                    &problem.candidates.get_or_init(|| list).pairs,
                    options.ridge,
                )?
            }
        };
        problem.candidate_count = census.count;

        problem.at_start = C::at_start(n, census.best, &problem.scale);
        problem.note_start();
        Ok(problem)
    }

    /// Until there is a fit, progress shows the graph with no edges.
    fn note_start(&self) {
        let (objective, residual) = self.at_start;
        self.run.note(objective, residual);
    }

    /// Fixes the number of components of a combinatorial graph. Each takes an eigenvalue from the
    /// pseudo-determinant, and with it a unit from the objective's offset.
    pub fn set_components(&mut self, components: usize) {
        self.constraints = self
            .family
            .constraints_with(self.n, Some(components), usize::MAX);
        let offset = -self.scale.common_factor.ln() * self.n.saturating_sub(components) as f64;
        self.scale.objective_offset = offset;
        self.scale.offset_error = 4.0 * f64::EPSILON * offset.abs();
        self.run = self.run.reporting(offset);
        self.note_start();
    }

    /// Allows no more edges than this, nor than the family does. It replaces an earlier such limit.
    pub fn limit_edges(&mut self, most: usize) {
        self.constraints = self
            .family
            .constraints_with(self.n, self.constraints.components, most);
    }

    /// The rows that stand for the candidates, if the similarity is dense and all pairs are alike.
    pub fn dense_rows(&self) -> Option<DenseRows<'_, C>> {
        let matrix = self.uniform_matrix?;
        Some(DenseRows::new(matrix, &self.scale, self.options.penalty))
    }

    /// The statistic of a pair whose entry of the similarity is `entry`.
    #[inline]
    fn statistic_of_entry(&self, i: usize, j: usize, entry: f64) -> C::Statistic {
        let own_penalty = self
            .options
            .penalty_matrix
            .as_ref()
            .map_or(0.0, |gamma| gamma.get(i, j));
        let penalty = self.options.penalty + own_penalty;
        let terms = &self.scale.vertex_terms;
        C::statistic(
            entry - penalty,
            terms[i],
            terms[j],
            self.scale.common_factor,
        )
    }

    /// What the data say of a pair.
    pub fn statistic<T>(&self, pair: &Pair<T>) -> C::Statistic {
        let (i, j) = pair.ends();
        self.statistic_of_entry(i, j, self.similarity.entry(i, j))
    }

    /// k_ij in the caller's units.
    pub fn caller_similarity(&self, pair: &Candidate<C>) -> f64 {
        C::similarity(pair.value) * self.scale.of(pair)
    }

    /// The same pairs, each with its statistic.
    pub fn as_candidates<T>(&self, pairs: Vec<Pair<T>>) -> Vec<Candidate<C>> {
        pairs
            .into_iter()
            .map(|pair| pair.with(self.statistic(&pair)))
            .collect()
    }

    /// The candidates among the pairs of the mask, or else among the entries that are stored.
    fn list_candidates(&self, mask: Option<&[Pair]>) -> Result<CandidateList<'a, C>> {
        let storage = &self.similarity.storage;
        let most = match (mask, storage) {
            (Some(mask), _) => mask.len(),
            (None, Storage::Sparse { pairs, .. }) => pairs.len(),
            (None, Storage::Dense(_)) => self.n * (self.n - 1) / 2,
        };
        let mut list = CandidateList::with_capacity(most, self.run)?;
        let partition = self.family.partition.as_deref();
        let mut offer = |(i, j): (usize, usize), entry: f64| {
            let pair = Pair::new(i, j, self.statistic_of_entry(i, j, entry));
            if pair.score() > 0.0 && partition.is_none_or(|labels| pair.crosses(labels)) {
                list.pairs.push(pair);
            }
        };
        match (mask, storage) {
            (Some(mask), _) => {
                for (i, j) in mask.iter().map(Pair::ends) {
                    let entry = self.similarity.entry(i, j);
                    // Nothing is known of a pair that a sparse similarity leaves out.
                    if entry != 0.0 || matches!(storage, Storage::Dense(_)) {
                        offer((i, j), entry);
                    }
                }
            }
            (None, Storage::Sparse { pairs, .. }) => {
                for pair in pairs {
                    offer(pair.ends(), pair.value.0);
                }
            }
            (None, Storage::Dense(matrix)) => {
                for i in 0..self.n {
                    for j in i + 1..self.n {
                        offer((i, j), matrix.get(i, j));
                    }
                }
            }
        }
        Ok(list)
    }

    /// All the candidates, sorted.
    pub fn candidates(&self) -> Result<&[Candidate<C>]> {
        if self.candidates.get().is_none()
            && let Some(rows) = self.dense_rows()
        {
            let mut list = CandidateList::with_capacity(self.candidate_count, self.run)?;
            rows.list(self.candidate_count, &mut list.pairs);
            self.candidates.get_or_init(|| list);
        }
        Ok(self.listed_candidates())
    }

    /// Visits the candidates, with no list if the rows stand for them.
    pub fn for_each_candidate(&self, mut visit: impl FnMut(&Candidate<C>)) {
        let Some(rows) = self.dense_rows() else {
            return self.listed_candidates().iter().for_each(visit);
        };
        for i in 0..self.n {
            for pair in (i + 1..self.n)
                .map(|j| rows.pair(i, j))
                .filter(|pair| pair.score() > 0.0)
            {
                visit(&pair);
            }
        }
    }

    fn listed_candidates(&self) -> &[Candidate<C>] {
        &self
            .candidates
            .get()
            .expect("`new` lists them unless rows stand for them")
            .pairs
    }

    /// The spanning forest of the candidates with the greatest total score, best edge first.
    pub fn best_forest(&self) -> &[Candidate<C>] {
        self.best_forest.get_or_init(|| match self.dense_rows() {
            Some(rows) => prim::maximum_forest(rows),
            None => graph::maximum_forest(self.n, self.listed_candidates()),
        })
    }

    /// The best edges of the best forest, as many as the family's edges and components allow.
    pub fn leading_forest(&self) -> &[Candidate<C>] {
        let forest = self.best_forest();
        let spanning = self
            .n
            .saturating_sub(self.constraints.components.unwrap_or(0));
        &forest[..forest.len().min(self.constraints.max_edges).min(spanning)]
    }

    /// The number of components that all the candidates together form.
    pub fn candidate_components(&self) -> usize {
        self.n - self.best_forest().len()
    }

    /// The weights of the warm start on the model's scale, sorted.
    pub fn warm_start(&self) -> Result<Option<Vec<Pair<Weight>>>> {
        let Some(start) = &self.options.warm_start else {
            return Ok(None);
        };
        let rescaled = |edge: &Pair<CallerWeight>| {
            let weight = edge.value.0 * self.scale.of(edge);
            edge.with(Weight(weight.min(MAX_WARM_WEIGHT)))
        };
        memory::collect(start.weights.iter().map(rescaled), "the warm start").map(Some)
    }

    /// The loops of the warm start on the model's scale, if it has any.
    pub fn warm_loops(&self) -> Option<Vec<f64>> {
        let loops = self.options.warm_start.as_ref()?.loops.as_ref()?;
        let rescaled = |(weight, unit): (&f64, &f64)| (weight * unit * unit).min(MAX_WARM_WEIGHT);
        Some(loops.iter().zip(&self.scale.units).map(rescaled).collect())
    }
}

/// As [`DenseRows::census`], for a list.
fn census_of<C: Class>(candidates: &[Candidate<C>], ridge: f64) -> Result<Census<C>> {
    let mut best = C::NO_CANDIDATE;
    for pair in candidates {
        if pair.score() > C::MAX_SCORE {
            return Err(C::unbounded(&pair.scored(), ridge));
        }
        if pair.score() > best.score() {
            best = pair.value;
        }
    }
    Ok(Census {
        count: candidates.len(),
        best,
    })
}
