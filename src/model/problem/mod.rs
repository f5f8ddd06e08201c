//! The problem on the correlation scale: r_ij = k_ij / sqrt(k_ii k_jj), where K = S - penalty + ridge I.
//!
//! A *candidate* is an allowed pair with r > 0. By Theorem 1 of the paper no other pair can be an edge.

mod prim;
mod removed;

use std::cell::OnceCell;

use crate::graph::{self, Pair};
use crate::input::Options;
use crate::input::{Constraints, Family};
use crate::input::{Similarity, Storage, SymmetricMatrix};
use crate::linalg::simd::{max_by, sum_by, vectorized};
use crate::support::error::{At, Error, Result, ensure, error};
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;

/// A correlation above this counts as 1.
const NEARLY_ONE: f64 = 1.0 - 1e-12;
const WHAT: &str = "the candidate pairs";

pub(crate) struct Problem<'a> {
    pub n: usize,
    pub family: &'a Family,
    pub constraints: Constraints<'a>,
    pub options: &'a Options,
    pub run: Run<'a>,
    /// sqrt(k_ii), and its reciprocal.
    pub deviation: Vec<f64>,
    pub inverse_deviation: Vec<f64>,
    /// The sum of log k_ii: the objective on the caller's scale less that on the correlation scale.
    pub offset: f64,
    pub candidate_count: usize,
    similarity: &'a Similarity,
    /// The matrix, when every pair is allowed and has the same penalty. Its candidates are listed only on
    /// demand, as a forest does without the list.
    dense: Option<&'a SymmetricMatrix>,
    candidates: OnceCell<(Vec<Pair>, Reservation<'a>)>,
    forest: OnceCell<Vec<Pair>>,
    _memory: Reservation<'a>,
}

impl<'a> Problem<'a> {
    pub fn new(
        similarity: &'a Similarity,
        family: &'a Family,
        options: &'a Options,
        run: Run<'a>,
    ) -> Result<Self> {
        let n = similarity.vertex_count();
        let sizes = [
            (
                "penalty matrix",
                options.penalty_matrix.as_ref().map(|m| m.n),
            ),
            ("warm start", options.warm_start.as_ref().map(|w| w.n)),
        ];
        for (what, size) in sizes {
            let size = size.unwrap_or(n);
            ensure!(
                size == n,
                Argument,
                "the {what} has {size} vertices but the similarity has {n}; make them agree"
            );
        }
        let mask = family.mask(n)?;
        // Covers the arrays over vertices and forests of every stage.
        let _memory = run.reserve(256 * n, "the vertices")?;
        let deviation = (0..n)
            .map(|v| deviation(similarity, v, options.ridge))
            .collect::<Result<Vec<f64>>>()?;
        let offset = 2.0 * deviation.iter().map(|d| d.ln()).sum::<f64>();
        let uniform =
            mask.is_none() && family.partition.is_none() && options.penalty_matrix.is_none();
        let mut problem = Self {
            n,
            family,
            constraints: family.constraints(n),
            options,
            run: run.reporting(offset),
            inverse_deviation: deviation.iter().map(|d| 1.0 / d).collect(),
            deviation,
            offset,
            candidate_count: 0,
            similarity,
            dense: match &similarity.storage {
                Storage::Dense(matrix) if uniform => Some(matrix),
                _ => None,
            },
            candidates: OnceCell::new(),
            forest: OnceCell::new(),
            _memory,
        };
        let largest = match problem.dense {
            Some(matrix) => problem.survey_rows(matrix)?,
            None => problem.list_allowed(mask.as_deref())?,
        };
        // Until there is a fit, progress shows the graph with no edges.
        problem.run.note(n as f64, largest / (1.0 - largest));
        Ok(problem)
    }

    /// r for a pair whose similarity is `s`.
    #[inline]
    fn rescale(&self, i: usize, j: usize, s: f64) -> f64 {
        let penalty = self.options.penalty
            + self
                .options
                .penalty_matrix
                .as_ref()
                .map_or(0.0, |gamma| gamma.get(i, j));
        (s - penalty) * (self.inverse_deviation[i] * self.inverse_deviation[j])
    }

