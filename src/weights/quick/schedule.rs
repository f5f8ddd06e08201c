//! The rounds, the signals and the steps that a tolerance buys.

use crate::input::Options;
use crate::linalg::iterative::Draw;
use crate::weights::fit::Request;

/// The gap for each vertex that the solver aims at unless the caller sets one.
const USUAL_GAP: f64 = 1e-3;
/// This takes a hundred times the work, and the exact solver is then mostly the faster.
const LEAST_GAP: f64 = 1e-5;
/// A fit that only compares topologies aims no closer than this. Topologies worth telling apart differ by more.
const INTERIM_GAP: f64 = 6e-3;

/// At the usual gap. The gap falls about as the square of the rounds, and the noise as their product with the signals.
const USUAL_ROUNDS: f64 = 40.0;
const USUAL_SIGNALS: f64 = 32.0;
const FEWEST_ROUNDS: usize = 4;
/// So many links times rounds take about a millisecond, so a small problem gains nothing from ending early.
const FREE_LINK_ROUNDS: usize = 5000;
const FEWEST_SIGNALS: usize = 16;
/// The last estimate is the one that the caller sees. With so many signals, its standard error is itself right to a tenth.
const FEWEST_FINAL_SIGNALS: usize = 64;

/// The last weights are a mean over about this share of the rounds, as measured on meshes.
const AVERAGED_SHARE: f64 = 0.65;
/// Noise multiplies the signals, and so the time, by no more than this.
const MOST_FOR_NOISE: usize = 8;

/// With solves to only 1e-2, smooth signals come out too small, and the loops collapse.
const USUAL_REDUCTION: f64 = 1e-3;

/// The share of the last step that the next one repeats. Weak correlations want more, and noise wants less.
const MOMENTUM: f64 = 0.8;
/// A step of 1 is sure to descend. With that momentum, steps up to 1.38 are stable.
const STEP: f64 = 1.3;
/// With samples, the steps and the momentum shrink over this last share of the rounds, which averages the noise out.
const SETTLING_SHARE: f64 = 0.7;
/// Each pruning leaves such a share of the rounds, in which the other links make up for it.
const SHARES_AFTER_PRUNING: [f64; 2] = [0.4, 0.15];
/// Gains do not fall faster than this from round to round. One that seems to is a swing of the momentum.
const FASTEST_RATE: f64 = 0.4;
/// Two gains in a row below this share of the gap are the end, whatever their rate.
const FLAT_SHARE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub gap: f64,
    /// As the tolerance asks; as the limit on iterations allows; and as an early end has left them.
    wanted_rounds: usize,
    most_rounds: usize,
    rounds: usize,
    /// No early end comes before this round.
    earliest_end: usize,
    /// As the tolerance asks; and as the noise has raised them.
    least_signals: usize,
    signals: usize,
    is_interim: bool,
}

/// How far a round goes.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// Multiplies the log of resistance over distance.
    pub step: f64,
    pub momentum: f64,
}

impl Schedule {
    pub fn new(options: &Options, request: Request<'_>, link_count: usize) -> Self {
        let asked = if options.is_tolerance_set {
            options.tolerance
        } else {
            USUAL_GAP
        };
        let gap = asked.max(if request.is_interim {
            INTERIM_GAP
        } else {
            LEAST_GAP
        });
        let effort = (USUAL_GAP / gap).sqrt();
        let rounds = FEWEST_ROUNDS.max((USUAL_ROUNDS * effort).ceil() as usize);
        let signals = FEWEST_SIGNALS.max((USUAL_SIGNALS * effort).ceil() as usize);
        // Weight drifts slowly among parallel links, while the objective seems to have settled. That leaves gaps of
        // up to about the usual one.
        let for_drift = FEWEST_ROUNDS as f64 * (USUAL_GAP / gap).max(1.0);
        let earliest_end = for_drift as usize + FREE_LINK_ROUNDS / link_count;
        Self {
            gap,
            wanted_rounds: rounds,
            most_rounds: rounds.min(request.max_iterations),
            rounds: rounds.min(request.max_iterations),
            earliest_end,
            least_signals: signals,
            signals,
            is_interim: request.is_interim,
        }
    }

    /// Whether this round only measures the last point.
    pub fn is_last(&self, round: usize) -> bool {
        round >= self.rounds
    }

    /// Whether the limit on iterations ends the rounds.
    pub fn is_cut_short(&self) -> bool {
        self.rounds == self.most_rounds && self.most_rounds < self.wanted_rounds
    }

    /// Takes more signals where they are noisy, as between tight clusters. `noise` is the gap of a fit to just one.
    pub fn allow_for_noise(&mut self, noise: f64) {
        let needed = noise / (self.gap * AVERAGED_SHARE * self.wanted_rounds as f64);
        self.signals =
            (needed as usize).clamp(self.least_signals, MOST_FOR_NOISE * self.least_signals);
    }

    pub fn draw(&self, is_last: bool) -> Draw {
        if is_last && !self.is_interim {
            return Draw::accurate(self.signals.max(FEWEST_FINAL_SIGNALS));
        }
        Draw {
            signals: self.signals,
            reduction: USUAL_REDUCTION * (self.gap / USUAL_GAP).sqrt().min(1.0),
        }
    }

    /// Makes this round's step the last, if exact objectives for each vertex show that it leaves little to gain.
    /// At least `surest_gain` is left.
    pub fn end_if_settled(
        &mut self,
        round: usize,
        [earlier, last, latest]: [f64; 3],
        surest_gain: f64,
    ) {
        if round < self.earliest_end || surest_gain > self.gap {
            return;
        }
        let (last_gain, gain) = (earlier - last, last - latest);
        let is_steady = gain >= 0.0 && gain < last_gain;
        let rate = (gain / last_gain).max(FASTEST_RATE);
        // The gains after the next one, as a geometric series. They fall more slowly than that, by up to a half.
        let left = last_gain * rate.powi(3) / (1.0 - rate);
        let is_flat = gain.abs().max(last_gain.abs()) <= FLAT_SHARE * self.gap;
        if is_flat || (is_steady && 2.0 * left <= self.gap) {
            self.rounds = round + 1;
        }
    }

    /// Takes an early end back, as its pruning came too soon.
    pub fn resume(&mut self, round: usize) {
        self.rounds = self.most_rounds;
        self.earliest_end = 2 * round;
    }

    /// Only an exact objective can check a pruning that no rounds follow.
    pub fn prunes_after(&self, round: usize, is_noisy: bool) -> bool {
        let leaves = |share: &f64| {
            round + 1 + (share * self.most_rounds as f64).ceil() as usize == self.most_rounds
        };
        SHARES_AFTER_PRUNING.iter().any(leaves) || (!is_noisy && self.is_last(round + 1))
    }

    pub fn pace(&self, round: usize, is_noisy: bool) -> Pace {
        let rounds_left = (self.rounds - round) as f64;
        let settling_rounds = SETTLING_SHARE * self.rounds as f64;
        let share = if is_noisy {
            (rounds_left / settling_rounds).min(1.0)
        } else {
            1.0
        };
        Pace {
            step: STEP * share,
            momentum: MOMENTUM * share,
        }
    }
}
