use crate::{outcome::Outcome, plan::Plan, problem::Problem, error::Result};
pub(crate) fn solve<'a>(problem: &'a Problem<'_>) -> Result<Outcome<'a>> { Outcome::fit(problem, Plan::normalized(problem)?) }
