"""The route to the pages of any filtered complex: shrink it to its minimal model, and turn the pages of that.

The model has the same pages from E^1 on. Chains pass through it on their way to and from the user's complex.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Array, Indices
from ...base.immutable import Caching, cached
from ...complexes.filtered import FilteredComplex
from ...complexes.minimal import MinimalModel
from ...linalg.indexing import first_indices
from ...linalg.matrix import GradedMatrix, entries_of
from ...modules.bars import EndCells
from ...modules.names import Joined, Names, Numbered, OrNone
from .route import NEVER, Arrows, DifferentialTerms, PageBars, PageRoute
from .schedule import Schedule


class PagesByTurning(Caching, PageRoute):
    """The id of a bar is its row in the BarTable of its dim.

    A complex that `is_minimal` is taken as its own model, without a search for generators to cancel.
    """

    def __init__(self, complex_: FilteredComplex, *, is_minimal: bool, threads: int) -> None:
        self._complex = complex_
        self._is_minimal = is_minimal
        self._threads = threads

    @cached
    def _model(self) -> MinimalModel:
        return MinimalModel(self._complex, cancel=not self._is_minimal)

    @cached
    def _schedule(self) -> Schedule:
        return Schedule(self._model.complex, trace_chains=False, threads=self._threads)

    @cached
    def _representatives(self) -> dict[int, GradedMatrix]:
        """The chain of every bar in the model, by dim.

        Few callers want these, and they cost as much as all the rest. So the same turns are made again for them.
        """
        traced = Schedule(self._model.complex, trace_chains=True, threads=self._threads)
        by_dim = {n: pages.bars.chains.matrix for n, pages in traced.turned_to(NEVER).items()}
        return {n: chains for n, chains in by_dim.items() if chains is not None}  # traced, so none is left out

    def bars(self, r: int, n: int) -> PageBars:
        table = self._schedule.turned_to(r)[n].bars
        ids = table.on_page(r, table.order)
        levels, births, deaths = table.intervals
        places = ids.astype(np.intp)  # which NumPy would do for each of the three
        return PageBars(ids=ids, levels=levels[places], births=births[places], deaths=deaths[places])

    def differential(self, r: int, n: int) -> DifferentialTerms:
        d = self._schedule.differentials(r).get(n)
        if d is None:
            no_bars = first_indices(0)
            return DifferentialTerms(targets=no_bars, sources=no_bars, coefficients=self._complex.field.ones(0))
        rows, columns, coefficients = entries_of(d.matrix)
        return DifferentialTerms(targets=rows, sources=d.sources[columns], coefficients=coefficients)

    def arrows(self, n: int) -> Arrows:
        pages = self._schedule.turned_to(NEVER)
        hits = pages[n - 1].hits
        return Arrows(pages=hits.pages, levels=pages[n].bars.intervals.levels[hits.sources])

    def chains(self, n: int, ids: Indices) -> GradedMatrix:
        return self._model.include(n, self._representatives[n].take(columns=ids))

    def classes(self, r: int, n: int, p: int, chains: GradedMatrix) -> GradedMatrix:
        pages = self._schedule.turned_to(r)[n]
        levels = np.full(chains.shape[1], p)
        first_classes = pages.first_page.classes(self._model.project(n, chains), levels)
        return pages.classes(r, first_classes)

    def end_names(self, n: int, ids: Indices) -> EndCells:
        if n not in self._complex.modules:
            return EndCells(births=Numbered(0), deaths=Numbered(0))
        table = self._schedule.turned_to(1)[n].bars  # whoever has the ids has turned the pages that made them
        is_finite = table.intervals.deaths[ids] < np.inf
        births = self._generators(table.cells.birth[ids], is_named=np.ones(len(ids), bool))
        return EndCells(births=births, deaths=self._generators(table.cells.death[ids], is_named=is_finite))

    def _generators(self, cells: Array, is_named: Array) -> Names:
        """Return the names of the model's generators that have these rows (dim, place), or None for the unnamed."""
        dims, places = cells[is_named].T
        distinct_dims, which_dim = np.unique(dims, return_inverse=True)
        names = Joined([self._model.complex.modules[dim].names for dim in distinct_dims.tolist()])
        places_in_all = np.full(len(cells), -1)
        places_in_all[is_named] = names.starts[which_dim] + places
        return OrNone(names, places_in_all)
