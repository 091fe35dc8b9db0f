"""The persistence pairs of an image on all cubes of its grid. Those that never enter come last, at the degree inf.

The pairs are those of a `Pairing` of the same cubes. But the two ends need no matrix, as a union-find runs on the faces
themselves (`forests.py`), and the matrices in between are shared by all images of one shape.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ...base.arrays import Degrees, Indices
from ...base.immutable import Caching, cached, remembered
from ...linalg.fields import Field
from ...linalg.indexing import degree_order, first_indices, positions
from ...linalg.pairing import NO_PAIRS, PairedBars, PivotPairs, paired_bars, pivot_pairs, without
from .forests import highest_pairs, lowest_pairs
from .grid import VoxelGrid
from .numbered import NumberedCubes


class GridPairing(Caching):
    """Which cube kills which. Cubes go by their numbers among `cubes`, which also break ties."""

    def __init__(self, cubes: NumberedCubes, grid: VoxelGrid, field: Field) -> None:
        self._cubes = cubes
        self._grid = grid
        self._field = field
        self._top_dim = len(grid.shape)
        self._degrees: dict[int, Degrees] = {}
        self._orders: dict[int, Indices] = {}
        self._pairs: dict[int, PivotPairs] = {}

    @cached
    def _degrees_by_key(self) -> Degrees:
        return self._grid.spread(self._grid.values).ravel()

    def degrees(self, n: int) -> Degrees:
        """Return the degrees of the cubes of dim n."""
        return remembered(self._degrees, n, lambda: self._degrees_by_key.take(self._cubes.keys(n)))

    def order(self, n: int) -> Indices:
        """Return the cubes of dim n, by degree."""
        return remembered(self._orders, n, lambda: degree_order(self.degrees(n)))

    def pairs(self, n: int) -> PivotPairs:
        """Return the cubes of dim n - 1 that die, and those of dim n that kill them, in the order of the killers."""
        return remembered(self._pairs, n, partial(self._find_pairs, n))

    def _find_pairs(self, n: int) -> PivotPairs:
        if not 1 <= n <= self._top_dim:
            return NO_PAIRS
        if n == 1:
            return lowest_pairs(self._cubes.faces(1).ravel(), edge_order=self.order(1), vertex_degrees=self.degrees(0))
        if n == self._top_dim:
            return self._highest_pairs(self.order(n - 1))
        # The pairs above clear the columns. Those below clear the rows, if a union-find gives them.
        columns = without(self.order(n), self.pairs(n + 1).born, len(self.degrees(n)))
        rows = self.order(n - 1)
        if n == 2:
            rows = without(rows, self.pairs(1).killers, len(rows))
        return pivot_pairs(self._cubes.boundary(n, self._field), rows, columns)

    def _highest_pairs(self, face_order: Indices) -> PivotPairs:
        return highest_pairs(
            self._cubes.top_cofaces,
            face_order=face_order,
            top_degrees=self.degrees(self._top_dim),
            top_order=self.order(self._top_dim),
        )

    def with_rows(self, n: int, rows: Indices) -> PivotPairs:
        """Return what `pairs(n + 1)` would be if the cubes of dim n entered in the order `rows`.

        Above dim 0, that may leave out cubes that do not die. Only our killers take part, as no other column has a
        pivot in any order of the rows.
        """
        killers = self.pairs(n + 1).killers
        if n == 0:
            turns = positions(rows, len(rows)).astype(np.float64)
            return lowest_pairs(self._cubes.faces(1).ravel(), edge_order=killers, vertex_degrees=turns)
        if n + 1 == self._top_dim:
            return self._highest_pairs(rows)
        return pivot_pairs(self._cubes.boundary(n + 1, self._field), rows, killers)

    def dying(self, n: int) -> Indices:
        """Return the cubes of dim n that are killed, by degree."""
        is_killed = np.zeros(len(self.degrees(n)), bool)
        is_killed.put(self.pairs(n + 1).born, True)
        order = self.order(n)
        return order[is_killed.take(order)]

    def finite_bars(self, n: int) -> PairedBars:
        """Return the bars of dim n that have a killer."""
        return paired_bars(self.pairs(n + 1), first_indices(0), self.degrees(n), self.degrees(n + 1))

    def bars(self, n: int) -> PairedBars:
        return paired_bars(self.pairs(n + 1), self._essential(n), self.degrees(n), self.degrees(n + 1))

    def _essential(self, n: int) -> Indices:
        """Return the cubes of dim n that are in no pair, by degree. A grid is connected, and a box has no holes."""
        if n == 0:
            return self.degrees(0).argmin(keepdims=True).astype(np.int32)
        if not any(self._grid.periodic):
            return first_indices(0)
        paired = np.concatenate([self.pairs(n + 1).born, self.pairs(n).killers])
        return without(self.order(n), paired, len(self.degrees(n)))
