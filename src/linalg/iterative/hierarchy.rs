//! Ever larger clusters of strongly joined vertices, up to the components.
//!
//! At each level every cluster is merged with a neighbour that it is strongly joined to, so their number at least
//! halves. A group that is tied more tightly within than to the rest becomes a cluster before it joins others.

use super::network::{Network, WHAT};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

/// The parent of a whole component.
pub(super) const NONE: u32 = u32::MAX;
/// A cluster pairs with a free neighbour if their link has this share of its heaviest. Else it joins the cluster
/// of the heaviest. Pairs keep the clusters of a level alike in size. The share is Notay's, from algebraic multigrid.
const STRONG_SHARE: f64 = 0.25;

/// A forest whose first nodes are the vertices. Every other node is a cluster, and comes after its members.
pub(crate) struct Hierarchy {
    pub(super) parents: Vec<u32>,
    /// For each cluster, the weight of the links that left it when the hierarchy was built.
    pub(super) cuts: Vec<f64>,
}

/// The graph of one level's clusters, in compressed rows.
struct Level {
    starts: Vec<usize>,
    neighbours: Vec<u32>,
    weights: Vec<f64>,
}

impl Hierarchy {
    pub fn of(network: &Network, run: Run<'_>) -> Result<Self> {
        let n = network.vertex_count();
        let mut hierarchy = Self {
            parents: memory::with_capacity(2 * n, WHAT)?,
            cuts: memory::with_capacity(n, WHAT)?,
        };
        let taps = 2 * network.ends.len();
        let mut level = hierarchy.add_level(n, taps, |v| network.row(v))?;
        while level.len() > 0 {
            run.heartbeat();
            level = hierarchy.add_level(level.len(), level.weights.len(), |v| level.row(v))?;
        }
        Ok(hierarchy)
    }

    /// Gives the `count` newest nodes their parents, and returns the graph of those. `row` has `taps` entries in all.
    fn add_level<R>(&mut self, count: usize, taps: usize, row: impl Fn(usize) -> R) -> Result<Level>
    where
        R: Iterator<Item = (u32, f64)>,
    {
        let (owners, cluster_count) = pair_up(count, &row)?;
        let first_cluster = (self.parents.len() + count) as u32;
        let parent = |&owner: &u32| {
            if owner == NONE {
                NONE
            } else {
                first_cluster + owner
            }
        };
        self.parents.extend(owners.iter().map(parent));

        let level = Level::contracted(&owners, cluster_count, taps, &row)?;
        let cut = |cluster| level.row(cluster).map(|(_, weight)| weight).sum::<f64>();
        self.cuts.extend((0..cluster_count).map(cut));
        Ok(level)
    }
}

/// Each node's cluster, or [`NONE`] if it has no link; and the number of clusters.
fn pair_up<R>(count: usize, row: impl Fn(usize) -> R) -> Result<(Vec<u32>, usize)>
where
    R: Iterator<Item = (u32, f64)>,
{
    let mut owners = memory::filled(count, NONE, WHAT)?;
    let mut cluster_count = 0;
    for v in 0..count {
        if owners[v] != NONE {
            continue;
        }
        let mut heaviest = (NONE, 0.0);
        let mut heaviest_free = (NONE, 0.0);
        for (neighbour, weight) in row(v) {
            if weight > heaviest.1 {
                heaviest = (neighbour, weight);
            }
            if weight > heaviest_free.1 && owners[neighbour as usize] == NONE {
                heaviest_free = (neighbour, weight);
            }
        }
        if heaviest_free.1 > 0.0 && heaviest_free.1 >= STRONG_SHARE * heaviest.1 {
            owners[v] = cluster_count;
            owners[heaviest_free.0 as usize] = cluster_count;
            cluster_count += 1;
        } else if heaviest.1 > 0.0 {
            owners[v] = owners[heaviest.0 as usize];
        }
    }
    Ok((owners, cluster_count as usize))
}

impl Level {
    /// The graph in which the nodes of each cluster are one, and parallel links are added up.
    fn contracted<R>(
        owners: &[u32],
        cluster_count: usize,
        most_taps: usize,
        row: impl Fn(usize) -> R,
    ) -> Result<Self>
    where
        R: Iterator<Item = (u32, f64)>,
    {
        // The members of each cluster, as linked lists.
        let mut first_members = memory::filled(cluster_count, NONE, WHAT)?;
        let mut next_members = memory::filled(owners.len(), NONE, WHAT)?;
        for (v, &owner) in owners
            .iter()
            .enumerate()
            .filter(|&(_, &owner)| owner != NONE)
        {
            next_members[v] = std::mem::replace(&mut first_members[owner as usize], v as u32);
        }

        let mut level = Self {
            starts: memory::with_capacity(cluster_count + 1, WHAT)?,
            neighbours: memory::with_capacity(most_taps, WHAT)?,
            weights: memory::with_capacity(most_taps, WHAT)?,
        };
        level.starts.push(0);
        // The weight from the cluster at hand to each other one. It is 0 between clusters.
        let mut sums = memory::filled(cluster_count, 0.0, WHAT)?;
        for (cluster, mut member) in (0u32..).zip(first_members) {
            while member != NONE {
                for (neighbour, weight) in row(member as usize).filter(|tap| tap.1 > 0.0) {
                    let other = owners[neighbour as usize];
                    if other != cluster {
                        if sums[other as usize] == 0.0 {
                            level.neighbours.push(other);
                        }
                        sums[other as usize] += weight;
                    }
                }
                member = next_members[member as usize];
            }
            let own_neighbours = &level.neighbours[level.weights.len()..];
            let take = |&other: &u32| std::mem::take(&mut sums[other as usize]);
            level.weights.extend(own_neighbours.iter().map(take));
            level.starts.push(level.weights.len());
        }
        Ok(level)
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn row(&self, cluster: usize) -> impl Iterator<Item = (u32, f64)> {
        let taps = self.starts[cluster]..self.starts[cluster + 1];
        let neighbours = self.neighbours[taps.clone()].iter().copied();
        neighbours.zip(self.weights[taps].iter().copied())
    }
}
