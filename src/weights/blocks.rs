//! Splitting a topology at its cut vertices.

use std::borrow::Cow;
use std::cmp::Reverse;

use crate::graph::{self, BlockSearch, Pair, Weight};
use crate::model::{Candidate, Solvable};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

const WHAT: &str = "splitting the graph into blocks";
/// The neighbour lists of the search.
const SEARCH_BYTES_PER_PAIR: usize = 8;
// The blocks' own lists, with the slack of vectors that grow.
const BLOCK_BYTES_PER_PAIR: usize = 40;
const BLOCK_BYTES_PER_VERTEX: usize = 64;

/// A piece that no one vertex disconnects. Its lists number its vertices from 0, and are sorted.
pub(super) struct Block<'a, C: Solvable> {
    /// Ascending.
    pub vertices: Vec<u32>,
    pub pairs: Cow<'a, [Candidate<C>]>,
    /// The spanning tree of the pairs with the greatest score.
    pub tree: Vec<Candidate<C>>,
    /// Weights to start from.
    pub start: Vec<Pair<Weight>>,
    /// Whether those are too rough to tell which pairs are missing.
    pub start_is_rough: bool,
}

/// Sorted weights near a block's optimum, or none, and the work that they took.
#[derive(Default)]
pub(super) struct RoughWeights {
    pub weights: Vec<Pair<Weight>>,
    pub work: f64,
}

impl<C: Solvable> Block<'_, C> {
    /// Vertices and pairs together, as a measure of the work.
    pub fn size(&self) -> usize {
        self.vertices.len() + self.pairs.len()
    }
}

pub(super) struct Split<'a, C: Solvable> {
    /// Sorted.
    pub bridges: Vec<Candidate<C>>,
    /// The other blocks, from the largest down.
    pub blocks: Vec<Block<'a, C>>,
    _memory: Reservation<'a>,
}

impl<C: Solvable> Split<'_, C> {
    /// How many blocks each of the n vertices is in, bridges included.
    pub fn blocks_at_each_vertex(&self, n: usize) -> Vec<u32> {
        let mut counts = graph::degrees(n, &self.bridges);
        for &v in self.blocks.iter().flat_map(|block| &block.vertices) {
            counts[v as usize] += 1;
        }
        counts
    }
}

/// Splits the sorted `topology`, whose maximum spanning forest is `forest`.
pub(super) fn split<'a, C: Solvable>(
    n: usize,
    topology: &'a [Candidate<C>],
    forest: &[Candidate<C>],
    start: &[Pair<Weight>],
    run: Run<'a>,
) -> Result<Split<'a, C>> {
    let mut forest = forest.to_vec();
    graph::sort(&mut forest);
    if forest.len() == topology.len() {
        return Ok(Split {
            bridges: forest,
            blocks: Vec::new(),
            _memory: run.reserve(0, WHAT)?,
        });
    }
    let as_one_block = |tree| {
        let block = Block {
            vertices: (0..n as u32).collect(),
            pairs: topology.into(),
            tree,
            start: start.to_vec(),
            start_is_rough: false,
        };
        Ok(Split {
            bridges: Vec::new(),
            blocks: vec![block],
            _memory: run.reserve(0, WHAT)?,
        })
    };

    // Pieces that only negligible pairs join are solved apart, with one such pair as their bridge.
    let is_negligible = |pair: &Candidate<C>| pair.score() < C::NEGLIGIBLE_SCORE;
    let has_negligible_link = forest.iter().any(is_negligible);
    if !has_negligible_link && is_dense_enough_for_a_cycle(n, topology) {
        return as_one_block(forest);
    }
    let copy_bytes = if has_negligible_link {
        size_of::<Candidate<C>>()
    } else {
        0
    };
    let _search_memory =
        run.reserve((SEARCH_BYTES_PER_PAIR + copy_bytes) * topology.len(), WHAT)?;
    let pairs: Cow<'_, [Candidate<C>]> = if has_negligible_link {
        let matters = |pair: &&Candidate<C>| !is_negligible(pair) || graph::contains(&forest, pair);
        topology.iter().filter(matters).copied().collect()
    } else {
        topology.into()
    };

    let search = BlockSearch::new(n, &pairs);
    if search.is_one_block() && !has_negligible_link {
        return as_one_block(forest);
    }
    let _memory = run.reserve(
        BLOCK_BYTES_PER_PAIR * pairs.len() + BLOCK_BYTES_PER_VERTEX * n,
        WHAT,
    )?;
    let (bridges, mut blocks) = distribute(search, &pairs, &forest, start);
    blocks.sort_by_key(|block: &Block<'_, C>| Reverse(block.pairs.len()));
    Ok(Split {
        bridges,
        blocks,
        _memory,
    })
}

/// By Dirac's theorem, if every degree is n / 2 or more, a cycle passes through every vertex.
fn is_dense_enough_for_a_cycle<T>(n: usize, pairs: &[Pair<T>]) -> bool {
    4 * pairs.len() >= n * n
        && graph::degrees(n, pairs)
            .iter()
            .all(|&degree| 2 * degree as usize >= n)
}

/// The bridges, and the other blocks with their shares of the three sorted lists.
fn distribute<'a, C: Solvable>(
    search: BlockSearch,
    pairs: &[Candidate<C>],
    forest: &[Candidate<C>],
    start: &[Pair<Weight>],
) -> (Vec<Candidate<C>>, Vec<Block<'a, C>>) {
    let (numbering, vertex_lists) = search.into_numbering();
    let empty_block = |vertices| Block {
        vertices,
        pairs: Vec::new().into(),
        tree: Vec::new(),
        start: Vec::new(),
        start_is_rough: false,
    };
    let mut blocks: Vec<Block<'a, C>> = vertex_lists.into_iter().map(empty_block).collect();
    for (block, pair) in pairs.iter().filter_map(|pair| numbering.locate(pair)) {
        blocks[block].pairs.to_mut().push(pair);
    }
    for (block, edge) in start.iter().filter_map(|edge| numbering.locate(edge)) {
        blocks[block].start.push(edge);
    }
    let mut bridges = Vec::new();
    for edge in forest {
        match numbering.locate(edge) {
            Some((block, edge)) => blocks[block].tree.push(edge),
            None => bridges.push(*edge),
        }
    }
    (bridges, blocks)
}
