//! The entry points.

use super::cloud::Cloud;
use super::pairs::neighbour_pairs;
use super::weighting::Weighting;
use crate::graph::{Edge, Pair};
use crate::input::{Laplacian, Options, Similarity};
use crate::output::WeightedGraph;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::with_run;

/// A correlation of 1 has no optimum, so points within sigma / 100 count as that far apart. At 1 - 1e-6,
/// a few hundred equal points made the solver stall short of its tolerance.
const MAX_SIMILARITY: f64 = 1.0 - 1e-4;

/// The combinatorial graph that joins each point to its `k` nearest. A tie goes to the lower index.
///
/// The points lie one after another, each with `dimensions` coordinates. With `connect`, the components
/// are joined by their nearest points, along a minimum spanning tree. Of the options it reads the threads,
/// the time limit, the callback and the memory budget.
///
/// ```
/// use lapfit::{Options, Weighting, knn_graph};
///
/// let points = [0.0, 1.0, 5.0, 7.0];
/// let graph = knn_graph(&points, 1, 1, Weighting::InverseSquare, true, &Options::new())?;
/// let edges: Vec<_> = graph.edges().iter().map(|edge| (edge.i, edge.j, edge.weight)).collect();
/// assert_eq!(edges, [(0, 1, 1.0), (1, 2, 0.0625), (2, 3, 0.25)]);
/// # Ok::<(), lapfit::Error>(())
/// ```
pub fn knn_graph(
    points: &[f64],
    dimensions: usize,
    k: usize,
    weighting: Weighting,
    connect: bool,
    options: &Options,
) -> Result<WeightedGraph> {
    const WHAT: &str = "the graph";
    let cloud = Cloud::new(points, dimensions)?;
    let pairs = weighted_pairs(&cloud, k, weighting, connect, options)?;
    let mut edges = memory::with_capacity(pairs.len(), WHAT)?;
    let mut degrees = memory::filled(cloud.point_count(), 0.0, WHAT)?;
    for pair in pairs {
        let (i, j) = pair.ends();
        let weight = pair.value;
        edges.push(Edge { i, j, weight });
        degrees[i] += weight;
        degrees[j] += weight;
    }
    let loops = memory::filled(cloud.point_count(), 0.0, WHAT)?;
    WeightedGraph::new(edges, degrees, Laplacian::Combinatorial, Some(loops))
}

/// The sparse similarity with a unit diagonal, and the [`Weighting::Gaussian`] on the pairs of
/// [`knn_graph`]. No entry off the diagonal exceeds 1 - 1e-4, so that [`learn`](crate::learn) takes
/// equal points.
pub fn knn_similarity(
    points: &[f64],
    dimensions: usize,
    k: usize,
    sigma: Option<f64>,
    connect: bool,
    options: &Options,
) -> Result<Similarity> {
    let cloud = Cloud::new(points, dimensions)?;
    let mut pairs = weighted_pairs(&cloud, k, Weighting::Gaussian { sigma }, connect, options)?;
    for pair in &mut pairs {
        pair.value = pair.value.min(MAX_SIMILARITY);
    }
    let diagonal = memory::filled(cloud.point_count(), 1.0, "the similarity")?;
    Ok(Similarity::from_sorted_pairs(diagonal, pairs))
}

fn weighted_pairs(
    cloud: &Cloud<'_>,
    k: usize,
    weighting: Weighting,
    connect: bool,
    options: &Options,
) -> Result<Vec<Pair<f64>>> {
    weighting.check()?;
    let mut pairs = with_run(&options.run, |run| neighbour_pairs(cloud, k, connect, run))?;
    weighting.apply(&mut pairs)?;
    Ok(pairs)
}
