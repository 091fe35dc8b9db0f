"""What one page holds, behind one interface: its entries, and the matrices of its differential.

There are two cases. E^0 is read off the filtered complex, and its entries keep the generators of the complex. A later
page comes from a route as one sum of bars in each dim, which is divided here into entries, by level.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from ..base.arrays import Array, Indices
from ..base.immutable import Caching, remembered
from ..complexes.filtered import FilteredComplex
from ..linalg.indexing import key_order, positions
from ..linalg.matrix import GradedMatrix, entries_of, from_entries, values_of
from ..modules.homology import homology_between
from ..modules.morphism import from_zero, to_zero
from ..modules.subquotient import Basis
from .bidegree import Bidegree, Indexing
from .entry import LaterEntry, ZerothEntry
from .turning.route import PageBars, PageRoute
from .turning.zeroth_page import ZerothPage


class Diagonal(NamedTuple):
    """The entries (p, q) of a page with one dim p + q, as one list of bars that is sorted by level."""

    ids: Indices
    levels: Array
    barcode: Array
    spans: dict[int, slice]  # the rows of each level that has any

    @staticmethod
    def of(bars: PageBars) -> Diagonal:
        is_first_of_level = np.diff(bars.levels, prepend=bars.levels[:1] - 1) != 0
        starts = np.flatnonzero(is_first_of_level).tolist()
        stops = [*starts[1:], len(bars.ids)]
        spans = dict(zip(bars.levels[starts].tolist(), map(slice, starts, stops), strict=False))
        barcode = np.stack([bars.births, bars.deaths]).T  # with contiguous columns, which entries share without a copy
        return Diagonal(ids=bars.ids, levels=bars.levels, barcode=barcode, spans=spans)

    @staticmethod
    def empty() -> Diagonal:
        return Diagonal(ids=np.empty(0, np.int32), levels=np.empty(0, np.int64), barcode=np.empty((0, 2)), spans={})

    @property
    def births(self) -> Array:
        return self.barcode[:, 0]

    def span(self, p: int) -> slice:
        """Return the rows of the entry at level p."""
        return self.spans.get(p, slice(0, 0))

    def rows(self, ids: Indices) -> Array:
        """Return the rows of the bars with these ids."""
        id_count = int(self.ids.max(initial=0)) + 1
        return positions(self.ids, id_count)[ids]

    def alive_at(self, degree: float) -> Array:
        """Mark the bars that are alive at a degree. At the degree inf, those are the infinite ones."""
        births, deaths = self.barcode.T
        return (births <= degree) & ((degree < deaths) | (deaths == np.inf))


class PageContents(Protocol):
    """The entries and the differential of one page. It takes no notice of what a truncation leaves unknown."""

    @abstractmethod
    def diagonal(self, n: int) -> Diagonal:
        """Return the bars of all entries of dim n."""

    @abstractmethod
    def entry(self, at: Bidegree, indexing: Indexing) -> Basis:
        """Return one entry, with the way between its generators and chains. The indexing gives it its title."""

    @abstractmethod
    def source_levels(self, n: int) -> set[int]:
        """Return the levels at which the differential from dim n is not zero."""

    @abstractmethod
    def source_levels_at(self, n: int, degree: float) -> Array:
        """Return the levels at which the differential from dim n is not zero on the vector spaces of one degree."""

    @abstractmethod
    def differential(self, at: Bidegree) -> GradedMatrix:
        """Return the matrix of the differential from an entry at one of the `source_levels`."""


class _DiagonalMap(NamedTuple):
    """d^r from a whole diagonal to the one below, with the levels at which it is not zero."""

    matrix: GradedMatrix
    source_levels: set[int]


class LaterContents(Caching, PageContents):
    """The contents of a page from E^1 on."""

    def __init__(self, complex_: FilteredComplex, route: PageRoute, r: int) -> None:
        self._complex = complex_
        self._route = route
        self._r = r
        self._dims = set(complex_.modules)
        self._diagonals: dict[int, Diagonal] = {}
        self._maps: dict[int, _DiagonalMap] = {}

    def diagonal(self, n: int) -> Diagonal:
        return remembered(self._diagonals, n, lambda: self._find_diagonal(n))

    def _find_diagonal(self, n: int) -> Diagonal:
        if n not in self._dims:
            return Diagonal.empty()
        return Diagonal.of(self._route.bars(self._r, n))

    def entry(self, at: Bidegree, indexing: Indexing) -> Basis:
        diagonal = self.diagonal(at.n)
        span = diagonal.span(at.p)
        return LaterEntry(self._complex, self._r, at, indexing, self._route, diagonal.ids[span], diagonal.barcode[span])

    def _map_from(self, n: int) -> _DiagonalMap:
        return remembered(self._maps, n, lambda: self._find_map(n))

    def _find_map(self, n: int) -> _DiagonalMap:
        terms = self._route.differential(self._r, n)
        source = self.diagonal(n)
        target = self.diagonal(n - 1)
        rows = target.rows(terms.targets)
        columns = source.rows(terms.sources)
        matrix = from_entries(rows, columns, terms.coefficients, target.births, source.births, self._complex.field)
        return _DiagonalMap(matrix, set(source.levels[columns].tolist()))

    def source_levels(self, n: int) -> set[int]:
        if n not in self._dims:
            return set()
        return self._map_from(n).source_levels

    def source_levels_at(self, n: int, degree: float) -> Array:
        if not self.source_levels(n):
            return np.empty(0, np.int64)
        rows, columns, _ = entries_of(self._map_from(n).matrix)
        source = self.diagonal(n)
        target = self.diagonal(n - 1)
        joins_living_bars = source.alive_at(degree)[columns] & target.alive_at(degree)[rows]
        return np.unique(source.levels[columns[joins_living_bars]])

    def differential(self, at: Bidegree) -> GradedMatrix:
        rows = self.diagonal(at.n - 1).span(at.p - self._r)
        columns = self.diagonal(at.n).span(at.p)
        return _block(self._map_from(at.n).matrix, rows, columns)


def _block(matrix: GradedMatrix, rows: slice, columns: slice) -> GradedMatrix:
    """Return a block whose columns are zero outside it. Unlike `take`, this costs nothing for the rows outside."""
    column_starts = matrix.indptr[columns.start : columns.stop + 1]
    entries = slice(column_starts[0], column_starts[-1])
    return GradedMatrix(
        indptr=column_starts - column_starts[0],
        indices=matrix.entry_rows[entries] - np.int32(rows.start),
        data=values_of(matrix)[entries],
        rows=matrix.row_degrees[rows],
        columns=matrix.column_degrees[columns],
        field=matrix.field,
    )


class ZerothContents(Caching, PageContents):
    """The contents of E^0. The id of a bar is the place of the generator that starts it."""

    def __init__(self, complex_: FilteredComplex) -> None:
        self._page = ZerothPage(complex_)
        self._diagonals: dict[int, Diagonal] = {}
        self._source_levels: dict[int, set[int]] = {}

    def diagonal(self, n: int) -> Diagonal:
        return remembered(self._diagonals, n, lambda: self._find_diagonal(n))

    def _find_diagonal(self, n: int) -> Diagonal:
        chains = self._page.in_dim(n)
        barcode_form = homology_between(from_zero(chains.quotients), to_zero(chains.quotients))
        starters, _ = barcode_form.bars.ends
        by_level = key_order(chains.levels[starters])
        ids = starters[by_level]
        births, deaths = barcode_form.relations.barcode[by_level].T
        return Diagonal.of(PageBars(ids=ids, levels=chains.levels[ids], births=births, deaths=deaths))

    def entry(self, at: Bidegree, indexing: Indexing) -> Basis:
        return ZerothEntry(self._page.complex, at, indexing, self._page.in_dim(at.n))

    def source_levels(self, n: int) -> set[int]:
        return remembered(self._source_levels, n, lambda: self._find_source_levels(n))

    def _find_source_levels(self, n: int) -> set[int]:
        d = self._page.chains.boundaries[n]
        sources = d.target.normal_form(d.matrix).nonzero_columns()
        return set(self._page.in_dim(n).levels[sources].tolist())

    def source_levels_at(self, n: int, degree: float) -> Array:
        d = self._page.chains.boundaries[n]
        has_entered = d.source.generators <= degree
        finite_degree = min(degree, np.finfo(float).max)  # for inf, a degree that is past all others
        images = d.matrix.take(columns=has_entered).with_degrees(columns=np.full(has_entered.sum(), finite_degree))
        sources = d.target.normal_form(images).nonzero_columns()
        return np.unique(self._page.in_dim(n).levels[has_entered][sources])

    def differential(self, at: Bidegree) -> GradedMatrix:
        rows = self._page.in_dim(at.n - 1).levels == at.p
        columns = self._page.in_dim(at.n).levels == at.p
        return self._page.chains.boundaries[at.n].matrix.take(rows, columns)
