"""Checking what users pass, and converting it to degrees and graded matrices."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import are_times, as_degrees, entry_types, is_gap, is_sparse
from ..base.arrays import Array, Degrees
from ..base.forms import Numbers
from ..base.labelled import by_column, by_row, has_index
from ..base.masks import refuse_masked
from ..display.text import exact
from .fields import Field, FieldLike, as_field, exact_array, is_galois, same_field
from .matrix import GradedMatrix, entries_of, from_entries, zeros

MatrixLike: TypeAlias = GradedMatrix | ArrayLike  # coefficients: nested lists, or a NumPy, SciPy sparse or galois array


def shape_of(matrix: MatrixLike, what: str) -> tuple[int, ...]:
    """Return the shape of a user's matrix, without making a sparse one dense. `what` names it in errors."""
    refuse_masked(matrix, what)
    if not hasattr(matrix, "shape") and (isinstance(matrix, Mapping) or callable(matrix)):
        raise TypeError(f"{what} must be nested lists, an array or a sparse matrix, not a {type(matrix).__name__}")
    try:
        return tuple(matrix.shape) if hasattr(matrix, "shape") else np.shape(matrix)
    except ValueError:
        raise ValueError(f"the rows of {what} differ in length: pad them with zeros") from None


def as_matrix(
    matrix: MatrixLike, rows: Degrees, columns: Degrees, field: Field, what: str = "the matrix"
) -> GradedMatrix:
    """Convert a user's matrix, and check its shape and its coefficients. `check_homogeneous` checks its degrees."""
    shape = shape_of(matrix, what)
    wanted = (len(rows), len(columns))
    if shape != wanted:
        if shape in ((0,), (0, 0)) and 0 in wanted:  # an empty list stands for any matrix without entries
            return zeros(rows, columns, field)
        raise ValueError(
            f"{what} has shape {shape} but must have shape {wanted}: "
            "a row per target generator and a column per source generator or relation"
        )
    if isinstance(matrix, GradedMatrix):
        same_field(field, matrix.field)
        return matrix.with_degrees(rows, columns)
    if is_sparse(matrix):
        return _from_sparse(matrix, rows, columns, field, what)
    return _from_dense(matrix, rows, columns, field, what)


def _from_sparse(matrix: Any, rows: Degrees, columns: Degrees, field: Field, what: str) -> GradedMatrix:
    """Convert one of SciPy's sparse arrays, for which there are no types."""
    entries = matrix.tocoo()
    return from_entries(entries.row, entries.col, field.elements(entries.data, what), rows, columns, field)


def _from_dense(matrix: ArrayLike, rows: Degrees, columns: Degrees, field: Field, what: str) -> GradedMatrix:
    if is_galois(type(matrix)):
        same_field(field, as_field(type(matrix)))
    dense = _coefficients(matrix, what)
    entry_rows, entry_columns = np.nonzero(dense != 0)
    values = field.elements(dense[entry_rows, entry_columns], what)
    return from_entries(entry_rows, entry_columns, values, rows, columns, field)


def _coefficients(matrix: Any, what: str) -> Array:
    """Return the entries of a dense matrix of any library, unrounded. None may be missing, or be a date."""
    has_mixed_columns = has_index(matrix) and len(set(matrix.dtypes)) > 1  # NumPy would make floats of them all
    dense = exact_array(matrix.astype(object) if has_mixed_columns else matrix, what)
    kinds = entry_types(dense)
    if any(map(is_gap, kinds)):
        raise ValueError(f"{what} has a missing entry: give it a value, as with .fillna(0)")
    if are_times(kinds):
        raise TypeError(f"{what} holds dates or durations, but a coefficient is an integer or a fraction")
    return dense


def check_homogeneous(
    matrix: GradedMatrix, what: str, row_name: Callable[[int], str], column_name: Callable[[int], str]
) -> GradedMatrix:
    """Return the matrix, unless an entry needs a negative power of t. The error then names its row and its column."""
    rows, columns, _ = entries_of(matrix)
    has_negative_power = matrix.column_degrees[columns] < matrix.row_degrees[rows]
    if has_negative_power.any():
        entry = np.argmax(has_negative_power)
        i = int(rows[entry])
        j = int(columns[entry])
        raise ValueError(
            f"{what} is not homogeneous: {column_name(j)} (degree {exact(matrix.column_degrees[j])}) involves "
            f"{row_name(i)} (degree {exact(matrix.row_degrees[i])}), which needs a negative power of t. "
            "Raise the first degree, lower the second, or make that entry zero."
        )
    return matrix


def graded_matrix(
    matrix: MatrixLike, row_degrees: Numbers, column_degrees: Numbers, *, field: FieldLike = 2
) -> GradedMatrix:
    """Build a homogeneous matrix over k[t]. The power of t in each entry follows from the degrees.

    Args:
        matrix: The coefficients, as nested lists or as a NumPy, SciPy or galois array. The rows and columns of a
            DataFrame are matched to a Series of degrees by their labels.
        row_degrees: The degree of each row.
        column_degrees: The degree of each column. It is at least that of every row in which the column has an entry.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        A GradedMatrix.

    >>> print(ss.graded_matrix([[1, 1]], [0], [1, 2.5]))
       1    2.5
    0  t  t^2.5
    """
    rows = as_degrees(by_row(row_degrees, matrix, "row_degrees"), "the row degrees")
    columns = as_degrees(by_column(column_degrees, matrix, "column_degrees"), "the column degrees")
    converted = as_matrix(matrix, rows, columns, as_field(field))
    return check_homogeneous(converted, "the matrix", row_name="row {}".format, column_name="column {}".format)
