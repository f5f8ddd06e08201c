//! Input that looks wrong and is not, and input whose digits are easy to lose.

use lapfit::{Accumulator, ErrorKind, Family, Kind, Options, Similarity, learn};

use crate::problems::Matrix;

/// Both ways to pass a matrix; the triplets include its zeros.
fn read(n: usize, s: &[f64]) -> [lapfit::Result<Similarity>; 2] {
    let (i, j): (Vec<usize>, Vec<usize>) = (0..n * n).map(|k| (k / n, k % n)).unzip();
    [
        Similarity::from_dense(n, s, n),
        Similarity::from_triplets(n, &i, &j, s),
    ]
}

#[test]
fn the_ridge_comes_before_the_check_of_the_diagonal() {
    for s in read(1, &[-1.0]).map(Result::unwrap) {
        let with_ridge =
            |ridge| learn(&s, &Family::new(), Options::new().set_ridge(ridge).unwrap());
        assert_eq!(with_ridge(2.0).unwrap().diagonal(), [1.0]);
        assert_eq!(with_ridge(1.0).unwrap_err().kind(), ErrorKind::Unbounded);
        let error = with_ridge(0.5).unwrap_err();
        assert!(error.kind() == ErrorKind::Data && error.to_string().contains("(0, 0)"));
    }
}

#[test]
fn a_zero_that_faces_a_value_is_absent() {
    for s in read(3, &[1.0, 0.5, 0.0, 0.5, 1.0, 0.0, 0.0, 0.25, 1.0]).map(Result::unwrap) {
        let graph = learn(&s, &Family::new(), &Options::new()).unwrap();
        assert!((graph.objective() - (3.0 + (0.75f64 * 0.9375).ln())).abs() < 1e-12);
    }
    // One place given twice is still a conflict.
    assert!(Similarity::from_triplets(2, &[0, 0], &[1, 1], &[0.0, 0.5]).is_err());
}

#[test]
fn the_asymmetry_of_single_precision_is_averaged() {
    for s in read(2, &[1.0, 0.5, 0.500005, 1.0]) {
        assert!((s.unwrap().get(0, 1).unwrap() - 0.5000025).abs() < 1e-15);
    }
    assert!(read(2, &[100.0, 5.0, 5.001, 1.0]).iter().all(Result::is_ok));
    assert!(
        read(2, &[100.0, 5.0, 5.0011, 1.0])
            .iter()
            .all(Result::is_err)
    );
}

#[test]
fn a_penalty_matrix_is_read_without_its_diagonal() {
    for diagonal in [0.0, 1e9, -1.0, f64::INFINITY] {
        let accepts = |other: f64| {
            Options::new()
                .set_penalty_matrix(2, &[diagonal, 0.1, other, diagonal], 2)
                .is_ok()
        };
        assert!(accepts(0.100001) && accepts(0.0) && !accepts(0.101));
    }
}

#[test]
fn an_infeasible_family_names_a_vertex_and_only_remedies_that_apply() {
    let message = |k: &Matrix, family: &Family, options: &Options| {
        learn(&k.similarity(), family, options)
            .unwrap_err()
            .to_string()
    };
    let plain = message(&Matrix::tied(2, -0.5), &Family::tree(), &Options::new());
    assert!(
        plain.contains("positive correlations") && plain.contains("vertex 1"),
        "{plain}"
    );
    assert!(
        !plain.contains("penalty") && !plain.contains("allow"),
        "{plain}"
    );

    let k = Matrix::tied(4, 0.5);
    let masked = message(
        &k,
        Family::tree().set_allowed(&[(1, 2), (2, 3)]).unwrap(),
        &Options::new(),
    );
    assert!(
        masked.contains("vertex 0 is cut off") && masked.contains("allow more pairs"),
        "{masked}"
    );
    assert!(
        message(
            &k,
            &Family::tree(),
            Options::new().set_penalty(1.0).unwrap()
        )
        .contains("lower the penalty")
    );
}

