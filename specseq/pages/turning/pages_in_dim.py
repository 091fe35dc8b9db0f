"""The pages so far in one dim, as subquotients of E^1.

    E^r = (the classes of E^1 that survive to page r) / (the images of d^1, ..., d^{r-1})

So a class of E^1 that survives is a combination of the bars of E^r, plus a combination of those images, which we call
*hits*. The first combination is its class in E^r. If that is zero, the second says what it is the differential of.

A bar of E^1 is *retired* once a differential leaves from it or has a coefficient on it. Hits and newer bars are thus
combinations of retired bars alone. So the coefficient on any other bar of E^1 is simply read off, and only on the
retired ones is there a linear system to solve.

Classes are the columns of matrices. Each has a degree, the value of the persistence parameter at which it is taken,
and a solution uses only the bars, hits and relations that exist by then.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from ...base.arrays import Array, Degrees, Indices
from ...linalg.indexing import as_indices, first_indices
from ...linalg.matrix import GradedMatrix, hstack, unit_columns, zeros
from ...linalg.reduction import Reduction
from .bars import BarTable
from .first_page import FirstPage
from .route import NEVER
from .zeroth_page import ZerothPage


class Differential(NamedTuple):
    """d^r from one dim, with a column for each bar on which it is not zero."""

    sources: Indices  # the ids of those bars
    matrix: GradedMatrix  # their images in E^r, with a row for each id of the dim below
    first_classes: GradedMatrix  # the same images, as classes of E^1


class Hits(NamedTuple):
    """The images of all differentials so far into one dim. Hit j is d^r of a bar of the dim above."""

    first_classes: GradedMatrix  # column j is the hit, as a class of E^1
    sources: Indices  # the id of that bar
    pages: Array  # r

    def extended_by(self, d: Differential, r: int) -> Hits:
        return Hits(
            first_classes=hstack(self.first_classes, d.first_classes),
            sources=np.concatenate([self.sources, d.sources]),
            pages=np.concatenate([self.pages, np.full(len(d.sources), r)]),
        )

    @property
    def first_rows(self) -> Indices:
        """For each hit, one bar of E^1 on which it has a coefficient. That bar has the hit's level."""
        return self.first_classes.entry_rows[self.first_classes.indptr[:-1]]


class _Solution(NamedTuple):
    """The `combinations` have a row for each of some bars, then for each of some hits, and then for some relations."""

    combinations: GradedMatrix
    bar_ids: Indices
    hit_ids: Indices


class PagesInDim(NamedTuple):
    """One dim of E^1 and of all pages that have been made from it."""

    first_page: FirstPage
    bars: BarTable
    hits: Hits

    @staticmethod
    def start(zeroth: ZerothPage, n: int, *, trace_chains: bool) -> PagesInDim:
        """Make dim n of E^1, which nothing has hit yet."""
        first_page = FirstPage(zeroth, n)
        bars = first_page.bars(trace_chains=trace_chains)
        no_classes = zeros(bars.intervals.births, np.empty(0), zeroth.complex.field)
        no_hits = Hits(no_classes, sources=first_indices(0), pages=np.empty(0, np.int64))
        return PagesInDim(first_page, bars, no_hits)

    def classes(self, r: int, first_classes: GradedMatrix) -> GradedMatrix:
        """Return the classes in E^r of classes of E^1 that survive so far, with a row for each id."""
        bars = self.bars
        # The bars of E^1 have the first ids, so this adds a row of zeros for each newer bar.
        classes = first_classes.with_degrees(rows=bars.intervals.births)
        is_retired = bars.pages.last[classes.entry_rows] < r
        if is_retired.any():
            combinations, newer_bars, _ = self._solve(r, first_classes, with_bars=True)
            on_newer_bars = _first_rows(combinations, newer_bars, bars.intervals.births)
            classes = classes.where(~is_retired) + on_newer_bars
        is_alive = classes.column_degrees[classes.entry_columns] < bars.intervals.deaths[classes.entry_rows]
        return classes.where(is_alive)

    def preimages(self, r: int, first_classes: GradedMatrix, births_above: Degrees) -> GradedMatrix:
        """Write classes of E^1 that are zero in E^r as earlier differentials of the bars of the dim above.

        The result has a row for each of those bars, whose births are `births_above`.
        """
        if first_classes.is_zero():
            return zeros(births_above, first_classes.column_degrees, first_classes.field)
        combinations, _, hit_ids = self._solve(r, first_classes, with_bars=False)
        return _first_rows(combinations, self.hits.sources[hit_ids], births_above)

    @property
    def _first_page_count(self) -> int:
        """The number of bars of E^1."""
        return self.bars.first_classes.shape[0]

    def _solve(self, r: int, first_classes: GradedMatrix, *, with_bars: bool) -> _Solution:
        """Write classes of E^1 as sums of earlier hits, relations of E^1 and, `with_bars`, the newer bars of E^r.

        Only the coefficients on the bars of E^1 that retired before page r are matched. Each hit, relation and bar lies
        at one level, so only those within the range of the levels of these coefficients take part.
        """
        bars = self.bars
        hits = self.hits
        count = self._first_page_count
        levels = bars.intervals.levels
        is_retired = bars.pages.last[:count] < r
        rows = first_classes.entry_rows
        matched_levels = levels[rows[is_retired[rows]]]
        takes_part = (levels >= matched_levels.min(initial=NEVER)) & (levels <= matched_levels.max(initial=-NEVER))

        retired = as_indices(is_retired & takes_part[:count])
        newer_bars = bars.on_page(r, count + as_indices(takes_part[count:])) if with_bars else first_indices(0)
        hit_ids = as_indices((hits.pages < r) & takes_part.take(hits.first_rows))
        finite = bars.finite(retired)
        relations = unit_columns(
            finite, bars.intervals.births[:count], first_classes.field, bars.intervals.deaths[finite]
        )
        span = hstack(bars.first_classes.take(columns=newer_bars), hits.first_classes.take(columns=hit_ids), relations)
        return _Solution(Reduction(span, rows=retired).solve(first_classes), newer_bars, hit_ids)


def _first_rows(matrix: GradedMatrix, places: Indices, row_degrees: Degrees) -> GradedMatrix:
    """Move the first rows of a matrix to these places among rows with these degrees, and drop its other rows."""
    return matrix.where(matrix.entry_rows < len(places)).place_rows(places, row_degrees)


PagesByDim: TypeAlias = Mapping[int, PagesInDim]
Differentials: TypeAlias = Mapping[int, Differential]  # one d^r, by the dims from which it is not zero
