import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import lapfit
from lapfit import WeightedGraph

#: A path with a loop at its first vertex, and an isolated vertex.
W = np.array([[1, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 0], [0, 0, 0, 0]])
L = np.array([[3, -2, 0, 0], [-2, 5, -3, 0], [0, -3, 3, 0], [0, 0, 0, 0]])


def test_every_source_gives_the_same_graph():
    halves = sparse.csr_array(([1, 1, 1, 3], [0, 1, 1, 2], [0, 3, 4, 4, 4]), (4, 4))
    forms = [
        np.asarray,
        np.ndarray.tolist,
        np.triu,
        pd.DataFrame,
        sparse.csr_matrix,
        sparse.coo_array,
    ]
    graphs = [
        *(WeightedGraph.from_laplacian(form(L)) for form in forms),
        *(WeightedGraph.from_adjacency(form(W)) for form in forms),
        WeightedGraph.from_adjacency(halves),
        WeightedGraph(sparse.csc_array(L)),
        WeightedGraph(sparse.coo_array(L.astype(float))),
        WeightedGraph.from_edges(4, [(2, 1), (0, 1)], [3, 2], [1, 0, 0, 0]),
        WeightedGraph.from_edges("abcd", ["cb", "ab", "aa", "ad"], [3, 2, 1, 0]),
        WeightedGraph(nx.from_numpy_array(W)),
        WeightedGraph.from_networkx(WeightedGraph(L).to_networkx()),
        pickle.loads(pickle.dumps(WeightedGraph(L))),
    ]
    assert halves.nnz == 4
    for graph in graphs:
        assert_array_equal(graph.laplacian.toarray(), L)
        assert graph.edges.tolist() == [[0, 1], [1, 2]] and graph.weights.tolist() == [2, 3]
        assert graph.vertex_weights.tolist() == [1, 0, 0, 0]
        assert graph.components.tolist() == [0, 0, 0, 1] and graph.laplacian_class == "dominant"


def test_weights_and_loops_may_be_one_number():
    assert WeightedGraph.from_edges(2, [(0, 1)]).laplacian_class == "combinatorial"
    assert_array_equal(
        WeightedGraph.from_edges(2, [(0, 1)], 2, 1).laplacian.toarray(), [[3, -2], [-2, 3]]
    )
    assert WeightedGraph.from_edges(3, []).components.tolist() == [0, 1, 2]


def test_a_result_loses_only_its_fit(named):
    learned = lapfit.learn(named, "tree")
    graph = WeightedGraph(learned)
    del learned
    assert type(graph) is WeightedGraph and not hasattr(graph, "objective")
    for each in graph, WeightedGraph(graph.to_networkx()):
        assert each.names == tuple("wxyz")
        assert_allclose(each.laplacian.toarray(), np.linalg.inv(named), atol=1e-9)


def test_its_spectrum_transform_and_bank():
    graph = WeightedGraph(L)
    for frequencies, basis in graph.fourier(), lapfit.gft(graph), lapfit.gft(graph, 2):
        assert_allclose(frequencies, np.linalg.eigvalsh(L)[: basis.shape[1]], atol=1e-12)
        assert_allclose(L @ basis, basis * frequencies, atol=1e-9)
    transform = lapfit.Transform.from_graph(graph)
    assert_allclose(transform.basis * transform.frequencies @ transform.basis.T, L, atol=1e-12)
    for given in graph, [graph]:
        assert_array_equal(lapfit.filter_bank(given, 1).laplacians[0].toarray()[:3, :3], L[:3, :3])


def test_bad_input_names_the_place():
    def named(matrix):
        return pd.DataFrame(matrix, columns=list("abcd"))

    cycle = np.roll(np.eye(4), 1, axis=1)
    for call, words in [
        (lambda: WeightedGraph(named(W)), r"entry \('a', 'b'\).*adjacency"),
        (lambda: WeightedGraph.from_adjacency(named(L)), "vertices 'a' and 'b'.*negative"),
        (lambda: WeightedGraph(named(L - np.diag([0, 4, 0, 0]))), "indefinite.*'b'"),
        (lambda: WeightedGraph.from_adjacency(cycle), "directed"),
        (lambda: WeightedGraph.from_adjacency(sparse.csr_array(cycle)), "directed"),
        (lambda: WeightedGraph(sparse.csc_array(np.eye(4) - cycle)), "directed"),
        (lambda: WeightedGraph.from_adjacency(sparse.csr_array(W + np.triu(W))), "directed"),
        (lambda: WeightedGraph(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: WeightedGraph.from_edges("ab", ["ab"], np.nan), "'a' and 'b' is NaN"),
        (lambda: WeightedGraph.from_edges("ab", ["ab", "ba"]), "'a' and 'b' are joined twice"),
        (lambda: WeightedGraph.from_edges("aba", []), "two vertices are named 'a'"),
        (lambda: WeightedGraph.from_edges(2, [(0, 2)]), r"\(0, 2\)"),
        (lambda: WeightedGraph.from_edges(2, [(0, 1)], [1, 2]), "each of the 1 edges"),
        (lambda: WeightedGraph.from_edges(2, [], loops=[1]), "each of the 2 vertices"),
        (lambda: WeightedGraph.from_edges(10**12, []), "vertices"),
        (lambda: WeightedGraph(np.ones((2, 3))), "square"),
    ]:
        with pytest.raises(lapfit.LapfitError, match=words):
            call()
