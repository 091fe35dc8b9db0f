"""Cubical complexes of images and volumes."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from ..immutable import Caching, cached
from ..limits import check_size
from ..linalg.arrays import Array
from ..linalg.conversion import as_floats, is_sparse
from .cells import CellComplex
from .cubes import StoredCubes, list_cubes
from .region import Region
from .space import Piece, Space

MOST_AXES = 12


def grid_shape(shape: tuple[int, ...], on: str, periodic: tuple[bool, ...]) -> tuple[int, ...]:
    """That of the grid of all cells. An axis is periodic exactly if it has an even size there."""
    ends = (0 if closed else 1 if on == "top" else -1 for closed in periodic)
    return tuple(2 * size + end if prod(shape) else 0 for size, end in zip(shape, ends, strict=True))


class CubicalSpace(Caching, Space):
    """An array of values on the top cells or on the vertices. `shape` is that of the grid of all cells."""

    def __init__(self, values: Array, on: str, periodic: tuple[bool, ...]) -> None:
        self.values, self.on, self.periodic = values, on, periodic
        self.shape = grid_shape(values.shape, on, periodic)

    def spread(self, values: Array) -> Array:
        """A value for every cell: the least of the top cells around it, or the largest of its vertices."""
        is_top = self.on == "top"
        grid, combine = np.full(self.shape, np.inf if is_top else -np.inf), np.minimum if is_top else np.maximum
        if values.size:
            grid[(slice(int(is_top), None, 2),) * grid.ndim] = values
        for axis in range(grid.ndim):
            line = np.moveaxis(grid, axis, 0)
            neighbours = [(line[:-1:2], line[1::2]), (line[2::2], line[1:-1:2])]
            for points, intervals in neighbours + [(line[:1], line[-1:])] * self.periodic[axis]:
                combine(points, intervals, out=points if is_top else intervals)
        return grid

    @cached
    def stored(self) -> StoredCubes:  # type: ignore[override]
        return list_cubes(self.spread(self.values))

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.stored.piece(region, max_dim)


class CubicalComplex(CellComplex[CubicalSpace]):
    """What `cubical` returns.

    `values` is the array, `on` says where its values sit, and `periodic` which axes close up.
    """

    def __init__(self, values: Array, on: str, periodic: tuple[bool, ...] | None = None) -> None:
        self.values, self.on, self.periodic = values, on, periodic or (False,) * values.ndim
        super().__init__(CubicalSpace(values, on, self.periodic))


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
    check_size(
        prod(grid_shape(shape, on, periodic)), "the cubical complex would have {} cells", "Crop or downsample the array"
    )
    return CubicalComplex(_as_values(array), on, periodic)


def _as_periodic(given: Any, axes: int) -> tuple[bool, ...]:
    flags = np.asarray(given)
    if flags.dtype != bool or flags.shape not in ((), (axes,)):
        raise ValueError(
            f"periodic must be True, False, or a list of {axes} of those, one for each axis; not {given!r}"
        )
    return tuple(np.broadcast_to(flags, axes).tolist())


def _as_values(array: Any) -> Array:
    if np.ma.isMaskedArray(array):
        values = as_floats(array.filled(0), "the values")
        values[np.ma.getmaskarray(array)] = np.inf
    else:
        values = as_floats(array.toarray() if is_sparse(array) else array, "the values")
    unfit = ~(values > -np.inf)
    if unfit.any():
        place = tuple(np.argwhere(unfit)[0].tolist())
        raise ValueError(f"the value at {place} is {values[place]}: replace it, with inf for a cell that never enters")
    return values
