//! Coding all the blocks with one offer of transforms.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::code::{Code, Counts};
use super::syntax::{Levels, Syntax};
use crate::linalg::lanes::Lanes;
use crate::linalg::simd::vectorized;
use crate::signal::codebook::batches::{Task, grid_for};
use crate::signal::codebook::encoder::{Encoder, LAMBDA};
use crate::signal::codebook::modes::SetKey;
use crate::signal::codebook::offer::Candidate;
use crate::support::error::{Result, error};
use crate::support::run::Run;

/// The first pass chooses with a guessed code, and the second with the one that the first led to.
const PASSES: usize = 2;
/// Each block is coded at these multiples of its step, which are 3 of QP to either side, and not at
/// the step itself. An encoder keeps the blocks whose levels happened to round well at that very step,
/// under the transforms that it had. On a dump of VVenC, that luck made sets which save 1.5 % on other
/// blocks seem to lose 0.3 %.
const STEP_FACTORS: [f64; 2] = [FRAC_1_SQRT_2, SQRT_2];

/// Blocks whose steps are within half a doubling are coded as one stream.
type Stream = i32;

fn stream_of(step: f64) -> Stream {
    (2.0 * step.log2()).round() as Stream
}

/// What coding the blocks of one stream has cost.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub pixels: usize,
    /// In squared steps.
    pub squared_error: f64,
    /// How often each transform was named, by its place on offer.
    pub uses: BTreeMap<usize, usize>,
    symbols: Counts,
    other_bits: f64,
}

impl Tally {
    pub fn bits(&self) -> f64 {
        self.symbols.bits() + self.other_bits
    }

    fn absorb(&mut self, other: &Self) {
        self.pixels += other.pixels;
        self.squared_error += other.squared_error;
        self.symbols += &other.symbols;
        self.other_bits += other.other_bits;
        for (&place, uses) in &other.uses {
            *self.uses.entry(place).or_default() += uses;
        }
    }
}

pub(super) type Tallies = BTreeMap<Stream, Tally>;

