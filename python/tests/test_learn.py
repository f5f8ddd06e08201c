import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lapfit


def test_a_tree_has_its_closed_form(chain):
    S = chain(0.8, 0.6)
    graph = lapfit.learn(S, "tree")
    assert graph.edges.tolist() == [[0, 1], [1, 2]]
    assert_allclose(graph.weights, [0.8 / 0.36, 0.6 / 0.64])
    assert_allclose(graph.laplacian.toarray(), np.linalg.inv(S), atol=1e-12)
    assert_allclose(graph.vertex_weights, np.linalg.inv(S).sum(axis=1))
    assert_allclose([graph.objective, graph.lower_bound], 3 + np.log(0.36 * 0.64))
    assert graph.is_optimal and graph.stop == "converged" and graph.residual < 1e-12
    assert graph.parts is None and graph.curve is None and graph.names is None
    assert_allclose(graph.diagnostics[:2], [1.4, 0.48])
    assert_allclose(graph.objective_on(2 * S), graph.objective + 3)
    assert_allclose(graph.relative_error(2 * np.linalg.inv(S)), 0.5)
    assert graph.edge_f_score([(1, 0), (0, 2)]) == 0.5
    assert "3 vertices, 2 edges" in repr(graph)


def is_triangle_free(edges, i, j):
    neighbours = [set(edges[(edges == v).any(axis=1)].ravel()) - {v} for v in (i, j)]
    return not neighbours[0] & neighbours[1]


@pytest.mark.parametrize(
    "settings, holds",
    [
        ({"shape": "bipartite"}, nx.is_bipartite),
        ({"shape": "forest"}, nx.is_forest),
        ({"acyclic": True, "components": 2}, lambda g: len(g.edges) == 7 and nx.is_forest(g)),
        ({"shape": "connected", "max_edges": np.int8(9)}, lambda g: len(g.edges) == 9),
        ({"max_degree": 2.0}, lambda g: max(dict(g.degree).values()) == 2),
        (
            {"components": 2, "min_component_size": 4},
            lambda g: min(map(len, nx.connected_components(g))) == 4,
        ),
        ({"allowed": np.eye(9, k=2)}, lambda g: all(abs(i - j) == 2 for i, j in g.edges)),
        ({"allowed_pairs": [(3, 1)]}, lambda g: list(g.edges) == [(1, 3)]),
        ({"partition": "aaabbbbbb"}, lambda g: all((i < 3) != (j < 3) for i, j in g.edges)),
        ({"edge_test": is_triangle_free}, lambda g: not any(nx.triangles(g).values())),
    ],
)
def test_each_constraint_binds(samples, settings, holds):
    S = np.cov(samples.T)
    assert holds(lapfit.learn(S, **settings).to_networkx())
    assert not holds(lapfit.learn(S, max_edges=None).to_networkx())


def test_the_options_reach_the_library(samples):
    S = np.cov(samples.T)
    off_diagonal = 1 - np.eye(9)
    shifted = lapfit.learn(S + 2 * np.eye(9) - 0.5 * off_diagonal).objective
    for penalties in [
        {"penalty": 0.5},
        {"penalty": 0.5 * off_diagonal},
        {"penalty": 0.2, "penalty_matrix": 0.3 * off_diagonal},
    ]:
        assert_allclose(lapfit.learn(S, ridge=2, **penalties).objective, shifted)
    combinatorial = lapfit.learn(S, laplacian="combinatorial")
    assert_allclose(combinatorial.laplacian.sum(axis=1), 0, atol=1e-12)
    assert combinatorial.laplacian_class == "combinatorial"
    assert lapfit.learn(S, laplacian="dominant").vertex_weights.min() >= 0
    assert (
        lapfit.learn(S, "bipartite", method="raw").objective
        > lapfit.learn(S, "bipartite").objective
    )
    cold = lapfit.learn(S, threads=1, seed=3, effort=2, max_edges=np.inf)
    assert lapfit.learn(S, tolerance=0.1).iterations < cold.iterations
    for start in (cold, cold.laplacian):
        assert lapfit.learn(S, warm_start=start).iterations < cold.iterations / 2


