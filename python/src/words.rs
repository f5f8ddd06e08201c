//! The package's word for each variant of the library's enums.

use lapfit::{
    Axis, Choice, Encoder, Form, Kind, Laplacian, Method, Solver, Stop, Trigonometric, Weighting,
};
use pyo3::prelude::*;

use crate::errors::ArgumentError;

pub type Words<T> = &'static [(&'static str, T)];

pub const CLASSES: Words<Laplacian> = &[
    ("generalized", Laplacian::Generalized),
    ("dominant", Laplacian::Dominant),
    ("combinatorial", Laplacian::Combinatorial),
];
pub const METHODS: Words<Method> = &[
    ("refined", Method::Refined),
    ("normalized", Method::Normalized),
    ("raw", Method::Raw),
    ("precision", Method::Precision),
];
pub const SOLVERS: Words<Solver> = &[("exact", Solver::Exact), ("quick", Solver::Quick)];
pub const STOPS: Words<Stop> = &[
    ("converged", Stop::Converged),
    ("stalled", Stop::Stalled),
    ("iteration limit", Stop::IterationLimit),
    ("time limit", Stop::TimeLimit),
    ("cancelled", Stop::Cancelled),
    ("memory limit", Stop::MemoryLimit),
    ("estimate", Stop::Estimate),
    ("inexact solves", Stop::InexactSolves),
];
pub const FORMS: Words<Form> = &[("separable", Form::Separable), ("graph", Form::Graph)];
pub const CHOICES: Words<Choice> = &[
    ("dct", Choice::Dct),
    ("separable", Choice::Separable),
    ("graph", Choice::Graph),
];
pub const AXES: Words<Axis> = &[("across", Axis::Across), ("down", Axis::Down)];
pub const PRESETS: Words<fn() -> Encoder> = &[
    ("plain", Encoder::new),
    ("vvc", Encoder::vvc),
    ("vvc_unsignalled", Encoder::vvc_unsignalled),
];
pub const TRIGONOMETRIC: Words<Trigonometric> = &[
    ("dct2", Trigonometric::Dct2),
    ("dst7", Trigonometric::Dst7),
    ("dct8", Trigonometric::Dct8),
    ("dst4", Trigonometric::Dst4),
    ("dct4", Trigonometric::Dct4),
];
/// The Gaussian kind's width is filled in later.
const KINDS: Words<Kind> = &[
    ("covariance", Kind::Covariance),
    ("correlation", Kind::Correlation),
    ("second_moment", Kind::SecondMoment),
    ("cosine", Kind::Cosine),
    ("gaussian", Kind::Gaussian { sigma: 0.0 }),
];
/// As is this Gaussian's.
const WEIGHTINGS: Words<Weighting> = &[
    ("inverse_square", Weighting::InverseSquare),
    ("gaussian", Weighting::Gaussian { sigma: None }),
];

pub fn word_for<T: PartialEq>(variant: T, words: Words<T>) -> &'static str {
    let entry = words.iter().find(|(_, known)| *known == variant);
    entry.map_or("unknown", |(word, _)| word)
}

/// `name` is that of the argument.
pub fn variant_for<T: Copy>(word: &Bound<'_, PyAny>, words: Words<T>, name: &str) -> PyResult<T> {
    let given = word.extract::<&str>().ok();
    match words.iter().find(|(known, _)| Some(*known) == given) {
        Some(&(_, variant)) => Ok(variant),
        None => {
            let known: Vec<String> = words
                .iter()
                .map(|(known, _)| format!("'{known}'"))
                .collect();
            Err(ArgumentError::new_err(format!(
                "{name} is {}; use one of {}",
                word.repr()?,
                known.join(", ")
            )))
        }
    }
}

pub fn kind_for(word: &Bound<'_, PyAny>, sigma: Option<f64>) -> PyResult<Kind> {
    match (variant_for(word, KINDS, "kind")?, sigma) {
        (Kind::Gaussian { .. }, Some(sigma)) => Ok(Kind::Gaussian { sigma }),
        (Kind::Gaussian { .. }, None) | (_, Some(_)) => Err(ArgumentError::new_err(
            "the gaussian kind needs a sigma, and no other takes one; pass both or neither",
        )),
        (kind, None) => Ok(kind),
    }
}

pub fn weighting_for(word: &Bound<'_, PyAny>, sigma: Option<f64>) -> PyResult<Weighting> {
    match (variant_for(word, WEIGHTINGS, "weighting")?, sigma) {
        (Weighting::Gaussian { .. }, sigma) => Ok(Weighting::Gaussian { sigma }),
        (_, Some(_)) => Err(ArgumentError::new_err(
            "only the gaussian weighting takes a sigma; pass weighting='gaussian', or no sigma",
        )),
        (weighting, None) => Ok(weighting),
    }
}
