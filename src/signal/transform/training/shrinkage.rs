//! Steadying a second moment that comes from few blocks.
//!
//! The moment is mixed with a model of itself that has few parameters. In that model a correlation
//! depends only on the offset between two pixels, and a variance is a term for its column times one
//! for its row. So it keeps a cluster's direction, and the growth of a residual away from the pixels
//! that predicted it.

/// The model counts as much as this many blocks. With 100 blocks in a cluster, both 60 and 375 saved
/// less on photographs that were held out.
const MODEL_BLOCKS: f64 = 150.0;
/// Keeps the model's neighbours from becoming one pixel.
const MAX_CORRELATION: f64 = 0.995;

/// Shrinks the moment of blocks of this height, whose diagonal is positive. A line is a block of one
/// column. The result need not be positive definite.
pub(super) fn shrink(moment: &mut [f64], height: usize, effective_count: f64) {
    let n = moment.len().isqrt();
    let width = n / height;
    let share = MODEL_BLOCKS / (MODEL_BLOCKS + effective_count);
    let deviations: Vec<f64> = (0..n).map(|v| moment[v * n + v].sqrt()).collect();
    let model_deviations = product_model(&deviations, height);

    // On a grid of twice the height, the difference of two places names their offset.
    let places: Vec<usize> = (0..n)
        .map(|v| v / height * 2 * height + v % height)
        .collect();
    let mut sums = vec![0.0; width * 2 * height];
    let mut counts = sums.clone();
    for i in 0..n {
        for j in 0..i {
            sums[places[i] - places[j]] += moment[i * n + j] / (deviations[i] * deviations[j]);
            counts[places[i] - places[j]] += 1.0;
        }
    }
    let mean = |(sum, count): (&f64, &f64)| (sum / count.max(1.0)).min(MAX_CORRELATION);
    let mut correlations: Vec<f64> = sums.iter().zip(&counts).map(mean).collect();
    correlations[0] = 1.0;

    for i in 0..n {
        for j in 0..=i {
            let model =
                correlations[places[i] - places[j]] * model_deviations[i] * model_deviations[j];
            let mixed = (1.0 - share) * moment[i * n + j] + share * model;
            moment[i * n + j] = mixed;
            moment[j * n + i] = mixed;
        }
    }
}

/// Standard deviations whose variances have the same sums over each row and each column.
fn product_model(deviations: &[f64], height: usize) -> Vec<f64> {
    let mut column_sums = vec![0.0; deviations.len() / height];
    let mut row_sums = vec![0.0; height];
    for (v, deviation) in deviations.iter().enumerate() {
        column_sums[v / height] += deviation * deviation;
        row_sums[v % height] += deviation * deviation;
    }
    let total: f64 = row_sums.iter().sum();
    (0..deviations.len())
        .map(|v| (column_sums[v / height] / total * row_sums[v % height]).sqrt())
        .collect()
}
