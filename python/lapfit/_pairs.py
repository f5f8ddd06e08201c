"""Pairs of vertices.

The package returns pairs as positions. Where the vertices have names, those positions remember
them. So they are never mistaken for integer names, and they hold for columns in another order too.
"""

import itertools
import operator
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from . import _arrays
from ._arrays import Indices, Unsigned
from ._errors import ArgumentError
from ._labels import Names


class _Origin(NamedTuple):
    """What the integers of an array stand for. Each is a position in `names`, but for these."""

    names: Names
    #: Plain integers that were joined to the array. They are read as they would be in a list.
    plain: frozenset[int] = frozenset()
    #: Those that the array holds both as a position and as a plain integer.
    doubtful: frozenset[int] = frozenset()


class _Remembering:
    """An index into its origin's names. Arithmetic and pickling give a plain integer."""

    origin: _Origin

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __eq__(self, other: object) -> Any:
        """Positions of different vertices differ, or a set of two graphs' pairs would lose some."""
        index = operator.index(self)  # type: ignore[arg-type]
        if not isinstance(other, _Remembering):
            return index == other
        if index != operator.index(other):  # type: ignore[arg-type]
            return False
        return self.origin.names[index : index + 1] == other.origin.names[index : index + 1]

    def __ne__(self, other: object) -> Any:
        is_equal = self == other
        return not is_equal if isinstance(is_equal, bool) else ~is_equal

    def __hash__(self) -> int:
        return hash(operator.index(self))  # type: ignore[arg-type]


class _Position(_Remembering, int):
    def __reduce__(self) -> tuple[type, tuple[int]]:
        return int, (int(self),)


class _NumpyPosition(np.intp, _Remembering):
    __deepcopy__ = _Remembering.__deepcopy__
    __hash__ = _Remembering.__hash__

    def __eq__(self, other: object) -> Any:
        if isinstance(other, _Remembering):
            return np.bool_(_Remembering.__eq__(self, other))
        return np.intp(int(self)) == other

    def __ne__(self, other: object) -> Any:
        return np.logical_not(self == other)

    def __repr__(self) -> str:
        return repr(np.intp(int(self)))

    def item(self, *_: Any) -> Any:
        return _remembering(int(self), self.origin)


def _remembering(item: Any, origin: _Origin | None) -> Any:
    if isinstance(item, list):
        return [_remembering(part, origin) for part in item]
    if origin is None or not isinstance(item, int | np.intp) or item in origin.plain:
        return item
    position = _Position(item) if isinstance(item, int) else _NumpyPosition(item)
    position.origin = origin
    return position


def _two_meanings(argument: str, index: int) -> ArgumentError:
    return ArgumentError(
        f"in {argument}, {index} is both a position that a graph returned and a plain integer, "
        "which mean different vertices; join lists instead, as in edges.tolist() + others"
    )


def _origin_of(value: object) -> _Origin | None:
    return value.origin if isinstance(value, Positions | _Remembering) else None


def _each_part(call: Callable[[Any], Any], value: Any) -> Any:
    """Nested lists and tuples, with the call made on each array or number in them."""
    if type(value) in (list, tuple):
        return type(value)(_each_part(call, item) for item in value)
    return call(value)


def _as_plain(part: Any) -> Any:
    return part.view(np.ndarray) if isinstance(part, Positions) else part


def _distinct(arrays: list[Any]) -> frozenset[int]:
    return frozenset(np.unique(np.concatenate([np.empty(0, np.intp), *arrays])).tolist())


class _Joiner:
    """Renumbers the positions of several graphs among the names of all."""

    def __init__(self, namings: Iterable[Names]) -> None:
        namings = list({id(names): names for names in namings}.values())
        self.names = tuple(dict.fromkeys(itertools.chain(*namings)))
        place_of = {name: v for v, name in enumerate(self.names)}
        self._orders = {
            id(names): np.array([place_of[name] for name in names], np.intp) for names in namings
        }
        self._positions: list[Any] = []
        self._plain: list[Any] = []

    def renumbered(self, part: Any) -> Any:
        origin, values = _origin_of(part), np.asarray(part)
        if values.dtype.kind not in "iu":
            return _as_plain(part)
        if origin is None:
            self._plain.append(values.astype(np.intp).ravel())
            return part
        order = self._orders[id(origin.names)]
        is_position = (values >= 0) & (values < len(order)) & ~np.isin(values, list(origin.plain))
        is_doubtful = np.isin(values, list(origin.doubtful))
        renumbered = values.astype(np.intp)
        renumbered[is_position] = order[values[is_position]]
        if (moved := values[is_doubtful & (renumbered != values)]).size:
            raise _two_meanings("the joined pairs", moved[0])
        self._positions.append(renumbered[is_position])
        if (plain := renumbered[~is_position | is_doubtful]).size:
            self._plain.append(plain)
        return renumbered

    def origin(self) -> _Origin:
        """That of all the parts that were renumbered."""
        plain = _distinct(self._plain)
        positions = _distinct(self._positions) if plain else frozenset()
        return _Origin(self.names, plain - positions, plain & positions)


