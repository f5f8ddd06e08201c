//! The elimination order, and the grouping of columns into the nodes of the assembly tree.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::front::Front;
use super::leaf_subtree::{self, LeafSubtree};
use crate::graph::{Adjacency, Pair};
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_FACTOR_ENTRIES;
use crate::support::memory;

pub(super) const NONE: u32 = u32::MAX;

/// The share by which the work may grow before an order is found afresh.
const DRIFT: f64 = 0.12;

/// Each vertex's place, with the pairs and the work of the pattern that it was found for.
pub(crate) struct Order {
    pub(super) place: Vec<u32>,
    pub(super) pairs: usize,
    pub(super) work: f64,
}

/// Consecutive columns that form one node.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub first: usize,
    pub columns: usize,
    pub boundary: usize,
    pub parent: u32,
    pub is_leaf_subtree: bool,
    /// Estimated nanoseconds.
    pub cost: f64,
}

impl Group {
    pub fn front(&self) -> Front {
        Front {
            pivots: self.columns,
            boundary: self.boundary,
        }
    }
}

pub(super) struct Tree {
    /// Each vertex's place in the elimination order, and the vertex at each place.
    pub place: Vec<u32>,
    pub vertex: Vec<u32>,
    /// The pairs and the work of the pattern that the order was found for.
    pub origin: (usize, f64),
    /// Each vertex's neighbours, with the number of the pair.
    pub neighbours: Adjacency<u32>,
    /// In postorder.
    pub groups: Vec<Group>,
}

impl Tree {
    /// `None` if a factorisation would take more than `most` multiplications. It keeps the order of an
    /// `earlier` pattern if that still serves, as finding one takes as long as several factorisations.
    pub fn new(
        n: usize,
        pairs: &[Pair],
        most: f64,
        earlier: Option<Order>,
    ) -> Result<Option<Self>> {
        let neighbours = Adjacency::new(n, pairs, |k, _| k as u32);
        let work = |count: &[u32]| count.iter().map(|&len| f64::from(len).powi(2)).sum::<f64>();
        let reuse = |Order {
                         place,
                         pairs,
                         work: then,
                     }: Order| {
            let mut order = vec![0; n];
            place
                .iter()
                .enumerate()
                .for_each(|(v, &column)| order[column as usize] = v as u32);
            let (parent, count) = elimination_tree(&neighbours, &order, &place);
            (work(&count) <= (1.0 + DRIFT) * then).then_some((
                order,
                place,
                parent,
                count,
                (pairs, then),
            ))
        };
        let is_close = |earlier: &Order| {
            pairs.len().abs_diff(earlier.pairs) as f64 <= DRIFT / 3.0 * pairs.len() as f64
        };
        let (order, rank, parent, count, origin) = match earlier.filter(is_close).and_then(reuse) {
            Some(kept) => kept,
            None => {
                let (order, rank, flops) = minimum_degree(&neighbours)?;
                if flops.n_mult_subs_ldl > most {
                    return Ok(None);
                }
                ensure!(
                    flops.n_div <= MAX_FACTOR_ENTRIES as f64,
                    Limit,
                    "the Cholesky factor of {} pairs on {n} vertices fills in to about {:.0} entries, past the \
                     limit of {MAX_FACTOR_ENTRIES}; allow fewer pairs, set a penalty, or ask for a tree",
                    pairs.len(),
                    flops.n_div
                );
                let (parent, count) = elimination_tree(&neighbours, &order, &rank);
                let origin = (pairs.len(), work(&count));
                (order, rank, parent, count, origin)
            }
        };
        let (groups, owner) = group_columns(&parent, &count);
        let (groups, new_place) = postorder(groups, &owner);
        let place: Vec<u32> = rank
            .iter()
            .map(|&column| new_place[column as usize])
            .collect();
        let mut vertex = order;
        place
            .iter()
            .enumerate()
            .for_each(|(v, &column)| vertex[column as usize] = v as u32);
        Ok(Some(Self {
            place,
            origin,
            vertex,
            neighbours,
            groups,
        }))
    }

    pub fn cost(&self) -> f64 {
        self.groups.iter().map(|group| group.cost).sum()
    }

    /// About what the factor, its index lists and its working arrays will take.
    pub fn bytes(&self) -> usize {
        let fronts = || {
            self.groups
                .iter()
                .filter(|group| !group.is_leaf_subtree)
                .map(Group::front)
        };
        let twigs: f64 = self
            .groups
            .iter()
            .filter(|group| group.is_leaf_subtree)
            .map(|group| group.cost)
            .sum();
        let work = fronts().map(|front| front.work_len()).max().unwrap_or(0);
        let nodes: usize = self
            .groups
            .iter()
            .map(|group| 400 + 16 * group.boundary)
            .sum();
        8 * (fronts().map(|front| front.factor_len()).sum::<usize>() + work + work / 2)
            + 8 * twigs as usize
            + nodes
    }
}

