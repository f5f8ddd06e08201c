//! The quick solver beside the exact one. `docs/performance.md` has the method.

use std::path::Path;

use lapfit::{Family, Graph, Method, Options, Similarity, Solver, Stop, approximate, learn};

use crate::data::{self, Image};
use crate::large_graphs::{grid, neighbours, relative_error, scale_free, trace};
use crate::options;
use crate::table::Target::{self, AtLeast, AtMost};
use crate::table::row;
use crate::timing::{once, peak_growth, side_by_side};

const GIBIBYTE: f64 = (1u64 << 30) as f64;

fn quick(s: &Similarity, threads: usize) -> Graph {
    let mut options = options(Method::Normalized, threads);
    let graph = learn(s, &Family::new(), options.set_solver(Solver::Quick)).unwrap();
    assert_eq!(graph.stop(), Stop::Estimate);
    graph
}

fn exact(s: &Similarity) -> Graph {
    learn(s, &Family::new(), &options(Method::Normalized, 1)).unwrap()
}

/// The objective with its log determinant from a factor.
fn true_objective(s: &Similarity, graph: &Graph) -> f64 {
    if graph.standard_error() == 0.0 {
        return graph.objective();
    }
    // With no edges allowed, an approximation's divergence is (sum of log c_ii + log det L) / 2.
    let mut family = Family::new();
    let diagonal_model = approximate(graph, family.set_max_edges(0), &Options::new()).unwrap();
    let log_precisions: f64 = diagonal_model.diagonal().iter().map(|l| l.ln()).sum();
    let log_det = 2.0 * diagonal_model.divergence().unwrap().value + log_precisions;
    trace(s, graph) - log_det
}

fn compare(work: &str, s: &Similarity, speed: Target) {
    let (graph, seconds) = once(|| quick(s, 1));
    let (optimum, exact_seconds) = once(|| exact(s));
    let truth = true_objective(s, &graph);
    let gap = (truth - optimum.objective()) / s.vertex_count() as f64;
    row(
        work,
        seconds,
        exact_seconds / seconds,
        "× as fast as the exact solver",
        speed,
    );
    row("the same", seconds, gap, "gap a vertex", AtMost(2e-3));
    let error = 100.0 * relative_error(&graph, &optimum);
    row("the same", seconds, error, "% error in L", AtMost(3.0));
    if graph.standard_error() > 0.0 {
        let score = (graph.objective() - truth).abs() / graph.standard_error();
        row(
            "the same",
            seconds,
            score,
            "standard errors off",
            AtMost(3.0),
        );
    }
}

pub fn accuracy(folder: &Path) {
    let pixels = data::photographs(folder, "train")[0].pixel_graph(128);
    compare(
        "10 neighbours in ten dimensions, n = 2,000",
        &neighbours(2000, 10),
        Target::None,
    );
    compare("the same, n = 5,000", &neighbours(5000, 10), AtLeast(25.0));
    compare("scale-free, n = 3,000", &scale_free(3000), Target::None);
    compare("the same, n = 6,000", &scale_free(6000), Target::None);
    compare("16 × 16 × 16 grid", &grid(16), Target::None);
    compare("24 × 24 × 24 grid", &grid(24), Target::None);
    compare(
        "10 neighbours in three dimensions, n = 4,000",
        &neighbours(4000, 3),
        Target::None,
    );
    compare("128 × 128 pixels", &pixels, Target::None);
}

pub fn image(folder: &Path) {
    let photograph = data::photographs(folder, "train")[0].pixel_graph(512);
    compare(
        "pixel graph of a photograph, 512 × 512",
        &photograph,
        AtLeast(4.0),
    );
    let texture = Image::texture(folder, "straw060").pixel_graph(512);
    compare("pixel graph of straw060, 512 × 512", &texture, Target::None);
}

type Kind = (&'static str, fn(usize) -> Similarity);
const KINDS: [Kind; 2] = [
    ("scale-free", scale_free),
    ("10 neighbours in ten dimensions", |n| neighbours(n, 10)),
];

pub fn growth(_: &Path) {
    for (name, make) in KINDS {
        let [small, large] = [10_000, 100_000].map(make);
        let times = side_by_side(|| drop(quick(&large, 1)), || drop(quick(&small, 1)));
        row(
            &format!("{name}, n = 100,000"),
            times.first,
            times.ratio,
            "× a tenth the size",
            AtMost(15.0),
        );
        let mut seconds = 0.0;
        let bytes = peak_growth(|| seconds = once(|| quick(&large, 2)).1);
        row(
            "the same on two threads",
            seconds,
            times.first / seconds,
            "× one thread",
            AtLeast(1.6),
        );
        row("the same", seconds, bytes / GIBIBYTE, "GiB", AtMost(1.0));
    }
}

/// Finding the neighbours takes longer than the fit.
pub fn million(_: &Path) {
    let cube: Kind = ("100 × 100 × 100 grid", |_| grid(100));
    for (name, make) in [cube].into_iter().chain(KINDS) {
        let s = make(1_000_000);
        let mut seconds = 0.0;
        let bytes = peak_growth(|| seconds = once(|| quick(&s, 1)).1);
        row(
            &format!("{name}, n = 1,000,000"),
            seconds,
            seconds / 60.0,
            "minutes",
            AtMost(10.0),
        );
        row("the same", seconds, bytes / GIBIBYTE, "GiB", AtMost(8.0));
    }
}
