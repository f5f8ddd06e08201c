//! Random problems again, for what reads a result: spectra, selection, kernels and banks.

use lapfit::{
    Edge, ErrorKind, Family, FilterBank, Graph, Laplacian, Loops, Method, Options, Transform,
    WeightedGraph, fit_weights, learn, learn_select,
};
use rand::RngExt;

use crate::exact::Exact;
use crate::kernels::assert_faithful;
use crate::problems::{CLASSES, Matrix, Rng, in_class, pairs_of, rng};
use crate::shape::Shape;
use crate::soak::{chosen_seeds, failures_of};
use crate::structures;

/// The dense method runs up to this many vertices.
const SMALL_GRAPH: usize = 256;

struct Case {
    k: Matrix,
    family: Family,
    options: Options,
    rng: Rng,
}

/// What a call gave, unless it said that rounding leaves no answer.
#[track_caller]
fn unless_refused<T>(outcome: lapfit::Result<T>) -> Option<T> {
    let is_refusal = |error: &lapfit::Error| {
        error.kind() == ErrorKind::Data && error.to_string().contains("lost")
    };
    (!outcome.as_ref().is_err_and(is_refusal)).then(|| outcome.unwrap())
}

impl Case {
    fn draw(seed: u64) -> Self {
        let mut rng = rng(seed);
        let n = rng.random_range(2..=12);
        let shape = if rng.random_bool(0.5) {
            Shape::default()
        } else {
            Shape::random(&mut rng, n)
        };
        let mut options = in_class(CLASSES[(seed % 3) as usize], Method::Refined);
        options.set_threads(1).set_effort(0.05).unwrap();
        Self {
            k: structures::any(&mut rng, n),
            family: shape.family(),
            options,
            rng,
        }
    }

    /// On copies of the graph, each on a scale of its own, that are enough for Lanczos.
    fn check_lowest_frequencies(&mut self, graph: &Graph) {
        let size = self.k.n;
        let copies = SMALL_GRAPH / size + 1;
        let entry = |i: usize, j: usize| {
            let scale = f64::from(i / size == j / size) * (1.0 + (i / size) as f64 / 7.0);
            scale * self.k.at(i % size, j % size)
        };
        let in_copy = |copy: usize| {
            pairs_of(graph)
                .into_iter()
                .map(move |(i, j)| (copy * size + i, copy * size + j))
        };
        let pairs: Vec<_> = (0..copies).flat_map(in_copy).collect();
        let Ok(large) = fit_weights(
            &Matrix::new(copies * size, entry).similarity(),
            &pairs,
            &self.options,
        ) else {
            return;
        };
        let count = self.rng.random_range(40..=50);
        if let Some(basis) = unless_refused(large.lowest_frequencies(count)) {
            Exact::of(&large).confirm(&basis, [0, count - 5, count - 1], 0.0);
        }
    }

    /// One long component, in which the rounding of a few heavy edges' diagonals would add up.
    fn check_long_chain(&mut self) {
        let n = SMALL_GRAPH + self.rng.random_range(1..50);
        let decades = self.rng.random_range(4.0..20.0);
        let heavy_share = self.rng.random_range(0.02..0.6);
        let link = |j: usize| {
            let heaviness = decades * f64::from(self.rng.random_bool(heavy_share));
            (
                j - 1,
                j,
                self.rng.random_range(0.5..2.0) * 10f64.powf(heaviness),
            )
        };
        let links: Vec<_> = (1..n).map(link).collect();
        let edges: Vec<_> = links
            .iter()
            .map(|&(i, j, weight)| Edge { i, j, weight })
            .collect();
        let chain = WeightedGraph::from_edges(n, &edges, None).unwrap();
        let basis = chain.lowest_frequencies(4).unwrap();
        Exact::with_loops(&vec![0.0; n], &links).confirm(&basis, 1..4, 0.0);
    }

