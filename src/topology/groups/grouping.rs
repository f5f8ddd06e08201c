//! Groups of vertices, and the graph that they are to cut.

use crate::graph::{Adjacency, Pair, Score, Scored, UnionFind, split_evenly};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;
use crate::topology::scores::{WHAT, worth};

/// The neighbour lists, and a graph of the groups with its own.
const BYTES_PER_PAIR: usize = 96;
const BYTES_PER_VERTEX: usize = 160;

/// A label below `sizes.len()` for each vertex. Every label is in use.
#[derive(Clone)]
pub(crate) struct Grouping {
    pub labels: Vec<u32>,
    pub(super) sizes: Vec<usize>,
}

impl Grouping {
    pub(super) fn of_sets(mut sets: UnionFind) -> Self {
        let labels = sets.labels();
        let mut sizes = vec![0; sets.count()];
        for &label in &labels {
            sizes[label as usize] += 1;
        }
        Self { labels, sizes }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// Whether the other, which has as many groups, differs only in their labels.
    pub fn has_groups_of(&self, other: &Self) -> bool {
        let mut counterparts = vec![None; self.count()];
        let mut labels = self.labels.iter().zip(&other.labels);
        labels.all(|(&own, &theirs)| *counterparts[own as usize].get_or_insert(theirs) == theirs)
    }

    #[inline]
    pub(super) fn group_of(&self, v: usize) -> usize {
        self.labels[v] as usize
    }

    pub(super) fn transfer(&mut self, v: usize, to: usize) {
        let from = self.group_of(v);
        self.sizes[from] -= 1;
        self.sizes[to] += 1;
        self.labels[v] = to as u32;
    }

    /// Joins the groups that are in one set.
    pub(super) fn merge(&mut self, sets: UnionFind) {
        let merged = Self::of_sets(sets);
        let mut sizes = vec![0; merged.count()];
        for label in &mut self.labels {
            *label = merged.labels[*label as usize];
            sizes[*label as usize] += 1;
        }
        self.sizes = sizes;
    }

    /// The vertices of each group.
    pub(super) fn members(&self) -> Vec<Vec<u32>> {
        let mut members: Vec<Vec<u32>> = self
            .sizes
            .iter()
            .map(|&size| Vec::with_capacity(size))
            .collect();
        for (v, &label) in self.labels.iter().enumerate() {
            members[label as usize].push(v as u32);
        }
        members
    }

    /// The graph of the groups: two are tied by the sum over the pairs between them.
    pub(super) fn contract(&self, ties: &Adjacency<f64>) -> Adjacency<f64> {
        let mut between = Vec::new();
        let mut totals = Totals::new(self.count());
        for (group, members) in self.members().iter().enumerate() {
            for &(u, tie) in members.iter().flat_map(|&v| ties.of(v as usize)) {
                let other = self.group_of(u as usize);
                if other > group {
                    totals.add(other, tie);
                }
            }
            between.extend(
                totals
                    .drain()
                    .map(|(other, total)| Pair::new(group, other, Score(total))),
            );
        }
        Adjacency::new(self.count(), &between, |_, pair| pair.score())
    }
}

/// Sums of ties to a few groups of many.
pub(super) struct Totals {
    sums: Vec<Option<f64>>,
    groups: Vec<usize>,
}

impl Totals {
    pub fn new(count: usize) -> Self {
        Self {
            sums: vec![None; count],
            groups: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, group: usize, tie: f64) {
        if self.sums[group].is_none() {
            self.groups.push(group);
        }
        *self.sums[group].get_or_insert(0.0) += tie;
    }

    /// Each group that was met, with its sum. It must be read to the end.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let take = |group: usize| (group, self.sums[group].take().unwrap_or(0.0));
        self.groups.drain(..).map(take)
    }
}

/// Cuts one scored graph into `wanted` connected groups of at least `min_size` vertices.
pub(crate) struct Grouper<'a> {
    /// With each pair's worth.
    pub(super) ties: Adjacency<f64>,
    pub(super) wanted: usize,
    pub(super) min_size: usize,
    pub(super) run: Run<'a>,
    _memory: Reservation<'a>,
}

impl<'a> Grouper<'a> {
    pub fn new(
        n: usize,
        pairs: &[Pair<impl Scored>],
        wanted: usize,
        min_size: usize,
        run: Run<'a>,
    ) -> Result<Self> {
        let _memory = run.reserve(BYTES_PER_PAIR * pairs.len() + BYTES_PER_VERTEX * n, WHAT)?;
        // In units of the best score, so that no sum overflows.
        let unit = pairs.iter().map(worth).fold(f64::MIN_POSITIVE, f64::max);
        Ok(Self {
            ties: Adjacency::new(n, pairs, |_, pair| worth(pair) / unit),
            wanted,
            min_size,
            run,
            _memory,
        })
    }

    /// A guess that heeds no score: pieces of equal size.
    pub fn even_guess(&self) -> Vec<u32> {
        split_evenly(&self.ties, self.wanted)
    }

    /// Groups as wanted, from any guess at them, if the repair succeeds.
    pub fn settle(&self, guess: &[u32]) -> Option<Grouping> {
        let mut grouping = self.merge_down(self.fragments(guess))?;
        self.repair(&mut grouping).then_some(grouping)
    }

    /// The connected parts of the vertices that have each label.
    pub(super) fn fragments(&self, labels: &[u32]) -> Grouping {
        let mut sets = UnionFind::new(labels.len());
        for v in 0..labels.len() {
            for u in self.ties.neighbours(v) {
                if u > v && labels[u] == labels[v] {
                    sets.join(&Pair::between(v, u));
                }
            }
        }
        Grouping::of_sets(sets)
    }
}
