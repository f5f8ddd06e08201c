//! Groups, the choice of sparsity, missing values and low frequencies.

use std::hint::black_box;
use std::path::Path;

use lapfit::{
    Family, Graph, Kind, Method, Similarity, WeightedGraph, Weighting, fit_weights, knn_graph,
    learn_select,
};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::data::Image;
use crate::peers::{read_doubles, run_python, write_laplacian};
use crate::planted::{self, Model, adjusted_rand_index};
use crate::table::Target::{self, AtLeast, AtMost};
use crate::table::row;
use crate::timing::{median, once, peak_growth, side_by_side};
use crate::{options, solve};

const GAMMA: f64 = 0.25;
const MODELS: u64 = 30;

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

fn select(similarity: &Similarity, samples: f64) -> Graph {
    let options = options(Method::Refined, 1);
    learn_select(similarity, &Family::new(), &options, samples, GAMMA).unwrap()
}

pub fn sparsity(_: &Path) {
    for (samples, missing, target) in [(150, 0.0, 0.85), (600, 0.0, 0.97), (1500, 0.2, 0.95)] {
        let shared = samples as f64 * (1.0 - missing) * (1.0 - missing);
        let trial = |seed: u64| {
            let mut model = Model::random(60, 100, seed);
            let similarity = model.covariance(samples, missing);
            let graph = select(&similarity, shared);
            let mut family = Family::new();
            family.set_max_edges(graph.edges().len());
            let (_, selecting) = once(|| select(&similarity, shared));
            let (_, learning) = once(|| solve(&similarity, &family, &options(Method::Refined, 1)));
            [model.f_score(&graph), selecting, learning]
        };
        let trials: Vec<[f64; 3]> = (0..MODELS).map(trial).collect();
        let [f_score, selecting, learning] =
            [0, 1, 2].map(|k| mean(trials.iter().map(|trial| trial[k])));
        let gaps = if missing > 0.0 {
            ", a fifth of the values missing"
        } else {
            ""
        };
        let work = format!("selection, 100 planted edges on 60 vertices, {samples} samples{gaps}");
        row(&work, selecting, f_score, "F-score", AtLeast(target));
        row(
            "the same",
            selecting,
            selecting / learning,
            "× one `learn`",
            AtMost(5.0),
        );
    }
    let weaker = |seed: u64| {
        let mut model = Model::random(60, 100, seed);
        model.loop_weight = 0.3;
        let graph = select(&model.covariance(150, 0.0), 150.0);
        model.f_score(&graph)
    };
    let (f_score, seconds) = once(|| mean((0..MODELS).map(weaker)));
    row(
        "selection, 150 samples, loops of 0.3",
        seconds / MODELS as f64,
        f_score,
        "F-score",
        Target::None,
    );
    let edges = |seed: u64| {
        select(&Model::random(60, 0, seed).covariance(600, 0.0), 600.0)
            .edges()
            .len() as f64
    };
    let (edges, seconds) = once(|| mean((0..MODELS).map(edges)));
    row(
        "selection, 60 independent variables",
        seconds / MODELS as f64,
        edges,
        "edges",
        Target::None,
    );
}

/// The default selection beside the best other method, which each figure chooses for itself.
pub fn recovery(_: &Path) {
    const SIZES: [(usize, usize); 3] = [(60, 100), (120, 300), (60, 1000)];
    const SEEDS: u64 = 10;
    for (unit_spread, units) in [(0.0, ""), (1.0, " in mixed units")] {
        for (name, generator) in planted::GENERATORS {
            // The mean F-score, and the geometric mean of the divergences, which differ in size.
            let figures = |method: Method| {
                let cases = SIZES
                    .iter()
                    .flat_map(|&size| (0..SEEDS).map(move |seed| (size, seed)));
                let judge = |((n, samples), seed)| {
                    generator(n, seed).judge_selection(samples, unit_spread, method)
                };
                let trials: Vec<[f64; 2]> = cases.map(judge).collect();
                (
                    mean(trials.iter().map(|trial| trial[0])),
                    mean(trials.iter().map(|trial| trial[1].ln())).exp(),
                )
            };
            let ((f_score, divergence), seconds) = once(|| figures(Method::Refined));
            let others = [Method::Normalized, Method::Precision, Method::Raw].map(figures);
            let best_f_score = others.iter().map(|other| other.0).fold(0.0, f64::max);
            let least_divergence = others
                .iter()
                .map(|other| other.1)
                .fold(f64::INFINITY, f64::min);
            let seconds = seconds / (SIZES.len() as f64 * SEEDS as f64);
            let work = format!("selection, {name} graphs{units}: an F-score of {f_score:.2}");
            row(
                &work,
                seconds,
                f_score / best_f_score,
                "× the best other method's",
                AtLeast(0.99),
            );
            row(
                "its divergence",
                seconds,
                divergence / least_divergence,
                "× the best other method's",
                AtMost(1.02),
            );
        }
    }
}

