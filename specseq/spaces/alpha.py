"""Alpha complexes.

A simplex has entered by the radius r if a ball of at most that radius has its vertices on its surface, and no point
inside. So only the points within 2r of a vertex decide it, and a piece needs no others. Where many points lie on one
sphere, GUDHI breaks the tie by their coordinates, which is the same in every piece.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..complexes.truncation import Truncation
from ..display import text
from ..immutable import Caching, Known, cached
from ..linalg.arrays import Array, Degrees
from ..linalg.conversion import as_degree
from .arguments import as_numbered_points
from .delaunay import alpha_simplices
from .metrics import Graph, PointCloud
from .owners import Census, Owners
from .region import Region
from .simplex_names import VertexNaming
from .simplices import Simplices
from .simplicial import SimplicialComplex, import_gudhi
from .simplicial_space import SimplicialPiece, SimplicialSpace, StoredSimplices
from .space import Piece, Space

_SLACK = 1 + 2e-5  # GUDHI promises its squared radii to one part in 10^5


class AlphaSpace(Caching, SimplicialSpace):
    """The alpha complex up to a radius. It is triangulated whole only for those who ask for the whole."""

    def __init__(self, points: Array, max_radius: float) -> None:
        labels = _first_of_each(points)
        self.max_radius, self.reach, self._vertices = max_radius, 2 * max_radius * _SLACK, Simplices(labels, ())
        self._cloud, self.naming = PointCloud(points[labels], self.reach), VertexNaming(self._vertices)

    @cached
    def stored(self) -> StoredSimplices:  # type: ignore[override]
        found = alpha_simplices(self._cloud.points, self.max_radius)
        return StoredSimplices(Simplices(self._vertices.labels, found.faces), found.degrees)

    @property
    def vertices(self) -> Simplices:
        return self._vertices

    def vertex_degrees(self) -> Degrees:
        return np.zeros(self._cloud.size)

    def edges(self) -> Graph:
        return self.stored.edges()

    def census(self, owners: Owners) -> Census:
        return self.stored.census(owners)

    def subcomplex(self, vertices: Array) -> SimplicialSpace:
        return self.stored.subcomplex(vertices)

    def lower_star(self, values: Degrees) -> SimplicialSpace:
        return self.stored.lower_star(values)

    def until(self, truncation: Truncation) -> SimplicialSpace:
        return self.stored.until(truncation)

    def around(self, vertices: Array) -> Array:
        return self._cloud.around(vertices)

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        near = self.around(np.unique(region.vertices))
        within = Region(region.groups, np.searchsorted(near, region.vertices))
        return SimplicialPiece(
            region, partial(_build_piece, self._cloud.points[near], self.max_radius, within, max_dim)
        )


def _build_piece(points: Array, max_radius: float, region: Region, max_dim: int | None) -> Space:
    return alpha_simplices(points, max_radius).piece(region, max_dim).build()


def _first_of_each(points: Array) -> Array:
    """The rows that repeat no earlier one."""
    order = np.lexsort(points.T)
    is_new = np.ones(len(points), bool)
    is_new[1:] = (points[order[1:]] != points[order[:-1]]).any(axis=1)
    return np.sort(order[is_new])


class Alpha(SimplicialComplex):
    """What `alpha` returns when it has a `max_radius`. It builds its cells on first use."""

    def __init__(self, points: Array, max_radius: float) -> None:
        super().__init__(Known(AlphaSpace(points, max_radius)), points=points)
        self.max_radius = max_radius

    def __repr__(self) -> str:
        size = f", {text.count(len(self), 'cell')}" if "stored" in vars(self._space) else ""
        points = text.count(len(self.vertices), "point")
        return f"Alpha complex on {points} up to radius {text.exact(self.max_radius)}{size}."


def alpha(points: Any, *, max_radius: float = np.inf) -> SimplicialComplex:
    """The alpha complex, built by GUDHI. As there, a degree is a squared radius, and a repeated point counts once.

    It has the simplices whose degrees are at most the square of `max_radius`, so a death of inf means alive at that
    radius. With a `max_radius`, a merge builds it only in pieces. A simplex so flat that its radius overflows never
    enters.

    >>> ss.alpha([[0, 0], [0, 2], [2, 0], [2, 2]], max_radius=1.2).barcode(1).tolist()
    [[1.0, inf]]
    """
    points, max_radius, _ = (
        as_numbered_points(points),
        as_degree(max_radius, "max_radius", infinite=True),
        import_gudhi(),
    )
    if max_radius < 0:
        raise ValueError(f"max_radius must be at least 0, not {max_radius}")
    if max_radius < np.inf:
        return Alpha(points, max_radius)
    return SimplicialComplex(Known(alpha_simplices(points)), points=points)
