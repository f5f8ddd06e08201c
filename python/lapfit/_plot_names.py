"""The names in a plot. This module imports Matplotlib, so it is imported only for a plot."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from mpl_toolkits.mplot3d import proj3d

from ._arrays import Doubles, Indices
from ._labels import Names

#: The places that a name may take lie in these directions, and at these gaps from its marker, in
#: points. Beyond the first gap, a line leads back to the vertex.
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False) + np.pi / 4
_GAPS = 1.5, 9, 18, 30, 45, 65
#: A place costs its gap, and these for each marker that it covers, each other marker so near that
#: the name might be taken for that one's, and each sample of an edge or of a line back that it
#: crosses. They were set by eye.
_MARKER_COST = 100
_NEIGHBOUR_COST = 6
_EDGE_COST = 0.5
_LEADER_COST = 15
_NEAR = 4
_SAMPLES_PER_LINE = 12
#: Edges that are more than this are too dense to avoid.
_MOST_AVOIDED_EDGES = 400
#: The space kept round each name, in points.
_PADDING = 1.0


def _overlaps(centres: Doubles, half_size: Any, others: Doubles, their_half: Any) -> Indices:
    """For a box at each of the centres, how many of the other boxes it meets."""
    reach = np.broadcast_to(half_size + their_half, others.shape)
    is_near = (others + reach > centres.min(axis=0)) & (others - reach < centres.max(axis=0))
    near = is_near.all(axis=1)
    across, up = (abs(centres[:, [k]] - others[near, k]) < reach[near, k] for k in range(2))
    return np.asarray((across & up).sum(axis=1))


def _samples(starts: Doubles, ends: Doubles) -> Doubles:
    """Points along some lines: samples x lines x 2."""
    along = np.linspace(0, 1, _SAMPLES_PER_LINE + 2)[1:-1, np.newaxis, np.newaxis]
    return np.asarray(starts + along * (ends - starts))


class NamePlacer(Artist):  # type: ignore[misc, unused-ignore]
    """Moves each name to a free place inside the axes, and hides one that has none.

    It does so whenever the axes are drawn, as a new size, a zoom or a turn changes what is free.
    """

    def __init__(self, ax: Any, points: Doubles, edges: Indices, names: Names, radius: float):
        super().__init__()
        self._points = points
        self._edges = edges if len(edges) <= _MOST_AVOIDED_EDGES else edges[:0]
        self._radius = radius
        self._texts = [
            ax.annotate(
                str(name),
                point[:2],
                xytext=(0, 0),
                textcoords="offset points",
                horizontalalignment="center",
                verticalalignment="center",
                fontsize="small" if len(names) <= 20 else "x-small",
                parse_math=False,
                path_effects=[withStroke(linewidth=2, foreground="white")],
                arrowprops={"arrowstyle": "-", "color": "tab:red", "linewidth": 0.5, "shrinkA": 0},
                in_layout=False,
                zorder=4,
            )
            for name, point in zip(names, points, strict=True)
        ]
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        anchors = self._points
        if ax.name == "3d":
            anchors = np.column_stack(proj3d.proj_transform(*anchors.T, ax.get_proj())[:2])
        # From here on, lengths are in points.
        unit = renderer.points_to_pixels(1.0)
        markers = ax.transData.transform(anchors) / unit
        low, high = ax.bbox.get_points() / unit
        on_edges = _samples(*markers[self._edges.T]).reshape(-1, 2)

        taken = np.empty((0, 2))
        taken_halves = np.empty((0, 2))
        on_leaders = np.empty((0, 2))
        # The middle is the most crowded, so it chooses first.
        for v in np.argsort(np.hypot(*(markers - np.median(markers, axis=0)).T), kind="stable"):
            text = self._texts[v]
            text.xy = anchors[v]
            text.set_visible(True)
            half = Text.get_window_extent(text, renderer).size / unit / 2 + _PADDING
            offsets, gaps = self._places(half)
            centres = markers[v] + offsets
            is_inside = ((centres - half >= low) & (centres + half <= high)).all(axis=1)
            is_free = is_inside & (_overlaps(centres, half, taken, taken_halves) == 0)
            if not is_free.any():
                text.set_visible(False)
                continue
            others = np.delete(markers, v, axis=0)
            leaders = _samples(markers[v], centres)
            crossed = _overlaps(leaders.reshape(-1, 2), 0, taken, taken_halves)
            costs = gaps + _MARKER_COST * _overlaps(centres, half, others, self._radius)
            costs += _NEIGHBOUR_COST * _overlaps(centres, half, others, self._radius + _NEAR)
            costs += _EDGE_COST * _overlaps(centres, half, on_edges, 0)
            costs += _LEADER_COST * _overlaps(centres, half, on_leaders, 0)
            costs += _LEADER_COST * crossed.reshape(-1, len(centres)).sum(axis=0)
            best = np.where(is_free, costs, np.inf).argmin()
            text.xyann = tuple(offsets[best])
            text.arrow_patch.set_visible(gaps[best] > _GAPS[0])
            taken = np.vstack([taken, centres[best]])
            taken_halves = np.vstack([taken_halves, half])
            on_leaders = np.vstack([on_leaders, leaders[:, best]])

    def _places(self, half_size: Doubles) -> tuple[Doubles, Doubles]:
        """The offsets at which a box of this size may have its centre, and the gap of each."""
        directions = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
        on_square = directions / abs(directions).max(axis=1, keepdims=True)
        touching = on_square * half_size + self._radius * directions
        gaps = np.array(_GAPS, np.float64)
        offsets = touching + gaps[:, np.newaxis, np.newaxis] * directions
        return offsets.reshape(-1, 2), gaps.repeat(len(directions))
