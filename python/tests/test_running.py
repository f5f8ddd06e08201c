"""Runs that would never end by themselves, and how they are stopped."""

import _thread
import threading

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


def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_run(S):
    # If the lock were held or the signal not seen, the run would go on to its time limit.
    watchdog = threading.Timer(ENDLESS["time_limit"] / 2, lambda: None)
    ctrl_c = threading.Timer(0.2, _thread.interrupt_main)
    try:
        with pytest.raises(KeyboardInterrupt):
            watchdog.start()
            ctrl_c.start()
            lapfit.learn(S, **ENDLESS)
        assert watchdog.is_alive()
    finally:
        watchdog.cancel()
        ctrl_c.cancel()


def test_a_long_run_shows_a_bar_and_a_short_one_none(S, capsys):
    lapfit.learn(np.eye(2), progress=True)
    assert capsys.readouterr().err == ""
    with pytest.warns(lapfit.ConvergenceWarning):
        lapfit.learn(S, **{**ENDLESS, "time_limit": 1.5}, progress=True)
    shown = capsys.readouterr().err
    assert shown.startswith("\rlapfit [====") and shown.endswith("\n")
