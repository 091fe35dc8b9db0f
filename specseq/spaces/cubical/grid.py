"""An array of values as the grid of all its cells.

The entries of the array are *voxels*, and stand either for the top cells or for the vertices. The *grid* has a place
for every cell of every dim. Along each axis an even coordinate is a point and an odd one an interval, so the dim of a
cell is the number of its odd coordinates. Voxel i has the coordinate 2i + 1 if it is a top cell, and 2i if a vertex.

An axis ends with a point, and so has an odd size, unless it is periodic: then its last interval leads back to 0. The
key of a cell is its place in the flattened grid.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices, Keys
from ...base.immutable import Caching, cached
from ...base.limits import check_size
from ...complexes.diagonal import Cuts
from ...linalg.indexing import degree_order
from .diagonal import cube_cuts, higher_cube_cuts
from .gathering import AxisLabels
from .kernels.ranks import rank_voxels
from .voxels import Unread

IN_BLOCKS = "Use merge(X, Cover.blocks(X, divisions)) or --cover, which read one block at a time; crop or downsample it"
_CELLS_PER_LISTED = 24  # the gradient and its scratch take 5 bytes a cell, and a listed cell over 100
_FEW_VOXELS = 10_000  # so few are ranked most quickly by NumPy's sort, and their ranks are worth keeping


class VoxelGrid(Caching):
    """The voxels of an image, and the degrees that they give to its cells.

    Attributes:
        voxels: The degrees of the voxels in a dtype of their own, or the way to read them.
        on: "top" or "vertices", for the cells that the voxels are. `is_top` says the same.
        periodic: For each axis, whether its two ends are glued.
        shape: The shape of the grid of all cells.
        walls: For each axis, some even coordinates. A gradient never pairs a cell in a wall with one outside it.
        labels: Those of the array's axes, if it had any. Other labelled arrays are aligned with them.
        is_superlevel: Whether the degrees are the negatives of the user's values. It is a mere flag: `values` are
            always degrees.
        source: A token for the user's array, to be compared with `is`. An image that is derived from another has the
            same token, and so have their copies if they are pickled together.
    """

    def __init__(
        self,
        voxels: Array | Unread,
        on: str,
        periodic: tuple[bool, ...],
        walls: Sequence[Sequence[int]] = (),
        labels: AxisLabels | None = None,
        *,
        is_superlevel: bool = False,
        source: object = None,
    ) -> None:
        self.voxels = voxels
        self.on = on
        self.is_top = on == "top"
        self.periodic = periodic
        self.shape = grid_shape(voxels.shape, on, periodic)
        self.walls = walls or [()] * len(periodic)
        self.labels = labels
        self.is_superlevel = is_superlevel
        self.source: object = object() if source is None else source

    @cached
    def values(self) -> Array:
        """The degrees of the voxels, in memory. This is where an image that is used whole meets the limit on cells."""
        check_image(self.voxels.shape, self.shape, IN_BLOCKS)
        return self.voxels.read() if isinstance(self.voxels, Unread) else self.voxels

    def spread(self, values: Array) -> Array:
        """Return a value for every cell: the least of the top cells around it, or the largest of its vertices."""
        return self._spread(np.asarray(values, np.float64))

    def _spread(self, values: Array) -> Array:
        """Do as `spread` does, in the dtype of the values."""
        if not values.size:
            return np.empty(self.shape, values.dtype)
        spread_along = _from_intervals if self.is_top else _from_points
        for axis in reversed(range(values.ndim)):  # so that the largest steps work on whole rows
            wider = np.empty(values.shape[:axis] + self.shape[axis:], values.dtype)
            spread_along(values.swapaxes(axis, 0), wider.swapaxes(axis, 0))
            values = wider
        return values

    def cell_ranks(self) -> tuple[Degrees, Indices]:
        """Return the distinct degrees in order, and for each cell of the flattened grid the place of its own there."""
        return self._kept_cell_ranks if self.values.size < _FEW_VOXELS else self._find_cell_ranks()

    @cached
    def _kept_cell_ranks(self) -> tuple[Degrees, Indices]:
        return self._find_cell_ranks()

    def _find_cell_ranks(self) -> tuple[Degrees, Indices]:
        values = self.values.astype(np.float64, copy=False).ravel()
        order = values.argsort().astype(np.int32) if len(values) < _FEW_VOXELS else degree_order(values)
        degrees, ranks = rank_voxels(values, order)
        return degrees, self._spread(ranks.reshape(self.values.shape)).ravel()

    def degrees(self, n: int, cells: Keys) -> Degrees:
        """Return the degrees of some cells, with inf for a key that is no cell of dim n."""
        in_grid = (cells >= 0) & (cells < prod(self.shape))
        coordinates = np.unravel_index(cells[in_grid], self.shape)
        voxels_by_axis = [self._touched_voxels(axis, x) for axis, x in enumerate(coordinates)]
        voxel_values = (self.values[corner] for corner in product(*voxels_by_axis))
        cell_values = reduce(np.minimum if self.is_top else np.maximum, voxel_values)
        dims = sum(x % 2 for x in coordinates)
        degrees = np.full(len(cells), np.inf)
        degrees[in_grid] = np.where(dims == n, cell_values.astype(np.float64), np.inf)
        return degrees

    def _touched_voxels(self, axis: int, coordinates: Array) -> tuple[Array, Array]:
        """Return the first and the last voxel along one axis that cells with these coordinates touch."""
        from_first_voxel = coordinates - 1 if self.is_top else coordinates
        first = from_first_voxel // 2
        last = (from_first_voxel + 1) // 2
        size = self.values.shape[axis]
        if self.periodic[axis]:
            return first % size, last % size
        return np.clip(first, 0, size - 1), np.clip(last, 0, size - 1)


def _from_points(points: Array, cells: Array) -> None:
    """Fill in the cells along the first axis from its points. An interval takes the larger value of its ends."""
    cells[::2] = points
    np.maximum(points[:-1], points[1:], out=cells[1:-1:2])
    if len(cells) % 2 == 0:  # the axis is periodic
        np.maximum(points[-1:], points[:1], out=cells[-1:])


def _from_intervals(intervals: Array, cells: Array) -> None:
    """Fill in the cells along the first axis from its intervals. A point takes the least value of those at it."""
    cells[1::2] = intervals
    np.minimum(intervals[:-1], intervals[1:], out=cells[2:-1:2])
    if len(cells) % 2 == 0:  # the axis is periodic
        np.minimum(intervals[-1:], intervals[:1], out=cells[:1])
    else:
        cells[0] = intervals[0]
        cells[-1] = intervals[-1]


def grid_shape(shape: tuple[int, ...], on: str, periodic: tuple[bool, ...]) -> tuple[int, ...]:
    """Return the shape of the grid of all cells, for an array of voxels with this shape."""
    if not prod(shape):
        return (0,) * len(shape)
    surplus = 1 if on == "top" else -1  # m top cells in a row have m + 1 vertices, and m vertices have m - 1 edges
    return tuple([2 * size if is_glued else 2 * size + surplus for size, is_glued in zip(shape, periodic, strict=True)])


def image_weight(voxels: Sequence[int], cells: Sequence[int]) -> int:
    """Return how many listed cells an image counts as against the limit, from the shapes of its array and its grid."""
    return max(prod(voxels), prod(cells) // _CELLS_PER_LISTED)


def check_image(voxels: Sequence[int], cells: Sequence[int], remedy: str) -> None:
    """Raise a LimitError if an image whose array and grid have these shapes is too large."""
    check_size(image_weight(voxels, cells), "the cubical complex would have at least {} cells", remedy)


class GridNaming(NamedTuple):
    """The `Naming` of the cells in a grid of this `shape`. Users know a cell by the tuple of its coordinates."""

    shape: tuple[int, ...]

    def names(self, keys: Array) -> list[Any]:
        if not len(keys):
            return []
        return list(map(tuple, self._coordinates(keys).tolist()))

    def keys(self, n: int, names: Sequence[Any]) -> tuple[Array, Array]:
        places = self._places(names)
        is_reversed = np.zeros(len(names), bool)  # a cube has only one name
        return places[:, None], is_reversed

    def dim(self, name: Any) -> int:
        place = self._place(name)
        if place < 0:
            return 0
        return sum(int(x) % 2 for x in np.unravel_index(place, self.shape))

    def ends(self, keys: Array) -> Array:
        edges = self._coordinates(keys)
        directions = edges % 2
        return np.column_stack([self._keys_at(edges - directions), self._keys_at(edges + directions)])

    def spanned(self, first: Array, second: Array, shared: Array) -> Array:
        return self._keys_at(self._coordinates(first) + self._coordinates(second) - self._coordinates(shared))

    def cuts(self, keys: Array, m: int, n: int) -> Cuts:
        return cube_cuts(keys, m, n, self.shape)

    def higher_cuts(self, keys: Array, m: int, n: int, i: int) -> Cuts:
        return higher_cube_cuts(keys, m, n, i, self.shape)

    def _places(self, names: Sequence[Any]) -> Array:
        """Return the place of each name, or -1. Names that all fit the grid are read at once."""
        try:
            coordinates = np.array(list(map(tuple, names))).reshape(len(names), len(self.shape))
            return np.asarray(np.ravel_multi_index(tuple(coordinates.T), self.shape))
        except (TypeError, ValueError):
            return np.array([self._place(name) for name in names], np.int64)

    def _place(self, name: Any) -> int:
        """Return the place in the flattened grid of the cell with this name, or -1 if there is none."""
        try:
            return int(np.ravel_multi_index(tuple(name), self.shape))
        except (TypeError, ValueError):
            return -1

    def _coordinates(self, keys: Array) -> Array:
        """Return a row of coordinates for each key."""
        return np.transpose(np.unravel_index(keys[:, 0], self.shape))

    def _keys_at(self, coordinates: Array) -> Array:
        """Return the key for each row of coordinates, which wrap around."""
        return np.ravel_multi_index(tuple(coordinates.T), self.shape, mode="wrap")[:, None]
