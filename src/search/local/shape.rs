//! The graph that the local search edits, with its components and parts, and a way back.

use crate::graph::{Pair, UnionFind, Weight};
use crate::input::Constraints;
use crate::topology::Editable;

const WORK_PER_ITEM_BUILT: f64 = 40.0;
/// The caller's rule is taken to read every edge.
const RULE_WORK_PER_VERTEX: f64 = 10.0;
const WORK_PER_VERTEX_REACHED: f64 = 4.0;
const WORK_PER_EDGE_FOLLOWED: f64 = 3.0;
const WORK_PER_LABEL_READ: f64 = 0.3;

/// An edit, with what it replaced.
enum Edit {
    Inserted(Pair<Weight>),
    Removed(Pair<Weight>),
    Recoloured { vertex: usize, old_part: u32 },
    Relabelled { vertex: usize, old_component: u32 },
    Recounted { old_counts: Counts },
}

#[derive(Clone, Copy)]
struct Counts {
    components: usize,
    /// Those below the least size.
    small_components: usize,
}

pub(super) struct Shape<'a> {
    pub constraints: Constraints<'a>,
    pub graph: Editable<'a, Weight>,
    /// Empty unless the parts are limited.
    pub parts: Vec<u32>,
    /// Labels that differ between components; empty unless a constraint reads them.
    components: Vec<u32>,
    counts: Counts,
    last_label: u32,
    edits: Vec<Edit>,
    /// The vertices that the last search reached.
    reached: Vec<usize>,
    /// The number of the last search that reached each vertex.
    reached_by: Vec<u64>,
    searches: u64,
    pub work: f64,
}

impl<'a> Shape<'a> {
    /// From a member of the family.
    pub fn new(
        constraints: Constraints<'a>,
        edges: &[Pair<Weight>],
        parts: Option<&[u32]>,
    ) -> Self {
        let n = constraints.n;
        let mut components = UnionFind::of(n, edges);
        let reads_components = constraints.acyclic
            || constraints.components.is_some()
            || constraints.limits_size()
            || parts.is_some();
        Self {
            constraints,
            graph: Editable::new(constraints, edges),
            parts: parts.unwrap_or_default().to_vec(),
            components: if reads_components {
                components.labels()
            } else {
                Vec::new()
            },
            counts: Counts {
                components: components.count(),
                small_components: 0,
            },
            last_label: n as u32,
            edits: Vec::new(),
            reached: Vec::new(),
            reached_by: vec![0; n],
            searches: 0,
            work: WORK_PER_ITEM_BUILT * (n + edges.len()) as f64,
        }
    }

    /// The components beyond the number that the family asks for.
    pub fn surplus_components(&self) -> isize {
        match self.constraints.components {
            Some(wanted) => self.counts.components as isize - wanted as isize,
            None => 0,
        }
    }

    /// Whether the components are as many and as large as the family asks.
    pub fn components_hold(&self) -> bool {
        self.flaws() == (0, 0)
    }

    /// The surplus components, and the small ones.
    pub fn flaws(&self) -> (isize, usize) {
        (self.surplus_components(), self.counts.small_components)
    }

    /// The vertices that the component of `v` can lose and keep its least size; negative if it lacks some.
    pub fn spare_vertices(&self, v: usize) -> isize {
        let label = self.components[v];
        let size = self
            .components
            .iter()
            .filter(|&&other| other == label)
            .count();
        size as isize - self.constraints.min_size as isize
    }

    /// Whether the ends are in different components.
    #[inline]
    pub fn joins<T>(&self, pair: &Pair<T>) -> bool {
        !self.components.is_empty() && pair.crosses(&self.components)
    }

    /// Whether the ends are in one part and one component.
    #[inline]
    pub fn clashes<T>(&self, pair: &Pair<T>) -> bool {
        !self.parts.is_empty() && !pair.crosses(&self.parts) && !self.joins(pair)
    }

    /// The tests of a new edge that cost little. While there are too many components, only a pair
    /// that joins two passes; while one is too small, only a pair that joins it.
    #[inline]
    pub fn suits(&self, pair: &Pair) -> bool {
        let suits_components = if self.joins(pair) {
            self.constraints.components.is_none() || self.surplus_components() > 0
        } else {
            self.surplus_components() == 0 && !self.constraints.acyclic
        };
        let joins_small_one =
            || self.joins(pair) && pair.vertices().iter().any(|&v| self.spare_vertices(v) < 0);
        suits_components
            && !self.clashes(pair)
            && (self.counts.small_components == 0 || joins_small_one())
    }

    /// Whether the limits on edges and degree and the caller's rule allow a new edge.
    pub fn admits(&mut self, pair: &Pair) -> bool {
        if self.constraints.rule.is_some() {
            self.work += RULE_WORK_PER_VERTEX * self.constraints.n as f64;
        }
        self.graph.admits(pair)
    }

    /// Whether the pair may come in, and leave enough edges to join up the surplus components.
    pub fn can_take(&mut self, pair: &Pair) -> bool {
        let joins = self.joins(pair);
        if self.constraints.acyclic && !joins {
            return false;
        }
        let lowers_surplus = joins && self.constraints.components.is_some();
        let surplus_after = self.surplus_components() - isize::from(lowers_surplus);
        (0..self.graph.spare_edges() as isize).contains(&surplus_after) && self.admits(pair)
    }

    /// Exchanges two colours on a vertex that has one of them.
    pub fn swap_colours(&mut self, vertex: usize, colours: [u32; 2]) {
        let old_part = self.parts[vertex];
        if colours.contains(&old_part) {
            self.edits.push(Edit::Recoloured { vertex, old_part });
            self.parts[vertex] = if old_part == colours[0] {
                colours[1]
            } else {
                colours[0]
            };
        }
    }

