//! The symbolic factorisation: from the assembly tree to the index lists and storage of its nodes.

use super::assembly_tree::{AssemblyTree, Supernode};
use super::front::packed_len;
use super::leaf_subtree::LeafSubtree;
use super::ordering::NONE;
use super::section::{Entry, Kernel, Node, Section};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

pub(super) const WHAT: &str = "the Cholesky factor";

/// Estimated nanoseconds of work from which threads pay: many times what waking them costs.
const PARALLEL_COST: f64 = 1e6;
/// A lower section holds at most this share of the work, so that a few threads end together.
const MAX_SECTION_SHARE: f64 = 1.0 / 12.0;
/// A subtree that costs less than the largest section over this is not worth a task.
const SECTION_COST_RANGE: f64 = 64.0;

/// The lower sections, costliest first, and the top section.
pub(super) fn lay_out(tree: &AssemblyTree, run: Run<'_>) -> Result<(Vec<Section>, Section)> {
    let (section_of, top) = assign_sections(&tree.supernodes);
    let mut builders: Vec<SectionBuilder> = (0..=top).map(|_| SectionBuilder::default()).collect();
    if top == 0 {
        let entry_count = tree.vertex_at.len() + tree.pattern.entry_count() / 2;
        builders[0].section.entries.reserve_exact(entry_count);
    }

    let mut indexer = Indexer::new(tree);
    // For each supernode, the numbers that its children have in its section.
    let mut children_of = vec![Vec::new(); tree.supernodes.len()];
    for (k, supernode) in tree.supernodes.iter().enumerate() {
        run.heartbeat();
        let own = section_of[k];
        let children = std::mem::take(&mut children_of[k]);
        let mut number = builders[own].add_supernode(supernode, children, &mut indexer);
        let above = supernode.parent().map_or(top, |parent| section_of[parent]);
        if above != own {
            let boundary = builders[own].section.nodes[number].boundary.clone();
            number = builders[top].add_lower_section(own, boundary);
        }
        if let Some(parent) = supernode.parent() {
            children_of[parent].push(number);
        }
    }

    let mut sections = builders
        .into_iter()
        .map(SectionBuilder::allocate)
        .collect::<Result<Vec<_>>>()?;
    let top = sections.pop().expect("there is always a top section");
    Ok((sections, top))
}

/// Each supernode's section, and the number of the top section, which comes after the lower ones.
fn assign_sections(supernodes: &[Supernode]) -> (Vec<usize>, usize) {
    let mut subtree_cost: Vec<f64> = supernodes.iter().map(|node| node.cost).collect();
    let total: f64 = subtree_cost.iter().sum();
    if total < PARALLEL_COST {
        return (vec![0; supernodes.len()], 0);
    }
    for (k, node) in supernodes.iter().enumerate() {
        if let Some(parent) = node.parent() {
            subtree_cost[parent] += subtree_cost[k];
        }
    }

    // The lower sections are the largest subtrees within the limit.
    let most = MAX_SECTION_SHARE * total;
    let least = most / SECTION_COST_RANGE;
    let is_section_root = |&k: &usize| {
        let is_largest = supernodes[k]
            .parent()
            .is_none_or(|parent| subtree_cost[parent] > most);
        (least..=most).contains(&subtree_cost[k]) && is_largest
    };
    let mut roots: Vec<usize> = (0..supernodes.len()).filter(is_section_root).collect();
    roots.sort_by(|&a, &b| subtree_cost[b].total_cmp(&subtree_cost[a]));

    let top = roots.len();
    let mut section_of = vec![top; supernodes.len()];
    for (section, &root) in roots.iter().enumerate() {
        section_of[root] = section;
    }
    for (k, node) in supernodes.iter().enumerate().rev() {
        if section_of[k] == top
            && let Some(parent) = node.parent()
        {
            section_of[k] = section_of[parent];
        }
    }
    (section_of, top)
}

/// A section, and the storage that it will need.
#[derive(Default)]
struct SectionBuilder {
    section: Section,
    factor_len: usize,
    work_len: usize,
    stack_top: usize,
    stack_peak: usize,
}

impl SectionBuilder {
    /// Returns the number of the new node.
    fn add_supernode(
        &mut self,
        supernode: &Supernode,
        children: Vec<usize>,
        indexer: &mut Indexer<'_>,
    ) -> usize {
        let (kernel, boundary) = if supernode.is_leaf_subtree {
            let (subtree, boundary) = indexer.leaf_subtree(supernode, &mut self.section.entries);
            self.factor_len += subtree.factor_len();
            self.work_len = self
                .work_len
                .max(subtree.factor_len() + packed_len(boundary.len()));
            (Kernel::LeafSubtree(subtree), boundary)
        } else {
            let front = supernode.front();
            let boundary = indexer.front(supernode, &children, &mut self.section);
            self.section.has_fronts = true;
            self.factor_len += front.factor_len();
            self.work_len = self.work_len.max(front.work_len());
            (Kernel::Front(front), boundary)
        };
        self.push(kernel, supernode.first_column, boundary, children)
    }

