"""The mapping torus of a simplicial map f from X to itself.

It has three copies of X, its *layers*, over the vertices of a triangle. Between one layer and the next lies the
cylinder of a map: the identity twice, and f on the way from the last layer back to the first.

The cylinder of a map g has two simplices for each simplex (v_0, ..., v_n) of X and each i: one on v_0, ..., v_i and
g(v_i), ..., g(v_n), and the same without g(v_i). It collapses to its far end, and does so at every degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ...base.arrays import Array
from ...base.forms import Vertex, VertexMap
from ...base.immutable import Known
from ...base.limits import check_size
from ...display import text
from ..cell_complex import space_of
from ..cubical.complex import CubicalComplex
from ..kinds import SpaceLike
from ..simplicial.complex import SimplicialComplex
from ..simplicial.labels import as_labels
from ..simplicial.simplices import nondegenerate
from ..simplicial.space import StoredSimplices
from .assembly import assembled
from .factors import SMALLER_FACTORS, Block, Factor, as_factors
from .products import projection_to
from .self_maps import as_rounding_tolerance, evened_degrees, image_numbers, missing_image_remedy

_LAYERS = 3  # the fewest vertices of a circle
_FOR_IMAGES = (
    "An image is triangulated along one diagonal of each cube. Shifts and exchanges of axes keep those, but mirroring "
    "one axis does not: for such a map, pass a SimplicialComplex that it keeps."
)


class MappingTorus(SimplicialComplex):
    """A SimplicialComplex whose vertex (x, i) lies over the vertex i of a triangle, as `mapping_torus` returns it."""

    @property
    def projection(self) -> dict[Vertex, Vertex]:
        """The vertex map to the circle with the vertices 0, 1 and 2. Its `leray` sequence is Wang's."""
        return projection_to(self, 1)


def mapping_torus(X: SpaceLike, vertex_map: VertexMap, *, tolerance: float | None = None) -> MappingTorus:
    """Build the mapping torus of a simplicial map f from X to itself: X × [0, 1], with (x, 1) glued to (f(x), 0).

    At each degree it is the mapping torus of what X is then. So no simplex may enter before its image.

    Args:
        X: A space of any kind, or its simplices. An image is triangulated.
        vertex_map: The map f: a dict or a Series by vertex, a function, or a list indexed by vertex number. It need
            not be one to one.
        tolerance: A simplex that enters at most this much before its image waits for it. By default only rounding is
            forgiven, as in a symmetric point cloud.

    Returns:
        A SimplicialComplex with the vertices (x, 0), (x, 1) and (x, 2), whose `projection` is the vertex map to the
        circle.

    >>> klein_bottle = ss.mapping_torus([[0, 1], [1, 2], [0, 2]], [0, 2, 1])
    >>> klein_bottle.betti(field=2), klein_bottle.betti(field=3)
    ([1, 2, 1], [1, 1, 0])
    >>> ss.leray(klein_bottle, klein_bottle.projection, field=3)[2].support
    [(0, 0), (1, 0)]
    """
    tolerance = as_rounding_tolerance(tolerance)
    (fibre,) = as_factors(X=X)
    _check_size(fibre)
    stored = space_of(fibre.complex).stored
    f = image_numbers(stored.simplices, vertex_map, "the vertex map")
    images = [_image_places(stored, f, n, is_image=isinstance(X, CubicalComplex)) for n in range(len(stored.degrees))]
    evened = evened_degrees(stored, [images], tolerance)
    fibre_blocks = [Block(stored.corners(n), degrees) for n, degrees in enumerate(evened)]

    # The vertex (x, i) has the number 3x + i.
    layers = [_LAYERS * np.arange(len(f)) + i for i in range(_LAYERS)]
    next_layers = [*layers[1:], layers[0][f]]
    blocks: list[Block] = []
    for near, far in zip(layers, next_layers, strict=True):
        blocks += _cylinder(fibre, fibre_blocks, near, far)
    labels = as_labels(product(fibre.labels.tolist(), range(_LAYERS)))
    space, points = assembled(labels, blocks, _around_a_circle(fibre.points), fibre.truncation)
    return MappingTorus(Known(space), points=points)


def _check_size(fibre: Factor) -> None:
    """Count as for a bijection: in each cylinder, an n-simplex gives n + 1 cells of dim n, and as many of dim n + 1."""
    cylinder_size = 0
    for n, count in enumerate(fibre.counts):
        dim_count = 2 if fibre.keeps_dim(n + 1) else 1
        cylinder_size += dim_count * (n + 1) * count
    check_size(_LAYERS * cylinder_size, "the mapping torus would have up to {} cells", SMALLER_FACTORS)


def _image_places(stored: StoredSimplices, f: Array, n: int, *, is_image: bool) -> Array:
    """Return the place of the image of each n-simplex. One whose image has a lower dim gets its own place.

    The image of such a simplex is also that of one of its faces, so it needs no check of its own.
    """
    simplices = stored.simplices
    kept, image_rows, _ = nondegenerate(f[simplices.vertices(n)])
    found = simplices.find(image_rows)
    if (found < 0).any():
        i = int(np.argmin(found))
        image = text.label(tuple(simplices.labels[image_rows[i]].tolist()))
        place = int(kept[i])
        remedy = _FOR_IMAGES if is_image else missing_image_remedy(stored, n, place)
        raise ValueError(
            f"the map is not simplicial: {simplices.name(n, place)} goes to {image}, which the space lacks. {remedy}"
        )
    places = np.arange(simplices.count(n))
    places[kept] = found
    return places


def _cylinder(fibre: Factor, fibre_blocks: Sequence[Block], near: Array, far: Array) -> Iterator[Block]:
    """Yield the simplices of a cylinder, without its far end. It joins vertex v, as `near[v]`, to `far[v]`."""
    for rows, degrees in fibre_blocks:
        near_rows = near[rows]
        far_rows = far[rows]
        width = rows.shape[1]
        for i in range(width):
            yield _spanning(near_rows[:, : i + 1], far_rows[:, i + 1 :], degrees)
            if fibre.keeps_dim(width):
                yield _spanning(near_rows[:, : i + 1], far_rows[:, i:], degrees)


def _spanning(fronts: Array, backs: Array, degrees: Array) -> Block:
    """Return the simplices on a front and a back.

    A back that repeats a vertex is left out. The same simplex comes from a face in X that has no such repeat.
    """
    kept, sorted_backs, _ = nondegenerate(backs)
    return Block(np.hstack([fronts[kept], sorted_backs]).astype(np.int32), degrees[kept])


def _around_a_circle(points: Array | None) -> Array | None:
    """Give the layers two more coordinates, those of a circle that is twice as wide as the fibre."""
    if points is None or not len(points):
        return None
    radius = np.ptp(points, axis=0).max() or 1.0
    angles = 2 * np.pi * np.arange(_LAYERS) / _LAYERS
    circle = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.hstack([np.repeat(points, _LAYERS, axis=0), np.tile(circle, (len(points), 1))])
