"""A progress bar on standard error."""

import math
import sys
import time

#: Seconds before the bar first shows, and between its updates.
_DELAY = 0.5
_INTERVAL = 0.1
_WIDTH = 20
_MARKER = "<=>"


class Bar:
    """With a time limit it fills up. Without one the end is not known, and a marker sweeps it."""

    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._start = time.monotonic()
        self._next_update = _DELAY
        self._longest_line = 0

    def __call__(self, objective: float, residual: float) -> None:
        seconds = time.monotonic() - self._start
        if seconds < self._next_update:
            return
        self._next_update = seconds + _INTERVAL
        if math.isfinite(self._time_limit):
            bar = "=" * round(_WIDTH * seconds / max(seconds, self._time_limit))
        else:
            span = _WIDTH - len(_MARKER)
            bar = " " * (span - abs(round(seconds / _INTERVAL) % (2 * span) - span)) + _MARKER
        figures = f"objective {objective:.8g}, residual {residual:.0e}"
        line = f"lapfit [{bar:{_WIDTH}}] {seconds:.1f} s, {figures}"
        self._longest_line = max(self._longest_line, len(line))
        print(f"\r{line:{self._longest_line}}", end="", file=sys.stderr, flush=True)

    def end_line(self) -> None:
        if self._longest_line:
            print(file=sys.stderr)
        self._longest_line = 0
