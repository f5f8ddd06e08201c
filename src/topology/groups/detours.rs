//! Whether a vertex can leave its group in one piece.

use super::grouping::Grouping;
use crate::graph::Adjacency;

/// A search gives up after this many vertices. A guess, which leaves room for the short detours of a mesh.
const MAX_VISITS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    /// A neighbour that is yet to be reached.
    Sought,
    Reached,
}

/// The scratch of the searches.
pub(super) struct Detours {
    marks: Vec<Mark>,
    queue: Vec<usize>,
}

impl Detours {
    pub fn new(n: usize) -> Self {
        Self {
            marks: vec![Mark::Unseen; n],
            queue: Vec::new(),
        }
    }

    /// Whether short paths in its group join all the neighbours of `v` there without it.
    pub fn exist(&mut self, ties: &Adjacency<f64>, grouping: &Grouping, v: usize) -> bool {
        let is_mate = |&u: &usize| u != v && grouping.labels[u] == grouping.labels[v];
        let mut sought = 0;
        for u in ties.neighbours(v).filter(is_mate) {
            self.marks[u] = Mark::Sought;
            sought += 1;
        }
        self.queue.clear();
        if let Some(first) = ties.neighbours(v).find(is_mate) {
            self.marks[first] = Mark::Reached;
            self.queue.push(first);
            sought -= 1;
        }
        let mut next = 0;
        while sought > 0 && next < self.queue.len().min(MAX_VISITS) {
            for u in ties.neighbours(self.queue[next]).filter(is_mate) {
                let mark = std::mem::replace(&mut self.marks[u], Mark::Reached);
                if mark != Mark::Reached {
                    sought -= usize::from(mark == Mark::Sought);
                    self.queue.push(u);
                }
            }
            next += 1;
        }
        for u in ties.neighbours(v).chain(self.queue.iter().copied()) {
            self.marks[u] = Mark::Unseen;
        }
        sought == 0
    }
}
