"""The columns that a reduction in a flag complex has finished, for use on the later ones.

A column is a chain, and stands for its boundary or coboundary, which is not stored. The *pivot* is the youngest face
in that boundary, or the oldest coface in that coboundary. The *lead* is the coefficient of the pivot.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....base.arrays import Arithmetic, WritableIndices, WritableOffsets, WritableValues
from ....base.jit import inner_step, step
from ....linalg.kernels.arithmetic import inverse, multiply_add, negative
from .graph import hashed
from .terms import Terms, append

_LOW_31_BITS = 2**31 - 1


class Columns(NamedTuple):
    """The columns that were known beforehand, and then the new ones. Their chains lie end to end in one `Terms`."""

    pivots: WritableOffsets  # distinct, or -1 for a column that has none
    leads: WritableValues
    starts: WritableOffsets  # the chain of column j has the terms from starts[j] up to starts[j + 1]
    by_pivot: WritableIndices  # a hash table of columns, with -1 in a free bucket. Its length is a power of two


@step
def _bucket_of(columns: Columns, pivot: int) -> int:
    """Return the bucket of the column that has this pivot, or the free bucket where that column belongs."""
    by_pivot = columns.by_pivot
    mask = len(by_pivot) - 1
    folded = (pivot ^ (pivot >> 21) ^ (pivot >> 42)) & _LOW_31_BITS  # all 63 bits have their say
    bucket = hashed(folded) & mask
    while by_pivot[bucket] >= 0 and columns.pivots[by_pivot[bucket]] != pivot:
        bucket = (bucket + 1) & mask
    return bucket


@inner_step
def column_with_pivot(columns: Columns, pivot: int) -> int:
    """Return the column that has this pivot, or -1."""
    return np.int64(columns.by_pivot[_bucket_of(columns, pivot)])


@inner_step
def set_pivot(columns: Columns, column: int, pivot: int, lead: Any) -> None:
    """Give a column its pivot, by which it can be found from now on."""
    columns.pivots[column] = pivot
    columns.leads[column] = lead
    columns.by_pivot[_bucket_of(columns, pivot)] = column


@step
def cancel_by_column(columns: Columns, column: int, lead: Any, chains: Terms, used: int, k: Arithmetic) -> int:
    """Append the multiple of a column's chain that cancels `lead` times its pivot. Return the new count of terms."""
    factor = negative(multiply_add(lead, inverse(columns.leads[column], k), 0, k), k)
    for term in range(columns.starts[column], columns.starts[column + 1]):
        used = append(chains, used, chains.cells[term], multiply_add(chains.values[term], factor, 0, k))
    return used
