//! A pair of vertices, with a type that says what it holds.

use crate::linalg::sparse::Position;

/// An edge with `i < j` and its weight, which is minus the Laplacian's entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The lower end.
    pub i: usize,
    /// The higher end.
    pub j: usize,
    /// Above 0 in a learned graph.
    pub weight: f64,
}

/// Two vertices, `i < j`, with a value. A *sorted* list ascends in [`Pair::key`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair<T = ()> {
    pub i: u32,
    pub j: u32,
    pub value: T,
}

/// The weight of an edge on the model's scale: minus the entry of the Laplacian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weight(pub f64);

/// What a pair is worth to a choice of topology. A score of 0 or less is worth nothing, and only
/// breaks ties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score(pub f64);

/// A value by which pairs can be ranked.
pub(crate) trait Scored: Copy {
    /// See [`Score`].
    fn score(self) -> f64;
}

impl Scored for Score {
    #[inline(always)]
    fn score(self) -> f64 {
        self.0
    }
}

impl Pair {
    /// The pair with no value, from its ends in either order.
    #[inline]
    pub fn between(a: usize, b: usize) -> Self {
        Self::new(a, b, ())
    }
}

impl<T> Pair<T> {
    /// From the ends in either order.
    #[inline]
    pub fn new(a: usize, b: usize, value: T) -> Self {
        Self {
            i: a.min(b) as u32,
            j: a.max(b) as u32,
            value,
        }
    }

    #[inline]
    pub fn ends(&self) -> (usize, usize) {
        (self.i as usize, self.j as usize)
    }

    /// Both ends, to loop over.
    #[inline]
    pub fn vertices(&self) -> [usize; 2] {
        [self.i as usize, self.j as usize]
    }

    /// The end that is not `v`, which must be an end.
    #[inline]
    pub fn other_end(&self, v: usize) -> usize {
        (self.i ^ self.j) as usize ^ v
    }

    /// Orders pairs by `i`, then `j`.
    #[inline]
    pub fn key(&self) -> u64 {
        u64::from(self.i) << 32 | u64::from(self.j)
    }

    #[inline]
    pub fn has_ends_of<U>(&self, other: &Pair<U>) -> bool {
        self.key() == other.key()
    }

    /// The same ends with another value.
    #[inline]
    pub fn with<U>(&self, value: U) -> Pair<U> {
        Pair {
            i: self.i,
            j: self.j,
            value,
        }
    }

    /// The same ends with no value.
    #[inline]
    pub fn bare(&self) -> Pair {
        self.with(())
    }

    /// From a piece's own numbering to that of the whole, given the piece's ascending vertices.
    #[inline]
    pub fn among(self, vertices: &[u32]) -> Self {
        Self {
            i: vertices[self.i as usize],
            j: vertices[self.j as usize],
            value: self.value,
        }
    }

    /// Whether the two ends have different labels.
    #[inline]
    pub fn crosses<L: PartialEq>(&self, labels: &[L]) -> bool {
        labels[self.i as usize] != labels[self.j as usize]
    }
}

impl<T: Scored> Pair<T> {
    #[inline(always)]
    pub fn score(&self) -> f64 {
        self.value.score()
    }

    /// The same ends, with the score alone.
    #[inline]
    pub fn scored(&self) -> Pair<Score> {
        self.with(Score(self.score()))
    }
}

impl Pair<Weight> {
    #[inline(always)]
    pub fn weight(&self) -> f64 {
        self.value.0
    }
}

impl<T> Position for Pair<T> {
    #[inline(always)]
    fn position(&self) -> (u32, u32) {
        (self.i, self.j)
    }
}
