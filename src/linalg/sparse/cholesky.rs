//! The factor of a sparse matrix: analysed once, then factored and inverted for any values.

use super::assembly_tree::AssemblyTree;
use super::fill::is_worth_ordering;
use super::layout::{self, WHAT};
use super::ordering::Order;
use super::rows::Position;
use super::section::{Node, Section};
use crate::support::error::Result;
use crate::support::memory::Reservation;
use crate::support::run::Run;

// What the ordering and the trees hold while a pattern is analysed, rounded up.
const ANALYSIS_BYTES_PER_VERTEX: usize = 240;
const ANALYSIS_BYTES_PER_ENTRY: usize = 64;
/// A value's `Entry`, and the inverse there.
const BYTES_PER_VALUE: usize = 16;

/// So many multiplications for each entry of the pattern take about as long as 32 random signals do on a mesh.
const CHEAP_PER_ENTRY: f64 = 8000.0;
/// So many take a few milliseconds, whatever the pattern.
const FEW_MULTIPLICATIONS: f64 = 5e7;
/// A pattern is ordered unless the guess at its cost is too high by this factor.
const GUESS_MARGIN: f64 = 10.0;

/// An independent subtree, with what its last pass gave.
struct LowerSection {
    section: Section,
    log_det: Result<Option<f64>>,
    inverted: Result<()>,
}

/// Values are listed as the n diagonal entries, then one for each entry of the pattern.
pub(crate) struct Cholesky<'a> {
    order: Order,
    lower: Vec<LowerSection>,
    top: Section,
    cost: f64,
    _memory: Option<Reservation<'a>>,
}

impl<'a> Cholesky<'a> {
    /// Analyses a pattern, whose entries above the diagonal are sorted by row, then column.
    pub fn new(n: usize, upper: &[impl Position], run: Run<'a>) -> Result<Self> {
        Self::following(n, upper, None, |_| (), run)
    }

    /// As `new`, for a pattern that may be close to an earlier one. `on_cost` gets [`Self::cost`] as soon as that is
    /// known, before the factor takes its memory.
    pub fn following(
        n: usize,
        upper: &[impl Position],
        earlier: Option<Order>,
        on_cost: impl FnOnce(f64),
        run: Run<'a>,
    ) -> Result<Self> {
        let analysed = Self::analyse(n, upper, f64::INFINITY, earlier, on_cost, run)?;
        Ok(analysed.expect("every cost is below infinity"))
    }

    /// As `new`, but `None` if a factorisation would take more than `max_multiplications`.
    pub fn within_cost(
        n: usize,
        upper: &[impl Position],
        max_multiplications: f64,
        run: Run<'a>,
    ) -> Result<Option<Self>> {
        Self::analyse(n, upper, max_multiplications, None, |_| (), run)
    }

    /// As `new`, but `None` if the factor and its inverse would take longer than an estimate from random signals.
    pub fn if_cheap(n: usize, upper: &[impl Position], run: Run<'a>) -> Result<Option<Self>> {
        let most = FEW_MULTIPLICATIONS.max(CHEAP_PER_ENTRY * (n + upper.len()) as f64);
        if !is_worth_ordering(n, upper, GUESS_MARGIN * most)? {
            return Ok(None);
        }
        Self::within_cost(n, upper, most, run)
    }

    fn analyse(
        n: usize,
        upper: &[impl Position],
        max_multiplications: f64,
        earlier: Option<Order>,
        on_cost: impl FnOnce(f64),
        run: Run<'a>,
    ) -> Result<Option<Self>> {
        let analysis_bytes = ANALYSIS_BYTES_PER_VERTEX * n + ANALYSIS_BYTES_PER_ENTRY * upper.len();
        let _analysis = run.reserve(analysis_bytes, "ordering the vertices")?;
        let Some(tree) = AssemblyTree::new(n, upper, max_multiplications, earlier, run)? else {
            return Ok(None);
        };
        on_cost(tree.cost());
        let _memory = run.reserve(tree.bytes() + BYTES_PER_VALUE * (n + upper.len()), WHAT)?;
        let (lower, top) = layout::lay_out(&tree, run)?;
        let not_yet_run = |section| LowerSection {
            section,
            log_det: Ok(None),
            inverted: Ok(()),
        };
        Ok(Some(Self {
            cost: tree.cost(),
            order: tree.order,
            lower: lower.into_iter().map(not_yet_run).collect(),
            top,
            _memory: Some(_memory),
        }))
    }

    /// The same, as a result that outlives its call, and so no longer counts against that call's budget.
    pub fn into_result(self) -> Cholesky<'static> {
        Cholesky {
            order: self.order,
            lower: self.lower,
            top: self.top,
            cost: self.cost,
            _memory: None,
        }
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    /// A model's estimate of the nanoseconds that a factorisation and its selected inverse take.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// In the order of elimination.
    pub(super) fn sections(&self) -> impl DoubleEndedIterator<Item = &Section> {
        self.lower
            .iter()
            .map(|lower| &lower.section)
            .chain([&self.top])
    }

    /// Every node with its factor, in the order of elimination.
    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = (&Node, &[f64])> {
        self.sections().flat_map(|section| {
            section
                .nodes
                .iter()
                .map(|node| (node, &section.factor[node.factor.clone()]))
        })
    }

    /// Factors the matrix. Gives its log determinant, or `None` unless it is positive definite.
    pub fn factor(&mut self, values: &[f64], run: Run<'_>) -> Result<Option<f64>> {
        run.for_each(&mut self.lower, true, |run, lower| {
            lower.log_det = lower.section.factor(values, |_| &[], run);
        });
        let mut lower_log_det = 0.0;
        for lower in &self.lower {
            match lower.log_det.clone()? {
                Some(log_det) => lower_log_det += log_det,
                None => return Ok(None),
            }
        }
        let top_log_det = self
            .top
            .factor(values, |k| &self.lower[k].section.stack, run)?;
        Ok(top_log_det.map(|top_log_det| lower_log_det + top_log_det))
    }

    /// Writes the inverse of the matrix last factored, on its pattern.
    pub fn selected_inverse(&mut self, inverse: &mut [f64], run: Run<'_>) -> Result<()> {
        self.top.invert(
            |k, block| self.lower[k].section.stack[..block.len()].copy_from_slice(block),
            run,
        )?;
        run.for_each(&mut self.lower, true, |run, lower| {
            lower.inverted = lower.section.invert(|_, _| (), run);
        });
        for lower in &self.lower {
            lower.inverted.clone()?;
        }
        for section in self.sections() {
            section.write_inverse(inverse);
        }
        Ok(())
    }
}
