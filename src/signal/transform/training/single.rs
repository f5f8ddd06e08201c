//! One transform to stand in place of the DCT, chosen by cross-validation.
//!
//! A power of the second moment has the same eigenvectors and a flatter spectrum, so a graph that is
//! fitted to it attends more to the low frequencies. The best power depends on the data, and with few
//! blocks no learned transform is safe. So each candidate is fitted to all the folds but one, and
//! judged on that one. A fold is a run of consecutive blocks, as neighbours are too alike to test each
//! other.

use std::ops::Range;

use super::fitter::{Fitter, Reach};
use super::moments::{Sample, Weighted};
use crate::input::{Family, Options};
use crate::linalg::eigen;
use crate::signal::transform::apply::{coding_gain, variances};
use crate::signal::transform::blocks::Blocks;
use crate::signal::transform::definition::{Axis, Choice, Form, Graphs, Selection, Transform};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::{Run, with_run};

const FOLDS: usize = 4;
/// Each with its power, cheapest first. The separable form stops before the graphs.
const CANDIDATES: [(Choice, f64); 6] = [
    (Choice::Separable, 1.0),
    (Choice::Separable, 0.5),
    (Choice::Separable, 0.2),
    (Choice::Graph, 0.5),
    (Choice::Graph, 0.2),
    (Choice::Graph, 0.1),
];
/// A gain below this many decibels is rounding error.
const LEAST_GAIN: f64 = 1e-9;

impl Transform {
    /// One transform to stand in place of the DCT. It is a graph of the family, a product of paths
    /// or the DCT itself, whichever does best on blocks that were held out: see
    /// [`selection`](Self::selection). The separable form tries no graph, and takes no family.
    ///
    /// Progress gets minus the predicted gain, and the share of the candidates that are left. A time
    /// limit or a cancel gives the best so far.
    pub fn learn(
        blocks: &Blocks,
        form: Form,
        family: Option<&Family>,
        options: &Options,
    ) -> Result<Self> {
        let fitter = Fitter::new(blocks, form, family, options)?;
        with_run(&options.run, |run| {
            let mut transform = select(blocks, &fitter, run.reporting(0.0))?;
            transform.shape = Some((blocks.width(), blocks.height()));
            transform.stop = fitter.stop(run);
            Ok(transform)
        })
    }
}

fn select(blocks: &Blocks, fitter: &Fitter<'_>, run: Run<'_>) -> Result<Transform> {
    let mut best = Transform::dct(blocks.width(), blocks.height())?;
    let mut selection = Selection {
        choice: Choice::Dct,
        power: 0.0,
        predicted_gain: 0.0,
    };
    run.report(0.0, 1.0);
    let dct_variances = variances(&best.graphs, blocks, 0..blocks.count(), run)?;
    best = best.by_variance(&dct_variances);

    if blocks.count() >= FOLDS {
        // A split holds its list of blocks, and in the graph form the eigenvectors of their moment.
        let vectors_len = if fitter.form == Form::Graph {
            blocks.size().pow(2)
        } else {
            0
        };
        let bytes = size_of::<Weighted>() * blocks.count() + size_of::<f64>() * vectors_len;
        let _memory = run.reserve((FOLDS + 1) * bytes, "the folds")?;
        let mut splits = Split::all(blocks, &best.graphs, run)?;

        let is_wanted =
            |(choice, _): &(Choice, f64)| *choice != Choice::Graph || fitter.form == Form::Graph;
        let candidates: Vec<(Choice, f64)> = CANDIDATES.into_iter().filter(is_wanted).collect();
        for (tried, &(choice, power)) in candidates.iter().enumerate() {
            let Some((transform, gains)) = cross_validate(&mut splits, fitter, choice, power, run)?
            else {
                break;
            };
            if let Some(predicted_gain) = reliable_gain(&gains)
                && predicted_gain > selection.predicted_gain
            {
                best = transform;
                selection = Selection {
                    choice,
                    power,
                    predicted_gain,
                };
            }
            let share_left = 1.0 - (tried + 1) as f64 / candidates.len() as f64;
            run.report(-selection.predicted_gain, share_left);
        }
    }
    best.selection = Some(selection);
    Ok(best)
}

