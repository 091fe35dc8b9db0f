"""Bars that split off a free complex, before all of it is known.

Let σ be the youngest face of τ, and τ the oldest coface of σ. Then the two span a direct summand, whose bar runs from
σ to τ, and the rest of the complex is the Schur complement. To see that takes only the row of σ and the column of τ.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices
from ..base.rationals import Attempt, exactly
from .indexing import positions
from .kernels.sparse import Columns
from .kernels.splitting import split_columns
from .matrix import GradedMatrix, values_of


class Splitting(NamedTuple):
    """The pairs that split off a boundary matrix, in the order in which they do, and its columns after that."""

    born: Indices  # the rows σ
    killers: Indices  # the columns τ
    cleared: GradedMatrix  # its rows and columns are in the orders that were given
    row_positions: Indices  # where each row of the boundary stands in `cleared`
    column_positions: Indices  # the same for each column, or -1 for one that was left out

    def complement(self, rows: Array, columns: Array) -> GradedMatrix:
        """Return the Schur complement on the rows and columns that two masks mark, none of which may be in a pair."""
        return self.cleared.take(rows=self.row_positions[rows], columns=self.column_positions[columns])


def split_in_order(
    boundary: GradedMatrix, rows: Indices, columns: Indices, *, whole_rows: Array, whole_columns: Array
) -> Splitting:
    """Split pairs off a boundary matrix, one after another.

    `rows` lists all rows, and `columns` those columns that take part, each from the oldest. The masks mark the rows and
    columns that have all their entries in this matrix. Only those are paired.
    """
    row_positions = positions(rows, len(rows))
    is_whole = whole_columns[columns].view(np.int8)

    def split(attempt: Attempt) -> tuple[Indices, Columns]:
        values = attempt.encode(values_of(boundary))
        is_blocked = (~whole_rows[rows]).view(np.int8)
        pivots, (indptr, indices, cleared_values) = split_columns(
            boundary.indptr, boundary.indices, values, columns, row_positions, is_whole, is_blocked, attempt.k
        )
        return pivots, (indptr, indices, attempt.decode(cleared_values))

    pivots, (indptr, indices, data) = exactly(split, boundary.field.arithmetic)
    row_degrees = boundary.row_degrees[rows]
    column_degrees = boundary.column_degrees[columns]
    splits_off = pivots >= 0
    return Splitting(
        born=rows[pivots[splits_off]],
        killers=columns[splits_off],
        cleared=GradedMatrix(indptr, indices, data, row_degrees, column_degrees, boundary.field),
        row_positions=row_positions,
        column_positions=positions(columns, boundary.shape[1]),
    )
