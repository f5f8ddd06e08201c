"""The choice of a solver, and how the exact one tells of the quick one."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import linalg, sparse

import lapfit
from lapfit._errors import warn_of_early_stop

NAMES_SOLVER = r'the quick solver \(solver="quick"\)'
#: The quick solver samples a network of the first size. The exact one takes minutes on the second.
SAMPLED, SLOW = 3000, 7000


def network(n):
    """Weak correlations on a random graph of mean degree 10, whose factor fills in."""
    rng = np.random.default_rng(1)
    pairs = sparse.triu(sparse.csr_array((np.ones(10 * n), rng.integers(n, size=(2, 10 * n)))), 1)
    values = rng.uniform(0.1, 0.2, pairs.nnz)
    return sparse.csr_array((values, (pairs.row, pairs.col)), (n, n)) + sparse.identity(n)


def log_det(L):
    return 2 * np.log(linalg.cholesky(L.toarray()).diagonal()).sum()


@pytest.fixture(scope="module")
def sampled():
    return lapfit.learn(network(SAMPLED), solver="quick")


@pytest.fixture
def S(samples):
    return np.cov(samples.T)


@pytest.mark.parametrize("laplacian", ["generalized", "dominant", "combinatorial"])
def test_a_small_graph_comes_near_the_optimum_with_no_samples(S, laplacian):
    exact = lapfit.learn(S, laplacian=laplacian, solver="exact")
    quick = lapfit.learn(S, laplacian=laplacian, solver="quick")
    assert (exact.stop, quick.stop) == ("converged", "estimate")
    assert exact.standard_error == quick.standard_error == 0
    assert quick.objective == pytest.approx(exact.objective, abs=2e-3 * len(S))
    assert "standard error" not in repr(quick)


def test_a_sampled_objective_is_within_three_standard_errors(sampled):
    upper, L = network(SAMPLED), sampled.laplacian
    trace = 2 * upper.multiply(L).sum() - L.diagonal().sum()
    assert sampled.stop == "estimate" and sampled.standard_error > 0
    assert sampled.objective == pytest.approx(trace - log_det(L), abs=3 * sampled.standard_error)
    assert f", standard error {sampled.standard_error:.2g}, " in repr(sampled)


def test_pickles_and_files_keep_the_standard_error(sampled, tmp_path):
    lapfit.save(sampled, tmp_path / "graph")
    for copy in pickle.loads(pickle.dumps(sampled)), lapfit.load(tmp_path / "graph"):
        assert (copy.standard_error, copy.stop) == (sampled.standard_error, "estimate")


@pytest.mark.filterwarnings("error")
def test_every_call_that_fits_takes_the_solver_and_gives_no_warning(S, blocks):
    graph = lapfit.learn(S)
    results = [
        *lapfit.learn_batch([S, 2 * S], solver="quick"),
        *lapfit.learn_path(S, [0.1, 0], solver="quick"),
        lapfit.learn_select(S, 400, solver="quick"),
        lapfit.fit_weights(S, graph.edges, solver="quick"),
        lapfit.approximate(graph, "bipartite", solver="quick"),
        lapfit.learn_filter_bank(S, 2, 2, solver="quick"),
        lapfit.learn_transform(blocks, "graph", solver="quick"),
        *lapfit.learn_transform_set(blocks[:, :2, :4], "graph", 8, 2, solver="quick"),
    ]
    assert [result.stop for result in results] == ["estimate"] * len(results)
    with pytest.raises(lapfit.ArgumentError, match="use one of 'exact', 'quick'"):
        lapfit.learn(S, solver="fast")


def test_the_estimators_default_tolerance_is_the_solvers_own(samples):
    def fitted(**settings):
        return lapfit.GraphLaplacian(solver="quick", **settings).fit(samples)

    assert fitted().graph_.stop == "estimate"
    assert_array_equal(fitted().precision_, fitted(tolerance=None).precision_)
    assert fitted().n_iter_ < fitted(tolerance=1e-5).n_iter_


def test_only_an_estimator_with_the_quick_solver_needs_a_new_pickle(samples):
    frozen = Path(__file__).parent / "frozen"
    assert lapfit.GraphLaplacian().__getstate__()["_lapfit_version"] == 1
    assert lapfit.GraphLaplacian(solver="quick").__getstate__()["_lapfit_version"] == 4
    earlier = pickle.loads((frozen / "version1.pickle").read_bytes())["estimator"]
    assert earlier.solver == "exact"
    assert earlier.set_params(solver="quick").fit(samples).graph_.stop == "estimate"
    stored = pickle.loads((frozen / "estimator_version4.pickle").read_bytes())
    assert stored.get_params() == lapfit.GraphLaplacian(solver="quick").get_params()


@pytest.mark.parametrize(
    ("stop", "settings", "advice"),
    [
        ("inexact solves", {"solver": "quick"}, "set a ridge, or use the exact solver$"),
        ("memory limit", {}, NAMES_SOLVER),
        ("memory limit", {"solver": "quick"}, "or free memory$"),
        ("memory limit", None, "or free memory$"),
    ],
)
def test_the_advice_names_the_other_solver(stop, settings, advice):
    with pytest.warns(lapfit.ConvergenceWarning, match=advice):
        warn_of_early_stop(stop, settings=settings)


def test_a_factor_past_the_budget_names_the_quick_solver():
    with pytest.raises(lapfit.LimitError, match=NAMES_SOLVER):
        lapfit.learn(network(SLOW), memory_budget=50_000_000)


def test_a_slow_factor_warns_at_the_callers_line_while_the_run_goes_on():
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        graph = lapfit.learn(network(SLOW), progress=lambda *_: not seen)
    assert graph.stop == "cancelled"
    assert [each.category for each in seen] == [lapfit.SlowFactorWarning, lapfit.ConvergenceWarning]
    assert seen[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_that_warning_as_an_error_ends_the_run():
    with pytest.raises(lapfit.SlowFactorWarning, match=NAMES_SOLVER):
        lapfit.learn(network(SLOW), progress=True)
