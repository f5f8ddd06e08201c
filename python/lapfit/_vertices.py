"""The vertices of a problem, with their names if a DataFrame gave them."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy import sparse

from . import _arrays, _core, _labels
from ._arrays import Matrix
from ._errors import ArgumentError, LapfitError
from ._labels import Names

#: The library's ways to speak of vertices. Each match is one run of numbers.
_MENTION = re.compile(
    r"""
    (?<=vertex\ ) \d+ | (?<=point\ ) \d+
    | (?: (?<=vertices\ ) | (?<=points\ ) ) \d+ (?: (?:,\ |\ and\ ) \d+ )+
    | (?<=vertices\ up\ to\ ) \d+
    | (?<=entry\ \() \d+,\ \d+
    | (?<=value\ ) \d+ (?=\ of\ signal)
    """,
    re.VERBOSE,
)


class Vertices:
    __slots__ = ("n", "names")

    def __init__(self, n: int, names: Names | None = None) -> None:
        self.n = n
        self.names = names

    def name_in(self, error: Exception) -> None:
        """Puts the names in place of the numbers in a message of the library's."""
        names = self.names
        if names is None:
            return

        def name(index: re.Match[str]) -> str:
            return repr(names[int(index[0])]) if int(index[0]) < self.n else index[0]

        error.args = (_MENTION.sub(lambda run: re.sub(r"\d+", name, run[0]), str(error)),)

    @contextmanager
    def naming(self) -> Iterator[None]:
        """Does so in any error that is raised within it."""
        try:
            yield
        except LapfitError as error:
            self.name_in(error)
            raise

    def square(self, matrix: Matrix, name: str) -> Matrix:
        """An n x n array or sparse matrix, in the vertices' order."""
        return self.fitted(*_labels.square(matrix, name), name)

    def fitted(self, matrix: Matrix, labels: Names | None, name: str) -> Matrix:
        """The same, from one whose rows and columns have these labels."""
        if matrix.shape != (self.n, self.n):
            raise ArgumentError(
                f"{name} has the shape {matrix.shape}; pass {(self.n, self.n)}, "
                "with a row for each vertex"
            )
        return self.reordered(matrix, labels, name)

    def reordered(self, matrix: Matrix, labels: Names | None, name: str) -> Matrix:
        """The same, with no check of its size."""
        order = _labels.places(labels, self.names, name)
        return matrix if order is None else matrix[order][:, order]


def read_similarity(matrix: Matrix, names: Names | None) -> tuple[_core.Similarity, Vertices]:
    """From what `_labels.square` gives."""
    vertices = Vertices(_arrays.side_of(matrix.shape, "S"), names)
    try:
        if type(matrix) is not np.ndarray:
            return _core.Similarity.sparse(vertices.n, *_arrays.triplets(matrix, "S")), vertices
        return _core.Similarity.dense(vertices.n, _arrays.flat(matrix)), vertices
    except LapfitError as error:
        vertices.name_in(error)
        raise


def read_for_learning(s: Matrix) -> tuple[_core.Similarity, Vertices]:
    """From a caller's S, with any warning at the line that called the public function."""
    matrix, names = _labels.square(s, "S")
    core, vertices = read_similarity(matrix, names)
    if _looks_like_a_laplacian(matrix):
        warnings.warn(
            "S looks like a Laplacian, as no entry off its diagonal is positive; its strongest "
            "edges would count as the least similar pairs. Pass a similarity, such as its "
            "pseudo-inverse",
            stacklevel=3,
        )
    return core, vertices


def _looks_like_a_laplacian(matrix: Matrix) -> bool:
    """It is no error, as shares of a whole have such a covariance too."""
    # Most similarities are told by one entry, at no cost.
    if matrix.shape[0] < 3 or (type(matrix) is np.ndarray and matrix[0, 1] > 0):
        return False
    if sparse.issparse(matrix):
        matrix = sparse.csr_array(matrix)
    diagonal = matrix.diagonal()
    if (matrix > 0).sum() > (diagonal > 0).sum():
        return False
    has_edge = (matrix < 0).sum(axis=1) > 0
    return bool(has_edge.any() and (diagonal[has_edge] > 0).all())
