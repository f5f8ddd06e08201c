"""The state of a pickle is a dictionary of built-in values, with a version.

Arrays are little-endian bytes, so that no release of NumPy or byte order can change them.
"""

from typing import Any

import numpy as np

from ._arrays import Doubles, Unsigned
from ._errors import DataError

State = dict[str, Any]

VERSION = 1


def stamped(**fields: Any) -> State:
    return {"version": VERSION, **fields}


def check_version(version: object) -> None:
    if version != VERSION:
        raise DataError(
            f"the pickle has version {version}, but this lapfit reads version {VERSION}; "
            "upgrade lapfit"
        )


def pack_doubles(buffer: bytearray) -> bytes:
    return np.frombuffer(buffer, np.float64).astype("<f8").tobytes()


def pack_indices(buffer: bytearray) -> bytes:
    return np.frombuffer(buffer, np.uintp).astype("<u8").tobytes()


def unpack_doubles(stored: bytes) -> Doubles:
    return np.frombuffer(stored, "<f8").astype(np.float64)


def unpack_indices(stored: bytes) -> Unsigned:
    return np.frombuffer(stored, "<u8").astype(np.uintp)


def pack_graph(edges: tuple[bytearray, bytearray], diagonal: bytearray) -> State:
    return {
        "ends": pack_indices(edges[0]),
        "weights": pack_doubles(edges[1]),
        "diagonal": pack_doubles(diagonal),
    }


def unpack_graph(state: State) -> tuple[tuple[Unsigned, Doubles], Doubles]:
    edges = unpack_indices(state["ends"]), unpack_doubles(state["weights"])
    return edges, unpack_doubles(state["diagonal"])
