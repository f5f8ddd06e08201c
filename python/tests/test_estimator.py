from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats
from scipy.stats import multivariate_normal
from sklearn.model_selection import GridSearchCV
from sklearn.utils.estimator_checks import check_estimator

import lapfit


def test_it_passes_the_checks_of_scikit_learn():
    check_estimator(lapfit.GraphLaplacian())


@pytest.mark.parametrize("laplacian", ["generalized", "dominant", "combinatorial"])
def test_the_score_is_the_held_out_log_likelihood(samples, laplacian):
    training, held_out = samples[:300] + 7, samples[300:] + 7
    model = lapfit.GraphLaplacian(max_edges=10, laplacian=laplacian).fit(training)
    assert_allclose(model.location_, training.mean(axis=0))
    assert_allclose(model.covariance_, np.linalg.pinv(model.precision_), atol=1e-9)
    assert np.count_nonzero(np.triu(model.precision_, 1)) == 10
    centred = held_out - model.location_
    if laplacian == "combinatorial":
        centred -= centred.mean(axis=1, keepdims=True)
    density = multivariate_normal(cov=model.covariance_, allow_singular=True)
    assert_allclose(model.score(held_out), density.logpdf(centred).mean())


def test_the_variances_are_those_of_greatest_likelihood(samples):
    assert_allclose(
        lapfit.GraphLaplacian().fit(samples).covariance_.diagonal(), samples.var(axis=0)
    )
    about_zero = lapfit.GraphLaplacian(assume_centered=True).fit(samples)
    assert_allclose(about_zero.covariance_.diagonal(), (samples**2).mean(axis=0))


def test_a_grid_search_in_two_processes_and_the_criterion_find_the_chain(rng):
    walks = pd.DataFrame(rng.normal(size=(300, 12)).cumsum(axis=1)).add_prefix("x")
    search = GridSearchCV(lapfit.GraphLaplacian(), {"max_edges": [3, 11, 40]}, n_jobs=2).fit(walks)
    assert search.best_params_ == {"max_edges": 11}
    network = lapfit.GraphLaplacian(gamma=1).fit(walks).graph_.to_networkx()
    assert list(network.edges) == [(f"x{v}", f"x{v + 1}") for v in range(11)]


def test_combinatorial_scores_compare_whatever_the_unit(samples):
    def scores(unit):
        X = unit * samples
        models = (lapfit.GraphLaplacian(laplacian="combinatorial", max_edges=k) for k in range(10))
        return np.array([model.fit(X[:300]).score(X[300:]) for model in models])

    assert np.allclose(scores(1e3) + 8 * np.log(1e3), scores(1e-3) + 8 * np.log(1e-3))
    assert scores(1).argmax() >= 8
    # With no edge, the model is white noise about each sample's mean.
    centred = samples - samples[:300].mean(axis=0)
    squares = ((centred - centred.mean(axis=1, keepdims=True)) ** 2).sum(axis=1)
    variance = squares[:300].mean() / 8
    assert np.isclose(
        scores(1)[0], -4 * np.log(2 * np.pi * variance) - squares[300:].mean() / variance / 2
    )


@pytest.mark.parametrize("laplacian", ["generalized", "dominant", "combinatorial"])
def test_distances_are_those_of_the_precision(samples, laplacian):
    model = lapfit.GraphLaplacian(laplacian=laplacian).fit(samples)
    X = np.vstack([samples, model.location_ + np.linspace(-50, 50, 99)[:, np.newaxis]])
    centred = X - model.location_
    distances = model.mahalanobis(X)
    assert (distances >= 0).all()
    assert np.allclose(distances, ((centred @ model.precision_) * centred).sum(axis=1))


def test_gaps_and_weights(samples, rng):
    repeats = rng.integers(0, 4, len(samples))
    X = np.where(rng.random(samples.shape) < 0.1, np.nan, samples)
    with pytest.raises(ValueError, match="NaN"):
        lapfit.GraphLaplacian().fit(X)
    weighted = lapfit.GraphLaplacian(missing="omit", gamma=0.25).fit(X, sample_weight=repeats)
    repeated = lapfit.GraphLaplacian(missing="omit", gamma=0.25).fit(X.repeat(repeats, axis=0))
    assert np.allclose(weighted.precision_, repeated.precision_, atol=1e-6)
    assert np.isclose(
        weighted.score(X, sample_weight=repeats), repeated.score(X.repeat(repeats, 0))
    )
    masked = np.ma.masked_array(np.nan_to_num(X, nan=-9999), np.isnan(X))
    assert weighted.score(masked) == weighted.score(X)

    row = samples[:1].copy()
    row[0, 3:] = np.nan
    seen = row[0, :3] - weighted.location_[:3]
    marginal = seen @ np.linalg.solve(weighted.covariance_[:3, :3], seen)
    assert np.isclose(weighted.mahalanobis(row)[0], marginal)
    density = stats.multivariate_normal(cov=weighted.covariance_[:3, :3])
    assert np.isclose(weighted.score(row), density.logpdf(seen))


def test_the_criterion_refuses_weights_that_are_shares(samples):
    shares = np.full(len(samples), 1 / len(samples))
    with pytest.raises(lapfit.DataError, match="scale them up"):
        lapfit.GraphLaplacian(gamma=0.5).fit(samples, sample_weight=shares)
    # Without it, the scale of the weights does not matter.
    model = lapfit.GraphLaplacian().fit(samples, sample_weight=shares)
    assert_allclose(model.covariance_.diagonal(), samples.var(axis=0))


def test_a_combinatorial_score_with_gaps_is_that_of_the_contrasts_that_are_seen(samples):
    model = lapfit.GraphLaplacian(laplacian="combinatorial", missing="omit").fit(samples)
    row = samples[:1].copy()
    row[0, 4:] = np.nan
    contrasts = linalg.null_space(np.ones((1, 4)))
    density = stats.multivariate_normal(cov=contrasts.T @ model.covariance_[:4, :4] @ contrasts)
    assert np.isclose(model.score(row), density.logpdf((row - model.location_)[0, :4] @ contrasts))


def exact_covariance(graph):
    """The inverse of L in rational arithmetic, or its pseudo-inverse if L has no loops."""
    n = graph.n
    shift = Fraction(graph.laplacian_class == "combinatorial", n)
    L = np.diag([Fraction(loop) for loop in graph.vertex_weights]) + shift
    for (i, j), weight in zip(graph.edges, graph.weights, strict=True):
        L[np.ix_([i, j], [i, j])] += Fraction(weight) * np.array([[1, -1], [-1, 1]], object)
    rows = np.hstack([L, np.eye(n, dtype=int).astype(object)])
    for k in range(n):
        pivot_row = rows[k] / rows[k, k]
        rows -= np.outer(rows[:, k], pivot_row)
        rows[k] = pivot_row
    return (rows[:, n:] - shift).astype(float)


@pytest.mark.parametrize("laplacian", ["dominant", "combinatorial"])
def test_the_covariance_keeps_its_digits_on_graded_weights(laplacian):
    Z = np.random.default_rng(0).normal(size=(500, 4))
    for steps in [1, 1e-6, 1, 1], [1e-6, 1e-2, 1e2, 1e6], [1e3, 1, 1e-3, 1e3]:
        model = lapfit.GraphLaplacian(laplacian=laplacian).fit(np.cumsum(Z * steps, axis=1))
        expected = exact_covariance(model.graph_)
        scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
        assert_allclose(model.covariance_ / scale, expected / scale, rtol=0, atol=1e-7)
