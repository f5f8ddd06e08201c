"""Runs that would never end by themselves, and how they are stopped."""

import _thread
import signal
import threading
from functools import partial

import numpy as np
import pytest

import lapfit

#: The time limit only keeps a broken test from hanging.
ENDLESS = {"max_edges": 36, "components": 1, "effort": 1e300, "time_limit": 60}


@pytest.fixture
def S(rng):
    return np.cov(rng.normal(size=(100, 30)).cumsum(axis=1).T) + 5


def test_a_run_that_ends_early_warns_at_the_callers_line(S):
    for settings, stop in [
        ({"max_iterations": 1}, "iteration limit"),
        ({**ENDLESS, "time_limit": 0}, "time limit"),
        ({**ENDLESS, "progress": lambda objective, residual: False}, "cancelled"),
    ]:
        with pytest.warns(lapfit.ConvergenceWarning, match=stop) as warnings:
            assert lapfit.learn(S, **settings).stop == stop
        assert warnings[0].filename == __file__


def test_a_callback_that_returns_nothing_lets_the_run_go_on(S):
    reports = []
    graph = lapfit.learn(S, progress=lambda *figures: reports.append(figures))
    assert reports[-1][0] == pytest.approx(graph.objective)


@pytest.mark.parametrize("name", ["progress", "edge_test"])
def test_an_exception_in_a_callback_comes_out_as_itself(S, name):
    error, calls = KeyError("mine"), []

    def fail(*arguments):
        calls.append(arguments)
        raise error

    for call in (lapfit.learn, lambda S, **settings: lapfit.learn_batch([S, S], **settings)):
        with pytest.raises(KeyError) as raised:
            call(S, **ENDLESS, **{name: fail})
        assert raised.value is error
    assert len(calls) == 2


@pytest.fixture
def ctrl_c():
    """Presses it. A job in the background starts with the signal ignored, so this heeds it."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield _thread.interrupt_main
    signal.signal(signal.SIGINT, previous)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_run(S, ctrl_c):
    # If the lock were held or the signal not seen, the run would reach its time limit and warn.
    timer = threading.Timer(0.2, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        lapfit.learn(S, **ENDLESS)
    timer.join()


def test_spectra_and_kernels_can_be_stopped():
    n = 600
    graph = lapfit.learn(0.9 ** abs(np.subtract.outer(range(n), range(n))), "tree")
    path = lapfit.Transform.path(8)
    for call in [
        graph.fourier,
        partial(graph.fourier, 5),
        lapfit.WeightedGraph(graph.laplacian).fourier,
        partial(lapfit.layout, graph),
        partial(lapfit.Transform.from_graph, lapfit.WeightedGraph(graph)),
        partial(lapfit.gft, graph.laplacian),
        partial(lapfit.gft, graph.laplacian, 5),
        partial(lapfit.Transform.from_graph, graph),
        partial(lapfit.Transform.from_graph, graph.laplacian),
        partial(lapfit.Transform.path, n),
        path.integer_kernel,
        partial(lapfit.c_tables, path, "t"),
    ]:
        for limits, words in [
            ({"time_limit": 0}, "time limit"),
            ({"progress": lambda *_: False}, "cancelled"),
            ({"memory_budget": 100}, "budget"),
        ]:
            with pytest.raises(lapfit.LimitError, match=words):
                call(**limits)
        with pytest.raises(ZeroDivisionError):
            call(progress=lambda *_: 1 / 0)
        with pytest.raises(TypeError, match="no limit"):
            call(effort=1)


def test_the_uses_of_a_graph_can_be_stopped(rng):
    points = rng.random((3000, 2))
    L = lapfit.knn_graph(points, 6, "gaussian").laplacian
    x = points[:, 0]
    for call in [
        partial(lapfit.knn_graph, points, 6),
        partial(lapfit.knn_similarity, points, 6),
        partial(lapfit.interpolate, L, np.where(x < 0.9, np.nan, x)),
        partial(lapfit.denoise, L, x),
        partial(lapfit.filter, L, x, np.cos),
        partial(lapfit.choose_sensors, L, 3),
        partial(lapfit.filter_bank_on, L, 9, 2),
    ]:
        with pytest.raises(lapfit.LimitError, match="time limit"):
            call(time_limit=0, threads=1)
        with pytest.raises(lapfit.LimitError, match="budget"):
            call(memory_budget=100)
        with pytest.raises(ZeroDivisionError):
            call(progress=lambda *_: 1 / 0)


def test_a_long_run_shows_a_bar_and_a_short_one_none(S, capsys):
    lapfit.learn(np.eye(2), progress=True)
    assert capsys.readouterr().err == ""
    with pytest.warns(lapfit.ConvergenceWarning):
        lapfit.learn(S, **{**ENDLESS, "time_limit": 1.5}, progress=True)
    shown = capsys.readouterr().err
    assert shown.startswith("\rlapfit [====") and shown.endswith("\n")
