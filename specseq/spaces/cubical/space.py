"""An image as a Space: the choice between listing its cubes and following a gradient."""

from __future__ import annotations

from functools import partial
from math import prod

import numpy as np

from ...base.arrays import Array
from ...base.immutable import cached, remembered
from ...base.limits import check_size, limit
from ...integers.complex import IntegerChains
from ...linalg.fields import Field
from ...modules.bars import CellBars, EndCells
from ..core.implicit import Routed
from ..core.region import Region
from ..core.space import Piece, Space
from .cubes import CubeNames, StoredCubes, list_cubes
from .grid import GridNaming, VoxelGrid
from .integer_model import IntegerMorseModel
from .locator import VoxelLocator
from .morse_model import MorseSpace
from .numbered import numbered_cubes
from .pairing import GridPairing
from .plane import is_plane, plane_barcodes

SMALLER_IMAGE = "Crop or downsample the array"


FEW_CELLS = 10_000  # up to here a list gives bars more quickly than a gradient, and a six-pack at most twice as slowly


_MOST_MATCHED_AXES = 6  # a voxel has 3 ** axes cells around it


class CubicalSpace(Routed):
    """The cubes of a grid.

    The key of a cube is its flat index in the grid of all cells, whose shape is `grid.shape`.
    """

    def __init__(self, grid: VoxelGrid) -> None:
        self.grid = grid
        self.naming = GridNaming(grid.shape)
        self.locator = VoxelLocator(grid)
        self._pairings: dict[Field, GridPairing] = {}
        self._bars: dict[tuple[int, Field], CellBars] = {}

    @cached
    def is_listed(self) -> bool:  # type: ignore[override]
        _ = self.grid.values  # so that an array that is too large to read is refused first
        return self.is_small() or not has_gradient(self.grid)

    @cached
    def route(self) -> Space:  # type: ignore[override]
        return self.stored if self.is_listed else MorseSpace(self, self.grid)

    def integer_model(self, n: int, degree: float) -> IntegerChains:
        if not isinstance(self.route, MorseSpace):
            return super().integer_model(n, degree)
        return remembered(vars(self), "_integer_model", partial(IntegerMorseModel, self.route)).chains(n)

    def is_small(self) -> bool:
        return prod(self.grid.shape) <= min(FEW_CELLS, limit("cells"))

    @cached
    def stored(self) -> StoredCubes:  # type: ignore[override]
        check_size(prod(self.grid.shape), "the cubical complex would have {} cells", SMALLER_IMAGE)
        return list_cubes(self.grid.spread(self.grid.values), self.locator)

    def bars(self, n: int, field: Field) -> CellBars:
        """A small image has the bars of its list of cubes. They are found on the tables that its shape shares."""
        if not (self.is_listed and self.is_small() and self.grid.values.size and 0 <= n <= len(self.grid.shape)):
            return super().bars(n, field)
        return remembered(self._bars, (n, field), partial(self._bars_on_whole_grid, n, field))

    def _bars_on_whole_grid(self, n: int, field: Field) -> CellBars:
        shape = self.grid.shape
        pairing = remembered(
            self._pairings, field, lambda: GridPairing(numbered_cubes(shape, by_place=False), self.grid, field)
        )
        pairs, starter_keys, killer_keys = pairing.listed_bars(n)
        starters = CubeNames(starter_keys, shape, self.locator)
        killers = CubeNames(killer_keys, shape, self.locator)
        return CellBars(pairs, EndCells.of(pairs, starters=starters, killers=killers))

    def tie_ranks(self, n: int, keys: Array) -> Array:
        return keys[:, 0] if self.is_listed else super().tie_ranks(n, keys)  # cubes are listed by their keys

    def barcode(self, n: int, field: Field) -> Array:
        """A flat image of any size needs no cells for this."""
        if not is_plane(self.grid):
            return self.bars(n, field).pairs.barcode.copy()  # the bars may be kept
        barcodes = self._plane_barcodes
        return barcodes[n].copy() if 0 <= n < len(barcodes) else np.empty((0, 2))

    @cached
    def _plane_barcodes(self) -> list[Array]:
        return plane_barcodes(self.grid)

    def top_dim(self) -> int:
        return sum(size > 1 for size in self.grid.shape) if prod(self.grid.shape) else -1

    def edges_near(self, edge: Array, radius: int, degree: float, most: int) -> Array | None:
        """Return the edges that have entered within a box around `edge`."""
        centre = np.unravel_index(edge[0], self.grid.shape)
        reach = 2 * radius + 1  # a step along an edge is two places in the grid of all cells
        box = [_interval(int(x), reach, size) for x, size in zip(centre, self.grid.shape, strict=True)]
        edge_count = len(box) * prod((len(side) + 1) // 2 for side in box)
        if edge_count > 4 * most:  # as a rule, most of them have not entered
            return None
        keys = np.concatenate([self._edges_along(axis, box, degree) for axis in range(len(box))])
        return keys[:, None] if len(keys) <= most else None

    def _edges_along(self, axis: int, box: list[Array], degree: float) -> Array:
        """Return the edges of a box that run along one axis and have entered. Only that coordinate of them is odd."""
        sides = [side[side % 2 == (1 if i == axis else 0)] for i, side in enumerate(box)]
        keys = np.ravel_multi_index(np.ix_(*sides), self.grid.shape).ravel()
        return keys[self.grid.degrees(1, keys) <= degree]

    def piece(self, region: Region, max_dim: int | None) -> Piece:
        return self.stored.piece(region, max_dim)


def _interval(centre: int, reach: int, size: int) -> Array:
    """Return the coordinates within reach of a centre, on an axis of the grid. One of even size wraps around."""
    coordinates = np.arange(centre - reach, centre + reach + 1)
    if size % 2 == 0:
        return np.unique(coordinates % size)
    return coordinates[(coordinates >= 0) & (coordinates < size)]


def has_gradient(grid: VoxelGrid) -> bool:
    """Can we find a gradient on this grid? Not with a periodic axis of one voxel: a cell is its own neighbour there."""
    return 2 not in grid.shape and len(grid.shape) <= _MOST_MATCHED_AXES
