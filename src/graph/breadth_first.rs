//! Breadth-first search.

use super::adjacency::Adjacency;

/// A vertex that a search has reached.
#[derive(Clone, Copy)]
pub(crate) struct Visit<E> {
    pub vertex: usize,
    /// The vertex that it was reached from, with the item of that edge. A root has none.
    pub from: Option<(usize, E)>,
}

/// Appends `root` to `visits`, and then what can be reached from it, each vertex after the one that it was
/// reached from. `steps(visit)` gives the neighbours, each with an item. `is_new(vertex)` is asked once for each
/// step, and must say yes only once for a vertex, unless the steps lead nowhere twice.
pub(crate) fn breadth_first<E: Copy, I: Iterator<Item = (usize, E)>>(
    root: usize,
    steps: impl Fn(Visit<E>) -> I,
    mut is_new: impl FnMut(usize) -> bool,
    visits: &mut Vec<Visit<E>>,
) {
    if !is_new(root) {
        return;
    }
    let mut next = visits.len();
    visits.push(Visit {
        vertex: root,
        from: None,
    });
    while let Some(&visit) = visits.get(next) {
        next += 1;
        for (vertex, item) in steps(visit).filter(|step| is_new(step.0)) {
            visits.push(Visit {
                vertex,
                from: Some((visit.vertex, item)),
            });
        }
    }
}

/// Every vertex of a graph, one component after another, each from its first vertex.
pub(crate) fn breadth_first_order<T: Copy + Default>(graph: &Adjacency<T>) -> Vec<Visit<T>> {
    let n = graph.vertex_count();
    let mut is_waiting = vec![true; n];
    let mut visits = Vec::with_capacity(n);
    let steps = |visit: Visit<T>| {
        graph
            .of(visit.vertex)
            .iter()
            .map(|&(u, item)| (u as usize, item))
    };
    for root in 0..n {
        breadth_first(
            root,
            steps,
            |v| std::mem::take(&mut is_waiting[v]),
            &mut visits,
        );
    }
    visits
}
