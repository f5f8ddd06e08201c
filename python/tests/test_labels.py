"""Every labelled argument of every call gives the same answer in any order."""

import copy
import pickle
import re
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal, assert_series_equal

import lapfit

N = 6
NAMINGS = {
    "strings": list("fbdace"),
    "shuffled positions": [2, 0, 3, 1, 5, 4],
    "from one": [1, 2, 3, 4, 5, 6],
    "large integers": [50, 10, 40, 20, 60, 30],
    "dates": list(pd.date_range("2020-01-01", periods=N)),
}
SHUFFLE = [3, 5, 0, 1, 4, 2]
OTHER_SHUFFLE = [1, 2, 5, 4, 0, 3]


@pytest.fixture(params=NAMINGS)
def X(request, samples):
    return pd.DataFrame(samples[:, :N], columns=NAMINGS[request.param])


@pytest.fixture
def S(X):
    return lapfit.similarity(X)


def frame(values, like):
    return pd.DataFrame(values, like.columns, like.columns)


def shuffles(table):
    """The same square table, with its labels in other places."""
    yield table.iloc[SHUFFLE, SHUFFLE]
    yield table.iloc[OTHER_SHUFFLE, SHUFFLE]
    # Its columns alone are named.
    yield table.iloc[SHUFFLE, SHUFFLE].reset_index(drop=True)
    if isinstance(table.columns[0], str):
        yield pl.DataFrame(table.iloc[SHUFFLE, SHUFFLE].to_dict("list"))


def by_name(graph):
    ends = [frozenset([graph.names[i], graph.names[j]]) for i, j in graph.edges]
    return dict(zip(ends, graph.weights.round(5), strict=True))


def test_a_similarity(S):
    for shuffled in shuffles(S):
        assert by_name(lapfit.learn(shuffled, "tree")) == by_name(lapfit.learn(S, "tree"))
        assert_allclose(lapfit.gft(shuffled).frequencies, lapfit.gft(S).frequencies)


@pytest.mark.parametrize("name", ["allowed", "penalty", "penalty_matrix", "warm_start"])
def test_a_square_setting(S, name, rng):
    values = np.triu(rng.random((N, N)), 1)
    values = {
        "allowed": values + values.T > 0.4,
        "warm_start": lapfit.learn(S, max_degree=3).laplacian.toarray(),
    }.get(name, values + values.T)
    # With no step, the result is the warm start.
    settings = {"max_iterations": 0} if name == "warm_start" else {}
    calls = [
        lambda **given: lapfit.learn(S, **given).laplacian,
        lambda **given: lapfit.learn_batch([S.to_numpy(), S], **given)[1].laplacian,
        lambda **given: lapfit.learn_filter_bank(S, 1, 1, **given).laplacians[0],
    ]
    with warnings.catch_warnings(action="ignore", category=lapfit.ConvergenceWarning):
        for call in calls:
            expected = call(**{name: values}, **settings).toarray()
            for shuffled in shuffles(frame(values, S)):
                assert_allclose(call(**{name: shuffled}, **settings).toarray(), expected)


def test_rows_with_other_labels_are_not_silently_read_by_position(named):
    mask = frame(np.ones((4, 4)), named)
    calls = [
        lambda table: lapfit.learn(named, allowed=table),
        lambda table: lapfit.learn(table + np.eye(4)),
        lapfit.gft,
    ]
    for call in calls:
        for rows in "zyxq", "wxyq", "wwyz":
            with pytest.raises(lapfit.ArgumentError, match="rows of .* are not its columns'"):
                call(mask.set_axis(list(rows)))
        with pytest.warns(UserWarning, match="share no label"):
            call(mask.set_axis(list("ZYXW")))
        with warnings.catch_warnings(action="error"):
            call(mask.reset_index(drop=True))


def test_a_graph_as_a_warm_start(S):
    start = lapfit.learn(S.iloc[SHUFFLE, SHUFFLE], tolerance=1e-12)
    assert lapfit.learn(S, warm_start=start).iterations == 0


