//! Sparse Cholesky factorisation with a selected inverse, for a pattern that is factored many times.
//!
//! The method is multifrontal. A node of the assembly tree eliminates a block of vertices (1) against its
//! boundary (2), keeps M = inverse(A11) and Y = A21 M, and hands A22 - Y A12 to its parent. Takahashi's
//! recurrence runs the tree backwards: C21 = -C22 Y and C11 = M - Y' C21. A [`Front`] does this with dense
//! kernels. A [`LeafSubtree`] is a whole subtree of short columns, run from precomputed index lists; on graphs as
//! sparse as ours, that is most of the vertices.

mod assembly_tree;
mod columns;
mod front;
mod layout;
mod leaf_subtree;
#[cfg(test)]
mod tests;

use crate::graph::Pair;
use crate::support::error::Result;
use crate::support::memory::{self, Reservation};
use crate::support::run::Run;
pub(crate) use assembly_tree::Order;
pub(crate) use columns::BLOCK;
use front::Front;
use leaf_subtree::LeafSubtree;

const WHAT: &str = "the Cholesky factor";
/// Estimated nanoseconds of work from which threads pay.
const PARALLEL_COST: f64 = 1e6;

enum Kernel {
    LeafSubtree(LeafSubtree),
    Front(Front),
    /// Stands for the root of the branch with this number.
    Branch(usize),
}

struct Node {
    kernel: Kernel,
    /// The first of its consecutive columns, in elimination order.
    first: usize,
    /// The later columns that it touches, ascending.
    boundary: Vec<u32>,
    /// Where the boundary lies in the parent's front.
    in_parent: Vec<u32>,
    children: Vec<usize>,
    /// Its share of the part's `factor` and `entries`.
    factor: std::ops::Range<usize>,
    entries: std::ops::Range<usize>,
    /// Where on the part's stack the lower triangle of its boundary matrix waits, packed by columns.
    stack: usize,
}

/// A matrix entry: its place in the caller's values, and in its node's working array.
#[derive(Clone, Copy)]
struct Entry {
    source: u32,
    slot: u32,
}

/// Nodes in postorder with all their storage, so that parts can run on different threads.
#[derive(Default)]
struct Part {
    nodes: Vec<Node>,
    entries: Vec<Entry>,
    factor: Vec<f64>,
    /// The inverse at each of `entries`.
    inverse: Vec<f64>,
    stack: Vec<f64>,
    work: Vec<f64>,
    uses_kernels: bool,
    /// The log determinant of its pivots, or `None` if one was not positive.
    outcome: Option<Result<f64>>,
}

/// Values are listed as the n diagonal entries, then one entry for each pair of the pattern.
pub(crate) struct Cholesky<'a> {
    /// Each vertex's place in the elimination order.
    place: Vec<u32>,
    origin: (usize, f64),
    /// Independent subtrees, and the rest of the tree above them.
    branches: Vec<Part>,
    trunk: Part,
    cost: f64,
    _memory: Reservation<'a>,
}

fn packed_len(order: usize) -> usize {
    order * (order + 1) / 2
}

impl<'a> Cholesky<'a> {
    /// Analyses the pattern of sorted `pairs`.
    pub fn new(n: usize, pairs: &[Pair], run: Run<'a>) -> Result<Self> {
        Self::following(n, pairs, None, run)
    }

    /// As `new`, for a pattern that may be close to an earlier one.
    pub fn following(
        n: usize,
        pairs: &[Pair],
        earlier: Option<Order>,
        run: Run<'a>,
    ) -> Result<Self> {
        Ok(Self::analyse(n, pairs, f64::INFINITY, earlier, run)?
            .expect("every cost is below infinity"))
    }

    /// Every node with its factor, in the order of elimination.
    fn nodes(&self) -> impl DoubleEndedIterator<Item = (&Node, &[f64])> {
        let parts = self.branches.iter().chain([&self.trunk]);
        parts.flat_map(|part| {
            part.nodes
                .iter()
                .map(|node| (node, &part.factor[node.factor.clone()]))
        })
    }

    pub fn order(&self) -> Order {
        Order {
            place: self.place.clone(),
            pairs: self.origin.0,
            work: self.origin.1,
        }
    }

    /// As `new`, but `None` if a factorisation would take more multiplications than `most`.
    pub fn within_cost(n: usize, pairs: &[Pair], most: f64, run: Run<'a>) -> Result<Option<Self>> {
        Self::analyse(n, pairs, most, None, run)
    }

    fn analyse(
        n: usize,
        pairs: &[Pair],
        most: f64,
        earlier: Option<Order>,
        run: Run<'a>,
    ) -> Result<Option<Self>> {
        let _analysis = run.reserve(240 * n + 64 * pairs.len(), "ordering the vertices")?;
        let Some(tree) = assembly_tree::Tree::new(n, pairs, most, earlier)? else {
            return Ok(None);
        };
        let _memory = run.reserve(tree.bytes() + 16 * (n + pairs.len()), WHAT)?;
        let (branches, trunk) = layout::lay_out(&tree, pairs)?;
        Ok(Some(Self {
            cost: tree.cost(),
            origin: tree.origin,
            place: tree.place,
            branches,
            trunk,
            _memory,
        }))
    }

