"""The column reduction, and what it answers: spans, solutions and kernels.

The reduction of A adds multiples of earlier columns to later ones, until no two columns have the same *pivot*, which is
the last row in which a column is not zero. That gives R = A V, with V invertible and upper triangular. So:

    the non-zero columns of R are a basis of the span of A;
    the columns of V at which R is zero are a basis of the kernel of A;
    if b = R q, then x = V q solves A x = b.

V fills in, so it is never stored. Only the steps are recorded: U[i, j] is the multiple of column i of R that was taken
off column j. Then A = R (1 + U), and to multiply by V is to divide by 1 + U.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Degrees, Indices, Values
from ..base.immutable import Caching, cached
from .fields import Field
from .indexing import as_indices, degree_order, first_indices, join, positions
from .kernels.reduction import divide_columns, reduce_columns
from .kernels.sparse import Columns
from .matrix import GradedMatrix, unit_columns, values_of, zeros


class Unsolvable(ValueError):
    """The right-hand side has a `column` that is not in the span."""

    def __init__(self, column: int) -> None:
        super().__init__(column)
        self.column = column


class Division(NamedTuple):
    """The result of dividing by a basis: the dividend is basis @ quotient + remainder."""

    quotient: GradedMatrix
    remainder: GradedMatrix


class _Divisor(NamedTuple):
    """A matrix whose non-zero columns have distinct pivots, in the form that `divide_columns` takes."""

    columns: Columns
    position: Indices  # for each row of a dividend, the row that it is here, or -1 if it is left out
    column_of_pivot: Indices  # for each row, the column whose pivot it is, or -1
    scales: Values  # for each column, the inverse of its coefficient at the pivot
    field: Field

    def divide(self, dividend: GradedMatrix, usable: Indices, row_degrees: Degrees) -> GradedMatrix:
        """Divide each column j by the first `usable[j]` columns, and return the quotient on top of the remainder."""
        indptr, indices, data = self.columns
        starts, rows, values = divide_columns(
            dividend.indptr,
            dividend.indices,
            values_of(dividend),
            self.position,
            usable,
            indptr,
            indices,
            data,
            self.column_of_pivot,
            self.scales,
            self.field.arithmetic,
        )
        return GradedMatrix(starts, rows, values, row_degrees, dividend.column_degrees, self.field)


class Reduction(Caching):
    """The reduction R = A V of a matrix A.

    `rows` and `columns` list what takes part, in order; by default everything, by degree. A caller that wants the span
    alone, and no solutions or kernel, passes `track=False`, and the steps are not recorded.

    `pivot_columns` lists the columns of A that do not reduce to zero, in order, and `pivot_rows` has their pivots.
    Arguments and results number rows and columns as A does. The private arrays number them by their places in `rows`
    and `columns`.
    """

    def __init__(
        self, matrix: GradedMatrix, rows: Indices | None = None, columns: Indices | None = None, *, track: bool = True
    ) -> None:
        self.field = matrix.field
        self.row_degrees = matrix.row_degrees
        self.column_degrees = matrix.column_degrees
        self.rows = degree_order(matrix.row_degrees) if rows is None else rows
        self.columns = degree_order(matrix.column_degrees) if columns is None else columns

        position = positions(self.rows, len(matrix.row_degrees))
        pivots, column_of_pivot, scales, reduced, steps = reduce_columns(
            matrix.indptr,
            matrix.indices,
            values_of(matrix),
            self.columns,
            position,
            len(self.rows),
            track,
            self.field.arithmetic,
        )
        self._reduced = _Divisor(reduced, position, column_of_pivot, scales, self.field)
        self._steps = steps
        self._nonzero_places = as_indices(pivots >= 0)
        self.pivot_rows: Indices = self.rows[pivots[self._nonzero_places]]
        self.pivot_columns: Indices = self.columns[self._nonzero_places]

    @cached
    def _stacked_degrees(self) -> Degrees:
        """The degrees of the columns that take part, in their order, and then those of the rows."""
        return np.concatenate([self.column_degrees[self.columns], self.row_degrees[self.rows]])

    @property
    def _ordered_degrees(self) -> Degrees:
        """The degrees of the columns that take part, in their order."""
        return self._stacked_degrees[: len(self.columns)]

    @property
    def zero_columns(self) -> Indices:
        """The columns of A that reduce to zero, in order."""
        return np.delete(self.columns, self._nonzero_places)

    def reduced(self, which: Array | slice = slice(None)) -> GradedMatrix:
        """Return some of the non-zero columns of R, chosen by their places in `pivot_columns`."""
        indptr, indices, data = self._reduced.columns
        row_degrees = self.row_degrees[self.rows]
        ordered = GradedMatrix(indptr, indices, data, row_degrees, self.column_degrees[self.columns], self.field)
        return ordered.take(columns=self._nonzero_places[which]).place_rows(self.rows, self.row_degrees)

    @cached
    def basis(self) -> GradedMatrix:
        """A basis of the span: all non-zero columns of R."""
        return self.reduced()

    def divide(self, targets: GradedMatrix) -> Division:
        """Divide by `basis`. The remainder is the normal form modulo the span."""
        stacked = self._divide_within_degrees(targets)
        remainder = stacked.take(rows=len(self.columns) + first_indices(len(self.rows)))
        return Division(
            quotient=stacked.take(rows=self._nonzero_places),
            remainder=remainder.place_rows(self.rows, self.row_degrees),
        )

    def remainder(self, targets: GradedMatrix) -> GradedMatrix:
        """Return the normal form of each column modulo the span."""
        if targets.is_zero() or not len(self._nonzero_places):
            return targets
        return self.divide(targets).remainder

    def coordinates(self, targets: GradedMatrix, which: Array, free_rows: Indices) -> GradedMatrix:
        """Return some coordinates of the targets in `basis`, completed by the rows that are no pivot.

        Degrees are ignored. The result has a row for each of the columns `which` of `basis`, and then one for each of
        the `free_rows`.
        """
        return self.all_coordinates(targets).take(rows=self.coordinate_rows(which, free_rows))

    def all_coordinates(self, targets: GradedMatrix) -> GradedMatrix:
        """Return the quotient by all of R on top of the remainder, whatever the degrees."""
        return self._divide(targets, usable=np.full(targets.shape[1], len(self.columns), np.int32))

    def coordinate_rows(self, which: Array, free_rows: Indices) -> Indices:
        """Return the rows of `all_coordinates` that stand for the columns `which` of `basis`, and for `free_rows`."""
        in_quotient = self._nonzero_places[which]
        in_remainder = len(self.columns) + self._reduced.position[free_rows]
        return join([in_quotient, in_remainder], np.int32)

    def change_of_basis(self, columns: Indices) -> GradedMatrix:
        """Return these columns of V."""
        places = positions(self.columns, len(self.column_degrees))[columns]
        return self._apply_change_of_basis(unit_columns(places, self._ordered_degrees, self.field))

    def kernel(self) -> GradedMatrix:
        """Return a basis of the kernel."""
        return self.change_of_basis(self.zero_columns)

    def solve(self, targets: GradedMatrix) -> GradedMatrix:
        """Return an x with A x = targets, on the rows that take part. Raises `Unsolvable` if there is none."""
        if targets.is_zero():
            return zeros(self.column_degrees, targets.column_degrees, self.field)
        stacked = self._divide_within_degrees(targets)
        in_remainder = stacked.entry_rows >= len(self.columns)
        if in_remainder.any():
            raise Unsolvable(int(stacked.entry_columns[in_remainder][0]))
        return self._apply_change_of_basis(stacked)

    def _divide_within_degrees(self, targets: GradedMatrix) -> GradedMatrix:
        """Divide each target by the columns of R whose degree is at most its own."""
        usable = np.searchsorted(self._ordered_degrees, targets.column_degrees, side="right").astype(np.int32)
        return self._divide(targets, usable)

    def _divide(self, targets: GradedMatrix, usable: Indices) -> GradedMatrix:
        """Return the quotient by R on top of the remainder. The rows stand for `columns`, and then for `rows`."""
        return self._reduced.divide(targets, usable, self._stacked_degrees)

    def _apply_change_of_basis(self, vectors: GradedMatrix) -> GradedMatrix:
        """Return V times vectors whose rows go by the places in `columns`."""
        _, step_columns, _ = self._steps
        if len(step_columns):
            count = len(self.columns)
            diagonal = first_indices(count)
            one_plus_steps = _Divisor(
                self._steps,
                position=diagonal,
                column_of_pivot=diagonal,
                scales=self.field.ones(count),
                field=self.field,
            )
            all_usable = np.full(vectors.shape[1], count, np.int32)
            vectors = one_plus_steps.divide(vectors, all_usable, self._ordered_degrees)
        return vectors.place_rows(self.columns, self.column_degrees)