def test_a_weighted_graph(S, rng):
    graph = lapfit.learn(S, laplacian="dominant", tolerance=1e-12)
    L = frame(graph.laplacian.toarray(), S)
    W = frame(np.diag(L.to_numpy().diagonal() + graph.vertex_weights) - L.to_numpy(), S)
    for shuffled, adjacency in zip(shuffles(L), shuffles(W), strict=True):
        for given in lapfit.WeightedGraph(shuffled), lapfit.WeightedGraph.from_adjacency(adjacency):
            assert by_name(given) == by_name(graph)
            assert lapfit.learn(S, laplacian="dominant", warm_start=given).iterations == 0

    pairs = pd.DataFrame([(graph.names[i], graph.names[j]) for i, j in graph.edges])
    weights = pd.Series(graph.weights).iloc[::-1]
    loops = pd.Series(graph.vertex_weights, S.columns).iloc[SHUFFLE]
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        rebuilt = lapfit.WeightedGraph.from_edges(S.columns, pairs, weights, loops)
    assert_allclose(rebuilt.laplacian.toarray(), L)
    reordered = lapfit.WeightedGraph.from_edges(S.columns[SHUFFLE], graph.edges, graph.weights)
    assert by_name(reordered) == by_name(graph)


def test_an_approximation(S):
    graph = lapfit.learn(S)
    sides = pd.Series([0, 1, 0, 1, 1, 0], S.columns)
    L = frame(graph.laplacian.toarray(), S)
    expected = lapfit.approximate(L, partition=sides.to_numpy())
    for shuffled in shuffles(L):
        near = lapfit.approximate(shuffled, partition=sides.iloc[OTHER_SHUFFLE])
        assert by_name(near) == by_name(expected)
        sensors = [near.names[v] for v in lapfit.choose_sensors(shuffled, 3)]
        assert sensors == [graph.names[v] for v in lapfit.choose_sensors(graph, 3)]


@pytest.mark.parametrize("use", ["interpolate", "denoise", "filter"])
def test_the_signals_of_a_use(X, S, use, rng):
    graph = lapfit.learn(S)
    X = X.iloc[5:9].mask(rng.random((4, N)) < (0.3 if use == "interpolate" else 0))
    call = partial(lapfit.filter, response=np.cos) if use == "filter" else getattr(lapfit, use)
    expected = pd.DataFrame(call(graph, X.to_numpy()), X.index, X.columns)
    assert_frame_equal(call(graph, X.iloc[:, SHUFFLE]), expected)
    assert_series_equal(call(graph, X.iloc[0, SHUFFLE]), expected.iloc[0])
    assert_allclose(call(graph, [X.iloc[0, SHUFFLE], X.iloc[1]]), expected[:2])
    for shuffled in shuffles(frame(graph.laplacian.toarray(), S)):
        assert_frame_equal(call(shuffled, X.iloc[:, OTHER_SHUFFLE]).loc[:, X.columns], expected)
    with pytest.raises(lapfit.ArgumentError, match="labels"):
        call(graph, X.set_axis(list("uvwxyz"), axis=1))
    X.iloc[1, 2] = np.inf
    with pytest.raises(lapfit.DataError, match=re.escape(repr(graph.names[2]))):
        call(graph, X.iloc[:, SHUFFLE])


def test_points(X):
    points = X.iloc[:3].T
    graph = lapfit.knn_graph(points, 2)
    assert graph.names == tuple(X.columns)
    assert by_name(lapfit.knn_graph(points.iloc[SHUFFLE], 2)) == by_name(graph)


def test_what_a_plot_shows(X, S, rng):
    places = pd.DataFrame(rng.random((N, 2)), S.columns)
    ax = lapfit.learn(S).plot(coordinates=places.iloc[SHUFFLE], signal=X.iloc[0, OTHER_SHUFFLE])
    assert_allclose(ax.collections[1].get_offsets(), places)
    assert_allclose(ax.collections[1].get_array(), X.iloc[0])


