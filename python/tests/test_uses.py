"""Each use of a graph, against dense algebra."""

import math
import pickle
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import lapfit

CLASSES = ["generalized", "dominant", "combinatorial"]


def random_laplacian(rng, n, kind):
    """A ring with random chords."""
    has_edge = (rng.random((n, n)) < 2 / n) | (np.roll(np.eye(n), 1, axis=1) > 0)
    W = has_edge * rng.lognormal(size=(n, n)) * (1 - np.eye(n))
    W += W.T
    L = np.diag(W.sum(axis=1) + (kind != "combinatorial") * rng.random(n)) - W
    units = rng.lognormal(0, 0.5, n) if kind == "generalized" else np.ones(n)
    return L * np.outer(units, units)


@pytest.fixture(params=CLASSES)
def kind(request):
    return request.param


@pytest.fixture
def L(rng, kind):
    return random_laplacian(rng, 12, kind)


def forms_of(L):
    return [lapfit.WeightedGraph(L), L, L.tolist(), sparse.csr_matrix(L), pd.DataFrame(L)]


def test_interpolate(L, rng):
    X = np.where(rng.random((5, 12)) < 0.4, np.nan, rng.normal(size=(5, 12)))
    expected, variances = X.copy(), np.zeros_like(X)
    for x, variance, gaps in zip(expected, variances, np.isnan(X), strict=True):
        covariance = np.linalg.inv(L[gaps][:, gaps])
        x[gaps] = -covariance @ L[gaps][:, ~gaps] @ x[~gaps]
        variance[gaps] = covariance.diagonal()
    X.flags.writeable = False
    for graph in forms_of(L):
        assert_allclose(lapfit.interpolate(graph, X), expected)
        assert_allclose(lapfit.interpolate(graph, X, return_variances=True), [expected, variances])
    assert np.isnan(X).any()
    assert_allclose(lapfit.interpolate(L, X[2]), expected[2])
    assert lapfit.interpolate(L, X[2]).shape == (12,)
    assert lapfit.interpolate(L, X[:0]).shape == (0, 12)


def test_every_kind_of_gap():
    path = lapfit.WeightedGraph.from_edges("abc", ["ab", "bc"])
    for X in [
        [[1, None, 5]],
        np.ma.masked_equal([[1, 99, 5]], 99),
        [np.ma.masked_equal([1, 99, 5], 99)],
        pd.DataFrame([[1, pd.NA, 5]], dtype="Int64"),
        pl.DataFrame({"c": [5], "a": [1], "b": [None]}),
    ]:
        filled = lapfit.interpolate(path, X)
        assert_allclose(np.asarray(filled), [[1, 3, 5]])
    assert filled.columns == ["a", "b", "c"]


def test_denoise(L, rng):
    X = rng.normal(size=(12, 3, 2)).T
    for graph in forms_of(L):
        assert_allclose(lapfit.denoise(graph, X), X @ np.linalg.inv(np.eye(12) + L))
    assert_allclose(lapfit.denoise(L, X[0, 0], 3), np.linalg.solve(np.eye(12) + 3 * L, X[0, 0]))


def doubled_in_place(f):
    f *= 2
    return 1 if f < 0 else 1 / (1 + f)


@pytest.mark.parametrize("n", [12, 400])
def test_filter(rng, kind, n):
    L = random_laplacian(rng, n, kind)
    L /= np.linalg.norm(L, 2)
    graph, X = lapfit.WeightedGraph(L), rng.normal(size=(2, n))
    f, basis = np.linalg.eigh(L)
    for response, gains in [
        (lambda f: np.exp(-9 * f), np.exp(-9 * f)),
        (math.exp, np.exp(f)),
        (lambda f: 1 if f < 0.2 else 0, f < 0.2),
        (lambda f: f < 0.2, f < 0.2),
        (lambda f: 2, 2),
        (lambda f: np.linalg.norm(f + 1), f + 1),
        (doubled_in_place, 1 / (1 + 2 * f)),
    ]:
        errors = lapfit.filter(graph, X, response) - (X @ basis * gains) @ basis.T
        assert np.linalg.norm(errors) < 1e-6 * np.max(gains) * np.linalg.norm(X)
    assert_allclose(
        lapfit.filter(L, X[0], np.exp, 1e-11), basis @ (np.exp(f) * (X[0] @ basis)), atol=1e-9
    )