    /// The pair with r as its value.
    pub fn correlation(&self, pair: &Pair) -> Pair {
        let (i, j) = pair.ends();
        pair.with(self.rescale(i, j, self.similarity.entry(i, j)))
    }

    /// Maps an entry in row i and its column's inverse deviation to r, exactly as `rescale` does.
    #[inline(always)]
    fn row_rescaler(&self, i: usize) -> impl Fn(f64, f64) -> f64 + Copy + use<> {
        let (penalty, own) = (self.options.penalty, self.inverse_deviation[i]);
        move |s, other| (s - penalty) * (own * other)
    }

    /// Counts and checks the candidates of a dense matrix, and returns the largest r.
    fn survey_rows(&mut self, matrix: &SymmetricMatrix) -> Result<f64> {
        let mut largest: f64 = 0.0;
        for i in 0..self.n {
            let (row, others, r) = (
                &matrix.row(i)[i + 1..],
                &self.inverse_deviation[i + 1..],
                self.row_rescaler(i),
            );
            let positive = |s, other| if r(s, other) > 0.0 { 1.0 } else { 0.0 };
            let (most, count) =
                vectorized!((max_by(row, others, r), sum_by(row, others, positive)));
            if most > NEARLY_ONE {
                let j = i
                    + 1
                    + row
                        .iter()
                        .zip(others)
                        .take_while(|&(&s, &other)| r(s, other) < most)
                        .count();
                return Err(unbounded(&Pair::new(i, j, most)));
            }
            largest = largest.max(most);
            self.candidate_count += count as usize;
        }
        Ok(largest)
    }

    /// Lists and checks the candidates, and returns the largest r.
    fn list_allowed(&mut self, mask: Option<&[Pair<()>]>) -> Result<f64> {
        let most = match (mask, &self.similarity.storage) {
            (Some(pairs), _) => pairs.len(),
            (None, Storage::Sparse { pairs, .. }) => pairs.len(),
            (None, Storage::Dense(_)) => self.n * (self.n - 1) / 2,
        };
        let (mut list, reservation) = self.empty_list(most)?;
        let sides = self.family.partition.as_deref();
        let mut offer = |pair: Pair| {
            if pair.value > 0.0 && sides.is_none_or(|sides| pair.crosses(sides)) {
                list.push(pair);
            }
        };
        let mut offer_entry = |i, j, s| offer(Pair::new(i, j, self.rescale(i, j, s)));
        match (mask, &self.similarity.storage) {
            (Some(mask), _) => mask
                .iter()
                .map(Pair::ends)
                .for_each(|(i, j)| offer_entry(i, j, self.similarity.entry(i, j))),
            (None, Storage::Sparse { pairs, .. }) => pairs
                .iter()
                .for_each(|p| offer_entry(p.i as usize, p.j as usize, p.value.0)),
            (None, Storage::Dense(matrix)) => {
                (0..self.n).for_each(|i| {
                    (i + 1..self.n).for_each(|j| offer_entry(i, j, matrix.get(i, j)))
                });
            }
        }
        if let Some(pair) = list.iter().find(|pair| pair.value > NEARLY_ONE) {
            return Err(unbounded(pair));
        }
        let largest = max_by(&list, &list, |pair, _| pair.value);
        self.candidate_count = list.len();
        self.candidates = OnceCell::from((list, reservation));
        Ok(largest)
    }

    fn empty_list(&self, capacity: usize) -> Result<(Vec<Pair>, Reservation<'a>)> {
        let reservation = self.run.reserve(capacity * size_of::<Pair>(), WHAT)?;
        Ok((memory::with_capacity(capacity, WHAT)?, reservation))
    }

