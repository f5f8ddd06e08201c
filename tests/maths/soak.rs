//! Random problems under random limits. Every figure of a result is recomputed from its Laplacian.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use lapfit::{
    ErrorKind, Graph, Laplacian, Method, Options, Stop, fit_weights, infer_topology, learn,
};
use rand::RngExt;

use crate::precise::{self, Truth};
use crate::problems::{CLASSES, METHODS, Matrix, Pairs, Rng, in_class, pairs_of, rng};
use crate::shape::{Shape, component_count};
use crate::{exhaustive, network, structures};

/// The multiple of [`Truth::rounding`] by which a reported figure may be off.
pub const ROUNDINGS: f64 = 8.0;
/// A run may stall only at a residual within this multiple of it.
const STALL_ROUNDINGS: f64 = 1000.0;

#[derive(Debug)]
pub struct Case {
    pub k: Matrix,
    pub shape: Shape,
    pub class: Laplacian,
    pub method: Method,
    pub seed: u64,
    pub tolerance: f64,
    pub max_iterations: Option<usize>,
    pub memory_budget: Option<usize>,
    /// The callback that cancels. They are spaced by the clock, so every check must hold wherever it lands.
    pub last_callback: Option<usize>,
    /// The warm start is learned from this.
    pub earlier: Option<Matrix>,
}

impl Case {
    pub fn draw(seed: u64) -> Self {
        let rng = &mut rng(seed);
        let n = match rng.random_range(0..200) {
            0 => rng.random_range(41..=130),
            1..=16 => rng.random_range(13..=40),
            _ => rng.random_range(1..=12),
        };
        let is_free = rng.random_ratio(if n > 40 { 3 } else { 1 }, 4);
        let now_and_then = |rng: &mut Rng, least: f64, most: f64| {
            rng.random_ratio(1, 6)
                .then(|| least * (most / least).powf(rng.random()))
        };
        let mut case = Self {
            k: structures::any(rng, n),
            shape: if is_free {
                Shape::default()
            } else {
                Shape::random(rng, n)
            },
            class: CLASSES[(seed % 3) as usize],
            method: METHODS[rng.random_range(0..4)],
            seed,
            tolerance: now_and_then(rng, 1e-15, 10.0).unwrap_or(1e-8),
            max_iterations: now_and_then(rng, 0.5, 60.0).map(|x| x as usize),
            memory_budget: now_and_then(rng, 300.0, 1e4).map(|x| n * x as usize),
            last_callback: now_and_then(rng, 1.0, 40.0).map(|x| x as usize),
            earlier: rng.random_ratio(1, 8).then(|| structures::any(rng, n)),
        };
        if !is_free && rng.random_ratio(1, 5) {
            case.shape.min_size = rng.random_range(2..=2 + n / 3);
        }
        case
    }

    /// Without the budget and the cancel.
    pub fn options(&self, method: Method) -> Options {
        let mut options = in_class(self.class, method);
        options.set_seed(self.seed).set_threads(1);
        options.set_effort(0.05).unwrap();
        options.set_tolerance(self.tolerance).unwrap();
        options.set_max_iterations(self.max_iterations.unwrap_or(20_000));
        options.set_warm_start(self.warm_start().as_ref()).unwrap();
        options
    }

    fn warm_start(&self) -> Option<Graph> {
        learn(
            &self.earlier.as_ref()?.similarity(),
            &self.shape.family(),
            &in_class(self.class, Method::Normalized),
        )
        .ok()
    }

    pub fn learn(&self, options: &Options) -> lapfit::Result<Graph> {
        learn(&self.k.similarity(), &self.shape.family(), options)
    }

    pub fn truth(&self, graph: &Graph, topology: &[(usize, usize)]) -> Truth {
        assert_eq!(graph.class(), self.class);
        match self.class {
            Laplacian::Generalized => {
                precise::assess(&self.k, graph, topology).expect("L is not positive definite")
            }
            _ => network::assess(&self.k, graph, topology),
        }
    }

    /// The members that the graph must be compared with. Combinatorial ones have its components.
    fn comparable_shape(&self, graph: &Graph) -> Shape {
        let mut shape = self.shape.clone();
        if self.class == Laplacian::Combinatorial {
            shape.components = Some(component_count(self.k.n, &pairs_of(graph)));
        }
        shape
    }

    /// Whether the class has one unit for all the vertices, and a distance is past its documented limit.
    fn is_out_of_range(&self) -> bool {
        let k = &self.k;
        let least = 1e-100 * k.values.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let is_lost =
            |(i, j): (usize, usize)| k.distance(i, j) <= least + 4e-15 * (k.at(i, i) + k.at(j, j));
        match self.class {
            Laplacian::Generalized => false,
            Laplacian::Dominant if (0..k.n).any(|v| k.at(v, v) <= least) => true,
            _ => k.candidates(self.class).into_iter().any(is_lost),
        }
    }

