"""The cells of a space U, on which the bars of several of its subspaces are compared.

Take the boundary of U in dim n + 1, with its columns in the order of U, and its rows in the order in which they join a
subspace A. A pivot in a row of A is a pair of the image of H(A) → H(U): it joins the cell at which a bar of A is born
to the cell at which a bar of U dies. The first may well come after the second. Such a pair is no bar, and no model of U
knows it, but it still says that the two bars are the same feature. That is why this works on the cells themselves.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple, Protocol

import numpy as np

from ...base.arrays import Array, Degrees, Indices
from ...complexes.chain import resolution_of
from ...linalg.fields import Field
from ...linalg.indexing import as_indices, degree_order, first_indices
from ...linalg.pairing import PairedBars, Pairing, PivotPairs, paired_bars, pivot_pairs, without
from ...modules.bars import CellBars
from .cell_map import CellMap
from .space import Space


class SubspaceRows(NamedTuple):
    """The cells of dim n of U, in the `order` in which they join a subspace, and the one of them that starts each bar.

    Those that never join come last. Cells that end a bar of the dim below may be left out, since they are no pivots.
    """

    order: Indices
    starters: Array


class CommonCells(Protocol):
    """The cells of U around one dim n, of which `count` have that dim."""

    count: int

    @abstractmethod
    def union_bars(self) -> PairedBars:
        """Return the bars of U in dim n, with their cells by number. Above dim 0 the infinite ones may be missing."""

    @abstractmethod
    def rows_of(self, subspace: Space, inclusion: CellMap, bars: CellBars) -> SubspaceRows:
        """Return the rows for a subspace, whose bars of dim n are these."""

    @abstractmethod
    def pivots(self, rows: Indices) -> PivotPairs:
        """Return the pivots of the boundary of U in dim n + 1, with its rows in this order."""


class ListedCommonCells(CommonCells):
    """The list of all cells of U. Each space breaks ties as its own bars do."""

    def __init__(self, union: Space, n: int, field: Field) -> None:
        self._n = n
        self._stored = union.stored
        self._pairing = resolution_of(self._stored.chains(field)).listed.pairing
        if not union.is_listed and n + 1 in self._pairing.boundaries:
            # Its own route breaks ties in another order than the list does, so the killers are renumbered in that.
            boundaries = {m: self._pairing.boundaries[m] for m in range(n + 2)}
            by_ties = np.argsort(union.tie_ranks(n + 1, self._stored.cells[n + 1].every_key()))
            boundaries[n + 1] = boundaries[n + 1].take(columns=by_ties)
            self._pairing = Pairing(boundaries, by_cohomology=True)
        self.count = len(self._pairing.degrees(n))

    def union_bars(self) -> PairedBars:
        n = self._n
        pairing = self._pairing
        essential = pairing.essential(0) if n == 0 else first_indices(0)
        return paired_bars(pairing.pairs(n + 1), essential, pairing.degrees(n), pairing.degrees(n + 1))

    def rows_of(self, subspace: Space, inclusion: CellMap, bars: CellBars) -> SubspaceRows:
        cells = self._stored.cells_in(self._n)
        keys = subspace.stored.cells_in(self._n).every_key()
        inside = as_indices(cells.places(inclusion.renamed_keys(keys)))
        inside = inside[entering_order(subspace.stored.degrees_in(self._n), subspace.tie_ranks(self._n, keys))]
        outside = without(self._pairing.order(self._n), inside, len(cells))
        starters = cells.places(inclusion.renamed_keys(starter_keys(bars)))
        return SubspaceRows(np.concatenate([inside, outside]), starters)

    def pivots(self, rows: Indices) -> PivotPairs:
        """Only the killers of U take part, since its other columns reduce to zero."""
        killers = self._pairing.pairs(self._n + 1).killers
        return pivot_pairs(self._pairing.boundaries[self._n + 1], rows, killers)


def entering_order(degrees: Degrees, tie_ranks: Array) -> Indices:
    """Return the order of cells by their degrees, and among equal ones by their ranks."""
    by_rank = as_indices(np.argsort(tie_ranks, kind="stable"))
    return by_rank[degree_order(degrees[by_rank])]


def starter_keys(bars: CellBars) -> Array:
    """Return the key of the cell at which each bar of a space is born. There must be some bar."""
    [site] = bars.cells.births.sites(first_indices(len(bars.pairs.barcode)))
    return site.keys
