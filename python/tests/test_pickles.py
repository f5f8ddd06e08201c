import io
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lapfit

#: One file for each version of the format. They are never written again.
FROZEN = sorted(Path(__file__).parent.glob("frozen/version*.pickle"))


def copy_of(thing):
    return pickle.loads(pickle.dumps(thing))


def stored_states(path):
    """The state of each object of a pickle, as the release that wrote it had it."""

    class Recorder:
        def __setstate__(self, state):
            self.state = state

    class Unpickler(pickle.Unpickler):
        def find_class(self, module, name):
            return Recorder if module.startswith("lapfit") else super().find_class(module, name)

    recorders = Unpickler(io.BytesIO(path.read_bytes())).load()
    return {name: recorder.state for name, recorder in recorders.items()}


@pytest.mark.parametrize("laplacian", ["generalized", "dominant", "combinatorial"])
def test_a_graph_comes_back_whole(named, laplacian):
    graph = lapfit.learn_select(named, 50, "bipartite", laplacian=laplacian)
    copy = copy_of(graph)
    figures = [name for name in dir(graph) if name[0] != "_" and not callable(getattr(graph, name))]
    assert len(figures) > 15
    for name in figures:
        both = [getattr(each, name) for each in (graph, copy)]
        assert_array_equal(*[matrix.toarray() for matrix in both] if name == "laplacian" else both)
    assert copy.objective_on(2 * named) == graph.objective_on(2 * named)


@pytest.mark.parametrize("form", ["separable", "graph"])
def test_a_transform_comes_back_whole(blocks, form):
    for transform in [
        lapfit.learn_transform(blocks, form),
        *lapfit.learn_transform_set(blocks, form, 8, 2),
    ]:
        copy = copy_of(transform)
        assert_array_equal(copy.forward(blocks), transform.forward(blocks))
        assert (copy.selection, copy.block_shape) == (transform.selection, (4, 8))


@pytest.mark.parametrize("loops", [True, False])
def test_a_bank_comes_back_whole(samples, loops):
    for S in (np.cov(samples.T), np.eye(9)):
        bank = lapfit.learn_filter_bank(S, 3, 2, loops=loops)
        assert_array_equal(copy_of(bank).analyze(samples), bank.analyze(samples))


@pytest.mark.parametrize("path", FROZEN)
def test_the_pickles_of_every_release_open(path, named):
    stored = pickle.loads(path.read_bytes())
    graph = stored["graph"]
    assert_allclose(graph.laplacian.toarray(), np.linalg.inv(named), atol=1e-12)
    assert graph.names == tuple("wxyz") and graph.parts.tolist() == [0, 1, 0, 1]
    assert_allclose(graph.objective_on(named), 4 + np.log(0.36 * 0.96 * 0.64))
    assert graph.curve.edges[-1] == 3
    assert_allclose(stored["combinatorial"].weights, [1 / 0.4, 1 / 1.6, 1 / 0.8])
    assert_allclose(stored["transform"].basis, lapfit.Transform.dct(2, 4).basis, atol=1e-12)
    assert stored["bank"].bands.tolist().count(1) == 2
    assert_allclose(stored["bank"].analyze(np.ones(4))[stored["bank"].bands > 0], 0, atol=1e-12)
    X = np.array([[1, 2], [2, 1], [6, 6]])
    assert_allclose(stored["accumulator"].similarity(), np.cov(X.T))
    assert_allclose(stored["estimator"].covariance_, np.cov(X.T, ddof=0))
    assert_allclose(stored["estimator"].score(X), stored["estimator"].fit(X).score(X))


