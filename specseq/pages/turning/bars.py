"""The table of all the bars that the pages have had in one dim, each with the chain that it stands for.

A bar of E^r at level p stands for a chain x of Z^r_p, which means that x lies in F_p and ∂x in F_{p-r}. If the highest
term of ∂x is at level p - s, then x has no differential before d^s, and we say that the bar is *due* on page s.

A bar's id is its row in the table, and the bars of E^1 come first. No row is ever removed. A bar that d^r touches is
*retired* after page r, and the bars of the homology are added at the end. So one table holds all the pages so far.

This file is bookkeeping alone. A table never changes: its methods return new ones.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, Degrees, Indices
from ...base.immutable import Caching, Known, cached
from ...complexes.filtered import top_levels
from ...linalg.indexing import as_indices, degree_order, first_indices, key_order
from ...linalg.matrix import GradedMatrix, hstack
from ...linalg.relations import DiagonalRelations
from ...modules.homology import Homology
from ...modules.module import Module
from .route import NEVER


class Intervals(NamedTuple):
    """For each bar, its level and its interval [birth, death)."""

    levels: Array
    births: Degrees
    deaths: Degrees

    @staticmethod
    def of(homology: Homology, levels: Array) -> Intervals:
        relations = homology.bars.relations
        return Intervals(levels, relations.births, relations.deaths)

    def extended_by(self, other: Intervals) -> Intervals:
        return Intervals(
            levels=np.concatenate([self.levels, other.levels]),
            births=np.concatenate([self.births, other.births]),
            deaths=np.concatenate([self.deaths, other.deaths]),
        )


class EndCells(NamedTuple):
    """For each bar, the cells whose entry starts and ends it. A cell is a row (its dim, its place in that dim).

    The row of `death` has no meaning for an infinite bar.
    """

    birth: Array
    death: Array

    def extended_by(self, other: EndCells) -> EndCells:
        return EndCells(
            birth=np.concatenate([self.birth, other.birth]),
            death=np.concatenate([self.death, other.death]),
        )


class PageNumbers(NamedTuple):
    """Each bar is on the pages from `first` to `last`, and is due on the page `due`.

    `last` is NEVER until the bar is retired. `due` is NEVER for a retired bar, and for one whose chain is a cycle.
    """

    first: Array
    last: Array
    due: Array

    def extended_by(self, other: PageNumbers) -> PageNumbers:
        return PageNumbers(
            first=np.concatenate([self.first, other.first]),
            last=np.concatenate([self.last, other.last]),
            due=np.concatenate([self.due, other.due]),
        )


class Chains(NamedTuple):
    """Chains x, as the columns of `matrix`, with their `boundaries` ∂x. Arithmetic acts on both alike.

    The rows are the generators of the complex, and the degree of a column is the birth of its bar. Where the chains of
    the dim below have relations, a column of `boundaries` may differ from the plain product ∂x by some of those. It is
    the same element, written on generators of lower level.

    Turning a page reads only the boundaries. So the chains themselves are *traced* only for a caller who wants
    representatives, and otherwise `matrix` is None.
    """

    matrix: GradedMatrix | None
    boundaries: GradedMatrix

    @property
    def are_traced(self) -> bool:
        return self.matrix is not None

    def _alike(self, operation: Callable[..., GradedMatrix], *others: Chains) -> Chains:
        """Apply an operation to the boundaries of these chains and of any others, and to the chains if traced."""
        boundaries = operation(self.boundaries, *(other.boundaries for other in others))
        if self.matrix is None:
            return Chains(None, boundaries)
        return Chains(operation(self.matrix, *(other.matrix for other in others)), boundaries)

    def take(self, columns: Indices) -> Chains:
        return self._alike(lambda matrix: matrix.take(columns=columns))

    def extended_by(self, other: Chains) -> Chains:
        return self._alike(hstack, other)

    def __matmul__(self, combinations: GradedMatrix) -> Chains:
        return self._alike(lambda matrix: matrix @ combinations)

    def __sub__(self, other: Chains) -> Chains:
        return self._alike(operator.sub, other)

    def with_columns(self, places: Indices, replacements: Chains) -> Chains:
        """Return the chains with chain j of `replacements` in place of the chain `places[j]`."""
        count = self.boundaries.shape[1]
        chosen = first_indices(count)
        chosen[places] = count + first_indices(len(places))
        return self.extended_by(replacements).take(chosen)

    def with_boundaries_less(self, relations: GradedMatrix) -> Chains:
        """Return the same chains, with column j of `relations`, which is zero as a chain, taken from boundary j."""
        return Chains(self.matrix, self.boundaries - relations)


@dataclass(frozen=True, eq=False, repr=False)
class BarTable(Caching):
    """The bars of one dim. Bar i is item i of the arrays in `intervals`, `cells` and `pages`, and column i of matrices.

    Attributes:
        intervals: The level, birth and death of each bar.
        cells: The cells that start and end it.
        pages: The pages that have it, and the page on which it is due.
        chains: Its chain, with the boundary.
        first_classes: The class of its chain in E^1. This matrix has a row for each bar of E^1.
        levels_below: The levels of the generators of the dim below, which are the rows of the boundaries.
    """

    intervals: Intervals
    cells: EndCells
    pages: PageNumbers
    chains: Chains
    first_classes: GradedMatrix
    levels_below: Array

    @staticmethod
    def starting_on(
        page: int,
        *,
        intervals: Intervals,
        cells: EndCells,
        chains: Chains,
        first_classes: GradedMatrix,
        levels_below: Array,
    ) -> BarTable:
        """Make a table of bars that are all new on one page."""
        count = len(intervals.levels)
        pages = PageNumbers(
            first=np.full(count, page, np.int64),
            last=np.full(count, NEVER),
            due=_due_pages(chains, intervals.levels, levels_below),
        )
        return BarTable(intervals, cells, pages, chains, first_classes, levels_below)

    @property
    def count(self) -> int:
        return len(self.intervals.levels)

    @cached
    def order(self) -> Indices:
        """All ids, sorted by level, birth and death."""
        order = degree_order(self.intervals.deaths)
        order = order[degree_order(self.intervals.births[order])]
        return order[key_order(self.intervals.levels[order])]

    @cached
    def next_due_page(self) -> int:
        """The first page on which any bar is due, or NEVER."""
        return int(self.pages.due.min(initial=NEVER))

    def due_on(self, r: int) -> Indices:
        """Return the bars that are due on page r. On all others d^r is zero."""
        return as_indices(self.pages.due == r)

    def on_page(self, r: int, ids: Indices) -> Indices:
        """Keep, of these bars, the ones that E^r has."""
        is_on_page = (self.pages.first <= r) & (r <= self.pages.last)
        return ids[is_on_page.take(ids)]

    def finite(self, ids: Indices) -> Indices:
        """Keep, of these bars, the ones that die. They are the relations of `module(ids)`, in order."""
        return ids[self.intervals.deaths[ids] < np.inf]

    def module(self, ids: Indices) -> Module:
        """Return the direct sum of these bars."""
        field = self.first_classes.field
        return Module(Known(DiagonalRelations(self.intervals.births[ids], self.intervals.deaths[ids], field)))

    def retired(self, ids: Indices, *, after_page: int) -> BarTable:
        """Return the table in which these bars are on no later page. They keep their chains, which lifts subtract."""
        last = self.pages.last.copy()
        last[ids] = after_page
        due = self.pages.due.copy()
        due[ids] = NEVER
        return replace(self, pages=PageNumbers(self.pages.first, last, due))

    def extended_by(self, other: BarTable) -> BarTable:
        """Return the table with further bars at its end."""
        return BarTable(
            intervals=self.intervals.extended_by(other.intervals),
            cells=self.cells.extended_by(other.cells),
            pages=self.pages.extended_by(other.pages),
            chains=self.chains.extended_by(other.chains),
            first_classes=hstack(self.first_classes, other.first_classes),
            levels_below=self.levels_below,
        )

    def with_chains(self, ids: Indices, chains: Chains) -> BarTable:
        """Return the table in which these bars stand for other chains, of the same classes in E^1."""
        due = self.pages.due.copy()
        due[ids] = _due_pages(chains, self.intervals.levels[ids], self.levels_below)
        pages = PageNumbers(self.pages.first, self.pages.last, due)
        return replace(self, pages=pages, chains=self.chains.with_columns(ids, chains))


def _due_pages(chains: Chains, levels: Array, levels_below: Array) -> Array:
    """Return how far the boundary of each chain lies below the chain's level, or NEVER for a cycle."""
    due = np.full(len(levels), NEVER)
    not_cycles = chains.boundaries.nonzero_columns()
    due[not_cycles] = levels[not_cycles] - top_levels(chains.boundaries, levels_below)[not_cycles]
    return due
