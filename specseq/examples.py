"""Generated spaces to try things on."""

from __future__ import annotations

from itertools import permutations, product

import numpy as np

from .base.arguments import as_integer
from .base.arrays import Array
from .base.limits import check_size, limit
from .spaces.constructions.flags import count_flags
from .spaces.simplicial.cliques import clique_complex
from .spaces.simplicial.complex import SimplicialComplex, known_space
from .spaces.simplicial.graph import Graph

__all__ = [
    "circle_bundle",
    "complex_projective_plane",
    "klein_bottle",
    "projective_space",
    "sphere",
    "torus_mesh",
    "torus_points",
]

_TUBE_RADIUS = 0.4  # of the torus, whose central circle has the radius 1
_JITTER = 0.015  # the standard deviation of each coordinate
_FIBRE = 4  # vertices in each fibre of a circle bundle
_PAST_ALL_LIMITS = 30  # a sphere or a projective space of this dim has more cells than any limit allows


def _on_torus(around: Array, through: Array) -> Array:
    """Return the points of the torus at these angles: around its axis, and through its hole."""
    distance_from_axis = 1 + _TUBE_RADIUS * np.cos(through)
    x = distance_from_axis * np.cos(around)
    y = distance_from_axis * np.sin(around)
    z = _TUBE_RADIUS * np.sin(through)
    return np.column_stack([x, y, z])


def torus_points(count: int = 1500, *, seed: int = 0) -> Array:
    """Spread points evenly, with some jitter, over a torus with the radii 1 and 0.4.

    Args:
        count: The number of points.
        seed: The seed of the jitter.

    Returns:
        An array of shape (count, 3).

    >>> int(np.isinf(ss.rips(ss.examples.torus_points(600), max_edge=0.35).barcode(1)).sum())
    2
    """
    count = as_integer(count, "count", 0)
    check_size(count, "there would be {} points", "Lower count")
    steps = np.arange(count)
    around = steps * np.pi * (np.sqrt(5) - 1)  # each step is the golden ratio of a turn, which spreads them most evenly

    # The torus has more area on its outside. So the steps through the hole are equal in area, and not in angle.
    angles = np.linspace(0, 2 * np.pi, 1000)
    area_up_to_angle = angles + _TUBE_RADIUS * np.sin(angles)  # in units that make the whole 2π
    areas = 2 * np.pi * (steps + 0.5) / max(count, 1)
    through = np.interp(areas, area_up_to_angle, angles)

    points = _on_torus(around, through)
    return points + np.random.default_rng(seed).normal(0, _JITTER, points.shape)


def _glued_square(side: int, *, twisted: bool) -> Array:
    """Return the triangles of a grid whose opposite sides are glued. If `twisted`, one pair is glued in reverse."""
    side = as_integer(side, "side", 4)
    cell_count = 6 * side**2  # a vertex, three edges and two triangles for each small square
    check_size(cell_count, "the surface would have {} cells", "Lower side")

    def vertex(row: Array, column: Array) -> Array:
        if twisted:
            column = np.where(row == side, -column, column)
        return (row % side) * side + column % side

    i, j = np.divmod(np.arange(side**2), side)
    corner = vertex(i, j)
    opposite = vertex(i + 1, j + 1)
    below_diagonal = np.column_stack([corner, opposite, vertex(i + 1, j)])
    above_diagonal = np.column_stack([corner, opposite, vertex(i, j + 1)])
    return np.concatenate([below_diagonal, above_diagonal])


def torus_mesh(side: int = 12) -> SimplicialComplex:
    """Triangulate the torus.

    Args:
        side: The number of vertices along each side of its square.

    Returns:
        A SimplicialComplex, with coordinates in its `points`.

    >>> len(ss.examples.torus_mesh().barcode(1))
    2
    """
    triangles = _glued_square(side, twisted=False)
    rows, columns = np.divmod(np.arange(side**2), side)
    points = _on_torus(around=2 * np.pi * rows / side, through=2 * np.pi * columns / side)
    return SimplicialComplex(triangles, points=points)


def klein_bottle(side: int = 4) -> SimplicialComplex:
    """Triangulate the Klein bottle.

    Args:
        side: The number of vertices along each side of its square.

    Returns:
        A SimplicialComplex whose vertex v lies over the point v // side of a circle.

    >>> [len(ss.examples.klein_bottle().barcode(2, field=p)) for p in (2, 3)]
    [1, 0]
    """
    return SimplicialComplex(_glued_square(side, twisted=True))


def sphere(n: int) -> SimplicialComplex:
    """Triangulate the sphere S^n as the boundary of the cross-polytope. That of S^2 is the octahedron.

    Args:
        n: The dim of the sphere.

    Returns:
        A SimplicialComplex, with coordinates in its `points`. The vertices 2i and 2i + 1 lie at 1 and -1 on axis i, so
        the antipodal map is `lambda v: v ^ 1`.

    >>> ss.examples.sphere(3).betti()
    [1, 0, 0, 1]
    """
    n = as_integer(n, "the dim n", 0)
    cell_count = 3 ** (min(n, _PAST_ALL_LIMITS) + 1) - 1  # a simplex has one end of each axis, or neither
    check_size(cell_count, "the sphere would have at least {} cells", "Lower n")
    axes = np.arange(n + 1)
    # The reflections of the axes take the facet with all positive ends to every other.
    is_reflected = (np.arange(2 ** (n + 1))[:, None] >> axes) % 2
    points = np.zeros((2 * n + 2, n + 1))
    points[2 * axes, axes] = 1
    points[2 * axes + 1, axes] = -1
    return SimplicialComplex(2 * axes + is_reflected, points=points)


