"""The state of a pickle is a dictionary of built-in values, with a version.

Arrays are little-endian bytes, so that no release of NumPy or byte order can change them.
"""

from typing import Any

import numpy as np

from ._arrays import Doubles, Unsigned
from ._errors import DataError
from ._labels import Names

State = dict[str, Any]

#: What version 2 adds. A state without these is written as version 1, which every release reads.
_FIELDS_OF_VERSION_2 = {"labels", "missing", "min_overlap", "_level_variance"}


def version_for(state: State) -> int:
    return 1 if _FIELDS_OF_VERSION_2.isdisjoint(state) else 2


def stamped(**fields: Any) -> State:
    return {"version": version_for(fields), **fields}


def check_version(state: State, field: str = "version") -> None:
    if state[field] != version_for(state):
        raise DataError(
            f"the pickle has version {state[field]}, and is not one that this lapfit reads; "
            "upgrade lapfit"
        )


def require(is_sound: bool) -> None:
    if not is_sound:
        raise DataError("the pickle is damaged, as its sizes disagree; restore it from a copy")


def names_in(state: State, n: int, field: str = "names") -> Names | None:
    names: Names | None = state.get(field)
    require(names is None or len(names) == n)
    return names


def if_any(**fields: Any) -> State:
    return {name: value for name, value in fields.items() if value is not None}


def pack_doubles(buffer: bytearray) -> bytes:
    return np.frombuffer(buffer, np.float64).astype("<f8").tobytes()


def pack_indices(buffer: bytearray) -> bytes:
    return np.frombuffer(buffer, np.uintp).astype("<u8").tobytes()


def unpack_doubles(stored: bytes) -> Doubles:
    require(len(stored) % 8 == 0)
    return np.frombuffer(stored, "<f8").astype(np.float64)


def unpack_indices(stored: bytes) -> Unsigned:
    require(len(stored) % 8 == 0)
    return np.frombuffer(stored, "<u8").astype(np.uintp)


def pack_graph(edges: tuple[bytearray, bytearray], diagonal: bytearray) -> State:
    return {
        "ends": pack_indices(edges[0]),
        "weights": pack_doubles(edges[1]),
        "diagonal": pack_doubles(diagonal),
    }


def unpack_graph(state: State) -> tuple[tuple[Unsigned, Doubles], Doubles]:
    edges = unpack_indices(state["ends"]), unpack_doubles(state["weights"])
    require(len(edges[0]) == 2 * len(edges[1]))
    return edges, unpack_doubles(state["diagonal"])