def test_a_pickle_of_version_3_holds_the_binary_format(tmp_path):
    path = FROZEN[0].with_name("version3.pickle")
    stored = pickle.loads(path.read_bytes())
    assert stored["weighted"].names == ("a", 2, 3.5)
    assert_array_equal(
        stored["weighted"].laplacian.toarray(), [[3, -2, 0], [-2, 5, -3], [0, -3, 3]]
    )
    for name in ["graph", "weighted", "transform", "bank"]:
        for state in [stored_states(path)[name], stored[name].__getstate__()]:
            assert state["version"] == 3
            (tmp_path / name).write_bytes(state["saved"])
            assert type(lapfit.load(tmp_path / name)) is type(stored[name])


def test_a_later_version_and_a_damaged_graph_are_refused(named):
    assert FROZEN
    for thing in pickle.loads(FROZEN[0].read_bytes()).values():
        state = thing.__getstate__()
        state["version" if "version" in state else "_lapfit_version"] = 4
        with pytest.raises(lapfit.DataError, match="upgrade"):
            thing.__setstate__(state)
    graph = lapfit.learn(named)
    with pytest.raises(lapfit.DataError, match="holds no Graph"):
        graph.__setstate__(lapfit.WeightedGraph(graph).__getstate__())
    state = stored_states(FROZEN[0])["combinatorial"]
    numbers = np.frombuffer(state["graph"], "<f8")
    for damaged in (numbers[:-1], np.append(numbers[:-2], [9, 1]), np.append(numbers[:-1], -1)):
        with pytest.raises(lapfit.DataError, match="damaged"):
            graph.__setstate__({**state, "graph": damaged.tobytes()})


def shortenings(state):
    """The state with each of its arrays cut short in turn."""
    if isinstance(state, bytes | tuple) and len(state) > 2:
        yield from (state[:-size] for size in (1, 8, 16, 24) if size <= len(state))
    elif isinstance(state, dict | list):
        for key in state if isinstance(state, dict) else range(len(state)):
            for shortened in shortenings(state[key]) if key != "selection" else ():
                damaged = state.copy()
                damaged[key] = shortened
                yield damaged


def test_a_state_with_a_shortened_array_is_refused(named):
    graph, sums = lapfit.learn(named, "tree"), lapfit.Accumulator(4)
    sums.add(named)
    transforms = lapfit.Transform.from_graph(graph), lapfit.Transform.dct(2, 3)
    things = [graph, lapfit.WeightedGraph(graph), sums, *transforms, lapfit.filter_bank(graph, 1)]
    whole_states = [(thing, thing.__getstate__()) for thing in things]
    old_things, old_states = pickle.loads(FROZEN[0].read_bytes()), stored_states(FROZEN[0])
    whole_states += [(old_things[key], old_states[key]) for key in ("graph", "transform", "bank")]
    for thing, whole_state in whole_states:
        states = list(shortenings(whole_state))
        assert states
        for state in states:
            with pytest.raises((lapfit.DataError, lapfit.ArgumentError)):
                copy_of(thing).__setstate__(state)


def test_tables_of_two_shapes_are_refused_after_unpickling():
    members = [lapfit.Transform.from_graph(lapfit.Transform.dct(2, 4).laplacian) for _ in range(2)]
    members[0].block_shape, members[1].block_shape = (2, 4), (4, 2)
    with pytest.raises(lapfit.ArgumentError, match="another size"):
        lapfit.c_tables(copy_of(members), "t")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_large_graph_with_little_memory_free_raises():
    script = """
import resource, numpy as np, lapfit
from scipy import sparse
n = 500_000
S = sparse.diags([np.ones(n), np.full(n - 1, 0.4)], [0, 1])
state = lapfit.learn(S, "tree", threads=1).__getstate__()
for free in range(2, 200, 2):
    graph = lapfit.Graph.__new__(lapfit.Graph)
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + (free << 20), resource.RLIM_INFINITY))
    try:
        graph.__setstate__(state)
        print("loaded with", free)
        break
    except MemoryError:
        pass
"""
    # With a fixed threshold, the allocator keeps no large block for later.
    environment = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "65536"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment)
    assert done.returncode == 0 and int(done.stdout.split()[-1]) > 10, done.stderr
