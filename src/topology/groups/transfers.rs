//! Moving vertices between connected groups.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::detours::Detours;
use super::grouping::{Grouper, Grouping, Totals};
use crate::graph::{Adjacency, rank_key};
use crate::topology::scores::CLEARLY_MORE;

/// A repair gives up after this many rounds that leave no fewer vertices missing, or this many in all.
/// One that needs more is carrying vertices across the whole graph, and another guess will do better.
const MAX_IDLE_ROUNDS: usize = 24;
const MAX_ROUNDS: usize = 100;
/// Of the rounds after one without progress, all but one in this many leave every donor in one piece.
const ROUNDS_PER_SPLIT: usize = 4;
/// Sweeps of single moves. They end by themselves once nothing moves; the cap is a guess.
const MAX_SWEEPS: usize = 12;
/// A polish lets groups shrink below their least size by these shares of it in turn, and then refills
/// them. That is how a group of exactly that size exchanges vertices.
const SLACKS: [f64; 5] = [0.0, 0.25, 0.1, 0.02, 0.0];
const UNREACHED: usize = usize::MAX;

impl Grouper<'_> {
    /// Brings every group up to its least size, and says whether that succeeded.
    pub(super) fn repair(&self, grouping: &mut Grouping) -> bool {
        let mut fewest_missing = usize::MAX;
        let mut idle_rounds = 0;
        for _ in 0..MAX_ROUNDS {
            let shortfall = |&size: &usize| self.min_size.saturating_sub(size);
            let missing: usize = grouping.sizes.iter().map(shortfall).sum();
            if missing == 0 {
                return true;
            }
            idle_rounds = if missing < fewest_missing {
                0
            } else {
                idle_rounds + 1
            };
            if idle_rounds == MAX_IDLE_ROUNDS {
                break;
            }
            fewest_missing = fewest_missing.min(missing);
            self.run.heartbeat();
            // A vertex that takes a fragment with it gives too much, and two groups can trade that for
            // ever. But on a graph like a tree there is no other.
            self.pass_shortfalls_on(grouping, idle_rounds % ROUNDS_PER_SPLIT == 0);
            self.reconnect(grouping);
        }
        false
    }

    /// Each small group takes vertices from neighbours that are nearer to a surplus. The furthest go
    /// first, so that a shortfall can travel all the way in one round.
    fn pass_shortfalls_on(&self, grouping: &mut Grouping, may_split: bool) {
        let has_surplus = |&group: &usize| grouping.sizes[group] > self.min_size;
        let sources = (0..grouping.count()).filter(has_surplus);
        let distances = distances_from(sources, &grouping.contract(&self.ties));
        let members = grouping.members();
        let mut order: Vec<usize> = (0..grouping.count()).collect();
        order.sort_by_key(|&group| Reverse(distances[group]));
        let mut gains = vec![None; grouping.labels.len()];
        let mut detours = Detours::new(grouping.labels.len());
        for group in order {
            if grouping.sizes[group] < self.min_size {
                // A neighbour with a surplus gives no more than that; any other passes the lack on.
                let floor_of = |donor: usize| match distances[donor] {
                    0 => self.min_size,
                    distance if distance < distances[group] => 1,
                    _ => usize::MAX,
                };
                let may_leave = |grouping: &Grouping, v: usize| {
                    let donor = grouping.group_of(v);
                    grouping.sizes[donor] > floor_of(donor)
                        && (may_split || detours.exist(&self.ties, grouping, v))
                };
                self.grow(grouping, group, &members[group], may_leave, &mut gains);
            }
        }
    }

    /// Takes the neighbouring vertices that lose the least by moving, of those that may.
    /// `gains` is scratch, and stays empty.
    fn grow(
        &self,
        grouping: &mut Grouping,
        group: usize,
        earlier_members: &[u32],
        mut may_leave: impl FnMut(&Grouping, usize) -> bool,
        gains: &mut [Option<f64>],
    ) {
        let mut frontier = BinaryHeap::new();
        let mut met = Vec::new();
        let mut newcomers: Vec<usize> = earlier_members.iter().map(|&v| v as usize).collect();
        newcomers.retain(|&v| grouping.group_of(v) == group);
        let mut last_donor = None;
        while grouping.sizes[group] < self.min_size {
            for &(u, tie) in newcomers.drain(..).flat_map(|v| self.ties.of(v)) {
                let u = u as usize;
                let home = grouping.group_of(u);
                if home == group {
                    continue;
                }
                let gain = match gains[u] {
                    // The newcomer now pulls, and no longer holds it back.
                    Some(gain) if last_donor == Some(home) => gain + 2.0 * tie,
                    Some(gain) => gain + tie,
                    None => {
                        met.push(u);
                        tie - self.tie_to(grouping, u, home)
                    }
                };
                gains[u] = Some(gain);
                frontier.push((rank_key(gain), Reverse(u)));
            }
            // Gains only rise, so a vertex's latest entry comes out first.
            let Some((_, Reverse(v))) = frontier.pop() else {
                break;
            };
            let donor = grouping.group_of(v);
            if donor != group && may_leave(grouping, v) {
                grouping.transfer(v, group);
                newcomers.push(v);
                last_donor = Some(donor);
            }
        }
        for v in met {
            gains[v] = None;
        }
    }

    fn tie_to(&self, grouping: &Grouping, v: usize, group: usize) -> f64 {
        let is_member = |&&(u, _): &&(u32, f64)| grouping.group_of(u as usize) == group;
        self.ties
            .of(v)
            .iter()
            .filter(is_member)
            .map(|&(_, tie)| tie)
            .sum()
    }

    /// Each group keeps its largest fragment, and the others join their closest neighbours.
    fn reconnect(&self, grouping: &mut Grouping) {
        let fragments = self.fragments(&grouping.labels);
        if fragments.count() == grouping.count() {
            return;
        }
        let mut largest = vec![(0, 0); grouping.count()];
        for (v, &fragment) in fragments.labels.iter().enumerate() {
            let best = &mut largest[grouping.group_of(v)];
            *best = (fragments.sizes[fragment as usize], fragment as usize).max(*best);
        }
        let mut owners = vec![None; fragments.count()];
        for (group, &(_, fragment)) in largest.iter().enumerate() {
            owners[fragment] = Some(group);
        }
        let between = fragments.contract(&self.ties);
        let distances = distances_from(largest.iter().map(|&(_, fragment)| fragment), &between);
        let mut orphans: Vec<usize> = (0..owners.len()).filter(|&k| owners[k].is_none()).collect();
        orphans.sort_by_key(|&fragment| distances[fragment]);
        for orphan in orphans {
            let owned = |&(other, tie): &(u32, f64)| Some((rank_key(tie), owners[other as usize]?));
            let closest = between.of(orphan).iter().filter_map(owned).max();
            owners[orphan] = closest.map(|(_, group)| group);
        }
        for (v, &fragment) in fragments.labels.iter().enumerate() {
            let owner = owners[fragment as usize].expect("a group lies in one piece of the graph");
            grouping.transfer(v, owner);
        }
    }

    /// The same groups, with vertices moved wherever that cuts less score.
    pub fn polished(&self, grouping: &Grouping) -> Grouping {
        let mut best = grouping.clone();
        let mut least_cut = self.cut_of(&best);
        for slack in SLACKS {
            if self.run.should_stop() {
                break;
            }
            let floor = self.min_size - (slack * self.min_size as f64).ceil() as usize;
            let mut trial = best.clone();
            if !self.descend(&mut trial, floor.max(1)) {
                continue;
            }
            self.reconnect(&mut trial);
            if self.repair(&mut trial) {
                let cut = self.cut_of(&trial);
                if cut * CLEARLY_MORE < least_cut {
                    (best, least_cut) = (trial, cut);
                }
            }
        }
        best
    }

    /// Moves vertices to their closest groups, from those above the floor. Says whether any moved.
    fn descend(&self, grouping: &mut Grouping, floor: usize) -> bool {
        let mut totals = Totals::new(grouping.count());
        // The best move of a vertex, and the rank of its gain.
        let mut best_move = |grouping: &Grouping, v: usize| {
            let home = grouping.group_of(v);
            if grouping.sizes[home] <= floor {
                return None;
            }
            let mut at_home = 0.0;
            for &(u, tie) in self.ties.of(v) {
                match grouping.group_of(u as usize) {
                    group if group == home => at_home += tie,
                    group => totals.add(group, tie),
                }
            }
            let (group, tie) = totals.drain().max_by_key(|&(_, tie)| rank_key(tie))?;
            (tie > at_home * CLEARLY_MORE).then(|| (rank_key(tie - at_home), group))
        };
        for sweep in 0..MAX_SWEEPS {
            self.run.heartbeat();
            let ranked = |v: usize| Some((Reverse(best_move(grouping, v)?.0), v));
            let mut restless: Vec<_> = (0..grouping.labels.len()).filter_map(ranked).collect();
            if restless.is_empty() {
                return sweep > 0;
            }
            // Few may be free to leave, so those with the most to gain go first.
            restless.sort_unstable();
            for (_, v) in restless {
                if let Some((_, group)) = best_move(grouping, v) {
                    grouping.transfer(v, group);
                }
            }
        }
        true
    }

    /// Twice the score between the groups.
    fn cut_of(&self, grouping: &Grouping) -> f64 {
        let mut cut = 0.0;
        for v in 0..grouping.labels.len() {
            let crosses =
                |&&(u, _): &&(u32, f64)| grouping.labels[u as usize] != grouping.labels[v];
            cut += self
                .ties
                .of(v)
                .iter()
                .filter(crosses)
                .map(|&(_, tie)| tie)
                .sum::<f64>();
        }
        cut
    }
}

/// The number of edges from each vertex to the nearest source.
fn distances_from(sources: impl Iterator<Item = usize>, graph: &Adjacency<f64>) -> Vec<usize> {
    let mut distances = vec![UNREACHED; graph.vertex_count()];
    let mut queue: VecDeque<usize> = sources.collect();
    for &source in &queue {
        distances[source] = 0;
    }
    while let Some(v) = queue.pop_front() {
        for u in graph.neighbours(v) {
            if distances[u] == UNREACHED {
                distances[u] = distances[v] + 1;
                queue.push_back(u);
            }
        }
    }
    distances
}