    /// Gives the ends different colours at no cost in edges, by swapping two colours along a Kempe
    /// chain. Says whether that was possible.
    pub fn separate(&mut self, pair: &Pair) -> bool {
        let Some(part_count) = self.constraints.max_parts else {
            return true;
        };
        if pair.crosses(&self.parts) {
            return true;
        }
        let (i, j) = pair.ends();
        let own = self.parts[i];
        for other in (0..part_count as u32).filter(|&other| other != own) {
            if !self.search(i, Some(j), Some([own, other])) {
                for k in 0..self.reached.len() {
                    self.swap_colours(self.reached[k], [own, other]);
                }
                return true;
            }
        }
        false
    }

    /// Adds an edge that does not clash. It has no weight until the trial is committed.
    pub fn insert(&mut self, pair: &Pair) {
        let (i, j) = pair.ends();
        if self.joins(pair) {
            self.separate(pair);
            self.search(i, None, None);
            let small_before = self.count_small(&[i, j]);
            self.relabel_reached(self.components[j], self.counts.components - 1);
            self.counts.small_components += self.count_small(&[j]);
            self.counts.small_components -= small_before;
        }
        let edge = pair.with(Weight(0.0));
        self.graph.insert(edge);
        self.edits.push(Edit::Inserted(edge));
    }

    pub fn remove(&mut self, pair: &Pair) {
        let (i, j) = pair.ends();
        let edge = self.graph.find(pair).expect("it is an edge");
        self.graph.remove(&edge);
        self.edits.push(Edit::Removed(edge));
        if !self.components.is_empty() && !self.search(i, Some(j), None) {
            self.last_label += 1;
            let small_before = self.count_small(&[j]);
            self.relabel_reached(self.last_label, self.counts.components + 1);
            self.counts.small_components += self.count_small(&[i, j]);
            self.counts.small_components -= small_before;
        }
    }

    /// How many of these vertices are in components below the least size.
    fn count_small(&mut self, vertices: &[usize]) -> usize {
        if !self.constraints.limits_size() {
            return 0;
        }
        self.work += WORK_PER_LABEL_READ * (vertices.len() * self.constraints.n) as f64;
        vertices
            .iter()
            .filter(|&&v| self.spare_vertices(v) < 0)
            .count()
    }

    /// A breadth-first search, through vertices of these two colours if they are given. Says whether
    /// it meets `goal`; if not, `reached` holds all that it found.
    #[inline(always)]
    fn search(&mut self, start: usize, goal: Option<usize>, colours: Option<[u32; 2]>) -> bool {
        self.searches += 1;
        self.reached_by[start] = self.searches;
        self.reached.clear();
        self.reached.push(start);
        let mut next = 0;
        while let Some(&v) = self.reached.get(next) {
            next += 1;
            self.work +=
                WORK_PER_VERTEX_REACHED + WORK_PER_EDGE_FOLLOWED * self.graph.at(v).len() as f64;
            for u in self.graph.neighbours(v) {
                if colours.is_some_and(|colours| !colours.contains(&self.parts[u])) {
                    continue;
                }
                if Some(u) == goal {
                    return true;
                }
                if self.reached_by[u] != self.searches {
                    self.reached_by[u] = self.searches;
                    self.reached.push(u);
                }
            }
        }
        false
    }

    fn relabel_reached(&mut self, label: u32, component_count: usize) {
        self.edits.push(Edit::Recounted {
            old_counts: self.counts,
        });
        self.counts.components = component_count;
        for &vertex in &self.reached {
            self.edits.push(Edit::Relabelled {
                vertex,
                old_component: self.components[vertex],
            });
            self.components[vertex] = label;
        }
    }

    /// A point to come back to.
    pub fn mark(&self) -> usize {
        self.edits.len()
    }

    /// Takes back every edit since the mark.
    pub fn undo_to(&mut self, mark: usize) {
        for edit in self.edits.drain(mark..).rev() {
            match edit {
                Edit::Inserted(edge) => self.graph.remove(&edge),
                Edit::Removed(edge) => self.graph.insert(edge),
                Edit::Recoloured { vertex, old_part } => self.parts[vertex] = old_part,
                Edit::Relabelled {
                    vertex,
                    old_component,
                } => self.components[vertex] = old_component,
                Edit::Recounted { old_counts } => self.counts = old_counts,
            }
        }
    }

    /// Takes back every edit since [`Self::forget_edits`].
    pub fn undo_all(&mut self) {
        self.undo_to(0);
    }

    /// The pairs that came or went since then.
    pub fn edited_pairs(&self) -> impl Iterator<Item = &Pair<Weight>> {
        self.edits.iter().filter_map(|edit| match edit {
            Edit::Inserted(edge) | Edit::Removed(edge) => Some(edge),
            _ => None,
        })
    }

    pub fn forget_edits(&mut self) {
        self.edits.clear();
    }
}

/// Tells one set of edges from another: the exclusive or of a hash of each. So that of the pairs
/// that came or went takes one graph's to the next's.
pub(super) fn fingerprint<'e>(edges: impl IntoIterator<Item = &'e Pair<Weight>>) -> u64 {
    // Two odd multipliers of the SplitMix64 generator.
    const FIRST: u64 = 0x9E37_79B9_7F4A_7C15;
    const SECOND: u64 = 0xBF58_476D_1CE4_E5B9;
    let mut fingerprint = 0;
    for edge in edges {
        let mixed = (edge.key() + 1).wrapping_mul(FIRST);
        fingerprint ^= (mixed ^ (mixed >> 29)).wrapping_mul(SECOND);
    }
    fingerprint
}
