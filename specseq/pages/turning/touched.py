"""The direct summand of a page on which d^r acts.

d^r *touches* a bar if it is not zero on that bar, or if the bar has a coefficient in one of its images. Every other bar
is a direct summand of the chain complex (E^r, d^r), and so is its own homology. On most pages that is nearly all bars.

A bar of the homology in dim n takes its ends from those of touched bars:

    it starts       at the birth of a bar of dim n, or at the death of a bar of dim n - 1, which makes an image zero
    it ends         at the birth of a bar of dim n + 1, which hits it, or at the death of a bar of dim n

In a sum of bars, each birth is a generator and each finite death a relation. `at_births` and `cells_at_deaths` take a
value for each of these, and pick for each new bar the value of the one that starts or ends it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Indices
from ...linalg.indexing import as_indices, offsets
from ...linalg.matrix import GradedMatrix, column_lengths, values_of
from ...modules.homology import Homology
from ...modules.module import Module
from ...modules.morphism import Morphism, known_map
from .bars import BarTable, EndCells, Intervals
from .ends import at_births, cells_at_deaths
from .pages_in_dim import Differential, Differentials, PagesByDim


class _Summand(NamedTuple):
    """The touched bars of one dim. Generator i of `module` is the bar `ids[i]` of the table `bars`."""

    bars: BarTable
    ids: Indices  # sorted
    module: Module


class TouchedBars:
    """The bars that d^r touches in dims n + 1, n and n - 1, and the two maps between them.

    Attributes:
        ids: The touched bars of dim n.
        incoming: d^r from dim n + 1 to dim n, as a Morphism between the sums of the touched bars.
        outgoing: d^r from dim n to dim n - 1, likewise.
    """

    def __init__(self, pages: PagesByDim, d: Differentials, r: int, n: int) -> None:
        self._r = r
        self._above = _summand(pages, d, n + 1)
        self._middle = _summand(pages, d, n)
        self._below = _summand(pages, d, n - 1)
        self.ids = self._middle.ids
        self.incoming = _restricted(d.get(n + 1), source=self._above, target=self._middle)
        self.outgoing = _restricted(d.get(n), source=self._middle, target=self._below)

    def combined(self, homology: Homology) -> BarTable:
        """Make the bars of the homology in dim n into bars of E^{r+1}.

        Each is a combination of touched bars, and takes the same combination of their chains. Such a chain still lies
        only in Z^r, until it is lifted.
        """
        bars = self._middle.bars
        combinations = homology.include().place_rows(self.ids, bars.intervals.births)
        return BarTable.starting_on(
            page=self._r + 1,
            intervals=self._intervals(homology),
            cells=self._end_cells(homology),
            chains=bars.chains @ combinations,
            first_classes=bars.first_classes @ combinations,
            levels_below=bars.levels_below,
        )

    def _intervals(self, homology: Homology) -> Intervals:
        """Find the intervals of the new bars. One that starts where its image dies lies r levels above that image."""
        below = self._below.bars
        levels = at_births(
            homology,
            generators=self._middle.bars.intervals.levels[self.ids],
            relations_below=below.intervals.levels[below.finite(self._below.ids)] + self._r,
        )
        return Intervals.of(homology, levels)

    def _end_cells(self, homology: Homology) -> EndCells:
        """Find the cells of the complex whose entry starts and ends each new bar. An end keeps the cell that it had."""
        bars = self._middle.bars
        below = self._below.bars
        birth = at_births(
            homology,
            generators=bars.cells.birth[self.ids],
            relations_below=below.cells.death[below.finite(self._below.ids)],
        )
        death = cells_at_deaths(
            homology,
            generators_above=self._above.bars.cells.birth[self._above.ids],
            relations=bars.cells.death[bars.finite(self.ids)],
        )
        return EndCells(birth, death)


def _summand(pages: PagesByDim, d: Differentials, n: int) -> _Summand:
    """Collect the bars of dim n that d^r leaves from or arrives at."""
    bars = pages[n].bars
    is_touched = np.zeros(bars.count, bool)
    if n in d:
        is_touched[d[n].sources] = True
    if n + 1 in d:
        is_touched[d[n + 1].matrix.entry_rows] = True
    ids = as_indices(is_touched)
    return _Summand(bars, ids, bars.module(ids))


def _restricted(d: Differential | None, *, source: _Summand, target: _Summand) -> Morphism:
    """Write d^r from one dim, which is None if it is zero, as a map between the sums of the touched bars."""
    if d is None:
        return Morphism.zero(source.module, target.module)
    # Both lists of ids are sorted, so the entries stay in their order, and the other bars get empty columns.
    lengths = np.zeros(len(source.ids), np.int64)
    lengths[np.searchsorted(source.ids, d.sources)] = column_lengths(d.matrix)
    matrix = GradedMatrix(
        indptr=offsets(lengths),
        indices=as_indices(np.searchsorted(target.ids, d.matrix.entry_rows)),
        data=values_of(d.matrix),
        rows=target.module.generators,
        columns=source.module.generators,
        field=d.matrix.field,
    )
    return known_map(source.module, target.module, matrix)
