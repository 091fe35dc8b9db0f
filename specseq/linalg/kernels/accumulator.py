"""The working column of a reduction: the column to which others are being added.

`work` holds the column densely, a coefficient for each row, so adding an entry takes constant time. `tree` marks the
rows that are not zero, so the pivot is a few word operations away.

The tree is an array of 64-bit words. Word 0 is the root, and word i has the children 64 i + 1 to 64 i + 64. Bit b of
a word is set if its child b is not zero. The leaves start at `first_leaf`, and bit b of leaf i marks row 64 i + b.

The leaves are exact. A bit above them may stay set after its child has become zero, until `next_pivot` comes to it.
That function unmarks the row that it returns, so its caller must then make the coefficient zero, by cancelling it or by
clearing it.
"""

from __future__ import annotations

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from ...base.arrays import Arithmetic, Array, WritableIndices, WritableValues
from ...base.jit import allocating_step, compiled_as, inner_step, step, unsigned
from .arithmetic import Scalar, multiply_add


def _highest_bit(word: int) -> int:
    return (int(word) % 2**64).bit_length() - 1


compiled_as(_highest_bit, lambda word: 63 - leading_zeros(word))


@allocating_step
def bit_tree(height: int) -> tuple[Array, int]:
    """Return a tree for so many rows, with none of them marked, and the place of its first leaf."""
    first_leaf = 0
    capacity = 64
    while capacity < height:
        first_leaf = 64 * first_leaf + 1
        capacity *= 64
    return np.zeros(first_leaf + height // 64 + 1, np.int64), first_leaf


@inner_step
def add_entry(
    work: WritableValues, tree: Array, first_leaf: int, row: int, value: Scalar, factor: Scalar, k: Arithmetic
) -> None:
    """Add factor * value to one row of the working column.

    No branch here depends on the coefficient. So the processor can go on to the next entries while it waits for that.
    """
    total = multiply_add(value, factor, work[unsigned(row)], k)
    work[unsigned(row)] = total
    node = first_leaf + (row >> 6)
    bit = np.int64(1) << (row & 63)
    tree[unsigned(node)] = tree[unsigned(node)] & ~bit | (bit if total != 0 else 0)
    while node:
        bit = np.int64(1) << ((node - 1) & 63)
        node = (node - 1) >> 6
        tree[unsigned(node)] |= bit


@inner_step
def next_pivot(tree: Array, first_leaf: int) -> int:
    """Unmark and return the last marked row, or return -1 if there is none."""
    return _search_from(tree, first_leaf, np.int64(0))


@inner_step
def pivot_up_to(tree: Array, first_leaf: int, row: int) -> int:
    """Return `next_pivot`, given that no row after `row` is marked. The search starts there, and not at the root."""
    return _search_from(tree, first_leaf, first_leaf + (row >> 6))


@inner_step
def _search_from(tree: Array, first_leaf: int, node: int) -> int:
    while True:
        word = tree[unsigned(node)]
        if word == 0:  # go back up, and clear the bit that led here
            if node == 0:
                return -1
            bit = (node - 1) & 63
            node = (node - 1) >> 6
            tree[unsigned(node)] &= ~(np.int64(1) << bit)
        elif node < first_leaf:
            node = 64 * node + 1 + _highest_bit(word)
        else:
            bit = _highest_bit(word)
            tree[unsigned(node)] = word ^ (np.int64(1) << bit)
            return 64 * (node - first_leaf) + bit


@step
def move_out(
    work: WritableValues,
    tree: Array,
    first_leaf: int,
    pivot: int,
    rows: WritableIndices,
    values: WritableValues,
    used: int,
) -> int:
    """Append the working column to `rows` and `values`, pivot first, and leave it zero. Return the new `used`.

    `pivot` is what `next_pivot` last returned. The caller sees to it that there is room.
    """
    row = pivot
    while row >= 0:
        rows[used] = row
        values[used] = work[row]
        used += 1
        work[row] = 0
        row = pivot_up_to(tree, first_leaf, row)
    return used
