//! Splitting a graph into J components by repeated minimum cuts (Saran and Vazirani).

use super::scores::{highest_score, worth};
use crate::graph::{Pair, Scored, UnionFind};
use crate::linalg::simd::{axpy, largest, vectorized};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The most n^3 times the number of cuts, about a second's work. Past it, the spanning forest alone
/// decides the components.
const MAX_WORK: f64 = 2.5e9;
/// Every pair keeps this much weight, so that the sides of a minimum cut are connected.
const LEAST_WEIGHT: f64 = 1e-100;
/// Sums within this factor differ only by rounding, and count as tied whatever the units.
const TIED: f64 = 1.0 - 1e-13;
const WHAT: &str = "minimum cuts";

struct MinimumCut {
    /// The weight across it; infinite for a single vertex.
    weight: f64,
    side: Vec<usize>,
}

/// A connected group of vertices.
#[derive(Default)]
struct Group {
    vertices: Vec<usize>,
    cut: Option<MinimumCut>,
}

/// A label for each vertex, or `None` if the graph is too large or the run stopped.
pub(super) fn split(
    n: usize,
    pairs: &[Pair<impl Scored>],
    wanted: usize,
    run: Run<'_>,
) -> Result<Option<Vec<u32>>> {
    let mut components = UnionFind::of(n, pairs);
    if (n as f64).powi(3) * (wanted - components.count()) as f64 > MAX_WORK {
        return Ok(None);
    }
    // The whole matrix, and a copy for the group at hand.
    let _memory = run.reserve(2 * size_of::<f64>() * n * n, WHAT)?;
    let weights = weight_matrix(n, pairs)?;

    let mut labels = components.labels();
    let mut groups: Vec<Group> = (0..components.count()).map(|_| Group::default()).collect();
    for (v, &label) in labels.iter().enumerate() {
        groups[label as usize].vertices.push(v);
    }
    while groups.len() < wanted {
        for group in groups.iter_mut().filter(|group| group.cut.is_none()) {
            group.cut = stoer_wagner(&weights, n, &group.vertices, run)?;
            if group.cut.is_none() {
                return Ok(None);
            }
        }
        // The group with the cheapest cut falls in two.
        let new_label = groups.len() as u32;
        let cost = |group: &Group| group.cut.as_ref().map_or(f64::INFINITY, |cut| cut.weight);
        let cheapest = groups
            .iter_mut()
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .expect("there is a group");
        let side = cheapest.cut.take().expect("every group was cut").side;
        for &v in &side {
            labels[v] = new_label;
        }
        cheapest.vertices.retain(|&v| labels[v] != new_label);
        groups.push(Group {
            vertices: side,
            cut: None,
        });
    }
    Ok(Some(labels))
}

/// The scores as an n x n matrix, scaled to at most 1.
fn weight_matrix(n: usize, pairs: &[Pair<impl Scored>]) -> Result<Vec<f64>> {
    let unit = highest_score(pairs).max(f64::MIN_POSITIVE);
    let mut weights = memory::filled(n * n, 0.0, WHAT)?;
    for pair in pairs {
        let (i, j) = pair.ends();
        let weight = (worth(pair) / unit).max(LEAST_WEIGHT);
        weights[i * n + j] = weight;
        weights[j * n + i] = weight;
    }
    Ok(weights)
}

/// The minimum cut among these vertices, or `None` if the run stopped.
fn stoer_wagner(
    weights: &[f64],
    n: usize,
    vertices: &[usize],
    run: Run<'_>,
) -> Result<Option<MinimumCut>> {
    let mut graph = Contraction::new(weights, n, vertices)?;
    let mut best = MinimumCut {
        weight: f64::INFINITY,
        side: Vec::new(),
    };
    while graph.members.len() > 1 {
        if run.should_stop() {
            return Ok(None);
        }
        let (previous, last, weight) = graph.maximum_adjacency_order();
        if weight < best.weight * TIED {
            best = MinimumCut {
                weight,
                side: graph.members[last].clone(),
            };
        }
        graph.merge(last, previous);
    }
    Ok(Some(best))
}

/// A dense graph whose nodes are sets of merged vertices.
struct Contraction {
    members: Vec<Vec<usize>>,
    /// Rows start `stride` apart.
    weights: Vec<f64>,
    stride: usize,
    /// Each node's weight to those that are already in the order.
    attachment: Vec<f64>,
}

impl Contraction {
    fn new(all_weights: &[f64], n: usize, vertices: &[usize]) -> Result<Self> {
        let stride = vertices.len();
        let mut weights = memory::with_capacity(stride * stride, WHAT)?;
        for &i in vertices {
            weights.extend(vertices.iter().map(|&j| all_weights[i * n + j]));
        }
        Ok(Self {
            members: vertices.iter().map(|&v| vec![v]).collect(),
            weights,
            stride,
            attachment: vec![0.0; stride],
        })
    }

    /// Orders the nodes by always taking the most tightly attached. Gives the last two, and the
    /// weight around the last, which is a minimum cut between them.
    fn maximum_adjacency_order(&mut self) -> (usize, usize, f64) {
        let size = self.members.len();
        let attachment = &mut self.attachment[..size];
        attachment.fill(0.0);
        let mut previous = 0;
        let mut last = 0;
        let mut tightest = 0.0;
        vectorized!(for _ in 1..size {
            attachment[last] = f64::NEG_INFINITY;
            axpy(attachment, 1.0, &self.weights[last * self.stride..][..size]);
            tightest = largest(attachment);
            let tied = tightest * TIED;
            previous = last;
            last = attachment
                .iter()
                .position(|&x| x >= tied)
                .expect("a node is left");
        });
        (previous, last, tightest)
    }

    /// Merges one node into another, and moves the final node into the place that is left.
    fn merge(&mut self, node: usize, into: usize) {
        let size = self.members.len();
        let stride = self.stride;
        let weights = &mut self.weights;
        for k in 0..size {
            weights[into * stride + k] += weights[node * stride + k];
            weights[k * stride + into] = weights[into * stride + k];
        }
        for k in 0..size {
            weights[node * stride + k] = weights[(size - 1) * stride + k];
            weights[k * stride + node] = weights[node * stride + k];
        }
        let merged = std::mem::take(&mut self.members[node]);
        self.members[into].extend(merged);
        self.members.swap_remove(node);
    }
}
