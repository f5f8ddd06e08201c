"""Drawing a graph with Matplotlib."""

import math
from typing import Any

import numpy as np

from . import _arrays, _labels
from ._arrays import Doubles, Indices, Matrix
from ._errors import ArgumentError, optional_module
from ._labels import Names
from ._vertices import Vertices

#: More names than this would cover each other.
_MOST_NAMES = 60
#: The markers' areas add up to this many square points, within the limits for one.
_MARKER_AREAS = 4000, 1, 60


def positions(
    vertices: Vertices, components: Indices, grid: tuple[int, int] | None, coordinates: Matrix
) -> Doubles:
    n = vertices.n
    if coordinates is not None:
        in_order = _labels.aligned(coordinates, 0, vertices.names, "coordinates")
        points = _arrays.reals(in_order, "coordinates")
        if points.shape != (n, 2) or not np.isfinite(points).all():
            raise ArgumentError(
                f"coordinates has the shape {points.shape}; pass {n} x 2 finite values"
            )
        return points
    if grid is None and vertices.names is None and math.isqrt(n) ** 2 == n:
        grid = math.isqrt(n), math.isqrt(n)
    if grid is not None:
        sides = _arrays.unsigned(grid, "grid").tolist()
        if len(sides) != 2 or math.prod(sides) != n:
            raise ArgumentError(f"grid is {grid}; pass (rows, columns), with {n} cells in all")
        x, y = np.divmod(np.arange(n), sides[0])
        return np.column_stack([x, -y]).astype(np.float64)
    # On the circle, each component's vertices lie side by side.
    angles = 2 * np.pi / n * np.argsort(np.argsort(components, kind="stable"))
    return np.column_stack([np.sin(angles), np.cos(angles)])


def draw(
    ax: Any, points: Doubles, edges: Indices, weights: Doubles, labels: Indices, names: Names | None
) -> Any:
    collections = optional_module("matplotlib.collections", "matplotlib")
    if ax is None:
        ax = optional_module("matplotlib.pyplot", "matplotlib").gca()
    heaviest = weights.max() if len(weights) else 1.0
    lines = collections.LineCollection(
        points[edges], array=weights, cmap="viridis_r", linewidths=0.5 + 2.5 * weights / heaviest
    )
    lines.set_clim(0, heaviest)
    ax.add_collection(lines)
    total, least, most = _MARKER_AREAS
    area = np.clip(total / len(points), least, most)
    ax.scatter(*points.T, s=area, c=labels % 10, cmap="tab10", vmin=0, vmax=9, zorder=3)
    if names is not None and len(names) <= _MOST_NAMES:
        for name, point in zip(names, points, strict=True):
            ax.annotate(
                str(name), point, xytext=(5, 5), textcoords="offset points", fontsize="small"
            )
    ax.set_aspect("equal")
    ax.set_axis_off()
    ax.figure.colorbar(lines, ax=ax, label="weight", shrink=0.7)
    return ax