/// Codes the blocks with the encoder's fixed transforms, and after them those that `others` gives.
pub(super) fn code_all(
    tasks: &[Task<'_>],
    encoder: &Encoder,
    others: impl Fn(SetKey) -> Result<Vec<Candidate>> + Sync,
    run: Run<'_>,
) -> Result<Tallies> {
    let mut tallies = Tallies::new();
    for _ in 0..PASSES {
        let codes = Codes::fitted_to(&tallies);
        let parts = run.try_map(tasks, |task| code(task, encoder, others(task.set)?, &codes))?;
        let parts = parts.ok_or_else(|| {
            error!(
                Limit,
                "the score was cancelled or ran out of time; allow it longer, or pass fewer blocks"
            )
        })?;
        tallies.clear();
        for (stream, tally) in parts.into_iter().flatten() {
            tallies.entry(stream).or_default().absorb(&tally);
        }
    }
    Ok(tallies)
}

struct Codes {
    fitted: BTreeMap<Stream, Code>,
    guessed: Code,
}

impl Codes {
    fn fitted_to(tallies: &Tallies) -> Self {
        let fit = |(&stream, tally): (&Stream, &Tally)| (stream, Code::fitted_to(&tally.symbols));
        Self {
            fitted: tallies.iter().map(fit).collect(),
            guessed: Code::fitted_to(&Counts::default()),
        }
    }

    fn of(&self, stream: Stream) -> &Code {
        self.fitted.get(&stream).unwrap_or(&self.guessed)
    }
}

/// The bits that name each transform on offer, in a code with no room to spare.
fn naming_bits(encoder: &Encoder, on_offer: usize) -> Vec<f64> {
    let extra = |place: usize| {
        if place < encoder.fixed.len() {
            0.0
        } else {
            encoder.naming_bits
        }
    };
    let kraft_sum: f64 = (0..on_offer).map(|place| (-extra(place)).exp2()).sum();
    (0..on_offer)
        .map(|place| extra(place) + kraft_sum.log2())
        .collect()
}

fn code(
    task: &Task<'_>,
    encoder: &Encoder,
    others: Vec<Candidate>,
    codes: &Codes,
) -> Result<Tallies> {
    let mut on_offer = Candidate::of_pairs(&encoder.fixed, task.set, encoder)?;
    on_offer.extend(others);
    let mut coders = Vec::new();
    for step_factor in STEP_FACTORS {
        coders.push(Coder::new(task.set, encoder, on_offer.len(), step_factor)?);
    }
    let mut scratch = grid_for(task.set)?;
    let mut coefficients = grid_for(task.set)?;
    let mut tallies = Tallies::new();
    task.for_each_batch(|batch| {
        for (place, candidate) in on_offer.iter().enumerate() {
            vectorized!(candidate.apply(&batch.pixels, &mut scratch, &mut coefficients));
            for coder in &mut coders {
                coder.quantise(place, &coefficients, candidate.kept);
            }
        }
        for coder in &coders {
            for lane in 0..batch.len {
                let stream = stream_of(coder.step_factor * batch.steps[lane]);
                let tally = tallies.entry(stream).or_default();
                coder.send(coder.cheapest(lane, codes.of(stream)), lane, tally);
                tally.pixels += task.set.pixels();
            }
        }
    })?;
    Ok(tallies)
}

/// Codes batches of one shape, at a multiple of each block's own step.
struct Coder {
    step_factor: f64,
    syntax: Syntax,
    /// For each transform on offer, by its place.
    naming_bits: Vec<f64>,
    levels: Vec<Levels>,
}

impl Coder {
    fn new(set: SetKey, encoder: &Encoder, on_offer: usize, step_factor: f64) -> Result<Self> {
        let syntax = Syntax::new(set, encoder.has_contexts);
        Ok(Self {
            step_factor,
            naming_bits: naming_bits(encoder, on_offer),
            levels: (0..on_offer)
                .map(|_| syntax.empty_levels())
                .collect::<Result<_>>()?,
            syntax,
        })
    }

    fn quantise(&mut self, place: usize, coefficients: &[Lanes], kept: [usize; 2]) {
        let step = self.step_factor as f32;
        vectorized!(
            self.syntax
                .quantise(coefficients, step, kept, &mut self.levels[place])
        );
    }

    /// As in VVC, a block with no level past its first names nothing, and has the first transform.
    fn is_named(&self, place: usize, lane: usize) -> bool {
        self.levels[place].length[lane] > 1
    }

    /// Passes a block's symbols to `send`, and gives its other bits.
    fn other_bits(&self, place: usize, lane: usize, send: impl FnMut(usize, usize)) -> f64 {
        let plain_bits = self.syntax.send(&self.levels[place], lane, send);
        f64::from(plain_bits) + f64::from(self.is_named(place, lane)) * self.naming_bits[place]
    }

    /// The place of the transform with the least squared error plus lambda times bits.
    fn cheapest(&self, lane: usize, code: &Code) -> usize {
        let cost = |place: usize| {
            let mut coded_bits = 0.0;
            let other_bits = self.other_bits(place, lane, |context, symbol| {
                coded_bits += code.length(context, symbol);
            });
            f64::from(self.levels[place].squared_error[lane]) + LAMBDA * (coded_bits + other_bits)
        };
        let allowed =
            (0..self.levels.len()).filter(|&place| place == 0 || self.is_named(place, lane));
        let costs = allowed.map(|place| (place, cost(place)));
        costs
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |(place, _)| place)
    }

    fn send(&self, place: usize, lane: usize, tally: &mut Tally) {
        tally.other_bits += self.other_bits(place, lane, |context, symbol| {
            tally.symbols.add(context, symbol);
        });
        tally.squared_error += f64::from(self.levels[place].squared_error[lane]);
        if self.is_named(place, lane) {
            *tally.uses.entry(place).or_default() += 1;
        }
    }
}