    /// The member under the case's budget and cancel, or `None` after an error that the case explains.
    pub fn learn_within_limits(&self, unlimited: &Options) -> Option<Graph> {
        let mut limited = unlimited.clone();
        limited.set_memory_budget(self.memory_budget.unwrap_or(0));
        if let Some(last) = self.last_callback {
            let calls = AtomicUsize::new(0);
            limited.set_progress(move |_, _| calls.fetch_add(1, Relaxed) + 1 < last);
        }
        let error = match self.learn(&limited) {
            Ok(graph) => {
                assert!(self.shape.admits(&graph), "no member");
                return Some(graph);
            }
            Err(error) => error,
        };
        let is_explained = match error.kind() {
            ErrorKind::Limit => self.memory_budget.is_some(),
            ErrorKind::Data | ErrorKind::Unbounded => self.is_out_of_range(),
            ErrorKind::Infeasible => {
                self.is_out_of_range() || self.shape.components.is_some() || self.shape.min_size > 1
            }
            _ => false,
        };
        assert!(is_explained, "{error:?}");
        None
    }

    fn check(&self) {
        let unlimited = self.options(self.method);
        let Some(graph) = self.learn_within_limits(&unlimited) else {
            return;
        };

        let was_cut_short = matches!(graph.stop(), Stop::Cancelled | Stop::MemoryLimit);
        if !was_cut_short && (self.memory_budget.is_some() || self.last_callback.is_some()) {
            assert!(
                graph == self.learn(&unlimited).unwrap(),
                "a limit changed the graph in silence"
            );
        }
        // The topology of a run that was cut short is known only if it cannot be another.
        let topology = if self.shape == Shape::default() {
            Some(self.k.candidates(self.class))
        } else if was_cut_short {
            None
        } else {
            Some(
                infer_topology(&self.k.similarity(), &self.shape.family(), &unlimited)
                    .unwrap()
                    .pairs()
                    .to_vec(),
            )
        };
        let mut candidates = self.k.candidates(self.class);
        let Shape {
            allowed, partition, ..
        } = &self.shape;
        candidates.retain(|pair| {
            allowed
                .as_ref()
                .is_none_or(|allowed| allowed.contains(pair))
        });
        candidates.retain(|&(i, j)| {
            partition
                .as_ref()
                .is_none_or(|labels| labels[i] != labels[j])
        });
        let keeps_every_pair = topology == Some(candidates);
        // A stopped run with no memory for a factor can only bound its residual.
        let lacks_a_factor = graph.stop() == Stop::Cancelled && self.memory_budget.is_some();
        let truth = self.check_figures(&graph, topology.filter(|_| !lacks_a_factor));
        self.check_stop(&graph, &truth);
        self.check_bound(&graph, &truth);
        // With every pair kept, the methods differ only by the tolerance.
        if self.method == Method::Refined && graph.stop() <= Stop::Stalled && !keeps_every_pair {
            self.check_against_rivals(&graph, &truth);
        }
    }

    fn check_figures(&self, graph: &Graph, topology: Option<Pairs>) -> Truth {
        let truth = self.truth(graph, topology.as_ref().unwrap_or(&pairs_of(graph)));
        let rounding = ROUNDINGS * truth.rounding;
        let error = (graph.objective() - truth.objective).abs();
        assert!(
            error <= rounding + 1e-10,
            "objective {}, {truth:?}",
            graph.objective()
        );

        let excess = graph.residual() - truth.residual;
        let slack = (rounding + 1e-11) * (1.0 + truth.residual).powi(2);
        assert!(
            excess >= -slack && (topology.is_none() || excess <= slack),
            "residual {:e}, {truth:?}",
            graph.residual()
        );
        truth
    }

    fn check_stop(&self, graph: &Graph, truth: &Truth) {
        let residual = graph.residual();
        let is_true = match graph.stop() {
            Stop::Converged => residual <= self.tolerance,
            Stop::Stalled => {
                residual > self.tolerance && residual <= STALL_ROUNDINGS * truth.rounding
            }
            Stop::IterationLimit => self
                .max_iterations
                .is_some_and(|limit| graph.iterations() >= limit),
            Stop::Cancelled => self.last_callback.is_some(),
            Stop::MemoryLimit => self.memory_budget.is_some(),
            _ => false,
        };
        assert!(
            is_true,
            "stop {:?} at {residual:e} after {} steps, {truth:?}",
            graph.stop(),
            graph.iterations()
        );
    }

