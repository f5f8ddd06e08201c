//! The grouping of columns into supernodes, the nodes of the assembly tree.

use super::front::Front;
use super::leaf_subtree::{LeafSubtree, MAX_COLUMN_LEN};
use super::ordering::{self, EliminationTree, NONE, Order, inverse_of};
use super::rows::{CompressedRows, Position};
use crate::support::error::Result;
use crate::support::run::Run;

/// Consecutive columns that are eliminated together.
#[derive(Clone, Copy)]
pub(super) struct Supernode {
    pub first_column: usize,
    pub column_count: usize,
    /// The number of later columns that it touches.
    pub boundary_len: usize,
    pub parent: u32,
    /// Otherwise it is a front.
    pub is_leaf_subtree: bool,
    /// Estimated nanoseconds.
    pub cost: f64,
}

impl Supernode {
    pub fn front(&self) -> Front {
        Front {
            pivots: self.column_count,
            boundary: self.boundary_len,
        }
    }

    pub fn parent(&self) -> Option<usize> {
        (self.parent != NONE).then_some(self.parent as usize)
    }
}

pub(super) struct AssemblyTree {
    pub order: Order,
    /// The vertex that each column eliminates.
    pub vertex_at: Vec<u32>,
    /// The matrix, with each entry's number in the caller's list.
    pub pattern: CompressedRows<u32>,
    /// In postorder.
    pub supernodes: Vec<Supernode>,
}

impl AssemblyTree {
    /// `None` if a factorisation would take more than `max_multiplications`.
    pub fn new(
        n: usize,
        upper: &[impl Position],
        max_multiplications: f64,
        earlier: Option<Order>,
        run: Run<'_>,
    ) -> Result<Option<Self>> {
        let pattern = CompressedRows::new(n, upper, |k, _| k as u32);
        let Some((mut order, tree)) =
            ordering::choose(&pattern, max_multiplications, earlier, run)?
        else {
            return Ok(None);
        };
        run.heartbeat();
        let mut grouping = Grouping::of_single_columns(&tree);
        grouping.merge_without_fill(&tree);
        grouping.merge_where_cheaper(&tree);
        let (supernodes, new_column) = grouping.into_postorder();
        for column in &mut order.column_of {
            *column = new_column[*column as usize];
        }
        Ok(Some(Self {
            vertex_at: inverse_of(&order.column_of),
            order,
            pattern,
            supernodes,
        }))
    }

    /// The entries below the diagonal in a column of the reordered matrix: their rows, and their
    /// places in the caller's values.
    pub fn matrix_column(&self, column: usize) -> impl Iterator<Item = (usize, u32)> {
        let n = self.vertex_at.len() as u32;
        self.pattern
            .of(self.vertex_at[column] as usize)
            .iter()
            .map(move |&(vertex, k)| (self.order.column_of[vertex as usize] as usize, n + k))
            .filter(move |&(row, _)| row > column)
    }

    /// Estimated nanoseconds for a factorisation and its selected inverse.
    pub fn cost(&self) -> f64 {
        self.supernodes.iter().map(|node| node.cost).sum()
    }

    /// About what the factor, its index lists and its working arrays will take.
    pub fn bytes(&self) -> usize {
        /// A node's own fields and the headers of its lists, rounded up.
        const BYTES_PER_NODE: usize = 400;
        const BYTES_PER_BOUNDARY_ROW: usize = 16;
        let mut node_bytes = 0;
        let mut front_factors = 0;
        let mut largest_work = 0;
        // A leaf subtree's lists take under one double for each nanosecond of its cost.
        let mut leaf_cost = 0.0;
        for node in &self.supernodes {
            node_bytes += BYTES_PER_NODE + BYTES_PER_BOUNDARY_ROW * node.boundary_len;
            if node.is_leaf_subtree {
                leaf_cost += node.cost;
            } else {
                front_factors += node.front().factor_len();
                largest_work = node.front().work_len().max(largest_work);
            }
        }
        let update_stack = largest_work / 2;
        let doubles = front_factors + largest_work + update_stack + leaf_cost as usize;
        size_of::<f64>() * doubles + node_bytes
    }
}

/// Supernodes while they are merged. Each is known by its last column, its *representative*.
struct Grouping {
    /// One for each column; only those of representatives count.
    nodes: Vec<Supernode>,
    representative: Vec<u32>,
}

