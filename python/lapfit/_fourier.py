"""The graph Fourier transform."""

from typing import NamedTuple

from scipy import sparse

from . import _arrays, _core
from ._arrays import Doubles, Matrix


class Fourier(NamedTuple):
    """The eigenvalues of a Laplacian, ascending, and its orthonormal eigenvectors as columns.

    In each vector the first entry above 1e-6 of its largest is positive. `basis.T @ x` transforms
    a signal x.
    """

    frequencies: Doubles
    basis: Doubles


def fourier_in(spectrum: tuple[bytearray, bytearray], n: int) -> Fourier:
    frequencies, vectors = map(_arrays.doubles_in, spectrum)
    return Fourier(frequencies, vectors.reshape(-1, n).T)


def gft(L: Matrix, count: int | None = None) -> Fourier:
    """The Fourier transform of any symmetric matrix.

    With `count`, only that many of the lowest frequencies are found, and L stays sparse.
    """
    matrix = L if sparse.issparse(L) else _arrays.reals(L, "L")
    n = _arrays.side_of(matrix.shape, "L")
    if count is None:
        return fourier_in(_core.fourier(n, _arrays.flat(_arrays.reals(matrix, "L"))), n)
    entries = _arrays.triplets(matrix, "L")
    return fourier_in(_core.fourier_lowest(n, *entries, _arrays.count(count, "count")), n)