def test_signs(X):
    flips = pd.Series([1, -1, 1, 1, -1, 1], X.columns)
    S = lapfit.similarity(X * flips)
    for shuffled in shuffles(S):
        signs, flipped = lapfit.polarize(shuffled)
        assert by_name(lapfit.learn(flipped)) == by_name(lapfit.learn(lapfit.similarity(X)))
        if isinstance(shuffled, pd.DataFrame):
            assert_array_equal(signs.loc[X.columns], flips)


def test_a_partition(S):
    sides = pd.Series([0, 0, 1, 0, 1, 1], S.columns)
    for given in [sides.iloc[SHUFFLE], sides.to_dict()]:
        assert_array_equal(lapfit.learn(S, partition=given).parts, sides)
    assert lapfit.partition_f_score(sides, sides.iloc[SHUFFLE]) == 1


def test_what_a_graph_is_compared_with(S):
    graph = lapfit.learn(S, "tree")
    for shuffled in shuffles(S):
        assert_allclose(graph.objective_on(shuffled), graph.objective)
    for shuffled in shuffles(frame(graph.laplacian.toarray(), S)):
        assert graph.relative_error(shuffled) < 1e-15


def test_returned_pairs_mean_what_they_meant(S):
    graph = lapfit.learn(S, "tree")
    edges = graph.edges
    topology = pickle.loads(pickle.dumps(lapfit.infer_topology(S, "tree")))
    for pairs in [
        edges,
        edges.copy(),
        copy.deepcopy(edges),
        edges[::-1, ::-1],
        edges.tolist(),
        list(edges),
        [(i, j) for i, j in edges],
        np.vstack([edges[:2], lapfit.learn(S, "tree").edges]),
        [*edges[:2], *lapfit.learn(S.iloc[SHUFFLE, SHUFFLE], "tree").edges],
        np.unique(edges, axis=0).tolist(),
        np.append(np.delete(edges, 0, axis=0), edges[:1], axis=0),
        [(i.item(), j.item()) for i, j in edges],
        topology.pairs,
        graph.to_networkx().edges,
        [(graph.names[i], graph.names[j]) for i, j in edges],
    ]:
        assert graph.edge_f_score(pairs) == 1
        for table in [S, S.iloc[SHUFFLE, SHUFFLE]]:
            assert by_name(lapfit.fit_weights(table, pairs)) == by_name(graph)
    part = lapfit.learn(S.iloc[3:, 3:], "tree")
    assert by_name(lapfit.fit_weights(S, part.edges)) == by_name(part)
    with pytest.raises(lapfit.ArgumentError, match="of another graph"):
        part.edge_f_score(edges)
    assert repr(edges) == repr(np.array(edges)) and type(edges + 1) is np.ndarray


JOINS = [
    lambda a, b: np.vstack([a, b]),
    lambda a, b: np.concatenate([b, a])[::-1].copy(),
    lambda a, b: np.append(a, values=b, axis=0).tolist(),
    lambda a, b: np.insert(a, 1, b, axis=0),
    lambda a, b: np.block([[a], [np.asanyarray(b)]]),
    lambda a, b: np.unique(np.vstack([np.vstack([a, b]), a]), axis=0),
    lambda a, b: [*a, *b],
]


def test_the_pairs_of_several_graphs_join_as_lists_or_are_refused(S):
    for one, other in ([0, 1], [2, 3]), ([4, 2, 0], [1, 2]), ([5, 3], SHUFFLE):
        a, b = (lapfit.learn(S.iloc[part, part], "tree") for part in (one, other))
        pairs = _once_each([*a.edges, *b.edges.tolist()], S.columns)
        joined = lapfit.WeightedGraph.from_edges(S.columns, pairs)
        assert by_name(joined).keys() == by_name(a).keys() | by_name(b).keys()
        for join in JOINS[:-1]:
            with pytest.raises(lapfit.ArgumentError, match="join lists"):
                _once_each(join(a.edges, b.edges), S.columns)