def test_the_two_steps_make_the_whole(samples):
    S = np.cov(samples.T)
    topology = lapfit.infer_topology(S, "bipartite", method="normalized")
    whole = lapfit.learn(S, "bipartite", method="normalized")
    assert (topology.parts[topology.pairs].sum(axis=1) == 1).all()
    assert_allclose(lapfit.fit_weights(S, topology.pairs).objective, whole.objective)
    assert lapfit.partition_f_score(whole.parts, 1 - whole.parts) == 1
    assert len(lapfit.fit_weights(S, []).edges) == 0


def test_a_batch_and_a_path_lose_no_graph_to_a_failure(chain):
    batch = [chain(0.5), [[1, np.nan], [0, 1]], np.eye(3), chain(0.5, 0.5)]
    with pytest.warns(RuntimeWarning, match="2 of 4 problems .* first is 1"):
        outcomes = lapfit.learn_batch(batch, "tree")
    assert list(map(type, outcomes)) == [
        lapfit.Graph,
        lapfit.DataError,
        lapfit.InfeasibleError,
        lapfit.Graph,
    ]
    assert_allclose(outcomes[3].objective, 3 + 2 * np.log(0.75))
    assert len(lapfit.learn_batch(np.stack([chain(0.5)] * 3))) == 3 and lapfit.learn_batch([]) == []
    with pytest.warns(RuntimeWarning):
        first, failed, last = lapfit.learn_path(chain(0.5), [0.1, 0.9, 0.2], "tree")
    assert isinstance(failed, lapfit.InfeasibleError)
    assert_allclose([first.objective, last.objective], 2 + np.log([0.84, 0.91]))


def test_selection_keeps_the_links_that_pay(chain):
    graph = lapfit.learn_select(chain(0.6, 0.1, 0.8), 100, gamma=0)
    assert graph.edges.tolist() == [[0, 1], [2, 3]]
    assert graph.curve.edges[graph.curve.criterion.argmin()] == 2
    assert_allclose(graph.curve.criterion.min(), 100 * (4 + np.log(0.64 * 0.36)) + 2 * np.log(100))


def test_fourier_bases_diagonalise_the_laplacian(chain):
    graph = lapfit.learn(chain(*np.linspace(0.3, 0.9, 299)), "tree")
    L = graph.laplacian
    expected = np.linalg.eigvalsh(L.toarray())
    for count, (frequencies, basis) in [
        (300, graph.fourier()),
        (300, lapfit.gft(L)),
        (20, graph.fourier(count=20)),
        (20, lapfit.gft(L, 20)),
    ]:
        assert_allclose(frequencies, expected[:count])
        assert_allclose(basis.T @ L @ basis, np.diag(expected[:count]), atol=1e-10)


def test_networkx_and_the_plot_have_the_names(named):
    graph = lapfit.learn(named, "tree", components=2, max_parts=2)
    network = graph.to_networkx()
    assert list(network.edges) == [("w", "x"), ("y", "z")]
    assert_allclose(network.edges["w", "x"]["weight"], 0.8 / 0.36)
    assert network.nodes["y"] == {"loop": pytest.approx(1 / 1.6), "component": 1, "part": 0}
    ax = graph.plot(grid=(2, 2))
    assert [text.get_text() for text in ax.texts] == list("wxyz")
    assert_allclose(ax.collections[0].get_segments(), [[[0, 0], [0, -1]], [[1, 0], [1, -1]]])
    lapfit.learn(np.eye(3)).plot(ax).figure.canvas.draw()
    with pytest.raises(ValueError, match="4 cells"):
        graph.plot(grid=(3, 2))
