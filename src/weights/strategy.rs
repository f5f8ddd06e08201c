//! The strategies that a plan can choose, and the record of those that ran.

/// `Plan` says when each runs, and what it saves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Strategy {
    Tiles,
    MeanTree,
    Descent,
    WorkingSet,
    MeasuredOverlaps,
    RowSums,
    Newton,
    /// Of the data, in case that is the answer.
    Inverse,
    Sweeps,
    DualLbfgs,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Strategies(u16);

impl Strategies {
    pub fn add(&mut self, strategy: Strategy) {
        self.0 |= 1 << strategy as u16;
    }

    pub fn add_all(&mut self, others: Self) {
        self.0 |= others.0;
    }

    pub fn has(self, strategy: Strategy) -> bool {
        self.0 >> strategy as u16 & 1 == 1
    }
}
