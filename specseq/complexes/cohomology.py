"""Persistent cohomology, with representative cocycles."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..display import barcodes, text
from ..immutable import Immutable, cached
from ..linalg.arrays import Array
from ..linalg.indexing import sorted_bars
from ..linalg.matrix import GradedMatrix
from ..linalg.pairing import Pairing, without
from ..linalg.reduction import Reduction
from ..modules.elements import by_name
from ..modules.morphism import Morphism
from ..modules.subquotient import bar_index


class Cohomology(Immutable):
    """H^n of a complex. Its maps run against the degrees, and its bars are those of H_n.

    The cocycle of a bar [b, d) restricts to a cocycle at every degree below d. At any degree, those of the bars that
    are alive form a basis. In a complex with torsion they vanish on the relations, so for a pair they vanish on A.

    >>> circle = ss.SimplicialComplex([[0, 1], [1, 2], [0, 2]], [1, 2, 3])
    >>> circle.cohomology(1).cocycle(0)
    {(0, 2): 1}
    """

    def __init__(self, pairing: Pairing, n: int, incoming: GradedMatrix, boundary: Morphism) -> None:
        self.field, self.dim = boundary.field, n
        self._pairing, self._incoming, self._boundary = pairing, incoming, boundary
        (born, killers), essential = pairing.pairs(n + 1), pairing.essential(n)
        starters = np.concatenate([born, essential])
        deaths = np.concatenate([incoming.column_degrees[killers], np.full(len(essential), np.inf)])
        order = sorted_bars(pairing.degrees(n)[starters], deaths)
        self._starters, self._deaths = starters[order], deaths[order]

    def barcode(self) -> Array:
        """The bars [birth, death), as a sorted array of shape (k, 2)."""
        return np.column_stack([self._pairing.degrees(self.dim)[self._starters], self._deaths])

    @cached
    def representatives(self) -> GradedMatrix:
        """A column for each bar: its cocycle's values on the generators. As in any dual, degrees are negated."""
        pairing, n, cells = self._pairing, self.dim, self._boundary.source.generators
        columns = without(pairing.order(n), pairing.pairs(n)[1], self._incoming.shape[0])[::-1].copy()
        coboundary = Reduction(self._incoming.T, pairing.order(n + 1)[::-1].copy(), columns)
        on_cone = coboundary.change_of_basis(self._starters)
        is_cell = np.arange(on_cone.shape[0]) < len(cells)
        cocycles, on_relations = on_cone.take(rows=is_cell), on_cone.take(rows=~is_cell)
        if not on_relations.is_zero():
            # Extend the part on the relations to all generators, and take off its coboundary.
            anytime = on_relations.with_degrees(columns=np.full(on_cone.shape[1], np.inf))
            extended = Reduction(self._boundary.target.relation_basis.T).solve(anytime)
            cocycles = cocycles - self._boundary.matrix.T @ extended
        rows, bars, _ = cocycles.entries()
        cocycles = cocycles.where(cells[rows] < self._deaths[bars])
        rows, bars, _ = cocycles.entries()
        degrees = cocycles.column_degrees.copy()
        np.maximum.at(degrees, bars, cocycles.row_degrees[rows])
        return cocycles.with_degrees(columns=degrees)

    def cocycle(self, i: int) -> dict[Any, Any]:
        """The cocycle of bar i, as {cell: value}."""
        return by_name(self.representatives, bar_index(i, len(self._deaths)), self._boundary.source.names)

    def plot(self, kind: str = "barcode", *, ax: Any = None) -> Any:
        """Draw the "barcode" or the "diagram". Returns the matplotlib axes."""
        return barcodes.draw({f"$H^{{{self.dim}}}$": self.barcode()}, kind, ax)

    def __repr__(self) -> str:
        return f"Cohomology in dim {self.dim} over {self.field}: {text.bars(self.barcode())}"
