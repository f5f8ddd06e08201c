//! Why a family has no member.

use crate::graph::UnionFind;
use crate::input::{Constraints, Laplacian};
use crate::model::{Class, Problem};
use crate::support::error::{At, Error, Result, ensure, error};
use crate::support::run::Run;

/// Fails if counting shows that the family has no member on the candidates. Every selection relies
/// on this check. When every pair is a candidate and there is no rule, nothing else can fail.
pub(crate) fn check_feasible<C: Class>(problem: &Problem<'_, C>) -> Result<()> {
    match problem.constraints.components {
        Some(wanted) if problem.candidate_components() > wanted => {
            Err(too_few_candidates(problem, wanted))
        }
        _ => check_counts(&problem.constraints),
    }
}

/// The error for candidates that form more components than are `wanted`.
fn too_few_candidates<C: Class>(problem: &Problem<'_, C>, wanted: usize) -> Error {
    let pieces = problem.candidate_components();
    let labels = UnionFind::of(problem.n, problem.best_forest()).labels();
    let mut sizes = vec![0; pieces];
    for &label in &labels {
        sizes[label as usize] += 1;
    }
    let size_at = |&v: &usize| sizes[labels[v] as usize];
    let in_smallest = (0..problem.n).rev().min_by_key(size_at).unwrap_or(0);
    let elsewhere = labels
        .iter()
        .position(|&label| label != labels[in_smallest])
        .unwrap_or(0);

    let mut remedies = format!("Ask for {pieces} or more components");
    if problem.family.allowed.is_some() || problem.family.partition.is_some() {
        remedies += ", or allow more pairs";
    }
    if C::NAME == Laplacian::Combinatorial {
        return error!(
            Infeasible,
            "the pairs that are allowed and stored form {pieces} components, so vertex {} is cut off from vertex {}. {remedies}",
            At(in_smallest),
            At(elsewhere)
        );
    }
    if problem.options.has_penalty() {
        remedies += ", or lower the penalty";
    }
    error!(
        Infeasible,
        "the positive similarities form {pieces} components; {wanted} {} asked for. Only positive \
         correlations can be edges, so vertex {} is cut off from vertex {}. {remedies}",
        if wanted == 1 { "was" } else { "were" },
        At(in_smallest),
        At(elsewhere)
    )
}

/// The obstacles that the constraints put in each other's way.
fn check_counts(constraints: &Constraints<'_>) -> Result<()> {
    let Constraints {
        n,
        max_edges,
        max_degree,
        ..
    } = *constraints;
    let Some(wanted) = constraints.components else {
        return Ok(());
    };
    ensure!(
        wanted <= n,
        Infeasible,
        "{n} vertices cannot form {wanted} components; ask for at most {n}"
    );

    let needed = n - wanted;
    let allowed_by_degree = n.saturating_mul(max_degree) / 2;
    let obstacle = if needed > 0 && constraints.one_part {
        "max_parts is 1, which allows none".to_owned()
    } else if needed > max_edges {
        format!("max_edges is {max_edges}")
    } else if needed > allowed_by_degree {
        format!("max_degree is {max_degree}, which allows {allowed_by_degree}")
    } else {
        return Ok(());
    };
    let task = match wanted {
        1 => format!("connecting {n} vertices"),
        _ => format!("joining {n} vertices into {wanted} components"),
    };
    Err(error!(
        Infeasible,
        "{task} takes {needed} edges; {obstacle}. Raise it, or ask for more components"
    ))
}

/// The error for a search that ended with no member, though counting allows one.
pub(super) fn none_found(constraints: &Constraints<'_>, run: Run<'_>) -> Error {
    let n = constraints.n;
    let wanted = constraints.components.unwrap_or(n);
    let degree = constraints.max_degree;
    let obstacle = match (constraints.limits_degree(), constraints.rule) {
        (false, _) => "the caller's rule".to_owned(),
        (true, None) => format!("max_degree {degree}"),
        (true, Some(_)) => format!("max_degree {degree} and the caller's rule"),
    };
    let when = if run.is_interrupted() {
        " before the run was stopped"
    } else {
        ""
    };
    error!(
        Infeasible,
        "no way to join {n} vertices into {wanted} component(s) under {obstacle} was found{when}, \
         though one may exist; relax that, or try another seed"
    )
}