def projective_space(n: int) -> SimplicialComplex:
    """Triangulate the real projective space RP^n, with 2^(n + 1) - 1 vertices.

    The chains of proper subsets of n + 2 things make a sphere S^n, on which taking complements is the antipodal map.
    This is the quotient.

    Args:
        n: The dim of the space.

    Returns:
        A SimplicialComplex.

    >>> [ss.examples.projective_space(3).betti(field=p) for p in (2, 3)]
    [[1, 1, 1, 1], [1, 0, 0, 1]]
    """
    n = as_integer(n, "the dim n", 0)
    cell_count = (count_flags(min(n, _PAST_ALL_LIMITS) + 2) - 1) // 2
    check_size(cell_count, "the projective space would have at least {} cells", "Lower n")
    # A subset is an integer with a bit for each thing. A longest chain adds all things but one, in some order.
    orders = np.array(list(permutations(range(n + 2), n + 1)))
    subsets = np.cumsum(2**orders, axis=1)
    complements = 2 ** (n + 2) - 1 - subsets
    return SimplicialComplex(np.minimum(subsets, complements) - 1)


def complex_projective_plane() -> SimplicialComplex:
    """Triangulate the complex projective plane CP^2 with 9 vertices, as Kühnel did.

    The vertex 3x + y is the point (x, y) of the plane over GF(3). The 36 facets are the images of two of them under
    the 54 maps (x, y) → (x + a, ±y + bx + c).

    Returns:
        A SimplicialComplex.

    >>> ss.examples.complex_projective_plane().betti(field=3)
    [1, 0, 1, 0, 1]
    """
    two_crossing_lines = [(0, 0), (1, 0), (2, 0), (1, 1), (2, 2)]
    column_and_most_of_next = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1)]
    x, y = np.moveaxis(np.array([two_crossing_lines, column_and_most_of_next]), -1, 0)
    symmetries = product(range(3), range(3), range(3), (1, -1))
    facets = [3 * ((x + a) % 3) + (sign * y + b * x + c) % 3 for a, b, c, sign in symmetries]
    return SimplicialComplex(np.concatenate(facets))


def circle_bundle(euler: int = 1) -> tuple[SimplicialComplex, Array]:
    """Triangulate a circle bundle over the sphere.

    Args:
        euler: The Euler number. For 1 the bundle is the Hopf fibration of S^3, for 0 it is the product, and otherwise
            it is a lens space.

    Returns:
        The total space as a SimplicialComplex, and its projection as a vertex map.

    >>> space, projection = ss.examples.circle_bundle(3)
    >>> len(space.barcode(1, field=2)), len(space.barcode(1, field=3))
    (0, 1)
    """
    # The base is a bipyramid: two poles, each joined to all vertices of an equator. Each fibre is a square.
    euler = as_integer(euler, "the Euler number", 0)
    equator_size = _FIBRE * max(euler, 1)
    base_size = equator_size + 2
    # There are 8 cells over each vertex of the base, 16 over each edge and 24 over each triangle.
    cell_count = 8 * base_size + 16 * 3 * equator_size + 24 * 2 * equator_size
    check_size(cell_count, "the bundle would have {} cells", "Lower the Euler number")

    edges = _bundle_edges(equator_size, twisted=euler > 0)
    low, high = np.ascontiguousarray(edges.T, np.int32)
    graph = Graph(_FIBRE * base_size, low, high, np.zeros(len(edges)))
    total_space = known_space(*clique_complex(graph, 2, limit("cells")))
    projection = np.repeat(np.arange(base_size), _FIBRE)
    return total_space, projection


def _bundle_edges(equator_size: int, *, twisted: bool) -> Array:
    """Return the edges of a circle bundle over a bipyramid, sorted. The bundle is their clique complex.

    Over an edge of the base, vertex k of one fibre meets the vertices k + s and k + s + 1 of the other, for a shift s.
    In a twisted bundle, s grows by one from each edge at the north pole to the next. So going once round that pole, it
    gains a whole turn of the fibre for every four vertices of the equator. Every other shift is 0.
    """
    equator = np.arange(equator_size)
    north = np.full(equator_size, equator_size)
    south = np.full(equator_size, equator_size + 1)
    base = np.arange(equator_size + 2)
    no_shift = np.zeros_like(equator)

    edges = [_edges_between_fibres(base, base, np.ones_like(base))]  # the fibres themselves
    for tails, heads, shifts in (
        (equator, (equator + 1) % equator_size, no_shift),
        (north, equator, equator if twisted else no_shift),
        (south, equator, no_shift),
    ):
        edges.append(_edges_between_fibres(tails, heads, shifts))
        edges.append(_edges_between_fibres(tails, heads, shifts + 1))
    return np.unique(np.sort(np.concatenate(edges), axis=1), axis=0)


def _edges_between_fibres(tails: Array, heads: Array, shifts: Array) -> Array:
    """Return the edges from each vertex k over `tails[i]` to the vertex k + `shifts[i]` over `heads[i]`."""
    k = np.arange(_FIBRE)
    starts = _FIBRE * tails[:, None] + k
    stops = _FIBRE * heads[:, None] + (k + shifts[:, None]) % _FIBRE
    return np.column_stack([starts.ravel(), stops.ravel()])
