//! Splitting a topology at its cut vertices.

use std::borrow::Cow;

use crate::graph::{self, Adjacency, Pair};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

/// A pair below this correlation can change nothing in a double but connectivity.
const NEGLIGIBLE: f64 = 1e-17;
const NONE: u32 = u32::MAX;
const WHAT: &str = "splitting the graph into blocks";

/// A piece that no one vertex disconnects. Its lists number its vertices from 0, and are sorted.
#[derive(Default)]
pub(super) struct Block<'a> {
    /// Ascending.
    pub vertices: Vec<u32>,
    pub pairs: Cow<'a, [Pair]>,
    pub forest: Vec<Pair>,
    /// Weights to start from.
    pub start: Vec<Pair>,
}

/// The bridges, and the other blocks from the largest down.
pub(super) fn split<'a, 'r>(
    n: usize,
    topology: &'a [Pair],
    forest: &[Pair],
    start: Option<&[Pair]>,
    run: Run<'r>,
) -> Result<(Vec<Pair>, Vec<Block<'a>>, Reservation<'r>)> {
    let mut forest = forest.to_vec();
    forest.sort_unstable_by_key(Pair::key);
    let start = start.unwrap_or_default();
    if forest.len() == topology.len() {
        return Ok((forest, Vec::new(), run.reserve(0, WHAT)?));
    }
    let has_negligible = forest.iter().any(|edge| edge.value < NEGLIGIBLE);
    let whole = |forest| {
        vec![Block {
            vertices: (0..n as u32).collect(),
            pairs: topology.into(),
            forest,
            start: start.to_vec(),
        }]
    };
    // By Dirac's theorem such a graph has a cycle through every vertex.
    if !has_negligible
        && 4 * topology.len() >= n * n
        && graph::degrees(n, topology)
            .iter()
            .all(|&d| 2 * d as usize >= n)
    {
        return Ok((Vec::new(), whole(forest), run.reserve(0, WHAT)?));
    }
    let _search = run.reserve(if has_negligible { 24 } else { 8 } * topology.len(), WHAT)?;
    let matters =
        |pair: &&Pair| pair.value >= NEGLIGIBLE || graph::position(&forest, pair).is_some();
    let pairs: Cow<'_, [Pair]> = if has_negligible {
        topology.iter().filter(matters).copied().collect()
    } else {
        topology.into()
    };
    let labels = Labels::search(n, &pairs);
    if labels.sizes == [n as u32] && !has_negligible {
        return Ok((Vec::new(), whole(forest), run.reserve(0, WHAT)?));
    }
    let memory = run.reserve(40 * pairs.len() + 64 * n, WHAT)?;
    let (bridges, mut blocks) = labels.distribute(&pairs, &forest, start);
    blocks.sort_by_key(|block| std::cmp::Reverse(block.pairs.len()));
    Ok((bridges, blocks, memory))
}

struct Labels {
    /// The order in which the depth-first search reached each vertex.
    order: Vec<u32>,
    /// The block of the edge by which it did. Every edge is in the block of its later end.
    block: Vec<u32>,
    /// Each block's number of vertices, and the first of them to be reached.
    sizes: Vec<u32>,
    heads: Vec<u32>,
}

