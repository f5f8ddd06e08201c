//! A topology with its weights, its certificate, and its way back to the caller's scale.

use crate::graph::Edge;
use crate::graph::Pair;
use crate::model::problem::Problem;
use crate::output::graph::Graph;
use crate::search::plan::{Plan, Score, component_labels};
use crate::support::error::{At, Result, ensure};
use crate::support::memory;
use crate::weights::{self, Fit, Request, closed_form};

/// The gap for each vertex within which a bound counts as meeting the objective. The default tolerance
/// leaves a duality gap of at most half this.
const OPTIMALITY_GAP: f64 = 4e-8;

pub(crate) struct Outcome<'a> {
    pub plan: Plan<'a>,
    pub fit: Fit,
    /// A lower bound for the family that the method came by.
    pub bound: f64,
}

impl<'a> Outcome<'a> {
    /// The optimal weights on the plan's topology.
    pub fn fit(problem: &Problem<'_>, plan: Plan<'a>) -> Result<Self> {
        let optimum = if let Score::Weight(optimum) = &plan.score {
            Some(optimum)
        } else {
            None
        };
        let warm = problem.warm_start()?;
        let mut fit = Self::weights(
            problem,
            &plan,
            optimum.map(|fit| &fit.weights[..]).or(warm.as_deref()),
        )?;
        fit.iterations += optimum.map_or(0, |fit| fit.iterations);
        let bound = optimum.map_or(f64::NEG_INFINITY, |fit| fit.bound);
        Ok(Self { plan, fit, bound })
    }

    pub fn weights(problem: &Problem<'_>, plan: &Plan<'_>, start: Option<&[Pair]>) -> Result<Fit> {
        let (options, forest) = (
            problem.options,
            plan.has_best_forest.then(|| problem.best_forest()),
        );
        let request = Request {
            tolerance: options.tolerance,
            max_iterations: options.max_iterations,
            start,
            forest,
        };
        weights::estimate(problem.n, &plan.pairs, request, problem.run)
    }

    /// The best bound that needs no further fit, short of Proposition 4.
    pub fn family_bound(&self, problem: &Problem<'_>) -> f64 {
        let direct = if problem.constraints.acyclic {
            problem.n as f64
                + problem
                    .leading_forest()
                    .iter()
                    .map(|edge| closed_form::gain(edge.value))
                    .sum::<f64>()
        } else {
            closed_form::dual_bound(problem.n, problem.best_forest())
        };
        self.bound
            .max(direct - closed_form::rounding_allowance(&self.fit))
    }

    pub fn is_proven(fit: &Fit, bound: f64) -> bool {
        fit.objective - bound
            <= OPTIMALITY_GAP * fit.diagonal.len() as f64
                + 2.0 * closed_form::rounding_allowance(fit)
    }

    pub fn into_graph(self, problem: &Problem<'_>) -> Result<Graph> {
        let (fit, inverse) = (&self.fit, &problem.inverse_deviation);
        let diagnostics = self.plan.diagnostics(problem)?;
        let bound = self
            .family_bound(problem)
            .max(fit.bound - diagnostics.proposition4_bound)
            .min(fit.objective);
        let diagonal: Vec<f64> = fit
            .diagonal
            .iter()
            .zip(inverse)
            .map(|(l, inverse)| l * inverse * inverse)
            .collect();
        for (v, l) in diagonal.iter().enumerate() {
            ensure!(
                l.is_finite(),
                Data,
                "the weights at vertex {} overflow, as its variance is tiny; scale it up",
                At(v)
            );
        }
        // An edge too faint for a double still holds its component together.
        let rescale = |edge: &Pair| {
            let (i, j) = edge.ends();
            Edge {
                i,
                j,
                weight: (edge.value * (inverse[i] * inverse[j])).max(f64::from_bits(1)),
            }
        };
        let off_diagonal: f64 = fit
            .weights
            .iter()
            .map(|edge| edge.value * problem.correlation(edge).value)
            .sum();
        let trace = fit.diagonal.iter().sum::<f64>() - 2.0 * off_diagonal;
        Ok(Graph {
            edges: memory::collect(fit.weights.iter().map(rescale), "the result")?,
            diagonal,
            objective: fit.objective + problem.offset,
            log_det: trace - fit.objective - problem.offset,
            lower_bound: bound + problem.offset,
            is_optimal: Self::is_proven(fit, bound),
            residual: fit.residual,
            stop: problem.run.interruption().unwrap_or(fit.stop),
            iterations: fit.iterations,
            components: component_labels(problem.n, &fit.weights),
            parts: self.plan.part_labels(problem, &fit.weights),
            diagnostics,
        })
    }
}
