"""The records of simplicial, Rips, alpha and cubical complexes.

A complex that can be built again from its points, edges or voxels is saved as those, and not as its cells.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ....base.arrays import Array
from ....base.immutable import Known
from ....base.limits import check_size
from ....complexes.truncation import Truncation, truncation_of
from ....linalg.indexing import join
from ....spaces.alpha.complex import Alpha, alpha
from ....spaces.cell_complex import space_of
from ....spaces.constructions.mapping_tori import MappingTorus
from ....spaces.constructions.products import Product
from ....spaces.core.arguments import as_points, as_vertex_points, fits_rows
from ....spaces.cubical.complex import CubicalComplex, checked_axes, checked_superlevel
from ....spaces.cubical.voxels import Unread, as_values
from ....spaces.rips.complex import POWERS, Rips, rips
from ....spaces.rips.space import RipsSpace
from ....spaces.simplicial.complex import SimplicialComplex, simplices_of
from ....spaces.simplicial.graph import Graph
from ....spaces.simplicial.simplices import Flat, Simplices, by_dim, closure
from ....spaces.simplicial.space import StoredSimplices
from .common import Fields, SavedLabels, checked_degrees, checked_labels
from .origins import Origin, origin_fields, rebuild_locator
from .subcomplexes import with_locator

_OnPairs = TypeVar("_OnPairs", Product, MappingTorus)


def simplices_fields(simplices: Simplices) -> Fields:
    rows_by_dim = [simplices.vertices(n) for n in range(len(simplices.faces))]
    return {"labels": simplices.labels, "vertices": rows_by_dim}


def rebuild_simplices(labels: SavedLabels, vertices: Sequence[Array]) -> Simplices:
    """Span a complex by the saved rows of vertex numbers. It must have just those rows, in the same order."""
    vertex_labels = checked_labels(labels)
    grouped = by_dim(_flattened(vertices))
    spanned = closure(grouped.labels, grouped.rows_by_dim).simplices
    has_same_rows = all(np.array_equal(spanned.vertices(n), rows) for n, rows in enumerate(vertices))
    if not has_same_rows or not np.array_equal(spanned.labels, np.arange(len(vertex_labels))):
        raise ValueError("the simplices are not a complex in lexicographic order")
    return Simplices(vertex_labels, spanned.faces)


def _flattened(rows_by_dim: Sequence[Array]) -> Flat:
    return Flat(
        lengths=join((np.full(len(rows), rows.shape[1]) for rows in rows_by_dim), np.int64),
        labels=join((rows.ravel() for rows in rows_by_dim), np.int64),
    )


def simplicial_complex_fields(space: SimplicialComplex) -> Fields:
    """Save the coordinates as `points` if the labels are their row numbers, and otherwise as `vertex_points`."""
    fields: Fields
    if space.points is None or fits_rows(space.vertices, len(space.points)):
        fields = {"points": space.points}
    else:
        fields = {"points": None, "vertex_points": space.points}
    fields |= {"cut": truncation_of(space), "simplices": simplices_of(space), "degrees": space_of(space).stored.degrees}
    if space.colours is not None:
        fields["colours"] = space.colours
    return fields | origin_fields(space_of(space).stored, space.points)


def rebuild_simplicial_complex(
    simplices: Simplices,
    degrees: Sequence[Array],
    points: Array | None,
    cut: Truncation | None,
    vertex_points: Array | None = None,
    colours: SavedLabels | None = None,
    **origin: Any,
) -> SimplicialComplex:
    listed = StoredSimplices(simplices, checked_degrees(simplices, degrees), cut)
    coordinates = _checked_coordinates(simplices, points, vertex_points)
    locator = rebuild_locator(listed, coordinates, Origin(**origin), is_coloured=colours is not None)
    space = with_locator(listed, locator)
    if colours is None:
        return SimplicialComplex(Known(space), points=coordinates)
    if len(colours) != len(simplices.labels):
        raise ValueError("there is not one colour for each vertex")
    return SimplicialComplex(Known(space), points=coordinates, colours=Known(checked_labels(colours)))


def _checked_coordinates(simplices: Simplices, points: Array | None, vertex_points: Array | None) -> Array | None:
    if vertex_points is None:
        return as_vertex_points(points, simplices.labels)
    if len(vertex_points) != len(simplices.labels):
        raise ValueError("there is not one point for each vertex")
    return as_points(vertex_points)


def rebuild_product(**fields: Any) -> Product:
    return _on_pairs(Product, rebuild_simplicial_complex(**fields))


def rebuild_mapping_torus(**fields: Any) -> MappingTorus:
    return _on_pairs(MappingTorus, rebuild_simplicial_complex(**fields))


def _on_pairs(kind: type[_OnPairs], plain: SimplicialComplex) -> _OnPairs:
    """Return a complex as one of a kind that reads its projections off its vertices, which must be pairs."""
    labels = plain.vertices.tolist()
    if set(map(type, labels)) - {tuple} or set(map(len, labels)) - {2}:
        raise ValueError("a vertex is not a pair")
    return kind(Known(space_of(plain)), points=plain.points)


class _Edges(NamedTuple):
    """The graph of a Rips complex. Its edges join the points with the row numbers `low` and `high`."""

    point_count: int
    low: Array
    high: Array
    lengths: Array


def is_saved_as_rips(space: SimplicialComplex) -> bool:
    """Tell whether this is a Rips complex, or a complex that was made from one and has kept its metric."""
    return isinstance(space_of(space), RipsSpace)


def _rips_space(space: SimplicialComplex) -> RipsSpace:
    rips_space = space_of(space)
    assert isinstance(rips_space, RipsSpace)
    return rips_space


def rips_fields(space: SimplicialComplex) -> Fields:
    """Save edges and degrees by the rows that the user gave. A row that is no vertex gets the degree inf."""
    metric = _rips_space(space).metric
    rows = space.vertices
    point_count = int(rows.max(initial=-1)) + 1 if space.points is None else len(space.points)
    fields: Fields = {"points": space.points, "edges": None, "cut": truncation_of(space)}
    if isinstance(metric, Graph):
        fields["edges"] = _Edges(point_count, low=rows[metric.low], high=rows[metric.high], lengths=metric.lengths)
        metric_name = "precomputed"
    else:
        metric_name = next((name for name, power in POWERS.items() if power == metric.power), "precomputed")
    if space.points is not None and metric_name != "euclidean":
        fields["metric"] = metric_name
    if metric.degrees is not None or len(rows) < point_count:
        vertex_degrees = np.full(point_count, np.inf)
        vertex_degrees[rows] = space_of(space).vertex_degrees()
        fields["vertex_degrees"] = vertex_degrees
    return fields | origin_fields(_rips_space(space), space.points)


def rebuild_rips(
    points: Array | None,
    edges: tuple[int, Array, Array, Array] | None,
    cut: Truncation,
    metric: str = "euclidean",
    vertex_degrees: Array | None = None,
    **origin: Any,
) -> Rips:
    if edges is None:
        rebuilt = _rips_of_points(points, metric, cut, vertex_degrees)
    else:
        rebuilt = _rips_of_edges(_Edges._make(edges), points, cut, vertex_degrees)
    space = _rips_space(rebuilt)
    locator = rebuild_locator(space, rebuilt.points, Origin(**origin))
    located = RipsSpace(space.metric, space.truncation, labels=rebuilt.vertices, locator=locator)
    return Rips(located, rebuilt.points, row_count=0 if rebuilt.points is None else len(rebuilt.points))


def _rips_of_points(points: Array | None, metric: str, cut: Truncation, vertex_degrees: Array | None) -> Rips:
    if metric not in POWERS:
        raise ValueError("the metric is unknown")
    if points is None:
        raise ValueError("a Rips complex has neither points nor edges")
    return rips(points, cut.max_edge, cut.max_dim, metric=metric, vertex_degrees=vertex_degrees)


def _rips_of_edges(edges: _Edges, points: Array | None, truncation: Truncation, vertex_degrees: Array | None) -> Rips:
    """Build the complex from its edges alone. The points, if there are any, only give it coordinates."""
    from scipy.sparse import coo_array

    distances = coo_array((edges.lengths, (edges.low, edges.high)), shape=(edges.point_count, edges.point_count))
    space = rips(
        distances, truncation.max_edge, truncation.max_dim, metric="precomputed", vertex_degrees=vertex_degrees
    )
    return Rips(_rips_space(space), as_vertex_points(points, space.vertices))


def alpha_fields(space: Alpha) -> Fields:
    return {"points": space.points, "max_radius": space.max_radius}


def rebuild_alpha(points: Array, max_radius: float) -> SimplicialComplex:
    return alpha(points, max_radius=max_radius)


def cubical_complex_fields(image: CubicalComplex) -> Fields:
    fields: Fields = {"values": _values_in_memory(image), "on": image.on}
    if any(image.periodic):
        fields["periodic"] = image.periodic
    if image.superlevel:
        fields["superlevel"] = True
    return fields


def rebuild_cubical_complex(
    values: Array, on: str, periodic: bool | Sequence[bool] = False, superlevel: bool = False
) -> CubicalComplex:
    """Skip the limit on cells, which an image from a mapped file may be past. It applies when that is used whole."""
    degrees = as_values(values)  # those of a superlevel filtration were negated before they were saved
    closed_axes = checked_axes(values.shape, on, periodic)
    return CubicalComplex(degrees, on, closed_axes, is_superlevel=checked_superlevel(superlevel))


def _values_in_memory(image: CubicalComplex) -> Array:
    """Read the values if they are still in a file. An archive must hold them itself, since that file may change."""
    voxels = space_of(image).grid.voxels
    if not isinstance(voxels, Unread):
        return voxels
    what = "the saved image would take {} bytes"
    check_size(voxels.size_in_memory(), what, "Save its barcodes, or the `complex` of its sequence", "file_bytes")
    return voxels.read()
