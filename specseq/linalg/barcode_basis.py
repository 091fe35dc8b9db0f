"""A basis of ker(outgoing) in which im(incoming) is diagonal, for maps of free modules."""

from __future__ import annotations

import numpy as np

from ..immutable import cached
from .arrays import Degrees, Indices
from .indexing import as_indices, degree_order, join, positions, sorted_bars
from .matrix import GradedMatrix, hstack
from .pairing import Pairing, is_incidence, linked, pivot_pairs, without
from .reduction import Reduction


class BarcodeBasis:
    """One cycle for each bar, in the order of the barcode.

    A reduced boundary is the cycle of the bar that it ends, so only the bars without end need the kernel itself.
    A caller that has paired the whole complex passes `pairing`, with the dim n of the middle term. Where the pairs are
    known that cheaply, only the columns that kill are reduced, and only once someone asks for a cycle or a class.
    """

    def __init__(
        self, incoming: GradedMatrix, outgoing: GradedMatrix, pairing: Pairing | None = None, n: int = 0
    ) -> None:
        self._incoming, degrees = incoming, incoming.row_degrees
        self._rows = pairing.order(n) if pairing else degree_order(degrees)
        if pairing:
            born, killers = pairing.pairs(n + 1)
        elif is_incidence(incoming.indptr):
            born, killers = pivot_pairs(incoming, self._rows, degree_order(incoming.column_degrees))
        else:
            self.__dict__["_boundaries"] = Reduction(incoming, self._rows, track=False)
            del self._incoming
            born, killers = self._boundaries.pivot_rows, self._boundaries.pivot_columns
        if pairing:
            self._essential = pairing.essential(n)
        else:
            unpaired = without(self._rows, born, len(degrees))
            not_cycles = pivot_pairs(
                outgoing, degree_order(outgoing.row_degrees), unpaired, dual=len(unpaired) > outgoing.shape[0]
            )[1]
            self._essential = without(unpaired, not_cycles, len(degrees))
        self._born, self._outgoing = born, outgoing if len(self._essential) else None
        self.independent: Indices = killers  # columns of `incoming` that are a basis of its span
        self._finite = as_indices(degrees[born] < incoming.column_degrees[killers])
        deaths = np.concatenate([incoming.column_degrees[killers[self._finite]], np.full(len(self._essential), np.inf)])
        births = degrees[np.concatenate([born[self._finite], self._essential])]
        self._order = as_indices(sorted_bars(births, deaths))
        self.births: Degrees = births[self._order]
        self.deaths: Degrees = deaths[self._order]

    @cached
    def ends(self) -> tuple[Indices, Indices]:
        """For each bar, the row that starts it, and the column of `incoming` that ends it or else -1."""
        killers = join([self.independent[self._finite], np.full(len(self._essential), -1)], np.int32)
        return np.concatenate([self._born[self._finite], self._essential])[self._order], killers[self._order]

    @cached
    def _boundaries(self) -> Reduction:
        if is_incidence(self._incoming.indptr):
            return Reduction(linked(self._incoming, self._rows, self.independent), self._rows, track=False)
        return Reduction(self._incoming, self._rows, self.independent, track=False)

    @cached
    def cycles(self) -> GradedMatrix:
        cycles = self._boundaries.reduced(self._finite)
        if self._outgoing is not None:
            unpaired = without(self._rows, self._born, len(self._rows))
            needed = unpaired[: np.argmax(unpaired == self._essential[-1]) + 1]
            cycles = hstack(cycles, Reduction(self._outgoing, columns=needed).change_of_basis(self._essential))
        return cycles.take(columns=self._order).with_degrees(columns=self.births)

    def coordinates(self, cycles: GradedMatrix) -> GradedMatrix:
        """The classes of cycles, without the bars that are dead by then."""
        # The cycle of a bar without end meets no other cycle's first cell, so its coefficient is read off directly.
        found = self._boundaries.coordinates(cycles, self._finite, self._essential)
        return self.alive(found.place_rows(positions(self._order, len(self._order)), self.births))

    def alive(self, classes: GradedMatrix) -> GradedMatrix:
        rows, columns, _ = classes.entries()
        return classes.where(classes.column_degrees[columns] < self.deaths[rows])
