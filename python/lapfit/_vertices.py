"""The vertices of a problem, with their names if a DataFrame gave them."""

import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays, _core
from ._arrays import Matrix, Unsigned
from ._errors import ArgumentError, LapfitError

Names = tuple[Hashable, ...]

#: The library's ways to speak of vertices: "vertex 3", "vertices 3 and 5" or "3, 5, 8", and
#: "entry (3, 5)". Each match is one run of numbers.
_MENTION = re.compile(
    r"(?<=vertex )\d+|(?<=vertices )\d+(?:(?:, | and )\d+)+|(?<=entry \()\d+, \d+"
)


class Vertices:
    __slots__ = ("n", "names")

    def __init__(self, n: int, names: Names | None = None) -> None:
        self.n = n
        self.names = names

    @classmethod
    def of_columns(cls, n: int, table: Matrix) -> "Vertices":
        if not _arrays.is_pandas(table):
            return cls(n)
        if not table.columns.is_unique:
            repeated = table.columns[table.columns.duplicated()][0]
            raise ArgumentError(
                f"two columns are named {repeated!r}; give each vertex its own name"
            )
        return cls(n, tuple(table.columns.tolist()))

    def name_in(self, error: Exception) -> None:
        """Puts the names in place of the numbers in a message of the library's."""
        names = self.names
        if names is None:
            return

        def name(index: re.Match[str]) -> str:
            return repr(names[int(index[0])]) if int(index[0]) < self.n else index[0]

        error.args = (_MENTION.sub(lambda run: re.sub(r"\d+", name, run[0]), str(error)),)

    def in_order(self, table: Matrix, name: str, axes: Iterable[int]) -> Matrix:
        """A DataFrame or a Series with these axes in the vertices' order, if they have names."""
        if self.names is None or not (
            _arrays.is_pandas(table) or _arrays.is_pandas(table, "Series")
        ):
            return table
        for axis in axes:
            labels = table.axes[axis]
            if len(labels) == self.n and set(labels) == set(self.names):
                table = table.take(labels.get_indexer(list(self.names)), axis=axis)
            elif labels.tolist() != list(range(len(labels))):
                raise ArgumentError(
                    f"the labels of {name} are not the vertices' names; "
                    "make them agree, or pass an array"
                )
        return table

    def square(self, matrix: Matrix, name: str) -> Matrix:
        """An n x n array or sparse matrix."""
        if not sparse.issparse(matrix):
            matrix = _arrays.reals(self.in_order(matrix, name, range(np.ndim(matrix))), name)
        if matrix.shape != (self.n, self.n):
            raise ArgumentError(
                f"{name} has the shape {matrix.shape}; pass {(self.n, self.n)}, "
                "with a row for each vertex"
            )
        return matrix

    def pairs(self, pairs: Iterable[Any], name: str) -> Unsigned:
        """The ends of pairs, which are all given by name or all by index."""
        if not isinstance(pairs, np.ndarray):
            pairs = list(pairs)
        if self.names is not None:
            places = {vertex: v for v, vertex in enumerate(self.names)}
            try:
                pairs = [(places[i], places[j]) for i, j in pairs]
            except KeyError as unknown:
                if not isinstance(unknown.args[0], int | np.integer):
                    raise ArgumentError(
                        f"{name} holds {unknown}, which is no vertex's name"
                    ) from None
            except (TypeError, ValueError):
                raise ArgumentError(f"{name} must hold pairs of vertices") from None
        return _arrays.unsigned(pairs, name, columns=2)


def read_similarity(s: Matrix, name: str = "S") -> tuple[_core.Similarity, Vertices]:
    if type(s) is not np.ndarray and sparse.issparse(s):
        n = _arrays.side_of(s.shape, name)
        return _core.Similarity.sparse(n, *_arrays.triplets(s, name)), Vertices(n)
    array = _arrays.reals(s, name)
    vertices = Vertices(_arrays.side_of(array.shape, name))
    if array is not s and _arrays.is_pandas(s):
        vertices = Vertices.of_columns(vertices.n, s)
        if set(s.index) == set(s.columns):
            array = _arrays.reals(vertices.in_order(s, name, [0]), name)
    try:
        return _core.Similarity.dense(vertices.n, _arrays.flat(array)), vertices
    except LapfitError as error:
        vertices.name_in(error)
        raise
