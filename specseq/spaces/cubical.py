"""Cubical complexes of images and volumes."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from ..immutable import cached, frozen
from ..limits import check_size, limit
from ..linalg.arrays import Array
from ..linalg.conversion import as_floats, is_sparse
from .cells import CellComplex
from .cubes import StoredCubes, list_cubes
from .grid import GridNaming, VoxelGrid, grid_shape
from .implicit import Routed
from .morse_model import MorseSpace
from .region import Region
from .space import Piece, Space

MOST_AXES = 12
_SMALLER = "Crop or downsample the array"
FEW_CELLS = 20_000  # so few are listed in a millisecond, and need no kernels of their own
_CELLS_PER_LISTED = 24  # the gradient and its scratch take 5 bytes a cell, and a listed cell over 100
_MOST_MATCHED_AXES = 6  # a voxel has 3 ** axes cells around it


class CubicalSpace(Routed):
    def __init__(self, grid: VoxelGrid) -> None:
        self.grid, self.naming = grid, GridNaming(grid.shape)

    @cached
    def route(self) -> Space:  # type: ignore[override]
        """Along a periodic axis with one voxel, a cell would be its own neighbour."""
        shape = self.grid.shape
        if self.is_small() or 2 in shape or len(shape) > _MOST_MATCHED_AXES:
            return self.stored
        return MorseSpace(self, self.grid)

    def is_small(self) -> bool:
        return prod(self.grid.shape) <= min(FEW_CELLS, limit("cells"))

    @cached
    def stored(self) -> StoredCubes:  # type: ignore[override]
        check_size(prod(self.grid.shape), "the cubical complex would have {} cells", _SMALLER)
        return list_cubes(self.grid.spread(self.grid.values))

    def top_dim(self) -> int:
        return sum(size > 1 for size in self.grid.shape) if self.grid.values.size else -1

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.stored.piece(region, max_dim)


class CubicalComplex(CellComplex[CubicalSpace]):
    """What `cubical` returns.

    `values` is the array, `on` says where its values sit, and `periodic` which axes close up.
    """

    def __init__(self, values: Array, on: str, periodic: tuple[bool, ...] | None = None) -> None:
        self.on, self.periodic = on, periodic or (False,) * values.ndim
        super().__init__(CubicalSpace(VoxelGrid(frozen(values), on, self.periodic)))

    @cached
    def values(self) -> Array:
        """The array, as floats."""
        return self._space.grid.values.astype(np.float64, copy=False)

    def __repr__(self) -> str:
        if "stored" in vars(self._space) or self._space.is_small():
            return super().__repr__()
        shape = " x ".join(map(str, self._space.grid.values.shape))
        return f"CubicalComplex on {shape} {'top cells' if self.on == 'top' else 'vertices'}"


def cubical(array: Any, *, on: str = "top", periodic: Any = False) -> CubicalComplex:
    """The sublevel filtration of an image or a volume. A value that is inf or masked is a cell that never enters.

    As in GUDHI the array holds the top cells; with `on="vertices"` it holds the vertices. A cell is named by its
    place in the grid of all cells, where the top cell [i, j] is (2i + 1, 2j + 1), or the vertex [i, j] is (2i, 2j).
    `periodic` glues the two ends of every axis, or is a list that says for each axis whether they are glued.

    >>> ss.cubical([[0, 0, 0], [0, 7, 0], [0, 0, 0]]).barcode(1).tolist()
    [[0.0, 7.0]]
    >>> ss.cubical([0, 5, 2], periodic=True).barcode(1).tolist()
    [[5.0, inf]]
    """
    if on not in ("top", "vertices"):
        raise ValueError(f'on must be "top" or "vertices", not {on!r}')
    array = array if hasattr(array, "shape") else as_floats(array, "the values")
    shape = tuple(map(int, array.shape))
    if not 1 <= len(shape) <= MOST_AXES:
        raise ValueError(f"a cubical complex needs an array with 1 to {MOST_AXES} axes, not {len(shape)}")
    periodic = _as_periodic(periodic, len(shape))
    weight = image_weight(prod(shape), prod(grid_shape(shape, on, periodic)))
    check_size(weight, "the cubical complex would have at least {} cells", _SMALLER)
    return CubicalComplex(_as_values(array), on, periodic)


def image_weight(voxels: int, cells: int) -> int:
    """How many listed cells an image counts as, against the limit on them."""
    return max(voxels, cells // _CELLS_PER_LISTED)


def _as_periodic(given: Any, axes: int) -> tuple[bool, ...]:
    flags = np.asarray(given)
    if flags.dtype != bool or flags.shape not in ((), (axes,)):
        raise ValueError(
            f"periodic must be True, False, or a list of {axes} of those, one for each axis; not {given!r}"
        )
    return tuple(np.broadcast_to(flags, axes).tolist())


def _as_values(array: Any) -> Array:
    """A copy. It keeps a dtype that is no wider than a float, and whose every value is one."""
    if np.ma.isMaskedArray(array):
        values = as_floats(array.filled(0), "the values")
        values[np.ma.getmaskarray(array)] = np.inf
    else:
        values = np.asarray(array.toarray() if is_sparse(array) else array)
        is_narrow = values.dtype.kind in "biuf" and values.dtype.itemsize <= 4
        values = (
            np.array(values, values.dtype.newbyteorder("="), order="C")
            if is_narrow
            else as_floats(values, "the values")
        )
    if values.size and not values.min() > -np.inf:
        place = tuple(np.argwhere(~(values > -np.inf))[0].tolist())
        raise ValueError(f"the value at {place} is {values[place]}: replace it, with inf for a cell that never enters")
    return values
