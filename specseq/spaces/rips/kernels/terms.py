"""Sparse chains as arrays of terms, which are either appended in any order or kept as a binary heap.

A term is a numbered cell with a coefficient. A cell may have several terms, and its coefficient is then their sum. In a
heap, the cell at index i is at most those at 2 i + 1 and 2 i + 2, so the least cell comes first.

The caller keeps the count of terms, and makes room before it adds any.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....base.arrays import Arithmetic, WritableOffsets, WritableValues
from ....base.jit import allocating_step, inner_step, step
from ....linalg.kernels.arithmetic import multiply_add
from ....linalg.kernels.sparse import resized


class Terms(NamedTuple):
    """Room for terms: term i is `values[i]` times `cells[i]`."""

    cells: WritableOffsets
    values: WritableValues


@allocating_step
def grown(terms: Terms, count: int, needed: int) -> Terms:
    """Return the first `count` terms with twice the room that is needed, so that they seldom grow."""
    return Terms(resized(terms.cells, count, 2 * needed), resized(terms.values, count, 2 * needed))


@inner_step
def append(terms: Terms, count: int, cell: int, value: Any) -> int:
    """Put a term after the first `count`, and return the new count."""
    terms.cells[count] = cell
    terms.values[count] = value
    return count + 1


@step
def push(heap: Terms, size: int, cell: int, value: Any) -> int:
    """Add a term to a heap, and return its new size."""
    cells, values = heap
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if cells[parent] <= cell:
            break
        cells[hole] = cells[parent]
        values[hole] = values[parent]
        hole = parent
    cells[hole] = cell
    values[hole] = value
    return size + 1


@step
def pop(heap: Terms, size: int, k: Arithmetic) -> tuple[int, int, Any]:
    """Remove all terms of the least cell from a heap. Return the new size, the cell, and their sum, which may be 0.

    A removed term leaves a hole at the top. The hole sinks to a leaf, and the last term rises from there.
    """
    cells, values = heap
    least = cells[0]
    total = np.int64(0) if k[0] else 0  # over Q, a Python integer, which cannot overflow
    while size and cells[0] == least:
        total = multiply_add(values[0], 1, total, k)
        size -= 1  # the last term is still at this index, where it may serve as a right child
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            child += cells[child + 1] < cells[child]  # the lesser child, without a branch that would be mispredicted
            cells[hole] = cells[child]
            values[hole] = values[child]
            hole = child
        if hole < size:
            push(heap, hole, cells[size], values[size])
    return size, least, total


@step
def collect(terms: Terms, start: int, stop: int, heap: Terms, k: Arithmetic) -> int:
    """Rewrite the terms in [start, stop) with one for each cell, sorted and without zeros. Return where they end.

    `heap` is room to work in, and must have room for them all.
    """
    cells, values = terms
    heap_size = np.int64(0)
    for i in range(start, stop):
        heap_size = push(heap, heap_size, cells[i], values[i])
    end = start
    while heap_size:
        heap_size, cells[end], values[end] = pop(heap, heap_size, k)
        if values[end] != 0:
            end += 1
    return end
