//! Similarities from weighted samples with gaps, against their definition in plain loops.

use lapfit::{ErrorKind, Family, Kind, Options, Similarity, learn};
use rand::RngExt;

use crate::for_seeds;
use crate::problems::{Matrix, Rng, all_pairs, largest_difference, rng};

const NAN: f64 = f64::NAN;
const KINDS: [Kind; 5] = [
    Kind::SecondMoment,
    Kind::Covariance,
    Kind::Cosine,
    Kind::Correlation,
    Kind::Gaussian { sigma: 30.0 },
];

/// From a row of values for each vertex. Both layouts must give the same matrix.
fn similarity(rows: &[Vec<f64>], weights: Option<&[f64]>, kind: Kind) -> lapfit::Result<Vec<f64>> {
    let (n, count) = (rows.len(), rows[0].len());
    let by_sample: Vec<f64> = (0..n * count).map(|k| rows[k % n][k / n]).collect();
    let first =
        Similarity::from_incomplete_samples(n, count, &rows.concat(), count, 1, weights, kind)?
            .to_dense()?;
    let second = Similarity::from_incomplete_samples(n, count, &by_sample, 1, n, weights, kind)?;
    assert_close(&first, &second.to_dense()?);
    Ok(first)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let largest = expected.iter().fold(0.0, |largest, x| x.abs().max(largest));
    assert!(
        largest_difference(found, expected) <= 1e-11 * largest,
        "{found:?} {expected:?}"
    );
}

/// Each vertex keeps its first two values, at places of its own.
fn random_rows(rng: &mut Rng, n: usize, count: usize, missing: f64) -> Vec<Vec<f64>> {
    let row = |v: usize| {
        let mean = rng.random_range(-2.0..2.0);
        let mut value = |t: usize| match t > 1 && rng.random_bool(missing) {
            true => NAN,
            false => mean + rng.random_range(-1.0..1.0),
        };
        let mut row: Vec<f64> = (0..count).map(&mut value).collect();
        row.rotate_right(v % count);
        row
    };
    (0..n).map(row).collect()
}

fn by_definition(rows: &[Vec<f64>], kind: Kind) -> Matrix {
    let seen = |v: usize| rows[v].iter().copied().filter(|x| !x.is_nan());
    let is_centred = matches!(kind, Kind::Covariance | Kind::Correlation);
    let mean = |v: usize| f64::from(is_centred) * seen(v).sum::<f64>() / seen(v).count() as f64;
    let variance = |v: usize| match kind {
        Kind::SecondMoment | Kind::Covariance => {
            let centre = mean(v);
            let squares: f64 = seen(v).map(|x| (x - centre).powi(2)).sum();
            squares / (seen(v).count() as f64 - f64::from(is_centred))
        }
        _ => 1.0,
    };
    Matrix::new(rows.len(), |i, j| {
        let (mean_i, mean_j) = (mean(i), mean(j));
        let centred = rows[i]
            .iter()
            .zip(&rows[j])
            .map(|(a, b)| (a - mean_i, b - mean_j));
        let shared: Vec<(f64, f64)> = centred.filter(|(a, b)| !(a + b).is_nan()).collect();
        let sum = |term: fn(f64, f64) -> f64| shared.iter().map(|&(a, b)| term(a, b)).sum::<f64>();
        let sparser = seen(i).count().min(seen(j).count());
        if shared.len() < 2 || 10 * shared.len() < sparser.min(300) {
            return 0.0;
        }
        if let Kind::Gaussian { sigma } = kind {
            let distance = sum(|a, b| (a - b).powi(2)) * rows[0].len() as f64 / shared.len() as f64;
            return (-distance / sigma / sigma).exp();
        }
        let cosine = sum(|a, b| a * b) / (sum(|a, _| a * a) * sum(|_, b| b * b)).sqrt();
        cosine * (variance(i) * variance(j)).sqrt()
    })
}