    fn check_selection(&mut self) {
        // Faint ties between vertices of unlike variance, whose edges a coarse fit can miss.
        let deviations: Vec<f64> = (0..self.k.n)
            .map(|_| 10f64.powf(self.rng.random()))
            .collect();
        let ties: Vec<f64> = (0..self.k.n)
            .map(|_| 0.7 * 1e-4f64.powf(self.rng.random()))
            .collect();
        let faint = Matrix::new(self.k.n, |i, j| {
            let correlation = [1.0, ties[i.min(j)]]
                .get(i.abs_diff(j))
                .copied()
                .unwrap_or(0.0);
            correlation * (deviations[i] * deviations[j])
        });
        let k = if self.rng.random_bool(0.5) {
            &faint
        } else {
            &self.k
        };
        let samples = 10f64.powf(self.rng.random_range(0.5..4.0));
        let Ok(graph) = learn_select(&k.similarity(), &self.family, &self.options, samples, 0.25)
        else {
            return;
        };
        let price = samples.ln() + (self.k.n as f64).ln();
        let own = samples * graph.objective() + price * graph.edges().len() as f64;
        let least = graph
            .curve()
            .iter()
            .map(|point| point.criterion)
            .fold(f64::INFINITY, f64::min);
        // Where rounding stalls the fits, their objectives are no more exact than their residuals.
        let slack = samples * (1e-7 + 10.0 * graph.residual());
        assert!(
            (own - least).abs() <= slack,
            "the selection has {own}, and its curve {least}"
        );
    }

    /// A learned bank is never refused, and one with other diagonals is refused or gives its signals back.
    fn check_bank(&mut self, class: Laplacian) {
        let n = self.k.n;
        let order = self.rng.random_range(1..=6);
        let loops = if self.rng.random_bool(0.5) {
            Loops::Kept
        } else {
            Loops::LeftOut
        };
        let Ok(bank) = FilterBank::learn(
            &self.k.similarity(),
            &Family::new(),
            &self.options,
            3,
            order,
            loops,
        ) else {
            return;
        };
        let mut graphs: Vec<_> = (1..=bank.level_count())
            .map(|level| bank.level_graph(level).unwrap())
            .collect();
        FilterBank::from_graphs(n, &graphs, order, &self.options).unwrap();

        let shrinking = 10f64.powf(self.rng.random_range(-2.0..0.0));
        for entry in graphs
            .iter_mut()
            .flat_map(|graph| graph.diagonal.iter_mut().flatten())
        {
            *entry *= shrinking;
        }
        // Only without loops do the diagonals say nothing of the vertices' units.
        let shares_units = loops == Loops::LeftOut || class == Laplacian::Combinatorial;
        if let Ok(other) = FilterBank::from_graphs(n, &graphs, order, &self.options)
            && shares_units
        {
            let signal: Vec<f64> = (0..n).map(|_| self.rng.random_range(-1.0..1.0)).collect();
            let rebuilt = other.synthesize(&other.analyze(&signal).unwrap()).unwrap();
            let error = crate::problems::largest_difference(&signal, &rebuilt);
            assert!(error < 1e-4, "the bank errs by {error:e}");
        }
    }
}

fn check(seed: u64) {
    let mut case = Case::draw(seed);
    let Ok(graph) = learn(&case.k.similarity(), &case.family, &case.options) else {
        return;
    };
    if let Some(basis) = unless_refused(graph.fourier_basis()) {
        Exact::of(&graph).confirm(&basis, 0..case.k.n, 0.0);
    }
    case.check_selection();
    case.check_bank(graph.class());
    // These two take ten times as long as the rest.
    if case.k.n >= 8 && seed.is_multiple_of(5) {
        case.check_lowest_frequencies(&graph);
    }
    if seed.is_multiple_of(10)
        && let Some(transform) = unless_refused(Transform::from_result(&graph))
    {
        assert_faithful(&transform, 64.0 * (case.k.n as f64).sqrt());
    }
    if seed % 20 == 1 {
        case.check_long_chain();
    }
}

#[test]
fn a_slice_is_clean() {
    assert_eq!(failures_of(check, 0..1500), []);
    // Dominant selections in which a coarse fit leaves a bridge idle.
    for seed in [5152, 6451, 10762] {
        check(seed);
    }
}

#[test]
#[ignore = "takes minutes"]
fn fifty_thousand_are_clean() {
    assert_eq!(failures_of(check, chosen_seeds(50_000)), []);
}
