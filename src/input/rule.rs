//! A caller's own rule for a family, and what it sees.

/// The edges chosen so far, as a caller's own rule sees them. Edge k joins `i()[k] < j()[k]`.
#[derive(Clone, Debug)]
pub struct EdgeSet {
    n: usize,
    i: Vec<usize>,
    j: Vec<usize>,
}

impl EdgeSet {
    pub(crate) fn new(n: usize) -> Self {
        Self {
            n,
            i: Vec::new(),
            j: Vec::new(),
        }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.n
    }

    /// The lower end of each edge.
    pub fn i(&self) -> &[usize] {
        &self.i
    }

    /// The higher end of each edge.
    pub fn j(&self) -> &[usize] {
        &self.j
    }

    pub(crate) fn insert(&mut self, a: usize, b: usize) {
        self.i.push(a.min(b));
        self.j.push(a.max(b));
    }

    pub(crate) fn remove(&mut self, a: usize, b: usize) {
        let edge = (&a.min(b), &a.max(b));
        if let Some(k) = self.i.iter().zip(&self.j).rposition(|held| held == edge) {
            self.i.swap_remove(k);
            self.j.swap_remove(k);
        }
    }
}

/// See [`Family::set_rule`](crate::Family::set_rule).
pub(crate) type Rule = dyn Fn(&EdgeSet, usize, usize) -> bool + Send + Sync;
