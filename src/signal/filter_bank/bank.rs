//! What a filter bank is, how one is built from graphs, and what can be read of it.

use super::filters::Filters;
use super::level::Level;
use crate::graph::{self, Edge};
use crate::input::Options;
use crate::support::error::{At, Error, Result, ensure, error};
use crate::support::memo::Memo;
use crate::support::run::Stop;
use crate::support::{limits, memory};

const WHAT: &str = "the filter bank";

/// What the filters take as the diagonal of each learned graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loops {
    /// The learned one.
    Kept,
    /// The one for which a constant signal has no high band at any level. That is the sum of each
    /// vertex's weights, unless the level joins a vertex that an earlier one left isolated.
    LeftOut,
}

/// The graph of one level, on the vertices of the whole bank.
#[derive(Clone, Debug, PartialEq)]
pub struct LevelGraph {
    /// A bipartite graph on the low band of the level before.
    pub edges: Vec<Edge>,
    /// An entry for every vertex, of which only those at the ends of edges count; or `None` for
    /// [`Loops::LeftOut`].
    pub diagonal: Option<Vec<f64>>,
}

/// A critically sampled bank with two channels at each level, and one coefficient at each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct FilterBank {
    pub(super) filters: Filters,
    pub(super) levels: Vec<Level>,
    pub(super) bands: Vec<usize>,
    /// What the levels make of a constant 1 at each vertex of the low band, if they have no loops.
    constant_gains: Vec<f64>,
    pub(super) stop: Stop,
    /// For analysis and synthesis.
    pub(super) threads: usize,
    /// The steps in fixed point, once integers have asked for them.
    pub(super) memo: Memo,
}

impl FilterBank {
    /// With no level yet, so every signal passes unchanged.
    pub(super) fn empty(n: usize, order: usize, options: &Options) -> Result<Self> {
        limits::check_sparse(n)?;
        let filters = Filters::of_order(order)?;
        Self::with_filters(n, filters, Stop::Converged, options.run.threads)
    }

    /// The same with sound filters, on a number of vertices that is within the limit.
    pub(crate) fn with_filters(
        n: usize,
        filters: Filters,
        stop: Stop,
        threads: usize,
    ) -> Result<Self> {
        Ok(Self {
            filters,
            levels: Vec::new(),
            bands: memory::filled(n, 0, WHAT)?,
            constant_gains: memory::filled(n, 1.0, WHAT)?,
            stop,
            threads,
            memo: Memo::default(),
        })
    }

    /// Adds a level, from sorted edges on the low band. A failure changes nothing.
    pub(super) fn push(&mut self, edges: Vec<Edge>, diagonal: Option<Vec<f64>>) -> Result<()> {
        let diagonal = match diagonal {
            Some(given) => given,
            None => self.diagonal_without_loops(&edges)?,
        };
        self.push_level(Level::new(edges, &diagonal)?);
        Ok(())
    }

    /// Adds a level that is known to lie on the low band.
    pub(super) fn push_level(&mut self, level: Level) {
        for v in level.high.vertices() {
            self.bands[v] = self.levels.len() + 1;
        }
        for v in level.low.vertices() {
            self.constant_gains[v] *= self.filters.analysis[0];
        }
        self.levels.push(level);
    }

    /// Adds a level that was saved: sorted edges with positive weights, and the diagonal at their ends.
    /// Its cost does not grow with n, or a small file of many levels would take very long.
    pub(crate) fn restore_level(
        &mut self,
        edges: Vec<Edge>,
        diagonal_at_ends: &[f64],
    ) -> Result<()> {
        ensure!(!edges.is_empty(), Data, "a level has no edge");
        self.check_on_low_band(&edges)?;
        self.push_level(Level::from_ends(edges, diagonal_at_ends)?);
        Ok(())
    }

    /// The diagonal for which L takes what has become of a constant to zero.
    fn diagonal_without_loops(&self, edges: &[Edge]) -> Result<Vec<f64>> {
        let gains = &self.constant_gains;
        let mut diagonal = memory::filled(gains.len(), 0.0, WHAT)?;
        for &Edge { i, j, weight } in edges {
            // The faintest weights must not round to nothing.
            let share = |ratio: f64| (weight * ratio).max(f64::from_bits(1));
            diagonal[i] += share(gains[j] / gains[i]);
            diagonal[j] += share(gains[i] / gains[j]);
        }
        Ok(diagonal)
    }

