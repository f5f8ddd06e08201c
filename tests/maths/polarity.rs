//! The signs of a similarity, against trying them all.

use lapfit::{ErrorKind, Family, Options, Similarity, learn, polarize};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::{data, for_seeds};

/// A unit diagonal, and on this share of the pairs a correlation of either sign.
fn frustrated(n: usize, density: f64, rng: &mut Rng) -> Vec<f64> {
    let mut r = vec![0.0; n * n];
    for i in 0..n {
        r[i * n + i] = 1.0;
        for j in 0..i {
            if rng.random_bool(density) {
                r[i * n + j] = rng.random_range(-0.9..0.9);
                r[j * n + i] = r[i * n + j];
            }
        }
    }
    r
}

/// The matrix with each vertex multiplied by its factor.
fn scaled(s: &[f64], factors: &[f64]) -> Vec<f64> {
    let n = factors.len();
    (0..n * n)
        .map(|k| s[k] * (factors[k / n] * factors[k % n]))
        .collect()
}

fn dense(s: &[f64]) -> Similarity {
    let n = s.len().isqrt();
    Similarity::from_dense(n, s, n).unwrap()
}

fn signs_of(s: &[f64], for_tree: bool) -> Vec<i8> {
    polarize(&dense(s), for_tree, &Options::new())
        .unwrap()
        .signs
}

fn positive_sum(r: &[f64], signs: &[i8]) -> f64 {
    let n = signs.len();
    let pairs = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs
        .map(|(i, j)| (r[i * n + j] * f64::from(signs[i] * signs[j])).max(0.0))
        .sum()
}

fn best_positive_sum(r: &[f64]) -> f64 {
    let n = r.len().isqrt();
    let sum_of = |bits: usize| {
        let signs: Vec<i8> = (0..n).map(|v| 1 - 2 * (bits >> v & 1) as i8).collect();
        positive_sum(r, &signs)
    };
    (0..1 << (n - 1)).map(sum_of).fold(0.0, f64::max)
}

#[test]
fn small_components_get_the_best_signs_in_any_units() {
    for_seeds(200, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = rng.random_range(1..=11);
        let r = frustrated(n, rng.random_range(0.1..1.0), &mut rng);
        let units: Vec<f64> = (0..n)
            .map(|_| 10_f64.powf(rng.random_range(-9.0..9.0)))
            .collect();
        let signs = signs_of(&scaled(&r, &units), false);
        assert!(positive_sum(&r, &signs) >= best_positive_sum(&r) - 1e-10);
        assert_eq!(signs, signs_of(&r, false));
    });
}

fn random_signs(n: usize, rng: &mut Rng) -> Vec<f64> {
    (0..n)
        .map(|_| if rng.random() { 1.0 } else { -1.0 })
        .collect()
}

/// The sum of the positive entries above the diagonal.
fn positive_entries(similarity: &Similarity) -> f64 {
    let (i, j, values) = similarity.triplets().unwrap();
    let above = (0..values.len()).filter(|&k| i[k] < j[k]);
    above.map(|k| values[k].max(0.0)).sum()
}

#[test]
fn flipped_vertices_of_a_positive_matrix_are_flipped_back() {
    for_seeds(40, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = rng.random_range(1..80);
        let density = [0.02, 0.1, 1.0][rng.random_range(0..3)];
        let positive: Vec<f64> = frustrated(n, density, &mut rng)
            .iter()
            .map(|r| r.abs())
            .collect();
        let flipped = dense(&scaled(&positive, &random_signs(n, &mut rng)));
        let (i, j, values) = flipped.triplets().unwrap();
        let sparse = Similarity::from_triplets(n, &i, &j, &values).unwrap();
        for similarity in [flipped, sparse] {
            let polarized = polarize(&similarity, rng.random(), &Options::new()).unwrap();
            assert_eq!(polarized.similarity.is_sparse(), similarity.is_sparse());
            assert_eq!(polarized.similarity.to_dense().unwrap(), positive);
            let signs: Vec<f64> = polarized.signs.into_iter().map(f64::from).collect();
            assert_eq!(scaled(&similarity.to_dense().unwrap(), &signs), positive);
        }
    });
}