#[test]
fn every_kind_follows_its_definition() {
    for_seeds(60, |seed| {
        let rng = &mut rng(seed);
        let count = [2, 5, 12, 70, 1100][rng.random_range(0..5)];
        let missing = [0.0, 0.2, 0.6, 0.98][rng.random_range(0..4)];
        let rows = random_rows(rng, 7, count, missing);
        for kind in KINDS {
            let expected = by_definition(&rows, kind).values;
            assert_close(&similarity(&rows, None, kind).unwrap(), &expected);
            assert_close(
                &similarity(&rows, Some(&vec![1.0; count]), kind).unwrap(),
                &expected,
            );
        }
    });
}

#[test]
fn whole_weights_are_repeats() {
    for_seeds(300, |seed| {
        let rng = &mut rng(seed);
        let (count, missing) = (rng.random_range(2..12), rng.random_range(0.0..0.7));
        let rows = random_rows(rng, 4, count, missing);
        let repeats: Vec<usize> = (0..count)
            .map(|t| rng.random_range(usize::from(t == 0)..4))
            .collect();
        let repeat = |row: &Vec<f64>| {
            row.iter()
                .zip(&repeats)
                .flat_map(|(&x, &k)| vec![x; k])
                .collect()
        };
        let repeated: Vec<Vec<f64>> = rows.iter().map(repeat).collect();
        let weights: Vec<f64> = repeats.iter().map(|&k| k as f64).collect();
        for kind in KINDS {
            match (
                similarity(&rows, Some(&weights), kind),
                similarity(&repeated, None, kind),
            ) {
                (Ok(weighted), Ok(expected)) => assert_close(&weighted, &expected),
                (weighted, expected) => assert!(weighted.is_err() && expected.is_err()),
            }
        }
    });
}

#[test]
fn units_and_means_cost_no_digits() {
    let rows = random_rows(&mut rng(1), 4, 40, 0.3);
    let mapped = |map: &dyn Fn(f64) -> f64| -> Vec<Vec<f64>> {
        rows.iter()
            .map(|row| row.iter().map(|&x| map(x)).collect())
            .collect()
    };
    for unit in [1e-300, 1e300] {
        let scaled = mapped(&|x| x * unit);
        for kind in [Kind::Cosine, Kind::Correlation] {
            let expected = by_definition(&rows, kind).values;
            assert_close(&similarity(&scaled, None, kind).unwrap(), &expected);
            assert_close(
                &similarity(&rows, Some(&[unit; 40]), kind).unwrap(),
                &expected,
            );
        }
        let kernel = similarity(&scaled, None, Kind::Gaussian { sigma: 30.0 * unit });
        assert_close(&kernel.unwrap(), &by_definition(&rows, KINDS[4]).values);
    }
    let (near, far) = (mapped(&|x| (x + 1e12) - 1e12), mapped(&|x| x + 1e12));
    for kind in [Kind::Covariance, KINDS[4]] {
        assert_close(
            &similarity(&far, None, kind).unwrap(),
            &by_definition(&near, kind).values,
        );
    }
    // Two close vertices beside a distant one.
    let apart = [
        vec![1e9, NAN, 2e9],
        vec![1e9 + 1.0, 0.0, 2e9 + 1.0],
        vec![0.0; 3],
    ];
    let kernel = similarity(&apart, None, Kind::Gaussian { sigma: 1.0 }).unwrap();
    assert!((kernel[1] - (-3.0f64).exp()).abs() < 1e-15);
}

#[test]
fn gaps_push_no_correlation_of_smooth_signals_to_one() {
    for_seeds(50, |seed| {
        let rng = &mut rng(seed);
        let mut rows = vec![Vec::new(); 12];
        for _ in 0..40 {
            let mut level: f64 = rng.random_range(-10.0..10.0);
            for row in &mut rows {
                level += rng.random_range(-0.3..0.3);
                row.push(if rng.random_bool(0.4) { NAN } else { level });
            }
        }
        let values = similarity(&rows, None, Kind::Covariance).unwrap();
        let s = Matrix { n: 12, values };
        assert!(
            all_pairs(12)
                .into_iter()
                .all(|(i, j)| s.correlation(i, j) < 1.0)
        );
        learn(&s.similarity(), &Family::tree(), &Options::new()).unwrap();
    });
}