    /// From a bipartite graph for each level. With the [`level_graph`](Self::level_graph)s of a bank,
    /// this rebuilds it. A graph with no edge ends the bank. Of the options, only the threads count.
    ///
    /// Graphs so far from positive definite that signals would not come back to 1e-9 are an error.
    pub fn from_graphs(
        n: usize,
        graphs: &[LevelGraph],
        order: usize,
        options: &Options,
    ) -> Result<Self> {
        let mut bank = Self::empty(n, order, options)?;
        for (k, graph) in graphs.iter().enumerate() {
            if !graph.edges.is_empty() {
                let in_level = |error: Error| error.prefixed(format_args!("level {}", k + 1));
                ensure!(
                    k == bank.levels.len(),
                    Argument,
                    "level {} has edges, but level {k} has none; leave the empty one out",
                    k + 1
                );
                bank.push_checked(graph).map_err(in_level)?;
            }
        }
        bank.check_round_trip()?;
        Ok(bank)
    }

    fn check_on_low_band(&self, edges: &[Edge]) -> Result<()> {
        for v in edges.iter().flat_map(|edge| [edge.i, edge.j]) {
            ensure!(
                self.bands[v] == 0,
                Argument,
                "vertex {} has an edge, but it holds the high band of level {}; join only the low band",
                At(v),
                self.bands[v]
            );
        }
        Ok(())
    }

    fn push_checked(&mut self, graph: &LevelGraph) -> Result<()> {
        let n = self.vertex_count();
        let edges = graph::read_edges(n, &graph.edges)?;
        self.check_on_low_band(&edges)?;
        let Some(diagonal) = &graph.diagonal else {
            return self.push(edges, None);
        };
        ensure!(
            diagonal.len() == n,
            Argument,
            "the diagonal has {} entries for {n} vertices; give one for each",
            diagonal.len()
        );
        self.push(
            edges,
            Some(memory::collect(diagonal.iter().copied(), WHAT)?),
        )
    }

    /// The values in a signal, and its coefficients.
    pub fn vertex_count(&self) -> usize {
        self.bands.len()
    }

    /// The levels that it has, which may be fewer than were asked for.
    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// How its learning ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The most threads that analysis and synthesis use; 0 is one for each core.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Changes that, as for a bank that was saved on another machine.
    pub fn set_threads(&mut self, threads: usize) -> &mut Self {
        self.threads = threads;
        self
    }

    /// For each vertex, the level whose high band it holds, from 1; or 0 for the last low band.
    pub fn bands(&self) -> &[usize] {
        &self.bands
    }

    /// The filters that every level uses.
    pub fn filters(&self) -> &Filters {
        &self.filters
    }

    fn level(&self, level: usize) -> Result<&Level> {
        let count = self.levels.len();
        self.levels.get(level.wrapping_sub(1)).ok_or_else(|| {
            error!(
                Argument,
                "there is no level {level}; the bank has {count}, and they count from 1"
            )
        })
    }

    /// The sorted edges of a level, counted from 1.
    pub fn level_edges(&self, level: usize) -> Result<&[Edge]> {
        Ok(&self.level(level)?.edges)
    }

    /// The diagonal that its filters use, with 0 at the vertices that have no edge there.
    pub fn level_diagonal(&self, level: usize) -> Result<Vec<f64>> {
        self.level(level)?.diagonal(self.vertex_count())
    }

    /// Its entries at the vertices that have an edge there, in their order.
    pub(crate) fn level_diagonal_at_ends(&self, level: usize) -> Result<Vec<f64>> {
        self.level(level)?.diagonal_at_ends()
    }

    /// The edges and the diagonal of a level together.
    pub fn level_graph(&self, level: usize) -> Result<LevelGraph> {
        Ok(LevelGraph {
            edges: memory::collect(self.level_edges(level)?.iter().copied(), WHAT)?,
            diagonal: Some(self.level_diagonal(level)?),
        })
    }
}
