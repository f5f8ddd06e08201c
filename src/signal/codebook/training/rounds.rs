//! The main loop of learning a codebook.

use std::collections::BTreeSet;

use super::model::{Model, Uses};
use super::survey::{Survey, Surveyor};
use crate::linalg::simd::axpy;
use crate::signal::codebook::batches::Task;
use crate::signal::codebook::book::Codebook;
use crate::signal::codebook::encoder::Encoder;
use crate::signal::codebook::modes::SetKey;
use crate::support::error::Result;
use crate::support::run::Run;

/// The codebook of the best round, out of the start and so many steps.
pub(super) fn fit(
    tasks: &[Task<'_>],
    encoder: &Encoder,
    steps: usize,
    run: Run<'_>,
) -> Result<Codebook> {
    let sets: BTreeSet<SetKey> = tasks.iter().map(|task| task.set).collect();
    let bytes = Model::bytes_for(&sets, encoder).saturating_add(survey_bytes(tasks, encoder));
    let _memory = run.reserve(bytes, "the sets")?;
    let mut model = Model::new(sets, encoder)?;
    let uses = improve(&mut model, tasks, encoder, steps, run)?;
    model.best_codebook(&uses)
}

/// Each block keeps a cost, and each task two derivatives for half of the pairs of each member's vectors.
fn survey_bytes(tasks: &[Task<'_>], encoder: &Encoder) -> usize {
    let of_task = |task: &Task<'_>| {
        let squares = task.set.width.pow(2) + task.set.height.pow(2);
        task.block_count * size_of::<f32>() + encoder.members * squares * size_of::<f64>()
    };
    tasks.iter().map(of_task).sum()
}

/// Takes the steps, and has the model keep its best round. The first round judges the codec's own
/// transforms, so no result is worse than those on the objective. Gives the best round's uses.
fn improve(
    model: &mut Model<'_>,
    tasks: &[Task<'_>],
    encoder: &Encoder,
    steps: usize,
    run: Run<'_>,
) -> Result<Uses> {
    let mut best_uses = Uses::new();
    let block_count: usize = tasks.iter().map(|task| task.block_count).sum();
    let Some(surveyors) = run.try_map(tasks, |task| Surveyor::new(task, encoder))? else {
        return Ok(best_uses);
    };
    let mut least_cost = f64::INFINITY;
    for steps_left in (0..=steps).rev().take_while(|_| block_count > 0) {
        let survey = |surveyor: &Surveyor<'_>| surveyor.survey(&model.candidates(surveyor.set())?);
        let Some(surveys) = run.try_map(&surveyors, survey)? else {
            break;
        };
        let cost = model.penalty() + surveys.iter().map(|survey| survey.cost).sum::<f64>();
        if cost < least_cost {
            least_cost = cost;
            best_uses = uses_in(&surveyors, &surveys);
            model.keep_as_best();
        }
        let share_left = steps_left as f64 / steps.max(1) as f64;
        if run.report(least_cost / block_count as f64, share_left) || steps_left == 0 {
            break;
        }
        for (surveyor, survey) in surveyors.iter().zip(&surveys) {
            model.add_turns(surveyor.set(), survey);
        }
        model.step(run)?;
    }
    Ok(best_uses)
}

fn uses_in(surveyors: &[Surveyor<'_>], surveys: &[Survey]) -> Uses {
    let mut uses = Uses::new();
    for (surveyor, survey) in surveyors.iter().zip(surveys) {
        let sums = uses
            .entry(surveyor.set())
            .or_insert_with(|| vec![0.0; survey.uses.len()]);
        axpy(sums, 1.0, &survey.uses);
    }
    uses
}
