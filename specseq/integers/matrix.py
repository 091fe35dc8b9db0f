"""Sparse matrices of integers of any size, stored by columns as a GradedMatrix is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Indices, Offsets
from ..base.forms import Chain
from ..base.limits import check_size
from ..linalg.fields import Field
from ..linalg.indexing import as_indices, first_indices, offsets, positions
from ..linalg.kernels import sparse
from ..linalg.matrix import GradedMatrix
from ..modules.names import Names
from .residues import TooLarge, exactly, lifted, residues

LARGEST_ENTRY = 2**31 - 1  # that is stored as a machine integer


class IntegerMatrix(NamedTuple):
    """Column j has the entries from `indptr[j]` up to `indptr[j + 1]`, with the rows `indices` and the values `data`.

    The values are not zero. They are 32-bit integers, or where some do not fit those, Python's own.
    """

    indptr: Offsets
    indices: Indices
    data: Array
    height: int

    @property
    def width(self) -> int:
        return len(self.indptr) - 1

    @property
    def entry_columns(self) -> Indices:
        return np.repeat(first_indices(self.width), np.diff(self.indptr))

    def take(self, rows: Array | None = None, columns: Array | None = None) -> IntegerMatrix:
        """Return the submatrix on some distinct rows and some columns, in their given order."""
        columns = first_indices(self.width) if columns is None else as_indices(columns)
        rows = first_indices(self.height) if rows is None else as_indices(rows)
        new_rows = positions(rows, self.height)
        return IntegerMatrix(*sparse.gather(self.indptr, self.indices, self.data, columns, new_rows), len(rows))

    def place_rows(self, places: Array, height: int) -> IntegerMatrix:
        """Move row i to the row `places[i]` of a matrix of this height."""
        return IntegerMatrix(self.indptr, as_indices(places[self.indices]), self.data, height)

    def minus_disjoint(self, other: IntegerMatrix) -> IntegerMatrix:
        """Subtract a matrix that is zero wherever this one is not."""
        columns = np.concatenate([self.entry_columns, other.entry_columns])
        by_column = np.argsort(columns, kind="stable")
        rows = np.concatenate([self.indices, other.indices])
        values = np.concatenate([self.data, -other.data])
        return IntegerMatrix(self.indptr + other.indptr, rows[by_column], values[by_column], self.height)

    def times(self, other: IntegerMatrix) -> IntegerMatrix:
        """Return the product with another matrix on the right."""
        longest_sum = int(np.diff(other.indptr).max(initial=0))
        bound = longest_sum * _largest(self.data) * _largest(other.data)

        def product_over(field: Field) -> IntegerMatrix:
            if 0 < field.characteristic <= 2 * bound:
                raise TooLarge
            return from_graded(self.over(field) @ other.over(field))

        return exactly(product_over)

    def over(self, field: Field) -> GradedMatrix:
        """Return the matrix over a field, with all degrees 0. Raises `TooLarge` if `from_graded` would not undo it."""
        values = residues(self.data, field)
        return GradedMatrix(self.indptr, self.indices, values, np.zeros(self.height), np.zeros(self.width), field)

    def dense(self) -> Array:
        """Return the matrix as an array of Python's integers."""
        array = np.zeros((self.height, self.width), object)
        array[self.indices, self.entry_columns] = self.data
        return array

    def by_name(self, names: Names) -> list[Chain]:
        """Return each column as a dict {name of a row: entry}, in the order of the rows."""
        check_size(len(self.data), "the cycles would have {} terms", "Ask for fewer of them, by cycle(i)")
        order = np.lexsort((self.indices, self.entry_columns))
        keys = names.at(self.indices[order])
        values = self.data[order].tolist()
        spans = map(slice, self.indptr[:-1].tolist(), self.indptr[1:].tolist())
        return [dict(zip(keys[span], values[span], strict=True)) for span in spans]


def _largest(integers: Array) -> int:
    return int(np.abs(integers).max(initial=0))


def packed(integers: Array) -> Array:
    """Return some integers as the `data` of a matrix."""
    return integers.astype(np.int32 if _largest(integers) <= LARGEST_ENTRY else object, copy=False)


def zero_matrix(height: int, width: int) -> IntegerMatrix:
    return IntegerMatrix(np.zeros(width + 1, np.int64), np.empty(0, np.int32), np.empty(0, np.int32), height)


def unit_vectors(places: Array, height: int) -> IntegerMatrix:
    """Return the matrix whose column j has a 1 in the row `places[j]`."""
    return IntegerMatrix(np.arange(len(places) + 1), as_indices(places), np.ones(len(places), np.int32), height)


def from_dense(array: Array) -> IntegerMatrix:
    height, width = array.shape
    columns, rows = np.nonzero(array.T)
    indptr = offsets(np.bincount(columns, minlength=width))
    return IntegerMatrix(indptr, as_indices(rows), packed(array[rows, columns]), height)


def from_graded(matrix: GradedMatrix, what: str = "the matrix") -> IntegerMatrix:
    """Return the coefficients of a matrix over Q, or of one over a prime field that is known to hold their residues.

    A coefficient that is no integer raises a ValueError, which calls the matrix `what`.
    """
    values = lifted(matrix.data, matrix.field)
    if values.dtype.hasobject:
        floors = values // 1  # which also turns a whole Fraction into an integer
        is_fraction = floors != values
        if is_fraction.any():
            raise ValueError(
                f"{what} holds {values[is_fraction][0]}, which is no integer, so the complex is not defined over Z: "
                "scale the generators to clear the denominators"
            )
        values = packed(floors)
    return IntegerMatrix(matrix.indptr, matrix.indices, values, matrix.shape[0])