/// faer's approximate minimum degree ordering, and its inverse.
fn minimum_degree(neighbours: &Adjacency<u32>) -> Result<(Vec<u32>, Vec<u32>, amd::FlopCount)> {
    const WHAT: &str = "ordering the vertices";
    let n = neighbours.vertex_count();
    let (mut starts, mut rows) = (
        Vec::with_capacity(n + 1),
        Vec::with_capacity(neighbours.entry_count() / 2),
    );
    starts.push(0);
    for v in 0..n {
        rows.extend(
            neighbours
                .of(v)
                .iter()
                .map(|&(u, _)| u as usize)
                .take_while(|&u| u < v),
        );
        starts.push(rows.len());
    }
    let upper = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &rows);
    let need = amd::order_scratch::<usize>(n, rows.len());
    let exhausted = || memory::exhausted(need.size_bytes(), WHAT);
    let mut scratch = MemBuffer::try_new(need).map_err(|_| exhausted())?;
    let (mut order, mut rank) = (vec![0usize; n], vec![0usize; n]);
    let flops = amd::order(
        &mut order,
        &mut rank,
        upper,
        Default::default(),
        MemStack::new(&mut scratch),
    );
    let narrow = |list: Vec<usize>| list.into_iter().map(|v| v as u32).collect();
    Ok((narrow(order), narrow(rank), flops.map_err(|_| exhausted())?))
}

/// Each column's parent and its number of entries below the diagonal. Row k of the factor is the union of
/// the paths from the entries of row k of the matrix up to k.
fn elimination_tree(
    neighbours: &Adjacency<u32>,
    order: &[u32],
    rank: &[u32],
) -> (Vec<u32>, Vec<u32>) {
    let n = order.len();
    let (mut parent, mut count, mut seen) = (vec![NONE; n], vec![0; n], vec![NONE; n]);
    for (k, &v) in (0u32..).zip(order) {
        for &(u, _) in neighbours.of(v as usize) {
            let mut j = rank[u as usize] as usize;
            while j < k as usize && seen[j] != k {
                seen[j] = k;
                count[j] += 1;
                if parent[j] == NONE {
                    parent[j] = k;
                }
                j = parent[j] as usize;
            }
        }
    }
    (parent, count)
}

/// One group for each column, of which only those that own themselves stand; and each column's owner.
fn group_columns(parent: &[u32], count: &[u32]) -> (Vec<Group>, Vec<u32>) {
    let n = parent.len();
    let single = |(&parent, &count): (&u32, &u32)| {
        let boundary = count as usize;
        let cost = LeafSubtree::column_cost(boundary);
        Group {
            first: 0,
            columns: 1,
            boundary,
            parent,
            is_leaf_subtree: boundary <= leaf_subtree::MAX_LEN,
            cost,
        }
    };
    let mut groups: Vec<Group> = parent.iter().zip(count).map(single).collect();
    for j in 0..n {
        if !groups[j].is_leaf_subtree && parent[j] != NONE {
            groups[parent[j] as usize].is_leaf_subtree = false;
        }
    }
    // First the merges that add no zero: within twigs, and along chains of columns with one pattern.
    let mut owner: Vec<u32> = (0..n as u32).collect();
    for j in (0..n).filter(|&j| parent[j] != NONE) {
        let (child, above) = (groups[j], &mut groups[parent[j] as usize]);
        if above.is_leaf_subtree
            || (!child.is_leaf_subtree
                && above.columns == 1
                && child.boundary == above.boundary + 1)
        {
            above.columns += child.columns;
            above.cost += child.cost;
            owner[j] = parent[j];
        }
    }
    let settle = |owner: &mut [u32]| {
        (0..n)
            .rev()
            .for_each(|j| owner[j] = owner[owner[j] as usize])
    };
    settle(&mut owner);
    // Then fronts absorb the fronts below them wherever one larger front is cheaper than the two.
    for j in 0..n {
        if owner[j] as usize != j || groups[j].is_leaf_subtree {
            continue;
        }
        let child = groups[j].front();
        groups[j].cost = child.cost();
        if parent[j] != NONE {
            let top = owner[parent[j] as usize];
            let above = groups[top as usize].front();
            if (Front {
                pivots: above.pivots + child.pivots,
                ..above
            })
            .cost()
                <= above.cost() + child.cost()
            {
                groups[top as usize].columns += child.pivots;
                owner[j] = top;
            }
        }
    }
    settle(&mut owner);
    (groups, owner)
}

/// The standing groups in postorder, and each column's new place.
fn postorder(mut groups: Vec<Group>, owner: &[u32]) -> (Vec<Group>, Vec<u32>) {
    let standing: Vec<usize> = (0..owner.len())
        .filter(|&j| owner[j] as usize == j)
        .collect();
    // The columns in each subtree; later, where the subtree of its next child ends.
    let mut span = vec![0; owner.len()];
    for &g in &standing {
        span[g] += groups[g].columns;
        if groups[g].parent != NONE {
            groups[g].parent = owner[groups[g].parent as usize];
            span[groups[g].parent as usize] += span[g];
        }
    }
    let mut roots_end = owner.len();
    for &g in standing.iter().rev() {
        let size = span[g];
        let end = if groups[g].parent == NONE {
            &mut roots_end
        } else {
            &mut span[groups[g].parent as usize]
        };
        groups[g].first = *end - groups[g].columns;
        *end -= size;
        span[g] = groups[g].first;
    }
    let mut ordered = standing;
    ordered.sort_unstable_by_key(|&g| groups[g].first);
    let mut number = vec![NONE; owner.len()];
    for (k, &g) in ordered.iter().enumerate() {
        (number[g], span[g]) = (k as u32, groups[g].first);
    }
    let next_place = |&g: &u32| {
        span[g as usize] += 1;
        span[g as usize] as u32 - 1
    };
    let place = owner.iter().map(next_place).collect();
    let renumber = |&g: &usize| Group {
        parent: *number.get(groups[g].parent as usize).unwrap_or(&NONE),
        ..groups[g]
    };
    (ordered.iter().map(renumber).collect(), place)
}
