"""Vietoris-Rips complexes, as users build and hold them. `rips` checks its arguments, and builds no cell."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...base.arguments import as_degree, as_floats, as_integer, is_sparse, masked_as_inf
from ...base.arrays import Array, Degrees
from ...base.forms import Points, VertexValues
from ...base.immutable import Known
from ...base.labelled import as_table, has_index, with_columns_like_rows
from ...base.masks import with_masks
from ...complexes.truncation import Truncation
from ...display import text
from ..core.arguments import as_numbered_points, by_row, numbers_on_vertices
from ..simplicial.complex import Entered, SimplicialComplex
from ..simplicial.roster import Absent
from .distances import MetricLike, as_graph, graph_by_metric
from .locator import RipsInput, RipsLocator
from .point_cloud import PointCloud
from .space import Metric, RipsSpace

if TYPE_CHECKING:  # SciPy is slow to import
    from scipy.sparse import sparray

POWERS = {"euclidean": 2, "cityblock": 1, "chebyshev": np.inf}  # of the norms that a k-d tree can search


class Rips(SimplicialComplex):
    """A Rips complex, as `rips` returns it. It lists its cells only if a call needs them."""

    def __init__(self, space: RipsSpace, points: Array | None, row_count: int = 0) -> None:
        """`row_count` is the number of points that the user gave, of which the last may not have entered."""
        absent = _absent_rows(space.vertices.labels, row_count)
        super().__init__(Known(Entered(space, Absent(absent))), points=points)

    def __repr__(self) -> str:
        has_listed_cells = "stored" in vars(self._space)
        size = f", {text.count(len(self), 'cell')}" if has_listed_cells else ""
        title = f"Rips complex on {text.count(len(self.vertices), 'point')}, homology up to dim {self.max_dim}{size}."
        return text.lines(title, text.horizon(self.max_edge))


def _absent_rows(labels: Array, row_count: int) -> Array:
    """Return the rows that are no vertex. The labels of the vertices are row numbers, and increase."""
    row_count = max(row_count, labels[-1] + 1 if len(labels) else 0)
    if row_count == len(labels):
        return np.empty(0, np.intp)
    is_absent = np.ones(row_count, bool)
    is_absent[labels] = False
    return is_absent.nonzero()[0]


def rips(
    points: Points | sparray,
    max_edge: float = np.inf,
    max_dim: int = 1,
    *,
    metric: MetricLike = "euclidean",
    vertex_degrees: VertexValues | Literal["diagonal"] | None = None,
) -> Rips:
    """Build the Rips complex, in which an edge enters at its length and a clique with its longest edge.

    Args:
        points: An array with a row of coordinates for each point; or with `metric="precomputed"`, a dense or sparse
            distance matrix. A sparse one may hold either triangle. A distance that is not stored, infinite or masked is
            no edge.
        max_edge: The length of the longest edges to keep. A death of inf then means alive at `max_edge`.
        max_dim: The highest dim of homology that is wanted.
        metric: "precomputed", or any name or function that SciPy's `cdist` takes.
        vertex_degrees: A degree for each vertex in place of 0, or "diagonal" for the diagonal of the matrix. An edge
            then waits for both its ends, and a vertex with a degree above `max_edge` never enters.

    Returns:
        A SimplicialComplex whose vertices are the row numbers. It lists its cells only if a call needs them.

    >>> square = ss.rips([[0, 0], [0, 3], [4, 0], [4, 3]], max_edge=10)
    >>> square.barcode(1).tolist()
    [[4.0, 5.0]]
    >>> ss.rips([[1, 3], [3, 2]], metric="precomputed", vertex_degrees="diagonal").barcode(0).tolist()
    [[1.0, inf], [2.0, 3.0]]
    """
    max_edge = as_degree(max_edge, "max_edge", infinite=True)
    max_dim = as_integer(max_dim, "max_dim", 0)
    is_matrix = isinstance(metric, str) and metric == "precomputed"
    may_be_negative = is_matrix and vertex_degrees is not None
    if max_edge < 0 and not may_be_negative:
        raise ValueError(f"max_edge must be at least 0, not {max_edge}")
    if isinstance(vertex_degrees, str) and (vertex_degrees != "diagonal" or not is_matrix):
        raise ValueError(
            f'vertex_degrees must be a degree for each vertex, or "diagonal" with metric="precomputed", '
            f"not {vertex_degrees!r}"
        )
    truncation = Truncation(max_dim=max_dim, max_edge=max_edge)
    if is_matrix:
        return _rips_of_matrix(points, vertex_degrees, truncation)
    return _rips_of_points(points, metric, vertex_degrees, truncation)


def _rips_of_matrix(distances: ArrayLike, vertex_degrees: VertexValues | None, truncation: Truncation) -> Rips:
    is_diagonal = isinstance(vertex_degrees, str)
    matrix = with_masks(with_columns_like_rows(distances, "the distances"), "the distances")
    graph = as_graph(matrix, truncation.max_edge, diagonal=is_diagonal, signed=vertex_degrees is not None)
    degrees = graph.degrees if is_diagonal else _as_vertex_degrees(vertex_degrees, graph.size, distances)
    given = RipsInput(graph.size, has_diagonal=is_diagonal)
    return Rips(_rips_space(graph, degrees, truncation, given), points=None, row_count=graph.size)


def _rips_of_points(
    table: Points, metric: MetricLike, vertex_degrees: VertexValues | None, truncation: Truncation
) -> Rips:
    if is_sparse(table):
        raise ValueError('a sparse matrix of distances needs metric="precomputed"; for points, pass .toarray()')
    points = as_numbered_points(table)
    degrees = _as_vertex_degrees(vertex_degrees, len(points), table)
    given = RipsInput(len(points), points, metric if isinstance(metric, str) else None)
    if isinstance(metric, str) and metric in POWERS:
        cloud = PointCloud(points, truncation.max_edge, POWERS[metric])
        return Rips(_rips_space(cloud, degrees, truncation, given), points, row_count=len(points))
    graph = graph_by_metric(points, metric, truncation.max_edge)
    return Rips(_rips_space(graph, degrees, truncation, given), points, row_count=len(points))


def _as_vertex_degrees(values: Any, size: int, table: ArrayLike) -> Degrees | None:
    """Return the argument `vertex_degrees` as an array, in which a masked degree is inf.

    A Series goes by its index: by the names of the rows, if the table of points or distances is a DataFrame.
    """
    if values is None:
        return None
    values = by_row(values, table, "vertex_degrees")
    if has_index(values) and has_index(as_table(table)):  # it is in the order of the rows, whatever their names
        values = values.reset_index(drop=True)
    values = masked_as_inf(values, "vertex_degrees")
    if hasattr(values, "__len__") and len(values) != size:
        raise ValueError(f"there are {size} vertices but {len(values)} vertex_degrees: give one to each")
    degrees = as_floats(numbers_on_vertices(np.arange(size), values, "vertex_degrees"), "vertex_degrees")
    if degrees.shape != (size,) or not (degrees > -np.inf).all():
        raise ValueError(
            "vertex_degrees must be one number for each vertex, not NaN; inf is a vertex that never enters"
        )
    return degrees


def _rips_space(metric: Metric, degrees: Degrees | None, truncation: Truncation, given: RipsInput) -> RipsSpace:
    """Return the Rips complex without the vertices that never enter. The others keep their row numbers as labels."""
    present = np.arange(metric.size)
    if degrees is not None:
        present = ((degrees <= truncation.max_edge) & (degrees < np.inf)).nonzero()[0]
        metric = metric.restrict(present).with_vertex_degrees(degrees[present])
    return RipsSpace(metric, truncation, labels=present, locator=RipsLocator(metric, present, given))
