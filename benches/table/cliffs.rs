//! Inputs on which a plain descent is slow.

use std::ffi::CStr;
use std::path::Path;

use lapfit::{Family, Method, Similarity};

use crate::data::{self, Image};
use crate::release::Release;
use crate::table::Target::{AtLeast, AtMost};
use crate::table::row;
use crate::timing::{Times, once, side_by_side};
use crate::{hard_inputs, in_inverses, options, solve, textures};

const AS_FAST: &str = "× the first release's speed";

pub fn many_edges(folder: &Path) {
    let stocks = data::input(folder, "stocks");
    let cases = [
        (
            "n = 300, every correlation 0.5",
            hard_inputs::dense(300, |i, j| if i == j { 1.0 } else { 0.5 }),
            5.0,
        ),
        ("one factor, n = 300", hard_inputs::one_factor(300), 5.0),
        (
            "60,000 samples of that",
            hard_inputs::sampled_factor(300, 60_000),
            60.0,
        ),
        (
            "stocks, shrunk 70 % towards their mean",
            hard_inputs::shrunk(&stocks, 0.7),
            120.0,
        ),
    ];
    for (work, s, target) in cases {
        in_inverses(work, &[s], &Family::new(), Method::Normalized, target);
    }
}

/// The time at ten times the size.
pub fn growth(folder: &Path) {
    let [straw, brick] = [Image::texture(folder, "straw060"), Image::brick()];
    let (any, degree_3) = (Family::new(), data::family("max_degree=3,components=1", 0));
    let cases = [
        (
            "wheel, n = 50,000",
            [50_000, 5000].map(|n| hard_inputs::wheel(n, 1)),
            &any,
        ),
        (
            "triangles, n = 300,000",
            [300_000, 30_000].map(hard_inputs::triangles),
            &any,
        ),
        (
            "pixel graph of straw060, 256 × 256, connected, degree 3",
            [256, 81].map(|side| straw.pixel_graph(side)),
            &degree_3,
        ),
        (
            "pixel graph of brick, 256 × 256, connected, degree 3",
            [256, 81].map(|side| brick.pixel_graph(side)),
            &degree_3,
        ),
        (
            "pixel graph of straw060, 512 × 512, connected, degree 3",
            [512, 162].map(|side| straw.pixel_graph(side)),
            &degree_3,
        ),
    ];
    let options = options(Method::Normalized, 1);
    for (work, [large, small], family) in cases {
        let times = side_by_side(
            || drop(solve(&large, family, &options)),
            || drop(solve(&small, family, &options)),
        );
        row(
            work,
            times.first,
            times.ratio,
            "× a tenth the size",
            AtMost(15.0),
        );
    }
}

pub fn against_first_release(folder: &Path) {
    let release = Release::load("LAPFIT_FIRST_RELEASE");
    let s = hard_inputs::nearest_neighbours(1500);
    let pairs = (0..1500).flat_map(|i| (i + 1..1500).map(move |j| (i, j)));
    let pairs: Vec<_> = pairs.filter(|&(i, j)| s.get(i, j) != Some(0.0)).collect();
    let cases = [
        ("nearest neighbours, n = 1,500", s, Some(&pairs[..]), 2.0),
        (
            "4,000 samples of noise, n = 1,000",
            hard_inputs::noise(1000, 4000),
            None,
            1.0,
        ),
    ];
    for (work, s, pairs, target) in cases {
        let old = release.pose(&s, pairs, &[], Method::Normalized, 1);
        let new = || drop(solve(&s, &Family::new(), &options(Method::Normalized, 1)));
        let times = side_by_side(|| _ = old.solve(), new);
        row(work, times.second, times.ratio, AS_FAST, AtLeast(target));
    }

    let connected = |edges| {
        [
            (c"lapfit_family_set_max_edges", edges),
            (c"lapfit_family_set_components", 1),
        ]
    };
    let blocks = textures(folder);
    for edges in [112, 80] {
        let work = format!("refined, 8 × 8, connected, {edges} edges");
        refined(
            release,
            &work,
            &blocks,
            &Family::sparse_connected(edges),
            &connected(edges),
        );
    }
    let two_parts = [(c"lapfit_family_set_max_parts", 2)];
    refined(
        release,
        "refined, 8 × 8, bipartite",
        &blocks,
        &Family::bipartite(),
        &two_parts,
    );
}

/// The input that has gained the least speed, and the most that any objective has risen by.
fn refined(
    release: Release,
    work: &str,
    inputs: &[Similarity],
    family: &Family,
    limits: &[(&CStr, usize)],
) {
    let options = options(Method::Refined, 1);
    let mut slowest: Option<Times> = None;
    let mut rise: f64 = 0.0;
    for s in inputs {
        let old = release.pose(s, None, limits, Method::Refined, 1);
        let graph = solve(s, family, &options);
        rise = rise.max(graph.objective() - old.solve());
        // A graph that is proven optimal needs no search, then or now.
        if !graph.is_optimal() {
            let times = side_by_side(|| _ = old.solve(), || drop(solve(s, family, &options)));
            slowest = slowest
                .filter(|slowest| slowest.ratio < times.ratio)
                .or(Some(times));
        }
    }
    let times = slowest.expect("some input needs a search");
    row(work, times.second, times.ratio, AS_FAST, AtLeast(4.0));
    row(
        "the same",
        times.second,
        rise,
        "higher in objective",
        AtMost(0.02),
    );
}

pub fn images_against_first_release(folder: &Path) {
    let release = Release::load("LAPFIT_FIRST_RELEASE");
    for (name, image) in [
        ("straw060", Image::texture(folder, "straw060")),
        ("brick", Image::brick()),
    ] {
        for side in [256, 512] {
            let s = image.pixel_graph(side);
            for (threads, words, target) in [(1, "", 2.0), (2, ", two threads", 2.5)] {
                let old = release.pose(
                    &s,
                    Some(&data::grid8(side)),
                    &[],
                    Method::Normalized,
                    threads,
                );
                let (objective, then) = once(|| old.solve());
                let (graph, now) =
                    once(|| solve(&s, &Family::new(), &options(Method::Normalized, threads)));
                assert!((graph.objective() - objective).abs() < 1e-6);
                row(
                    &format!("pixel graph of {name}, {side} × {side}{words}"),
                    now,
                    then / now,
                    AS_FAST,
                    AtLeast(target),
                );
            }
        }
    }
}
