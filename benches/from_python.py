"""The Python package against the C call, and against scikit-learn. Usage: from_python.py LIBRARY"""

import ctypes
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from sklearn.covariance import GraphicalLassoCV

import lapfit

Doubles = NDArray[np.float64]

TURNS = 15
TURN_SECONDS = 0.05
MODELS = 5


def seconds_of(call: Callable[[], object]) -> float:
    start, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < TURN_SECONDS:
        call()
        calls += 1
    return elapsed / calls


def c_call(library: ctypes.CDLL, s: Doubles, limits: dict[str, int]) -> Callable[[], None]:
    """From the same array to a result, with the family and the arguments made beforehand."""
    family, similarity, result = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    library.lapfit_family_new(ctypes.byref(family))
    for name, limit in limits.items():
        getattr(library, f"lapfit_family_set_{name}")(family, ctypes.c_size_t(limit))
    n = ctypes.c_size_t(len(s))
    reading = n, s.ctypes.data_as(ctypes.c_void_p), n, ctypes.byref(similarity)
    learning = similarity, family, None, ctypes.byref(result)

    def call() -> None:
        if library.lapfit_similarity_from_dense(*reading) or library.lapfit_learn(*learning):
            sys.exit("the C call failed")
        library.lapfit_result_free(result)
        library.lapfit_similarity_free(similarity)

    return call


def overhead(library: ctypes.CDLL) -> None:
    fields = np.random.default_rng(1).normal(size=(2000, 8, 8)).cumsum(axis=1).cumsum(axis=2)
    s = lapfit.similarity(fields.reshape(-1, 64)) + np.eye(64)
    print("| 64 × 64 | `lapfit.learn` | Against C | Target |\n|---|---|---|---|")
    cases: dict[str, dict[str, int]] = {
        "a tree": {"acyclic": 1, "components": 1},
        "unconstrained": {},
        "connected, 112 edges": {"max_edges": 112, "components": 1},
    }
    for name, limits in cases.items():
        ours, theirs = partial(lapfit.learn, s, **limits), c_call(library, s, limits)  # type: ignore[arg-type]
        times = np.array([(seconds_of(ours), seconds_of(theirs)) for _ in range(TURNS)])
        ratio = np.median(times[:, 0] / times[:, 1])
        print(f"| {name} | {1e3 * np.median(times[:, 0]):.2g} ms | {ratio:.2f} × | ≤ 1.3 |")


def planted(seed: int, samples: int) -> tuple[Doubles, NDArray[np.bool_]]:
    """Samples of a graph with 100 edges on 60 vertices, and which pairs those are."""
    rng = np.random.default_rng(seed)
    i, j = np.triu_indices(60, 1)
    is_edge = rng.permutation(len(i)) < 100
    weights = np.zeros((60, 60))
    weights[i, j] = weights[j, i] = is_edge * rng.uniform(0.5, 1.5, len(i))
    precision = np.diag(weights.sum(axis=1) + 0.1) - weights
    return rng.multivariate_normal(np.zeros(60), np.linalg.inv(precision), samples), is_edge


def against_graphical_lasso() -> None:
    print("\n| Samples | Estimator | Time | F-score |\n|---|---|---|---|")
    estimators = {
        "GraphLaplacian(gamma=0.25)": lapfit.GraphLaplacian(gamma=0.25, threads=1),
        "GraphicalLassoCV()": GraphicalLassoCV(),
    }
    for samples in (150, 600):
        for name, estimator in estimators.items():
            figures = []
            for x, is_edge in (planted(seed, samples) for seed in range(MODELS)):
                start = time.perf_counter()
                with warnings.catch_warnings(action="ignore"):
                    found = estimator.fit(x).precision_[np.triu_indices(60, 1)] != 0
                seconds = time.perf_counter() - start
                figures.append((seconds, 2 * (found & is_edge).sum() / (found.sum() + 100)))
            mean_seconds, f_score = np.mean(figures, axis=0)
            print(f"| {samples} | `{name}` | {mean_seconds:.2g} s | {f_score:.2f} |")


if __name__ == "__main__":
    overhead(ctypes.CDLL(sys.argv[1]))
    against_graphical_lasso()
