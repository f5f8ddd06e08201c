"""The graph Fourier transform."""

from functools import partial
from typing import NamedTuple, Unpack

import numpy as np
from scipy import sparse

from . import _arrays, _core, _labels, _limits
from ._arrays import Doubles, Matrix, Unsigned
from ._limits import Limits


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


def gft(L: Matrix, count: int | None = None, **limits: Unpack[Limits]) -> Fourier:
    """The Fourier transform of any symmetric matrix, or of one triangle of it.

    With `count`, only that many of the lowest frequencies are found, and L stays sparse.
    """
    matrix, _ = _labels.square(L, "L")
    n = _arrays.side_of(matrix.shape, "L")
    if count is None and not sparse.issparse(matrix):
        call = partial(_core.fourier, n, _arrays.flat(matrix))
    else:
        if count is None:
            _arrays.check_dense(n, "L")
            count = n
        entries = _with_mirror_images(*_arrays.triplets(matrix, "L"), n)
        call = partial(_core.fourier_lowest, n, *entries, _arrays.count(count, "count"))
    return fourier_in(_limits.under(limits, call), n)


def _with_mirror_images(
    i: Unsigned, j: Unsigned, values: Doubles, n: int
) -> tuple[Unsigned, Unsigned, Doubles]:
    """Spells out each 0 that faces an entry, as the library takes a list's silence for symmetry."""
    pattern = sparse.csr_array((np.ones(len(i)), (i.astype(np.intp), j.astype(np.intp))), (n, n))
    rows, columns = (ends.astype(np.uintp) for ends in (pattern < pattern.T).nonzero())
    return np.append(i, rows), np.append(j, columns), np.append(values, np.zeros(len(rows)))
