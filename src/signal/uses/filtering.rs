//! Filtering by any response h: the product of h(L) with signals.

use super::band::band_of;
use super::chebyshev::{self, Fit, LEAST_TOLERANCE};
use super::checks::check_finite;
use super::products::Products;
use super::response::{Response, first_not_finite, sample};
use crate::input::{Options, check_signals};
use crate::linalg::cost;
use crate::linalg::dense::{Update, multiply, prepare_thread, view, view_mut};
use crate::output::WeightedGraph;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::run::{Run, with_run};

/// The usual tolerance of [`filter`].
pub const DEFAULT_FILTER_TOLERANCE: f64 = 1e-6;

const WHAT: &str = "the filter";
/// Up to this many vertices the Fourier basis takes some milliseconds once, and then less than sampling a response.
const SMALL_GRAPH: usize = 256;
/// At this many it takes about half a minute, and most of a gigabyte.
const MOST_VERTICES_FOR_BASIS: usize = 4096;
/// The basis costs about as much as this many products of n x n matrices.
const PRODUCTS_PER_BASIS: f64 = 10.0;
/// Signals in one product with the basis: enough for full speed, and few enough to stop between them.
const SIGNALS_PER_PRODUCT: usize = 64;

// The keys under which a graph remembers these two.
#[derive(PartialEq)]
struct ItsBasis;
#[derive(PartialEq)]
struct ItsProducts;

/// Multiplies each frequency of signals that lie one after another by the response there.
///
/// A signal's error is at most `tolerance` times its norm times the response's largest magnitude between the lowest
/// and the highest frequency. The response may be asked for any from 0 to 5 % above the highest. One with a jump needs the whole Fourier basis, and so a graph of at most
/// 4,096 vertices. The options count as in [`denoise`](crate::denoise).
pub fn filter(
    graph: &impl AsRef<WeightedGraph>,
    signals: &[f64],
    mut response: impl Response,
    tolerance: f64,
    options: &Options,
) -> Result<Vec<f64>> {
    let graph = graph.as_ref();
    ensure!(
        (LEAST_TOLERANCE..1.0).contains(&tolerance),
        Argument,
        "the tolerance is {tolerance:?}; use a value from {LEAST_TOLERANCE:e} to below 1"
    );
    check_signals(signals, graph.vertex_count(), "signal")?;
    let mut values = memory::collect(signals.iter().copied(), WHAT)?;
    with_run(&options.run, |run| {
        filter_in_place(graph, &mut values, &mut response, tolerance, run)
    })?;
    check_finite(&values, graph.vertex_count())?;
    Ok(values)
}

fn filter_in_place(
    graph: &WeightedGraph,
    signals: &mut [f64],
    response: &mut dyn Response,
    tolerance: f64,
    run: Run<'_>,
) -> Result<()> {
    let n = graph.vertex_count();
    if n > SMALL_GRAPH {
        let prepare = |_: &ItsProducts| {
            let products = Products::new(graph, run)?;
            Ok((band_of(graph, &products, run)?, products))
        };
        let &(band, ref products) = &graph.memo.recall(ItsProducts, prepare)?.value;
        let signal_count = signals.len() / n;
        let has_basis = n <= MOST_VERTICES_FOR_BASIS;
        let basis_cost = cost::products(
            (n * n) as f64 * (PRODUCTS_PER_BASIS * n as f64 + 2.0 * signal_count as f64),
        );
        match chebyshev::fit(response, band, tolerance)? {
            Fit::Follows(coefficients)
                if !has_basis || products.cost(coefficients.len(), signal_count) <= basis_cost =>
            {
                return products.apply(&coefficients, band, signals, run);
            }
            Fit::InDoubt(coefficients) if !has_basis => {
                return products.apply(&coefficients, band, signals, run);
            }
            Fit::Fails(reason) if !has_basis => return Err(reason),
            _ => {}
        }
    }
    by_basis(graph, signals, response, run)
}

/// Exact for any response, which it asks only for the graph's own frequencies.
fn by_basis(
    graph: &WeightedGraph,
    signals: &mut [f64],
    response: &mut dyn Response,
    run: Run<'_>,
) -> Result<()> {
    let n = graph.vertex_count();
    let basis = &graph
        .memo
        .recall(ItsBasis, |_| graph.fourier_basis_in(run))?
        .value;
    let gains = sample(response, &basis.frequencies)?;
    if let Some(error) = first_not_finite(&basis.frequencies, &gains) {
        return Err(error);
    }
    prepare_thread()?;
    let vectors = view(&basis.vectors, n, n, n);
    let mut spectra = memory::filled(signals.len().min(SIGNALS_PER_PRODUCT * n), 0.0, WHAT)?;
    for group in signals.chunks_mut(SIGNALS_PER_PRODUCT * n) {
        run.fail_if_stopped(WHAT)?;
        let count = group.len() / n;
        let spectra = &mut spectra[..group.len()];
        multiply(
            view_mut(spectra, n, count, n),
            Update::Replace,
            1.0,
            vectors.transpose(),
            view(group, n, count, n),
        );
        for (coefficient, gain) in spectra.iter_mut().zip(gains.iter().cycle()) {
            *coefficient *= gain;
        }
        multiply(
            view_mut(group, n, count, n),
            Update::Replace,
            1.0,
            vectors,
            view(spectra, n, count, n),
        );
    }
    Ok(())
}
