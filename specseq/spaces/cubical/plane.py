"""The barcodes of a flat image, without its cells. They are the same over every field.

The bars of dim 0 are the components of the pixels that have entered. By duality, the bars of dim 1 are those of the
pixels that have not, together with the outside, as time runs backwards. Top cells touch across their corners, and then
the pixels that have not entered do not. With values on the vertices it is the other way round.

Either way the pixels arrive one by one. Among the eight neighbours of a new pixel, those that came before it fall into
groups that are connected already. A *way* leads to one neighbour in each group that the pixel touches. A pixel with no
way starts a component, one with a single way changes nothing, and one with several may join components. So only the
first and the last kind are sorted, as the vertices and the edges of a graph (`kernels/plane.py`).

Which cell starts or ends a bar depends on how a route breaks ties. The barcode does not, so it alone is found here.
"""

from __future__ import annotations

from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Bytes, Degrees, Indices, IndexTable, Keys
from ...base.immutable import frozen
from ...base.work import concurrently
from ...linalg.indexing import as_barcode, degree_order
from .grid import VoxelGrid
from .kernels.basins import join_basins
from .kernels.plane import OUTSIDE_MARK, mark_pixels, plane_graph

_Step = tuple[int, int]  # from a pixel to a neighbour, in rows and columns

_NEIGHBOURS = [(down, right) for down, right in product((-1, 0, 1), repeat=2) if down or right]
_MOST_WAYS = 4
_WORTH_THREADS = 20_000  # critical pixels
_FEW_BARS = 500  # so few are sorted most quickly as complex numbers


class _Plane(NamedTuple):
    """An image with a margin of NaN, flattened, and what `mark_pixels` finds in it. Its `width` counts the margin."""

    values: Degrees
    width: int
    is_top: bool
    marks: Indices
    critical: Keys


class _Merges(NamedTuple):
    """The degree of each basin of a graph, and the basin that ends at each of its edges in turn, or -1."""

    basin_degrees: Degrees
    edge_degrees: Degrees
    ending: Indices


def is_plane(grid: VoxelGrid) -> bool:
    """Is it a rectangle or a line of voxels? An axis with a single voxel does not count."""
    sides = grid.voxels.shape
    return len(sides) - sides.count(1) <= 2 and 0 not in sides and not any(grid.periodic)


def plane_barcodes(grid: VoxelGrid) -> list[Array]:
    """Return the barcodes of a plane in dim 0 and, unless it is a line, in dim 1."""
    pixels = grid.values.squeeze()
    if pixels.ndim < 2:
        return [_components(_marked(pixels.reshape(1, -1), is_top=grid.is_top))]
    plane = _marked(pixels, is_top=grid.is_top)
    if len(plane.critical) < _WORTH_THREADS:
        return [_components(plane), _holes(plane)]
    return concurrently([partial(_components, plane), partial(_holes, plane)])


def _marked(pixels: Array, *, is_top: bool) -> _Plane:
    height, width = pixels.shape
    with_margin = np.empty((height + 2, width + 2))
    with_margin[:: height + 1] = np.nan
    with_margin[:, :: width + 1] = np.nan
    with_margin[1:-1, 1:-1] = pixels
    values = with_margin.ravel()
    marks, critical = mark_pixels(values, width + 2, _critical_marks(is_top=is_top))
    return _Plane(values=values, width=width + 2, is_top=is_top, marks=marks, critical=critical)


def _components(plane: _Plane) -> Array:
    """Return the barcode of dim 0."""
    births, edge_degrees, ending = _merges(plane, dual=False)
    deaths = np.empty(len(births) + 1)  # a spare last place takes the edges that end nothing
    deaths.fill(np.inf)
    deaths.put(ending, edge_degrees)
    return _barcode(births, deaths[:-1])


def _holes(plane: _Plane) -> Array:
    """Return the barcode of dim 1. Each basin is a hole, which closes at the edge that joins it to an elder one."""
    deaths, edge_degrees, ending = _merges(plane, dual=True)
    (turns,) = (ending >= 0).nonzero()
    turns = turns[::-1]  # so that the births come in order
    return _barcode(edge_degrees.take(turns), deaths.take(ending.take(turns)))


def _merges(plane: _Plane, *, dual: bool) -> _Merges:
    """Join the basins of the lowest pixels from the lowest edge up, or if `dual` those of the highest downwards."""
    way_counts, ways = _ways(plane.width, across_corners=plane.is_top != dual, dual=dual)
    vertices, ends, edges = plane_graph(plane.marks.copy(), plane.critical, way_counts, ways)
    basin_degrees = plane.values.take(vertices)
    edge_degrees = plane.values.take(edges)
    order = degree_order(edge_degrees)
    if dual:
        order = order[::-1].copy()
    return _Merges(basin_degrees, edge_degrees.take(order), ending=join_basins(ends, order, basin_degrees, dual))


def _barcode(births: Degrees, deaths: Degrees) -> Array:
    """Return the bars that are not empty, sorted. It is `as_barcode`, for very few bars and for nearly sorted ones."""
    if len(births) <= _FEW_BARS:
        bars = np.empty(len(births), np.complex128)
        bars.real = births
        bars.imag = deaths
        bars = bars[births < deaths]
        bars.sort()
        return bars.view(np.float64).reshape(-1, 2)

    (kept,) = (births < deaths).nonzero()
    by_birth = kept.take(degree_order(births.take(kept)))
    births = births.take(by_birth)
    deaths = deaths.take(by_birth)
    is_tied = np.zeros(len(births), bool)
    is_tied[1:] = births[1:] == births[:-1]
    is_tied[:-1] |= is_tied[1:]
    (tied,) = is_tied.nonzero()
    deaths[tied] = as_barcode(births.take(tied), deaths.take(tied))[:, 1]
    return np.column_stack([births, deaths])


@cache
def _critical_marks(*, is_top: bool) -> Bytes:
    """Return 1 for each mark with which a pixel matters to the components or to the holes."""
    for_components, _ = _steps_by_mask(across_corners=is_top, dual=False)
    for_holes, _ = _steps_by_mask(across_corners=not is_top, dual=True)
    return frozen(((for_components != 1) | (for_holes != 1)).astype(np.int8))


@lru_cache(maxsize=64)
def _ways(width: int, *, across_corners: bool, dual: bool) -> tuple[Indices, IndexTable]:
    """Return the tables that `plane_graph` takes, for an image of this width."""
    counts, steps = _steps_by_mask(across_corners=across_corners, dual=dual)
    return counts, frozen((steps @ (width, 1)).astype(np.int32))


@cache
def _steps_by_mask(*, across_corners: bool, dual: bool) -> tuple[Indices, Array]:
    """Return for each mask the number of ways, and the step along each. The margin has one way, which stays put.

    The neighbours that came before a pixel are the lower ones, or if `dual` the others.
    """
    counts = np.ones(OUTSIDE_MARK + 1, np.int32)
    steps = np.zeros((OUTSIDE_MARK + 1, _MOST_WAYS, 2), np.int64)
    for mask in range(OUTSIDE_MARK):
        earlier = [step for bit, step in enumerate(_NEIGHBOURS) if bool(mask >> bit & 1) != dual]
        ways = _one_of_each_group(earlier, across_corners=across_corners)
        counts[mask] = len(ways)
        for i, way in enumerate(ways):
            steps[mask, i] = way
    return frozen(counts), steps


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