impl Labels {
    /// Hopcroft and Tarjan's search, with its own stack: a path may be millions of vertices long.
    fn search(n: usize, pairs: &[Pair]) -> Self {
        let graph = Adjacency::new(n, pairs, |_, _| ());
        let mut labels = Self {
            order: vec![NONE; n],
            block: vec![NONE; n],
            sizes: Vec::new(),
            heads: Vec::new(),
        };
        let (mut low, mut unlabelled, mut path, mut reached) =
            (vec![0; n], Vec::new(), Vec::new(), 0);
        for root in 0..n {
            if labels.order[root] == NONE {
                labels.order[root] = reached;
                reached += 1;
                path.push((root, graph.of(root).iter()));
            }
            while let Some((v, neighbours)) = path.last_mut() {
                let v = *v;
                let is_new = |&u: &usize| {
                    low[v] = low[v].min(labels.order[u]);
                    labels.order[u] == NONE
                };
                if let Some(u) = neighbours.map(|&(u, ())| u as usize).find(is_new) {
                    (labels.order[u], low[u]) = (reached, reached);
                    reached += 1;
                    unlabelled.push(u);
                    path.push((u, graph.of(u).iter()));
                    continue;
                }
                path.pop();
                let Some(&(parent, _)) = path.last() else {
                    break;
                };
                low[parent] = low[parent].min(low[v]);
                if low[v] >= labels.order[parent] {
                    let first = unlabelled
                        .iter()
                        .rposition(|&u| u == v)
                        .expect("v is unlabelled");
                    let (block, size) = (labels.sizes.len() as u32, unlabelled.len() - first + 1);
                    unlabelled
                        .drain(first..)
                        .for_each(|u| labels.block[u] = block);
                    labels.sizes.push(size as u32);
                    labels.heads.push(parent as u32);
                }
            }
        }
        labels
    }

    /// The block that holds both ends, if one does.
    fn of(&self, pair: &Pair) -> Option<usize> {
        let (i, j) = pair.ends();
        let (early, late) = if self.order[i] < self.order[j] {
            (i, j)
        } else {
            (j, i)
        };
        let block = self.block[late];
        (block != NONE
            && (self.block[early] == block || self.heads[block as usize] == early as u32))
            .then_some(block as usize)
    }

    fn distribute(
        &self,
        pairs: &[Pair],
        forest: &[Pair],
        start: &[Pair],
    ) -> (Vec<Pair>, Vec<Block<'static>>) {
        let mut blocks: Vec<Block<'_>> = Vec::new();
        let open = |&size: &u32| {
            blocks.extend((size > 2).then(Block::default));
            if size > 2 {
                blocks.len() - 1
            } else {
                usize::MAX
            }
        };
        let number: Vec<usize> = self.sizes.iter().map(open).collect();
        let mut head_of: Vec<(u32, usize)> = self
            .heads
            .iter()
            .copied()
            .zip(0..)
            .filter(|&(_, b)| self.sizes[b] > 2)
            .collect();
        head_of.sort_unstable();
        let mut head_of = head_of.into_iter().peekable();
        // A vertex has one number in its own block, and one in each block that it heads.
        let (mut local, mut head_local) = (vec![0; self.order.len()], vec![0; self.sizes.len()]);
        let mut enrol = |b: usize, v: u32| match blocks.get_mut(number[b]) {
            Some(block) => {
                block.vertices.push(v);
                block.vertices.len() as u32 - 1
            }
            None => 0,
        };
        for (v, &own) in (0u32..).zip(&self.block) {
            if own != NONE {
                local[v as usize] = enrol(own as usize, v);
            }
            while let Some((_, b)) = head_of.next_if(|&(head, _)| head == v) {
                head_local[b] = enrol(b, v);
            }
        }
        let place = |pair: &Pair| {
            let b = self.of(pair).filter(|&b| self.sizes[b] > 2)?;
            let inside = |v: u32| {
                if self.heads[b] == v {
                    head_local[b]
                } else {
                    local[v as usize]
                }
            };
            Some((
                number[b],
                Pair {
                    i: inside(pair.i),
                    j: inside(pair.j),
                    value: pair.value,
                },
            ))
        };
        pairs
            .iter()
            .filter_map(place)
            .for_each(|(b, pair)| blocks[b].pairs.to_mut().push(pair));
        forest
            .iter()
            .filter_map(place)
            .for_each(|(b, pair)| blocks[b].forest.push(pair));
        start
            .iter()
            .filter_map(place)
            .for_each(|(b, pair)| blocks[b].start.push(pair));
        (
            forest
                .iter()
                .filter(|edge| place(edge).is_none())
                .copied()
                .collect(),
            blocks,
        )
    }
}
