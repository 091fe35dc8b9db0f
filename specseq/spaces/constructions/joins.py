"""Joins, suspensions and wedges: the constructions that have the vertices of two spaces side by side.

The vertices of the second space are numbered after those of the first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product, repeat

import numpy as np

from ...base.arrays import Array
from ...base.forms import Vertex
from ...base.immutable import Known
from ...base.limits import check_size
from ..kinds import SpaceLike
from ..simplicial.complex import SimplicialComplex, simplices_of
from ..simplicial.labels import as_labels
from .assembly import assembled
from .factors import SMALLER_FACTORS, Block, Factor, as_factors


def join(X: SpaceLike, Y: SpaceLike) -> SimplicialComplex:
    """Build the join, which has the simplices of X, those of Y, and the union of any two, one from each.

    A union enters when both of its simplices have.

    Args:
        X: A space of any kind, or its simplices. An image is triangulated.
        Y: Another.

    Returns:
        A SimplicialComplex. The vertices keep their names, unless X and Y share a name: then those of X become (0, x),
        and those of Y become (1, y).

    >>> circle = ss.examples.sphere(1)
    >>> ss.join(circle, circle).betti()
    [1, 0, 0, 1]
    """
    first, second = as_factors(X=X, Y=Y)
    return _join(first, second, _in_skew_planes(first.points, second.points))


def suspension(X: SpaceLike) -> SimplicialComplex:
    """Build the suspension, which is the join with two poles. They enter with the first vertex of X.

    So the reduced homology of X moves up one dim, and keeps its bars.

    Args:
        X: A space of any kind, or its simplices. An image is triangulated.

    Returns:
        A SimplicialComplex with the vertices of X, and "north" and "south". If X has those already, the poles are
        "north2" and "south2", and so on.

    >>> ss.suspension(ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3])).barcode(2).tolist()
    [[3.0, inf]]
    """
    (equator,) = as_factors(X=X)
    vertex_degrees = equator.complex.degrees(0)
    first_degree = vertex_degrees.min() if len(vertex_degrees) else 0.0
    north, south = _unused_poles(equator.labels)
    poles = SimplicialComplex([[north], [south]], [first_degree, first_degree])
    return _join(equator, Factor(poles, equator.truncation), _with_poles(equator.points))


def wedge(X: SpaceLike, Y: SpaceLike, *, at: tuple[Vertex, Vertex] | None = None) -> SimplicialComplex:
    """Build the wedge sum, in which one vertex of X is glued to one of Y. It enters when either of the two does.

    Args:
        X: A space of any kind, or its simplices. An image is triangulated.
        Y: Another.
        at: The vertex of X and the vertex of Y to glue. By default each is the first of its space to enter.

    Returns:
        A SimplicialComplex, in which the glued vertex has its name from X. The vertices keep their names, unless two
        would share a name: then those of X become (0, x), and those of Y become (1, y).

    >>> ss.wedge(ss.examples.sphere(1), ss.examples.sphere(2)).betti()
    [1, 1, 1]
    """
    first, second = as_factors(X=X, Y=Y)
    check_size(sum(first.counts) + sum(second.counts) - 1, "the wedge would have {} cells", SMALLER_FACTORS)
    first_base, second_base = _base_points(first, second, at)

    others = np.delete(np.arange(len(second.labels)), second_base)
    numbers_in_wedge = np.full(len(second.labels), first_base)
    numbers_in_wedge[others] = len(first.labels) + np.arange(len(others))
    blocks = [*first.blocks(), *(Block(numbers_in_wedge[rows], degrees) for rows, degrees in second.blocks())]

    points = None
    first_points = first.points
    second_points = second.points
    if first_points is not None and second_points is not None:
        points = _at_right_angles(
            first_points - first_points[first_base], second_points[others] - second_points[second_base]
        )
    labels = _side_by_side(first.labels, second.labels[others])
    space, points = assembled(labels, blocks, points, first.truncation)
    return SimplicialComplex(Known(space), points=points)


def _join(first: Factor, second: Factor, points: Array | None) -> SimplicialComplex:
    first_counts = first.counts
    second_counts = second.counts
    all_dims = product(range(len(first_counts)), range(len(second_counts)))
    dims = [(p, q) for p, q in all_dims if first.keeps_dim(p + q + 1)]
    union_count = sum(first_counts[p] * second_counts[q] for p, q in dims)
    check_size(sum(first_counts) + sum(second_counts) + union_count, "the join would have {} cells", SMALLER_FACTORS)

    first_blocks = first.blocks()
    second_blocks = [Block(rows + len(first.labels), degrees) for rows, degrees in second.blocks()]
    unions = [_unions(first_blocks[p], second_blocks[q]) for p, q in dims]
    labels = _side_by_side(first.labels, second.labels)
    space, points = assembled(labels, [*first_blocks, *second_blocks, *unions], points, first.truncation)
    return SimplicialComplex(Known(space), points=points)


def _unions(first: Block, second: Block) -> Block:
    """Return the union of each simplex of one block with each simplex of the other."""
    first_rows = np.repeat(first.rows, len(second.rows), axis=0)
    second_rows = np.tile(second.rows, (len(first.rows), 1))
    degrees = np.maximum.outer(first.degrees, second.degrees)
    return Block(np.hstack([first_rows, second_rows]), degrees.ravel())


def _side_by_side(first_labels: Array, second_labels: Array) -> Array:
    """Return the labels of two spaces in one array. If any is in both, each is paired with the number of its space."""
    first = first_labels.tolist()
    second = second_labels.tolist()
    if set(first).isdisjoint(second):
        return as_labels([*first, *second])
    return as_labels([*zip(repeat(0), first), *zip(repeat(1), second)])


def _unused_poles(labels: Array) -> tuple[str, str]:
    used = set(labels.tolist())
    return next(filter(used.isdisjoint, _names_of_poles()))


def _names_of_poles() -> Iterator[tuple[str, str]]:
    yield "north", "south"
    for number in count(2):
        yield f"north{number}", f"south{number}"


def _base_points(first: Factor, second: Factor, at: Sequence[Vertex] | None) -> tuple[int, int]:
    """Return the numbers of the two vertices that a wedge glues, each in its own space."""
    if at is None:
        return _earliest_vertex(first, "X"), _earliest_vertex(second, "Y")
    if not isinstance(at, tuple | list) or len(at) != 2:
        raise TypeError(f"at must be a pair, of a vertex of X and a vertex of Y, not {at!r}")
    return _named_vertex(first, at[0], "X"), _named_vertex(second, at[1], "Y")


def _earliest_vertex(factor: Factor, what: str) -> int:
    if not len(factor.labels):
        raise ValueError(f"a wedge glues a vertex of each space, but {what} has none: pass a space that is not empty")
    return int(np.argmin(factor.complex.degrees(0)))


def _named_vertex(factor: Factor, label: Vertex, what: str) -> int:
    (number,) = simplices_of(factor.complex).numbers(as_labels([label]))
    if number < 0:
        raise ValueError(f"at has {label!r}, which is not a vertex of {what}: see {what}.cells(0)")
    return int(number)


def _at_right_angles(first: Array, second: Array) -> Array:
    """Return two sets of points in one table, in which each set has axes of its own."""
    first_rows = np.pad(first, [(0, 0), (0, second.shape[1])])
    second_rows = np.pad(second, [(0, 0), (first.shape[1], 0)])
    return np.vstack([first_rows, second_rows])


def _in_skew_planes(first: Array | None, second: Array | None) -> Array | None:
    """Place two sets of points so that the segments from one to the other do not cross."""
    if first is None or second is None:
        return None
    heights = np.repeat([0.0, 1.0], [len(first), len(second)])
    return np.column_stack([_at_right_angles(first, second), heights])


def _with_poles(points: Array | None) -> Array | None:
    """Add an axis to the points, and on it two poles above and below their centre."""
    if points is None or not len(points):
        return None
    centre = points.mean(axis=0)
    radius = np.linalg.norm(points - centre, axis=1).max() or 1.0
    return np.vstack([np.pad(points, [(0, 0), (0, 1)]), [*centre, radius], [*centre, -radius]])
