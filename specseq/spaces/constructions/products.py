"""The product of two spaces.

The product of a p-simplex and a q-simplex has a grid of (p + 1)(q + 1) vertices. The simplices inside it are the
*staircases*: the paths from the first corner of that grid to the last, whose steps go right, up, or both at once.
"""

from __future__ import annotations

import itertools
from math import comb
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.forms import Vertex
from ...base.immutable import Known
from ...base.limits import check_size
from ..cubical.complex import CubicalComplex, cubical
from ..cubical.grid import check_image, grid_shape
from ..kinds import SpaceLike
from ..simplicial.complex import SimplicialComplex
from ..simplicial.labels import as_labels
from .assembly import assembled
from .factors import SMALLER_FACTORS, Block, Factor, as_factors


class Product(SimplicialComplex):
    """A SimplicialComplex whose vertices are pairs (x, y), as `product` returns it."""

    @property
    def projections(self) -> tuple[dict[Vertex, Vertex], dict[Vertex, Vertex]]:
        """The vertex maps to the first factor and to the second, for `leray` and `simplicial_map`."""
        return projection_to(self, 0), projection_to(self, 1)


def projection_to(space: SimplicialComplex, place: int) -> dict[Vertex, Vertex]:
    """Return the map that takes each vertex, whose label is a pair, to one member of that pair."""
    return {pair: pair[place] for pair in space.vertices.tolist()}


def product(X: SpaceLike, Y: SpaceLike) -> Product | CubicalComplex:
    """Build the product X × Y, in which a cell enters when both of its factors have.

    Args:
        X: A space of any kind, or its simplices.
        Y: Another.

    Returns:
        A SimplicialComplex with the vertices (x, y), whose `projections` are the two vertex maps to X and Y. An image
        is triangulated for it. But two images with the same `on` give an image, with the axes of X and then of Y.

    >>> P = ss.product(ss.examples.projective_space(2), ss.examples.sphere(1))
    >>> P.betti()
    [1, 2, 2, 1]
    >>> ss.leray(P, P.projections[1])[2].support
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)]
    """
    if isinstance(X, CubicalComplex) and isinstance(Y, CubicalComplex) and X.on == Y.on:
        return _product_of_images(X, Y)
    first, second = as_factors(X=X, Y=Y)
    shapes = _shapes(first, second)
    first_counts = first.counts
    second_counts = second.counts
    cell_count = sum(first_counts[shape.p] * second_counts[shape.q] * shape.staircase_count() for shape in shapes)
    check_size(cell_count, "the product would have {} cells", SMALLER_FACTORS)

    first_blocks = first.blocks()
    second_blocks = second.blocks()
    second_size = len(second.labels)
    blocks = (_inside(first_blocks[shape.p], second_blocks[shape.q], shape, second_size) for shape in shapes)
    labels = as_labels(itertools.product(first.labels.tolist(), second.labels.tolist()))
    space, points = assembled(labels, blocks, _paired_points(first.points, second.points), first.truncation)
    return Product(Known(space), points=points)


class _Shape(NamedTuple):
    """The staircases of n steps, of which p go right and q go up. So p + q - n steps do both."""

    p: int
    q: int
    n: int

    def staircase_count(self) -> int:
        return comb(self.n, self.p) * comb(self.p, self.n - self.q)

    def staircases(self) -> tuple[Array, Array]:
        """Return how far right and how far up each vertex lies, in two tables with a row for each staircase."""
        steps = range(self.n)
        rights = []
        ups = []
        for going_right in itertools.combinations(steps, self.p):
            for only_right in itertools.combinations(going_right, self.n - self.q):
                rights.append([0, *(step in going_right for step in steps)])
                ups.append([0, *(step not in only_right for step in steps)])
        return np.cumsum(rights, axis=1), np.cumsum(ups, axis=1)


def _shapes(first: Factor, second: Factor) -> list[_Shape]:
    """Return the shapes of all simplices of the product."""
    dims = itertools.product(range(len(first.counts)), range(len(second.counts)))
    return [_Shape(p, q, n) for p, q in dims for n in range(max(p, q), p + q + 1) if first.keeps_dim(n)]


def _inside(first: Block, second: Block, shape: _Shape, second_size: int) -> Block:
    """Return the staircases of one shape in the product of each simplex of one block with each of the other.

    The vertex (x, y) has the number x * `second_size` + y.
    """
    rights, ups = shape.staircases()
    x = first.rows[:, None, rights]  # by first simplex, second simplex, staircase and vertex
    y = second.rows[None, :, ups]
    rows = (x * second_size + y).reshape(-1, shape.n + 1)
    degrees = np.maximum.outer(first.degrees, second.degrees)
    return Block(rows, np.repeat(degrees.ravel(), len(rights)))


def _paired_points(first: Array | None, second: Array | None) -> Array | None:
    if first is None or second is None:
        return None
    return np.hstack([np.repeat(first, len(second), axis=0), np.tile(second, (len(first), 1))])


def _product_of_images(first: CubicalComplex, second: CubicalComplex) -> CubicalComplex:
    """The name of a cube of the product is the names of its two factors, one after the other."""
    shape = first.values.shape + second.values.shape
    periodic = first.periodic + second.periodic
    check_image(shape, grid_shape(shape, first.on, periodic), "Crop or downsample the images")
    degrees = np.maximum.outer(first.values, second.values)
    if first.superlevel and second.superlevel:
        return cubical(-degrees, on=first.on, periodic=periodic, superlevel=True)
    return cubical(degrees, on=first.on, periodic=periodic)
