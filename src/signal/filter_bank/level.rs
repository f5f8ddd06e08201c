//! One level of a bank: a bipartite graph, split into its low and its high part.

use crate::graph::{self, Adjacency, Edge, Pair, UnionFind};
use crate::support::error::{At, Result, ensure};
use crate::support::memory;

const WHAT: &str = "a level of the filter bank";
/// What building a level holds at most, rounded up.
const BYTES_PER_VERTEX: usize = 96;
const BYTES_PER_EDGE: usize = 96;

/// The entry w_ij / d_i of A in the row of vertex i, for one of its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tap {
    pub neighbour: u32,
    /// The edge's place in the level's list.
    pub edge: u32,
    pub coefficient: f64,
}

#[derive(Clone, Debug, PartialEq)]
struct Row {
    vertex: u32,
    tap_count: u32,
}

/// The vertices of one part, ascending, with their rows of A. Isolated vertices are in neither part.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Part {
    rows: Vec<Row>,
    taps: Vec<Tap>,
    diagonal: Vec<f64>,
}

impl Part {
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn tap_count(&self) -> usize {
        self.taps.len()
    }

    #[inline(always)]
    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|row| row.vertex as usize)
    }

    /// Each vertex with its taps.
    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[Tap])> {
        let mut rest = &self.taps[..];
        self.rows.iter().map(move |row| {
            let (own, others) = rest.split_at(row.tap_count as usize);
            rest = others;
            (row.vertex as usize, own)
        })
    }
}

/// The shape of a level, before it has weights.
pub(super) struct Bipartition {
    /// Each neighbour comes with the place of its edge in the level's list.
    pub adjacency: Adjacency<u32>,
    pub is_high: Vec<bool>,
}

