"""Column reduction over the integers, which divides only by 1 and -1.

The *pivot* of a column is its last row that is not zero. A *divisor* is a column whose entry at its pivot is 1 or -1,
and which stores that entry first. No two divisors have the same pivot.

The entries are 32-bit integers, so a product of two, plus a third, fits 64 bits. A kernel gives up as soon as a sum
passes its `bound`. Its caller then runs it again in the interpreter, on Python's integers and with the bound inf.

The working column is held densely in `work`. The `heap` has each of its rows that is not zero, negated so that the
pivot comes first. It may also have rows that have become zero again, and may have a row twice.
"""

from __future__ import annotations

from heapq import heappop, heappush

import numpy as np

from ...base.arrays import Array, Indices, Offsets, Values, Watch
from ...base.jit import allocating_step, kernel
from .sparse import Columns

# How a kernel ends:
FINISHED = 0
OVERFLOWED = 1
STOPPED = 2  # by its watch, or by the limit on entries

# What becomes of a column:
VANISHES = 0
DIVIDES = 1
RESISTS = 2  # its pivot is no unit, or is not allowed


@allocating_step
def _add_column(
    work: Array,
    heap: list[int],
    rows: Array | list[int],
    values: Array | list[int],
    start: int,
    stop: int,
    factor: int,
    bound: float,
) -> bool:
    """Add a multiple of the entries from `start` up to `stop` to the working column. Return whether all sums fit."""
    for entry in range(start, stop):
        row = rows[entry]
        before = int(work[row])
        total = before + factor * int(values[entry])
        if abs(total) > bound:
            return False
        work[row] = total
        if before == 0:
            heappush(heap, -int(row))
    return True


@allocating_step
def _pop_pivot(work: Array, heap: list[int]) -> int:
    """Take the pivot off the heap and return it, or return -1 if the working column is zero."""
    while len(heap):
        row = -heappop(heap)
        if work[row] != 0:
            return row
    return -1


@allocating_step
def _as_columns(starts: list[int], rows: list[int], values: list[int], like: Values) -> Columns:
    return np.array(starts, np.int64), np.array(rows, np.int32), np.array(values, like.dtype)


@kernel
def find_divisors(
    indptr: Offsets,
    indices: Indices,
    data: Values,
    height: int,
    first_pivots: Indices,
    bound: float,
    entry_limit: int,
    watch: Watch,
) -> tuple[int, Array, Columns, Columns]:
    """Reduce each column by the divisors before it, until it vanishes or its pivot is new.

    Column j then becomes a divisor if its entry there is a unit, and that row is at least `first_pivots[j]`.

    Return how it ended, what became of each column, the divisors R, and the steps U. The columns that became divisors
    are R U. That matrix U is triangular with ones on its diagonal, so its own columns are divisors too.
    """
    fates = np.full(len(indptr) - 1, VANISHES, np.int8)
    divisor_with_pivot = np.full(height, -1, np.int32)
    work = np.zeros(height, data.dtype)
    heap = [0][:0]  # empty, and of a type that the compiler can see
    starts = [0]
    rows = heap.copy()
    values = heap.copy()
    step_starts = [0]
    step_rows = heap.copy()
    step_values = heap.copy()
    outcome = FINISHED
    for j in range(len(fates)):
        divisor_count = len(starts) - 1
        step_rows.append(divisor_count)
        step_values.append(1)

        fits = _add_column(work, heap, indices, data, indptr[j], indptr[j + 1], 1, bound)
        pivot = _pop_pivot(work, heap)
        while fits and pivot >= 0 and divisor_with_pivot[pivot] >= 0:
            divisor = int(divisor_with_pivot[pivot])
            factor = int(work[pivot]) * values[starts[divisor]]  # a unit is its own inverse
            step_rows.append(divisor)
            step_values.append(factor)
            fits = _add_column(work, heap, rows, values, starts[divisor], starts[divisor + 1], -factor, bound)
            pivot = _pop_pivot(work, heap)
        if not fits:
            outcome = OVERFLOWED
            break

        if pivot >= 0:
            fates[j] = DIVIDES if abs(work[pivot]) == 1 and pivot >= first_pivots[j] else RESISTS
        if fates[j] == DIVIDES:
            divisor_with_pivot[pivot] = divisor_count
        while pivot >= 0:  # empty the working column, into the new divisor if there is one
            if fates[j] == DIVIDES:
                rows.append(pivot)
                values.append(int(work[pivot]))
            work[pivot] = 0
            pivot = _pop_pivot(work, heap)
        if fates[j] == DIVIDES:
            starts.append(len(rows))
            step_starts.append(len(step_rows))
        else:
            del step_rows[step_starts[-1] :]
            del step_values[step_starts[-1] :]

        watch[1] += 1
        if watch[0] or len(rows) + len(step_rows) > entry_limit:
            outcome = STOPPED
            break
    divisors = _as_columns(starts, rows, values, data)
    steps = _as_columns(step_starts, step_rows, step_values, data)
    return outcome, fates, divisors, steps


@kernel
def divide_columns(
    indptr: Offsets,
    indices: Indices,
    data: Values,
    divisor_starts: Offsets,
    divisor_rows: Indices,
    divisor_values: Values,
    divisor_with_pivot: Indices,
    bound: float,
    entry_limit: int,
    watch: Watch,
) -> tuple[int, Columns, Columns]:
    """Write each column as a combination of the divisors, plus a remainder that is zero at all their pivots.

    `divisor_with_pivot` has the divisor for each row, or -1. Return how it ended, the combinations and the remainders.
    """
    work = np.zeros(len(divisor_with_pivot), data.dtype)
    heap = [0][:0]  # empty, and of a type that the compiler can see
    quotient_starts = [0]
    quotient_rows = heap.copy()
    quotient_values = heap.copy()
    remainder_starts = [0]
    remainder_rows = heap.copy()
    remainder_values = heap.copy()
    outcome = FINISHED
    for j in range(len(indptr) - 1):
        fits = _add_column(work, heap, indices, data, indptr[j], indptr[j + 1], 1, bound)
        pivot = _pop_pivot(work, heap)
        while fits and pivot >= 0:
            divisor = int(divisor_with_pivot[pivot])
            if divisor < 0:
                remainder_rows.append(pivot)
                remainder_values.append(int(work[pivot]))
                work[pivot] = 0
            else:
                start = divisor_starts[divisor]
                stop = divisor_starts[divisor + 1]
                factor = int(work[pivot]) * int(divisor_values[start])  # a unit is its own inverse
                quotient_rows.append(divisor)
                quotient_values.append(factor)
                fits = _add_column(work, heap, divisor_rows, divisor_values, start, stop, -factor, bound)
            pivot = _pop_pivot(work, heap)
        if not fits:
            outcome = OVERFLOWED
            break
        quotient_starts.append(len(quotient_rows))
        remainder_starts.append(len(remainder_rows))

        watch[1] += 1
        if watch[0] or len(quotient_rows) + len(remainder_rows) > entry_limit:
            outcome = STOPPED
            break
    quotients = _as_columns(quotient_starts, quotient_rows, quotient_values, data)
    remainders = _as_columns(remainder_starts, remainder_rows, remainder_values, data)
    return outcome, quotients, remainders
