//! The fields of a learned graph.

use super::codes::STOPS;
use super::graph;
use super::reader::{Reader, WHAT};
use super::writer::Writer;
use crate::output::{CurvePoint, Diagnostics, Divergence, Graph, WeightedGraph};
use crate::support::error::{At, Result};
use crate::support::memory;

const PART_BYTES: usize = 8;
const POINT_BYTES: usize = 24;

pub(super) fn write(result: &Graph, writer: &mut Writer) -> Result<()> {
    // With every field named, a new one cannot be forgotten here.
    let Graph {
        weighted,
        objective,
        standard_error,
        log_det,
        lower_bound,
        is_optimal,
        residual,
        stop,
        iterations,
        parts,
        diagnostics,
        curve,
        divergence,
    } = result;
    let Diagnostics {
        score_kept,
        score_removed,
        approximation_error,
        theorem4_bound,
        proposition4_bound,
    } = *diagnostics;

    graph::write(weighted, writer)?;
    writer.flags([
        *is_optimal,
        parts.is_some(),
        !curve.is_empty(),
        divergence.is_some(),
        *standard_error > 0.0,
    ])?;
    writer.one_of(*stop, &STOPS)?;
    writer.wholes(&[*iterations])?;
    writer.reals(&[*objective, *log_det, *lower_bound, *residual])?;
    writer.reals(&[
        score_kept,
        score_removed,
        approximation_error,
        theorem4_bound,
        proposition4_bound,
    ])?;
    if let Some(parts) = parts {
        writer.wholes(parts)?;
    }
    if !curve.is_empty() {
        writer.count(curve.len())?;
        for point in curve {
            writer.wholes(&[point.edges])?;
            writer.reals(&[point.objective, point.criterion])?;
        }
    }
    if let Some(Divergence { value, lower_bound }) = *divergence {
        writer.reals(&[value, lower_bound])?;
    }
    if *standard_error > 0.0 {
        writer.reals(&[*standard_error])?;
    }
    Ok(())
}

pub(super) fn read(reader: &mut Reader<'_>) -> Result<Graph> {
    let weighted = graph::read(reader)?;
    let [is_optimal, has_parts, has_curve, has_divergence, is_sampled] = reader.flags()?;
    // The fields are read in the order in which they are written here.
    Ok(Graph {
        is_optimal,
        stop: reader.one_of(&STOPS, "the stop")?,
        iterations: reader.whole("the number of iterations")?,
        objective: reader.real("the objective")?,
        log_det: reader.real("the log determinant")?,
        lower_bound: reader.real("the lower bound")?,
        residual: reader.real("the residual")?,
        diagnostics: Diagnostics {
            score_kept: reader.real("the score kept")?,
            score_removed: reader.real("the score removed")?,
            approximation_error: reader.real("the approximation error")?,
            theorem4_bound: reader.real("the bound of Theorem 4")?,
            proposition4_bound: reader.real("the bound of Proposition 4")?,
        },
        parts: has_parts
            .then(|| read_parts(reader, &weighted))
            .transpose()?,
        curve: if has_curve {
            read_curve(reader)?
        } else {
            Vec::new()
        },
        divergence: has_divergence
            .then(|| read_divergence(reader))
            .transpose()?,
        standard_error: if is_sampled {
            read_standard_error(reader)?
        } else {
            0.0
        },
        weighted,
    })
}

fn read_parts(reader: &mut Reader<'_>, graph: &WeightedGraph) -> Result<Vec<usize>> {
    let n = graph.vertex_count();
    let place = reader.place();
    reader.check_room(n, PART_BYTES, "the parts")?;
    let mut parts = memory::with_capacity(n, WHAT)?;
    for _ in 0..n {
        parts.push(reader.whole("a part")?);
    }
    for edge in graph.edges() {
        if parts[edge.i] == parts[edge.j] {
            let (i, j) = (At(edge.i), At(edge.j));
            let cause = format!("vertices {i} and {j} share an edge and a part");
            return Err(reader.invalid(place + PART_BYTES * edge.j, cause));
        }
    }
    Ok(parts)
}

fn read_curve(reader: &mut Reader<'_>) -> Result<Vec<CurvePoint>> {
    let place = reader.place();
    let count = reader.count("the length of the curve")?;
    reader.check_room(count, POINT_BYTES, "the curve")?;
    let mut curve = memory::with_capacity(count, WHAT)?;
    for _ in 0..count {
        curve.push(CurvePoint {
            edges: reader.whole("a number of edges on the curve")?,
            objective: reader.real("an objective on the curve")?,
            criterion: reader.real("a criterion on the curve")?,
        });
    }
    if curve.is_empty() || !curve.is_sorted_by(|a, b| a.edges < b.edges) {
        return Err(reader.invalid(place, "the curve is empty or out of order"));
    }
    Ok(curve)
}

fn read_divergence(reader: &mut Reader<'_>) -> Result<Divergence> {
    Ok(Divergence {
        value: reader.real("the divergence")?,
        lower_bound: reader.real("the bound on the divergence")?,
    })
}

fn read_standard_error(reader: &mut Reader<'_>) -> Result<f64> {
    let place = reader.place();
    let error = reader.real("the standard error")?;
    if error <= 0.0 {
        return Err(reader.invalid(place, "the standard error is not positive"));
    }
    Ok(error)
}
