//! From the dictionary that `_settings.py` makes to a family and options, and the call that uses them.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use lapfit::{EdgeSet, Family, Options};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat};

use crate::arrays::{self, Doubles, EdgesIn, Indices, borrow, read_edges, read_pairs};
use crate::errors::{OrRaise, with_own_names};
use crate::graph::Graph;
use crate::words::{CLASSES, METHODS, SOLVERS, variant_for};

/// How often a run looks for a Ctrl-C. Each look may wait 5 ms for a busy thread to yield the lock.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The first exception that a callback or a signal has raised.
#[derive(Clone, Default)]
pub struct Pending(Arc<Mutex<Option<PyErr>>>);

impl Pending {
    fn with<T>(&self, action: impl FnOnce(&mut Option<PyErr>) -> T) -> T {
        action(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn is_raised(&self) -> bool {
        self.with(|error| error.is_some())
    }

    /// The answer of some Python code. Once an exception is raised, every answer is no.
    pub fn ask(&self, question: impl FnOnce(Python<'_>) -> PyResult<bool>) -> bool {
        if self.is_raised() {
            return false;
        }
        match Python::try_attach(|py| py.check_signals().and_then(|()| question(py))) {
            Some(Ok(answer)) => answer,
            Some(Err(raised)) => {
                self.with(|error| *error = Some(raised));
                false
            }
            // The interpreter is shutting down.
            None => false,
        }
    }
}

/// Makes a call that takes no family, under the limits in this dictionary.
pub fn under_limits<T: Send>(
    limits: &Bound<'_, PyDict>,
    call: impl FnOnce(&Options) -> lapfit::Result<T> + Send,
) -> PyResult<T> {
    Settings::read(0, limits)?.run(limits.py(), |_, options| call(options))
}

#[derive(Default)]
pub struct Settings {
    pub family: Family,
    /// Whether any constraint was named.
    pub has_family: bool,
    pub options: Options,
    pub pending: Pending,
}

impl Settings {
    pub fn read(n: usize, given: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = Self::default();
        settings.watch(given.get_item("progress")?.map(Bound::unbind));
        for (name, value) in given {
            let name: &str = name.extract()?;
            if settings.set_constraint(name, &value)? {
                settings.has_family = true;
            } else {
                settings.set_option(n, name, &value)?;
            }
        }
        Ok(settings)
    }

    /// Says whether the name is that of a constraint.
    fn set_constraint(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, family) = (value.py(), &mut self.family);
        match name {
            "acyclic" => family.set_acyclic(value.extract()?),
            "max_edges" => family.set_max_edges(value.extract()?),
            "max_degree" => family.set_max_degree(value.extract()?),
            "max_parts" => family.set_max_parts(value.extract()?).or_raise()?,
            "components" => family.set_components(value.extract()?).or_raise()?,
            "min_component_size" => family.set_min_component_size(value.extract()?),
            "allowed" | "allowed_pairs" => family
                .set_allowed(&read_pairs(py, &value.extract()?)?)
                .or_raise()?,
            "partition" => family
                .set_partition(borrow(py, &value.extract::<Indices>()?)?)
                .or_raise()?,
            "edge_test" => {
                let (test, pending) = (value.clone().unbind(), self.pending.clone());
                family.set_rule(move |edges: &EdgeSet, i, j| {
                    let ends = edges.i().iter().copied().zip(edges.j().iter().copied());
                    pending.ask(|py| {
                        test.call1(py, (arrays::pairs(py, ends)?, i, j))?
                            .is_truthy(py)
                    })
                })
            }
            _ => return Ok(false),
        };
        Ok(true)
    }

    fn set_option(&mut self, n: usize, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, options) = (value.py(), &mut self.options);
        match name {
            "laplacian" => options.set_laplacian(variant_for(value, CLASSES, name)?),
            "method" => options.set_method(variant_for(value, METHODS, name)?),
            "solver" => options.set_solver(variant_for(value, SOLVERS, name)?),
            "tolerance" => options.set_tolerance(value.extract()?).or_raise()?,
            "max_iterations" => options.set_max_iterations(value.extract()?),
            "effort" => options.set_effort(value.extract()?).or_raise()?,
            "threads" => options.set_threads(value.extract()?),
            "seed" => options.set_seed(value.extract()?),
            "ridge" => options.set_ridge(value.extract()?).or_raise()?,
            "time_limit" => options.set_time_limit(value.extract()?).or_raise()?,
            "memory_budget" => options.set_memory_budget(value.extract()?),
            "penalty" if value.is_instance_of::<PyFloat>() => {
                options.set_penalty(value.extract()?).or_raise()?
            }
            "penalty" | "penalty_matrix" => options
                .set_penalty_matrix(n, borrow(py, &value.extract::<Doubles>()?)?, n)
                .or_raise()?,
            "warm_start" => match value.cast::<Graph>() {
                Ok(graph) => options.set_warm_start(Some(&graph.get().0)).or_raise()?,
                Err(_) => options
                    .set_warm_start_edges(n, &read_edges(py, &value.extract::<EdgesIn>()?)?)
                    .or_raise()?,
            },
            "progress" => options,
            "warning" => {
                let (warn, pending) = (value.clone().unbind(), self.pending.clone());
                // A warning that is raised as an error stays pending, and so ends the run.
                options.set_warning(move |message| {
                    let message = with_own_names(message.to_owned());
                    pending.ask(|py| warn.call1(py, (message,)).map(|_| true));
                })
            }
            _ => return Err(PyTypeError::new_err(format!("there is no setting {name}"))),
        };
        Ok(())
    }

    /// Has the run call the user's function, if there is one, and heed signals and exceptions.
    fn watch(&mut self, progress: Option<Py<PyAny>>) {
        let pending = self.pending.clone();
        let last_look = Mutex::new(Instant::now());
        let is_due = move || {
            let mut last_look = last_look.lock().unwrap_or_else(PoisonError::into_inner);
            let is_due = last_look.elapsed() >= SIGNAL_INTERVAL;
            if is_due {
                *last_look = Instant::now();
            }
            is_due
        };
        self.options
            .set_progress(move |objective, residual| match &progress {
                Some(progress) => pending.ask(|py| {
                    let answer = progress.call1(py, (objective, residual))?;
                    Ok(answer.is_none(py) || answer.is_truthy(py)?)
                }),
                None if is_due() => pending.ask(|_| Ok(true)),
                None => !pending.is_raised(),
            });
    }

    /// Makes a call without the interpreter's lock. An exception from within it comes before its outcome.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&Family, &Options) -> lapfit::Result<T> + Send,
    ) -> PyResult<T> {
        let outcome = py.detach(|| call(&self.family, &self.options));
        match self.pending.with(Option::take) {
            Some(raised) => Err(raised),
            None => outcome.or_raise(),
        }
    }
}
