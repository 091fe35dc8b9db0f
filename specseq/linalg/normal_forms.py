"""Echelon forms and the graded Smith normal form, read off the reduction.

The reduction gives R = A T, in which no two columns have the same pivot. With the rows in reverse order, a pivot is the
first row of its column, so R is an echelon form once its columns are sorted.

For the Smith form, divide each non-zero column of R by its pivot entry, and take it as a new generator of the target in
place of the row of that pivot. In this basis, which is the inverse of S, only the pivot entries of R are left.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Indices
from ..base.immutable import Immutable, cached
from ..display.algebra import SmithView
from ..display.view import Displayed
from .indexing import first_indices, positions
from .matrix import GradedMatrix, from_entries, hstack, identity, unit_columns, values_of
from .pairing import without
from .reduction import Reduction

TRACE_SIDE = 200  # a trace holds a matrix for each step


def _require_matrix(matrix: object) -> None:
    if not isinstance(matrix, GradedMatrix):
        raise TypeError("a normal form needs degrees: pass the .matrix of a module or morphism, or a graded_matrix()")


def column_echelon(matrix: GradedMatrix) -> tuple[GradedMatrix, GradedMatrix]:
    """Bring a matrix A to column echelon form, in which each column starts below the one before it and zero columns
    come last.

    Args:
        matrix: The GradedMatrix A.

    Returns:
        The pair (A T, T), where T is invertible.

    >>> A = ss.graded_matrix([[1, 1], [1, 0]], [0, 0], [1, 2], field=3)
    >>> form, T = ss.column_echelon(A)
    >>> form.toarray().tolist(), form == A @ T
    ([[1, 0], [1, 2]], True)
    """
    _require_matrix(matrix)
    reduction = Reduction(matrix, rows=first_indices(matrix.shape[0])[::-1])
    by_pivot = reduction.pivot_columns[np.argsort(reduction.pivot_rows)]
    change = reduction.change_of_basis(np.concatenate([by_pivot, reduction.zero_columns]))
    return matrix @ change, change


def row_echelon(matrix: GradedMatrix) -> tuple[GradedMatrix, GradedMatrix]:
    """Bring a matrix A to row echelon form, in which each row starts to the right of the one above it and zero rows
    come last.

    Args:
        matrix: The GradedMatrix A.

    Returns:
        The pair (S A, S), where S is invertible.

    >>> A = ss.graded_matrix([[1, 1], [1, 1]], [0, 1], [2, 3])
    >>> R, S = ss.row_echelon(A)
    >>> R.toarray().tolist(), S @ A == R
    ([[1, 1], [0, 0]], True)
    """
    _require_matrix(matrix)
    form, change = column_echelon(matrix.T)
    return form.T, change.T


class SmithStep(NamedTuple):
    """The matrix after one step, and the (row, column) of the pivot that the step used."""

    description: str
    pivot: tuple[int, int] | None
    matrix: GradedMatrix


class SmithForm(Immutable, Displayed):
    """`S @ A @ T == D`, with S and T invertible and at most one entry in each row and column of D.

    As in the paper, rows and columns keep their places and degrees; `permuted()` moves the entries onto the main
    diagonal. `pivots` lists their (row, column). It unpacks as `S, D, T`.
    """

    def __init__(self, matrix: GradedMatrix, trace: bool = False) -> None:
        _require_matrix(matrix)
        if trace and max(matrix.shape) > TRACE_SIDE:
            raise ValueError(
                f"a trace is for at most {TRACE_SIDE} rows and columns, not {matrix.shape}: pass trace=False"
            )
        self.matrix = matrix
        self.field = matrix.field
        self._reduction = Reduction(matrix)
        rows = self._reduction.pivot_rows
        columns = self._reduction.pivot_columns
        self.pivots = np.column_stack([rows, columns])

        reduced = self._reduction.basis
        is_pivot = reduced.entry_rows == rows[reduced.entry_columns]
        self._pivot_values = values_of(reduced)[is_pivot]
        self.D = from_entries(rows, columns, self._pivot_values, matrix.row_degrees, matrix.column_degrees, self.field)
        self.steps = tuple(self._trace()) if trace else ()

    @cached
    def T(self) -> GradedMatrix:
        """The new basis of the source, in the old one."""
        return self._reduction.change_of_basis(first_indices(self.matrix.shape[1]))

    @cached
    def S_inverse(self) -> GradedMatrix:
        """The new basis of the target, in the old one."""
        degrees = self.matrix.row_degrees
        pivot_rows = self._reduction.pivot_rows
        rows, columns, values = self._reduction.basis.entries()
        scaled = self.field.divide(values, self._pivot_values[columns])
        new_generators = from_entries(rows, columns, scaled, degrees, degrees[pivot_rows], self.field)

        other_rows = _all_but(pivot_rows, len(degrees))
        old_generators = unit_columns(other_rows, degrees, self.field)
        column_of_row = positions(np.concatenate([pivot_rows, other_rows]), len(degrees))
        return hstack(new_generators, old_generators).take(columns=column_of_row)

    @cached
    def S(self) -> GradedMatrix:
        """The old basis of the target, in the new one."""
        return Reduction(self.S_inverse).solve(identity(self.matrix.row_degrees, self.field))

    @cached
    def T_inverse(self) -> GradedMatrix:
        """The old basis of the source, in the new one."""
        return Reduction(self.T).solve(identity(self.matrix.column_degrees, self.field))

    def permuted(self) -> tuple[GradedMatrix, GradedMatrix, GradedMatrix]:
        """Return (S, D, T) with the entries of D on its main diagonal.

        Rows and columns take their degrees with them.
        """
        height, width = self.matrix.shape
        pivot_rows, pivot_columns = self.pivots.T
        rows = np.concatenate([pivot_rows, _all_but(pivot_rows, height)])
        columns = np.concatenate([pivot_columns, _all_but(pivot_columns, width)])
        return self.S.take(rows=rows), self.D.take(rows, columns), self.T.take(columns=columns)

    def _trace(self) -> Iterator[SmithStep]:
        """Reach D as one would by hand: for each pivot, clear its column and then its row."""
        matrix = self.matrix
        yield SmithStep("start", None, matrix)
        inverses = self.field.divide(self.field.ones(len(self.pivots)), self._pivot_values)
        for (i, j), inverse in zip(self.pivots.tolist(), inverses, strict=True):
            column = matrix.take(columns=[j])
            off_pivot = column.where(column.entry_rows != i)
            matrix = matrix - off_pivot @ matrix.take(rows=[i]) * inverse
            yield SmithStep(f"clear column {j} with row {i}", (i, j), matrix)

            # Column j has only its pivot, so adding it to other columns changes nothing but row i.
            matrix = matrix.where((matrix.entry_rows != i) | (matrix.entry_columns == j))
            yield SmithStep(f"clear row {i} with column {j}", (i, j), matrix)

    def __iter__(self) -> Iterator[GradedMatrix]:
        return iter((self.S, self.D, self.T))

    def _view(self) -> SmithView:
        steps = self.steps or (SmithStep("D = S A T", None, self.D),)
        return SmithView(str(self.field), [(step.description, step.pivot, step.matrix.corner()) for step in steps])


def _all_but(places: Indices, size: int) -> Indices:
    return without(first_indices(size), places, size)


def smith_form(matrix: GradedMatrix, *, trace: bool = False) -> SmithForm:
    """Compute the graded Smith normal form S A T = D.

    Args:
        matrix: The GradedMatrix A.
        trace: Whether to keep the matrix after each step, in `.steps`. The result then prints those steps.

    Returns:
        A SmithForm, which unpacks as (S, D, T).

    >>> A = ss.graded_matrix([[1, 1], [1, 0]], [0, 1], [2, 3], field=3)
    >>> S, D, T = ss.smith_form(A)
    >>> S @ A @ T == D
    True
    >>> print(D)
       2    3
    0  .  t^3
    1  t    .
    """
    return SmithForm(matrix, trace=trace)