def test_returned_pairs_are_plain_numbers_to_other_code(named):
    a = lapfit.learn(named, "tree")
    b = lapfit.learn(named.set_axis(list("wxyz")).set_axis(list("wxyz"), axis=1), "tree")
    assert a.edges.tolist() == b.edges.tolist()
    assert set(map(tuple, a.edges)) == set(map(tuple, b.edges))
    for join in JOINS:
        assert np.array_equal(join(a.edges, b.edges), join(np.array(a.edges), np.array(b.edges)))


def _once_each(pairs, names):
    """The pairs as the package reads them, without repeats."""
    ones = pd.DataFrame(np.eye(N) + 1, names, names)
    return lapfit.fit_weights(ones, pairs).edges


def test_joined_integers_mean_what_they_do_in_a_list(S):
    edges = lapfit.WeightedGraph.from_edges(S.columns, [S.columns[:2]]).edges
    added = [[3, 4]]
    for names in S.columns, S.columns[SHUFFLE]:
        expected = _once_each(edges.tolist() + added, names).tolist()
        for join in JOINS:
            assert _once_each(join(edges, added), names).tolist() == expected


def test_a_joined_integer_with_two_meanings_is_refused(named):
    edges = lapfit.learn(named.iloc[:2, :2]).edges
    joined = np.vstack([edges, [[1, 2]]])
    assert lapfit.fit_weights(named, joined).edges.tolist() == [[0, 1], [1, 2]]
    for pairs in joined, joined.tolist(), list(joined), np.vstack([joined, edges]):
        with pytest.raises(lapfit.ArgumentError, match="join lists"):
            lapfit.fit_weights(named.iloc[::-1, ::-1], pairs)


def test_assigned_pairs_keep_their_meaning(named):
    edges, last = lapfit.learn(named, "tree").edges, lapfit.learn(named.iloc[2:, 2:]).edges
    edges[0] = last[0]
    assert edges.tolist() == [[0, 1], [1, 2], [2, 3]]
    with pytest.raises(lapfit.ArgumentError, match="join lists"):
        lapfit.fit_weights(named, edges)
    own = lapfit.learn(named, "tree").edges
    own[0] = own[2]
    assert lapfit.fit_weights(named.iloc[::-1, ::-1], own).edges.tolist() == [[0, 1], [1, 2]]


def test_an_integer_never_has_two_meanings(samples):
    S = lapfit.similarity(pd.DataFrame(samples[:, :N], columns=NAMINGS["from one"]))
    assert lapfit.fit_weights(S, [(1, 2)]).edges.tolist() == [[0, 1]]
    with pytest.raises(lapfit.ArgumentError, match="0, which is no vertex's name"):
        lapfit.fit_weights(S, [(1, 2), (0, 1)])
    with pytest.warns(UserWarning, match="read as the vertices' names"):
        lapfit.fit_weights(S, np.array([(1, 2)]))


def test_weights_follow_the_rows(X, rng):
    weights = pd.Series(rng.random(len(X)) + 0.5)
    order = rng.permutation(len(X))
    expected = lapfit.similarity(X, weights=weights.to_numpy())
    assert_allclose(lapfit.similarity(X, weights=weights.iloc[order]), expected)
    assert_allclose(lapfit.similarity(X.iloc[order], weights=weights), expected)
    fit = lapfit.GraphLaplacian().fit
    assert_allclose(fit(X, sample_weight=weights.iloc[order]).location_, weights @ X / sum(weights))
    with pytest.raises(lapfit.ArgumentError, match="labels of weights"):
        lapfit.similarity(X.iloc[1:], weights=weights.iloc[order[1:]].rename(lambda row: -row))


