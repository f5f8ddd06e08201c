//! A family as plain numbers, with a test of membership that shares no code with the library.

use lapfit::{Family, Graph, Laplacian};
use rand::RngExt;

use crate::problems::{Pairs, Rng, all_pairs, pairs_of};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub acyclic: bool,
    pub max_edges: Option<usize>,
    pub max_degree: Option<usize>,
    pub max_parts: Option<usize>,
    pub components: Option<usize>,
    pub min_size: usize,
    pub allowed: Option<Pairs>,
    pub partition: Option<Vec<usize>>,
    /// Given to the library as a caller's own rule.
    pub triangle_free: bool,
}

/// Each vertex's component, named by its least vertex.
pub fn component_roots(n: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut root: Vec<usize> = (0..n).collect();
    for &(i, j) in edges {
        let (low, high) = (root[i].min(root[j]), root[i].max(root[j]));
        root.iter_mut()
            .filter(|root| **root == high)
            .for_each(|root| *root = low);
    }
    root
}

pub fn component_count(n: usize, edges: &[(usize, usize)]) -> usize {
    component_roots(n, edges)
        .iter()
        .enumerate()
        .filter(|(v, root)| v == *root)
        .count()
}

fn closes_triangle(
    edges: impl Iterator<Item = (usize, usize)> + Clone,
    i: usize,
    j: usize,
) -> bool {
    let neighbours = |v: usize| {
        edges
            .clone()
            .filter(move |&(a, b)| a == v || b == v)
            .map(move |(a, b)| a + b - v)
    };
    neighbours(i).any(|u| neighbours(j).any(|w| u == w))
}

fn can_colour(n: usize, edges: &[(usize, usize)], parts: usize, colours: &mut Vec<usize>) -> bool {
    let v = colours.len();
    v == n
        || (0..parts.min(v + 1)).any(|colour| {
            colours.truncate(v);
            colours.push(colour);
            edges.iter().all(|&(i, j)| j != v || colours[i] != colour)
                && can_colour(n, edges, parts, colours)
        })
}

impl Shape {
    /// Any mix of the constraints that are numbers.
    pub fn random_counts(rng: &mut Rng, n: usize) -> Self {
        let mut maybe = |least: usize, most: usize| {
            rng.random_ratio(2, 5)
                .then(|| rng.random_range(least..=most))
        };
        let (max_edges, max_degree, max_parts) = (maybe(n / 2, 2 * n), maybe(0, 5), maybe(1, 4));
        let components = maybe(1, 3).or(maybe(1, 2 * n).filter(|count| count % 2 == 0));
        Self {
            acyclic: rng.random_ratio(1, 5),
            max_edges,
            max_degree,
            max_parts,
            components,
            ..Self::default()
        }
    }

    pub fn random(rng: &mut Rng, n: usize) -> Self {
        Self {
            allowed: rng.random_ratio(1, 4).then(|| {
                all_pairs(n)
                    .into_iter()
                    .filter(|_| rng.random_bool(0.6))
                    .collect()
            }),
            partition: rng
                .random_ratio(1, 8)
                .then(|| (0..n).map(|_| rng.random_range(0..3)).collect()),
            triangle_free: rng.random_ratio(1, 6),
            ..Self::random_counts(rng, n)
        }
    }

    pub fn family(&self) -> Family {
        let mut family = Family::new();
        family
            .set_acyclic(self.acyclic)
            .set_min_component_size(self.min_size);
        self.max_edges.map(|edges| family.set_max_edges(edges));
        self.max_degree.map(|degree| family.set_max_degree(degree));
        self.max_parts
            .map(|parts| family.set_max_parts(parts).unwrap());
        self.components
            .map(|count| family.set_components(count).unwrap());
        self.allowed
            .as_ref()
            .map(|pairs| family.set_allowed(pairs).unwrap());
        self.partition
            .as_ref()
            .map(|labels| family.set_partition(labels).unwrap());
        if self.triangle_free {
            family.set_rule(|edges, i, j| {
                !closes_triangle(
                    edges.i().iter().copied().zip(edges.j().iter().copied()),
                    i,
                    j,
                )
            });
        }
        family
    }

    fn holds_apart_from_parts(&self, n: usize, edges: &[(usize, usize)]) -> bool {
        let degree = |v: usize| edges.iter().filter(|&&(i, j)| i == v || j == v).count();
        let sizes_hold = || {
            let roots = component_roots(n, edges);
            let size = |root: &usize| roots.iter().filter(|&other| other == root).count();
            roots.iter().all(|root| size(root) >= self.min_size)
        };
        (self.min_size < 2 || sizes_hold())
            && self.max_edges.is_none_or(|most| edges.len() <= most)
            && self
                .max_degree
                .is_none_or(|most| (0..n).all(|v| degree(v) <= most))
            && (!self.acyclic || edges.len() + component_count(n, edges) == n)
            && self
                .components
                .is_none_or(|count| count == component_count(n, edges))
            && self
                .allowed
                .as_ref()
                .is_none_or(|allowed| edges.iter().all(|edge| allowed.contains(edge)))
            && self
                .partition
                .as_ref()
                .is_none_or(|labels| edges.iter().all(|&(i, j)| labels[i] != labels[j]))
            && !(self.triangle_free
                && edges
                    .iter()
                    .any(|&(i, j)| closes_triangle(edges.iter().copied(), i, j)))
    }

    /// It tries every colouring, so n must be small.
    pub fn contains(&self, n: usize, edges: &[(usize, usize)]) -> bool {
        self.holds_apart_from_parts(n, edges)
            && self
                .max_parts
                .is_none_or(|parts| can_colour(n, edges, parts, &mut Vec::new()))
    }

    /// Whether a result is a member, with its labels as the proof.
    pub fn admits(&self, graph: &Graph) -> bool {
        let (n, edges, labels) = (graph.vertex_count(), pairs_of(graph), graph.components());
        let is_colouring = |parts: &[usize], most| {
            parts.iter().all(|&part| part < most)
                && edges.iter().all(|&(i, j)| parts[i] != parts[j])
        };
        let roots = component_roots(n, &edges);
        // A dominant optimum may leave a bridge of its topology without weight.
        let mut binding = self.clone();
        if graph.class() == Laplacian::Dominant {
            binding.min_size = 0;
            binding.components = self
                .components
                .map(|count| count.max(component_count(n, &edges)));
        }
        binding.holds_apart_from_parts(n, &edges)
            && self
                .max_parts
                .is_none_or(|most| is_colouring(graph.parts().unwrap(), most))
            && all_pairs(n)
                .into_iter()
                .all(|(i, j)| (roots[i] == roots[j]) == (labels[i] == labels[j]))
    }
}
