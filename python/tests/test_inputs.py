import warnings
from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import io, sparse
from scipy.spatial.distance import cdist

import lapfit

S = np.array([[8, 4, 1], [4, 9, 3], [1, 3, 7]])


def unaligned(array):
    return np.frombuffer(b"\0" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


def stored_twice(array):
    i, j = np.nonzero(array)
    return sparse.coo_array((np.tile(array[i, j] / 2, 2), (np.tile(i, 2), np.tile(j, 2))))


@pytest.mark.parametrize(
    "s",
    [
        *(S.astype(kind) for kind in ("u1", "i8", "f2", "f4", ">f8", "g", object)),
        S.tolist(),
        np.triu(S),
        np.asfortranarray(S, float),
        np.kron(S, np.ones((2, 2)))[::2, ::2],
        S[::-1, ::-1].astype(float)[::-1, ::-1],
        np.broadcast_to(S.astype(float), (3, 3)),
        unaligned(S),
        np.ma.array(S),
        *(
            kind(S)
            for kind in (sparse.csr_array, sparse.csc_matrix, sparse.lil_array, sparse.dia_matrix)
        ),
        stored_twice(S),
        pd.DataFrame(S),
        pd.DataFrame(S, dtype="Int64"),
        pd.DataFrame(S, list("abc"), list("abc")).loc[list("cab")],
    ],
)
def test_every_form_of_a_matrix_gives_one_graph(s):
    graph = lapfit.learn(s, "tree")
    assert_allclose(graph.weights, [4 / (72 - 16), 3 / (63 - 9)])


@pytest.mark.parametrize(
    "s, settings, kind, words",
    [
        (np.ones((2, 3)), {}, lapfit.ArgumentError, "square"),
        (np.ones((0, 0)), {}, lapfit.ArgumentError, "n is 0"),
        (None, {}, lapfit.ArgumentError, "square"),
        ([[1, 0], [0]], {}, lapfit.ArgumentError, "real numbers"),
        (S * 1j, {}, lapfit.ArgumentError, "complex"),
        (sparse.csr_array(S * 1j), {}, lapfit.ArgumentError, "complex"),
        (S.astype(str), {}, lapfit.ArgumentError, "real numbers"),
        (np.ma.masked_equal(S, 3), {}, lapfit.DataError, r"\(1, 2\) is NaN"),
        ([[1, 0.2], [0.5, 1]], {}, lapfit.DataError, r"\(0, 1\) is 0.2"),
        (np.ones((2, 2)), {}, lapfit.UnboundedError, "correlation 1"),
        (S, {"shape": "tree", "max_edges": 1}, lapfit.InfeasibleError, "max_edges is 1"),
        (S, {"shape": "star"}, lapfit.ArgumentError, "'tree'"),
        (S, {"method": 3}, lapfit.ArgumentError, "'refined'"),
        (S, {"max_edges": -1}, lapfit.ArgumentError, "whole number"),
        (S, {"max_edges": 1.5}, lapfit.ArgumentError, "whole number"),
        (S, {"ridge": "a"}, lapfit.ArgumentError, "ridge"),
        (S, {"acyclic": "no"}, lapfit.ArgumentError, "True or False"),
        (S, {"allowed": np.ones((2, 2))}, lapfit.ArgumentError, r"\(3, 3\)"),
        (S, {"allowed_pairs": [(0, -1)]}, lapfit.ArgumentError, "-1"),
        (S, {"allowed_pairs": [(0, 1, 2)]}, lapfit.ArgumentError, "2 columns"),
        (S, {"partition": [0, 1]}, lapfit.ArgumentError, "2 labels"),
        (S, {"progress": "yes"}, lapfit.ArgumentError, "function"),
    ],
)
def test_bad_input_is_a_value_error_that_says_why(s, settings, kind, words):
    with pytest.raises(kind, match=words) as raised:
        lapfit.learn(s, **settings)
    assert isinstance(raised.value, ValueError)


def test_a_limit_is_a_memory_error_and_a_typo_a_type_error():
    with pytest.raises(MemoryError, match="budget"):
        lapfit.learn(S, memory_budget=10)
    with pytest.raises(lapfit.LimitError, match="past the limit"):
        lapfit.similarity(np.zeros((2, 40000)))
    with pytest.raises(TypeError, match="did you mean max_edges"):
        lapfit.learn(S, maxedges=None)


def test_messages_name_the_columns():
    table = pd.DataFrame({"a": [1, 2, 4], "b": [2, 4, 8], "c": [1, 1, 1], "d": [2, 2, 2]})
    with pytest.raises(ValueError, match="vertices 'c', 'd' have zero variance"):
        lapfit.learn(table.cov())
    with pytest.raises(ValueError, match="vertices 'a' and 'b' have correlation 1"):
        lapfit.learn(table[["a", "b"]].cov())
    with pytest.raises(ValueError, match=r"entry \('a', 'c'\) is NaN"):
        lapfit.learn(table.corr())
    with pytest.raises(ValueError, match="sample 2 of vertex 'b' is NaN.*missing=\"omit\""):
        lapfit.similarity(table.astype("Int64").replace(8, pd.NA), weights=[1, 1, 1])
    with pytest.raises(ValueError, match="two columns are named 'a'"):
        lapfit.similarity(table[["a", "a"]])


def test_settings_go_by_name(named):
    backwards = list("zyxw")
    mask = pd.DataFrame(np.diag([1, 0, 0], 1), backwards, backwards)
    assert lapfit.learn(named, allowed=mask).edges.tolist() == [[2, 3]]
    assert lapfit.learn(named, allowed_pairs=[("z", "y")]).edges.tolist() == [[2, 3]]
    labels = pd.Series([1, 0, 0, 0], backwards)
    for partition in (labels, labels.to_dict()):
        assert lapfit.learn(named, partition=partition).parts.tolist() == [0, 0, 0, 1]
    with pytest.raises(ValueError, match="differ in names or order"):
        lapfit.learn_batch([named, named[backwards]], allowed_pairs=[("z", "y")])
    with pytest.raises(ValueError, match="'q'"):
        lapfit.learn(named, allowed_pairs=[("z", "q")])
    with pytest.raises(ValueError, match="labels of the rows of allowed"):
        lapfit.learn(named, allowed=mask.rename(columns={"z": "q"}))


@pytest.mark.parametrize("order", "CF")
def test_each_kind_of_similarity(samples, order):
    X = np.asarray(samples, order=order)
    expected = {
        "covariance": np.cov(X.T),
        "correlation": np.corrcoef(X.T),
        "second_moment": X.T @ X / len(X),
        "cosine": 1 - cdist(X.T, X.T, "cosine"),
    }
    for kind, matrix in expected.items():
        assert_allclose(lapfit.similarity(X, kind), matrix)
    assert_allclose(lapfit.similarity(X, "gaussian", 50), np.exp(-((cdist(X.T, X.T) / 50) ** 2)))
    weights = np.arange(len(X)) % 3
    assert_allclose(lapfit.similarity(X, weights=weights), np.cov(X.T, fweights=weights))
    with pytest.raises(ValueError, match="needs a sigma"):
        lapfit.similarity(X, "gaussian")


def test_gaps_are_left_out():
    table = pd.DataFrame({"a": [1, 2, 4, None], "b": [2, 1, None, 2]})
    s = lapfit.similarity(table, "second_moment", missing="omit")
    assert_allclose([s.loc["a", "a"], s.loc["a", "b"]], [7, 0.8 * np.sqrt(21)])


def test_an_accumulator_adds_up_its_pieces(samples, blocks):
    table = pd.DataFrame(samples, columns=list("abcdefghi"))
    first, second = lapfit.Accumulator(9), lapfit.Accumulator(9)
    first.add(table[:100])
    first.add(table[100:250].iloc[:, ::-1])
    second.add(samples[250:])
    first.merge(second)
    pd.testing.assert_frame_equal(first.similarity("correlation"), table.corr())
    first.merge(first)
    assert first.sample_count == 800
    with pytest.raises(ValueError, match="3 columns"):
        first.add(np.ones((2, 3)))
    pixels = lapfit.Accumulator(32)
    pixels.add_blocks(blocks)
    assert_allclose(
        pixels.similarity(), np.cov([block.ravel("F") for block in blocks], rowvar=False)
    )


def test_arrays_from_a_mat_file(samples, tmp_path):
    S = np.cov(samples.T)
    L = lapfit.learn(S, "tree").laplacian
    io.savemat(tmp_path / "data.mat", {"X": samples, "S": S, "L": L, "w": np.ones(len(samples))})
    data = io.loadmat(tmp_path / "data.mat")
    assert np.allclose(lapfit.similarity(data["X"], weights=data["w"][0]), S)
    assert lapfit.learn(data["S"], warm_start=data["L"]).stop == "converged"
    assert np.allclose(lapfit.gft(data["L"], 2).frequencies, lapfit.gft(L).frequencies[:2])
    assert lapfit.filter_bank(data["L"], 2).analyze(data["X"]).shape == samples.shape


def test_a_list_of_masked_rows_keeps_its_masks(samples):
    masked = np.ma.masked_greater(samples, 4)
    expected = lapfit.similarity(masked, missing="omit")
    assert np.array_equal(lapfit.similarity(list(masked), missing="omit"), expected)


def test_a_graphs_arrays_are_copies_with_short_indices(chain):
    graph = lapfit.learn(chain(0.8, 0.5), "bipartite")
    for name in ["edges", "weights", "vertex_weights", "components", "parts"]:
        before = getattr(graph, name).copy()
        getattr(graph, name)[:] = 7
        assert np.array_equal(getattr(graph, name), before)
    graph.laplacian.data[:] = 0
    bank = lapfit.filter_bank(graph.laplacian.toarray().tolist(), 1)
    for L in [graph.laplacian, lapfit.Transform.from_graph(graph).laplacian, *bank.laplacians]:
        assert L.indices.dtype == L.indptr.dtype == np.int32 and L.data.all()


def test_a_shape_and_its_constraints_combine():
    triangle = np.eye(3) + 1
    assert len(lapfit.learn(triangle, "bipartite", max_parts=3).edges) == 2
    assert len(lapfit.learn(triangle, "forest", acyclic=False).edges) == 2
    assert len(lapfit.learn(triangle, "bipartite", max_parts=1).edges) == 0


def test_a_directed_laplacian_is_refused():
    cycle = np.eye(3) - np.roll(np.eye(3), 1, axis=1)
    for L in [cycle, sparse.csr_array(cycle), cycle + np.eye(3)]:
        for count in [None, 2]:
            with pytest.raises(lapfit.DataError, match="directed"):
                lapfit.gft(L, count)
    assert np.allclose(lapfit.gft(np.triu(cycle + cycle.T), 3).frequencies, [0, 3, 3])


def test_a_huge_sparse_matrix_is_refused_before_it_is_made_dense():
    huge = sparse.identity(10**6, format="csr")
    for call in [lapfit.gft, lapfit.similarity, lambda S: lapfit.learn(S, penalty=S)]:
        with pytest.raises(lapfit.LimitError, match="at most 32768"):
            call(huge)
    with pytest.raises(lapfit.LimitError, match="32,?768"):
        lapfit.Accumulator(32769)


def test_a_laplacian_as_the_similarity_gives_a_warning(chain):
    L = lapfit.learn(chain(0.8, 0.5, 0.3), "tree", laplacian="combinatorial").laplacian
    for given in [L, L.toarray()]:
        with pytest.warns(UserWarning, match="looks like a Laplacian") as caught:
            lapfit.learn(given, "tree", laplacian="combinatorial")
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        lapfit.learn(-(np.subtract.outer(range(4), range(4)) ** 2), laplacian="combinatorial")
        lapfit.learn(np.eye(4))


@pytest.mark.parametrize("library", [pd, pl])
def test_a_column_of_text_or_times_is_named(library):
    days = [datetime(2020, 1, day) for day in (1, 2, 3)]
    for column in [list("abc"), days, [day - days[0] for day in days]]:
        X = library.DataFrame({"x": [1.0, 2.0, 4.0], "odd": column})
        for call in [lapfit.similarity, lapfit.GraphLaplacian().fit]:
            with pytest.raises(lapfit.ArgumentError, match="column 'odd' of X"):
                call(X)


def test_a_short_overlap_gives_no_similarity(rng):
    X = rng.normal(size=(500, 2))
    X[:248, 0] = X[250:, 1] = np.nan
    assert lapfit.similarity(X, missing="omit")[0, 1] == 0
    assert lapfit.similarity(X, missing="omit", min_overlap=2)[0, 1] != 0
