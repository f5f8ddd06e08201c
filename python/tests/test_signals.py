import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import fft, sparse

import lapfit
from lapfit import Transform


def test_the_dct_is_scipys(blocks):
    dct = Transform.dct(4, 8)
    across, down = dct.scan.T
    coefficients = dct.forward(blocks)
    assert_allclose(
        coefficients, fft.dctn(blocks, axes=(1, 2), norm="ortho")[:, down, across], atol=1e-9
    )
    assert_allclose(dct.inverse(coefficients), blocks, atol=1e-9)
    assert_allclose(dct.forward(blocks[0]), blocks[0].ravel("F") @ dct.basis, atol=1e-9)
    assert_allclose(dct.laplacian @ dct.basis, dct.basis * dct.frequencies, atol=1e-12)
    variances = (coefficients**2).mean(axis=0) + 1 / 12
    gain = 10 * (np.log10(variances.mean()) - np.log10(variances).mean())
    assert_allclose(dct.coding_gain(blocks), gain)
    for wrong in (dct.forward, dct.coding_gain):
        with pytest.raises(ValueError, match=r"\(4, 8\)"):
            wrong(blocks.swapaxes(1, 2))


def test_a_path_with_a_loop_gives_the_dst7_of_hevc():
    dst7 = Transform.path(4, loops=[1, 0, 0, 0])
    kernel = dst7.integer_kernel()
    assert kernel.values[:2].tolist() == [[29, 55, 74, 84], [74, 74, 0, -74]] and kernel.bits == 8
    assert abs(dst7.integer_kernel(dst7.largest_scale(6)).values).max() <= 32
    assert "{29, 55, 74, 84}".replace(" ", "") in lapfit.c_tables(dst7, "dst").replace(" ", "")
    assert_allclose(Transform.from_graph(dst7.laplacian, [3, 2, 1, 0]).basis, dst7.basis[:, ::-1])


@pytest.mark.parametrize("form, settings", [("separable", {}), ("graph", {"max_degree": 3})])
def test_learned_transforms_beat_the_dct(blocks, form, settings):
    pieces = iter([blocks[:700], blocks[700:999].tolist(), blocks[999]])
    one = lapfit.learn_transform(pieces, form, **settings)
    held_out, dct = blocks[1000:], Transform.dct(4, 8)
    assert one.coding_gain(held_out) > dct.coding_gain(held_out) + 0.3
    assert one.selection.choice != "dct" and one.block_shape == (4, 8)
    pair = lapfit.learn_transform_set(blocks, form, 8, 2, **settings)
    assert [member.is_separable for member in pair] == [form == "separable"] * 2
    assert_allclose(pair[1].basis.T @ pair[1].basis, np.eye(32), atol=1e-12)


def test_the_separable_form_takes_no_constraint(blocks):
    with pytest.raises(ValueError, match="family"):
        lapfit.learn_transform(blocks, "separable", max_edges=3)


def test_a_graphs_transform_is_its_fourier_basis(samples):
    graph = lapfit.learn(np.cov(samples.T))
    assert_allclose(Transform.from_graph(graph).basis, graph.fourier().basis)


def test_a_bank_reconstructs_and_is_rebuilt_from_its_graphs(chain, rng):
    bank = lapfit.learn_filter_bank(chain(*[0.9] * 15), 3, 2, loops=False)
    assert np.bincount(bank.bands).tolist() == [2, 8, 4, 2] and (bank.levels, bank.order) == (3, 2)
    assert_allclose(bank.analyze(np.ones(16))[bank.bands > 0], 0, atol=1e-12)
    signals = rng.normal(size=(5, 16))
    assert_allclose(bank.synthesize(bank.analyze(signals)), signals)
    assert_allclose(bank.synthesis_norms(), np.linalg.norm(bank.synthesize(np.eye(16)), axis=1))
    assert_allclose(lapfit.filter_bank(bank.laplacians, 2).analyze(signals), bank.analyze(signals))
    assert lapfit.filter_bank(bank.laplacians[0], 2).levels == 1
    # Perfect reconstruction: h(f) g(f) + h(2 - f) g(2 - f) is constant.
    product = np.polynomial.Polynomial(bank.filters.analysis) * bank.filters.synthesis
    assert_allclose(product(0.3) + product(1.7), product(0) + product(2))
    with pytest.raises(ValueError, match="end it in 16"):
        bank.analyze(signals.T)
    with pytest.raises(ValueError, match="not symmetric"):
        lapfit.filter_bank([[[1, -1], [-2, 1]]], 1)


READERS_OF_LAPLACIANS = [
    lambda L: Transform.from_graph(L).laplacian,
    lambda L: lapfit.filter_bank(L, 1).laplacians[0],
    lambda L: lapfit.learn(np.eye(3) + 1, warm_start=L, max_iterations=0).laplacian,
]


@pytest.mark.filterwarnings("ignore::lapfit.ConvergenceWarning")
@pytest.mark.parametrize("read", READERS_OF_LAPLACIANS)
@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_a_laplacian_is_symmetric_by_the_rule_of_the_spectrum(read, kind):
    light_arc = np.array([[1e7, -1e7, 0], [-1e7, 1e7 + 1, -1], [0, 0, 0]])
    acyclic = np.array([[1.0, -1, 0], [0, 1, -1], [0, 0, 0]])
    for directed in light_arc, light_arc + np.eye(3), acyclic:
        for call in lapfit.gft, read:
            with pytest.raises(lapfit.DataError, match="not symmetric"):
                call(kind(directed))
    L = np.array([[2.0, -1, 0], [-1, 4, -2], [0, -2, 3]])
    rounded = L + 2e-5 * (np.triu(L, 1) - np.tril(L, -1))
    for same in np.triu(L), np.tril(L), rounded:
        assert_allclose(read(kind(same)).toarray(), read(L).toarray())


def test_an_indefinite_matrix_has_a_transform():
    assert_allclose(Transform.from_graph([[0, -1], [-1, 0]]).frequencies, [-1, 1])


@pytest.mark.parametrize("ranks", [None, [2, 0, 1]])
def test_a_transform_loses_no_loop_in_its_diagonal(ranks):
    near = 1 - 5e-15
    learned = lapfit.learn([[1, near, 0.5], [near, 1, 0.5], [0.5, 0.5, 1]], laplacian="dominant")
    for graph in learned, lapfit.WeightedGraph(learned):
        with pytest.raises(lapfit.DataError, match="lost in the rounding"):
            Transform.from_graph(graph, ranks)
    path = lapfit.WeightedGraph.from_edges(3, [(0, 1), (1, 2)], loops=1)
    assert_allclose(
        Transform.from_graph(path, ranks).frequencies, [4, 1, 2] if ranks else [1, 2, 4]
    )
