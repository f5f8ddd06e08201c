import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import lapfit


@pytest.fixture
def reloaded(tmp_path):
    def through_a_file(thing):
        lapfit.save(thing, tmp_path / "thing")
        return lapfit.load(str(tmp_path / "thing"))

    return through_a_file


def test_graphs_come_back_whole(named, reloaded):
    learned = lapfit.learn(named, "bipartite")
    for graph in learned, lapfit.WeightedGraph(learned):
        copy = reloaded(graph)
        assert repr(copy) == repr(graph) and copy.names == tuple("wxyz")
        assert_array_equal(copy.laplacian.toarray(), graph.laplacian.toarray())
    assert_array_equal(reloaded(learned).parts, learned.parts)


@pytest.mark.filterwarnings("error")
def test_transforms_sets_banks_and_codebooks_come_back_whole(blocks, named, reloaded, rng):
    members = lapfit.learn_transform_set(blocks, "separable", 8, 2)
    members.append(lapfit.learn_transform(blocks, "separable"))
    members.append(lapfit.learn_transform_set(blocks, "graph", 8, 1)[0])
    for transform, copy in zip(
        [*members, members[2]], [*reloaded(members), reloaded(members[2])], strict=True
    ):
        assert (copy.block_shape, copy.selection) == ((4, 8), transform.selection)
        assert_array_equal(copy.forward(blocks), transform.forward(blocks))

    transform = lapfit.Transform.from_graph(lapfit.learn(named))
    assert reloaded(transform).names == reloaded((transform,))[0].names == tuple("wxyz")
    bank = lapfit.learn_filter_bank(named, 2, 2)
    signals = pd.DataFrame(rng.normal(size=(3, 4)), columns=list("zwyx"))
    assert_array_equal(reloaded(bank).analyze(signals), bank.analyze(signals))
    book = lapfit.Codebook(lapfit.Encoder("vvc"))
    assert reloaded(book).state() == book.state()


def test_names_are_kept_or_their_loss_is_told(reloaded):
    for names in [("é", ""), (-5, 2**63 - 1), (np.int32(7), 1), None]:
        assert reloaded(lapfit.WeightedGraph.from_edges(names or 2, [])).names == names
    for names in [("a", 1), (0.5, 1.5), (2**63, 1), (True, False), ("\ud800", "a")]:
        with pytest.warns(UserWarning, match="leaves out the vertices' names") as warnings:
            assert reloaded(lapfit.WeightedGraph.from_edges(names, [])).names is None
        assert warnings[0].filename == __file__
    graphs = [lapfit.WeightedGraph.from_edges(names, ["ab"]) for names in ("ab", "ba")]
    with pytest.warns(UserWarning, match="transforms differ"):
        reloaded(map(lapfit.Transform.from_graph, graphs))


def test_the_loss_of_a_shape_is_told(reloaded):
    transform = lapfit.Transform.path(6)
    transform.block_shape = 2, 3
    with pytest.warns(UserWarning, match="block_shape"):
        reloaded(transform)


def test_bad_files_and_arguments(named, tmp_path):
    graph, path = lapfit.learn(named), tmp_path / "graph"
    lapfit.save(graph, path)
    whole = path.read_bytes()
    for damaged in b"", whole[:-1], whole[:40] + bytes([whole[40] ^ 1]) + whole[41:]:
        path.write_bytes(damaged)
        with pytest.raises(lapfit.DataError, match=re.escape(path.name)):
            lapfit.load(path)
    with pytest.raises(FileNotFoundError):
        lapfit.load(tmp_path / "none")
    with pytest.raises(FileNotFoundError):
        lapfit.save(graph, tmp_path / "none" / "graph")
    for thing in named, graph.laplacian, [], [graph], None:
        with pytest.raises(lapfit.ArgumentError, match="cannot be saved"):
            lapfit.save(thing, path)
    with pytest.raises(lapfit.ArgumentError, match="path is a Graph"):
        lapfit.save(path, graph)
