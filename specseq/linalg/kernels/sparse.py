"""Compiled rearrangements and products of sparse columns. The rows within a column are in no particular order."""

from __future__ import annotations

from typing import SupportsIndex, TypeAlias

import numpy as np

from ...base.arrays import Arithmetic, Array, Indices, Offsets, Values
from ...base.jit import kernel, prefetch, rare_step, unsigned
from .arithmetic import multiply_add

Columns: TypeAlias = tuple[Offsets, Indices, Values]  # a sparse matrix as a kernel returns it: indptr, indices, data

# A transpose writes all over memory. So many entries ahead, it fetches the cursor of a row, and then its target.
_CURSOR_AHEAD = 64
_ENTRY_AHEAD = 24


@rare_step
def resized(array: Array, used: SupportsIndex, size: SupportsIndex) -> Array:
    """Return a new array of this size that starts with the first `used` entries of the old one."""
    result = np.empty(size, array.dtype)
    for i in range(used):
        result[i] = array[i]
    return result


@kernel
def gather(indptr: Offsets, indices: Indices, data: Values, columns: Indices, new_rows: Indices) -> Columns:
    """Return the matrix of these columns, in which row i has become row `new_rows[i]`, or is dropped if that is -1.

    If `new_rows` is empty, all rows stay as they are.
    """
    room = 0
    for column in columns:
        room += indptr[column + 1] - indptr[column]
    starts = np.zeros(len(columns) + 1, np.int64)
    rows = np.empty(room, np.int32)
    values = np.empty(room, data.dtype)
    used = np.int64(0)
    for j in range(len(columns)):
        for entry in range(indptr[columns[j]], indptr[columns[j] + 1]):
            row = new_rows[indices[entry]] if len(new_rows) else indices[entry]
            if row >= 0:
                rows[used] = row
                values[used] = data[entry]
                used += 1
        starts[j + 1] = used
    if 2 * used < room:  # a slice would keep all the room alive
        return starts, resized(rows, used, used), resized(values, used, used)
    return starts, rows[:used], values[:used]


@kernel
def transpose(indptr: Offsets, indices: Indices, data: Values, height: int) -> Columns:
    """Return the transpose of a matrix with `height` rows. The entries of each of its columns come by increasing row.

    This is a counting sort of the entries by row. The last loop keeps true that `starts[i + 1]` is the cursor of row i:
    the place where its next entry goes. So it ends as the start of row i + 1.
    """
    last_entry = len(indices) - 1
    starts = np.zeros(height + 2, np.int64)
    for entry in range(len(indices)):
        prefetch(starts, indices[min(entry + _CURSOR_AHEAD, last_entry)] + 2)
        starts[indices[entry] + 2] += 1
    for i in range(height):
        starts[i + 2] += starts[i + 1]

    rows = np.empty(len(indices), np.int32)
    values = np.empty(len(indices), data.dtype)
    for j in range(len(indptr) - 1):
        for entry in range(indptr[j], indptr[j + 1]):
            prefetch(starts, indices[min(entry + _CURSOR_AHEAD, last_entry)] + 1)
            coming_place = starts[indices[min(entry + _ENTRY_AHEAD, last_entry)] + 1]
            prefetch(rows, coming_place)
            prefetch(values, coming_place)

            cursor = indices[entry] + 1
            place = starts[cursor]
            rows[place] = j
            values[place] = data[entry]
            starts[cursor] += 1
    return starts[:-1], rows, values


@kernel
def multiply(
    left_indptr: Offsets,
    left_indices: Indices,
    left_data: Values,
    right_indptr: Offsets,
    right_indices: Indices,
    right_data: Values,
    height: int,
    k: Arithmetic,
) -> Columns:
    """Return the product of two matrices, of which the left one has `height` rows.

    The right factor may repeat a row within a column, or store a zero. The product does neither.

    Column j is summed densely, in `work`. The loop keeps true that the first `count` entries of `touched` are the rows
    that it has reached, and that just those have `stamps[row] == j + 1`. So `work` never needs clearing.
    """
    width = len(right_indptr) - 1
    work = np.zeros(height, left_data.dtype)
    touched = np.empty(height, np.int32)
    stamps = np.zeros(height, np.int32)

    starts = np.zeros(width + 1, np.int64)
    rows = np.empty(height + len(right_indices), np.int32)
    values = np.empty(len(rows), left_data.dtype)
    used = np.int64(0)

    for j in range(width):
        count = 0
        for right_entry in range(right_indptr[j], right_indptr[j + 1]):
            left_column = right_indices[right_entry]
            factor = right_data[right_entry]
            for left_entry in range(left_indptr[left_column], left_indptr[left_column + 1]):
                row = unsigned(left_indices[unsigned(left_entry)])
                if stamps[row] <= j:
                    stamps[row] = j + 1
                    work[row] = 0
                    touched[count] = row
                    count += 1
                work[row] = multiply_add(left_data[unsigned(left_entry)], factor, work[row], k)

        if used + count > len(rows):
            rows = resized(rows, used, 2 * len(rows))
            values = resized(values, used, len(rows))
        for i in range(count):
            row = unsigned(touched[i])
            value = work[row]
            if value != 0:
                rows[used] = row
                values[used] = value
                used += 1
        starts[j + 1] = used
    return starts, resized(rows, used, used), resized(values, used, used)
