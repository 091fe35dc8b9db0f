"""Local homology."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..linalg.conversion import as_degree, as_degrees
from ..linalg.fields import FieldLike, as_field
from ..spaces.arguments import as_vertex_points, point_rows
from ..spaces.cells import space_of
from ..spaces.simplicial import as_complex, vertex_numbers
from .pair import Pair
from .relative import pair_on_vertices


def local_homology(
    space: Any,
    vertex: Hashable | None = None,
    *,
    point: Any = None,
    radius: float | None = None,
    points: Any = None,
    field: FieldLike = 2,
) -> Pair:
    """The pair of X and what lies outside a neighbourhood: the open star of a vertex, or of all vertices in a ball.

    The closed ball of `radius` is around `point`, or else around `vertex`. Coordinates are X's, or `points`.

    >>> tripod = ss.SimplicialComplex([[0, 1], [0, 2], [0, 3]])
    >>> len(ss.local_homology(tripod, 0).barcode(1))
    2
    """
    if (vertex is None) == (point is None) or (point is not None and radius is None):
        raise ValueError("local homology is at a vertex, or at a point with a radius: pass one of the two")
    space = as_complex(space)
    inside = np.zeros(len(space.vertices), bool)
    inside[vertex_numbers(space, [] if vertex is None else [vertex])] = True
    if radius is not None:
        points = space.points if points is None else as_vertex_points(points, space_of(space).vertices)
        if points is None:
            raise ValueError("a radius needs coordinates: pass points=, with a row for each vertex number")
        places = points[point_rows(space.vertices, points)]
        centre = places[inside][0] if point is None else as_degrees(point, "the coordinates of the point")
        if len(centre) != points.shape[1] or as_degree(radius, "the radius") < 0:
            raise ValueError(f"the point must have {points.shape[1]} coordinates, and the radius must not be negative")
        inside |= np.linalg.norm(places - centre, axis=1) <= radius
    return pair_on_vertices(space, (~inside).nonzero()[0], as_field(field))
