//! From the assembly tree to the index lists and storage of its nodes.

use super::assembly_tree::{Group, NONE, Tree};
use super::leaf_subtree::LeafSubtree;
use super::{Entry, Kernel, Node, PARALLEL_COST, Part, packed_len};
use crate::graph::Pair;
use crate::support::error::Result;

/// A branch holds at most this share of the work.
const BRANCH_SHARE: f64 = 1.0 / 12.0;

/// The branches, costliest first, and the trunk.
pub(super) fn lay_out(tree: &Tree, pairs: &[Pair]) -> Result<(Vec<Part>, Part)> {
    let n = tree.place.len();
    let (part_of, branch_count) = choose_branches(&tree.groups);
    let mut plans: Vec<Plan> = (0..=branch_count).map(|_| Plan::default()).collect();
    if branch_count == 0 {
        plans[0].part.entries.reserve_exact(n + pairs.len());
    }
    let mut scratch = Scratch {
        tree,
        mark: vec![NONE; n],
        slot: vec![0; n],
        columns: Vec::new(),
    };
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); tree.groups.len()];
    for (g, group) in tree.groups.iter().enumerate() {
        let plan = &mut plans[part_of[g]];
        let first_entry = plan.part.entries.len();
        let children_here = std::mem::take(&mut children[g]);
        let (kernel, boundary, factor_len, work_len) = if group.is_leaf_subtree {
            let (twig, boundary) = scratch.twig(group, &mut plan.part.entries);
            let len = twig.lens.len() + twig.rows.len();
            (
                Kernel::LeafSubtree(twig),
                boundary,
                len,
                len + packed_len(group.boundary),
            )
        } else {
            plan.part.uses_kernels = true;
            let (front, boundary) = (
                group.front(),
                scratch.front(group, &children_here, &mut plan.part),
            );
            (
                Kernel::Front(front),
                boundary,
                front.factor_len(),
                front.work_len(),
            )
        };
        plan.work = plan.work.max(work_len);
        let mut index = plan.push(
            kernel,
            group.first,
            boundary,
            children_here,
            factor_len,
            first_entry,
        );
        let part_above = part_of
            .get(group.parent as usize)
            .copied()
            .unwrap_or(branch_count);
        if part_above != part_of[g] {
            let boundary = plan.part.nodes[index].boundary.clone();
            let trunk = &mut plans[branch_count];
            index = trunk.push(
                Kernel::Branch(part_of[g]),
                0,
                boundary,
                Vec::new(),
                0,
                trunk.part.entries.len(),
            );
        }
        if group.parent != NONE {
            children[group.parent as usize].push(index);
        }
    }
    let finish = |mut plan: Plan| {
        plan.part
            .allocate(plan.factor, plan.stack_peak, plan.work)
            .map(|()| plan.part)
    };
    let mut parts = plans
        .into_iter()
        .map(finish)
        .collect::<Result<Vec<Part>>>()?;
    let trunk = parts.pop().expect("the trunk is always planned");
    Ok((parts, trunk))
}

/// Each group's part, and the number of branches, which is also the number of the trunk.
fn choose_branches(groups: &[Group]) -> (Vec<usize>, usize) {
    let mut below: Vec<f64> = groups.iter().map(|group| group.cost).collect();
    let total: f64 = below.iter().sum();
    if total < PARALLEL_COST {
        return (vec![0; groups.len()], 0);
    }
    for (g, group) in groups
        .iter()
        .enumerate()
        .filter(|(_, group)| group.parent != NONE)
    {
        below[group.parent as usize] += below[g];
    }
    let most = BRANCH_SHARE * total;
    let is_root = |&g: &usize| {
        (most / 64.0..=most).contains(&below[g])
            && below
                .get(groups[g].parent as usize)
                .is_none_or(|&cost| cost > most)
    };
    let mut roots: Vec<usize> = (0..groups.len()).filter(is_root).collect();
    roots.sort_by(|&a, &b| below[b].total_cmp(&below[a]));
    let mut part_of = vec![roots.len(); groups.len()];
    roots
        .iter()
        .enumerate()
        .for_each(|(branch, &g)| part_of[g] = branch);
    for (g, group) in groups.iter().enumerate().rev() {
        if part_of[g] == roots.len() && group.parent != NONE {
            part_of[g] = part_of[group.parent as usize];
        }
    }
    (part_of, roots.len())
}

/// A part, and the storage that it will need.
#[derive(Default)]
struct Plan {
    part: Part,
    factor: usize,
    work: usize,
    stack_top: usize,
    stack_peak: usize,
}

impl Plan {
    fn push(
        &mut self,
        kernel: Kernel,
        first: usize,
        boundary: Vec<u32>,
        children: Vec<usize>,
        factor_len: usize,
        first_entry: usize,
    ) -> usize {
        // In postorder a node's children are on top of the stack, and it takes their place.
        let stack = children
            .first()
            .map_or(self.stack_top, |&child| self.part.nodes[child].stack);
        self.stack_top = stack + packed_len(boundary.len());
        self.stack_peak = self.stack_peak.max(self.stack_top);
        let (factor, entries) = (
            self.factor..self.factor + factor_len,
            first_entry..self.part.entries.len(),
        );
        self.factor += factor_len;
        let in_parent = Vec::new();
        self.part.nodes.push(Node {
            kernel,
            first,
            boundary,
            in_parent,
            children,
            factor,
            entries,
            stack,
        });
        self.part.nodes.len() - 1
    }
}

/// A twig's column while its lists are built.
#[derive(Clone, Copy)]
struct Column {
    first_row: usize,
    len: usize,
    child: u32,
    sibling: u32,
}

