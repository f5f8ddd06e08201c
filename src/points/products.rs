//! The search in many dimensions: |x - y|^2 = |x|^2 + |y|^2 - 2 <x, y>, a block of products at a time.
//!
//! That sum cancels, and its last bits depend on the back end. So it only gives a lower bound, and each
//! pair that the bound does not rule out is measured again from the caller's coordinates.

use super::cloud::{Cloud, squared_distance};
use super::shortlist::{Link, Shortlist};
use crate::linalg::dense::{Update, multiply, prepare_thread, view, view_mut};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::run::Run;

const WHAT: &str = "the products of the points";
/// The queries and the other points of one block. Its 512 KiB stay in the second-level cache.
pub(super) const BLOCK_SIDE: usize = 256;

pub(super) struct Products<'a> {
    cloud: &'a Cloud<'a>,
    /// The points less their centre, so that a common offset costs the bound no digits.
    centred: Vec<f64>,
    /// Each centred point's squared norm, less its share of all rounding errors.
    lowered_norms: Vec<f64>,
}

impl<'a> Products<'a> {
    pub fn bytes(cloud: &Cloud<'_>) -> usize {
        cloud.point_count() * (cloud.dimensions + 1) * size_of::<f64>()
    }

    pub fn new(cloud: &'a Cloud<'a>) -> Result<Self> {
        let n = cloud.point_count();
        let dimensions = cloud.dimensions;
        // Centring, the norms, the product and the exact measure together err by at most (2 d + 8) epsilons
        // of |x|^2 + |y|^2, in any order of summation. This is twice that.
        let relative_error = (4 * dimensions + 16) as f64 * f64::EPSILON;
        let underflow_error = (4 * dimensions) as f64 * f64::MIN_POSITIVE;

        let mut centred = memory::with_capacity(n * dimensions, WHAT)?;
        let mut lowered_norms = memory::with_capacity(n, WHAT)?;
        for point in (0..n).map(|v| cloud.point(v)) {
            centred.extend(point.iter().zip(&cloud.centre).map(|(x, c)| x - c));
            let norm = squared_distance(point, &cloud.centre);
            lowered_norms.push(norm * (1.0 - relative_error) - underflow_error);
        }
        Ok(Self {
            cloud,
            centred,
            lowered_norms,
        })
    }

    /// Fills k places of `links` for each query: see [`super::search::Search::shortest_links`].
    pub fn search(
        &self,
        queries: &[u32],
        groups: &[u32],
        links: &mut [Link],
        run: Run<'_>,
    ) -> Result<()> {
        let k = links.len() / queries.len();
        let dimensions = self.cloud.dimensions;
        prepare_thread()?;
        let mut shortlists =
            (queries.iter().map(|_| Shortlist::new(k))).collect::<Result<Vec<_>>>()?;
        let mut block = memory::filled(BLOCK_SIDE * queries.len(), 0.0, WHAT)?;
        let mut gathered = memory::with_capacity(dimensions * queries.len(), WHAT)?;
        for &v in queries {
            gathered.extend_from_slice(&self.centred[v as usize * dimensions..][..dimensions]);
        }
        let gathered = view(&gathered, dimensions, queries.len(), dimensions);

        for (b, others) in self.centred.chunks(BLOCK_SIDE * dimensions).enumerate() {
            run.fail_if_stopped(WHAT)?;
            let count = others.len() / dimensions;
            let others = view(others, dimensions, count, dimensions).transpose();
            let products = view_mut(&mut block, count, queries.len(), count);
            multiply(products, Update::Replace, -2.0, others, gathered);

            // The members of a group share the shortlist of the first.
            let mut first_member = 0;
            for (place, (&query, column)) in queries.iter().zip(block.chunks(count)).enumerate() {
                if groups[query as usize] != groups[queries[first_member] as usize] {
                    first_member = place;
                }
                let shortlist = &mut shortlists[first_member];
                self.offer(query, b * BLOCK_SIDE, column, groups, shortlist);
            }
        }
        for (shortlist, out) in shortlists.iter_mut().zip(links.chunks_mut(k)) {
            shortlist.drain_into(out);
        }
        Ok(())
    }

    /// Offers the links from a query to the points from `first` on, given -2 <x, y> for each.
    fn offer(
        &self,
        query: u32,
        first: usize,
        products: &[f64],
        groups: &[u32],
        shortlist: &mut Shortlist,
    ) {
        let own_norm = self.lowered_norms[query as usize];
        let norms = &self.lowered_norms[first..];
        for (other, (product, norm)) in (first..).zip(products.iter().zip(norms)) {
            let bound = own_norm + norm + product;
            if bound > shortlist.squared_reach() || groups[other] == groups[query as usize] {
                continue;
            }
            // Once a point has k equal ones, this spares measuring the rest of them.
            if !shortlist.would_take(Link::new(query, other as u32, 0.0)) {
                continue;
            }
            let squared_length =
                squared_distance(self.cloud.point(query as usize), self.cloud.point(other));
            shortlist.offer(Link::new(query, other as u32, squared_length));
        }
    }
}
