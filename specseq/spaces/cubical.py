"""Cubical complexes of images and volumes."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from ..immutable import Caching, cached
from ..limits import check_size
from ..linalg.arrays import Array
from ..linalg.conversion import as_floats
from .cells import CellComplex
from .cubes import StoredCubes, list_cubes
from .region import Region
from .space import Piece, Space

MOST_AXES = 12


class CubicalSpace(Caching, Space):
    """An array of values on the top cells or on the vertices. `shape` is that of the grid of all cells."""

    def __init__(self, values: Array, on: str) -> None:
        self.values, self.on = values, on
        self.shape = tuple(2 * size + (1 if on == "top" else -1) if values.size else 0 for size in values.shape)

    def spread(self, values: Array) -> Array:
        """A value for every cell: the least of the top cells around it, or the largest of its vertices."""
        grid = np.full(self.shape, np.inf if self.on == "top" else -np.inf)
        if values.size:
            grid[(slice(int(self.on == "top"), None, 2),) * grid.ndim] = values
        for axis in range(grid.ndim):
            line = np.moveaxis(grid, axis, 0)
            for ends in (line[:-1:2], line[2::2]):
                if self.on == "top":
                    np.minimum(ends, line[1::2], out=ends)
                else:
                    np.maximum(line[1::2], ends, out=line[1::2])
        return grid

    @cached
    def stored(self) -> StoredCubes:  # type: ignore[override]
        return list_cubes(self.spread(self.values))

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.stored.piece(region, max_dim)

    def check_size(self) -> None:
        check_size(prod(self.shape), "the cubical complex would have {} cells", "Crop or downsample the array")


class CubicalComplex(CellComplex[CubicalSpace]):
    """What `cubical` returns. `values` is the array, and `on` says where its values sit."""

    def __init__(self, values: Array, on: str) -> None:
        super().__init__(CubicalSpace(values, on))
        self.values, self.on = values, on
        self._space.check_size()


def cubical(array: Any, *, on: str = "top") -> CubicalComplex:
    """The sublevel filtration of an image or a volume. A value of inf is a cell that never enters.

    As in GUDHI the array holds the top cells; with `on="vertices"` it holds the vertices. A cell is named by its
    place in the grid of all cells, where the top cell [i, j] is (2i + 1, 2j + 1), or the vertex [i, j] is (2i, 2j).

    >>> ss.cubical([[0, 0, 0], [0, 7, 0], [0, 0, 0]]).barcode(1).tolist()
    [[0.0, 7.0]]
    """
    if on not in ("top", "vertices"):
        raise ValueError(f'on must be "top" or "vertices", not {on!r}')
    values = as_floats(array, "the values")
    if not 1 <= values.ndim <= MOST_AXES:
        raise ValueError(f"a cubical complex needs an array with 1 to {MOST_AXES} axes, not {values.ndim}")
    unfit = ~(values > -np.inf)
    if unfit.any():
        place = tuple(np.argwhere(unfit)[0].tolist())
        raise ValueError(f"the value at {place} is {values[place]}: replace it, with inf for a cell that never enters")
    return CubicalComplex(values, on)
