"""The exceptions, one for each status of the library, and the warnings."""

import importlib
import inspect
import warnings
from collections.abc import Mapping
from types import ModuleType
from typing import TypeVar

Kind = TypeVar("Kind")


class LapfitError(Exception):
    """Any failure. Its message names the cause, the place and the remedy."""


class ArgumentError(LapfitError, ValueError):
    """An index or a setting is out of range, or sizes disagree."""


class DataError(LapfitError, ValueError):
    """The data hold NaN or infinity, asymmetry, a negative diagonal or conflicting entries."""


class UnboundedError(LapfitError, ValueError):
    """No optimum exists: a vertex is constant, or two have a correlation of 1."""


class InfeasibleError(LapfitError, ValueError):
    """No graph of that shape exists on these data, or none was found."""


class LimitError(LapfitError, MemoryError):
    """The problem is past a size limit or the memory budget, or memory ran out."""


class InternalError(LapfitError, RuntimeError):
    """A bug in lapfit."""


class ConvergenceWarning(UserWarning):
    """A run ended early. Its result has the required shape all the same."""


class SlowFactorWarning(UserWarning):
    """The exact solver will take minutes, and the quick one would not. The run goes on."""


#: How the exact solver and the quick one end when nothing cuts them short.
NORMAL_STOPS = ("converged", "estimate")
_REMEDIES = {
    "stalled": "rounding allows no smaller residual; raise the tolerance, or set a ridge",
    "iteration limit": "raise max_iterations or the tolerance",
    "time limit": "raise time_limit",
    "cancelled": "the progress callback returned False",
    "memory limit": "raise memory_budget, or free memory",
    "inexact solves": "set a ridge, or use the exact solver",
}


def warn_of_early_stop(
    stop: str, what: str = "the run", *, settings: Mapping[str, object] | None = None
) -> None:
    """Warns at the line that called the public function which calls this.

    A call that has a choice of solver passes its settings.
    """
    if stop in NORMAL_STOPS:
        return
    remedy = _REMEDIES[stop]
    if stop == "memory limit" and settings is not None and settings.get("solver") != "quick":
        remedy += '; or use the quick solver (solver="quick")'
    warnings.warn(f"{what} did not converge ({stop}): {remedy}", ConvergenceWarning, stacklevel=3)


def warn_of_slow_factor(message: str) -> None:
    """Warns, from within a run, at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("lapfit._"):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SlowFactorWarning, stacklevel=level)


def require_type(value: object, kind: type[Kind], name: str) -> Kind:
    if not isinstance(value, kind):
        raise ArgumentError(f"{name} is a {type(value).__name__}; pass a lapfit.{kind.__name__}")
    return value


def optional_module(name: str, package: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this takes {package}; pip install {package}") from error
