//! Disjoint sets of vertices.

use super::pair::Pair;

/// Union by size, with path halving.
#[derive(Clone)]
pub(crate) struct UnionFind {
    parent: Vec<u32>,
    size: Vec<u32>,
    count: usize,
}

impl UnionFind {
    /// Each vertex in a set of its own.
    pub fn new(n: usize) -> Self {
        Self {
            parent: (0..n as u32).collect(),
            size: vec![1; n],
            count: n,
        }
    }

    /// The connected components of a graph.
    pub fn of<'a, T: 'a>(n: usize, edges: impl IntoIterator<Item = &'a Pair<T>>) -> Self {
        let mut sets = Self::new(n);
        for edge in edges {
            if sets.count == 1 {
                break;
            }
            sets.join(edge);
        }
        sets
    }

    /// The number of sets.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The vertex that stands for the set of `v`.
    #[inline]
    pub fn find(&mut self, mut v: usize) -> usize {
        while self.parent[v] as usize != v {
            self.parent[v] = self.parent[self.parent[v] as usize];
            v = self.parent[v] as usize;
        }
        v
    }

    /// The number of vertices in the set of `v`.
    #[inline]
    pub fn size_of(&mut self, v: usize) -> usize {
        let root = self.find(v);
        self.size[root] as usize
    }

    /// The size of each set, in no set order.
    pub fn sizes(&self) -> Vec<usize> {
        let roots = (0..self.parent.len()).filter(|&v| self.parent[v] as usize == v);
        roots.map(|root| self.size[root] as usize).collect()
    }

    /// Whether the ends are in different sets.
    #[inline]
    pub fn separates<T>(&mut self, pair: &Pair<T>) -> bool {
        self.find(pair.i as usize) != self.find(pair.j as usize)
    }

    /// Merges the sets of the two ends, and says whether they were different.
    #[inline]
    pub fn join<T>(&mut self, pair: &Pair<T>) -> bool {
        let a = self.find(pair.i as usize);
        let b = self.find(pair.j as usize);
        if a == b {
            return false;
        }
        let (small, large) = if self.size[a] < self.size[b] {
            (a, b)
        } else {
            (b, a)
        };
        self.parent[small] = large as u32;
        self.size[large] += self.size[small];
        self.count -= 1;
        true
    }

    /// A label for each vertex. Sets are numbered from 0 in the order of their first vertices.
    pub fn labels(&mut self) -> Vec<u32> {
        const UNLABELLED: u32 = u32::MAX;
        let mut labels = vec![UNLABELLED; self.parent.len()];
        let mut next_label = 0;
        for v in 0..labels.len() {
            let root = self.find(v);
            if labels[root] == UNLABELLED {
                labels[root] = next_label;
                next_label += 1;
            }
            labels[v] = labels[root];
        }
        labels
    }
}