impl Bipartition {
    /// From sorted pairs, which must close no cycle of odd length.
    pub fn of<T>(n: usize, pairs: &[Pair<T>]) -> Result<Self> {
        let adjacency = Adjacency::new(n, pairs, |k, _| k as u32);
        let is_high = high_part(&adjacency)?;
        Ok(Self { adjacency, is_high })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Level {
    /// Sorted.
    pub edges: Vec<Edge>,
    pub low: Part,
    pub high: Part,
}

impl Level {
    /// From sorted edges with positive weights. The diagonal is read only at their ends.
    pub fn new(edges: Vec<Edge>, diagonal: &[f64]) -> Result<Self> {
        let n = diagonal.len();
        memory::probe(BYTES_PER_VERTEX * n + BYTES_PER_EDGE * edges.len(), WHAT)?;
        let pairs: Vec<Pair> = edges
            .iter()
            .map(|edge| Pair::between(edge.i, edge.j))
            .collect();
        Self::on(&Bipartition::of(n, &pairs)?, edges, diagonal)
    }

    /// The same, where the parts of those edges are known.
    pub fn on(bipartition: &Bipartition, edges: Vec<Edge>, diagonal: &[f64]) -> Result<Self> {
        let Bipartition { adjacency, is_high } = bipartition;
        let n = diagonal.len();
        let mut parts = [Part::default(), Part::default()];
        for part in &mut parts {
            part.taps.reserve_exact(edges.len());
        }
        for v in (0..n).filter(|&v| !adjacency.of(v).is_empty()) {
            let part = &mut parts[usize::from(is_high[v])];
            ensure!(
                diagonal[v].is_finite() && diagonal[v] > 0.0,
                Data,
                "the diagonal at vertex {} is {:?}; where a vertex has edges, it must be finite and above 0",
                At(v),
                diagonal[v]
            );
            part.rows.push(Row {
                vertex: v as u32,
                tap_count: adjacency.of(v).len() as u32,
            });
            part.diagonal.push(diagonal[v]);
            for &(neighbour, edge) in adjacency.of(v) {
                let coefficient = edges[edge as usize].weight / diagonal[v];
                part.taps.push(Tap {
                    neighbour,
                    edge,
                    coefficient,
                });
            }
        }
        let [low, high] = parts;
        Ok(Self { edges, low, high })
    }

    /// The same from the diagonal at the ends alone, in their order, and at a cost that only the edges set.
    pub fn from_ends(edges: Vec<Edge>, diagonal_at_ends: &[f64]) -> Result<Self> {
        let mut ends = memory::with_capacity(2 * edges.len(), WHAT)?;
        ends.extend(edges.iter().flat_map(|edge| [edge.i as u32, edge.j as u32]));
        ends.sort_unstable();
        ends.dedup();
        ensure!(
            diagonal_at_ends.len() == ends.len(),
            Data,
            "the diagonal has {} entries for {} vertices with edges",
            diagonal_at_ends.len(),
            ends.len()
        );

        // Numbering the ends by rank keeps every order, so it gives the same parts and the same taps.
        let rank = |v: usize| ends.partition_point(|&end| (end as usize) < v);
        let ranked = |edge: &Edge| Edge {
            i: rank(edge.i),
            j: rank(edge.j),
            weight: edge.weight,
        };
        let ranked_edges = memory::collect(edges.iter().map(ranked), WHAT)?;
        let level = Self::new(ranked_edges, diagonal_at_ends)
            .map_err(|error| error.prefixed("counting only the vertices with edges"))?;
        Ok(level.among(&ends))
    }

    /// From the level's own numbering to that of the bank, given its ascending vertices.
    pub fn among(mut self, vertices: &[u32]) -> Self {
        for part in [&mut self.low, &mut self.high] {
            for row in &mut part.rows {
                row.vertex = vertices[row.vertex as usize];
            }
            for tap in &mut part.taps {
                tap.neighbour = vertices[tap.neighbour as usize];
            }
        }
        for edge in &mut self.edges {
            edge.i = vertices[edge.i] as usize;
            edge.j = vertices[edge.j] as usize;
        }
        self
    }

    /// Each vertex that has an edge, with its entry of the diagonal: the low part, and then the high.
    pub fn diagonal_entries(&self) -> impl Iterator<Item = (usize, f64)> {
        [&self.low, &self.high]
            .into_iter()
            .flat_map(|part| part.vertices().zip(part.diagonal.iter().copied()))
    }

    /// Those entries in the order of their vertices.
    pub fn diagonal_at_ends(&self) -> Result<Vec<f64>> {
        let mut entries = memory::with_capacity(self.low.rows.len() + self.high.rows.len(), WHAT)?;
        entries.extend(self.diagonal_entries());
        entries.sort_unstable_by_key(|&(v, _)| v);
        memory::collect(entries.into_iter().map(|(_, entry)| entry), WHAT)
    }

    /// The diagonal on `n` vertices, with 0 at those that have no edge here.
    pub fn diagonal(&self, n: usize) -> Result<Vec<f64>> {
        let mut diagonal = memory::filled(n, 0.0, WHAT)?;
        for (v, entry) in self.diagonal_entries() {
            diagonal[v] = entry;
        }
        Ok(diagonal)
    }

    /// The low band among `n` vertices, ascending: the low part, and the isolated vertices.
    pub fn low_band(&self, n: usize) -> Result<Vec<usize>> {
        let mut high = self.high.vertices().peekable();
        let mut band = memory::with_capacity(n - self.high.rows.len(), WHAT)?;
        band.extend((0..n).filter(|&v| high.next_if_eq(&v).is_none()));
        Ok(band)
    }

    /// Whether the graph has no cycle.
    pub fn is_forest(&self, n: usize) -> bool {
        let mut components = UnionFind::new(n);
        self.edges
            .iter()
            .all(|edge| components.join(&Pair::between(edge.i, edge.j)))
    }
}

/// In each component the smaller part is low; on a tie, that of its first vertex.
fn high_part(adjacency: &Adjacency<u32>) -> Result<Vec<bool>> {
    let n = adjacency.vertex_count();
    let mut is_high = vec![false; n];
    let visits = graph::breadth_first_order(adjacency);
    for component in visits.chunk_by(|_, next| next.from.is_some()) {
        let vertices = || component.iter().map(|visit| visit.vertex);
        for visit in component {
            is_high[visit.vertex] = visit.from.is_some_and(|(parent, _)| !is_high[parent]);
        }
        for (v, u) in vertices().flat_map(|v| adjacency.neighbours(v).map(move |u| (v, u))) {
            ensure!(
                is_high[u] != is_high[v],
                Argument,
                "the edge between vertices {} and {} closes a cycle of odd length; pass a bipartite graph",
                At(v.min(u)),
                At(v.max(u))
            );
        }
        let high_count = vertices().filter(|&v| is_high[v]).count();
        if high_count > 0 && 2 * high_count < component.len() {
            for v in vertices() {
                is_high[v] = !is_high[v];
            }
        }
    }
    Ok(is_high)
}
