"""The compiled history of a reduction whose columns arrive in one order and take precedence in another.

Each column has a level, and of two columns with one pivot, that of lower level keeps it. So at any time, the reduced
columns up to a level are a basis for the span of the columns up to that level that have arrived.

A *claim* is the event that a row becomes the pivot of a column: for the first time, or in place of another column.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Arithmetic, Indices, Keys, Offsets, Values
from ...base.jit import kernel
from .accumulator import add_entry, bit_tree, move_out, next_pivot
from .arithmetic import as_scalar, inverse, multiply_add, negative
from .sparse import resized

_FIRST_ROOM = 64  # claims; the room doubles whenever it runs out


@kernel
def take_pivots(
    indptr: Offsets, indices: Indices, data: Values, columns: Indices, levels: Keys, height: int, k: Arithmetic
) -> tuple[Indices, Keys, Indices]:
    """Reduce `columns` in turn. One of lower level takes the pivot of another, which is then reduced further.

    `levels` has the level of each column of the matrix, and `height` is its number of rows. Returns three arrays, with
    an entry for each claim, in order: the row, the level of the column that took it, and the column whose arrival set
    this off.

    The loop keeps true that the latest claims to the rows hold reduced columns, which together with the working column
    span all that has arrived.
    """
    work = np.zeros(height, data.dtype)
    tree, first_leaf = bit_tree(height)
    one = as_scalar(1, k)

    # Column i of `starts`, `rows` and `values` is the reduced column that made claim i, pivot first.
    starts = np.zeros(_FIRST_ROOM, np.int64)
    rows = np.empty(2 * height + len(indices), np.int32)
    values = np.empty(len(rows), data.dtype)
    claim_levels = np.empty(_FIRST_ROOM, np.int64)
    claim_causes = np.empty(_FIRST_ROOM, np.int32)
    latest_claim = np.full(height, -1, np.int64)  # by row
    count = 0

    for column in columns:
        for entry in range(indptr[column], indptr[column + 1]):
            add_entry(work, tree, first_leaf, indices[entry], data[entry], one, k)
        level = levels[column]
        pivot = next_pivot(tree, first_leaf)
        while pivot >= 0:
            claim = latest_claim[pivot]
            if claim < 0 or level < claim_levels[claim]:
                if count + 2 > len(starts):
                    starts = resized(starts, count + 1, 2 * count)
                    claim_levels = resized(claim_levels, count, 2 * count)
                    claim_causes = resized(claim_causes, count, 2 * count)
                used = starts[count]
                if used + height > len(rows):
                    rows = resized(rows, used, 2 * len(rows))
                    values = resized(values, used, len(rows))

                # The working column claims the pivot.
                starts[count + 1] = move_out(work, tree, first_leaf, pivot, rows, values, used)
                claim_levels[count] = level
                claim_causes[count] = column
                latest_claim[pivot] = count
                count += 1
                if claim < 0:
                    break

                # The column that it displaced becomes the working column.
                for entry in range(starts[claim], starts[claim + 1]):
                    add_entry(work, tree, first_leaf, rows[entry], values[entry], one, k)
                level = claim_levels[claim]
                claim = latest_claim[pivot]

            multiple = multiply_add(work[pivot], inverse(values[starts[claim]], k), 0, k)
            factor = negative(multiple, k)
            for entry in range(starts[claim], starts[claim + 1]):
                add_entry(work, tree, first_leaf, rows[entry], values[entry], factor, k)
            pivot = next_pivot(tree, first_leaf)
    return rows[starts[:count]], claim_levels[:count], claim_causes[:count]