/// The worst of the kinds and of the two layouts.
pub fn gaps(_: &Path) {
    for (n, count) in [(8, 200_000), (64, 20_000), (500, 2000)] {
        let [whole, incomplete] =
            [0.0, 0.2].map(|missing| Model::random(n, n, 1).samples(count, missing));
        let mut all = Vec::new();
        for kind in [
            Kind::SecondMoment,
            Kind::Correlation,
            Kind::Gaussian { sigma: 100.0 },
        ] {
            for (across, along) in [(1, n), (count, 1)] {
                let with_gaps = || {
                    Similarity::from_incomplete_samples(
                        n,
                        count,
                        &incomplete,
                        across,
                        along,
                        None,
                        kind,
                    )
                };
                let without = || Similarity::from_samples(n, count, &whole, across, along, kind);
                all.push(side_by_side(
                    || drop(black_box(with_gaps().unwrap())),
                    || drop(black_box(without().unwrap())),
                ));
            }
        }

        let worst = all
            .iter()
            .max_by(|a, b| a.ratio.total_cmp(&b.ratio))
            .unwrap();
        let work = format!("{count} samples of {n} vertices, a fifth missing");
        row(&work, worst.first, worst.ratio, "× complete", AtMost(5.0));
    }
}

/// A row for the lowest frequencies, beside that `command` of SciPy's, which must find the same.
fn beside_eigsh(work: &str, graph: &impl AsRef<WeightedGraph>, count: usize, command: &str) {
    const TURNS: usize = 3;
    write_laplacian(graph);
    let lowest = || graph.as_ref().lowest_frequencies(count).unwrap();
    let turn = |_| {
        let theirs: f64 = run_python(&[command, &count.to_string()])
            .trim()
            .parse()
            .unwrap();
        (median(|| drop(lowest())), theirs)
    };
    let mut turns: Vec<(f64, f64)> = (0..TURNS).map(turn).collect();
    turns.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (ours, theirs) = turns[TURNS / 2];
    // For a frequency of 0, SciPy gives its rounding error.
    let frequencies = lowest().frequencies;
    let zeros = frequencies.partition_point(|&frequency| frequency == 0.0);
    let expected = read_doubles("answer.f64")
        .into_iter()
        .filter(|&frequency| frequency > 1e-12);
    for (found, expected) in frequencies[zeros..].iter().zip(expected) {
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} {expected}");
    }
    let work = format!("{count} lowest frequencies, {work}");
    row(&work, ours, ours / theirs, "× SciPy's `eigsh`", AtMost(1.0));
}

/// The graph of 10 neighbours on normal points in ten dimensions, whose factor is nearly dense.
fn graph_of_normal_points(n: usize) -> WeightedGraph {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let points: Vec<f64> = (0..10 * n).map(|_| rng.sample(StandardNormal)).collect();
    let weighting = Weighting::Gaussian { sigma: None };
    knn_graph(
        &points,
        10,
        10,
        weighting,
        true,
        &options(Method::Refined, 1),
    )
    .unwrap()
}

