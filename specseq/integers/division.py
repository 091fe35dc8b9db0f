"""Reducing integer columns by unit pivots: in compiled code, or after an overflow on Python's integers.

The *pivot* of a column is its last row that is not zero. *Divisors* are columns with distinct pivots, at which their
entries are 1 or -1. They can be cancelled over the integers as over a field, and they extend to a basis.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ..base.arrays import Array, Indices, Watch
from ..base.limits import check_size, limit
from ..base.work import watched
from ..linalg.indexing import as_indices, positions
from ..linalg.kernels.sparse import Columns
from ..linalg.kernels.unit_pivots import DIVIDES, OVERFLOWED, RESISTS, STOPPED, divide_columns, find_divisors
from .matrix import LARGEST_ENTRY, IntegerMatrix, packed

Result = TypeVar("Result", bound=tuple[object, ...])  # of a kernel, which starts with how it ended

OVERFLOW_BOUND = LARGEST_ENTRY
_QUICK_ENTRIES = 200_000  # a matrix with so few needs no thread
_ENTRIES_PER_CELL = 4  # so many entries of a reduction count as one cell against the limit


class Division(NamedTuple):
    """Some columns as divisors @ quotients + remainders, where the remainders are zero at all pivots."""

    quotients: IntegerMatrix
    remainders: IntegerMatrix


class Reduction(NamedTuple):
    """What has become of the columns of a matrix, each reduced by the divisors before it.

    Attributes:
        divisors: The reduced columns that are divisors.
        dividing: The column of the matrix that each divisor comes from.
        steps: The matrix for which those columns are divisors @ steps. Its columns are divisors too.
        resisting: The columns that neither vanished nor became divisors.
    """

    divisors: IntegerMatrix
    dividing: Indices
    steps: IntegerMatrix
    resisting: Indices


def pivots_of(divisors: IntegerMatrix) -> Indices:
    """Return the pivot of each divisor, which stores that entry first."""
    return divisors.indices[divisors.indptr[:-1]]


def reduce(matrix: IntegerMatrix, first_pivots: Array) -> Reduction:
    """Reduce the columns of a matrix in turn. Column j may be a divisor only with a pivot from `first_pivots[j]` on."""

    def task(data: Sequence[Array], bound: float, watch: Watch) -> tuple[int, Array, Columns, Columns]:
        allowed = as_indices(first_pivots)
        return find_divisors(matrix.indptr, matrix.indices, data[0], matrix.height, allowed, bound, _most(), watch)

    _, fates, divisors, steps = _without_overflow(task, [matrix])
    dividing = as_indices(fates == DIVIDES)
    return Reduction(
        divisors=_matrix(divisors, matrix.height),
        dividing=dividing,
        steps=_matrix(steps, len(dividing)),
        resisting=as_indices(fates == RESISTS),
    )


def divide(matrix: IntegerMatrix, divisors: IntegerMatrix) -> Division:
    """Divide each column of a matrix by some divisors."""
    divisor_with_pivot = positions(pivots_of(divisors), divisors.height)

    def task(data: Sequence[Array], bound: float, watch: Watch) -> tuple[int, Columns, Columns]:
        return divide_columns(
            matrix.indptr, matrix.indices, data[0],
            divisors.indptr, divisors.indices, data[1],
            divisor_with_pivot, bound, _most(), watch,
        )  # fmt: skip

    _, quotients, remainders = _without_overflow(task, [matrix, divisors])
    return Division(_matrix(quotients, divisors.width), _matrix(remainders, matrix.height))


def _without_overflow(task: Callable[[Sequence[Array], float, Watch], Result], given: list[IntegerMatrix]) -> Result:
    """Run a kernel on the data of some matrices: on machine integers if it can, and otherwise on Python's."""
    is_long = sum(len(matrix.data) for matrix in given) > _QUICK_ENTRIES

    def run(data: Sequence[Array], bound: float) -> Result:
        [result] = watched([lambda watch: task(data, bound, watch)], "cancelling units", given[0].width, is_long)
        if result[0] == STOPPED:
            what = "the reduction over the integers would hold as much as {} cells"
            check_size(limit("cells") + 1, what, "Use a lower degree or a smaller complex")
        return result

    if not any(matrix.data.dtype.hasobject for matrix in given):
        result = run([matrix.data for matrix in given], float(OVERFLOW_BOUND))
        if result[0] != OVERFLOWED:
            return result
    return run([matrix.data.astype(object) for matrix in given], np.inf)


def _most() -> int:
    """Return the number of entries that a kernel may hold."""
    return _ENTRIES_PER_CELL * limit("cells")


def _matrix(columns: Columns, height: int) -> IntegerMatrix:
    indptr, indices, data = columns
    return IntegerMatrix(indptr, indices, packed(data), height)