def test_signals(X, S):
    graph = lapfit.learn(S, "tree")
    laplacian = frame(graph.laplacian.toarray(), S)
    banks = [
        lapfit.learn_filter_bank(S, 2, 2),
        *(lapfit.filter_bank(g, 2) for g in (graph, laplacian)),
        *(lapfit.filter_bank_on(g, 2, 2) for g in (graph, laplacian)),
    ]
    transforms = [lapfit.Transform.from_graph(given) for given in (graph, laplacian)]
    banks, transforms = pickle.loads(pickle.dumps((banks, transforms)))
    calls = [call for bank in banks for call in (bank.analyze, bank.synthesize)]
    for call in calls + [transform.forward for transform in transforms]:
        expected = call(X.to_numpy())
        assert_allclose(call(X.iloc[:, SHUFFLE]), expected)
        assert_allclose(call(X.iloc[0, SHUFFLE]), expected[0])
        assert_allclose(call([X.iloc[0, SHUFFLE], X.iloc[1]]), expected[:2])
        with pytest.raises(lapfit.ArgumentError, match="labels"):
            call(X.set_axis(list("uvwxyz"), axis=1))


def test_a_bank_on_a_graph(S):
    L = frame(lapfit.learn(S).laplacian.toarray(), S)
    # The construction follows the order of the vertices, which is that of the columns.
    expected = lapfit.filter_bank_on(L.to_numpy()[SHUFFLE][:, SHUFFLE], 3, 1)
    for shuffled in shuffles(L):
        bank = lapfit.filter_bank_on(shuffled, 3, 1)
        assert bank.names == tuple(S.columns[SHUFFLE])
        assert_array_equal(bank.analyze(np.eye(N)), expected.analyze(np.eye(N)))


@pytest.mark.parametrize("name", ["analyze_integers", "synthesize_integers"])
def test_integer_signals(X, S, name):
    X = (100 * X).astype(int)
    for bank in lapfit.filter_bank_on(lapfit.learn(S), 3, 2), lapfit.learn_filter_bank(S, 2, 2):
        call = getattr(bank, name)
        expected = call(X.to_numpy())
        assert_array_equal(call(X.iloc[:, SHUFFLE]), expected)
        assert_array_equal(call(X.iloc[0, SHUFFLE]), expected[0])
        assert_array_equal(call([X.iloc[0, SHUFFLE], X.iloc[1]]), expected[:2])
        if isinstance(X.columns[0], str):
            assert_array_equal(call(pl.DataFrame(X.iloc[:, SHUFFLE].to_dict("list"))), expected)
        with pytest.raises(lapfit.ArgumentError, match="labels"):
            call(X.set_axis(list("uvwxyz"), axis=1))
        with pytest.raises(lapfit.DataError, match=re.escape(f"value {bank.names[2]!r} of")):
            call((X + 0.5 * np.eye(N)[2]).iloc[:, SHUFFLE])


def test_the_levels_of_a_bank(S):
    bank = lapfit.learn_filter_bank(S, 2, 2)
    first, second = (frame(level.toarray(), S) for level in bank.laplacians)
    for shuffled in shuffles(second):
        assert_array_equal(lapfit.filter_bank([first, shuffled], 2).bands, bank.bands)


def test_the_estimator(X, S):
    mask = frame(abs(np.subtract.outer(range(N), range(N))) != 1, S)
    estimator = lapfit.GraphLaplacian(allowed=mask.iloc[SHUFFLE, SHUFFLE]).fit(X)
    assert not estimator.precision_.diagonal(1).any()
    assert_allclose(estimator.error_norm(S.iloc[SHUFFLE, SHUFFLE]), estimator.error_norm(S))
    if not hasattr(estimator, "feature_names_in_"):
        assert_allclose(estimator.score(X.iloc[:, SHUFFLE]), estimator.score(X))
        assert_allclose(estimator.mahalanobis(X.iloc[:, SHUFFLE]), estimator.mahalanobis(X))