    /// The bound is below the true objective of every member at hand, which on a few vertices is
    /// the best of all.
    pub fn check_bound(&self, graph: &Graph, truth: &Truth) {
        let mut best = truth.objective;
        assert!(
            graph.lower_bound() <= graph.objective(),
            "bound {} above the objective {}, {truth:?}",
            graph.lower_bound(),
            graph.objective()
        );
        if self.k.n <= 5 {
            let candidates = self.k.candidates(self.class);
            let options = in_class(self.class, Method::Normalized);
            for pairs in
                exhaustive::maximal_members_on(self.k.n, &candidates, &self.comparable_shape(graph))
            {
                let member = fit_weights(&self.k.similarity(), &pairs, &options).unwrap();
                best = best.min(self.truth(&member, &[]).objective);
            }
        }
        assert!(
            graph.lower_bound() <= best,
            "bound {} above {best}",
            graph.lower_bound()
        );
        assert!(
            !graph.is_optimal() || truth.objective <= best + self.proven_gap(truth),
            "not optimal"
        );
    }

    fn proven_gap(&self, truth: &Truth) -> f64 {
        4e-8 * self.k.n as f64 + 8.0 * ROUNDINGS * truth.rounding
    }

    fn check_against_rivals(&self, graph: &Graph, truth: &Truth) {
        let mut rivals: Vec<Graph> = METHODS[1..]
            .iter()
            .filter_map(|&method| self.learn(&self.options(method)).ok())
            .collect();
        if let Some(start) = self.warm_start()
            && self.comparable_shape(graph).admits(&start)
            && self
                .shape
                .components
                .is_none_or(|count| count == component_count(self.k.n, &pairs_of(&start)))
            && pairs_of(&start)
                .iter()
                .all(|&(i, j)| self.class == Laplacian::Combinatorial || self.k.at(i, j) > 0.0)
        {
            rivals.push(
                fit_weights(
                    &self.k.similarity(),
                    &pairs_of(&start),
                    &self.options(Method::Normalized),
                )
                .unwrap(),
            );
        }
        let slack = if graph.is_optimal() {
            self.proven_gap(truth)
        } else {
            1e-9 * self.k.n as f64
        };
        for rival in rivals {
            assert!(
                graph.objective() <= rival.objective() + slack,
                "rival {} beats {}",
                rival.objective(),
                graph.objective()
            );
            assert!(
                graph.lower_bound() <= self.truth(&rival, &[]).objective,
                "bound above a rival"
            );
        }
    }
}

/// The seeds that fail, tried on every core.
pub fn failures_of(check: fn(u64), seeds: Range<u64>) -> Vec<u64> {
    let next = AtomicU64::new(seeds.start);
    let work = || {
        let own_seeds = std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
            .take_while(|seed| seeds.contains(seed));
        let fails = |&seed: &u64| {
            let has_failed = std::panic::catch_unwind(|| check(seed)).is_err();
            if has_failed {
                eprintln!("seed {seed} failed");
            }
            has_failed
        };
        own_seeds.filter(fails).collect::<Vec<u64>>()
    };
    std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    })
}

fn failures(seeds: Range<u64>) -> Vec<u64> {
    failures_of(|seed| Case::draw(seed).check(), seeds)
}

/// Those of `LAPFIT_SEEDS=first..end`, or else the first so many.
pub fn chosen_seeds(count: u64) -> Range<u64> {
    let Ok(seeds) = std::env::var("LAPFIT_SEEDS") else {
        return 0..count;
    };
    let (first, end) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn a_slice_is_clean() {
    assert_eq!(failures(0..45_000), []);
}

/// Tight clusters far from the ground, on which L-BFGS alone crawls; a distance of 1e-92;
/// equal correlations, whose objective is rounded below its bound; a residual that wanders; and a large tight cluster.
#[test]
fn the_hardest_cases_are_clean() {
    let seeds = [
        113023, 297997, 359902, 452938, 495305, 531262, 535219, 582043, 846259, 933196, 984734,
        126622, 358555, 402154, 447031, 457339, 461843, 541576, 694996, 709777, 711271, 728005,
        729607, 761786, 819160, 847060, 850453, 456828, 299179, 234274,
    ];
    let failed: Vec<u64> = seeds
        .into_iter()
        .flat_map(|seed| failures(seed..seed + 1))
        .collect();
    assert_eq!(failed, []);
}

/// `LAPFIT_SEEDS=first..end` chooses others.
#[test]
#[ignore = "takes minutes"]
fn a_million_are_clean() {
    let seeds = chosen_seeds(1_000_000);
    if seeds.end == seeds.start + 1 {
        eprintln!("{:?}", Case::draw(seeds.start));
    }
    assert_eq!(failures(seeds), []);
}