impl Grouping {
    fn of_single_columns(tree: &EliminationTree) -> Self {
        let single = |(&parent, &len): (&u32, &u32)| Supernode {
            first_column: 0,
            column_count: 1,
            boundary_len: len as usize,
            parent,
            is_leaf_subtree: len as usize <= MAX_COLUMN_LEN,
            cost: LeafSubtree::column_cost(len as usize),
        };
        let mut nodes: Vec<Supernode> = tree.parent.iter().zip(&tree.lengths).map(single).collect();
        // No column above a long one is in a leaf subtree.
        for j in 0..nodes.len() {
            if !nodes[j].is_leaf_subtree
                && let Some(parent) = nodes[j].parent()
            {
                nodes[parent].is_leaf_subtree = false;
            }
        }
        Self {
            representative: (0..nodes.len() as u32).collect(),
            nodes,
        }
    }

    /// Merges within leaf subtrees, and along chains of columns that have one pattern.
    fn merge_without_fill(&mut self, tree: &EliminationTree) {
        for (j, &parent) in tree.parent.iter().enumerate() {
            if parent == NONE {
                continue;
            }
            let child = self.nodes[j];
            let above = &mut self.nodes[parent as usize];
            let continues_chain = !child.is_leaf_subtree
                && above.column_count == 1
                && child.boundary_len == above.boundary_len + 1;
            if above.is_leaf_subtree || continues_chain {
                above.column_count += child.column_count;
                above.cost += child.cost;
                self.representative[j] = parent;
            }
        }
        self.compress_paths();
    }

    /// Relaxed amalgamation: a front absorbs one below it if the larger front costs less than the
    /// two, zeros and all.
    fn merge_where_cheaper(&mut self, tree: &EliminationTree) {
        for (j, &parent) in tree.parent.iter().enumerate() {
            if !self.is_representative(j) || self.nodes[j].is_leaf_subtree {
                continue;
            }
            let child = self.nodes[j].front();
            self.nodes[j].cost = child.cost();
            if parent == NONE {
                continue;
            }
            let top = self.representative[parent as usize];
            let above = self.nodes[top as usize].front();
            let merged = Front {
                pivots: above.pivots + child.pivots,
                boundary: above.boundary,
            };
            if merged.cost() <= above.cost() + child.cost() {
                self.nodes[top as usize].column_count += child.pivots;
                self.representative[j] = top;
            }
        }
        self.compress_paths();
    }

    fn is_representative(&self, column: usize) -> bool {
        self.representative[column] as usize == column
    }

    /// Points each column straight at its representative, which is never an earlier column.
    fn compress_paths(&mut self) {
        for j in (0..self.representative.len()).rev() {
            self.representative[j] = self.representative[self.representative[j] as usize];
        }
    }

    /// The supernodes in postorder, and the new number of each column.
    fn into_postorder(mut self) -> (Vec<Supernode>, Vec<u32>) {
        let n = self.nodes.len();
        let mut tops: Vec<usize> = (0..n).filter(|&j| self.is_representative(j)).collect();

        // From the leaves up: count the columns in each subtree.
        let mut subtree_size = vec![0; n];
        for &top in &tops {
            subtree_size[top] += self.nodes[top].column_count;
            if let Some(parent_column) = self.nodes[top].parent() {
                let parent = self.representative[parent_column];
                self.nodes[top].parent = parent;
                subtree_size[parent as usize] += subtree_size[top];
            }
        }

        // From the roots down: a subtree takes the last columns that are free below its parent, and
        // its root takes the last of those.
        let mut free_end_below = vec![0; n];
        let mut free_end_of_roots = n;
        for &top in tops.iter().rev() {
            let node = &mut self.nodes[top];
            let free_end = match node.parent() {
                Some(parent) => &mut free_end_below[parent],
                None => &mut free_end_of_roots,
            };
            node.first_column = *free_end - node.column_count;
            *free_end -= subtree_size[top];
            free_end_below[top] = node.first_column;
        }

        // Within a supernode the columns keep their order.
        let mut next_column: Vec<usize> = self.nodes.iter().map(|node| node.first_column).collect();
        let mut new_column = Vec::with_capacity(n);
        for &top in &self.representative {
            new_column.push(next_column[top as usize] as u32);
            next_column[top as usize] += 1;
        }

        tops.sort_unstable_by_key(|&top| self.nodes[top].first_column);
        let mut number = vec![NONE; n];
        for (k, &top) in tops.iter().enumerate() {
            number[top] = k as u32;
        }
        let renumbered = |&top: &usize| Supernode {
            parent: self.nodes[top]
                .parent()
                .map_or(NONE, |parent| number[parent]),
            ..self.nodes[top]
        };
        (tops.iter().map(renumbered).collect(), new_column)
    }
}
