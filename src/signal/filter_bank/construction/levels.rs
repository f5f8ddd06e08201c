//! The entry point, which builds level after level.

use super::band::{Band, WHAT};
use super::coarsening::{KEPT_EDGES, low_graph};
use super::cut::heavy_cut;
use super::split::Split;
use super::weights::level_of;
use crate::graph::{Edge, Pair};
use crate::input::Options;
use crate::output::WeightedGraph;
use crate::signal::filter_bank::bank::FilterBank;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The last version of the construction that [`filter_bank_on`] knows. It knows every earlier one too.
pub const NEWEST_FILTER_BANK_VERSION: usize = 1;

/// The band, the cut and the links, each as a list and from both ends; and the level.
const BYTES_PER_EDGE: usize = 200;
/// A dozen arrays, the order of a search, and the edges that the low half keeps.
const BYTES_PER_VERTEX: usize = 128 + size_of::<Pair<f64>>() * KEPT_EDGES;

/// A bank of an order from 1 to 6 on the edges of a graph, in time and memory linear in their number. It has at
/// most so many levels, and ends early when each component is down to one vertex.
///
/// The same edges, order and `version` give the same bank bit for bit, on every processor and in every later
/// release, so a decoder can build it again. Of the options it reads the threads, the memory budget, the
/// time limit and the callback. Half a bank would not be the decoder's, so a time limit or a cancel is an error.
///
/// ```
/// use lapfit::{Options, Weighting, filter_bank_on, knn_graph};
///
/// let points = [0.0, 1.0, 2.0, 4.0, 5.0, 7.0];
/// let graph = knn_graph(&points, 1, 2, Weighting::InverseSquare, true, &Options::new())?;
/// let (levels, order, version) = (8, 1, 1);
/// let bank = filter_bank_on(&graph, levels, order, version, &Options::new())?;
///
/// let colours = [200, 198, 197, 90, 88, 85];
/// let coefficients = bank.analyze_integers(&colours)?;
/// assert_eq!(bank.synthesize_integers(&coefficients)?, colours);
/// # Ok::<(), lapfit::Error>(())
/// ```
pub fn filter_bank_on(
    graph: impl AsRef<WeightedGraph>,
    levels: usize,
    order: usize,
    version: usize,
    options: &Options,
) -> Result<FilterBank> {
    let graph = graph.as_ref();
    ensure!(levels > 0, Argument, "levels is 0; ask for at least one");
    ensure!(
        (1..=NEWEST_FILTER_BANK_VERSION).contains(&version),
        Argument,
        "the construction has no version {version} in this release, whose newest is \
         {NEWEST_FILTER_BANK_VERSION}; name a version from 1 to that, or upgrade lapfit"
    );
    let mut bank = FilterBank::empty(graph.vertex_count(), order, options)?;
    with_run(&options.run, |run| {
        add_levels(&mut bank, graph, levels, run)
    })?;
    Ok(bank)
}

fn add_levels(
    bank: &mut FilterBank,
    graph: &WeightedGraph,
    levels: usize,
    run: Run<'_>,
) -> Result<()> {
    let as_pair = |edge: &Edge| Pair::new(edge.i, edge.j, edge.weight);
    let mut edges = memory::collect(graph.edges().iter().map(as_pair), WHAT)?;
    let mut vertices = memory::collect(0..graph.vertex_count() as u32, WHAT)?;
    while !edges.is_empty() {
        let bytes = BYTES_PER_VERTEX * vertices.len() + BYTES_PER_EDGE * edges.len();
        let _memory = run.reserve(bytes, WHAT)?;

        let band = Band::new(&vertices, edges)?;
        let split = Split::new(&band, heavy_cut(&band, run)?)?;
        run.fail_if_stopped(WHAT)?;
        bank.push_level(level_of(&split)?);
        if bank.level_count() == levels {
            break;
        }
        run.fail_if_stopped(WHAT)?;
        edges = low_graph(&split)?;
        vertices = band.vertices;
    }
    Ok(())
}