#[test]
fn each_component_flips_its_fewest_vertices() {
    // The components are {0, 2, 4}, {1, 5} and {3}, whose variance is 0.
    let diagonal = [0, 1, 2, 4, 5].map(|v| (v, v, 1.0));
    let pairs = [(0, 2, -0.5), (2, 4, 0.5), (1, 5, -0.5)];
    let similarity = data::sparse(6, diagonal.into_iter().chain(pairs));
    for for_tree in [false, true] {
        let polarized = polarize(&similarity, for_tree, &Options::new()).unwrap();
        assert_eq!(polarized.signs, [-1, 1, 1, 1, 1, -1]);
    }
}

#[test]
fn the_search_finds_the_best_signs_just_past_the_size_of_enumeration() {
    for_seeds(3, |seed| {
        let r = frustrated(17, 0.7, &mut Rng::seed_from_u64(seed));
        assert!(positive_sum(&r, &signs_of(&r, false)) >= best_positive_sum(&r) - 1e-10);
    });
}

#[test]
fn the_search_is_no_worse_than_no_flips_or_the_tree_even_with_no_effort() {
    for_seeds(60, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = rng.random_range(17..90);
        let r = frustrated(n, rng.random_range(0.02..0.2), &mut rng);
        let mut idle = Options::new();
        idle.set_effort(0.0).unwrap();
        let sum_with = |r: &[f64], options| {
            let signs = polarize(&dense(r), false, options).unwrap().signs;
            positive_sum(r, &signs)
        };
        assert!(sum_with(&r, &idle) >= positive_sum(&r, &signs_of(&r, true)) - 1e-10);

        // No flips are hard to beat on what a search has already flipped.
        let searched = polarize(&dense(&r), false, &Options::new()).unwrap();
        let r = searched.similarity.to_dense().unwrap();
        assert!(sum_with(&r, &idle) >= positive_sum(&r, &vec![1; n]) - 1e-10);
    });
}

#[test]
fn a_grid_with_misleading_pairs_does_as_well_as_its_planted_signs() {
    let side = 70;
    let n = side * side;
    let mut rng = Rng::seed_from_u64(1);
    let planted = random_signs(n, &mut rng);
    let mut entries: Vec<_> = (0..n).map(|v| (v, v, 1.0)).collect();
    let mut planted_sum = 0.0;
    let across = (0..n).filter(|v| v % side > 0).map(|v| (v - 1, v));
    for (i, j) in across.chain((side..n).map(|v| (v - side, v))) {
        let sign = if rng.random_bool(0.03) { -1.0 } else { 1.0 };
        let r: f64 = sign * rng.random_range(0.2..0.9);
        planted_sum += r.max(0.0);
        entries.push((i, j, r * planted[i] * planted[j]));
    }
    let similarity = data::sparse(n, entries);
    let polarized = polarize(&similarity, false, &Options::new()).unwrap();
    assert!(positive_entries(&polarized.similarity) >= planted_sum);
    assert_eq!(
        polarized.signs,
        polarize(&similarity, false, &Options::new()).unwrap().signs
    );
}

/// The least objective of a tree with signed edges on a unit diagonal, over all the lists of parents.
fn best_signed_tree(r: &[f64]) -> f64 {
    let n = r.len().isqrt();
    let mut best = f64::INFINITY;
    for code in 0..n.pow(n as u32 - 1) {
        let parent = |v: usize| {
            if v == 0 {
                0
            } else {
                code / n.pow(v as u32 - 1) % n
            }
        };
        let reaches_root = |v: usize| (0..n).fold(v, |v, _| parent(v)) == 0;
        if (1..n).all(reaches_root) {
            let term = |v: usize| (1.0 - r[v * n + parent(v)].powi(2)).ln();
            best = best.min(n as f64 + (1..n).map(term).sum::<f64>());
        }
    }
    best
}