def _origins_in(value: Any) -> list[_Origin]:
    parts: list[Any] = []
    _each_part(parts.append, value)
    return [origin for origin in map(_origin_of, parts) if origin is not None]


#: NumPy's functions whose result holds only entries of some arguments, with the place and the
#: keyword of each.
_REARRANGING: dict[Any, tuple[int | str, ...]] = {
    np.append: (0, "arr", 1, "values"),
    np.block: (0, "arrays"),
    np.column_stack: (0, "tup"),
    np.concatenate: (0,),
    np.copy: (0, "a"),
    np.delete: (0, "arr"),
    np.dstack: (0, "tup"),
    np.hstack: (0, "tup"),
    np.insert: (0, "arr", 2, "values"),
    np.stack: (0, "arrays"),
    np.unique: (0, "ar"),
    np.vstack: (0, "tup"),
    np.where: (1, 2),
}


class Positions(np.ndarray[Any, np.dtype[np.intp]]):
    """An array of such indices. Its parts, copies and rearrangements keep their meaning."""

    origin: _Origin | None

    def __array_finalize__(self, source: object) -> None:
        self.origin = getattr(source, "origin", None)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = array.view(np.ndarray)
        return plain[()] if plain.ndim == 0 else plain

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function not in _REARRANGING:
            return super().__array_function__(function, types, args, kwargs)
        given = dict(enumerate(args)) | kwargs
        sources = [key for key in _REARRANGING[function] if key in given]
        origins = _origins_in([given[key] for key in sources])
        # With the largest graph first, the pairs of its subgraphs become positions in it.
        joiner = _Joiner(sorted((origin.names for origin in origins), key=len, reverse=True))
        for key, value in given.items():
            given[key] = _each_part(joiner.renumbered if key in sources else _as_plain, value)
        result = function(*[given.pop(k) for k in range(len(args))], **given)
        first = result[0] if isinstance(result, tuple) else result
        if not origins or first.dtype != np.intp:
            return result
        joined = first.view(Positions)
        joined.origin = joiner.origin()
        return (joined, *result[1:]) if isinstance(result, tuple) else joined

    def __getitem__(self, key: Any) -> Any:
        return _remembering(super().__getitem__(key), self.origin)

    def __setitem__(self, key: Any, value: Any) -> None:
        """Another graph's positions are renumbered. A plain integer is a position here."""
        others = [origin.names for origin in _origins_in(value) if origin is not self.origin]
        if self.origin is not None and others:
            joiner = _Joiner([self.origin.names, *others])
            value = np.asarray(_each_part(joiner.renumbered, value))
            if (value >= len(self.origin.names)).any():
                raise ArgumentError(
                    "the assigned pairs hold a vertex of another graph; join the arrays instead"
                )
        super().__setitem__(key, value)

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def tolist(self) -> Any:
        return _remembering(super().tolist(), self.origin)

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
    positions.origin = _Origin(names)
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
        if not isinstance(end, _Remembering):
            return self.place_of_plain(end)
        index = operator.index(end)  # type: ignore[arg-type]
        place = self.place_of_position(index, end.origin.names)
        if index in end.origin.doubtful and place != self.place_of.get(index, index):
            raise _two_meanings(self.argument, index)
        return place

    def place_of_position(self, index: int, names: Names) -> int:
        # Vertices that were all renamed can be matched only by position.
        if not self.shares_a_name_with(names):
            return index
        if names[index] not in self.place_of:
            raise ArgumentError(
                f"{self.argument} holds vertex {names[index]!r} of another graph, "
                "which is not here; leave its pairs out"
            )
        return self.place_of[names[index]]

    def place_of_plain(self, end: Hashable) -> Any:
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
    if names is None or _origin_of(given) == _Origin(names):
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
