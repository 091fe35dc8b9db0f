"""The barcodes of a flat image, without its cells. They are the same over every field.

The bars of dim 0 are the components of the pixels that have entered. By duality, the bars of dim 1 are those of the
pixels that have not, together with the outside, as time runs backwards. Top cells touch across their corners, and then
the pixels that have not entered do not. With values on the vertices it is the other way round.

Either way the pixels arrive one by one. Among the eight neighbours of a new pixel, those that came before it fall into
groups that are connected already. A *way* leads to one neighbour in each group that the pixel touches. A pixel with no
way starts a *basin*, and any other lies in the basin of its first way. A pixel with several ways is a *saddle*, and
each further way is an *edge* between two basins. So the bars are those of a small graph, and only its edges are sorted.

The groups of lower and of higher neighbours alternate around a saddle. So both dims have the same edges, which join the
basins of the minima for the components, and those of the maxima for the holes. The latter graph is the `dual` one.

Which cell starts or ends a bar depends on how a route breaks ties. The barcode does not, so it alone is found here.
"""

from __future__ import annotations

from functools import cache, lru_cache
from itertools import product

import numpy as np

from ...base.arrays import Array, Bytes, Indices
from ...base.immutable import frozen
from ...base.work import concurrently
from ...linalg.indexing import as_barcode, degree_order
from .grid import VoxelGrid
from .kernels.plane import MAXIMUM, MINIMUM, MOST_WAYS, OUTSIDE_MARK, REGULAR, bars_of_basins, list_edges, mark_pixels

_Step = tuple[int, int]  # from a pixel to a neighbour, in rows and columns

_NEIGHBOURS = [(down, right) for down, right in product((-1, 0, 1), repeat=2) if down or right]
_WORTH_THREADS = 10_000  # edges
_FEW_BARS = 500  # so few are sorted most quickly in one call


def is_plane(grid: VoxelGrid) -> bool:
    """Is it a rectangle or a line of voxels? An axis with a single voxel does not count."""
    sides = grid.voxels.shape
    return len(sides) - sides.count(1) <= 2 and 0 not in sides and not any(grid.periodic)


def plane_barcodes(grid: VoxelGrid) -> list[Array]:
    """Return the barcodes of a plane in dim 0 and, unless it is a line, in dim 1."""
    pixels = grid.values.squeeze()
    if pixels.ndim < 2:
        return [_Plane(pixels.reshape(1, -1), is_top=grid.is_top).components()]
    plane = _Plane(pixels, is_top=grid.is_top)
    if len(plane.order) < _WORTH_THREADS:
        return [plane.components(), plane.holes()]
    return concurrently([plane.components, plane.holes])


class _Plane:
    """The critical pixels of an image and the edges between its basins, as the kernels describe them.

    Each of the two barcodes can be found once, since that uses up a set of marks.
    """

    def __init__(self, pixels: Array, *, is_top: bool) -> None:
        self.is_top = is_top
        self.width = pixels.shape[1] + 2  # with the margin
        self.kinds = _kinds(is_top)
        self.marks, self.critical, self.degrees = mark_pixels(np.ascontiguousarray(pixels, np.float64), self.kinds)
        self.dual_marks = self.marks.copy()
        self.edges = list_edges(self.marks, self.kinds, self.critical, self.degrees)
        _, _, edge_degrees = self.edges
        self.order = degree_order(edge_degrees)

    def components(self) -> Array:
        """Return the barcode of dim 0."""
        by_death = self._bars(self.marks, self.order, dual=False)
        return by_death.take(degree_order(by_death[:, 0]), axis=0)

    def holes(self) -> Array:
        """Return the barcode of dim 1. A hole is born at the edge that parts its basin from all elder ones."""
        by_birth = self._bars(self.dual_marks, self.order[::-1].copy(), dual=True)[::-1, ::-1].copy()
        _sort_ties_by_death(by_birth)
        return by_birth

    def _bars(self, marks: Indices, order: Indices, *, dual: bool) -> Array:
        """Return a row for each bar, with the degree of its basin and that of its edge."""
        ways = _ways(self.width, self.is_top, dual)
        bars = bars_of_basins(marks, ways, self.kinds, self.critical, self.degrees, *self.edges, order, dual)
        return bars.reshape(-1, 2)


def _sort_ties_by_death(bars: Array) -> None:
    """Sort, in place, bars that are sorted by birth already."""
    if len(bars) <= _FEW_BARS:
        bars.view(np.complex128).sort(axis=0)  # by the real part, and then by the imaginary one
        return
    births = bars[:, 0]
    is_tied = np.zeros(len(bars), bool)
    is_tied[1:] = births[1:] == births[:-1]
    is_tied[:-1] |= is_tied[1:]
    (tied,) = is_tied.nonzero()
    deaths = bars[:, 1]
    deaths[tied] = as_barcode(births[tied], deaths[tied])[:, 1]


@cache
def _kinds(is_top: bool) -> Bytes:
    """Return the kind of a pixel with each mark."""
    kinds = np.full(OUTSIDE_MARK + 1, REGULAR, np.int8)
    for mask in range(OUTSIDE_MARK):
        ways_down = _ways_of(mask, is_top=is_top, dual=False)
        if not ways_down:
            kinds[mask] = MINIMUM
        elif not _ways_of(mask, is_top=is_top, dual=True):
            kinds[mask] = MAXIMUM
        else:
            kinds[mask] = len(ways_down) - 1
    return frozen(kinds)


@lru_cache(maxsize=64)
def _ways(width: int, is_top: bool, dual: bool) -> Indices:
    """Return the table of ways that the kernels take, for an image of this width."""
    return frozen((_steps(is_top, dual) @ (width, 1)).astype(np.int32).ravel())


@cache
def _steps(is_top: bool, dual: bool) -> Array:
    """Return the step along each way of a pixel with each mark, and zero where there is no such way."""
    steps = np.zeros((OUTSIDE_MARK + 1, MOST_WAYS, 2), np.int64)
    for mask in range(OUTSIDE_MARK):
        for i, way in enumerate(_ways_of(mask, is_top=is_top, dual=dual)):
            steps[mask, i] = way
    return steps


@cache
def _ways_of(mask: int, *, is_top: bool, dual: bool) -> list[_Step]:
    """Return the ways of a pixel to its lower neighbours, which the bits of a mask name, or if `dual` to the others."""
    earlier = [step for bit, step in enumerate(_NEIGHBOURS) if bool(mask >> bit & 1) != dual]
    return _one_of_each_group(earlier, across_corners=is_top != dual)


def _one_of_each_group(neighbours: list[_Step], *, across_corners: bool) -> list[_Step]:
    """Return, for each connected group of these neighbours that touches the pixel, one of them that does."""

    def touch(a: _Step, b: _Step) -> bool:
        distances = (abs(a[0] - b[0]), abs(a[1] - b[1]))
        return (max(distances) if across_corners else sum(distances)) == 1

    ways = []
    reached: list[_Step] = []
    for way in neighbours:
        if way in reached or not touch(way, (0, 0)):
            continue
        ways.append(way)
        group = [way]
        for member in group:  # which grows as we go
            group += [other for other in neighbours if other not in group and touch(member, other)]
        reached += group
    return ways