pub fn low_frequencies(folder: &Path) {
    const COUNT: usize = 20;
    let image = Image::texture(folder, "straw060");
    let pixel_graph = |side: usize| {
        solve(
            &image.pixel_graph(side),
            &Family::new(),
            &options(Method::Normalized, 0),
        )
    };
    beside_eigsh(
        "pixel graph of 128 × 128",
        &pixel_graph(128),
        COUNT,
        "arpack",
    );

    let graph = pixel_graph(512);
    let (bytes, seconds) = once(|| peak_growth(|| drop(graph.lowest_frequencies(COUNT).unwrap())));
    row(
        "the same, 512 × 512",
        seconds,
        bytes / f64::from(1 << 30),
        "GiB",
        AtMost(2.0),
    );

    let graph = graph_of_normal_points(10_000);
    beside_eigsh(
        "10 neighbours of 10,000 points in ten dimensions",
        &graph,
        15,
        "arpack-products",
    );
}

fn groups_of(similarity: &Similarity, count: usize, size: usize) -> (Graph, f64) {
    let mut family = Family::new();
    family
        .set_components(count)
        .unwrap()
        .set_min_component_size(size);
    once(|| solve(similarity, &family, &options(Method::Refined, 1)))
}

/// How far a graph's objective is below that of scikit-learn's spectral cut of the unconstrained
/// optimum, with its sizes repaired and its weights fitted again.
fn gain_over_spectral_cut(
    similarity: &Similarity,
    graph: &Graph,
    count: usize,
    size: usize,
) -> f64 {
    let options = options(Method::Normalized, 1);
    write_laplacian(&solve(similarity, &Family::new(), &options));
    run_python(&["cut", &count.to_string(), &size.to_string()]);
    let labels = read_doubles("answer.f64");
    let pairs = (0..labels.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    let inside: Vec<_> = pairs.filter(|&(i, j)| labels[i] == labels[j]).collect();
    fit_weights(similarity, &inside, &options)
        .unwrap()
        .objective()
        - graph.objective()
}

pub fn groups(_: &Path) {
    const SIZES: [usize; 4] = [20, 35, 60, 125];
    const LEAST: usize = 15;
    let trial = |seed: u64| {
        let mut model = Model::grouped(&SIZES, seed);
        let similarity = model.covariance(1000, 0.0);
        let (graph, seconds) = groups_of(&similarity, SIZES.len(), LEAST);
        let gain = gain_over_spectral_cut(&similarity, &graph, SIZES.len(), LEAST);
        [
            adjusted_rand_index(graph.components(), &model.groups),
            gain,
            seconds,
        ]
    };
    let trials: Vec<[f64; 3]> = (0..10).map(trial).collect();
    let least = |k: usize| {
        trials
            .iter()
            .map(|trial| trial[k])
            .fold(f64::INFINITY, f64::min)
    };
    let seconds = mean(trials.iter().map(|trial| trial[2]));
    row(
        "planted groups of 20, 35, 60 and 125, the worst of ten",
        seconds,
        least(0),
        "ARI",
        AtLeast(0.95),
    );
    // Equal groups give objectives that differ by the solver's rounding.
    let gain = (least(1) * 1e6).round() / 1e6 + 0.0;
    row(
        "the same",
        seconds,
        gain,
        "below a spectral cut",
        AtLeast(0.0),
    );

    for name in ["wine", "iris", "digits"] {
        run_python(&["kernel", name]);
        let classes: Vec<usize> = read_doubles("answer.f64")
            .iter()
            .map(|&label| label as usize)
            .collect();
        let (n, count) = (classes.len(), classes.iter().max().unwrap() + 1);
        let similarity = Similarity::from_dense(n, &read_doubles("kernel.f64"), n).unwrap();
        let size = n / (2 * count);
        let (graph, seconds) = groups_of(&similarity, count, size);
        let agreement = adjusted_rand_index(graph.components(), &classes);
        row(
            &format!("{name}: {count} groups of {size} or more"),
            seconds,
            agreement,
            "ARI",
            Target::None,
        );
        let gain = gain_over_spectral_cut(&similarity, &graph, count, size);
        row(
            "the same",
            seconds,
            gain,
            "below a spectral cut",
            AtLeast(0.0),
        );
    }

    let (similarity, patches) = planted::patchwork(317);
    let (graph, seconds) = groups_of(&similarity, 4, 10_000);
    let agreement = adjusted_rand_index(graph.components(), &patches);
    row(
        "four planted patches of a grid, 100,489 vertices",
        seconds,
        agreement,
        "ARI",
        AtLeast(0.95),
    );
}
