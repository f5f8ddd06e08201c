//! Layouts, against graphs whose shape is known.

use lapfit::{Edge, ErrorKind, Options, WeightedGraph, layout};

type Place = [f64; 2];

fn graph_of(n: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> WeightedGraph {
    let edge = |(i, j, weight)| Edge { i, j, weight };
    let edges: Vec<Edge> = edges.into_iter().map(edge).collect();
    WeightedGraph::from_edges(n, &edges, None).unwrap()
}

/// Numbered row by row. `weight` takes the number of the edge.
fn grid(rows: usize, columns: usize, weight: impl Fn(usize) -> f64) -> WeightedGraph {
    let n = rows * columns;
    let across = (0..n).filter(|v| (v + 1) % columns > 0).map(|v| (v, v + 1));
    let down = (0..n - columns).map(|v| (v, v + columns));
    let pairs = across.chain(down).enumerate();
    graph_of(n, pairs.map(|(k, (i, j))| (i, j, weight(k))))
}

fn places_of(graph: &WeightedGraph) -> Vec<Place> {
    let places = layout(graph, &Options::new()).unwrap();
    assert_eq!(places.len(), graph.vertex_count());
    assert!(places.as_flattened().iter().all(|x| x.is_finite()));
    places
}

fn distance(a: Place, b: Place) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn least_distance(places: &[Place]) -> f64 {
    let pairs = (0..places.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let distances = pairs.map(|(i, j)| distance(places[i], places[j]));
    distances.fold(f64::INFINITY, f64::min)
}

fn crossings(graph: &WeightedGraph, places: &[Place]) -> usize {
    let side = |edge: &Edge, v: usize| {
        let [a, b, c] = [edge.i, edge.j, v].map(|u| places[u]);
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    let parts = |edge: &Edge, other: &Edge| side(edge, other.i) * side(edge, other.j) < 0.0;
    let edges = graph.edges();
    let pairs = (0..edges.len()).flat_map(|a| (0..a).map(move |b| (&edges[a], &edges[b])));
    pairs.filter(|(a, b)| parts(a, b) && parts(b, a)).count()
}

#[test]
fn a_grid_is_upright_and_even_under_the_full_stress_and_the_sparse() {
    for (rows, columns) in [(5, 8), (20, 36)] {
        let graph = grid(rows, columns, |_| 3.0);
        let places = places_of(&graph);
        assert_eq!(crossings(&graph, &places), 0);
        for edge in graph.edges() {
            let [a, b] = [places[edge.i], places[edge.j]];
            // The first vertex is at the top left.
            let is_across = edge.j == edge.i + 1;
            let advance = if is_across { b[0] - a[0] } else { a[1] - b[1] };
            assert!((0.7..1.6).contains(&advance), "{edge:?}: {advance}");
            assert!(advance > 0.9 * distance(a, b), "{edge:?} is askew");
        }
    }
}

#[test]
fn weights_of_any_spread_leave_a_grid_unfolded() {
    let graph = grid(8, 8, |k| 10_f64.powi((k * 37 % 61) as i32 * 10 - 300));
    let places = places_of(&graph);
    assert!(crossings(&graph, &places) <= 2);
    assert!(least_distance(&places) > 0.2);
}

#[test]
fn the_branches_of_a_tree_do_not_cross() {
    let binary = graph_of(63, (1..63).map(|v| ((v - 1) / 2, v, 1.0)));
    let spider = graph_of(
        41,
        (1..41).map(|v: usize| (v.saturating_sub(5), v, v as f64)),
    );
    for tree in [binary, spider] {
        assert_eq!(crossings(&tree, &places_of(&tree)), 0);
    }
}

#[test]
fn a_complete_graph_shows_its_strong_ties() {
    // A ring, under faint edges between all other pairs.
    let n = 24;
    let is_tie = |i: usize, j: usize| j - i == 1 || j - i == n - 1;
    let pairs = (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
    let weight = |i, j| if is_tie(i, j) { 1.0 } else { 0.01 };
    let places = places_of(&graph_of(
        n,
        pairs.clone().map(|(i, j)| (i, j, weight(i, j))),
    ));
    for (i, j) in pairs {
        assert_eq!(distance(places[i], places[j]) < 1.7, is_tie(i, j));
    }
}

#[test]
fn components_stand_apart_in_a_compact_picture() {
    // Three interleaved rings, a lone edge, and 28 isolated vertices.
    let rings = (0..30).map(|v| (v, (v + 3) % 30, 1.0));
    let graph = graph_of(60, rings.chain([(40, 50, 1e-9)]));
    let places = places_of(&graph);
    let span = |component: Option<usize>, axis: usize| {
        let members = (0..60).filter(|&v| component.is_none_or(|c| graph.components()[v] == c));
        let values: Vec<f64> = members.map(|v| places[v][axis]).collect();
        [f64::min, f64::max].map(|extreme| values.iter().copied().reduce(extreme).unwrap())
    };
    for a in 0..32 {
        for b in 0..a {
            let gap = |axis| {
                let (first, second) = (span(Some(a), axis), span(Some(b), axis));
                (first[0] - second[1]).max(second[0] - first[1])
            };
            assert!(gap(0).max(gap(1)) > 1.0, "components {a} and {b} touch");
        }
    }
    for axis in 0..2 {
        let [low, high] = span(None, axis);
        assert!(high - low < 18.0);
    }
    assert_eq!(places_of(&graph_of(1, [])), [[0.0; 2]]);
}

#[test]
fn the_leaves_of_a_large_star_do_not_coincide() {
    let places = places_of(&graph_of(1500, (1..1500).map(|v| (0, v, 1.0))));
    assert!(least_distance(&places) > 0.015);
}

#[test]
fn a_layout_is_repeatable_and_heeds_the_limits() {
    let graph = grid(6, 7, |k| 1.0 + k as f64);
    let serial = layout(&graph, Options::new().set_threads(1)).unwrap();
    assert_eq!(serial, places_of(&graph));

    let mut cancelling = Options::new();
    cancelling.set_progress(|_, _| false);
    let mut frugal = Options::new();
    frugal.set_memory_budget(20_000);
    for options in [cancelling, frugal] {
        let error = layout(&graph, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
