//! What a run that is stopped, or short of memory, still does. None of it depends on the clock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use lapfit::{ErrorKind, Family, Laplacian, Method, Options, Stop, learn, learn_path};

use crate::planted::{self, Model};
use crate::problems::{CLASSES, Matrix, in_class};
use crate::shape::Shape;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The library asks for bytes only to see that they are there, and never touches them.
fn count(layout: Layout, sign: isize) {
    if layout.align() > 1 {
        let (held, peak) = HELD.get();
        let held = held + sign * layout.size() as isize;
        HELD.set((held, peak.max(held)));
    }
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout, 1);
        // SAFETY: the caller's promises are those that this call needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout, -1);
        // SAFETY: likewise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// What a call gives, and the most that it held beyond that.
fn with_peak<T>(call: impl FnOnce() -> T) -> (T, usize) {
    HELD.set((0, 0));
    let result = call();
    let (held, peak) = HELD.get();
    (result, (peak - held) as usize)
}

#[test]
fn the_peak_of_memory_stays_within_the_budget() {
    let planted = Model::random(120, 200, 1).covariance(400, 0.0);
    let all_positive = Matrix::new(120, |i, j| 0.97f64.powf((i.abs_diff(j) as f64).powf(0.8)));
    for similarity in [planted, all_positive.similarity(), planted::patchwork(18).0] {
        for (family, class) in [Family::tree(), Family::bipartite()]
            .iter()
            .flat_map(|family| CLASSES.map(|class| (family, class)))
        {
            let mut options = in_class(class, Method::Refined);
            options.set_effort(0.02).unwrap();
            options.set_threads(1).set_max_iterations(80);
            // Each budget allows a little more, until nothing is left out.
            for budget in (0..).map(|step| (1e5 * 1.15f64.powi(step)) as usize) {
                let (outcome, peak) =
                    with_peak(|| learn(&similarity, family, options.set_memory_budget(budget)));
                assert!(
                    peak <= budget + budget / 20,
                    "{class:?}: {peak} of {budget}"
                );
                if outcome.is_ok_and(|graph| graph.stop() != Stop::MemoryLimit) {
                    break;
                }
            }
        }
    }
}

#[test]
fn a_stopped_run_needs_no_memory_for_a_factor() {
    let (similarity, _) = planted::patchwork(30);
    for class in CLASSES {
        let mut options = in_class(class, Method::Normalized);
        let learn = |options: &Options| learn(&similarity, &Family::new(), options);
        let mut budgets = (0..100).map(|step| (1e4 * 1.1f64.powi(step)) as usize);
        let fails_for_the_factor = |&budget: &usize| {
            let outcome = learn(options.set_memory_budget(budget));
            outcome.is_err_and(|error| {
                error.kind() == ErrorKind::Limit && error.to_string().contains("factor")
            })
        };
        assert!(budgets.find(fails_for_the_factor).is_some());
        options.set_progress(|_, _| false);
        assert_eq!(learn(&options).unwrap().stop(), Stop::Cancelled);
    }
}

#[test]
fn a_stopped_path_reads_the_pairs_no_more() {
    let n = 300;
    let k = Matrix::new(n, |i, j| 0.5 + 0.5 * 0.9f64.powi(i.abs_diff(j) as i32));
    let penalties: Vec<f64> = (0..20).map(|step| 0.01 * f64::from(step)).collect();
    let mut cancelled = Options::new();
    cancelled.set_progress(|_, _| false);
    let shape = Shape {
        max_edges: Some(2 * n),
        ..Shape::default()
    };
    let graphs = learn_path(&k.similarity(), &shape.family(), &cancelled, &penalties).unwrap();
    for (step, (graph, penalty)) in graphs.iter().zip(penalties).enumerate() {
        let graph = graph.as_ref().unwrap();
        assert!(
            graph.stop() == Stop::Cancelled && shape.admits(graph) && graph.edges().len() >= n - 1
        );
        let penalised = Matrix::new(n, |i, j| k.at(i, j) - f64::from(i != j) * penalty);
        assert!(
            (graph.objective() - graph.objective_on(&penalised.similarity()).unwrap()).abs() < 1e-8
        );
        // A bound takes all the pairs.
        assert_eq!(graph.lower_bound().is_finite(), step == 0);
    }

    // A tree takes no step, so only the path itself can ask whether to go on.
    let trees = learn_path(&k.similarity(), &Family::tree(), &cancelled, &[0.0, 0.1]).unwrap();
    assert_eq!(trees[1].as_ref().unwrap().stop(), Stop::Cancelled);
}

#[test]
fn a_cancel_anywhere_in_the_search_for_components_leaves_a_member() {
    // The strongest edge of this path is in no perfect matching, so the greedy choice misses that.
    let similarity = Matrix::from_edges(4, [(0, 1, 0.5), (1, 2, 0.8), (2, 3, 0.5)]).similarity();
    for last_question in 1.. {
        let questions = Arc::new(AtomicUsize::new(0));
        let (asked, seen) = (questions.clone(), questions.clone());
        let mut family = Family::new();
        family.set_allowed(&[(0, 1), (1, 2), (2, 3)]).unwrap();
        family.set_max_degree(1).set_rule(move |_, _, _| {
            if asked.fetch_add(1, Relaxed) + 1 == last_question {
                // The next poll then calls back, however fast the machine.
                std::thread::sleep(Duration::from_millis(25));
            }
            true
        });
        let mut options = in_class(Laplacian::Combinatorial, Method::Normalized);
        options.set_progress(move |_, _| seen.load(Relaxed) < last_question);
        assert!(learn(&similarity, &family, &options).unwrap().edges().len() <= 2);
        if questions.load(Relaxed) < last_question || last_question == 40 {
            break;
        }
    }
}