/// A candidate fitted to all the blocks, and its gain over the DCT on each fold that was held out;
/// or `None` if the run is interrupted.
fn cross_validate(
    splits: &mut [Split<'_>],
    fitter: &Fitter<'_>,
    choice: Choice,
    power: f64,
    run: Run<'_>,
) -> Result<Option<(Transform, Vec<f64>)>> {
    let mut jobs: Vec<_> = splits.iter_mut().map(|split| (split, None)).collect();
    run.for_each(
        &mut jobs,
        fitter.may_use_threads(),
        |run, (split, outcome)| {
            if !run.should_stop() {
                *outcome = Some(split.fit_and_judge(fitter, choice, power, run));
            }
        },
    );
    if run.is_interrupted() {
        return Ok(None);
    }
    let mut judged = jobs
        .into_iter()
        .filter_map(|(_, outcome)| outcome)
        .collect::<Result<Vec<_>>>()?;
    let (transform, _) = judged.pop().expect("the last split has all the blocks");
    Ok(Some((
        transform,
        judged.iter().map(|(_, gain)| *gain).collect(),
    )))
}

/// The mean gain, if every fold gains and the mean exceeds their standard deviation. On photographs
/// the best mean alone can lose 0.6 dB on the rest of the image.
fn reliable_gain(gains: &[f64]) -> Option<f64> {
    let folds = gains.len() as f64;
    let mean = gains.iter().sum::<f64>() / folds;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / (folds - 1.0);
    (gains.iter().all(|&gain| gain > LEAST_GAIN) && mean > variance.sqrt()).then_some(mean)
}

/// Blocks to fit to, and blocks to judge on.
struct Split<'a> {
    blocks: &'a Blocks,
    training: Vec<Weighted>,
    judged: Range<usize>,
    dct_gain: f64,
    /// Of the marginals across and down, and of the whole moment. Each is found when first needed.
    spectra: [Option<Spectrum>; 3],
}

/// The eigenvalues and the eigenvectors of a moment.
struct Spectrum {
    values: Vec<f64>,
    vectors: Vec<f64>,
}

impl<'a> Split<'a> {
    /// One for each fold, and last, one that fits to all the blocks and judges on them.
    fn all(blocks: &'a Blocks, dct: &Graphs, run: Run<'_>) -> Result<Vec<Self>> {
        let count = blocks.count();
        let mut splits = Vec::new();
        for fold in 0..=FOLDS {
            let held_out = if fold < FOLDS {
                fold * count / FOLDS..(fold + 1) * count / FOLDS
            } else {
                0..0
            };
            let mut training = memory::with_capacity(count - held_out.len(), "the folds")?;
            let others = (0..held_out.start).chain(held_out.end..count);
            training.extend(others.map(|block| Weighted { block, weight: 1.0 }));
            let judged = if fold < FOLDS { held_out } else { 0..count };
            let dct_gain = coding_gain(&variances(dct, blocks, judged.clone(), run)?);
            splits.push(Self {
                blocks,
                training,
                judged,
                dct_gain,
                spectra: Default::default(),
            });
        }
        Ok(splits)
    }

    /// The transform, in falling variance on the judged blocks, and its gain over the DCT on them.
    fn fit_and_judge(
        &mut self,
        fitter: &Fitter<'_>,
        choice: Choice,
        power: f64,
        run: Run<'_>,
    ) -> Result<(Transform, f64)> {
        let _memory = fitter.reserve(run)?;
        let mut flattened = |axis| self.flattened_moment(fitter, axis, power, run);
        let graphs = if choice == Choice::Graph {
            Graphs::one(fitter.graph(&flattened(None)?, Reach::AllPairs, run)?)
        } else {
            let across = fitter.path(&flattened(Some(Axis::Across))?, run)?;
            let down = fitter.path(&flattened(Some(Axis::Down))?, run)?;
            Graphs::product(across, down)
        };
        let variances = variances(&graphs, self.blocks, self.judged.clone(), run)?;
        let gain = coding_gain(&variances) - self.dct_gain;
        Ok((Transform::new(graphs).by_variance(&variances), gain))
    }

    /// A power of the marginal along an axis, or of the whole moment.
    fn flattened_moment(
        &mut self,
        fitter: &Fitter<'_>,
        axis: Option<Axis>,
        power: f64,
        run: Run<'_>,
    ) -> Result<Vec<f64>> {
        let place = axis.map_or(2, |axis| axis as usize);
        let spectrum = match self.spectra[place].take() {
            Some(known) => known,
            None => self.spectrum(fitter, axis, run)?,
        };
        let Spectrum { values, vectors } = self.spectra[place].insert(spectrum);
        eigen::compose(values.iter().map(|value| value.powf(power)), vectors)
    }

    fn spectrum(&self, fitter: &Fitter<'_>, axis: Option<Axis>, run: Run<'_>) -> Result<Spectrum> {
        let sample = Sample {
            blocks: self.blocks,
            members: &self.training,
        };
        let mut moment = match axis {
            Some(axis) => sample.marginal(axis, run)?,
            None => sample.moment(run)?,
        };
        let noise = fitter.add_noise(&mut moment);
        fitter.subtract_penalty(&mut moment, axis);
        let (mut values, vectors) = eigen::decompose(&moment, moment.len().isqrt())?;
        // A penalty can make the moment indefinite.
        for value in &mut values {
            *value = value.max(noise);
        }
        Ok(Spectrum { values, vectors })
    }
}
