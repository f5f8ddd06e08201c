"""A learned graph, and a topology that has no weights yet."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Unpack

import numpy as np
from scipy import sparse

from . import _arrays, _core, _labels, _limits, _pairs, _pickling, _plot
from ._arrays import Doubles, Indices, Matrix
from ._errors import optional_module
from ._fourier import Fourier, fourier_in
from ._labels import Names
from ._limits import Limits
from ._vertices import Vertices, read_similarity


class Diagnostics(NamedTuple):
    """How much of the method's score a topology keeps, and the paper's bounds on the rest."""

    score_kept: float
    score_removed: float
    approximation_error: float
    theorem4_bound: float
    proposition4_bound: float


class Curve(NamedTuple):
    """Each number of edges that `learn_select` tried, with its best objective and criterion."""

    edges: Indices
    objective: Doubles
    criterion: Doubles


@dataclass(frozen=True, eq=False)
class Topology:
    """The m x 2 pairs that a method chooses. Its other fields are as a Graph's."""

    pairs: Indices
    components: Indices
    parts: Indices | None
    diagnostics: Diagnostics
    stop: str
    names: Names | None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, pairs=_pairs.returned(state["pairs"], state["names"]))


class Graph:
    """A Laplacian whose graph has the required shape, however the run stopped.

    Each array that it gives is a new copy, so keep one that a loop reads.
    """

    def __init__(self, core: _core.Graph, vertices: Vertices) -> None:
        self._core = core
        self._vertices = vertices

    @property
    def n(self) -> int:
        """The number of vertices."""
        return self._core.n

    @property
    def names(self) -> Names | None:
        """The vertices' names, if the similarity was a DataFrame."""
        return self._vertices.names

    @property
    def laplacian(self) -> sparse.csc_array:
        """L, which is positive definite unless it is combinatorial."""
        values, rows, starts = self._core.laplacian()
        columns = _arrays.doubles_in(values), _arrays.indices_in(rows), _arrays.indices_in(starts)
        return _arrays.with_short_indices(sparse.csc_array(columns, shape=(self.n, self.n)))

    @property
    def edges(self) -> Indices:
        """A row (i, j) for each edge, with i < j, sorted. They are positions, never names."""
        return _pairs.returned(_arrays.indices_in(self._core.edges()[0]), self.names)

    @property
    def weights(self) -> Doubles:
        """Each edge's weight, which is minus its entry of L."""
        return _arrays.doubles_in(self._core.edges()[1])

    @property
    def vertex_weights(self) -> Doubles:
        """The row sums of L, or loops. In the generalized class they may be negative."""
        return _arrays.doubles_in(self._core.vertex_weights())

    @property
    def components(self) -> Indices:
        """Each vertex's component, numbered from 0 in the order of their first vertices."""
        return _arrays.indices_in(self._core.components())

    @property
    def parts(self) -> Indices | None:
        """Each vertex's part, if the parts were limited or fixed."""
        parts = self._core.parts()
        return None if parts is None else _arrays.indices_in(parts)

    @property
    def laplacian_class(self) -> str:
        """One of "generalized", "dominant" and "combinatorial"."""
        return self._core.laplacian_class

    @property
    def objective(self) -> float:
        """-log det L + tr(K L), where K is the similarity less the penalty plus the ridge."""
        return self._core.objective

    @property
    def lower_bound(self) -> float:
        """No graph of that shape has a lower objective."""
        return self._core.lower_bound

    @property
    def is_optimal(self) -> bool:
        """Whether the bound proves this the best graph of its shape."""
        return self._core.is_optimal

    @property
    def residual(self) -> float:
        """The largest relative error in the optimality conditions of the weights."""
        return self._core.residual

    @property
    def stop(self) -> str:
        """Why the run ended: "converged", "stalled", "cancelled", or the limit that it met."""
        return self._core.stop

    @property
    def iterations(self) -> int:
        """The steps of the weight solver, over all fits."""
        return self._core.iterations

    @property
    def diagnostics(self) -> Diagnostics:
        return Diagnostics(*self._core.diagnostics())

    @property
    def curve(self) -> Curve | None:
        """What `learn_select` tried, if the graph comes from there."""
        points = self._core.curve()
        return Curve(*map(np.array, zip(*points, strict=True))) if points else None

    def fourier(self, count: int | None = None, **limits: Unpack[Limits]) -> Fourier:
        """The graph Fourier transform; or, with no n x n matrix, its `count` lowest frequencies."""
        lowest = None if count is None else _arrays.count(count, "count")
        return fourier_in(_limits.under(limits, partial(self._core.fourier, lowest)), self.n)

    def objective_on(self, S: Matrix) -> float:
        """-log det L + tr(S L) on another similarity, such as that of held-out samples."""
        return self._core.objective_on(
            read_similarity(self._vertices.square(S, "S"), self.names)[0]
        )

    def edge_f_score(self, reference: Iterable[Any]) -> float:
        """The F-score of the edges against pairs, which are read as `allowed_pairs` is."""
        return self._core.edge_f_score(_pairs.read(reference, self.names, "reference"))

    def relative_error(self, reference: Matrix) -> float:
        """|reference - L| / |reference|, in the Frobenius norm."""
        matrix = _arrays.reals(self._vertices.square(reference, "reference"), "reference")
        return self._core.relative_error(_arrays.flat(matrix))

    def to_networkx(self) -> Any:
        """A networkx.Graph. Edges have a weight; vertices a loop, a component and any part."""
        graph = optional_module("networkx", "networkx").Graph()
        names = self.names or range(self.n)
        columns: dict[str, Any] = {"loop": self.vertex_weights, "component": self.components}
        if self.parts is not None:
            columns["part"] = self.parts
        for v, name in enumerate(names):
            graph.add_node(name, **{key: column[v].item() for key, column in columns.items()})
        for (i, j), weight in zip(self.edges.tolist(), self.weights.tolist(), strict=True):
            graph.add_edge(names[i], names[j], weight=weight)
        return graph

    def plot(
        self, ax: Any = None, *, grid: tuple[int, int] | None = None, coordinates: Matrix = None
    ) -> Any:
        """Draws the graph in Matplotlib's axes, and returns them.

        Edges are coloured by weight, and vertices by part or else by component. The vertices lie
        at n x 2 `coordinates`, or column by column in a `grid` of (rows, columns). By default
        they fill a square if they can and have no names, and else lie on a circle.
        """
        points = _plot.positions(self._vertices, self.components, grid, coordinates)
        labels = self.components if self.parts is None else self.parts
        return _plot.draw(ax, points, self.edges, self.weights, labels, self.names)

    def __repr__(self) -> str:
        return (
            f"<lapfit.Graph: {self.n} vertices, {len(self.edges)} edges, objective "
            f"{self.objective:.6g}, lower bound {self.lower_bound:.6g}, {self.stop}>"
        )

    def __getstate__(self) -> _pickling.State:
        return _pickling.stamped(graph=_pickling.pack_doubles(self._core.state()), names=self.names)

    def __setstate__(self, state: _pickling.State) -> None:
        _pickling.check_version(state)
        self._core = _core.Graph.from_state(_pickling.unpack_doubles(state["graph"]))
        self._vertices = Vertices(self._core.n, _pickling.names_in(state, self._core.n))


def read_laplacian(laplacian: Graph | Matrix, name: str) -> tuple[Matrix, Names | None]:
    """As `_labels.square`, of a Graph too."""
    if isinstance(laplacian, Graph):
        return laplacian.laplacian, laplacian.names
    return _labels.square(laplacian, name)


def partition_f_score(labels: Matrix, reference: Matrix) -> float:
    """The F-score of one side of a partition into 0 and 1, in the better of the two matchings."""
    own = _arrays.unsigned(labels, "labels")
    other = _labels.aligned_with_rows(reference, labels, "reference")
    return _core.partition_f_score(own, _arrays.unsigned(other, "reference"))
