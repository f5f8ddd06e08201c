"""The description of an encoder."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

from . import _arrays, _core, _pickling
from ._errors import ArgumentError

Preset = Literal["plain", "vvc", "vvc_unsignalled"]
Trigonometric = Literal["dct2", "dst7", "dct8", "dst4", "dct4"]
Transforms = Iterable[tuple[Trigonometric, Trigonometric]]


def _transforms(pairs: Any, name: str) -> list[tuple[object, object]]:
    try:
        return [(across, down) for across, down in pairs]
    except (TypeError, ValueError):
        raise ArgumentError(
            f"{name} is {pairs!r}; pass a list of pairs (across, down), such as [('dct2', 'dct2')]"
        ) from None


class Encoder:
    """How an encoder chooses and codes its transforms. Coefficients keep their places.

    The preset is "plain" (the DCT alone, which gets four members beside it), "vvc" (four members
    replace the pairs of DST-7 and DCT-8) or "vvc_unsignalled" (one member replaces the DCT).
    The other arguments change it:

    fixed: the transforms that stay on offer, as pairs (across, down) of "dct2", "dst7", "dct8",
        "dst4" and "dct4". It may be empty.
    replaced: the codec's own transforms that the members replace, given alike.
    members: the number of members in a set.
    naming_bits: how many more bits it takes to name a member than a fixed transform.
    contexts: whether a level is coded in the context of its neighbours.
    kept_rows: the most rows that a kernel other than the DCT's keeps.
    kernel_bits: the bits that must hold a kernel's entries, from 7 to 16.
    vvc_groups: folds VVC's modes into 1 to 35 groups; with 0, each mode is a group of its own.
    shared_kernels: whether a kernel serves all the shapes that have a side of its length.
    """

    def __init__(
        self,
        preset: Preset = "plain",
        *,
        fixed: Transforms | None = None,
        replaced: Transforms | None = None,
        members: int | None = None,
        naming_bits: float | None = None,
        contexts: bool | None = None,
        kept_rows: int | None = None,
        kernel_bits: int | None = None,
        vvc_groups: int | None = None,
        shared_kernels: bool | None = None,
    ) -> None:
        given: list[tuple[str, object, Callable[[Any, str], object]]] = [
            ("fixed", fixed, _transforms),
            ("replaced", replaced, _transforms),
            ("members", members, _arrays.count),
            ("naming_bits", naming_bits, _arrays.number),
            ("contexts", contexts, _arrays.flag),
            ("kept_rows", kept_rows, _arrays.count),
            ("kernel_bits", kernel_bits, _arrays.count),
            ("vvc_groups", vvc_groups, _arrays.count),
            ("shared_kernels", shared_kernels, _arrays.flag),
        ]
        changes = {name: read(value, name) for name, value, read in given if value is not None}
        self._core = _core.Encoder(preset, changes)

    @property
    def members(self) -> int:
        return self._core.members

    @property
    def kernel_shift(self) -> int:
        """A kernel of N points has the scale 2^shift sqrt(N). VVC's own have a shift of 6."""
        return self._core.kernel_shift

    def kernel_rows(self, n: int) -> int:
        """The rows that a member's kernel of n points has."""
        return self._core.kernel_rows(_arrays.count(n, "n"))

    def __repr__(self) -> str:
        return f"<lapfit.Encoder: sets of {self.members}>"

    def __getstate__(self) -> _pickling.State:
        return _pickling.stamped(untrained=_core.Codebook(self._core).state())

    def __setstate__(self, state: _pickling.State) -> None:
        _pickling.check_version(state)
        self._core = _core.Codebook.from_state(state["untrained"]).encoder()
