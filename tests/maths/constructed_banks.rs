//! Filter banks straight from a graph. tests/c/same_bits.cpp holds their bits.

use lapfit::{
    Edge, ErrorKind, FilterBank, LevelGraph, NEWEST_FILTER_BANK_VERSION, Options, WeightedGraph,
    Weighting, filter_bank_on, from_bytes, knn_graph, to_bytes,
};
use rand::RngExt;

use crate::filter_banks::assert_reconstructs;
use crate::integer_lifting::assert_exact;
use crate::problems::{Rng, rng};

const ALL_LEVELS: usize = 64;

fn bank_on(graph: &WeightedGraph, order: usize) -> FilterBank {
    filter_bank_on(graph, ALL_LEVELS, order, 1, &Options::new()).unwrap()
}

fn neighbours(points: &[f64], k: usize, connect: bool) -> WeightedGraph {
    knn_graph(
        points,
        3,
        k,
        Weighting::InverseSquare,
        connect,
        &Options::new(),
    )
    .unwrap()
}

fn graph_of(n: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> WeightedGraph {
    let edge = |(i, j, weight)| Edge { i, j, weight };
    let edges: Vec<Edge> = edges.into_iter().map(edge).collect();
    WeightedGraph::from_edges(n, &edges, None).unwrap()
}

/// Sparse or dense, with or without hubs, and with weights that are equal or span up to 600 decades.
fn random_edges(random: &mut Rng, n: usize) -> WeightedGraph {
    let hub_share = [0.0, 0.5, 1.0][random.random_range(0..3)];
    let decades = [0.0, 1.0, 20.0, 300.0][random.random_range(0..4)];
    let mut edges = std::collections::BTreeMap::new();
    for _ in 0..random.random_range(0..=n) * [1, 4, 30][random.random_range(0..3)] {
        let ends = if random.random_bool(hub_share) {
            n.min(3)
        } else {
            n
        };
        let (i, j) = (random.random_range(0..ends), random.random_range(0..n));
        let weight = 10f64.powf(decades * random.random_range(-1.0..1.0));
        edges.insert((i.min(j), i.max(j)), weight);
    }
    graph_of(n, edges.into_iter().map(|((i, j), weight)| (i, j, weight)))
}

/// Voxels in a box that may be a point, a line or a plane, with many equal, and some far away.
fn random_voxels(random: &mut Rng, n: usize) -> WeightedGraph {
    let sides = [(); 3].map(|()| [1, 4, 100][random.random_range(0..3)]);
    let mut points: Vec<f64> = (0..3 * n)
        .map(|k| f64::from(random.random_range(0..sides[k % 3])))
        .collect();
    for _ in 0..random.random_range(0..3) {
        points[random.random_range(0..3 * n)] = 10f64.powi(random.random_range(3..100));
    }
    neighbours(&points, random.random_range(1..12), random.random())
}

fn edge_count(bank: &FilterBank) -> usize {
    let of_level = |level| bank.level_edges(level).unwrap().len();
    (1..=bank.level_count()).map(of_level).sum()
}

/// Every level halves each component, and no component splits.
fn assert_shrinks_to_one_vertex_each(graph: &WeightedGraph, bank: &FilterBank) {
    let n = graph.vertex_count();
    let components = graph.components();
    let low_band = (0..n).filter(|&v| bank.bands()[v] == 0);
    let mut found: Vec<usize> = low_band.map(|v| components[v]).collect();
    found.sort_unstable();
    assert!(found.into_iter().eq(0..=*components.iter().max().unwrap()));
    assert!(bank.level_count() <= n.ilog2() as usize);
    assert!(edge_count(bank) <= graph.edges().len() + 9 * n);
}

#[test]
fn every_graph_gives_a_bank_that_reconstructs() {
    crate::for_seeds(400, |seed| {
        let random = &mut rng(seed);
        let most = [4, 30, 400][random.random_range(0..3)];
        let n = random.random_range(1..most);
        let graph = if random.random() {
            random_edges(random, n)
        } else {
            random_voxels(random, n)
        };
        let order = random.random_range(1..=6);
        let bank = bank_on(&graph, order);
        assert_exact(&bank, random, 16);
        assert_reconstructs(&bank, random);
        assert_shrinks_to_one_vertex_each(&graph, &bank);

        let of_constant = bank.analyze(&vec![1.0; n]).unwrap();
        for v in (0..n).filter(|&v| bank.bands()[v] > 0) {
            assert!(of_constant[v].abs() < 1e-8, "{}", of_constant[v]);
        }
        let edges_alone = |level| LevelGraph {
            edges: bank.level_edges(level).unwrap().to_vec(),
            diagonal: None,
        };
        let graphs: Vec<_> = (1..=bank.level_count()).map(edges_alone).collect();
        assert!(FilterBank::from_graphs(n, &graphs, order, &Options::new()).unwrap() == bank);
        assert!(from_bytes::<FilterBank>(&to_bytes(&bank).unwrap()).unwrap() == bank);
    });
}

#[test]
fn the_first_level_of_a_bipartite_graph_has_all_its_edges() {
    crate::for_seeds(30, |seed| {
        let random = &mut rng(seed);
        let sides: Vec<bool> = (0..60).map(|_| random.random()).collect();
        let mut edges = Vec::new();
        for (i, j) in crate::problems::all_pairs(60) {
            if sides[i] != sides[j] && random.random_bool(0.1) {
                edges.push((i, j, random.random_range(0.01..1.0)));
            }
        }
        let bank = bank_on(&graph_of(60, edges.iter().copied()), 1);
        assert_eq!(bank.level_edges(1).unwrap().len(), edges.len());
    });
}

#[test]
fn a_high_hub_costs_only_its_edges() {
    // Each of the hub's neighbours has two leaves, so the hub is in the larger part.
    const SPOKES: usize = 50_000;
    let spokes = (1..=SPOKES).map(|v| (0, v, 1.0));
    let leaves = (0..2 * SPOKES).map(|k| (1 + k / 2, 1 + SPOKES + k, 1.0));
    let graph = graph_of(1 + 3 * SPOKES, spokes.chain(leaves));
    let bank = bank_on(&graph, 1);
    assert_eq!(bank.bands()[0], 1);
    assert_shrinks_to_one_vertex_each(&graph, &bank);
}

#[test]
fn a_neighbour_alone_on_its_side_counts_for_more_than_each_of_a_pair() {
    // Vertex 0 has the neighbours 1, 2 and 3, all of degree 7. Only 1 and 2 are joined.
    let mut edges = vec![(0, 1, 2.0), (0, 2, 2.0), (0, 3, 2.0), (1, 2, 1.0)];
    edges.extend([(1, 4, 4.0), (2, 5, 4.0), (3, 6, 5.0)]);
    let bank = bank_on(&graph_of(7, edges), 1);
    assert_eq!(bank.bands()[0], 1);
    let weights: Vec<f64> = bank.level_edges(1).unwrap()[..3]
        .iter()
        .map(|edge| edge.weight)
        .collect();
    let (to_centre, within_pair) = (2.0 / 42f64.sqrt(), 1.0 / 7.0);
    let expected = 1.0 + 2.0 * (within_pair / 3.0) / to_centre;
    assert!(
        (weights[2] / weights[0] - expected).abs() < 1e-12,
        "{weights:?}"
    );
}

#[test]
fn fewer_levels_are_the_first_of_more_and_loops_do_not_count() {
    let random = &mut rng(3);
    let points: Vec<f64> = (0..900).map(|_| random.random()).collect();
    let graph = neighbours(&points, 8, true);
    let looped = WeightedGraph::from_edges(300, graph.edges(), Some(&points[..300])).unwrap();
    let whole = bank_on(&graph, 2);
    let short = filter_bank_on(&looped, 3, 1, 1, &Options::new()).unwrap();
    assert_eq!(short.level_count(), 3);
    for level in 1..=3 {
        assert_eq!(
            short.level_graph(level).unwrap(),
            whole.level_graph(level).unwrap()
        );
    }
}

#[test]
fn bad_arguments_and_limits_are_errors() {
    let path = graph_of(100, (1..100).map(|v| (v - 1, v, 1.0)));
    let refusal = |levels, order, version, options: &Options| {
        let error = filter_bank_on(&path, levels, order, version, options).unwrap_err();
        (error.kind(), error.to_string())
    };
    let later = NEWEST_FILTER_BANK_VERSION + 1;
    for (levels, order, version, cause) in [
        (0, 1, 1, "levels is 0"),
        (1, 7, 1, "order is 7"),
        (1, 1, 0, "no version 0"),
        (1, 1, later, "upgrade"),
    ] {
        let (kind, message) = refusal(levels, order, version, &Options::new());
        assert!(
            kind == ErrorKind::Argument && message.contains(cause),
            "{message}"
        );
    }
    let (kind, message) = refusal(1, 1, 1, Options::new().set_memory_budget(1000));
    assert!(
        kind == ErrorKind::Limit && message.contains("budget"),
        "{message}"
    );
    let (kind, message) = refusal(1, 1, 1, Options::new().set_time_limit(0.0).unwrap());
    assert!(
        kind == ErrorKind::Limit && message.contains("time limit"),
        "{message}"
    );
}
