//! Cutting a graph into compact pieces of bounded size, or of equal size.

use super::adjacency::Adjacency;
use super::breadth_first::{Visit, breadth_first};

/// Halves the vertices along breadth-first orders until no piece has more than `max_size`. The
/// pieces are ascending slices of `vertices`, which must hold every vertex once.
pub(crate) fn bisect<'a, T: Copy + Default>(
    graph: &Adjacency<T>,
    vertices: &'a mut [u32],
    max_size: usize,
) -> Vec<&'a [u32]> {
    let mut search = Orderer::new(vertices.len());
    let mut open = vec![vertices];
    let mut pieces = Vec::new();
    while let Some(piece) = open.pop() {
        if piece.len() <= max_size {
            piece.sort_unstable();
            pieces.push(&*piece);
            continue;
        }
        search.order_across(graph, piece);
        let (near, far) = piece.split_at_mut(piece.len() / 2);
        open.push(near);
        open.push(far);
    }
    pieces
}

/// Likewise into `count` pieces, from 1 to n, of equal size: a label for each vertex. A piece need not be
/// connected.
pub(crate) fn split_evenly<T: Copy + Default>(graph: &Adjacency<T>, count: usize) -> Vec<u32> {
    let n = graph.vertex_count();
    let mut search = Orderer::new(n);
    let mut vertices: Vec<u32> = (0..n as u32).collect();
    let mut labels = vec![0; n];
    let mut open = vec![(&mut vertices[..], 0..count)];
    while let Some((piece, own_labels)) = open.pop() {
        if own_labels.len() == 1 {
            for &v in &*piece {
                labels[v as usize] = own_labels.start as u32;
            }
            continue;
        }
        search.order_across(graph, piece);
        let half = own_labels.len() / 2;
        let near_size = piece.len() as u64 * half as u64 / own_labels.len() as u64;
        let (near, far) = piece.split_at_mut(near_size as usize);
        open.push((near, own_labels.start..own_labels.start + half));
        open.push((far, own_labels.start + half..own_labels.end));
    }
    labels
}

struct Orderer {
    /// Whether a vertex is in the piece at hand, and has yet to be reached.
    is_waiting: Vec<bool>,
    queue: Vec<Visit<()>>,
}

impl Orderer {
    fn new(n: usize) -> Self {
        Self {
            is_waiting: vec![false; n],
            queue: Vec::with_capacity(n),
        }
    }

    /// The first search ends at the rim of the piece, so the second runs across it.
    fn order_across<T: Copy + Default>(&mut self, graph: &Adjacency<T>, piece: &mut [u32]) {
        self.reorder(graph, piece);
        self.reorder(graph, piece);
    }

    /// Puts a piece in breadth-first order from its last vertex.
    fn reorder<T: Copy + Default>(&mut self, graph: &Adjacency<T>, piece: &mut [u32]) {
        for &v in piece.iter() {
            self.is_waiting[v as usize] = true;
        }
        self.queue.clear();
        let steps = |visit: Visit<()>| graph.neighbours(visit.vertex).map(|u| (u, ()));
        for &root in piece.iter().rev() {
            breadth_first(
                root as usize,
                steps,
                |v| std::mem::take(&mut self.is_waiting[v]),
                &mut self.queue,
            );
        }
        for (place, visit) in piece.iter_mut().zip(&self.queue) {
            *place = visit.vertex as u32;
        }
    }
}