    /// Sorted, with r as the value.
    pub fn candidates(&self) -> Result<&[Pair]> {
        if let (None, Some(matrix)) = (self.candidates.get(), self.dense) {
            let (mut list, reservation) = self.empty_list(self.candidate_count)?;
            let all = self.candidate_count == self.n * (self.n - 1) / 2;
            for i in 0..self.n {
                let r = self.row_rescaler(i);
                let row = matrix
                    .row(i)
                    .iter()
                    .zip(&self.inverse_deviation)
                    .zip(0..self.n as u32)
                    .skip(i + 1);
                let pairs = row.map(|((&s, &other), j)| Pair {
                    i: i as u32,
                    j,
                    value: r(s, other),
                });
                if all {
                    list.extend(pairs)
                } else {
                    list.extend(pairs.filter(|pair| pair.value > 0.0))
                }
            }
            self.candidates.get_or_init(|| (list, reservation));
        }
        Ok(&self
            .candidates
            .get()
            .expect("listed by `new` unless dense")
            .0)
    }

    /// The spanning forest of the candidates with the greatest total r, best edge first.
    pub fn best_forest(&self) -> &[Pair] {
        self.forest
            .get_or_init(|| match (self.dense, self.candidates.get()) {
                (Some(matrix), _) => prim::maximum_forest(self, matrix),
                (None, listed) => {
                    graph::maximum_forest(self.n, &listed.expect("listed by `new` unless dense").0)
                }
            })
    }

    /// sqrt(k_ii k_jj), which takes r to k_ij and a caller's weight to the correlation scale.
    #[inline]
    pub fn scale<T>(&self, pair: &Pair<T>) -> f64 {
        self.deviation[pair.i as usize] * self.deviation[pair.j as usize]
    }

    /// The weights of the warm start on the correlation scale, sorted.
    pub fn warm_start(&self) -> Result<Option<Vec<Pair>>> {
        let rescale = |pair: &Pair<crate::input::CallerWeight>| {
            pair.with((pair.value.0 * self.scale(pair)).min(1e12))
        };
        self.options
            .warm_start
            .as_ref()
            .map(|start| memory::collect(start.weights.iter().map(rescale), "the warm start"))
            .transpose()
    }
}

fn deviation(similarity: &Similarity, v: usize, ridge: f64) -> Result<f64> {
    let variance = similarity.entry(v, v) + ridge;
    if variance == 0.0 {
        let n = similarity.vertex_count();
        let flat: Vec<usize> = (0..n).filter(|&v| similarity.entry(v, v) == 0.0).collect();
        let has_entries = match &similarity.storage {
            Storage::Dense(matrix) => matrix.values.iter().any(|&s| s != 0.0),
            Storage::Sparse { pairs, .. } => !pairs.is_empty(),
        };
        ensure!(
            flat.len() < n || !has_entries,
            Unbounded,
            "the diagonal is zero from vertex {} on, so this looks like a distance or adjacency matrix; pass a \
             similarity with a positive diagonal, such as a covariance or exp(-d^2 / sigma^2), or set a ridge",
            At(0)
        );
        ensure!(
            flat.len() == 1,
            Unbounded,
            "vertices {} have zero variance, so no optimum exists; remove them or set a ridge",
            name_some(&flat)
        );
        return Err(error!(
            Unbounded,
            "vertex {} has zero variance, so no optimum exists; remove it or set a ridge",
            At(v)
        ));
    }
    ensure!(
        variance.is_normal(),
        Data,
        "vertex {} has variance {variance:?}, whose inverse is no double; rescale it",
        At(v)
    );
    Ok(variance.sqrt())
}

/// "3, 5, 8 (and 20 more)".
fn name_some(vertices: &[usize]) -> String {
    const SHOWN: usize = 8;
    let names: Vec<String> = vertices
        .iter()
        .take(SHOWN)
        .map(|&v| At(v).to_string())
        .collect();
    match vertices.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!("{} (and {more} more)", names.join(", ")),
    }
}

fn unbounded(pair: &Pair) -> Error {
    let (i, j) = (At(pair.i as usize), At(pair.j as usize));
    if pair.value < 1.0 + 1e-9 {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation 1, so their edge weight is unbounded; remove one or set a ridge"
        )
    } else {
        error!(
            Unbounded,
            "vertices {i} and {j} have correlation {:?}, above 1, so their edge weight is unbounded; check the diagonal or set a ridge",
            pair.value
        )
    }
}
