"""The cells of a grid, on which the bars of two images are compared (see `core/common.py`).

Equal cells of the union enter *by place*: by the voxel at their lowest corner, and then by their axes. So do those of
the two images, wherever that gives the same bars as their own route does. It is the order of Betti-Matching-3D (Stucki,
Bürgin, Paetzold and Bauer, arXiv:2407.04683), so the matches are then the same as there.
"""

from __future__ import annotations

from math import prod

import numpy as np

from ...base.arrays import Array, Indices
from ...base.limits import check_size
from ...linalg.fields import Field
from ...linalg.indexing import as_indices
from ...linalg.pairing import PairedBars, PivotPairs
from ...modules.bars import CellBars
from ...modules.names import Names
from ..core.cell_map import CellMap
from ..core.common import CommonCells, SubspaceRows, starter_keys
from ..core.space import Space
from .numbered import numbered_cubes
from .pairing import GridPairing
from .space import CubicalSpace


class GridCommonCells(CommonCells):
    """The cubes of the image `union` that the pairs of dim n need."""

    def __init__(self, union: CubicalSpace, n: int, field: Field) -> None:
        shape = union.grid.shape
        check_size(prod(shape), "matching these images would list {} cells", "Crop them, or match them in patches")
        self._cubes = numbered_cubes(shape, by_place=True)
        self._n = n
        self._field = field
        self._pairing = GridPairing(self._cubes, union.grid, field)
        self.count = len(self._cubes.keys(n))

    def union_bars(self) -> PairedBars:
        return self._pairing.bars(0) if self._n == 0 else self._pairing.killed_bars(self._n)

    def rows_of(self, subspace: Space, inclusion: CellMap, bars: CellBars) -> SubspaceRows:
        """Order the rows by place, unless only the cells that the image's own route chose can tell its bars apart.

        The bars by place are sorted as `bars` are, so their rows agree. In dim 0 no second pairing is worth its cost.
        """
        assert isinstance(subspace, CubicalSpace)
        n = self._n
        by_place = GridPairing(self._cubes, subspace.grid, self._field)
        if n > 0 and _are_known_by_degrees(bars):
            return SubspaceRows(by_place.possible_pivots(n), by_place.killed_bars(n).starters)

        keys = self._cubes.keys(n)
        by_ties = as_indices(subspace.tie_ranks(n, keys[:, None]).argsort(kind="stable"))
        order = by_place.by_degree(n, by_ties)
        return SubspaceRows(order, self._cubes.numbers(n, starter_keys(bars)[:, 0]))

    def pivots(self, rows: Indices) -> PivotPairs:
        return self._pairing.with_rows(self._n, rows)


def _are_known_by_degrees(bars: CellBars) -> bool:
    """Are all bars finite, and do any that are equal start at one voxel and end at one voxel?"""
    barcode = bars.pairs.barcode
    if (barcode[:, 1] == np.inf).any():
        return False
    (repeats,) = (barcode[1:] == barcode[:-1]).all(axis=1).nonzero()
    if not len(repeats):
        return True
    return all(np.array_equal(_voxels(ends, repeats), _voxels(ends, repeats + 1)) for ends in bars.cells)


def _voxels(ends: Names, rows: Array) -> Array:
    [site] = ends.sites(rows)
    return site.locator.locate(site.keys)
