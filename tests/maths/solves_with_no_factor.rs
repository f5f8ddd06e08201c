//! `denoise` and `interpolate` on graphs whose factors fill in. Each answer is planted, and the data follow from it.

use lapfit::{Edge, ErrorKind, Options, WeightedGraph, denoise, interpolate};
use rand::RngExt;

use crate::large_graphs::random_pairs;
use crate::problems::{largest_difference, rng};

const N: usize = 6000;

/// The factor takes over 100 MiB.
fn without_room_for_a_factor() -> Options {
    Options::new().set_memory_budget(24 << 20).clone()
}

/// Whole weights over `octaves`, so that the planted data have no rounding. The units multiply rows and columns.
fn graph(
    octaves: i32,
    own_loop: f64,
    unit: impl Fn(usize) -> f64,
) -> lapfit::Result<WeightedGraph> {
    let random = &mut rng(1);
    let mut loops: Vec<f64> = (0..N).map(|v| own_loop * unit(v).powi(2)).collect();
    let mut edges = Vec::new();
    for (i, j) in random_pairs(N, 5, 1) {
        let weight = 2f64.powi(random.random_range(0..=octaves));
        loops[i] += weight * unit(i) * (unit(i) - unit(j));
        loops[j] += weight * unit(j) * (unit(j) - unit(i));
        edges.push(Edge {
            i,
            j,
            weight: weight * unit(i) * unit(j),
        });
    }
    WeightedGraph::from_edges(N, &edges, Some(&loops))
}

fn graphs() -> [WeightedGraph; 3] {
    let mixed = |v: usize| f64::from(1 << (v % 5));
    [
        graph(0, 0.0, |_| 1.0),
        graph(30, 1.0, |_| 1.0),
        graph(4, 1.0, mixed),
    ]
    .map(Result::unwrap)
}

fn times_laplacian(graph: &WeightedGraph, x: &[f64]) -> Vec<f64> {
    let mut product: Vec<f64> = x.iter().zip(graph.diagonal()).map(|(x, l)| x * l).collect();
    for edge in graph.edges() {
        product[edge.i] -= edge.weight * x[edge.j];
        product[edge.j] -= edge.weight * x[edge.i];
    }
    product
}

#[test]
fn denoising_keeps_its_accuracy() {
    let random = &mut rng(2);
    for graph in graphs() {
        let clean: Vec<f64> = (0..9 * N)
            .map(|_| f64::from(random.random_range(-100..100)))
            .collect();
        let mut noisy = clean.clone();
        for (noisy, clean) in noisy.chunks_mut(N).zip(clean.chunks(N)) {
            for (value, product) in noisy.iter_mut().zip(times_laplacian(&graph, clean)) {
                *value += 2.0 * product;
            }
        }
        let found = denoise(
            &graph,
            &noisy,
            2.0,
            without_room_for_a_factor().set_threads(1),
        )
        .unwrap();
        // The noisy values reach 1e12, so their own rounding is 1e-4.
        assert!(
            largest_difference(&found, &clean) < 1e-6,
            "{}",
            largest_difference(&found, &clean)
        );
        let alone = denoise(&graph, &noisy[..N], 2.0, &without_room_for_a_factor()).unwrap();
        assert!(alone == found[..N]);
    }
}

#[test]
fn filled_gaps_draw_no_current() {
    let random = &mut rng(3);
    for graph in graphs() {
        let value = |v: usize| {
            if v.is_multiple_of(20) {
                random.random()
            } else {
                f64::NAN
            }
        };
        let gappy: Vec<f64> = (0..N).map(value).collect();
        let filled = interpolate(&graph, &gappy, &without_room_for_a_factor()).unwrap();
        for (v, current) in times_laplacian(&graph, &filled).into_iter().enumerate() {
            assert!(filled[v] == gappy[v] || current.abs() < 1e-11 * graph.diagonal()[v]);
        }
    }
}

#[test]
fn an_indefinite_laplacian_is_still_refused() {
    let error = graph(0, -1e-3, |v| f64::from(1 << (v % 2))).unwrap_err();
    assert!(error.kind() == ErrorKind::Data && error.to_string().contains("indefinite"));
}

#[test]
fn a_graph_of_degree_three_can_fill_in_too() {
    const N: usize = 20_000;
    // A ring, and a matching that sends each even vertex far off.
    let ring = (0..N).map(|v| (v, (v + 1) % N));
    let matching = (0..N / 2).map(|k| (2 * k, 2 * ((7919 * k + 5000) % (N / 2)) + 1));
    let pairs = ring.chain(matching).map(|(i, j)| (i.min(j), i.max(j)));
    let pairs: std::collections::BTreeSet<_> = pairs.collect();
    let edges: Vec<Edge> = pairs
        .into_iter()
        .map(|(i, j)| Edge { i, j, weight: 1.0 })
        .collect();
    let graph = WeightedGraph::from_edges(N, &edges, None).unwrap();
    let noisy: Vec<f64> = (0..N).map(|v| (v % 11) as f64).collect();
    let found = denoise(&graph, &noisy, 1.0, &without_room_for_a_factor()).unwrap();
    for (v, product) in times_laplacian(&graph, &found).into_iter().enumerate() {
        assert!((found[v] + product - noisy[v]).abs() < 1e-11);
    }
}