/// The similarity of two vertices from the samples at once, then from an accumulator that took
/// them in one call, and one that took them singly and was stored.
fn every_way(a: &[f64], b: &[f64], kind: Kind) -> [lapfit::Result<f64>; 3] {
    let (x, count) = ([a, b].concat(), a.len());
    let [mut whole, mut singly] = [0; 2].map(|_| Accumulator::new(2).unwrap());
    whole.add(count, &x, count, 1).unwrap();
    for t in 0..count {
        singly.add(1, &x[t..], count, 1).unwrap();
    }
    let stored = Accumulator::import(&singly.export().unwrap()).unwrap();
    let ways = [
        Similarity::from_samples(2, count, &x, count, 1, kind),
        whole.similarity(kind),
        stored.similarity(kind),
    ];
    ways.map(|s| s.map(|s| s.get(0, 1).unwrap()))
}

/// The samples give the right value. An accumulator does too, or, unless it `must_answer`, a status.
fn assert_right_or_refused(a: &[f64], b: &[f64], kind: Kind, expected: f64, must_answer: bool) {
    for (way, outcome) in every_way(a, b, kind).into_iter().enumerate() {
        match outcome {
            Ok(value) => assert!(
                (value - expected).abs() < 1e-7,
                "{value} from {a:?}, way {way}"
            ),
            Err(error) => assert!(
                way > 0 && !must_answer && error.kind() == ErrorKind::Data,
                "{error}"
            ),
        }
    }
}

#[test]
fn a_gaussian_kernel_is_right_or_refused() {
    let expected = (-1f64).exp();
    for power in 0..15 {
        let large = 10f64.powi(power);
        assert_right_or_refused(
            &[large, 0.0],
            &[large + 1.0, 0.0],
            Kind::Gaussian { sigma: 1.0 },
            expected,
            power < 4,
        );
        // A common offset costs nothing.
        assert_right_or_refused(
            &[large, large],
            &[large + 1.0, large],
            Kind::Gaussian { sigma: 1.0 },
            expected,
            true,
        );
    }
    for sigma in [1e-100, 1e-158, 1e-162, 1e-200] {
        assert_right_or_refused(
            &[sigma, 0.0],
            &[2.0 * sigma, 0.0],
            Kind::Gaussian { sigma },
            expected,
            sigma > 1e-140,
        );
    }
}

#[test]
fn a_cosine_of_tiny_samples_is_right_or_refused() {
    for unit in [1e-100, 1e-140, 1e-155, 1e-160, 1e-162, 1e-200, 1e-300] {
        let check = |a: [f64; 3], b: [f64; 3], kind, expected| {
            assert_right_or_refused(
                &a.map(|x| x * unit),
                &b.map(|x| x * unit),
                kind,
                expected,
                unit >= 1e-140,
            );
        };
        check(
            [1.0, 2.0, 4.0],
            [1.0, 3.0, 4.0],
            Kind::Correlation,
            13.0 / 14.0,
        );
        check([-1.0, 0.0, 1.0], [-1.0, 1.0, 0.0], Kind::Correlation, 0.5);
        check(
            [1.0, 1.0, 1.0],
            [1.0, 2.0, 2.0],
            Kind::Cosine,
            5.0 / 27f64.sqrt(),
        );
    }
    assert_right_or_refused(&[0.0; 3], &[1.0, 2.0, 4.0], Kind::Correlation, 0.0, true);
    assert_right_or_refused(
        &[1e-170, 2e-170, 1.0],
        &[0.0, 0.0, 1.0],
        Kind::Correlation,
        1.0,
        true,
    );
}

#[test]
fn a_ridge_that_is_too_small_is_to_be_raised() {
    let swap = Similarity::from_dense(2, &[0.0, 1.0, 1.0, 0.0], 2).unwrap();
    for class in crate::problems::CLASSES {
        let mut options = Options::new();
        options.set_laplacian(class).set_ridge(1.0).unwrap();
        let message = learn(&swap, &Family::new(), &options)
            .unwrap_err()
            .to_string();
        assert!(message.contains("raise the ridge above 1.0"), "{message}");
    }
    let twins = Similarity::from_dense(2, &[1.0; 4], 2).unwrap();
    let message = learn(&twins, &Family::new(), &Options::new())
        .unwrap_err()
        .to_string();
    assert!(message.contains("set a ridge") && message.contains("short overlap"));
}