@pytest.mark.parametrize("error", [KeyError("mine"), ValueError("mine"), KeyboardInterrupt()])
def test_an_exception_in_the_response_comes_out_as_itself(error):
    def fail(frequencies):
        raise error

    with pytest.raises(type(error)) as raised:
        lapfit.filter(np.eye(2), [1, 2], fail)
    assert raised.value is error


def test_choose_sensors(L):
    def summed_variance(known):
        return np.trace(np.linalg.inv(np.delete(np.delete(L, known, 0), known, 1)))

    chosen = []
    for _ in range(4):
        others = [v for v in range(12) if v not in chosen]
        chosen.append(min(others, key=lambda v: summed_variance([*chosen, v])))
    for graph in forms_of(L):
        assert lapfit.choose_sensors(graph, 4).tolist() == chosen


def test_approximate(L, kind):
    covariance = np.linalg.pinv(L, hermitian=True)
    rank = 12 - (kind == "combinatorial")
    for graph in forms_of(L):
        near = lapfit.approximate(graph, "bipartite")
        ratios = np.sort(np.linalg.eigvals(near.laplacian @ covariance).real)[-rank:]
        assert_allclose(near.divergence, (ratios - 1 - np.log(ratios)).sum() / 2)
        assert near.divergence_bound < near.divergence and near.laplacian_class == kind
        assert (np.diff(near.parts[near.edges]) != 0).all() and L[tuple(near.edges.T)].all()
    copy = pickle.loads(pickle.dumps(near))
    assert (copy.divergence, copy.divergence_bound) == (near.divergence, near.divergence_bound)
    assert len(lapfit.approximate(near, "tree", laplacian="combinatorial").edges) == 11


def test_the_class_of_an_approximation_can_be_set(rng):
    L = random_laplacian(rng, 12, "dominant")
    for kind in CLASSES:
        assert lapfit.approximate(L, "tree", laplacian=kind).laplacian_class == kind
    learned = lapfit.learn(np.linalg.inv(L))
    assert learned.divergence is None and learned.divergence_bound is None


def test_a_loop_pays_for_the_factor_once(rng):
    given = lapfit.knn_graph(rng.random((2000, 2)), 8, "gaussian")
    x = rng.normal(size=2000)
    learned = lapfit.approximate(given, "tree", method="normalized")
    for graph in given, learned:
        for call in (
            partial(lapfit.denoise, X=x),
            partial(lapfit.interpolate, X=np.where(x < 1, np.nan, x)),
        ):
            # This budget leaves no room for making a factor.
            with pytest.raises(lapfit.LimitError):
                call(graph, memory_budget=100_000)
            first = call(graph)
            assert_array_equal(call(graph, memory_budget=100_000), first)
            assert_array_equal(call(lapfit.WeightedGraph(graph), memory_budget=100_000), first)


def test_bad_arguments():
    graph = lapfit.WeightedGraph.from_edges("abcd", ["ab", "cd"])
    x = np.arange(4.0)
    for call, words in [
        (lambda: lapfit.interpolate(graph, [1, 2, np.nan, np.nan]), "component of vertex 'c'"),
        (lambda: lapfit.denoise(graph, [1, np.nan, 2, 3]), "'b' of signal 0"),
        (lambda: lapfit.denoise(np.eye(2), pd.Series([1, np.nan], ["p", "q"])), "'q' of signal"),
        (lambda: lapfit.denoise(graph, np.ones((4, 2))), "signal in each row"),
        (lambda: lapfit.denoise(graph, x, -1), "variance is -1"),
        (lambda: lapfit.filter(graph, x, x), "pass a function"),
        (lambda: lapfit.filter(graph, x, lambda f: f[:2]), "one gain for each"),
        (lambda: lapfit.filter(graph, x, lambda f: 1j * f), "real numbers"),
        (
            lambda: lapfit.filter(graph, x, lambda f: np.where(f > 1, np.inf, 1)),
            "inf at the frequency",
        ),
        (lambda: lapfit.choose_sensors(graph, 5), "4 vertices"),
        (lambda: lapfit.approximate(graph, laplacian="dominant"), "vertex 'a'"),
    ]:
        with pytest.raises(lapfit.LapfitError, match=words):
            call()