#[test]
fn a_vertex_that_does_not_vary_has_no_correlation() {
    // The second is constant. The third is at its mean wherever the first is seen.
    let rows = [
        vec![1.0, 2.0, 4.0, NAN, NAN, 9.0],
        vec![0.1, NAN, 0.1, 0.1, 0.1, 0.1],
        vec![0.2, 0.2, 0.2, 0.1, 0.3, NAN],
    ];
    let s = similarity(&rows, None, Kind::Correlation).unwrap();
    assert_eq!(s, [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn each_fault_is_named_with_its_place() {
    let refusal = |second: [f64; 3], weights: Option<&[f64]>, kind| {
        let error = similarity(&[vec![1.0, 2.0, 4.0], second.to_vec()], weights, kind).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Data);
        error.to_string()
    };
    for kind in KINDS {
        assert!(refusal([NAN; 3], None, kind).contains("vertex 1 has no value"));
        assert!(
            refusal([NAN, NAN, 1.0], Some(&[1.0, 1.0, 0.0]), kind)
                .contains("vertex 1 has no value")
        );
        assert!(
            refusal([NAN, 1.0, -f64::INFINITY], None, kind)
                .contains("sample 2 of vertex 1 is -inf")
        );
        for weight in [-1.0, NAN, f64::INFINITY] {
            assert!(
                refusal([1.0; 3], Some(&[1.0, weight, 1.0]), kind).contains("weight of sample 1")
            );
        }
    }
    assert!(refusal([NAN, 1.0, NAN], None, Kind::Correlation).contains("vertex 1 has one value"));
    assert!(refusal([1.0; 3], Some(&[0.3; 3]), Kind::Covariance).contains("scale them up"));
    assert!(refusal([1e200, NAN, 0.0], None, Kind::Covariance).contains("vertex 1 overflow"));
    let short = similarity(&[vec![1.0, 2.0]], Some(&[1.0]), Kind::Cosine);
    assert_eq!(short.unwrap_err().kind(), ErrorKind::Argument);
    let complete_only = Similarity::from_samples(1, 2, &[1.0, NAN], 2, 1, Kind::Cosine);
    assert!(
        complete_only
            .unwrap_err()
            .to_string()
            .contains("from_incomplete_samples")
    );
}

#[test]
fn a_short_overlap_is_no_evidence() {
    let rng = &mut rng(1);
    let mut noise = |seen: std::ops::Range<usize>| -> Vec<f64> {
        (0..500)
            .map(|t| if seen.contains(&t) { rng.random() } else { NAN })
            .collect()
    };
    // The first shares 2 samples with the second, and 25, a tenth of its own, with the third.
    let x = [noise(0..250), noise(248..500), noise(225..500)].concat();
    for kind in KINDS {
        let measured = |least: Option<f64>| {
            let s = Similarity::from_incomplete_samples_with_overlap(
                3, 500, &x, 500, 1, None, kind, least,
            )?;
            lapfit::Result::Ok([1, 2].map(|j| s.get(0, j).unwrap() != 0.0))
        };
        assert_eq!(measured(None).unwrap(), [false, true]);
        assert_eq!(measured(Some(2.0)).unwrap(), [true, true]);
        assert_eq!(measured(Some(26.0)).unwrap(), [false, false]);
        for wrong in [-1.0, NAN, 501.0] {
            assert_eq!(
                measured(Some(wrong)).unwrap_err().kind(),
                ErrorKind::Argument
            );
        }
    }
}

#[test]
fn a_far_sample_of_no_weight_costs_no_digits_in_any_place() {
    let mut rows = [
        vec![1e20, 1.0, 2.0, 4.0, NAN],
        vec![1e20, 2.0, 1.0, 5.0, NAN],
    ];
    let mut weights = [1e-60, 1.0, 1.0, 1.0, 7.0];
    for _ in 0..5 {
        let s = similarity(&rows, Some(&weights), Kind::Covariance).unwrap();
        assert_close(&s, &[7.0, 8.0, 8.0, 13.0].map(|thirds| thirds / 3.0));
        rows.iter_mut().for_each(|row| row.rotate_left(1));
        weights.rotate_left(1);
    }
}