struct Scratch<'a> {
    tree: &'a Tree,
    /// The column whose pattern last took each row.
    mark: Vec<u32>,
    /// Each row's place in the node or column at hand.
    slot: Vec<u32>,
    columns: Vec<Column>,
}

/// The entries below the diagonal in column j of the matrix: their rows, and their places in the values.
fn matrix_column(tree: &Tree, j: usize) -> impl Iterator<Item = (usize, u32)> {
    let entry =
        |&(u, k): &(u32, u32)| (tree.place[u as usize] as usize, tree.place.len() as u32 + k);
    tree.neighbours
        .of(tree.vertex[j] as usize)
        .iter()
        .map(entry)
        .filter(move |&(row, _)| row > j)
}

impl Scratch<'_> {
    /// Adds a row to the pattern that ends at column `last`, unless it is there or not below.
    fn take(&mut self, rows: &mut Vec<u32>, row: usize, last: usize) {
        if row > last && self.mark[row] != last as u32 {
            self.mark[row] = last as u32;
            rows.push(row as u32);
        }
    }

    fn list_entries(&self, j: usize, base: u32, diagonal: u32, entries: &mut Vec<Entry>) {
        entries.push(Entry {
            source: self.tree.vertex[j],
            slot: base + diagonal,
        });
        entries.extend(matrix_column(self.tree, j).map(|(row, source)| Entry {
            source,
            slot: base + self.slot[row],
        }));
    }

    /// Lists a front's entries, places its children in it, and returns its boundary.
    fn front(&mut self, group: &Group, children: &[usize], part: &mut Part) -> Vec<u32> {
        let (tree, columns) = (self.tree, group.first..group.first + group.columns);
        let mut boundary = Vec::with_capacity(group.boundary);
        let inherited = children
            .iter()
            .flat_map(|&child| &part.nodes[child].boundary)
            .map(|&row| row as usize);
        for row in columns
            .clone()
            .flat_map(|j| matrix_column(tree, j))
            .map(|(row, _)| row)
            .chain(inherited)
        {
            self.take(&mut boundary, row, columns.end - 1);
        }
        boundary.sort_unstable();
        for (k, row) in columns
            .clone()
            .chain(boundary.iter().map(|&row| row as usize))
            .enumerate()
        {
            self.slot[row] = k as u32;
        }
        for (k, j) in columns.enumerate() {
            self.list_entries(
                j,
                (k * group.front().order()) as u32,
                k as u32,
                &mut part.entries,
            );
        }
        for &child in children {
            let child = &mut part.nodes[child];
            child.in_parent = child
                .boundary
                .iter()
                .map(|&row| self.slot[row as usize])
                .collect();
        }
        boundary
    }

    /// Lists a twig's entries, and returns it with its boundary.
    fn twig(&mut self, group: &Group, entries: &mut Vec<Entry>) -> (LeafSubtree, Vec<u32>) {
        let (first, end) = (group.first, group.first + group.columns);
        let mut rows = Vec::with_capacity(4 * group.columns + group.boundary);
        self.columns.clear();
        self.columns.resize(
            group.columns,
            Column {
                first_row: 0,
                len: 0,
                child: NONE,
                sibling: NONE,
            },
        );
        // A column's pattern is that of the matrix joined with those of its children.
        for (k, j) in (first..end).enumerate() {
            let first_row = rows.len();
            let mut next = self.columns[k].child;
            while let Some(&child) = self.columns.get(next as usize) {
                for at in child.first_row + 1..child.first_row + child.len {
                    let row = rows[at] as usize;
                    self.take(&mut rows, row, j);
                }
                next = child.sibling;
            }
            matrix_column(self.tree, j).for_each(|(row, _)| self.take(&mut rows, row, j));
            rows[first_row..].sort_unstable();
            (self.columns[k].first_row, self.columns[k].len) = (first_row, rows.len() - first_row);
            if j + 1 < end {
                let parent = &mut self.columns[rows[first_row] as usize - first];
                self.columns[k].sibling = std::mem::replace(&mut parent.child, k as u32);
            }
            (1..)
                .zip(&rows[first_row..])
                .for_each(|(slot, &row)| self.slot[row as usize] = slot);
            self.list_entries(j, (first_row + k) as u32, 0, entries);
        }
        let rows_of = |column: &Column| &rows[column.first_row..][..column.len];
        let boundary = rows_of(&self.columns[group.columns - 1]).to_vec();
        (0..)
            .zip(&boundary)
            .for_each(|(slot, &row)| self.slot[row as usize] = slot);
        let packed_end = rows.len() + group.columns + packed_len(boundary.len());
        let mut targets = Vec::with_capacity(
            self.columns
                .iter()
                .map(|column| packed_len(column.len))
                .sum(),
        );
        for pattern in self.columns.iter().map(rows_of) {
            for (b, &row) in pattern.iter().enumerate() {
                let k = row as usize - first;
                let (diagonal, below) = match self.columns.get(k) {
                    Some(column) => (column.first_row + k, rows_of(column)),
                    None => {
                        let tail = &boundary[self.slot[row as usize] as usize..];
                        (packed_end - packed_len(tail.len()), &tail[1..])
                    }
                };
                targets.push(diagonal as u32);
                let mut at = 0;
                for row in &pattern[b + 1..] {
                    while below[at] != *row {
                        at += 1;
                    }
                    at += 1;
                    targets.push((diagonal + at) as u32);
                }
            }
        }
        (
            LeafSubtree {
                lens: self.columns.iter().map(|column| column.len as u8).collect(),
                rows,
                targets,
            },
            boundary,
        )
    }
}
