//! The inverse of the diagonal, plus a term for each cluster that the diagonal does not see.
//!
//! With 1_S the indicator of a set, it is the sum of 1_S 1_S' / (1_S' A 1_S) over the vertices and the chosen
//! clusters. That is the covariance of a signal in which each set moves as one, by an amount of its own.
//! The sets nest, so both a product and the determinant take one pass over a tree, and none over the links.
//!
//! A cluster is chosen if it moves far more easily as a whole than its members' terms allow. In a graph with no
//! geometry, that leaves just the components. In a mesh it takes patches of every size, and it finds every tight
//! group, however tight.

use super::hierarchy::{Hierarchy, NONE};
use super::network::{Network, WHAT};
use crate::linalg::log_sum::LogSum;
use crate::support::error::Result;
use crate::support::memory;

/// A cluster is chosen if its stiffness is below this share of that which its members' terms give it. From 0.3 to
/// 0.7 the steps vary by a quarter. With the components alone, meshes take two to four times as many.
const SOFT_SHARE: f64 = 0.6;

pub(crate) struct Preconditioner {
    pub(super) inverse_diagonal: Vec<f64>,
    /// The least chosen cluster around each vertex. Cluster 0 stands for none, and has no term.
    pub(super) owners: Vec<u32>,
    /// Each comes before those inside it.
    clusters: Vec<Cluster>,
    /// Of the matrix that it is the inverse of.
    pub(super) log_det: f64,
}

#[derive(Clone, Copy)]
struct Cluster {
    parent: u32,
    /// 1 / (1_S' A 1_S).
    variance: f64,
}

impl Preconditioner {
    /// The hierarchy may be that of earlier weights. That costs steps, and no accuracy.
    pub fn new(network: &Network, hierarchy: &Hierarchy) -> Result<Self> {
        let n = network.vertex_count();
        let Hierarchy { parents, cuts } = hierarchy;
        // For each cluster, its loops; and 1' M 1, for the inverse M of the terms inside it.
        let mut loops = memory::filled(cuts.len(), 0.0, WHAT)?;
        let mut stiffnesses = memory::filled(cuts.len(), 0.0, WHAT)?;
        let mut variances = memory::filled(cuts.len(), 0.0, WHAT)?;
        let mut log_det = LogSum::ZERO;
        for (node, &parent) in parents.iter().enumerate() {
            let (own_loops, stiffness) = match node.checked_sub(n) {
                None => {
                    log_det.add_log_of(network.diagonal[node]);
                    (network.loops[node], network.diagonal[node])
                }
                Some(k) => {
                    let true_stiffness = cuts[k] + loops[k];
                    let mut stiffness = stiffnesses[k];
                    if true_stiffness > 0.0 && true_stiffness < SOFT_SHARE * stiffness {
                        variances[k] = 1.0 / true_stiffness;
                        // The determinant lemma, and the Sherman-Morrison formula.
                        let shrinkage = true_stiffness / (true_stiffness + stiffness);
                        log_det.add_log_of(shrinkage);
                        stiffness *= shrinkage;
                    }
                    (loops[k], stiffness)
                }
            };
            if parent != NONE {
                loops[parent as usize - n] += own_loops;
                stiffnesses[parent as usize - n] += stiffness;
            }
        }

        // From the top down, each node learns the least chosen cluster that holds it.
        let chosen_count = variances.iter().filter(|&&variance| variance > 0.0).count();
        let mut clusters = memory::with_capacity(chosen_count + 1, WHAT)?;
        clusters.push(Cluster {
            parent: 0,
            variance: 0.0,
        });
        let mut owners = memory::filled(parents.len(), 0, WHAT)?;
        for (node, &parent) in parents.iter().enumerate().rev() {
            owners[node] = if parent == NONE {
                0
            } else {
                owners[parent as usize]
            };
            if node >= n && variances[node - n] > 0.0 {
                clusters.push(Cluster {
                    parent: owners[node],
                    variance: variances[node - n],
                });
                owners[node] = clusters.len() as u32 - 1;
            }
        }
        owners.truncate(n);
        Ok(Self {
            inverse_diagonal: memory::collect(network.diagonal.iter().map(|d| 1.0 / d), WHAT)?,
            owners,
            clusters,
            log_det: log_det.total(),
        })
    }

    /// The variance of a vertex under the preconditioner: a rough guess at that under the network.
    pub fn variance(&self, v: usize) -> f64 {
        self.inverse_diagonal[v] + self.variance_between(self.owners[v], 0)
    }

    /// The same for the difference of two vertices.
    pub fn resistance(&self, i: usize, j: usize) -> f64 {
        let of_clusters = self.variance_between(self.owners[i], self.owners[j]);
        self.inverse_diagonal[i] + self.inverse_diagonal[j] + of_clusters
    }

    /// Of the clusters that hold just one of these two.
    fn variance_between(&self, mut first: u32, mut second: u32) -> f64 {
        let mut variance = 0.0;
        while first != second {
            let inner = self.clusters[first.max(second) as usize];
            variance += inner.variance;
            (first, second) = (first.min(second), inner.parent);
        }
        variance
    }

    pub(super) fn cluster_count(&self) -> usize {
        self.clusters.len()
    }

    /// Takes each cluster's sum of a vector r over the vertices that it owns, and leaves what the clusters' terms
    /// add at those vertices. Gives their part of r' M^-1 r.
    #[inline(always)]
    pub(super) fn spread<const W: usize>(&self, sums: &mut [[f64; W]]) -> [f64; W] {
        for (c, cluster) in self.clusters.iter().enumerate().skip(1).rev() {
            let own = sums[c];
            for k in 0..W {
                sums[cluster.parent as usize][k] += own[k];
            }
        }
        sums[0] = [0.0; W];
        let mut products = [0.0; W];
        for (c, cluster) in self.clusters.iter().enumerate().skip(1) {
            let from_above = sums[cluster.parent as usize];
            for k in 0..W {
                let term = cluster.variance * sums[c][k];
                products[k] += term * sums[c][k];
                sums[c][k] = term + from_above[k];
            }
        }
        products
    }
}
