//! Merging connected groups down to their wanted number.
//!
//! A round merges groups into their closest neighbours: first those that are too small, and among them
//! those with the strongest tie for each of their vertices. That is average linkage, under which a
//! fragment goes long before a true group with many weak ties.

use std::cmp::Reverse;

use super::grouping::{Grouper, Grouping};
use crate::graph::{Adjacency, Pair, UnionFind, rank_key};

/// How many groups each connected piece of the graph has, and can hold.
struct Pieces {
    /// Of each vertex.
    labels: Vec<u32>,
    groups: Vec<usize>,
    capacities: Vec<usize>,
    /// The groups within the capacities, beyond the number wanted.
    spare: usize,
}

impl Pieces {
    /// Counts a merge in a piece, unless the piece must keep all its groups.
    fn take_merge(&mut self, piece: usize) -> bool {
        if self.groups[piece] <= self.capacities[piece] {
            if self.spare == 0 {
                return false;
            }
            self.spare -= 1;
        }
        self.groups[piece] -= 1;
        true
    }
}

impl Grouper<'_> {
    /// `None` if the groups are too few to begin with.
    pub(super) fn merge_down(&self, mut grouping: Grouping) -> Option<Grouping> {
        let mut pieces = self.pieces(&grouping)?;
        let mut between = grouping.contract(&self.ties);
        while grouping.count() > self.wanted {
            self.run.heartbeat();
            let sets = self.merge_round(&grouping, &between, &mut pieces);
            if sets.count() == grouping.count() {
                return None;
            }
            between = Grouping::of_sets(sets.clone()).contract(&between);
            grouping.merge(sets);
        }
        Some(grouping)
    }

    fn pieces(&self, grouping: &Grouping) -> Option<Pieces> {
        let Grouping { labels, sizes } = self.fragments(&vec![0; grouping.labels.len()]);
        let capacities: Vec<usize> = sizes.iter().map(|size| size / self.min_size).collect();
        let mut groups = vec![0; sizes.len()];
        for piece in piece_of_each_group(grouping, &labels) {
            groups[piece] += 1;
        }
        let viable: usize = groups.iter().zip(&capacities).map(|(a, b)| a.min(b)).sum();
        Some(Pieces {
            labels,
            groups,
            capacities,
            spare: viable.checked_sub(self.wanted)?,
        })
    }

    /// The sets of groups that one round merges.
    fn merge_round(
        &self,
        grouping: &Grouping,
        between: &Adjacency<f64>,
        pieces: &mut Pieces,
    ) -> UnionFind {
        let sizes = &grouping.sizes;
        let mut merges = Vec::with_capacity(sizes.len());
        for (group, &size) in sizes.iter().enumerate() {
            // Among equal ties the smaller neighbour wins, so that no group swallows all the others.
            let closeness = |&&(other, tie): &&(u32, f64)| {
                (
                    rank_key(tie),
                    Reverse(sizes[other as usize]),
                    Reverse(other.abs_diff(group as u32)),
                )
            };
            if let Some(&(closest, tie)) = between.of(group).iter().max_by_key(closeness) {
                let urgency = (size < self.min_size, rank_key(tie / size as f64));
                merges.push((Reverse(urgency), group, closest as usize));
            }
        }
        merges.sort_unstable();

        // Ties change as groups grow, so a round goes only half of the way.
        let last_count = self.wanted.midpoint(sizes.len());
        let piece_of = piece_of_each_group(grouping, &pieces.labels);
        let mut sets = UnionFind::new(sizes.len());
        let mut has_merged_a_small_one = false;
        for (Reverse((is_small, _)), group, closest) in merges {
            if sets.count() == last_count || (has_merged_a_small_one && !is_small) {
                break;
            }
            let has_grown = sets.size_of(group) > 1;
            if !has_grown && pieces.take_merge(piece_of[group]) {
                sets.join(&Pair::between(group, closest));
                has_merged_a_small_one |= is_small;
            }
        }
        sets
    }
}

fn piece_of_each_group(grouping: &Grouping, piece_of_vertex: &[u32]) -> Vec<usize> {
    let mut pieces = vec![0; grouping.count()];
    for (&group, &piece) in grouping.labels.iter().zip(piece_of_vertex) {
        pieces[group as usize] = piece as usize;
    }
    pieces
}
