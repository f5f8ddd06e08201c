//! The library's errors as the package's exceptions.

use lapfit::{Error, ErrorKind};
use pyo3::prelude::*;

pyo3::import_exception!(lapfit._errors, ArgumentError);
pyo3::import_exception!(lapfit._errors, DataError);
pyo3::import_exception!(lapfit._errors, UnboundedError);
pyo3::import_exception!(lapfit._errors, InfeasibleError);
pyo3::import_exception!(lapfit._errors, LimitError);
pyo3::import_exception!(lapfit._errors, InternalError);

/// The library's names for things that the package calls otherwise.
const NAMES: [(&str, &str); 2] = [
    (
        "lapfit_similarity_from_incomplete_samples",
        "lapfit.similarity(X, missing=\"omit\")",
    ),
    (
        "solver \"quick\", or LAPFIT_SOLVER_QUICK",
        "solver=\"quick\"",
    ),
];

/// A message of the library, with the package's names.
pub fn with_own_names(message: String) -> String {
    NAMES
        .iter()
        .fold(message, |text, (from, to)| text.replace(from, to))
}

pub fn exception(error: &Error) -> PyErr {
    let message = with_own_names(error.to_string());
    match error.kind() {
        ErrorKind::Argument => ArgumentError::new_err(message),
        ErrorKind::Data => DataError::new_err(message),
        ErrorKind::Unbounded => UnboundedError::new_err(message),
        ErrorKind::Infeasible => InfeasibleError::new_err(message),
        ErrorKind::Limit => LimitError::new_err(message),
        _ => InternalError::new_err(message),
    }
}

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for lapfit::Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error))
    }
}
