//! Cutting a graph into compact pieces of bounded size.

use super::adjacency::Adjacency;

/// Halves the vertices along breadth-first orders until no piece has more than `max_size`. The
/// pieces are ascending slices of `vertices`, which must hold every vertex once.
pub(crate) fn bisect<'a, T: Copy + Default>(
    graph: &Adjacency<T>,
    vertices: &'a mut [u32],
    max_size: usize,
) -> Vec<&'a [u32]> {
    let mut search = BreadthFirst {
        is_waiting: vec![false; vertices.len()],
        queue: Vec::with_capacity(vertices.len()),
    };
    let mut open = vec![vertices];
    let mut pieces = Vec::new();
    while let Some(piece) = open.pop() {
        if piece.len() <= max_size {
            piece.sort_unstable();
            pieces.push(&*piece);
            continue;
        }
        // The first search ends at the rim of the piece, so the second runs across it.
        search.reorder(graph, piece);
        search.reorder(graph, piece);
        let (near, far) = piece.split_at_mut(piece.len() / 2);
        open.push(near);
        open.push(far);
    }
    pieces
}

struct BreadthFirst {
    /// Whether a vertex is in the piece at hand, and has yet to be reached.
    is_waiting: Vec<bool>,
    queue: Vec<u32>,
}

impl BreadthFirst {
    /// Puts a piece in breadth-first order from its last vertex.
    fn reorder<T: Copy + Default>(&mut self, graph: &Adjacency<T>, piece: &mut [u32]) {
        for &v in piece.iter() {
            self.is_waiting[v as usize] = true;
        }
        self.queue.clear();
        let mut next = 0;
        for &root in piece.iter().rev() {
            self.reach(root as usize);
            while let Some(&v) = self.queue.get(next) {
                for u in graph.neighbours(v as usize) {
                    self.reach(u);
                }
                next += 1;
            }
        }
        piece.copy_from_slice(&self.queue);
    }

    fn reach(&mut self, v: usize) {
        if self.is_waiting[v] {
            self.is_waiting[v] = false;
            self.queue.push(v as u32);
        }
    }
}
