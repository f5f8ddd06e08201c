import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

import lapfit


@pytest.mark.parametrize("dimensions", [3, 40])
def test_the_neighbours_are_those_of_all_distances(rng, dimensions):
    points = np.asfortranarray(rng.normal(size=(80, dimensions)))
    squares = cdist(points, points, "sqeuclidean") + np.diag([np.inf] * 80)
    is_near = squares.argsort().argsort() < 5
    is_edge = is_near | is_near.T
    for arguments, weights in [
        ({}, 1 / squares),
        ({"weighting": "gaussian", "sigma": 3}, np.exp(-squares / 9)),
    ]:
        W = is_edge * weights
        L = lapfit.knn_graph(points, 5, **arguments).laplacian
        assert_allclose(L.toarray(), np.diag(W.sum(axis=1)) - W)
    S = lapfit.knn_similarity(points, 5, sigma=3)
    assert_allclose(S.toarray(), np.eye(80) + is_edge * np.exp(-squares / 9))


def test_components_are_joined_unless_that_is_declined():
    line = [0, 1, 10, 12]
    assert lapfit.knn_graph(line, 1).edges.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert lapfit.knn_graph(line, 1, connect=False).edges.tolist() == [[0, 1], [2, 3]]
    assert lapfit.knn_similarity(line, 1, connect=False).nnz == 8
    assert len(lapfit.knn_graph([[1, 1], [1, 1], [2, 2]], np.inf).edges) == 3


def test_bad_arguments():
    points = pd.DataFrame([[0, 1], [1, np.nan]], ["a", "b"])
    with pytest.raises(lapfit.DataError, match="coordinate 1 of point 'b'"):
        lapfit.knn_graph(points, 1)
    for arguments, words in [
        ({"k": -1}, "k is -1"),
        ({"k": 1, "sigma": 2}, "only the gaussian"),
        ({"k": 1, "weighting": "flat"}, "weighting is 'flat'"),
    ]:
        with pytest.raises(lapfit.ArgumentError, match=words):
            lapfit.knn_graph([0, 1], **arguments)
    with pytest.raises(lapfit.ArgumentError, match="one point in each row"):
        lapfit.knn_graph(np.ones((2, 2, 2)), 1)
