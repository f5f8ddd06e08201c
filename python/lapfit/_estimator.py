"""The scikit-learn estimator. Only using it imports scikit-learn."""

import math
from typing import Any, Self

import numpy as np
from scipy import linalg

from . import _pickling
from ._arrays import Doubles, Matrix
from ._errors import optional_module
from ._learn import learn, learn_select
from ._settings import Shape
from ._similarity import similarity

optional_module("sklearn", "scikit-learn")

from sklearn.covariance import EmpiricalCovariance  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

#: The parameters that are not settings of `learn`.
_OWN_PARAMETERS = ("shape", "gamma", "assume_centered")


class GraphLaplacian(EmpiricalCovariance):  # type: ignore[misc]
    """A Gaussian model whose precision is a graph Laplacian of a required shape.

    `shape` and the constraints and options are those of `lapfit.learn`. If `gamma` is set, the
    data choose the number of edges, as in `lapfit.learn_select`. With `assume_centered` the mean
    is taken to be 0.

    After `fit` it has `precision_`, `covariance_`, `location_`, `n_iter_`, and the whole result
    as `graph_`. A combinatorial precision is singular; `covariance_` is then its pseudo-inverse,
    and the likelihood is that of the samples less their mean over each component.
    """

    __module__ = "lapfit"
    store_precision = True

    def __init__(
        self,
        shape: Shape = "any",
        *,
        acyclic: bool | None = None,
        max_edges: int | None = None,
        max_degree: int | None = None,
        max_parts: int | None = None,
        components: int | None = None,
        min_component_size: int | None = None,
        allowed: Matrix = None,
        partition: Any = None,
        laplacian: str = "generalized",
        method: str = "refined",
        ridge: float = 0.0,
        penalty: float | Matrix = 0.0,
        gamma: float | None = None,
        tolerance: float = 1e-8,
        max_iterations: int | None = None,
        effort: float = 1.0,
        seed: int = 0,
        threads: int = 0,
        time_limit: float | None = None,
        assume_centered: bool = False,
    ) -> None:
        self.shape = shape
        self.acyclic = acyclic
        self.max_edges = max_edges
        self.max_degree = max_degree
        self.max_parts = max_parts
        self.components = components
        self.min_component_size = min_component_size
        self.allowed = allowed
        self.partition = partition
        self.laplacian = laplacian
        self.method = method
        self.ridge = ridge
        self.penalty = penalty
        self.gamma = gamma
        self.tolerance = tolerance
        self.max_iterations = max_iterations
        self.effort = effort
        self.seed = seed
        self.threads = threads
        self.time_limit = time_limit
        self.assume_centered = assume_centered

    def _second_moment(self, samples: Doubles) -> Matrix:
        return similarity(samples - self.location_, "second_moment")

    def fit(self, X: Matrix, y: object = None) -> Self:
        """Learns from the rows of X."""
        fewest = 1 if self.assume_centered else 2
        samples = validate_data(self, X, dtype=np.float64, ensure_min_samples=fewest)
        count, n = samples.shape
        if self.assume_centered:
            location, s = np.zeros(n), similarity(samples, "second_moment")
        else:
            # The covariance of greatest likelihood, as in scikit-learn.
            location, s = samples.mean(axis=0), similarity(samples) * ((count - 1) / count)
        if hasattr(self, "feature_names_in_") and hasattr(X, "iloc"):
            s = optional_module("pandas", "pandas").DataFrame(s, X.columns, X.columns)

        settings = {
            name: value
            for name, value in self.get_params(deep=False).items()
            if name not in _OWN_PARAMETERS
        }
        if self.gamma is None:
            self.graph_ = learn(s, self.shape, **settings)
        else:
            self.graph_ = learn_select(s, count, self.shape, gamma=self.gamma, **settings)
        self.location_ = location
        self.n_iter_ = self.graph_.iterations
        self.precision_ = self.graph_.laplacian.toarray()
        self.covariance_ = self._covariance()
        return self

    def _null_dimension(self) -> int:
        is_singular = self.graph_.laplacian_class == "combinatorial"
        return int(self.graph_.components.max()) + 1 if is_singular else 0

    def _covariance(self) -> Doubles:
        if self._null_dimension():
            frequencies, basis = self.graph_.fourier()
            root = basis[:, self._null_dimension() :] / np.sqrt(
                frequencies[self._null_dimension() :]
            )
            return np.asarray(root @ root.T)
        # By Cholesky, which loses no digits to features in very different units.
        inverse = linalg.cho_solve(linalg.cho_factor(self.precision_), np.eye(self.graph_.n))
        return np.asarray((inverse + inverse.T) / 2)

    def score(self, X_test: Matrix, y: object = None) -> float:
        """The mean log-likelihood of the rows of X_test."""
        check_is_fitted(self)
        samples = validate_data(self, X_test, dtype=np.float64, reset=False)
        objective = self.graph_.objective_on(self._second_moment(samples))
        return -(objective + (self.graph_.n - self._null_dimension()) * math.log(2 * math.pi)) / 2

    def __getstate__(self) -> _pickling.State:
        return {**super().__getstate__(), "_lapfit_version": _pickling.VERSION}

    def __setstate__(self, state: _pickling.State) -> None:
        state = dict(state)
        _pickling.check_version(state.pop("_lapfit_version"))
        super().__setstate__(state)
