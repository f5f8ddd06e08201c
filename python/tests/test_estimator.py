import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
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
