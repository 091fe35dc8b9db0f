"""The persistence pairs of an image on all cubes of its grid. Those that never enter come last, at the degree inf.

The pairs are those of a `Pairing` of the same cubes. But the two ends need no matrix, as a union-find runs on the faces
themselves (`forests.py`), and the matrices in between are shared by all images of one shape. Cubes are
sorted by *rank*, the place of their degree among the distinct degrees of the image.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ...base.arrays import Degrees, Indices, Keys
from ...base.immutable import Caching, remembered
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, first_indices, positions
from ...linalg.pairing import NO_PAIRS, PairedBars, PivotPairs, pivot_pairs, without
from .forests import highest_pairs, lowest_pairs
from .grid import VoxelGrid
from .kernels.ranks import sort_by_rank, sorted_bars_of_pairs
from .numbered import NumberedCubes


class GridPairing(Caching):
    """Which cube kills which. Cubes go by their numbers among `cubes`, which also break ties."""

    def __init__(self, cubes: NumberedCubes, grid: VoxelGrid, field: Field) -> None:
        self._cubes = cubes
        self._grid = grid
        self._field = field
        self._top_dim = len(grid.shape)
        self._distinct_degrees, self._ranks_by_key = grid.cell_ranks()
        self._ranks_by_dim: dict[int, Indices] = {}
        self._orders: dict[int, Indices] = {}
        self._pairs: dict[int, PivotPairs] = {}

    def _ranks(self, n: int) -> Indices:
        """Return the rank of each cube of dim n."""
        if n not in self._ranks_by_dim:
            self._ranks_by_dim[n] = self._ranks_by_key.take(self._cubes.keys(n))
        return self._ranks_by_dim[n]

    def _degrees_in(self, n: int) -> Degrees:
        """Return the degrees of the cubes of dim n."""
        return self._distinct_degrees.take(self._ranks(n))

    def order(self, n: int) -> Indices:
        """Return the cubes of dim n, by degree."""
        return remembered(self._orders, n, lambda: self.by_degree(n, first_indices(len(self._ranks(n)))))

    def by_degree(self, n: int, cubes: Indices) -> Indices:
        """Return some cubes of dim n by degree. Those of one degree keep their order."""
        return sort_by_rank(cubes, self._ranks(n), len(self._distinct_degrees))

    def pairs(self, n: int) -> PivotPairs:
        """Return the cubes of dim n - 1 that die, and those of dim n that kill them, in the order of the killers."""
        return remembered(self._pairs, n, partial(self._find_pairs, n))

    def _find_pairs(self, n: int) -> PivotPairs:
        if not 1 <= n <= self._top_dim:
            return NO_PAIRS
        if n == 1:
            return self._lowest_pairs(self.order(1), self._degrees_in(0))
        if n == self._top_dim:
            return self._highest_pairs(self.order(n - 1))
        # The pairs above clear the columns. Those below clear the rows, if a union-find gives them.
        columns = without(self.order(n), self.pairs(n + 1).born, len(self.order(n)))
        rows = self.order(n - 1)
        if n == 2:
            rows = without(rows, self.pairs(1).killers, len(rows))
        return pivot_pairs(self._cubes.boundary(n, self._field), rows, columns)

    def _lowest_pairs(self, edge_order: Indices, vertex_degrees: Degrees) -> PivotPairs:
        return lowest_pairs(self._cubes.faces(1).ravel(), edge_order=edge_order, vertex_degrees=vertex_degrees)

    def _highest_pairs(self, face_order: Indices) -> PivotPairs:
        return highest_pairs(
            self._cubes.top_cofaces,
            face_order=face_order,
            top_degrees=self._degrees_in(self._top_dim),
            top_order=self.order(self._top_dim),
        )

    def with_rows(self, n: int, rows: Indices) -> PivotPairs:
        """Return what `pairs(n + 1)` would be if the cubes of dim n entered in the order `rows`.

        Above dim 0, `rows` may leave out cubes that have no pivot in that order. Of the columns, only the killers
        of `pairs(n + 1)` have a pivot in any order of the rows. So the others are left out, except in the top dim,
        whose union-find needs all.
        """
        killers = self.pairs(n + 1).killers
        if n == 0:
            return self._lowest_pairs(killers, vertex_degrees=positions(rows, len(rows)).astype(np.float64))
        if n + 1 == self._top_dim:
            return self._highest_pairs(rows)
        if n == 1 and len(rows) == len(self._ranks(1)):  # an edge that joins two components is no pivot
            rows = without(rows, self._lowest_pairs(rows, self._degrees_in(0)).killers, len(rows))
        return pivot_pairs(self._cubes.boundary(n + 1, self._field), rows, killers)

    def possible_pivots(self, n: int) -> Indices:
        """Return, by degree, some cubes of dim n among which are all that die. Only a matrix gains by having fewer."""
        order = self.order(n)
        if n + 1 >= self._top_dim:
            return order
        is_killed = np.zeros(len(order), bool)
        is_killed.put(self.pairs(n + 1).born, True)
        return order[is_killed.take(order)]

    def bars(self, n: int) -> PairedBars:
        """Return the bars of dim n. One that is killed at inf has its killer."""
        born, killers = self.pairs(n + 1)
        essential = self._essential(n)
        if len(essential):
            born = np.concatenate([born, essential])
            killers = np.concatenate([killers, np.full(len(essential), -1, np.int32)])
        return self._sorted_bars(n, born, killers)

    def listed_bars(self, n: int) -> tuple[PairedBars, Keys, Keys]:
        """Return the bars of the complex of the cubes that ever enter, and the keys of its cubes of dim n and n + 1."""
        keys = self._cubes.keys
        if self._distinct_degrees[-1] < np.inf:
            return self.bars(n), keys(n), keys(n + 1)

        # A cube that is killed only at inf is essential there.
        barcode, starters, killers = self.bars(n)
        births, deaths = barcode.T
        is_finite = deaths < np.inf
        rows = np.lexsort((np.where(is_finite, killers, starters), deaths, births))
        rows = rows[births[rows] < np.inf]
        (entering,) = (self._degrees_in(n) < np.inf).nonzero()
        (entering_above,) = (self._degrees_in(n + 1) < np.inf).nonzero()
        new_starters = entering.searchsorted(starters[rows])
        new_killers = np.where(is_finite[rows], entering_above.searchsorted(killers[rows]), -1)
        bars = PairedBars(barcode[rows], as_indices(new_starters), as_indices(new_killers))
        return bars, keys(n)[entering], keys(n + 1)[entering_above]

    def killed_bars(self, n: int) -> PairedBars:
        """Return the bars of dim n that have a killer."""
        return self._sorted_bars(n, *self.pairs(n + 1))

    def _sorted_bars(self, n: int, born: Indices, killers: Indices) -> PairedBars:
        degrees = self._distinct_degrees
        return PairedBars(*sorted_bars_of_pairs(born, killers, self._ranks(n), self._ranks(n + 1), degrees))

    def _essential(self, n: int) -> Indices:
        """Return the cubes of dim n that are in no pair, by degree. A grid is connected, and a box has no holes."""
        if n == 0:
            return self._ranks(0).argmin(axis=0, keepdims=True).astype(np.int32)
        if not any(self._grid.periodic):
            return first_indices(0)
        paired = np.concatenate([self.pairs(n + 1).born, self.pairs(n).killers])
        return without(self.order(n), paired, len(self.order(n)))
