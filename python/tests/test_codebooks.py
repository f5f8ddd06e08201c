import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lapfit


def residuals_of(blocks, mode=18, step=8):
    residuals = lapfit.Residuals()
    residuals.add(blocks, mode, step)
    return residuals


def state_from(residuals):
    return lapfit.learn_codebook(residuals, lapfit.Encoder(members=2), effort=0.3).state()


def test_a_codebook_saves_bits_and_can_be_read_in_every_form(blocks):
    encoder = lapfit.Encoder("vvc", kernel_bits=8, vvc_groups=2)
    book = lapfit.learn_codebook(residuals_of(blocks[:1000]), encoder)
    other = residuals_of(blocks[1000:])
    saving, shares = book.score(other)
    assert saving > 0.3 and shares.shape == (4,) and book.stop == "converged"
    assert lapfit.Codebook(encoder).score(other).saving == 0

    across = book.basis(8, 4, 18, 0, "across")
    assert_allclose(book.kernel(8, 4, 18, 0, "across"), 32 * np.sqrt(8) * across.T, atol=1.5)
    assert_array_equal(book.basis(4, 8, 50, 0, "down"), across)
    assert book.kernel(32, 4, 0, 3, "across").shape == (encoder.kernel_rows(32), 32) == (16, 32)
    transform = book.transform(8, 4, 18, 0)
    assert transform.block_shape == (4, 8)
    assert_array_equal(transform.across.basis, across)
    assert f"mine_entries[{book.table_entries()}]" in book.header("mine")

    copy = lapfit.Codebook(book.encoder)
    copy.set_transform(8, 4, 18, 0, transform)
    for member in (1, 2, 3):
        bases = (book.basis(8, 4, 18, member, axis) for axis in ("across", "down"))
        copy.set_bases(8, 4, 18, member, *bases)
    assert copy.score(other).saving == saving


def test_labels_for_each_block_and_a_dump_give_the_same_residuals(blocks, rng, tmp_path):
    modes, qps = rng.choice([0, 18], len(blocks)), rng.choice([10, 16], len(blocks))
    steps = 2.0 ** ((qps - 4) // 6)
    one_by_one = lapfit.Residuals()
    for block, mode, step in zip(blocks, modes, steps, strict=True):
        one_by_one.add(block.tolist(), mode, step)
    expected = state_from(one_by_one)
    assert state_from(residuals_of(blocks, modes, steps)) == expected

    heads = np.column_stack([np.full_like(modes, 8), np.full_like(modes, 4), modes, qps])
    path = tmp_path / "blocks.dump"
    np.hstack([heads, blocks.reshape(-1, 32)]).astype("<i2").tofile(path)
    first, rest = lapfit.Residuals(), lapfit.Residuals()
    first.add_dump(path, bit_depth=8, part=(0, 0.2))
    rest.add_dump(path.read_bytes(), bit_depth=8, part=(0.2, 1))
    assert first.count == 300
    first.merge(rest)
    assert state_from(first) == expected

    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(lapfit.DataError, match=r"blocks\.dump: the record at byte offset 72"):
        first.add_dump(path)


def test_each_change_reaches_the_encoder():
    def state(*preset, **changes):
        return lapfit.Codebook(lapfit.Encoder(*preset, **changes)).state()

    unsignalled = {"fixed": [], "replaced": [("dct2", "dct2")], "members": 1, "kept_rows": 64}
    assert state("vvc", **unsignalled) == state("vvc_unsignalled")
    changes = [{}, {"naming_bits": 1}, {"contexts": False}, {"shared_kernels": True}]
    assert len({state(**change) for change in changes}) == len(changes)


def test_the_pickles_of_every_release_open():
    path = Path(__file__).parent / "frozen/codebook_version1.pickle"
    stored = pickle.loads(path.read_bytes())
    for things in (stored, pickle.loads(pickle.dumps(stored))):
        book = lapfit.Codebook.from_state(things["codebook"].state())
        assert_array_equal(book.kernel(8, 4, 3, 1, "down"), 64 * np.eye(4)[:0:-1])
        assert book.kernel(8, 4, 3, 0, "down")[0].tolist() == [15, 33, 37, 38]
        assert (things["encoder"].members, things["encoder"].kernel_shift) == (2, 5)


def test_bad_input_is_named_and_changes_nothing(blocks):
    residuals, book = residuals_of(blocks), lapfit.Codebook(lapfit.Encoder("vvc"))
    spoiled = blocks.astype(float)
    spoiled[1201, 2, 5] = np.nan
    cases = [
        ("block 1201: .* column 5, row 2", lambda: residuals.add(spoiled, np.arange(1500) % 2, 8)),
        ("one for each of the 1500", lambda: residuals.add(blocks, [0, 1], 8)),
        ("mode holds 0.5", lambda: residuals.add(blocks, 0.5, 8)),
        ("the step is NaN", lambda: residuals.add(blocks, 0, np.nan)),
        ("count x height x width", lambda: residuals.add(np.ones(4), 0, 8)),
        ("twice", lambda: residuals.merge(residuals)),
        ("lapfit.Residuals", lambda: book.score(blocks)),
        ("lapfit.Encoder", lambda: lapfit.learn_codebook(residuals, "vvc")),
        ("'across', 'down'", lambda: book.kernel(4, 4, 0, 0, 0)),
        ("height, width", lambda: book.set_transform(8, 4, 0, 0, lapfit.Transform.dct(8, 4))),
        ("'vvc_unsignalled'", lambda: lapfit.Encoder("hevc")),
        ("list of pairs", lambda: lapfit.Encoder(fixed=["dct2"])),
        ("of its own", lambda: lapfit.Encoder(fixed=[])),
        ("not a codebook", lambda: lapfit.Codebook.from_state(b"LAPF")),
    ]
    for words, call in cases:
        with pytest.raises(lapfit.LapfitError, match=words):
            call()
    assert residuals.count == len(blocks)
    with pytest.raises(TypeError, match="no setting ridge"):
        lapfit.learn_codebook(residuals, book.encoder, ridge=1)
    with pytest.warns(lapfit.ConvergenceWarning, match="cancelled"):
        lapfit.learn_codebook(residuals, book.encoder, progress=lambda *_: False)
