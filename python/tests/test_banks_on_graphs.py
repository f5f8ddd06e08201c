"""Filter banks straight from a graph, and the integer transforms of any bank."""

import math
import pickle
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import lapfit

N = 200


@pytest.fixture
def graph(rng):
    return lapfit.knn_graph(rng.integers(32, size=(N, 3)), 8)


@pytest.fixture
def bank(graph):
    return lapfit.filter_bank_on(graph, math.inf, 2)


@pytest.fixture
def colours(rng):
    return rng.integers(256, size=(3, N), dtype=np.uint8)


def bits(bank, signals):
    """All that a decoder relies on."""
    levels = [level.toarray() for level in bank.laplacians]
    answers = [bank.synthesis_norms(), bank.analyze(signals), bank.analyze_integers(signals)]
    return [array.tobytes() for array in (bank.bands, *levels, *answers)]


@pytest.mark.parametrize("order", range(1, 7))
def test_a_bank_reconstructs(graph, colours, order):
    bank = lapfit.filter_bank_on(graph, 3, order)
    assert (bank.n, bank.levels, bank.order, bank.stop) == (N, 3, order, "converged")
    assert_allclose(bank.synthesize(bank.analyze(colours)), colours, atol=1e-8)
    coefficients = bank.analyze_integers(colours)
    signals = bank.synthesize_integers(coefficients)
    assert coefficients.dtype == signals.dtype == np.int32
    assert_array_equal(signals, colours)


def test_it_ends_at_one_vertex_for_each_component():
    pieces = lapfit.WeightedGraph.from_edges(6, [(0, 1), (1, 2), (3, 4)])
    assert np.count_nonzero(lapfit.filter_bank_on(pieces, 99, 1).bands == 0) == 3
    alone = lapfit.filter_bank_on([[0]], 99, 1)
    assert alone.levels == 0 and alone.analyze_integers([7]).tolist() == [7]


def test_the_integers_of_order_1_on_a_path_are_the_5_3_wavelets(rng):
    path = lapfit.WeightedGraph.from_edges(8, [(v, v + 1) for v in range(7)])
    # No step rounds multiples of 8.
    x = 8 * rng.integers(-99, 99, size=8)
    # The signal is mirrored at both ends.
    evens = np.pad(x[::2], (0, 1), "edge")
    details = x[1::2] - (evens[:-1] + evens[1:]) // 2
    mirrored = np.pad(details, (1, 0), "edge")
    coefficients = lapfit.filter_bank(path, 1).analyze_integers(x)
    assert_array_equal(coefficients[1::2], details)
    assert_array_equal(coefficients[::2], x[::2] + (mirrored[:-1] + mirrored[1:]) // 4)


def test_only_the_edges_count(graph, bank, colours, samples):
    L = graph.laplacian
    reversed_edges = lapfit.WeightedGraph.from_edges(N, graph.edges[::-1], graph.weights[::-1])
    for same in L, L.toarray(), L + sparse.identity(N), reversed_edges, graph.to_networkx():
        again = lapfit.filter_bank_on(same, 99, 2, version=1, threads=2)
        assert bits(again, colours) == bits(bank, colours)
    learned = lapfit.learn(np.cov(samples.T))
    one, other = (lapfit.filter_bank_on(given, 3, 1) for given in (learned, learned.laplacian))
    assert bits(one, colours[:, :9]) == bits(other, colours[:, :9])


def test_copies_have_the_same_bits(bank, colours, tmp_path):
    lapfit.save(bank, tmp_path / "bank.lapfit")
    for again in [
        lapfit.load(tmp_path / "bank.lapfit"),
        pickle.loads(pickle.dumps(bank)),
        lapfit.filter_bank(bank.laplacians, bank.order),
    ]:
        assert bits(again, colours) == bits(bank, colours)


def test_bad_arguments_are_named(graph):
    for levels, order, version, words in [
        (0, 1, 1, "levels is 0"),
        (1.5, 1, 1, "levels is 1.5"),
        (1, 7, 1, "order is 7"),
        (1, 1, 0, "version"),
        (1, 1, 2, "version"),
        (1, 1, None, "version is None"),
    ]:
        with pytest.raises(lapfit.ArgumentError, match=words):
            lapfit.filter_bank_on(graph, levels, order, version=version)
    with pytest.raises(TypeError, match="no limit seed"):
        lapfit.filter_bank_on(graph, 1, 1, seed=1)


@pytest.mark.parametrize("name", ["analyze_integers", "synthesize_integers"])
def test_whole_numbers_come_in_any_type_and_layout(bank, colours, name):
    call = getattr(bank, name)
    x = (colours // 2).astype(np.int32)
    expected = call(x)
    kinds = [*np.typecodes["AllInteger"], *np.typecodes["Float"], ">i4", "<i4", object]
    for same in [
        *(x.astype(kind) for kind in kinds),
        x.tolist(),
        np.asfortranarray(x),
        x.repeat(2, axis=1)[:, ::2],
        np.frombuffer(b"." + x.tobytes(), np.int32, offset=1).reshape(x.shape),
        np.ma.masked_array(x),
        sparse.csr_array(x),
        pd.DataFrame(x, dtype="Int64"),
        pl.DataFrame(x, orient="row"),
    ]:
        answer = call(same)
        assert answer.dtype == np.int32
        assert_array_equal(answer, expected)
    assert_array_equal(x, colours // 2)
    assert_array_equal(call(x > 50), call(np.where(x > 50, 1, 0)))
    assert_array_equal(call(x[1]), expected[1])
    assert_array_equal(call(x[:, None]), expected[:, None])
    assert call(x[:0]).shape == (0, N)
    for wrong, words in [(x.T, "end it in 200"), (3, "end it in 200"), (x * 1j, "real numbers")]:
        with pytest.raises(lapfit.ArgumentError, match=words):
            call(wrong)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "value",
    [
        np.float64(0.5),
        np.nextafter(1.0, 2),
        np.nextafter(np.longdouble(1), 2),
        np.float64("nan"),
        np.float16("-inf"),
        np.float32(2**31),
        np.uint32(2**31),
        np.int64(-(2**31) - 1),
        np.int64(2**32),
        np.uint64(2**64 - 1),
    ],
)
def test_nothing_is_rounded_or_wrapped(bank, value):
    x = np.zeros((3, N), value.dtype, order="F")
    x[1, 7] = x[2, 0] = value
    words = re.escape(f"value 7 of signal 1 is {value!s};")
    for call in bank.analyze_integers, bank.synthesize_integers:
        with pytest.raises(lapfit.DataError, match=words):
            call(x)


def test_gaps_and_huge_integers_are_named():
    haar = lapfit.filter_bank([[1, -1], [-1, 1]], 1)
    for x in np.ma.masked_equal([1, 2], 2), pd.Series([1, None], dtype="Int32"), [1, 2**70]:
        with pytest.raises(lapfit.DataError, match="value 1 of signal 0"):
            haar.analyze_integers(x)


def test_all_of_int32_is_taken_but_no_result_may_leave_it():
    least, most = -(2**31), 2**31 - 1
    haar = lapfit.filter_bank([[1, -1], [-1, 1]], 1)
    constants = [[least, least], [most, most]]
    assert haar.analyze_integers(constants).tolist() == [[least, 0], [most, 0]]
    with pytest.raises(lapfit.DataError, match="32"):
        haar.analyze_integers([least, most])
    with pytest.raises(lapfit.DataError, match="32"):
        haar.synthesize_integers([most, most])
