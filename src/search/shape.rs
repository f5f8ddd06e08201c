//! The graph that the local search edits, with its components and parts, and a way back.

use crate::graph::{Pair, UnionFind};
use crate::input::Constraints;
use crate::topology::{Editable, other_end};

enum Edit {
    Inserted(Pair),
    Removed(Pair),
    Recoloured(usize, u32),
    Relabelled(usize, u32),
    Counted(usize),
}

pub(super) struct Shape<'a> {
    pub constraints: Constraints<'a>,
    /// Edges carry their weights.
    pub graph: Editable<'a>,
    /// Empty unless the parts are limited.
    pub parts: Vec<u32>,
    /// Labels that differ between components; empty unless a constraint reads them.
    components: Vec<u32>,
    count: usize,
    next_label: u32,
    log: Vec<Edit>,
    /// Scratch for searches: the vertices reached, and a stamp on each.
    reached: Vec<usize>,
    stamps: Vec<u64>,
    stamp: u64,
    pub work: f64,
}

impl<'a> Shape<'a> {
    pub fn new(constraints: Constraints<'a>, edges: &[Pair], parts: Option<&[u32]>) -> Self {
        let n = constraints.n;
        let mut sets = UnionFind::of(n, edges);
        let tracked = constraints.acyclic || constraints.components.is_some() || parts.is_some();
        Self {
            constraints,
            graph: Editable::with(constraints, edges),
            parts: parts.unwrap_or_default().to_vec(),
            components: if tracked { sets.labels() } else { Vec::new() },
            count: sets.count(),
            next_label: n as u32,
            log: Vec::new(),
            reached: Vec::new(),
            stamps: vec![0; n],
            stamp: 0,
            work: 40.0 * (n + edges.len()) as f64,
        }
    }

    /// Components beyond the number that the family asks for.
    pub fn surplus(&self) -> isize {
        self.constraints
            .components
            .map_or(0, |wanted| self.count as isize - wanted as isize)
    }

    #[inline]
    pub fn joins(&self, pair: &Pair) -> bool {
        !self.components.is_empty() && pair.crosses(&self.components)
    }

    /// Whether the ends are in one part and one component.
    #[inline]
    pub fn clashes(&self, pair: &Pair) -> bool {
        !self.parts.is_empty() && !pair.crosses(&self.parts) && !self.joins(pair)
    }

    /// The tests that cost nothing. While there are too many components, only a pair that joins two passes.
    #[inline]
    pub fn suits(&self, pair: &Pair) -> bool {
        let fits_components = match (self.constraints.components, self.joins(pair)) {
            (Some(_), true) => self.surplus() > 0,
            (None, true) => true,
            (_, false) => self.surplus() == 0 && !self.constraints.acyclic,
        };
        fits_components && !self.clashes(pair)
    }

    /// Whether the limits on edges and degree and the caller's rule allow a new edge.
    pub fn admits(&mut self, pair: &Pair) -> bool {
        if self.constraints.rule.is_some() {
            self.work += 10.0 * self.constraints.n as f64;
        }
        self.graph.admits(pair)
    }

    /// Searches from `from` along the edges between vertices that `passes`. Says whether it meets `goal`;
    /// if not, `reached` holds all that it found.
    fn meets(&mut self, from: usize, goal: usize, passes: impl Fn(&[u32], usize) -> bool) -> bool {
        self.stamp += 1;
        self.stamps[from] = self.stamp;
        self.reached.clear();
        self.reached.push(from);
        let mut next = 0;
        while let Some(&v) = self.reached.get(next) {
            next += 1;
            self.work += 4.0 + 3.0 * self.graph.at(v).len() as f64;
            for u in self
                .graph
                .at(v)
                .iter()
                .map(|edge| other_end(edge, v))
                .filter(|&u| passes(&self.parts, u))
            {
                if u == goal {
                    return true;
                }
                if std::mem::replace(&mut self.stamps[u], self.stamp) != self.stamp {
                    self.reached.push(u);
                }
            }
        }
        false
    }

    fn relabel_reached(&mut self, label: u32, count: usize) {
        self.log
            .push(Edit::Counted(std::mem::replace(&mut self.count, count)));
        self.log.extend(
            self.reached
                .iter()
                .map(|&v| Edit::Relabelled(v, std::mem::replace(&mut self.components[v], label))),
        );
    }

    /// Exchanges two colours on a vertex that has one of them.
    pub fn swap_colours(&mut self, v: usize, colours: [u32; 2]) {
        if colours.contains(&self.parts[v]) {
            self.log.push(Edit::Recoloured(v, self.parts[v]));
            self.parts[v] ^= colours[0] ^ colours[1];
        }
    }

    /// Gives the ends different colours at no cost in edges, by swapping two colours along a Kempe chain.
    pub fn separate(&mut self, pair: &Pair) -> bool {
        let (Some(parts), (i, j)) = (self.constraints.max_parts, pair.ends()) else {
            return true;
        };
        if pair.crosses(&self.parts) {
            return true;
        }
        let own = self.parts[i];
        for other in (0..parts as u32).filter(|&other| other != own) {
            if !self.meets(i, j, |parts, v| parts[v] == own || parts[v] == other) {
                (0..self.reached.len())
                    .for_each(|k| self.swap_colours(self.reached[k], [own, other]));
                return true;
            }
        }
        false
    }

    /// The pair must not clash.
    pub fn insert(&mut self, pair: &Pair) {
        if self.joins(pair) {
            self.separate(pair);
            self.meets(pair.i as usize, usize::MAX, |_, _| true);
            self.relabel_reached(self.components[pair.j as usize], self.count - 1);
        }
        self.graph.insert(pair);
        self.log.push(Edit::Inserted(*pair));
    }

    pub fn remove(&mut self, pair: &Pair) {
        let (i, j) = pair.ends();
        let edge = *self
            .graph
            .at(i)
            .iter()
            .find(|edge| edge.key() == pair.key())
            .expect("it is an edge");
        self.graph.remove(&edge);
        self.log.push(Edit::Removed(edge));
        if !self.components.is_empty() && !self.meets(i, j, |_, _| true) {
            self.next_label += 1;
            self.relabel_reached(self.next_label, self.count + 1);
        }
    }

    pub fn mark(&self) -> usize {
        self.log.len()
    }

    /// Takes back every edit since the mark.
    pub fn undo(&mut self, mark: usize) {
        for edit in self.log.drain(mark..).rev() {
            match edit {
                Edit::Inserted(pair) => self.graph.remove(&pair),
                Edit::Removed(edge) => self.graph.insert(&edge),
                Edit::Recoloured(v, colour) => self.parts[v] = colour,
                Edit::Relabelled(v, label) => self.components[v] = label,
                Edit::Counted(count) => self.count = count,
            }
        }
    }

    /// The pairs that came or went since the last `forget`.
    pub fn edited(&self) -> impl Iterator<Item = &Pair> {
        self.log.iter().filter_map(|edit| {
            if let Edit::Inserted(pair) | Edit::Removed(pair) = edit {
                Some(pair)
            } else {
                None
            }
        })
    }

    pub fn forget(&mut self) {
        self.log.clear();
    }
}

/// A hash of a pair. The exclusive or of its edges' hashes tells one graph from another.
pub(super) fn fingerprint(pair: &Pair) -> u64 {
    let mixed = (pair.key() + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}
