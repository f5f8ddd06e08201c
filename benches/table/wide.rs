//! The weight solver on many kinds of input, beside the last release. `LAPFIT_ROWS` picks rows by a part of their name.

use std::path::Path;

use lapfit::Laplacian::{Combinatorial, Dominant};
use lapfit::{Family, Graph, Method, learn};

use crate::release::Release;
use crate::table::Target::{self, AtLeast, AtMost};
use crate::table::row;
use crate::timing::{Times, once, side_by_side};
use crate::wide_inputs::{self, Problem};
use crate::{data, options, yardsticks};

const AS_FAST: &str = "× the last release's speed";

pub fn solve(problem: &Problem) -> Graph {
    let mut family = if problem.is_bipartite {
        Family::bipartite()
    } else {
        Family::new()
    };
    if let Some(edges) = problem.max_edges {
        family.set_max_edges(edges).set_components(1).unwrap();
    }
    if let Some(degree) = problem.max_degree {
        family.set_max_degree(degree).set_components(1).unwrap();
    }
    let mut options = options(Method::Normalized, 1);
    options
        .set_laplacian(problem.class)
        .set_ridge(problem.ridge)
        .unwrap();
    learn(&problem.similarity, &family, &options).unwrap()
}

/// The release first, and this build second. Both must reach one objective.
fn beside_release(problem: &Problem) -> Times {
    let old = Release::load("LAPFIT_LAST_RELEASE").pose_fit(problem);
    let ((objective, first), (graph, second)) = (once(|| old.solve()), once(|| solve(problem)));
    assert!(
        graph.residual() <= 1e-8 && (graph.objective() - objective).abs() < 1e-5,
        "{}",
        problem.name
    );
    // Work of seconds averages the machine's noise by itself.
    if first > 1.0 {
        return Times {
            first,
            second,
            ratio: first / second,
        };
    }
    side_by_side(|| _ = old.solve(), || drop(solve(problem)))
}

/// A row for each, and their ratios.
fn rows(problems: impl IntoIterator<Item = Problem>, target: impl Fn() -> Target) -> Vec<f64> {
    let wanted = std::env::var("LAPFIT_ROWS").unwrap_or_default();
    let measure = |problem: Problem| {
        let times = beside_release(&problem);
        row(&problem.name, times.second, times.ratio, AS_FAST, target());
        times.ratio
    };
    problems
        .into_iter()
        .filter(|problem| problem.name.contains(&wanted))
        .map(measure)
        .collect()
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn many_inputs(folder: &Path) {
    let (ratios, seconds) = once(|| rows(wide_inputs::all(folder), || Target::None));
    let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
    row(
        &format!("the geometric mean of {} rows", ratios.len()),
        seconds,
        geometric_mean(&ratios),
        AS_FAST,
        AtLeast(1.0),
    );
    row("the worst row", seconds, worst, AS_FAST, AtLeast(0.8));
}

pub fn cliffs(_: &Path) {
    let chain = wide_inputs::tiled_chain();
    assert!(solve(&chain).residual() <= 1e-8);
    let definite = with_its_ridge(&chain);
    let times = side_by_side(|| drop(solve(&chain)), yardsticks::dense_inverse(&definite));
    row(
        &chain.name,
        times.first,
        times.ratio,
        "inverses",
        AtMost(100.0),
    );

    rows([wide_inputs::copied_noise(200)], || AtLeast(5.0));
    rows(
        [Combinatorial, Dominant].map(|class| wide_inputs::factor(300).in_class(class)),
        || AtLeast(3.0),
    );

    let [large, small] = [50_000, 5000].map(|n| wide_inputs::hubs_on_a_path(n, 2));
    let times = side_by_side(|| drop(solve(&large)), || drop(solve(&small)));
    row(
        &large.name,
        times.first,
        times.ratio,
        "× a tenth the size",
        AtMost(15.0),
    );
}

/// The matrix that the solver sees, which a yardstick can invert.
fn with_its_ridge(problem: &Problem) -> lapfit::Similarity {
    let s = &problem.similarity;
    crate::hard_inputs::dense(s.vertex_count(), |i, j| {
        s.get(i, j).unwrap() + f64::from(i == j) * problem.ridge
    })
}

/// Not those of the wide benchmark.
pub fn photographs(folder: &Path) {
    let images = data::photographs(folder, "test");
    let problem = |(k, image): (usize, &data::Image)| {
        Problem::new(
            &format!("test photograph {k}, 256 × 256"),
            image.pixel_graph(256),
        )
    };
    let (ratios, seconds) = once(|| rows(images.iter().enumerate().map(problem), || Target::None));
    row(
        "their geometric mean",
        seconds,
        geometric_mean(&ratios),
        AS_FAST,
        AtLeast(1.4),
    );
}
