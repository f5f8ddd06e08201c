//! The entry points: each sets up a problem, chooses a topology by the method, and fits its weights.

use crate::input::Family;
use crate::input::Similarity;
use crate::input::{Method, Options};
use crate::model::problem::Problem;
use crate::output::graph::{Graph, Topology};
use crate::search;
use crate::search::outcome::Outcome;
use crate::search::plan::Plan;
use crate::support::error::{Result, catch_panic};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The squared vertex counts of a batch from which threads pay.
const PARALLEL_BATCH: usize = 16_000;

fn solve<'a>(problem: &'a Problem<'_>) -> Result<Outcome<'a>> {
    match problem.options.method {
        Method::Normalized => Outcome::fit(problem, Plan::normalized(problem)?),
        Method::Raw => Outcome::fit(problem, Plan::raw(problem)?),
        Method::Precision => Outcome::fit(problem, Plan::precision(problem)?),
        Method::Refined => search::solve(problem),
    }
}

fn learn_in(
    similarity: &Similarity,
    family: &Family,
    options: &Options,
    run: Run<'_>,
) -> Result<Graph> {
    // Caught here so that one problem's panic loses no other result of a batch or a path.
    catch_panic(|| {
        let problem = Problem::new(similarity, family, options, run)?;
        solve(&problem)?.into_graph(&problem)
    })
}

/// Learns a graph in the family that makes -log det L + tr(K L) small, where K is the similarity less the
/// penalties plus the ridge.
pub fn learn(similarity: &Similarity, family: &Family, options: &Options) -> Result<Graph> {
    with_run(&options.run, |run| {
        learn_in(similarity, family, options, run)
    })
}

/// Learns many problems, several at a time, each with the result that [`learn`] gives. The time limit,
/// the memory budget and a cancel apply to the whole call. A family with a rule runs on one thread.
pub fn learn_batch(
    similarities: &[&Similarity],
    family: &Family,
    options: &Options,
) -> Result<Vec<Result<Graph>>> {
    let mut jobs = memory::collect(
        similarities.iter().map(|&similarity| (similarity, None)),
        "the batch",
    )?;
    let size = similarities.iter().fold(0, |sum: usize, s| {
        sum.saturating_add(s.vertex_count().saturating_mul(s.vertex_count()))
    });
    with_run(&options.run, |run| {
        let large = size >= PARALLEL_BATCH && family.rule.is_none();
        run.for_each(&mut jobs, large, |run, (similarity, outcome)| {
            *outcome = Some(learn_in(similarity, family, options, run))
        });
    });
    memory::collect(
        jobs.into_iter()
            .map(|(_, outcome)| outcome.expect("every job ran")),
        "the batch",
    )
}

/// Learns one graph for each scalar penalty, which replaces that of the options. Each starts from the
/// last that succeeded, and one failure loses no other graph.
pub fn learn_path(
    similarity: &Similarity,
    family: &Family,
    options: &Options,
    penalties: &[f64],
) -> Result<Vec<Result<Graph>>> {
    let mut current = options.clone();
    with_run(&options.run, |run| {
        let step = |&penalty: &f64| {
            let graph = learn_in(similarity, family, current.set_penalty(penalty)?, run)?;
            current.set_warm_start(Some(&graph))?;
            Ok(graph)
        };
        memory::collect(penalties.iter().map(step), "the path")
    })
}

/// The first step alone: the pairs that the method chooses. `Precision` and `Refined` fit weights to choose.
pub fn infer_topology(
    similarity: &Similarity,
    family: &Family,
    options: &Options,
) -> Result<Topology> {
    with_run(&options.run, |run| {
        let problem = Problem::new(similarity, family, options, run)?;
        let plan = match options.method {
            Method::Normalized => Plan::normalized(&problem)?,
            Method::Raw => Plan::raw(&problem)?,
            Method::Precision => Plan::precision(&problem)?,
            Method::Refined => search::solve(&problem)?.plan,
        };
        plan.into_topology(&problem)
    })
}

/// The second step alone: the optimal weights when only these pairs may be edges.
pub fn fit_weights(
    similarity: &Similarity,
    pairs: &[(usize, usize)],
    options: &Options,
) -> Result<Graph> {
    let mut options = options.clone();
    learn(
        similarity,
        Family::new().set_allowed(pairs)?,
        options.set_method(Method::Normalized),
    )
}
