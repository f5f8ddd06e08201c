//! The pairs of a neighbour graph: each point's nearest, and those that join the components.

use super::cloud::Cloud;
use super::search::{Search, WHAT};
use super::shortlist::Link;
use crate::graph::{self, Pair, UnionFind};
use crate::support::error::{At, Result, ensure};
use crate::support::run::Run;
use crate::support::{limits, memory};

/// From here on a squared length has all its digits, and the inverses at a vertex have a finite sum.
const MIN_SQUARED_LENGTH: f64 = 1e-290;
/// A point's group, its place among the queries and in the union-find, and three links while joining.
const BYTES_PER_POINT: usize = 80;

/// The sorted pairs, each with its squared length. That is 0 only for equal points.
pub(super) fn neighbour_pairs(
    cloud: &Cloud<'_>,
    k: usize,
    connect: bool,
    run: Run<'_>,
) -> Result<Vec<Pair<f64>>> {
    let n = cloud.point_count();
    let k = k.min(n - 1);
    ensure!(
        n.saturating_mul(k) <= limits::MAX_ENTRIES,
        Limit,
        "{k} neighbours for each of {n} points are past the limit of {} entries; lower k",
        limits::MAX_ENTRIES
    );
    let bytes_per_point = BYTES_PER_POINT + k * size_of::<Link>();
    let _memory = run.reserve(n.saturating_mul(bytes_per_point), WHAT)?;
    let mut search = Search::new(cloud, run)?;

    let own_groups = memory::collect(0..n as u32, WHAT)?;
    let links = search.shortest_links(&search.points()?, &own_groups, k)?;
    let mut pairs: Vec<_> = links.into_iter().map(Link::pair).collect();
    if connect {
        let joins = joining_pairs(&mut search, UnionFind::of(n, &pairs))?;
        pairs
            .try_reserve_exact(joins.len())
            .map_err(|_| memory::exhausted(size_of_val(&pairs[..]), WHAT))?;
        pairs.extend(joins);
    }
    // Two points that are each other's neighbours have their pair twice.
    graph::sort(&mut pairs);
    pairs.dedup_by_key(|pair| pair.key());
    pairs.shrink_to_fit();
    check_lengths(cloud, &pairs)?;
    Ok(pairs)
}

/// The minimum spanning tree of the components, by Borůvka's algorithm. In each round every component
/// takes its shortest link to another. No two links tie, so these close no cycle.
fn joining_pairs(search: &mut Search<'_>, mut components: UnionFind) -> Result<Vec<Pair<f64>>> {
    let mut joins = memory::with_capacity(components.count() - 1, WHAT)?;
    while components.count() > 1 {
        let labels = components.labels();
        // The largest component would cost the most to search from, and the others reach it anyway.
        let in_largest = (0..labels.len()).max_by_key(|&v| components.size_of(v));
        let largest = in_largest.map(|v| labels[v]);
        let mut queries = search.points()?;
        queries.retain(|&v| Some(labels[v as usize]) != largest);
        queries.sort_by_key(|&v| labels[v as usize]);

        let mut shortest = memory::filled(components.count(), Link::NONE, WHAT)?;
        for (&v, link) in queries
            .iter()
            .zip(search.shortest_links(&queries, &labels, 1)?)
        {
            let shortest = &mut shortest[labels[v as usize] as usize];
            *shortest = link.min(*shortest);
        }
        for link in shortest {
            if link != Link::NONE && components.join(&link.pair()) {
                joins.push(link.pair());
            }
        }
    }
    Ok(joins)
}

/// Fails if two neighbours differ, but by too little to measure.
fn check_lengths(cloud: &Cloud<'_>, pairs: &[Pair<f64>]) -> Result<()> {
    for pair in pairs.iter().filter(|pair| pair.value < MIN_SQUARED_LENGTH) {
        let (i, j) = pair.ends();
        ensure!(
            cloud.point(i) == cloud.point(j),
            Data,
            "points {} and {} differ by less than 1e-145, so their squared distance leaves the range \
             of a double; make them equal or rescale the points",
            At(i),
            At(j)
        );
    }
    Ok(())
}