    /// A model's estimate of the nanoseconds that a factorisation and its selected inverse take.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Factors the matrix. Gives its log determinant, or `None` unless it is positive definite.
    pub fn factor(&mut self, values: &[f64], run: Run<'_>) -> Result<Option<f64>> {
        run.for_each(&mut self.branches, true, |_, branch| {
            branch.outcome = branch.factor(values, &[]).transpose()
        });
        let mut log_det = 0.0;
        for branch in &mut self.branches {
            let Some(share) = branch.outcome.take().transpose()? else {
                return Ok(None);
            };
            log_det += share;
        }
        Ok(self
            .trunk
            .factor(values, &self.branches)?
            .map(|share| log_det + share))
    }

    /// Writes the inverse of the matrix last factored, on its pattern.
    pub fn selected_inverse(&mut self, inverse: &mut [f64], run: Run<'_>) -> Result<()> {
        self.trunk.invert(&mut self.branches)?;
        run.for_each(&mut self.branches, true, |_, branch| {
            branch.outcome = branch.invert(&mut []).err().map(Err)
        });
        for part in self.branches.iter_mut().chain([&mut self.trunk]) {
            part.outcome.take().transpose()?;
            part.entries
                .iter()
                .zip(&part.inverse)
                .for_each(|(entry, &c)| inverse[entry.source as usize] = c);
        }
        Ok(())
    }
}

impl Part {
    fn allocate(&mut self, factor: usize, stack: usize, work: usize) -> Result<()> {
        self.factor = memory::filled(factor, 0.0, WHAT)?;
        self.stack = memory::filled(stack, 0.0, WHAT)?;
        self.work = memory::filled(work, 0.0, WHAT)?;
        self.inverse = memory::filled(self.entries.len(), 0.0, WHAT)?;
        Ok(())
    }

    fn prepare_thread(&self) -> Result<()> {
        if self.uses_kernels {
            super::dense::prepare_thread()
        } else {
            Ok(())
        }
    }

    fn factor(&mut self, values: &[f64], branches: &[Part]) -> Result<Option<f64>> {
        self.prepare_thread()?;
        let mut log_det = super::dense::LogSum::ZERO;
        let mut fronts = 0.0;
        for node in &self.nodes {
            let (factor, entries) = (
                &mut self.factor[node.factor.clone()],
                &self.entries[node.entries.clone()],
            );
            let handed_up = node.stack..node.stack + packed_len(node.boundary.len());
            match &node.kernel {
                Kernel::LeafSubtree(twig) => {
                    let work = &mut self.work[..factor.len() + handed_up.len()];
                    work.fill(0.0);
                    entries.iter().for_each(|entry| {
                        work[entry.slot as usize] = values[entry.source as usize]
                    });
                    if !twig.eliminate(work, factor, &mut log_det) {
                        return Ok(None);
                    }
                    self.stack[handed_up].copy_from_slice(&work[factor.len()..]);
                }
                Kernel::Front(front) => {
                    let work = &mut self.work[..];
                    front.clear(work);
                    entries.iter().for_each(|entry| {
                        work[entry.slot as usize] = values[entry.source as usize]
                    });
                    for child in node.children.iter().map(|&child| &self.nodes[child]) {
                        front.add_child(work, &child.in_parent, &self.stack[child.stack..]);
                    }
                    let Some(share) = front.eliminate(work, factor, &mut self.stack[handed_up])
                    else {
                        return Ok(None);
                    };
                    fronts += share;
                }
                Kernel::Branch(branch) => {
                    let len = handed_up.len();
                    self.stack[handed_up].copy_from_slice(&branches[*branch].stack[..len]);
                }
            }
        }
        Ok(Some(log_det.total() + fronts).filter(|total| total.is_finite()))
    }

    fn invert(&mut self, branches: &mut [Part]) -> Result<()> {
        self.prepare_thread()?;
        for node in self.nodes.iter().rev() {
            let (factor, work) = (&self.factor[node.factor.clone()], &mut self.work[..]);
            let handed_down = &self.stack[node.stack..][..packed_len(node.boundary.len())];
            match &node.kernel {
                Kernel::LeafSubtree(twig) => {
                    work[factor.len()..][..handed_down.len()].copy_from_slice(handed_down);
                    twig.invert(work, factor);
                }
                Kernel::Front(front) => {
                    front.invert(work, factor, handed_down);
                    for child in node.children.iter().map(|&child| &self.nodes[child]) {
                        front.read_child(work, &child.in_parent, &mut self.stack[child.stack..]);
                    }
                }
                Kernel::Branch(branch) => {
                    branches[*branch].stack[..handed_down.len()].copy_from_slice(handed_down)
                }
            }
            let entries = &self.entries[node.entries.clone()];
            let inverse = &mut self.inverse[node.entries.clone()];
            inverse
                .iter_mut()
                .zip(entries)
                .for_each(|(c, entry)| *c = work[entry.slot as usize]);
        }
        Ok(())
    }
}
