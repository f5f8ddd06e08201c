//! Disjoint sets of vertices.

use super::Pair;

#[derive(Clone)]
pub(crate) struct UnionFind {
    parent: Vec<u32>,
    size: Vec<u32>,
    count: usize,
}

impl UnionFind {
    pub fn new(n: usize) -> Self {
        Self {
            parent: (0..n as u32).collect(),
            size: vec![1; n],
            count: n,
        }
    }

    /// The connected components of a graph.
    pub fn of<'a>(n: usize, pairs: impl IntoIterator<Item = &'a Pair>) -> Self {
        let mut sets = Self::new(n);
        for pair in pairs {
            if sets.count == 1 {
                break;
            }
            sets.join(pair);
        }
        sets
    }

    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn find(&mut self, mut v: usize) -> usize {
        while self.parent[v] as usize != v {
            self.parent[v] = self.parent[self.parent[v] as usize];
            v = self.parent[v] as usize;
        }
        v
    }

    #[inline]
    pub fn separates(&mut self, pair: &Pair) -> bool {
        self.find(pair.i as usize) != self.find(pair.j as usize)
    }

    /// Whether the ends were in different sets.
    #[inline]
    pub fn join(&mut self, pair: &Pair) -> bool {
        let (a, b) = (self.find(pair.i as usize), self.find(pair.j as usize));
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
        let mut labels = vec![u32::MAX; self.parent.len()];
        let mut used = 0;
        for v in 0..labels.len() {
            let root = self.find(v);
            if labels[root] == u32::MAX {
                labels[root] = used;
                used += 1;
            }
            labels[v] = labels[root];
        }
        labels
    }
}