    /// Adds the node that stands for a lower section, and returns its number.
    fn add_lower_section(&mut self, section: usize, boundary: Vec<u32>) -> usize {
        self.push(Kernel::LowerSection(section), 0, boundary, Vec::new())
    }

    /// Adds a node that owns the entries and the part of the factor that no earlier node does.
    fn push(
        &mut self,
        kernel: Kernel,
        first_column: usize,
        boundary: Vec<u32>,
        children: Vec<usize>,
    ) -> usize {
        let nodes = &mut self.section.nodes;
        // In postorder a node's children are on top of the stack, and it takes their place.
        let stack_start = children
            .first()
            .map_or(self.stack_top, |&child| nodes[child].stack_start);
        self.stack_top = stack_start + packed_len(boundary.len());
        self.stack_peak = self.stack_peak.max(self.stack_top);
        let factor_start = nodes.last().map_or(0, |last| last.factor.end);
        let first_entry = nodes.last().map_or(0, |last| last.entries.end);
        nodes.push(Node {
            kernel,
            first_column,
            boundary,
            places_in_parent: Vec::new(),
            children,
            factor: factor_start..self.factor_len,
            entries: first_entry..self.section.entries.len(),
            stack_start,
        });
        nodes.len() - 1
    }

    fn allocate(self) -> Result<Section> {
        Ok(Section {
            factor: memory::filled(self.factor_len, 0.0, WHAT)?,
            stack: memory::filled(self.stack_peak, 0.0, WHAT)?,
            work: memory::filled(self.work_len, 0.0, WHAT)?,
            inverse: memory::filled(self.section.entries.len(), 0.0, WHAT)?,
            ..self.section
        })
    }
}

/// A column of a leaf subtree while its lists are built.
#[derive(Clone, Copy)]
struct Column {
    /// Where its rows start in the subtree's list of rows.
    first_row: usize,
    len: usize,
    first_child: u32,
    next_sibling: u32,
}

impl Column {
    const EMPTY: Self = Self {
        first_row: 0,
        len: 0,
        first_child: NONE,
        next_sibling: NONE,
    };

    fn rows_in<'a>(&self, rows: &'a [u32]) -> &'a [u32] {
        &rows[self.first_row..][..self.len]
    }
}

/// Works out the pattern of each node, and where the entries of the matrix go in it.
struct Indexer<'a> {
    tree: &'a AssemblyTree,
    /// For each row, the column whose pattern last took it.
    taken_by: Vec<u32>,
    /// Each row's place in the node or column at hand.
    place: Vec<u32>,
    /// Those of the leaf subtree at hand.
    columns: Vec<Column>,
}

impl<'a> Indexer<'a> {
    fn new(tree: &'a AssemblyTree) -> Self {
        let n = tree.vertex_at.len();
        Self {
            tree,
            taken_by: vec![NONE; n],
            place: vec![0; n],
            columns: Vec::new(),
        }
    }

    /// Adds a row to the pattern below `column`, unless it is there already or is not below.
    fn take_row(&mut self, pattern: &mut Vec<u32>, row: usize, column: usize) {
        if row > column && self.taken_by[row] != column as u32 {
            self.taken_by[row] = column as u32;
            pattern.push(row as u32);
        }
    }

    /// Numbers these rows from `first_place` on.
    fn set_places(&mut self, rows: impl IntoIterator<Item = u32>, first_place: u32) {
        for (place, row) in (first_place..).zip(rows) {
            self.place[row as usize] = place;
        }
    }

    /// Lists the matrix's entries in a column that starts at `start` of the working array.
    fn list_entries(
        &self,
        column: usize,
        start: usize,
        diagonal_place: usize,
        entries: &mut Vec<Entry>,
    ) {
        entries.push(Entry {
            source: self.tree.vertex_at[column],
            slot: (start + diagonal_place) as u32,
        });
        for (row, source) in self.tree.matrix_column(column) {
            entries.push(Entry {
                source,
                slot: start as u32 + self.place[row],
            });
        }
    }

