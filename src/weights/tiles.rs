//! A start for a large sparse block, from rough fits of overlapping tiles.
//!
//! Far from the optimum, one line search on a large graph is held back by its worst corner. A weight depends
//! little on what lies a few edges away, so each tile can make that part of the way at its own pace.

use super::Request;
use crate::graph::{Adjacency, Pair};
use crate::support::error::Result;
use crate::support::run::Run;

/// The most vertices in a tile, without its halo.
const TILE: usize = 2048;
/// The depth of the halo, in edges.
const HALO: usize = 3;
const TOLERANCE: f64 = 0.05;

/// Sorted weights, and the work that they took.
type Rough = (Vec<Pair>, f64);

/// Whether a block gains from tiles. It must also be too large to be a tile with its halo.
pub(super) fn pay(n: usize, pairs: usize) -> bool {
    n > 8 * TILE && pairs <= 8 * n
}

/// Weights on some of the sorted `pairs`.
pub(super) fn rough_weights(n: usize, pairs: &[Pair], run: Run<'_>) -> Result<Rough> {
    let _memory = run.reserve(64 * pairs.len() + 40 * n, "the tiles")?;
    let graph = Adjacency::new(n, pairs, |_, pair| pair.value);
    let mut order: Vec<u32> = (0..n as u32).collect();
    let mut tiles: Vec<(&[u32], Result<Rough>)> = bisect(&graph, &mut order)
        .into_iter()
        .map(|core| (core, Ok(Default::default())))
        .collect();
    run.for_each(&mut tiles, true, |run, (core, outcome)| {
        if !run.should_stop() {
            *outcome = fit_tile(&graph, core, run.quiet());
        }
    });
    let (mut weights, mut work) = (Vec::new(), 0.0);
    for (_, outcome) in tiles {
        let (mut part, spent) = outcome?;
        weights.append(&mut part);
        work += spent;
    }
    weights.sort_unstable_by_key(Pair::key);
    Ok((weights, work))
}

/// Halves the vertices along breadth-first orders until each piece is a tile.
fn bisect<'a>(graph: &Adjacency<f64>, order: &'a mut [u32]) -> Vec<&'a [u32]> {
    let (mut waiting, mut queue) = (vec![false; order.len()], Vec::with_capacity(order.len()));
    let (mut pieces, mut tiles) = (vec![order], Vec::new());
    while let Some(piece) = pieces.pop() {
        if piece.len() <= TILE {
            piece.sort_unstable();
            tiles.push(&*piece);
            continue;
        }
        // The second search starts where the first ended, at the rim.
        for _ in 0..2 {
            piece.iter().for_each(|&v| waiting[v as usize] = true);
            queue.clear();
            for &root in piece.iter().rev() {
                let mut next = queue.len();
                queue.extend(std::mem::take(&mut waiting[root as usize]).then_some(root));
                while let Some(&v) = queue.get(next) {
                    queue.extend(
                        graph
                            .of(v as usize)
                            .iter()
                            .map(|entry| entry.0)
                            .filter(|&u| std::mem::take(&mut waiting[u as usize])),
                    );
                    next += 1;
                }
            }
            piece.copy_from_slice(&queue);
        }
        pieces.extend(<[_; 2]>::from(piece.split_at_mut(piece.len() / 2)));
    }
    tiles
}

/// The weights of the edges whose lower end is in the sorted `core`.
fn fit_tile(graph: &Adjacency<f64>, core: &[u32], run: Run<'_>) -> Result<Rough> {
    let (mut vertices, mut ring) = (core.to_vec(), core.to_vec());
    for _ in 0..HALO {
        let around = ring
            .iter()
            .flat_map(|&v| graph.of(v as usize))
            .map(|entry| entry.0);
        ring = around
            .filter(|u| vertices.binary_search(u).is_err())
            .collect();
        ring.sort_unstable();
        ring.dedup();
        ring.truncate(TILE);
        vertices.extend(&ring);
        vertices.sort();
    }
    let mut pairs = Vec::new();
    for (i, &v) in vertices.iter().enumerate() {
        let later = graph.of(v as usize).iter().filter(|entry| entry.0 > v);
        pairs.extend(
            later.filter_map(|&(u, r)| Some(Pair::new(i, vertices.binary_search(&u).ok()?, r))),
        );
    }
    let request = Request {
        tolerance: TOLERANCE,
        max_iterations: 60,
        start: None,
        forest: None,
    };
    let fit = super::estimate(vertices.len(), &pairs, request, run)?;
    let weights = fit.weights.iter().map(|edge| edge.among(&vertices));
    Ok((
        weights
            .filter(|edge| core.binary_search(&edge.i).is_ok())
            .collect(),
        fit.work,
    ))
}
