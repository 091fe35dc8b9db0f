"""Cubical complexes of images and volumes."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from ..immutable import cached, frozen
from ..limits import check_size
from ..linalg.arrays import Array, Degrees, IndexTable
from ..linalg.conversion import as_floats
from ..linalg.indexing import first_indices, locate
from ..modules.names import Names
from .cells import CellComplex

MOST_AXES = 12


class CubeNames(Names):
    """A cell goes by its place in the grid of all cells: an odd coordinate is an interval, an even one a point."""

    def __init__(self, flat: Array, shape: tuple[int, ...]) -> None:
        self.flat, self.shape, self.size = flat, shape, len(flat)

    def at(self, places: Array) -> list[Any]:
        return list(map(tuple, np.transpose(np.unravel_index(self.flat[places], self.shape)).tolist()))

    def find(self, names: Sequence[Any]) -> tuple[Array, Array]:
        def flat(name: Any) -> int:
            try:
                return int(np.ravel_multi_index(tuple(name), self.shape))
            except (TypeError, ValueError):
                return -1

        return locate(self.flat, np.array([flat(name) for name in names], np.int64)), np.zeros(len(names), bool)


class CubicalComplex(CellComplex):
    """What `cubical` returns. `values` is the array, and `on` says where its values sit."""

    def __init__(self, values: Array, on: str) -> None:
        self.values, self.on = values, on
        self._shape = tuple(2 * size + (1 if on == "top" else -1) if values.size else 0 for size in values.shape)
        check_size(prod(self._shape), "the cubical complex would have {} cells", "Crop or downsample the array")

    def _spread(self, values: Array) -> Array:
        """The degree of every cell, flat: the least of the top cells around it, or the largest of its vertices."""
        grid = np.full(self._shape, np.inf if self.on == "top" else -np.inf)
        if values.size:
            grid[(slice(int(self.on == "top"), None, 2),) * grid.ndim] = values
        for axis in range(grid.ndim):
            line = np.moveaxis(grid, axis, 0)
            for ends in (line[:-1:2], line[2::2]):
                if self.on == "top":
                    np.minimum(ends, line[1::2], out=ends)
                else:
                    np.maximum(line[1::2], ends, out=line[1::2])
        return grid.ravel()

    @cached
    def _directions(self) -> Array:
        """For every cell, a bit for each axis along which it extends."""
        bits = np.zeros(self._shape, np.uint16)
        for axis in range(bits.ndim):
            np.moveaxis(bits, axis, 0)[1::2] += 1 << axis
        return bits.ravel()

    @cached
    def _cells(self) -> tuple[tuple[Array, Degrees], ...]:
        """By dim, the flat places and the degrees of the cells that ever enter."""
        degrees = self._spread(self.values)
        dims = np.array([bits.bit_count() for bits in range(1 << len(self._shape))], np.int8)[self._directions]
        dims[degrees == np.inf] = -1
        places = [(dims == n).nonzero()[0] for n in range(int(dims.max(initial=-1)) + 1)]
        return tuple((flat, frozen(degrees[flat])) for flat in places)

    @property
    def _degrees(self) -> tuple[Degrees, ...]:
        return tuple(degrees for _, degrees in self._cells)

    def _faces(self, n: int) -> tuple[IndexTable, Array]:
        axes, flat, below = len(self._shape), self._cells[n][0], self._cells[n - 1][0]
        steps = np.zeros((1 << axes, 2 * n), np.int32)
        for bits in range(1 << axes):
            if bits.bit_count() == n:
                steps[bits] = [
                    side * prod(self._shape[i + 1 :]) for i in range(axes) if bits >> i & 1 for side in (-1, 1)
                ]
        numbers = np.empty(prod(self._shape), np.int32)
        numbers[below] = first_indices(len(below))
        column = np.arange(2 * n)
        return numbers[steps[self._directions[flat]] + flat[:, None].astype(np.int32)], (column // 2 + column + 1) % 2

    def _names(self, n: int) -> Names:
        return CubeNames(self._cells[n][0], self._shape)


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
