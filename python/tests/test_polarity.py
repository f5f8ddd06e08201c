import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

import lapfit


@pytest.fixture
def frustrated(rng):
    """Correlations that no signs make all positive."""
    return np.corrcoef(rng.normal(size=(9, 12)))


def test_the_signs_are_the_best_of_all(frustrated):
    signs, flipped = lapfit.polarize(frustrated)
    assert_allclose(flipped, frustrated * np.outer(signs, signs))
    every = np.array(list(itertools.product([1, -1], repeat=9)))
    assert_allclose(flipped.sum(), ((every @ frustrated) * every).sum(axis=1).max())


def test_the_tree_form_gives_the_best_signed_tree(frustrated):
    losses = np.log1p(-(np.triu(frustrated, 1) ** 2))
    best = 9 + minimum_spanning_tree(losses).sum()
    for shape in ["tree", "forest"]:
        flipped = lapfit.polarize(frustrated, shape).similarity
        assert_allclose(lapfit.learn(flipped, shape).objective, best)
    assert lapfit.learn(lapfit.polarize(frustrated).similarity, "forest").objective > best + 1e-3


def test_a_sparse_similarity_stays_sparse():
    S = sparse.diags([[1.0] * 4, [0.5, -0.4, -0.3]], offsets=[0, 1])
    signs, flipped = lapfit.polarize(S)
    assert_array_equal(signs, [1, 1, -1, 1])
    assert_array_equal(flipped.toarray(), abs(S + S.T).toarray() - np.eye(4))


def test_bad_arguments(named):
    with pytest.raises(lapfit.ArgumentError, match="shape is 'bipartite'"):
        lapfit.polarize(named, "bipartite")
    with pytest.raises(TypeError, match="no setting max_edges"):
        lapfit.polarize(named, max_edges=2)
    named.loc["x", "x"] = -1
    with pytest.raises(lapfit.DataError, match="'x'"):
        lapfit.polarize(named)
