//! The calls that learn transforms.

use std::mem::MaybeUninit;

use super::arguments::{fill, output, required};
use super::blocks::lapfit_blocks;
use super::family::lapfit_family;
use super::guard::{create, guard, lapfit_status};
use super::options::{lapfit_options, or_default};
use super::transform::lapfit_transform;
use crate::support::error::{Result, error};
use crate::{Choice, Form, Transform};

/// One path across and one down. It takes no family.
pub const LAPFIT_FORM_SEPARABLE: i32 = 0;
/// One graph of the family on the whole block, which has at most 1,024 pixels.
pub const LAPFIT_FORM_GRAPH: i32 = 1;

/// A product of two learned paths.
pub const LAPFIT_CHOICE_SEPARABLE: i32 = 0;
/// A graph of the family.
pub const LAPFIT_CHOICE_GRAPH: i32 = 1;
/// The DCT, as nothing beat it reliably.
pub const LAPFIT_CHOICE_DCT: i32 = 2;

fn form_of(form: i32) -> Result<Form> {
    match form {
        LAPFIT_FORM_SEPARABLE => Ok(Form::Separable),
        LAPFIT_FORM_GRAPH => Ok(Form::Graph),
        _ => Err(error!(
            Argument,
            "the form {form} is unknown; use a LAPFIT_FORM_ value"
        )),
    }
}

/// One transform of a `LAPFIT_FORM_`, to stand in place of the DCT. It is a graph of the family, a product of
/// paths or the DCT itself, whichever does best on four folds of consecutive blocks; the separable form tries
/// no graph. A NULL family is every graph. Progress gets minus the predicted gain, and the share of the
/// candidates that are left. A time limit or a cancel gives the best so far.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_transform_learn(
    blocks: Option<&lapfit_blocks>,
    form: i32,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    out: Option<&mut MaybeUninit<Option<Box<lapfit_transform>>>>,
) -> lapfit_status {
    create(out, || {
        let blocks = &required(blocks, "blocks")?.0;
        let family = family.map(|family| &family.0);
        Transform::learn(blocks, form_of(form)?, family, &or_default(options)).map(lapfit_transform)
    })
}

/// What `lapfit_transform_learn` chose: a `LAPFIT_CHOICE_`, the power of the second moment that it fitted (0
/// for the DCT), and its mean coding gain over the DCT on the folds, in decibels. Any output may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn lapfit_transform_selection(
    transform: Option<&lapfit_transform>,
    choice: Option<&mut MaybeUninit<i32>>,
    power: Option<&mut MaybeUninit<f64>>,
    predicted_gain: Option<&mut MaybeUninit<f64>>,
) -> lapfit_status {
    guard(|| {
        let selection = required(transform, "transform")?
            .0
            .selection()
            .ok_or_else(|| {
                error!(
                    Argument,
                    "the transform was not chosen on folds; pass one from lapfit_transform_learn"
                )
            })?;
        if let Some(choice) = choice {
            choice.write(match selection.choice {
                Choice::Separable => LAPFIT_CHOICE_SEPARABLE,
                Choice::Graph => LAPFIT_CHOICE_GRAPH,
                Choice::Dct => LAPFIT_CHOICE_DCT,
            });
        }
        if let Some(power) = power {
            power.write(selection.power);
        }
        if let Some(predicted_gain) = predicted_gain {
            predicted_gain.write(selection.predicted_gain);
        }
        Ok(())
    })
}

/// `count` different transforms, from 1 to 256, to stand beside the DCT in an encoder whose quantiser step is
/// about `step`. Where the blocks are too few or too alike to give that many, products of paths such as DST-7
/// and DCT-8 fill the set. Progress gets the mean cost of a block, as squared error plus lambda times bits,
/// and the share by which the last round lowered it. A time limit or a cancel gives the best set so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lapfit_transform_learn_set(
    blocks: Option<&lapfit_blocks>,
    form: i32,
    step: f64,
    family: Option<&lapfit_family>,
    options: Option<&lapfit_options>,
    count: usize,
    transforms: *mut Option<Box<lapfit_transform>>,
) -> lapfit_status {
    guard(|| {
        // SAFETY: the header asks for room for `count` handles.
        let transforms = unsafe { output(transforms, count, count, "transforms") }?;
        fill(transforms, std::iter::repeat_with(|| None));
        let blocks = &required(blocks, "blocks")?.0;
        let family = family.map(|family| &family.0);
        let set = Transform::learn_set(
            blocks,
            form_of(form)?,
            step,
            family,
            &or_default(options),
            count,
        )?;
        fill(
            transforms,
            set.into_iter()
                .map(|member| Some(Box::new(lapfit_transform(member)))),
        );
        Ok(())
    })
}
