//! Graphs that the caller has: finding neighbours, approximating, and the uses.

use std::collections::VecDeque;
use std::path::Path;

use lapfit::{
    Family, Graph, Method, WeightedGraph, Weighting, approximate, choose_sensors, denoise, filter,
    interpolate, knn_graph, to_bytes,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::options;
use crate::peers::{read_doubles, run_python, write_doubles, write_laplacian};
use crate::real_graphs::{cloud, minnesota, molene_error};
use crate::table::Target::{self, AtMost};
use crate::table::row;
use crate::timing::{median, median_after, once, peak_growth, side_by_side};

const NEIGHBOURS: usize = 8;

pub fn neighbour_graph(points: &[f64]) -> WeightedGraph {
    let one_thread = options(Method::Refined, 1);
    knn_graph(
        points,
        3,
        NEIGHBOURS,
        Weighting::InverseSquare,
        true,
        &one_thread,
    )
    .unwrap()
}

fn nearest(graph: &WeightedGraph, family: &Family, method: Method) -> (Graph, f64) {
    once(|| approximate(graph, family, &options(method, 1)).unwrap())
}

fn divergence_row(work: &str, (member, seconds): &(Graph, f64), target: Target) {
    row(
        work,
        *seconds,
        member.divergence().unwrap().value,
        "nats",
        target,
    );
}

/// Bipartite graphs on the sides of a greedy cut: in breadth-first order, each vertex takes the side that cuts more weight.
fn greedy_cut(graph: &WeightedGraph) -> Family {
    let columns = graph.sparse_laplacian().unwrap();
    let mut sides = vec![None; graph.vertex_count()];
    let mut waiting = VecDeque::from([0]);
    while let Some(v) = waiting.pop_front() {
        if sides[v].is_some() {
            continue;
        }
        let mut weight_to = [0.0; 2];
        for k in columns.starts[v]..columns.starts[v + 1] {
            match sides[columns.rows[k]] {
                Some(side) => weight_to[side] -= columns.values[k],
                None => waiting.push_back(columns.rows[k]),
            }
        }
        sides[v] = Some(usize::from(weight_to[0] > weight_to[1]));
    }
    let sides: Vec<usize> = sides
        .into_iter()
        .map(|side| side.expect("it is connected"))
        .collect();
    Family::new().set_partition(&sides).unwrap().clone()
}

pub fn approximation(folder: &Path) {
    let roads = minnesota(folder);
    let families = [
        ("tree", Family::tree(), 332.0),
        (
            "connected, 2,972 edges",
            Family::sparse_connected(2972),
            92.0,
        ),
        ("bipartite", Family::bipartite(), 64.0),
    ];
    for (name, family, most) in families {
        let member = nearest(&roads, &family, Method::Refined);
        divergence_row(&format!("Minnesota's roads, {name}"), &member, AtMost(most));
    }
    let greedy = nearest(&roads, &greedy_cut(&roads), Method::Normalized);
    divergence_row(
        "the same by a greedy cut, with its best weights",
        &greedy,
        Target::None,
    );

    let milk = neighbour_graph(&cloud(folder, "milk"));
    let greedy = nearest(&milk, &greedy_cut(&milk), Method::Normalized);
    let mut outcome = None;
    let bytes =
        peak_growth(|| outcome = Some(nearest(&milk, &Family::bipartite(), Method::Refined)));
    let member = outcome.unwrap();
    let work = "8 neighbours of 52,346 voxels, bipartite";
    divergence_row(
        work,
        &member,
        AtMost(greedy.0.divergence().unwrap().value.floor()),
    );
    row("the same", member.1, member.1, "s", AtMost(60.0));
    row(
        "the same",
        member.1,
        bytes / f64::from(1 << 30),
        "GiB",
        AtMost(1.0),
    );
    divergence_row(
        "the same by a greedy cut, with its best weights",
        &greedy,
        Target::None,
    );
}

fn seconds_of_peer(arguments: &[&str]) -> f64 {
    run_python(arguments).trim().parse().unwrap()
}

/// The time that SciPy takes to find the neighbours of [`neighbour_graph`].
pub fn seconds_of_scipy_search(points: &[f64]) -> f64 {
    write_doubles("points.f64", points);
    seconds_of_peer(&["neighbours", &NEIGHBOURS.to_string()])
}

pub fn neighbours(folder: &Path) {
    let points = cloud(folder, "milk");
    let seconds = median(|| drop(neighbour_graph(&points)));
    let ratio = seconds / seconds_of_scipy_search(&points);
    row(
        "8 neighbours of 52,346 voxels",
        seconds,
        ratio,
        "× SciPy's k-d tree search",
        AtMost(1.5),
    );

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let [small, large] =
        [100_000, 1_000_000].map(|n| (0..3 * n).map(|_| random.random()).collect::<Vec<f64>>());
    let times = side_by_side(
        || drop(neighbour_graph(&large)),
        || drop(neighbour_graph(&small)),
    );
    row(
        "8 neighbours of a million points in a cube",
        times.first,
        times.ratio,
        "× a tenth the size",
        Target::None,
    );
}

pub fn uses(folder: &Path) {
    let (error, seconds) = once(|| molene_error(folder));
    row(
        "Molene, each station left out in turn",
        seconds,
        error,
        "K",
        AtMost(0.76),
    );

    let points = cloud(folder, "milk");
    let graph = neighbour_graph(&points);
    let n = graph.vertex_count();
    let one_thread = options(Method::Refined, 1);
    write_laplacian(&graph);
    // A graph that is built anew remembers no factor.
    let first_time = |work: &dyn Fn(&WeightedGraph) -> Vec<f64>| {
        let fresh = || WeightedGraph::from_edges(n, graph.edges(), None).unwrap();
        median_after(fresh, |graph| drop(work(graph)))
    };
    for (count, tenths_missing) in [(1, 0), (64, 0), (1, 1), (1, 9), (64, 9)] {
        let value = |k: usize| (points[k % n * 3] / (9 + k / n) as f64).sin();
        let is_missing = |k: usize| k % n % 10 < tenths_missing;
        let signals: Vec<f64> = (0..count * n)
            .map(|k| if is_missing(k) { f64::NAN } else { value(k) })
            .collect();
        let apply = |graph: &WeightedGraph| match tenths_missing {
            0 => denoise(graph, &signals, 1.0, &one_thread).unwrap(),
            _ => interpolate(graph, &signals, &one_thread).unwrap(),
        };
        let (name, gaps) = match tenths_missing {
            0 => ("denoise", String::new()),
            _ => ("interpolate", format!(", {tenths_missing}0 % missing")),
        };
        write_doubles("signals.f64", &signals);
        let seconds = first_time(&apply);
        let ratio = seconds / seconds_of_peer(&[name]);
        let theirs = read_doubles("answer.f64");
        assert!(
            apply(&graph)
                .iter()
                .zip(theirs)
                .all(|(a, b)| (a - b).abs() < 1e-8)
        );
        row(
            &format!("`{name}`, {count} × 52,346 values{gaps}"),
            seconds,
            ratio,
            "× SciPy's `splu`",
            AtMost(1.0),
        );
        if count == 1 {
            let again = median(|| drop(apply(&graph)));
            row(
                "the same for a later frame",
                again,
                again / seconds,
                "× the first",
                Target::None,
            );
        }
    }
    let heat = || {
        filter(
            &graph,
            &points[..n],
            |f: f64| (-10.0 * f).exp(),
            1e-6,
            &one_thread,
        )
        .unwrap()
    };
    let one_factor = first_time(&|graph| denoise(graph, &points[..n], 1.0, &one_thread).unwrap());
    let seconds = median(|| drop(heat()));
    row(
        "`filter` by exp(−10 f), a later frame",
        seconds,
        seconds / one_factor,
        "× a first `denoise`",
        Target::None,
    );
    let (_, seconds) = once(|| choose_sensors(&graph, 50, &one_thread).unwrap());
    row(
        "`choose_sensors`, 50 of them",
        seconds,
        seconds / one_factor,
        "× a first `denoise`",
        Target::None,
    );

    let (bytes, seconds) = once(|| to_bytes(&graph).unwrap().len());
    let allowed = 20 * graph.edges().len() + 32 * n;
    row(
        "that graph, saved",
        seconds,
        bytes as f64 / allowed as f64,
        "× 20 bytes an edge and 32 a vertex",
        AtMost(1.0),
    );
}
