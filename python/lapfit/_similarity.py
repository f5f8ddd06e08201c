"""Similarities from samples, all at once or piece by piece."""

import copy
import sys
from typing import Literal

import numpy as np

from . import _arrays, _core, _pickling
from ._arrays import Doubles, Matrix
from ._errors import ArgumentError, LapfitError
from ._vertices import Vertices

Kind = Literal["covariance", "correlation", "second_moment", "cosine", "gaussian"]


def _read_samples(x: Matrix) -> tuple[int, Doubles, tuple[int, int, int]]:
    """The number of vertices, the values, and their layout. Either order is read where it lies."""
    array = _arrays.reals(x, "X")
    if array.ndim != 2:
        raise ArgumentError(
            f"X has the shape {array.shape}; pass a matrix with one sample in each row"
        )
    samples, n = array.shape
    if array.flags.f_contiguous:
        return n, _arrays.flat(array.T), (samples, samples, 1)
    return n, _arrays.flat(array), (samples, 1, n)


def _as_matrix(s: _core.Similarity, vertices: Vertices) -> Matrix:
    array = _arrays.doubles_in(s.to_dense()).reshape(s.n, s.n)
    if vertices.names is None or "pandas" not in sys.modules:
        return array
    return sys.modules["pandas"].DataFrame(array, list(vertices.names), list(vertices.names))


def _width(sigma: float | None) -> float | None:
    return None if sigma is None else _arrays.number(sigma, "sigma")


def similarity(
    X: Matrix,
    kind: Kind = "covariance",
    sigma: float | None = None,
    *,
    missing: Literal["error", "omit"] = "error",
    weights: Matrix = None,
) -> Matrix:
    """The similarity of the columns of X: an array, or a DataFrame if X is one.

    For columns a and b with N rows, `kind` is "covariance" (centred, divided by N - 1),
    "correlation", "second_moment" (a @ b / N), "cosine", or "gaussian"
    (exp(-|a - b|^2 / sigma^2)).

    NaN is an error, unless `missing` is "omit". Each column then has the mean and variance of its
    own values, and two columns are compared on the rows that hold both. `weights` has one for
    each row, which counts as that many repeats.
    """
    if missing not in ("error", "omit"):
        raise ArgumentError(f"missing is {missing!r}; use 'error' or 'omit'")
    n, values, layout = _read_samples(X)
    vertices = Vertices.of_columns(n, X)
    repeats = None if weights is None else _arrays.vector(weights, "weights")
    try:
        # The first of these two calls is the one that refuses a NaN.
        if missing == "error" and (repeats is None or np.isnan(values).any()):
            s = _core.Similarity.from_samples(n, values, layout, kind, _width(sigma))
        else:
            s = _core.Similarity.from_incomplete_samples(
                n, values, layout, kind, _width(sigma), repeats
            )
    except LapfitError as error:
        vertices.name_in(error)
        raise
    return _as_matrix(s, vertices)


class Accumulator:
    """The running means and scatter of samples of n vertices, for data that come in pieces.

    If the first piece is a DataFrame, its columns name the vertices. A call that fails changes
    nothing.
    """

    def __init__(self, n: int) -> None:
        self._core = _core.Accumulator(_arrays.count(n, "n"))
        self._vertices = Vertices(self._core.n)

    @property
    def n(self) -> int:
        return self._core.n

    @property
    def sample_count(self) -> int:
        return self._core.sample_count

    def add(self, X: Matrix) -> None:
        """Takes in the rows of X."""
        columns = [1] if _arrays.is_pandas(X) else []
        n, values, layout = _read_samples(self._vertices.in_order(X, "X", columns))
        if n != self.n:
            raise ArgumentError(f"X has {n} columns for {self.n} vertices; make them agree")
        vertices = self._vertices if self.sample_count else Vertices.of_columns(n, X)
        try:
            self._core.add(values, layout)
        except LapfitError as error:
            vertices.name_in(error)
            raise
        self._vertices = vertices

    def add_blocks(self, blocks: Matrix) -> None:
        """Takes in count x height x width blocks. The vertices run column by column."""
        array = _arrays.reals(blocks, "blocks")
        if array.ndim != 3:
            raise ArgumentError(f"blocks has the shape {array.shape}; pass count x height x width")
        count, height, width = array.shape
        self.add(array.swapaxes(1, 2).reshape(count, width * height))

    def merge(self, other: "Accumulator") -> None:
        """Takes in all the samples of another."""
        names, other_names = self._vertices.names, other._vertices.names
        if names is not None and other_names not in (None, names):
            raise ArgumentError(
                "the accumulators' vertices differ in names or order; make them agree"
            )
        self._core.merge((copy.copy(other) if other is self else other)._core)
        self._vertices = Vertices(self.n, names or other_names)

    def similarity(self, kind: Kind = "covariance", sigma: float | None = None) -> Matrix:
        """As `lapfit.similarity`, of the samples so far."""
        try:
            return _as_matrix(self._core.similarity(kind, _width(sigma)), self._vertices)
        except LapfitError as error:
            self._vertices.name_in(error)
            raise

    def __repr__(self) -> str:
        return f"<lapfit.Accumulator: {self.sample_count} samples of {self.n} vertices>"

    def __getstate__(self) -> _pickling.State:
        sums = _pickling.pack_doubles(self._core.state())
        return _pickling.stamped(sums=sums, names=self._vertices.names)

    def __setstate__(self, state: _pickling.State) -> None:
        _pickling.check_version(state["version"])
        self._core = _core.Accumulator.from_state(_pickling.unpack_doubles(state["sums"]))
        self._vertices = Vertices(self._core.n, state["names"])
