"""Checking what users pass, and converting it to degrees and graded matrices."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..display.text import exact
from ..limits import check_size
from .arrays import Array, Degrees
from .fields import Field, FieldLike, as_field, exact_array, is_galois, refuse_masked, same_field
from .matrix import GradedMatrix, from_entries, zeros


def as_integer(value: Any, what: str, least: int | None = None) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {value!r}") from None
    if least is not None and number < least:
        raise ValueError(f"{what} must be at least {least}, not {number}")
    return number


def as_floats(values: Any, what: str) -> Array:
    """A fresh float64 array with exactly these values."""
    refuse_masked(values, what)
    values = densified(values)
    try:
        given = np.asarray(list(values) if isinstance(values, Iterator) else values)
        if given.dtype.kind not in "biufO":
            raise ValueError(f"they have type {given.dtype.name}")
        floats = np.array(given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} must be real numbers, in a list or an array with even rows ({error})") from None
    if given.dtype.kind in "iu":
        large = np.abs(floats) >= 2**53
        if large.any() and (floats[large].astype(object) != given[large].astype(object)).any():
            raise ValueError(f"{what} hold integers above 2**53 that a float would round: subtract an offset")
    return floats


def as_degrees(values: Any, what: str, name: Callable[[int], str] | None = None) -> Degrees:
    degrees = as_floats(values, what)
    if degrees.ndim != 1:
        raise ValueError(f"{what} must be a flat list of numbers, not of shape {degrees.shape}")
    if not np.isfinite(degrees).all():
        i = int(np.argmin(np.isfinite(degrees)))
        place = name(i) if name else f"entry {i}"
        raise ValueError(f"{what} must be finite, but {place} has {degrees[i]}: replace or remove it")
    return degrees


def as_degree(value: Any, what: str = "the degree", *, infinite: bool = False) -> float:
    degree = as_floats(value, what)
    if degree.ndim or np.isnan(degree) or (np.isinf(degree) and not infinite):
        raise ValueError(f"{what} must be one {'' if infinite else 'finite '}number, not {value!r}")
    return float(degree)


def is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def densified(given: Any) -> Any:
    """A sparse matrix as an array, with 0 for what it does not store. Anything else passes through."""
    if not is_sparse(given):
        return given
    check_size(math.prod(given.shape), "the sparse matrix would have {} entries as an array", "Pass a smaller one")
    return given.toarray()


def shape_of(matrix: Any, what: str) -> tuple[int, ...]:
    try:
        return tuple(matrix.shape) if hasattr(matrix, "shape") else np.shape(matrix)
    except ValueError:
        raise ValueError(f"the rows of {what} differ in length: pad them with zeros") from None


def as_matrix(matrix: Any, rows: Degrees, columns: Degrees, field: Field, what: str = "the matrix") -> GradedMatrix:
    """Check the shape and the coefficients; `check_homogeneous` does the rest."""
    shape, wanted = shape_of(matrix, what), (len(rows), len(columns))
    if shape != wanted:
        if shape in ((0,), (0, 0)) and 0 in wanted:
            return zeros(rows, columns, field)
        raise ValueError(
            f"{what} has shape {shape} but must have shape {wanted}: "
            "a row per target generator and a column per source generator or relation"
        )
    if isinstance(matrix, GradedMatrix):
        same_field(field, matrix.field)
        return matrix.with_degrees(rows, columns)
    if is_sparse(matrix):
        listed = matrix.tocoo()
        return from_entries(listed.row, listed.col, field.elements(listed.data, what), rows, columns, field)
    if is_galois(type(matrix)):
        same_field(field, as_field(type(matrix)))
    dense = exact_array(matrix, what)
    i, j = np.nonzero(dense != 0)
    return from_entries(i, j, field.elements(dense[i, j], what), rows, columns, field)


def check_homogeneous(
    matrix: GradedMatrix, what: str, row_name: Callable[[int], str], column_name: Callable[[int], str]
) -> GradedMatrix:
    rows, columns, _ = matrix.entries()
    early = matrix.column_degrees[columns] < matrix.row_degrees[rows]
    if early.any():
        i, j = int(rows[early][0]), int(columns[early][0])
        raise ValueError(
            f"{what} is not homogeneous: {column_name(j)} (degree {exact(matrix.column_degrees[j])}) involves "
            f"{row_name(i)} (degree {exact(matrix.row_degrees[i])}), which needs a negative power of t. "
            "Raise the first degree, lower the second, or make that entry zero."
        )
    return matrix


def graded_matrix(matrix: Any, row_degrees: Any, column_degrees: Any, *, field: FieldLike = 2) -> GradedMatrix:
    """Build a homogeneous matrix over k[t]. The power of t in each entry follows from the degrees.

    Args:
        matrix: The coefficients, as nested lists or as a NumPy, SciPy or galois array.
        row_degrees: The degree of each row.
        column_degrees: The degree of each column. It is at least that of every row in which the column has an entry.
        field: The coefficients: a prime, a prime power, "Q", or a galois field.

    Returns:
        A GradedMatrix.

    >>> print(ss.graded_matrix([[1, 1]], [0], [1, 2.5]))
       1    2.5
    0  t  t^2.5
    """
    rows, columns = as_degrees(row_degrees, "the row degrees"), as_degrees(column_degrees, "the column degrees")
    converted = as_matrix(matrix, rows, columns, as_field(field))
    return check_homogeneous(converted, "the matrix", "row {}".format, "column {}".format)
