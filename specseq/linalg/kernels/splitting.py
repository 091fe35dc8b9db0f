"""The compiled search for bars that split off a matrix of which only some entries are at hand.

`linalg/splitting.py` says why such a pair of a row and a column is a direct summand.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Arithmetic, Bytes, Indices, Offsets, Values, WritableBytes, WritableIndices, WritableValues
from ...base.jit import inner_step, kernel, prefetch, unsigned
from .accumulator import add_entry, bit_tree, next_pivot, pivot_up_to
from .arithmetic import as_scalar, inverse, multiply_add, negative
from .sparse import Columns, resized

# The columns come from all over memory. So many ahead, the kernel fetches the start of one, and then its entries.
_COLUMN_AHEAD = 16
_ENTRY_AHEAD = 8


@inner_step
def _move_pivot_first(rows: WritableIndices, values: WritableValues, first: np.int64, stop: np.int64) -> None:
    """Among the entries from `first` up to `stop`, swap the one in the last row with the first."""
    best = int(first)
    for entry in range(first + 1, stop):
        if rows[entry] > rows[best]:
            best = entry
    rows[first], rows[best] = rows[best], rows[first]
    values[first], values[best] = values[best], values[first]


@kernel
def split_columns(
    indptr: Offsets,
    indices: Indices,
    data: Values,
    columns: Indices,
    position: Indices,
    is_whole: Bytes,
    is_blocked: WritableBytes,
    k: Arithmetic,
) -> tuple[Indices, Columns]:
    """Take `columns` in order, and clear from each the pivots of those that have split off. Then try to split it off.

    No column repeats a row or stores a zero. `position` has the place of each row in the order by degree, and
    `columns` is in that order too. Below, rows and columns go by their places in those orders.
    `is_whole` marks the columns that have all their entries here. `is_blocked` marks the rows that cannot be paired,
    which at first are those that have entries elsewhere.

    A cleared column splits off if it is whole and its pivot is not blocked. Otherwise it stays, and blocks all its
    rows. So the loop keeps true that a row which is not blocked has no entry in any earlier column that stays.

    Returns the pivot of each column that splits off, with -1 for the others; and all the cleared columns, of which
    those that split off have their pivot first.
    """
    width = len(columns)
    height = len(is_blocked)
    pivots = np.full(width, -1, np.int32)
    column_of_pivot = np.full(height, -1, np.int32)
    scales = np.zeros(width, data.dtype)  # the inverse of the coefficient at each pivot
    work = np.zeros(height, data.dtype)
    tree, first_leaf = bit_tree(height)
    one = as_scalar(1, k)

    starts = np.zeros(width + 1, np.int64)
    rows = np.empty(2 * height + len(indices), np.int32)
    values = np.empty(len(rows), data.dtype)
    used = np.int64(0)

    for j in range(width):
        if used + height > len(rows):
            rows = resized(rows, used, 2 * len(rows))
            values = resized(values, used, len(rows))
        prefetch(indptr, columns[min(j + _COLUMN_AHEAD, width - 1)])
        coming_entry = indptr[columns[min(j + _ENTRY_AHEAD, width - 1)]]
        prefetch(indices, coming_entry)
        prefetch(data, coming_entry)

        # Copy the column, and see whether it has a row that has split off. Most have none.
        first_entry = used
        needs_clearing = False
        for entry in range(indptr[columns[j]], indptr[columns[j] + 1]):
            row = position[unsigned(indices[unsigned(entry)])]
            needs_clearing |= column_of_pivot[unsigned(row)] >= 0
            rows[unsigned(used)] = row
            values[unsigned(used)] = data[unsigned(entry)]
            used += 1

        if needs_clearing:
            for entry in range(first_entry, used):
                add_entry(work, tree, first_leaf, rows[entry], values[entry], one, k)
            used = first_entry

            # From the last row up: cancel a row that has split off, and write out any other.
            last_row = next_pivot(tree, first_leaf)
            while last_row >= 0:
                added = column_of_pivot[last_row]
                if added >= 0:
                    multiple = multiply_add(work[last_row], scales[added], 0, k)
                    factor = negative(multiple, k)
                    for entry in range(starts[added] + 1, starts[added + 1]):  # all but its pivot, which only cancels
                        add_entry(work, tree, first_leaf, rows[entry], values[entry], factor, k)
                else:
                    rows[used] = last_row
                    values[used] = work[last_row]
                    used += 1
                work[last_row] = 0
                last_row = pivot_up_to(tree, first_leaf, last_row)
        starts[j + 1] = used

        if used > first_entry and is_whole[j]:
            _move_pivot_first(rows, values, first_entry, used)
            pivot = rows[first_entry]
            if not is_blocked[pivot]:
                pivots[j] = pivot
                column_of_pivot[pivot] = j
                scales[j] = inverse(values[first_entry], k)
                continue
        for entry in range(first_entry, used):
            is_blocked[unsigned(rows[unsigned(entry)])] = 1
    cleared = starts, rows[:used], values[:used]
    return pivots, cleared
