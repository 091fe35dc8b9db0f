"""Distance matrices in Ripser's forms: full, as a triangle, and sparse."""

from __future__ import annotations

from functools import partial
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np

from ...limits import check_size
from ...linalg.arrays import Array
from ...linalg.conversion import as_floats
from ...linalg.indexing import offsets
from ...spaces.distances import as_graph
from ..files import FormatError, option
from ..format import Format
from ..source import Source
from ..tables import data_rows, table


def _read_full(source: Source) -> Array:
    if source.is_array:
        as_graph(source.array, 0.0)
        return as_floats(source.array, "the values")
    matrix, body = table(source.rows, source.options.header, source.options.index_column, distances=True)
    if matrix.shape[0] != matrix.shape[1]:
        body.fail(0, "a distance matrix is square, but this has {} rows and {} columns".format(*matrix.shape))
    body.require((matrix >= 0).all(axis=1), "a distance cannot be negative")
    body.require(matrix.diagonal() == 0, "the distance of a point to itself must be 0")
    if not np.triu(matrix).any() or not np.tril(matrix).any():
        return matrix + matrix.T
    body.require(
        (np.tril(matrix) == np.tril(matrix.T)).all(axis=1), "this row differs from its column: make it symmetric"
    )
    return matrix


def _read_triangle(source: Source, lower: bool) -> Array:
    """The entries below or above the diagonal, row by row. As in Ripser, line breaks do not matter."""
    if source.is_array and source.array.ndim == 1:
        return _from_condensed(as_floats(source.array, "the values"), lower, source.path)
    rows, header = source.rows, source.options.header
    body = (rows.after_titles() if header is None else rows[header:]).packed()
    values, lengths = body.numbers(), body.lengths()
    starts, stairs = offsets(lengths), np.arange(1, len(lengths) + 1)[:: 1 if lower else -1]
    body.require(values >= 0, "a distance cannot be negative", starts)
    if len(lengths) > 1 and np.array_equal(lengths, stairs[::-1]):
        other = "upper-distance" if lower else "lower-distance"
        body.fail(0, f"the rows get {'shorter' if lower else 'longer'}: pass {option('format', other)}")
    if len(lengths) > 1 and np.array_equal(lengths, stairs) and values.any():
        diagonal = starts[1:] - 1 if lower else starts[:-1]
        # In a metric space all neighbours in the list are at distance 0 only if all points are: these are the diagonal.
        values = values if values[diagonal].any() else np.delete(values, diagonal)
    return _from_condensed(values, lower, body.path)


def _from_condensed(values: Array, lower: bool, path: Path) -> Array:
    size = (1 + isqrt(1 + 8 * len(values))) // 2
    if size * (size - 1) // 2 != len(values):
        raise FormatError(
            f"{path}: {len(values):,} distances make no triangle; {size} points have {size * (size - 1) // 2:,}, and "
            f"{size + 1} have {size * (size + 1) // 2:,}. Look for a missing value."
        )
    matrix, below = np.zeros((size, size)), np.tri(size, k=-1, dtype=bool)
    matrix[below if lower else below.T] = values
    return matrix + matrix.T


def _read_sparse(source: Source) -> Any:
    from scipy.sparse import coo_array

    rows, index_column = source.rows, source.options.index_column
    body = data_rows(rows, source.options.header)[0]
    entries, body = table(
        rows, len(rows) - len(body), len(body.packed().rows[0]) == 4 if index_column is None else index_column
    )
    if entries.shape[1] != 3:
        body.fail(0, f"a sparse distance matrix has three values a line, i j distance, not {entries.shape[1]}")
    starts = 2 * np.arange(len(entries))
    ends = body.integers(entries[:, :2].ravel(), "the numbers of the points", starts).reshape(-1, 2)
    body.require((entries >= 0).all(axis=1), "neither the number of a point nor a distance can be negative")
    body.require((ends[:, 0] != ends[:, 1]) | (entries[:, 2] == 0), "the distance of a point to itself must be 0")
    size = int(ends.max()) + 1
    check_size(size, f"{body.path} numbers {{}} points", "Number them from 0")
    graph = as_graph(coo_array((entries[:, 2], ends.T), shape=(size, size)), np.inf)
    both = np.r_[graph.low, graph.high], np.r_[graph.high, graph.low]
    return coo_array((np.tile(graph.lengths, 2), both), shape=(size, size))


FULL_DISTANCES = Format("distance", (".distance_matrix",), read=_read_full, holds="distances")
LOWER_DISTANCES = Format(
    "lower-distance", (".lower_distance_matrix",), read=partial(_read_triangle, lower=True), holds="distances"
)
UPPER_DISTANCES = Format(
    "upper-distance", (".upper_distance_matrix",), read=partial(_read_triangle, lower=False), holds="distances"
)
SPARSE_DISTANCES = Format("sparse", (".sparse", ".sparse_distance_matrix"), read=_read_sparse, holds="distances")