def test_the_accumulator(X, S):
    for first in [X.iloc[:0], X.iloc[:50], X.iloc[:50].to_numpy()]:
        sums = lapfit.Accumulator(N)
        sums.add(first)
        if isinstance(first, np.ndarray):
            sums.add(X.iloc[:0])
        sums = pickle.loads(pickle.dumps(sums))
        sums.add(X.iloc[len(first) : 200, SHUFFLE])
        sums.add(X.iloc[200:, OTHER_SHUFFLE])
        assert_allclose(sums.similarity(), S)


def test_polars_frames_name_the_vertices(samples):
    X = pl.DataFrame(samples[:, :N], NAMINGS["strings"], orient="row")
    S = lapfit.similarity(X)
    assert lapfit.learn(S).names == lapfit.GraphLaplacian().fit(X).graph_.names == tuple("fbdace")
    assert lapfit.learn(2 * S + np.eye(N)).names == tuple("fbdace") and (S.T == S).all()
    assert lapfit.learn(S[::-1, ::-1]).names is None
    bank = lapfit.learn_filter_bank(S, 2, 2)
    assert_allclose(bank.analyze(X[:, SHUFFLE]), bank.analyze(X.to_numpy()))


@pytest.fixture
def in_two_orders(samples):
    X = pl.DataFrame(samples[:, :N], NAMINGS["strings"], orient="row")
    return lapfit.similarity(X), lapfit.similarity(X[:, SHUFFLE])


def test_the_copies_of_a_polars_similarity_keep_its_names(in_two_orders):
    A, B = in_two_orders
    graph = lapfit.learn(A)
    for same in [
        B.copy(),
        B.T,
        B.mT,
        B.transpose(),
        B.swapaxes(0, 1),
        B.view(),
        B[:],
        B.astype(np.float32),
        B.round(8),
        B.clip(-1e9, 1e9),
        copy.copy(B),
        copy.deepcopy(B),
        np.copy(B),
        np.round(B, 8),
        np.nan_to_num(B),
        np.triu(B),
        np.where(B > 0, B, 0),
        np.linalg.inv(np.linalg.pinv(B)),
    ]:
        assert_allclose(graph.objective_on(same), graph.objective, rtol=1e-5)
    # What moves the entries must not keep the names.
    for moved in B[SHUFFLE][:, SHUFFLE], np.roll(B, 1, (0, 1)), np.flip(B), B.take(SHUFFLE, 0):
        assert getattr(moved, "columns", None) is None


def test_polars_similarities_meet_by_name(in_two_orders):
    A, B = in_two_orders
    graph = lapfit.learn(A)
    in_place = B.copy()
    in_place += A
    table = pd.DataFrame(np.asarray(B), B.columns, B.columns).iloc[OTHER_SHUFFLE]
    for mean in [
        (A + B) / 2,
        (B + A) / 2,
        in_place / 2,
        np.maximum(A, B),
        np.where(A > 2, B, A),
        (A + table) / 2,
        (A + pl.DataFrame(np.asarray(B), B.columns)) / 2,
        A @ np.linalg.inv(B) @ B,
    ]:
        assert_allclose(graph.objective_on(mean), graph.objective)
    assert np.allclose(A, B)
    other = lapfit.similarity(pl.DataFrame(np.eye(N), list("uvwxyz")))
    assert type(A + other) is np.ndarray
    assert_allclose(A + other, np.array(A) + np.array(other))


def test_stored_names_open():
    stored = pickle.loads((Path(__file__).parent / "frozen/names_version2.pickle").read_bytes())
    shuffled = pd.DataFrame([[3.0, 1.0, 2.0]], columns=list("cab"))
    for call in (stored["bank"].analyze, stored["transform"].forward):
        assert_allclose(call(shuffled), call([[1, 2, 3]]))
    assert stored["estimator"].missing == "omit"
    stored["accumulator"].add(shuffled)
    assert_allclose(stored["accumulator"].similarity("second_moment").diagonal(), [1, 4, 9])
