//! A section of the assembly tree with all its storage, so that sections can run on different
//! threads. The lower sections are independent subtrees, and the top section is the rest.

use std::ops::Range;

use super::front::{Front, packed_len};
use super::leaf_subtree::LeafSubtree;
use crate::linalg::dense;
use crate::linalg::log_sum::LogSum;
use crate::support::error::Result;
use crate::support::run::Run;

pub(super) enum Kernel {
    LeafSubtree(LeafSubtree),
    Front(Front),
    /// In the top section, stands for the root of the lower section with this number.
    LowerSection(usize),
}

pub(super) struct Node {
    pub kernel: Kernel,
    pub first_column: usize,
    /// The later columns that it touches, ascending.
    pub boundary: Vec<u32>,
    /// Where the boundary lies in the parent's front.
    pub places_in_parent: Vec<u32>,
    pub children: Vec<usize>,
    /// Its share of the section's `factor`.
    pub factor: Range<usize>,
    /// Its share of the section's `entries`.
    pub entries: Range<usize>,
    /// Where on the section's stack its packed update matrix starts. On the way down, the inverse
    /// on its boundary takes the same place.
    pub stack_start: usize,
}

impl Node {
    fn stack_range(&self) -> Range<usize> {
        self.stack_start..self.stack_start + packed_len(self.boundary.len())
    }
}

/// An entry of the matrix.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Its place in the caller's values.
    pub source: u32,
    /// Its place in its node's working array.
    pub slot: u32,
}

#[derive(Default)]
pub(super) struct Section {
    /// In postorder.
    pub nodes: Vec<Node>,
    pub entries: Vec<Entry>,
    pub factor: Vec<f64>,
    /// The inverse at each of `entries`.
    pub inverse: Vec<f64>,
    pub stack: Vec<f64>,
    /// The working array of the node at hand.
    pub work: Vec<f64>,
    pub has_fronts: bool,
}

/// Copies a node's entries of the matrix into its working array.
#[inline]
fn scatter(entries: &[Entry], values: &[f64], work: &mut [f64]) {
    for entry in entries {
        work[entry.slot as usize] = values[entry.source as usize];
    }
}

impl Section {
    /// Makes this thread ready for the section's dense kernels, if it has any.
    pub fn prepare_thread(&self) -> Result<()> {
        if self.has_fronts {
            dense::prepare_thread()
        } else {
            Ok(())
        }
    }

    /// The pass from the leaves up. Gives the log determinant of the pivots, or `None` if one is
    /// not positive. `root_update(k)` is the stack of lower section k, which has been factored.
    pub fn factor<'a>(
        &mut self,
        values: &[f64],
        root_update: impl Fn(usize) -> &'a [f64],
        run: Run<'_>,
    ) -> Result<Option<f64>> {
        self.prepare_thread()?;
        let mut log_det_of_leaves = LogSum::ZERO;
        let mut log_det_of_fronts = 0.0;
        for node in &self.nodes {
            let factor = &mut self.factor[node.factor.clone()];
            let entries = &self.entries[node.entries.clone()];
            let update = node.stack_range();
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => {
                    let work = &mut self.work[..factor.len() + update.len()];
                    work.fill(0.0);
                    scatter(entries, values, work);
                    if !subtree.eliminate(work, factor, &mut log_det_of_leaves) {
                        return Ok(None);
                    }
                    self.stack[update].copy_from_slice(&work[factor.len()..]);
                }
                Kernel::Front(front) => {
                    run.heartbeat();
                    let work = &mut self.work[..];
                    front.clear(work);
                    scatter(entries, values, work);
                    for &child in &node.children {
                        let child = &self.nodes[child];
                        let child_update = &self.stack[child.stack_start..];
                        front.add_child(work, &child.places_in_parent, child_update);
                    }
                    match front.eliminate(work, factor, &mut self.stack[update], run) {
                        Some(log_det) => log_det_of_fronts += log_det,
                        None => return Ok(None),
                    }
                }
                Kernel::LowerSection(number) => {
                    let root_update = &root_update(*number)[..update.len()];
                    self.stack[update].copy_from_slice(root_update);
                }
            }
        }
        let log_det = log_det_of_leaves.total() + log_det_of_fronts;
        Ok(log_det.is_finite().then_some(log_det))
    }

    /// The pass from the root down, which fills `inverse`. `hand_down(k, block)` gives lower
    /// section k the packed inverse on its boundary.
    pub fn invert(&mut self, mut hand_down: impl FnMut(usize, &[f64]), run: Run<'_>) -> Result<()> {
        self.prepare_thread()?;
        for node in self.nodes.iter().rev() {
            let factor = &self.factor[node.factor.clone()];
            let work = &mut self.work[..];
            let boundary_block = &self.stack[node.stack_range()];
            match &node.kernel {
                Kernel::LeafSubtree(subtree) => {
                    work[factor.len()..][..boundary_block.len()].copy_from_slice(boundary_block);
                    subtree.invert(work, factor);
                }
                Kernel::Front(front) => {
                    run.heartbeat();
                    front.invert(work, factor, boundary_block);
                    for &child in &node.children {
                        let child = &self.nodes[child];
                        let child_block = &mut self.stack[child.stack_start..];
                        front.read_child(work, &child.places_in_parent, child_block);
                    }
                }
                Kernel::LowerSection(number) => hand_down(*number, boundary_block),
            }
            let entries = &self.entries[node.entries.clone()];
            for (c, entry) in self.inverse[node.entries.clone()].iter_mut().zip(entries) {
                *c = work[entry.slot as usize];
            }
        }
        Ok(())
    }

    /// Copies `inverse` to the places of the caller's values.
    pub fn write_inverse(&self, out: &mut [f64]) {
        for (entry, &c) in self.entries.iter().zip(&self.inverse) {
            out[entry.source as usize] = c;
        }
    }
}