#[test]
fn a_tree_learned_afterwards_is_the_best_with_signed_edges() {
    for_seeds(60, |seed| {
        let mut rng = Rng::seed_from_u64(seed);
        let n = rng.random_range(2..=6);
        let units: Vec<f64> = (0..n).map(|_| rng.random_range(0.1..3.0)).collect();
        let s = scaled(&frustrated(n, 1.0, &mut rng), &units);
        let ridge = [0.0, 2.0][rng.random_range(0..2)];
        let mut options = Options::new();
        options.set_ridge(ridge).unwrap();

        let polarized = polarize(&dense(&s), true, &options).unwrap();
        let tree = learn(&polarized.similarity, &Family::tree(), &options).unwrap();
        let variances: Vec<f64> = units.iter().map(|unit| unit * unit + ridge).collect();
        let inverse_deviations: Vec<f64> = variances.iter().map(|k| k.powf(-0.5)).collect();
        let offset: f64 = variances.iter().map(|k| k.ln()).sum();
        let best = offset + best_signed_tree(&scaled(&s, &inverse_deviations));
        assert!((tree.objective() - best).abs() < 1e-9);
    });
}

#[test]
fn a_penalty_takes_the_weak_pairs_out_of_the_vote() {
    // Vertex 0 has one strong negative pair, and two weaker positive ones that outweigh it.
    let pairs = [
        (0, 1, -0.5),
        (0, 2, 0.3),
        (0, 3, 0.3),
        (1, 2, 0.9),
        (1, 3, 0.9),
        (2, 3, 0.9),
    ];
    let similarity = data::sparse(4, (0..4).map(|v| (v, v, 1.0)).chain(pairs));
    let signs_with = |options: &Options| polarize(&similarity, false, options).unwrap().signs;
    assert_eq!(signs_with(&Options::new()), [1, 1, 1, 1]);
    assert_eq!(
        signs_with(Options::new().set_penalty(0.2).unwrap()),
        [-1, 1, 1, 1]
    );
    let mut by_pair = Options::new();
    by_pair.set_penalty_matrix(4, &[0.2; 16], 4).unwrap();
    assert_eq!(signs_with(&by_pair), [-1, 1, 1, 1]);
}

#[test]
fn a_zero_diagonal_is_a_signed_adjacency_and_other_bad_diagonals_are_refused() {
    assert_eq!(
        signs_of(&[0.0, 5.0, -3.0, 5.0, 0.0, 2.0, -3.0, 2.0, 0.0], false),
        [1, 1, -1]
    );
    assert_eq!(signs_of(&[1e300, -1e-300, -1e-300, 1e300], false), [1, -1]);

    let refuses = |s: &[f64], options: &Options, kind, words: &str| {
        let error = polarize(&dense(s), false, options).unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.message(1).contains(words), "{error}");
    };
    let mut options = Options::new();
    refuses(
        &[1.0, -0.5, -0.5, 0.0],
        &options,
        ErrorKind::Data,
        "vertex 2 has zero variance",
    );
    refuses(
        &[1.0, 0.0, 0.0, -1.0],
        &options,
        ErrorKind::Data,
        "entry (2, 2) is -1.0",
    );
    refuses(
        &[1e-300, 1e300, 1e300, 1e-300],
        &options,
        ErrorKind::Data,
        "vertices 1 and 2",
    );
    options.set_time_limit(0.0).unwrap();
    refuses(&[1.0], &options, ErrorKind::Limit, "time limit");
    options.set_penalty_matrix(2, &[0.0; 4], 2).unwrap();
    refuses(&[1.0], &options, ErrorKind::Argument, "penalty matrix");
}
