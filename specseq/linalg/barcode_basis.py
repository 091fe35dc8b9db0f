"""A basis of a free module of cycles in which the boundaries are diagonal, so that their quotient is a sum of bars.

The cycles are the kernel of some equations, within a free module whose generators are called rows here. The boundaries
are the columns of a matrix on those rows. (Of the `FreePullback` that stands for the cycles, only `equations` is used.
In a free complex those are the boundary matrix to the dim below.)

Reduce the matrix of the boundaries, with rows and columns in order of degree. Then:

    A column that does not reduce to zero is a *killer*. It ends the bar that is *born* at its pivot row, and the
    reduced column is the cycle of that bar.

    A row is *essential* if it is the last row of some cycle, but no killer's pivot. It starts an infinite bar. Its
    cycle comes from reducing the equations on the rows that are no pivot, and so has no entry in any other row that
    starts a bar. Leaving out the pivots loses nothing, since reduced killers cancel a cycle's entries there without
    changing its last row.

So the barcode needs only pivots, and no basis of all cycles is ever worked out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices
from ..base.immutable import Caching, cached
from .indexing import as_indices, degree_order, join, positions, sorted_bars
from .kernels.reduction import columns_needed
from .matrix import GradedMatrix, hstack, unit_columns, zeros
from .pairing import Pairing, is_incidence, linked, pivot_pairs, without
from .pullback import FreePullback
from .reduction import Reduction
from .relations import DiagonalRelations

_MANY_KILLERS = 50_000  # up to so many, reducing all of them is quick
_FEW_CYCLES = 4  # whoever asks for more cycles than this, one by one, is likely to want many


class Pivots(NamedTuple):
    """Where the bars start and end. The column `killers[i]` of the boundaries ends the bar of the row `born[i]`."""

    rows: Indices  # all rows, by degree
    born: Indices
    killers: Indices  # by degree
    essential: Indices  # the rows that start an infinite bar, by degree
    reduction: Reduction | None = None  # of the boundaries, if finding the pivots took one

    @staticmethod
    def from_pairing(pairing: Pairing, n: int) -> Pivots:
        """Return the pivots for the homology of a complex in dim n."""
        rows = pairing.order(n)
        born, killers = pairing.pairs(n + 1)
        return Pivots(rows=rows, born=born, killers=killers, essential=pairing.essential(n))

    @staticmethod
    def find(boundaries: GradedMatrix, cycles: FreePullback) -> Pivots:
        """Find the pivots for any cycles, and any boundaries among them."""
        rows = degree_order(boundaries.row_degrees)
        if is_incidence(boundaries.indptr):
            reduction = None
            born, killers = pivot_pairs(boundaries, rows, degree_order(boundaries.column_degrees))
        else:
            reduction = Reduction(boundaries, rows, track=False)
            born = reduction.pivot_rows
            killers = reduction.pivot_columns

        # Each row here is a column of the equations. It is the last row of a cycle if that column reduces to zero.
        unpaired = without(rows, born, len(rows))
        equations = cycles.equations()
        is_wide = len(unpaired) > equations.shape[0]
        not_cycles = pivot_pairs(equations, degree_order(equations.row_degrees), unpaired, dual=is_wide).killers
        essential = without(unpaired, not_cycles, len(rows))
        return Pivots(rows=rows, born=born, killers=killers, essential=essential, reduction=reduction)


class BarEnds(NamedTuple):
    """For each bar, the row that starts it, and the column of the boundaries that ends it or else -1."""

    starters: Indices
    killers: Indices


class BarcodeBasis(Caching):
    """One cycle for each bar of cycles / boundaries, in the order of the barcode.

    `relations` presents the sum of those bars. `independent` lists the killers, which are a basis of the span of the
    boundaries. Only they are reduced, and only once someone asks for a cycle or a class.

    Inside, the bars are first numbered as they are found: the finite ones in the order of their killers, and then the
    infinite ones. `_finite` has the place of each finite bar among the pairs of the pivots, some of which are empty
    bars. Row i of the barcode is the bar that was found as number `_order[i]`.
    """

    def __init__(self, boundaries: GradedMatrix, cycles: FreePullback, pivots: Pivots) -> None:
        self._cycles = cycles
        self._pivots = pivots
        self._row_degrees = boundaries.row_degrees
        self._boundaries = pivots.reduction or boundaries  # once they are reduced, the matrix need not be kept
        self._cycles_found_alone = 0
        self.independent: Indices = pivots.killers

        killer_degrees = boundaries.column_degrees[pivots.killers]
        self._finite = as_indices(self._row_degrees[pivots.born] < killer_degrees)
        births = self._row_degrees[self._starters_as_found()]
        deaths = np.concatenate([killer_degrees[self._finite], np.full(len(pivots.essential), np.inf)])
        self._order = as_indices(sorted_bars(births, deaths))
        self.relations = DiagonalRelations(births[self._order], deaths[self._order], boundaries.field)

    def _starters_as_found(self) -> Indices:
        return np.concatenate([self._pivots.born[self._finite], self._pivots.essential])

    @cached
    def ends(self) -> BarEnds:
        """What starts and what ends each bar."""
        no_killers = np.full(len(self._pivots.essential), -1)
        killers = join([self._pivots.killers[self._finite], no_killers], np.int32)
        return BarEnds(starters=self._starters_as_found()[self._order], killers=killers[self._order])

    @cached
    def _reduction(self) -> Reduction:
        """A reduction of the boundaries. Its non-zero columns are those of the killers, in their order."""
        boundaries = self._boundaries
        if isinstance(boundaries, Reduction):
            return boundaries
        rows = self._pivots.rows
        if is_incidence(boundaries.indptr):
            return Reduction(linked(boundaries, rows, self.independent), rows, track=False)
        return Reduction(boundaries, rows, self.independent, track=False)

    @cached
    def cycles(self) -> GradedMatrix:
        """The cycles of all bars, as columns."""
        return self.cycles_within(np.ones(len(self._row_degrees), bool))

    def cycles_within(self, within: Array) -> GradedMatrix:
        """Return `cycles` for the bars that start in the rows that a mask marks, with zero for the other bars.

        Those rows must span a direct summand: no boundary and no equation has both marked and unmarked rows.
        """
        is_wanted = within[self._starters_as_found()]
        wanted_finite = self._finite[is_wanted[: len(self._finite)]]
        blocks = []
        if len(wanted_finite):
            blocks.append(self._reduction.reduced(wanted_finite))
        if len(self._pivots.essential):
            blocks.append(self._essential_cycles(within))

        # Column 0 is zero, and serves every bar that is not wanted.
        zero_column = zeros(self._row_degrees, np.zeros(1), self.relations.matrix.field)
        cycles = hstack(zero_column, *blocks)
        column_of_bar = np.where(is_wanted, np.cumsum(is_wanted), 0)
        return cycles.take(columns=column_of_bar[self._order]).with_degrees(columns=self.relations.births)

    def _essential_cycles(self, within: Array) -> GradedMatrix:
        """Return the cycles of the infinite bars that start in the marked rows."""
        pivots = self._pivots
        essential = pivots.essential[within[pivots.essential]]
        equations = self._cycles.equations()
        if equations.is_zero() or not len(essential):
            return unit_columns(essential, self._row_degrees, equations.field)
        unpaired = without(pivots.rows[within[pivots.rows]], pivots.born, len(pivots.rows))
        last_needed = np.argmax(unpaired == essential[-1])
        return Reduction(equations, columns=unpaired[: last_needed + 1]).change_of_basis(essential)

    def cycle_alone(self, bar: int) -> GradedMatrix | None:
        """Return one column of `cycles` without finding the others, or None where that would save nothing.

        It saves time for the first few finite bars that are asked of a large complex.
        """
        boundaries = self._boundaries
        if (
            isinstance(boundaries, Reduction)
            or not self._is_worth_finding_alone(bar)
            or is_incidence(boundaries.indptr)
        ):
            return None
        self._cycles_found_alone += 1
        needed = self._killers_needed(boundaries, pair=self._finite[self._order[bar]])
        # Sorted, they break ties of degree as all columns do. So they reduce alike, and the bar's killer comes last.
        reduction = Reduction(boundaries.take(columns=np.sort(needed)), self._pivots.rows, track=False)
        last_column = reduction.reduced(slice(-1, None))
        return last_column.with_degrees(columns=self.relations.births[[bar]])

    def _is_worth_finding_alone(self, bar: int) -> bool:
        if len(self._pivots.killers) <= _MANY_KILLERS or self._cycles_found_alone >= _FEW_CYCLES:
            return False
        is_finite = self._order[bar] < len(self._finite)
        has_all_cycles = "cycles" in vars(self)  # where `cached` keeps them
        return is_finite and not has_all_cycles

    def _killers_needed(self, boundaries: GradedMatrix, pair: int) -> Indices:
        """Return the killer of one pair, and the earlier killers that may be added in reducing it."""
        rows = self._pivots.rows
        born = self._pivots.born
        killers = self._pivots.killers
        column_of_pivot = np.full(len(rows), -1, np.int32)
        column_of_pivot[born[: pair + 1]] = killers[: pair + 1]
        position = positions(rows, len(rows))
        return columns_needed(
            boundaries.indptr, boundaries.indices, position, column_of_pivot, killers[pair], born[pair]
        )

    def coordinates(self, cycles: GradedMatrix) -> GradedMatrix:
        """Return the classes of cycles, with a row for each bar. A bar that is dead at a cycle's degree gets zero."""
        # No other infinite bar's cycle has an entry in an essential row. So once the killers are divided out, the
        # coefficient of an infinite bar is read off its row.
        if not len(self.independent):
            return cycles.take(rows=self.ends.starters)
        stacked = self._reduction.all_coordinates(cycles)
        classes = stacked.place_rows(self._bar_of_coordinate, self.relations.births)
        return self.relations.remainder(classes.where(classes.entry_rows >= 0))

    @cached
    def _bar_of_coordinate(self) -> Indices:
        """For each row of the reduction's `all_coordinates`, the bar that it stands for, or -1."""
        reduction = self._reduction
        as_found = reduction.coordinate_rows(which=self._finite, free_rows=self._pivots.essential)
        return positions(as_found[self._order], len(reduction.columns) + len(reduction.rows))
