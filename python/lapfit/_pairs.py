"""Pairs of vertices.

The package returns pairs as positions. Where the vertices have names, those positions remember
them. So they are never mistaken for integer names, and they hold for columns in another order too.
"""

import warnings
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from . import _arrays, _labels
from ._arrays import Indices, Unsigned
from ._errors import ArgumentError
from ._labels import Names


class Position(int):
    """An index into `names`. Arithmetic and pickling give a plain integer."""

    names: Names

    def __reduce__(self) -> tuple[type, tuple[int]]:
        return int, (int(self),)

    def __deepcopy__(self, memo: object) -> "Position":
        return self


class Positions(np.ndarray[Any, np.dtype[np.intp]]):
    """An array of such indices. Its parts and copies keep the names."""

    names: Names | None
    # Above that of a plain array, so that joining arrays gives one of this type.
    __array_priority__ = 1.0

    def __array_finalize__(self, source: object) -> None:
        self.names = getattr(source, "names", None)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = array.view(np.ndarray)
        return plain[()] if plain.ndim == 0 else plain

    def _marked(self, item: Any) -> Any:
        if isinstance(item, list):
            return [self._marked(part) for part in item]
        if self.names is None or not isinstance(item, int | np.intp):
            return item
        position = Position(item)
        position.names = self.names
        return position

    def __getitem__(self, key: Any) -> Any:
        return self._marked(super().__getitem__(key))

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def tolist(self) -> Any:
        return self._marked(super().tolist())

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
        if isinstance(end, Position):
            return self.place_of[end.names[end]] if self.has_vertices_of(end.names) else int(end)
        if end in self.place_of:
            return self.place_of[end]
        is_number = _is_integer(end) or isinstance(end, float)
        if is_number and not self.is_ambiguous:
            return end
        advice = (
            "; as some names are small integers, give every vertex by name" if is_number else ""
        )
        raise ArgumentError(f"{self.argument} holds {end!r}, which is no vertex's name{advice}")

    def has_vertices_of(self, names: Names) -> bool:
        if id(names) not in self._shares_names:
            self._shares_names[id(names)] = _labels.are_permuted(names, self.names)
        return self._shares_names[id(names)]


def read(pairs: Iterable[Any], names: Names | None, argument: str) -> Unsigned:
    """The ends of pairs, one pair after another.

    An end is a name if it can be, and else a position. Where that would leave an integer with two
    meanings, only names and the package's own positions are taken.
    """
    given: Any = pairs
    if _arrays.is_pandas(given) or _arrays.is_polars(given):
        given = given.to_numpy().tolist()
    elif not isinstance(given, np.ndarray):
        given = list(given)
    # Joining the package's arrays keeps their type, but not their names.
    if names is None or (isinstance(given, Positions) and given.names in (None, names)):
        return _arrays.unsigned(given, argument, columns=2)

    reader = _Reader(names, argument)
    if isinstance(given, np.ndarray):
        if reader.is_ambiguous and type(given) is np.ndarray and given.size:
            warnings.warn(
                f"{argument} is a plain array of integers, which are read as the vertices' names. "
                "For positions, pass a graph's own edges; for names, a list avoids this warning",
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
