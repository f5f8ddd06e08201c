//! One figure for a family: a row for each alpha, and a column for each score.

use std::error::Error;
use std::path::Path;

use plotters::prelude::*;

use crate::models::Shape;
use crate::trial::{METHODS, Scores};
use crate::{ALPHAS, Point};

const COLOURS: [RGBColor; 5] = [
    RGBColor(150, 150, 150),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 51, 102),
];

type Column = (&'static str, fn(&Scores) -> f64);

pub fn draw(path: &Path, shape: Shape, points: &[Point]) -> Result<(), Box<dyn Error>> {
    let f_score: Column = if shape == Shape::Bipartite {
        ("F-score of the partition", |s| s.partition)
    } else {
        ("F-score of the edges", |s| s.edges)
    };
    let columns = [
        f_score,
        ("Relative error", |s| s.error),
        ("Objective less the reference's", |s| s.excess),
    ];
    let figure = SVGBackend::new(path, (1080, 580)).into_drawing_area();
    figure.fill(&WHITE)?;
    for (k, area) in figure
        .split_evenly((ALPHAS.len(), columns.len()))
        .iter()
        .enumerate()
    {
        let (alpha, (title, score)) = (ALPHAS[k / columns.len()], columns[k % columns.len()]);
        let shown = || {
            points
                .iter()
                .filter(move |point| point.shape == shape && point.alpha == alpha)
        };
        let (low, high) = shown()
            .map(|point| score(&point.scores))
            .fold((f64::MAX, f64::MIN), |(low, high), y| {
                (low.min(y), high.max(y))
            });
        let margin = 0.04 * (high - low) + 1e-9;
        let mut chart = ChartBuilder::on(area)
            .caption(format!("{title}, α = {alpha}"), ("sans-serif", 17))
            .margin(12)
            .x_label_area_size(34)
            .y_label_area_size(40)
            .build_cartesian_2d((0.45..1100.0).log_scale(), low - margin..high + margin)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .y_labels(6)
            .label_style(("sans-serif", 14));
        mesh.x_desc("N / n")
            .x_label_formatter(&|x| format!("{x}"))
            .draw()?;
        for (m, (method, colour)) in METHODS.into_iter().zip(COLOURS).enumerate() {
            // A2 is wide, so that it shows under the lines that coincide with it.
            let style = colour.stroke_width([1, 2, 4, 2, 2][m]);
            let line = shown()
                .filter(|point| point.method == method)
                .map(|point| (point.ratio, score(&point.scores)));
            chart
                .draw_series(LineSeries::new(line, style))?
                .label(method)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        if k == 2 {
            chart
                .configure_series_labels()
                .position(SeriesLabelPosition::LowerRight)
                .label_font(("sans-serif", 15))
                .background_style(WHITE.mix(0.8))
                .draw()?;
        }
    }
    Ok(figure.present()?)
}