    /// Lists a front's entries, places its children in it, and returns its boundary.
    fn front(
        &mut self,
        supernode: &Supernode,
        children: &[usize],
        section: &mut Section,
    ) -> Vec<u32> {
        let first = supernode.first_column;
        let last = first + supernode.column_count - 1;

        // The boundary is the pattern of the matrix joined with the children's boundaries.
        let mut boundary = Vec::with_capacity(supernode.boundary_len);
        for column in first..=last {
            for (row, _) in self.tree.matrix_column(column) {
                self.take_row(&mut boundary, row, last);
            }
        }
        for &child in children {
            for &row in &section.nodes[child].boundary {
                self.take_row(&mut boundary, row as usize, last);
            }
        }
        boundary.sort_unstable();

        self.set_places(first as u32..=last as u32, 0);
        self.set_places(boundary.iter().copied(), supernode.column_count as u32);
        let order = supernode.front().order();
        for k in 0..supernode.column_count {
            self.list_entries(first + k, k * order, k, &mut section.entries);
        }
        for &child in children {
            let child = &mut section.nodes[child];
            child.places_in_parent = child
                .boundary
                .iter()
                .map(|&row| self.place[row as usize])
                .collect();
        }
        boundary
    }

    /// Lists a leaf subtree's entries, and returns it with its boundary.
    fn leaf_subtree(
        &mut self,
        supernode: &Supernode,
        entries: &mut Vec<Entry>,
    ) -> (LeafSubtree, Vec<u32>) {
        let rows = self.column_patterns(supernode, entries);
        let root = self.columns[supernode.column_count - 1];
        let boundary = root.rows_in(&rows).to_vec();
        let targets = self.update_targets(supernode.first_column, &rows, &boundary);
        let column_lens = self.columns.iter().map(|column| column.len as u8).collect();
        (
            LeafSubtree {
                column_lens,
                rows,
                targets,
            },
            boundary,
        )
    }

    /// Fills `columns`, lists the entries, and returns the rows of one column after another.
    fn column_patterns(&mut self, supernode: &Supernode, entries: &mut Vec<Entry>) -> Vec<u32> {
        /// Only a hint for the allocation.
        const USUAL_COLUMN_LEN: usize = 4;
        let count = supernode.column_count;
        let mut rows = Vec::with_capacity(USUAL_COLUMN_LEN * count + supernode.boundary_len);
        self.columns.clear();
        self.columns.resize(count, Column::EMPTY);
        for k in 0..count {
            let column = supernode.first_column + k;
            let first_row = rows.len();

            // A column's pattern is that of the matrix joined with those of its children. A child's
            // first row is this column itself.
            let mut next_child = self.columns[k].first_child;
            while let Some(&child) = self.columns.get(next_child as usize) {
                for at in child.first_row + 1..child.first_row + child.len {
                    let row = rows[at] as usize;
                    self.take_row(&mut rows, row, column);
                }
                next_child = child.next_sibling;
            }
            for (row, _) in self.tree.matrix_column(column) {
                self.take_row(&mut rows, row, column);
            }
            rows[first_row..].sort_unstable();
            self.columns[k].first_row = first_row;
            self.columns[k].len = rows.len() - first_row;

            if k + 1 < count {
                let parent = rows[first_row] as usize - supernode.first_column;
                self.columns[k].next_sibling = self.columns[parent].first_child;
                self.columns[parent].first_child = k as u32;
            }

            // Each of the k earlier columns also holds a diagonal entry.
            self.set_places(rows[first_row..].iter().copied(), 1);
            self.list_entries(column, first_row + k, 0, entries);
        }
        rows
    }

    /// See [`LeafSubtree::targets`].
    fn update_targets(&mut self, first_column: usize, rows: &[u32], boundary: &[u32]) -> Vec<u32> {
        self.set_places(boundary.iter().copied(), 0);
        let work_len = rows.len() + self.columns.len() + packed_len(boundary.len());
        let target_count = self
            .columns
            .iter()
            .map(|column| packed_len(column.len))
            .sum();
        let mut targets = Vec::with_capacity(target_count);
        for source in &self.columns {
            let source_rows = source.rows_in(rows);
            for (b, &updated) in source_rows.iter().enumerate() {
                // The updated column is a later one of the subtree, or one of the update matrix.
                let k = updated as usize - first_column;
                let (diagonal, rows_below) = match self.columns.get(k) {
                    Some(column) => (column.first_row + k, column.rows_in(rows)),
                    None => {
                        let rest = &boundary[self.place[updated as usize] as usize..];
                        (work_len - packed_len(rest.len()), &rest[1..])
                    }
                };
                targets.push(diagonal as u32);
                // Its pattern holds the source's later rows, in the same order.
                let mut passed = 0;
                for row in &source_rows[b + 1..] {
                    while rows_below[passed] != *row {
                        passed += 1;
                    }
                    passed += 1;
                    targets.push((diagonal + passed) as u32);
                }
            }
        }
        targets
    }
}
