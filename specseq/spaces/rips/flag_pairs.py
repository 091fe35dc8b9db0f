"""The barcode of a flag complex, by cohomology on its critical simplices.

The apparent pairs are bars of length zero, so only the critical simplices, which are in no such pair, need pairing. In
dim 0, a critical edge ends a bar if it joins two components. In a higher dim, the critical simplices that end no bar of
the dim below each start one. Their coboundaries are reduced from the youngest to the oldest, and the pivot of each,
which is its oldest coface, ends its bar.

Dim 1 of a large sparse graph takes another route to the same pairs. In space, the cochain of a loop is a sheet, and the
sheets grow together across the whole cloud, so the work outgrows the input. The boundary of a critical triangle stays
near it, even after the apparent pairs are cancelled. So those boundaries are written out, as a small matrix, and its
pivots are the pairs.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ...base.arrays import Degrees, Keys
from ...base.immutable import Caching, cached, remembered
from ...linalg.fields import Field
from ...linalg.indexing import degree_order, first_indices, positions
from ...linalg.matrix import GradedMatrix
from ...linalg.pairing import PairedBars, pivot_pairs
from .flag import Flag
from .flag_reduction import Reduced, critical_boundaries, reduced_cochains
from .flag_tour import tour_order

MANY_LOOPS = 4000  # the cochains of fewer bars of dim 1 are too small to slow the reduction

# A wedge is a vertex with two of its neighbours, in either order. The search for triangles looks at each.
_WEDGES_PER_LOOP = 2000  # reducing one cochain takes about as long as searching so many wedges
_WEDGES_PER_TRIANGLE = 6


class BarCells(NamedTuple):
    """The numbers of the simplices at the two ends of each bar of one dim. Some bars may have length zero."""

    starters: Keys
    killers: Keys  # one dim higher, or -1 for an infinite bar


class FlagPairs(Caching):
    """The persistence pairs among the critical simplices over one field, found one dim at a time on demand."""

    def __init__(self, flag: Flag, field: Field) -> None:
        self.flag = flag
        self.field = field
        self._empty_bar_cochains: dict[int, Reduced] = {}
        self._pairs: dict[int, BarCells] = {}

    @cached
    def incidence(self) -> GradedMatrix:
        """The boundary matrix of the critical edges, with a row for each vertex."""
        edges = self.flag.critical(1)
        column_starts = np.arange(0, 2 * len(edges) + 1, 2)
        ends = self.flag.graph.ends.reshape(-1, 2).take(edges, axis=0).ravel()
        is_low_end = np.arange(1, len(ends) + 1) & 1
        values = self.field.signs(is_low_end)
        return GradedMatrix(column_starts, ends, values, self.flag.vertex_degrees, self.flag.lengths[edges], self.field)

    def pairs(self, n: int) -> BarCells:
        """Return the critical simplices that start and end the bars of dim n."""
        pair = self._pair_vertices if n == 0 else partial(self._pair_simplices, n)
        return remembered(self._pairs, n, pair)

    def intervals(self, n: int) -> tuple[Degrees, Degrees]:
        """Return the births and the deaths of the bars of `pairs(n)`."""
        starters, killers = self.pairs(n)
        is_finite = killers >= 0
        deaths = np.full(len(killers), np.inf)
        deaths[is_finite] = self.flag.degrees(n + 1, killers[is_finite])
        return self.flag.degrees(n, starters), deaths

    def bars(self, n: int) -> PairedBars:
        """Return the bars of dim n, with the numbers of their simplices."""
        starters, killers = self.pairs(n)
        births, deaths = self.intervals(n)
        order = np.lexsort((starters, killers, deaths, births))  # by birth and death, with ties as `PairedBars` says
        rows = order[(births < deaths)[order]]
        barcode = np.empty((len(rows), 2))
        barcode[:, 0] = births[rows]
        barcode[:, 1] = deaths[rows]
        return PairedBars(barcode, starters[rows], killers[rows])

    def empty_bar_cochains(self, n: int) -> Reduced:
        """Return the reduced cochains of the bars of length zero in a dim n > 0."""
        return remembered(self._empty_bar_cochains, n, partial(self._reduce_empty_bars, n))

    def _reduce_empty_bars(self, n: int) -> Reduced:
        """Reduce those bars alone. A cochain that is added to one is of a bar that lies within it, and so is empty."""
        births, deaths = self.intervals(n)
        return reduced_cochains(self.flag, n, self.pairs(n).starters[births == deaths], self.field)

    def _pair_vertices(self) -> BarCells:
        vertices = self.flag.critical(0)
        edges = self.flag.critical(1)
        vertex_order = degree_order(self.flag.vertex_degrees)
        paired_vertices, paired_columns = pivot_pairs(self.incidence, vertex_order, first_indices(len(edges)))
        killers = np.full(len(vertices), -1)
        killers[paired_vertices] = edges[paired_columns]
        return BarCells(starters=vertices, killers=killers)

    def _pair_simplices(self, n: int) -> BarCells:
        self.flag.check_size(n)  # before the lower dims take their time
        critical = self.flag.critical(n)
        earlier_killers = self.pairs(n - 1).killers
        is_starter = np.ones(len(critical), bool)
        is_starter[critical.searchsorted(earlier_killers[earlier_killers >= 0])] = False
        starters = critical[is_starter][::-1].copy()  # the youngest first, since numbers rise in the order of entry
        if not len(starters):
            killers = np.empty(0, np.int64)
        elif n == 1 and self._are_boundaries_quicker(len(starters)):
            killers = self._killers_by_boundaries(starters)
        else:
            killers = reduced_cochains(self.flag, n, starters, self.field).pivots
        return BarCells(starters, killers)

    def _are_boundaries_quicker(self, loop_count: int) -> bool:
        """Tell whether the bars of dim 1 are many, and the triangles both quick to search and within the limit."""
        if loop_count < MANY_LOOPS:
            return False
        wedge_count = np.square(np.diff(self.flag.graph.starts)).sum()
        return bool(wedge_count <= min(_WEDGES_PER_LOOP * loop_count, _WEDGES_PER_TRIANGLE * self.flag.cell_limit))

    def _killers_by_boundaries(self, starters: Keys) -> Keys:
        """Return the triangle that kills each of the edges that start bars, or -1. The youngest edge comes first."""
        triangles = self.flag.critical(2)
        visits = tour_order(self.flag.graph, self.flag.tour, 2, triangles)
        boundaries = critical_boundaries(self.flag, 2, triangles[visits], self.field)

        # Only a starter can be a pivot, so the other edges get no row.
        row_of_edge = positions(starters, self.flag.graph.horizon)
        rows = row_of_edge[boundaries.cells]
        matrix = GradedMatrix(
            indptr=boundaries.starts,
            indices=rows,
            data=boundaries.values,
            rows=self.flag.degrees(1, starters),
            columns=self.flag.degrees(2, triangles[visits]),
            field=self.field,
        ).where(rows >= 0)

        rows_by_age = first_indices(len(starters))[::-1].copy()
        columns_by_age = positions(visits, len(triangles))  # column j is the triangle `visits[j]`
        pairs = pivot_pairs(matrix, rows_by_age, columns_by_age, dual=True)
        killers = np.full(len(starters), -1)
        killers[pairs.born] = triangles[visits[pairs.killers]]
        return killers
