"""Pairs of vertices.

The package returns pairs as positions. Where the vertices have names, those positions remember
them. So they are never mistaken for integer names, and they hold for columns in another order too.
"""

import operator
import warnings
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

import numpy as np

from . import _arrays, _labels
from ._arrays import Indices, Unsigned
from ._errors import ArgumentError
from ._labels import Names


class _Remembering:
    """An index into `names`. Arithmetic and pickling give a plain integer."""

    names: Names

    def __deepcopy__(self, memo: object) -> Self:
        return self


class _Position(_Remembering, int):
    def __reduce__(self) -> tuple[type, tuple[int]]:
        return int, (int(self),)


class _NumpyPosition(np.intp, _Remembering):
    __deepcopy__ = _Remembering.__deepcopy__

    def __repr__(self) -> str:
        return repr(np.intp(int(self)))

    def item(self, *_: Any) -> Any:
        return _remembering(int(self), self.names)


def _remembering(item: Any, names: Names | None) -> Any:
    if isinstance(item, list):
        return [_remembering(part, names) for part in item]
    if names is None or not isinstance(item, int | np.intp):
        return item
    position = _Position(item) if isinstance(item, int) else _NumpyPosition(item)
    position.names = names
    return position


#: NumPy's functions whose result holds only entries of their arguments.
_REARRANGING = {
    np.append,
    np.column_stack,
    np.concatenate,
    np.copy,
    np.delete,
    np.hstack,
    np.insert,
    np.stack,
    np.unique,
    np.vstack,
}


class Positions(np.ndarray[Any, np.dtype[np.intp]]):
    """An array of such indices. Its parts, copies and rearrangements keep the names."""

    names: Names | None

    def __array_finalize__(self, source: object) -> None:
        self.names = getattr(source, "names", None)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = array.view(np.ndarray)
        return plain[()] if plain.ndim == 0 else plain

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function not in _REARRANGING:
            return super().__array_function__(function, types, args, kwargs)
        result = function(*self._plain(args), **{k: self._plain(v) for k, v in kwargs.items()})
        first, *rest = result if isinstance(result, tuple) else [result]
        if first.dtype == np.intp:
            first = first.view(Positions)
            first.names = self.names
        return (first, *rest) if rest else first

    def _plain(self, argument: Any) -> Any:
        """With any such arrays in it as plain positions among this one's names."""
        if type(argument) in (list, tuple):
            return type(argument)(map(self._plain, argument))
        if not isinstance(argument, Positions):
            return argument
        plain = argument.view(np.ndarray)
        if argument.names is None or self.names is None:
            return plain
        if not _labels.are_permuted(argument.names, self.names):
            return plain
        order = _labels.places(self.names, argument.names, "the pairs")
        return plain if order is None else order[plain]

    def __getitem__(self, key: Any) -> Any:
        return _remembering(super().__getitem__(key), self.names)

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def tolist(self) -> Any:
        return _remembering(super().tolist(), self.names)

    def __repr__(self) -> str:
        return repr(self.view(np.ndarray))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.view(np.ndarray).__reduce_ex__(protocol)


def returned(ends: Indices, names: Names | None) -> Indices:
    """A row for each pair, as the package gives it out."""
    pairs = ends.reshape(-1, 2)
    if names is None:
        return pairs
    positions = pairs.view(Positions)
    positions.names = names
    return positions


def _is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer)


class _Reader:
    """Finds the ends of pairs among vertices with names."""

    def __init__(self, names: Names, argument: str) -> None:
        self.names = names
        self.argument = argument
        self.place_of = {name: v for v, name in enumerate(names)}
        #: Whether some integer is the name of one vertex and the position of another.
        self.is_ambiguous = any(self.place_of.get(v, v) != v for v in range(len(names)))
        self._shares_names: dict[int, bool] = {}

    def place(self, end: Hashable) -> Any:
        if isinstance(end, _Remembering):
            index = operator.index(end)  # type: ignore[arg-type]
            # Vertices that were all renamed can be matched only by position.
            if not self.shares_a_name_with(end.names):
                return index
            if end.names[index] not in self.place_of:
                raise ArgumentError(
                    f"{self.argument} holds vertex {end.names[index]!r} of another graph, "
                    "which is not here; leave its pairs out"
                )
            return self.place_of[end.names[index]]
        if end in self.place_of:
            return self.place_of[end]
        is_number = _is_integer(end) or isinstance(end, float)
        if is_number and not self.is_ambiguous:
            return end
        advice = (
            "; as some names are small integers, give every vertex by name" if is_number else ""
        )
        raise ArgumentError(f"{self.argument} holds {end!r}, which is no vertex's name{advice}")

    def shares_a_name_with(self, names: Names) -> bool:
        if id(names) not in self._shares_names:
            self._shares_names[id(names)] = not self.place_of.keys().isdisjoint(names)
        return self._shares_names[id(names)]


def read(pairs: Iterable[Any], names: Names | None, argument: str) -> Unsigned:
    """The ends of pairs, one pair after another.

    An end is a name if it can be, and else a position. Where that would leave an integer with two
    meanings, only names and the package's own positions are taken.
    """
    given: Any = pairs
    if _arrays.is_pandas(given) or _arrays.is_polars(given):
        given = np.asarray(given.to_numpy())
    elif not isinstance(given, np.ndarray):
        given = list(given)
    if names is None or (isinstance(given, Positions) and given.names == names):
        return _arrays.unsigned(given, argument, columns=2)

    reader = _Reader(names, argument)
    if isinstance(given, np.ndarray):
        if reader.is_ambiguous and type(given) is np.ndarray and given.size:
            warnings.warn(
                f"{argument} is a plain array or table of integers, which are read as the "
                "vertices' names. For positions, pass a graph's own edges; for names, a list "
                "avoids this warning",
                stacklevel=2,
            )
        given = given.tolist()
    try:
        ends = [(reader.place(i), reader.place(j)) for i, j in given]
    except ArgumentError:
        raise
    except (TypeError, ValueError, IndexError):
        raise ArgumentError(f"{argument} must hold pairs of vertices") from None
    return _arrays.unsigned(ends, argument, columns=2)
